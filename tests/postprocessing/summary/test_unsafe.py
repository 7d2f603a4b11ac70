"""Each warning about an unsafe assumption comes when it should, and goes when its remedy is taken."""

import math

import pytest
from bearings import GROOVE, STEEL, journal, thrust, tilting_journal
from housings import TAPERED, coarse, directed, figure, flooded, warns
from pytest import approx

SHAFT = {"material": "steel", "thickness": "50 mm"}
SPRINGS = {"kind": "springs", "stiffness": "200 MN/m"}
GROWING = {"bearing__feed": GROOVE, "solid": STEEL, "model__thermal": "balance", "model__distortion": "thermal"}
TWO_GROOVES = [GROOVE[0] | {"angle": f"{angle} deg"} for angle in (90, 270)]
CHOSEN = {"model.cavitation": "jfo", "model.carry_over": 1}
LONG = journal(bearing__length="300 mm")
REVERSIBLE = {
    "bearing__pivot": {"offset": 0.5},
    "bearing__profile": [{"kind": "crown", "along": "10 um"}],
    "model__thermal": "adiabatic",
    "sensor": [{"name": "trailing", "along": 0.95, "across": 0.9, "depth": "0 mm"}],
    "limits": {"sensor_temperature": "110 degC"},
}


@pytest.mark.parametrize(
    ("case", "words", "remedy"),
    [
        (thrust(), "taken as unlimited", {"housing": flooded(30)}),
        (thrust(), "taken as unlimited", {"operation.load": "500 N"}),
        (thrust(bearing__end_play="400 um"), "taken as unlimited", {"housing": flooded(30)}),
        (thrust(housing=directed(15)), "stays at the supply temperature", {"model.thermal": "balance"}),
        (thrust(**TAPERED, housing=flooded(30, face_gap="20 um")), "only an estimate", {"housing.face_gap": None}),
        (thrust(housing=directed(2), model__thermal="balance"), "cooler than its own", {"model.thermal": "adiabatic"}),
        (thrust(bearing__end_play="400 um", model__thermal="balance"), "of both sides", {"model.thermal": "adiabatic"}),
        (journal(**GROWING), "but not the shaft", {"runner": SHAFT}),
        (
            journal(runner=SHAFT, model__thermal="balance", housing=flooded(5, material="steel")),
            "but not the bush",
            {"solid": STEEL | {"support": "fixed"}},
        ),
        (
            thrust(bearing__end_play="200 um", solid=STEEL, model={}, housing=flooded(30, material="steel")),
            "but not the collar",
            {"runner": STEEL},
        ),
        (
            tilting_journal(bearing__pivot=SPRINGS | {"positions": [[0.45, 0.1], [0.55, 0.3]]}),
            "of its springs' middle",
            {"bearing.pivot.positions": [[0.45, 0.4], [0.55, 0.6]]},
        ),
        (
            journal(**GROWING, runner=SHAFT | {"reference_temperature": "20 degC"}),
            "solid.reference_temperature is left to its default",
            {"solid.reference_temperature": "20 degC"},
        ),
        (journal(**GROWING, bearing__radial_clearance="30 um"), "a loose ring", {"bearing.radial_clearance": "100 um"}),
        (
            LONG.replace({"operation.load": "100 kN", "bearing.profile": [{"kind": "crown", "across": "-1 um"}]}),
            "taken as straight",
            {"bearing.profile.0.across": "-20 um"},
        ),
        (LONG, "taken as straight", {"bearing.length": "100 mm"}),
        (tilting_journal(bearing__preload=0), "carry next to nothing", {"bearing.preload": 0.5}),
        (thrust(**REVERSIBLE, operation__reversed=True), "than any sensor reads", {"operation.reversed": False}),
        (
            thrust(model__thermal="balance", operation__critical_film="10 um"),
            "safety_factor holds",
            {"model.thermal": "isothermal"},
        ),
        (journal(bearing__feed=TWO_GROOVES, model__thermal="balance"), "written with lobes it would", CHOSEN),
        (journal(bearing__pads=2, bearing__pad_arc="160 deg"), "written with grooves it would", CHOSEN),
    ],
)
def test_warning_and_remedy(case, words, remedy):
    assert warns(coarse(case), words)
    assert not warns(coarse(case.replace(remedy)), words)


def test_the_safety_factor_of_a_warm_film_does_overstate_its_load():
    case = thrust(model__thermal="balance", operation__critical_film="10 um")
    real = coarse(case.replace({"operation.min_film": "10 um"}))["load_N"]
    assert coarse(case)["safety_factor"] * 30e3 > 1.2 * real


def test_the_sag_of_a_shaft_is_that_of_a_beam():
    found = coarse(LONG.replace({"runner": {"thickness": "50 mm", "youngs_modulus": "100 GPa", "poisson_ratio": 0.3}}))
    sag = 5 * found["load_N"] * 0.3**3 / (384 * 100e9 * math.pi * 0.1**4 / 64)
    assert warns(found, f"bend it by about {sag * 1e6:.2g} um")


@pytest.mark.parametrize(("times", "warned"), [(1.1, True), (1.5, False)])
def test_jets_that_barely_make_up_the_side_flow(times, warned):
    leaking = 6e4 * coarse(thrust(housing=directed(50)))["side_flow_m3_s"]
    assert warns(coarse(thrust(housing=directed(times * leaking))), "flung off") is warned


def test_the_pumps_work_is_its_pressure_times_its_flow():
    fed = {"bearing__feed": GROOVE, "operation__supply_pressure": "1.5 bar", "housing": {"lubrication": "directed"}}
    found = coarse(journal(**fed, model__thermal="film"))
    assert found["pump_power_W"] == approx(1.5e5 * found["fresh_flow_m3_s"], rel=1e-3)


def test_a_lined_pad_keeps_the_temperature_limit_of_its_body():
    lined = STEEL | {"lining": {"material": "babbitt", "thickness": "2 mm"}, "temperature_limit": "45 degC"}
    assert warns(coarse(thrust(solid=lined, model__thermal="conjugate")), "against its limit of 45 degC")


def test_the_share_of_the_jets_that_a_full_film_takes_does_not_depend_on_its_rupture():
    case = thrust(housing=directed(6))
    jfo, reynolds = (coarse(case.replace({"model.cavitation": model})) for model in ("jfo", "reynolds"))
    assert figure(reynolds, "takes up") == approx(figure(jfo, "takes up"), abs=1)


def test_a_wide_slack_side_does_not_hide_that_the_oil_is_unlimited():
    slow = {"operation__speed": "50 rad/s", "operation__load": "60 kN"}
    single, double = (coarse(thrust(**slow, **more)) for more in ({}, {"bearing__end_play": "2 mm"}))
    assert figure(double, "this power would warm") == approx(2 * figure(single, "this power would warm"), rel=0.05)


def test_a_bath_that_is_warm_takes_from_a_drawings_clearance_as_a_warm_supply_does():
    lined = {"solid": STEEL | {"lining": {"material": "ptfe", "thickness": "3 mm"}}, "model__distortion": "none"}
    bath = {"lubrication": "bath", "cooler_conductance": "1 MW/K", "coolant_temperature": "70 degC"}
    supplied = coarse(journal(**lined, operation__supply_temperature="70 degC"))
    bathed = coarse(journal(**lined, operation__supply_temperature=None, housing=bath))
    assert figure(bathed, "degC, about") == approx(figure(supplied, "degC, about"), rel=0.01)


def test_a_gas_between_two_sets_of_pads_warns_of_the_end_play_that_its_heat_would_take():
    fast = {"lubricant": {"name": "air"}, "operation__speed": "2000 rad/s", "operation__load": "100 N"}
    assert warns(coarse(thrust(**TAPERED, **fast, bearing__end_play="30 um")), "from the end play")


def test_a_ring_of_levelled_ribs_has_the_same_worst_pad_when_it_is_turned_by_a_pitch():
    rib = {"kind": "cylinder", "offset": 0.6, "crown_radius": "100 mm", "contact_length": "10 mm"}
    case = thrust(bearing__pivot=rib, operation__misalignment="0.2 mm/m")
    found = [coarse(case.replace({"operation.misalignment_direction": f"{25 + 60 * pad} deg"})) for pad in range(3)]
    assert len({figure(each, "the pad's load lies") for each in found}) == 1


def test_levelled_pads_that_differ_each_find_their_own_film():
    tapers = [{"kind": "taper", "depth": "100 um", "pad": pad} for pad in range(2, 7)]
    assert coarse(thrust(bearing__profile=tapers))["min_film_m"] == approx(
        min(coarse(thrust(bearing__profile=[tapers[0] | {"pad": None}] * count))["min_film_m"] for count in (0, 1)),
        rel=1e-3,
    )


def test_a_bush_that_is_warned_of_while_rigid_is_still_warned_of_while_it_grows_freely():
    case = journal(
        bearing__feed=GROOVE, bearing__radial_clearance="50 um", operation__load="5 kN", operation__speed="150 rad/s"
    ).replace({"housing": flooded(20), "model.thermal": "balance"})
    assert warns(coarse(case), 'for a fitted bush solid.support = "fixed"')
    assert warns(coarse(case.replace({"solid": STEEL, "runner": SHAFT, "model.distortion": "thermal"})), "a loose ring")


@pytest.mark.parametrize(("offset", "sucks"), [(0.5, True), (0.65, False)])
def test_a_gas_pad_that_locks_up_is_named(offset, sucks):
    sizes = {"diameter": "60 mm", "radial_clearance": "25 um", "pad_arc": "59 deg", "preload": 0.3}
    case = tilting_journal(lubricant={"name": "air"}, operation={"speed": "30000 rpm", "load": "21 N"})
    changes = {f"bearing.{key}": value for key, value in (sizes | {"pivot.offset": offset}).items()}
    found = coarse(case.replace(changes | {"operation.supply_temperature": "45 degC"}))
    assert (min(found["pad_loads_N"]) < -1) is warns(found, "sucks it off its pivot") is sucks


def test_a_journals_pads_take_up_a_taper_that_runs_against_the_motion():
    flat = tilting_journal(operation__reversed=True)
    tapered = flat.replace({"bearing.profile": [{"kind": "taper", "depth": "150 um"}]})
    assert coarse(tapered)["min_film_m"] == approx(coarse(flat)["min_film_m"], rel=0.1)


def test_a_safety_factor_over_one_on_too_thin_a_film_is_warned_of():
    """The jack lifts a light journal toward the top of its bush."""
    jack = [{"diameter": "20 mm", "flow": "1 L/min"}]
    case = journal(bearing__recess=jack, operation__speed="30 rpm", operation__load="500 N")
    found = coarse(case.replace({"operation.critical_film": f"{1.3 * coarse(case)['min_film_m']} m"}))
    assert found["safety_factor"] > 1
    assert warns(found, "is no margin")


def test_a_floating_bush_that_sticks_has_its_whole_load_on_the_housings_asperities():
    rough = {"model": "patir_cheng", "rms": "4 um", "contact_modulus": "115 GPa", "friction_coefficient": 0.1}
    bush = {"outer_diameter": "130 mm", "radial_clearance": "240 um"}
    found = coarse(journal(bearing__roughness=rough, bearing__floating_bush=bush, operation__load="60 kN"))
    assert found["bush_speed_ratio"] < 1e-3
    assert figure(found, "rubs on its housing with about") == approx(60e3, rel=0.05)
