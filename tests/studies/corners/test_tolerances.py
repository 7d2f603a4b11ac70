"""Tolerances that repeat each other or span nothing, and duties that cannot be checked."""

import pytest
from bearings import journal, thrust

import oilwedge

OWN = {"bearing.clearance_tolerance": "10 um"}


@pytest.mark.parametrize(
    ("changes", "tolerances", "key", "words"),
    [
        (OWN, {"bearing.radial_clearance": "5 um"}, "bearing.clearance_tolerance", "and so does [tolerances]"),
        (OWN, {"bearing.diametral_clearance": ["190 um", "210 um"]}, "bearing.clearance_tolerance", "and so does"),
        (
            {},
            {"operation.load": ["4 kN", "5 kN"], "operation.min_film": ["30 um", "40 um"]},
            'tolerances."operation.load"',
            "operation.min_film gives the same thing",
        ),
        ({}, {"model.thermal": ["balance", "Balance"]}, 'tolerances."model.thermal"', "its two ends are the same"),
    ],
)
def test_a_tolerance_is_refused(changes, tolerances, key, words):
    with pytest.raises(oilwedge.CaseError) as caught:
        oilwedge.corners(journal(tolerances=tolerances).replace(changes))
    assert caught.value.key == key
    assert words in caught.value.problem


def test_an_impossible_duty_does_not_hide_a_later_one_that_moves_a_default():
    case = thrust(tolerances={"bearing.pivot.radius": "0.2 mm"})
    with pytest.raises(oilwedge.CaseError, match=r"is about a default, which is another at .*210 mm"):
        oilwedge.corners(case, {"bearing.outer_diameter": "200,90,210 mm"})
