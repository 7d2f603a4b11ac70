"""The command, its folder, its limits and its restart."""

import csv
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import meshio
import pytest
import pyvista
from bearings import journal
from cli_support import SLIDER, THRUST, call, launch, leftovers, write
from pytest import approx
from timed_cases import coarse, history

import oilwedge
from oilwedge.case.tables.transient import Transient
from oilwedge.solvers.stepping.bearing import MovingBearing
from oilwedge.studies.transient import following
from oilwedge.studies.transient.report import headline
from oilwedge.studies.transient.study import prepared

ROOT = Path(__file__).parents[3]
SINKING = """
title = "<b>Sinking</b>"
[bearing]
kind = "slider"
length = "100 mm"
width = "infinite"
[lubricant]
viscosity = {law = "constant", value = "0.02 Pa s"}
[operation]
speed = "0 m/s"
load = "100 kN/m"
[transient]
duration = "0.15 s"
start_film = "100 um"
frames = 4
tolerance = 1e-3
[mesh]
refine = -1
"""


def time_to(film):
    """Reynolds' squeeze of a strip."""
    return (film**-2 - 1e8) / 1e10


def rows(folder):
    with (folder / "history.csv").open() as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def test_the_command_writes_history_report_and_a_series_for_paraview(capfd, tmp_path):
    case, out = write(tmp_path, SINKING + '[limits]\nmin_film = "50 um"'), tmp_path / "out"
    status, text, _ = call(capfd, "transient", case, "--out", out)
    summary = json.loads((out / "summary.json").read_text())
    assert (status, summary["within_limits"], leftovers(out)) == (0, False, [])
    assert "Outside the limits" in text
    assert summary["limits_reached"] == [{"limit": "min_film", "time_s": approx(time_to(50e-6), rel=0.01)}]
    assert [time_to(row["min_film_m"]) for row in rows(out)[-5:]] == approx(
        [row["time_s"] for row in rows(out)[-5:]], rel=0.02
    )
    frames = ElementTree.parse(out / "film.pvd").findall(".//DataSet")
    assert (len(frames), float(frames[-1].get("timestep"))) == (4, 0.15)
    assert meshio.read(out / frames[-1].get("file")).point_data["film_m"] == approx(summary["min_film_m"])
    report = (out / "report.html").read_text()
    assert "&lt;b&gt;Sinking" in report and "data:image/png" in report
    assert oilwedge.load_case(out / "resolved.toml").transient.duration == 0.15


def test_contact_is_a_result_with_its_time(tmp_path):
    case = oilwedge.load_case(
        write(tmp_path, SINKING), {"transient.duration": "1e5 s", "transient.start_film": "0.2 um"}
    )
    found = oilwedge.transient(case, fields=False).summary
    assert found["stopped_by"] == "contact"
    assert found["survival_time_s"] == approx(time_to(0.05e-6) - time_to(0.2e-6), rel=0.02)


@pytest.mark.parametrize(("share", "warned"), [(0.99, True), (0.8, False)])
def test_a_narrow_pass_points_to_converge(tmp_path, share, warned):
    changes = {"transient.duration": f"{time_to(20e-6) - time_to(40e-6)} s", "transient.start_film": "40 um"}
    case = oilwedge.load_case(write(tmp_path, SINKING), changes | {"limits.min_film": f"{20 * share} um"})
    found = oilwedge.transient(case, fields=False).summary
    assert found["within_limits"]
    assert any("holds narrowly" in text for text in found["warnings"]) == warned
    assert not any("holds narrowly" in text for text in oilwedge.converge(case, 3).warnings)


def test_the_headline_names_an_end_of_the_clearance_that_stops():
    loose = {"stopped_by": "contact", "limits_reached": [{"limit": "contact", "time_s": 0.4}]}
    text = headline({"converged": True, "time_s": 0.6, "clearance_limits": {"tight": {}, "loose": loose}})
    assert text.endswith("for the nominal clearance. At the loose clearance it stops at 0.4 s: the faces meet.")


def test_a_run_that_cannot_go_on_says_when_and_why_and_keeps_its_history(capfd, tmp_path):
    write(tmp_path, "time [s],load [kN/m]\n0,100\n0.1,100\n0.1001,-100\n1,-100", "pull.csv")
    settings = ("--set", "transient.history=pull.csv", "--set", "transient.tolerance=0.01")
    status, _, error = call(capfd, "transient", write(tmp_path, SINKING), *settings, "--out", tmp_path / "out")
    assert status == 3
    assert re.search(r"cannot go on at 0\.1000\d+ s: the load pulls", error)
    assert rows(tmp_path / "out")[-1]["time_s"] == approx(0.1, rel=1e-3)


def test_a_run_that_fails_leaves_an_earlier_whole_one(capfd, tmp_path):
    out = tmp_path / "out"
    line = ["transient", write(tmp_path, SINKING), "--no-fields", "--out", out]
    assert call(capfd, *line)[0] == 0
    whole = rows(out)
    status, _, error = call(capfd, *line, "--set", "transient.max_steps=2")
    assert (status, rows(out), len(rows(out / "unfinished"))) == (3, whole, 3)
    assert str(out / "unfinished") in error
    assert call(capfd, *line)[0] == 0
    assert not (out / "unfinished").exists()
    assert call(capfd, *line[:-1], out / "unfinished")[0] == call(capfd, *line)[0] == 0
    assert rows(out / "unfinished") == whole


def test_a_run_does_not_pass_off_a_later_runs_history_as_its_own(tmp_path):
    case = oilwedge.load_case(write(tmp_path, SINKING))
    first, second = (
        oilwedge.transient(case.replace({"operation.load": load}), folder=tmp_path / "out", fields=False)
        for load in ("100 kN/m", "10 kN/m")
    )
    assert second.history["min_film_m"][-1] == second.summary["min_film_m"]
    with pytest.raises(oilwedge.CaseError, match="no longer holds this run's history"):
        first.save(tmp_path / "copy")
    second.save(tmp_path / "copy", report=False)
    shutil.rmtree(tmp_path / "out")
    second.save(tmp_path / "again", report=False)


def test_a_killed_run_resumes_on_other_ranks(tmp_path, monkeypatch):
    """With a cavity, pads and a collar that warm and bend, and a mass, so that all of the state must be carried."""
    extra = (
        '[model]\ncavitation = "jfo"\n[transient]\nduration = "3 s"\nmass = "50 kg"\nstart_temperature = "45 degC"\n'
    )
    extra += 'tolerance = 0.002\nframes = 4\n[runner]\nthickness = "20 mm"\nmaterial = "steel"\n'
    file, out = write(tmp_path, THRUST + extra), tmp_path / "out"
    passed = []

    def kill(share, _):
        """A copy of the folder is what a kill at this moment would leave."""
        if share <= 0.8:
            passed.append(3 * share)
        elif not out.exists():
            shutil.copytree(tmp_path / "whole", out)

    monkeypatch.setattr(following, "CHECKPOINT_EVERY", 0.0)
    whole = oilwedge.transient(oilwedge.load_case(file), folder=tmp_path / "whole", progress=kill).summary
    status, text, error = launch("transient", file, "--out", out, "--json", "--ranks", 2)
    assert status == 0, error
    resumed, times = json.loads(text), [row["time_s"] for row in rows(out)]
    assert 1 < resumed["resumed_at_s"] == approx(passed[-1])
    assert times == sorted(set(times)) and times[0] == 0
    for key in ("min_film_m", "max_solid_temperature_degC", "max_runner_temperature_degC", "mean_power_W"):
        assert resumed[key] == approx(whole[key], rel=2e-3)
    for part in ("film", "solid", "runner"):
        series, alone = (pyvista.get_reader(folder / f"{part}.pvd") for folder in (out, tmp_path / "whole"))
        assert [Path(frame.path).suffix for frame in series.datasets[::3]] == [".vtu", ".pvtu"]
        for reader in (series, alone):
            reader.set_active_time_point(3)
        found, expected = (reader.read()[0].integrate_data()["temperature_degC"] for reader in (series, alone))
        assert found == approx(expected, rel=2e-3)


def test_an_interrupt_within_a_step_keeps_the_history(tmp_path, monkeypatch):
    stage = MovingBearing.stage

    def interrupted(bearing, time, *rest):
        if time > 1e-4:
            raise KeyboardInterrupt
        return stage(bearing, time, *rest)

    monkeypatch.setattr(MovingBearing, "stage", interrupted)
    with pytest.raises(KeyboardInterrupt):
        oilwedge.transient(oilwedge.load_case(write(tmp_path, SINKING)), folder=tmp_path / "out", fields=False)
    assert 4e-5 < rows(tmp_path / "out")[-1]["time_s"] <= 1e-4


def test_a_checkpoint_of_another_case_is_not_resumed(tmp_path, monkeypatch):
    monkeypatch.setattr(following, "CHECKPOINT_EVERY", 0.0)
    case = oilwedge.load_case(write(tmp_path, SINKING), {"transient.tolerance": 0.03})
    for changes, resumes in (({}, True), ({"operation.load": "90 kN/m"}, False)):
        with pytest.raises(oilwedge.SolveError, match="max_steps"):
            oilwedge.transient(case.replace({"transient.max_steps": 20}), folder=tmp_path / "out", fields=False)
        found = oilwedge.transient(case.replace(changes), folder=tmp_path / "out", fields=False)
        assert ("resumed_at_s" in found.summary) == resumes
        assert len(found.history["time_s"]) == found.summary["steps"] + 1


def test_a_cycle_that_has_not_yet_repeated_exits_3_and_resumes_with_more_cycles(tmp_path):
    """A wedge under a quick cycle of load settles where it carries the mean load."""
    write(tmp_path, "time [ms],load [kN/m]\n0,50\n0.1,150\n0.2,50", "quick.csv")
    table = {"period": "0.2 ms", "history": "quick.csv", "tolerance": 2e-3, "start_film": "40 um"}
    case = oilwedge.load_case(write(tmp_path, SLIDER), {"transient": table, "operation.load": "100 kN/m"})
    with pytest.raises(oilwedge.SolveError, match="does not repeat after 2 cycles"):
        oilwedge.transient(case.replace({"transient.max_cycles": 2}), folder=tmp_path / "out", fields=False)
    found = oilwedge.transient(case, folder=tmp_path / "out", fields=False).summary
    assert found["resumed_at_s"] == approx(4e-4)
    assert found["final"]["min_film_m"] == approx(oilwedge.solve(case).summary["min_film_m"], rel=0.01)


def test_a_cycle_that_creeps_remembers_how_slowly_when_it_resumes(tmp_path):
    rocking = history(tmp_path, {"time [ms]": [0, 2.5, 7.5, 10], "speed [rpm]": [0, 3000, -3000, 0]})
    sizes = {"bearing__length": "50 mm", "bearing__radial_clearance": "80 um", "operation__load": "500 N"}
    case = coarse(journal(**sizes), period="10 ms", history=rocking, tolerance=1e-2)
    with pytest.raises(oilwedge.SolveError, match="does not repeat"):
        oilwedge.transient(case.replace({"transient.max_cycles": 10}), folder=tmp_path / "out", fields=False)
    resumed = oilwedge.transient(case, folder=tmp_path / "out", fields=False).summary
    assert "errors add up" in " ".join(resumed["warnings"])


def test_the_time_that_pads_survive_on_their_own_oil_does_not_depend_on_the_steps():
    case = oilwedge.load_case(ROOT / "examples" / "transient" / "loss_of_oil.toml", {"mesh.refine": -1})
    runs = (oilwedge.transient(case.replace({"transient.tolerance": each}), fields=False) for each in (1e-2, 3e-3))
    few, many = (run.summary["survival_time_s"] for run in runs)
    assert few == approx(many, rel=0.02)


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "transient").glob("*.toml")), ids=lambda path: path.stem)
def test_the_examples_are_valid_and_have_no_idle_keys(path):
    assert len(prepared(oilwedge.load_case(path))[0].problem.notes) == 1  # that a steady solve leaves the table unused


def test_the_manual_names_every_key():
    manual = (ROOT / "docs" / "transients.md").read_text()
    assert [key for key in Transient.model_fields if f"`{key}`" not in manual] == []
