"""The void that a vibrating film stores and carries, against a closed form and against runs in time."""

import math
import re

import numpy as np
import pytest
from bearings import journal, slider, summary, thrust
from housings import directed
from pytest import approx
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.optimize import brentq
from timed_cases import at, coarse, followed, history

import oilwedge

VISCOSITY, SPEED, LENGTH = 0.02, 10.0, 0.1
HOLE = {"bearing__feed": [{"kind": "hole", "angle": "0 deg", "diameter": "8 mm"}], "bearing__length": "50 mm"}
LOBES = {"bearing__pads": 3, "bearing__pad_arc": "100 deg", "bearing__preload": 0.3, "bearing__length": "50 mm"}
CROWNED = {"bearing__pivot": {"offset": 0.5}, "bearing__profile": [{"kind": "crown", "along": "100 um"}]}
POCKETED = {
    "bearing__pivot": None,
    "bearing__profile": [{"kind": "pocket", "depth": "20 um", "end": 0.7, "width": 0.8}],
}


def starved_impedance(flow, frequency):
    """Of the infinite slider, by quadrature from the front, where the oil that it gains as it advances is stored."""

    def full_film(front):
        x = np.linspace(front, LENGTH, 2001)
        return x, 40e-6 - 20e-6 * x / LENGTH

    def outlet_pressure(front):
        x, h = full_film(front)
        return trapezoid((SPEED * h / 2 - flow) / h**3, x)

    x, h = full_film(brentq(outlet_pressure, 0, LENGTH * (40e-6 - 2 * flow / SPEED) / 20e-6))

    def pressure(at_front):
        passing = -1j * frequency * (at_front * h[0] ** 3 / (6 * VISCOSITY * SPEED) + x - x[0])
        slope = 12 * VISCOSITY * ((SPEED / 2 - passing) / h**3 - 3 * (SPEED * h / 2 - flow) / h**4)
        return at_front + cumulative_trapezoid(slope, x, initial=0)

    return -trapezoid(pressure(1e9 * pressure(0)[-1] / (pressure(0)[-1] - pressure(1e9)[-1])), x)


@pytest.mark.parametrize("flow", [1.1e-4, 1.15e-4, 1.25e-4])
@pytest.mark.parametrize("frequency", [30, 300])
def test_a_starved_slider_has_the_impedance_of_its_moving_front(flow, frequency):
    housing = {"lubrication": "directed", "oil_flow": f"{flow} m^2/s"}
    found = summary(slider(housing=housing, operation__whirl_frequency=f"{frequency} rad/s", mesh__refine=2))
    impedance = found["stiffness_N_m"][0][0] + 1j * frequency * found["damping_Ns_m"][0][0]
    assert impedance == approx(starved_impedance(flow, frequency), rel=0.01)


def growth(case, folder, mass, frequency, key):
    """Of the motion after a nudge, in two and a half cycles."""
    cycle, load = math.tau / frequency, float(case.operation.load)
    nudge = history(folder, {"time [s]": [0, cycle / 4, cycle / 2, 9], "load [N]": load * np.array([1, 1.02, 1, 1])})
    run = followed(case, duration=f"{4.8 * cycle} s", history=nudge, mass=f"{mass} kg", tolerance=2e-4)
    first, last = (np.ptp(at(run, key, cycle * np.linspace(start, start + 1.3, 99))) for start in (1, 3.5))
    return last / first


@pytest.mark.parametrize(
    "case",
    [
        journal(**HOLE, operation__load="1 kN", operation__supply_pressure="1 bar"),
        journal(**LOBES, operation__load="500 N", housing=directed(1.5)),
    ],
    ids=["fed by a hole", "starved lobes"],
)
def test_a_film_that_forms_again_whirls_in_time_from_its_critical_mass(case, tmp_path):
    steady = summary(coarse(case))
    mass, frequency = steady["critical_mass_kg"], 300 * steady["whirl_ratio"]
    light, heavy = (growth(case, tmp_path, share * mass, frequency, "journal_x_m") for share in (0.7, 1.4))
    assert light < 0.95 and heavy > 1.05


@pytest.mark.parametrize(
    "case",
    [
        thrust(**CROWNED, operation__load="3 kN", housing=directed(1)),
        thrust(**POCKETED, lubricant={"name": "air"}, operation__load="1.5 kN", operation__speed="500 rad/s"),
    ],
    ids=["starved", "gas"],
)
def test_pads_bounce_in_time_from_the_mass_that_is_warned_of(case, tmp_path):
    """On this mesh a run in time smears the waves of oil, and so needs more mass."""
    (text,) = (text for text in summary(coarse(case))["warnings"] if "may bounce" in text)
    hertz, mass = map(float, re.search(r"about (\S+) Hz.* about (\S+) kg", text).groups())
    light, heavy = (growth(case, tmp_path, share * mass, math.tau * hertz, "min_film_m") for share in (0.5, 2.5))
    assert light < 0.95 and heavy > 1.05


def test_a_cavity_that_ends_in_a_groove_leaves_the_coefficients_free_of_the_frequency():
    grooves = [{"kind": "axial_groove", "angle": "0 deg", "arc": "20 deg"}]
    assert "whirl_frequency_rad_s" not in summary(coarse(journal(bearing__feed=grooves)))


def test_a_gas_journal_at_rest_is_judged_by_the_rotor_that_would_bounce():
    """Slow turning changes little, and has the search for a whirl."""
    holes = [{"kind": "hole", "angle": f"{12 + 90 * part} deg", "diameter": "2 mm"} for part in range(4)]
    pockets = [
        {"kind": "pocket", "depth": depth, "start": start + part / 4, "end": end + part / 4, "width": width}
        for part in range(4)
        for depth, start, end, width in (("30 um", 0.02, 0.08, 0.08), ("150 um", 0.08, 0.2, 0.5))
    ]
    sizes = {"kind": "journal", "diameter": "0.1 m", "length": "60 mm", "radial_clearance": "15 um"}
    case = oilwedge.Case(
        bearing=sizes | {"feed": holes, "profile": pockets},
        lubricant={"name": "air"},
        operation={
            "speed": "0 rpm",
            "eccentricity_ratio": 0,
            "supply_pressure": "2 bar",
            "supply_temperature": "50 degC",
        },
        limits={"critical_mass": "300 kg"},
        mesh={"refine": -1, "error_estimate": False},
    )
    resting, turning = (oilwedge.solve(case.replace({"operation.speed": f"{rpm} rpm"})).summary for rpm in (0, 100))
    assert resting["critical_mass_kg"] == approx(turning["critical_mass_kg"], rel=0.15)
    assert not resting["within_limits"]
