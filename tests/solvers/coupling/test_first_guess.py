"""Oil that is supplied far colder than it runs."""

from importlib import resources

import pytest

import oilwedge
from oilwedge.solvers.coupling.first_guess import cold_oil
from oilwedge.solving import check

ROUGHLY = {"lubricant.name": "ISO VG 320", "mesh.refine": -1, "mesh.error_estimate": False}


def supplied(kind, celsius):
    file = resources.files("oilwedge.cli") / "starters" / f"{kind}.toml"
    return oilwedge.load_case(file, ROUGHLY | {"operation.supply_temperature": f"{celsius} degC"})


@pytest.mark.parametrize(("kind", "coldest"), [("journal", -10), ("thrust", -25)])
def test_a_cold_supply_gives_the_state_that_cooling_it_in_steps_does(kind, coldest):
    with oilwedge.Solver() as solver:
        *_, stepped = [solver.solve(supplied(kind, celsius)).summary for celsius in range(20, coldest - 1, -5)]
    found = oilwedge.solve(supplied(kind, coldest)).summary
    assert found["min_film_m"] == pytest.approx(stepped["min_film_m"], rel=1e-3)
    assert found["heat_imbalance"] < 1e-4


def test_only_a_failure_on_cold_oil_advises_warmer_oil():
    assert ["warmer" in cold_oil(check(supplied("journal", celsius))[0]) for celsius in (-10, 45)] == [True, False]
