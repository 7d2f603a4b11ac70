"""Results that disturb the solved film: dynamic coefficients, stability and the safety factor."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Journal, Slider, pad_count
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.pads import LIFT
from oilwedge.models.mechanisms.poses import Target
from oilwedge.postprocessing.summary.instability import check_position, check_whirl, resting_threshold
from oilwedge.postprocessing.summary.values import Summary, is_loaded, loaded_side
from oilwedge.solvers.coupling.state import Coupling
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.dynamics import Dynamics
from oilwedge.solvers.film.equilibrium import UnbalancedError, balance
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.stability import Threshold, whirl_threshold

YIELDING = 0.1  # of the gap, both weighted by the pressure
STIFF_PIVOT = 2e10  # N/m for each metre of diameter: about that of a steel rib along the whole pad
DAMPING_LEFT = 0.7
PUMPED = 0.25  # of the greater direct stiffness
CLEARLY = 0.01  # of a film: more than a solve leaves of it
_SLOW = 1e-3  # rad/s: stands for a frequency of zero, by which the damping cannot be divided


@stage("Stiffness and damping")
def dynamic_coefficients(film: PosedFilm, warn: Callable[[str], None] = lambda _: None) -> Summary:
    """Collective. Nothing for a load that turns with the shaft, whose coefficients would turn too."""
    bearing, operation = film.problem.case.bearing, film.problem.case.operation
    if operation.load_rotates:
        return {}
    synchronous = 0.0 if isinstance(bearing, Slider) else abs(operation.speed)
    frequency = synchronous if operation.whirl_frequency is None else float(operation.whirl_frequency)
    with Dynamics(film) as dynamics:
        found = dynamics.coefficients(frequency)
        summary: Summary = {"stiffness_N_m": found.stiffness.tolist(), "damping_Ns_m": found.damping.tolist()}
        if dynamics.depends_on_frequency:
            summary["whirl_frequency_rad_s"] = frequency
        if bearing.pivot is not None:
            fixed = dynamics.coefficients(frequency, parts_follow=False)
            summary |= {
                "fixed_pad_stiffness_N_m": fixed.stiffness.tolist(),
                "fixed_pad_damping_Ns_m": fixed.damping.tolist(),
            }
        if isinstance(bearing, Journal) and dynamics.suspension.followers:
            summary["unreduced"] = _unreduced(dynamics, bearing, frequency)
            _check_pivots(bearing, found.stiffness + 1j * frequency * found.damping, warn)
        if isinstance(bearing, Journal) and synchronous:
            threshold = whirl_threshold(dynamics, synchronous)
            summary |= _stability(film, bearing, threshold, synchronous)
            if threshold is not None:
                check_whirl(dynamics, threshold, warn)
        elif isinstance(bearing, Journal) and (threshold := resting_threshold(dynamics, bearing, warn)):
            summary["critical_mass_kg"] = threshold.mass
        check_position(dynamics, warn)
        _check_pump(dynamics, warn)
    return summary


def held_factor_warnings(loop: Coupling) -> Iterator[str]:
    if loop.problem.case.operation.critical_film is not None and loop.coupled:
        yield (
            "safety_factor holds the present viscosity and distortion, so it can overstate the load that thins the "
            "film to operation.critical_film; for that load give operation.min_film in place of the load"
        )


def yielding_warnings(loop: Coupling) -> Iterator[str]:
    """A film's stiffness is about twice its load over its gap, and the solids' is in series with it. Collective."""
    space, flow, distortion = loop.space, loop.film.flow, loop.distortion
    if distortion is None or not distortion.pressed or loop.problem.case.operation.load_rotates:
        return
    give = space.integral(flow.normal_stress * space.at_points(distortion.response(flow.normal_stress)))
    if give > YIELDING * (gap := space.integral(flow.normal_stress * flow.texture.mean_gap)) > 0:
        yield (
            "the stiffness and damping are the film's alone, but the solids give under its pressure, so the "
            f"bearing's stiffness is only about {100 / (1 + 2 * give / gap):.2g} % of that, and its damping less still"
        )


def _check_pivots(bearing: Journal, impedance: Array, warn: Callable[[str], None]) -> None:
    """A spring k in series leaves an impedance Z with 1 / |1 + Z / k|^2 of its damping."""
    if bearing.pivot is None or bearing.pivot.yields:
        return
    spring = STIFF_PIVOT * 2 * bearing.radius
    if (left := 1 / np.abs(1 + np.diag(impedance) / spring).max() ** 2) < DAMPING_LEFT:
        warn(
            f"the pivots are taken as rigid, but even stiff ones of {spring:.2g} N/m would leave only about "
            f"{100 * left:.0f} % of the damping; give bearing.pivot.stiffness, or the contact's crown_radius"
        )


def _check_pump(dynamics: Dynamics, warn: Callable[[str], None]) -> None:
    """The coefficients hold the feeds' pressure, as a line that yields does."""
    supply = dynamics.film.pressure.supply
    if not (supply.pumped and supply.flow):
        return
    held, pumped = (np.diag(matrix)[:2] for matrix in (dynamics.impedance(0.0).real, dynamics.pumped_stiffness()))
    if np.abs(pumped - held).max() > PUMPED * np.abs(held).max():
        warn(
            "the stiffness and damping hold the feeds' pressure, but on a stiff line from this pump the static "
            f"stiffness along x and y would be {pumped[0]:.3g} and {pumped[1]:.3g} N/m, not {held[0]:.3g} and "
            f"{held[1]:.3g}; a transient holds the flow"
        )


def _unreduced(dynamics: Dynamics, bearing: Journal, frequency: float) -> Summary:
    """The matrices between the journal and the parts that follow it, with a pivot's spring and a pad's inertia."""
    parts, frequency = dynamics.suspension, max(frequency, _SLOW)
    impedance, fixed = dynamics.impedance(frequency), np.zeros(len(parts.rotor))
    names, arm = _coordinates(bearing), bearing.radius + ((bearing.pivot and bearing.pivot.depth) or 0.0)
    lengths = np.array([arm if "pitch" in names[index] else 1.0 for index in dynamics.coordinates])  # pose to radians
    matrices = {
        "stiffness": impedance.real + np.pad(dynamics.springs, (len(fixed), 0)),
        "damping": impedance.imag / frequency,
        "mass": np.diag(np.r_[fixed, parts.inertias]),
    }
    return (
        {"coordinates": [names[index] for index in dynamics.coordinates]}
        | ({"frequency_rad_s": frequency} if dynamics.stores else {})
        | {name: (matrix * np.outer(lengths, lengths)).tolist() for name, matrix in matrices.items()}
    )


def _coordinates(bearing: Journal) -> list[str]:
    """In the order of a journal's pose."""
    if bearing.floating_bush is not None:
        return ["x", "y", "bush_x", "bush_y"]
    pads = range(1, pad_count(bearing) + 1)
    return ["x", "y", *(f"pad_{pad}_{motion}" for pad in pads for motion in ("radial", "pitch"))]


def _stability(film: PosedFilm, bearing: Journal, threshold: Threshold | None, speed: float) -> Summary:
    if threshold is None:
        return {"whirl_ratio": 0.0}
    mass, load = threshold.mass, film.statics.load(film.forces)
    summary = {"whirl_ratio": threshold.frequency / speed, "critical_mass_kg": mass}
    return summary | ({"stability_threshold": speed * math.sqrt(mass * bearing.clearance / load)} if load else {})


def _is_slack_thinner(film: PosedFilm) -> bool:
    loaded = loaded_side(film)
    return film.problem.surface.sides > 1 and film.thinnest_in(~loaded) < film.thinnest_in(loaded)


def safety_factor(film: PosedFilm, warn: Callable[[str], None]) -> Summary:
    """Orloff's ratio: the load at the critical film over the present load, at the present viscosity and distortion.

    Collective. It leaves the film solved at the critical thickness.
    """
    critical, load = film.problem.case.operation.critical_film, film.statics.load(film.forces)
    if critical is None:
        return {}
    if not is_loaded(film):
        raise SolveError("the bearing carries no load")
    film.hold_distortion()
    spare = film.forces.thinnest / critical - 1
    lean = math.atan2(*film.forces.normal[:2]) if isinstance(film.problem.case.bearing, Journal) else 0.0
    if _is_slack_thinner(film):  # from here the search would close that side
        film.pose = film.pose + (critical - film.thinnest_in(loaded_side(film))) * np.eye(len(film.pose))[LIFT]
    try:
        balance(film, Target(min_film=critical, lean=lean), 1e-6)
    except UnbalancedError:
        if not _is_slack_thinner(film):
            raise
    if _is_slack_thinner(film):
        raise SolveError("the slack side is thinner than operation.critical_film before the loaded side is that thick")
    if (factor := film.statics.load(film.forces) / load) < 1 and spare > CLEARLY:
        warn(
            "the critical film carries less than this thicker one, so the load peaks between them, or the bearing has "
            "a second and thinner state that a passing overload could leave it in; sweep operation.load up and down"
        )
    elif factor > 1 and spare < -CLEARLY:
        warn(
            "the film is already thinner than operation.critical_film, and more load would thicken it, so the "
            "safety_factor over one is no margin"
        )
    return {"safety_factor": factor}
