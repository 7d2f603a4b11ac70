"""Stress against uniform states, and the marking of singular peaks."""

import numpy as np
import pytest
from bearings import STEEL, slider, solved, summary, thrust
from bodies import boxes, from_file
from housings import figure
from pytest import approx

import oilwedge
from oilwedge.solvers.solid.stress import stress_at_nodes

COARSE = {"mesh__refine": -1, "mesh__error_estimate": False}
BABBITT = {"thickness": "2 mm", "material": "babbitt"}


def test_a_warm_strip_in_plane_strain_is_stressed_only_along_its_width():
    with solved(slider(solid=STEEL | {"support": "free"}, **COARSE)) as loop:
        elastic = loop.workspace.elastic
        elastic.solve(np.zeros((elastic.solid.size, 3)), np.full(elastic.solid.size, 50.0))
        stress = stress_at_nodes(elastic, loop.problem, loop.problem.wall_body)
        assert stress.von_mises == approx(210e9 * 12e-6 * 50, rel=1e-5)


def test_the_bond_carries_the_shear_that_drags_on_a_long_thin_lining():
    with solved(slider(solid=STEEL | {"thickness": "3 mm", "lining": BABBITT}, **COARSE)) as loop:
        elastic, solid = loop.workspace.elastic, loop.workspace.solid
        drag = solid.from_film(loop.space.load(source=1e6))[:, None] * [1, 0, 0]
        elastic.solve(drag, np.zeros(solid.size))
        shear = stress_at_nodes(elastic, loop.problem, loop.problem.wall_body).bond_shear
        middle, on_bond = np.abs(solid.points[:, 0] - 0.05) < 0.02, np.isclose(solid.depth, 0.002)
        assert shear[middle & on_bond] == approx(1e6, rel=1e-3)
        assert not shear[~on_bond].any()


def test_the_peak_in_a_beam_on_a_rib_is_regular_and_is_the_beams():
    beam = {"bearing__profile": None, "bearing__pivot": {"kind": "line", "offset": 0.6, "patch_diameter": "30 mm"}}
    case = slider(solid=STEEL | {"thickness": "5 mm"}, operation__load="2 kN/m", mesh__error_estimate=False, **beam)
    found, steps = oilwedge.solve(case), np.linspace(0, 0.1, 2001)
    film = found.film
    order = np.argsort(film.points[:, 0])
    net = np.interp(steps, film.points[order, 0], film.point_data["pressure_Pa"][order])
    net -= 2e3 / 0.03 * (np.abs(steps - 0.06) < 0.015)
    moment = np.abs(np.cumsum(np.cumsum(net))[steps < 0.075]).max() * (steps[1] - steps[0]) ** 2
    assert found.summary["max_stress_Pa"] == approx(6 * moment / 0.005**2 * np.sqrt(1 - 0.3 + 0.09), rel=0.05)
    assert not found.summary["max_stress_singular"]


def test_a_peak_at_an_inner_corner_says_that_it_is_singular(tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 6), (45, 25, 6, 30, 30, 15))
    pivot = {"offset": 0.6, "patch_diameter": "28 mm"}
    pad = slider(bearing__width="80 mm", bearing__profile=None, bearing__pivot=pivot, solid=STEEL, **COARSE)
    found = summary(from_file(pad, file, operation__load="2 kN"))
    assert found["max_stress_singular"]
    assert "inner corner" in found["max_stress_place"]
    assert any("fillet" in warning for warning in found["warnings"])


def test_a_small_button_on_a_coarse_mesh_is_warned_of_with_the_stress_in_a_half_space():
    pivot = {"offset": 0.6, "patch_diameter": "6 mm"}
    found = summary(thrust(bearing__pivot=pivot, solid=STEEL, **COARSE))
    stress = 2 / 3 * 5e3 / (np.pi * 0.003**2)
    assert any(f"about {stress / 1e6:.3g} MPa" in warning for warning in found["warnings"])
    wide = summary(thrust(bearing__pivot=pivot | {"patch_diameter": "30 mm"}, solid=STEEL, **COARSE))
    assert not any("under the pivot's patch" in warning for warning in wide["warnings"])


@pytest.mark.parametrize(
    ("support", "stress"),
    [
        ({"kind": "line", "patch_diameter": "0.2 mm"}, 0.551 * 5e3 / (50 * 0.2)),
        ({"patch_diameter": "6 mm", "patch_bore": "5.5 mm"}, 0.551 * 5e3 / (np.pi / 4 * (36 - 5.5**2))),
    ],
    ids=["rib", "ring"],
)
def test_a_narrow_strip_that_the_mesh_misses_is_warned_of(support, stress):
    """Under an even strip the greatest shear is the pressure over pi."""
    found = summary(thrust(solid=STEEL, bearing__pivot={"offset": 0.6} | support, **COARSE))
    assert figure(found, "under the pivot's patch is about") == approx(stress, rel=0.01)
