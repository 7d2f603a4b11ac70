"""Derivatives, against closed forms and wide differences."""

import json
import tomllib

import pytest
from cli_support import THRUST, call
from pytest import approx
from study_cases import FILM, LENGTH, SPEED, VISCOSITY, case_file, journal, plane_slider, read_rows, slider

import oilwedge


def test_a_plane_slider_against_its_closed_form(capfd, tmp_path):
    status, out, err = call(capfd, "sensitivities", case_file(tmp_path), "--json", "--out", tmp_path / "out")
    assert status == 0, err
    found, exact = json.loads(out)["derivatives"], plane_slider()
    for result, value in exact.items():
        by_depth = (plane_slider(depth=24.01e-6)[result] - plane_slider(depth=23.99e-6)[result]) / 0.02e-6
        by_film = (plane_slider(film=FILM + 1e-8)[result] - plane_slider(film=FILM - 1e-8)[result]) / 2e-8
        assert found["bearing.profile.0.depth"][result] == approx(by_depth, abs=1e-3 * value / 24e-6)
        assert found["operation.min_film"][result] == approx(by_film, rel=2e-3)
        assert found["lubricant.viscosity.value"][result] == approx(value / VISCOSITY, rel=1e-3)
    assert found["bearing.length"]["load_N"] == approx(2 * exact["load_N"] / LENGTH, rel=1e-3)
    assert found["operation.speed"]["power_W"] == approx(2 * exact["power_W"] / SPEED, rel=1e-3)
    assert [row["key"] for row in read_rows(tmp_path / "out/sensitivities.csv")] == list(found)
    assert "+1 %" in (tmp_path / "out/report.html").read_text()


def test_a_journal_s_load_and_stiffness_go_as_powers_of_its_clearance():
    study = oilwedge.sensitivities(journal(), "bearing.radial_clearance")
    found, summary = study.derivatives["bearing.radial_clearance"], study.summary
    assert found["load_N"] == approx(-2 * summary["load_N"] / 100e-6, rel=1e-3)
    assert found["stiffness_N_m.1.1"] == approx(-3 * summary["stiffness_N_m"][1][1] / 100e-6, rel=2e-3)


def test_a_step_at_the_end_of_a_key_s_range_goes_the_other_way():
    study = oilwedge.sensitivities(slider(fraction=1.0), ["bearing.profile.0.fraction"])
    shorter = oilwedge.solve(slider(fraction=0.995)).summary["load_N"]
    assert study.derivatives["bearing.profile.0.fraction"]["load_N"] == approx(
        (study.summary["load_N"] - shorter) / 0.005, rel=0.02
    )


def test_a_thermoelastic_pad_s_thickness_against_cold_solves():
    case = oilwedge.Case(**tomllib.loads(THRUST)).replace({"solver.tolerance": 1e-7, "mesh.error_estimate": False})
    found = oilwedge.sensitivities(case, ["solid.thickness"]).derivatives["solid.thickness"]
    thin, thick = (oilwedge.solve(case.replace({"solid.thickness": f"{size} mm"})).summary for size in (19.9, 20.1))
    for result in ("min_film_m", "distortion_m", "max_solid_temperature_degC"):
        assert found[result] == approx((thick[result] - thin[result]) / 0.2e-3, rel=0.01)


@pytest.mark.parametrize(
    ("key", "message"),
    [("operation.sped", "did you mean 'speed'"), ("bearing.kind", "any small amount"), ("operation.load", "no value")],
)
def test_a_key_without_a_derivative_is_refused(key, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        oilwedge.sensitivities(slider(), [key])


def test_a_narrow_pass_is_marked_as_a_solve_marks_it():
    case = slider().replace({"limits.max_pressure": f"{1.001 * plane_slider()['max_pressure_Pa']} Pa"})
    assert "by less than the mesh's error" in repr(oilwedge.sensitivities(case, "operation.speed"))


def test_one_per_cent_more_of_a_negative_speed_is_faster():
    """A journal in one place takes a power that goes as the square of its speed."""
    found = oilwedge.sensitivities(journal().replace({"operation.speed": "-300 rad/s"}), ["operation.speed"])
    assert found.effects["operation.speed"]["power_W"] == approx(0.02 * found.summary["power_W"], rel=1e-2)


def heavy_journal(load, **bearing):
    return oilwedge.Case(
        bearing={"kind": "journal", "diameter": "80 mm", "length": "40 mm", "radial_clearance": "70 um"} | bearing,
        lubricant={"name": "ISO VG 32"},
        operation={"speed": "300 rpm", "load": load, "load_angle": "180 deg", "supply_temperature": "60 degC"},
        model={"thermal": "isothermal"},
    )


@pytest.mark.parametrize(
    ("case", "first"),
    [(heavy_journal("6 kN", clearance_tolerance="15 um"), []), (heavy_journal("15 kN"), ["operation.load_angle"])],
    ids=["whose loose end is graded", "after its load has turned"],
)
def test_a_journal_keeps_its_mesh_and_so_its_sommerfeld_number(case, first):
    """As much more speed and load leave the film alone, and raise the pressure by that share."""
    study = oilwedge.sensitivities(case, [*first, "operation.speed", "operation.load"])
    by_speed, by_load = study.derivatives["operation.speed"], study.derivatives["operation.load"]
    for end in ("", "clearance_limits.loose.")[: 1 + (not first)]:
        summary = study.summary["clearance_limits"]["loose"] if end else study.summary
        for result, power in (("min_film_m", 0), ("max_pressure_Pa", 1)):
            both = by_speed[end + result] * case.operation.speed + by_load[end + result] * case.operation.load
            assert both / summary[result] == approx(power, abs=5e-3)


def secant(case, key, low, high, result):
    before, after = (oilwedge.solve(case.replace({key: value})).summary[result] for value in (low, high))
    return after - before


def test_a_model_that_switches_at_zero_gives_the_slope_beyond_the_jump():
    """Any supply pressure fills the lobe that is otherwise held ruptured."""
    case = heavy_journal("1 kN", pads=2, pad_arc="160 deg").replace({"operation.supply_pressure": "0 bar"})
    study = oilwedge.sensitivities(case, "operation.supply_pressure")
    wide = secant(case, "operation.supply_pressure", "1 Pa", "1001 Pa", "min_film_m") / 1000
    assert study.derivatives["operation.supply_pressure"]["min_film_m"] == approx(wide, rel=0.1)
    assert any("jump there" in text for text in study.warnings)


def fixed_pads(**bearing):
    ring = {"kind": "thrust", "inner_diameter": "110 mm", "outer_diameter": "230 mm", "pads": 6, "pad_arc": "50 deg"}
    return oilwedge.Case(
        bearing=ring | {"profile": [{"kind": "taper", "depth": "124 um", "fraction": 0.8}]} | bearing,
        lubricant={"name": "ISO VG 32"},
        operation={"speed": "700 rpm", "load": "50 kN", "supply_temperature": "50 degC"},
        model={"thermal": "isothermal"},
    )


def test_a_pump_that_is_off_is_turned_on_by_a_trickle():
    case = fixed_pads(recess=[{"diameter": "15 mm", "along": 0.55, "flow": "0 L/min"}])
    study = oilwedge.sensitivities(case, "bearing.recess.0.flow")
    wide = secant(case, "bearing.recess.0.flow", "0 m^3/s", "1e-8 m^3/s", "power_W") / 1e-8
    assert study.derivatives["bearing.recess.0.flow"]["power_W"] == approx(wide, rel=0.02)
    assert not any("jump there" in text for text in study.warnings)


def test_a_key_that_changes_the_kind_of_mesh_leaves_the_next_key_alone():
    case = fixed_pads(load_sharing="runner").replace({"operation.misalignment": "0 rad"})
    alone, after = (
        oilwedge.sensitivities(case, [*first, "bearing.profile.0.depth"]).derivatives["bearing.profile.0.depth"]
        for first in ([], ["operation.misalignment"])
    )
    assert after["max_pressure_Pa"] == approx(alone["max_pressure_Pa"], rel=0.01)
