"""The stress in the wall's solid, at its nodes. It jumps between materials, so each is averaged by itself."""

from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.pad import Pivot
from oilwedge.case.tables.solids import FIRST_VOLUME, LINING, Body
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.locating import element
from oilwedge.solvers.solid.elastic import ElasticSolver

_UNIT = np.eye(3)[..., None]
_RESOLVED = 3  # cells across a support: with two, the peak under it is a fifth too low
_CELLS_AT_ONCE = 500  # so that their tensors stay in the processor's cache


@dataclass(frozen=True)
class Stress:
    von_mises: Array  # where materials meet, the greater
    material: Array  # that it is in: its place in `Body.materials()`
    bond_shear: Array | None  # on the bond under the face's material, and zero elsewhere


def stress_at_nodes(elastic: ElasticSolver, problem: Problem, body: Body) -> Stress:
    """Collective."""
    solid, materials = elastic.solid, elastic.solid.cell_materials(body)
    means = [_mean(elastic, np.flatnonzero(materials == index)) for index in range(len(body.materials()))]
    tensors, present = np.array([tensor for tensor, _ in means]), np.array([there for _, there in means])
    deviator = tensors - np.einsum("mii...->m...", tensors)[:, None, None] * _UNIT / 3
    von_mises, shear = np.sqrt(1.5 * np.einsum("mijn,mijn->mn", deviator, deviator)), None
    facing = problem.imported.facing if problem.imported else None
    if (face := LINING if body.lining else FIRST_VOLUME + facing[0] if facing else None) is not None:
        traction = np.einsum("ijn,nj->ni", tensors[face], solid.normals)
        shear = np.linalg.norm(np.cross(traction, solid.normals), axis=1) * (present[face] & (present.sum(axis=0) > 1))
    return Stress(von_mises.max(axis=0), von_mises.argmax(axis=0), shear)


def _mean(elastic: ElasticSolver, cells: Array) -> tuple[Array, Array]:
    """The tensor's mean over these cells at each node, and whether there are any."""
    solid, sums = elastic.solid, np.zeros((10, elastic.solid.size))
    for some in np.array_split(cells, 1 + len(cells) // _CELLS_AT_ONCE):
        nodes = solid.dofs[some].ravel()
        for total, part in zip(sums, (*_in_cells(elastic, some).reshape(9, -1), 1.0), strict=True):
            np.add.at(total, nodes, part)
    sums = solid.summed(sums.T).T
    return (sums[:9] / np.maximum(sums[9], 1)).reshape(3, 3, -1), sums[9] > 0


def _in_cells(elastic: ElasticSolver, cells: Array) -> Array:
    """The tensor's components at each cell's nodes."""
    solid, shape, dofs = elastic.solid, element(elastic.solid.dofs.shape[1]), elastic.solid.dofs[cells]
    slopes = shape.tabulate(1, shape.points)[1:, None, ..., 0].swapaxes(-1, -2)  # by cell axis, basis function and node
    fields = solid.points, elastic.displacement
    sides, change = (np.ascontiguousarray(np.moveaxis(field[dofs], -1, 0)) @ slopes for field in fields)
    across = np.array([np.cross(sides[axis - 2], sides[axis - 1], axis=0) for axis in range(3)])
    gradient = np.einsum("ai...,aj...->ij...", across, change) / (across[0] * sides[0]).sum(axis=0)
    shear_modulus, lame, per_kelvin = (values[cells, None] for values in elastic.moduli)
    swelling = lame * np.trace(gradient) - per_kelvin * elastic.rise[dofs]
    return np.asarray(shear_modulus * (gradient + gradient.swapaxes(0, 1)) + swelling * _UNIT[..., None])


def singular_places(elastic: ElasticSolver, problem: Problem, body: Body) -> dict[str, Array]:
    """The nodes of the cells at which elasticity has no finite stress, or none that this mesh can give. Collective."""
    solid, support, materials = elastic.solid, elastic.support, elastic.solid.cell_materials(body)

    def nodes_of(cells: Array) -> Array:
        return np.asarray(solid.summed(np.bincount(solid.dofs[cells].ravel(), minlength=solid.size).astype(float)) > 0)

    sharing = sum(nodes_of(materials == index) * 1 for index in range(len(body.materials())))
    outside = np.any([solid.on(part) for part in solid.outer_parts if part != "back"], axis=0)
    places = {
        "a sharp inner corner": solid.sharp_nodes(),
        "the free edge of a bond": (sharing > 1) & (outside | solid.on("back")),
        "the edge of the clamped back": support.held.all(axis=1) & support.clamped & outside,
    }
    pivot = problem.case.bearing.pivot
    if pivot is not None and _width(pivot) < _RESOLVED * support.spacing:
        bears = solid.summed(sum(abs(patches).sum(axis=0) for patches in support.patches) + np.zeros(solid.size)) > 0
        places["a support that is under three cells wide"] = bears
    return {name: nodes_of(nodes[solid.dofs].any(axis=1)) for name, nodes in places.items()}


def _width(pivot: Pivot) -> float:
    """Of its disc, strip or ring."""
    return ((pivot.patch_diameter or 0) - (pivot.patch_bore or 0)) / (1 + bool(pivot.patch_bore))
