"""The critical mass, against the roots of the equations of motion."""

import numpy as np
import pytest
from bearings import journal, solved, summary, tilting_journal
from pytest import approx

from oilwedge.solvers.film.dynamics import Dynamics

FAST = {"operation__speed": "2200 rad/s", "operation__load": "130 N", "mesh__refine": -1}


def pads(inertia, **more):
    pivot = {"offset": 0.5, "stiffness": "55 MN/m", "pad_mass": "4 kg", "pad_inertia": f"{inertia} kg m^2"}
    return tilting_journal(bearing__pivot=pivot, bearing__preload=0.5, **FAST | more)


def growth(found, mass):
    """The greatest real part of any root, from the matrices that a rotor model would be given."""
    whole = found["unreduced"]
    inertia = np.array(whole["mass"]) + np.diag([mass, mass] + [0] * (len(whole["mass"]) - 2))
    dynamic = np.linalg.solve(inertia, np.hstack([whole["stiffness"], whole["damping"]]))
    return np.linalg.eigvals(np.vstack([np.eye(*dynamic.shape, len(inertia)), -dynamic])).real.max()


@pytest.mark.parametrize("inertia", [1e-4, 1e-3, 2e-3, 0.012, 0.03])
def test_no_rotor_under_the_critical_mass_is_unstable_on_heavy_pads(inertia):
    found = summary(pads(inertia))
    critical = found.get("critical_mass_kg", np.inf)
    unstable = [mass for mass in np.geomspace(0.01, 1e5, 300) if growth(found, mass) > 0]
    assert max(critical, 0.01) == approx(min(unstable, default=np.inf), rel=0.06)
    assert any("the pads flutter" in text for text in found["warnings"]) is (critical == 0)


def test_fluttering_pads_are_warned_of_with_the_rotor_that_would_steady_them():
    found = summary(pads(0.03))
    (text,) = (text for text in found["warnings"] if "the pads flutter" in text)
    mass = float(text.partition("lighter than ")[2].split()[0])
    assert growth(found, 0.98 * mass) > 0 > growth(found, 1.02 * mass)


def test_a_loaded_gas_journal_whirls_first_at_the_lighter_of_its_two_neutral_orbits():
    size = {"bearing__diameter": "68 mm", "bearing__length": "68 mm", "bearing__radial_clearance": "34 um"}
    running = {"operation__speed": "30000 rpm", "operation__load": "870 N", "mesh__refine": -1}
    case = journal(lubricant={"name": "air"}, **size, **running)
    frequencies = case.operation.speed * np.linspace(0.15, 0.3, 61)
    with solved(case) as loop, Dynamics(loop.film) as dynamics:
        values = np.array([sorted(np.linalg.eigvals(dynamics.impedance(each)), key=np.imag) for each in frequencies])
    masses = (values.real / frequencies[:, None] ** 2)[1:][np.diff(values.imag < 0, axis=0)]
    assert masses.max() > 2 * masses.min()
    assert summary(case)["critical_mass_kg"] == approx(masses.min(), rel=0.03)


@pytest.mark.parametrize(("speed", "whirls"), [(600, False), (1000, True)])
def test_a_rotor_whose_weight_is_the_load_is_warned_of_if_it_would_whirl(speed, whirls):
    """A lightly loaded plain bearing's threshold is near 2.6 sqrt(g / c), which is 810 rad/s here."""
    found = summary(journal(operation__speed=f"{speed} rad/s", operation__load="5 kN"))
    assert any("the rotor's weight" in text for text in found["warnings"]) is whirls


def test_gas_between_lobes_can_drive_a_light_rotor_faster_than_it_turns():
    lobes = {"bearing__pads": 3, "bearing__pad_arc": "100 deg", "bearing__preload": 0.4, "lubricant": {"name": "air"}}
    size = {"bearing__diameter": "42 mm", "bearing__length": "32 mm", "bearing__radial_clearance": "8.5 um"}
    running = {"operation__speed": "5000 rad/s", "operation__load": "340 N", "mesh__refine": -1}
    case = journal(**lobes, **size, **running)
    found = summary(case)
    frequency = 5000 * found["whirl_ratio"]
    there = summary(case.replace({"operation.whirl_frequency": f"{frequency} rad/s"}))
    impedance = np.array(there["stiffness_N_m"]) + 1j * frequency * np.array(there["damping_Ns_m"])
    assert found["whirl_ratio"] > 2
    assert min(np.linalg.eigvals(impedance), key=np.imag) == approx(found["critical_mass_kg"] * frequency**2, rel=0.01)


def test_a_plain_gas_journal_under_a_light_load_has_no_faster_whirl_than_at_half_speed():
    size = {"bearing__diameter": "31 mm", "bearing__length": "15 mm", "bearing__radial_clearance": "6.3 um"}
    running = {"operation__speed": "2869 rad/s", "operation__load": "3 N", "mesh__refine": -1}
    assert summary(journal(lubricant={"name": "air"}, **size, **running))["whirl_ratio"] == approx(0.5, abs=0.005)


@pytest.mark.parametrize("eccentricity", [0, 1e-3])
def test_a_centred_gas_journal_whirls_at_half_speed_under_next_to_any_mass(eccentricity):
    """Its film has neither stiffness nor damping against an orbit at half speed."""
    centred = {"bearing__radial_clearance": "20 um", "operation__eccentricity_ratio": eccentricity}
    found = summary(journal(lubricant={"name": "air"}, **centred, mesh__refine=-1))
    assert found["whirl_ratio"] == approx(0.5, abs=1e-3)
    assert found["critical_mass_kg"] * 150**2 < 1e-3 * np.abs(found["stiffness_N_m"]).max()
