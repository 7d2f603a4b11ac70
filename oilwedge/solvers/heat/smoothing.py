"""Added diffusion for the places where hot oil meets cold within one cell.

There the temperature has a jump that no mesh resolves. Left alone it overshoots, and the viscosity that goes with
it keeps the flow from settling. All of it scales with the cell and vanishes where the solution is smooth.
"""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.extrusion import QUAD_NODES
from oilwedge.models.film.crossfilm import Layers
from oilwedge.models.film.tensors import apply, dot
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.space import SLOPES, FilmSpace
from oilwedge.solvers.heat.lumped import heat_released

_MOST = 0.25  # of flux x cell: with it, the nodes of a second-order cell are fully upwinded
_SHARP = 0.05  # of the range of temperature: a departure from linear within a cell that counts as a jump
_HALVES = QUAD_NODES / 2
_CURVED = np.eye(9) - np.pad(
    np.prod(np.where(_HALVES[:4] > 0, _HALVES[:, None], 1 - _HALVES[:, None]), axis=-1), ((0, 0), (0, 5))
)


def added_diffusion(film: PosedFilm, mean_rise: Array) -> Array:
    """A tensor at points, in kg/s."""
    space, rates = film.space, _crossing_rates(film)
    share = _reforming(film) + _MOST * _stagnant(_dragged(film), film.flow.pressed)
    by_axis = share[..., None] * _whole_rates(film, rates)
    by_axis = by_axis + _MOST * _jumping(space, mean_rise)[0][..., None] * _at_jumps(film, rates)
    sides = np.linalg.inv(space.to_cell_axes)
    return np.asarray((sides * by_axis[..., None, :]) @ np.swapaxes(sides, -1, -2))


def linearised(film: PosedFilm, layers: Layers, rise: Array) -> tuple[Array, Array]:
    """Newton's term for that diffusion, which vanishes at convergence: each layer's entries, and the gains.

    The entries multiply the mean temperature across the gap. The diffusion flattens the very jump that switches it on,
    so taken from the last sweep it would go on and off in turn.
    """
    space, mean = film.space, rise @ layers.weights
    _, growth = _jumping(space, mean)
    heat = film.model.fluid.table.specific_heat or 0.0
    strengths = heat * _MOST * _at_jumps(film, _crossing_rates(film)) * space.area[..., None]
    layered = rise[space.dofs] * layers.weights
    moved = np.sum([slope.T @ (strengths[..., [axis]] * (slope @ layered)) for axis, slope in enumerate(SLOPES)], 0)
    held = (growth * mean[space.dofs]).sum(axis=1)
    entries, gains = np.empty((layers.count, len(space.pattern.rows))), np.empty_like(rise)
    for k in range(layers.count):
        entries[k] = space.from_cells(moved[:, :, None, k] * growth[:, None])
        gains[:, k] = np.bincount(space.dofs.ravel(), (moved[..., k] * held[:, None]).ravel(), space.size)
    return entries, gains


def _dragged(film: PosedFilm) -> Array:
    return np.asarray(film.flow.dragged * np.asarray(film.fill)[..., None])


def _crossing_rates(film: PosedFilm) -> Array:
    """The mass flux along each of the cell's axes, over its length."""
    return np.asarray(np.hypot(*(apply(film.space.to_cell_axes, part) for part in (_dragged(film), film.flow.pressed))))


def _whole_rates(film: PosedFilm, rates: Array) -> Array:
    """For each axis, the rate at which oil crosses the cell, but no more than the whole flux over that axis's length.

    Oil crosses a sliver many times faster. At that rate a row of slivers would mix it over their long sides again and
    again, and the switch would flatten the very profile that set it off.
    """
    flux = np.sqrt(sum(dot(part, part) for part in (_dragged(film), film.flow.pressed)))
    most = flux[..., None] * np.linalg.norm(film.space.to_cell_axes, axis=-1)
    return np.asarray(np.minimum(np.sqrt(dot(rates, rates))[..., None], most))


def _at_jumps(film: PosedFilm, rates: Array) -> Array:
    """The rate that sizes the diffusion along each axis: the whole flux, since a jump overshoots across the flow too.

    But where no groove renews it, oil circles a bush many times, and a trace of that flux would outweigh the side flow.
    """
    land, across = film.problem.surface.lands[0], film.space.points.across
    circles = np.full(across.shape, land.closed)
    for groove in (feed for feed in land.feeds if feed.kind == "axial_groove"):
        circles &= (across < groove.low) | (across > groove.high)
    return np.where(circles[..., None], rates, _whole_rates(film, rates))


def smeared_share(film: PosedFilm, mean_rise: Array) -> float:
    """The heat that this diffusion moves, times the change of log viscosity that it crosses, over the heat released."""
    space, fluid = film.space, film.model.fluid
    slope = space.gradient(mean_rise[space.dofs])
    thinning = fluid.thinning_rate(fluid.supply_temperature + space.at_points(mean_rise))
    moved = (fluid.table.specific_heat or 0.0) * dot(slope, apply(added_diffusion(film, mean_rise), slope))
    return space.integral(np.abs(thinning) * moved) / (abs(space.integral(heat_released(film))) + 1e-30)


def _reforming(film: PosedFilm) -> Array | float:
    """In proportion to the rise of the fill fraction through a cell."""
    if isinstance(film.fill, float):
        return 0.0
    fill = film.pressure.node_fill(film.flow)[film.space.dofs]
    length = 1 / np.linalg.norm(film.space.to_cell_axes[..., 0], axis=-1)
    rise = film.space.gradient(fill)[..., 0] * np.sign(film.flow.dragged[..., 0]) * length
    return 0.1 * np.clip(rise, 0, 3).max(axis=1, keepdims=True)


def _stagnant(dragged: Array, pressed: Array) -> Array:
    """1 where pressure flow stops or reverses the shear flow, falling to 0 where it takes off two thirds."""
    net = 1 + dot(dragged, pressed) / (dot(dragged, dragged) + 1e-300)
    return np.clip(1 - 3 * net, 0, 1) ** 2


def _jumping(space: FilmSpace, rise: Array) -> tuple[Array, Array]:
    """From 0 to 1 in each cell, and its derivatives by the cell's nine temperatures."""
    curved = rise[space.dofs] @ _CURVED.T
    bend = np.square(curved).sum(axis=1, keepdims=True) / 5
    sharp = (_SHARP * (largest(space.comm, rise) - smallest(space.comm, rise)) + 0.05) ** 2
    return bend / (bend + sharp), sharp / (bend + sharp) ** 2 * (2 / 5) * curved @ _CURVED
