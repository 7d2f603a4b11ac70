"""An extruded solid as the product of a face and a column, and the stiffness of a flat one in that form.

In a flat solid, the integral of two derivatives is a matrix on the face times one down the column. Applying the two in
turn takes a third of the time of integrating the stress, or of reading the whole matrix.
"""

import itertools
from collections.abc import Iterator
from typing import TypeGuard

import numpy as np
import scipy.sparse as sparse
from dolfinx import fem

from oilwedge.arrays import Array
from oilwedge.models.solid import thermoelasticity
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.space import Pattern, Space
from oilwedge.solvers.solid.space import ExtrudedSolid, SolidSpace

# The integrals of the products of a unit segment's three parabolas, by which of the two are differentiated.
_MIXED = np.array([[-3, -4, 1], [4, 0, -4], [-1, 4, 3]]) / 6
_SEGMENT = {
    (0, 0): np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30,
    (0, 1): _MIXED.T,
    (1, 0): _MIXED,
    (1, 1): np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3,
}


def column_matrix(depths: Array, modulus: Array, derivatives: tuple[int, int]) -> Array:
    """The integral down a column of each layer's modulus times two basis functions, or their slopes."""
    matrix = np.zeros((len(depths),) * 2)
    for layer, thickness in enumerate(np.diff(depths[::2])):
        nodes = slice(2 * layer, 2 * layer + 3)
        matrix[nodes, nodes] += modulus[layer] * thickness ** (1 - sum(derivatives)) * _SEGMENT[derivatives]
    return matrix


def by_layer(solid: ExtrudedSolid, modulus: Array) -> Array:
    """From its values in the cells. Collective, as a rank may have none."""
    values = np.full(solid.extrusion.layers, -np.inf)
    values[solid.cell_ids % len(values)] = modulus
    return np.asarray(np.max(solid.comm.allgather(values), axis=0))


def is_flat(solid: SolidSpace) -> TypeGuard[ExtrudedSolid]:
    return isinstance(solid, ExtrudedSolid) and solid.surface.chart != "cylinder"


def middle_face(solid: ExtrudedSolid) -> Space:
    """The surface halfway down, with a node for each column."""
    middle = solid.points.reshape(-1, len(solid.extrusion.depths), 3)[:, [0, -1]].mean(axis=1)
    return Space(solid.comm, "quadrilateral", solid.face, middle)


class FlatStiffness:
    """Takes a displacement, and returns its forces as a partial array. Creating it is collective."""

    def __init__(self, solid: ExtrudedSolid, face: Space, shear_modulus: Array, lame: Array) -> None:
        depths, self._slabs = solid.extrusion.depths, list[tuple[slice, Array, sparse.csr_array]]()
        pattern, products = _face_products(face, solid.normals[:: len(depths), 2])
        self._shape, top = (face.size, len(depths), 3), 0
        materials = zip(by_layer(solid, shear_modulus), by_layer(solid, lame), strict=True)
        for moduli, layers in itertools.groupby(materials):
            bottom = top + 2 * len(list(layers))
            levels, top = slice(top, bottom + 1), bottom
            columns = [column_matrix(depths[levels], np.ones(len(depths)), pair).T for pair in _SEGMENT]
            self._slabs.append((levels, np.hstack(columns), _face_stiffness(pattern, products, *moduli)))

    def __call__(self, displacement: Array) -> Array:
        columns = displacement.reshape(self._shape).transpose(0, 2, 1).reshape(-1, self._shape[1])
        forces = np.zeros(columns.shape)
        for levels, down, across in self._slabs:
            forces[:, levels] += across @ (columns[:, levels] @ down).reshape(-1, len(down))
        return forces.reshape(-1, 3, self._shape[1]).transpose(0, 2, 1).reshape(-1, 3)


def flat_blocks(
    solid: ExtrudedSolid, face: Space, shear_modulus: Array, lame: Array
) -> Iterator[tuple[Array, Array, Array]]:
    """The same stiffness as entries, a layer at a time: rows of three nodes, columns of three, and their blocks."""
    depths = solid.extrusion.depths
    pattern, products = _face_products(face, solid.normals[:: len(depths), 2])
    for layer, moduli in enumerate(zip(by_layer(solid, shear_modulus), by_layer(solid, lame), strict=True)):
        levels = 2 * layer + np.arange(3)
        down = np.array([column_matrix(depths[levels], np.ones(1), pair) for pair in _SEGMENT])
        rows, columns = (len(depths) * nodes[:, None] + levels for nodes in (pattern.rows, pattern.columns))
        spread = np.einsum("mkl,ia,jb->abmkilj", down, np.eye(3), np.eye(3)).reshape(36, 81)
        yield rows, columns, _face_blocks(products, *moduli) @ spread


def _face_products(face: Space, downward: Array) -> tuple[Pattern, Array]:
    """The face's factor in the integral of a derivative along each axis times one along each axis, at every entry.

    `downward` is the sign of z in the depth behind each node.
    """
    first, second = (fem.Constant(face.mesh, np.zeros(3)) for _ in range(2))
    form = compile_form(thermoelasticity.face_factor(face.functions, first, second), face.comm)
    pattern, products = Pattern(face, form), []
    for first.value, second.value in itertools.product(np.eye(3), repeat=2):
        products.append(pattern.assemble(form) * downward[pattern.rows] ** (first.value[2] + second.value[2]))
    return pattern, np.transpose(products)


def _face_blocks(products: Array, shear_modulus: float, lame: float) -> Array:
    """Of one material, at every entry: by force, displacement and each of the column's four matrices."""
    in_depth = np.eye(2)[[0, 0, 1]]
    tensor = thermoelasticity.elasticity_tensor(shear_modulus, lame)
    return np.asarray(products @ np.einsum("imjn,mp,nq->mnijpq", tensor, in_depth, in_depth).reshape(9, -1))


def _face_stiffness(pattern: Pattern, products: Array, shear_modulus: float, lame: float) -> sparse.csr_array:
    """Of one material: the forces at the face's nodes, from each component after each of the column's four matrices."""
    blocks, shape = _face_blocks(products, shear_modulus, lame), (3 * pattern.size, 12 * pattern.size)
    matrix = sparse.bsr_array((blocks.reshape(-1, 3, 12), pattern.columns, pattern.starts), shape).tocsr()
    matrix.eliminate_zeros()
    return matrix.copy()  # which frees their room
