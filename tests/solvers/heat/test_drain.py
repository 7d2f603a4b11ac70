"""The heat balance of a housing, and the oil that the grooves draw."""

import math
import re

import pytest
from bearings import GROOVE, STEEL, journal, slider, thrust, tilting_journal
from housings import CAPACITY, CONSTANT, LITRE_A_MINUTE, RING, ROOM, coarse, directed, flooded
from plausible import draw_installed
from pytest import approx
from scipy.optimize import brentq

import oilwedge

PARALLEL = {"bearing__profile": [], "bearing__width": "0.1 m"}
SHEARING = 0.02 * 10**2 * 0.1 * 0.1 / 20e-6  # W in that slider at 40 degC
COOLER = {"cooler_conductance": "30 W/K", "coolant_temperature": "15 degC"}
FLAT_PADS = {"bearing__pivot": None, "operation__load": None, "operation__min_film": "50 um"}
SWEPT = 6 * 300 * 50e-6 * (0.1**2 - 0.05**2) / 4  # m^3/s, into those pads
BEARINGS = {
    "thrust": thrust(),
    "slider": slider(bearing__width="0.1 m"),
    "journal": journal(bearing__feed=GROOVE),
    "tilting journal": tilting_journal(),
}


@pytest.mark.parametrize(
    ("housing", "removed"),
    [
        (flooded(2), lambda rise: CAPACITY * 2 * LITRE_A_MINUTE * rise),
        (flooded(2, churning="300 W", **ROOM), lambda rise: CAPACITY * 2 * LITRE_A_MINUTE * rise + 80 * rise + 900),
        ({"lubrication": "bath"} | ROOM | COOLER, lambda rise: 80 * (rise + 15) + 30 * (rise + 25)),
    ],
)
def test_a_parallel_slider_warms_its_housing_until_the_heat_balances(housing, removed):
    rise = brentq(lambda rise: SHEARING * math.exp(-0.03 * rise) - removed(rise), -50, 100)
    found = coarse(slider(**PARALLEL, housing=housing))
    assert found["drain_temperature_degC"] == approx(40 + rise, abs=2e-3)
    assert found["power_W"] == approx(SHEARING * math.exp(-0.03 * rise), rel=1e-4)


@pytest.mark.parametrize("rise", ["15 K", "15 degC", "27 degF"])
def test_the_flow_for_a_rise_in_any_unit(rise):
    found = coarse(slider(**PARALLEL, housing={"lubrication": "flooded", "drain_rise": rise}))
    assert found["drain_temperature_degC"] == approx(55)
    assert found["fresh_flow_m3_s"] == approx(SHEARING * math.exp(-0.45) / (CAPACITY * 15), rel=1e-4)


@pytest.mark.parametrize("name", BEARINGS)
@pytest.mark.parametrize(
    ("lubrication", "thermal"),
    [("flooded", "balance"), ("flooded", "conjugate"), ("directed", "film"), ("bath", "adiabatic")],
)
def test_one_balance_closes(name, lubrication, thermal):
    """The balance is written out here from the case's own figures."""
    flow = 0 if lubrication == "bath" else 6
    housing = ROOM | (flooded(flow) if flow else {}) | {"lubrication": lubrication}
    solid = {"solid": STEEL, "model.distortion": "none"} if thermal == "conjugate" else {}
    found = coarse(BEARINGS[name].replace({"housing": housing, "model.thermal": thermal} | solid))
    drain = found["drain_temperature_degC"]
    removed = CAPACITY * flow * LITRE_A_MINUTE * (drain - 40) + 80 * (drain - 25)
    pumped = flow * LITRE_A_MINUTE * found.get("supply_pressure_Pa", 0)
    assert found["power_W"] + found["churning_power_W"] + pumped == approx(removed, rel=5e-3)
    assert found["total_power_W"] == approx(found["power_W"] + found["churning_power_W"])
    assert (found["churning_power_W"] > 0) == (lubrication != "directed" and name != "slider")


@pytest.mark.parametrize("name", ["thrust", "journal"])
def test_a_flooded_bearing_is_one_supplied_and_cooled_at_the_drain_temperature(name):
    case = BEARINGS[name].replace({"solid": STEEL, "model.thermal": "conjugate", "model.distortion": "none"})
    housed = coarse(case.replace({"housing": flooded(5)}))
    bare = coarse(case.replace({"operation.supply_temperature": f"{housed['drain_temperature_degC']} degC"}))
    assert housed["drain_temperature_degC"] > 45
    for key in ("min_film_m", "power_W", "max_solid_temperature_degC", "heat_to_solid_W"):
        assert housed[key] == approx(bare[key], rel=1e-3)


@pytest.mark.parametrize(("housing", "thermal"), [(flooded(6), "balance"), (directed(6), "adiabatic")])
def test_a_recess_brings_its_pumps_work_and_with_directed_oil_its_flow(housing, thermal):
    recess = {"diameter": "15 mm", "pressure": "20 MPa", "resistance": "5e12 Pa s/m^3"}
    found = coarse(thrust(bearing__recess=[recess], housing=housing, model__thermal=thermal))
    jacked = 6 * (20e6 - found["recess_pressures_Pa"][0]) / 5e12
    flow = 6 * LITRE_A_MINUTE + jacked * (housing["lubrication"] == "directed")
    assert found["fresh_flow_m3_s"] == approx(flow, rel=1e-3)
    assert found["pump_power_W"] == approx(20e6 * jacked, rel=0.01)
    removed = CAPACITY * flow * (found["drain_temperature_degC"] - 40)
    assert found["total_power_W"] + 20e6 * jacked == approx(removed, rel=2e-3)


def test_heat_that_goes_to_a_held_wall_does_not_reach_the_drain():
    case = slider(**PARALLEL, **CONSTANT, housing=flooded(1), model__thermal="film", model__wall="30 degC")
    found = coarse(case)
    drained = CAPACITY * LITRE_A_MINUTE * (found["drain_temperature_degC"] - 40)
    assert found["heat_to_surroundings_W"] > SHEARING / 2
    assert drained + found["heat_to_surroundings_W"] == approx(SHEARING, rel=1e-3)


@pytest.mark.parametrize(("offered", "renewed"), [(2.0, 0.4), (0.7, 0.4), (0.1, 0.1)])
def test_directed_oil_is_taken_after_the_carried_oil_and_before_the_rest(offered, renewed):
    """Flat pads do not leak, so the heat leaves with the share of the swept oil that each groove renews."""
    housing = directed(offered * SWEPT / LITRE_A_MINUTE)
    found = coarse(thrust(**FLAT_PADS, **CONSTANT, housing=housing, model__thermal="balance", model__carry_over=0.6))
    rises = [found[f"{place}_temperature_degC"] - 40 for place in ("outlet", "drain")]
    assert rises == approx([found["power_W"] / (CAPACITY * share * SWEPT) for share in (renewed, offered)], rel=1e-3)


@pytest.mark.parametrize("thermal", ["isothermal", "adiabatic"])
def test_fresh_flow_without_a_housing(thermal):
    found = coarse(thrust(**FLAT_PADS, **CONSTANT, model__thermal=thermal, model__carry_over=0.6))
    assert found["fresh_flow_m3_s"] == approx(0.4 * SWEPT, rel=1e-3)


def test_a_full_bush_draws_what_it_leaks():
    found = coarse(BEARINGS["journal"])
    assert found["fresh_flow_m3_s"] == approx(found["side_flow_m3_s"], rel=1e-3)


def test_a_sought_flow_starves_the_film_as_a_given_one_does():
    """Also when the solver starts from the same bearing with a flow that floods it."""
    case = slider(bearing__width="0.1 m", mesh__refine=-1, mesh__error_estimate=False)
    with oilwedge.Solver() as solver:
        ample = solver.solve(case.replace({"housing": directed(5)})).summary
        sought = solver.solve(case.replace({"housing": {"lubrication": "directed", "drain_rise": "27 K"}})).summary
    given = coarse(case.replace({"housing": directed(sought["fresh_flow_m3_s"] / LITRE_A_MINUTE)}))
    assert given["drain_temperature_degC"] == approx(67, abs=0.01)
    assert sought["load_N"] == approx(given["load_N"], rel=1e-3)
    assert 0.3 < sought["load_N"] / ample["load_N"] < 0.9


def test_without_thermal_properties_temperatures_are_left_out():
    found = coarse(slider(**PARALLEL, **CONSTANT, lubricant__specific_heat=None, housing=flooded(2)))
    assert found["fresh_flow_m3_s"] == approx(2 * LITRE_A_MINUTE)
    assert not [key for key in found if key.endswith("_degC")]


@pytest.mark.parametrize("housing", [flooded(0.01), directed(0.01), {"lubrication": "bath"}])
def test_too_little_oil_or_cooling_names_a_flow_that_does(housing):
    case = thrust(lubricant={"name": "ISO VG 46"})
    with pytest.raises(oilwedge.SolveError, match=r"^too little (oil or )?cooling") as caught:
        coarse(case.replace({"housing": housing}))
    assert not re.search("crown|no convergence", str(caught.value))
    flow = float(re.search(r"oil flow of ([\d.]+) L/min", str(caught.value))[1])
    served = (directed if housing["lubrication"] == "directed" else flooded)(flow)
    assert coarse(case.replace({"housing": served}))["drain_temperature_degC"] == approx(60, abs=0.1)


def test_an_overload_is_not_blamed_on_the_oil():
    with pytest.raises(oilwedge.SolveError, match=r"^(?!too little)"):
        coarse(slider(**PARALLEL, housing=flooded(2), operation__min_film=None, operation__load="1 kN"))


@pytest.mark.parametrize("area", ["2 m^2", "0.3 m^2"], ids=["nor any less", "but a less could be had"])
def test_a_rise_that_the_housing_alone_prevents(area):
    housing = {"lubrication": "flooded", "drain_rise": "30 K"} | ROOM | {"cooling_area": area}
    with pytest.raises(oilwedge.SolveError, match=r"^no flow warms the drain by 30 K"):
        coarse(slider(**PARALLEL, housing=housing))


def ring_fed(rise):
    """A centred journal. Its heat balances if RESISTANCE Q^2 - CAPACITY rise Q + PETROFF = 0, so from 5.44 K."""
    housing = {"lubrication": "directed", "drain_rise": f"{rise} K", "churning": False}
    return journal(**CONSTANT, bearing__feed=RING, operation__eccentricity_ratio=1e-3, housing=housing)


RESISTANCE = 6 * 0.02 * 0.045 / (math.pi * 0.1 * 100e-6**3)  # Pa s/m^3, of both its lands
PETROFF = 2 * math.pi * 0.02 * 300**2 * 0.05**3 * 0.09 / 100e-6  # W


@pytest.mark.parametrize("rise", [5.6, 12])
def test_the_pumps_own_heat_adds_to_the_flow_that_holds_a_rise(rise):
    flow = (CAPACITY * rise - math.sqrt((CAPACITY * rise) ** 2 - 4 * RESISTANCE * PETROFF)) / (2 * RESISTANCE)
    assert coarse(ring_fed(rise))["fresh_flow_m3_s"] == approx(flow, rel=2e-3)


def test_a_rise_that_the_pumps_own_heat_prevents():
    with pytest.raises(oilwedge.SolveError, match=r"no flow holds the drain to a rise of 5.3 K, since above 4.6 MPa"):
        coarse(ring_fed(5.3))


def test_a_drain_rise_that_the_pump_itself_forbids_gets_its_cause_even_near_the_limit():
    """A pump warms its oil by p / (rho c). Past half of the allowed rise, more flow removes less of the film's heat."""
    case = oilwedge.Case(**draw_installed(153899)[1])
    with pytest.raises(oilwedge.SolveError, match=r"^too little cooling.*the pump adds more heat") as failure:
        oilwedge.solve(case)
    pressure = 1e6 * float(re.search(r"above (\S+) MPa", str(failure.value))[1])
    assert pressure / 1.7e6 == approx(case.housing.drain_rise / 2, rel=0.05)
