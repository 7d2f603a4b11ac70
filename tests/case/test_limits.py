"""Limits and their verdicts."""

import json
import math
import tomllib

import pytest
from bearings import summary, thrust
from cli_support import SLIDER, THRUST, call, write
from pytest import approx
from study_cases import FILM, journal, plane_slider, slider

import oilwedge
from oilwedge.case.limits import judged
from oilwedge.solving import check


def test_each_limit_gets_its_value_and_margin():
    exact = plane_slider()
    limits = {
        "limits.max_pressure": f"{0.9 * exact['max_pressure_Pa']} Pa",
        "limits.power": f"{2 * exact['power_W']} W/m",
    }
    summary = oilwedge.solve(slider().replace(limits | {"limits.min_film": f"{FILM} m"})).summary
    pressure, power, film = (summary["verdicts"][name] for name in ("max_pressure", "power", "min_film"))
    assert (pressure["holds"], power["holds"], summary["within_limits"]) == (False, True, False)
    assert pressure["margin"] == approx(-0.1 * exact["max_pressure_Pa"], rel=0.01)
    assert power["value"] == approx(exact["power_W"], rel=1e-4)
    assert film["holds"]  # a film that is imposed at its limit does not fail by round-off


def test_the_verdict_covers_both_ends_of_the_clearance():
    """At a given eccentricity ratio of 0.6 the film is 0.4 of the clearance."""
    case = journal().replace({"bearing.clearance_tolerance": "10 um", "limits.min_film": "38 um", "mesh.refine": -1})
    summary = oilwedge.solve(case).summary
    assert (summary["within_limits"], summary["clearance_limits"]["loose"]["within_limits"]) == (False, True)
    assert (summary["verdicts"]["min_film"]["value"], summary["verdicts"]["min_film"]["at"]) == (
        approx(36e-6, rel=1e-3),
        "tight clearance",
    )


def test_the_hottest_sensor_the_total_power_and_the_thinner_side_count():
    limits = {"sensor_temperature": "194 degF", "power": "5 kW", "min_film": "20 um"}
    summary = {"sensor_temperatures_degC": {"a": 80.0, "b": 91.0}, "power_W": 4e3, "total_power_W": 6e3}
    summary |= {"min_film_m": 25e-6, "slack_min_film_m": 19e-6}
    verdicts = judged(summary, oilwedge.Case(**tomllib.loads(THRUST), limits=limits))["verdicts"]
    assert [verdict["margin"] for verdict in verdicts.values()] == approx([-1e-6, -1, -1e3])
    assert verdicts["sensor_temperature"]["limit"] == approx(90)


@pytest.mark.parametrize("name", ["metal_temperature", "sensor_temperature", "drain_temperature", "critical_mass"])
def test_a_limit_on_a_result_that_the_case_lacks_is_refused_before_solving(name):
    with pytest.raises(oilwedge.CaseError, match=f"limits.{name}: this case gives no such result"):
        check(slider().replace({f"limits.{name}": "90 kg" if name.endswith("mass") else "90 degC"}))


def test_a_broken_limit_heads_the_table_and_leaves_the_status_zero(capfd, tmp_path):
    case = write(tmp_path, SLIDER + '[limits]\nmin_film = "50 um"')
    status, out, _ = call(capfd, "solve", case, "--no-fields", "--out", tmp_path / "out")
    assert status == 0 and out.index("Outside the limits") < out.index("-50.0 %") < out.index("Load ")
    assert json.loads((tmp_path / "out/summary.json").read_text())["within_limits"] is False


def test_a_verdict_that_a_finer_mesh_could_turn_says_so():
    summary = {"min_film_m": 20.2e-6, "error_estimate": {"min_film_m": 0.03}}
    verdict = judged(summary, slider().replace({"limits.min_film": "20 um"}))["verdicts"]["min_film"]
    assert verdict["holds"] and math.isclose(verdict["mesh_error"], 0.03 * 20.2e-6)
    result = oilwedge.solve(slider().replace({"limits.power": f"{plane_slider()['power_W'] * 1.000001} W"}))
    assert "mesh&#x27;s error" in result._repr_html_()


def test_the_mean_pressure_is_judged_on_the_pads_that_carry_the_slack_side_too():
    found = summary(thrust(bearing__end_play="80 um", mesh__refine=-1, limits={"mean_pressure": "1.6 MPa"}))
    area = 6 * math.radians(50) * (0.1**2 - 0.05**2) / 2
    assert found["mean_pressure_Pa"] == approx(30e3 / area) and 30e3 / area < 1.6e6
    assert found["verdicts"]["mean_pressure"]["value"] == approx((30e3 + found["slack_load_N"]) / area)
    assert not found["within_limits"]


@pytest.mark.parametrize(
    ("found", "value", "holds"),
    [
        ({"stiffness_N_m": [], "critical_mass_kg": 40.0}, 40, False),
        ({"stiffness_N_m": [], "critical_mass_kg": 60.0}, 60, True),
        ({"stiffness_N_m": []}, 500, True),
        ({}, 0, False),
    ],
)
def test_a_journal_without_a_threshold_holds_and_one_without_coefficients_fails(found, value, holds):
    verdict = judged(found, journal().replace({"limits.critical_mass": "50 kg"}))["verdicts"]["critical_mass"]
    assert (verdict["value"], verdict["holds"]) == (value, holds)


def test_the_fastest_stable_speed_follows_the_threshold():
    """At a given eccentricity ratio the load goes as the speed, so the critical mass goes as its inverse."""
    case = journal().replace({"operation.speed": "100 rad/s", "mesh.refine": -1})
    case = case.replace({"limits.critical_mass": f"{summary(case)['critical_mass_kg'] / 3} kg"})
    found = oilwedge.optimise(case, {"operation.speed": "50:1000 rad/s"}, maximise="load_N")
    assert found.values[0] == approx(300, rel=0.03)


def test_the_corners_hold_a_critical_mass_that_falls_in_proportion():
    """It goes as the viscosity over the speed, so half the viscosity halves the fastest speed."""
    case = journal().replace({"operation.speed": "100 rad/s", "mesh.refine": -1})
    limit = f"{summary(case)['critical_mass_kg'] / 6} kg"
    case = case.replace({"limits.critical_mass": limit, "tolerances.lubricant.viscosity.value": "50%"})
    found = oilwedge.optimise(case, {"operation.speed": "50:1000 rad/s"}, maximise="load_N", at_corners=True)
    assert (found.values[0], found.binding) == (approx(300, rel=0.03), ["critical_mass"])


def test_a_convergence_study_doubts_a_critical_mass_as_a_solve_does():
    case = journal().replace({"operation.eccentricity_ratio": 0.74})
    alone = [text for text in summary(case.replace({"mesh.refine": 1}))["warnings"] if "critical mass of" in text]
    assert any("may be far out" in text for text in alone)
    assert any("may be far out" in text for text in oilwedge.converge(case, 3).warnings)


def test_the_drain_and_the_critical_mass_have_a_mesh_error_too():
    summary = {"drain_temperature_degC": 60.0, "critical_mass_kg": 500.0, "stiffness_N_m": []}
    limits = {"drain_temperature": "60.1 degC", "critical_mass": "490 kg"}
    case = slider().replace({"limits": limits, "operation.supply_temperature": "40 degC"})
    verdicts = judged(summary | {"error_estimate": {"power_W": 0.01}}, case)["verdicts"]
    assert [verdicts[name]["mesh_error"] for name in limits] == pytest.approx([0.01 * 20, 0.1 * 500])
    held = case.replace({"housing": {"lubrication": "flooded", "drain_rise": "20 K"}})
    assert (
        "mesh_error"
        not in judged(summary | {"error_estimate": {"power_W": 0.01}}, held)["verdicts"]["drain_temperature"]
    )


def test_each_end_of_the_clearance_and_each_sensor_counts_with_its_own_mesh_error():
    def film(size, error):
        return {"min_film_m": size, "error_estimate": {"min_film_m": error}}

    case = slider().replace({"limits.min_film": "20 um", "operation.supply_temperature": "40 degC"})
    ends = {"tight": film(21e-6, 0.1), "loose": film(25e-6, 0.01)}
    assert judged(film(22e-6, 0.01) | {"clearance_limits": ends}, case)["verdicts"]["min_film"]["mesh_error"] == approx(
        2.1e-6
    )
    ends["loose"] = film(25e-6, 0.4)  # which may be 15 um, 6 um below the worst value
    assert judged(film(22e-6, 0.01) | {"clearance_limits": ends}, case)["verdicts"]["min_film"]["mesh_error"] == approx(
        6e-6
    )
    sensed, case = (
        {"sensor_temperatures_degC": {"a": 90.0}},
        case.replace({"limits": {"sensor_temperature": "91 degC"}}),
    )
    for errors in (
        {"max_film_temperature_degC": 0.04},
        {"sensor_temperatures_degC.a": 0.04, "max_solid_temperature_degC": 0.01},
    ):
        assert judged(sensed | {"error": errors}, case)["verdicts"]["sensor_temperature"]["mesh_error"] == approx(2)
