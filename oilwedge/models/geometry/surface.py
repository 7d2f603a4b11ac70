"""Where the film lies: a plane, sector or cylinder, charted by coordinates along and across the motion."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import TURN, Journal, Slider, Thrust, pad_count, pads_differ
from oilwedge.case.tables.profile import AxialGroove, Feed, Hole, RingGroove
from oilwedge.errors import CaseError

LEAST_RIM = 0.02  # of a feed's size: the land around it must have room for cells
WIDEST_FEED = 0.95  # of the turn; the rest is the least that can be called a bearing
_GAUSS = np.polynomial.legendre.leggauss(16)


@dataclass(frozen=True)
class Outline:
    """The box around a feed or a recess, in the chart's nominal coordinates."""

    kind: str
    start: float
    end: float
    low: float
    high: float
    number: int = 0  # a recess's place in the case

    @property
    def centre(self) -> tuple[float, float]:
        return (self.start + self.end) / 2, (self.low + self.high) / 2

    def arc_from(self, along: Values) -> Array:
        """The signed angle from the centre, the short way round."""
        return np.asarray((along - self.centre[0] + np.pi) % TURN - np.pi)

    def covers(self, chart: Array, margin: float) -> Array:
        """Whether points lie in the feed or within `margin` of it, as a share of its size or of a radian."""
        arc, offset = self.arc_from(chart[..., 0]), chart[..., 1] - self.centre[1]
        half_arc, half_width = (self.end - self.start) / 2, (self.high - self.low) / 2
        if self.kind == "hole":
            return np.hypot(arc / half_arc, offset / half_width) <= 1 + margin
        return (np.abs(arc) <= half_arc + margin) & (np.abs(offset) <= half_width * (1 + margin) + margin * 1e-3)


@dataclass(frozen=True)
class Land:
    """One connected piece of wall: a pad, or a whole bush."""

    start: float
    end: float
    low: float
    high: float
    radius: float  # the length of a unit of `along` at mid-width; 1 on a plane
    closed: bool = False
    feeds: tuple[Outline, ...] = ()
    recesses: tuple[Outline, ...] = ()


@dataclass(frozen=True)
class Points:
    """Places on the film. Arrays hold a row of points for each cell; `land` and `pad` have one entry a row."""

    along: Array
    across: Array
    land: Array
    pad: Array


@dataclass(frozen=True)
class Surface:
    """Between parallel-sided grooves a pad's arc grows with the radius. Lands, outlines and grid lines are then in
    *nominal* coordinates, which give each place the angle that the same share of the pad has at the mean radius.
    """

    chart: Literal["plane", "sector", "cylinder"]
    lands: tuple[Land, ...]
    pad_starts: tuple[float, ...]
    pad_span: float
    copies: float = 1  # how many times the modelled film stands in the bearing
    infinite: bool = False  # nothing varies or flows across
    inward: bool = False  # the wall is the shaft, so its solid lies inside the film
    backward: bool = False  # the shaft turns against the direction in which angles run
    collar: float | None = None  # its thickness, if the second half of the lands face its other side
    groove: float = 0.0  # the width of parallel-sided grooves

    @property
    def sense(self) -> int:
        """1 if the runner moves with `along`. Seen from a load that turns with the shaft, the bush runs backward."""
        return -1 if self.inward != self.backward else 1

    @property
    def sides(self) -> int:
        return 1 if self.collar is None else 2

    def side(self, land: Array) -> Array:
        """0 for a land on the loaded side of the collar, and 1 on the slack side."""
        return land * self.sides // len(self.lands)

    def downstream(self, land: int) -> int:
        """The open land that the oil reaches next."""
        count = len(self.lands) // self.sides
        return land - land % count + (land + self.sense) % count

    @property
    def width(self) -> float:
        return self.lands[0].high - self.lands[0].low

    @property
    def recesses(self) -> list[tuple[int, Outline]]:
        """Each with its land."""
        return [(index, outline) for index, land in enumerate(self.lands) for outline in land.recesses]

    def widening(self, across: Values) -> Array:
        """The pad's span at this place across it, over `pad_span`."""
        if not self.groove:
            return np.ones_like(across)
        taken = np.arcsin(self.groove / 2 / np.maximum(across, self.groove / 2))
        return np.asarray(1 + 2 * (np.arcsin(self.groove / 2 / self.lands[0].radius) - taken) / self.pad_span)

    def true(self, nominal: Array) -> Array:
        return self._widened(nominal, 1)

    def nominal(self, chart: Array) -> Array:
        return self._widened(chart, -1)

    def _widened(self, chart: Array, power: int) -> Array:
        if not self.groove:
            return chart
        along, across = chart[..., 0], chart[..., 1]
        middles = np.array(self.pad_starts) + self.pad_span / 2
        middle = middles[np.abs(along[..., None] - middles).argmin(axis=-1)]
        return np.stack([middle + (along - middle) * self.widening(across) ** power, across], axis=-1)

    def at_shares(self, pad: int, along: Values, across: Values) -> Array:
        """The chart coordinates of shares of a pad."""
        nominal = self.pad_starts[pad] + along * self.pad_span, self.lands[0].low + across * self.width
        return self.true(np.stack(np.broadcast_arrays(*nominal), axis=-1))

    def beside(self, centre: tuple[float, float], offsets: Array) -> Array:
        """The places that lie these distances ahead of a centre and across from it. Both are nominal."""
        along, across = self.true(np.array(centre))
        ahead, outward = offsets[..., 0], across + offsets[..., 1]
        if self.chart != "sector":
            return np.stack([along + ahead / self.lands[0].radius, outward], axis=-1)
        return self.nominal(np.stack([along + np.arctan2(ahead, outward), np.hypot(ahead, outward)], axis=-1))

    def from_centre(self, centre: tuple[float, float], nominal: Array) -> Array:
        """The inverse of `beside`."""
        (along, across), chart = self.true(np.array(centre)), self.true(nominal)
        turn = chart[..., 0] - along
        turn = turn if self.chart == "plane" else (turn + np.pi) % TURN - np.pi
        if self.chart != "sector":
            return np.stack([turn * self.lands[0].radius, chart[..., 1] - across], axis=-1)
        return np.stack([chart[..., 1] * np.sin(turn), chart[..., 1] * np.cos(turn) - across], axis=-1)

    def within(self, recess: Outline, nominal: Array) -> Array:
        """Whether places lie in a recess."""
        if recess.kind == "disc":
            distance = np.linalg.norm(self.from_centre(recess.centre, nominal), axis=-1)
            return np.asarray(distance < (recess.high - recess.low) / 2)
        offsets = nominal - recess.centre
        arc = offsets[..., 0] if self.chart == "plane" else recess.arc_from(nominal[..., 0])
        return (2 * np.abs(arc) < recess.end - recess.start) & (2 * np.abs(offsets[..., 1]) < recess.high - recess.low)

    def scale(self, across: Array, land: Array) -> Array:
        """Metres per unit of `along`."""
        if self.chart == "sector":
            return across
        return np.array([land.radius for land in self.lands])[land] * np.ones_like(across)

    def place(self, chart: Array, land: Array, depth: Values = 0.0) -> Array:
        """Cartesian coordinates of points `depth` behind the wall's face."""
        along, across = chart[..., 0], chart[..., 1]
        if self.chart == "cylinder":
            radius = self.scale(across, land) + (-depth if self.inward else depth)
            parts = (-radius * np.sin(along), radius * np.cos(along), across)
        elif self.chart == "sector":
            height = np.where(self.side(land), -(self.collar or 0.0) - depth, depth)
            parts = (across * np.cos(along), across * np.sin(along), height + 0 * along)
        else:
            parts = (along, across, depth + 0 * along)
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    def charted(self, points: Array, land: Array) -> tuple[Array, Array]:
        """The inverse of `place`: chart coordinates, with angles nearest to the land's middle, and depths."""
        x, y, z = np.moveaxis(points, -1, 0)
        if self.chart == "plane":
            return points[..., :2], z
        middle = np.array([(each.start + each.end) / 2 for each in self.lands])[land]
        turn = np.arctan2(y, x) if self.chart == "sector" else np.arctan2(-x, y)
        along = middle + (turn - middle + np.pi) % TURN - np.pi
        if self.chart == "sector":
            return np.stack([along, np.hypot(x, y)], axis=-1), np.where(self.side(land), -(self.collar or 0.0) - z, z)
        return np.stack([along, z], axis=-1), (np.hypot(x, y) - self.scale(z, land)) * (-1 if self.inward else 1)

    def normal(self, along: Array, land: Array) -> Array:
        """The unit vector from the film into the wall."""
        if self.chart != "cylinder":
            return (1 - 2 * self.side(land))[..., None] * np.array([0.0, 0.0, 1.0])
        return (-1 if self.inward else 1) * np.stack([-np.sin(along), np.cos(along), 0 * along], axis=-1)

    def locate(self, chart: Array, land: Array) -> Points:
        """Points given as a row for each cell, with the pad that each row lies on."""
        along, across = chart[..., 0], chart[..., 1]
        offsets = along.mean(axis=-1, keepdims=True) - np.array(self.pad_starts) - self.pad_span / 2
        nearest = np.abs((offsets + np.pi) % TURN - np.pi).argmin(axis=-1)
        return Points(along, across, land[:, None], nearest[:, None])

    def over_feeds(self) -> tuple[Points, Array]:
        """Quadrature points over each feed and then each recess, a row for each, and their areas."""
        steps, weights = _GAUSS
        first, second = (grid.ravel() for grid in np.meshgrid(steps, steps))
        turn = np.pi / 2 * first  # a disc is a square whose height follows a cosine
        square = np.column_stack([first, second]), np.outer(weights, weights).ravel()
        disc = np.column_stack([np.sin(turn), np.cos(turn) * second]), square[1] * np.pi / 2 * np.cos(turn) ** 2
        feeds = [(index, feed) for index, land in enumerate(self.lands) for feed in land.feeds] + self.recesses
        charts, areas = np.zeros((len(feeds), len(first), 2)), np.zeros((len(feeds), len(first)))
        for row, (index, feed) in enumerate(feeds):
            places, shares = disc if feed.kind in ("hole", "disc") else square
            half = np.array([feed.end - feed.start, feed.high - feed.low]) / 2
            if feed.kind == "disc":
                charts[row], areas[row] = self.true(self.beside(feed.centre, half[1] * places)), shares * half[1] ** 2
                continue
            charts[row], across = self.true(feed.centre + half * places), feed.centre[1] + half[1] * places[:, 1]
            areas[row] = shares * half.prod() * self.scale(across, np.array(index)) * self.widening(across)
        return self.locate(charts, np.array([index for index, _ in feeds], dtype=int)), areas

    def fractions(self, points: Points) -> tuple[Array, Array]:
        """Shares of the pad's length from its leading edge, and of its width."""
        along = points.along - np.array(self.pad_starts)[points.pad]
        if self.chart != "plane":
            along = along - TURN * np.round((along.mean(axis=-1, keepdims=True) - self.pad_span / 2) / TURN)
        if self.groove:
            along = self.pad_span / 2 + (along - self.pad_span / 2) / self.widening(points.across)
        return along / self.pad_span, (points.across - self.lands[0].low) / self.width


def make_surface(case: Tables) -> Surface:
    return replace(_surface(case), backward=bool(case.operation.reversed))


def _surface(case: Tables) -> Surface:
    bearing = case.bearing
    if isinstance(bearing, Thrust):
        return _thrust(case, bearing)
    if isinstance(bearing, Slider):
        width = bearing.length if bearing.infinite else bearing.width
        land = Land(0.0, bearing.length, -width / 2, width / 2, 1.0)
        return Surface("plane", (land,), (0.0,), bearing.length, 1 / width if bearing.infinite else 1, bearing.infinite)
    return replace(_journal(bearing), inward=case.operation.load_rotates)


def _thrust(case: Tables, bearing: Thrust) -> Surface:
    modelled = bearing.pads if pads_differ(bearing, case.operation.misalignment) else 1
    starts = tuple(TURN * index / bearing.pads for index in range(modelled))
    radii = bearing.inner_diameter / 2, bearing.outer_diameter / 2
    lands = tuple(Land(start, start + bearing.pad_arc, *radii, bearing.mean_radius) for start in starts)
    surface = Surface(
        "sector", lands, starts, bearing.pad_arc, bearing.pads // modelled, groove=bearing.groove_width or 0.0
    )
    if bearing.end_play is None:
        return surface
    return replace(surface, lands=2 * lands, collar=case.runner.thickness if case.runner else 0.0)


def _journal(bearing: Journal) -> Surface:
    feeds = [_outline(feed, bearing) for feed in bearing.feed]
    bush = Land(0.0, TURN, -bearing.length / 2, bearing.length / 2, bearing.radius, closed=True)
    arc, starts = bearing.pad_arc or TURN, _pad_starts(bearing)
    if bearing.pivot is not None or (bearing.pad_arc is not None and len(starts) == 1):
        lands = tuple(replace(bush, start=start, end=start + arc, closed=False) for start in starts)
    else:
        lands = (bush,)
        if bearing.pad_arc is not None:  # lobes of one bush, with grooves between them
            gap = max(TURN / len(starts) - arc, 0)
            feeds += [Outline("axial_groove", start - gap, start, bush.low, bush.high) for start in starts]
    _check_feeds(feeds, len(bearing.feed), lands[0])
    lands = tuple(replace(land, feeds=tuple(feeds)) for land in lands)
    if bearing.floating_bush is not None:
        lands += (replace(lands[0], radius=bearing.floating_bush.outer_diameter / 2),)
    return Surface("cylinder", lands, starts, arc)


def _pad_starts(bearing: Journal) -> tuple[float, ...]:
    """Leading edges. The first pad's pivot, or else its middle, lies at `pad_angle`."""
    if bearing.pad_arc is None:
        return (0.0,)
    pitch = TURN / pad_count(bearing)
    angle = np.pi + pitch / 2 * (bearing.load_position == "between_pads")
    angle = angle if bearing.pad_angle is None else bearing.pad_angle
    first = angle - bearing.pad_arc * (bearing.pivot.offset if bearing.pivot else 0.5)
    return tuple((first + pitch * index) % TURN for index in range(pad_count(bearing)))


def _outline(feed: Feed, bearing: Journal) -> Outline:
    if isinstance(feed, Hole):
        half_arc, half_width, angle = feed.diameter / bearing.diameter, feed.diameter / 2, feed.angle
    elif isinstance(feed, AxialGroove):
        half_arc, half_width, angle = feed.arc / 2, (feed.length or bearing.length) / 2, feed.angle
    elif isinstance(feed, RingGroove):
        half_arc, half_width, angle = np.pi, feed.width / 2, np.pi
    else:
        return Outline("end", 0.0, TURN, -bearing.length / 2, -bearing.length / 2)
    angle %= TURN
    return Outline(
        feed.kind, angle - half_arc, angle + half_arc, feed.position - half_width, feed.position + half_width
    )


def _check_feeds(feeds: list[Outline], typed: int, land: Land) -> None:
    slack = 1e-9 * (land.high - land.low)
    for index, feed in enumerate(feeds[:typed]):
        key, spare = f"bearing.feed.{index}", min(feed.low - land.low, land.high - feed.high)
        if spare < -slack or (feed.kind in ("hole", "ring_groove") and spare < LEAST_RIM * (feed.high - feed.low)):
            raise CaseError("runs off the end of the bearing; shorten it or change its position", key)
        if feed.kind in ("hole", "axial_groove") and feed.end - feed.start > WIDEST_FEED * TURN:
            raise CaseError("leaves no bearing surface; make it smaller", key)
        behind = (feed.start - land.start) % TURN
        if not land.closed and feed.kind in ("hole", "axial_groove"):  # noqa: SIM102
            if behind < 1e-9 or behind + feed.end - feed.start > land.end - land.start - 1e-9:
                raise CaseError("is off the bearing's arc; change its angle", key)
        for other, rival in enumerate(feeds):
            if other != index and separation(feed, rival, land.radius) <= LEAST_RIM * _hole_size(feed, rival) + slack:
                name = f"bearing.feed.{other}" if other < typed else "the groove between two lobes"
                raise CaseError(f"overlaps {name}, or nearly; move or shrink one of them", key)


def _hole_size(*feeds: Outline) -> float:
    return max((feed.high - feed.low for feed in feeds if feed.kind == "hole"), default=0.0)


def separation(first: Outline, second: Outline, radius: float) -> float:
    """The clear distance between two feeds' boxes, m; negative if they overlap."""
    arc = abs(first.arc_from(second.centre[0])) - (first.end - first.start + second.end - second.start) / 2
    return max(float(arc) * radius, first.low - second.high, second.low - first.high)
