"""Newton's method on the pose, with steps that keep the gap open."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.film.roughness import Smooth
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.gap import SMALL, PosedFilm, Rate
from oilwedge.solvers.film.lobes import mark_starved_lobes
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.rates import pose_rates
from oilwedge.solvers.film.wedge import flattening, lies_parallel

MAX_STEPS = 70
SHARES, SMALL_PART = (1.0, 0.4, 0.1, 0.025, 0.006), 0.1  # of a step; a small part is taken if any film carries
CLOSINGS = (0.01, 0.02, 0.04, 0.08, 0.16, *[0.32] * 10)  # in turn, of a gap that holds too little oil to fill it
TOUCHING = 5e-8  # m: no machined face is smooth enough for a thinner film
SEIZED = "contact: the gap closes; the shape, misalignment or distortion takes up the whole clearance"
CROWN_NEEDED = "a pad pivoted at or before its middle needs a machined or thermal crown"


class UnbalancedError(SolveError):
    """No pose balances the forces at the present temperatures and distortion."""


class ThinningError(Exception):
    """The search for the pose has gone as far as it was allowed, and has left the film solved there."""


class StandstillError(UnbalancedError):
    """Nothing slides and nothing is pumped, so no other start would do better."""


@stage("Pressure and pose")
def balance(
    film: PosedFilm, target: Target, tolerance: float, *, may_settle: bool = True, least_room: float = 0.0
) -> None:
    """Move the free coordinates until the forces balance, leaving `film` solved there.

    Raises `ThinningError` if the film has less than `least_room` before it carries its load.
    """
    mark_starved_lobes(film)
    _newton(film, target, tolerance, may_settle, least_room)
    if mark_starved_lobes(film):
        _newton(film, target, tolerance, may_settle, least_room)


def _newton(film: PosedFilm, target: Target, tolerance: float, may_settle: bool, least_room: float) -> None:
    """If Newton's method stalls, the balance that it followed has ended; the parts are then let settle into another."""
    free = film.statics.free(target)
    film.solve(film.pose)
    if not free:
        return
    if target.load is not None and _stands_idle(film):
        raise StandstillError(no_load(film))
    _meet_the_oil(film, target)
    miss, stalls, drag, least = _miss(film, target), 0, 0.0, np.inf
    for _ in range(MAX_STEPS):
        # On a centre pivot, an ever flatter pad on an ever thinner film would come within any tolerance.
        if not np.isfinite(miss).all() or (needs_crown(film.problem) and lies_parallel(film)):
            raise UnbalancedError(no_load(film))
        if np.abs(miss).max() < tolerance:
            return
        if stalls > 3 and not drag and len(free) > 1 and may_settle:
            stalls, drag = -20, min(1.0, 3 * float(np.abs(miss).max()))  # the first step is then a third of the film
        if touching(film, target) or stalls > 3 + 2 * may_settle:
            break
        if least_room and _falls_short(film, target) and smallest(film.space.comm, film.room()) < least_room:
            raise ThinningError
        rates = pose_rates(film, free)
        step = _newton_step(film, target, free, rates, miss, drag)
        step /= max(1.0, _reach(film, free, rates, step))
        better = _advance(film, target, free, rates, step, np.inf if drag else float(np.linalg.norm(miss)))
        least = min(least, float(np.linalg.norm(miss)))
        stalls = stalls + 1 if np.linalg.norm(better) > 0.99 * least else min(stalls, 0)
        miss, drag = better, 0.7 * drag
    raise UnbalancedError(_overload(film, target))


def _falls_short(film: PosedFilm, target: Target) -> bool:
    return target.load is not None and film.statics.load(film.forces) < target.load


def _stands_idle(film: PosedFilm) -> bool:
    """Whether smooth faces are at rest with no pressure between them."""
    if film.problem.case.operation.speed or film.pressure.storage or not isinstance(film.model.faces, Smooth):
        return False
    return not largest(film.space.comm, film.pressure.state.pressure) > 0


def _meet_the_oil(film: PosedFilm, target: Target) -> None:
    """A starved gap that is wider than its layer of oil carries nothing, and so gives Newton's method no slope."""
    rotor = film.statics.suspension().rotor
    for closing in CLOSINGS * (film.pressure.supply.active and target.load is not None):
        slopes = film.neck.value(film.corner_modes[rotor])
        if np.isfinite(_miss(film, target)).all() or not np.any(slopes):
            return
        pose = film.pose.copy()
        pose[rotor] -= closing * film.neck.value(film.room()) * slopes / (slopes @ slopes)
        film.solve(pose)


def _miss(film: PosedFilm, target: Target) -> Array:
    return film.miss(target, film.pose, film.forces)


def _newton_step(
    film: PosedFilm, target: Target, free: list[int], rates: list[Rate], miss: Array, drag: float
) -> Array:
    """With `drag` it is an implicit step in pseudo-time, which leaves unstable balances and passes folds."""
    sizes, columns = np.array([film.small_step(coordinate) for coordinate in free]), []
    for coordinate, rate, size in zip(free, rates, sizes, strict=True):
        pose = film.pose + size * np.eye(len(film.pose))[coordinate]
        columns.append(film.miss(target, pose, film.forces.moved(rate.forces, size)) - miss)
    jacobian = np.array(columns).T / SMALL  # per change of a coordinate by about the thinnest film
    if not np.isfinite(jacobian).all():
        raise UnbalancedError(no_load(film))
    if drag:
        drift = film.statics.drift(target)
        growth = np.linalg.eigvals(drift[:, None] * jacobian).real.max()
        jacobian -= max(drag, 2 * growth) * np.diag(drift)
    return np.asarray(-np.linalg.lstsq(jacobian, miss, rcond=1e-10)[0] * sizes / SMALL)


def _reach(film: PosedFilm, free: list[int], rates: list[Rate], step: Array) -> float:
    """How many times too long a step is: the gap may halve or double, and a speed change by a third."""
    small = 1e-3 * step  # asperities on a soft face make the gap far from linear in the pose
    pose = film.pose + small @ np.eye(len(film.pose))[free]
    gap = film.corner_gap(pose, _predicted(film.pressure.state, rates, small))
    share = 1e3 * (gap - film.corner_gap()) / np.maximum(film.room(), TOUCHING / 10)
    spins = [3 * abs(step[free.index(coordinate)] / film.pose[coordinate]) for coordinate in film.statics.spinning]
    reach = max(-2 * smallest(film.space.comm, share), largest(film.space.comm, share) / 1.5, *spins)
    if film.pressure.supply.may_starve:  # a starved pad lies nearly parallel, and beyond that builds no pressure
        return max(reach, 2 * flattening(film, np.tensordot(step, film.modes.gap[free], 1)))
    return reach


def _advance(film: PosedFilm, target: Target, free: list[int], rates: list[Rate], step: Array, bar: float) -> Array:
    """Take the step, or a part of it that brings the miss under `bar`; failing that, a small part."""
    pose, state = film.pose, film.pressure.state
    for share in SHARES:
        trial = film.statics.moved(pose, share * step @ np.eye(len(pose))[free])
        film.pressure.state = _predicted(state, rates, share * step)
        try:
            film.solve(trial)
        except SolveError:
            if share <= SMALL_PART:
                raise
            continue
        better = _miss(film, target)
        if np.linalg.norm(better) < (np.inf if share <= SMALL_PART else bar * (1.5 if share == 1 else 1.0)):
            break
    return better


def _predicted(state: FilmState, rates: list[Rate], step: Array) -> FilmState:
    for part, rate in zip(step, rates, strict=True):
        state = state.moved(rate.state, part)
    return state


def touching(film: PosedFilm, target: Target) -> bool:
    """Whether the faces meet, so that no film model applies."""
    limit = TOUCHING if target.min_film is None else min(TOUCHING, (target.min_film + target.overlap) / 2)
    return smallest(film.space.comm, film.room()) < limit


def open_gap(film: PosedFilm, target: Target, room: float) -> None:
    """Move the free coordinates until the gap has at least about this much room everywhere, if they can."""
    free = film.statics.free(target)
    for _ in range(30):
        spare = film.room()
        neck = film.narrowest(spare)
        lack, slopes = room - float(neck.value(spare)), neck.value(film.corner_modes[free])
        if lack < 0.2 * room or not np.any(slopes):
            break
        film.pose = film.pose.copy()
        film.pose[free] += lack * slopes / (slopes @ slopes)
    if smallest(film.space.comm, film.room()) <= 0:
        raise SolveError(SEIZED)


def needs_crown(problem: Problem) -> bool:
    pivot = problem.case.bearing.pivot
    return (
        pivot is not None
        and bool(problem.case.operation.speed)
        and problem.surface.sense * (pivot.offset - 0.5) < 0.02
        and problem.surface.chart != "cylinder"
    )


def needs_heat(problem: Problem) -> bool:
    """Whether the faces may carry nothing until they have warmed: parallel ones, and pads on a centre pivot."""
    bearing = problem.case.bearing
    return needs_crown(problem) or (problem.surface.chart != "cylinder" and not (bearing.pivot or bearing.profile))


def no_load(film: PosedFilm) -> str:
    if not film.problem.case.operation.speed and film.problem.surface.recesses:
        return "no load capacity: at rest only the recesses carry, and some pad has none that is fed"
    if not film.problem.case.operation.speed:
        return "no load capacity: the runner stands still, so the film builds no pressure"
    if film.problem.case.bearing.pivot is not None and film.problem.surface.chart != "cylinder":
        return (
            "no load capacity: the pad tips until its film builds no pressure; it needs a machined or thermal crown, "
            "or a pivot nearer the trailing edge, or nearer the face, where friction tips it less"
        )
    return (
        "no load capacity: the film builds no pressure; it needs a converging gap from a taper, step, crown or "
        "offset pivot, or a thermal model with oil expansion or distortion"
    )


def _overload(film: PosedFilm, target: Target) -> str:
    carried, thinnest = film.statics.load(film.forces), film.forces.thinnest
    state = f"the last try carried {carried:.4g} N on a film of {thinnest * 1e6:.3g} um{jacking_remedy(film.problem)}"
    pivot = film.problem.case.bearing.pivot
    if touching(film, target) and carried > 10 * (film.problem.target.load or np.inf):
        return SEIZED
    if needs_crown(film.problem):
        return f"no equilibrium: {CROWN_NEEDED}; {state}"
    if (
        target.load is not None
        and carried < 1e-6 * target.load
        and film.problem.surface.chart != "cylinder"
        and not (pivot or film.problem.case.bearing.profile)
    ):
        return no_load(film)
    if target.load is not None and (carried < target.load or touching(film, target)):
        return f"overload: the film cannot carry {target.load:.4g} N without contact; {state}"
    remedy = ", which a pivot far from the centre of pressure can cause" if pivot else ""
    return f"no equilibrium: no position balances the forces and moments{remedy}; {state}"


def jacking_remedy(problem: Problem) -> str:
    """The end of a message about a bearing with recesses that cannot carry its load."""
    bearing, remedy = problem.case.bearing, ""
    if bearing.recess and bearing.pivot and problem.surface.chart != "cylinder" and not problem.case.operation.speed:
        remedy += "; at rest a pad tips unless its recesses lie evenly about its pivot"
    if any(recess.pressure is not None for recess in bearing.recess or ()):
        remedy += "; the recesses' supply pressure may be too low for this load"
    return remedy
