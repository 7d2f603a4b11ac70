"""A solution is carried to a finer mesh as the polynomial that it is."""

from dataclasses import replace

import numpy as np
from bearings import STEEL, journal, solved, thrust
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


def test_the_edge_of_a_lobe_on_the_bushs_seam_keeps_its_own_temperature():
    lobes = {"bearing__pads": 2, "bearing__pad_arc": "160 deg", "bearing__preload": 0.3}
    with solved(journal(**lobes, operation__load="10 kN", model__thermal="adiabatic", mesh__refine=-1)) as loop:
        arrived = Portable.of(loop.checkpoint(), loop.workspace).onto(loop.workspace)
        assert arrived.iterate.rise == approx(loop.iterate.rise, abs=1e-9)
