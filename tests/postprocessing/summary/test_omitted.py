"""The estimates of what a model leaves out, against closed forms and the fuller models."""

import math

import pytest
from bearings import GROOVE, STEEL, journal, slider, thrust, tilting_journal
from housings import coarse, figure, flooded, warns
from pytest import approx

AIR = {"lubricant": {"name": "air"}, "bearing__radial_clearance": "40 um", "operation__eccentricity_ratio": 0.3}
BUSH = {"outer_diameter": "130 mm", "radial_clearance": "300 um"}
HOLE = {"kind": "hole", "angle": "0 deg", "diameter": "5 mm"}
TAPERED = {"bearing__pivot": None, "bearing__profile": [{"kind": "taper", "depth": "50 um"}]}
RING = {"bearing__feed": [{"kind": "ring_groove", "width": "10 mm"}], "operation__supply_pressure": "5 bar"}


def test_the_rise_in_a_pass_is_petroffs_heat_over_the_dragged_oil():
    found = coarse(journal(operation__eccentricity_ratio=0, housing=flooded(1e4, churning=False)))
    assert figure(found, "would warm by") == approx(2 * 0.02 * 15 * math.pi * 0.1 / (860 * 2000 * 1e-8), rel=0.01)


def test_a_heat_balance_is_warned_of_where_the_outer_film_of_a_floating_bush_cools_the_inner():
    case = journal(bearing__floating_bush=BUSH, **RING, operation__load="10 kN", model__thermal="balance")
    lumped, resolved = coarse(case), coarse(case.replace({"model.thermal": "adiabatic"}))
    assert lumped["min_film_m"] > 1.1 * resolved["min_film_m"]
    assert warns(lumped, 'choose model.thermal = "adiabatic"')
    assert not warns(resolved, "one temperature")


@pytest.mark.parametrize(
    "remedy", [{"operation.speed": "30 rad/s"}, {"lubricant.viscosity": {"law": "constant", "value": "0.02 Pa s"}}]
)
def test_one_temperature_serves_an_oil_that_hardly_thins(remedy):
    case = journal(model__thermal="balance")
    assert warns(coarse(case), "one temperature")
    assert not warns(coarse(case.replace(remedy)), "one temperature")


@pytest.mark.parametrize(("speed", "matters"), [(2, False), (30, True)])
def test_an_adiabatic_film_is_warned_of_where_its_hot_layer_counts(speed, matters):
    case = thrust(operation__speed=f"{speed * 10} rad/s", operation__load=f"{speed} kN", model__thermal="adiabatic")
    even, layered = coarse(case), coarse(case.replace({"model.thermal": "film"}))
    assert bool(even["min_film_m"] > 1.06 * layered["min_film_m"]) is warns(even, "no hot layer") is matters


@pytest.mark.parametrize(("feed", "matters"), [(GROOVE, False), ([HOLE], True)])
def test_swift_and_stieber_are_warned_of_where_the_feed_cannot_fill_the_film(feed, matters):
    fed = {"bearing__feed": feed, "operation__supply_pressure": "1 bar", "model__thermal": "film"}
    case = journal(**fed, operation__load="30 kN", model__cavitation="reynolds")
    filled, conserved = coarse(case), coarse(case.replace({"model.cavitation": "jfo"}))
    assert bool(filled["min_film_m"] > 1.05 * conserved["min_film_m"]) is warns(filled, "nothing delivers") is matters


@pytest.mark.parametrize(
    ("crown", "backward", "matters"),
    [("20 um", False, False), ("20 um", True, False), ("-20 um", False, False), ("-60 um", False, True)],
)
def test_a_pad_is_warned_of_if_it_ruptures_ahead_of_its_pressure(crown, backward, matters):
    profile = [{"kind": "taper", "depth": "20 um"}, {"kind": "crown", "along": crown}]
    case = slider(bearing__profile=profile, operation__reversed=backward)
    filled, conserved = coarse(case), coarse(case.replace({"model.cavitation": "jfo"}))
    assert bool(filled["load_N"] > 1.05 * conserved["load_N"]) is warns(filled, "nothing delivers") is matters


@pytest.mark.parametrize(("scale", "matters"), [(1, False), (8, True)])
def test_rigid_pads_are_warned_of_where_a_solid_distorts_by_more_than_the_film(scale, matters):
    """At one sliding speed and pressure the crown grows as the size, and the film only as its root."""
    size = {"bearing__inner_diameter": f"{0.1 * scale} m", "bearing__outer_diameter": f"{0.2 * scale} m"}
    case = thrust(**size, operation__speed=f"{100 / scale} rad/s", operation__load="3 MPa")
    real = coarse(case.replace({"solid": STEEL | {"thickness": f"{15 * scale} mm"}}))
    assert bool(real["distortion_m"] > real["min_film_m"]) is matters
    assert warns(coarse(case), "taken as rigid") is matters
    assert not warns(real, "taken as rigid")


@pytest.mark.parametrize("pads", [TAPERED, {"bearing__pivot": {"offset": 0.6, "kind": "line"}}])
@pytest.mark.parametrize(("thickness", "matters"), [("20 mm", True), ("60 mm", False)])
def test_a_rigid_collar_is_warned_of_where_a_real_one_takes_a_quarter_of_the_film(pads, thickness, matters):
    case = thrust(**pads)
    unknown = {"thickness": thickness, "conductivity": "50 W/(m K)"}
    rigid, real = (coarse(case.replace({"runner": each})) for each in (unknown, STEEL | {"thickness": thickness}))
    assert bool(real["min_film_m"] < 0.75 * rigid["min_film_m"]) is warns(rigid, "collar is taken as rigid") is matters
    assert not warns(real, "collar is taken as rigid")


def test_pads_that_roll_follow_a_collar_that_cones():
    rigid, real = coarse(thrust()), coarse(thrust(runner=STEEL))
    assert real["min_film_m"] == approx(rigid["min_film_m"], rel=0.1)
    assert "coning_m" not in real
    assert not warns(rigid, "collar is taken as rigid")


@pytest.mark.parametrize(("stiffness", "matters"), [("1 GN/m", True), ("1 MN/m", False)])
def test_stiff_springs_keep_a_pad_from_following_its_collar(stiffness, matters):
    places = [[along, across] for along in (0.4, 0.8) for across in (0.2, 0.85)]
    case = thrust(**TAPERED | {"bearing__pivot": {"kind": "springs", "positions": places, "stiffness": stiffness}})
    rigid, real = coarse(case), coarse(case.replace({"runner": STEEL | {"thickness": "25 mm"}}))
    assert bool(real["min_film_m"] < 0.9 * rigid["min_film_m"]) is warns(rigid, "collar is taken as rigid") is matters


@pytest.mark.parametrize(("scale", "matters"), [(1, False), (8, True)])
def test_insulated_pads_are_warned_of_where_cooling_crowns_them_by_more_than_the_film(scale, matters):
    size = {"bearing__inner_diameter": f"{0.1 * scale} m", "bearing__outer_diameter": f"{0.2 * scale} m"}
    case = thrust(**size, operation__speed=f"{300 / scale} rad/s", operation__load="3 MPa", model__thermal="conjugate")
    case = case.replace({"solid": STEEL | {"thickness": f"{15 * scale} mm"}})
    cooled, insulated = coarse(case), coarse(case.replace({"solid.convection": None}))
    more = cooled["distortion_m"] - insulated["distortion_m"]
    assert bool(more > insulated["min_film_m"]) is warns(insulated, "backs are insulated") is matters
    assert not warns(cooled, "backs are insulated")


def test_a_limit_on_the_mean_pressure_is_warned_of_if_one_pad_breaks_it():
    case = thrust(bearing__load_sharing="runner", operation__misalignment="0.2 mrad")
    found = coarse(case.replace({"limits.mean_pressure": "1.7 MPa"}))
    pad_area = math.radians(50) * (0.1**2 - 0.05**2) / 2
    assert found["within_limits"]
    assert figure(found, "has a mean pressure of") == approx(max(found["pad_loads_N"]) / pad_area / 1e6, rel=0.01)


def test_a_narrow_collar_cones_as_a_twisted_ring():
    """Timoshenko's ring turns by M R^2 / E I under a moment M on each metre of its middle line."""
    radius, width, thickness, load = 0.095, 0.01, 0.02, 2e3
    coning = load * width / 2 / (2 * math.pi * radius) * radius**2 / (210e9 * width * thickness**3 / 12) * width
    case = thrust(**TAPERED, bearing__inner_diameter="0.18 m", operation__load=f"{load} N")
    assert coarse(case.replace({"runner": STEEL}))["coning_m"] == approx(coning, rel=0.1)
    thin = coarse(case)  # by default half as thick as it is wide
    assert figure(thin, "would cone by about") == approx(1e6 * coning * (2 * thickness / width) ** 3, rel=0.05)


@pytest.mark.parametrize(("speed", "matters"), [(100, False), (1000, True)])
def test_a_journal_that_does_not_grow_is_warned_of_where_growth_takes_its_clearance(speed, matters):
    case = tilting_journal(operation__speed=f"{speed} rad/s", housing=flooded(40), model__thermal="film")
    parts = {"solid": STEEL, "runner": STEEL | {"thickness": "50 mm"}, "housing.material": "steel"}
    case = case.replace({"bearing.radial_clearance": "65 um"})
    real = coarse(case.replace(parts | {"model.thermal": "conjugate"}))
    assert bool(real["clearance_change_m"] < -0.15 * 65e-6) is warns(coarse(case), "nothing grows") is matters
    assert not warns(real, "nothing grows")


@pytest.mark.parametrize(("speed", "matters"), [(20, False), (400, True)])
def test_a_bush_without_a_feed_is_warned_of_where_a_hole_leaves_it_far_hotter(speed, matters):
    case = journal(operation__speed=f"{speed} rad/s", operation__load=f"{60 * speed} N", model__thermal="film")
    bathed, fed = coarse(case), coarse(case.replace({"bearing.feed": [HOLE], "operation.supply_pressure": "1.5 bar"}))
    hotter = fed["max_film_temperature_degC"] - bathed["max_film_temperature_degC"]
    assert bool(hotter > 10) is warns(bathed, "without a feed") is matters
    assert not warns(fed, "without a feed")


@pytest.mark.parametrize(
    ("changes", "trapped"),
    [
        ({}, True),
        ({"model__cavitation": "reynolds", "operation__cavitation_pressure": "-49 bar"}, True),
        ({"bearing__feed": [{"kind": "end"}]}, True),
        ({"bearing__feed": [{"kind": "end"}], "operation__supply_pressure": "10 bar"}, False),
        ({"bearing__feed": GROOVE}, False),
        ({"model__thermal": "conjugate", "model__distortion": "none", "solid": STEEL}, False),
    ],
    ids=["ruptured", "whole", "wetted end", "pumped end", "groove", "cooled"],
)
def test_a_submerged_bush_is_warned_of_where_no_mesh_settles_the_heat_in_its_middle(changes, trapped):
    submerged = {"operation__ambient_pressure": "50 bar", "operation__cavitation_pressure": "-0.8 bar"}
    case = journal(**submerged | {"model__thermal": "adiabatic", "model__cavitation": "jfo"} | changes)
    rough, finer = coarse(case), coarse(case, 0)
    rises = [found["max_film_temperature_degC"] - 40 for found in (rough, finer)]
    assert bool(rises[1] > 1.2 * rises[0]) is warns(finer, "is not renewed") is trapped
    assert not warns(finer, "wherever its film ruptures")


def test_an_adiabatic_gas_journal_is_warned_of_since_its_walls_would_take_the_heat():
    case = journal(**AIR, operation__speed="10 rad/s", model__thermal="adiabatic")
    cooled = coarse(case.replace({"model.thermal": "conjugate", "model.distortion": "none", "solid": STEEL}))
    assert cooled["max_film_temperature_degC"] == approx(40, abs=0.01)  # Petroff's 0.004 W over some 20 W/K
    assert warns(coarse(case), "is not renewed")


def test_a_submerged_floating_bush_is_not_offered_the_solid_that_it_would_refuse():
    submerged = {"operation__ambient_pressure": "50 bar", "operation__cavitation_pressure": "-49 bar"}
    case = journal(**submerged, bearing__floating_bush=BUSH, model__thermal="adiabatic", operation__load="5 kN")
    found = coarse(case)
    assert warns(found, "feed it under pressure")
    assert not warns(found, "conjugate")


def test_rigid_pivots_are_warned_of_with_the_damping_that_stiff_ones_leave():
    case = tilting_journal(operation__speed="900 rad/s", operation__load="15 kN")
    rigid, real = coarse(case), coarse(case.replace({"bearing.pivot.stiffness": "2 GN/m"}))
    left = real["damping_Ns_m"][1][1] / rigid["damping_Ns_m"][1][1]
    assert figure(rigid, "would leave only about") == approx(100 * left, rel=0.1)
    assert not warns(real, "pivots are taken as rigid")
    assert not warns(coarse(tilting_journal(operation__speed="30 rad/s", operation__load="500 N")), "pivots are taken")


def test_a_fast_gas_journal_is_warned_of_its_heat_until_its_parts_distort():
    case = journal(**AIR, operation__speed="2000 rad/s")
    found = coarse(case)
    flux = found["power_W"] / (math.pi * 0.1**2)
    assert figure(found, "would take about") == approx(1e6 * 12e-6 * flux * 0.05**2 / 47, rel=0.02)
    assert not warns(coarse(case.replace({"operation.speed": "300 rad/s"})), "a gas carries little")
    parts = {"solid": STEEL, "runner": STEEL, "model.thermal": "conjugate"}
    assert not warns(coarse(case.replace(parts)), "a gas carries little")


def test_a_fast_gas_slider_is_warned_of_its_thermal_crown():
    found = coarse(slider(lubricant={"name": "air"}, operation__speed="100 m/s"))
    curvature = 12e-6 * found["power_W"] / 0.1 / 47
    assert figure(found, "crown the pads by about") == approx(1e6 * curvature * 0.1**2 / 8, rel=0.03)


@pytest.mark.parametrize(("shaft", "share"), [({}, (1 - 0.3) / 4), ({"runner": STEEL | {"thickness": "50 um"}}, 1)])
def test_a_spinning_shaft_grows_as_a_disc_or_a_hoop(shaft, share):
    case = journal(**AIR, **shaft, operation__speed="2000 rad/s")
    assert figure(coarse(case), "grows by about") == approx(1e6 * share * 7850 * 100**2 * 0.05 / 210e9, rel=0.03)
    assert not warns(coarse(case.replace({"operation.speed": "300 rad/s"})), "spinning shaft")


@pytest.mark.parametrize("lacking", [["specific_heat"], ["specific_heat", "density"]])
def test_an_oil_without_thermal_properties_is_warned_of_as_a_mineral_oil(lacking):
    case = journal(operation__eccentricity_ratio=0, model__thermal=None)
    found = coarse(case.replace({f"lubricant.{key}": None for key in lacking}))
    capacity = (870 if "density" in lacking else 860) * 2000
    assert figure(found, "would warm by") == approx(2 * 0.02 * 15 * math.pi * 0.1 / (capacity * 1e-8), rel=0.01)
    assert warns(found, f"give the lubricant's {' and '.join(reversed(lacking))}")


@pytest.mark.parametrize(("scale", "matters"), [(0.5, False), (4, True)])
def test_an_insulated_collar_is_warned_of_where_cooling_cones_it_by_more_than_the_film(scale, matters):
    size = {"bearing__inner_diameter": f"{0.1 * scale} m", "bearing__outer_diameter": f"{0.2 * scale} m"}
    case = thrust(**TAPERED, **size, operation__speed=f"{300 / scale} rad/s", operation__load="1 MPa")
    case = case.replace({"runner": STEEL | {"thickness": f"{40 * scale} mm"}, "model.thermal": "conjugate"})
    cooled, insulated = coarse(case), coarse(case.replace({"runner.convection": None}))
    more = cooled["coning_m"] - insulated["coning_m"]
    assert bool(more > insulated["min_film_m"]) is warns(insulated, "back is insulated") is matters
    assert not warns(cooled, "back is insulated")


@pytest.mark.parametrize(("thickness", "matters"), [(20, False), (7, True)])
def test_the_default_patch_is_warned_of_where_a_button_thins_the_film(thickness, matters):
    case = tilting_journal(solid=STEEL | {"thickness": f"{thickness} mm"}, operation__load="15 kN")
    wide, button = coarse(case), coarse(case.replace({"bearing.pivot.patch_diameter": "10 mm"}))
    assert bool(button["min_film_m"] < 0.9 * wide["min_film_m"]) is warns(wide, "smaller button") is matters
    assert not warns(button, "smaller button")


@pytest.mark.parametrize(("slope", "lifts"), [(0, False), (0.8, True)])
def test_a_misaligned_journal_loads_one_end_of_a_short_cylinder(slope, lifts):
    """The pad under the load bears nearly all of the moment, which is its load times the distance."""
    pivot = {"kind": "cylinder", "crown_radius": "50 mm", "contact_length": "15 mm"}
    found = coarse(tilting_journal(bearing__pivot=pivot, operation__misalignment=f"{slope} mrad"))
    assert warns(found, "to one side of the middle") is lifts
    if lifts:
        arm = 1e3 * found["misalignment_moment_Nm"] / max(found["pad_loads_N"])
        assert figure(found, "load lies") == approx(arm, rel=0.15)


@pytest.mark.parametrize(("depth", "missed"), [(1, False), (20, True)])
def test_a_limit_on_a_deep_sensor_does_not_guard_the_face(depth, missed):
    sensor = [{"name": "a", "along": 0.9, "across": 0.75, "depth": f"{depth} mm"}]
    cooled = {"solid": STEEL | {"convection": "2000 W/(m^2 K)"}, "model__thermal": "conjugate"}
    found = coarse(thrust(**cooled, sensor=sensor, limits__sensor_temperature="120 degC"))
    shortfall = found["max_solid_temperature_degC"] - found["sensor_temperatures_degC"]["a"]
    assert bool(shortfall > 10) is warns(found, "hotter than any sensor reads") is missed


def test_the_drag_of_a_recess_is_that_of_a_closed_pocket():
    """Between parallel plates the loss is mu U^2 / h on the land, and four times that over the depth in a pocket."""
    recess = {"along": 0.5, "length": "70 mm", "pressure": "1 MPa"}
    case = slider(bearing__profile=[], bearing__recess=[recess], operation__speed="1 m/s")
    assert figure(coarse(case), "add up to") == approx(100 * 4 * 0.7 / 20 / 0.3, rel=0.03)
    assert not warns(coarse(case.replace({"bearing.recess.0.length": "20 mm"})), "no drag")


def test_a_floating_bush_is_warned_of_as_it_neither_conducts_nor_tilts_nor_grows():
    case = journal(bearing__floating_bush=BUSH, **RING, operation__load="10 kN", model__thermal="adiabatic")
    tight = {"bearing.floating_bush.radial_clearance": "100 um", "operation.misalignment": "0.1 mrad"}
    slow, fast = (coarse(case.replace(tight | {"operation.speed": f"{speed} rad/s"})) for speed in (60, 1500))
    for words in ("no heat crosses", "a bronze bush"):
        assert (warns(slow, words), warns(fast, words)) == (False, True)
    assert warns(slow, "held parallel")


def jacked(**changes):
    recess = {"diameter": "20 mm", "pressure": "25 MPa", "orifice_diameter": "0.4 mm"}
    return thrust(bearing__pivot=None, bearing__recess=[recess], operation__speed="0 rpm", **changes)


def test_a_heat_balance_lets_jacking_oil_leave_with_all_the_pumps_work():
    found = coarse(jacked(model__thermal="balance"))
    assert found["outlet_temperature_degC"] == approx(40 + 25e6 / (860 * 2000), abs=0.05)


def test_a_bulk_modulus_is_warned_not_to_reach_the_recesses():
    assert warns(coarse(jacked(lubricant__bulk_modulus="200 MPa")), "leaves out the oil in the recesses")
    assert not warns(coarse(jacked()), "leaves out the oil in the recesses")


def test_an_isothermal_film_is_warned_of_the_heat_in_its_jacking_oil():
    assert figure(coarse(jacked()), "would warm by") == approx(25e6 / (860 * 2000), rel=0.01)


def test_the_crown_of_a_lining_that_was_flat_when_cold_is_estimated():
    pad = STEEL | {"thickness": "12 mm", "lining": {"material": "babbitt", "thickness": "1 mm"}}
    case = thrust(solid=pad, model__thermal="balance", model__distortion="thermal")
    case = case.replace({"operation.supply_temperature": "80 degC"})
    warm, cold = coarse(case), coarse(case.replace({"solid.reference_temperature": "20 degC"}))
    assert figure(warm, "crowns it by about") == approx(1e6 * (cold["distortion_m"] - warm["distortion_m"]), rel=0.4)
    assert not warns(cold, "crowns it by")


@pytest.mark.parametrize(
    ("wall", "rotates", "part"), [("50 mm", True, "bush"), ("8 mm", False, "hollow shaft"), ("50 mm", False, None)]
)
def test_a_part_that_could_bend_out_of_round_is_named(wall, rotates, part):
    parts = {"solid": STEEL, "runner": STEEL | {"thickness": wall}, "operation__load_rotates": rotates}
    found = coarse(journal(**parts, operation__load="5 kN"))
    assert [text.split(" runs past")[0] for text in found["warnings"] if "runs past" in text] == [f"the {part}"] * bool(
        part
    )


def test_a_liquid_without_a_density_is_warned_of_turbulence_as_a_mineral_oil():
    thin = {"viscosity": {"law": "constant", "value": "0.5 mPa s"}}
    found = coarse(journal(lubricant=thin, operation__speed="600 rad/s", operation__eccentricity_ratio=0))
    assert warns(found, f"Reynolds number reaches {870 * 30 * 1e-4 / 0.5e-3:.0f},")


def test_the_distortion_that_a_model_leaves_out_is_warned_of_beside_that_which_it_has():
    size = {"bearing__inner_diameter": "0.8 m", "bearing__outer_diameter": "1.6 m", "operation__load": "3 MPa"}
    large = thrust(**size, operation__speed="12.5 rad/s")
    assert warns(coarse(large.replace({"runner": STEEL | {"thickness": "300 mm"}})), "pads are taken as rigid,")
    warmed = {"model.thermal": "conjugate", "model.distortion": "thermal", "runner": STEEL | {"thickness": "20 mm"}}
    assert warns(coarse(thrust(**TAPERED).replace(warmed)), "collar is taken as rigid")


def test_a_lining_counts_in_the_growth_that_is_left_out():
    """Both films are alike, so the growths are as the expansions of a shaft, and of 2 mm of confined lining."""
    fast = {"operation__speed": "2000 rad/s", "model__thermal": "adiabatic", "model__distortion": "none"}
    lining = {"thickness": "2 mm", "expansion": "100e-6 1/K", "poisson_ratio": 0.4}
    bare, lined = (
        figure(coarse(journal(**fast, solid=solid, runner=STEEL | {"expansion": "12e-6 1/K"})), "would take about")
        for solid in (STEEL, STEEL | {"lining": lining})
    )
    assert lined / bare == approx(1 + 100 * 2 * 1.4 / 0.6 / (12 * 50), rel=0.05)


def test_a_recess_whose_pump_is_off_feeds_no_bush():
    jack = {"bearing__recess": [{"along": 0.5, "diameter": "8 mm", "flow": "0 L/min"}], "model__thermal": "film"}
    assert warns(coarse(journal(**jack, operation__speed="400 rad/s", operation__load="24 kN")), "without a feed")
