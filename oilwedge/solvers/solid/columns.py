"""Multigrid's smoother for an extruded solid, which is indifferent to how stretched its cells are.

Korn's inequality bounds the elastic energy on both sides by that of G grad u : grad u, except for the bending that the
coarser levels take. In an extruded solid that operator separates: the modes of one column turn it into independent
problems on the face (the fast diagonalisation of Lynch, Rice and Thomas, Numer. Math. 6, 1964).
"""

from typing import Any

import numpy as np
import scipy.sparse as sparse
from dolfinx import fem
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.models.solid.conduction import conduction
from oilwedge.models.solid.storage import heat_storage
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.space import Space
from oilwedge.solvers.solid.separated import by_layer, column_matrix
from oilwedge.solvers.solid.space import ExtrudedSolid


class ColumnSmoother:
    """A Python preconditioner for PETSc. Creating it is collective; each rank then smooths its own columns alone."""

    def __init__(self, solid: ExtrudedSolid, face: Space, shear_modulus: Array, *, clamped: bool) -> None:
        depths = solid.extrusion.depths
        rates, self._modes = _column_modes(depths, by_layer(solid, shear_modulus), clamped)
        rates += 1 / depths[-1] ** 2  # what varies more slowly is bending
        self._order, self._factors = _face_problems(face, rates)
        self._right, self._solution = (PETSc.Vec().createSeq(face.owned, comm=PETSc.COMM_SELF) for _ in range(2))

    def apply(self, _: Any, forces: Any, displacement: Any) -> None:
        """One mode's three components follow each other, while its factors are in the cache."""
        levels = len(self._modes)
        given, found = (vector.reshape(-1, levels, 3) for vector in (forces.array_r, displacement.array))
        modal = self._modes.T @ given[self._order].transpose(2, 1, 0).copy()
        for mode, factors in enumerate(self._factors):
            for component in modal[:, mode]:
                self._right.array[:] = component
                factors.apply(self._right, self._solution)
                component[:] = self._solution.array_r
        found[self._order] = (modal.transpose(0, 2, 1) @ self._modes.T).transpose(1, 2, 0)

    def close(self) -> None:
        for item in (*self._factors, self._right, self._solution):
            item.destroy()


def _column_modes(depths: Array, modulus: Array, clamped: bool) -> tuple[Array, Array]:
    """The squares of their wavenumbers, and their shapes as columns, of unit mass when weighted by the modulus."""
    mass, stiffness = (column_matrix(depths, modulus, (order, order)) for order in (0, 1))
    free = slice(len(depths) - clamped)
    scaling = np.linalg.inv(np.linalg.cholesky(mass[free, free]))
    rates, modes = np.linalg.eigh(scaling @ stiffness[free, free] @ scaling.T)
    return rates, np.pad(scaling.T @ modes, ((0, int(clamped)), (0, 0)))


def _face_problems(face: Space, rates: Array) -> tuple[Array, list[Any]]:
    """An order of this rank's own nodes, and the factors of -laplacian + rate among them in that order."""
    forms = [compile_form(form(face.functions, 1), face.comm) for form in (conduction, heat_storage)]
    spreading, storing = (_own_block(face, form) for form in forms)
    if not face.owned:
        return np.zeros(0, dtype=int), []
    matrix = _as_petsc(spreading)
    order = np.array(matrix.getOrdering("nd")[0].array)
    matrix.destroy()
    spreading, storing = (part[order][:, order].sorted_indices() for part in (spreading, storing))
    return order, [_factorised(spreading + rate * storing) for rate in rates]


def _own_block(face: Space, form: Any) -> sparse.csr_array:
    matrix = fem.assemble_matrix(form)
    matrix.scatter_reverse()
    return sparse.csr_array(matrix.to_scipy(ghosted=True))[: face.owned, : face.owned]


def _as_petsc(matrix: sparse.csr_array) -> Any:
    arrays = matrix.indptr.astype(PETSc.IntType), matrix.indices.astype(PETSc.IntType), matrix.data
    return PETSc.Mat().createAIJ(matrix.shape, csr=arrays, comm=PETSc.COMM_SELF)


def _factorised(square: sparse.csr_array) -> Any:
    factors, matrix = PETSc.PC().create(PETSc.COMM_SELF), _as_petsc(square)
    factors.setOperators(matrix)
    factors.setType("cholesky")
    factors.setFactorOrdering("natural")
    factors.setUp()
    matrix.destroy()
    return factors
