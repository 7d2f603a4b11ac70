"""A score in a measured face drains the film, however narrow it is beside the usual cells."""

import numpy as np
import pytest
from bearings import slider, summary
from pytest import approx

import oilwedge
from oilwedge.solving import check

TAPER = {"kind": "taper", "depth": "20 um"}
GRID = np.stack(np.meshgrid(np.linspace(0, 100, 101), np.linspace(0, 100, 101)), axis=-1).reshape(-1, 2)


def square_pad(path, places, depths, **changes):
    """The tapered slider, 100 mm wide, with these depths in um at places in mm."""
    np.savetxt(path, np.column_stack([places, -depths]), delimiter=",", header="x [mm],y [mm],height [um]", comments="")
    profile = [TAPER, {"kind": "measured", "file": str(path)}]
    return slider(bearing__width="100 mm", bearing__profile=profile, **changes)


def is_warned(found):
    return any("finer than the mesh" in text for text in found["warnings"])


def test_a_score_along_the_motion_costs_the_load_that_a_machined_slot_does(tmp_path):
    """Its floor is 2 mm wide and its rims are 4 mm apart, so it lies between slots of those widths."""
    scored = summary(square_pad(tmp_path / "face.csv", GRID, 150.0 * (abs(GRID[:, 1] - 50) < 1.5)))
    slots = [[TAPER, {"kind": "pocket", "depth": "150 um", "end": 1, "width": width}] for width in (0.04, 0.02)]
    least, most = (summary(slider(bearing__width="100 mm", bearing__profile=slot))["load_N"] for slot in slots)
    assert least < scored["load_N"] < most < 0.8 * summary(slider(bearing__width="100 mm"))["load_N"]
    assert not is_warned(scored)


def test_a_groove_across_the_motion_agrees_with_reynolds_integral(tmp_path):
    places = np.linspace(0, 0.1, 1001)
    depths = 60e-6 * np.maximum(1 - ((places - 0.087) / 7e-4) ** 2, 0) ** 2
    np.savetxt(tmp_path / "face.csv", np.c_[places, -depths], delimiter=",", header="x [m],height [m]", comments="")
    found = summary(slider(bearing__profile=[TAPER, {"kind": "measured", "file": str(tmp_path / "face.csv")}]))
    gap = 40e-6 - 2e-4 * places + depths
    slope = 6 * 0.02 * 10 * (gap - (gap**-2).sum() / (gap**-3).sum()) / gap**3
    assert found["load_N"] == approx(-np.trapezoid(places * slope, places), rel=5e-3)


@pytest.mark.parametrize("jitter", [0, 0.2])
def test_no_ridge_is_invented_beside_a_score(tmp_path, jitter):
    """No point of the file is above zero, so the gap is nowhere less than the taper's."""
    places = GRID + jitter * np.random.default_rng(1).uniform(-1, 1, GRID.shape)
    case = square_pad(tmp_path / "face.csv", places, 150.0 * (abs(GRID[:, 1] - 37) < 1.5))
    along, across = np.meshgrid(np.linspace(0.1, 0.9, 50), np.linspace(0.3, 0.45, 500))
    assert check(case)[0].shape.faces[0].depths(along, across).min() > -1e-9
    assert oilwedge.solve(case).film["film_m"].min() == approx(20e-6, rel=1e-3)


@pytest.mark.parametrize(("depth", "warned"), [(150.0, True), (5.0, False)])
def test_a_slanting_score_that_the_mesh_cannot_follow_is_warned_of(tmp_path, depth, warned):
    slanting = abs(GRID[:, 1] - 20 - 0.6 * GRID[:, 0]) < 0.8
    assert is_warned(summary(square_pad(tmp_path / "face.csv", GRID, depth * slanting))) is warned
