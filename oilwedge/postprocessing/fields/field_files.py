"""Fields as VTK files. meshio writes them, because it reports a full disk and VTK's own writers do not."""

import math
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from oilwedge.arrays import Array
from oilwedge.postprocessing.fields.grids import Fields, Grid, Piece, vtk_cells

CELL_TYPES = {3: "line3", 6: "triangle6", 9: "quad9", 10: "tetra10", 27: "hexahedron27"}  # by nodes a cell


def write_fields(fields: Fields, folder: Path, rank: int, ranks: int) -> None:
    """NAME.vtu from one rank. From several, NAME-RANK.vtu from each that has cells, and NAME.pvtu from rank 0."""
    for name, grid in (("film", fields.film), ("solid", fields.solid), ("runner", fields.runner)):
        if grid is None:
            continue
        if ranks == 1:
            _write_piece(grid, folder / f"{name}.vtu")
            continue
        own: Grid
        if isinstance(grid, Piece):
            own, holders = grid, list(grid.holders)
        else:
            owners = grid.cell_data["rank"] % ranks
            own, holders = grid.part(owners == rank), np.unique(owners).tolist()
        if rank in holders:
            _write_piece(own, folder / f"{name}-{rank}.vtu")
        if rank == 0:
            _write_index(grid, folder / f"{name}.pvtu", [f"{name}-{holder}.vtu" for holder in holders])


def _write_piece(grid: Grid, file: Path) -> None:
    cells = [(CELL_TYPES[grid.cells.shape[1]], vtk_cells(grid.points, grid.cells).astype(np.int64))]
    cell_data = {name: [values] for name, values in grid.cell_data.items()}
    meshio.write(file, meshio.Mesh(grid.points, cells, dict(grid.point_data), cell_data))


def _write_index(grid: Grid, file: Path, pieces: list[str]) -> None:
    root = ElementTree.Element("VTKFile", type="PUnstructuredGrid", version="0.1", byte_order="LittleEndian")
    whole = ElementTree.SubElement(root, "PUnstructuredGrid", GhostLevel="0")
    parts = {"PPointData": grid.point_data, "PCellData": grid.cell_data, "PPoints": {"Points": grid.points}}
    for tag, arrays in parts.items():
        part = ElementTree.SubElement(whole, tag)
        for name, values in arrays.items():
            ElementTree.SubElement(part, "PDataArray", _declaration(name, values))
    for piece in pieces:
        ElementTree.SubElement(whole, "Piece", Source=piece)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(file, xml_declaration=True)


def _declaration(name: str, values: Array) -> dict[str, str]:
    kind = values.dtype.name.title().replace("Uint", "UInt")
    return {"type": kind, "Name": name, "NumberOfComponents": str(math.prod(values.shape[1:]))}
