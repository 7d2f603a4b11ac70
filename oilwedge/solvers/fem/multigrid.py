"""The levels of PETSc's multigrid: second-order cells, their corners, and then ever coarser lattices.

A lattice is a box of grid lines in whatever coordinates the mesh is nearly straight in. Each rank interpolates to its
own nodes from the lines alone, so no coarse mesh is made, shared out or searched, and holes need no care.
"""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import Comm

_ON_LINE = 1e-6  # of the distance to the next


@dataclass(frozen=True)
class Lattice:
    lines: tuple[Array, Array, Array]
    thinned: int = 3  # the axes after so many keep all their lines

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.lines))

    def coarser(self) -> "Lattice":
        lines = [np.r_[axis[:-1:2], axis[-1]] for axis in self.lines[: self.thinned]] + [*self.lines[self.thinned :]]
        return replace(self, lines=(lines[0], lines[1], lines[2]))

    def weights(self, places: Array) -> tuple[Array, Array]:
        """The eight points around each place, and their shares of it."""
        cells, shares = zip(*map(_between, self.lines, places.T), strict=True)
        steps = np.array(list(itertools.product((0, 1), repeat=3))).T[:, None]
        points = np.ravel_multi_index(tuple(np.array(cells)[..., None] + steps), self.shape, mode="clip")
        share = np.array(shares)[..., None]
        return np.asarray(points), np.where(steps, share, 1 - share).prod(axis=0)


def _between(lines: Array, places: Array) -> tuple[Array, Array]:
    position = np.interp(places, lines, np.arange(len(lines)))
    position = np.where(np.abs(position - position.round()) < _ON_LINE, position.round(), position)
    return position.astype(int), position % 1


@dataclass(frozen=True)
class Sites:
    """Where some nodes lie: the number of each one's lattice, and its place there. Every rank has all the lattices."""

    lattices: list[Lattice]
    numbers: Array
    places: Array

    def __getitem__(self, nodes: Array) -> "Sites":
        return replace(self, numbers=self.numbers[nodes], places=self.places[nodes])

    def __add__(self, other: "Sites") -> "Sites":
        numbers = np.r_[self.numbers, other.numbers + len(self.lattices)]
        return Sites(self.lattices + other.lattices, numbers, np.r_[self.places, other.places])

    @classmethod
    def unthinned(cls, count: int) -> "Sites":
        """For unknowns that every level keeps."""
        places = np.arange(count)[:, None] * np.eye(3)[0]
        return cls([Lattice((np.arange(max(count, 1)), np.zeros(1), np.zeros(1)), 0)], np.zeros(count, int), places)


def interpolation(comm: Comm, owned: tuple[int, int], rows: Array, columns: Array, weights: Array) -> Any:
    """A matrix of which this rank owns so many rows and columns, from entries in global numbers."""
    matrix = PETSc.Mat().create(comm)
    matrix.setSizes([(count, None) for count in owned])
    matrix.setType("aij")
    matrix.setPreallocationCOO(rows.astype(PETSc.IntType), columns.astype(PETSc.IntType))
    matrix.setValuesCOO(np.ascontiguousarray(weights, dtype=float))
    return matrix


def without_empty_columns(matrix: Any) -> tuple[Any, Array]:
    """And which of this rank's columns are left. The weights are positive, and the matrix is used up."""
    sums, ones = matrix.createVecs()
    ones.set(1)
    matrix.multTranspose(ones, sums)
    used = np.flatnonzero(sums.array_r)
    rows, columns = (
        PETSc.IS().createGeneral(part.astype(PETSc.IntType), comm=matrix.comm)
        for part in (np.arange(*matrix.owner_range), used + sums.owner_range[0])
    )
    kept = matrix.createSubMatrix(rows, columns)
    for item in (matrix, sums, ones, rows, columns):
        item.destroy()
    return kept, used


def lattice_levels(comm: Comm, sites: Sites, block: int, direct_up_to: int) -> list[Any]:
    """The interpolations to these own nodes, with `block` unknowns each, from a level small enough to factorise.

    The coarsest comes first. Collective.
    """
    levels = list[Any]()
    while (size := block * comm.allreduce(len(sites.numbers))) > direct_up_to:
        matrix, sites = _coarsened(comm, sites, block)
        if matrix.size[1] == size:
            matrix.destroy()
            break
        levels.insert(0, matrix)
    return levels


def _coarsened(comm: Comm, sites: Sites, block: int) -> tuple[Any, Sites]:
    lattices, within = [lattice.coarser() for lattice in sites.lattices], np.arange(block)
    starts = np.cumsum([0, *(np.prod(lattice.shape) for lattice in lattices)])
    own = np.array_split(np.arange(starts[-1]), comm.size)[comm.rank]
    points, weights = np.zeros((len(sites.numbers), 8), dtype=int), np.zeros((len(sites.numbers), 8))
    numbers, places = np.searchsorted(starts, own, side="right") - 1, np.zeros((len(own), 3))
    for number, lattice in enumerate(lattices):
        fine, coarse = sites.numbers == number, numbers == number
        points[fine], weights[fine] = lattice.weights(sites.places[fine])
        indices = np.unravel_index(own[coarse] - starts[number], lattice.shape)
        places[coarse] = np.column_stack([lines[index] for lines, index in zip(lattice.lines, indices, strict=True)])
    node, corner = np.nonzero(weights)
    rows, columns = node + (comm.exscan(len(points)) or 0), points[node, corner] + starts[sites.numbers[node]]
    rows, columns = ((block * part[:, None] + within).ravel() for part in (rows, columns))
    owned = block * len(points), block * len(own)
    matrix, used = without_empty_columns(interpolation(comm, owned, rows, columns, weights[node, corner].repeat(block)))
    return matrix, Sites(lattices, numbers, places)[used[::block] // block]


def set_levels(multigrid: Any, interpolations: list[Any], matrices: list[Any]) -> None:
    """Hand a preconditioner its levels, the coarsest first. Without `matrices` it must form Galerkin's own."""
    unused = max(len(interpolations) + 1 - multigrid.getMGLevels(), 0)  # a user's options may ask for fewer
    for level, matrix in enumerate(interpolations[unused:], 1):
        multigrid.setMGInterpolation(level, matrix)
    for level, matrix in enumerate(matrices[unused:]):
        multigrid.getMGSmoother(level).setOperators(matrix)
    for matrix in (*interpolations, *matrices):
        matrix.destroy()
