"""Sweeps against closed forms, on real ranks, and through a real kill."""

import json
import math
import subprocess
import time
import tomllib

import pytest
from cli_support import COMMAND, launch
from study_cases import case_file, journal, plane_slider, read_rows, slider, slider_tables

import oilwedge


def assert_plane_slider(rows, count):
    assert len({(row["operation.speed"], row.get("operation.min_film")) for row in rows}) == len(rows) == count
    for row in rows:
        exact = plane_slider(float(row["operation.speed"]), float(row.get("operation.min_film", 20)) * 1e-6)
        assert float(row["load_N"]) == pytest.approx(exact["load_N"], rel=1e-4)


def saved(folder):
    return {path.name: path.read_text() for path in folder.glob("points/point-*.json")}


@pytest.mark.parametrize(("per_point", "groups"), [(1, {"0", "1"}), (2, {"0"})])
def test_two_ranks_share_the_points_or_each_point(tmp_path, per_point, groups):
    vary = ["--vary", "operation.speed=1:5:3 m/s", "--vary", "operation.min_film=10,30 um"]
    ranks = ["--ranks", 2, "--ranks-per-point", per_point]
    code, printed, err = launch(
        "sweep", case_file(tmp_path), *vary, *ranks, "--no-fields", "--json", "--out", tmp_path / "out"
    )
    assert code == 0, err
    rows = read_rows(tmp_path / "out/results.csv")
    assert_plane_slider(rows, 6)
    assert {row["group"] for row in rows} == groups
    assert [point["load_N"] for point in json.loads(printed)["points"]] == [float(row["load_N"]) for row in rows]
    assert not (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize(("killed_ranks", "resumed_ranks"), [(1, 2), (2, 1)])
def test_a_killed_sweep_resumes_and_loses_nothing(tmp_path, killed_ranks, resumed_ranks):
    out = tmp_path / "out"
    arguments = ["sweep", case_file(tmp_path), "--vary=operation.speed=1:9:120 m/s", "--no-fields", f"--out={out}"]
    with subprocess.Popen(
        [*COMMAND, *arguments, f"--ranks={killed_ranks}"], stderr=subprocess.PIPE, text=True
    ) as child:
        for line in child.stderr:
            if line.startswith("[5/"):
                child.kill()
    before = None
    while before != (before := saved(out)):  # the ranks outlive their launcher by a moment
        time.sleep(0.5)
    assert 5 <= len(before) < 120
    code, printed, err = launch(*arguments, "--json", "--ranks", resumed_ranks)
    assert code == 0, err
    assert json.loads(printed)["resumed"] == len(before)
    assert before.items() <= saved(out).items()
    assert_plane_slider(read_rows(out / "results.csv"), 120)


def test_a_sweep_can_grow_and_mends_a_damaged_point(tmp_path):
    oilwedge.sweep(slider(), {"operation.speed": "1,2,3 m/s"}, folder=tmp_path)
    next(tmp_path.glob("points/point-*.json")).write_text('{"format": 1, "val')
    found = oilwedge.sweep(slider().replace({"title": "More"}), {"operation.speed": "4,3,2,1 m/s"}, folder=tmp_path)
    assert found.resumed == 2
    assert_plane_slider(read_rows(tmp_path / "results.csv"), 4)


def test_a_changed_case_is_refused(tmp_path):
    oilwedge.sweep(slider(), {"operation.speed": "1,2 m/s"}, folder=tmp_path)
    before = saved(tmp_path), (tmp_path / "results.csv").read_text()
    with pytest.raises(oilwedge.CaseError, match=r"bearing\.profile\.0\.depth changed"):
        oilwedge.sweep(slider(depth=30e-6), {"operation.speed": "3,4 m/s"}, folder=tmp_path)
    assert (saved(tmp_path), (tmp_path / "results.csv").read_text()) == before


@pytest.mark.parametrize("edited", ["a.csv", "b.csv"])
def test_a_changed_data_file_is_refused(tmp_path, edited):
    def write(name, depth):
        (tmp_path / name).write_text("x [mm],height [um]\n" + "".join(f"{x},{depth * x / 50}\n" for x in range(51)))

    write("a.csv", 20)
    write("b.csv", 30)
    tables = slider_tables()
    tables["bearing"]["profile"] = [{"kind": "measured", "file": "a.csv"}]
    case, vary = oilwedge.load_case(case_file(tmp_path, tables)), {"bearing.profile.0.file": "a.csv,b.csv"}
    oilwedge.sweep(case, vary, folder=tmp_path / "out")
    assert oilwedge.sweep(case, vary, folder=tmp_path / "out").resumed == 2
    write(edited, 25)
    with pytest.raises(oilwedge.CaseError, match="different case"):
        oilwedge.sweep(case, vary, folder=tmp_path / "out")


def test_a_failed_point_is_a_row_and_labels_stay_text(tmp_path):
    table = "label,operation.speed [m/s],operation.load [MPa]\n=1+1,0,2\n<b>fast,5,2\nheavy,5,4\n"
    (tmp_path / "points.csv").write_text(table)
    oilwedge.sweep(slider(), table=tmp_path / "points.csv").save(tmp_path)
    rows = read_rows(tmp_path / "results.csv")
    assert [(row["converged"], bool(row["cause"])) for row in rows] == [
        ("false", True),
        ("true", False),
        ("true", False),
    ]
    assert plane_slider(film=float(rows[2]["min_film_m"]))["load_N"] == pytest.approx(4e6 * 0.05, rel=1e-3)
    assert rows[0]["label"] == "'=1+1"
    assert "&lt;b&gt;fast" in (tmp_path / "report.html").read_text()


def test_a_breakdown_fails_one_point_and_is_retried(tmp_path, monkeypatch):
    solve, vary = oilwedge.Solver.solve, {"operation.speed": "1,2,3 m/s"}
    with monkeypatch.context() as patch:
        patch.setattr(
            oilwedge.Solver, "solve", lambda own, case, **_: 1 / (case.operation.speed - 2) and solve(own, case)
        )
        found = oilwedge.sweep(slider(), vary, folder=tmp_path)
    assert found.failed == [1]
    assert "ZeroDivisionError" in found.rows[1]["cause"]
    assert oilwedge.sweep(slider(), vary, folder=tmp_path).resumed == 2
    assert_plane_slider(read_rows(tmp_path / "results.csv"), 3)


def test_values_that_clash_fail_only_their_own_point():
    vary = {"bearing.radial_clearance": "50,100 um", "operation.min_film": "30,70 um"}
    found = oilwedge.sweep(journal().replace({"mesh.refine": -1}), vary)
    assert found.failed == [1]
    assert "less than the radial clearance" in found.rows[1]["cause"]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--vary=operation.speed=1,2 m/s", "--ranks-per-point=2"], 2, "must divide"),
        (["--vary=operation.speed=1,2 m/s", "--set=operation.speed=3 m/s"], 2, "twice"),
        (["--vary=operation.load=1,2 MPa", "--set=operation.speed=0 m/s", "--no-fields"], 3, "every point failed"),
    ],
)
def test_exit_status(tmp_path, options, status, message):
    code, _, err = launch("sweep", case_file(tmp_path), *options, "--out", tmp_path / "out")
    assert (code, message in err, "Traceback" in err) == (status, True, False)


def test_a_journal_gets_design_charts_and_a_table_for_ross(tmp_path):
    """A nearly centred journal with a whole film has kxy = -kyx = c omega / 2, in ROSS's axes as in ours."""
    changes = {"operation.load": "50 N", "model.cavitation": "none", "mesh.refine": -1}
    speeds = "3000,1000,-500,2000 rpm"  # ROSS has no place for the negative one
    oilwedge.sweep(journal().replace(changes), {"operation.speed": speeds}).save(tmp_path)
    (table,) = tomllib.loads((tmp_path / "ross_bearing.toml").read_text()).values()
    assert table["speed"] == pytest.approx([rpm * math.pi / 30 for rpm in (1000, 2000, 3000)])
    cross = [damping * speed / 2 for damping, speed in zip(table["cxx"], table["speed"], strict=True)]
    assert table["kxy"] == pytest.approx(cross, rel=1e-3)
    assert table["kyx"] == pytest.approx([-value for value in cross], rel=1e-3)
    assert "Design charts" in (tmp_path / "report.html").read_text()


def test_a_rough_slider_gets_a_stribeck_curve(tmp_path):
    rough = {"half_range": "1 um", "yield_stress": "60 MPa", "shear_strength": "12 MPa"}
    case = slider(depth=2e-6).replace({"bearing.roughness": rough, "operation.load": "3 MPa"})
    found = oilwedge.sweep(case, {"operation.speed": "0.0002:2:5:log m/s"})
    friction = [row["friction_coefficient"] for row in found.rows]
    assert friction[0] == pytest.approx(12 / 60, rel=0.1)  # the asperities' own
    assert 0 < friction.index(min(friction)) < 4
    found.save(tmp_path)
    assert "Stribeck curve" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("widths", [["infinite", "50 mm"], ["50 mm", "infinite"]])
def test_finite_and_infinite_widths_are_all_shown_as_whole_pads(widths):
    found = oilwedge.sweep(slider().replace({"mesh.refine": -1}), {"bearing.width": widths})
    assert not any("/in" in heading for heading in found.table("us")[0])
    assert any("that of one metre" in text for text in found.warnings)
    with pytest.raises(oilwedge.CaseError, match='"si" or "us"'):
        found.table("US")
