"""The film's mesh in DOLFINx, with fields at its quadrature points and the assembly of its forms."""

import functools
from dataclasses import dataclass
from typing import Any

import basix
import basix.ufl
import numpy as np
from dolfinx import fem

from oilwedge.arrays import Array, Values
from oilwedge.meshes.layout import CENTRE
from oilwedge.models.film.tensors import vector
from oilwedge.solvers.fem import forms
from oilwedge.solvers.fem.compiling import reused_form
from oilwedge.solvers.fem.locating import locate
from oilwedge.solvers.fem.parallel import Comm, added, total
from oilwedge.solvers.fem.space import Pattern, Space
from oilwedge.solvers.film.sharing import LayoutShare

_ELEMENT = basix.create_element(basix.ElementFamily.P, basix.CellType.quadrilateral, 2)
_POINTS, _WEIGHTS = basix.make_quadrature(basix.CellType.quadrilateral, forms.DEGREE)
_BASIS = _ELEMENT.tabulate(0, _POINTS)[0, ..., 0]
SLOPES = _ELEMENT.tabulate(1, _POINTS)[1:, ..., 0]  # by cell axis, point and node
# The same at the middle of the cell along that axis, where a quadratic has its mean slope.
MEAN_SLOPES = np.array(
    [_ELEMENT.tabulate(1, np.where(np.eye(2)[axis], 0.5, _POINTS))[1 + axis, ..., 0] for axis in range(2)]
)
_JUMP = 0.25  # of the range in a cell: interpolation misses any jump by 0.31 or more


def basis_at(places: Array) -> Array:
    """The nine basis functions at places in the unit square."""
    return np.asarray(_ELEMENT.tabulate(0, places)[0, ..., 0])


def from_points(places: Array) -> Array:
    """The weights that interpolate values at a cell's nine points to places in the unit square."""
    return np.asarray(basis_at(places) @ np.linalg.inv(_BASIS))


@functools.cache
def square_grid(count: int) -> Array:
    steps = np.linspace(0, 1, count)
    return np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=-1).reshape(-1, 2)


@functools.cache
def _basis_around(point: int) -> Array:
    """On a finer grid around one point of the search's."""
    return basis_at(np.clip(square_grid(17)[point] + (square_grid(17) - 0.5) / 8, 0, 1))


@dataclass(frozen=True)
class Spot:
    """A place inside a cell. `cell` is None on the ranks that do not hold it."""

    comm: Comm
    cell: int | None
    weights: Array

    def value(self, cell_values: Array) -> Any:
        """Interpolate values given at each cell's nine nodes, on the last two axes."""
        local = np.zeros(cell_values.shape[:-2]) if self.cell is None else cell_values[..., self.cell, :] @ self.weights
        return added(self.comm, local)


@functools.cache
def _at_points(shape: tuple[int, ...]) -> Any:
    return basix.ufl.quadrature_element("quadrilateral", shape, "default", forms.DEGREE)


class FilmSpace(Space):
    """Arrays "at points" have a row of nine quadrature points for each cell; vectors are (along, across)."""

    def __init__(self, comm: Comm, share: LayoutShare) -> None:
        layout = self.layout = share.layout  # this rank's part of it
        surface, self.edges, self.pools = layout.surface, layout.edges, layout.pools
        self.node_chart, self.node_land = layout.nodes[layout.parents], layout.node_land[layout.parents]
        super().__init__(comm, "quadrilateral", share.film, surface.place(self.node_chart, self.node_land))
        self.cell_chart, land = layout.cell_nodes[layout.wetted], layout.cell_land[layout.wetted]
        self.points = surface.locate(_BASIS @ self.cell_chart, land)
        # A hair inside the cell, so that a step in the gap has a value on each side.
        inset = self.cell_chart + 1e-9 * (self.cell_chart[:, CENTRE, None] - self.cell_chart)
        self.corners = surface.locate(inset, land)
        self.scale = surface.scale(self.points.across, self.points.land)
        self._build_forms(self._measure())
        self.node_area = self.summed(self.load(source=1.0))

    def _measure(self) -> Array:
        """Set the true gradients and areas, and return the frame that makes the mesh reproduce them."""
        stretch = np.stack([slope @ self.cell_chart for slope in SLOPES], axis=-1)  # d(along, across) / d(cell axes)
        stretch[..., 0, :] *= self.scale[..., None]
        signed_area = np.linalg.det(stretch)
        self.orientation = np.sign(signed_area[:, 0])
        self.area = np.abs(signed_area) * _WEIGHTS
        self.cell_sides, self.to_cell_axes = stretch, np.linalg.inv(stretch)
        self._chain = np.ascontiguousarray(np.moveaxis(self.to_cell_axes, (-1, -2), (0, 1)))
        nodes = self.mesh.geometry.x[self.mesh.geometry.dofmaps[0]]
        tangents = np.stack([slope @ nodes for slope in SLOPES], axis=-1)
        meshed_area = np.linalg.norm(np.cross(tangents[..., 0], tangents[..., 1]), axis=-1)
        frame = np.swapaxes(tangents @ self.to_cell_axes, -1, -2).reshape(*self.area.shape, 6)
        return np.concatenate([frame, (np.abs(signed_area) / meshed_area)[..., None]], axis=-1)

    def _build_forms(self, frame_values: Array) -> None:
        elements = [_at_points(shape) for shape in ((7,), (2, 2), (2,), ())]
        frame, self._tensor, self._flux, self._source = self.point_functions(elements, len(_WEIGHTS))
        self._set(frame, frame_values, (7,))
        self._balance = reused_form(forms.balance, self.functions, frame, self._flux, self._source)
        self._diffusion = reused_form(forms.diffusion, self.functions, frame, self._tensor, self._flux)
        self._storage = reused_form(forms.storage, self.functions, frame, self._flux, self._source)
        self.pattern = Pattern(self, self._diffusion)

    def _set(self, coefficient: Any, values: Values, shape: tuple[int, ...]) -> None:
        coefficient.x.array.reshape(*self.area.shape, *shape)[:] = values

    def load(self, flux: Values = 0.0, source: Values = 0.0) -> Array:
        """Assemble `forms.balance` as a partial array."""
        self._set(self._flux, flux, (2,))
        self._set(self._source, source, ())
        return np.asarray(fem.assemble_vector(np.zeros(self.size), self._balance))

    def diffusion(self, tensor: Array, drift: Values = 0.0) -> Array:
        """Assemble `forms.diffusion` as the entries of `pattern`."""
        self._set(self._tensor, tensor, (2, 2))
        self._set(self._flux, drift, (2,))
        return self.pattern.assemble(self._diffusion)

    def storage(self, flux: Values = 0.0, source: Values = 0.0) -> Array:
        """Assemble `forms.storage` as the entries of `pattern`."""
        self._set(self._flux, flux, (2,))
        self._set(self._source, source, ())
        return self.pattern.assemble(self._storage)

    def from_cells(self, blocks: Array) -> Array:
        """The entries of `pattern`, from a matrix among each cell's nine nodes."""
        return np.bincount(self._places, blocks.ravel(), len(self.pattern.columns)).astype(float, copy=False)

    @functools.cached_property
    def _places(self) -> Array:
        rows, columns = np.broadcast_arrays(self.dofs[:, :, None], self.dofs[:, None])
        return self.pattern.position(rows.ravel(), columns.ravel())

    def at_points(self, nodal: Array) -> Array:
        return nodal[self.dofs] @ _BASIS.T if nodal.ndim == 1 else _BASIS @ nodal[self.dofs]

    def gradient(self, cell_values: Array) -> Array:
        """The gradient at points, from values at each cell's nine nodes."""
        first, second = (cell_values @ slope.T for slope in SLOPES)
        return vector(*(of_first * first + of_second * second for of_first, of_second in self._chain))

    def at_nodes(self, values: Array) -> Array:
        """The lumped projection of values at points, which may have a last axis of layers."""
        if values.ndim == 3:
            return np.column_stack([self.at_nodes(values[..., layer]) for layer in range(values.shape[-1])])
        return (
            self.summed(np.bincount(self.dofs.ravel(), ((values * self.area) @ _BASIS).ravel(), self.size))
            / self.node_area
        )

    def smoothed(self, nodal: Array) -> Array:
        """At each node, the mean over the cells that it belongs to."""
        weights = self.area / self.area.sum(axis=1, keepdims=True)
        return self.at_nodes((self.at_points(nodal) * weights).sum(axis=1, keepdims=True))

    def node_mean(self, cell_values: Array) -> Array:
        """Nodal values from those at each cell's nine nodes, which may differ from cell to cell."""
        sums, counts = (
            np.bincount(self.dofs.ravel(), part, self.size).astype(float) for part in (cell_values.ravel(), None)
        )
        return self.summed(sums) / self.summed(counts)

    def integral(self, values: Values) -> float:
        return total(self.comm, values * self.area)

    def peak(self, cell_values: Array, jumping: Array | None = None) -> Spot:
        """Where values at each cell's nine nodes are greatest: between nodes too, except in `jumping` cells."""
        jumping = np.zeros(len(cell_values), dtype=bool) if jumping is None else jumping
        tops = np.where(jumping, cell_values.max(axis=1), (cell_values @ _COARSE_BASIS.T).max(axis=1))
        best: tuple[float, int | None, Array] = (-np.inf, None, np.zeros(9))
        cells = np.argsort(-tops, kind="stable")[:4]
        for cell, near in zip(cells, (cell_values[cells] @ _SEARCH_BASIS.T).argmax(axis=1).tolist(), strict=True):
            basis = np.eye(9) if jumping[cell] else _basis_around(near)
            values = basis @ cell_values[cell]
            if values[top := values.argmax()] > best[0]:
                best = (values[top], int(cell), basis[top])
        holder = int(np.argmax(self.comm.allgather(best[0])))
        return Spot(self.comm, best[1] if holder == self.comm.rank else None, best[2])

    def jumps(self, cell_values: Array, point_values: Array, most: float) -> Array:
        """The cells in which one function, given at their nine nodes and at points, jumps or is missed by `most`."""
        misfit = np.abs(cell_values @ _BASIS.T - point_values).max(axis=1)
        return np.asarray(misfit > np.minimum(_JUMP * np.ptp(cell_values, axis=1) + 1e-12, most))

    def maximum(self, nodal: Array) -> float:
        values = nodal[self.dofs]
        return float(self.peak(values).value(values))

    def spot(self, land: int, along: float, across: float) -> Spot:
        """The place with these chart coordinates; if there is no film there, one on the rim of its opening."""
        cells = np.flatnonzero(self.points.land[:, 0] == land)
        stretch = np.array([self.layout.surface.lands[land].radius, 1.0])
        found = locate(self.cell_chart[cells] * stretch, stretch * [[along, across]], reach=np.inf).nearest()
        if int(np.argmin(self.comm.allgather(found.misses.min(initial=np.inf)))) != self.comm.rank:
            return Spot(self.comm, None, np.zeros(9))
        return Spot(self.comm, int(cells[found.cells[0]]), found.weights[0])


_COARSE_BASIS, _SEARCH_BASIS = basis_at(square_grid(5)), basis_at(square_grid(17))
