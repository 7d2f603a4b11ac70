"""The distortion study's variants, and the split of a parallel slider's load."""

import json
from pathlib import Path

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
    read_rows,
    slider,
    slider_tables,
)

import oilwedge

STEEL = {"material": "steel", "thickness": "15 mm", "convection": "500 W/(m^2 K)"}
COARSE = {"mesh.refine": -1, "operation.supply_temperature": "40 degC"} | HEAT


def test_a_rigid_centre_pivot_is_a_row_with_its_cause(tmp_path):
    """With constant viscosity, a flat rigid slider has its centre of pressure behind the middle at every tilt."""
    changes = {"bearing.profile": None, "bearing.pivot.depth": "0 mm", "solid": STEEL, "operation.load": "2 MPa"}
    study = oilwedge.compare_distortion(slider().replace(COARSE | changes))
    assert "rigid" in study.causes
    assert study.results["thermoelastic"].summary["mean_pressure_Pa"] == pytest.approx(2e6, rel=1e-4)
    study.save(tmp_path)
    rigid = read_rows(tmp_path / "distortion.csv")[0]
    assert (rigid["converged"], rigid["load_N"], rigid["cause"]) == ("false", "", study.causes["rigid"])


def test_a_bush_that_cannot_expand_gains_nothing_from_heat(tmp_path):
    solid = STEEL | {"expansion": "0 1/K", "youngs_modulus": "20 GPa", "cooling_area": "0.1 m^2", "support": "fixed"}
    study = oilwedge.compare_distortion(journal().replace(COARSE | {"solid": solid, "model.thermal": "balance"}))
    load, effects = study.results["rigid"].summary["load_N"], study.effects
    assert abs(effects["elastic"]["load_N"]) > 0.003 * load
    assert abs(effects["thermal"]["load_N"]) < 1e-4 * load
    assert abs(effects["interaction"]["load_N"]) < 1e-4 * load
    assert study.load_split is None
    study.save(tmp_path)
    assert (tmp_path / "report.html").read_text().count("<img") == 2


def test_expansion_carries_the_load_of_the_thermal_wedge():
    """Oil that warms evenly by dT along flat faces carries mu U L^2 (beta dT) / (2 h^2) per metre."""
    expansion = 7e-4
    oil = {"lubricant.expansion": f"{expansion} 1/K", "lubricant.reference_temperature": "40 degC"}
    changes = {"bearing.profile": None, "solid": STEEL, "model.thermal": "adiabatic"}
    split = oilwedge.compare_distortion(slider().replace(COARSE | oil | changes)).load_split
    rise = 2 * VISCOSITY * SPEED * LENGTH / (860 * 2000 * FILM**2)
    wedge = VISCOSITY * SPEED * LENGTH**2 * expansion * rise / (2 * FILM**2)
    assert split["expansion_N"] == pytest.approx(wedge, rel=2 * expansion * rise)  # the formula is of first order
    for nothing in ("viscosity_N", "distortion_N", "other_N", "lost_without_viscosity_N"):
        assert abs(split[nothing]) < 1e-3 * wedge
    assert split["lost_without_expansion_N"] == pytest.approx(split["load_N"])


def test_heat_crowns_parallel_faces_and_the_crown_carries_the_load(tmp_path):
    tables = slider_tables() | {"solid": STEEL | {"support": "free"}}
    settings = [f"--set={key}={value}" for key, value in (COARSE | {"bearing.profile": ""}).items()]
    code, printed, err = launch(
        "distortion", case_file(tmp_path, tables), *settings, "--ranks=2", "--json", "--out", tmp_path / "out"
    )
    assert code == 0, err
    found = json.loads(printed)
    load = found["variants"]["thermoelastic"]["load_N"]
    assert abs(found["variants"]["rigid"]["load_N"]) < 1e-6 * load
    assert found["load_split"]["distortion_N"] == pytest.approx(load, rel=1e-3)
    assert "What carries the load" in (tmp_path / "out/report.html").read_text()


def test_a_case_without_a_body_is_refused():
    with pytest.raises(oilwedge.CaseError, match=r"\[solid\]"):
        oilwedge.compare_distortion(slider())


def test_the_scale_of_a_minute_distortion_can_be_read(tmp_path, monkeypatch):
    case = oilwedge.load_case(Path(__file__).parents[3] / "examples" / "young_collar.toml", {"mesh.refine": -1})
    assert crowded_labels(oilwedge.compare_distortion(case), tmp_path, monkeypatch) == []


def test_no_other_variant_is_judged_for_the_one_that_the_case_asks_for():
    asked = {"model.thermal": "adiabatic", "model.distortion": "thermoelastic", "limits.min_film": "1 um"}
    found = oilwedge.compare_distortion(slider().replace(COARSE | {"solid": STEEL} | asked))
    assert found.results["elastic"].summary["within_limits"]
    assert not found.judged["within_limits"]
