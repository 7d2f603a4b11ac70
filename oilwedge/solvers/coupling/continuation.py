"""Continuation: from an easy state to the asked one, when the staggered loop cannot go there at once.

The usual easy state is a light load (`walk`). Where that is no easier, the bearing starts cool (`warm_up`), or with
more oil, or a journal starts at the centre.
"""

import functools
from collections.abc import Callable

from oilwedge.case.tables.bearing import Journal
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.coupling.curve import STEP_TOLERANCE, DeadEndError
from oilwedge.solvers.coupling.staggered import Enough, Progress, RipplingError, RunawayError, Staggered, StalledError
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.coupling.walk import FINAL, FIRST_STEP, SHORTEST_STEP, Walk
from oilwedge.solvers.coupling.warm_up import FIRST_RISE, WarmUp
from oilwedge.solvers.film.causes import needs_crown
from oilwedge.solvers.film.equilibrium import TippedError, UnbalancedError

AMPLE_OIL = 32  # times a directed flow
PROVEN = (RunawayError, DeadEndError, TippedError)


class Continuation:
    def __init__(self, loop: Staggered, progress: Progress) -> None:
        self.loop, self.progress, self.problem, self.goal = loop, progress, loop.problem, loop.problem.target
        self._walk, self._failures = Walk(loop, progress), list[SolveError]()
        self.curve = self._walk.curve

    def leap(self, start: Checkpoint | None, tolerance: float, enough: Enough) -> None:
        """Go the whole way in one step."""
        self.loop.run(start, self.progress, self.goal, tolerance, enough)

    def follow(self, start: Checkpoint | None, tolerance: float, enough: Enough) -> None:
        """Leave the loop solved, or raise `SolveError` with the cause. `start` is a point of another mesh's curve."""
        if start is not None and (self.goal.load is None or abs(start.load / self.goal.load - 1) < STEP_TOLERANCE):
            try:
                self.leap(start, tolerance, enough)
                return
            except SolveError as error:
                # A load that is held also stalls the sweeps where it lies near its peak, which the walk can pass.
                if isinstance(error, RipplingError if self.goal.load else StalledError):
                    raise
        if not self._reaches(start, tolerance, enough):
            raise next((error for error in self._failures if isinstance(error, PROVEN)), self._failures[-1])

    def _reaches(self, start: Checkpoint | None, tolerance: float, enough: Enough) -> bool:
        """Try an easy state for each thing that may make this bearing hard, until one serves or shows the cause."""
        warms, journal = self.loop.heats and start is None, isinstance(self.problem.case.bearing, Journal)
        warm_up = functools.partial(self._warm_up, tolerance, enough)
        # A journal makes much the same heat under any load.
        if warms and journal and ((solved := self._serves(warm_up)) or self._is_decided):
            return solved
        positioned = self.goal == Target()
        if self._serves(
            lambda: self._move_journal(tolerance) if positioned else self._walk.run(start, tolerance, enough)
        ):
            return True
        # Asperities carry any load whose heat they can shed, and no light load cools a drain that churning heats.
        hot_drain = not self.curve.points and self.loop.iterate.sump.rise > FIRST_RISE
        if warms and not journal and (self.curve.may_recover or hot_drain) and not self._is_decided:
            if self._serves(warm_up):
                return True
            self.curve.burns = isinstance(self._failures[-1], PROVEN)
        starves = self._is_starved and not isinstance(self._failures[-1], FINAL)
        return starves and self._serves(lambda: self._starve(tolerance))

    def _serves(self, path: Callable[[], None]) -> bool:
        try:
            path()
        except SolveError as error:
            self._failures.append(error)
            return False
        return True

    @property
    def _is_decided(self) -> bool:
        return isinstance(self._failures[-1], (*PROVEN, StalledError))

    @property
    def _is_starved(self) -> bool:
        """Such a pad may balance in several ways, so the end of one curve proves nothing."""
        supply, best = self.loop.film.pressure.supply, self.curve.best
        tilts = supply.may_starve and self.problem.case.bearing.pivot is not None
        tipped = needs_crown(self.problem) and self.curve.most < self.curve.easy_load
        return tilts and (best is None or tipped or bool(supply.short(best.state.levels).any()))

    def _warm_up(self, tolerance: float, enough: Enough) -> None:
        self.leap(WarmUp(self.loop, self.progress, rough=self.curve.overlap > 0).run(), tolerance, enough)

    def _starve(self, tolerance: float) -> None:
        """A pad that finds no balance from cold may keep one that it has. So give it ample oil, and take that away."""
        self._cut_oil(0.0)
        try:
            Walk(self.loop, self.progress).run(None, STEP_TOLERANCE, lambda: False)
        except SolveError as error:
            raise type(error)(f"{error}; that is with ample oil") from None
        finally:
            self._cut_oil(1.0)
        try:
            self._approach(self.loop.checkpoint(), self._cut_oil, tolerance)
        except TippedError:
            raise
        except UnbalancedError:
            raise SolveError("no convergence: the pads lose their balance as they starve") from None

    def _cut_oil(self, share: float) -> None:
        if self.loop.housed is not None:
            self.loop.housed.plenty = AMPLE_OIL ** ((1 - share) ** 2)

    def _move_journal(self, tolerance: float) -> None:
        self._approach(None, functools.partial(setattr, self.loop, "reach"), tolerance)

    def _approach(self, start: Checkpoint | None, move: Callable[[float], None], tolerance: float) -> None:
        """Keep the goal, and `move` something from 0, where it is easy, to 1, where the case has it."""
        reached, step, cause = 0.0, FIRST_STEP, None
        try:
            while reached < 1:
                move(share := min(reached + step, 1.0))
                try:
                    self.loop.run(start, self.progress, self.goal, STEP_TOLERANCE if share < 1 else tolerance)
                except SolveError as error:
                    step = (share - reached) / 2
                    cause = error if isinstance(error, UnbalancedError | RunawayError) else cause
                    if step < SHORTEST_STEP or isinstance(error, StalledError):
                        raise cause or error from None
                else:
                    start, reached = self.loop.checkpoint(), share
        finally:
            move(1.0)
