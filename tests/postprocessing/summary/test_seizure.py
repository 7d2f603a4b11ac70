"""The warnings of a seizure, for collars and baths as for journals with a supply."""

from bearings import STEEL, summary, thrust, tilting_journal
from housings import coarse, flooded, warns
from pytest import approx

NEAR = "may be near a seizure"
BRONZE = {"material": "bronze", "thickness": "28 mm", "convection": "500 W/(m^2 K)"}
MESH = {"refine": -1}


def test_a_collar_that_has_lost_half_its_end_play_is_warned_of_with_and_without_its_growth():
    parts = {"solid": BRONZE, "runner": STEEL | {"thickness": "60 mm"}, "housing": flooded(60, material="steel")}
    sizes = {"bearing__inner_diameter": "114 mm", "bearing__outer_diameter": "229 mm", "bearing__end_play": "80 um"}
    lands = {"bearing__pivot": None, "bearing__profile": [{"kind": "taper", "depth": "40 um", "fraction": 0.8}]}
    case = thrust(
        **lands, **sizes, **parts, lubricant={"name": "ISO VG 46"}, operation__load="5 kN", model={}, mesh=MESH
    )
    slow, fast = (case.replace({"operation.speed": f"{speed} rpm"}) for speed in (1000, 2100))
    grown = summary(fast)
    assert grown["end_play_change_m"] < -40e-6
    assert warns(grown, NEAR)
    assert warns(coarse(fast.replace({"model.distortion": "none"})), "from the end play of 80 um")
    assert not warns(summary(slow), NEAR)


def in_a_bath(degrees):
    """Every temperature of the case, and of its oil's law, is this one."""
    at = f"{degrees} degC"
    law = {"law": "exponential", "value": "60 mPa s", "temperature_coefficient": "0.03 1/K"}
    bath = {"lubrication": "bath", "cooler_conductance": "500 W/K", "coolant_temperature": at, "material": "steel"}
    return tilting_journal(
        bearing__radial_clearance="30 um",
        lubricant__viscosity=law,
        lubricant__reference_temperature=at,
        solid=BRONZE | {"thickness": "15 mm", "convection": "200 W/(m^2 K)", "reference_temperature": at},
        runner={"material": "steel", "thickness": "50 mm", "reference_temperature": at},
        operation={"speed": "520 rpm", "load": "3 kN"},
        housing=bath,
        model={},
        mesh=MESH,
    )


def test_a_cool_bath_is_as_near_a_seizure_as_a_warm_one_with_the_same_rises():
    cool, warm = summary(in_a_bath(10)), summary(in_a_bath(50))
    assert cool["min_film_m"] == approx(warm["min_film_m"], rel=1e-3)
    assert cool["clearance_change_m"] > -0.4 * 30e-6  # so only the step in temperature can show it
    assert warns(cool, NEAR) and warns(warm, NEAR)
