"""Why a film may find no balance, and the words for it.

A search that fails proves nothing, so it says only where it ended. `coupling.curve` is what shows an overload.
"""

import math

import numpy as np

from oilwedge.case.tables.bearing import Journal, Thrust, recesses, widest_film
from oilwedge.models.problem import Problem
from oilwedge.solvers.film.gap import PosedFilm

SEIZED = "contact: the gap closes; the shape, misalignment or distortion takes up the whole clearance"
CROWN_NEEDED = "a pad pivoted at or before its middle needs a machined or thermal crown"
LOBES_OPEN = "the lobes open in the direction of rotation; check bearing.lobe_offset against that direction"
PADS_OPEN = "the pads' gap opens in the direction of motion; check bearing.profile against that direction"
OFF_THE_PADS = (
    "the load points away from the pad; check operation.load_angle against bearing.pad_angle or load_position"
)
OPENING = 0.25  # of a lobe's arc: if it is narrowest within so much of its inlet, nearly all of it diverges
OUTWARD = 0.15  # of a sector's width
ONE_SIDED = 0.5  # a fixed pad diverges if its first fifth is relieved by less than this share of its last


def needs_crown(problem: Problem) -> bool:
    pivot = problem.case.bearing.pivot
    return (
        pivot is not None
        and bool(problem.case.operation.speed)
        and problem.surface.sense * (pivot.offset - 0.5) < 0.02
        and problem.surface.chart != "cylinder"
    )


def stays_flat(problem: Problem) -> bool:
    """Whether a tilting pad's film has one shape at any thickness, so that a pad that tips gains nothing as it sinks.

    Friction about a deep pivot, and a scant supply, would count for less on a thinner film.
    """
    case, bearing = problem.case, problem.case.bearing
    even = case.model.thermal in ("isothermal", "balance") and case.model.distortion == "none"
    shaped = bearing.profile or bearing.roughness or bearing.recess or (bearing.pivot and bearing.pivot.depth)
    return even and not shaped and case.lubrication != "directed"


def needs_heat(problem: Problem) -> bool:
    """Whether the faces may carry nothing until they have warmed: parallel ones, and pads on a centre pivot."""
    bearing = problem.case.bearing
    return needs_crown(problem) or (problem.surface.chart != "cylinder" and not (bearing.pivot or bearing.profile))


def is_held_open(problem: Problem) -> bool:
    """Whether pressures that no restrictor lets fall lift a runner that has nothing to stop it."""
    bearing, pockets = problem.case.bearing, recesses(problem.case.bearing)
    fixed = all(recess.pressure and not recess.restricted for recess in pockets)
    return fixed and bool(pockets or problem.case.operation.supply_pressure) and math.isinf(widest_film(bearing))


def _is_load_off_pads(problem: Problem) -> bool:
    """Whether no part of the wall lies within a right angle of the load, so that no pressure could oppose it."""
    operation = problem.case.operation
    walls = np.array([np.linspace(land.start, land.end) for land in problem.surface.lands])
    return operation.load is not None and bool(np.all(np.cos(walls - operation.load_direction) <= 0))


def backward_wedge(problem: Problem) -> str:
    """The end of any failure's message, for fixed pads that diverge, as most do in reverse, or miss the load."""
    bearing, surface = problem.case.bearing, problem.surface
    if isinstance(bearing, Journal):
        if _is_load_off_pads(problem):
            return f"; {OFF_THE_PADS}"
        offset = 0.5 if bearing.lobe_offset is None or not bearing.preload else bearing.lobe_offset
        return f"; {LOBES_OPEN}" * (0.5 + surface.sense * (offset - 0.5) < OPENING)
    if bearing.pivot is not None or not problem.case.operation.speed:
        return ""
    middle_line = surface.at_shares(0, np.linspace(0.01, 0.99, 50)[:: surface.sense], 0.5)
    heights = problem.shape(surface.locate(middle_line[None], np.zeros(1, dtype=int)))
    first, *_, last = (heights - heights.min()).reshape(5, -1).mean(axis=1)
    return f"; {PADS_OPEN}" * bool(first < ONE_SIDED * last)


def no_load(film: PosedFilm) -> str:
    if not film.problem.case.operation.speed and film.problem.surface.recesses:
        cause = "no load capacity: at rest only the recesses carry, so each pad needs one that is fed"
        return cause + jacking_remedy(film.problem)
    if not film.problem.case.operation.speed:
        return "no load capacity: the runner stands still, so the film builds no pressure"
    if backward_wedge(film.problem):
        return "no load capacity: no film was found that opposes even a light load"
    if film.problem.case.bearing.pivot is not None and film.problem.surface.chart != "cylinder":
        return (
            "no load capacity: the pad tips until its film builds no pressure; it needs a machined or thermal crown, "
            "or a pivot nearer the trailing edge, or nearer the face, where friction tips it less"
        ) + _aside(film.problem)
    return (
        "no load capacity: the film builds no pressure; it needs a converging gap from a taper, step, crown or "
        "offset pivot, or a thermal model with oil expansion or distortion"
    )


def _aside(problem: Problem) -> str:
    """Causes across the pad. A sector's centre of pressure lies a little outside its mean radius."""
    bearing = problem.case.bearing
    if bearing.pivot and bearing.pivot.is_rib and problem.case.operation.misalignment:
        return "; one such pad is enough, and on a rib none can roll to follow the misalignment"
    if not (isinstance(bearing, Thrust) and bearing.pivot and bearing.pivot.radius):
        return ""
    centred = 0 <= bearing.pivot.radius - bearing.mean_radius <= OUTWARD * bearing.pad_size[1]
    return "; or bearing.pivot.radius may be too far from its centre of pressure" * (not centred)


def unbalanced(film: PosedFilm, *, touches: bool) -> str:
    carried, thinnest, load = film.statics.load(film.forces), film.forces.thinnest, film.problem.target.load
    if touches and load is not None and carried > 10 * load:
        return SEIZED
    if needs_heat(film.problem) and not needs_crown(film.problem) and load is not None and carried < 1e-6 * load:
        return no_load(film)
    if touches and needs_crown(film.problem) and stays_flat(film.problem):
        return no_load(film)
    state = f"the last try carried {carried:.4g} N on a film of {thinnest * 1e6:.3g} um{jacking_remedy(film.problem)}"
    shape = f"; {CROWN_NEEDED}" * needs_crown(film.problem)
    return f"no equilibrium: no position balances the forces and moments; {state}{shape}"


def jacking_remedy(problem: Problem) -> str:
    """The end of a message about a bearing with recesses that cannot carry its load."""
    bearing, remedy = problem.case.bearing, ""
    if bearing.recess and bearing.pivot and problem.surface.chart != "cylinder" and not problem.case.operation.speed:
        remedy += "; at rest a pad tips unless its recesses lie evenly about its pivot"
    if any(recess.pressure is not None for recess in bearing.recess or ()):
        remedy += "; the recesses' supply pressure may be too low for this load"
    return remedy
