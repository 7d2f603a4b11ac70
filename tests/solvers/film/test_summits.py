"""A measured face's high spots count, however narrow they are beside the mesh's cells."""

import numpy as np
import pytest
from bearings import journal, slider, summary, thrust
from pytest import approx

import oilwedge


def flat_face(path, axes, spot, height):
    """A grid of 161 by 161 points, of which the one at the shares `spot` is raised by so many um."""
    corner, first, second = axes
    heights = np.zeros((161, 161))
    heights[round(160 * spot[1]), round(160 * spot[0])] = height
    rows = [[corner, *np.linspace(*first, 161)], *np.column_stack([np.linspace(*second, 161), heights])]
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return {"kind": "measured", "file": str(path)}


PAD = "radius [mm] / angle [deg] / height [um]", (0, 50), (50, 100)
BUSH = "z [mm] / angle [deg] / height [um]", (0, 360), (0, 100)
SPOTS = np.random.default_rng(3).uniform((0.4, 0.1), (0.95, 0.9), (3, 2)).tolist()


@pytest.mark.parametrize("along", [0.71, 0.8375, 0.9])
def test_the_film_is_measured_over_a_burr(tmp_path, along):
    rows = [f"{x / 8},{15 * (x == round(800 * along))}" for x in range(801)]
    (tmp_path / "face.csv").write_text("\n".join(["x [mm],height [um]", *rows]))
    terms = [{"kind": "taper", "depth": "20 um"}, {"kind": "measured", "file": str(tmp_path / "face.csv")}]
    load = summary(slider())["load_N"]  # which leaves the gap tapered from 40 to 20 um
    found = summary(slider(bearing__profile=terms, operation__load=f"{load} N/m"))
    assert found["min_film_m"] == approx((40 - 20 * along - 15) * 1e-6, abs=1e-6)  # the burr's own dam adds some lift
    assert f"spike of 15 um at {along:.0%} of the length" in found["warnings"][0]


@pytest.mark.parametrize("spot", SPOTS)
def test_a_burr_that_is_higher_than_the_film_touches(tmp_path, spot):
    case = thrust(bearing__profile=[flat_face(tmp_path / "face.csv", PAD, spot, 90)])
    assert summary(thrust())["pivot_film_m"] < 50e-6
    with pytest.raises(oilwedge.SolveError, match=r"(overload|contact).*face\.csv has a spike of 90 um"):
        oilwedge.solve(case)


@pytest.mark.parametrize("spot", [(0.525, 0.33), (0.5875, 0.71), (0.41875, 0.05)])
def test_a_burr_in_a_bush(tmp_path, spot):
    """Its top is the datum, so the gap over it is that of the plain bore."""
    found = summary(journal(bearing__profile=[flat_face(tmp_path / "face.csv", BUSH, spot, 30)]))
    assert 0.98 < found["min_film_m"] / (100e-6 * (1 + 0.6 * np.cos(2 * np.pi * spot[0]))) < 1.001


def test_a_burr_belongs_to_its_own_pad(tmp_path):
    face = flat_face(tmp_path / "face.csv", PAD, (0.96, 0.45), 25) | {"pad": 2}
    found = summary(thrust(bearing__pads=3, operation__load="15 kN", bearing__profile=[face]))
    first, second, third = found["pad_min_films_m"]
    plain = summary(thrust())["min_film_m"]
    assert [first, third] == approx([plain, plain], rel=5e-3) and second < plain - 3e-6
