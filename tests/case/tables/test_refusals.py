"""A table that contradicts itself is refused as the case is read."""

import pytest
from bearings import OIL, STEEL, journal, slider, thrust, tilting_journal

from oilwedge import CaseError

SPRINGS = {"kind": "springs", "stiffness": "1 MN/m", "positions": [[0.2, 0.5], [0.8, 0.5]]}
JACK = {"diameter": "10 mm", "pressure": "5 MPa"}
PATIR = {"model": "patir_cheng", "rms": "1 um"}
ELASTIC = PATIR | {"contact_modulus": "70 GPa", "friction_coefficient": 0.1}
PLASTIC = PATIR | {"yield_stress": "200 MPa", "friction_coefficient": 0.1}
RIDGES = {"rms": "1 um", "direction": "transverse", "yield_stress": "200 MPa", "shear_strength": "20 MPa"}
GRAINS = {"concentration": 0.01, "size": "20 um"}
FILED = {"file": "pad.step", "material": "steel"}

BEARINGS = [
    (thrust, {"bearing.inner_diameter": "0.2 m"}, "bearing", "less than outer_diameter"),
    (thrust, {"bearing.pad_arc": "61 deg"}, "bearing", "overlap; the most is 60 deg"),
    (tilting_journal, {"bearing.pad_arc": "73 deg"}, "bearing", "overlap; the most is 72 deg"),
    (journal, {"bearing.radial_clearance": None}, "bearing", "exactly one of radial_clearance and"),
    (journal, {"bearing.radial_clearance": "2.6 mm"}, "bearing", "over 5 % of the radius"),
    (journal, {"bearing.clearance_tolerance": "100 um"}, "bearing", "less than the clearance"),
    (journal, {"bearing.preload": 0.3}, "bearing", "preload needs pad_arc"),
    (tilting_journal, {"bearing.pad_angle": "0 deg", "bearing.load_position": "on_pad"}, "bearing", "not both"),
    (slider, {"bearing.width": "0 mm"}, "bearing.width", "must be above 0"),
    (thrust, {"bearing.pivot": SPRINGS | {"positions": [[0.5, 0.5]] * 2}}, "bearing.pivot", "two springs in one"),
    (thrust, {"bearing.pivot": SPRINGS | {"spread": 1.7}}, "bearing.pivot", "a spring off the pad"),
    (thrust, {"bearing.recess": [JACK | {"check_valve": True}]}, "bearing.recess.0", "check_valve needs"),
    (thrust, {"bearing.recess": [JACK | {"discharge_coefficient": 0.6}]}, "bearing.recess.0", "needs orifice_diameter"),
    (
        slider,
        {"bearing.profile": [{"kind": "pocket", "depth": "9 um", "start": 0.5, "end": 0.5}]},
        "bearing.profile.0",
        "less than end",
    ),
    (
        slider,
        {"bearing.profile": [{"kind": "measured", "file": "a.csv", "columns": ["x", "height"]}]},
        "bearing.profile.0.columns",
        "with its unit",
    ),
]
SETTINGS = [
    (journal, {"operation.load": "5 kN", "operation.position_angle": "9 deg"}, "operation", "position_angle needs"),
    (journal, {"operation.load_angle": "9 deg"}, "operation", "load_angle needs a load"),
    (journal, {"operation.misalignment_direction": "9 deg"}, "operation", "needs misalignment"),
    (slider, {"model.wall": "warm"}, "model.wall", 'or a temperature such as "60 degC"'),
    (slider, {"model.wall": "-300 degC"}, "model.wall", "above absolute zero"),
    (journal, {"transient": {"duration": "1 s", "unbalance_angle": "9 deg"}}, "transient", "needs unbalance"),
    (journal, {"transient": {"duration": "1 s", "heating": "mean"}}, "transient", "heating is for a cycle"),
    (journal, {"transient": {"duration": "1 s", "max_cycles": 5}}, "transient", "max_cycles is for a cycle"),
    (slider, {"tolerances": "5%"}, "tolerances", "must be a table"),
    (
        slider,
        {"tolerances": {"operation.speed": "5%", "operation": {"speed": "9%"}}},
        "tolerances.operation.speed",
        "given twice",
    ),
    (slider, {"mesh": "fine"}, "mesh", "table"),
    (slider, {"mesh": {"refine": 1, "Refine": 2}}, "mesh.Refine", "given twice"),
]
BODIES = [
    (thrust, {"solid": STEEL | FILED}, "solid.thickness", "is measured from the file"),
    (thrust, {"solid": {"material": "steel"}}, "solid.thickness", "is missing"),
    (thrust, {"solid": STEEL | {"scale": 0.001}}, "solid.scale", "is for a body from a file"),
    (thrust, {"solid": FILED | {"volume": [{"material": "steel"}]}}, "solid.volume.0", "exactly one of name, numbers"),
]


def refusal(build, changes):
    with pytest.raises(CaseError) as caught:
        build().replace(changes)
    return caught.value


@pytest.mark.parametrize(("build", "changes", "key", "words"), [*BEARINGS, *SETTINGS, *BODIES])
def test_the_refusal_names_the_table_or_its_key(build, changes, key, words):
    error = refusal(build, changes)
    assert error.key == key
    assert words in error.problem


@pytest.mark.parametrize(
    ("sound", "changes", "words"),
    [
        (RIDGES, {"half_range": "3 um"}, "exactly one of half_range and rms"),
        (RIDGES, {"yield_stress": None}, '"christensen" needs yield_stress'),
        (RIDGES, {"anisotropy": 2}, "does not use anisotropy"),
        (RIDGES, {"direction": "isotropic"}, "is longitudinal or transverse"),
        (ELASTIC, {"direction": "transverse", "anisotropy": 2}, "direction or anisotropy, not both"),
        (ELASTIC, {"contact_modulus": None}, "needs contact_modulus (elastic asperities) or yield_stress"),
        (ELASTIC, {"friction_coefficient": None}, "exactly one of friction_coefficient and shear_strength"),
        (ELASTIC, {"friction_coefficient": None, "shear_strength": "20 MPa"}, "shear_strength needs yield_stress"),
        (ELASTIC, {"yield_stress": "200 MPa"}, "yield_stress is not used"),
        (PLASTIC, {"asperity_factor": 0.05}, "asperity_factor needs contact_modulus"),
    ],
)
def test_a_roughness_takes_only_the_keys_of_its_model(sound, changes, words):
    error = refusal(lambda: slider(bearing__roughness=sound), {"bearing.roughness": sound | changes})
    assert error.key == "bearing.roughness"
    assert words in error.problem


def walther(*points, **keys):
    return OIL | {"viscosity": {"law": "walther", "points": list(points) or None} | keys}


@pytest.mark.parametrize(
    ("table", "key", "words"),
    [
        (walther(), "lubricant.viscosity", "exactly one of points and file"),
        (walther(["100 degC", "1.5 cSt"], viscosity_index=100), "lubricant.viscosity", "oils of 2 to 1000 cSt"),
        (OIL | {"particles": GRAINS}, "lubricant.particles", "give a material, or exactly one of"),
        (
            OIL | {"particles": GRAINS | {"strength_points": [["1 m/s", "1 MPa"], ["100 cm/s", "2 MPa"]]}},
            "lubricant.particles",
            "one speed twice",
        ),
        ({"name": "air", "polytropic_exponent": 1.2, "oil_air_ratio": 1}, "lubricant", "or oil_air_ratio, not both"),
        ({"specific_gravity": 0.87, "viscosity": OIL["viscosity"]}, "lubricant", "needs reference_temperature"),
        ({"name": "ISO VG 46", "reference_temperature": "40 mm"}, "lubricant.reference_temperature", "40 degC"),
    ],
)
def test_a_lubricant_that_is_incomplete_or_overdetermined(table, key, words):
    error = refusal(slider, {"lubricant": table})
    assert error.key == key
    assert words in error.problem


def test_a_file_of_viscosities_may_not_reach_beyond_any_liquids_temperature(tmp_path):
    (file := tmp_path / "oil.csv").write_text("temperature [degC],viscosity [cSt]\n40,46\n10000,6.8\n")
    assert "must be below 2000 K" in refusal(slider, {"lubricant": walther(file=str(file))}).problem


@pytest.mark.parametrize(
    ("heading", "row", "words"),
    [
        ("viscosity_ratio", "40,0.02,0.8", "no absolute_pressure column to give the solubility"),
        ("viscosity_ratio", "40,0,1", "needs a row with gas in it"),
        ("pressure [bar]", "40,0.02,10", "the pressure goes under 'absolute_pressure'"),
    ],
)
def test_a_file_of_dissolved_gas_that_lacks_what_is_needed(tmp_path, heading, row, words):
    (file := tmp_path / "gas.csv").write_text(f"temperature [degC],concentration,{heading}\n{row}\n")
    assert words in refusal(slider, {"lubricant.dissolved_gas": {"file": str(file)}}).problem
