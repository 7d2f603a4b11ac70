"""The imported body of every land, meshed, lined and in place, with the parts of its surface told apart."""

import enum
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import BACKING, FIRST_VOLUME, LINING
from oilwedge.meshes.back import Back
from oilwedge.meshes.cad.cells import TRIANGLE_EDGES, Cells, node_places, tetrahedra_of
from oilwedge.meshes.cad.files import meshed
from oilwedge.meshes.cad.placing import charted, on_face
from oilwedge.meshes.cad.sizes import COARSEST, TetrahedraPlan, cells_around, first_look
from oilwedge.models.geometry.surface import Surface

SQUARELY = 0.7  # the cosine within which a facet counts as facing the film, or away from it


class Side(enum.IntEnum):
    """Which way an outer facet looks."""

    FACE = 0  # it bears the film
    FRONT = 1  # toward the film, from behind the face
    EDGE = 2
    BACK = 3


@dataclass(frozen=True)
class Tetrahedra:
    """The first land's mesh. Each further land has a copy, whose nodes and cells are numbered after the last's."""

    surface: Surface
    chart: Array
    depths: Array
    cells: Array
    materials: Array  # of each cell: its place in `Body.materials()`
    facets: Array  # the outer ones
    holders: Array  # the cell of each facet
    sides: Array
    cooled: Array  # the `solid.face` that each facet is on, or -1
    reach: Array  # for each facet on the back: the greatest depth of its smooth face
    notches: Array  # the nodes on sharp inner corners

    @property
    def node_count(self) -> int:
        return len(self.chart) * len(self.surface.lands)

    def on_all_lands(self, nodes: Array) -> Array:
        return np.concatenate([nodes + land * len(self.chart) for land in range(len(self.surface.lands))])

    def land(self, nodes: Array) -> Array:
        return np.asarray(nodes // len(self.chart))

    def depth(self, nodes: Array) -> Array:
        return np.asarray(self.depths[nodes % len(self.chart)])

    def points(self, nodes: Array) -> Array:
        return self.at_depth(nodes, self.depth(nodes))

    def at_depth(self, nodes: Array, depth: Array | float) -> Array:
        """Where nodes would lie if they were moved straight toward the film or away from it."""
        turns = np.array([[land.start - self.surface.lands[0].start, 0.0] for land in self.surface.lands])
        return self.surface.place(
            self.chart[nodes % len(self.chart)] + turns[self.land(nodes)], self.land(nodes), depth
        )

    def back(self) -> tuple[Array, Back]:
        """Which of all the lands' facets are on the back, and those facets."""
        lands, thickness = len(self.surface.lands), float(self.depths.max())
        on_back = np.tile(self.sides == Side.BACK, lands)
        nodes = self.on_all_lands(self.facets)[on_back]
        return on_back, Back(nodes, self.at_depth(nodes, thickness), np.tile(self.reach, lands)[on_back], thickness)

    def parts(self) -> dict[str, Array]:
        """Which of all the lands' facets are on each cooled part of the surface. The floor of a recess is on none."""
        surface, middles = self.surface, self.chart[self.facets].mean(axis=1)
        sunk = np.zeros((len(surface.lands), len(self.facets)), dtype=bool)
        for land, recess in surface.recesses:
            turn = np.array([surface.lands[land].start - surface.lands[0].start, 0])
            sunk[land] |= surface.within(recess, surface.nominal(middles + turn))
        edges = (self.sides == Side.EDGE) | ((self.sides == Side.FRONT) & ~sunk)
        parts = {"back": (self.sides == Side.BACK) & (self.cooled < 0), "edges": edges & (self.cooled < 0)}
        parts |= {f"face {index}": self.cooled == index for index in range(self.cooled.max() + 1)}
        return {name: np.broadcast_to(chosen, sunk.shape).ravel() for name, chosen in parts.items()}


def make_tetrahedra(plan: TetrahedraPlan, surface: Surface) -> Tetrahedra:
    body, first = plan.body, np.zeros(1, dtype=int)
    cells = _meshed(plan, surface).unfolded()
    chart, depths = charted(cells.points, body.placement, surface)
    materials = np.full(len(cells.cells), BACKING)
    for index, chosen in enumerate(body.chosen_volumes):
        materials[np.isin(cells.volumes, chosen)] = FIRST_VOLUME + index
    cells = replace(cells, volumes=materials)
    if plan.lining:
        cells, chart, depths = _lined(cells, chart, depths, plan)
    cells = replace(cells, points=surface.place(chart, first, depths))
    facets, holders, numbers = cells.outside
    normals = cells.normals(facets)
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    away = (normals * surface.normal(chart[facets[:, 3:], 0], first)).sum(axis=-1).mean(axis=1)
    tests = [on_face(cells, depths, body.placement) & (away < 0), away < -SQUARELY, away > SQUARELY]
    sides, cooled = np.select(tests, [Side.FACE, Side.FRONT, Side.BACK], Side.EDGE), np.full(len(facets), -1)
    for index, chosen in enumerate(body.chosen_faces):
        cooled[np.isin(numbers, chosen) & (sides != Side.FACE)] = index
    reach, notches = _reach(cells, sides == Side.BACK, depths), np.unique(cells.joints.nodes[cells.joints.notched])
    return Tetrahedra(
        surface, chart, depths, cells.cells, cells.volumes, facets, holders, sides, cooled, reach, notches
    )


def _meshed(plan: TetrahedraPlan, surface: Surface) -> Cells:
    """The coarsest mesh is the survey's. So is a ready mesh, which can be refined but not made coarser."""
    ready = plan.body.file.kind == "msh"
    wanted = first_look(surface, plan.face_area, plan.most_nodes)
    if not ready and plan.refine > COARSEST:
        wanted = replace(
            wanted, cell=plan.cell, rim=plan.rim, around=cells_around(plan.refine), notches=plan.body.notches
        )
    cells = meshed(plan.body.file, replace(wanted, expected_nodes=plan.nodes)).cells
    for _ in range(plan.refine * ready):
        cells = cells.refined()
    return cells


def _lined(cells: Cells, chart: Array, depths: Array, plan: TetrahedraPlan) -> tuple[Cells, Array, Array]:
    """Move the body back by the lining's thickness, and fill the space with prisms on the face's triangles."""
    face, triangles = np.unique(cells.outside[0][on_face(cells, depths, plan.body.placement)], return_inverse=True)
    levels = 2 * plan.lining_layers
    stacks = np.vstack([face, len(chart) + np.arange(levels * len(face)).reshape(levels, -1)])
    # A prism's nodes, as the triangle's node and the level: first its corners.
    nodes = [(node, level) for level in (0, 2) for node in range(3)]
    nodes += [(node, level) for level in range(3) for node in range(6) if (node, level) not in nodes]
    node, level = np.array(nodes).T
    prisms = [stacks[first + level, triangles.reshape(-1, 6)[:, node]] for first in range(0, levels, 2)]
    lining = tetrahedra_of(np.concatenate(prisms), np.column_stack([node_places(TRIANGLE_EDGES)[node], level]), 6)[0]
    depths = depths + plan.lining
    lined = Cells(
        cells.points,
        np.concatenate([cells.cells, lining]),
        np.r_[cells.volumes, np.full(len(lining), LINING)],
        np.concatenate([cells.faces, np.zeros((len(lining), 4), dtype=int)]),
    )
    in_lining = np.outer(1 - np.arange(1, levels + 1) / levels, depths[face]).ravel()
    return lined, np.concatenate([chart, np.tile(chart[face], (levels, 1))]), np.r_[depths, in_lining]


def _reach(cells: Cells, on_back: Array, depths: Array) -> Array:
    """The greatest depth of the smooth part of the back that each outer facet belongs to."""
    from scipy.sparse.csgraph import connected_components

    facets, joints = cells.outside[0], cells.joints
    joined = joints.facets[joints.smooth & on_back[joints.facets].all(axis=1)]
    links = coo_array((np.ones(len(joined)), tuple(joined.T)), shape=(len(facets),) * 2)
    count, faces = connected_components(links, directed=False)
    reach = np.zeros(count)
    np.maximum.at(reach, faces, depths[facets].max(axis=1))
    return np.asarray(reach[faces])
