"""A suggestion that is followed must not change what the user meant."""

import pytest
from bearings import STEEL, journal, thrust

from oilwedge import CaseError

BUSH = {"outer_diameter": "120 mm", "diametral_clearance": "0.1 mm"}


def refusal(case, key, value):
    with pytest.raises(CaseError) as caught:
        case.replace({key: value})
    return str(caught.value)


@pytest.mark.parametrize(
    ("case", "key", "value", "words"),
    [
        (journal, "bearing.clearance", "50 um", ["'radial_clearance'", "'diametral_clearance'"]),
        (journal, "bearing.clearence", "50 um", ["radial_clearance", "diametral_clearance"]),
        (journal, "bearing.diametric_clearance", "50 um", ["'radial_clearance'", "'diametral_clearance'"]),
        (journal, "bearing.floating_bush", BUSH, ["'radial_clearance' (half"]),
        (journal, "bearing.radius", "50 mm", ["'diameter' (twice the radius)"]),
        (thrust, "bearing.inner_radius", "50 mm", ["'inner_diameter' (twice the radius)"]),
        (thrust, "bearing.pivot.patch_radius", "9 mm", ["'patch_diameter' (twice the radius)"]),
        (thrust, "bearing.diameter", "50 mm", ["'inner_diameter'", "'outer_diameter'"]),
        (thrust, "bearing.roughness.ra", "1 um", ["'rms'", "not Ra", "'half_range'"]),
        (thrust, "bearing.roughness.range", "1 um", ["'rms'", "'half_range'"]),
        (thrust, "operation.pressure", "1 bar", ["'supply_pressure' (gauge)", "'ambient_pressure' (absolute)"]),
        (thrust, "operation.film", "20 um", ["'min_film'", "'critical_film'"]),
    ],
)
def test_every_reading_of_a_key_is_named(case, key, value, words):
    message = refusal(case(), key, value)
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("lubricant.name", name) for name in ("SAE 35", "SAE 320", "ISO VG 47", "VG 4.6", "VG 6,8", "SAE 1-40")),
        *(("lubricant.name", name) for name in ("carbon monoxide", "hydrogen", "seawater", "oil E")),
        *(("solid.material", name) for name in ("peek_cf30", "steel 316", "aluminium bronze", "babbitt 2")),
        ("operation.max_film", "20 um"),
        ("operation.load_per_pad", "5 kN"),
    ],
)
def test_another_grade_or_quantity_is_never_suggested(key, value):
    message = refusal(thrust(solid=STEEL), key, value)
    assert "choose from" in message
    assert "did you mean" not in message


def test_an_inlet_pressure_is_the_supplys():
    with pytest.raises(CaseError, match=r"did you mean 'supply_pressure' \(gauge\)\?"):
        journal(operation__inlet_pressure="2 bar")
