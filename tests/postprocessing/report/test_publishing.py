import csv
import io
import json
import signal
import sys

import pytest
from cli_support import contents, launch, leftovers

from oilwedge.postprocessing.report.publishing import MANIFEST, prepare, publishing
from oilwedge.postprocessing.text.quantities import number_text, quantity
from oilwedge.postprocessing.text.writing import csv_text, json_text


def publish(folder, command="solve", **files):
    with publishing(folder, command) as stage:
        for name, text in files.items():
            (stage / name).write_text(text)


def test_a_run_replaces_only_its_own_commands_files(tmp_path):
    (tmp_path / "notes").write_text("mine")
    publish(tmp_path, summary="1", report="1")
    publish(tmp_path, "mesh", mesh="1")
    publish(tmp_path, summary="2")
    assert contents(tmp_path) == {"notes": b"mine", "mesh": b"1", "summary": b"2"}


def test_files_that_the_user_wrote_or_edited_survive(tmp_path):
    (tmp_path / "summary").write_text("mine")
    publish(tmp_path, summary="1", report="1")
    (tmp_path / "summary").write_text("edited")
    (tmp_path / "report").write_text("annotated")
    publish(tmp_path, summary="2")
    kept = {"summary.kept-1": b"mine", "summary.kept-2": b"edited", "report": b"annotated"}
    assert contents(tmp_path) == {"summary": b"2"} | kept


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    folder = tmp_path / "out"
    publish(folder, old="same")
    (tmp_path / "outside").write_text("same")
    manifest = json.loads((folder / MANIFEST).read_text())
    manifest["files"]["../outside"] = manifest["files"]["old"]
    (folder / MANIFEST).write_text(json.dumps(manifest))
    publish(folder, new="1")
    assert (tmp_path / "outside").exists()
    assert set(contents(folder)) == {"new"}


def test_a_run_leaves_another_that_is_still_writing_alone(tmp_path):
    with publishing(tmp_path, "solve") as slow:
        (slow / "summary").write_text("slow")
        publish(tmp_path, summary="quick", report="quick")
    assert contents(tmp_path) == {"summary": b"slow"}


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_move_that_is_cut_short_is_finished(tmp_path, number):
    script = """
import pathlib, signal, sys
from oilwedge.postprocessing.report.publishing import publishing
replace = pathlib.Path.replace
pathlib.Path.replace = lambda *paths: (replace(*paths), signal.raise_signal(int(sys.argv[2])))
with publishing(pathlib.Path(sys.argv[1]), "solve") as stage:
    for name in "ab":
        (stage / name).write_text("2")
"""
    publish(tmp_path, a="1", b="1", c="1")
    assert launch("-c", script, tmp_path, int(number), command=[sys.executable])[0] == -number
    if number == signal.SIGKILL:
        assert leftovers(tmp_path)
        prepare(tmp_path)
    assert (contents(tmp_path), leftovers(tmp_path)) == ({"a": b"2", "b": b"2"}, [])


def test_csv_cells_are_never_formulas():
    typed = ["=1+1", "@SUM(A1)", " +cmd|x", "-2+3", 'a,"b"\nc', "-3000 rpm", -0.1]
    rows = list(csv.reader(io.StringIO(csv_text([{"=key": value} for value in typed]))))
    assert [row[0] for row in rows] == ["'=key", "'=1+1", "'@SUM(A1)", "' +cmd|x", "'-2+3", *map(str, typed[4:])]


def test_json_is_strict():
    assert json.loads(json_text({"a": [float("nan"), 1.5]})) == {"a": [None, 1.5]}


# The SI values are NIST's conversion factors (Special Publication 811).
@pytest.mark.parametrize(
    ("key", "value", "shown"),
    [
        ("load_N", 4.448222, "1.000 lbf"),
        ("max_pressure_Pa", 6894.757, "1.000 psi"),
        ("power_W", 745.6999, "1.000 hp"),
        ("torque_Nm", 0.1129848, "1.000 lbf·in"),
        ("side_flow_m3_s", 6.309020e-5, "1.000 gal/min"),
        ("stiffness_N_m", [[175.1268, 0.0], [0.0, 350.2536]], "1.000, 0\n0, 2.000 lbf/in"),
        ("mean_viscosity_Pa_s", 6.894757e-3, "1.000 µreyn"),
        ("unlisted_temperature_degC", 100.0, "212.0 °F"),
        ("unlisted_rise_K", 10.0, "18.00 °F"),
    ],
)
def test_us_units(key, value, shown):
    assert f"{quantity(key, 'us').text(value)} {quantity(key, 'us').unit}" == shown


def test_rounding_and_fallback_labels():
    assert [number_text(value) for value in (9.99996, -0.0, 123456.0, 1.234e-5)] == ["10.00", "0", "123500", "1.23e-05"]
    assert quantity("oil_demand_m3_s").heading == "Oil demand [L/min]"


def test_another_commands_file_of_the_same_name_is_kept_unless_it_is_the_same(tmp_path):
    publish(tmp_path, "sweep", report="of the sweep", case="same")
    publish(tmp_path, report="1", case="same")
    publish(tmp_path, report="2", case="same")
    assert contents(tmp_path) == {"report.kept-1": b"of the sweep", "report": b"2", "case": b"same"}
