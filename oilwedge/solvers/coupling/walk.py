"""The continuation in load: steps along the `curve` of film against load.

Each step holds neither, but the distance along the curve (pseudo-arclength). So it passes the peak of the load, and
goes on where a soft or rough face takes more load on the same film. A step that fails is halved. The curve ends in the
solution, or in the cause why there is none: the load has peaked, the faces touch, or the film is too hot.
"""

import contextlib
import math

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import widest_film
from oilwedge.errors import SolveError
from oilwedge.models.lubricant.fluid import BARUS_UP_TO
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.coupling.curve import BURNT, DIAGONAL, RIGID, STEEP, STEP_TOLERANCE, Curve, OverloadError
from oilwedge.solvers.coupling.hot_spots import swelling_gain
from oilwedge.solvers.coupling.rubbing import rubbing_heat, would_burn
from oilwedge.solvers.coupling.staggered import (
    Enough,
    Progress,
    RipplingError,
    RunawayError,
    Staggered,
    StalledError,
    WanderingError,
    runaway,
)
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.causes import CROWN_NEEDED, backward_wedge, needs_crown, needs_heat, no_load
from oilwedge.solvers.film.equilibrium import UnbalancedError

FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.5, 0.8, 0.04
PASSING_STEP = 0.3  # the least that is meant to pass the goal
QUICK = 7  # sweeps, after which the next step may be longer
MOST_STEPS = 40
MOST_SECANTS = 10
SOFT = 10  # times the film, by which a face gives
MOST_WANDERING = 3  # steps whose sweeps circle near the answer: so many show a fault of the mesh, not of the steps
FINAL = (RunawayError, StalledError)  # no other start would end otherwise


class Walk:
    """Every method is collective, and raises `SolveError` with the cause if it cannot get there."""

    def __init__(self, loop: Staggered, progress: Progress) -> None:
        self.loop, self.progress, self.problem, self.goal = loop, progress, loop.problem, loop.problem.target
        self.curve = Curve(loop.problem, loop.film.overlap)
        self._probed: Checkpoint | None = None

    def run(self, start: Checkpoint | None, tolerance: float, enough: Enough) -> None:
        """Leave the loop solved. `start` is a point of another mesh's curve."""
        try:
            self._begin(start)
        except UnbalancedError:
            parallel = needs_heat(self.problem) and not needs_crown(self.problem)
            if (parallel or backward_wedge(self.problem)) and not self.curve.overlap:
                raise OverloadError(no_load(self.loop.film)) from None
            raise
        except SolveError as error:
            if self.loop.film.prop is None:
                raise
            raise type(error)(f"{error}; {CROWN_NEEDED}") from None
        self.curve.resumed, self.curve.burns = start is not None, start is not None and start.peak is not None
        if start is not None and self.curve.confirms(start):
            raise self._verdict(None)
        self._to_goal(tolerance, enough, bold=start is None)

    @property
    def _flattest(self) -> Array:
        """The least that a step holds of the load, since a soft or starved film may hardly answer the pose."""
        return DIAGONAL if self.loop.film.compliance or self.loop.film.pressure.supply.may_starve else RIGID

    def _step(
        self, start: Checkpoint | None, target: Target, step: float = 1.0, tolerance: float = STEP_TOLERANCE
    ) -> None:
        self.loop.run(start, self.progress, target, tolerance)
        self.curve.add(self.loop.checkpoint(), step)
        if self.curve.overlap and self.curve.falls_short:
            heat = rubbing_heat(self.loop, (self.goal.load or 0.0) - self.curve.most)
            self.curve.fatal_rubbing = heat * would_burn(self.loop, heat)

    def _begin(self, start: Checkpoint | None) -> None:
        """Find the first point: near `start` if it can, or else at an easy load."""
        curve, bearing = self.curve, self.problem.case.bearing
        if start is not None:
            # A soft face's thinnest film lies at an edge, and moves with the mesh far more than its load does.
            give = start.compliance * largest(self.loop.space.comm, start.state.pressure)
            heading = STEEP if give > SOFT * (start.film + curve.overlap) and start.peak is None else self._flattest
            with contextlib.suppress(SolveError):
                return self._step(start, curve.across(curve.place(start.film, start.load), heading))
        easy = min(self.loop.guessed_room(Target(curve.easy_load)), widest_film(bearing) / 2)
        first, second = (curve.across(curve.place(film, curve.easy_load), self._flattest) for film in (easy, easy / 3))
        try:
            return self._step(None, first)
        except SolveError as error:
            if isinstance(error, FINAL):
                raise
            if needs_crown(self.problem):  # only under a load that is held can a pad sink until it has a crown
                return self._step(None, Target(curve.easy_load))
            with contextlib.suppress(SolveError):  # a starved or hot film may be far thinner than the guess
                return self._step(None, second)
            raise

    def _to_goal(self, tolerance: float, enough: Enough, *, bold: bool) -> None:
        """Holding the load is ill-posed near its peak. So unless `bold`, the steps pass the goal before it is held."""
        curve, step, wandered = self.curve, FIRST_STEP, 0
        failure = SolveError(f"no convergence: the search took more than {MOST_STEPS} steps")
        for _ in range(MOST_STEPS):
            left, before = curve.distance_left(), len(self.loop.residuals)
            aims = bold or not curve.falls_short
            taken = math.copysign(min(step, max(abs(left), PASSING_STEP * (not aims))), left)
            try:
                if aims and abs(left) <= step:
                    return self._arrive(left, tolerance, enough)
                self._step(curve.predicted(taken), curve.ahead(taken, self._flattest), taken)
            except SolveError as error:
                failure = failure if isinstance(failure, RunawayError) else error  # which explains those around it
                if bold and curve.falls_short and abs(left) <= step and not isinstance(error, FINAL):
                    bold = False
                    continue
                step, wandered = abs(taken) / 2, wandered + isinstance(error, WanderingError)
                self._give_up(self.loop.stall(str(error)) if wandered == MOST_WANDERING else failure, step)
            else:
                step = min(step * (1.5 if len(self.loop.residuals) - before <= QUICK else 1), LONGEST_STEP)
                if curve.has_ended():
                    raise self._verdict(None)
        raise self._verdict(failure)

    def _arrive(self, left: float, tolerance: float, enough: Enough) -> None:
        """Hold the goal. If that fails on a load that the curve has passed, close in on it along the curve."""
        try:
            self.loop.run(self.curve.predicted(left), self.progress, self.goal, tolerance, enough)
        except SolveError as error:
            if self.goal.load is None or self.curve.falls_short or isinstance(error, RipplingError):
                raise
            self._close_in(self.goal.load, tolerance)

    def _close_in(self, load: float, tolerance: float) -> None:
        """The secant method. Until its heat has answered, such a film has too little stiffness to hold a load."""
        curve = self.curve
        for _ in range(MOST_SECANTS):
            left = float(np.clip(curve.distance_left(), -FIRST_STEP, FIRST_STEP))
            precision = max(min(STEP_TOLERANCE, abs(left) / 10), tolerance)
            self._step(curve.predicted(left), curve.ahead(left, self._flattest), left, precision)
            if max(abs(curve.points[-1].load / load - 1), precision) <= tolerance:
                self.loop.film.target = self.goal
                return
        raise StalledError(f"no convergence: a film carries {curve.most:.4g} N, but none settles at {load:.4g} N")

    def _give_up(self, failure: SolveError, next_step: float) -> None:
        """Raise the verdict, unless a shorter step may yet succeed."""
        hottest = self.loop.hottest(self.curve.points[-1].iterate)
        if hottest > BURNT and not self.problem.fluid.is_gas:
            raise self._verdict(runaway(hottest, self.problem.fluid)) from None
        if self._ends_in_hot_spot():
            raise self._verdict(None) from None
        if next_step < SHORTEST_STEP or isinstance(failure, StalledError):
            raise self._verdict(self._pressure_runaway() or failure) from None

    def _pressure_runaway(self) -> SolveError | None:
        """Between rigid faces 1 - exp(-alpha p) obeys the equation of a constant viscosity, and it cannot pass one."""
        peak = largest(self.loop.space.comm, self.curve.points[-1].state.pressure)
        exponent = self.problem.fluid.table.viscosity.pressure_coefficient * peak
        if exponent < BARUS_UP_TO or self.loop.pressed:
            return None
        return SolveError(
            f"overload: by Barus's law the oil becomes {math.exp(exponent):.2g} times as viscous, and between rigid "
            "faces its pressure soon has no bound; real ones yield, so give a [solid] that distorts"
        )

    def _ends_in_hot_spot(self) -> bool:
        """Whether the last point rubs and is unstable. Each is tried once, since that takes several sweeps."""
        curve = self.curve
        if curve.falls_short and self._probed is not curve.points[-1]:
            self._probed = curve.points[-1]
            gain = swelling_gain(self.loop, self._probed)
            curve.swelling = gain * (gain > 1)
        return bool(curve.swelling)

    def _verdict(self, failure: SolveError | None) -> SolveError:
        return OverloadError(no_load(self.loop.film)) if self.curve.carries_nothing else self.curve.verdict(failure)
