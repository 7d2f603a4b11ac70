"""The film's part of the energy equation: a block between the layers at every place of the film's pattern."""

import functools
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.solvers.fem.space import Pattern

_AT_ONCE = 1000  # blocks, which then stay in the processor's cache


class Layered(Protocol):
    def times(self, rise: Array) -> Array:
        """Both by node and layer."""

    def blocks(self) -> Array:
        """By place in the pattern, row layer and column layer."""


@dataclass(frozen=True)
class Factored:
    """Each layer's row is a sum of three matrices of the pattern, which is far less to form than all the blocks."""

    pattern: Pattern
    spread: Array  # by layer and place; it multiplies the layer's own temperature,
    tested: Array  # this what `coupling` makes of all layers at a node,
    jumping: Array  # and this their mean by `weights`
    coupling: Array
    weights: Array

    @functools.cached_property
    def _matrices(self) -> list[sparse.csr_array]:
        """Each with one layer after another along its diagonal."""
        pattern, layers = self.pattern, np.arange(len(self.weights), dtype=np.int32)[:, None]
        columns = (pattern.columns + pattern.size * layers).ravel()
        starts = np.insert(pattern.starts[1:] + len(pattern.columns) * layers, 0, 0)
        parts, size = (self.spread, self.tested, self.jumping), len(starts) - 1
        return [sparse.csr_array((part.ravel(), columns, starts), shape=(size, size)) for part in parts]

    def times(self, rise: Array) -> Array:
        spread, tested, jumping = self._matrices
        coupled, mean = np.einsum("nkl,nl->kn", self.coupling, rise), np.tile(rise @ self.weights, len(self.weights))
        return np.asarray(spread @ rise.T.ravel() + tested @ coupled.ravel() + jumping @ mean).reshape(coupled.shape).T

    def blocks(self) -> Array:
        blocks = self.coupling[self.pattern.columns]
        blocks *= self.tested.T[..., None]
        for some in range(0, len(blocks), _AT_ONCE):
            blocks[some : some + _AT_ONCE] += self.jumping.T[some : some + _AT_ONCE, :, None] * self.weights
        np.einsum("pkk->pk", blocks)[:] += self.spread.T
        return blocks


@dataclass(frozen=True)
class Summed:
    pattern: Pattern
    entries: Array

    def times(self, rise: Array) -> Array:
        matrix = sparse.bsr_array((self.entries, self.pattern.columns, self.pattern.starts), shape=(rise.size,) * 2)
        return np.asarray(matrix @ rise.ravel()).reshape(rise.shape)

    def blocks(self) -> Array:
        return self.entries
