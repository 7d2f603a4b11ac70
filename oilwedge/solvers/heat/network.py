"""The unknowns of the energy equation: film layers, the solid, the runner's tracks and the grooves' pools.

Equations are written for all of them as if they were independent. A face of the film is then tied to the solid, to
the tracks or to a set temperature by substitution, which makes temperature and heat flux continuous there.
"""

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.models.problem import Boundary, Problem
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.solid.imported import ImportedSolid
from oilwedge.solvers.solid.revolved import Tracks
from oilwedge.solvers.solid.space import ExtrudedSolid, SolidSpace


class HeatNetwork:
    """`film`, `solid`, `tracks`, `pools` and `face` index the vector of all temperatures on this rank.

    `face` holds copies of an imported body's face under this rank's film. All temperatures are `substitution` times
    the `independent` ones, plus the `known`. Only independent ones have global `numbers`.
    """

    def __init__(
        self, problem: Problem, space: FilmSpace, layers: int, solid: SolidSpace | None, tracks: Tracks
    ) -> None:
        self.space, self.comm = space, space.comm
        self.boundaries: tuple[Boundary, Boundary] = problem.thermal_boundaries() if layers > 1 else ("insulated",) * 2
        self.solid_space = solid if isinstance(self.boundaries[1], Body) else None
        tracked = [
            isinstance(self.boundaries[0], Body) or self.boundaries[0] == "averaged",
            self.boundaries[1] == "averaged",
        ]
        sizes = [space.size * layers, solid.size if solid and self.solid_space else 0]
        sizes += [tracks.count * sum(tracked), space.layout.pool_count]
        self.imported = self.solid_space if isinstance(self.solid_space, ImportedSolid) else None
        sizes.append(self.imported.to_film.shape[1] if self.imported else 0)
        film, self.solid, self.tracks, self.pools, self.face = np.split(
            np.arange(sum(sizes), dtype=np.int32), np.cumsum(sizes)[:-1]
        )
        self.film, self.size = film.reshape(-1, layers), sum(sizes)
        self.known = np.zeros(self.size)
        ties, tied = self._ties(problem, tracks, tracked)
        self.independent = np.flatnonzero(~tied)
        self.substitution = (ties + sparse.eye_array(self.size, format="csr"))[:, self.independent]
        self.kept = [layer for layer in range(layers) if self._is_kept(layer)]
        self.owned, self.numbers = self._number()
        self.temperature = np.zeros(self.size)

    def _ties(self, problem: Problem, tracks: Tracks, tracked: list[bool]) -> tuple[sparse.csr_array, Array]:
        ties, tied = sparse.csr_array((self.size, self.size)), np.zeros(self.size, dtype=bool)
        sets = iter(self.tracks.reshape(-1, tracks.count))
        for face, boundary, on_tracks in zip(
            (self.film[:, 0], self.film[:, -1]), self.boundaries, tracked, strict=True
        ):
            tied[face] |= boundary != "insulated"
            if on_tracks:
                basis = tracks.to_nodes.tocoo()
                ties += sparse.coo_array((basis.data, (face[basis.row], next(sets)[basis.col])), shape=ties.shape)
            elif isinstance(boundary, float):
                self.known[face] = boundary - problem.fluid.supply_temperature
            elif isinstance(self.solid_space, ExtrudedSolid) and isinstance(boundary, Body):
                ties += sparse.coo_array(
                    (np.ones(len(face)), (face, self.solid[self.solid_space.under_film])), shape=ties.shape
                )
            elif self.imported is not None and isinstance(boundary, Body):
                means = self.imported.to_film.tocoo()
                ties += sparse.coo_array((means.data, (face[means.row], self.face[means.col])), shape=ties.shape)
        return ties.tocsr(), tied

    def _number(self) -> tuple[int, Array]:
        """Global numbers: each rank's film, then its solid; the last rank also owns the tracks and pools."""
        space, solid, comm, kept = self.space, self.solid_space, self.comm, self.kept
        shared = np.r_[self.tracks, self.pools]
        in_film, in_solid = space.owned * len(kept), solid.owned if solid else 0
        owned = in_film + in_solid + len(shared) * (comm.rank == comm.size - 1)
        first, numbers = comm.exscan(owned) or 0, np.zeros(self.size, dtype=np.int64)
        downstream = np.argsort(np.lexsort(space.node_chart[: space.owned].T[::-1] * space.layout.surface.sense))
        numbers[self.film[:, kept]] = space.with_ghosts(first + len(kept) * downstream)[:, None] + np.arange(len(kept))
        if solid is not None:
            numbers[self.solid] = solid.with_ghosts(first + in_film + np.arange(in_solid))
        if self.imported is not None:
            numbers[self.face] = self.imported.at_face(numbers[self.solid])
        numbers[shared] = comm.allreduce(owned) - len(shared) + np.arange(len(shared))
        return owned, numbers

    def _is_kept(self, layer: int) -> bool:
        faces = {0: self.boundaries[0], self.film.shape[1] - 1: self.boundaries[1]}
        return faces.get(layer, "insulated") == "insulated"

    def tie(self) -> None:
        """Make the temperatures satisfy the ties."""
        if self.imported is not None:
            self.temperature[self.face] = self.imported.at_face(self.temperature[self.solid])
        self.temperature = self.substitution @ self.temperature[self.independent] + self.known
