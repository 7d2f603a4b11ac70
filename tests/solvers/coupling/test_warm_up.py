"""Bearings that are limited by their heat, against the closed forms of a thermal explosion and of a seizure."""

import math
import re

import pytest
from bearings import journal, summary
from plausible import draw_installed
from pytest import approx
from scipy.optimize import brentq
from scipy.special import lambertw

import oilwedge
from oilwedge.solvers.coupling.continuation import Continuation
from oilwedge.solving import check

DIAMETER, LAND, CLEARANCE, PRESSURE, VISCOSITY, CAPACITY = 0.1, 0.02, 1e-4, 3e5, 0.05, 860 * 2000
FLOW = 2 * math.pi * DIAMETER * CLEARANCE**3 * PRESSURE / (12 * VISCOSITY * LAND)
BETA, EXPANSION = 0.05, 12e-6
ROUGHLY = {"refine": -1, "error_estimate": False}


def centred_journal(thinning, speed, **tables):
    law = {"law": "exponential", "value": f"{VISCOSITY} Pa s", "temperature_coefficient": f"{thinning} 1/K"}
    oil = {"reference_temperature": "30 degC", "density": "860 kg/m^3", "specific_heat": "2000 J/(kg K)"}
    bearing = {"kind": "journal", "diameter": "100 mm", "length": "50 mm", "radial_clearance": "100 um"}
    operation = {"speed": f"{speed} rad/s", "eccentricity_ratio": 0.001, "supply_pressure": "3 bar"}
    return oilwedge.Case(
        bearing=bearing | {"feed": [{"kind": "ring_groove", "width": "10 mm"}]},
        lubricant=oil | {"viscosity": law},
        operation=operation | ({} if "housing" in tables else {"supply_temperature": "30 degC"}),
        mesh=ROUGHLY,
        **tables,
    )


@pytest.fixture
def by_warming(monkeypatch):
    """The first leap fails, as it does on harder bearings."""
    leap = Continuation.leap

    def only_warm(search, start, *arguments):
        if start is None:
            raise oilwedge.SolveError("no convergence")
        leap(search, start, *arguments)

    monkeypatch.setattr(Continuation, "leap", only_warm)


def pumped_bath(margin):
    """Heat that grows as exp(beta rise) is carried off only by a conductance of e beta times its value when cold."""
    cooler = {"cooler_conductance": f"{margin * math.e * BETA * FLOW * PRESSURE} W/K", "coolant_temperature": "30 degC"}
    return centred_journal(BETA, 0.1, model={"thermal": "isothermal"}, housing=cooler | {"lubrication": "bath"})


def test_a_bath_just_above_semenovs_limit_settles_on_the_lower_branch(by_warming):
    rise = -lambertw(-1 / (1.03 * math.e)).real / BETA
    assert summary(pumped_bath(1.03))["drain_temperature_degC"] == approx(30 + rise, abs=0.01 * rise)


def test_a_bath_below_semenovs_limit_runs_away():
    with pytest.raises(oilwedge.SolveError, match=r"^too little cooling.*thermal runaway"):
        summary(pumped_bath(0.9))


SHUT = CLEARANCE / (EXPANSION * DIAMETER / 2)  # the rise at which a shaft fills its bush
PETROFF = 2 * math.pi * (DIAMETER / 2) ** 3 * 2 * LAND * VISCOSITY / CLEARANCE  # power over the speed squared


def speed_for(rise):
    """The flow goes as the cube of the gap that is left, and the friction as its inverse."""
    left = 1 - rise / SHUT
    return math.sqrt((CAPACITY * rise - PRESSURE) * FLOW * left**4 / PETROFF)


def growing_shaft(speed):
    shaft = {"thickness": "50 mm", "youngs_modulus": "200 GPa", "poisson_ratio": 0.3, "expansion": f"{EXPANSION} 1/K"}
    model = {"thermal": "balance", "distortion": "thermal", "outlet_ratio": 1}
    return centred_journal(0, speed, runner=shaft, model=model)


def test_a_shaft_just_short_of_seizing_has_the_temperature_of_its_closed_form(by_warming):
    speed = 0.97 * speed_for(SHUT / 5)
    rise = brentq(lambda rise: speed_for(rise) - speed, 1, SHUT / 5)
    assert summary(growing_shaft(speed))["max_film_temperature_degC"] == approx(30 + rise, abs=0.01 * rise)


@pytest.mark.parametrize(
    ("share", "steps", "warned"), [(0.99, False, True), (0.92, False, False), (0.92, True, True), (0.7, True, False)]
)
def test_a_shaft_near_its_seizure_is_warned_of(share, steps, warned):
    warnings = summary(growing_shaft(share * speed_for(SHUT / 5)).replace({"mesh.error_estimate": steps}))["warnings"]
    assert any("near a seizure" in text for text in warnings) == warned


@pytest.mark.parametrize("steps", [False, True])
def test_a_start_in_the_unstable_state_ends_in_the_stable_one(steps):
    case = growing_shaft(speed := 0.97 * speed_for(SHUT / 5)).replace({"mesh.error_estimate": steps})
    cool, hot = (brentq(lambda rise: speed_for(rise) - speed, SHUT / 5, end) for end in (1, SHUT))
    with oilwedge.Solver() as solver:
        loop = solver._sequence.solve(*check(case), lambda *_: None)
        loop.held_rise = hot
        loop.run(loop.checkpoint(), lambda *_: None, loop.problem.target, 1e-5)
        assert loop.heat_share == approx(1, abs=0.01)
        solver._sequence._asked.start = loop.checkpoint()
        assert solver.solve(case).summary["max_film_temperature_degC"] == approx(30 + cool, abs=0.01 * cool)


def test_a_short_run_warns_that_its_shaft_will_seize():
    table = {"duration": "1 ms", "start_temperature": "30 degC"}
    short, sound = (
        oilwedge.transient(
            growing_shaft(share * speed_for(SHUT / 5)).replace({"mesh.error_estimate": True, "transient": table}),
            fields=False,
        ).summary["warnings"]
        for share in (1.2, 0.5)
    )
    assert any("held for good, no steady state was found (thermal runaway" in text for text in short)
    assert not any("held for good" in text for text in sound)


def test_a_distortion_study_says_first_that_a_rigid_shaft_hides_a_seizure(tmp_path):
    study = oilwedge.compare_distortion(growing_shaft(1.2 * speed_for(SHUT / 5)).replace({"model.distortion": "none"}))
    study.save(tmp_path)
    assert "With all its distortion the bearing fails" in (tmp_path / "report.html").read_text()


def test_a_shaft_that_outgrows_its_oil_flow_seizes():
    """The steady states end where a fifth of the clearance is gone."""
    with pytest.raises(oilwedge.SolveError, match=r"^thermal runaway: .* into the clearance.*more clearance"):
        summary(growing_shaft(1.1 * speed_for(SHUT / 5)))


@pytest.mark.parametrize("seed", [5011, 30258, 31840])
def test_a_drain_that_its_feeds_heat_names_a_flow_that_holds_it(seed):
    """The feeds pump the more, the thinner the oil."""
    case = oilwedge.Case(**draw_installed(seed)[1], mesh=ROUGHLY)
    with pytest.raises(oilwedge.SolveError, match="more heat than it sheds") as refusal:
        summary(case)
    flow, drain = map(float, re.search(r"([\d.]+) L/min would hold the drain at (\d+)", str(refusal.value)).groups())
    found = summary(case.replace({"housing.oil_flow": f"{flow} L/min"}))
    assert found["drain_temperature_degC"] < drain + 1  # a flow may hold two temperatures, and settles on the lower


def test_pads_in_a_drain_that_churning_heats_balance_its_heat_and_are_warned_of_boiling():
    case = oilwedge.Case(**draw_installed(153719)[1], mesh=ROUGHLY)
    found = summary(case)
    rise = found["total_power_W"] / (992 * 4180 * case.housing.oil_flow)
    assert found["drain_temperature_degC"] - (case.operation.supply_temperature - 273.15) == approx(rise, rel=0.01)
    assert any("boils at about 100 degC" in text for text in found["warnings"])


def test_a_gas_that_runs_away_is_not_told_to_take_more_oil():
    """Petroff's loss is 3.7 kW, and the shaft drags 0.14 g of air round in a second."""
    air = {"lubricant": {"name": "air"}, "bearing__radial_clearance": "10 um", "operation__eccentricity_ratio": 0.2}
    with pytest.raises(oilwedge.SolveError, match=r"thermal runaway.*cooler walls") as raised:
        summary(journal(**air, operation__speed="5000 rad/s", model__thermal="adiabatic", mesh=ROUGHLY))
    assert "oil" not in str(raised.value)
