"""Finds necks in the solved gap that are too narrow for the usual mesh."""

from dataclasses import astuple, dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.grading import Lines
from oilwedge.meshes.plan import Focus, Plan
from oilwedge.solvers.fem.parallel import largest, on_root, smallest
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.lips import lip_runs

_NARROWEST = (-11, -6)  # powers of two, as shares of the land's length and width
_DAMMED = 0.1  # of the peak pressure
_MOST_SPOTS = 2  # along each axis of a land, or a wavy face would be refined all over
_THIN_ON_LAND, _THIN_IN_BEARING = 3, 6  # times the least gap: a thicker film builds too little pressure to be a neck
# Asperities that bed this many rms heights into a soft face seal it. Their contact sets the thinnest film, and cells
# that resolved the seal's edge would each span a conductance of nine decades.
_BEDDED = 5
_STEEP = 0.25  # of the steepest: the part of a thin spot in which its neck is sought
_ALIKE = 1.05  # two necks so close in their gaps would change places from one mesh to the next
_RESOLVED = 1.2  # block over neck: grading aims at 0.7, and the slack keeps a neck that moves a little on its mesh


@dataclass(frozen=True)
class _Thin:
    """The points where one land's film is thin, seen along one axis."""

    land: int
    axis: int
    places: Array
    gap: Array
    steepness: Array  # the gap's slope over the gap
    at_lip: Array  # whether a point stands for the lip of a deep step, which is graded toward as a neck is
    sense: int  # of the runner's motion on this axis, and 0 across it

    def lines(self, plan: Plan) -> Lines:
        return plan.lands[self.land].across if self.axis else plan.lands[self.land].along


def find_necks(film: PosedFilm, usual: Plan) -> tuple[Focus, ...]:
    """Places and widths are rounded, so that neighbouring operating points mostly share a mesh."""
    return better_foci(film, usual, usual, ())


def better_foci(film: PosedFilm, usual: Plan, graded: Plan, present: tuple[Focus, ...]) -> tuple[Focus, ...]:
    """The `present` ones, which gave the film's `graded` mesh, unless they miss a neck or there is no neck any more."""
    comm = film.space.comm
    if film.forces.thinnest < 0 and largest(comm, film.local_yield()) > _BEDDED * largest(comm, film.rms):
        return ()
    shares, sense = comm.gather(_thin_points(film)) or [], film.problem.surface.sense
    return on_root(comm, lambda: _mended(_parts(np.concatenate(shares), usual, sense), usual, graded, present))


def with_lips(foci: tuple[Focus, ...], known: tuple[Focus, ...]) -> tuple[Focus, ...]:
    """The `foci`, with each lip graded at least as finely as it is in the `known` ones."""
    lips = sorted((focus for focus in (*foci, *known) if focus.is_lip), key=lambda focus: -focus.width)
    finest = {(focus.land, focus.place): focus for focus in lips}.values()
    return tuple(sorted([*(focus for focus in foci if not focus.is_lip), *finest], key=astuple))


def _thin_points(film: PosedFilm) -> Array:
    space, points = film.space, film.space.points
    gap = np.maximum(film.flow.gap, 1e-8) + film.rms
    slopes = space.gradient(film.corner_gap()) / gap[..., None]
    closing = -slopes[..., 0] * space.scale * film.problem.surface.sense
    # An opening gap matters only where it holds pressure back, as behind the lip of a step.
    dammed = film.flow.pressure > _DAMMED * largest(space.comm, film.flow.pressure)
    along = np.where(dammed, closing, np.maximum(closing, 0))
    columns = points.land, gap, False, points.along, points.across, along, np.abs(slopes[..., 1])
    table, (cells, places, runs) = np.stack(np.broadcast_arrays(*columns), -1), lip_runs(film)
    lips = np.broadcast_arrays(points.land[cells, 0], gap[cells, 0], True, places, points.across[cells, 0], 1 / runs, 0)
    table = np.concatenate([table.reshape(-1, len(columns)), np.stack(lips, -1)])
    return np.asarray(table[table[:, 1] <= _THIN_IN_BEARING * smallest(space.comm, gap)])


def _parts(thin_points: Array, plan: Plan, sense: int) -> list[_Thin]:
    (lands, gap, lips, *columns), parts = thin_points.T, list[_Thin]()
    for land in range(len(plan.lands)):
        near = (lands == land) & (gap <= _THIN_ON_LAND * gap[lands == land].min(initial=np.inf))
        axes = range(1 if plan.surface.infinite else 2)
        parts += [
            _Thin(
                land, axis, columns[axis][near], gap[near], columns[2 + axis][near], lips[near] > 0, sense * (not axis)
            )
            for axis in axes
        ]
    return parts


def _mended(parts: list[_Thin], usual: Plan, graded: Plan, present: tuple[Focus, ...]) -> tuple[Focus, ...]:
    """An axis that is resolved keeps its grading: that may be the very thing that has smoothed its neck away."""
    wanted, foci = [_foci(thin, usual) for thin in parts], list[Focus]()
    for thin, new in zip(parts, wanted, strict=True) if any(wanted) else ():
        old = [focus for focus in present if (focus.land, focus.axis) == (thin.land, thin.axis)]
        foci += new if _is_news(new, old) and _foci(thin, graded) else old
    return tuple(sorted(foci, key=astuple))


def _is_news(new: list[Focus], old: list[Focus]) -> bool:
    """A neck that is no narrower, and has moved by no more than its rounding, would gain nothing from another mesh."""
    return not all(
        any(focus.width >= known.width and abs(focus.place - known.place) < 1.5 * known.width for known in old)
        for focus in new
    )


def _foci(thin: _Thin, plan: Plan) -> list[Focus]:
    lines = thin.lines(plan)
    spots = _spots(lines, thin.places, thin.gap)
    if thin.axis and len(spots) == 1:
        spots = _twins(lines, thin) or spots
    necks = (_neck(lines, thin, spot & ~thin.at_lip) for spot in spots if (spot & ~thin.at_lip).any())
    return [Focus(thin.land, thin.axis, *neck) for neck in necks if neck is not None] + _lips(lines, thin)


def _lips(lines: Lines, thin: _Thin) -> list[Focus]:
    """A lip does not move, so it keeps its own place."""
    places = np.round(thin.places, 9)
    found = ((place, _neck(lines, thin, thin.at_lip & (places == place))) for place in np.unique(places[thin.at_lip]))
    return [Focus(thin.land, thin.axis, float(place), neck[1], is_lip=True) for place, neck in found if neck]


def _spots(lines: Lines, places: Array, gap: Array) -> list[Array]:
    """The thin points in groups that a block of thicker film parts, as on the two sides of a concave pad."""
    blocks = np.searchsorted(lines.edges, places)
    thin = np.unique(blocks)
    runs = np.split(thin, np.flatnonzero(np.diff(thin) > 1) + 1)
    spots = [np.isin(blocks, run) for run in runs if run.size]
    return sorted(spots, key=lambda spot: gap[spot].min())[:_MOST_SPOTS]


def _twins(lines: Lines, thin: _Thin) -> list[Array]:
    """The two halves of a thin band that pinches as much at one side as at the other, as a symmetric bearing's does."""
    steep, low = thin.steepness >= _STEEP * thin.steepness.max(), thin.places < (lines.edges[0] + lines.edges[-1]) / 2
    least = [thin.gap[steep & half].min(initial=np.inf) for half in (low, ~low)]
    return [low, ~low] if max(least) < _ALIKE * min(least) else []


def _neck(lines: Lines, thin: _Thin, spot: Array) -> tuple[float, float] | None:
    """The place and width of the neck along one axis, if the blocks there are too large for it."""
    places, gap, steepness = thin.places[spot], thin.gap[spot], thin.steepness[spot]
    if -steepness.min() > 2 * steepness.max():  # it opens far faster than it closes
        steepness = -steepness
    if steepness.max() <= 0:
        return None
    width, steep, edges = 1 / steepness.max(), steepness >= _STEEP * steepness.max(), np.array(lines.edges)
    place, span = places[steep][gap[steep].argmin()], edges[-1] - edges[0]
    below, above = (width / 2 if side == thin.sense else width for side in (-1, 1))  # little happens downstream
    blocks = np.diff(edges)[(edges[1:] > place - below) & (edges[:-1] < place + above)]
    if blocks.max() <= _RESOLVED * width:
        return None
    width = span * 2.0 ** max(np.floor(np.log2(width / span) + 0.3), _NARROWEST[thin.axis])
    return float(edges[0] + width * np.round((place - edges[0]) / width)), float(width)
