"""A data file that is edited during a run changes neither its results nor the copy that it saves."""

import pytest
from study_cases import case_file, plane_slider, slider, slider_tables
from timed_cases import coarse, history

import oilwedge


def taper(depth):
    return "x [mm],height [um]\n" + "".join(f"{x},{depth * x / 50}\n" for x in range(51))


def test_a_sweep_keeps_the_face_that_it_began_with(tmp_path):
    face, tables = tmp_path / "face.csv", slider_tables()
    face.write_text(taper(24))
    tables["bearing"]["profile"] = [{"kind": "measured", "file": face.name}]
    case, vary = oilwedge.load_case(case_file(tmp_path, tables)), {"operation.speed": "1,2 m/s"}
    found = oilwedge.sweep(case, vary, progress=lambda _: face.write_text(taper(80)))
    assert [row["load_N"] for row in found.rows] == pytest.approx([plane_slider(u)["load_N"] for u in (1, 2)], rel=2e-3)
    assert oilwedge.solve(case).summary["load_N"] == pytest.approx(plane_slider(depth=80e-6)["load_N"], rel=5e-3)


def test_a_transient_saves_the_history_that_it_followed(tmp_path):
    file = history(tmp_path, {"time [s]": [0, 0.01], "load [MPa]": [2, 2.4]})
    given = (tmp_path / "given.csv").read_text()
    case = coarse(slider().replace({"operation.load": "2 MPa"}), history=file, duration="0.01 s")
    oilwedge.transient(
        case,
        folder=tmp_path / "out",
        fields=False,
        progress=lambda *_: (tmp_path / "given.csv").unlink(missing_ok=True),
    )
    assert (tmp_path / "out" / "resolved.transient.history.csv").read_text() == given
