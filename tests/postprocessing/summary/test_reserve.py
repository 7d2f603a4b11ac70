"""The warning of a load near its peak, against a curve that is solved film by film."""

import numpy as np
import pytest
from bearings import summary, thrust
from housings import warns
from plausible import draw_installed

import oilwedge

NEAR = "near the most that the film can carry"
POCKET, DISTORTING = 154842, 158088  # the heat that is carried over makes one peak, and the pads' crown the other


@pytest.mark.parametrize(("seed", "films"), [(POCKET, (70, 85, 100)), (DISTORTING, (8, 12, 16))])
def test_a_load_just_under_its_peak_is_warned_of_and_half_of_it_is_not(seed, films):
    case = oilwedge.Case(**draw_installed(seed)[1])
    given = {"operation.load": None, "mesh.error_estimate": False}
    loads = [summary(case.replace(given | {"operation.min_film": f"{film} um"}))["load_N"] for film in films]
    assert np.argmax(loads) == 1
    assert warns(summary(case.replace({"operation.load": f"{0.95 * loads[1]} N"})), NEAR)
    assert not warns(summary(case.replace({"operation.load": f"{0.5 * loads[1]} N"})), NEAR)


def test_a_given_film_beyond_the_peak_is_warned_of():
    case = oilwedge.Case(**draw_installed(POCKET)[1]).replace({"operation.load": None, "operation.min_film": "60 um"})
    assert warns(summary(case), "thinner carries no more")


def test_a_sound_pad_is_not():
    assert not warns(summary(thrust(model__thermal="film", mesh__error_estimate=True)), NEAR)


def test_a_study_of_the_mesh_keeps_the_warning_of_a_load_near_its_peak():
    case = oilwedge.Case(**draw_installed(POCKET)[1]).replace({"operation.load": None, "operation.min_film": "60 um"})
    assert warns(oilwedge.solve_to_tolerance(case, 0.2).summary, "thinner carries no more")


def test_a_rigid_cold_ring_in_which_one_pad_is_about_to_tip_is_warned_of():
    sizes = {"inner_diameter": "210 mm", "outer_diameter": "433 mm", "pads": 5, "pad_arc": "51 deg"}
    pivot = {"offset": 0.5766, "kind": "cylinder", "crown_radius": "235 mm"}
    pads = {"pivot": pivot, "profile": [{"kind": "crown", "across": "108 um"}], "load_sharing": "runner"}
    operation = {"speed": "33 rad/s", "misalignment": "0.04 mm/m", "supply_temperature": "45 degC", "load": "25 kN"}
    case = thrust(
        lubricant={"name": "ISO VG 46"}, operation=operation, bearing={"kind": "thrust"} | sizes | pads, mesh={}
    )
    assert not warns(summary(case), NEAR)
    assert warns(summary(case.replace({"operation.load": "38 kN"})), NEAR)
    with pytest.raises(oilwedge.SolveError):
        summary(case.replace({"operation.load": "43 kN"}))
