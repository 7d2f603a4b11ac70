"""A body from a file in DOLFINx. Its cells are shared among the ranks without regard to the film's."""

import functools

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.solvers.fem.locating import locate
from oilwedge.solvers.fem.space import Nodes
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.solid.sharing import BodyShare
from oilwedge.solvers.solid.space import SolidSpace

_MASS = (
    np.block([[7 * np.eye(3) - 1, -4 * np.eye(3)], [-4 * np.eye(3), 16 * np.eye(3) + 16]]) / 180
)  # of a unit triangle
_INSIDE = 2e-3  # of the pad's width: a mesh may fall so far short of a curved edge


class ImportedSolid(SolidSpace):
    """Each rank gets copies of the nodes of the *face* that its film lies over, and `to_film` takes them to the film.

    The ranks' `ripple`s among their copies add up to the whole one.
    """

    def __init__(self, film: FilmSpace, share: BodyShare) -> None:
        super().__init__(film, "tetrahedron", share.mesh, share.points, share.depth, share.land)
        self.parts, self.back, mortar = share.parts, share.back, share.mortar
        self._materials, self._is_sharp = share.materials, share.is_sharp
        self.to_film, self.ripple = mortar.to_film, mortar.ripple
        self._with_copies = Nodes(self.comm, self.owned, mortar.ghosts, mortar.owners)
        self._copies = np.r_[mortar.own, np.arange(self.owned, self._with_copies.size)]
        self._floors = np.pad(mortar.floors.toarray(), [(0, 0), (0, self.size - self.owned)])

    def cell_materials(self, body: Body) -> Array:
        return np.asarray(self._materials)

    def at_face(self, nodal: Array) -> Array:
        """The values at this rank's copies. Collective."""
        return np.asarray(self._with_copies.with_ghosts(nodal[: self.owned])[self._copies], dtype=nodal.dtype)

    def at_film(self, nodal: Array) -> Array:
        return np.asarray(self.to_film @ self.at_face(nodal))

    def from_film(self, partial: Array) -> Array:
        spread, copied = (np.zeros((size, *partial.shape[1:])) for size in (self.size, self._with_copies.size))
        copied[self._copies] = self.to_film.T @ partial
        spread[: self.owned] = self._with_copies.summed(copied)[: self.owned]
        return spread

    def sharp_nodes(self) -> Array:
        return self._is_sharp

    @functools.cached_property
    def areas(self) -> dict[str, Array]:
        names = [f"recess {index}" for index in range(len(self.surface.recesses))] + ["grooves"]
        return self._measured_parts() | dict(zip(names, self._floors, strict=True))

    def unlumping(self, convection: dict[str, float]) -> tuple[Array, Array, Array]:
        local = np.concatenate([self.parts[name] for name in convection])
        sides = self.points[local[:, 1:3]] - self.points[local[:, :1]]
        each = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=-1) / 2
        each *= np.repeat(list(convection.values()), [len(self.parts[name]) for name in convection])
        entries = each[:, None, None] * (_MASS - np.diag(_MASS.sum(axis=1)))
        return np.repeat(local, 6), np.tile(local, 6).ravel(), entries.ravel()

    def sample(self, nodal: Array, point: Array) -> float | None:
        """The value at a point, or None if it is outside the body. Collective."""
        reach = _INSIDE * self.surface.width
        hits = locate(self.points[self.dofs], point[None], reach).nearest()
        own = (
            [(float(hits.misses[0]), float(hits.weights[0] @ nodal[self.dofs[hits.cells[0]]]))]
            if len(hits.cells)
            else []
        )
        miss, value = min((found for part in self.comm.allgather(own) for found in part), default=(np.inf, 0.0))
        return value if miss <= reach else None
