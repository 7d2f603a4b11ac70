"""What an optimisation found."""

from dataclasses import dataclass
from typing import Any

from oilwedge.case.limits import limits_of, placed
from oilwedge.case.schema import FORMAT, Case, Tables
from oilwedge.studies.optimisation.space import Goal, Range
from oilwedge.studies.optimisation.trials import Trial
from oilwedge.studies.rows import as_row
from oilwedge.studies.sensitivity.findings import Findings as Derivatives


@dataclass(frozen=True, repr=False)
class Findings:
    """`best` is the best case, `case` the same with its defaults filled in, and `summary` its solution.

    `finer` is its summary on the next finer mesh, if that was solved. `binding` names the limits that hold it back.
    """

    best: Case
    case: Tables
    summary: dict[str, Any]
    finer: dict[str, Any] | None
    worst: dict[str, Any] | None  # the verdicts at their worst corners, if the limits were kept there
    goal: Goal
    ranges: list[Range]
    path: list[Trial]
    chosen: Trial
    binding: list[str]
    edges: list[str]  # the keys that cannot go further without losing the solution
    sensitivities: Derivatives | None
    solves: int
    warnings: list[str]

    @property
    def keys(self) -> list[str]:
        return [each.key for each in self.ranges]

    @property
    def values(self) -> list[float]:
        """The best design, in SI and in the order of the keys."""
        return self.values_of(self.chosen)

    def values_of(self, trial: Trial) -> list[float]:
        pairs = zip(self.ranges, trial.shares, strict=True)
        return [float(f"{each.variable(float(share)).value:.12g}") for each, share in pairs]

    @property
    def at_ends(self) -> dict[str, str]:
        """The keys that their ranges hold back, each with "low" or "high"."""
        ends = {0.0: "low", 1.0: "high"}
        return {key: ends[share] for key, share in zip(self.keys, self.chosen.shares, strict=True) if share in ends}

    @property
    def judged(self) -> dict[str, Any]:
        """On the case's own mesh, and at any corners; but on the finer mesh for a limit that fails there."""
        if not limits_of(self.case):
            return {}
        verdicts = dict(self.summary["verdicts"])
        for name, verdict in (self.worst or {}).items():  # the search's own solves have no mesh error
            verdicts[name] = verdicts[name] | verdict
        for name, verdict in (self.finer or {}).get("verdicts", {}).items():
            if not verdict["holds"]:
                verdicts[name] = placed(verdict, "on the finer mesh")
        return {"verdicts": verdicts, "within_limits": all(verdict["holds"] for verdict in verdicts.values())}

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of path.csv: every design that was tried, in SI."""
        return [
            {"trial": number, "best": trial is self.chosen}
            | dict(zip(self.keys, self.values_of(trial), strict=True))
            | {"converged": bool(trial.summary), "cause": str(trial.failure or "")}
            | as_row(trial.summary)
            for number, trial in enumerate(self.path, 1)
        ]

    def to_dict(self) -> dict[str, Any]:
        aim = {"maximise" if self.goal.maximise else "minimise": self.goal.result}
        found = {"keys": self.keys, "values": self.values, "binding": self.binding, "at_ends": self.at_ends}
        path = [
            {"values": self.values_of(trial)}
            | ({"value": trial.value} if trial.summary else {"cause": str(trial.failure)})
            | {"within_limits": trial.summary.get("within_limits", bool(trial.summary))}
            for trial in self.path
        ]
        solutions = {"solves": self.solves, "summary": self.summary, "finer": self.finer, "path": path}
        return {"format": FORMAT, "warnings": self.warnings} | self.judged | aim | found | solutions
