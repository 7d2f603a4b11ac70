"""The staggered loop: pressure and pose, then temperature, then distortion, until none of them changes.

A run never retries. It converges from its start or says why not, and `continuation` finds it a better start.
"""

import functools
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import widest_film
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
from oilwedge.models.lubricant.fluid import TEMPERATURE_SCALE, Fluid, runaway_temperature
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.compliance import STEADY, Balance, Effort, LinearFilm, newton_change
from oilwedge.solvers.coupling.state import Checkpoint, Coupling, Iterate
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.anderson import Anderson
from oilwedge.solvers.fem.parallel import largest, total
from oilwedge.solvers.film.causes import needs_crown, needs_heat, stays_flat
from oilwedge.solvers.film.equilibrium import balance, touching

type Progress = Callable[[int, float], None]  # called with each sweep's number and residual
type Enough = Callable[[], bool]  # is asked once, near the answer, whether to stop there

# A residual is the greatest change that a sweep proposes, as a share of `TEMPERATURE_SCALE` or of the gap.
LONGEST_STEP = 1.5  # beyond which the film would become another problem
CLOSING, LAST_CLOSING = 0.7, 0.05  # shares of the gap and of the clearance: a step may take both, so three shut it
FAR = 0.3  # a residual below which a backward step is the mixing's answer to an unstable mode, and is taken
NEAR = 0.03  # the film now has its final shape, so a better start would not help
PEAK_OVER_RMS = 10  # at most, in a change of temperature that is more than a local ripple
LEAST_GAIN, ROUND_OFF = 0.02, 1e-8  # a warm start cuts its first residual to this share, to answer the smallest change
PATIENCE_FAR, PATIENCE_NEAR, GAIN = 7, 25, 0.7  # a run ends if this many sweeps do not cut the residual to that share
SLOW, SETTLED_HEAT = 0.3, 0.1  # shares of the residual: that two sweeps have left, and that is the temperature's
RESTART = 12  # sweeps without progress before the mixing starts afresh
UNBALANCED_SWEEPS = 8  # in which a centre pivot may find its thermal crown


class RunawayError(SolveError):
    """The film grows too hot to exist."""


class WanderingError(SolveError):
    """The sweeps have stopped making progress within sight of the answer."""


class StalledError(WanderingError):
    """They have done so where no better start would help."""


class RipplingError(StalledError):
    """It is the temperature that will not settle, and the case leaves room to try more points across the gap."""


def relief_from_heat(fluid: Fluid) -> str:
    """A gas carries off next to no heat, and its friction hardly depends on the load."""
    return "cooler walls or less speed" if fluid.is_gas else "more oil flow or cooling, or less speed or load"


def runaway(passed: float, fluid: Fluid) -> RunawayError:
    remedy = f"it needs {relief_from_heat(fluid)}"
    return RunawayError(f"thermal runaway: the film passes {passed - ZERO_CELSIUS:.0f} degC; {remedy}")


class Staggered(Coupling):
    def __init__(self, problem: Problem, workspace: Workspace) -> None:
        super().__init__(problem, workspace)
        self.residuals: list[float] = []  # of every sweep of every run
        self._bends = False

    def run(
        self,
        start: Checkpoint | None,
        progress: Progress,
        target: Target,
        tolerance: float,
        enough: Enough = lambda: False,
    ) -> None:
        """Solve from `start` or from nothing. Raises `SolveError` unless the answer is converged and physical."""
        self.film.target, self._progress, self._this_run = target, progress, list[float]()
        self._near, self._bends = False, self._bends and start is not None
        self.film.prop, self._sunk = None, 0  # sweeps up to the last on a prop, which show nothing of convergence
        with self.workspace.energy.attempt() if self.workspace.energy else nullcontext():
            with self._sweeping():
                if start is None:
                    self._start_cold()
                else:
                    self._start_warm(start)
                if not self.coupled:
                    self._solve_uncoupled(tolerance)
            if self.coupled:
                self._iterate(tolerance, enough, cold=start is None)
            self._check_physical()

    def _solve_uncoupled(self, tolerance: float) -> None:
        self.iterate = self._cold()
        self._impose(self.iterate)
        balance(self.film, self.film.target, 0.01 * tolerance)
        self.iterate = self._respond(self.iterate)
        self._record(0.0)

    def swept(self, iterate: Iterate, target: Target) -> Iterate:
        """What one precise sweep makes of an iterate near the solved one."""
        self.film.target = target
        with self._sweeping():
            self._impose(iterate)
            balance(self.film, target, 10 * ROUND_OFF)
        return self._respond(iterate)

    def _sweeping(self) -> AbstractContextManager[None]:
        """Newton steps enough for one sweep: a cavity's edge may cross the mesh."""
        return self.film.pressure.limited_to(100 + 3 * self.film.pressure.nodes_along)

    def _record(self, residual: float) -> None:
        self._this_run.append(residual)
        self.residuals.append(residual)
        self._progress(len(self.residuals), residual)

    def _iterate(self, tolerance: float, enough: Enough, *, cold: bool) -> None:
        exact = tolerance <= self.problem.case.solver.tolerance
        mixer, history, balanced, held = Anderson(self.space.comm), self._this_run, False, False
        may_sink = needs_crown(self.problem) and not stays_flat(self.problem)
        may_prop = cold and may_sink and self.film.target.load is not None
        while self._worth_another_sweep():
            if len(history) == 1 and exact:
                tolerance = min(tolerance, max(LEAST_GAIN * history[0], ROUND_OFF))
            # The pose need not be much more precise than the temperatures are yet.
            expected, was_near = min([1.0 if cold else 0.01, *history]), self._near
            precision = max(0.02 * tolerance, 1e-3 * expected)
            warming = needs_heat(self.problem) and not (balanced or was_near) and len(history) < UNBALANCED_SWEEPS
            with self._sweeping():
                holds = self._solve_film(precision, may_stay_unbalanced=warming, may_prop=may_prop)
            returned, weights = self._bounded(self._respond(self.iterate)), self.weights()
            self._judge(returned.like(np.abs(returned.packed() - self.iterate.packed()) * weights))
            if self.film.is_propped:  # the next sweep solves a thinner film
                holds, self._near, self._sunk = False, False, len(history)
            converged = max(history[-1], precision) < tolerance and len(history) > exact
            if holds and (converged or (self._near and not was_near and enough())):
                return self._accept(returned)
            if self._starts_bending() | self._starts_holding() or not (held and holds):
                mixer.forget()  # the sweeps so far solved another problem
            held, balanced = holds, balanced or holds
            self._check_running_away(returned)
            if (holds or not warming) and self._needs_compliance():
                returned = self._with_compliance(returned, functools.partial(self.film.miss, self.film.target), STEADY)
                if holds and not exact and max(self._newton_residual(returned, weights), precision) < tolerance:
                    return self._accept(returned)
                if not self.heats:  # Newton's step is then all there is, and old secants would hold it back
                    mixer.forget()
            self.iterate = self._next(mixer, returned, weights)
        self._check_physical()
        raise self._failure()

    def _accept(self, returned: Iterate) -> None:
        self.iterate, self.film.prop = replace(returned, distortion=self.iterate.distortion), None

    def _failure(self) -> SolveError:
        history = self._this_run
        state = f"no convergence: the residual is {history[-1]:.2g} after {len(history)} sweeps"
        if len(history) == self.problem.case.solver.max_sweeps:
            return SolveError(f"{state}; raise solver.max_sweeps")
        kind = self.stall if self._near or self._ripples else WanderingError if min(history) < FAR else SolveError
        return kind(f"{state}; try a finer mesh")

    def _judge(self, change: Iterate) -> None:
        """Record a sweep's weighted change. Temperatures that ripple in a few cells leave the film's shape alone."""
        comm, layers = self.space.comm, self.workspace.layers.count
        self._record(residual := largest(comm, change.packed()))
        self._heat_change, self._shape_change = largest(comm, change.rise), largest(comm, change.distortion)
        spread = math.sqrt(total(comm, change.rise**2) / (self.space.index_map.size_global * layers))
        rest = largest(comm, replace(change, rise=np.zeros(1)).packed())
        self._near |= residual < NEAR or (residual < FAR and max(rest, PEAK_OVER_RMS * spread) < NEAR)
        self._ripples = rest < NEAR and PEAK_OVER_RMS * spread < min(residual, FAR)

    @property
    def stall(self) -> type[StalledError]:
        """What it is to stall on the last sweep."""
        case = self.problem.case
        may_deepen = case.model.layered and case.mesh.film_points is None
        return RipplingError if may_deepen and self._heat_lags else StalledError

    @property
    def _heat_lags(self) -> bool:
        return self._heat_change > self._this_run[-1] / 2

    def _starts_bending(self) -> bool:
        """Whether the sweeps are now slow or far off with the heat all but settled, which leaves the solids' bending.

        It then counts in every later run that starts warm, since a plain sweep would spoil that start.
        """
        history = self._this_run
        slow = history[-1] > FAR or (len(history) > 2 and history[-1] > SLOW * history[-3])
        before, self._bends = self._bends, self._bends or (slow and self._heat_change < SETTLED_HEAT * history[-1])
        return self._bends != before

    def _starts_holding(self) -> bool:
        """Whether the temperatures have just stalled near the answer, so that their smoothing is held from now on."""
        energy = self.workspace.energy
        if energy is None or energy.holds_smoothing:
            return False
        energy.holds_smoothing = self._near and self._is_stuck(PATIENCE_FAR) and self._heat_lags
        return energy.holds_smoothing

    def _needs_compliance(self) -> bool:
        """Whether the faces give by more than the film or the solids bend, and the distortion lags as the heat does."""
        if not self.pressed:
            return False
        gives = self._bends or largest(self.space.comm, self.film.local_yield()) >= self._room
        return gives and self._shape_change >= self._this_run[-1] / 2

    def _with_compliance(self, returned: Iterate, miss: Balance, effort: Effort) -> Iterate:
        """Take a Newton step in the distortion."""
        assert self.distortion is not None
        given = self.iterate.distortion
        change = newton_change(LinearFilm(self.film, miss), self.distortion, returned.distortion - given, effort)
        return replace(returned, distortion=given + change)

    def _newton_residual(self, corrected: Iterate, weights: Array) -> float:
        """How far the answer is. A thin bush answers a small error in the gap by bending many times as much."""
        change = self._felt(corrected.like(corrected.packed() - self.iterate.packed()))
        return max(largest(self.space.comm, np.abs(change.packed()) * weights), STEADY.share * self._this_run[-1])

    def _worth_another_sweep(self) -> bool:
        stuck = self._is_stuck(PATIENCE_NEAR if self._near else PATIENCE_FAR)
        return len(self._this_run) < self.problem.case.solver.max_sweeps and not stuck

    def _is_stuck(self, patience: int) -> bool:
        history = self._this_run[self._sunk :]
        return len(history) > patience + 2 and min(history[-patience:]) > GAIN * min(history[1:-patience])

    def weights(self) -> Array:
        """One over the change in each entry that would matter, and zero on ghosts."""
        space, gap = self.space, self.film.node_gap()
        kelvin = np.clip(largest(space.comm, np.abs(self.iterate.rise)), 3.0, TEMPERATURE_SCALE)
        sump = self.housed.weights(self.iterate.sump, kelvin) * (space.comm.rank == 0) if self.housed else np.zeros(3)
        return np.r_[np.repeat(space.is_owned / kelvin, self.workspace.layers.count), space.is_owned / gap, sump]

    def _next(self, mixer: Anderson, returned: Iterate, weights: Array) -> Iterate:
        """Go toward the mixed iterate."""
        given, comm = self.iterate.packed(), self.space.comm
        mixed = self.iterate.like(mixer.mix(given, returned.packed(), weights, 1.0))
        step, change = self._bounded(mixed).packed() - given, (returned.packed() - given) * weights
        recent = self._this_run[-mixer.length :]
        stalled = len(recent) > RESTART and min(recent[-RESTART:]) > 0.9 * min(recent[:-RESTART])
        # Far from the answer the residual may grow as the film warms, and mixing would then head backward.
        backward = total(comm, step * weights * change) < 0.02 * total(comm, change * change)
        if stalled or (backward and recent[-1] > FAR):
            mixer.forget()
            step = mixer.mix(given, returned.packed(), weights, 1 / (1 + stalled)) - given
        length = largest(comm, np.abs(step) * weights)
        if length > LONGEST_STEP:
            length = min(length, largest(comm, np.abs(self._felt(self.iterate.like(step)).packed()) * weights))
        if length > LONGEST_STEP:  # a secant from so far away would mislead the mixing for the rest of the run
            mixer.forget()
        return self.iterate.like(given + step / max(1.0, length / LONGEST_STEP, self._overclosing(step)))

    def _overclosing(self, step: Array) -> float:
        """How many times too much a step takes from a clearance: one that overshoots must not pass for a seizure."""
        clearance = widest_film(self.problem.case.bearing)
        if self.distortion is None or math.isinf(clearance):
            return 0.0
        spare = CLOSING * self.film.node_gap() + LAST_CLOSING * clearance
        return largest(self.space.comm, -self._felt(self.iterate.like(step)).distortion / spare)

    def hottest(self, iterate: Iterate) -> float:
        """Of the film and the drain, K."""
        return self.problem.fluid.supply_temperature + max(largest(self.space.comm, iterate.rise), iterate.sump.rise)

    def _check_running_away(self, returned: Iterate) -> None:
        """A film that is already too hot, and would be hotter still, need not be followed further."""
        if self.hottest(returned) >= self.hottest(self.iterate):
            self._check_temperature()

    def _check_temperature(self) -> None:
        hottest, limit = self.hottest(self.iterate), runaway_temperature(gas=self.problem.fluid.is_gas)
        if (self.problem.case.model.thermal != "isothermal" or self.housed) and not hottest < limit:
            raise runaway(limit, self.problem.fluid)

    def _check_physical(self) -> None:
        film = self.film
        self._check_temperature()
        if touching(film, film.target) or film.neck_room <= 0:
            raise SolveError(
                f"contact: the film closes to {max(film.forces.thinnest, 0) * 1e6:.2g} um, so the load is too high"
            )
