"""Checks the best design from cold, on a finer mesh and at the corners of its tolerances, and moves it until it passes.

What each check takes off a margin changes little with the design. So the search runs on the nominal case and its own
mesh, and is asked to leave those allowances.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import ROUND_OFF, Limit, Verdict, placed, stopped_by
from oilwedge.case.schema import Case
from oilwedge.errors import CaseError, OutOfMemoryError, SolveError
from oilwedge.postprocessing.text.alike import other_than
from oilwedge.postprocessing.text.verdicts import unit_of
from oilwedge.studies.corners.between import ROUNDS, is_worse, next_places, worse_between
from oilwedge.studies.corners.tolerances import CORNER, NOMINAL, OWN_TOLERANCE, corner_axis, label_of, spans_of
from oilwedge.studies.optimisation.search import Search
from oilwedge.studies.optimisation.trials import Trial
from oilwedge.studies.output import Announce
from oilwedge.studies.runs import NO_ESTIMATE
from oilwedge.studies.sweep.axes import Value

MAX_ROUNDS = 3  # on the finer mesh; a design moves too little for a second correction to be usual
MAX_CORNER_ROUNDS = 6
MOST_LEVERAGE = 4
WASTED = 2e-3  # an allowance that is too large by more than this is worth another round
MESH_CHANGE = 0.02  # of the result: as much as a solve's own estimate warns of


def _leverage(rounds: list[tuple[Array, Array]]) -> Array | float:
    """The nominal margin that it takes to gain some at the worst corner, by the secant through the last two rounds."""
    if len(rounds) < 2:
        return 1.0
    nominal, worst = np.subtract(rounds[-1], rounds[-2])
    return np.asarray(np.clip(nominal / np.where(worst, worst, np.inf), 1, MOST_LEVERAGE))


def _changed(design: Case, point: dict[str, Value]) -> Case:
    return design.replace({key: value.setting for key, value in point.items()})


def _worst(summaries: dict[str, dict[str, Any]], limit: Limit) -> str:
    return min(summaries, key=lambda place: summaries[place]["verdicts"][limit.name]["margin"])


def _worst_verdict(summaries: dict[str, dict[str, Any]], limit: Limit) -> Verdict:
    return dict(summaries[_worst(summaries, limit)]["verdicts"][limit.name])


@dataclass
class Checks:
    """Collective. After `run`, `chosen` is the design that was checked last, and the rest is about it."""

    search: Search
    case: Case
    at_corners: bool
    progress: Announce
    summary: dict[str, Any] = field(default_factory=dict)  # as `solve` gives it
    finer: dict[str, Any] | None = None  # its summary on the finer mesh
    worst: dict[str, Any] | None = None  # the verdicts at their worst corners
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.chosen: Trial = self.search.best
        self._for_mesh, self._for_corners = np.zeros((2, len(self.chosen.margins)))
        self._corners: dict[Trial, dict[str, dict[str, Any]]] = {}  # the summaries of each design, by place
        self._deciding: dict[Trial, dict[str, dict[str, Value]]] = {}  # the values at the limits' worst places
        self._inside: dict[Trial, list[str]] = {}  # warnings of the limits that are worst between the corners

    def other_warnings(self) -> list[str]:
        """Those of the corners and the finer mesh that the design's own solve does not give."""
        summaries = self._corners.get(self.chosen, {}) | ({"on the finer mesh": self.finer} if self.finer else {})
        given = ((place, text) for place, summary in summaries.items() for text in summary["warnings"])
        given = (each for each in given if not each[1].startswith("the mesh error is"))  # their verdicts have it
        return [*self._inside.get(self.chosen, ()), *other_than(self.chosen.summary["warnings"], given)]

    def run(self) -> None:
        """Raises `SolveError` if no design meets the limits on the case's own mesh."""
        if not self.chosen.summary.get("within_limits", True):
            raise SolveError(self._out_of_reach(self.chosen.summary["verdicts"]))
        for left in reversed(range(MAX_ROUNDS)):
            if self.at_corners:
                self._settle_corners()
            self._solve_afresh()
            if not self._solve_finer() or self._passes():
                return
            if left:
                self.search.require(self._for_mesh + self._for_corners)
            if not left or self.search.shortfall(self.search.best):
                break
            self.chosen = self.search.best
        self.warnings.append("the best design breaks its limits on the finer mesh, and none was found that does not")

    def _passes(self) -> bool:
        return bool(np.all(self.chosen.margins - self._for_mesh - self._for_corners >= -ROUND_OFF))

    def _solve_afresh(self) -> None:
        """A trial takes over its neighbour's grading, so its margins may differ from these by the mesh's error."""
        runner, self.warnings = self.search.trials.runner, []
        try:
            self.summary = runner.afresh(self._design())
        except SolveError as error:
            self.summary = runner.summary(self._design())
            self.warnings.append(
                f"the best design solves only from a start at a design beside it, not from cold ({error})"
            )

    def _solve_finer(self) -> bool:
        trials, refine = self.search.trials, self.case.mesh.refine + 1
        self.progress(f"checking {trials.label(self.chosen)} at mesh.refine = {refine}")
        self.finer = None
        try:
            design = self._design().replace({"mesh.refine": refine} | NO_ESTIMATE)
            finer = trials.runner.summary(design)
            corners = dict(self._deciding_corners(design))
            change = abs(trials.goal.value(finer) - self.chosen.value) / trials.goal.size(self.chosen.value)
        except (CaseError, SolveError, OutOfMemoryError) as error:
            self.warnings.append(f"the best design could not be checked at mesh.refine = {refine} ({error})")
            return False
        self._require_lasting(finer, f"on the finer mesh ({NOMINAL})")
        for at, summary in corners.items():
            self._require_lasting(summary, f"at {at}")
        if change > MESH_CHANGE:
            self.warnings.append(
                f"{trials.goal.result} changes by {100 * change:.2g} % on the finer mesh; raise mesh.refine"
            )
        least = np.min([trials.margins(summary) for summary in (self.summary, finer, *corners.values())], axis=0)
        self.finer, self._for_mesh = finer, np.maximum(self.chosen.margins - self._for_corners - least, 0)
        for at, summary in corners.items():
            broken = {name: verdict for name, verdict in summary["verdicts"].items() if not verdict["holds"]}
            self.worst = (self.worst or {}) | {name: placed(each, at) for name, each in broken.items()}
        return True

    def _deciding_corners(self, finer: Case) -> Iterator[tuple[str, dict[str, Any]]]:
        """The summaries at the limits' worst places. A run in time has begun from cold already."""
        for at, point in self._deciding.get(self.chosen, {}).items():
            yield f"{at}, on the finer mesh", self._summary_at(finer, point)
        for at, point in self._deciding.get(self.chosen, {}).items() if self.case.transient is None else ():
            yield at, self.search.trials.runner.afresh(_changed(self._design(), point))

    def _design(self) -> Case:
        return self.case.replace(self.search.trials.changes(self.chosen.shares))

    def _settle_corners(self) -> None:
        search, rounds, passed = self.search, list[tuple[Array, Array]](), None
        for left in reversed(range(MAX_CORNER_ROUNDS)):
            rounds.append((self.chosen.margins, self._solve_corners()))
            self._for_corners = self.chosen.margins - rounds[-1][1]
            passed = (self.chosen, self.worst, self._for_corners) if self._passes() else passed
            wanted = self._for_mesh + self._for_corners
            is_wasteful = np.any(search.allowances - wanted > WASTED)
            if not left or (self._passes() and not is_wasteful):
                break
            search.require(wanted + np.maximum(wanted - self.chosen.margins, 0) * (_leverage(rounds) - 1))
            if search.best is self.chosen:
                break
            self.chosen = search.best
        if passed is not None:
            self.chosen, self.worst, self._for_corners = passed
        if self.worst is not None and not all(verdict["holds"] for verdict in self.worst.values()):
            raise SolveError(self._out_of_reach(self.worst))

    def _solve_corners(self) -> Array:
        """The least margins. Each solve covers a `clearance_tolerance` by itself."""
        trials, design = self.search.trials, self._design()
        spans = spans_of(design.replace({OWN_TOLERANCE: None}))
        self.progress(f"checking {trials.label(self.chosen)} at the corners of its tolerances")
        axis, summaries = corner_axis(spans), {NOMINAL: self.chosen.summary}
        places = {NOMINAL: {span.key: span.nominal for span in spans if span.nominal}}
        for name, *values in (row for row in axis.rows if str(row[0]) != NOMINAL):
            places[f"{CORNER} {name}"] = corner = dict(zip(axis.keys[1:], values, strict=True))
            summaries[f"{CORNER} {name}"] = self._summary_at(design, corner, "the corner ")
        at_corners = {limit: _worst_verdict(summaries, limit) for limit in trials.limits}
        for done in range(ROUNDS):
            tried = [(places[at], summary) for at, summary in summaries.items()]
            for point in next_places(spans, trials.limits, tried, first=not done):
                places[label_of(point)], summaries[label_of(point)] = point, self._summary_at(design, point)
        self._inside[self.chosen] = [
            worse_between(limit.name)
            for limit, verdict in at_corners.items()
            if is_worse(_worst_verdict(summaries, limit), verdict, limit)
        ]
        if all(verdict["holds"] for summary in summaries.values() for verdict in summary["verdicts"].values()):
            for at, summary in summaries.items():
                self._require_lasting(summary, f"at {at}")
        worst = {limit.name: _worst(summaries, limit) for limit in trials.limits}
        self.worst = {name: placed(summaries[at]["verdicts"][name], at) for name, at in worst.items()}
        self._corners[self.chosen] = summaries
        self._deciding[self.chosen] = {at: places[at] for at in worst.values() if at != NOMINAL}
        return np.asarray(np.min([trials.margins(summary) for summary in summaries.values()], axis=0))

    def _require_lasting(self, summary: dict[str, Any], where: str) -> None:
        """A broken limit moves the design, but nothing tells the search how far a stopped run is from lasting."""
        verdicts = summary.get("verdicts", {}).values()
        if (stop := stopped_by(summary)) and verdicts and all(verdict["holds"] for verdict in verdicts):
            raise SolveError(
                f"the run of the best design, {self.search.trials.label(self.chosen)}, is stopped by {stop} {where}; "
                "add a limit that is broken before that, or tighten the limits or the tolerances"
            )

    def _summary_at(self, design: Case, point: dict[str, Value], kind: str = "") -> dict[str, Any]:
        trials = self.search.trials
        try:
            return trials.runner.summary(_changed(design, point))
        except SolveError as error:
            raise SolveError(
                f"the best design, {trials.label(self.chosen)}, has no solution at {kind}{label_of(point)} ({error}); "
                "tighten the limits or the tolerances"
            ) from None

    def _out_of_reach(self, verdicts: dict[str, Any]) -> str:
        broken = []
        for name, verdict in verdicts.items():
            if not verdict["holds"]:
                unit, place = unit_of(verdict, self.case, "si"), verdict.get("at")
                value, limit = (f"{unit.text(verdict[key])} {unit.unit}" for key in ("value", "limit"))
                broken.append(f"limits.{name} ({value} against {limit}{f'; {place}' * bool(place)})")
        return (
            f"no design was found in the ranges that meets the limits. The nearest, "
            f"{self.search.trials.label(self.chosen)}, breaks {' and '.join(broken)}; "
            "the search is local, so try another start or other ranges or keys before you ease the limit"
        )
