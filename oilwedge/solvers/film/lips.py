"""The lip of a deep step, beside which a long cell would make pressure from nothing.

Oil leaves the deep part with its layers at different temperatures, and so drags more or less than half the
runner's speed. In the thin gap beyond, conduction evens that out within a short run. A cell draws the change out over
its own length, which acts as a wedge, and as the land's film thins that false load grows without bound.
"""

import math

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.gap import PosedFilm

_DEEP = 4  # the mean of the gaps on a lip's two sides, over the thinner. Rayleigh's best step has 1.4
_FALSE_SHARE = 0.3  # of the peak pressure, the asperities' included, if the skew lasted for a whole block


def lip_runs(film: PosedFilm) -> tuple[Array, Array, Array]:
    """The thin cells beside such a lip, its place along the chart, and the length that needs a block. Collective."""
    if not (film.problem.case.model.layered and film.problem.shape.along_breaks):
        return np.zeros(0, dtype=int), np.zeros(0), np.zeros(0)
    space, gap = film.space, np.maximum(film.corner_gap(), 1e-8) + film.rms
    ends = np.argsort(space.corners.along, axis=1).reshape(-1, 3, 3)[:, ::2]  # each cell's first and last three nodes
    stepped = np.take_along_axis((space.node_mean(gap)[space.dofs] > _DEEP * gap)[:, None], ends, axis=2)
    (cells, end), peak = np.nonzero(stepped.all(axis=2)), max(largest(space.comm, film.flow.normal_stress), 1.0)
    lengths = np.maximum(_entry_length(film), _FALSE_SHARE * peak / _false_slope(film)) / space.scale
    return cells, space.cell_chart[cells, ends[cells, end, 0], 0], lengths[cells].min(axis=1)


def _entry_length(film: PosedFilm) -> Array:
    """In which conduction across the gap takes 1/e off its slowest mode (Graetz)."""
    flow, oil = film.flow, film.model.fluid.table
    carried = np.abs(flow.dragged[..., 0]) * (oil.specific_heat or 0.0) * flow.texture.mean_gap
    return np.asarray(carried / (math.pi**2 * (oil.conductivity or math.inf) * flow.mixing))


def _false_slope(film: PosedFilm) -> Array:
    """The pressure gradient that would hold back what the skew of the temperatures adds to the shear flow.

    Between asperities the true conductance falls to nothing, but there the oil has little load left to take from them.
    """
    skew = np.abs((2 * film.section.neutral_height - 1) * film.flow.dragged[..., 0])
    conductance = film.section.poiseuille * (film.flow.texture.mean_gap + 3 * film.rms) ** 3
    return np.asarray(skew / conductance + 1e-30)
