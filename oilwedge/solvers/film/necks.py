"""Finds necks in the solved gap that are too narrow for the usual mesh."""

from dataclasses import astuple

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.grading import Lines
from oilwedge.meshes.plan import Focus, Plan
from oilwedge.solvers.fem.parallel import largest, on_root, smallest
from oilwedge.solvers.film.gap import PosedFilm

_NARROWEST = (-11, -6)  # powers of two, as shares of the land's length and width
_DAMMED = 0.1  # of the peak pressure
_MOST_SPOTS = 2  # along each axis of a land, or a wavy face would be refined all over
_THIN_ON_LAND, _THIN_IN_BEARING = 3, 6  # times the least gap: a thicker film builds too little pressure to be a neck
# Asperities that bed this many rms heights into a soft face seal it. Their contact sets the thinnest film, and cells
# that resolved the seal's edge would each span a conductance of nine decades.
_BEDDED = 5
_RESOLVED = 1.2  # block over neck: grading aims at 0.7, and the slack keeps a neck that moves a little on its mesh


def find_necks(film: PosedFilm, usual: Plan) -> tuple[Focus, ...]:
    """Places and widths are rounded, so that neighbouring operating points mostly share a mesh."""
    space, points = film.space, film.space.points
    if film.forces.thinnest < 0 and largest(space.comm, film.local_yield()) > _BEDDED * largest(space.comm, film.rms):
        return ()
    gap = np.maximum(film.flow.gap, 1e-8) + film.rms
    slopes = space.gradient(film.corner_gap()) / gap[..., None]
    closing = -slopes[..., 0] * space.scale * film.problem.surface.sense
    # An opening gap matters only where it holds pressure back, as behind the lip of a step.
    dammed = film.flow.pressure > _DAMMED * largest(space.comm, film.flow.pressure)
    along = np.where(dammed, closing, np.maximum(closing, 0))
    table = np.stack(
        np.broadcast_arrays(points.land, gap, points.along, points.across, along, np.abs(slopes[..., 1])), -1
    )
    shares = space.comm.gather(table[gap <= _THIN_IN_BEARING * smallest(space.comm, gap)]) or []
    return on_root(space.comm, lambda: _foci(np.concatenate(shares), usual))


def _foci(thin_points: Array, usual: Plan) -> tuple[Focus, ...]:
    (lands, gap, *columns), foci = thin_points.T, list[Focus]()
    for index, plan in enumerate(usual.lands):
        near = (lands == index) & (gap <= _THIN_ON_LAND * gap[lands == index].min(initial=np.inf))
        for axis, lines in enumerate([plan.along] if usual.surface.infinite else [plan.along, plan.across]):
            for spot in _spots(lines, columns[axis], gap, near):
                neck = _neck(lines, columns[axis][spot], gap[spot], columns[2 + axis][spot], _NARROWEST[axis])
                foci += [] if neck is None else [Focus(index, axis, *neck)]
    return tuple(sorted(foci, key=astuple))


def _spots(lines: Lines, places: Array, gap: Array, near: Array) -> list[Array]:
    """The thin points in groups that a block of thicker film parts, as on the two sides of a concave pad."""
    blocks = np.searchsorted(lines.edges, places)
    thin = np.unique(blocks[near])
    runs = np.split(thin, np.flatnonzero(np.diff(thin) > 1) + 1)
    spots = [near & np.isin(blocks, run) for run in runs if run.size]
    return sorted(spots, key=lambda spot: gap[spot].min())[:_MOST_SPOTS]


def _neck(lines: Lines, places: Array, gap: Array, steepness: Array, narrowest: int) -> tuple[float, float] | None:
    """The place and width of the neck along one axis, if the blocks there are too large for it."""
    if -steepness.min() > 2 * steepness.max():  # it opens far faster than it closes
        steepness = -steepness
    if steepness.max() <= 0:
        return None
    width, steep, edges = 1 / steepness.max(), steepness >= steepness.max() / 4, np.array(lines.edges)
    place, span = places[steep][gap[steep].argmin()], edges[-1] - edges[0]
    blocks = np.diff(edges)[(edges[1:] > place - width) & (edges[:-1] < place + width / 2)]
    if blocks.max() <= _RESOLVED * width:
        return None
    width = span * 2.0 ** max(np.floor(np.log2(width / span) + 0.3), narrowest)
    return float(edges[0] + width * np.round((place - edges[0]) / width)), float(width)
