"""The energy equation's matrix: its parts among all the network's unknowns, and their sum among the independent."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sparse
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.solvers.fem.linear import BlockSystem
from oilwedge.solvers.heat.layered import Layered
from oilwedge.solvers.heat.network import HeatNetwork

_SAME = 1e-12  # of a weight of 1


class Steady(NamedTuple):
    """A part that no sweep changes, among independent unknowns."""

    unknowns: Array
    matrix: sparse.csr_array


class Entries(NamedTuple):
    """The parts that every sweep changes."""

    in_film: Layered
    listed: Array  # in the places that `Equations` was given, which begin with the film's diagonal


class Equations:
    """`operator` multiplies by the parts as they are. Only a new preconditioner needs their sum, which `fill` makes.

    In that sum, an unknown that is tied to just one other takes its number. Those that are means of several are few,
    and their entries are multiplied out. `steady` may be replaced by parts with the same places.
    """

    entries: Entries  # of the present sweep

    def __init__(self, network: HeatNetwork, rows: Array, columns: Array, steady: list[Steady]) -> None:
        self.network, self.steady, self._places = network, steady, (rows, columns)
        pattern, film, substitution = network.space.pattern, network.film, network.substitution
        numbers, sources = network.numbers[network.independent].astype(PETSc.IntType), _sole_sources(substitution)
        self._numbers = np.where(sources < 0, -1, numbers[sources])
        is_mean = (sources < 0) & (np.diff(substitution.indptr) > 0)
        means = is_mean[film]
        self._of_means = (
            np.flatnonzero(means[pattern.rows, :, None] | means[pattern.columns, None]),
            np.flatnonzero(is_mean[rows] | is_mean[columns]),
        )
        place, row, column = np.unravel_index(self._of_means[0], (len(pattern.rows), *film.shape[1:] * 2))
        self._product = _Product(
            substitution,
            np.r_[film[pattern.rows[place], row], rows[self._of_means[1]]],
            np.r_[film[pattern.columns[place], column], columns[self._of_means[1]]],
        )
        self._product_numbers = numbers[self._product.rows, None], numbers[self._product.columns, None]
        lengths = np.bincount(sources[sources >= 0], self._row_lengths()[sources >= 0], len(numbers))
        lengths += np.bincount(self._product.rows, minlength=len(numbers))
        self.system = BlockSystem(network.comm, network.owned, numbers, lengths)
        self.operator = PETSc.Mat().createPython(self.system.matrix.sizes, self, comm=network.comm)
        self._summing = substitution.T.tocsr()

    def _row_lengths(self) -> Array:
        network = self.network
        lengths = np.bincount(self._places[0], minlength=network.size)
        lengths[network.film] += np.diff(network.space.pattern.starts)[:, None] * network.film.shape[1]
        for unknowns, matrix in self.steady:
            lengths[unknowns] += np.diff(matrix.indptr)
        return lengths

    def imbalance(self, gains: Array) -> Array:
        """The heat that each of the network's equations lacks, as a partial array."""
        return np.asarray(gains - self._times(self.network.temperature))

    def _times(self, temperature: Array) -> Array:
        rows, columns = self._places
        heat = np.bincount(rows, self.entries.listed * temperature[columns], len(temperature))
        heat[self.network.film] += self.entries.in_film.times(temperature[self.network.film])
        for unknowns, matrix in self.steady:
            heat[unknowns] += matrix @ temperature[unknowns]
        return heat

    def mult(self, _: Any, temperature: Any, heat: Any) -> None:
        """For PETSc."""
        tied = self.network.substitution @ self.system.spread(temperature)
        self.system.collect(self._summing @ self._times(tied), heat)

    def fill(self) -> None:
        system, numbers, pattern = self.system, self._numbers, self.network.space.pattern
        film, blocks, listed = numbers[self.network.film], self.entries.in_film.blocks(), self.entries.listed
        of_means = np.r_[blocks.take(self._of_means[0]), listed[self._of_means[1]]]
        with system.refilled():
            for unknowns, matrix in self.steady:
                system.add_sparse(numbers[unknowns], matrix)
            system.add(film[pattern.rows], film[pattern.columns], blocks)
            system.add(numbers[self._places[0], None], numbers[self._places[1], None], listed)
            system.add(*self._product_numbers, self._product.of(of_means))

    def close(self) -> None:
        self.operator.destroy()
        self.system.close()


def _sole_sources(substitution: sparse.csr_array) -> Array:
    """The independent unknown that each one is equal to, or -1."""
    sources = np.full(substitution.shape[0], -1)
    single = np.flatnonzero(np.diff(substitution.indptr) == 1)
    single = single[np.abs(substitution.data[substitution.indptr[single]] - 1) < _SAME]
    sources[single] = substitution.indices[substitution.indptr[single]]
    return sources


class _Product:
    """S^T A S in fixed places, for a few entries of A."""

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
