"""Error bounds must contain the true error, and a sequence that is not asymptotic must get no order."""

import json
import math

import pytest
from cli_support import launch
from study_cases import (
    FILM,
    HEAT,
    LENGTH,
    SPEED,
    VISCOSITY,
    case_file,
    crowded_labels,
    journal,
    plane_slider,
    read_rows,
    slider,
)

import oilwedge
from oilwedge.studies.convergence.bounds import trend
from oilwedge.studies.convergence.study import solve_to_tolerance


@pytest.mark.parametrize("order", [0.7, 1, 2, 4])
def test_a_power_law_gives_its_order_and_limit(order):
    values = [7 + 0.3 * 2 ** (-order * level) for level in range(4)]
    found = trend(values, 7, 1e-9)
    assert (found.order, found.extrapolated) == pytest.approx((order, 7))
    assert values[-1] - 7 < found.bound < 100 * (values[-1] - 7)  # it never counts on more than order 2


@pytest.mark.parametrize(
    ("errors", "behaviour"),
    [
        ([0.01, -0.004, 0.001], "oscillating"),
        ([0.01, 0.00101, 0.001], "too fast"),
        ([0.005, 0.0049, 0.001], "diverging"),
        ([0.004, 0.0035, 0.0031], "too slow"),
        ([0.1, 0.004, 0.002, 0.001], "unsteady"),
    ],
)
def test_a_ragged_sequence_gets_a_bound_but_no_order(errors, behaviour):
    found = trend([1 + error for error in errors], 1, 1e-9)
    assert (found.behaviour, found.order, found.extrapolated) == (behaviour, None, None)
    assert found.bound > abs(errors[-1])


def test_nothing_bounds_steady_growth_or_two_meshes():
    assert trend([1.0, 1.1, 1.2], 1, 1e-9).bound is None
    assert trend([1.0, 1.0], 1, 1e-9).bound is None


def rayleigh_step(depth, fraction):
    inlet, deep, land = FILM + depth, fraction * LENGTH, (1 - fraction) * LENGTH
    peak = 6 * VISCOSITY * SPEED * depth / (inlet**3 / deep + FILM**3 / land)
    return slider("step", depth, fraction=fraction), {"max_pressure_Pa": peak, "load_N": peak * LENGTH / 2}


def ring_groove():
    """At rest the flow is axial, and no load acts."""
    feed = {"bearing.feed": [{"kind": "ring_groove", "width": "10 mm"}], "operation.supply_pressure": "3 bar"}
    flow = math.pi * 0.1 * 1e-12 * 3e5 * (1 + 1.5 * 0.6**2) / (3 * VISCOSITY * 0.09)
    return journal().replace(feed | {"operation.speed": "0 rpm"}), {"side_flow_m3_s": flow, "max_pressure_Pa": 3e5}


def long_journal(ratio=0.6, length=20.0):
    """Sommerfeld's peak pressure, which the middle of a bush 200 diameters long has."""
    changes = {"bearing.length": f"{length} m", "model.cavitation": "none", "operation.eccentricity_ratio": ratio}
    cosine = -3 * ratio / (2 + ratio**2)
    shape = ratio * math.sqrt(1 - cosine**2) * (2 + ratio * cosine) / ((2 + ratio**2) * (1 + ratio * cosine) ** 2)
    return journal().replace(changes), {"max_pressure_Pa": 6 * VISCOSITY * 100 * math.pi * 500**2 * shape}


def finite_step(width=0.04):
    """A step of finite width, by Archibald's Fourier series."""
    depth, fraction = 20e-6, 0.6
    inlet, lands, load = FILM + depth, (fraction * LENGTH, (1 - fraction) * LENGTH), 0.0
    for n in range(1, 4001, 2):
        wave = n * math.pi / width
        leak = wave * sum(gap**3 / math.tanh(wave * land) for gap, land in zip((inlet, FILM), lands, strict=True))
        on_step = 6 * VISCOSITY * SPEED * depth * 4 / (n * math.pi) / leak
        load += on_step * 2 / wave**2 * sum(math.tanh(wave * land / 2) for land in lands)
    return slider("step", depth, fraction=fraction).replace({"bearing.width": f"{width} m"}), {"load_N": load}


CLOSED_FORMS = {
    "plane slider": (slider(), plane_slider()),
    "steep slider": (slider(depth=600e-6), plane_slider(depth=600e-6)),
    "Rayleigh step": rayleigh_step(17e-6, 0.72),
    "finite step": finite_step(),
    "ring groove": ring_groove(),
    "long journal": long_journal(),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_bounds_contain_closed_forms(name):
    case, exact = CLOSED_FORMS[name]
    quantities = oilwedge.converge(case, 3).quantities
    for key, value in exact.items():
        assert abs(quantities[key].values[-1] / value - 1) <= quantities[key].error < 0.03


def test_a_zero_load_has_no_relative_bound_and_blocks_no_tolerance():
    summary = oilwedge.solve_to_tolerance(ring_groove()[0], 0.005).summary
    assert not any("not reached" in warning for warning in summary["warnings"])
    assert "load_N" not in summary["error"]
    assert "attitude_deg" not in summary["error"]


def test_a_ruptured_journal_is_bounded_against_a_finer_mesh():
    coarse = oilwedge.converge(journal(), 3).quantities
    fine = oilwedge.solve(journal().replace({"mesh.refine": 2})).summary
    for key in ("load_N", "max_pressure_Pa", "attitude_deg", "side_flow_m3_s"):
        assert abs(coarse[key].values[-1] / fine[key] - 1) <= coarse[key].error < 0.01
    assert coarse["stiffness_N_m.1.0"].order is None


def warm_slider(supply):
    return slider().replace(HEAT | {"operation.supply_temperature": supply})


@pytest.mark.parametrize("supply", [80, -15])
def test_a_temperature_bound_holds_for_the_rise_and_the_value(supply):
    found = oilwedge.converge(warm_slider(f"{supply} degC"), 3).quantities["max_film_temperature_degC"]
    assert found.error == pytest.approx(found.absolute_error / min(found.values[-1] - supply, abs(found.values[-1])))


def test_points_across_the_film_are_refined_even_when_set():
    study = oilwedge.converge(warm_slider("40 degC").replace({"mesh.film_points": 5}), 3)
    assert len(study.result.summary["film_temperature_profile"]["height_fraction"]) == 7


def test_a_tolerance_is_met_and_a_tighter_one_refines_further():
    case, exact = finite_step()
    loose, tight = (oilwedge.solve_to_tolerance(case, tolerance).summary for tolerance in (0.05, 3e-4))
    assert tight["unknowns"] > loose["unknowns"]
    assert max(tight["error"].values()) <= 3e-4
    assert abs(tight["load_N"] / exact["load_N"] - 1) <= tight["error"]["load_N"]


@pytest.mark.parametrize("limit", [500, 3000])
def test_the_size_limit_ends_refinement_with_a_warning(limit):
    summary = oilwedge.solve_to_tolerance(finite_step()[0].replace({"solver.max_unknowns": limit}), 3e-5).summary
    assert summary["unknowns"] <= limit
    assert any("0.003% was not reached" in text and "max_unknowns" in text for text in summary["warnings"])


@pytest.mark.parametrize("levels", [2, 8, 1000])
def test_impossible_levels_are_refused(levels):
    with pytest.raises(oilwedge.CaseError, match="--levels"):
        oilwedge.converge(journal(), levels)


def test_the_command_on_two_ranks(tmp_path):
    code, printed, err = launch(
        "converge", case_file(tmp_path), "--levels", 3, "--json", "--ranks", 2, "--out", tmp_path / "out"
    )
    assert code == 0, err
    load = json.loads(printed)["quantities"]["load_N"]
    assert {"values", "order", "extrapolated", "error"} <= set(load)
    assert abs(load["values"][-1] / plane_slider()["load_N"] - 1) <= load["error"]
    assert float(read_rows(tmp_path / "out/convergence.csv")[0]["refine_1"]) == load["values"][-1]
    assert "Error bound" in (tmp_path / "out/report.html").read_text()


def test_the_plots_can_be_read(tmp_path, monkeypatch):
    assert crowded_labels(oilwedge.converge(journal(), 3), tmp_path, monkeypatch) == []


def test_negligible_changes_raise_no_alarm_and_keep_a_wide_bound():
    found = trend([88.98, 89.00, 89.05], 44, 1e-5)
    assert (found.behaviour, found.order, found.bound) == ("small changes", None, pytest.approx(0.5))
    assert trend([88.0, 88.2, 88.7], 44, 1e-5).behaviour == "diverging"


@pytest.mark.parametrize("study", [lambda case: oilwedge.converge(case, 3), lambda case: solve_to_tolerance(case, 0.1)])
def test_a_clearance_tolerance_keeps_its_verdict_and_warnings_in_what_is_saved(study, tmp_path):
    """The film is (1 - 0.6) of the clearance: 40 um, and 32 um at the tight end."""
    changes = {"bearing.clearance_tolerance": "20 um", "limits.min_film": "36 um", "mesh.refine": -1}
    found = study(journal().replace(changes | {"operation.speed": "30000 rpm", "bearing.length": "30 mm"}))
    found.save(tmp_path, **{"report" if hasattr(found, "levels") else "fields": False})
    again = oilwedge.solve(oilwedge.load_case(tmp_path / "resolved.toml")).summary
    assert again["verdicts"]["min_film"]["value"] == pytest.approx(32e-6)
    at_ends = [text for text in again["warnings"] if text.startswith("at the tight end")]
    assert at_ends
    assert set(at_ends) <= set(found.warnings if hasattr(found, "levels") else found.summary["warnings"])


def test_the_ends_of_a_clearance_have_the_estimate_whose_steps_show_a_seizure():
    case = journal().replace({"bearing.clearance_tolerance": "20 um", "mesh": {"refine": -1}})
    ends = solve_to_tolerance(case, 0.1).summary["clearance_limits"]
    assert all(end["error_estimate"] for end in ends.values())


def test_the_saved_case_keeps_its_error_estimate(tmp_path):
    oilwedge.converge(slider(), 3).save(tmp_path, report=False)
    assert oilwedge.solve(oilwedge.load_case(tmp_path / "resolved.toml")).summary["error_estimate"]
