"""The warning of a second, rubbing state, against a curve that is solved film by film."""

from importlib import resources

import pytest
from bearings import summary
from housings import warns

import oilwedge


@pytest.mark.parametrize(("speed", "load", "second"), [(0.1, 11e3, True), (0.1, 7e3, False), (0.02, 3e3, False)])
def test_it_comes_if_a_film_that_rubs_carries_less_than_the_load(speed, load, second):
    starter = resources.files("oilwedge.cli") / "starters" / "rough.toml"
    case = oilwedge.load_case(starter, {"operation.speed": f"{speed} m/s", "mesh.refine": -1})
    given = {"operation.load": None, "mesh.error_estimate": False}
    dip = min(summary(case.replace(given | {"operation.min_film": f"{film} um"}))["load_N"] for film in (0.3, 0.5))
    assert bool(dip < load) is second
    assert warns(summary(case.replace({"operation.load": f"{load} N"})), "second steady state") is second


def test_a_sweep_does_not_carry_the_rubbing_state_into_a_point_that_runs_clear():
    starter = resources.files("oilwedge.cli") / "starters" / "rough.toml"
    case = oilwedge.load_case(starter, {"operation.speed": "0.1 m/s", "operation.load": "15 kN", "mesh.refine": -1})
    slow, fast = oilwedge.sweep(case, {"operation.speed": "0.06,0.1 m/s"}).rows
    assert slow["max_film_temperature_degC"] > 100
    assert fast["min_film_m"] == pytest.approx(summary(case)["min_film_m"], rel=0.01)
