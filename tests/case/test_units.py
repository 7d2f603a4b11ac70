"""Units as engineers write them."""

import pytest
from bearings import STEEL, journal, slider, thrust
from pytest import approx

from oilwedge import CaseError
from oilwedge.case.text import units
from oilwedge.case.text.units import parse_quantity


@pytest.mark.parametrize("spell", [str, str.lower, str.upper, str.title])
@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [  # NIST Special Publication 811, appendix B
        ("12 L/min", "m^3/s", 2e-4),
        ("12 lpm", "m^3/s", 2e-4),
        ("3 gpm", "m^3/s", 3 * 6.309020e-5),
        ("3 gal/min", "m^3/s", 3 * 6.309020e-5),
        ("180 gph", "m^3/s", 3 * 6.309020e-5),
        ("0.72 m^3/h", "m^3/s", 2e-4),
        ("0.72 m3/h", "m^3/s", 2e-4),
        ("5 mL/s", "m^3/s", 5e-6),
        ("8.4 L/(min m)", "m^2/s", 1.4e-4),
        ("2 hp", "W", 2 * 745.6999),
    ],
)
def test_flows_and_powers_need_no_complete_registry(monkeypatch, spell, text, unit, value):
    registry = units._registry
    monkeypatch.setattr(
        units, "_registry", lambda complete: pytest.fail("slow") if complete else registry(complete=False)
    )
    assert parse_quantity(spell(text), unit, example="") == approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("500 lb", 2224.111, "N"),
        ("500 LBS", 2224.111, "N"),
        ("500 lbf", 2224.111, "N"),
        ("500 pound_force", 2224.111, "N"),
        ("0.5 klb", 2224.111, "N"),
        ("200 kg", 1961.33, "N"),
        ("200 kg m/s^2", 200, "N"),
        ("2 t", 19613.3, "N"),
        ("2 Tonnes", 19613.3, "N"),
        ("2 metric tons", 19613.3, "N"),
        ("1 short ton", 8896.443, "N"),
        ("1 long ton", 9964.016, "N"),
        ("1 lb/in", 175.1268, "N/m"),
        ("2 t/m", 19613.3, "N/m"),
        ("1 lb/in^2", 6894.757, "Pa"),
        ("20 kg/cm²", 1.96133e6, "Pa"),
    ],
)
def test_a_mass_for_a_load_is_its_weight(text, value, unit):
    load = slider().replace({"operation.load": text}).operation.load
    assert (load, load.unit) == (approx(value, rel=1e-6), unit)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        *(("operation.ambient_pressure", f"1 {unit}", "is absolute") for unit in ("barg", "PSIG", "kPa(g)", "bar g")),
        ("operation.ambient_pressure", "1 kgf/cm2 gauge", "is absolute"),
        ("operation.load", "300 psig", "neither"),
        ("operation.load", "20 bara", "neither"),
        ("solid.youngs_modulus", "3e7 psia", "neither"),
        ("lubricant.bulk_modulus", "15000 barg", "neither"),
        ("lubricant.viscosity.pressure_coefficient", "1e-4 1/psig", "neither"),
        ("lubricant.viscosity.value", "1e-6 psig s", "neither"),
        ("operation.load", "5 tons", "907, 1000 or 1016"),
        ("operation.load", "5 MT", "wrong kind"),
    ],
)
def test_a_unit_that_would_be_misread_is_refused(key, text, message):
    with pytest.raises(CaseError, match=message) as caught:
        thrust(solid=STEEL).replace({key: text})
    assert caught.value.key == key


@pytest.mark.parametrize("text", ["2 bara", "2 BAR ABS", "200 kPa(a)", "0.2 MPaA", "29.00755 psia", "2 bar"])
def test_the_ambient_pressure_may_be_marked_absolute(text):
    assert journal().replace({"operation.ambient_pressure": text}).operation.ambient_pressure == approx(2e5, rel=1e-6)


def test_mt_is_a_metric_ton():
    assert parse_quantity("2 mt", "kg", example="1 kg") == 2000
