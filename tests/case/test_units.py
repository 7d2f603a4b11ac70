"""Units as engineers write them."""

import pytest
from bearings import STEEL, journal, slider, thrust
from pytest import approx

from oilwedge import CaseError, corners
from oilwedge.case.text import units
from oilwedge.case.text.units import parse_quantity
from oilwedge.solving import check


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


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [  # NIST Special Publication 811, appendix B
        ("500 W/(m^2 deg K)", "W/(m^2 K)", 500),
        ("500 W/m2K", "W/(m^2 K)", 500),
        ("500 W/m²K", "W/(m^2 K)", 500),
        ("0.13 W/mK", "W/(m K)", 0.13),
        ("2 kJ/kgK", "J/(kg K)", 2000),
        ("1 Btu/hr-ft-°F", "W/(m K)", 1.730735),
        ("40 degrees celsius", "K", 313.15),
        ("104 Degrees F", "K", 313.15),
        ("25 mPas", "Pa s", 0.025),
        ("12e-6/K", "1/K", 12e-6),
        ("4 in.", "m", 0.1016),
        ("0.86 kg/dm3", "kg/m^3", 860),
        ("0.86 gr/cm3", "kg/m^3", 860),
        ("2e-4 N m s^2/rad", "kg m^2", 2e-4),
        ("200 gr-mm", "kg m", 2e-4),
        ("60 U/min", "rad/s", 6.283185),
        ("1000 fpm", "m/s", 5.08),
        ("2 metric tons", "kg", 2000),
        ("1 long ton", "kg", 1016.047),
    ],
)
def test_units_as_data_sheets_print_them(text, unit, value):
    assert parse_quantity(text, unit, example="") == approx(value, rel=1e-6)


@pytest.mark.parametrize(("text", "unit"), [("2 mt", "kg"), ("2 tons", "kg"), ("5 deg mm", "m"), ("5 N turn", "N")])
def test_a_unit_that_pint_would_misread_is_refused(text, unit):
    with pytest.raises(ValueError, match=r"wrong kind|a ton may be"):
        parse_quantity(text, unit, example="")


@pytest.mark.parametrize(
    ("load", "doubt"),
    [("52.500 N/m", "separates thousands"), ("1000 lbf", "each metre"), ("52.5 kN", ""), ("1000 lbf per inch", "")],
)
def test_a_load_that_may_be_meant_otherwise_is_warned_of(load, doubt):
    assert [doubt in note for note in check(slider(operation__load=load))[0].notes] == [True] * bool(doubt)


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"housing": {"lubrication": "flooded", "oil_flow": "8 L/(min m)", "churning": "0.5 hp"}}, True),
        ({"housing": {"lubrication": "flooded", "oil_flow": "8 L/(min m)", "churning": "0.5 hp/in"}}, False),
        ({"bearing__pivot": {"offset": 0.6, "stiffness": "1e6 lbf/in"}}, True),
        ({"bearing__pivot": {"offset": 0.6, "stiffness": "5 GN/m"}}, False),
    ],
)
def test_any_us_value_that_is_taken_for_a_metre_of_width_is_warned_of(changes, warned):
    assert any("each metre" in note for note in check(slider(**changes))[0].notes) is warned


def test_a_load_in_pounds_is_warned_of_in_a_history_and_at_the_corners(tmp_path):
    (tmp_path / "loads.csv").write_text("time [s],load [lbf]\n0,2000\n1,2000")
    timed = slider(operation__min_film=None, transient={"duration": "1 s", "history": str(tmp_path / "loads.csv")})
    assert any("each metre" in note for note in check(timed)[0].notes)
    varied = slider(operation__load="2000 lbf", tolerances={"operation.load": "10%"})
    assert any("each metre" in text for text in corners(varied).warnings)
