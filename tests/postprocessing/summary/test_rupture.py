"""Where a real liquid would rupture at another pressure than the film does."""

import pytest
from bearings import journal
from housings import coarse, warns
from pytest import approx

from oilwedge.solving import check

WATER = {"lubricant": {"name": "water"}, "bearing__radial_clearance": "50 um"}


@pytest.mark.parametrize(("celsius", "pascals"), [(0.01, 611.7), (30, 4247), (100, 101_418), (220, 2_319_600)])
def test_the_vapour_pressure_is_that_of_the_steam_tables(celsius, pascals):
    assert check(journal(**WATER))[0].fluid.vapour_pressure(273.15 + celsius) == approx(pascals, rel=0.04)


def test_a_submerged_journal_is_warned_of_and_then_has_sommerfelds_whole_film():
    assert not warns(coarse(journal(**WATER)), "submerged")
    pressurised = journal(**WATER, operation__ambient_pressure="20 bar")
    ruptured = coarse(pressurised)
    assert ruptured["attitude_deg"] < 60
    assert warns(ruptured, 'give operation.cavitation_pressure = "-19 bar"')
    assert warns(coarse(pressurised.replace({"operation.cavitation_pressure": "-1 bar"})), "of 19 bar, as if gas")
    whole = coarse(pressurised.replace({"operation.cavitation_pressure": "-19 bar"}))
    assert whole["attitude_deg"] == approx(90, abs=0.1)
    assert not warns(whole, "submerged")


@pytest.mark.parametrize(("celsius", "floor", "boils"), [(95, -0.95, True), (95, -0.16, False), (30, -0.95, False)])
def test_hot_water_cannot_hold_a_suction(celsius, floor, boils):
    changes = {"operation.supply_temperature": f"{celsius} degC", "operation.cavitation_pressure": f"{floor} bar"}
    assert warns(coarse(journal(**WATER).replace(changes)), "turns to steam at 0.8") is boils


def test_an_oil_under_a_high_peak_is_not_taken_to_boil():
    assert not warns(coarse(journal(operation__eccentricity_ratio=0.95)), "steam")


def test_a_nearly_unloaded_journal_owes_its_stability_to_its_rupture():
    case = journal(operation__eccentricity_ratio=0.01)
    ruptured, whole = coarse(case), coarse(case.replace({"operation.cavitation_pressure": "-0.5 bar"}))
    assert warns(ruptured, "submerged")
    assert whole["critical_mass_kg"] < 0.1 * ruptured["critical_mass_kg"]


@pytest.mark.parametrize(
    ("density", "heat", "viscosity", "boils"),
    [
        (958, 4200, 0.3, True),
        (958, None, 0.3, True),
        (750, 2200, 0.3, False),
        (980, None, 5, False),
        (600, 4800, 0.1, False),
    ],
    ids=["water", "water without a specific heat", "kerosene", "an ester", "ammonia"],
)
def test_a_typed_liquid_boils_if_it_is_water(density, heat, viscosity, boils):
    liquid = {"density": f"{density} kg/m^3", "viscosity": {"law": "constant", "value": f"{viscosity} mPa s"}}
    liquid |= {"specific_heat": f"{heat} J/(kg K)"} if heat else {}
    found = coarse(journal(lubricant=liquid, operation__supply_temperature="105 degC"))
    assert warns(found, "boils at about 100 degC") is boils


@pytest.mark.parametrize(("saturated", "warned"), [("1 bara", True), ("20 bara", False)])
def test_only_gas_that_can_come_out_of_solution_lets_a_submerged_film_rupture(saturated, warned):
    gas = {"gas": "carbon dioxide", "saturation_pressure": saturated}
    found = coarse(journal(operation__ambient_pressure="20 bar", lubricant__dissolved_gas=gas))
    assert warns(found, "submerged") is warned
