"""SAE grades, oils from data sheets, and the typical response to pressure."""

import math

import pytest
from bearings import journal
from pytest import approx

from oilwedge import Case, CaseError
from oilwedge.case.tables.oils import LUBRICANTS
from oilwedge.case.tables.viscosity_index import viscosity_at_40, viscosity_at_100
from oilwedge.models.lubricant.fluid import dense_gas_notes, make_fluid, pressure_notes

SHEET = {"law": "walther", "points": [["40 degC", "73.3 cSt"]], "viscosity_index": 92.43}


def fluid(**lubricant):
    case = journal().replace({"lubricant": lubricant})
    assert Case(**case.to_dict()).to_dict() == case.to_dict()
    return make_fluid(case.lubricant, case.operation)


def centistokes(oil, celsius):
    return float(oil.viscosity(celsius + 273.15) / oil.density(celsius + 273.15)) * 1e6


@pytest.mark.parametrize(
    ("warm", "hot", "index"),
    [(73.30, 8.86, 92.43), (22.83, 5.05, 156.4), (53.47, 7.80, 111.3)],  # the worked examples of ASTM D2270
)
def test_the_viscosity_index_ties_two_viscosities(warm, hot, index):
    assert (viscosity_at_40(hot, index), viscosity_at_100(warm, index)) == approx((warm, hot), rel=2e-3)


@pytest.mark.parametrize(("hot", "poor", "good"), [(3, 15.49, 12.15), (10, 147.7, 82.87), (15, 296.5, 149.7)])
def test_indices_0_and_100_are_the_standards_reference_oils(hot, poor, good):
    assert (viscosity_at_40(hot, 0), viscosity_at_40(hot, 100)) == approx((poor, good), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("SAE 30", 9.3, 12.5),
        ("sae30", 9.3, 12.5),
        ("10w30", 9.3, 12.5),
        ("SAE 15W/40", 12.5, 16.3),
        ("SAE 20W-50", 16.3, 21.9),
        ("SAE 10W", 4.1, 9.3),
        ("SAE 90", 13.5, 18.5),
        ("SAE 85W-140", 24, 32.5),
    ],
)
def test_an_sae_grade_lies_in_its_band(name, low, high):
    assert low < centistokes(fluid(name=name), 100) < high


def test_a_multigrade_is_thinner_when_cold_and_warns_of_shear():
    plain, multigrade = fluid(name="SAE 30"), fluid(name="SAE 5W-30")
    assert centistokes(multigrade, 40) < 0.75 * centistokes(plain, 40)
    assert (plain.notes, "shear_thinning" in multigrade.notes[0]) == ((), True)
    assert fluid(name="SAE 5W-30", shear_thinning={"law": "eyring", "stress": "1 MPa"}).notes == ()


@pytest.mark.parametrize("others", [{}, {"name": "ISO VG 68"}, {"reference_temperature": "80 degC"}])
def test_an_oil_from_its_data_sheet(others):
    oil = fluid(specific_gravity=0.87, viscosity=SHEET, **others)
    assert (centistokes(oil, 40), centistokes(oil, 100)) == approx((73.3, 8.86), rel=2e-3)
    assert oil.density(288.7056) == approx(0.87 * 999.0)
    assert oil.density(373.15) == approx(817, rel=0.005)  # ASTM D1250 gives about this


def test_another_index_keeps_the_grade():
    iso, sae = (fluid(name=name, viscosity={"viscosity_index": 150}) for name in ("ISO VG 46", "SAE 30"))
    assert (centistokes(iso, 40), centistokes(sae, 100)) == approx((46, 10.9), rel=1e-4)
    assert centistokes(iso, 100) > 1.15 * centistokes(fluid(name="ISO VG 46"), 100)


@pytest.mark.parametrize(
    ("lubricant", "message"),
    [
        ({"specific_gravity": 0.87, "density": "870 kg/m^3", "viscosity": SHEET}, "not both"),
        ({"specific_gravity": 870, "viscosity": SHEET}, "specific_gravity"),
        ({"name": "air", "specific_gravity": 1}, "does not apply to a gas"),
        ({"viscosity": SHEET | {"points": [["50 degC", "30 cSt"]]}}, "at 40 or 100 degC"),
        ({"viscosity": SHEET | {"points": [["40 degC", "30 cP"]]}}, "kinematic"),
        ({"viscosity": SHEET | {"points": [["40 degC", "3 cSt"]]}}, "two points instead"),
        ({"viscosity": SHEET | {"points": [["40 degC", "30 cSt"], ["100 degC", "5 cSt"]]}}, "one point"),
        ({"name": "water", "viscosity": {"viscosity_index": 100}}, "ISO VG or SAE grade"),
        ({"viscosity": SHEET, "bulk_modulus": "typical"}, "lubricant.bulk_modulus: has a typical value only"),
        ({"name": "air", "viscosity": {"pressure_coefficient": "typical"}}, "viscosity.pressure_coefficient: has a"),
    ],
)
def test_a_data_sheet_that_does_not_define_an_oil_is_refused(lubricant, message):
    with pytest.raises(CaseError, match=message):
        fluid(**lubricant)


def test_the_response_to_pressure_is_off_unless_asked_for():
    assert [name for name in LUBRICANTS if fluid(name=name).depends_on_pressure and not fluid(name=name).is_gas] == [
        "Rylander oil D"
    ]
    plain = fluid(name="SAE 30")
    asked = fluid(name="SAE 30", bulk_modulus="Typical", viscosity={"pressure_coefficient": "typical"})
    assert (asked.thickening(1e8), asked.compression(1.5e7)) == approx((math.exp(1.5), math.exp(0.01)))
    assert [len(list(pressure_notes(plain, peak))) for peak in (5e6, 2e7, 5e7)] == [0, 1, 2]
    assert list(pressure_notes(asked, 5e7)) == list(pressure_notes(fluid(name="air"), 5e7)) == []


@pytest.mark.parametrize(("name", "warns"), [("ISO VG 46", True), ("ISO VG 68", False), ("ISO VG 100", True)])
def test_a_name_beside_the_data_sheet_of_another_grade(name, warns):
    oil = fluid(name=name, viscosity=SHEET)
    assert centistokes(oil, 40) == approx(73.3) and oil.table.has_own_viscosity
    assert any(f"overrides that of {name}" in note for note in oil.notes) == warns
    assert not fluid(name=name, viscosity={"factor": 2}).table.has_own_viscosity


def test_an_index_goes_with_saybolt_seconds_too():
    """ASTM D2161's table has 232 s for 50 cSt at 100 degF; at 40 degC it is the same to 0.1 %."""
    in_seconds, in_centistokes = (
        fluid(density="870 kg/m^3", viscosity=SHEET | {"points": [["104 degF", value]]})
        for value in ("232 SUS", "50 cSt")
    )
    assert centistokes(in_seconds, 100) == approx(centistokes(in_centistokes, 100), rel=5e-3)


@pytest.mark.parametrize(
    ("viscosity", "words"),
    [
        ({"law": "constant", "value": "46 cSt"}, "in a film that is 30 K warmer"),
        ({"points": [["40 degC", "46 cSt"], ["100 degC", "28 cSt"]]}, "falls only from 46 to 28 cSt"),
        ({"pressure_coefficient": "0.15 1/MPa"}, "is 150 1/GPa"),
        ({"factor": 10}, "10 times as viscous"),
        ({"factor": 1.1}, ""),
        ({"pressure_coefficient": "typical", "viscosity_index": 150}, ""),
    ],
)
def test_slips_that_would_thicken_a_hot_or_loaded_film_are_warned_of(viscosity, words):
    notes = " ".join(fluid(name="ISO VG 46", viscosity=viscosity).notes)
    assert words in notes and bool(notes) is bool(words)


@pytest.mark.parametrize(
    ("name", "bar", "compressibility"),
    [("carbon dioxide", 5, 0.98), ("carbon dioxide", 20, 0.91), ("air", 50, 1.0), ("helium", 200, 1.09)],
)
def test_a_named_gas_is_warned_of_where_it_is_far_from_ideal(name, bar, compressibility):
    """The factors are those of the usual charts, at 40 degC."""
    assert bool(list(dense_gas_notes(fluid(name=name), (bar - 1) * 1e5))) is (abs(compressibility - 1) > 0.05)
