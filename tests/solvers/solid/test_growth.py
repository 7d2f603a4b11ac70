"""A bearing that barely turns, soaked 50 K above the room in which it was measured."""

import re

import pytest
from bearings import GROOVE, journal, thrust, tilting_journal
from housings import TAPERED, coarse, flooded, warns
from pytest import approx

import oilwedge

STEEL, ALUMINIUM = 12e-6 * 50, 23e-6 * 50  # strains
SOAK = {
    "operation.supply_temperature": "70 degC",
    "operation.speed": "60 rpm",
    "operation.load": "50 N",
    "model.thermal": "conjugate",
    "model.distortion": "thermal",
}


def steel(thickness, **keys):
    return {"material": "steel", "thickness": thickness, "convection": "300 W/(m^2 K)"} | keys


def soaked(case, material, **support):
    """The runner's reference temperature is left to follow the solid's."""
    solid = steel("15 mm", reference_temperature="20 degC", **support)
    housing = flooded(10) | ({"material": material} if material else {})
    return coarse(case.replace(SOAK | {"solid": solid, "runner": steel("50 mm"), "housing": housing}))


@pytest.mark.parametrize(("material", "strain"), [("steel", STEEL), ("aluminium", ALUMINIUM), (None, 0)])
def test_pivots_move_with_the_housing(material, strain):
    """The pads move bodily, so their mean gap changes by the mean cosine over their arc."""
    found = soaked(tilting_journal(), material)
    assert found["clearance_change_m"] == approx(0.955 * 0.065 * (strain - STEEL), rel=0.01, abs=5e-8)
    assert warns(found, "but not the housing") == (material is None)


@pytest.mark.parametrize("bush", [{"bearing__feed": GROOVE}, {"bearing__pads": 2, "bearing__pad_arc": "160 deg"}])
def test_a_fitted_bush_in_its_own_metal_keeps_its_clearance(bush):
    assert soaked(journal(**bush), "steel", support="fixed")["clearance_change_m"] == approx(0, abs=5e-8)
    assert soaked(journal(**bush), None, support="fixed")["clearance_change_m"] < -0.065 * STEEL


@pytest.mark.parametrize("pads", [{}, TAPERED])
def test_end_play_is_kept_only_if_the_housing_grows(pads):
    case, stack = thrust(**pads, bearing__end_play="250 um"), STEEL * (0.05 + 2 * 0.015)
    assert soaked(case, "steel")["end_play_change_m"] == approx(0, abs=0.005 * stack)
    assert soaked(case, None)["end_play_change_m"] < -0.995 * stack


def test_a_collar_that_warms_evenly_stays_flat():
    heated = {"runner": steel("40 mm"), "model__thermal": "balance", "model__distortion": "thermal"}
    assert coarse(thrust(**TAPERED, **heated))["runner_distortion_m"] == approx(0, abs=1e-10)


def lined(clearance, reference=None):
    """A bonded liner can swell only inward, by (1 + nu) / (1 - nu) of its free growth: 48 um more than steel would."""
    liner = {"thickness": "4 mm", "youngs_modulus": "600 MPa", "poisson_ratio": 0.45, "expansion": "103e-6 1/K"}
    solid = steel("15 mm", support="fixed", lining=liner | {"conductivity": "0.25 W/(m K)"})
    parts = {"solid": solid, "runner": steel("50 mm"), "housing": flooded(10, material="steel")}
    case = journal(bearing__feed=GROOVE, bearing__radial_clearance=clearance).replace(SOAK | parts)
    return coarse(case.replace({"solid.reference_temperature": reference}))


def test_a_warm_liner_is_warned_to_have_taken_its_swelling_from_a_drawings_clearance():
    (warning,) = (text for text in lined("200 um")["warnings"] if "a drawing's" in text)
    assert float(re.search(r"about ([\d.]+) um", warning).group(1)) == approx(48, rel=0.02)
    measured = lined("200 um", "20 degC")
    assert measured["clearance_change_m"] == approx(-48e-6, rel=0.1)  # its ends bulge out instead
    assert not warns(measured, "a drawing's")
    assert not warns(lined("600 um"), "a drawing's")


def test_a_liner_that_swells_by_more_than_its_clearance_seizes():
    with pytest.raises(oilwedge.SolveError, match="takes up the whole clearance"):
        lined("30 um", "20 degC")
