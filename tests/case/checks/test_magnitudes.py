"""A slip in a unit that leaves a valid case gets a warning, and no real material does."""

import pytest
from bearings import STEEL, thrust

from oilwedge.case.tables.oils import LUBRICANTS
from oilwedge.case.tables.solids import _MATERIALS
from oilwedge.solving import check


def doubts(**changes):
    return [note for note in check(thrust(solid=STEEL, **changes))[0].notes if "check its unit" in note]


@pytest.mark.parametrize(
    ("key", "slip"),
    [
        ("lubricant.specific_heat", "1.97 kJ/(g K)"),
        ("lubricant.specific_heat", "1.97 J/(kg K)"),
        ("lubricant.conductivity", "130 W/(m K)"),
        ("lubricant.density", "860 g/cm^3"),
        ("lubricant.density", "0.86 kg/m^3"),
        ("solid.expansion", "12 1/K"),
        ("solid.youngs_modulus", "210000 GPa"),
        ("solid.convection", "800 kW/(m^2 K)"),
        ("operation.load", "5.4 mN"),
        ("operation.supply_temperature", "50 K"),
    ],
)
def test_a_slip_is_named(key, slip):
    assert [note.split()[0] for note in doubts(**{key: slip})] == [key]


def test_a_lining_is_checked_too():
    lining = {"material": "ptfe", "thickness": "2 mm", "expansion": "135e-3 1/K"}
    assert doubts(solid__lining=lining)[0].startswith("solid.lining.expansion is 0.135 1/K")


def test_named_materials_and_lubricants_raise_no_doubt():
    assert not [name for name in _MATERIALS if doubts(solid__material=name)]
    assert not [name for name in LUBRICANTS if doubts(lubricant={"name": name})]
