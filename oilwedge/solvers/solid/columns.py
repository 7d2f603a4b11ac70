"""Multigrid's smoother for an extruded solid, which is indifferent to how stretched its cells are.

Korn's inequality bounds the elastic energy on both sides by that of G grad u : grad u, except for the bending that the
coarser levels take. In an extruded solid that operator separates: the modes of one column turn it into independent
problems on the face (the fast diagonalisation of Lynch, Rice and Thomas, Numer. Math. 6, 1964).
"""

from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.solid.conduction import conduction
from oilwedge.models.solid.storage import heat_storage
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.linear import SparseSystem, make_krylov
from oilwedge.solvers.fem.options import Options, own_factors
from oilwedge.solvers.fem.space import Pattern, Space
from oilwedge.solvers.solid.space import ExtrudedSolid

# The integrals of the products of a unit segment's three parabolas, and of their slopes.
_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30
_STIFFNESS = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3


class ColumnSmoother:
    """A Python preconditioner for PETSc. Creating, applying and closing it are collective."""

    def __init__(self, solid: ExtrudedSolid, shear_modulus: Array, *, clamped: bool) -> None:
        depths = solid.extrusion.depths
        by_layer = np.zeros(solid.extrusion.layers)
        by_layer[solid.cell_ids % len(by_layer)] = shear_modulus
        rates, self._modes = _column_modes(depths, np.max(solid.comm.allgather(by_layer), axis=0), clamped)
        rates += 1 / depths[-1] ** 2  # what varies more slowly is bending
        self._system = _face_problems(solid, rates)
        self._options = Options("columns", own_factors(), {})
        self._solver = make_krylov(self._system.matrix, self._options)

    def apply(self, _: Any, forces: Any, displacement: Any) -> None:
        right, solution = self._system.right, self._system.solution
        given, found = (vector.reshape(-1, len(self._modes), 3) for vector in (forces.array_r, displacement.array))
        for axis in range(3):
            right.array[:] = (self._modes.T @ np.ascontiguousarray(given[..., axis]).T).ravel()
            self._solver.solve(right, solution)
            found[..., axis] = solution.array_r.reshape(self._modes.shape[1], -1).T @ self._modes.T

    def close(self) -> None:
        self._solver.destroy()
        self._system.close()
        self._options.close()


def _column_modes(depths: Array, modulus: Array, clamped: bool) -> tuple[Array, Array]:
    """The squares of their wavenumbers, and their shapes as columns, of unit mass when weighted by the modulus."""
    mass, stiffness = np.zeros((2, len(depths), len(depths)))
    for layer, thickness in enumerate(np.diff(depths[::2])):
        nodes = slice(2 * layer, 2 * layer + 3)
        mass[nodes, nodes] += modulus[layer] * thickness * _MASS
        stiffness[nodes, nodes] += modulus[layer] / thickness * _STIFFNESS
    free = slice(len(depths) - clamped)
    scaling = np.linalg.inv(np.linalg.cholesky(mass[free, free]))
    rates, modes = np.linalg.eigh(scaling @ stiffness[free, free] @ scaling.T)
    return rates, np.pad(scaling.T @ modes, ((0, int(clamped)), (0, 0)))


def _face_problems(solid: ExtrudedSolid, rates: Array) -> SparseSystem:
    """-laplacian + rate, on the surface halfway down. Each rank numbers its nodes for one mode, then for the next."""
    middle = solid.points.reshape(-1, len(solid.extrusion.depths), 3)[:, [0, -1]].mean(axis=1)
    face = Space(solid.comm, "quadrilateral", solid.face, middle)
    spreading, storing = (compile_form(form(face.functions, 1), face.comm) for form in (conduction, heat_storage))
    pattern, modes = Pattern(face, spreading), np.arange(len(rates), dtype=np.int32)[:, None]
    numbers = len(rates) * face.index_map.local_range[0] + face.owned * modes + np.arange(face.owned)
    rows, columns = ((face.size * modes + part).ravel() for part in (pattern.rows, pattern.columns))
    system = SparseSystem(face.comm, numbers.size, face.with_ghosts(numbers.T).T.ravel(), rows, columns)
    system.fill((pattern.assemble(spreading) + rates[:, None] * pattern.assemble(storing)).ravel())
    return system
