"""An estimate of the mesh error, from one more solve on a neighbouring mesh.

Two meshes show no order of convergence, so this is no bound: `converge` gives that.
"""

import contextlib
import math
from collections.abc import Iterator

from oilwedge.case.limits import UNSTEADY_MASS
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
from oilwedge.postprocessing.summary.hysteresis import hysteresis_warnings, rubbing_film, rubbing_state
from oilwedge.postprocessing.summary.margins import dynamic_coefficients
from oilwedge.postprocessing.summary.reserve import reserve, reserve_warnings
from oilwedge.postprocessing.summary.seizure import heat_gain, lost_clearance
from oilwedge.postprocessing.summary.values import Summary, is_loaded, main_values
from oilwedge.solvers.coupling.sequence import Sequence, loose_tolerance
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import smallest

WARN_ABOVE = 0.02
NAMES = {
    "min_film_m": "film",
    "load_N": "load",
    "max_pressure_Pa": "peak pressure",
    "power_W": "power",
    "max_film_temperature_degC": "film's temperature rise",
    "max_solid_temperature_degC": "solid's temperature rise",
}
# The error as a share of the change from a mesh with cells twice as long. That is all of it at first order, as for a
# peak temperature, and a third at second order. `benchmarks/design_range.py` tests these.
SHARES = {"min_film_m": 0.6, "load_N": 0.6, "max_pressure_Pa": 0.5, "power_W": 0.6}
SMEARED = 1.7  # an adiabatic film has fronts that no conduction widens, and both meshes smear them
FROM_FINER = 2.0  # at first order
CHANCE = 0.4  # of the largest error: two meshes may agree on one figure by chance. That alone is not warned of
# The least on the default mesh, since a peak moves so much with its place among the nodes. A peak temperature lies in a
# layer at an edge, which two coarse meshes may miss alike.
RAGGED, RAGGED_RISE = 0.006, 0.012
# The least for a narrow neck on a polymer face. Such a film is a small difference of large distortions, and does not
# converge monotonically: the next finer mesh has moved it by about this much where the coarser one agreed.
SOFT_NECK = 0.05
LEAST_RISE = 5.0  # K: no design turns on a share of less


def measure(loop: Staggered) -> Summary:
    """All that is kept of the solution on the neighbouring mesh. Collective; it may move the loop."""
    case = loop.problem.case
    if case.mesh.error_estimate is False:
        return {}
    values = main_values(loop) | {"film_nodes": loop.workspace.plan.film_nodes}
    solved, rubbing, lost = loop.checkpoint(), rubbing_film(loop), lost_clearance(loop)  # before the loop is moved
    if not isinstance(case.bearing, Journal):
        values |= reserve(loop)
    elif case.operation.speed:
        with contextlib.suppress(SolveError):
            values["critical_mass_kg"] = dynamic_coefficients(loop.film).get("critical_mass_kg", math.inf)
    return values | heat_gain(loop, solved, lost * bool(case.operation.speed)) | rubbing_state(loop, solved, rubbing)


def solved_beside(sequence: Sequence, loop: Staggered) -> Summary | None:
    """The measure of the neighbouring mesh, if it is wanted and can be had. Collective."""
    if loop.problem.case.mesh.error_estimate is False:
        return None
    try:
        return sequence.solve_beside(loop)
    except SolveError:
        return None


def error_estimate(loop: Staggered, beside: Summary | None, summary: Summary) -> Summary:
    """Relative errors by key; none if the other mesh has no solution. Collective."""
    case = loop.problem.case
    if beside is None:
        return {} if case.mesh.error_estimate is False else {"error_estimate": {}}
    other, finer = beside, beside["film_nodes"] > loop.workspace.plan.film_nodes
    shares = SHARES if case.mesh.refine >= 0 else dict.fromkeys(NAMES, FROM_FINER if finer else 1.0)
    caution = SMEARED if case.model.thermal == "adiabatic" else 1.0
    changes = {key: abs(other[key] - summary[key]) / scale for key, scale in _scales(loop, summary).items()}
    errors = {key: caution * shares.get(key, 1.0) * change for key, change in changes.items()}
    least = max(
        loose_tolerance(loop.problem, loop.workspace.plan),
        min(CHANCE * max(errors.values()), WARN_ABOVE),
    )
    return {"error_estimate": {key: max(error, least, _ragged(loop, key)) for key, error in errors.items()}}


def _ragged(loop: Staggered, key: str) -> float:
    case, finer = loop.problem.case, 2.0 ** max(loop.problem.case.mesh.refine, 0)
    if key == ("min_film_m" if case.operation.min_film is None else "load_N") and _has_soft_neck(loop):
        return SOFT_NECK / finer
    return (RAGGED_RISE if key.endswith("degC") else RAGGED) / finer**2


def _has_soft_neck(loop: Staggered) -> bool:
    problem = loop.problem
    soft = any(body and body.is_soft and problem.distorts(body) for body in (problem.case.solid, problem.case.runner))
    return soft and bool(loop.workspace.plan.foci)


def _scales(loop: Staggered, summary: Summary) -> dict[str, float]:
    """A film counts as at least its roughness, and a temperature by its rise over the coldest thing around."""
    case = loop.problem.case
    scales = {key: abs(summary[key]) for key in NAMES if key in summary}
    scales["min_film_m"] = max(scales["min_film_m"], smallest(loop.space.comm, loop.film.rms))
    if not is_loaded(loop.film):  # then the pressure may be round-off too
        scales["max_pressure_Pa"] = max(scales["max_pressure_Pa"], case.operation.ambient_pressure)
    if not is_loaded(loop.film) or case.operation.load is not None:
        del scales["load_N"]
    coldest = loop.problem.fluid.supply_temperature + loop.coldest_rise - ZERO_CELSIUS
    rises = {key: max(abs(summary[key] - coldest), LEAST_RISE) for key in scales if key.endswith("degC")}
    return {key: scale or 1.0 for key, scale in (scales | rises).items()}


def mesh_warnings(_: Staggered, summary: Summary) -> Iterator[str]:
    errors, remedy = summary.get("error_estimate"), "raise mesh.refine, or ask for a bound with `solve --tolerance`"
    if errors == {}:
        yield f"the mesh error has no estimate and may be large, since a coarser mesh could not be solved; {remedy}"
    elif errors and max(errors.values()) > WARN_ABOVE:
        parts = [f"{100 * error:.1f} % in the {NAMES[key]}" for key, error in errors.items() if error > WARN_ABOVE]
        yield f"the mesh error is estimated at {', '.join(parts)}; {remedy}"


def step_warnings(beside: Summary | None) -> list[str]:
    """Of the steps toward more load and into contact."""
    return [*reserve_warnings(beside), *hysteresis_warnings(beside)]


def stability_warnings(beside: Summary | None, summary: Summary) -> Iterator[str]:
    """Near the load at which whirl ends, a few nodes of the cavity decide the critical mass."""
    mass, other = summary.get("critical_mass_kg"), (beside or {}).get("critical_mass_kg")
    if mass is not None and other is not None and abs(other - mass) > UNSTEADY_MASS * mass:
        found = f"{other:.3g} kg" if math.isfinite(other) else "no whirl at all"
        yield (
            f"the critical mass of {mass:.3g} kg may be far out, since a neighbouring mesh gives {found}; "
            "raise mesh.refine to check it"
        )
