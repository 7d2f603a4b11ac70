import base64
import io
import json
import math
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
import pyvista
from cli_support import JOURNAL, SLIDER, THRUST, call, contents, write
from PIL import Image

import oilwedge
from oilwedge.postprocessing.fields.unwrapping import unwrap
from oilwedge.postprocessing.pictures.scenes import load_scenes
from oilwedge.postprocessing.report.point import Draft
from oilwedge.postprocessing.text.quantities import LABELS
from oilwedge.result import fields_of, record_of

HOSTILE = "</title><script>alert(1)</script> {{ 7*7 }} $\\x$ & <img src=x>"
PAD_AREA = math.radians(36) * (0.1**2 - 0.05**2) / 2
MANUAL = "".join(page.read_text(encoding="utf-8") for page in (Path(__file__).parents[3] / "docs").rglob("*.md"))


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def solve(folder, text, changes=None):
    return oilwedge.solve(oilwedge.load_case(write(folder, text), changes))


def coloured_share(png):
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)
    return (np.ptp(pixels, axis=2) > 20).mean()


@pytest.fixture(scope="module")
def thrust(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thrust")
    result = solve(folder, THRUST, {"title": HOSTILE, "runner": {"material": "steel", "thickness": "30 mm"}})
    result.save(folder / "out")
    return result, folder / "out"


def test_pictures_are_drawn(thrust):
    pictures = {name: data for name, data in contents(thrust[1]).items() if name.endswith(".png")}
    bodies = {f"{body}_{field}.png" for body in ("solid", "runner") for field in ("temperature", "distortion")}
    assert set(pictures) >= {"pressure.png", "film.png", "temperature.png"} | bodies
    assert all(0.1 < coloured_share(png) < 0.8 for png in pictures.values())
    assert load_scenes(thrust[1], "si")["pressure"].mesh.area == pytest.approx(8 * PAD_AREA, rel=1e-3)


def test_report_is_self_contained_and_the_title_stays_text(thrust):
    document = Document((thrust[1] / "report.html").read_text(encoding="utf-8"))
    assert document.text.count(HOSTILE) == 2
    assert "script" not in document.tags
    saved = [base64.b64encode(data).decode() for name, data in contents(thrust[1]).items() if name.endswith(".png")]
    assert {f"data:image/png;base64,{data}" for data in saved} < set(document.links)
    assert all(link.startswith("data:image/png;base64,") for link in document.links)
    for expected in ("30.00 kN", "Heat imbalance", "Stiffness", "babbitt", "thermoelastic", "DOLFINx 0.", "PETSc 3."):
        assert expected in document.text


def test_fields_carry_the_load_and_fill_the_pad(thrust):
    film, solid = (pyvista.read(thrust[1] / f"{name}.vtu") for name in ("film", "solid"))
    fine = film.extract_surface(algorithm="dataset_surface", nonlinear_subdivision=4)
    assert 8 * fine.integrate_data()["pressure_Pa"][0] == pytest.approx(30e3, rel=2e-3)
    assert solid.compute_cell_sizes()["Volume"].sum() == pytest.approx(PAD_AREA * 0.02, rel=3e-3)


@pytest.mark.parametrize("speed", ["3000 rpm", "-3000 rpm"])
def test_every_node_is_where_vtk_expects_it(tmp_path, speed):
    """In radius, angle and depth a pad's cell is a box, so its nodes must lie at VTK's parametric coordinates."""
    result = solve(tmp_path, THRUST, {"operation.speed": speed})
    for grid in (result.film, result.solid):
        expected = np.reshape(grid.GetCell(0).GetParametricCoords(), (-1, 3))
        x, y, z = grid.points.T
        polar = np.column_stack([np.hypot(x, y), np.arctan2(y, np.abs(x)), z])
        for cell in grid.cell_connectivity.reshape(grid.n_cells, -1):
            axes = polar[cell[[1, 3, 4]]] - polar[cell[0]]
            assert polar[cell] == pytest.approx(polar[cell[0]] + expected @ axes, abs=1e-7)
    corners = result.solid.points[result.solid.cell_connectivity.reshape(-1, 27)]
    assert (np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1]) > 0).all()


def test_resolved_case_solves_again(thrust):
    result, folder = thrust
    assert re.search(r"^# Gmsh \d", (folder / "resolved.toml").read_text(encoding="utf-8"), re.M)
    again = oilwedge.solve(oilwedge.load_case(folder / "resolved.toml"))
    assert again.case.title == HOSTILE
    assert again.summary["warnings"] == result.summary["warnings"]
    assert again.summary["min_film_m"] == pytest.approx(result.summary["min_film_m"], rel=1e-9)


def test_resolved_case_takes_its_data_files_along(tmp_path):
    table = write(tmp_path, "temperature [degC],viscosity [cP]\n40,40\n100,6\n", "oil.csv")
    changes = {"lubricant.viscosity": {"law": "power", "file": "oil.csv"}, "operation.supply_temperature": "40 degC"}
    result = solve(tmp_path, SLIDER, changes)
    result.save(tmp_path / "out", fields=False)
    table.unlink()
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    again = oilwedge.solve(oilwedge.load_case(moved / "resolved.toml"))
    again.save(moved, fields=False)
    assert again.summary["mean_viscosity_Pa_s"] == pytest.approx(0.04)
    assert len(contents(moved)) == 3


def test_without_opengl_the_rest_is_saved_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", str(tmp_path / "none.json"))
    monkeypatch.setenv("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    solve(tmp_path, SLIDER).save(tmp_path / "out")
    files = contents(tmp_path / "out")
    assert set(files) == {"summary.json", "resolved.toml", "film.vtu", "report.html"}
    (warning,) = json.loads(files["summary.json"])["warnings"]
    assert "could not be drawn" in warning
    assert warning in Document(files["report.html"].decode()).text


def test_journal_report_and_mid_plane(tmp_path):
    result = solve(tmp_path, JOURNAL, {"bearing.clearance_tolerance": "10 um"})
    text = Document(Draft(record_of(result), "si", {}).finished({}, result.summary["warnings"])).text
    for expected in ("unwrapped", "ruptured region", "in the mid-plane", "journal's centre", "60.0070.0080.00µm"):
        assert expected in text
    angle, values = unwrap(fields_of(result)).section(0.0)
    x, y = result.summary["journal_position_m"]
    assert np.degrees([angle.min(), angle.max()]) == pytest.approx([10, 350])
    assert values["film_m"] == pytest.approx(70e-6 + x * np.sin(angle) - y * np.cos(angle), rel=5e-3)
    assert [key for key in result.summary if f"`{key}`" not in MANUAL] == []


def test_every_key_has_a_label_and_is_in_the_manual(thrust):
    summary = thrust[0].summary
    assert [key for key, value in summary.items() if isinstance(value, float) and key not in LABELS] == []
    assert [key for key in (*LABELS, *summary) if f"`{key}`" not in MANUAL] == []


def test_view_off_screen(capfd, thrust, tmp_path):
    assert call(capfd, "view", thrust[1], "--screenshot", tmp_path / "all.png", "--units", "us")[0] == 0
    assert coloured_share((tmp_path / "all.png").read_bytes()) > 0.1


def test_view_explains_what_it_cannot_do(capfd, thrust, tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    damaged = shutil.copytree(thrust[1], tmp_path / "damaged")
    (damaged / "film.vtu").write_text("<VTKFile")
    for arguments, cause in (
        ([thrust[1]], "no screen"),
        ([thrust[1], "--show", "colour"], "choose from pressure"),
        ([tmp_path], "holds no fields"),
        ([damaged], "is damaged"),
    ):
        status, _, err = call(capfd, "view", *arguments)
        assert status == 2
        assert cause in err
