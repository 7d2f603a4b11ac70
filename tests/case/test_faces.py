"""Tables and measured faces as instruments and spreadsheets write them."""

import math

import pytest
from pytest import approx

from oilwedge import CaseError
from oilwedge.case.text.face import read_face
from oilwedge.case.text.sheets import read_sheet

XYZ = ("x [mm]", "y [mm]", "height [um]")


def saved(tmp_path, text):
    (tmp_path / "face.txt").write_bytes(text.encode())
    return tmp_path / "face.txt"


@pytest.mark.parametrize(
    "text",
    [
        "0 0 1.5\n100 0 -2\n0 50 NaN\n",
        "  0.0E+00   0.0E+00   1.5E+00\r\n 100  0  -2\r\n 0  50  No Data\r\n",
        "0\t0\t1,5\n100\t0\t-2\n0\t50\t\n",
        "0,0,1.5\n100,0,-2\n0,50,\n",
        "0, 0, 1.5\n100, 0, -2\n0, 50, -9999\n",
        "0 0 1.5\n100 0 -2\n0 50 -99.99\n",
        "0;0;1,5\n100;0;-2\n0;50;***\n",
        "0 0 1,5\n100 0 -2\n0 50 3.4028235e38\n",
        "Scan of pad 3\n21.12.2026 10:30\n3\nX (mm) Y (mm) Z (um)\n0 0 1.5\n100 0 -2\n0 50 #N/A\n",
    ],
)
def test_text_without_headings(tmp_path, text):
    face = read_face(saved(tmp_path, text), "plane", False, XYZ)
    assert (face.along, face.across) == (approx([0, 0.1, 0]), approx([0, 0, 0.05]))
    assert face.heights == approx([1.5e-6, -2e-6, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("0 0 1\n1 0 2\n", None, "list them in the case as columns"),
        ("0,0,1\n1,0,2\n", None, "list them in the case as columns"),
        ("x [mm],y [mm],height [nm]\n0,0,1\n", XYZ, "gives height in nm"),
        ("0 0 1\n1 0 2 7\n", XYZ, "line 2: has 4 values"),
        ("0 0 1\n1 0 1.2.3\n", XYZ, "line 2.*not a number"),
    ],
)
def test_text_that_would_be_misread_is_refused(tmp_path, text, columns, message):
    with pytest.raises(CaseError, match=message):
        read_face(saved(tmp_path, text), "plane", False, columns)


def test_a_height_that_only_looks_like_a_marker_is_kept(tmp_path):
    face = read_face(saved(tmp_path, "x [mm],height [nm]\n0,200\n1,999\n2,800\n"), "plane", True)
    assert face.heights == approx([2e-7, 9.99e-7, 8e-7])


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_quoted_cell_may_hold_line_breaks(tmp_path, end):
    text = 'label,"speed\n[rpm]"\n2" shaft,1\n"hot;\n\n# ""new"", oil",2\n"3; cold",3\n'
    sheet = read_sheet(saved(tmp_path, text.replace("\n", end)))
    assert sheet.rows == [(3, ['2" shaft', "1"]), (4, ['hot;\n\n# "new", oil', "2"]), (7, ["3; cold", "3"])]
    assert sheet.unit("speed") == "rpm"
