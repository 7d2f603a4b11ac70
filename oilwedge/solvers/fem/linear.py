"""Distributed sparse systems, assembled from each rank's local entries."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse as sparse
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.solvers.fem.checking import solve_checked
from oilwedge.solvers.fem.options import Options
from oilwedge.solvers.fem.parallel import Comm

_FROM_NOTHING = 2e-5  # the relative tolerance of a first solve


class System:
    """A matrix and its vectors. Local unknown i is global unknown `numbers[i]`."""

    def __init__(self, comm: Comm, owned: int, numbers: Array) -> None:
        self.matrix = PETSc.Mat().create(comm)
        self.matrix.setSizes(((owned, None), (owned, None)))
        self.matrix.setType("aij")
        self.solution, self.right = self.matrix.createVecs()
        self._local = PETSc.Vec().createSeq(len(numbers), comm=PETSc.COMM_SELF)
        wanted = PETSc.IS().createGeneral(numbers.astype(PETSc.IntType), comm=PETSc.COMM_SELF)
        self._scatter = PETSc.Scatter().create(self.solution, wanted, self._local, None)
        wanted.destroy()

    def collect(self, partial: Array, vector: Any) -> None:
        """Sum every rank's partial array into a PETSc vector."""
        self._local.array[:] = partial
        vector.zeroEntries()
        self._scatter.scatter(self._local, vector, PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)

    def spread(self, vector: Any) -> Array:
        """This rank's unknowns, ghosts included, from a PETSc vector."""
        self._scatter.scatter(vector, self._local, PETSc.InsertMode.INSERT, PETSc.ScatterMode.FORWARD)
        return np.array(self._local.array_r)

    def solve(self, solver: Any, partial: Array, name: str) -> Array:
        self.collect(partial, self.right)
        solve_checked(solver, self.right, self.solution, name)
        return self.spread(self.solution)

    def close(self) -> None:
        for item in (self.matrix, self.solution, self.right, self._local, self._scatter):
            item.destroy()


class SparseSystem(System):
    """Its entries are listed one by one, in fixed places, and repeated ones add up."""

    def __init__(self, comm: Comm, owned: int, numbers: Array, rows: Array, columns: Array) -> None:
        super().__init__(comm, owned, numbers)
        numbers = numbers.astype(PETSc.IntType)
        self.matrix.setPreallocationCOO(numbers[rows], numbers[columns])

    def fill(self, entries: Array) -> None:
        self.matrix.setValuesCOO(entries)


class BlockSystem(System):
    """Its entries are added in blocks, by global numbers, which saves the index that a list keeps for every one.

    Rows and columns with a negative number are left out. `lengths` is a partial array of the most entries in each row.
    """

    def __init__(self, comm: Comm, owned: int, numbers: Array, lengths: Array) -> None:
        super().__init__(comm, owned, numbers)
        self.collect(lengths, self.right)
        room = [np.minimum(self.right.array_r, most) for most in (owned, self.matrix.size[1] - owned)]
        self.matrix.setPreallocationNNZ([part.astype(PETSc.IntType) for part in room])

    @contextlib.contextmanager
    def refilled(self) -> Iterator[None]:
        """The first filling fixes the places."""
        if self.matrix.assembled:
            self.matrix.zeroEntries()
        yield
        self.matrix.assemble()

    def add(self, rows: Array, columns: Array, blocks: Array) -> None:
        """Each block has a row of `rows` and one of `columns`."""
        if len(blocks):
            self.matrix.setValuesRCV(rows, columns, blocks.reshape(len(blocks), -1), addv=True)

    def add_sparse(self, numbers: Array, square: sparse.csr_array) -> None:
        if square.nnz:
            starts = square.indptr.astype(PETSc.IntType)
            self.matrix.setValuesIJV(starts, numbers[square.indices], square.data, addv=True, rowmap=numbers)


def make_krylov(matrix: Any, options: Options) -> Any:
    solver = PETSc.KSP().create(matrix.comm)
    solver.setOperators(matrix)
    options.apply(solver)
    return solver


@contextlib.contextmanager
def tightened(solver: Any, first: bool) -> Iterator[None]:
    """Later solves only correct the last, so a loose tolerance serves them; the first starts from nothing."""
    usual = solver.rtol
    solver.setTolerances(rtol=min(usual, _FROM_NOTHING) if first else usual)
    try:
        yield
    finally:
        solver.setTolerances(rtol=usual)
