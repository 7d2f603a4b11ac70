"""Newton's method on the pose, with steps that keep the gap open."""

import functools
from collections.abc import Callable

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.film.roughness import TOUCHING, Smooth
from oilwedge.models.mechanisms.pads import SEAT
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.causes import SEIZED, needs_crown, no_load, unbalanced
from oilwedge.solvers.film.gap import SMALL, PosedFilm, Rate
from oilwedge.solvers.film.lobes import mark_starved_lobes, release_lobes
from oilwedge.solvers.film.pad_limits import PadLimits
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.rates import pose_rates
from oilwedge.solvers.film.wedge import flattening, land_peaks, lies_parallel

MAX_STEPS = 70
SHARES, SMALL_PART = (1.0, 0.4, 0.1, 0.025, 0.006), 0.1  # of a step; a small part is taken if any film carries
CLOSINGS = (0.01, 0.02, 0.04, 0.08, 0.16, *[0.32] * 10)  # in turn, of a gap that holds too little oil to fill it
GRAZING = 0.1  # the most once it has met the oil, or the inlet would flood at once
NO_LOAD = 1e-4  # of what a pad carried


class UnbalancedError(SolveError):
    """No pose balances the forces at the present temperatures and distortion."""


class ThinningError(Exception):
    """The search for the pose has gone as far as it was allowed, and has left the film solved there."""


class TippedError(UnbalancedError):
    """A pad has sunk on its `Prop` to a film that no face allows, and still tips."""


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
    first_load, limits = _pressed_with(film), PadLimits(film, free)
    for _ in range(MAX_STEPS):
        if not np.isfinite(miss).all() or _has_tipped(film, min(first_load, target.sought_load)):
            raise UnbalancedError(no_load(film))
        if np.abs(miss).max() < tolerance:
            return
        if stalls > 3 and not drag and len(free) > 1 and may_settle:
            stalls, drag = -20, min(1.0, 3 * float(np.abs(miss).max()))  # the first step is then a third of the film
        if touching(film, target) or stalls > 3 + 2 * may_settle:
            break
        if least_room and _falls_short(film, target) and smallest(film.space.comm, film.room()) < least_room:
            raise ThinningError
        pose, rates, size = film.pose, pose_rates(film, free), float(np.linalg.norm(miss))
        solve = _linearised(film, target, free, rates, miss, drag)
        step = limits.step(miss, solve, functools.partial(_reach, film, free, rates))
        better = _advance(film, target, rates, step, np.inf if drag else size, functools.partial(limits.excused, miss))
        closing_in, least = limits.close_in((film.pose - pose)[free], miss, better), min(least, size)
        stalls = stalls + (not closing_in) if np.linalg.norm(better) > 0.9 * least else min(stalls, 0)
        miss, drag = better, 0.7 * drag
        if release_lobes(film):
            film.solve(film.pose)
            miss = _miss(film, target)
    raise UnbalancedError(unbalanced(film, touches=touching(film, target)))


def _has_tipped(film: PosedFilm, load: float) -> bool:
    """Whether thrust pads that carried this load have lost it all, or lie flat on a centre pivot.

    There an ever flatter pad on an ever thinner film would come within any tolerance.
    """
    tilts = film.problem.case.bearing.pivot is not None and film.problem.surface.chart != "cylinder"
    return (tilts and _pressed_with(film) < NO_LOAD * load) or (needs_crown(film.problem) and lies_parallel(film))


def _pressed_with(film: PosedFilm) -> float:
    """The force on the loaded pads. The net load on a collar that floats between two films may have either sign."""
    surface = film.problem.surface
    return float(film.forces.normal[SEAT][: len(surface.pad_starts)].sum() * surface.copies)


def _falls_short(film: PosedFilm, target: Target) -> bool:
    return target.load is not None and film.statics.load(film.forces) < target.load


def _stands_idle(film: PosedFilm) -> bool:
    """Whether smooth faces are at rest with no pressure between them."""
    if film.problem.case.operation.speed or film.pressure.storage or not isinstance(film.model.faces, Smooth):
        return False
    return not largest(film.space.comm, film.pressure.state.pressure) > 0


def _meet_the_oil(film: PosedFilm, target: Target) -> None:
    """A starved gap that is wider than its layer of oil carries next to nothing, and gives Newton's method no slope."""
    supply, rotor = film.pressure.supply, film.statics.suspension().rotor
    for closing in CLOSINGS * (supply.active and target.sought_load > 0):
        carries, light = np.isfinite(_miss(film, target)).all(), film.statics.load(film.forces) < target.sought_load / 2
        grazes = light and film.pressure.starves
        if (carries and not grazes) or not film.neck.value(film.corner_modes[rotor]).any():
            return
        film.solve(_closed(film, target, min(closing, GRAZING) if carries else closing))


def _closed(film: PosedFilm, target: Target, closing: float) -> Array:
    """The pose with this share less room. A starved pad's whole gap shrinks, since so does the film that suits it."""
    starved = film.problem.surface.chart != "cylinder" and film.pressure.supply.may_starve
    pose, rotor = film.shrunk(closing, target) if starved else film.pose.copy(), film.statics.suspension().rotor
    left = film.neck.value(film.corner_gap(pose) - film.corner_gap() + closing * film.room())
    slopes = film.neck.value(film.corner_modes[rotor])
    pose[rotor] -= left * slopes / (slopes @ slopes)
    return pose


def _miss(film: PosedFilm, target: Target) -> Array:
    return film.miss(target, film.pose, film.forces)


def _linearised(
    film: PosedFilm, target: Target, free: list[int], rates: list[Rate], miss: Array, drag: float
) -> Callable[[Array], Array]:
    """Newton's step, for a further drag on each coordinate in 1/m.

    With drag it is an implicit step in pseudo-time, which leaves unstable balances and passes folds.
    """
    sizes, columns = np.array([film.small_step(coordinate) for coordinate in free]), []
    for coordinate, rate, size in zip(free, rates, sizes, strict=True):
        pose = film.pose + size * np.eye(len(film.pose))[coordinate]
        columns.append(film.miss(target, pose, film.forces.moved(rate.forces, size)) - miss)
    jacobian = np.array(columns).T / SMALL  # per change of a coordinate by about the thinnest film
    if not np.isfinite(jacobian).all():
        raise UnbalancedError(no_load(film))
    drift, units = film.statics.drift(target), sizes / SMALL
    if drag:
        growth = np.linalg.eigvals(drift[:, None] * jacobian).real.max()
        jacobian -= max(drag, 2 * growth) * np.diag(drift)
    return lambda drags: -np.linalg.lstsq(jacobian - np.diag(drift * drags * units), miss, rcond=1e-10)[0] * units


def _reach(film: PosedFilm, free: list[int], rates: list[Rate], step: Array) -> Array:
    """How many times too long a step is for each land: its gap may halve or double, and a speed change by a third."""
    small = 1e-3 * step  # asperities on a soft face make the gap far from linear in the pose
    pose = film.pose + small @ np.eye(len(film.pose))[free]
    gap = film.corner_gap(pose, _predicted(film.pressure.state, rates, small))
    share = 1e3 * (gap - film.corner_gap()) / np.maximum(film.room(), TOUCHING / 10)
    spins = [3 * abs(step[free.index(coordinate)] / film.pose[coordinate]) for coordinate in film.statics.spinning]
    reach = np.maximum(land_peaks(film, np.maximum(-2 * share, share / 1.5).max(axis=1)), max(spins, default=0.0))
    if film.pressure.supply.may_starve:  # a starved pad lies nearly parallel, and beyond that builds no pressure
        reach = np.maximum(reach, 2 * flattening(film, np.tensordot(step, film.modes.gap[free], 1)))
    return np.asarray(reach)


def _advance(
    film: PosedFilm, target: Target, rates: list[Rate], step: Array, bar: float, counted: Callable[[Array], Array]
) -> Array:
    """Take the step, or a part of it that brings the `counted` miss under `bar`; failing that, a small part."""
    pose, state, free = film.pose, film.pressure.state, film.statics.free(target)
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
        if np.linalg.norm(counted(better)) < (np.inf if share <= SMALL_PART else bar * (1.5 if share == 1 else 1.0)):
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
