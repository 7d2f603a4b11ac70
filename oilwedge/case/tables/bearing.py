"""The `bearing` table: thrust bearing, journal bearing or slider."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Discriminator,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializerFunctionWrapHandler,
    Tag,
    model_serializer,
    model_validator,
)

from oilwedge.case.tables.pad import Pivot, Recess, Recesses
from oilwedge.case.tables.profile import Feed, Profile, Roughness
from oilwedge.case.tables.table import KEYWORD, Count, Fraction, Number, Table, canonical, tag_of
from oilwedge.case.text import units as u

TURN = 2 * math.pi
PadCount = Annotated[Count, Field(ge=1, le=100)]
WIDEST_GROOVE = 0.9  # of the pitch, at the bore
THICKEST_FILM = 0.05  # of the radius: Reynolds' equation errs by about this share, and more is mostly a wrong unit


class Faced(Table):
    """What every kind of bearing may have."""

    pivot: Pivot | None = None
    profile: tuple[Profile, ...] = ()
    recess: Recesses | None = None
    roughness: Roughness | None = None


class Thrust(Faced):
    kind: Literal["thrust"]
    inner_diameter: u.Length
    outer_diameter: u.Length
    pads: PadCount
    pad_arc: Annotated[u.Arc, u.POSITIVE] = u.Measure(0, "rad")  # with `groove_width`, that at the mean radius
    groove_width: u.Length | None = None
    load_sharing: Annotated[Literal["equal", "runner"], KEYWORD] | None = None
    end_play: u.Length | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.inner_diameter >= self.outer_diameter:
            raise ValueError("inner_diameter must be less than outer_diameter")
        if ("pad_arc" in self.model_fields_set) == (self.groove_width is not None):
            raise ValueError("give exactly one of pad_arc and groove_width")
        if self.groove_width is not None:
            widest = self.inner_diameter * math.sin(
                min(WIDEST_GROOVE * math.pi / self.pads, WIDEST_GROOVE * math.pi / 2)
            )
            if self.groove_width > widest:
                raise ValueError(f"groove_width leaves no pad at the bore; the most is {1e3 * widest:.4g} mm")
            self.__dict__["pad_arc"] = u.Measure(self.arc_at(self.mean_radius), "rad")
        _check_pads_fit(self.pads, self.pad_arc)
        return self

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if not (self.groove_width and key == "pad_arc")}

    def arc_at(self, radius: float) -> float:
        if self.groove_width is None:
            return self.pad_arc
        return TURN / self.pads - 2 * math.asin(self.groove_width / (2 * radius))

    @property
    def area(self) -> float:
        return self.pads * (self._area_within(self.outer_diameter / 2) - self._area_within(self.inner_diameter / 2))

    def _area_within(self, radius: float) -> float:
        """Of one pad, but for a constant."""
        half = (self.groove_width or 0.0) / 2
        return self.arc_at(radius) * radius**2 / 2 - half * math.sqrt(radius**2 - half**2)

    @property
    def mean_radius(self) -> float:
        return (self.inner_diameter + self.outer_diameter) / 4

    @property
    def pad_size(self) -> tuple[float, float]:
        """Length along the motion and width across it, m."""
        return self.pad_arc * self.mean_radius, (self.outer_diameter - self.inner_diameter) / 2


class FloatingBush(Table):
    outer_diameter: u.Length
    radial_clearance: u.Length


class Journal(Faced):
    kind: Literal["journal"]
    diameter: u.Length
    length: u.Length
    radial_clearance: u.Length | None = None
    diametral_clearance: u.Length | None = None
    clearance_tolerance: u.Length | None = None
    feed: tuple[Feed, ...] = ()
    pads: PadCount | None = None
    pad_arc: Annotated[u.Arc, u.POSITIVE] | None = None
    pad_angle: u.Angle | None = None
    load_position: Annotated[Literal["on_pad", "between_pads"], KEYWORD] | None = None
    preload: Annotated[Number, Field(ge=0, lt=1)] | None = None
    lobe_offset: Fraction | None = None
    floating_bush: FloatingBush | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if (self.radial_clearance is None) == (self.diametral_clearance is None):
            raise ValueError("give exactly one of radial_clearance and diametral_clearance")
        if self.clearance > THICKEST_FILM * self.radius:
            raise ValueError("the clearance is over 5 % of the radius, which is no thin film; check its unit")
        if (self.clearance_tolerance or 0) >= (self.radial_clearance or self.diametral_clearance or 0):
            raise ValueError("clearance_tolerance must be less than the clearance")
        if self.pad_arc is not None:
            _check_pads_fit(self.pads or 1, self.pad_arc)
        elif given := [key for key in _PAD_KEYS if getattr(self, key) is not None]:
            raise ValueError(f"{given[0]} needs pad_arc; add it, or remove {given[0]} for a full bush")
        if self.pad_angle is not None and self.load_position is not None:
            raise ValueError("give pad_angle or load_position, not both")
        return self

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def clearance(self) -> float:
        """The assembled radial clearance, m."""
        return self.radial_clearance or (self.diametral_clearance or 0) / 2

    @property
    def area(self) -> float:
        return self.diameter * self.length

    @property
    def pad_size(self) -> tuple[float, float]:
        return (self.pad_arc or TURN) * self.radius, self.length


_PAD_KEYS = ("pads", "pad_angle", "load_position", "preload", "lobe_offset", "pivot")


def _width(text: Any) -> float:
    if canonical(text) == "infinite":
        return math.inf
    width = u.parse_quantity(text, "m", example='50 mm" or "infinite')
    if not 0 < width <= 1000:
        raise ValueError('must be above 0 and at most 1000 m, or "infinite"')
    return width


Width = Annotated[
    float, PlainValidator(_width), PlainSerializer(lambda width: "infinite" if math.isinf(width) else width.text())
]


class Slider(Faced):
    kind: Literal["slider"]
    length: u.Length
    width: Width

    @property
    def infinite(self) -> bool:
        return math.isinf(self.width)

    @property
    def area(self) -> float:
        """An infinite slider's results are per metre of width."""
        return self.length * (1.0 if self.infinite else self.width)

    @property
    def pad_size(self) -> tuple[float, float]:
        return self.length, self.width


Bearing = Annotated[
    Annotated[Thrust, Tag("thrust")] | Annotated[Journal, Tag("journal")] | Annotated[Slider, Tag("slider")],
    Discriminator(tag_of("kind")),
]


def pad_count(bearing: Bearing) -> int:
    return 1 if isinstance(bearing, Slider) else bearing.pads or 1


def widest_film(bearing: Thrust | Slider | Journal) -> float:
    """That of a rotor in the middle of its clearance, if it has any."""
    return bearing.clearance if isinstance(bearing, Journal) else (end_play(bearing) or math.inf) / 2


def end_play(bearing: Bearing) -> float | None:
    """None unless the bearing has pads on both sides of its collar."""
    return bearing.end_play if isinstance(bearing, Thrust) else None


def holds_roll(bearing: Bearing) -> bool:
    """Whether it has thrust pads that cannot follow a radial slope of their collar."""
    return isinstance(bearing, Thrust) and (bearing.pivot is None or bearing.pivot.is_rib)


def feeds(bearing: Bearing) -> tuple[Feed, ...]:
    return bearing.feed if isinstance(bearing, Journal) else ()


def has_local_feed(bearing: Bearing) -> bool:
    """Whether any feed does not run all the way round, so that the runner sweeps oil out of it."""
    return any(feed.kind not in ("ring_groove", "end") for feed in feeds(bearing))


def recesses(bearing: Bearing) -> tuple[Recess, ...]:
    return bearing.recess or ()


def has_floating_bush(bearing: Bearing) -> bool:
    return isinstance(bearing, Journal) and bearing.floating_bush is not None


def is_full_bush(bearing: Bearing) -> bool:
    return isinstance(bearing, Journal) and bearing.pad_arc is None


def pads_differ(bearing: Thrust, misalignment: float | None) -> bool:
    heights = bearing.roughness.heights(bearing.pads) if bearing.roughness else []
    numbered = [term.pad for term in bearing.profile] + [recess.pad for recess in recesses(bearing)]
    return bool(misalignment) or any(numbered) or len(set(heights)) > 1


def _check_pads_fit(pads: int, arc: float) -> None:
    if pads * arc > TURN * (1 + 1e-9):
        raise ValueError(f"{pads} pads of this pad_arc overlap; the most is {360 / pads:.4g} deg")
