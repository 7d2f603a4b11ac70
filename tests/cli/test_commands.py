import json
import math
import sys
import typing
from pathlib import Path

import pytest
from cli_support import JOURNAL, SLIDER, SLIDER_LOAD, THRUST, call, launch, write

import oilwedge
from oilwedge.cli import COMMANDS
from oilwedge.cli.commands.new import Kind

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")


def row(text, label):
    return next(line for line in text.splitlines() if line.strip().startswith(label + "  ")).split()


def test_version(capfd):
    assert call(capfd, "--version") == (0, oilwedge.__version__ + "\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(capfd, command):
    status, out, _ = call(capfd, command, "--help")
    assert status == 0
    assert f"oilwedge {command}" in out


def test_help_check_and_mesh_import_neither_dolfinx_nor_vtk(tmp_path):
    script = """
import contextlib, sys
from oilwedge.cli import COMMANDS, main
for line in [["--help"], *([name, "--help"] for name in COMMANDS), ["check", "case.toml"], ["mesh", "case.toml"]]:
    try:
        main(line)
    except SystemExit as ending:
        assert ending.code == 0, line
    heavy = {"dolfinx", "petsc4py", "mpi4py", "vtk", "vtkmodules", "pyvista"} & set(sys.modules)
    assert not heavy, (line, heavy)
"""
    write(tmp_path, THRUST)
    status, out, err = launch("-c", script, command=[sys.executable])
    assert status == 0, err
    assert "is valid" in out


def test_json_is_the_summary_and_nothing_else(capfd, tmp_path):
    monitor = "solver.petsc.pressure_snes_monitor=true"  # PETSc prints this to standard output
    status, out, err = call(capfd, "solve", write(tmp_path, SLIDER), "--json", "--no-fields", "--set", monitor)
    assert status == 0
    assert json.loads(out)["load_N"] == pytest.approx(SLIDER_LOAD, rel=1e-3)
    assert json.loads(out) == json.loads(Path("results/case/summary.json").read_text())
    assert "residual" in err
    assert "SNES Function norm" in err
    assert {path.name for path in Path("results/case").glob("[!.]*")} == {"summary.json", "resolved.toml"}


def test_table_in_us_units_with_settings(capfd, tmp_path):
    options = ["--no-fields", "--units", "us", "--set", "operation.speed=20 m/s", "--set", "model.outlet_ratio=1.5"]
    status, out, _ = call(capfd, "solve", write(tmp_path, SLIDER), *options, "--set", "mesh.error_estimate=false")
    assert status == 0
    assert row(out, "Minimum film")[-2:] == ["0.9843", "mil"]
    assert row(out, "Load")[-1] == "lbf/in"
    assert float(row(out, "Load")[-2]) == pytest.approx(2 * SLIDER_LOAD / 175.127, rel=2e-3)
    assert row(out, "thermal")[1] == "isothermal"
    assert "warning: model.outlet_ratio has no effect" in out


def test_a_warning_from_one_end_of_the_clearance_tolerance_is_shown_once(capfd, tmp_path):
    """The film of 2.5 um is 4.2 times the roughness; at the tight end it is 1.25 um, which is under 3 times."""
    settings = {
        "bearing.radial_clearance": "10 um",
        "bearing.clearance_tolerance": "5 um",
        "bearing.roughness": '{model = "none", rms = "0.6 um"}',
        "operation.eccentricity_ratio": 0.75,
    }
    options = [f"--set={key}={value}" for key, value in settings.items()]
    status, out, _ = call(capfd, "solve", write(tmp_path, JOURNAL), "--no-fields", *options)
    (warning,) = (line for line in out.splitlines() if "rms roughness," in line)
    assert status == 0
    assert warning.startswith("warning: at the tight end of the clearance tolerance, the film is only 2.1 times")


def test_tolerance_shows_bounds_that_hold(capfd, tmp_path):
    status, out, _ = call(capfd, "solve", write(tmp_path, SLIDER), "--no-fields", "--tolerance", "0.5%")
    summary = json.loads(Path("results/case/summary.json").read_text())
    assert status == 0
    assert abs(summary["load_N"] / SLIDER_LOAD - 1) <= summary["error"]["load_N"] <= 0.005
    assert "±" in row(out, "Load")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["solve", "absent.toml"], "absent.toml"),
        (["solve", "case.toml", "--set", "operation.sped=1 m/s"], "did you mean 'speed'"),
        (["solve", "case.toml", "--set", "speed"], "KEY=VALUE"),
        (["solve", "case.toml", "--tolerance", "0.5"], "--tolerance"),
        (["solve", "case.toml", "--tolerance", "-1%"], "--tolerance"),
        (["solve", "case.toml", "--ranks", "0"], "--ranks"),
        (["solve", "case.toml", "--units", "metric"], "--units"),
        (["solve", "case.toml", "--out", "case.toml/below"], "cannot be written"),
        (["check", "case.toml", "--ranks", "2"], "--ranks"),
        (["solve"], "CASE"),
        (["slove", "case.toml"], "slove"),
    ],
)
def test_bad_input_exits_2_before_solving(capfd, tmp_path, arguments, named):
    write(tmp_path, SLIDER)
    status, out, err = call(capfd, *arguments, "--json")
    failure = json.loads(out)
    assert (status, failure["converged"]) == (2, False)
    assert named in failure["error"]
    assert err == f"error: {failure['error']}\n"
    assert not Path("results").exists()


def test_no_solution_exits_3_and_keeps_earlier_results(capfd, tmp_path):
    file = write(tmp_path, JOURNAL)
    assert call(capfd, "solve", file, "--no-fields")[0] == 0
    before = Path("results/case/summary.json").read_bytes()
    at_rest = ["--set", "operation.speed=0 rpm", "--set", "operation.supply_pressure="]
    status, out, err = call(capfd, "solve", file, "--json", *at_rest)
    assert (status, json.loads(out)["converged"]) == (3, False)
    assert "no solution: " in err
    assert "Traceback" not in err
    assert Path("results/case/summary.json").read_bytes() == before


def test_check_reports_choices_size_and_idle_keys(capfd, tmp_path):
    file = write(tmp_path, THRUST)
    status, out, _ = call(capfd, "check", file, "--json", "--set", "model.outlet_ratio=2")
    checked = json.loads(out)
    assert status == 0
    assert checked["case"]["model"]["distortion"] == "thermoelastic"
    assert checked["warnings"][0].startswith("model.outlet_ratio has no effect")
    assert checked["unknowns"] == pytest.approx(oilwedge.solve(oilwedge.load_case(file)).summary["unknowns"], rel=0.2)
    shown = call(capfd, "check", file, "--units", "us")[1]
    assert row(shown, "operation.supply_temperature")[1:] == ["113", "°F"]


def test_title_is_neither_markup_nor_control_codes(capfd, tmp_path):
    out = call(capfd, "check", write(tmp_path, 'title = "[/red] :smile: \\u001b[2J"' + SLIDER))[1]
    assert out.splitlines()[0] == "[/red] :smile: ?[2J"


@pytest.mark.parametrize("kind", typing.get_args(Kind))
def test_starters_solve(capfd, kind):
    assert call(capfd, "new", kind)[0] == 0
    coarse = ["--set", "mesh.refine=-1", "--set", "mesh.error_estimate=false"]
    status, out, err = call(capfd, "solve", f"{kind}.toml", "--json", "--no-fields", *coarse)
    assert status == 0, err
    warnings = [text for text in json.loads(out)["warnings"] if not (kind == "gas" and "the rotor's weight" in text)]
    assert kind == "rough" or warnings == []


def test_new_never_overwrites(capfd):
    Path("thrust.toml").write_text("mine")
    status, _, err = call(capfd, "new", "thrust")
    assert (status, Path("thrust.toml").read_text()) == (2, "mine")
    assert "exists already" in err


def solved(name):
    return oilwedge.solve(
        oilwedge.load_case(EXAMPLES / f"{name}.toml", {"mesh": {"refine": -1, "error_estimate": False}})
    )


def test_tilting_pad_example_has_the_fullest_physics():
    result = solved("tilting_pad")
    assert (result.case.model.thermal, result.case.model.distortion) == ("conjugate", "thermoelastic")
    assert result.summary["load_N"] == pytest.approx(52e3, rel=1e-4)
    assert result.summary["warnings"] == []


def test_orloff_example_follows_his_oil_law_and_the_ring_groove_formula():
    summary = solved("orloff").summary
    viscosity = 1.8 * 9.80665 / (0.1 * summary["mean_film_temperature_degC"]) ** 3
    assert summary["mean_viscosity_Pa_s"] == pytest.approx(viscosity, rel=1e-3)
    # Two eccentric annuli, 38 mm long. Rupture bends the axial flow a little.
    annuli = 2 * math.pi * 0.1 * 50e-6**3 * 3 * 98066.5 / (12 * viscosity * 0.038)
    assert summary["side_flow_m3_s"] == pytest.approx(annuli * (1 + 1.5 * summary["eccentricity_ratio"] ** 2), rel=0.05)


def test_christenson_example_is_near_his_measurement():
    assert solved("christenson").summary["side_flow_m3_s"] == pytest.approx(0.0246 * 0.0254**3, rel=0.25)
