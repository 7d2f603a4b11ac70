"""The easy states other than a light load and a cool film: a journal at the centre, and ample oil."""

from unittest import mock

import pytest
from bearings import summary
from plausible import draw_installed
from pytest import approx

import oilwedge
from oilwedge.solvers.coupling.continuation import Continuation

COARSE = {"refine": -1, "error_estimate": False}


def watched(path):
    return mock.patch.object(Continuation, path, autospec=True, side_effect=getattr(Continuation, path))


def test_a_journal_that_is_moved_out_from_the_centre_returns_there_under_the_load_that_it_finds():
    tables = draw_installed(187410)[1]
    case = oilwedge.Case(**tables, mesh=COARSE).replace({"operation.eccentricity_ratio": 0.95})
    with watched("_move_journal") as moved:
        placed = summary(case)
    loaded = summary(case.replace({"operation.load": f"{placed['load_N']} N"}))
    assert moved.called
    assert loaded["eccentricity_ratio"] == approx(0.95, abs=0.005)


@pytest.mark.parametrize("seed", [185417, 190023])
def test_pads_that_balance_only_from_ample_oil_end_in_balance_on_their_own_supply(seed):
    case = oilwedge.Case(**draw_installed(seed)[1], mesh=COARSE)
    with watched("_starve") as starved:
        found = summary(case)
    assert starved.called
    assert found["fresh_flow_m3_s"] == approx(case.housing.oil_flow, rel=1e-6)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4
