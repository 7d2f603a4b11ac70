"""The designs that an optimisation tries. Each is solved once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import Limit, stopped_by
from oilwedge.case.schema import Case
from oilwedge.errors import CaseError, SolveError
from oilwedge.studies.optimisation.space import Goal, Range
from oilwedge.studies.output import Announce
from oilwedge.studies.runs import NO_ESTIMATE, Runner
from oilwedge.studies.sensitivity.differences import STEP, Nudge, nudged, tightened

SHARE_STEP = 2 * STEP  # of a range, which is mostly narrower than its values are large


@dataclass(eq=False)
class Trial:
    """`summary` is empty if there is no solution, and `failure` then says why."""

    shares: Array
    summary: dict[str, Any] = field(default_factory=dict)
    failure: Exception | None = None
    value: float = np.nan  # of the goal's result
    margins: Array = field(default_factory=lambda: np.zeros(0))  # as shares, one for each reading of each limit
    nudges: list[Nudge] = field(default_factory=list)  # in the order of the ranges, once its slopes are known


class Trials:
    """Collective. `path` has them in the order in which they were tried."""

    def __init__(
        self, runner: Runner, case: Case, ranges: list[Range], goal: Goal, limits: list[Limit], progress: Announce
    ) -> None:
        self.runner, self.ranges, self.goal, self.limits, self._progress = runner, ranges, goal, limits, progress
        self._case = tightened(case).replace(NO_ESTIMATE)
        self._tried: dict[tuple[float, ...], Trial] = {}
        self._latest: tuple[Trial, int] | None = None  # with the runner's count of solves after it

    @property
    def path(self) -> list[Trial]:
        return list(self._tried.values())

    @property
    def solved(self) -> list[Trial]:
        return [trial for trial in self.path if trial.summary]

    def changes(self, shares: Array) -> dict[str, Any]:
        return {each.key: each.setting(float(share)) for each, share in zip(self.ranges, shares, strict=True)}

    def label(self, trial: Trial) -> str:
        pairs = zip(self.ranges, trial.shares, strict=True)
        return ", ".join(f"{each.key} = {each.label(float(share))}" for each, share in pairs)

    def margins(self, summary: Mapping[str, Any]) -> Array:
        return np.array(
            [limit.margin(read.value) / limit.scale for limit in self.limits for read in limit.readings(summary)]
        )

    def cost(self, trial: Trial) -> float:
        """What is minimised."""
        return -trial.value if self.goal.maximise else trial.value

    def at(self, shares: Array) -> Trial:
        shares = np.clip(np.round(shares, 9), 0, 1)  # so that an end of a range is met exactly
        key = tuple(each.number(float(share)) for each, share in zip(self.ranges, shares, strict=True))
        if key not in self._tried:
            trial = self._solved(shares)
            self._tried[key], self._latest = trial, (trial, self.runner.solves)
            outcome = f"{self.goal.result} = {trial.value:.6g}" if trial.summary else f"failed: {trial.failure}"
            broken = ", outside the limits" * (trial.summary.get("within_limits") is False)
            self._progress(f"[{len(self._tried)}] {self.label(trial)}: {outcome}{broken}")
        return self._tried[key]

    def _solved(self, shares: Array) -> Trial:
        try:
            summary = self.runner.summary(self._case.replace(self.changes(shares)))
        except (CaseError, SolveError) as error:
            return Trial(shares, failure=CaseError(error.problem, error.key) if isinstance(error, CaseError) else error)
        if (stop := stopped_by(summary)) and self.limits:  # no margin says how far it is from lasting
            return Trial(shares, failure=SolveError(f"the run was stopped by {stop}"))
        try:
            return Trial(shares, summary, None, self.goal.value(summary), self.margins(summary))
        except CaseError:
            if not self.solved:
                raise
            # Some results come and go, as the critical mass does where a journal is always stable.
            return Trial(shares, failure=SolveError(f"this design has no {self.goal.result}"))

    def slopes(self, trial: Trial) -> tuple[Array, Array]:
        """Of the cost and of the margins, by the shares. Raises `SolveError` if no design beside it has a solution."""
        if not trial.nudges:
            trial.nudges = self._nudged(trial)
        pairs = list(zip(self.ranges, trial.shares, trial.nudges, strict=True))
        steps = np.array([nudge.step / each.rate(float(share)) for each, share, nudge in pairs])
        try:
            gains = np.array([self.goal.value(each.summary) - self.goal.value(each.before) for each in trial.nudges])
        except CaseError:
            raise SolveError(f"a design beside this one has no {self.goal.result}") from None
        margins = np.array([self.margins(each.summary) - self.margins(each.before) for each in trial.nudges])
        return gains / steps * (-1 if self.goal.maximise else 1), margins.T / steps

    def _nudged(self, trial: Trial) -> list[Nudge]:
        case = self._case.replace(self.changes(trial.shares))
        base = trial.summary
        if self._latest != (
            trial,
            self.runner.solves,
        ):  # the differences must share a mesh, and its grading has moved on
            base = self.runner.summary(case)
        pairs = zip(self.ranges, map(float, trial.shares), strict=True)
        steps = [(each.variable(at), each.rate(at) * SHARE_STEP * (1 if at < 0.5 else -1)) for each, at in pairs]
        found = {nudge.variable.key: nudge for nudge in nudged(self.runner, case, base, steps)}
        return [found[each.key] for each in self.ranges]
