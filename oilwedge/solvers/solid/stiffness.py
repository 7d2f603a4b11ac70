"""The solid's stiffness: as a matrix, as an operator that is never stored, and on multigrid's coarser levels.

Everything here is collective. `moduli` are the shear modulus and Lame's first parameter, as functions of the cells.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import ufl
from dolfinx import fem
from dolfinx.fem import petsc as fem_petsc
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.models.solid import thermoelasticity
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.multigrid import Sites, interpolation, lattice_levels
from oilwedge.solvers.solid.space import SolidSpace

type Forces = Callable[[Array], Array]  # a displacement's, as a partial array

_HOLDING = 1e7  # a held component's spring, over the solid's own stiffness there


def assembled(vectors: Any, moduli: list[Any], held: Array, blocks: Iterable[tuple[Array, ...]] | None = None) -> Any:
    """Stiff springs keep the `held` components still. A flat solid's `blocks` spare the integration."""
    form = compile_form(thermoelasticity.stiffness(vectors, *moduli), vectors.mesh.comm)
    matrix = fem_petsc.assemble_matrix(form) if blocks is None else fem_petsc.create_matrix(form)
    for rows, columns, entries in blocks or ():
        if len(entries):
            matrix.setValuesBlockedLocalRCV(rows.astype(PETSc.IntType), columns.astype(PETSc.IntType), entries, True)
    matrix.assemble()
    diagonal = matrix.getDiagonal()
    diagonal.array[:] *= np.where(held.ravel()[: diagonal.local_size], _HOLDING, 1)
    matrix.setDiagonal(diagonal)
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    diagonal.destroy()
    return matrix


def integrating(vectors: Any, moduli: list[Any]) -> Forces:
    """Integrates the stress anew each time, which is as quick as reading a stored matrix of 190 entries a row."""
    displacement = fem.Function(vectors)
    form = compile_form(ufl.action(thermoelasticity.stiffness(vectors, *moduli), displacement), vectors.mesh.comm)

    def forces(given: Array) -> Array:
        displacement.x.array[:] = given.ravel()
        return np.asarray(fem.assemble_vector(np.zeros(given.size), form)).reshape(-1, 3)

    return forces


class Unassembled:
    """A matrix that neither feels nor answers the components that are not `free`.

    A carried solid needs no pins here: its loads balance, so conjugate gradients converge although it is singular.
    """

    def __init__(self, solid: SolidSpace, product: Forces, free: Array) -> None:
        self._solid, self._product, self._free = solid, product, free[: solid.owned]
        self._given = self._forces = np.zeros(self._free.shape)

    def as_matrix(self) -> Any:
        return PETSc.Mat().createPython([(self._free.size, None)] * 2, self, comm=self._solid.comm)

    def mult(self, _: Any, displacement: Any, forces: Any) -> None:
        """For PETSc. The product that checks one solution is kept, as the next solve begins with it."""
        solid, given = self._solid, displacement.array_r.reshape(-1, 3) * self._free
        if solid.comm.allreduce(not np.array_equal(given, self._given)):
            partial = self._product(solid.with_ghosts(given))
            self._given, self._forces = given, solid.summed(partial)[: solid.owned] * self._free
        forces.array[:] = self._forces.ravel()


def coarser_levels(
    solid: SolidSpace, moduli: list[Any], held: Array, sites: Sites, direct_up_to: int
) -> tuple[list[Any], list[Any]]:
    """Their interpolations to the next level and their matrices, the coarsest first. The last has first-order cells."""
    vectors, within = fem.functionspace(solid.mesh, ("Lagrange", 1, (3,))), np.arange(3)
    index_map, dofs = vectors.dofmap.index_map, vectors.dofmap.list
    nodes, numbers = np.zeros(index_map.size_local + index_map.num_ghosts, dtype=int), np.zeros(solid.size, int)
    nodes[dofs] = solid.dofs[:, : dofs.shape[1]]
    numbers[nodes] = np.r_[np.arange(*index_map.local_range), index_map.ghosts]
    node, corner, weights = solid.corner_weights()
    rows, columns = ((3 * part[:, None] + within).ravel() for part in (solid.global_numbers[node], numbers[corner]))
    owned = 3 * solid.owned, 3 * index_map.size_local
    from_corners = interpolation(solid.comm, owned, rows, columns, weights.repeat(3))
    levels = lattice_levels(solid.comm, sites[nodes[: index_map.size_local]], 3, direct_up_to)
    matrices = [assembled(vectors, moduli, held[nodes])]
    for level in reversed(levels):
        matrices.insert(0, matrices[0].ptap(level))
        matrices[0].setOption(PETSc.Mat.Option.SPD, True)
    return [*levels, from_corners], matrices
