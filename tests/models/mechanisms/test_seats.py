"""Ribs, spring beds, Hertz's pivots and parallel-sided grooves."""

import math

import numpy as np
import pytest
from bearings import STEEL, slider, solved, summary, thrust, tilting_journal
from pytest import approx

import oilwedge
from oilwedge.solving import check

QUICK = {"mesh__error_estimate": False}
CONTACT_MODULUS = 210e9 / (2 * (1 - 0.3**2))
BED = {"kind": "springs", "positions": [[0.4, 0.2], [0.4, 0.8], [0.8, 0.2], [0.8, 0.8]], "stiffness": "20 MN/m"}


def test_a_pad_on_a_rib_cannot_roll_even_under_a_tilted_collar():
    found = summary(thrust(bearing__pivot__kind="line", operation__misalignment="0.1 mrad", mesh__refine=-1, **QUICK))
    assert found["roll_rad"] == 0
    assert found["load_N"] == approx(30e3)


@pytest.mark.parametrize(("length", "fate"), [(50, None), (15, "would lift off"), (5, "would tip")])
def test_a_cylinder_is_warned_of_if_the_load_leaves_its_middle_third(length, fate):
    """A point pivot that leaves the pad without roll lies under its load: here 4 mm inward of the cylinder."""
    radii = [76e-3, 78e-3, 80e-3]
    rolls = [summary(thrust(bearing__pivot__radius=f"{radius} m", mesh__refine=-1))["roll_rad"] for radius in radii]
    pivot = {"offset": 0.6, "kind": "cylinder", "crown_radius": "1 m", "contact_length": f"{length} mm"}
    pivot["radius"] = f"{np.polyfit(rolls, radii, 2)[-1] + 4e-3} m"
    warned = [text for text in summary(thrust(bearing__pivot=pivot, mesh__refine=-1))["warnings"] if "lies" in text]
    assert [fate in text for text in warned] == [True] * bool(fate)
    assert all(float(text.split()[4]) == approx(4, abs=0.5) and "mm inward" in text for text in warned)


def test_a_cylinder_is_no_longer_than_its_pad_is_wide():
    with pytest.raises(oilwedge.CaseError, match="longer than the pad's width of 50 mm"):
        check(thrust(bearing__pivot={"kind": "cylinder", "crown_radius": "1 m", "contact_length": "51 mm"}))


@pytest.mark.parametrize("patch", [None, "25 mm"])
def test_a_ball_says_that_it_assumes_a_button(patch):
    pivot = {"offset": 0.6, "kind": "ball", "crown_radius": "0.4 m", "patch_diameter": patch}
    notes = check(thrust(bearing__pivot=pivot, solid=STEEL))[0].notes
    assert any("spread over 25 mm" in note for note in notes) is (patch is None)


def test_a_small_patch_does_not_tilt_the_pad():
    """Saint-Venant: two thicknesses away, a load's own width hardly shows."""
    wide, small = (summary(thrust(solid=STEEL, bearing__pivot__patch_diameter=patch)) for patch in ("25 mm", "2 mm"))
    assert [small["pitch_rad"], small["roll_rad"]] == approx([wide["pitch_rad"], wide["roll_rad"]], rel=0.05)


def test_two_springs_under_an_infinite_slider_balance_michells_pressure():
    bed = {"kind": "springs", "positions": [[0.3, 0.5], [0.9, 0.5]], "stiffness": "5 GN/m"}
    found = summary(slider(bearing__profile=None, bearing__pivot=bed, operation__load="500 kN/m", **QUICK))
    k = found["pitch_rad"] * 0.1 / found["min_film_m"]
    centre = (2 * (3 + k) * (1 + k) * math.log(1 + k) - k * (6 + 5 * k)) / (2 * k * ((2 + k) * math.log(1 + k) - 2 * k))
    first, second = found["spring_loads_N"]
    assert first + second == approx(500e3)
    assert (0.3 * first + 0.9 * second) / 500e3 == approx(centre, rel=1e-4)
    assert (first - second) / 5e9 == approx(found["pitch_rad"] * 0.06)


def test_a_bending_pad_compresses_each_spring_by_its_load():
    """The reactions are statically indeterminate, so this is the condition that fixes them."""
    bed = BED | {"positions": [[a, b] for a in (0.35, 0.6, 0.85) for b in (0.2, 0.5, 0.8)], "patch_diameter": "6 mm"}
    thin = STEEL | {"thickness": "6 mm"}
    with solved(thrust(bearing__pivot=bed | {"stiffness": "200 MN/m"}, solid=thin, mesh__refine=-1)) as loop:
        elastic, rigid = loop.workspace.elastic, loop.problem.statics.seats.loads(loop.film.pose)
        bending = elastic.support.patches[0] @ elastic.displacement[:, 2]
        assert elastic.bed.shifted_loads == approx(200e6 * bending, abs=1e-3)
        assert np.abs(elastic.bed.shifted_loads).max() > 0.2 * rigid.mean()
        assert (rigid + elastic.bed.shifted_loads).sum() == approx(5e3, rel=1e-4)


def test_a_ball_follows_hertz_and_is_in_series_with_the_film():
    ball = {"kind": "ball", "offset": 0.6, "crown_radius": "40 mm", "seat_radius": "50 mm"}
    rigid, found = summary(thrust(**QUICK)), summary(thrust(bearing__pivot=ball, **QUICK))
    radius = (3 * 5e3 * 0.2 / (4 * CONTACT_MODULUS)) ** (1 / 3)
    assert found["pivot_stress_Pa"] == approx(1.5 * 5e3 / (math.pi * radius**2), rel=1e-4)
    assert found["pivot_stiffness_N_m"] == approx(2 * radius * CONTACT_MODULUS, rel=1e-4)
    assert found["min_film_m"] == approx(rigid["min_film_m"], rel=1e-4)
    film, both = (case["stiffness_N_m"][0][0] + 300j * case["damping_Ns_m"][0][0] for case in (rigid, found))
    assert 1 / both == approx(1 / film + 1 / (6 * found["pivot_stiffness_N_m"]), rel=1e-3)


def test_a_cylinder_under_a_journals_pad_follows_hertz():
    cylinder = {"kind": "cylinder", "crown_radius": "60 mm", "seat_radius": "70 mm"}
    case = tilting_journal(bearing__pivot=cylinder, mesh__refine=-1, **QUICK)
    found, seats = summary(case), check(case)[0].statics.seats
    load = max(found["pad_loads_N"])
    assert found["pivot_stress_Pa"] == approx(math.sqrt(load / 0.05 * CONTACT_MODULUS / (math.pi * 0.42)), rel=1e-4)
    assert found["pivot_stiffness_N_m"] == approx(2 / (seats.sinking(load + 1) - seats.sinking(load - 1)), rel=1e-4)


def test_a_ring_bears_with_its_own_radius_of_gyration():
    ring = {"offset": 0.6, "patch_diameter": "30 mm", "patch_bore": "24 mm"}
    with solved(
        slider(bearing__width="80 mm", bearing__profile=None, bearing__pivot=ring, solid=STEEL, mesh__refine=-1)
    ) as loop:
        elastic = loop.workspace.elastic
        squares = ((elastic.solid.points[:, :2] - (0.06, 0)) ** 2).sum(axis=1)
        assert elastic.support.patches[0] @ squares == approx((0.015**2 + 0.012**2) / 2, rel=0.02)


def test_parallel_grooves_leave_the_area_and_drag_that_geometry_gives():
    grooved = {"bearing__pad_arc": None, "bearing__groove_width": "12 mm", "bearing__pivot": None}
    case = thrust(**grooved, operation__min_film="30 um", **QUICK)
    radii, weights = np.polynomial.legendre.leggauss(12)
    radii, weights = 0.075 + 0.025 * radii, 0.025 * weights
    arcs = math.tau - 12 * np.arcsin(0.006 / radii)
    assert case.bearing.area == approx(weights @ (arcs * radii))
    assert summary(case)["torque_Nm"] == approx(0.02 * 300 / 30e-6 * weights @ (arcs * radii**3), rel=1e-5)
    assert oilwedge.Case(**case.to_dict()).bearing == case.bearing


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearing__pivot": {"kind": "springs", "stiffness": "1 MN/m"}}, "needs positions"),
        ({"bearing__pivot": BED | {"offset": 0.6}}, "does not use offset"),
        ({"bearing__pivot": {"kind": "ball", "crown_radius": "5 mm", "seat_radius": "4 mm"}}, "greater than"),
        ({"bearing__pivot": {"patch_diameter": "20 mm", "patch_bore": "20 mm"}}, "less than patch_diameter"),
        ({"bearing__groove_width": "10 mm", "bearing__pad_arc": "50 deg"}, "exactly one"),
        ({"bearing__groove_width": "60 mm", "bearing__pad_arc": None}, "no pad at the bore"),
    ],
)
def test_bad_supports_and_grooves_are_refused(changes, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        check(thrust(**changes))


def test_a_resolved_spring_bed_reads_back():
    resolved = check(thrust(bearing__pivot=BED, solid=STEEL))[0].case
    assert check(oilwedge.Case(**resolved.to_dict()))[0].case.bearing == resolved.bearing


def test_a_pad_that_its_springs_hold_diverging_carries_nothing_and_the_others_carry_the_load():
    """Turning the tilted collar by one pad's pitch only hands each load on to the next pad."""
    ring = {"bearing__pads": 3, "bearing__pad_arc": "60 deg", "bearing__load_sharing": "runner", "mesh__refine": -1}
    ring |= {"bearing__pivot": BED | {"stiffness": "2 GN/m"}, "operation__load": "5 kN", **QUICK}
    first, turned = (
        summary(thrust(operation__misalignment="0.3 mrad", operation__misalignment_direction=f"{angle} deg", **ring))
        for angle in (30, 150)
    )
    assert min(first["pad_loads_N"]) == approx(0, abs=1e-3)
    assert sum(first["pad_loads_N"]) == approx(5e3)
    assert turned["pad_loads_N"] == approx(np.roll(first["pad_loads_N"], 1), rel=1e-3, abs=1)
