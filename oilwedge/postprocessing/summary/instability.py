"""Warnings that a rotor may not stay in the steady state: it may slide away, whirl, flutter or bounce."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import DIVERGES
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import GRAVITY
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.pads import SEAT
from oilwedge.postprocessing.summary.values import is_loaded
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.dynamics import Dynamics
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.stability import Threshold, bounce_threshold, whirl_threshold

LEAST_STIFFNESS = 0.1  # of the load over the film, where a sound pad has about 2
DIVERGING = 0.02  # of a journal's greatest stiffness: less is the mesh's error on a stiffness of zero
USUAL_ROTOR = 5e5  # kg for each m^3 of its radius: a steel shaft ten diameters long
HEAVIEST = 100  # a rotor's weight over its thrust, at most


def instabilities(film: PosedFilm, rotor: float) -> list[str]:
    """Of a bearing that turns, under a `rotor` of so many kg. Collective."""
    case, warnings = film.problem.case, list[str]()
    if case.operation.load_rotates:
        return warnings
    with Dynamics(film) as dynamics, contextlib.suppress(SolveError):
        check_position(dynamics, warnings.append, rotor)
        may_whirl = rotor and isinstance(case.bearing, Journal)
        if may_whirl and (whirl := whirl_threshold(dynamics, abs(case.operation.speed))) and rotor > whirl.mass:
            warnings.append(f"the rotor would whirl, since the critical mass is {whirl.mass:.4g} kg")
    return warnings


def check_position(dynamics: Dynamics, warn: Callable[[str], None], rotor: float = 0.0) -> None:
    """A journal's critical mass covers its bounce."""
    case = dynamics.film.problem.case
    if isinstance(case.bearing, Journal):
        _check_divergence(dynamics.reduced(0.0).real, warn)
    elif is_loaded(dynamics.film):
        if case.operation.speed:
            _check_softness(dynamics, warn)
        if threshold := bounce(dynamics, rotor):
            warn(bounce_warning(dynamics.film, threshold))


def check_whirl(dynamics: Dynamics, threshold: Threshold, warn: Callable[[str], None]) -> None:
    """A steady case has no rotor, but a level shaft's load is mostly its weight."""
    film, frequency = dynamics.film, f"about {threshold.frequency / math.tau:.3g} Hz"
    flutters = dynamics.suspension.inertias.any()
    if not threshold.mass and (flutters or threshold.stable_again):
        light, heavy = threshold.stable_again or (math.inf, math.inf)
        rotors = "a rigid rotor of any mass" if light == math.inf else f"a rigid rotor lighter than {light:.3g} kg"
        rotors += f" or heavier than {heavy:.3g} kg" if heavy < math.inf else ""
        cause = "the pads flutter" if flutters else "the film drives a vibration"
        remedy = "; lighter pads, more preload or more load may cure it" if flutters else ""
        warn(f"{cause}, at {frequency}, under {rotors}, so this steady state may not be stable{remedy}")
    elif (weight := film.statics.load(film.forces) / GRAVITY) > threshold.mass and is_loaded(film):
        warn(
            f"if the load is the rotor's weight, its {weight:.3g} kg are over the critical mass of "
            f"{threshold.mass:.3g} kg, so it would whirl, at {frequency}, on a far thinner film than is given"
        )


def _check_divergence(stiffness: Array, warn: Callable[[str], None]) -> None:
    """The search for a whirl threshold finds only orbits that grow, and not a journal that slides away."""
    values = np.linalg.eigvals(stiffness)
    if (least := float(values.real.min())) < -DIVERGING * np.abs(values).max():
        warn(
            f"{DIVERGES} ({least:.3g} N/m), so any rotor may leave this position for one with a far thinner film; "
            "whirl_ratio and critical_mass_kg do not show that"
        )


def _check_softness(dynamics: Dynamics, warn: Callable[[str], None]) -> None:
    """Heat takes seconds to answer a load, and a thrust film that leans on it may give way before then."""
    film, stiffness = dynamics.film, static_stiffness(dynamics)
    room = max(film.forces.thinnest, largest(film.space.comm, film.rms))
    if stiffness * room < LEAST_STIFFNESS * film.statics.load(film.forces):
        warn(
            f"the film has {'next to ' * (stiffness > 0)}no static stiffness ({stiffness:.3g} N/m), so this state may "
            "not be stable: a slight change of load could make a pad flutter or the film collapse"
        )


def bounce(dynamics: Dynamics, rotor: float = 0.0) -> Threshold | None:
    """The threshold, if a `rotor` of so many kg is over it; without one, if any likely rotor is. Collective."""
    weight = abs(dynamics.film.statics.load(dynamics.film.forces)) / GRAVITY
    threshold = bounce_threshold(dynamics, rotor or weight)
    return threshold if threshold is not None and threshold.mass < (rotor or HEAVIEST * weight) else None


def resting_threshold(dynamics: Dynamics, bearing: Journal, warn: Callable[[str], None]) -> Threshold | None:
    """A journal at rest has no whirl, but may bounce. Collective."""
    threshold = bounce_threshold(dynamics, USUAL_ROTOR * bearing.radius**3)
    if threshold is not None:
        warn(bounce_warning(dynamics.film, threshold))
    return threshold


def bounce_warning(film: PosedFilm, threshold: Threshold) -> str:
    per_width = " a metre" * film.problem.surface.infinite
    remedy = "more oil flow" if film.pressure.starves else "a film that stores less, as with shallower pockets,"
    return (
        f"the film's damping turns negative at about {threshold.frequency / math.tau:.3g} Hz, so a rotor of over "
        f"about {threshold.mass:.3g} kg{per_width} may bounce on it; {remedy} would cure that"
    )


def static_stiffness(dynamics: Dynamics) -> float:
    """Of a thrust bearing's film alone, N/m: the pads tilt, but do not sink into their springs."""
    film = dynamics.film
    kept = ~np.isin(dynamics.coordinates, range(film.statics.count)[SEAT])
    matrix = (dynamics.impedance(0.0).real + np.pad(dynamics.springs, (1, 0)))[np.ix_(kept, kept)]
    tilts = np.linalg.lstsq(matrix[1:, 1:], matrix[1:, 0], rcond=1e-12)[0]
    return float((matrix[0, 0] - matrix[0, 1:] @ tilts) * film.problem.surface.copies)
