"""The unknowns of the energy equation: film layers, the solid, the runner's tracks and the grooves' pools.

Equations are written for all of them as if they were independent. A face of the film is then tied to the solid, to
the tracks or to a set temperature by substitution, which makes temperature and heat flux continuous there.
"""

import contextlib
from typing import Any

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.errors import SolveError
from oilwedge.models.problem import Boundary, Problem
from oilwedge.solvers.fem.linear import SparseSystem, interpolation_matrix, make_krylov, tightened
from oilwedge.solvers.fem.options import Options, factorisation, is_iterative, two_level
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.solid.imported import ImportedSolid
from oilwedge.solvers.solid.revolved import Tracks
from oilwedge.solvers.solid.space import ExtrudedSolid, SolidSpace

_PETSC_LU_UP_TO = 4_000  # unknowns, beyond which MUMPS is faster
_DIRECT_UP_TO = 8_000  # unknowns, beyond which two-level multigrid is faster still
_EVENING = (
    2e5  # W/(m^2 K), that of steel over a quarter of a millimetre: it irons out a face's ripple, and moves no heat
)
_PATIENCE = 10  # more Krylov steps than at first, beyond which a new preconditioner is cheaper


class HeatNetwork:
    """`film`, `solid`, `tracks` and `pools` index the vector of all temperatures on this rank."""

    def __init__(
        self, problem: Problem, space: FilmSpace, layers: int, solid: SolidSpace | None, tracks: Tracks
    ) -> None:
        self.space, self.comm, self._settings = space, space.comm, problem.case.solver
        self.boundaries: tuple[Boundary, Boundary] = problem.thermal_boundaries() if layers > 1 else ("insulated",) * 2
        self.solid_space = solid if isinstance(self.boundaries[1], Body) else None
        tracked = [
            isinstance(self.boundaries[0], Body) or self.boundaries[0] == "averaged",
            self.boundaries[1] == "averaged",
        ]
        sizes = [space.size * layers, solid.size if solid and self.solid_space else 0]
        sizes += [tracks.count * sum(tracked), space.layout.pool_count]
        self._imported = self.solid_space if isinstance(self.solid_space, ImportedSolid) else None
        sizes.append(self._imported.to_film.shape[1] if self._imported else 0)  # copies of its face under this film
        film, self.solid, self.tracks, self.pools, self._face = np.split(
            np.arange(sum(sizes), dtype=np.int32), np.cumsum(sizes)[:-1]
        )
        self.film, self.size = film.reshape(-1, layers), sum(sizes)
        self.known = np.zeros(self.size)
        ties, tied = self._ties(problem, tracks, tracked)
        independent = np.flatnonzero(~tied)
        self.substitution = (ties + sparse.eye_array(self.size, format="csr"))[:, independent]
        self.substitution.indices, self.substitution.indptr = (
            part.astype(np.int32) for part in (self.substitution.indices, self.substitution.indptr)
        )
        self._kept = [layer for layer in range(layers) if self._is_kept(layer)]
        self.owned, self._numbers = self._number()
        self._independent = independent
        self.temperature, self._evening = np.zeros(self.size), sparse.coo_array((self.size, self.size))
        if self._imported is not None:
            ripple = self._imported.ripple
            places = self._face[ripple.row], self._face[ripple.col]
            self._evening = sparse.coo_array((_EVENING * ripple.data, places), self._evening.shape)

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
            elif self._imported is not None and isinstance(boundary, Body):
                means = self._imported.to_film.tocoo()
                ties += sparse.coo_array((means.data, (face[means.row], self._face[means.col])), shape=ties.shape)
        return ties.tocsr(), tied

    def _number(self) -> tuple[int, Array]:
        """Global numbers: each rank's film, then its solid; the last rank also owns the tracks and pools."""
        space, solid, comm, kept = self.space, self.solid_space, self.comm, self._kept
        shared = np.r_[self.tracks, self.pools]
        in_film, in_solid = space.owned * len(kept), solid.owned if solid else 0
        owned = in_film + in_solid + len(shared) * (comm.rank == comm.size - 1)
        first, numbers = comm.exscan(owned) or 0, np.zeros(self.size, dtype=np.int64)
        downstream = np.argsort(np.lexsort(space.node_chart[: space.owned].T[::-1] * space.layout.surface.sense))
        numbers[self.film[:, kept]] = space.with_ghosts(first + len(kept) * downstream)[:, None] + np.arange(len(kept))
        if solid is not None:
            numbers[self.solid] = solid.with_ghosts(first + in_film + np.arange(in_solid))
        if self._imported is not None:
            numbers[self._face] = self._imported.at_face(numbers[self.solid])
        numbers[shared] = comm.allreduce(owned) - len(shared) + np.arange(len(shared))
        return owned, numbers

    def _is_kept(self, layer: int) -> bool:
        faces = {0: self.boundaries[0], self.film.shape[1] - 1: self.boundaries[1]}
        return faces.get(layer, "insulated") == "insulated"

    def connect(self, rows: Array, columns: Array) -> None:
        """Fix the places of the matrix's entries."""
        self.rows, self.columns = rows, columns
        on_face = np.zeros(self.size, dtype=bool)
        on_face[self.film[:, -1]] = self._imported is not None
        self._wide, narrow = (np.flatnonzero((on_face[rows] | on_face[columns]) == wide) for wide in (True, False))
        origin, first, row_weights = _expand(self.substitution, rows[narrow])
        again, second, column_weights = _expand(self.substitution, columns[narrow[origin]])
        self._sources, self._weights = narrow[origin[again]], row_weights[again] * column_weights
        self._product = _Product(self.substitution, rows[self._wide], columns[self._wide])
        evened = np.searchsorted(self._independent, [self._evening.row, self._evening.col])
        first, second = (
            np.r_[first[again], self._product.rows, evened[0]],
            np.r_[second, self._product.columns, evened[1]],
        )
        self.system = SparseSystem(self.comm, self.owned, self._numbers[self._independent], first, second)
        layered = self.film.shape[1] > 1
        self._make_solver(layered and is_iterative(self._settings.preset, self.system.matrix.size[0], _DIRECT_UP_TO))

    def _make_solver(self, iterative: bool) -> None:
        self._iterative = iterative
        self._fresh_steps: int | None = None  # that the preconditioner took when it was new
        preset = {"ksp_type": "gmres", "ksp_rtol": 1e-3, "ksp_atol": 1e-11, "ksp_max_it": 30}
        if iterative:
            preset |= {"ksp_rtol": 5e-3, "ksp_max_it": 80, "ksp_gmres_restart": 40, "pc_mg_galerkin": "both"}
            preset |= two_level(symmetric=False)
        else:
            preset |= factorisation(self.system.matrix.size[0], self.comm.size, _PETSC_LU_UP_TO)
        self.options = Options("energy", preset, self._settings.petsc)
        self.krylov = make_krylov(self.system.matrix, self.options)
        self._most_steps = self.krylov.max_it
        if self.krylov.pc.getType() == "mg":
            interpolation = self._interpolation()
            self.krylov.pc.setMGInterpolation(1, interpolation)
            interpolation.destroy()

    def _interpolation(self) -> Any:
        """From the cells' corners, the tracks and the pools to every unknown."""
        shared = np.r_[self.tracks, self.pools] if self.comm.rank == self.comm.size - 1 else self.pools[:0]
        nodes, corners, weights = self.space.corner_weights()
        parts = [(shared, shared, np.ones(len(shared)))]
        parts += [(self.film[nodes, layer], self.film[corners, layer], weights) for layer in self._kept]
        if self.solid_space is not None:
            nodes, corners, weights = self.solid_space.corner_weights()
            parts.append((self.solid[nodes], self.solid[corners], weights))
        rows, columns, weights = map(np.concatenate, zip(*parts, strict=True))
        return interpolation_matrix(self.system.matrix, self._numbers[rows], self._numbers[columns], weights)

    def imbalance(self, entries: Array, gains: Array) -> Array:
        """The heat that each equation lacks, as a partial array."""
        matrix = sparse.coo_array((entries, (self.rows, self.columns)), shape=(self.size, self.size))
        return np.asarray(gains - matrix @ self.temperature - self._evening @ self.temperature)

    def solve(self, entries: Array, gains: Array) -> None:
        """Correct the temperatures. An earlier factorisation serves as the preconditioner while it is good."""
        if self._imported is not None:
            self.temperature[self._face] = self._imported.at_face(self.temperature[self.solid])
        self.temperature = self.substitution @ self.temperature[self._independent] + self.known
        self.system.fill(
            np.r_[entries[self._sources] * self._weights, self._product.of(entries[self._wide]), self._evening.data]
        )
        right = self.substitution.T @ self.imbalance(entries, gains)
        self.temperature += self.substitution @ self._correction(right)

    def _correction(self, right: Array) -> Array:
        if self._fresh_steps is not None:
            with contextlib.suppress(SolveError):
                return self._krylov_solve(right, reuse=True, most=self._fresh_steps + _PATIENCE)
        self._fresh_steps = None
        try:
            correction = self._krylov_solve(right, reuse=False, most=self._most_steps)
        except SolveError:
            if self.options.custom or not (self._iterative and self._settings.preset == "auto"):
                raise
            self.krylov.destroy()
            self.options.close()
            self._make_solver(iterative=False)
            return self._correction(right)
        self._fresh_steps = self.krylov.getIterationNumber()
        return correction

    def _krylov_solve(self, right: Array, *, reuse: bool, most: int) -> Array:
        self.krylov.pc.setReusePreconditioner(reuse)
        self.krylov.setTolerances(max_it=most)
        with tightened(self.krylov, first=self.system.solution.norm() == 0):
            return self.system.solve(self.krylov, right, "temperature")

    def close(self) -> None:
        self.krylov.destroy()
        self.system.close()
        self.options.close()


class _Product:
    """S^T A S in fixed places, for entries whose unknowns each depend on too many others to be expanded one by one."""

    def __init__(self, substitution: sparse.csr_array, rows: Array, columns: Array) -> None:
        self._substitution, self._places = substitution, (rows, columns)
        self._keys = self._multiplied(abs(substitution), np.ones(len(rows)))[0]
        self.rows, self.columns = (part.astype(np.int32) for part in np.divmod(self._keys, substitution.shape[1]))

    def _multiplied(self, substitution: sparse.csr_array, entries: Array) -> tuple[Array, Array]:
        matrix = sparse.csr_array((entries, self._places), shape=(substitution.shape[0],) * 2)
        product = (substitution.T @ (matrix @ substitution)).tocsr()
        product.sort_indices()
        product = product.tocoo()
        return product.row.astype(np.int64) * substitution.shape[1] + product.col, product.data

    def of(self, entries: Array) -> Array:
        values = np.zeros(len(self._keys))
        if len(entries):
            keys, found = self._multiplied(self._substitution, entries)
            values[np.searchsorted(self._keys, keys)] = found
        return values


def _expand(substitution: sparse.csr_array, indices: Array) -> tuple[Array, Array, Array]:
    """The entries of `substitution[indices]`, as rows, columns and values, faster than SciPy's general indexing."""
    counts = np.diff(substitution.indptr).astype(np.int8)[indices]
    if counts.max(initial=0) <= 1:  # the usual case: no node lies between tracks
        rows = np.flatnonzero(counts).astype(np.int32)
        places = substitution.indptr[indices[rows]]
    else:
        rows = np.repeat(np.arange(len(indices), dtype=np.int32), counts)
        offsets = substitution.indptr[indices] - (np.cumsum(counts, dtype=np.int32) - counts)
        places = offsets[rows] + np.arange(len(rows), dtype=np.int32)
    return rows, substitution.indices[places], substitution.data[places]
