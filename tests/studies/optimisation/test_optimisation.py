"""Optima that are known in closed form (Rayleigh, 1918)."""

import json

import pytest
from cli_support import call, launch
from pytest import approx
from study_cases import FILM, LENGTH, SPEED, VISCOSITY, case_file, pivoted_film, pivoted_slider, read_rows, slider

import oilwedge
from oilwedge.case.schema import typed_tables

VISCOSITIES = {"lubricant.viscosity.value": "2:100 cP"}
THINNEST_OIL = VISCOSITY * (15e-6 / pivoted_film()) ** 2  # that keeps a film of 15 um


def test_rayleigh_s_step_on_two_ranks(tmp_path):
    case = case_file(tmp_path, typed_tables(slider("step", 50e-6, fraction=0.4)))
    vary = ("--vary", "bearing.profile.0.depth=2 um:0.08 mm", "--vary", "bearing.profile.0.fraction=0.2:0.95")
    status, out, err = launch(
        "optimize",
        case,
        *vary,
        "--maximize",
        "load_N",
        "--ranks",
        2,
        "--json",
        "--no-fields",
        "--out",
        tmp_path / "out",
    )
    assert status == 0, err
    found = json.loads(out)
    assert found["values"] == approx([0.866 * FILM, 0.7182], rel=3e-3)
    assert found["finer"]["load_N"] == approx(0.2063 * VISCOSITY * SPEED * (LENGTH / FILM) ** 2, rel=1e-3)
    assert oilwedge.load_case(tmp_path / "out/best.toml").bearing.profile[0].depth == approx(found["values"][0])
    assert len(read_rows(tmp_path / "out/path.csv")) == len(found["path"]) < found["solves"] < 60


def test_a_limit_binds_and_the_best_case_meets_it_when_solved_afresh(tmp_path):
    case = pivoted_slider(limits={"min_film": "15 um", "mean_pressure": "2 MPa", "max_pressure": "9 MPa"})
    found = oilwedge.optimise(case.replace({"lubricant.viscosity.value": "3 cP"}), VISCOSITIES, minimise="power_W")
    assert found.values == approx([THINNEST_OIL], rel=2e-3)
    assert (found.binding, found.path[0].summary["within_limits"]) == (["min_film"], False)
    found.save(tmp_path)
    assert oilwedge.solve(oilwedge.load_case(tmp_path / "best.toml")).summary["within_limits"]
    assert "held by the limit on minimum film" in (tmp_path / "report.html").read_text()


def test_a_warning_that_only_a_corner_has_is_passed_on():
    """The best design has 15 um at its greatest load: 2.96 times the roughness, and 3.24 times at the nominal."""
    case = pivoted_slider(limits={"min_film": "15 um"}, tolerances={"operation.load": "20%"})
    case = case.replace({"bearing.roughness": {"model": "none", "rms": "5.07 um"}})
    found = oilwedge.optimise(case, VISCOSITIES, minimise="power_W", at_corners=True)
    assert not found.summary["warnings"]
    assert any(text.startswith("corner") and "rough" in text for text in found.warnings)


def test_the_limits_can_be_kept_at_every_corner():
    case = pivoted_slider(
        limits={"min_film": "15 um"}, tolerances={"operation.load": "20%", "lubricant.viscosity.value": "10%"}
    )
    found = oilwedge.optimise(
        case.replace({"mesh.error_estimate": True}), VISCOSITIES, minimise="power_W", at_corners=True
    )
    assert found.judged["verdicts"]["min_film"]["margin"] < found.judged["verdicts"]["min_film"]["mesh_error"]
    assert found.values == approx([THINNEST_OIL * 1.2 / 0.9], rel=5e-3)
    assert oilwedge.corners(found.best).within_limits


@pytest.fixture
def thinner_when_finer(monkeypatch):
    solve = oilwedge.Solver.solve

    def thinned(solver, case, **options):
        return solve(solver, case.replace({"lubricant.viscosity.factor": 0.9 if case.mesh.refine else 1}), **options)

    monkeypatch.setattr(oilwedge.Solver, "solve", thinned)


@pytest.mark.usefixtures("thinner_when_finer")
def test_a_design_that_cannot_pass_on_the_finer_mesh_is_saved_and_exits_3(capfd, tmp_path):
    case = case_file(tmp_path, typed_tables(pivoted_slider(limits={"min_film": "15 um"})))
    vary = f"lubricant.viscosity.value={0.5 * THINNEST_OIL}:{1.05 * THINNEST_OIL} Pa s"
    status, _, err = call(capfd, "optimise", case, "--vary", vary, "--minimise", "power_W", "--out", tmp_path / "out")
    assert status == 3 and "finer mesh" in err and (tmp_path / "out" / "best.toml").exists()


@pytest.mark.usefixtures("thinner_when_finer")
def test_a_limit_that_fails_on_the_finer_mesh_moves_the_design():
    found = oilwedge.optimise(pivoted_slider(limits={"min_film": "15 um"}), VISCOSITIES, minimise="power_W")
    assert found.values == approx([THINNEST_OIL / 0.9], rel=5e-3) and found.finer["within_limits"]


@pytest.mark.parametrize("start", [0.45, 0.8])
def test_trials_without_a_solution_do_not_stop_it(start):
    """A flat pad that is pivoted before its middle carries nothing."""
    case = pivoted_slider().replace({"bearing.pivot.offset": start})
    found = oilwedge.optimise(
        case, {"bearing.pivot.offset": (0.05, 0.95) if start > 0.5 else "0.3:0.8"}, maximise="min_film_m"
    )
    assert found.values == approx([0.5779], abs=1e-3) and not all(trial.summary for trial in found.path)


def test_the_other_keys_go_on_when_one_meets_the_edge_of_the_solutions(monkeypatch):
    solve = oilwedge.Solver.solve

    def only_slow(solver, case, **options):
        if case.operation.speed > 5.1:
            raise oilwedge.SolveError("too fast")
        return solve(solver, case, **options)

    monkeypatch.setattr(oilwedge.Solver, "solve", only_slow)
    vary = {"operation.speed": "3:9 m/s", "bearing.profile.0.depth": "5:90 um"}
    found = oilwedge.optimise(slider(depth=60e-6), vary, maximise="load_N")
    assert found.values == approx([5.1, 1.1887 * FILM], rel=5e-3) and "too fast" in found.warnings[0]


def test_a_start_at_the_worst_design_is_left():
    found = oilwedge.optimise(slider(depth=1.1887 * FILM), {"bearing.profile.0.depth": "15:30 um"}, minimise="load_N")
    assert found.at_ends == {"bearing.profile.0.depth": "low"}


def test_an_optimum_at_the_end_of_a_range_is_exactly_there():
    found = oilwedge.optimise(
        slider(), {"operation.speed": "1:7 m/s", "bearing.profile.0.depth": "5:90 um"}, maximise="load_N"
    )
    assert found.values == [7, approx(1.1887 * FILM, rel=5e-3)] and found.at_ends == {"operation.speed": "high"}


def test_limits_out_of_reach_name_the_nearest_design(capfd, tmp_path):
    case = case_file(tmp_path, typed_tables(pivoted_slider(limits={"min_film": "100 um", "max_pressure": "9 MPa"})))
    status, _, err = call(
        capfd,
        "optimise",
        case,
        "--vary",
        "lubricant.viscosity.value=2:80 cP",
        "--minimise",
        "power_W",
        "--out",
        tmp_path / "out",
    )
    message = err.splitlines()[-1]
    assert status == 3 and "= 80 cP, breaks limits.min_film (40.0" in message and "max_pressure" not in message


@pytest.mark.parametrize(
    ("vary", "aim", "message"),
    [
        ("operation.speed=1:9 m/s", ["--maximise", "film"], "unknown result; did you mean 'min_film_m'"),
        ("operation.speed=1:9 m/s", ["--maximise", "seconds"], "unknown result"),
        ("operation.speed=1:9 m/s", ["--maximise", "sensor_temperatures_degC.a"], "no such sensor"),
        ("operation.speed=1:9 m/s", [], "exactly one of"),
        ("operation.speed=1:9 m/s", ["--maximise", "load_N", "--at-corners"], "limits: is missing"),
        ("operation.speed=9:1 m/s", ["--maximise", "load_N"], "is empty"),
        ("operation.speed=5:5 m/s", ["--maximise", "load_N"], "is empty"),
        ("operation.speed=1:9", ["--maximise", "load_N"], "has no unit"),
        ("operation.speed=1:9:5 m/s", ["--maximise", "load_N"], "LOW:HIGH"),
        ("operation.sped=1:9 m/s", ["--maximise", "load_N"], "did you mean 'speed'"),
        ("bearing.profile.0.pad=1:2", ["--maximise", "load_N"], "any small amount"),
        ("bearing.profile.0.fraction=0.5:2", ["--maximise", "load_N"], "(at 2)"),
    ],
)
def test_bad_input_is_refused_before_any_solve(capfd, monkeypatch, tmp_path, vary, aim, message):
    monkeypatch.delattr(oilwedge.Solver, "solve")
    status, _, err = call(capfd, "optimise", case_file(tmp_path), "--vary", vary, *aim, "--out", tmp_path / "out")
    assert status == 2 and message in err


def test_a_search_across_a_change_of_grading_ends_on_its_limit():
    """The power rises with the speed, so the least is where the peak pressure binds."""
    case = oilwedge.Case(
        bearing={"kind": "journal", "diameter": "100 mm", "length": "60 mm", "radial_clearance": "75 um"},
        lubricant={"name": "ISO VG 32"},
        operation={"speed": "3000 rpm", "load": "30 kN", "supply_temperature": "50 degC"},
        model={"thermal": "isothermal"},
        limits={"max_pressure": "30 MPa"},
    )
    found = oilwedge.optimise(case, {"operation.speed": "20:3000 rpm"}, minimise="power_W")
    assert found.binding == ["max_pressure"] and 29.7e6 < found.summary["max_pressure_Pa"] <= 30e6


@pytest.mark.parametrize(("film", "heaviest"), [(10, None), (9.8, "52.5 kN")])
def test_the_best_design_keeps_its_limits_when_it_is_solved_by_itself(film, heaviest):
    case = oilwedge.Case(
        bearing={"kind": "thrust", "inner_diameter": "110 mm", "outer_diameter": "230 mm", "pads": 6}
        | {"pad_arc": "50 deg", "pivot": {"offset": 0.6}},
        lubricant={"name": "ISO VG 32"},
        operation={"speed": "3000 rpm", "load": "50 kN", "supply_temperature": "50 degC"},
        model={"thermal": "isothermal"},
        limits={"min_film": f"{film} um"},
        tolerances={"operation.load": "5%"},
    )
    vary = {"bearing.pivot.offset": "0.55:0.85"}
    found = oilwedge.optimise(case, vary, maximise="side_flow_m3_s", at_corners=bool(heaviest))
    alone = oilwedge.solve(found.best.replace({"operation.load": heaviest or "50 kN"})).summary
    assert film <= 1e6 * alone["min_film_m"] < 1.01 * film
