"""A run names the keys that it does not use, and the effects that it leaves out."""

import pytest
from bearings import slider, thrust
from housings import warns
from timed_cases import followed, history

ONCE, CYCLE = {"duration": "1 s", "tolerance": 0.05}, {"period": "1 s", "tolerance": 0.05}
SWING = "swing about the means"


def flooded(flow):
    return slider(housing={"lubrication": "flooded", "oil_flow": f"{flow} L/(min m)"})


@pytest.mark.parametrize(
    ("given", "table", "key"),
    [
        ({"operation__whirl_frequency": "50 Hz"}, ONCE, "operation.whirl_frequency"),
        ({}, ONCE | {"mass": "10 kg"}, "transient.mass"),
        ({"operation__load": "500 kN/m"}, ONCE | {"mass": "10 kg"}, None),
        ({"operation__critical_film": "5 um"}, CYCLE | {"stop_at_limit": True}, "transient.stop_at_limit"),
        ({"operation__critical_film": "5 um"}, ONCE | {"stop_at_limit": True}, None),
    ],
)
def test_a_key_without_effect_is_named(given, table, key):
    warnings = followed(slider(**given), **table).summary["warnings"]
    assert [text.split()[0] for text in warnings if "has no effect" in text] == [key] * bool(key)


@pytest.mark.parametrize(("last", "warned"), [(0, True), (50, False)])
def test_a_flooded_housing_that_loses_its_supply_is_taken_to_stay_full(tmp_path, last, warned):
    flows = history(tmp_path, {"time [s]": [0, 1], "oil_flow [L/(min m)]": [60, last]})
    run = followed(flooded(60).replace({"housing.oil_volume": "20 L"}), **ONCE, history=flows)
    assert warns(run.summary, "without fresh oil, the housing is taken to stay full") is warned


@pytest.mark.parametrize(("thermal", "warned"), [("adiabatic", True), ("isothermal", False)])
def test_the_heat_of_compressing_a_gas_is_said_to_be_left_out(thermal, warned):
    run = followed(slider(lubricant={"name": "air"}, model__thermal=thermal), **ONCE)
    assert warns(run.summary, "the warming of the gas") is warned


@pytest.mark.parametrize(("least", "matters"), [(55, False), (15, True)])
def test_mean_heating_is_warned_of_where_the_oil_flow_swings(tmp_path, least, matters):
    flows = history(tmp_path, {"time [s]": [0, 0.5, 1], "oil_flow [L/(min m)]": [60, least, 60]})
    mean, swung = (followed(flooded(60), **CYCLE, history=flows, heating=way).summary for way in ("mean", "followed"))
    hotter = swung["drain_temperature_degC"] - mean["drain_temperature_degC"]
    assert (hotter > 5) is warns(mean, SWING) is matters


@pytest.mark.parametrize(("back", "matters"), [(9, False), (-10, True)])
def test_mean_heating_is_warned_of_where_the_thrust_changes_sides(tmp_path, back, matters):
    loads = history(tmp_path, {"time [s]": [0, 0.5, 1], "load [kN]": [10, back, 10]})
    case = thrust(bearing__end_play="0.3 mm", model__thermal="adiabatic")
    mean, swung = (followed(case, **CYCLE, history=loads, heating=way).summary for way in ("mean", "followed"))
    hotter = swung["max_film_temperature_degC"] - mean["max_film_temperature_degC"]
    assert (hotter > 5) is warns(mean, SWING) is matters
