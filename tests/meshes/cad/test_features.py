"""What is drawn in a body's face does not reach the film, and a warning says so."""

import gmsh
import pytest
from bearings import STEEL, slider
from bodies import boxes, from_file

from oilwedge.meshes.session import in_fresh_gmsh
from oilwedge.solving import check

PAD = slider(bearing__width="80 mm", solid=STEEL, bearing__profile=[], bearing__pivot={"offset": 0.6})
SLOT, HOLLOW = (69, -1, -1, 2, 82, 3), (67, 27, -1, 6, 6, 3)


def _cut(file, box):
    occ = gmsh.model.occ
    occ.cut([(3, occ.addBox(0, 0, 0, 100, 80, 20))], [(3, occ.addBox(*box))])
    occ.synchronize()
    gmsh.write(file)


def notes(tmp_path, box, **changes):
    in_fresh_gmsh(_cut, str(tmp_path / "pad.step"), box)
    return " ".join(check(from_file(PAD, tmp_path / "pad.step", **changes))[0].notes)


@pytest.mark.parametrize(
    ("box", "place", "remedy"),
    [
        (SLOT, "along 0.69", {"bearing__profile": [{"kind": "pocket", "start": 0.69, "end": 0.71, "depth": "2 mm"}]}),
        (
            HOLLOW,
            "along 0.70",
            {"bearing__recess": [{"along": 0.7, "across": 0.375, "diameter": "7 mm", "flow": "1 L/min"}]},
        ),
    ],
)
def test_an_opening_is_named_unless_the_case_gives_it(tmp_path, box, place, remedy):
    assert f"is open near {place}" in notes(tmp_path, box)
    assert "solid.file" not in notes(tmp_path, box, **remedy)


def test_a_clipped_corner_is_no_opening(tmp_path):
    assert "solid.file" not in notes(tmp_path, (98, 78, -1, 3, 3, 22))


def test_a_step_that_is_drawn_in_the_face_is_warned_of(tmp_path):
    assert "is 30 um out of flat" in notes(tmp_path, (-1, -1, -1, 71, 82, 1.03))


@pytest.mark.parametrize(("material", "insulates"), [("peek", True), ("babbitt", False)])
def test_a_polymer_volume_insulates_a_sensor_as_a_lining_does(tmp_path, material, insulates):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 2), (0, 0, 2, 100, 80, 18))
    facing = {"solid__volume": [{"numbers": [1], "material": material}], "model__thermal": "conjugate"}
    case = from_file(PAD, file, **facing, sensor=[{"name": "a", "along": 0.75, "depth": "3 mm"}])
    assert any("insulates sensor" in note for note in check(case)[0].notes) is insulates
