"""Warnings that a film leaves the range of its laws, against closed forms and the fuller models."""

import math

import pytest
from bearings import journal, slider, summary, thrust
from housings import CONSTANT, coarse, figure, warns
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import oilwedge

AIR = {"lubricant": {"name": "air"}, "bearing__radial_clearance": "30 um", "operation__eccentricity_ratio": 0.1}
CARREAU = {"law": "carreau", "time_constant": "1e-5 s", "power_index": 0.5, "limit_ratio": 0.5}


def jack(pressure, gap, **changes):
    """At rest, with lands of 10 mm."""
    recess = [{"length": "80 mm", "pressure": f"{pressure} Pa"}]
    operation = {"operation__speed": "0 m/s", "operation__min_film": f"{gap} m"}
    return slider(bearing__profile=[], bearing__recess=recess, **CONSTANT | operation | changes)


def test_the_head_at_a_recess_is_that_of_plane_poiseuille_flow():
    speed = 150e-6**2 * 8e6 / (12 * 0.02 * 0.01)
    assert figure(coarse(jack(8e6, 150e-6)), "would take") == approx(100 * 860 * speed**2 / 2 / 8e6, abs=0.6)
    assert not warns(coarse(jack(8e6, 50e-6)), "inertia")


@pytest.mark.parametrize(("bar", "chokes"), [(0.5, False), (5, True)])
def test_a_gas_hole_that_passes_more_than_a_sonic_flow_is_warned_of(bar, chokes):
    hole = [{"kind": "hole", "angle": "180 deg", "diameter": "1 mm"}]
    found = coarse(journal(**AIR, bearing__feed=hole, operation__supply_pressure=f"{bar} bar"))
    sonic = 0.0404 * (bar + 1.013) * 1e5 * math.pi * 1e-3 * 33e-6 / math.sqrt(313.15)  # kg/s, by Fliegner's formula
    assert (found["supply_flow_m3_s"] * 1.127 > sonic) is warns(found, "may choke") is chokes


def test_a_gas_settles_under_a_high_supply_pressure():
    """Between concentric faces its squared pressure falls linearly from the fed end."""
    fed = {"bearing__feed": [{"kind": "end"}], "operation__supply_pressure": "20 bar"}
    found = summary(journal(**AIR | {"operation__eccentricity_ratio": 0}, **fed))
    squares = (21.01325e5**2 - 1.01325e5**2) / (2 * 1.01325e5)
    flow = math.pi * 0.1 * 30e-6**3 * squares / (12 * found["mean_viscosity_Pa_s"] * 0.1)
    assert found["supply_flow_m3_s"] == approx(flow, rel=0.005)


def test_the_thinning_of_a_pressure_flow_is_a_little_under_that_of_the_exact_channel():
    def stress(rate):
        return 0.02 * rate * (0.5 + 0.5 * (1 + (1e-5 * rate) ** 2) ** -0.25)

    wall = 5e6 / 0.01 * 20e-6
    moment = quad(lambda share: share * brentq(lambda rate: stress(rate) - share * wall, 0, 1e8), 0, 1)[0]
    exact = 100 * (3 * moment / (wall / 0.02) - 1)
    assert 0.75 * exact < figure(coarse(jack(5e6, 40e-6, lubricant__shear_thinning=CARREAU)), "at least") < exact
    assert not warns(coarse(slider(lubricant__shear_thinning=CARREAU)), "follows only the sliding")


def test_a_thinned_oil_is_warned_of_where_turbulence_would_add_to_its_loss():
    thinning = CARREAU | {"time_constant": "1 s", "limit_ratio": 0.4}
    case = journal(**CONSTANT, lubricant__shear_thinning=thinning, operation__speed="1400 rad/s")
    laminar, turbulent = coarse(case), coarse(case.replace({"model.turbulence": True}))
    assert laminar["reynolds_number"] < 500
    assert figure(laminar, "number reaches") == approx(laminar["reynolds_number"] / 0.4, rel=0.01)
    assert turbulent["power_W"] > 1.1 * laminar["power_W"]


def test_taylor_vortices_are_warned_of_where_the_turbulence_model_is_still_laminar():
    wide = {"bearing__radial_clearance": "1 mm", "operation__eccentricity_ratio": 0, "operation__speed": "200 rad/s"}
    assert warns(coarse(journal(**wide, model__turbulence=True)), "Taylor vortices")


@pytest.mark.parametrize(("load", "matters"), [(150, False), (900, True)])
def test_a_mist_is_warned_of_where_its_exponent_thickens_the_film(load, matters):
    case = journal(**AIR, operation__speed="2000 rad/s").replace({"operation.load": f"{load} N"})
    dry, mist = coarse(case), coarse(case.replace({"lubricant.oil_air_ratio": 0}))
    assert (mist["min_film_m"] > 1.06 * dry["min_film_m"]) is warns(mist, "piston compressor") is matters


def test_transverse_ridges_are_warned_of_where_they_hold_the_faces_apart():
    rough = {"rms": "1 um", "direction": "transverse", "yield_stress": "60 MPa", "shear_strength": "12 MPa"}
    case = slider(bearing__roughness=rough, operation__speed="0.1 m/s", operation__load="190 kN/m")
    ridged, leaky = coarse(case), coarse(case.replace({"bearing.roughness.model": "patir_cheng"}))
    assert ridged["min_film_m"] > 3e-6 > leaky["min_film_m"]
    assert warns(ridged, "dam the film")
    assert not warns(coarse(case.replace({"operation.load": "20 kN/m"})), "dam the film")


def test_baruss_law_is_warned_of_and_then_named_as_its_pressure_loses_its_bound():
    """The reduced pressure is that of a constant viscosity, whose peak under a taper has a closed form."""
    case = slider(**CONSTANT, lubricant__viscosity__pressure_coefficient="20 1/GPa")
    depth = 20e-6

    def film(reduced):
        return brentq(lambda h: 1.5 * 0.02 * depth / (h * (h + depth) * (2 * h + depth)) - reduced / 2e-8, 1e-7, 1e-3)

    near = summary(case.replace({"operation.min_film": f"{film(0.9)} m"}))
    assert figure(near, "makes the oil") == approx(10, rel=0.02)
    with pytest.raises(oilwedge.SolveError, match="Barus"):
        coarse(case.replace({"operation.min_film": f"{film(1.5)} m"}))


@pytest.mark.parametrize(("load", "matters"), [(3, False), (20, True)])
def test_a_mist_that_a_shallow_pad_traps_is_warned_of_under_a_low_peak(load, matters):
    pads = {"inner_diameter": "20 mm", "outer_diameter": "50 mm", "pivot": None}
    pads["profile"] = [{"kind": "taper", "depth": "1 um"}]
    case = thrust(lubricant={"name": "air"}, operation__speed="3000 rad/s", operation__load=f"{load} N")
    case = case.replace({f"bearing.{key}": value for key, value in pads.items()})
    dry, mist = coarse(case), coarse(case.replace({"lubricant.oil_air_ratio": 0}))
    assert mist["max_pressure_Pa"] < 0.5e5
    assert (mist["min_film_m"] > 1.06 * dry["min_film_m"]) is warns(mist, "piston compressor") is matters
