"""Heat in time, against closed forms and the steady solver."""

import math

import numpy as np
import pytest
from bearings import STEEL, journal, slider, summary, thrust
from housings import RING, TAPERED, directed, flooded
from pytest import approx
from scipy.optimize import brentq
from timed_cases import at, coarse, followed, history

import oilwedge

CONSTANT = {"law": "constant", "value": "0.02 Pa s"}
STEEL_CAPACITY = 7850 * 470  # J/(m^3 K)


def slab(times, thickness=0.02, convection=5000):
    """The share of its first difference from the surroundings that is left on a steel slab's insulated face."""
    biot = convection * thickness / 47
    roots = np.array([brentq(lambda x: x * math.tan(x) - biot, k * math.pi, (k + 0.4999) * math.pi) for k in range(9)])
    decay = np.exp(-np.outer(times, roots**2) * 47 / STEEL_CAPACITY / thickness**2)
    return decay @ (4 * np.sin(roots) / (2 * roots + np.sin(2 * roots)))


def test_a_slab_warms_as_its_series_says(tmp_path):
    """The oil behind it is suddenly 50 K warmer."""
    case = slider(
        bearing__profile=[],
        operation__speed="0 m/s",
        solid=STEEL | {"convection": "5000 W/(m^2 K)", "edge_convection": "0 W/(m^2 K)"},
        model={"distortion": "none", "runner": "insulated"},
    )
    step = history(tmp_path, {"time [s]": [0, 1e-3, 60], "supply_temperature [degC]": [40, 90, 90]})
    run, times = followed(case, duration="60 s", history=step, tolerance=1e-3), [10, 20, 60]
    assert at(run, "mean_film_temperature_degC", times) == approx(90 - 50 * slab(times), abs=0.3)


def test_a_housing_warms_exponentially():
    housing = {"lubrication": "flooded", "oil_flow": "6 L/min", "oil_volume": "5 L", "heat_capacity": "10 kJ/K"}
    case = thrust(lubricant__viscosity=CONSTANT, housing=housing | {"churning": "500 W"})
    run = followed(case, duration="200 s", start_temperature="40 degC")
    carrying, capacity = 860 * 2000 * 1e-4, 860 * 2000 * 5e-3 + 1e4
    rise = summary(coarse(case))["total_power_W"] / carrying * (1 - math.exp(-200 * carrying / capacity))
    assert run.summary["drain_temperature_degC"] - 40 == approx(rise, rel=3e-3)


def test_heat_is_conserved_as_pads_and_collar_warm_to_their_steady_state():
    """Bodies that conduct this well have one temperature each, so the heat that they hold is known."""
    body = STEEL | {"conductivity": "1e5 W/(m K)"}
    case = thrust(solid=body, runner=body, model={"distortion": "none"})
    run = followed(case, duration="400 s", start_temperature="40 degC", tolerance=2e-3)
    steady, history = summary(coarse(case)), run.history
    areas = {"solid": case.bearing.area, "runner": math.pi * (0.1**2 - 0.05**2)}
    held = sum(
        STEEL_CAPACITY * 0.02 * area * (steady[f"max_{name}_temperature_degC"] - 40) for name, area in areas.items()
    )
    assert np.trapezoid(history["heat_stored_W"], history["time_s"]) == approx(held, rel=0.02)
    assert run.summary["heat_imbalance"] < 1e-3
    for key in ("min_film_m", "max_solid_temperature_degC", "max_runner_temperature_degC"):
        assert run.summary["final"][key] == approx(steady[key], rel=2e-3)


@pytest.mark.parametrize("thermal", ["balance", "film"])
def test_a_cycle_is_steady_under_its_mean_heating(tmp_path, thermal):
    """With a constant viscosity and a given film, the flow goes as the speed and the heat as its square."""
    case = slider(lubricant__viscosity=CONSTANT, model={"thermal": thermal})
    speeds = history(tmp_path, {"time [s]": [0, 0.5, 1], "speed [m/s]": [2, 18, 2]})
    found = followed(case, period="1 s", history=speeds, tolerance=2e-3).summary
    steady, heating = summary(coarse(case)), 1 + 0.8**2 / 3
    assert found["mean_power_W"] == approx(heating * steady["power_W"], rel=3e-3)
    rises = [each["mean_film_temperature_degC"] - 40 for each in (found["final"], steady)]
    assert rises[0] == approx(heating * rises[1], rel=0.02)
    assert found["heat_imbalance"] < 0.01


def test_a_shaft_that_outgrows_its_bush_seizes_when_petroff_says():
    """A centred shaft stores all its heat: C dT/dt = P c / (c - alpha R T), until 95 % of the clearance is gone."""
    case = journal(
        lubricant__viscosity=CONSTANT,
        bearing__radial_clearance="20 um",
        operation__eccentricity_ratio=0,
        runner={"thickness": "50 mm", "material": "steel"},
        model={"thermal": "balance", "distortion": "thermal"},
    )
    found = followed(case, duration="100 s", start_temperature="40 degC", tolerance=1e-3).summary
    power, capacity = math.tau * 0.02 * 300**2 * 0.05**3 * 0.1 / 20e-6, STEEL_CAPACITY * math.pi * 0.05**2 * 0.1
    assert found["stopped_by"] == "seizure"
    assert found["survival_time_s"] == approx(capacity / power * 20e-6 / (12e-6 * 0.05) * (1 - 0.05**2) / 2, rel=0.01)


def bath():
    """Its 2,000 L of oil take hours to warm."""
    housing = {"lubrication": "bath", "cooler_conductance": "100 W/K", "coolant_temperature": "30 degC"}
    housing |= {"oil_volume": "2000 L", "churning": "0 W"}
    return journal(housing=housing, lubricant__viscosity=CONSTANT, operation__eccentricity_ratio=0)


def test_a_followed_cycle_repeats_only_once_the_cooler_takes_all_its_heat(tmp_path):
    """Petroff's power goes as the square of the speed."""
    case = bath()
    speeds = history(tmp_path, {"time [s]": [0, 1.5, 3], "speed [rad/s]": [100, 500, 100]})
    table = {"period": "3 s", "history": speeds, "tolerance": 2e-3}
    power = math.tau * 0.02 * (300**2 + 200**2 / 3) * 0.05**3 * 0.1 / 100e-6
    assert followed(case, **table).summary["drain_temperature_degC"] - 30 == approx(power / 100, rel=0.01)
    with pytest.raises(oilwedge.SolveError, match="the housing still gains"):
        followed(case.replace({"housing.cooler_conductance": "5 W/K"}), max_cycles=2, **table)


@pytest.mark.parametrize("thermal", ["balance", "conjugate"])
def test_a_followed_cycle_brings_cold_bodies_to_their_steady_state(thermal):
    """They take minutes to warm, and the cycle is a second in which nothing changes."""
    case = thrust(solid=STEEL, runner=STEEL, model={"thermal": thermal, "distortion": "none"})
    found = followed(case, period="1 s", heating="followed", start_temperature="40 degC", tolerance=0.01).summary
    steady = summary(coarse(case))
    assert found["max_film_temperature_degC"] == approx(steady["max_film_temperature_degC"], abs=0.3)
    assert abs(found["final"]["heat_stored_W"]) < 0.01 * steady["power_W"]


@pytest.mark.parametrize("housing", [{"lubrication": "flooded", "oil_flow": "6 L/min"}, {"lubrication": "directed"}])
def test_the_heat_and_the_oil_of_a_jack_keep_the_drain_at_its_steady_temperature(housing):
    jack = {"diameter": "15 mm", "along": 0.6, "pressure": "20 MPa", "orifice_diameter": "0.4 mm"}
    case = thrust(bearing__recess=[jack], housing={"oil_flow": "20 L/min"} | housing, operation__speed="30 rad/s")
    found = followed(case, duration="1 s", tolerance=0.05).summary
    rises = [each["drain_temperature_degC"] - 40 for each in (found["final"], summary(coarse(case)))]
    assert rises[0] == approx(rises[1], rel=2e-3)
    assert found["heat_imbalance"] < 1e-3


def test_a_housing_that_stores_no_heat_does_not_expand_its_film_in_a_flash(tmp_path):
    """Turning the load of a round bush cannot multiply its pressure, nor its heat."""
    case = journal(operation__load="2 kN", housing=flooded(2), operation__supply_pressure="3 bar", bearing__feed=RING)
    case = case.replace({"lubricant": {"name": "ISO VG 68"}})
    turn = history(tmp_path, {"time [ms]": [0, 10], "load_angle [deg]": [180, 190]})
    run = followed(case, duration="10 ms", history=turn, tolerance=3e-3).summary
    assert not run["limits_reached"]
    assert run["max_pressure_Pa"] == approx(summary(coarse(case))["max_pressure_Pa"], rel=0.1)


def test_a_drain_without_any_flow_overheats_although_the_film_is_isothermal(tmp_path):
    cut = history(tmp_path, {"time [s]": [0, 0.01, 20], "oil_flow [L/min]": [20, 0, 0]})
    case = thrust(**TAPERED, operation__min_film="40 um", model__cavitation="jfo", housing=directed(20))
    run = followed(case, duration="20 s", history=cut).summary
    assert run["stopped_by"] == "overheating"
    assert run["heat_imbalance"] < 0.01


def test_a_journal_coasts_to_rest_with_a_cavity_in_its_film(tmp_path):
    coast = history(tmp_path, {"time [s]": [0, 8, 9], "speed [rad/s]": [20, 0, 0]})
    fed = {"bearing__feed": RING, "operation__supply_pressure": "2 bar", "operation__load": "1.5 kN"}
    case = journal(**fed, bearing__length="45 mm", model__thermal="adiabatic", model__cavitation="jfo")
    run = followed(case, duration="9 s", history=coast, tolerance=0.01, max_steps=150)
    assert run.summary["time_s"] == approx(9)
    assert np.all(np.diff(run.history["min_film_m"]) < 1e-9)


def test_a_history_of_the_supply_temperature_leaves_the_sizes_at_the_case_s_own(tmp_path):
    """The steady bearing that was measured at 40 degC, and is now fed at 60 degC, has lost some clearance."""
    grows = {"solid": STEEL | {"support": "fixed"}, "model__thermal": "balance", "model__distortion": "thermal"}
    case = journal(**grows, operation__supply_temperature="40 degC", operation__speed="50 rad/s")
    rows = history(tmp_path, {"time [s]": [0, 1], "supply_temperature [degC]": [60, 60]})
    final = followed(case, duration="1 s", history=rows).summary["final"]
    fed_warm = case.replace({"operation.supply_temperature": "60 degC", "solid.reference_temperature": "40 degC"})
    assert final["clearance_change_m"] == approx(summary(coarse(fed_warm))["clearance_change_m"], rel=0.02)
