"""A slip in a unit that leaves a valid case gets a warning, and no real material does."""

import pytest
from bearings import STEEL, journal, thrust

import oilwedge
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
        ("lubricant.viscosity.value", "32 Pa s"),
        ("limits.min_film", "15 nm"),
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


def test_slips_that_flatter_a_journal_are_named():
    slips = {"bearing__length": "50 in", "limits__drain_temperature": "368 degC"}
    case = journal(**slips, housing={"lubrication": "flooded", "oil_flow": "25 m^3/min"})
    named = [note.split()[0] for note in check(case)[0].notes if "check its unit" in note]
    assert named == ["bearing.length", "housing.oil_flow", "limits.drain_temperature"]


def test_a_failure_names_a_slip_too():
    with pytest.raises(oilwedge.SolveError, match=r"no load capacity.*; lubricant.density is 0.86"):
        oilwedge.solve(thrust(operation__speed="0 rpm", lubricant__density="0.86 kg/m^3"))


def test_a_gap_or_a_cut_in_millimetres_for_micrometres_is_named():
    assert doubts(bearing__profile=[{"kind": "taper", "depth": "30 mm"}])
    assert not doubts(bearing__profile=[{"kind": "taper", "depth": "30 um"}])
    bush = {"outer_diameter": "120 mm", "radial_clearance": "70 mm"}
    notes = check(journal(bearing__floating_bush=bush, operation__load="1 kN"))[0].notes
    assert any("floating_bush.radial_clearance" in note for note in notes)
