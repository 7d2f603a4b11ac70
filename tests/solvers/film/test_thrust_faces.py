"""Pads on both sides of a collar, and a collar that is out of square."""

import numpy as np
import pytest
from bearings import STEEL, thrust
from housings import CONSTANT, LITRE_A_MINUTE, TAPERED, coarse, directed, flooded, warns
from pytest import approx

import oilwedge

BED = {"kind": "springs", "stiffness": "20 MN/m", "positions": [[0.45, 0.3], [0.75, 0.3], [0.45, 0.85], [0.75, 0.85]]}


def at_film(film, **changes):
    return coarse(thrust(**TAPERED, operation__load=None, operation__min_film=f"{film} um", **changes))


def test_two_sides_are_two_bearings_back_to_back():
    loaded, slack = at_film(30), at_film(70)
    net = loaded["load_N"] - slack["load_N"]
    found = coarse(thrust(**TAPERED, bearing__end_play="100 um", operation__load=f"{net} N"))
    assert (found["min_film_m"], found["slack_min_film_m"]) == approx((30e-6, 70e-6), rel=1e-3)
    assert found["slack_load_N"] == approx(slack["load_N"], rel=2e-3)
    assert found["max_pressure_Pa"] == approx(loaded["max_pressure_Pa"], rel=2e-3)
    for key in ("power_W", "side_flow_m3_s", "fresh_flow_m3_s", "stiffness_N_m", "damping_Ns_m"):
        assert np.array(found[key]) == approx(np.add(loaded[key], slack[key]), rel=3e-3)


def test_an_unloaded_collar_floats_midway_between_the_pivots():
    found = coarse(thrust(bearing__end_play="100 um", operation__load="1 N"))
    assert found["pivot_film_m"] == approx(50e-6, rel=1e-3)
    assert found["slack_min_film_m"] == approx(found["min_film_m"], rel=1e-3)


@pytest.mark.parametrize("pads", [{}, TAPERED])
def test_a_levelling_washer_takes_up_a_proud_pad_and_leaves_the_end_play(pads):
    even = thrust(**pads, bearing__end_play="100 um", operation__load="5 kN")
    proud = [*pads.get("bearing__profile", []), {"kind": "step", "fraction": 1, "pad": 2, "depth": "-30 um"}]
    found, expected = coarse(even.replace({"bearing.profile": proud})), coarse(even)
    for key in ("min_film_m", "slack_load_N"):
        assert found[key] == approx(expected[key], rel=2e-3)


def test_a_slope_may_be_a_ratio_of_lengths():
    slopes = [thrust(operation__misalignment=text).operation.misalignment for text in ("0.2 mm/m", "0.2 mil/in")]
    assert slopes == approx([2e-4, 2e-4])


def test_a_pad_that_tips_about_an_inboard_pivot_has_that_named():
    with pytest.raises(oilwedge.SolveError, match=r"bearing\.pivot\.radius"):
        coarse(thrust(bearing__pivot__radius="70 mm"))


@pytest.mark.parametrize(("share", "loaded_flow"), [(None, 2), (0.25, 3)])
def test_directed_oil_is_split_between_the_sides(share, loaded_flow):
    housing = directed(4) | ({"slack_share": share} if share else {})
    both = at_film(30, **CONSTANT, bearing__end_play="150 um", housing=housing)
    alone = at_film(30, **CONSTANT, housing=directed(loaded_flow))
    assert alone["starved_region_fraction"] > 0
    assert both["load_N"] + both["slack_load_N"] == approx(alone["load_N"], rel=1e-3)
    assert both["fresh_flow_m3_s"] == approx(4 * LITRE_A_MINUTE)


def test_an_unloaded_conducting_collar_is_two_halves_that_pass_no_heat():
    bodies = {"solid": STEEL, "model__thermal": "conjugate", "model__distortion": "none"}
    collar = STEEL | {"edge_convection": "500 W/(m^2 K)", "groove_convection": "500 W/(m^2 K)"}
    whole = {"runner": collar | {"thickness": "40 mm"}, "bearing__end_play": "80 um", "operation__load": "1 N"}
    both = coarse(thrust(**TAPERED, **bodies, **whole, housing=flooded(20, churning=False)))
    half = at_film(40, **bodies, runner=collar | {"convection": "0 W/(m^2 K)"}, housing=flooded(10, churning=False))
    for key in ("drain_temperature_degC", "max_solid_temperature_degC", "max_runner_temperature_degC"):
        assert both[key] == approx(half[key], abs=0.1)


def test_each_pad_under_a_sloping_collar():
    """A tapered pad is thinnest at a corner of its trailing edge, where the collar's height is known."""
    tilt = {"operation__misalignment": "0.1 mrad", "operation__misalignment_direction": "110 deg"}
    found = coarse(thrust(**TAPERED, **tilt, bearing__load_sharing="runner", model__thermal="adiabatic"))
    nearer = 1e-4 * np.outer([0.05, 0.1], np.cos(np.radians(50 + 60 * np.arange(6) - 110))).max(axis=0)
    assert found["pad_min_films_m"] == approx(found["min_film_m"] + nearer.max() - nearer, rel=2e-3)
    assert sum(found["pad_loads_N"]) == approx(30e3, rel=1e-4)
    assert np.argmax(found["pad_loads_N"]) == np.argmax(found["pad_temperatures_degC"]) == 1
    assert not warns(found, "levels")


def test_a_levelling_washer_takes_the_slope_out_of_tilting_pads_and_says_so():
    found = coarse(thrust(operation__misalignment="0.2 mrad"))
    assert found["pad_loads_N"] == approx([5e3] * 6, rel=1e-3)
    assert found["min_film_m"] == approx(coarse(thrust())["min_film_m"], rel=1e-3)
    assert warns(found, "levels the misalignment out")


@pytest.mark.parametrize("pivot", [{"kind": "ball", "crown_radius": "50 mm"}, BED])
def test_a_washers_travel_compresses_no_pivot(pivot):
    even = thrust(bearing__pivot=pivot | ({} if "positions" in pivot else {"offset": 0.6}))
    low = even.replace({"bearing.profile": [{"kind": "step", "fraction": 1, "pad": 1, "depth": "100 um"}]})
    found, expected = coarse(low), coarse(even)
    for key in ("min_film_m", "stiffness_N_m", "damping_Ns_m", *["spring_loads_N"] * ("positions" in pivot)):
        assert np.array(found[key]) == approx(np.array(expected[key]), rel=1e-3)


def test_the_safety_factor_is_the_loaded_sides_although_a_starved_slack_side_is_thinner():
    case = thrust(bearing__end_play="150 um", housing=directed(20, slack_share=0.05), operation__load="100 N")
    found = coarse(case.replace({"operation.critical_film": "20 um"}))
    assert found["slack_min_film_m"] < found["min_film_m"]
    critical = coarse(case.replace({"operation.min_film": "20 um"}))["load_N"]
    assert found["safety_factor"] == approx(critical / 100, rel=0.01)


def test_a_floating_collar_has_the_same_worst_pivot_seen_from_either_face():
    ball = {"offset": 0.6, "kind": "ball", "crown_radius": "75 mm"}
    ring = {"bearing__pads": 3, "bearing__pivot": ball, "bearing__load_sharing": "runner"}
    case = thrust(**ring, bearing__end_play="100 um", operation__load="1 N", operation__misalignment="0.5 mrad")
    front, back = (coarse(case.replace({"operation.misalignment_direction": f"{deg} deg"})) for deg in (30, 210))
    assert max(front["pad_loads_N"]) > 1.2 * max(back["pad_loads_N"])
    assert back["pivot_stress_Pa"] == approx(front["pivot_stress_Pa"], rel=5e-3)


@pytest.mark.parametrize(
    ("runner", "words"),
    [
        ({"thickness": "50 mm", "conductivity": "47 W/(m K)"}, "but not the collar"),
        (STEEL | {"lining": {"material": "babbitt", "thickness": "2 mm"}}, "only the collar's loaded face"),
    ],
)
def test_a_collar_that_takes_too_little_of_the_end_play_is_warned_of(runner, words):
    parts = {"solid": STEEL, "runner": STEEL, "housing": flooded(25, material="steel"), "model__thermal": "conjugate"}
    case = thrust(**parts, bearing__end_play="150 um", operation__load="10 kN")
    assert not warns(coarse(case), words)
    assert warns(coarse(case.replace({"runner": None}).replace({"runner": runner})), words)
