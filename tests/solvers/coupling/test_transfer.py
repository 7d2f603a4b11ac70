"""A solution is carried to a finer mesh as the polynomial that it is."""

from dataclasses import replace

import numpy as np
from bearings import STEEL, solved, thrust
from pytest import approx

from oilwedge.solvers.coupling.transfer import Portable


def field(loop):
    along, across = loop.space.node_chart.T
    return np.outer(along**2 + 100 * along * across**2, loop.workspace.layers.heights**3)


def test_a_field_of_the_elements_own_order_arrives_unchanged():
    case = thrust(solid=STEEL, model__thermal="conjugate", mesh__refine=-1, solver__tolerance=1e-2)
    with solved(case) as coarse, solved(case.replace({"mesh.refine": 0})) as fine:
        start = coarse.checkpoint()
        start = replace(start, iterate=replace(start.iterate, rise=field(coarse)))
        arrived = Portable.of(start, coarse.workspace).onto(fine.workspace)
        assert arrived.iterate.rise == approx(field(fine), abs=1e-10)
