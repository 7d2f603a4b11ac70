"""Cases and studies as Python users write them, and the schema for editors."""

import json
import math
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas
import pint
import pytest
from cli_support import call
from pytest import approx
from study_cases import journal, plane_slider, slider

import oilwedge
from oilwedge.case.schema import typed_tables

Q = pint.Quantity
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("key", "value", "si"),
    [
        ("operation.speed", Q(3000, "rpm"), 100 * math.pi),
        ("operation.speed", Q(50, "Hz"), 100 * math.pi),
        ("operation.speed", Q(np.float32(2), "rad/s"), 2),
        ("operation.supply_temperature", Q(104, "degF"), 313.15),
        ("operation.position_angle", Q(90, "degree"), math.pi / 2),
        ("operation.supply_pressure", Q(0, "psi"), 0),
        ("bearing.radial_clearance", Q(4, "thou"), 101.6e-6),
        ("bearing.length", 2 * Q(30, "mm"), 0.06),
        ("lubricant.viscosity.value", Q(30, "cP"), 0.03),
        ("lubricant.specific_heat", Q(2, "kJ/(kg*delta_degC)"), 2000),
        ("lubricant.density", Q(0.86, "g/cm**3"), 860),
        ("operation.eccentricity_ratio", Q(50, "percent"), 0.5),
        ("operation.eccentricity_ratio", np.float32(0.5), 0.5),
        ("mesh.refine", np.int64(1), 1),
        ("model.turbulence", np.False_, False),
    ],
)
def test_quantities_and_numpy_numbers(key, value, si):
    found = journal().replace({key: value})
    for part in key.split("."):
        found = getattr(found, part)
    assert found == approx(si)


def test_a_bare_float_is_shown_both_ways_to_give_a_unit():
    with pytest.raises(oilwedge.CaseError, match=r'"3000 rpm", or .* pint.Quantity\(3000, "rpm"\)'):
        journal().replace({"operation.speed": np.float64(314)})
    with pytest.raises(oilwedge.CaseError, match="wrong kind of unit"):
        journal().replace({"operation.speed": Q(3, "kg")})


def test_sweeps_take_arrays_and_dataframes_and_give_a_dataframe():
    speeds = np.array([2.0, 4.0])
    table = pandas.DataFrame({"operation.speed [m/s]": speeds}, index=pandas.Index(["slow", "<fast>"], name="label"))
    loads = [plane_slider(speed)["load_N"] for speed in speeds]
    for given in ({"operation.speed": Q(speeds, "m/s")}, table):
        study = oilwedge.sweep(slider(), given)
        assert list(study.to_dataframe()["load_N"]) == approx(loads, rel=1e-4)
    assert repr(study) == "<Sweep: 2 of 2 points solved.>"
    assert "&lt;fast&gt;" in study._repr_html_()
    with pytest.raises(oilwedge.CaseError, match="empty value"):
        oilwedge.sweep(slider(), table=pandas.DataFrame({"operation.speed [m/s]": [1, None]}))


def test_cases_and_results_are_short_to_print_and_tables_in_a_notebook():
    case = slider().replace({"title": "<b>"})
    result = oilwedge.solve(case)
    assert repr(case) == "<Case '<b>': slider>" and len(repr(result)) < 120 and "20.00 µm" in repr(result)
    assert all("&lt;b&gt;" in shown._repr_html_() and "<table>" in shown._repr_html_() for shown in (case, result))


def fits(value, schema, definitions):
    """As much of JSON Schema as the case's uses, but for ranges."""
    if "$ref" in schema:
        return fits(value, definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return any(fits(value, choice, definitions) for choice in schema["anyOf"])
    kinds = {"object": dict, "array": list, "string": str, "number": int | float, "integer": int, "boolean": bool}
    if not any(isinstance(value, kinds[kind]) for kind in np.atleast_1d(schema.get("type", list(kinds)))):
        return False
    if isinstance(value, dict):
        inner = [schema.get("properties", {}).get(key, schema.get("additionalProperties", {})) for key in value]
        pairs = zip(value.values(), inner, strict=True)
        is_complete = set(schema.get("required", ())) <= set(value)
        return is_complete and all(
            part is True or (part is not False and fits(v, part, definitions)) for v, part in pairs
        )
    if isinstance(value, list):
        return all(fits(item, schema.get("items", {}), definitions) for item in value)
    is_listed = value in schema.get("enum", [schema.get("const", value)])
    return is_listed and not (isinstance(value, str) and not re.search(schema.get("pattern", ""), value))


def test_the_schema_admits_every_example_and_catches_slips(capfd):
    status, out, _ = call(capfd, "schema")
    schema = json.loads(out)
    files = [*ROOT.glob("examples/*.toml"), *ROOT.glob("oilwedge/cli/starters/*.toml")]
    cases = {file.name: tomllib.loads(file.read_text(encoding="utf-8")) for file in files}
    assert status == 0 and [name for name, case in cases.items() if not fits(case, schema, schema["$defs"])] == []
    good = cases["thrust.toml"]
    for table, slip in (
        ("operation", {"speed": 3000}),
        ("operation", {"sped": "1 rpm"}),
        ("model", {"thermal": "hot"}),
    ):
        assert not fits(good | {table: good[table] | slip}, schema, schema["$defs"])


@pytest.mark.parametrize("name", [name for name in oilwedge.__all__ if name.islower() and name != "load_case"])
@pytest.mark.parametrize("wrong", ["case.toml", {"bearing": {}}])
def test_a_file_name_or_tables_in_place_of_a_case_are_refused(name, wrong):
    more = {"optimise": [{}], "optimize": [{}], "solve_to_tolerance": [0.01]}.get(name, [])
    with pytest.raises(oilwedge.CaseError, match=r"must be a Case.*load_case"):
        getattr(oilwedge, name)(wrong, *more)


def test_a_case_keeps_its_data_files_when_the_program_changes_folder(tmp_path, monkeypatch):
    for name, load in (("first", 5), ("second", 50)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "loads.csv").write_text(f"time [s],load [kN]\n0,{load}\n1,{load}")
    monkeypatch.chdir(tmp_path / "first")
    tables = typed_tables(journal())
    tables["operation"] = {"speed": "300 rad/s"}
    case = oilwedge.Case(**tables, transient={"duration": "1 s", "history": "loads.csv"})
    monkeypatch.chdir(tmp_path / "second")
    assert case.replace({"operation.speed": "100 rad/s"}).operation.load == 5e3
