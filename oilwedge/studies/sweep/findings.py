"""A sweep's points and their outcomes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from oilwedge.case.limits import Verdict, limits_of, placed, stopped_by, unsolved
from oilwedge.case.schema import FORMAT, Tables
from oilwedge.studies.rows import as_row, present
from oilwedge.studies.sweep.points import Points
from oilwedge.studies.sweep.store import Outcome


@dataclass(frozen=True, repr=False)
class Findings:
    """`outcomes` has each point's summary, or its `cause` of failure, by the point's place in the grid or table."""

    case: Tables  # one of the points, with its defaults filled in
    points: Points
    outcomes: dict[int, Outcome]
    resumed: int  # points that an earlier run had solved

    @property
    def failed(self) -> list[int]:
        return [index for index in sorted(self.outcomes) if not self.outcomes[index]["converged"]]

    @property
    def versions(self) -> dict[str, int]:
        """How many points each version of oilwedge has solved or tried."""
        return dict(sorted(Counter(outcome["version"] for outcome in self.outcomes.values()).items()))

    def place(self, index: int) -> str:
        return self.points.label(index)

    def placed_warnings(self) -> Iterator[tuple[str, str]]:
        for index, outcome in sorted(self.outcomes.items()):
            yield from ((self.place(index), text) for text in outcome.get("warnings", ()))

    @cached_property
    def worst_points(self) -> dict[str, int]:
        """By limit, the solved point with the least margin."""
        margins: dict[str, list[tuple[float, int]]] = {}
        for index, outcome in self.outcomes.items():
            for name, verdict in outcome.get("verdicts", {}).items():
                margins.setdefault(name, []).append((verdict["margin"], index))
        return {name: min(found)[1] for name, found in margins.items()}

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return self._worst_verdicts()

    def _worst_verdicts(self) -> dict[str, Verdict]:
        """Each limit's at its worst. A point without a solution fails them all."""
        verdicts = {limit.name: unsolved(limit) for limit in limits_of(self.case)}
        for name, index in self.worst_points.items():
            worst = self.outcomes[index]["verdicts"][name]
            verdicts[name] = placed(worst, self.place(index))
            if self.failed and worst["holds"]:
                verdicts[name] |= {"holds": False, "at": f"no solution at {self.place(self.failed[0])}"}
        return verdicts

    @property
    def within_limits(self) -> bool:
        """Without limits: whether every point has a solution, and every run lasts."""
        outcomes = self.outcomes.values()
        return all(each.get("within_limits", each["converged"] and not stopped_by(each)) for each in outcomes)

    @property
    def judged(self) -> dict[str, Any]:
        """As a summary has them; nothing for a case without limits."""
        return {"verdicts": self.verdicts, "within_limits": self.within_limits} if self.verdicts else {}

    def present(self, keys: Sequence[str]) -> list[str]:
        """Those of these results that any point has, with each sensor on its own."""
        return present(keys, self.outcomes.values())

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of results.csv: the varied keys, then the summary with nested values flattened."""
        return [
            self.varied(index) | {"converged": outcome["converged"], "cause": ""} | as_row(outcome)
            for index, outcome in sorted(self.outcomes.items())
        ]

    def varied(self, index: int) -> dict[str, Any]:
        """A point's values as columns, each number beside its unit."""
        columns: dict[str, Any] = {}
        for key, value in self.points.values(index).items():
            columns |= {key: value.number, f"{key}.unit": value.unit} if value.unit else {key: value.setting}
        return columns

    def to_dict(self) -> dict[str, Any]:
        points = [
            {"values": {key: value.setting for key, value in self.points.values(index).items()}} | outcome
            for index, outcome in sorted(self.outcomes.items())
        ]
        counts = {"solved": len(points) - len(self.failed), "failed": len(self.failed), "resumed": self.resumed}
        about = {"format": FORMAT, "keys": self.points.keys}
        return about | self.judged | counts | {"points": points}
