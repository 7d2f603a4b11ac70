"""A flat solid's stiffness, applied as a face's matrix times a column's, against the work of a known strain."""

import numpy as np
from bearings import STEEL, slider, solved
from pytest import approx

from oilwedge.solvers.solid.separated import FlatStiffness, by_layer, flat_blocks, middle_face

LENGTH, WIDTH, DEPTHS = 0.1, 0.08, np.array([0, 0.002, 0.02])


def test_a_lined_block_does_the_work_of_hookes_law():
    lined = STEEL | {"lining": {"thickness": "2 mm", "material": "babbitt"}}
    with solved(slider(bearing__width="80 mm", solid=lined, mesh__refine=-1)) as loop:
        solid, moduli = loop.workspace.elastic.solid, loop.workspace.elastic.moduli[:2]
        stiffness = FlatStiffness(solid, middle_face(solid), *moduli)
        layers = list(flat_blocks(solid, middle_face(solid), *moduli))
    shear, lame = (by_layer(solid, modulus)[[0, -1]] for modulus in moduli)
    gradient = np.random.default_rng(0).normal(size=(3, 3))  # with a rotation, which must do no work
    strain, displacement = (gradient + gradient.T) / 2, solid.points @ gradient.T
    density = 2 * shear * (strain**2).sum() + lame * strain.trace() ** 2
    work = approx(LENGTH * WIDTH * np.diff(DEPTHS) @ density)
    assert (stiffness(displacement) * displacement).sum() == work
    rows, columns, blocks = map(np.concatenate, zip(*layers, strict=True))
    left, right = (displacement[nodes].reshape(-1, 9) for nodes in (rows, columns))
    assert np.einsum("ei,eij,ej", left, blocks.reshape(-1, 9, 9), right) == work
