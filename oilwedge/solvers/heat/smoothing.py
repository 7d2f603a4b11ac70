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
_CREEP = 3e-3  # of the pressure flow: a shear flow that is as good as none
_HALVES = QUAD_NODES / 2
_CURVED = np.eye(9) - np.pad(
    np.prod(np.where(_HALVES[:4] > 0, _HALVES[:, None], 1 - _HALVES[:, None]), axis=-1), ((0, 0), (0, 5))
)


class Smoothing:
    """For a solved film, and its rise at the nodes with a column for each layer.

    In oil that is nearly at rest, diffusion can steepen the jump that switches it on, and then has no steady amount.
    So the `jump` of an earlier sweep may be given, and is then held, as a flow solver freezes its limiter.
    """

    def __init__(self, film: PosedFilm, layers: Layers, rise: Array, jump: Array | None = None) -> None:
        self.film, self.layers, self._rise, self._mean = film, layers, rise, rise @ layers.weights
        self._dragged = film.flow.dragged * np.asarray(film.fill)[..., None]
        own, self._rates = _crossing_rates(film.space, self._dragged, film.flow.pressed)
        # A jump overshoots across the flow too. But a trace of the whole flux would outweigh circling oil's side flow.
        self._jump_rates = np.where(_circles(film)[..., None], own, self._rates)
        self.jump, self._jump_slopes = _jumping(film.space, self._mean)
        if jump is not None:
            self.jump, self._jump_slopes = jump, 0 * self._jump_slopes

    def diffusion(self) -> Array:
        """A tensor at points, in kg/s."""
        share = _reforming(self.film) + _MOST * _stagnant(self._dragged, self.film.flow.pressed)
        by_axis = share[..., None] * self._rates + _MOST * self.jump[..., None] * self._jump_rates
        sides = self.film.space.cell_sides
        return np.asarray((sides * by_axis[..., None, :]) @ np.swapaxes(sides, -1, -2))

    def linearised(self) -> tuple[Array, Array]:
        """Newton's term for that diffusion, which vanishes at convergence: each layer's entries, and the gains.

        The entries multiply the mean temperature across the gap. The diffusion flattens the very jump that switches it
        on, so taken from the last sweep it would go on and off in turn.
        """
        space, layers, growth = self.film.space, self.layers, self._jump_slopes
        heat = self.film.model.fluid.table.specific_heat or 0.0
        strengths, layered = heat * _MOST * self._jump_rates * space.area[..., None], self._rise[space.dofs]
        moved = sum(slope.T @ (strengths[..., [axis]] * (slope @ layered)) for axis, slope in enumerate(SLOPES))
        moved, held = moved * layers.weights, (growth * self._mean[space.dofs]).sum(axis=1)
        entries, gains = np.empty((layers.count, len(space.pattern.rows))), np.empty_like(self._rise)
        for k in range(layers.count):
            entries[k] = space.from_cells(moved[:, :, None, k] * growth[:, None])
            gains[:, k] = np.bincount(space.dofs.ravel(), (moved[..., k] * held[:, None]).ravel(), space.size)
        return entries, gains

    def smeared_share(self) -> float:
        """The heat that it moves, times the change of log viscosity that it crosses, over the heat released."""
        space, fluid = self.film.space, self.film.model.fluid
        slope = space.gradient(self._mean[space.dofs])
        thinning = fluid.thinning_rate(fluid.supply_temperature + space.at_points(self._mean))
        moved = (fluid.table.specific_heat or 0.0) * dot(slope, apply(self.diffusion(), slope))
        return space.integral(np.abs(thinning) * moved) / (abs(space.integral(heat_released(self.film))) + 1e-30)


def _crossing_rates(space: FilmSpace, dragged: Array, pressed: Array) -> tuple[Array, Array]:
    """For each of a cell's axes, over its length: the mass flux along it, and the flux that sizes its diffusion.

    The second is the rate at which oil crosses the cell, up to the whole flux. Oil crosses a sliver many times faster
    than that, and a row of slivers would mix it over their long sides again and again.
    """
    own = np.hypot(apply(space.to_cell_axes, dragged), apply(space.to_cell_axes, pressed))
    whole = (dot(dragged, dragged) + dot(pressed, pressed))[..., None] * dot(space.to_cell_axes, space.to_cell_axes)
    return own, np.sqrt(np.minimum(dot(own, own)[..., None], whole))


def _circles(film: PosedFilm) -> Array:
    """Whether the oil at each point goes round a bush many times, since no groove renews it."""
    land, across = film.problem.surface.lands[0], film.space.points.across
    circles = np.full(across.shape, land.closed)
    for groove in (feed for feed in land.feeds if feed.kind == "axial_groove"):
        circles &= (across < groove.low) | (across > groove.high)
    return circles


def _reforming(film: PosedFilm) -> Array | float:
    """In proportion to the rise of the fill fraction through a cell."""
    if isinstance(film.fill, float):
        return 0.0
    fill = film.pressure.node_fill(film.flow)[film.space.dofs]
    length = 1 / np.linalg.norm(film.space.to_cell_axes[..., 0], axis=-1)
    rise = film.space.gradient(fill)[..., 0] * np.sign(film.flow.dragged[..., 0]) * length
    return 0.1 * np.clip(rise, 0, 3).max(axis=1, keepdims=True)


def _stagnant(dragged: Array, pressed: Array) -> Array:
    """1 where pressure flow stops or reverses the shear flow, falling to 0 where it takes off two thirds.

    It is 0 at rest, and so must fade as the runner creeps, or it would switch with the least turn of the pressure flow.
    """
    shear = dot(dragged, dragged) + 1e-300
    net = 1 + dot(dragged, pressed) / shear
    return np.clip(1 - 3 * net, 0, 1) ** 2 * shear / (shear + _CREEP**2 * dot(pressed, pressed))


def _jumping(space: FilmSpace, rise: Array) -> tuple[Array, Array]:
    """From 0 to 1 in each cell, and its derivatives by the cell's nine temperatures."""
    curved = rise[space.dofs] @ _CURVED.T
    bend = np.square(curved).sum(axis=1, keepdims=True) / 5
    sharp = (_SHARP * (largest(space.comm, rise) - smallest(space.comm, rise)) + 0.05) ** 2
    return bend / (bend + sharp), sharp / (bend + sharp) ** 2 * (2 / 5) * curved @ _CURVED
