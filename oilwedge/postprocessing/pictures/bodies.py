"""A saved body as its pictures need it: its outside and its sections. The pieces of many ranks are read one by one."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyvista

from oilwedge.arrays import Array
from oilwedge.errors import CaseError

type Mesh = Any  # PyVista ships no usable types

_PEAKED = ("von_mises_Pa", "temperature_degC")  # the fields by which a pad may be chosen


@dataclass(frozen=True)
class Body:
    """One that is held whole."""

    mesh: Mesh  # with at least the outside
    cell_type: int

    def pad_with_peak(self, field: str) -> "Body":
        peak = self.mesh.points[self.mesh[field].argmax()]
        return replace(self, mesh=self.mesh.connectivity("closest", closest_point=peak, label_regions=False))

    def section(self, normal: Array, origin: Array) -> Mesh:
        return self.mesh.slice(normal, origin=origin)


@dataclass(frozen=True)
class _InPieces(Body):
    """Only the outside is held, and a section is cut from the pieces that its plane passes through."""

    boxes: dict[Path, Array]  # the corners of the box around each piece
    peak_lands: dict[str, int]
    land: int | None = None

    def pad_with_peak(self, field: str) -> Body:
        land = self.peak_lands[field]
        return replace(self, mesh=self.mesh.extract_cells(self.mesh["land"] == land), land=land)

    def section(self, normal: Array, origin: Array) -> Mesh:
        heights = {file: (corners - origin) @ normal for file, corners in self.boxes.items()}
        cuts = []
        for piece in _pieces([file for file, height in heights.items() if height.min() <= 0 <= height.max()]):
            chosen = piece if self.land is None else piece.extract_cells(piece["land"] == self.land)
            cuts += [chosen.slice(normal, origin=origin)] if chosen.n_cells else []
        return pyvista.merge([cut for cut in cuts if cut.n_cells] or [pyvista.PolyData()], merge_points=False)


def read_whole(folder: Path, name: str) -> Mesh | None:
    """Without the slack side of a collar."""
    for file in (folder / f"{name}.vtu", folder / f"{name}.pvtu"):
        if file.is_file():
            mesh = _read(file)
            return _loaded_side(mesh.clean(average_point_data=False) if file.suffix == ".pvtu" else mesh)
    return None


def read_body(folder: Path, name: str) -> Body | None:
    if not (folder / f"{name}.vtu").is_file() and (files := _piece_files(folder / f"{name}.pvtu")):
        return _in_pieces(files)
    mesh = read_whole(folder, name)
    return None if mesh is None else Body(mesh, mesh.celltypes[0])


def _read(file: Path) -> Mesh:
    with pyvista.vtk_verbosity("off"), warnings.catch_warnings(action="ignore"):
        mesh: Mesh = pyvista.read(file) if file.is_file() else None
    if mesh is None or not mesh.n_cells:
        raise CaseError("is damaged; solve the case again", file=str(file))
    return mesh


def _loaded_side(mesh: Mesh) -> Mesh:
    return mesh.extract_cells(mesh["slack"] == 0) if "slack" in mesh.cell_data else mesh


def _piece_files(index: Path) -> list[Path]:
    """None unless they tell their lands apart, which a runner's section and older results do not."""
    try:
        root = ElementTree.parse(index).getroot()
    except (OSError, ElementTree.ParseError):
        return []
    if root.find(".//PCellData/*[@Name='land']") is None:
        return []
    return [index.with_name(Path(piece.get("Source", "?")).name) for piece in root.iter("Piece")]


def _pieces(files: list[Path]) -> Iterator[Mesh]:
    return (_loaded_side(_read(file)) for file in files)


def _in_pieces(files: list[Path]) -> Body:
    outside, boxes, peaks = None, {}, dict[str, tuple[float, int]]()
    for file, piece in zip(files, _pieces(files), strict=True):
        if not piece.n_cells:
            continue
        cell_type, boxes[file] = piece.celltypes[0], pyvista.Box(piece.bounds).points
        for field in set(_PEAKED) & set(piece.point_data):
            tops = piece[field][_cells(piece)].max(axis=1)
            peaks[field] = max(peaks.get(field, (-np.inf, 0)), (tops.max(), int(piece["land"][tops.argmax()])))
        facets = _facets(piece)
        outside = facets if outside is None else _unshared(pyvista.merge([outside, facets], merge_points=False))
    assert outside is not None
    lands = {field: land for field, (_, land) in peaks.items()}
    return _InPieces(outside.clean(average_point_data=False), cell_type, boxes, lands)


def _cells(mesh: Mesh) -> Array:
    return np.asarray(mesh.cell_connectivity).reshape(mesh.n_cells, -1)


def _facets(piece: Mesh) -> Mesh:
    """Those on the outside of a piece, still of second order."""
    from vtkmodules.vtkFiltersGeometry import vtkUnstructuredGridGeometryFilter

    finder = vtkUnstructuredGridGeometryFilter()
    finder.SetInputData(piece)
    finder.Update()
    return pyvista.wrap(finder.GetOutput())


def _unshared(facets: Mesh) -> Mesh:
    """A facet between two pieces is there twice. Sorted, its nodes give both copies the very same sum."""
    sums = np.sort(facets.points[_cells(facets)], axis=1).sum(axis=1)
    _, same, counts = np.unique(sums, axis=0, return_inverse=True, return_counts=True)
    return facets.extract_cells(counts[same] == 1)
