"""Kills, full disks and read-only folders: each ends cleanly, and the next run works."""

import ctypes
import json
import os
import signal
import sys
from pathlib import Path

import pytest
from cli_support import SLIDER, SLIDER_LOAD, THRUST, call, contents, finish, launch, leftovers, started, wait_for, write

FASTER = ["--set", "operation.speed=20 m/s"]


@pytest.fixture
def solved(capfd, tmp_path):
    """The command line of a run that has left results, their folder, and those results."""
    folder = tmp_path / "out"
    line = ["solve", write(tmp_path, SLIDER), "--json", "--out", folder]
    assert call(capfd, *line, "--no-fields")[0] == 0
    return line, folder, contents(folder)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_signal_during_writing_spares_earlier_results(capfd, solved, number):
    line, folder, before = solved
    with started(*line, *FASTER, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_for(lambda: list(folder.glob(".oilwedge-*/resolved.toml")), process)
        process.send_signal(number)
        status, out, err = finish(process)
    assert contents(folder) == before
    if number != signal.SIGKILL:
        assert (status, json.loads(out)["converged"], leftovers(folder)) == (128 + number, False, [])
        assert "Traceback" not in err
    assert call(capfd, *line, *FASTER, "--no-fields")[0] == 0
    assert json.loads(contents(folder)["summary.json"])["load_N"] == pytest.approx(2 * SLIDER_LOAD, rel=1e-3)
    assert not leftovers(folder)


def test_a_failure_says_that_the_results_left_are_earlier_ones(capfd, tmp_path):
    solve = ["solve", write(tmp_path, SLIDER), "--no-fields", "--out", tmp_path / "out"]
    at_rest = ["--set", "operation.load=1 MPa", "--set", "operation.speed=0 m/s"]
    assert call(capfd, "check", solve[1], "--out", tmp_path / "out")[0] == 0
    assert "earlier run" not in call(capfd, *solve, *at_rest)[2]
    assert call(capfd, *solve)[0] == 0
    status, _, err = call(capfd, *solve, *at_rest)
    assert (status, "are an earlier run's" in err) == (3, True)


def test_a_full_disk_spares_earlier_results(solved):
    line, folder, before = solved
    script = """
import resource, sys
import oilwedge.solvers  # MPI makes files of its own as it starts
from oilwedge.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))
main(sys.argv[1:])
"""
    status, out, err = launch("-B", "-c", script, *line, *FASTER, command=[sys.executable])
    assert status == 2
    assert f"{folder}: could not be written" in json.loads(out)["error"]
    assert "Traceback" not in err
    assert (contents(folder), leftovers(folder)) == (before, [])


def test_standard_output_on_a_full_disk(tmp_path):
    with Path("/dev/full").open("w") as full:
        status, _, err = launch("check", write(tmp_path, SLIDER), "--json", stdout=full)
    assert (status, err) == (2, "error: No space left on device\n")


def obey_permissions():
    """Root gives up its right to write anywhere."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1) == 0  # PR_CAPBSET_DROP, CAP_DAC_OVERRIDE


def test_a_read_only_folder_is_refused_before_solving(solved):
    line, folder, before = solved
    folder.chmod(0o555)
    status, _, err = launch(*line, preexec_fn=obey_permissions)
    folder.chmod(0o755)
    assert (status, err) == (2, f"error: {folder}: cannot be written (Permission denied); choose another --out\n")
    assert contents(folder) == before


def test_a_missing_compiler_is_explained(solved, tmp_path):
    status, _, err = launch(*solved[0], env={"OILWEDGE_CACHE": str(tmp_path / "cache"), "CC": str(tmp_path / "no-cc")})
    assert status == 2
    assert "C compiler" in err
    assert "Traceback" not in err


def test_after_a_kill_during_compilation_two_runs_share_the_empty_cache(tmp_path):
    cache, folder = tmp_path / "cache", tmp_path / "out"
    line = ["solve", write(tmp_path, SLIDER), "--json", "--no-fields", "--out", folder]
    env = {"OILWEDGE_CACHE": str(cache)}
    with started(*line, env=env, process_group=0) as process:
        wait_for(lambda: list(cache.glob("*/*.c")), process)
        os.killpg(process.pid, signal.SIGKILL)
    assert not list(cache.glob("*/*.cached"))
    with started(*line, env=env) as first, started(*line, env=env) as second:
        for status, out, err in (finish(first), finish(second)):
            assert status == 0, err
            assert json.loads(out)["load_N"] == pytest.approx(SLIDER_LOAD, rel=1e-3)
    assert (set(contents(folder)), leftovers(folder)) == ({"summary.json", "resolved.toml"}, [])


def test_a_mesh_leaves_the_step_file_that_was_exported_beside_it(capfd, tmp_path):
    line = ["mesh", write(tmp_path, THRUST), "--out", tmp_path / "out"]
    assert call(capfd, *line, "--format", "step")[0] == call(capfd, *line)[0] == 0
    assert {"solid.step", "solid-mesh.msh"} <= {file.name for file in (tmp_path / "out").iterdir()}


def test_a_setting_that_would_do_nothing_is_named(capfd, tmp_path):
    case, table = write(tmp_path, SLIDER), write(tmp_path, "operation.speed [m/s]\n5\n6", "points.csv")
    line = ["sweep", case, "--table", table, *FASTER, "--no-fields", "--json", "--out", tmp_path / "out"]
    assert "the table takes its place" in call(capfd, *line)[1]
    status, _, error = call(capfd, "check", case, "--set", "bearing.profil=")
    assert (status, "did you mean 'profile'" in error) == (2, True)
    absent = ("bearing.pivot", "limits.min_film", "solver.petsc.film_ksp_type")
    assert call(capfd, "check", case, *(word for key in absent for word in ("--set", f"{key}=")))[0] == 0


def test_a_command_says_that_it_has_renamed_anothers_case(capfd, solved):
    line, folder, _ = solved
    status, _, error = call(
        capfd, "sweep", line[1], "--vary", "operation.speed=1,2 m/s", "--no-fields", "--out", folder
    )
    assert (status, "are now resolved.kept-1.toml" in error) == (0, True)
