"""The ranges and the goal of an optimisation, before any trial is solved."""

import pytest
from bearings import thrust
from pytest import approx

import oilwedge
from oilwedge.studies.optimisation.space import Goal, make_ranges

SUMMARY = {"power_W": 900.0, "spring_loads_N": [1.0, 2.0], "sensor_temperatures_degC": {"in": 50.0, "out": 70.0}}


def ranges(vary):
    case = thrust()
    return make_ranges(case, case, vary)


@pytest.mark.parametrize(
    ("vary", "key", "words"),
    [
        ({}, "", "give from 1 to 20 keys"),
        ({"operation.load": "1:2 kN", "Operation.Load": "3:4 kN"}, "operation.load", "is varied twice"),
        ({"operation.load": "1:2 kN", "operation.min_film": "9:20 um"}, "operation.load", "gives the same thing"),
        ({"housing.drain_rise": "10 K:30 degC"}, "housing.drain_rise", "both ends in one unit"),
        ({"operation.load": "1 mm:2 kN"}, "operation.load", "two numbers of one kind"),
        ({"model.thermal": "balance:adiabatic"}, "model.thermal", "use sweep to compare words"),
        ({"bearing.pad_arc": "70:80 deg"}, "bearing", "overlap; the most is 60 deg"),
    ],
)
def test_a_range_is_refused(vary, key, words):
    with pytest.raises(oilwedge.CaseError) as caught:
        oilwedge.optimise(thrust(), vary, minimise="power_W")
    assert caught.value.key == key
    assert words in caught.value.problem


def test_a_range_stands_if_only_its_end_clashes_with_another_key():
    (bore,) = ranges({"bearing.inner_diameter": "100:250 mm"})
    assert [bore.variable(share).value for share in (0, 1)] == approx([0.1, 0.25])


def test_the_search_starts_from_the_cases_own_value_or_else_from_the_middle():
    (load,), (film,) = ranges({"operation.load": "25:45 kN"}), ranges({"operation.min_film": "20:30 um"})
    operation = thrust().operation
    assert [load.share_of(operation.load), film.share_of(operation.min_film)] == approx([0.25, 0.5])


def test_the_sensors_without_a_name_are_the_hottest_of_them():
    assert [Goal(f"sensor_temperatures_degC{name}", False).value(SUMMARY) for name in ("", ".in")] == [70, 50]


@pytest.mark.parametrize(
    ("result", "choices"), [("critical_mass_kg", "power_W"), ("spring_loads_N", "spring_loads_N.0, spring_loads_N.1")]
)
def test_a_goal_that_the_case_does_not_give_is_told_those_that_it_does(result, choices):
    with pytest.raises(oilwedge.CaseError) as caught:
        Goal(result, True).value(SUMMARY)
    assert str(caught.value) == f"--maximise: this case gives no {result}; choose from {choices}"
