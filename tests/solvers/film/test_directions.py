"""A turned load is a turned bearing, and a reversed shaft a mirrored one."""

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, slider, summary, thrust, tilting_journal
from housings import coarse, directed, warns
from pytest import approx

import oilwedge

SAME = ("min_film_m", "power_W", "max_pressure_Pa", "fresh_flow_m3_s")
MIRROR = np.diag([-1, 1])


def grooved(angle, **changes):
    feed = [GROOVE[0] | {"angle": f"{angle} deg"}]
    return coarse(journal(bearing__feed=feed, operation__load="10 kN", model__thermal="adiabatic", **changes))


def assert_alike(one, other, axes):
    """`axes` takes the other's x and y to the first's."""
    assert [one[key] for key in SAME] == approx([other[key] for key in SAME], rel=5e-3)
    assert one["journal_position_m"] == approx(axes @ other["journal_position_m"], abs=3e-7)
    stiffness = axes @ other["stiffness_N_m"] @ axes.T
    assert np.array(one["stiffness_N_m"]) == approx(stiffness, abs=0.02 * np.abs(stiffness).max())


def test_a_turned_load_leaves_the_groove_and_the_axes_where_they_are():
    turned, upright = grooved(90, operation__load_angle="270 deg"), grooved(0)
    assert_alike(turned, upright, np.array([[0, -1], [1, 0]]))
    assert turned["attitude_deg"] == approx(upright["attitude_deg"], abs=0.2)


def test_a_load_turned_by_half_a_pitch_falls_between_pads():
    turned = coarse(tilting_journal(operation__load_angle="216 deg"))
    between = coarse(tilting_journal(bearing__load_position="between_pads"))
    assert sorted(turned["pad_loads_N"]) == approx(sorted(between["pad_loads_N"]), abs=5)


@pytest.mark.parametrize("housing", [None, directed(1)])
def test_a_reversed_bush_mirrors_one_with_its_groove_on_the_other_side(housing):
    assert_alike(grooved(60, housing=housing, operation__reversed=True), grooved(300, housing=housing), MIRROR)


@pytest.mark.parametrize(
    ("make", "offset"),
    [(tilting_journal, 0.55), (thrust, 0.4), (lambda **keys: slider(bearing__profile=[], **keys), 0.4)],
)
def test_reversed_pads_run_as_if_pivoted_from_the_other_edge(make, offset):
    def solved(offset, along, **changes):
        heated = {"solid": STEEL, "model__thermal": "conjugate", "sensor": [{"name": "s", "along": along}]}
        return coarse(make(bearing__pivot={"offset": offset}, **heated, **changes))

    backward, forward = solved(offset, 0.25, operation__reversed=True), solved(1 - offset, 0.75)
    assert [backward[key] for key in SAME] == approx([forward[key] for key in SAME], rel=5e-3)
    assert backward["sensor_temperatures_degC"] == approx(forward["sensor_temperatures_degC"], abs=0.1)


@pytest.mark.parametrize(("offset", "warned"), [(0.5, False), (0.55, True)])
def test_a_negative_speed_keeps_its_meaning_and_warns_on_offset_pads(offset, warned):
    case = tilting_journal(bearing__pivot={"offset": offset})
    mirrored = coarse(case.replace({"operation.speed": "-300 rad/s"}))
    assert mirrored["min_film_m"] == approx(coarse(case)["min_film_m"], rel=1e-4)
    assert warns(mirrored, "operation.reversed") == warned


def test_a_reversed_lining_is_resolved_at_the_edge_that_now_trails():
    lined = {"solid": STEEL | {"lining": {"material": "babbitt", "thickness": "1 mm"}}, "model__thermal": "conjugate"}
    backward = summary(thrust(**lined, bearing__pivot={"offset": 0.4}, operation__reversed=True))
    assert backward["distortion_m"] == approx(summary(thrust(**lined))["distortion_m"], rel=2e-3)


@pytest.mark.parametrize("dish", [15, 25, 40, 60, 90])
def test_both_sides_of_a_dished_pad_are_graded_alike(dish):
    profile = [{"kind": "taper", "depth": "20 um"}, {"kind": "crown", "across": f"-{dish} um"}]
    across = np.unique(
        oilwedge.solve(slider(bearing__width="0.1 m", bearing__profile=profile)).film.points[:, 1].round(9)
    )
    assert across - across[0] == approx(across[-1] - across[::-1], abs=1e-8)


def test_a_load_that_points_away_from_a_partial_bearing_is_named():
    arc = {"bearing__pads": 1, "bearing__pad_arc": "120 deg", "operation__load": "10 kN"}
    with pytest.raises(oilwedge.SolveError, match=r"^no load capacity.*points away from the pad"):
        coarse(journal(**arc, operation__load_angle="0 deg"))
    with pytest.raises(oilwedge.SolveError, match="points away from the pad"):
        coarse(journal(**arc, bearing__load_position="between_pads"))
    assert coarse(journal(**arc, operation__load_angle="180 deg"))["load_N"] == approx(10e3)
