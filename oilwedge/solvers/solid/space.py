"""The wall's solid in DOLFINx: what every body offers, and the plain block that is extruded behind the film."""

import abc
import functools
from typing import Any

import basix
import numpy as np
from dolfinx import fem

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import BACKING, LINING, Body
from oilwedge.meshes.back import Back
from oilwedge.meshes.extrusion import HEX_FACETS, Extrusion
from oilwedge.meshes.layout import CENTRE
from oilwedge.solvers.fem import forms
from oilwedge.solvers.fem.locating import element
from oilwedge.solvers.fem.sharing import Share
from oilwedge.solvers.fem.space import Space
from oilwedge.solvers.film.space import FilmSpace


class SolidSpace(Space, abc.ABC):
    """`points`, `depth`, `land` and `normals`, which lead away from the film, are given at the nodes."""

    parts: dict[str, Array]  # the nodes of this rank's facets on each part of the surface
    back: Back  # this rank's facets of it

    def __init__(self, film: FilmSpace, shape: str, share: Share, points: Array, depth: Array, land: Array) -> None:
        super().__init__(film.comm, shape, share, points)
        self.surface, self.points, self.depth, self.land = film.layout.surface, points, depth, land
        self.normals = self.surface.normal(self.surface.charted(self.points, self.land)[0][:, 0], self.land)
        self._cellwise = fem.functionspace(self.mesh, ("DG", 0))

    @abc.abstractmethod
    def cell_materials(self, body: Body) -> Array:
        """The place of each cell's material in `body.materials()`."""

    @abc.abstractmethod
    def at_film(self, nodal: Array) -> Array:
        """The values on the face, at the film's nodes. Collective."""

    @abc.abstractmethod
    def from_film(self, partial: Array) -> Array:
        """The transpose of `at_film`, between partial arrays. Collective."""

    def unlumping(self, convection: dict[str, float]) -> tuple[Array, Array, Array]:
        """Rows, columns and entries that move no heat in all, but spread the cooling of each part over its nodes.

        Lumped at the nodes of a second-order triangle, it would miss the corners. A quadrilateral needs none.
        """
        return np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0)

    def sharp_nodes(self) -> Array:
        """Whether each node lies on a sharp inner corner."""
        return np.zeros(self.size, dtype=bool)

    def property(self, body: Body, name: str) -> Array:
        return np.array([getattr(material, name) or 0.0 for material in body.materials()])[self.cell_materials(body)]

    def cell_function(self, values: Array) -> Any:
        return cell_function(self._cellwise, values)

    @functools.cached_property
    def areas(self) -> dict[str, Array]:
        """Each node's share of the back, the edges, the floors of the grooves and any other part, as partial arrays."""
        return self._measured_parts()

    def _measured_parts(self) -> dict[str, Array]:
        return {name: self._area(facets) for name, facets in self.parts.items()}

    @functools.cached_property
    def recess_areas(self) -> Array:
        """Each node's share of each recess's floor, as a partial array for each."""
        rows = [self.areas[f"recess {index}"] for index in range(len(self.surface.recesses))]
        return np.array(rows).reshape(len(rows), self.size)

    @functools.cached_property
    def outer_parts(self) -> list[str]:
        """The back, the edges and any faces with their own cooling."""
        return [part for part in self.parts if part != "grooves" and not part.startswith("recess")]

    def on(self, part: str) -> Array:
        """Whether each node lies on a part of the surface. Collective."""
        return self.among(self.parts[part])

    def among(self, nodes: Array) -> Array:
        """Whether each node is one of these on any rank. Collective."""
        marks = np.zeros(self.size)
        marks[nodes] = 1
        return self.summed(marks) > 0

    def _area(self, facets: Array) -> Array:
        shape = element(facets.shape[1])
        places, weights = basix.make_quadrature(shape.cell_type, forms.DEGREE)
        basis, *slopes = shape.tabulate(1, places)[..., 0]
        areas = weights * np.linalg.norm(np.cross(*(slope @ self.points[facets] for slope in slopes)), axis=-1)
        return np.bincount(facets.ravel(), (areas @ basis).ravel(), self.size).astype(float)


class ExtrudedSolid(SolidSpace):
    """Each rank holds the columns of cells behind its own part of the face, and owns whole columns of nodes.

    Local numbers, global numbers and `node_ids` all run down one column after another, as `extrusion` says.
    """

    def __init__(self, film: FilmSpace, face: Share, depths: Array) -> None:
        layout, extrusion = film.layout, Extrusion(film.layout, depths)
        ids, ghosts = extrusion.columns(face.node_ids), extrusion.columns(face.ghosts)
        share = Share(extrusion.cells(), ids, ghosts, np.repeat(face.owners, len(depths)))
        depth, land = np.tile(depths, len(layout.nodes)), np.repeat(layout.node_land, len(depths))
        super().__init__(film, "hexahedron", share, extrusion.points(), depth, land)
        self.extrusion, self.back, self.face = extrusion, extrusion.back(), face
        self.under_film = extrusion.at_level(layout.parents, 0)  # the solid's node at each film node
        floors = {"grooves": layout.grooved}
        floors |= {f"recess {index}": layout.cell_recess == index for index in range(len(self.surface.recesses))}
        self.parts = {"back": self.back.nodes, "edges": self._edges()}
        self.parts |= {name: extrusion.at_level(layout.cells[cells], 0) for name, cells in floors.items()}

    def _edges(self) -> Array:
        """The upright facets that only one cell has. An infinitely wide solid has none at its sides."""
        facets = self.dofs[:, HEX_FACETS[:4]].reshape(-1, 9)
        facets = facets[self.summed(np.bincount(facets[:, CENTRE], minlength=self.size))[facets[:, CENTRE]] == 1]
        across = self.extrusion.layout.nodes[self.extrusion.split(facets)[1], 1]
        return np.asarray(facets[~(self.surface.infinite & (np.ptp(across, axis=1) == 0))])

    def cell_materials(self, body: Body) -> Array:
        depth = self.extrusion.depths[1::2][self.cell_ids % self.extrusion.layers]
        return np.where(depth < (body.lining.thickness if body.lining else 0), LINING, BACKING)

    def at_film(self, nodal: Array) -> Array:
        return np.asarray(nodal[self.under_film])

    def from_film(self, partial: Array) -> Array:
        spread = np.zeros((self.size, *partial.shape[1:]))
        np.add.at(spread, self.under_film, partial)
        return spread


def cell_function(cellwise: Any, values: Array) -> Any:
    function = fem.Function(cellwise)
    function.x.array[cellwise.dofmap.list[:, 0]] = values
    return function
