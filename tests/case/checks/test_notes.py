"""Each warning before a solve, and each hint after a failed one, comes with its cause and not without it."""

import pytest
from bearings import GROOVE, OIL, STEEL, journal, slider, thrust, tilting_journal
from housings import CONSTANT, coarse, directed, flooded

from oilwedge import SolveError
from oilwedge.case.checks.remedies import shortage, slackness
from oilwedge.solving import check

MIRRORED = "a negative speed mirrors"
JACK = {"length": "10 mm", "flow": "1 L/(min m)"}
POCKET = {"kind": "pocket", "depth": "20 um", "start": 0.2, "end": 0.8}
PUMPED = {"bearing__feed": GROOVE, "housing": directed(5), "lubricant": OIL | {"dissolved_gas": {"gas": "CO2"}}}
BACKWARD = {"operation__speed": "-300 rad/s", "operation__load": "5 kN"}
LOBES = BACKWARD | {"bearing__pads": 3, "bearing__pad_arc": "100 deg", "bearing__preload": 0.3}
SENSED = {"solid": STEEL, "model__thermal": "adiabatic", "sensor": [{"name": "a", "along": 0.75}]}


@pytest.mark.parametrize(
    ("build", "quiet", "changes", "words"),
    [
        (
            journal,
            PUMPED | {"lubricant__dissolved_gas__saturation_pressure": "1 bar"},
            {"lubricant.dissolved_gas.saturation_pressure": None},
            "saturated with its gas at the ambient",
        ),
        (
            slider,
            {"operation__speed": "-1 m/s", "bearing__profile": [], "bearing__recess": [JACK]},
            {"bearing.recess.0.along": 0.3},
            MIRRORED,
        ),
        (
            slider,
            {"operation__speed": "-1 m/s", "bearing__profile": [POCKET]},
            {"bearing.profile.0.end": 0.7},
            MIRRORED,
        ),
        (journal, LOBES, {"bearing.lobe_offset": 0.7}, MIRRORED),
        (journal, LOBES | {"bearing__pad_angle": "60 deg"}, {"bearing.pad_angle": "30 deg"}, MIRRORED),
        (
            thrust,
            {"solid": STEEL, "bearing__pivot__radius": "80 mm", "bearing__pivot__patch_diameter": "39 mm"},
            {"bearing.pivot.patch_diameter": "41 mm"},
            "has room for 40 mm",
        ),
        (thrust, SENSED, {"sensor.0.depth": "2 mm"}, "a sensor reads the face above it"),
    ],
)
def test_one_change_brings_the_warning(build, quiet, changes, words):
    case = build(**quiet)
    assert [words in " ".join(check(one)[0].notes) for one in (case, case.replace(changes))] == [False, True]


@pytest.mark.parametrize(("load", "preload", "hinted"), [(40, 0, True), (60, 0, False), (40, 0.3, False)])
def test_a_failure_under_a_faint_load_is_put_down_to_pads_without_preload(load, preload, hinted):
    """The projected area is 0.005 m^2, so 50 N is 10 kPa."""
    case = tilting_journal(operation__load=f"{load} N", bearing__preload=preload)
    assert ("give bearing.preload" in slackness(check(case)[0].case)) is hinted


@pytest.mark.parametrize(("flow", "blamed"), [(9, False), (11, True)])
def test_the_supply_is_blamed_only_if_the_trial_that_served_took_more_oil(flow, blamed):
    case = check(thrust(housing=flooded(10)))[0].case
    served = {"fresh_flow_m3_s": flow / 6e4, "drain_temperature_degC": 60}
    assert (shortage(case, served, "thermal runaway") is not None) is blamed


def test_a_starved_film_without_a_heat_balance_is_told_a_flow_that_serves():
    trickle = {"lubrication": "directed", "oil_flow": "0.001 L/(min m)"}
    case = slider(**CONSTANT, lubricant__specific_heat=None, operation__load="500 kN/m", housing=trickle)
    with pytest.raises(SolveError, match=r"too little oil: the film starves.* L/min a metre would flood it") as caught:
        coarse(case)
    flow = str(caught.value).partition("an oil flow of ")[2].partition(" ")[0] + " L/(min m)"
    flooding = coarse(case.replace({"housing": None}))["min_film_m"]
    assert coarse(case.replace({"housing.oil_flow": flow}))["min_film_m"] == pytest.approx(flooding, rel=0.05)
