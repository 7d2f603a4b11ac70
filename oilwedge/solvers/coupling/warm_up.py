"""The continuation in temperature, for a bearing whose trouble is its heat rather than its load.

Each step keeps the asked load and holds the hottest oil at a given rise, by keeping only a share of every rise that the
heat would cause. That removes the feedback by which a film runs away or a journal seizes, so the steps converge beyond
the last stable state too. The bearing is solved where the share reaches one. If the share peaks below one, the film
makes more heat than it sheds at every temperature: this is Semenov's diagram of a thermal explosion.
"""

import math
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
from oilwedge.models.lubricant.fluid import runaway_temperature
from oilwedge.solvers.coupling.curve import BURNT, DOUBT, NEAR_PEAK, STEP_TOLERANCE, DeadEndError
from oilwedge.solvers.coupling.staggered import Progress, RunawayError, Staggered, relief_from_heat, runaway
from oilwedge.solvers.coupling.state import Checkpoint

FIRST_RISE = 15.0  # K, at which little distorts
GROWTH, LEAST_GROWTH = 1.6, 1.1  # of the rise, in a step
HEADROOM = 0.97  # the last rise, as a share of the one that counts as a runaway
TAKEN_UP = 0.25  # of a journal's clearance: beyond it, the parts' growth is named as the cause


@dataclass(frozen=True)
class Point:
    rise: float
    share: float
    solved: Checkpoint


class WarmUp:
    def __init__(self, loop: Staggered, progress: Progress, *, rough: bool) -> None:
        fluid = loop.problem.fluid
        self.loop, self.progress, self.points, self._rough = loop, progress, list[Point](), rough
        self._supply, self._limit = fluid.supply_temperature, runaway_temperature(gas=fluid.is_gas)
        self._highest = HEADROOM * (self._limit - self._supply)

    def run(self) -> Checkpoint:
        """A state just beyond the solution, from which the film cools to it.

        Raises `SolveError`, with the cause if the steps show one.
        """
        try:
            self._step(None, FIRST_RISE)
            growth = GROWTH
            while (here := self.points[-1]).share < 1:
                if here.rise >= self._highest:
                    raise runaway(self._limit, self.loop.problem.fluid)
                if self._has_peaked and not self._rough:  # asperities may yet carry the load on less heat
                    raise self._verdict()
                growth = self._advance(here, growth)
            return here.solved
        finally:
            self.loop.held_rise = None

    def _step(self, start: Checkpoint | None, rise: float) -> None:
        loop = self.loop
        loop.held_rise = rise
        loop.run(start, self.progress, loop.problem.target, STEP_TOLERANCE)
        self.points.append(Point(rise, loop.heat_share, loop.checkpoint()))

    def _advance(self, here: Point, growth: float) -> float:
        """Try a step, and return the growth for the next."""
        try:
            self._step(here.solved, min(growth * here.rise, self._past_solution, self._highest))
        except SolveError:
            if self._falls_short:
                raise self._verdict() from None
            if (growth := math.sqrt(growth)) < LEAST_GROWTH:
                raise
        return growth

    @property
    def _past_solution(self) -> float:
        """A rise a little beyond the one at which the last step's secant reaches a share of one."""
        here = self.points[-1]
        if len(self.points) < 2 or (slope := self._slopes(1)[0]) <= 0:
            return math.inf
        return LEAST_GROWTH * here.rise * math.exp(min(-math.log(here.share) / slope, 1.0))

    def _slopes(self, count: int) -> Array:
        """Of the share against the rise, in logarithms, in the last steps."""
        warming, gain = np.diff(np.log([(point.rise, point.share) for point in self.points[-count - 1 :]]), axis=0).T
        return np.asarray(gain / warming)

    @property
    def _most(self) -> float:
        return max(point.share for point in self.points)

    @property
    def _has_peaked(self) -> bool:
        return NEAR_PEAK * self.points[-1].share < self._most

    @property
    def _falls_short(self) -> bool:
        """Whether the heat would burn the oil, or the share is falling or bends too far down to reach one in time."""
        if len(self.points) < 3:
            return False
        *earlier, whole = (point.rise / point.share for point in self.points)
        if whole > max(min(earlier), BURNT - self._supply):  # and thinner oil no longer makes less heat
            return True
        if self._rough and not self._seizes:  # on asperities the heat may stop growing, and the share then recovers
            return False
        (before, slope), here = self._slopes(2), self.points[-1]
        return bool(slope < 0 or (slope < before and DOUBT * here.share * (self._end / here.rise) ** slope < 1))

    @property
    def _end(self) -> float:
        """The rise at which the oil burns, or at which growing parts would have closed the gap.

        A film that merely thins away is overloaded, and the load's curve says by how much.
        """
        if not self._seizes:
            return self._highest
        before, here = self.points[-2:]
        thinning = (before.solved.film - here.solved.film) / (here.rise - before.rise)
        left = max(here.solved.film, 0.0) / thinning if thinning > 0 else math.inf
        return min(here.rise + left, self._highest)

    @property
    def _closing(self) -> float:
        """The mean of what distortion has taken from the gap."""
        space = self.loop.space
        return -space.integral(space.at_points(self.points[-1].solved.iterate.distortion)) / space.integral(1.0)

    @property
    def _seizes(self) -> bool:
        bearing = self.loop.problem.case.bearing
        return isinstance(bearing, Journal) and self._closing > TAKEN_UP * bearing.clearance

    def _verdict(self) -> SolveError:
        """A share that has come near to one might reach it on another mesh."""
        last = self.points[-1]
        if self._seizes:
            state = f"the parts have grown {self._closing * 1e6:.3g} um into the clearance"
            remedy = "more clearance or cooling, or less speed"
        else:
            state = f"it has thinned to {max(last.solved.film, 0) * 1e6:.2g} um"
            remedy = relief_from_heat(self.loop.problem.fluid)
        return (RunawayError if DOUBT * self._most < 1 else DeadEndError)(
            "thermal runaway: the film makes more heat than it sheds at every temperature up to "
            f"{self._supply + last.rise - ZERO_CELSIUS:.0f} degC, where {state}; it needs {remedy}"
        )
