"""What the corners of the tolerances do to the results."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from oilwedge.case.limits import TEMPERATURE_SCALE, Verdict, limits_of, stopped_by
from oilwedge.case.schema import FORMAT
from oilwedge.postprocessing.text.alike import other_than
from oilwedge.studies.corners.between import NO_EFFECT, is_worse, worse_between
from oilwedge.studies.corners.tolerances import CORNER, NOMINAL, Span
from oilwedge.studies.rows import SURVIVAL, headline_keys, name_of, nested, numbers, survival
from oilwedge.studies.sweep.findings import Findings as SweepFindings

USUALLY_LIMITED = {"min_film_m", "max_pressure_Pa", "power_W", "max_film_temperature_degC"}


@dataclass(frozen=True, repr=False)
class Findings(SweepFindings):
    """`case` is the nominal one. Results go by their flattened keys, as in results.csv."""

    spans: list[Span]
    between: SweepFindings | None = None  # the points between the corners that were tried for the limits

    @cached_property
    def worse_between(self) -> dict[str, Verdict]:
        """The verdicts that those points make worse."""
        corners, inside = self._worst_verdicts(), self.between.verdicts if self.between else {}
        return {
            limit.name: verdict
            for limit in limits_of(self.case)
            if (verdict := inside.get(limit.name)) and is_worse(verdict, corners[limit.name], limit)
        }

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        return self._worst_verdicts() | self.worse_between

    @property
    def within_limits(self) -> bool:
        return super().within_limits and (self.between is None or self.between.within_limits)

    @cached_property
    def solved(self) -> dict[int, dict[str, float]]:
        solved = {index: outcome for index, outcome in sorted(self.outcomes.items()) if outcome["converged"]}
        is_timed = any(SURVIVAL in outcome for outcome in solved.values())
        return {index: numbers(one) | (survival(one) if is_timed else {}) for index, one in solved.items()}

    def corner(self, index: int) -> str:
        return str(self.points.values(index)[CORNER])

    @property
    def duty_keys(self) -> list[str]:
        """Those that are varied beside the tolerances."""
        return self.points.keys[1 + len(self.spans) :]

    def place(self, index: int) -> str:
        corner = NOMINAL if self.corner(index) == NOMINAL else f"corner {self.corner(index)}"
        return ", ".join(filter(None, [corner, self.points.label(index, self.duty_keys)]))

    @property
    def nominal(self) -> dict[str, float]:
        """Empty unless just one point is nominal, and has a solution."""
        found = [values for index, values in self.solved.items() if self.corner(index) == NOMINAL]
        return found[0] if found and not self.duty_keys else {}

    @cached_property
    def extremes(self) -> dict[str, tuple[int, int]]:
        """By result, the points at which it is least and greatest."""
        keys = dict.fromkeys(key for values in self.solved.values() for key in values)
        having = {key: [(values[key], index) for index, values in self.solved.items() if key in values] for key in keys}
        return {key: (min(pairs)[1], max(pairs)[1]) for key, pairs in having.items()}

    @cached_property
    def ranges(self) -> dict[str, list[float]]:
        """By result, its least and greatest value over the points that have a solution."""
        return {key: [self.solved[index][key] for index in ends] for key, ends in self.extremes.items()}

    def scale(self, key: str) -> float:
        """The size against which a result's change counts."""
        least, greatest = self.ranges[key]
        middle = abs(self.nominal.get(key, 0.0)) or (abs(least) + abs(greatest)) / 2
        return TEMPERATURE_SCALE if name_of(key).endswith("_degC") else middle or 1.0

    @cached_property
    def main_keys(self) -> list[str]:
        """The main results that the tolerances change."""
        keys = headline_keys(self.ranges)
        return [key for key in keys if self.ranges[key][1] - self.ranges[key][0] > NO_EFFECT * self.scale(key)]

    @cached_property
    def effects(self) -> dict[str, dict[str, float]]:
        """By tolerance and result, the mean change from its low end to its high end, all else being equal."""
        return {span.key: self._mean_changes(span, float) for span in self.spans}

    @cached_property
    def sizes(self) -> dict[str, dict[str, float]]:
        """The same without signs, so that changes which go one way at some corners and back at others do not cancel."""
        return {span.key: self._mean_changes(span, abs) for span in self.spans}

    def _mean_changes(self, span: Span, measure: Callable[[float], float]) -> dict[str, float]:
        pairs = self._pairs(span)
        keys = [key for key in self.ranges if pairs and all(key in low and key in high for low, high in pairs)]
        return {key: statistics.fmean(measure(high[key] - low[key]) for low, high in pairs) for key in keys}

    def _pairs(self, span: Span) -> list[list[dict[str, float]]]:
        """The results of solved corners that differ in this tolerance alone, the low end first."""
        pairs: dict[tuple[str, ...], list[dict[str, float]]] = {}
        for index, results in self.solved.items():
            if self.corner(index) != NOMINAL:
                others = (
                    str(value) for key, value in self.points.values(index).items() if key not in (CORNER, span.key)
                )
                pairs.setdefault(tuple(others), []).append(results)
        return [pair for pair in pairs.values() if len(pair) == 2]

    @property
    def deciding(self) -> list[str]:
        """The main results that have a limit; without any, those that usually do."""
        for wanted in ({verdict["result"] for verdict in self.verdicts.values()}, USUALLY_LIMITED):
            if keys := [key for key in self.main_keys if name_of(key) in wanted]:
                return keys
        return self.main_keys

    def shares(self, tolerance: str) -> dict[str, float]:
        """The size of its effect on each deciding result, over that result's scale."""
        sizes = self.sizes[tolerance]
        return {key: sizes[key] / self.scale(key) for key in self.deciding if key in sizes}

    @property
    def ranking(self) -> list[str]:
        """The tolerances by their greatest effect on a deciding result."""
        return sorted(self.effects, key=lambda key: max(self.shares(key).values(), default=0.0), reverse=True)

    @property
    def cautions(self) -> list[str]:
        """What the ranges leave out."""
        notes = [
            f"the case's own {span.key} is not within its tolerance, so the nominal case was not solved"
            for span in self.spans
            if span.nominal is None
        ]
        if inside := [key for key in self.main_keys if self._peaks_inside(key)]:
            notes.append(
                f"the nominal case lies beyond every corner in {', '.join(inside)}, so the extreme is between the "
                "corners and may be further out; sweep the tolerances to find it"
            )
        notes += map(worse_between, self.worse_between)
        if (between := self.between) is not None:
            notes += [f"{between.place(index)} failed: {between.outcomes[index]['cause']}" for index in between.failed]
            notes += other_than((text for _, text in self.placed_warnings()), between.placed_warnings())
        if any(map(stopped_by, self.outcomes.values())):
            notes.append("a run that was stopped has its results only until then, so they may look the mildest")
        return notes + ["the ranges leave out the corners that have no solution"] * bool(self.failed)

    def _peaks_inside(self, key: str) -> bool:
        at_corners = [at[key] for index, at in self.solved.items() if self.corner(index) != NOMINAL and key in at]
        if self.failed or not at_corners:
            return False
        least, greatest = self.ranges[key]
        return max(min(at_corners) - least, greatest - max(at_corners)) > NO_EFFECT * self.scale(key)

    def to_dict(self) -> dict[str, Any]:
        swept = super().to_dict()
        found = {
            "format": FORMAT,
            "within_limits": self.within_limits,
            "verdicts": self.verdicts,
            "ranges": nested(self.ranges),
            "extremes": nested({key: [self.corner(index) for index in ends] for key, ends in self.extremes.items()}),
            "ranking": self.ranking,
            "effects": {key: nested(effects) for key, effects in self.effects.items()},
        }
        return found | {key: value for key, value in swept.items() if key not in found}
