"""Histories and runs that are refused before the first step."""

import pytest
from bearings import journal, slider, thrust
from timed_cases import coarse, history

from oilwedge import CaseError
from oilwedge.studies.transient.study import prepared

TIME = {"time [s]": [0, 1]}
REVERSAL = TIME | {"speed [rpm]": [3000, -3000]}


def loaded(**changes):
    return journal(operation__load="5 kN", **changes)


def turning():
    return loaded(operation__load_rotates=True)


def floating():
    return loaded(bearing__floating_bush={"outer_diameter": "130 mm", "radial_clearance": "100 um"})


def refusal(case, **table):
    with pytest.raises(CaseError) as caught:
        prepared(coarse(case, **table))
    return caught.value


@pytest.mark.parametrize(
    ("build", "columns", "key", "words"),
    [
        (thrust, {"load [kN]": [5, 6], "speed [rpm]": [9, 9]}, "", "needs a column headed 'time [s]'"),
        (thrust, TIME, "", "gives nothing against time"),
        (thrust, {"time [s]": [0], "load [kN]": [5]}, "", "rows, and has 1"),
        (thrust, TIME | {"load [ton]": [5, 6]}, "load", "a ton may be 907, 1000 or 1016 kg"),
        (thrust, TIME | {"load [kN/m]": [5, 6]}, "load", "is for an infinite slider"),
        (slider, TIME | {"min_film [um]": [20, 0]}, "line 3", "min_film must be above zero"),
        (slider, TIME | {"supply_temperature [degC]": [-300, 40]}, "line 2", "must be above absolute zero"),
        (thrust, TIME | {"oil_flow [L/min]": [0, -1]}, "line 3", "oil_flow must be zero or more"),
        (journal, TIME | {"min_film [um]": [100, 101]}, "line 3", "at most 100 um, the gap of a centred rotor"),
        (lambda: thrust(bearing__end_play="0.3 mm"), TIME | {"min_film [um]": [150, 151]}, "line 3", "at most 150 um"),
        (turning, TIME | {"load_x [kN]": [5, 6]}, "load_x", "has no direction of its own"),
        (slider, {"crank_angle [deg]": [0, 90], "load [kN/m]": [5, 6]}, "crank_angle", "no shaft to turn"),
    ],
)
def test_a_history_is_refused_by_its_file_and_its_column_or_line(tmp_path, build, columns, key, words):
    file = history(tmp_path, columns)
    error = refusal(build(), duration="1 s", history=file)
    assert (error.file, error.key.removeprefix("the history's row at ")) == (file, key)
    assert words in error.problem


@pytest.mark.parametrize(
    ("build", "table", "key", "words"),
    [
        (journal, {"duration": "1 s", "unbalance": "1 g m"}, "transient.unbalance", "the position is given"),
        (turning, {"duration": "1 s", "unbalance": "1 g m"}, "transient.unbalance", "axes that stand still"),
        (turning, {"duration": "1 s", "mass": "10 kg"}, "transient.mass", "axes that stand still"),
        (loaded, {"period": "540 deg", "unbalance": "1 g m"}, "transient.period", "is 1.5 turns"),
    ],
)
def test_a_rotor_that_the_run_cannot_follow(build, table, key, words):
    error = refusal(build(), **table)
    assert error.key == key
    assert words in error.problem


@pytest.mark.parametrize(
    ("build", "key", "words"),
    [
        (floating, "bearing.floating_bush", "keeps turning one way"),
        (lambda: thrust(model__thermal="adiabatic"), "transient.history", "a speed that changes sign"),
        (lambda: thrust(housing={"lubrication": "directed", "oil_flow": "9 L/min"}), "transient.history", "directed"),
    ],
)
def test_a_speed_may_fall_but_not_change_sign(tmp_path, build, key, words):
    prepared(coarse(build(), duration="1 s", history=history(tmp_path, TIME | {"speed [rpm]": [3000, 100]})))
    error = refusal(build(), duration="1 s", history=history(tmp_path, REVERSAL))
    assert error.key == key
    assert words in error.problem
