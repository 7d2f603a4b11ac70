"""What follows a tolerance, although the real machine would not, is named. Nothing here solves."""

import pytest
from bearings import STEEL, journal, thrust, tilting_journal
from housings import flooded

from oilwedge.case.checks.varying import in_any_study
from oilwedge.solving import check
from oilwedge.studies.corners.tolerances import spans_of, tolerance_doubts

SPEED = {"operation.speed": "10%"}
RISE = {"lubrication": "flooded", "drain_rise": "15 K"}
COPPER = STEEL | {"material": "copper_chromium"}
LINED = COPPER | {"lining": {"material": "peek", "thickness": "3 mm"}}


def doubts(case):
    resolved, spans = check(case)[0].case, spans_of(case)
    return " ".join([*tolerance_doubts(case, resolved, spans), *in_any_study(case, resolved, case.tolerances)])


@pytest.mark.parametrize(
    ("case", "words", "remedy"),
    [
        (thrust(housing=RISE, tolerances=SPEED), "gets the most oil", {"housing.oil_flow": "20 L/min"}),
        (journal(limits={"min_film": "20 um"}, tolerances=SPEED), "that lesser load", {"operation.load": "5 kN"}),
        (
            journal(operation__load="1 MPa", tolerances={"bearing.length": "5%"}),
            "the force changes with bearing.length",
            {"operation.load": "10 kN"},
        ),
        (thrust(housing=flooded(30, churning="2 kW"), tolerances=SPEED), "at every speed", {"housing.churning": True}),
        (
            tilting_journal(tolerances={"bearing.radial_clearance": "20 um"}),
            "from 0.52 (tight) to 0.28 (loose)",
            {"tolerances.bearing.preload": 0.1},
        ),
        (
            thrust(
                solid=COPPER, tolerances={"solid.material": ["copper_chromium", "steel"], "solid.conductivity": "5%"}
            ),
            "which solid.material would move further",
            {"tolerances.solid.conductivity": ["40 W/(m K)", "350 W/(m K)"]},
        ),
        (
            thrust(
                solid=LINED, bearing__end_play="0.2 mm", model={}, tolerances={"operation.supply_temperature": "20 K"}
            ),
            "hold at each supply temperature",
            {"solid.reference_temperature": "20 degC"},
        ),
    ],
)
def test_it_is_named_until_its_remedy_is_taken(case, words, remedy):
    assert words in doubts(case)
    assert words not in doubts(case.replace(remedy))


def test_a_clearance_tolerance_at_a_given_position_warns_that_the_load_follows():
    case = journal(bearing__clearance_tolerance="10 um", limits={"min_film": "20 um"})
    assert any("that lesser load" in note for note in check(case)[0].notes)


def test_a_sensor_in_a_wall_whose_temperature_is_given_is_warned_of():
    case = thrust(model={"thermal": "film", "wall": "60 degC"}, sensor=[{"name": "pad", "along": 0.75, "across": 0.75}])
    assert any("a sensor reads that" in note for note in check(case)[0].notes)
