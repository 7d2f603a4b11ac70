"""How far each land's gap is from parallel: its wedge, measured as the spread of the gap about its mean."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import added, largest
from oilwedge.solvers.film.gap import PosedFilm

PARALLEL = 1e-3  # of the gap: a wedge that is as good as none


def land_means(film: PosedFilm, *fields: Array) -> Array:
    """Of values at the points, over each land."""
    space, count = film.space, len(film.problem.surface.lands)
    sums = [np.bincount(space.points.land.ravel(), (space.area * field).sum(axis=1), count) for field in (1, *fields)]
    area, *totals = added(space.comm, np.array(sums, dtype=float))
    return np.asarray(totals / area)


def land_peaks(film: PosedFilm, by_cell: Array) -> Array:
    """The greatest on each land, or zero if that is more."""
    peaks = np.zeros(len(film.problem.surface.lands))
    np.maximum.at(peaks, film.space.points.land.ravel(), by_cell)
    return np.asarray(np.max(film.space.comm.allgather(peaks), axis=0))


def flattening(film: PosedFilm, change: Array) -> Array:
    """The share of each land's wedge that a change of the gap at the points takes away."""
    gap = film.flow.gap
    mean, moved, square, product = land_means(film, gap, change, gap * gap, gap * change)
    return np.asarray((mean * moved - product) / (square - mean**2 + (PARALLEL * mean) ** 2))


def lies_parallel(film: PosedFilm) -> bool:
    """Whether every gap on a collar's loaded side is parallel, with neither asperities nor a recess to carry it."""
    gap = film.flow.gap
    mean, square = land_means(film, gap, gap * gap)[:, : len(film.problem.surface.pad_starts)]
    carried = film.problem.surface.recesses or largest(film.space.comm, film.flow.texture.contact_pressure) > 0
    return not carried and bool(np.all(square - mean**2 < (PARALLEL * mean) ** 2))
