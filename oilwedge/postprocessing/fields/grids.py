"""Solved fields as plain arrays, so that they need neither DOLFINx nor VTK."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.extrusion import HEX_NODES

if TYPE_CHECKING:
    import pyvista

# By nodes a cell: VTK's second-order quadrilateral, tetrahedron and hexahedron, and their nodes in Basix's order.
_VTK_TYPES = {9: 28, 10: 24, 27: 29}
VTK_ORDER = {
    6: [0, 1, 2, 5, 3, 4],
    9: [0, 1, 3, 2, 4, 6, 7, 5, 8],
    10: [0, 1, 2, 3, 9, 6, 8, 7, 5, 4],
    27: [0, 1, 3, 2, 4, 5, 7, 6, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 15, 14, 22, 23, 21, 24, 20, 25, 26],
}
# A hexahedron's nodes with its first two axes exchanged, which turns it inside out.
_REFLECTED = [int(np.flatnonzero((node[[1, 0, 2]] == HEX_NODES).all(axis=1))[0]) for node in HEX_NODES]


def vtk_cells(points: Array, cells: Array) -> Array:
    """Cells in VTK's node order, right-handed so that their volumes are positive."""
    if cells.shape[1] == 10:
        inverted = np.linalg.det(points[cells[:, 1:4]] - points[cells[:, :1]])[:, None] < 0
        cells = np.where(inverted, cells[:, [1, 0, 2, 3, 4, 7, 8, 5, 6, 9]], cells)
    if cells.shape[1] == 27:
        axes = points[cells[:, [23, 24, 25]]] - points[cells[:, [22, 21, 20]]]  # between the middles of faces
        cells = np.where(np.linalg.det(axes)[:, None] < 0, cells[:, _REFLECTED], cells)
    return cells[:, VTK_ORDER[cells.shape[1]]]


@dataclass(frozen=True)
class Grid:
    """Second-order cells with their nodes in Basix's order, in metres. Names of data end in their unit."""

    points: Array
    cells: Array
    point_data: dict[str, Array]
    cell_data: dict[str, Array]

    def part(self, chosen: Array) -> "Grid":
        """The chosen cells, with only their own nodes."""
        used, cells = np.unique(self.cells[chosen], return_inverse=True)
        return Grid(
            self.points[used],
            cells.reshape(-1, self.cells.shape[1]),
            {name: values[used] for name, values in self.point_data.items()},
            {name: values[chosen] for name, values in self.cell_data.items()},
        )

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        import pyvista

        cells = {_VTK_TYPES[self.cells.shape[1]]: vtk_cells(self.points, self.cells)}
        grid = pyvista.UnstructuredGrid(cells, np.array(self.points))
        grid.point_data.update({name: np.array(values) for name, values in self.point_data.items()})
        grid.cell_data.update({name: np.array(values) for name, values in self.cell_data.items()})
        return grid


@dataclass(frozen=True)
class Piece(Grid):
    """One rank's cells of a grid, with all their nodes."""

    numbers: Array  # of those nodes in the whole grid
    holders: tuple[int, ...]  # the ranks that have cells


def joined_grid(pieces: Sequence[Piece]) -> Grid:
    numbers = np.concatenate([piece.numbers for piece in pieces])
    first = np.unique(numbers, return_index=True)[1]
    return Grid(
        np.concatenate([piece.points for piece in pieces])[first],
        np.concatenate([piece.numbers[piece.cells] for piece in pieces]),
        {name: np.concatenate([piece.point_data[name] for piece in pieces])[first] for name in pieces[0].point_data},
        {name: np.concatenate([piece.cell_data[name] for piece in pieces]) for name in pieces[0].cell_data},
    )


@dataclass(frozen=True)
class Fields:
    """The modelled film and bodies: one pad stands for all if they are alike.

    `cell_chart` gives each film cell's nine nodes as (along, across): an angle and a radius on a thrust pad, an angle
    and an axial position on a journal, two lengths on a slider. It is continuous across a bush's seam. `cell_gap`
    is the gap at those nodes, which has two values on a step.
    """

    chart: str  # "sector", "cylinder" or "plane"
    film: Grid
    cell_chart: Array
    cell_gap: Array
    solid: Grid | None
    runner: Grid | None  # a body of revolution is given as its section in the x-z plane

    def side(self, slack: bool) -> "Fields":
        """The film on one side of a collar. Without end play, all of it is on the loaded side."""
        chosen = self.film.cell_data.get("slack", np.zeros(len(self.cell_gap))) == slack
        return Fields(self.chart, self.film.part(chosen), self.cell_chart[chosen], self.cell_gap[chosen], None, None)

    def film_only(self) -> "Fields":
        return replace(self, solid=None, runner=None)


def joined_fields(shares: Sequence[Fields]) -> Fields:
    """From those of all ranks. A grid that is no piece is whole on each."""

    def joined(grids: list[Any]) -> Any:
        return joined_grid(grids) if isinstance(grids[0], Piece) else grids[0]

    return Fields(
        shares[0].chart,
        joined([share.film for share in shares]),
        np.concatenate([share.cell_chart for share in shares]),
        np.concatenate([share.cell_gap for share in shares]),
        joined([share.solid for share in shares]),
        joined([share.runner for share in shares]),
    )
