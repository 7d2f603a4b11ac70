"""The state from which a run starts: the steady one at its first instant, or a given film and temperature."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Journal, end_play, recesses, widest_film
from oilwedge.errors import CaseError, SolveError
from oilwedge.meshes.plan import Plan
from oilwedge.models.mechanisms.journals import BUSH, JOURNAL
from oilwedge.models.mechanisms.pads import LIFT, SEAT
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.transient.schedule import Instant, Schedule
from oilwedge.solvers.coupling.sequence import Sequence
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.heat.drain import Sump
from oilwedge.solvers.stepping.bearing import MovingBearing
from oilwedge.solvers.stepping.integrator import State

KEY = "transient.start_film"
AGREEMENT = 0.01  # between a film to start from and one that is prescribed
CYCLE_GUESS = 0.5  # of a journal's clearance: a cycle forgets its start, so any will do
PAD_GUESS = 2e-4  # of a pad's length, likewise


def start(
    comm: Comm, schedule: Schedule, plan: Plan, keep_grading: bool, stack: contextlib.ExitStack
) -> tuple[MovingBearing, State]:
    """Collective. `stack` closes what is opened. The state's pressure may not yet carry the load."""
    table, first = schedule.table, schedule.opening
    film, obstacle = _given_film(schedule), _obstacle(schedule)
    if film is None and table.start_temperature is None and obstacle is None:
        sequence = Sequence(comm)
        stack.callback(sequence.close)
        try:
            steady = sequence.solve(schedule.steady_problem(first), plan, lambda *_: None, keep_grading=keep_grading)
        except SolveError as error:
            obstacle = str(error)
            if not (schedule.periodic or (first.force is None and first.speed == 0)):
                raise SolveError(f"no steady state to start from ({obstacle}); give {KEY}") from None
            sequence.close()
        else:
            return _from_steady(schedule, steady)
    if film is None and obstacle is not None:
        film = _film_without_steady_state(schedule, obstacle)
    workspace = Workspace(comm, plan, schedule.problem)
    stack.callback(workspace.close)
    return _placed(MovingBearing(schedule, workspace), film)


def _obstacle(schedule: Schedule) -> str | None:
    """Why there is plainly no steady state at the opening, if there is none."""
    first = schedule.opening
    bearing = schedule.problem_at(first).case.bearing
    rough = bearing.roughness is not None and bearing.roughness.model != "none"
    jacked = any(recess.flow or recess.pressure for recess in recesses(bearing))
    if not schedule.presses(first):
        return "no load presses on the film"
    if first.force is not None and not first.speed and not (rough or jacked):
        return "smooth faces carry no steady load at rest"
    return None


def _given_film(schedule: Schedule) -> float | None:
    film, first, widest = schedule.table.start_film, schedule.opening, widest_film(schedule.problem.case.bearing)
    if film is not None and first.force is None and abs(film / (first.min_film or math.inf) - 1) > AGREEMENT:
        raise CaseError("differs from the film or the position that is prescribed; remove it", KEY)
    if film is not None and film > widest * (1 + 1e-9):
        raise CaseError(f"must be at most {widest * 1e6:.4g} um, the gap of a centred rotor", KEY)
    return film


def _film_without_steady_state(schedule: Schedule, obstacle: str) -> float:
    first, case = schedule.opening, schedule.problem.case
    widest = widest_film(case.bearing)
    if first.force is None:
        return first.min_film or widest * (1 - (case.operation.eccentricity_ratio or 0.0))
    if not first.force.any() and math.isfinite(widest):
        return widest
    if schedule.periodic:
        return min(CYCLE_GUESS * widest, math.inf if schedule.is_journal else PAD_GUESS * case.bearing.pad_size[0])
    raise CaseError(f"is missing, and there is no steady state at the first instant: {obstacle}; add it", KEY)


def _from_steady(schedule: Schedule, steady: Staggered) -> tuple[MovingBearing, State]:
    solved, starved, wall = steady.checkpoint(), steady.film.pressure.starved, steady.thermal.wall_rise
    bearing = MovingBearing(schedule, steady.workspace)
    film, temperatures, bearing.began_steady = bearing.film, bearing.thermal.temperatures(), True
    if schedule.problem.case.model.thermal == "balance":
        temperatures["shared"] = np.array([wall])
    film.pressure.state, film.compliance = solved.state, solved.compliance
    if len(solved.state.levels) != film.pressure.supply.count:  # a film at rest cannot starve, so it has no levels
        film.pressure.state = replace(solved.state, levels=np.zeros(film.pressure.supply.count))
    film.pressure.starved = starved & (not schedule.load_turns)
    state = {"pose": solved.pose, "distortion": solved.iterate.distortion, "sump": solved.iterate.sump.packed()}
    bearing.adopt(state | temperatures)
    bearing.reflow()
    bearing.take_compliance()
    bearing.reflow(solved=bool(steady.problem.case.operation.speed) and film.pressure.routing is not None)
    return bearing, bearing.state(np.zeros(len(film.pose)))


def _placed(bearing: MovingBearing, thinnest: float | None) -> tuple[MovingBearing, State]:
    """At one temperature, with a full film of this thickness; or where it would be steady at that temperature."""
    film, schedule, rise = bearing.film, bearing.schedule, _start_rise(bearing.schedule)
    viscosity = float(film.model.fluid.viscosity(film.model.fluid.supply_temperature + rise))
    if thinnest is None or film.target == Target():
        guessed = schedule.steady_problem(schedule.opening).statics.guess(film.target, viscosity)
    else:
        guessed = film.statics.guess(Target(min_film=thinnest), viscosity)
    state = {key: np.full_like(part, rise) for key, part in bearing.thermal.temperatures().items()}
    bearing.adopt(state | {"pose": guessed, "distortion": np.zeros(bearing.space.size), "sump": Sump(rise).packed()})
    bearing.reflow(room=thinnest or 1e-6)
    film.distortion = bearing.distorted(bearing.iterate.sump)
    bearing.iterate = replace(bearing.iterate, distortion=film.distortion)
    if thinnest is not None and film.target != Target():
        film.pose = _level_pose(film, bearing.instant, guessed, thinnest)
    bearing.reflow(room=1e-6 if thinnest is None else -1.0)
    if thinnest is None:
        try:
            bearing.steady()
            bearing.began_steady = True
        except SolveError as error:
            raise SolveError(f"no steady film at the start temperature ({error}); give {KEY}") from None
    bearing.take_compliance()
    bearing.reflow()
    return bearing, bearing.state(np.zeros(len(film.pose)))


def _start_rise(schedule: Schedule) -> float:
    """That of the supply. A bath has none, so it starts at the temperature of its surroundings."""
    case, datum = schedule.problem.case, schedule.problem.fluid.supply_temperature
    given = [schedule.table.start_temperature]
    if case.lubrication == "bath" and case.housing is not None:
        bodies = [body.ambient_temperature for body in (case.solid, case.runner) if body]
        given += [case.housing.ambient_temperature, case.housing.coolant_temperature, *bodies]
    return next((temperature - datum for temperature in given if temperature is not None), 0.0)


def _level_pose(film: PosedFilm, instant: Instant, guessed: Array, thinnest: float) -> Array:
    """The rotor has moved along the load until the gap is this thin. A pad at rest is level."""
    bearing, level, direction = film.problem.case.bearing, np.zeros(len(guessed)), np.zeros(len(guessed))
    level[film.statics.spinning] = guessed[film.statics.spinning]
    if isinstance(bearing, Journal):
        toward = np.array([-math.sin(instant.load_angle), math.cos(instant.load_angle)])
        outer = bearing.floating_bush.radial_clearance if bearing.floating_bush else 0.0
        direction[JOURNAL] = (bearing.clearance + outer) * toward
        if outer:
            direction[BUSH] = outer * toward
    else:
        level[LIFT] = (end_play(bearing) or 0.1 * bearing.pad_size[0] + 2 * thinnest) / 2
        direction[LIFT] = -level[LIFT]
        # Level, a light pad would take seconds to find its wedge, and one with a given film has no place to hold it.
        if bearing.pivot is not None and (instant.speed > 0 or instant.force is None):
            level[1:] = guessed[1:]
        if film.statics.seats.contact is not None:  # a contact without load has no stiffness
            level[SEAT] = guessed[SEAT]

    def gap(share: float) -> float:
        gaps = film.corner_gap(level + share * direction)
        return float(film.narrowest(gaps).value(gaps))

    if gap(0.0) <= 0:
        raise SolveError("contact at the start: the shape, misalignment or distortion takes up the whole clearance")
    low, high = 0.0, 4.0
    for _ in range(45):
        low, high = ((low + high) / 2, high) if gap((low + high) / 2) > thinnest else (low, (low + high) / 2)
    return level + low * direction
