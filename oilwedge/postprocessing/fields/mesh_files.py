"""The film's and the solid's meshes with named groups, for other programs. Needs Gmsh but not DOLFINx."""

from dataclasses import dataclass
from pathlib import Path

import meshio
import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import FIRST_VOLUME
from oilwedge.meshes.cad.tetrahedra import Side, Tetrahedra, make_tetrahedra
from oilwedge.meshes.extrusion import HEX_FACETS, Extrusion
from oilwedge.meshes.layout import CENTRE, Edge, Layout, make_layout
from oilwedge.meshes.plan import Plan
from oilwedge.models.problem import Problem
from oilwedge.postprocessing.fields.field_files import CELL_TYPES
from oilwedge.postprocessing.fields.grids import VTK_ORDER, vtk_cells

_DIMENSIONS = {3: 1, 6: 2, 9: 2, 10: 3, 27: 3}  # by nodes a cell
_QUAD_EDGES = [[0, 1, 4], [1, 3, 6], [3, 2, 7], [2, 0, 5]]  # both ends, then the middle


@dataclass(frozen=True)
class GroupedMesh:
    """In metres. Each group holds cells of one type, in VTK's node order."""

    points: Array
    groups: dict[str, Array]

    def write(self, file: Path) -> None:
        """Gmsh's format 2.2 has physical groups; in a .vtu file each group is a cell array of ones and zeros."""
        blocks = list(self.groups.values())
        mesh = meshio.Mesh(self.points, [(CELL_TYPES[cells.shape[1]], cells) for cells in blocks])
        tags = [np.full(len(cells), tag, dtype=np.int32) for tag, cells in enumerate(blocks, 1)]
        for tag, (name, cells) in enumerate(self.groups.items(), 1):
            if file.suffix == ".msh":
                mesh.field_data[name] = np.array([tag, _DIMENSIONS[cells.shape[1]]])
            else:
                mesh.cell_data[name] = [(block == tag).astype(np.int32) for block in tags]
        if file.suffix == ".msh":
            mesh.cell_data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
            meshio.write(file, mesh, "gmsh22", binary=False)
        else:
            meshio.write(file, mesh)


def make_meshes(problem: Problem, plan: Plan) -> dict[str, GroupedMesh]:
    """The film, and the body behind it if that is modelled in 3-D, before any grading toward a solved neck."""
    layout = make_layout(plan)
    mirror = problem.mirror
    places = layout.surface.place(layout.nodes[layout.parents], layout.node_land[layout.parents])
    meshes = {"film": (places * mirror, _film_groups(layout))}
    if plan.depths is not None and (body := problem.wall_body) is not None:
        extrusion = Extrusion(layout, plan.depths.nodes(plan.splits))
        points = extrusion.points() * mirror
        groups = _solid_groups(extrusion, points, body.lining.thickness if body.lining else 0.0)
        meshes["runner" if layout.surface.inward else "solid"] = (points, groups)
    if plan.tetrahedra is not None:
        imported = make_tetrahedra(plan.tetrahedra, plan.surface)
        points = imported.points(np.arange(imported.node_count)) * mirror
        meshes["solid"] = (points, _imported_groups(imported, points))
    return {
        name: GroupedMesh(points, {group: cells for group, cells in groups.items() if len(cells)})
        for name, (points, groups) in meshes.items()
    }


def _outermost(parts: Array, middle: int) -> Array:
    """The edges or faces that only one cell has."""
    return parts[np.bincount(parts[:, middle])[parts[:, middle]] == 1]


def _film_groups(layout: Layout) -> dict[str, Array]:
    lands, cells = layout.cell_land[layout.wetted], layout.film_cells[:, VTK_ORDER[9]]
    groups = {f"film_{land + 1}" if lands.any() else "film": cells[lands == land] for land in np.unique(lands)}
    edges = _outermost(layout.film_cells[:, _QUAD_EDGES].reshape(-1, 3), 2)
    kinds, pools = layout.edges[edges[:, 2]], layout.pools[edges[:, 2]]
    pads = 0 if layout.surface.lands[0].closed else len(layout.surface.lands)  # their pools come first
    groups["sides"] = edges[(kinds == Edge.SIDE) | (kinds == Edge.NONE)]
    groups["leading_edge"] = edges[(kinds == Edge.FEED) & (pools < pads)]
    groups["trailing_edge"] = edges[kinds == Edge.TRAILING]
    groups |= {f"feed_{pool - pads + 1}": edges[pools == pool] for pool in range(pads, layout.groove_count)}
    recesses = range(layout.groove_count, layout.pool_count)
    return groups | {f"recess_{number}": edges[pools == pool] for number, pool in enumerate(recesses, 1)}


def _solid_groups(extrusion: Extrusion, points: Array, lining: float) -> dict[str, Array]:
    layout = extrusion.layout
    cells = extrusion.cells()
    lined = np.tile(extrusion.depths[1::2] < lining, len(layout.cells))
    faces = {
        "face": extrusion.at_level(layout.cells[layout.wetted], 0),
        "grooves": extrusion.at_level(layout.cells[layout.grooved], 0),
        "recesses": extrusion.at_level(layout.cells[layout.cell_recess >= 0], 0),
        "back": extrusion.back().nodes,
        "edges": _outermost(cells[:, HEX_FACETS[:4]].reshape(-1, 9), CENTRE),
    }
    return {
        name: vtk_cells(points, part)
        for name, part in ({"body": cells[~lined], "lining": cells[lined]} | faces).items()
    }


def _imported_groups(body: Tetrahedra, points: Array) -> dict[str, Array]:
    """`volume_N` and `face_N` are the case's `solid.volume.N` and `solid.face.N`."""
    names = ["body", "lining", *(f"volume_{index}" for index in range(body.materials.max() + 1 - FIRST_VOLUME))]
    groups = {name: body.cells[body.materials == index] for index, name in enumerate(names)}
    for name, sides in {"face": [Side.FACE], "back": [Side.BACK], "edges": [Side.EDGE, Side.FRONT]}.items():
        groups[name] = body.facets[np.isin(body.sides, sides) & (body.cooled < 0)]
    groups |= {f"face_{index}": body.facets[body.cooled == index] for index in range(body.cooled.max() + 1)}
    return {name: vtk_cells(points, body.on_all_lands(cells)) for name, cells in groups.items()}
