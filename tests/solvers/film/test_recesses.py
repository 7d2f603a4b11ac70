"""Recesses against closed forms: the infinite slider's straight sills, and the square's conformal radius."""

import math

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, slider, summary, thrust, tilting_journal
from housings import figure
from pytest import approx

import oilwedge
from oilwedge.solving import check

VISCOSITY, DENSITY, FILM = 0.02, 860, 50e-6
LENGTH, RECESS, SILL = 0.1, 0.04, 0.03
SILLS = 2 * FILM**3 / (12 * VISCOSITY * SILL)  # their flow for each pascal
AREA = RECESS + SILL  # on which the recess's pressure acts in effect
QUICK = {"mesh__error_estimate": False}
JACK = {"diameter": "15 mm", "along": 0.6, "across": 0.55, "flow": "0.3 L/min"}


def strip(**feed):
    recess = [{"length": f"{RECESS} m", **feed}]
    rest = {"operation__speed": "0 m/s", "bearing__profile": None, "operation__min_film": f"{FILM} m"}
    return slider(bearing__recess=recess, **rest, **QUICK)


def damping(feed_conductance):
    """Each sill's own squeeze, and the pressure that drives the oil from under the effective area."""
    return 2 * VISCOSITY * SILL**3 / FILM**3 + AREA**2 / (SILLS + feed_conductance)


def test_a_pump_of_given_flow():
    found, pressure = summary(strip(flow="1e-5 m^2/s")), 1e-5 / SILLS
    assert found["recess_pressures_Pa"] == approx([pressure])
    assert found["load_N"] == approx(pressure * AREA)
    assert found["recess_power_W"] == approx(pressure * 1e-5)
    assert found["supply_flow_m3_s"] == approx(1e-5)
    assert found["stiffness_N_m"][0][0] == approx(3 * pressure * AREA / FILM, rel=1e-4)
    assert found["damping_Ns_m"][0][0] == approx(damping(0), rel=1e-4)


@pytest.mark.parametrize("bulk_modulus", [None, "1e5 GPa"])
def test_a_capillary(bulk_modulus):
    case = strip(pressure="2 MPa", resistance=f"{1 / SILLS} Pa s/m^3")
    found = summary(case.replace({"lubricant.bulk_modulus": bulk_modulus}))
    assert found["recess_pressures_Pa"] == approx([1e6])
    assert found["recess_power_W"] == approx(2e6 * 1e6 * SILLS)
    assert found["stiffness_N_m"][0][0] == approx(1.5 * 1e6 * AREA / FILM, rel=1e-4)
    assert found["damping_Ns_m"][0][0] == approx(damping(SILLS), rel=1e-3)


def test_an_orifice():
    throat = 1e6 * SILLS / math.sqrt(2 * 1e6 / DENSITY) / 0.6  # for half of the supply pressure
    found = summary(strip(pressure="2 MPa", orifice_diameter=f"{math.sqrt(4 * throat / math.pi)} m"))
    assert found["recess_pressures_Pa"] == approx([1e6])
    assert found["stiffness_N_m"][0][0] == approx(2 * 1e6 * AREA / FILM, rel=1e-4)


def test_a_recess_held_at_a_pressure_has_no_stiffness_and_cannot_fix_the_film():
    found = summary(strip(pressure="1 MPa"))
    assert found["recess_flows_m3_s"] == approx([1e6 * SILLS])
    assert abs(found["stiffness_N_m"][0][0]) < 1e-5 * found["load_N"] / FILM
    with pytest.raises(oilwedge.CaseError, match="resistance"):
        check(strip(pressure="1 MPa").replace({"operation.load": "10 kN"}))


def test_a_check_valve_keeps_the_wedge_from_draining():
    feed = {"length": "10 mm", "along": 0.6, "pressure": "1 MPa", "resistance": "1e10 Pa s/m^3"}
    open_line, valved = (summary(slider(bearing__recess=[feed | {"check_valve": valve}])) for valve in (False, True))
    sealed = summary(slider(bearing__recess=[{"length": "10 mm", "along": 0.6, "flow": "0 L/min"}]))
    assert open_line["recess_flows_m3_s"] == approx([(1e6 - open_line["recess_pressures_Pa"][0]) / 1e10])
    assert open_line["load_N"] < 0.5 * valved["load_N"]
    assert valved["recess_flows_m3_s"] == [0.0]
    assert valved["load_N"] == approx(sealed["load_N"])


def test_a_round_recess_in_a_square():
    conformal_radius = 0.1 * 4 * math.sqrt(math.pi) / math.gamma(0.25) ** 2
    case = strip(flow="1 L/min").replace(
        {"bearing.width": "0.1 m", "bearing.recess.0.length": None, "bearing.recess.0.diameter": "20 mm"}
    )
    found = summary(case)
    fluidity = FILM**3 / (12 * VISCOSITY)
    assert found["recess_pressures_Pa"][0] == approx(
        1 / 6e4 * math.log(conformal_radius / 0.01) / (2 * math.pi * fluidity), rel=1e-3
    )
    # By reciprocity, the load follows from the square's torsion function, whose peak is 0.07367 of the side squared.
    assert found["load_N"] == approx(1 / 6e4 / fluidity * (0.07367 * 0.1**2 - 0.01**2 / 4), rel=1e-3)


def test_a_hydrostatic_journal_is_the_unrolled_slider_when_it_is_centred():
    recess = {"length": "60 mm", "width": "60 mm", "flow": "2 L/min"}
    rest = {"operation__speed": "0 rpm", "operation__eccentricity_ratio": 0, **QUICK}
    bush = summary(journal(bearing__recess=[recess | {"along": 0.0}], **rest))  # it straddles the top
    flat = {"bearing.length": f"{math.pi * 0.1} m", "bearing.width": "0.1 m", "operation.min_film": "100 um"}
    plate = summary(strip(flow="2 L/min").replace(flat | {"bearing.recess": [recess]}))
    assert bush["recess_pressures_Pa"] == approx(plate["recess_pressures_Pa"], rel=3e-3)
    assert bush["side_flow_m3_s"] == approx(2 / 6e4)


def test_the_stiffness_of_a_hybrid_journal_is_the_slope_of_its_load():
    recesses = [
        {"along": along, "length": "50 mm", "width": "60 mm", "pressure": "5 MPa", "resistance": "4 bar/(L/min)"}
        for along in (0, 0.25, 0.5, 0.75)
    ]
    found = summary(journal(bearing__recess=recesses, operation__eccentricity_ratio=0.01, mesh__refine=-1, **QUICK))
    assert found["load_N"] == approx(np.hypot(*np.array(found["stiffness_N_m"])[:, 1]) * 1e-6, rel=1e-3)


def test_a_starved_recess_conserves_the_oil():
    recess = [{"along": 0.78, "diameter": "20 mm", "flow": "0.01 L/min"}]
    found = summary(journal(bearing__feed=GROOVE, bearing__recess=recess, **QUICK))
    assert found["recess_pressures_Pa"] == [0.0]
    assert found["side_flow_m3_s"] == approx(found["supply_flow_m3_s"], rel=1e-5)


def test_the_pumps_work_warms_the_oil_and_the_recess_presses_on_the_pad():
    rest = {"operation__speed": "0 rpm", "model__thermal": "adiabatic", "solid": STEEL, "mesh__refine": -1, **QUICK}
    found = summary(thrust(bearing__recess=[JACK], **rest))
    assert found["heat_to_oil_W"] == approx(found["recess_power_W"], rel=1e-3)
    assert found["recess_power_W"] == approx(6 * 0.3 / 6e4 * found["recess_pressures_Pa"][0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"along": 0.05}, "edge"),
        ({"diameter": "15 m"}, "edge"),
        ({"diameter": "15 um"}, "unit"),
        ({"pad": 7}, "from 1 to 6"),
        ({"pressure": "1 MPa"}, "exactly one"),
        ({"check_valve": True}, "feed by pressure"),
        ({"length": "5 mm"}, "diameter, or a length"),
    ],
)
def test_bad_recesses_are_refused(change, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        check(thrust(bearing__recess=[JACK | change]))


def test_recesses_may_not_overlap():
    with pytest.raises(oilwedge.CaseError, match=r"overlaps bearing\.recess\.0"):
        check(thrust(bearing__recess=[JACK, JACK | {"along": 0.5}]))


def test_a_supply_that_floats_a_pad_but_cannot_lift_it_is_warned_of():
    def warnings(pressure):
        case = strip(pressure=f"{pressure} Pa", resistance="1e10 Pa s/m^3")
        return " ".join(summary(case.replace({"operation.load": "100 kN/m"}))["warnings"])

    assert f"up to {1e5 / RECESS / 1e6:.3g} MPa to break away" in warnings(0.9e5 / RECESS)
    assert "break away" not in warnings(1.1e5 / RECESS)


@pytest.mark.parametrize("film", [1e-6, 0.5e-6, 0.2e-6])
def test_an_orifice_that_passes_next_to_nothing_leaves_the_supply_pressure(film):
    case = strip(pressure="15 MPa", orifice_diameter="5 mm", check_valve=True)
    found = summary(case.replace({"operation.min_film": f"{film} m"}))
    assert found["load_N"] == approx(15e6 * AREA)
    assert found["recess_flows_m3_s"] == approx([15e6 * SILLS * (film / FILM) ** 3], rel=1e-3)


@pytest.mark.parametrize(("share", "warns"), [(0.9, True), (1.1, False)])
def test_a_journal_breaks_away_on_its_recess_seen_along_the_load(share, warns):
    """A recess of 60 deg beneath the load has a chord of one radius."""
    needed = 5e3 / (0.05 * 0.04)
    recess = {"length": f"{0.05 * math.pi / 3} m", "width": "40 mm", "pressure": f"{share * needed} Pa"}
    rest = {"operation__speed": "0 rpm", "operation__load": "5 kN", "mesh__refine": -1}
    found = summary(journal(bearing__recess=[recess | {"resistance": "1e11 Pa s/m^3"}], **rest))
    said = [text for text in found["warnings"] if "break away" in text]
    assert [f"up to {needed / 1e6:.3g} MPa" in text for text in said] == [True] * warns


def test_a_pump_of_given_flow_must_reach_the_load_over_its_recess():
    found = summary(strip(flow="1e-4 m^2/s").replace({"operation.load": "100 kN/m"}))
    assert found["recess_pressures_Pa"] == approx([1e5 / AREA])
    assert f"up to {1e5 / RECESS / 1e6:.3g} MPa to break away" in " ".join(found["warnings"])


def test_a_pump_that_is_off_does_not_help_a_pad_to_break_away():
    fed = {"length": "20 mm", "along": 0.3, "pressure": "4.5 MPa", "resistance": "1e10 Pa s/m^3"}
    recesses = [fed, {"length": "20 mm", "along": 0.7, "flow": "0 m^2/s"}]
    found = summary(strip(flow="0 m^2/s").replace({"bearing.recess": recesses, "operation.load": "100 kN/m"}))
    assert "up to 5 MPa to break away" in " ".join(found["warnings"])


def jacked(recesses, **changes):
    rest = {"bearing__pivot": None, "operation__speed": "0 rpm", "operation__load": "20 kN", "mesh__refine": -1}
    return summary(thrust(bearing__recess=recesses, **rest, **changes))


def breakaway(found):
    return 1e6 * figure(found, "seated rotor may need up to")


def test_each_levelled_pad_must_break_away_on_its_own_recess():
    sizes = {pad: "15 mm" if pad == 1 else "25 mm" for pad in range(1, 7)}
    found = jacked([{"length": size, "width": size, "flow": "0.2 L/min", "pad": pad} for pad, size in sizes.items()])
    assert breakaway(found) == approx(20e3 / 6 / 0.015**2, rel=0.01)


def test_the_pad_under_a_journal_must_break_away_with_no_help_from_the_idle_ones():
    jack = [{"length": "15 mm", "width": "15 mm", "flow": "0.2 L/min"}]
    found = summary(tilting_journal(bearing__recess=jack, operation__speed="0 rpm", mesh__refine=-1))
    assert breakaway(found) == approx(max(found["pad_loads_N"]) / 0.015**2, rel=0.01)


def test_a_small_recess_at_a_high_pressure_does_not_hide_what_the_pump_must_give():
    pumped = {"length": "25 mm", "width": "25 mm", "along": 0.3, "flow": "0.2 L/min"}
    fed = {"length": "5 mm", "width": "5 mm", "along": 0.8, "pressure": "12 MPa", "resistance": "1 bar/(L/min)"}
    assert breakaway(jacked([pumped, fed])) == approx((20e3 / 6 - 12e6 * 0.005**2) / 0.025**2, rel=0.01)


def test_a_slack_side_that_is_fed_holds_the_rotor_on_its_seat():
    recess = [{"length": "35 mm", "width": "25 mm", "pressure": "4 MPa", "resistance": "100 bar/(L/min)"}]
    pushing = summary(
        thrust(bearing__recess=recess, bearing__pivot=None, operation__speed="0 rpm").replace(
            {"operation.min_film": "50 um"}
        )
    )["load_N"]
    needed = (20e3 + pushing) / (6 * 0.035 * 0.025)
    assert needed < breakaway(jacked(recess, bearing__end_play="50 um")) < 1.5 * needed


def test_the_levelled_pad_with_the_least_lift_decides_the_breakaway():
    fed = {pad: ("25 mm", "4 MPa") if pad == 1 else ("20 mm", "12 MPa") for pad in range(1, 7)}
    tables = [{"length": size, "width": size, "pressure": bar, "pad": pad} for pad, (size, bar) in fed.items()]
    found = jacked([table | {"resistance": "100 bar/(L/min)"} for table in tables])
    assert breakaway(found) == approx(20e3 / 6 / 0.025**2, rel=0.01)


def test_a_hydrostatic_journal_that_creeps_is_as_warm_as_at_rest():
    fed = {"length": "20 mm", "width": "30 mm", "pressure": "5 MPa", "resistance": "20 bar/(L/min)"}
    pockets = [fed | {"along": along} for along in (0.125, 0.375, 0.625, 0.875)]
    case = journal(bearing__recess=pockets, bearing__length="60 mm", operation__load="2 kN", model__thermal="adiabatic")
    rest, creep = (summary(case.replace({"operation.speed": speed})) for speed in ("0 rpm", "0.001 rpm"))
    assert creep["max_film_temperature_degC"] == approx(rest["max_film_temperature_degC"], abs=0.01)
