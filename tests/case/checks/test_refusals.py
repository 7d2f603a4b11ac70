"""Tables that are sound alone and contradict each other are refused by the key to change."""

import pytest
from bearings import GROOVE, OIL, STEEL, journal, slider, thrust, tilting_journal
from housings import CONSTANT, RING, ROOM, directed, flooded

from oilwedge import CaseError
from oilwedge.solving import check

BALL, CYLINDER = ({"kind": kind, "crown_radius": "0.5 m"} for kind in ("ball", "cylinder"))
CUTAWAY = {"kind": "cutaway", "depth": "1 mm", "arc": "90 deg"}
CROWN = {"kind": "crown", "across": "5 um"}
POCKET = {"kind": "pocket", "depth": "20 um", "end": 0.7}
JACK = {"diameter": "10 mm", "flow": "1 L/min"}
ORIFICE = {"diameter": "10 mm", "pressure": "5 MPa", "orifice_diameter": "1 mm"}
BARE = {"thickness": "20 mm", "convection": "500 W/(m^2 K)"}
SENSOR = {"name": "a", "along": 0.75}
AIR = {"lubricant": {"name": "air"}}
TURNING = {"operation.load": "5 kN", "operation.load_rotates": True}
BUSH = {"outer_diameter": "130 mm", "radial_clearance": "100 um"}


def floating():
    return journal(bearing__floating_bush=BUSH, operation__load="5 kN")


def partial():
    return journal(bearing__pad_arc="150 deg")


def constant():
    return thrust(**CONSTANT)


def conjugate():
    return thrust(solid=STEEL, model__thermal="conjugate")


def elastic():
    return thrust(solid=STEEL, model__distortion="elastic")


def double():
    return thrust(bearing__end_play="0.3 mm", runner=STEEL)


def pumped():
    return journal(bearing__feed=GROOVE, housing={"lubrication": "directed"}, operation__supply_pressure="1 bar")


def gassy():
    return thrust(lubricant=OIL | {"dissolved_gas": {"gas": "CO2"}})


OPERATION = [
    (thrust, {"operation.load": "30 kN/m"}, "operation.load", "is for an infinite slider"),
    (slider, {"operation.misalignment": "1 mrad"}, "operation.misalignment", "give a slider a profile"),
    (journal, TURNING | {"operation.load_angle": "90 deg"}, "operation.load_angle", "has no fixed angle"),
    (journal, {"operation.cavitation_pressure": "0.1 bar"}, "operation.cavitation_pressure", "not be above zero"),
    (journal, AIR | {"model.cavitation": "reynolds"}, "model.cavitation", "a gas film does not rupture"),
    (thrust, {"limits.power": "7 kW/m"}, "limits.power", "is for an infinite slider"),
]
FACES = [
    (journal, {"operation.supply_pressure": "1 bar"}, "operation.supply_pressure", "needs a [[bearing.feed]]"),
    (tilting_journal, {"bearing.lobe_offset": 0.6}, "bearing.lobe_offset", "is for fixed lobes"),
    (tilting_journal, {"bearing.feed": GROOVE}, "bearing.feed", "fed at their leading edges"),
    (partial, TURNING, "operation.load_rotates", "turns past fixed pads"),
    (floating, {"bearing.floating_bush.outer_diameter": "0.1 m"}, "bearing.floating_bush.outer_diameter", "greater"),
    (floating, {"bearing.feed": GROOVE}, "bearing.floating_bush", "its films must be round"),
    (floating, {"model.thermal": "film"}, "model", "a floating bush is rigid"),
    (floating, {"operation.eccentricity_ratio": 0.5}, "operation", "a turning shaft and a steady load"),
    (floating, {"operation.speed": "0 rpm"}, "operation", "a turning shaft and a steady load"),
    (thrust, {"bearing.profile": [POCKET | {"pad": 7}]}, "bearing.profile.0.pad", "from 1 to 6"),
    (thrust, {"bearing.profile": [CUTAWAY]}, "bearing.profile.0.kind", "is for journal bearings"),
    (slider, {"bearing.profile": [CROWN]}, "bearing.profile.0", "cannot vary across"),
    (slider, {"bearing.profile": [POCKET | {"width": 0.5}]}, "bearing.profile.0", "cannot vary across"),
    (thrust, {"bearing.roughness": {"model": "none", "rms": ["1 um"] * 5}}, "bearing.roughness", "a list of 6"),
]
HEAT_AND_BODIES = [
    (thrust, {"lubricant.reference_temperature": None}, "lubricant.reference_temperature", "is missing"),
    (thrust, {"operation.supply_temperature": None}, "operation.supply_temperature", "is missing"),
    (thrust, {"model.thermal": "film", "lubricant.conductivity": None}, "lubricant.conductivity", '"film" needs it'),
    (conjugate, {"solid": None}, "solid", '"conjugate" needs a [solid]'),
    (conjugate, {"solid": BARE}, "solid.conductivity", '"conjugate" needs it'),
    (elastic, {"solid": None}, "solid", '"elastic" needs a [solid]'),
    (elastic, {"solid": BARE | {"youngs_modulus": "200 GPa"}}, "solid.poisson_ratio", '"elastic" needs it'),
    (elastic, {"solid.lining": {"material": "steel", "thickness": "20 mm"}}, "solid.lining.thickness", "includes it"),
    (elastic, {"solid.support": "fixed"}, "solid.support", "the pivot supports this pad"),
    (journal, {"solid": STEEL | {"support": "bore"}}, "solid.support", 'must be "fixed" or "free" here'),
    (thrust, {"runner": STEEL | {"support": "free"}}, "runner.support", 'must be "bore" or "back" here'),
    (thrust, {"runner": STEEL | {"cooling_area": "1 m^2"}}, "runner.cooling_area", "belongs to the solid"),
    (slider, {"runner": STEEL}, "runner", "is endless"),
    (journal, {"runner": STEEL | {"thickness": "51 mm"}}, "runner.thickness", "is the shaft's wall"),
]
SUPPORTS_AND_RECESSES = [
    (thrust, {"bearing.pivot.patch_diameter": "80 mm"}, "bearing.pivot.patch_diameter", "larger than the pad"),
    (tilting_journal, {"bearing.pivot.radius": "70 mm"}, "bearing.pivot.radius", "thrust pads only"),
    (slider, {"bearing.pivot": BALL}, "bearing.pivot.kind", "cannot stand on a ball"),
    (slider, {"bearing.pivot": CYLINDER | {"contact_length": "2 m"}}, "bearing.pivot.contact_length", "at most 1 m"),
    (thrust, AIR | {"bearing.recess": [JACK]}, "bearing.recess", "is fed with a liquid"),
    (journal, TURNING | {"bearing.recess": [JACK]}, "bearing.recess", "a wall that stands still"),
    (floating, {"bearing.recess": [JACK]}, "bearing.recess", "a wall that stands still"),
    (slider, {"bearing.recess": [JACK]}, "bearing.recess.0", "give only its length"),
    (thrust, {"bearing.recess": [{"length": "9 mm", "flow": "1 L/min"}]}, "bearing.recess.0.width", "is missing"),
    (thrust, {"bearing.recess": [JACK | {"flow": "1 L/(min m)"}]}, "bearing.recess.0.flow", "an infinite slider"),
    (thrust, {"bearing.recess": [ORIFICE], "lubricant.density": None}, "lubricant.density", "orifice_diameter needs"),
]
INSTALLATION = [
    (gassy, {"housing": ROOM | {"lubrication": "bath"}}, "lubricant.dissolved_gas", "give the concentration"),
    (partial, {"housing": directed(5), "bearing.feed": RING}, "bearing.feed", "directed oil goes to the grooves"),
    (pumped, {"operation.supply_pressure": "-0.1 bar"}, "operation.supply_pressure", "must not be negative"),
    (thrust, {"housing": flooded(5, **ROOM), "lubricant.density": None}, "lubricant.density", "housing.cooling_area"),
    (thrust, {"housing": flooded(5, churning="1 kW/m")}, "housing.churning", "is for an infinite slider"),
    (double, {"runner.support": "back"}, "runner.support", "a film on both faces"),
    (thrust, {"sensor": [SENSOR | {"depth": "2 mm"}]}, "sensor.0.depth", "since there is none"),
    (
        constant,
        {"sensor": [SENSOR], "operation.supply_temperature": None},
        "operation.supply_temperature",
        "sensor.0 needs it",
    ),
]


def refusal(case):
    with pytest.raises(CaseError) as caught:
        check(case)
    return caught.value


@pytest.mark.parametrize(
    ("build", "changes", "key", "words"), [*OPERATION, *FACES, *HEAT_AND_BODIES, *SUPPORTS_AND_RECESSES, *INSTALLATION]
)
def test_a_change_that_contradicts_a_sound_case_is_refused(build, changes, key, words):
    check(build())
    error = refusal(build().replace(changes))
    assert error.key == key
    assert words in error.problem


@pytest.mark.parametrize(
    ("name", "keys", "key", "words"),
    [
        ("runner", {}, "runner.file", "give its thickness"),
        ("solid", {"volume": [{"numbers": [1]}]}, "solid.volume.0.material", "the volume's properties"),
    ],
)
def test_a_body_from_a_file_is_refused_before_the_file_is_read(tmp_path, name, keys, key, words):
    error = refusal(thrust(**{name: {"file": str(tmp_path / "pad.step"), "material": "steel"} | keys}))
    assert error.key == key
    assert words in error.problem
