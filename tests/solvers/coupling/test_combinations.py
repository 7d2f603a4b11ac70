"""Features together, where one could easily leave out what another needs."""

import math

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, solved, summary, thrust
from pytest import approx

import oilwedge
from oilwedge.solving import check

AT_REST = {"operation__speed": "0 rpm", "operation__supply_pressure": "10 bar", "operation__eccentricity_ratio": 0}
BARE = {"thickness": "20 mm", "material": "steel"}
RECESS = {"kind": "axial_groove", "angle": "180 deg", "arc": "60 deg", "length": "30 mm", "position": "25 mm"}


@pytest.mark.parametrize("arc", [None, "150 deg"])
@pytest.mark.parametrize(
    ("feed", "area"),
    [
        (RECESS, 0.05 * 0.03),
        ({"kind": "hole", "angle": "180 deg", "diameter": "20 mm", "position": "25 mm"}, math.pi * 1e-4),
    ],
)
def test_the_oil_in_a_feed_presses_on_the_journal(arc, feed, area):
    case = journal(**AT_REST, bearing__feed=[feed], bearing__pad_arc=arc, operation__misalignment="1e-9 rad")
    with solved(case) as loop:
        space, pressure = loop.space, loop.film.flow.pressure
        pushes = pressure * np.array([np.sin(space.points.along), -np.cos(space.points.along)])
        force, moment = ([space.integral(push * arm) for push in pushes] for arm in (1, space.points.across))
    found = summary(case)
    assert found["load_N"] == approx(math.hypot(force[0], force[1] + 1e6 * area), rel=5e-3)
    assert found["misalignment_moment_Nm"] == approx(math.hypot(moment[0], moment[1] + 1e6 * area * 0.025), rel=5e-3)


def test_the_oil_in_a_groove_swells_the_bush_and_squeezes_the_shaft():
    """Lame's cylinders, free at their ends, under the bore's mean pressure of 0.9 times the supply's."""
    wide = {"bearing__feed": [{"kind": "ring_groove", "width": "80 mm"}], "mesh__refine": -1}
    result = oilwedge.solve(journal(**AT_REST, **wide, solid=STEEL, runner={"thickness": "50 mm", "material": "steel"}))
    bore = result.solid.extract_points(result.solid["depth_m"] == 0, include_cells=False)
    face = result.runner.extract_points(np.isclose(result.runner.points[:, 0], 0.05), include_cells=False)

    def mean(points, growth):
        heights, same = np.unique(points[:, 2].round(9), return_inverse=True)
        return np.trapezoid(np.bincount(same, growth) / np.bincount(same), heights) / 0.1

    strain = 0.9e6 / 210e9
    swelling = mean(bore.points, (bore["displacement_m"] * bore.points)[:, :2].sum(axis=1) / 0.05)
    assert swelling == approx(strain * 0.05 * ((0.07**2 + 0.05**2) / (0.07**2 - 0.05**2) + 0.3), rel=0.02)
    assert mean(face.points, face["displacement_m"][:, 0]) == approx(-strain * 0.05 * 0.7, rel=0.02)


def test_the_safety_factor_is_one_at_the_critical_film_wherever_the_load_points():
    case = journal(bearing__feed=GROOVE, operation__position_angle="120 deg", operation__critical_film="40 um")
    assert summary(case)["safety_factor"] == approx(1, rel=1e-3)
    assert "safety_factor" not in summary(case.replace({"operation.eccentricity_ratio": 0}))


def test_a_lightly_loaded_gas_journal_whirls_at_half_speed():
    gas = journal(lubricant={"name": "air"}, bearing__radial_clearance="20 um", operation__eccentricity_ratio=0.2)
    found = summary(gas)
    assert found["whirl_ratio"] == approx(0.5, abs=0.01)
    frequency = 300 * found["whirl_ratio"]
    there = summary(gas.replace({"operation.whirl_frequency": f"{frequency} rad/s"}))
    roots = np.linalg.eigvals(np.array(there["stiffness_N_m"]) + 1j * frequency * np.array(there["damping_Ns_m"]))
    assert roots[roots.imag.argmin()] == approx(found["critical_mass_kg"] * frequency**2, rel=0.05)


def test_a_rotating_load_in_a_conducting_bush_with_an_averaged_shaft():
    found = summary(
        journal(operation__load_rotates=True, operation__load="5 kN", solid=STEEL, model={}, mesh__refine=-1)
    )
    assert found["heat_to_oil_W"] + found["heat_to_solid_W"] == approx(found["power_W"], rel=1e-3)
    assert found["heat_to_solid_W"] > 0.05 * found["power_W"]


def test_a_rubbing_floating_bush_sticks_to_its_housing():
    rough = {"rms": "1 um", "yield_stress": "60 MPa", "shear_strength": "12 MPa"}
    plain = journal(bearing__roughness=rough, operation__load="5 kN", operation__speed="1 rad/s", mesh__refine=-1)
    found = summary(
        plain.replace({"bearing.floating_bush": {"outer_diameter": "120 mm", "radial_clearance": "100 um"}})
    )
    assert found["bush_speed_ratio"] < 0.01
    assert found["torque_Nm"] == approx(summary(plain)["torque_Nm"], rel=0.03)


def test_measured_pads_keep_their_difference_in_height(tmp_path):
    terms = []
    for pad, height in ((1, 0), (2, -10)):
        (tmp_path / f"{pad}.csv").write_text(
            f"radius [mm]/angle [deg]/height [um],0,50\n50,{height},{height}\n100,{height},{height}"
        )
        terms.append({"kind": "measured", "pad": pad, "file": str(tmp_path / f"{pad}.csv")})
    found = summary(
        thrust(bearing__pads=2, bearing__profile=terms, bearing__load_sharing="runner", operation__load="10 kN")
    )
    film = found["pivot_film_m"]
    assert found["pad_loads_N"][1] / found["pad_loads_N"][0] == approx((film / (film + 10e-6)) ** 2, rel=1e-3)


def test_a_clearance_tolerance_is_checked_and_warned_about_at_its_ends():
    with pytest.raises(oilwedge.CaseError, match="at its tightest"):
        check(journal(bearing__clearance_tolerance="70 um", operation__critical_film="40 um"))
    warnings = summary(journal(bearing__clearance_tolerance="96 um"))["warnings"]
    assert [text for text in warnings if text.startswith("at the tight end") and "roughness" in text]


@pytest.mark.parametrize(
    ("case", "key"),
    [
        (thrust(solid=STEEL, model__thermal="film"), "solid.convection"),
        (thrust(bearing__pivot__pad_mass="1 kg"), "bearing.pivot.pad_mass"),
        (thrust(bearing__pivot__patch_diameter="10 mm"), "bearing.pivot.patch_diameter"),
        (thrust(bearing__load_sharing="runner"), "bearing.load_sharing"),
        (thrust(runner=STEEL, model__distortion="none"), "runner"),
        (thrust(mesh__film_points=9), "mesh.film_points"),
        (thrust(solid=BARE | {"ambient_temperature": "90 degC"}, model={}), "solid.ambient_temperature"),
        (thrust(solid=BARE | {"groove_convection": "90 W/(m^2 K)"}, model={}), "solid.groove_convection"),
        (journal(bearing__pads=1, bearing__pad_arc="150 deg", bearing__lobe_offset=0.9), "bearing.lobe_offset"),
        (journal(model__thermal="adiabatic", model__carry_over=0.5), "model.carry_over"),
        (journal(operation__load_rotates=True, operation__whirl_frequency="9 Hz"), "operation.whirl_frequency"),
    ],
)
def test_a_choice_without_effect_is_reported(case, key):
    assert [note.split()[0] for note in check(case)[0].notes] == [key]


def test_a_cooling_area_that_is_said_to_have_no_effect_has_none():
    housing = {"lubrication": "flooded", "oil_flow": "10 L/min"}
    case = thrust(solid=STEEL, model={"distortion": "none"}, housing=housing, mesh__refine=-1)
    key = "max_solid_temperature_degC"
    assert summary(case.replace({"solid.cooling_area": "1 m^2"}))[key] == approx(summary(case)[key], rel=1e-9)


def test_an_isothermal_face_is_as_hot_as_its_oil():
    case = thrust(solid=BARE | {"temperature_limit": "30 degC"}, model__distortion="none", mesh__refine=-1)
    assert any("too hot: 40 degC" in text for text in summary(case)["warnings"])
    run = oilwedge.transient(case.replace({"transient": {"duration": "1 s", "stop_at_limit": True}}), fields=False)
    assert run.summary["stopped_by"] == "solid_temperature_limit"
