"""Steps through a run or one cycle: how long each step may be, and what counts as its error."""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.transient.pacing import Pacing
from oilwedge.solvers.fem.parallel import largest, smallest, total
from oilwedge.solvers.stepping.bearing import MovingBearing
from oilwedge.solvers.stepping.integrator import Integrator, State

# These three are multiplied by the cube root of the tolerance, as the steps that its control chooses are.
LONGEST = 0.37  # of the run: a fortieth by default, so that its history can be plotted and its means taken
GREATEST_CHANGE = 1.5  # of the greatest power or load so far, in one step
FINE_ENOUGH = 0.015  # of the run: no step is cut shorter than this for such a change
STEPS_A_TURN = 16  # where a rotor may whirl: longer implicit steps would damp a whirl that really grows
MOST_TURNS = 500  # beyond which a run is about something slower than whirl, and may step over it
SUDDEN, LONGEST_SUDDEN = 1e-6, 1e-4  # of the run, and s: the step that finds the pressure at the start
MOST_SUDDEN = 20  # such steps, over a jump at the start
INSTANT, LONGEST_INSTANT = 1e-8, 1e-5  # of the run, and s: the least step that is chosen for its error
ABRUPT_CUT = 10  # times shorter than the last: such a step's error would be judged by a past that is far too smooth
SAME = 1e-10  # of the run: times closer than this are one time
FEATURE = 5  # times the tolerance: the least feature of a history that a step must not pass over
VOID = 20  # times the tolerance: the void is carried with an error of first order in space anyway
KELVIN = 3.0, 50.0  # the range of the change of temperature so far to which the tolerance applies
LEAST_TRAVEL = 0.02  # of the film: a smaller motion is followed only as well as one of this size


class March:
    """`time` runs from zero in each cycle. After each step the bearing is solved at it. Every method is collective."""

    def __init__(self, bearing: MovingBearing, state: State) -> None:
        self.bearing, self.schedule, self.space = bearing, bearing.schedule, bearing.space
        self.time, self.steps, self.state = 0.0, 0, state
        self.length, self._pacing = self._sudden, Pacing(self.schedule)
        self._first, self._travel, self._warming, self._peaks = state, 0.0, 0.0, np.zeros(2)
        instant = max(min(INSTANT * self.schedule.span, LONGEST_INSTANT), SAME * self.schedule.span)
        self._integrator = Integrator(self.space.comm, bearing.stage, state, instant)

    def settle(self) -> None:
        """Find the pressure and the velocities that belong to the state, by a step too short to change the rest."""
        self._jump_to(self.time)

    @property
    def _sudden(self) -> float:
        return min(SUDDEN * self.schedule.span, LONGEST_SUDDEN)

    def _jump_to(self, time: float) -> None:
        """By one backward step, whatever its error."""
        past = {key: -part / self._sudden for key, part in self.state.items()}
        self.time, self.state = time, self.bearing.stage(time, 1 / self._sudden, past, self.state)

    def _pass_jump(self) -> Iterator[None]:
        """Steps that tried to resolve it would grow so short that the trapped oil's sweeps could not settle."""
        for _ in range(MOST_SUDDEN):
            before = self.state["pose"]
            self._jump_to(self.time + self._sudden)
            self.steps += 1
            yield
            if np.abs(self.levers() * (self.state["pose"] - before)).max() < self.bearing.tolerance:
                return

    def _breaks_away(self) -> bool:
        """Rough faces rub with their whole friction as soon as they slide, and that tips a yielding pad at once."""
        bearing, starts = self.bearing, self.schedule.at(self.time + self._sudden).speed
        return bool(bearing.pressed and bearing.film.overlap and starts and not bearing.instant.speed)

    @property
    def resolves_whirl(self) -> bool:
        schedule, table = self.schedule, self.schedule.table
        turns = abs(schedule.top_speed) * schedule.span / math.tau
        return bool(table.unbalance or (table.mass and schedule.is_journal and turns <= MOST_TURNS))

    def onward(self) -> Iterator[None]:
        """Yields after each step until the end of the run or the cycle."""
        span, jumps = self.schedule.span, self._pacing.jumps
        if self._breaks_away():
            yield from self._pass_jump()
        self._integrator.restart(self.state, self.time)
        taken = 0.0
        while self.time < span:
            if self.steps >= self.schedule.table.max_steps:
                raise SolveError(f"{self.steps:,} steps are used up; raise transient.max_steps or transient.tolerance")
            before, length = self.bearing.watched(), self._next_length()
            if ABRUPT_CUT * length < taken:
                self._integrator.restart(self.state, self.time)
            proposed = self._integrator.step(length, self._weights())
            taken = self._integrator.time - self.time
            self.length = min(proposed, self._resolving(before, taken))
            self.time, self.state, self.steps = self._integrator.time, self._integrator.state, self.steps + 1
            self.time = span if self.time > span * (1 - SAME) else self.time
            if np.any(np.abs(jumps - self.time) < SAME * span):
                self._integrator.restart(self.state, self.time)
            yield

    def _resolving(self, before: Array, taken: float) -> float:
        """The longest next step in which power and load would change little, to judge by the step just `taken`."""
        now, fineness = self.bearing.watched(), self.bearing.tolerance ** (1 / 3)
        self._peaks = np.maximum(self._peaks, np.abs(now))
        changes = np.abs(now - before) / (self._peaks + 1e-300) * (1, not self.schedule.gives_load)
        growth = max(GREATEST_CHANGE * fineness / (changes.max() + 1e-300), 0.5)
        return (
            float(min(max(growth * taken / self.schedule.span, FINE_ENOUGH * fineness), LONGEST * fineness))
            * self.schedule.span
        )

    def _next_length(self) -> float:
        """Two steps before a time that must be met are made equal, so that no sliver is left."""
        schedule, speed = self.schedule, abs(self.bearing.instant.speed)
        length = self.length
        if self.resolves_whirl and speed:
            length = min(length, math.tau / speed / STEPS_A_TURN)
        start, slack = self.time + SAME * schedule.span, FEATURE * self.bearing.tolerance
        stop = self._pacing.furthest(start, min(self.time + 2 * length, schedule.span), slack)
        return (stop - self.time) / math.ceil((stop - self.time) / length * (1 - 1e-9))

    def _weights(self) -> State:
        """One over the error that each entry of the state may have in a step."""
        bearing, space, film = self.bearing, self.space, self.bearing.film
        on_root, levers = space.comm.rank == 0, self.levers()
        self._travel = max(self._travel, float(np.abs(levers * (self.state["pose"] - self._first["pose"])).max()))
        # Where nothing but the pose is solved for, a small orbit is followed as well as a large one.
        free = self.schedule.gives_load and not bearing.coupled
        travel = float(np.clip(3 * self._travel, LEAST_TRAVEL, 1)) if free else 1.0
        bearing.pose_share = travel if free else bearing.pose_share
        weights = {"pose": on_root * levers / travel}
        if film.model.fluid.is_gas or film.pressure.routing is not None:
            weights["mass"] = self.mass_weights() / (1 if film.model.fluid.is_gas else VOID)
        elif bearing.bending and bearing.distortion and not self.schedule.table.mass:
            # The trapped oil fixes the gap, and the pose then trades against the bending by far more than that.
            bent = bearing.distortion.response(film.flow.normal_stress)
            give = largest(space.comm, bent) - smallest(space.comm, bent)
            weights = {"pose": on_root * self.levers(give), "mass": self.mass_weights()}
        if not self.schedule.averages_heat:
            changes = [largest(space.comm, np.abs(self.state[key] - self._first[key])) for key in self._warmed()]
            self._warming = max([self._warming, *changes, abs(self.state["sump"][0] - self._first["sump"][0])])
            kelvin = float(np.clip(self._warming, *KELVIN))
            weights |= {key: part / kelvin for key, part in self.heat_weights().items()}
        return {key: part / bearing.tolerance for key, part in weights.items()}

    def _warmed(self) -> list[str]:
        return [key for key in self.bearing.heat(self.state) if key != "sump"]

    def levers(self, give: float = 0.0) -> Array:
        """For each coordinate, the most by which a unit of it changes the gap, as a share of that and `give`."""
        film = self.bearing.film
        gap = give + film.flow.texture.mean_gap + film.compliance * np.abs(film.flow.normal_stress)
        return np.array([largest(self.space.comm, np.abs(mode) / gap) for mode in film.modes.gap])

    def mass_weights(self) -> Array:
        """With these, changes of mass give the root mean square of the change in the fill fraction or the density."""
        space, full = self.space, self.space.summed(self.bearing.storage.full(self.bearing.film.flow))
        return np.asarray(space.is_owned * np.sqrt(space.node_area / space.integral(1.0)) / full)

    def heat_weights(self) -> State:
        """With these, changes give a root mean square in kelvin for each part that stores heat."""
        space, state, heating = self.space, self.state, self.bearing.heating
        on_root, solid = float(space.comm.rank == 0), self.bearing.workspace.solid
        counted = {"film": space.is_owned[:, None], "solid": solid.is_owned if solid else 0.0, "ring": on_root}
        counted |= {} if "film" in state else {"shared": on_root}
        weights = {"sump": on_root * np.array([heating.capacity > 0, 0, 0])}
        for key in counted.keys() & state.keys():
            weights[key] = (counted[key] if state[key].size else 0.0) * np.ones(state[key].shape)
        for key in sorted(weights):
            weights[key] = weights[key] / math.sqrt(max(total(space.comm, weights[key]), 1))
        return weights

    def close(self) -> None:
        self._integrator.close()
