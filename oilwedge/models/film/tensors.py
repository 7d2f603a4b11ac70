"""Vectors and tensors in the film's surface. Their last axes are (along, across) the motion.

They are filled entry by entry, since NumPy is several times slower when it broadcasts over so short an axis.
"""

import numpy as np

from oilwedge.arrays import Array


def vector(along: Array, across: Array | float) -> Array:
    vectors = np.empty((*np.broadcast(along, across).shape, 2))
    vectors[..., 0], vectors[..., 1] = along, across
    return vectors


def tensor(along: Array, across: Array) -> Array:
    tensors = np.zeros((*np.broadcast(along, across).shape, 2, 2))
    tensors[..., 0, 0], tensors[..., 1, 1] = along, across
    return tensors


def along_only(values: Array) -> Array:
    return vector(values, 0.0)


def apply(tensors: Array, vectors: Array) -> Array:
    return vector(dot(tensors[..., 0, :], vectors), dot(tensors[..., 1, :], vectors))


def dot(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]
