"""What a case leaves out, perhaps unawares, is named before it is solved."""

import pytest
from bearings import GROOVE, STEEL, journal, thrust, tilting_journal

import oilwedge
from oilwedge.solving import check

LINING = {
    "thickness": "2 mm",
    "conductivity": "50 W/(m K)",
    "youngs_modulus": "52 GPa",
    "poisson_ratio": 0.33,
    "expansion": "23e-6 1/K",
}


def notes(lining, phrase, **changes):
    case = thrust(solid=STEEL | {"lining": lining}, model__thermal=None, **changes)
    return [note for note in check(case)[0].notes if phrase in note]


@pytest.mark.parametrize(
    ("key", "effect"),
    [
        ("conductivity", "conduction in the solids"),
        ("youngs_modulus", "all distortion"),
        ("poisson_ratio", "all distortion"),
        ("expansion", "all thermal distortion"),
    ],
)
def test_a_forgotten_property_that_switches_a_model_off_is_named(key, effect):
    (note,) = notes({name: value for name, value in LINING.items() if name != key}, "left out only because")
    assert note.startswith(f"{effect} is left out only because solid.lining.{key} is not given")


def test_a_complete_lining_or_a_chosen_model_gets_no_such_warning():
    assert not notes(LINING, "left out only because")
    assert not notes({"thickness": "2 mm", "conductivity": "50 W/(m K)"}, "only because", model__distortion="none")


@pytest.mark.parametrize(
    ("material", "depth", "warned"), [("peek", "4 mm", True), ("peek", "0.2 mm", False), ("babbitt", "4 mm", False)]
)
def test_a_sensor_under_a_polymer_is_warned_of(material, depth, warned):
    sensor = [{"name": "75/75", "along": 0.75, "depth": depth}]
    assert bool(notes({"thickness": "2 mm", "material": material}, "insulates sensor", sensor=sensor)) == warned


def test_a_clearance_tolerance_names_the_preloads_of_a_bore_that_stays():
    """A preload of 0.4 on 100 um is a machined clearance of 167 um."""
    case = tilting_journal(bearing__clearance_tolerance="25 um")
    (note,) = check(case)[0].notes
    assert f"from {1 - 75 / 166.7:.2f} (tight) to {1 - 125 / 166.7:.2f} (loose)" in note
    assert not check(case.replace({"bearing.preload": 0}))[0].notes


@pytest.mark.parametrize(("feed", "turns"), [(GROOVE, True), ([{"kind": "ring_groove", "width": "10 mm"}], False)])
def test_a_feed_that_turns_with_the_load_is_named(feed, turns):
    turning = {"operation__load": "5 kN", "operation__load_rotates": True, "operation__supply_pressure": "1 bar"}
    case = journal(bearing__feed=feed, **turning)
    assert any("are in the shaft" in note for note in check(case)[0].notes) is turns


@pytest.mark.parametrize("turns", [True, False])
def test_a_misalignment_that_turns_with_the_load_is_named(turns):
    case = journal(operation__load="5 kN", operation__load_rotates=turns, operation__misalignment="0.5 mrad")
    assert any("as a bent shaft's" in note for note in check(case)[0].notes) is turns


@pytest.mark.parametrize("sharing", [None, "equal", "runner"])
def test_a_high_pad_that_the_default_levels_is_named(sharing):
    case = thrust(bearing__profile=[{"kind": "step", "depth": "-10 um", "fraction": 1, "pad": 2}])
    found = check(case.replace({"bearing.load_sharing": sharing}))[0].notes
    assert any("whatever their heights" in note for note in found) is (sharing is None)


@pytest.mark.parametrize("pad", [2, None])
def test_a_lone_measured_pad_loses_its_height_and_is_named(tmp_path, pad):
    corners = [f"{radius},{angle},25" for radius in (50, 75, 100) for angle in (0, 25, 50)]
    (file := tmp_path / "face.csv").write_text("\n".join(["radius [mm],angle [deg],height [um]", *corners]))
    case = thrust(bearing__profile=[{"kind": "measured", "file": str(file), "pad": pad}])
    assert any("stand proud" in note for note in check(case)[0].notes) is (pad is not None)


def warm_notes(**changes):
    case = journal(operation__supply_temperature="120 degC", **changes)
    return [note for note in check(case)[0].notes if "if it is a drawing's" in note]


def test_a_floating_bush_grows_from_its_drawing_into_the_outer_clearance():
    """Bronze gains 6e-6 /K on steel, over 100 K and radii of 70 and 50 mm."""
    bush = {"outer_diameter": "140 mm", "radial_clearance": "100 um"}
    (note,) = warm_notes(bearing__floating_bush=bush, bearing__feed=[], operation__load="1 kN")
    assert "by about -42 um and the inner one by +30 um" in note


def test_a_clearance_that_opens_or_closes_from_its_drawing_is_warned_of():
    """A shaft of radius 50 mm, which gains or loses 5e-6 /K on its bush over 100 K."""
    bush, grows = STEEL | {"expansion": "12e-6 1/K"}, {"model__thermal": "conjugate"}
    (note,) = warm_notes(solid=bush, runner=STEEL | {"expansion": "7e-6 1/K"}, **grows)
    assert "25 um wider" in note
    (note,) = warm_notes(runner=STEEL | {"expansion": "17e-6 1/K"}, model__distortion="none")
    assert "25 um of it is gone" in note
    assert not warm_notes(solid=bush, runner=bush, **grows)


def test_only_a_wall_across_from_the_load_limits_the_misalignment():
    """The ends of this journal move by 1.1 clearances."""
    case = journal(operation__load="1 kN", operation__misalignment="2.2 mm/m", mesh__refine=-1)
    with pytest.raises(oilwedge.CaseError, match="closes the radial clearance"):
        check(case)
    assert oilwedge.solve(case.replace({"bearing.pad_arc": "120 deg"})).summary["min_film_m"] > 10e-6


@pytest.mark.parametrize(("lay", "warned"), [(40, True), (90, False)])
def test_a_slanting_lay_is_not_its_own_mirror_image(lay, warned):
    rough = {"model": "patir_cheng", "rms": "1 um", "direction": "longitudinal", "lay_angle": f"{lay} deg"}
    rough |= {"yield_stress": "60 MPa", "friction_coefficient": 0.1}
    case = thrust(bearing__pivot={"offset": 0.5}, bearing__roughness=rough, operation__speed="-300 rad/s")
    assert any("mirrors the whole bearing" in note for note in check(case)[0].notes) is warned
