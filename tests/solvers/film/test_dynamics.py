"""Stiffness, damping, stability and turbulence."""

import math

import numpy as np
import pytest
from bearings import GROOVE, journal, slider, solved, summary, thrust, tilting_journal
from pytest import approx

import oilwedge
from oilwedge.case.limits import judged
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.film.equilibrium import balance

GAS = {"kind": "gas", "density": "1.2 kg/m^3", "viscosity": {"law": "constant", "value": "1.8e-5 Pa s"}}
STATIC = {"operation__whirl_frequency": "0 Hz"}
BUSH = {"outer_diameter": "120 mm", "radial_clearance": "150 um"}


@pytest.mark.parametrize(
    "case",
    [
        journal(operation__load="15 kN"),
        journal(operation__load="15 kN", bearing__feed=GROOVE, operation__supply_pressure="1 bar", **STATIC),
        journal(operation__load="15 kN", bearing__pads=3, bearing__pad_arc="100 deg", bearing__preload=0.4),
        journal(operation__load="5 kN", lubricant__viscosity__value="1 cP", model__turbulence=True),
        journal(operation__load="300 N", lubricant=GAS, bearing__radial_clearance="20 um", **STATIC),
        tilting_journal(bearing__pivot__stiffness="0.5 GN/m", **STATIC),
    ],
    ids=["plain", "jfo", "lobed", "turbulent", "gas", "tilting"],
)
def test_journal_stiffness_matches_differences_of_the_nonlinear_solve(case):
    stiffness = np.array(summary(case)["stiffness_N_m"])
    with solved(case) as loop:
        film, pose, step = loop.film, loop.film.pose, 2e-9

        def force(shift):
            film.pose = pose + np.pad(shift, (0, len(pose) - 2))
            balance(film, Target(), 1e-10)
            return film.forces.normal[:2]

        differences = np.column_stack([(force(-step * unit) - force(step * unit)) / (2 * step) for unit in np.eye(2)])
    assert stiffness == approx(differences, rel=5e-3, abs=5e-4 * np.abs(differences).max())


def test_damping_matches_a_whirling_journal():
    """Whirl at w round the centre equals a steady journal at speed - 2 w, so C (w x position) = 2 w F / speed."""
    found = summary(journal(operation__load="15 kN"))
    x, y = found["journal_position_m"]
    assert np.array(found["damping_Ns_m"]) @ [-y, x] == approx([0, 2 * 15e3 / 300], abs=0.5)


def test_thrust_stiffness_matches_differences_of_the_nonlinear_solve():
    found, heavier = (
        summary(thrust(operation__load=load, solver__tolerance=1e-8, **STATIC)) for load in ("30 kN", "30.03 kN")
    )
    assert found["stiffness_N_m"][0][0] == approx(30 / (found["pivot_film_m"] - heavier["pivot_film_m"]), rel=5e-3)


def test_squeeze_damping_of_parallel_plates():
    found = summary(slider(bearing__profile=[], operation__speed="0 m/s"))
    assert found["damping_Ns_m"] == [[approx(0.02 * 0.1**3 / 20e-6**3, rel=1e-5)]]


@pytest.mark.parametrize("squeeze_number", [1, 30])
def test_a_gas_squeeze_film_turns_from_damper_to_spring(squeeze_number):
    frequency = squeeze_number * 101325 * 20e-6**2 / (12 * 1.8e-5 * 0.1**2)
    case = slider(
        bearing__profile=[], operation__speed="0 m/s", lubricant=GAS, operation__whirl_frequency=f"{frequency} rad/s"
    )
    found, root = summary(case), np.sqrt(1j * squeeze_number) / 2
    impedance = 101325 * 0.1 / 20e-6 * (1 - np.tanh(root) / root)
    assert found["stiffness_N_m"][0][0] == approx(impedance.real, rel=1e-3)
    assert found["damping_Ns_m"][0][0] * frequency == approx(impedance.imag, rel=1e-3)


def test_a_flexible_pivot_and_the_pads_mass_act_in_series_with_the_film():
    rigid = summary(thrust())
    soft = summary(thrust(bearing__pivot__stiffness="0.3 GN/m", bearing__pivot__pad_mass="500 kg"))
    film, seat = rigid["stiffness_N_m"][0][0] + 300j * rigid["damping_Ns_m"][0][0], 6 * (3e8 - 500 * 300**2)
    assert soft["stiffness_N_m"][0][0] + 300j * soft["damping_Ns_m"][0][0] == approx(
        1 / (1 / film + 1 / seat), rel=1e-3
    )


def test_a_heavy_pad_cannot_follow():
    found = summary(tilting_journal(bearing__pivot__pad_inertia="1e4 kg m^2"))
    assert np.array(found["stiffness_N_m"]) == approx(np.array(found["fixed_pad_stiffness_N_m"]), rel=1e-3)


# Lund and Thomsen (1978), two lobes of 160 deg: L/D, preload, S, eccentricity, then k Cp / W and c Cp omega / W in
# their axes, with x along the load.
LUND_THOMSEN = [
    (0.5, 0, 1.656, 0.244, [1.69, 5.06, -2.20, 1.95], [9.93, 2.15, 4.80]),
    (0.5, 0, 0.580, 0.477, [2.67, 3.70, -0.78, 1.75], [6.96, 1.94, 2.40]),
    (0.5, 0, 0.244, 0.655, [4.21, 3.74, -0.13, 1.64], [6.87, 1.82, 1.54]),
    (1.0, 0.5, 0.211, 0.260, [6.65, 4.36, -3.21, 0.86], [13.09, -2.23, 3.70]),
    (1.0, 0.5, 0.120, 0.350, [4.99, 3.54, -1.52, 1.14], [9.04, -0.01, 2.49]),
    (1.0, 0.5, 0.097, 0.381, [4.82, 3.46, -1.01, 1.21], [8.26, 0.56, 2.10]),
]


@pytest.mark.parametrize(("aspect", "preload", "sommerfeld", "eccentricity", "stiffness", "damping"), LUND_THOMSEN)
def test_lund_and_thomsen(aspect, preload, sommerfeld, eccentricity, stiffness, damping):
    load = 0.02 * 300 / (2 * math.pi) * 500**2 * 0.01 * aspect / sommerfeld
    lobes = {"bearing__pads": 2, "bearing__pad_arc": "160 deg", "bearing__preload": preload}
    sizes = {"bearing__length": f"{0.1 * aspect} m", "bearing__radial_clearance": f"{100 * (1 - preload)} um"}
    found = summary(journal(**lobes, **sizes, operation__load=f"{load} N"))
    (kxx, kxy), (kyx, kyy) = np.array(found["stiffness_N_m"]) * 1e-4 / load
    (cxx, _), (cyx, cyy) = np.array(found["damping_Ns_m"]) * 1e-4 * 300 / load
    assert found["eccentricity_ratio"] * (1 - preload) == approx(eccentricity, rel=0.02)
    assert [kyy, -kyx, -kxy, kxx, cyy, -cyx, cxx] == approx(stiffness + damping, rel=0.06, abs=0.06)


def two_grooves(sommerfeld, **changes):
    """Someya's bearing of L/D = 0.5, and its load."""
    load = 0.02 * 300 / (2 * math.pi) * 500**2 * 0.005 / sommerfeld
    lobes = {"bearing__pads": 2, "bearing__pad_arc": "170 deg", "bearing__length": "50 mm"}
    return summary(journal(**lobes, operation__load=f"{load} N", **changes)), load


@pytest.mark.parametrize(("sommerfeld", "backward"), [(2.07, False), (0.135, False), (0.135, True)])
def test_an_upper_lobe_held_ruptured_is_what_conserving_the_oil_gives(sommerfeld, backward):
    (held, _), (tracked, _) = (
        two_grooves(sommerfeld, model__cavitation=model, operation__reversed=backward) for model in ("reynolds", "jfo")
    )
    for key in ("stiffness_N_m", "damping_Ns_m", "side_flow_m3_s"):
        assert np.array(held[key]) == approx(np.array(tracked[key]), rel=2e-3)


def test_someyas_stiffness_along_the_line_of_centres():
    """Journal-Bearing Databook (1989), p. 14. Across that line the book lets the grooves turn with the shaft."""
    found, load = two_grooves(2.07)
    assert found["eccentricity_ratio"] == approx(0.2, abs=0.002)
    outward = np.array([math.sin(math.radians(71.6)), -math.cos(math.radians(71.6))])
    printed = np.array([[2.56, 4.41], [-5.63, 1.88]]) @ outward
    ours = np.array(found["stiffness_N_m"]) @ found["journal_position_m"] / (0.2 * load)
    assert ours == approx(printed, abs=0.02 * np.linalg.norm(printed))


def test_a_rotor_of_the_critical_mass_neither_grows_nor_decays():
    found = summary(journal(operation__load="8 kN"))
    dynamic = np.hstack([found["stiffness_N_m"], found["damping_Ns_m"]]) / found["critical_mass_kg"]
    roots = np.linalg.eigvals(np.vstack([np.eye(2, 4, 2), -dynamic]))
    least_stable = roots[roots.real.argmax()]
    assert (least_stable.real, abs(least_stable.imag)) == approx((0, 300 * found["whirl_ratio"]), abs=1e-6)
    assert found["whirl_ratio"] == approx(0.5, abs=0.04)


def test_tilting_pads_do_not_whirl():
    assert summary(tilting_journal())["whirl_ratio"] == 0


def test_turbulent_shear_and_resistance():
    """At Re = 12900 on a centred journal: Ng and Pan's shear, and their resistance to axial flow."""
    feed = {
        "bearing__feed": [{"kind": "end"}],
        "operation__supply_pressure": "1 bar",
        "operation__eccentricity_ratio": 0,
    }
    laminar = journal(**feed, lubricant__viscosity__value="0.1 cP")
    smooth, rough = summary(laminar), summary(laminar.replace({"model.turbulence": True}))
    assert rough["torque_Nm"] / smooth["torque_Nm"] == approx(1 + 0.0012 * 12900**0.94)
    assert smooth["side_flow_m3_s"] / rough["side_flow_m3_s"] == approx(1 + 0.0043 / 12 * 12900**0.96)


def test_the_transition_is_smooth_and_starts_from_the_laminar_film():
    def power(speed, turbulence):
        case = slider(
            operation__speed=f"{speed} m/s", lubricant__viscosity__value="0.1 cP", model__turbulence=turbulence
        )
        return summary(case.replace({"mesh.refine": -1}))["power_W"]

    speeds = np.geomspace(1, 8, 12)
    ratios = np.array([power(speed, True) / power(speed, False) for speed in speeds])
    assert ratios[0] == approx(1)
    assert ratios[-1] > 2
    assert np.diff(ratios).min() > -1e-9
    assert np.abs(np.diff(ratios, 2)).max() < 0.12


def test_turbulence_carries_heat_across_the_film():
    """Developed flow between cooled walls peaks at f mu U^2 / (8 k m), with m from Colburn's analogy."""
    thin = {
        "lubricant__viscosity": {"law": "constant", "value": "0.2 cP"},
        "bearing__profile": [],
        "bearing__length": "2 m",
    }
    walls = {"model__thermal": "film", "model__wall": "40 degC", "model__runner": "40 degC", "model__turbulence": True}
    film = oilwedge.solve(slider(**thin, **walls, operation__speed="50 m/s")).film
    outlet = film["layer_temperature_degC"][film.points[:, 0].argmax()]
    shear = 1 + 0.0012 * (860 * 50 * 20e-6 / 2e-4) ** 0.94
    mixing = 1 + (shear - 1) * (2e-4 * 2000 / 0.13) ** (1 / 3)
    assert outlet.max() - 40 == approx(shear * 2e-4 * 2500 / (8 * 0.13 * mixing), rel=5e-3)


@pytest.mark.parametrize(("flow", "soft"), [("1e-3 m^2/s", False), ("9e-5 m^2/s", True)])
def test_a_thrust_film_is_warned_of_if_more_load_does_not_close_it(flow, soft):
    """A starved, crowned pad rocks as it is loaded, and so lifts the runner, although its thinnest film thins."""
    pad = {"bearing__length": "9 mm", "bearing__pivot": {"offset": 0.5}, "operation__speed": "20 m/s"}
    pad |= {"bearing__profile": [{"kind": "crown", "along": "38 um"}], "lubricant__specific_heat": None}
    case = slider(**pad, operation__load="4 kN/m", housing={"lubrication": "directed", "oil_flow": flow})
    with solved(case) as loop, solved(case.replace({"operation.load": "4.1 kN/m"})) as heavier:
        assert bool(heavier.film.pose[0] > loop.film.pose[0]) is soft
    assert any("no static stiffness" in text for text in summary(case)["warnings"]) is soft


@pytest.mark.parametrize(("lining", "yields"), [("babbitt", False), ("ptfe", True)])
def test_a_lining_that_gives_is_warned_of_with_the_stiffness_that_is_left(lining, yields):
    solid = {"material": "steel", "thickness": "30 mm", "lining": {"material": lining, "thickness": "3 mm"}}
    case = thrust(solid=solid, mesh__refine=-1, **STATIC)
    with solved(case) as loop, solved(case.replace({"operation.load": "30.3 kN"})) as heavier:
        real = 300 / (loop.film.pose[0] - heavier.film.pose[0])
    found = summary(case)
    told = [float(text.split("only about ")[1].split()[0]) for text in found["warnings"] if "film's alone" in text]
    assert bool(told) is yields
    assert real / found["stiffness_N_m"][0][0] == approx(told[0] / 100 if told else 1, rel=0.15)


def test_a_soft_pivot_is_not_taken_for_a_soft_film():
    """Six springs of 1 MN/m are in series with a film a hundred times as stiff."""
    found = summary(thrust(bearing__pivot__stiffness="1 MN/m", **STATIC))
    assert found["stiffness_N_m"][0][0] == approx(6e6, rel=0.01)
    assert not any("static stiffness" in text for text in found["warnings"])


@pytest.mark.parametrize(("angle", "diverges"), [("0 deg", False), ("180 deg", True)])
def test_a_journal_is_warned_of_if_its_film_pushes_it_further_off(angle, diverges):
    """Hurwitz: a rigid rotor is unstable at any mass if the determinant of the stiffness is negative."""
    groove = [{"kind": "axial_groove", "angle": angle, "arc": "20 deg", "length": "70 mm"}]
    fed = {"bearing__feed": groove, "operation__supply_pressure": "3 MPa", "model__cavitation": "jfo"}
    found = summary(journal(**fed, operation__load="11 kN"))
    static = summary(journal(**fed, **STATIC, operation__load="11 kN"))["stiffness_N_m"]
    assert bool(np.linalg.det(static) < 0) is diverges
    assert any("negative in one direction" in text for text in found["warnings"]) is diverges
    verdict = judged(found, journal(limits__critical_mass="1 kg"))["verdicts"]["critical_mass"]
    assert verdict["holds"] is not diverges


def test_a_pump_that_holds_its_flow_is_warned_of_with_the_stiffness_that_it_gives():
    under = {"bearing__feed": [GROOVE[0] | {"angle": "180 deg"}], "operation__load": "5 kN", "mesh__refine": -1}
    case = journal(**under, housing={"lubrication": "directed", "oil_flow": "3 L/min"})
    (text,) = (text for text in summary(case)["warnings"] if "stiff line" in text)
    with solved(case) as loop:
        film, pose = loop.film, loop.film.pose
        before = film.forces.normal[1]
        film.solve(pose + 1e-9 * np.eye(len(pose))[1])
        assert float(text.split(" N/m")[0].split()[-1]) == approx((before - film.forces.normal[1]) / 1e-9, rel=0.01)
