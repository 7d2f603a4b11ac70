"""What an optimisation may change, and what it aims at."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from oilwedge.case.limits import TEMPERATURE_SCALE
from oilwedge.case.overrides import rivals
from oilwedge.case.schema import Case, Tables
from oilwedge.case.tables.table import dotted, nearest
from oilwedge.case.variables import Variable, require_input, value_of, variable
from oilwedge.errors import CaseError
from oilwedge.postprocessing.text.quantities import LABELS
from oilwedge.studies.rows import ABOUT_THE_SOLVE, SENSORS, name_of, numbers, survival
from oilwedge.studies.sweep.axes import ends

MAX_KEYS = 20
WIDE_RANGE = 4  # high over low, from which equal ratios matter more than equal steps
DIGITS = 6  # of the range, to which a value is written
_PROBES = (0.0, 1.0, 0.5, 0.25, 0.75, 0.1, 0.9)  # shares of a range, of which two must make a valid case
_PARTS = ("final.", "clearance_limits.tight.", "clearance_limits.loose.")  # summaries within a summary


@dataclass(frozen=True)
class Range:
    """One key's values, in the user's `unit`. A *share* runs from 0 at `low` to 1 at `high`."""

    key: str
    low: float
    high: float
    unit: str
    si_unit: str = ""
    zero: float = 0.0  # the SI value of 0, and
    size: float = 1.0  # that of a difference of 1

    @property
    def is_logarithmic(self) -> bool:
        return 0 < WIDE_RANGE * self.low <= self.high

    def number(self, share: float) -> float:
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        exact = self.low * (self.high / self.low) ** share if self.is_logarithmic else self.low + share * self._span
        return round(exact, DIGITS - math.floor(math.log10(exact if self.is_logarithmic else self._span)))

    @property
    def _span(self) -> float:
        return self.high - self.low

    def setting(self, share: float) -> str | float:
        number = self.number(share)
        return f"{number:.15g} {self.unit}" if self.unit else number

    def label(self, share: float) -> str:
        return f"{self.number(share):.5g} {self.unit}".strip()

    def variable(self, share: float) -> Variable:
        return Variable(self.key, self.zero + self.size * self.number(share), self.si_unit)

    def rate(self, share: float) -> float:
        """The change of the SI value with the share."""
        return self.size * (self.number(share) * math.log(self.high / self.low) if self.is_logarithmic else self._span)

    def share_of(self, value: Any) -> float:
        """Of a case's own value; the middle if it has none of this kind."""
        if not isinstance(value, float) or getattr(value, "unit", "") != self.si_unit or not math.isfinite(value):
            return 0.5
        number = min(max((value - self.zero) / self.size, self.low), self.high)
        if self.is_logarithmic:
            return math.log(number / self.low) / math.log(self.high / self.low)
        return (number - self.low) / self._span


def make_ranges(case: Case, resolved: Tables, vary: Mapping[str, Any]) -> list[Range]:
    """Raises `CaseError`."""
    keys = [dotted(key) for key in vary]
    if not 0 < len(keys) <= MAX_KEYS:
        raise CaseError(f"give from 1 to {MAX_KEYS} keys, each as --vary KEY=LOW:HIGH, not {len(keys)}")
    for key in keys:
        if keys.count(key) > 1:
            raise CaseError("is varied twice; remove one", key)
        for rival in set(rivals(key)) & set(keys):
            raise CaseError(f"is varied with {rival}, which gives the same thing; remove one", key)
        require_input(case, key)
        value_of(case, resolved, key)
    return [_in_si(case, _as_typed(key, given)) for key, given in zip(keys, vary.values(), strict=True)]


def _as_typed(key: str, given: Any) -> Range:
    first, last = ends(key, given)
    if key.endswith("_rise") and first.unit != last.unit:  # they would be converted as temperatures
        raise CaseError(f"is a rise, so give both ends in one unit, not {first} and {last}", key)
    low, high = first.in_unit(last.unit), last.number
    if low is None or high is None:
        remedy = "use sweep to compare words" if None in (first.number, high) else "give both ends in one unit"
        raise CaseError(f"needs two numbers of one kind, not {first} and {last}; {remedy}", key)
    if not low < high or not math.isfinite(high - low):
        raise CaseError(f"the range from {first} to {last} is empty; give the low end and then a higher one", key)
    return Range(key, low, high, last.unit)


def _in_si(case: Case, typed: Range) -> Range:
    """The case converts the values, so that they mean what they would in its file.

    An end that the key itself cannot take is refused. One that only clashes with another key is a trial that fails.
    """
    valid, faults = list[tuple[float, Variable]](), list[CaseError]()
    for share in _PROBES:
        try:
            probe = case.replace({typed.key: typed.setting(share)})
        except CaseError as error:
            if error.key == typed.key:
                raise CaseError(f"{error.problem} (at {typed.label(share)})", error.key) from None
            faults.append(error)
            continue
        valid.append((typed.number(share), variable(probe, probe, typed.key)))
        if len(valid) == 2:
            (first, at_first), (second, at_second) = valid
            size = (at_second.value - at_first.value) / (second - first)
            return Range(
                typed.key, typed.low, typed.high, typed.unit, at_first.unit, at_first.value - size * first, size
            )
    raise faults[0]


@dataclass(frozen=True)
class Goal:
    result: str  # a flattened key of the summary
    maximise: bool

    def value(self, summary: Mapping[str, Any]) -> float:
        """The sensors without a name are the hottest of them. Raises `CaseError` if the summary has no such result."""
        found = numbers(summary) | survival(summary)
        if self.result == SENSORS and SENSORS in summary:
            return float(max(summary[SENSORS].values()))
        if self.result not in found:
            entries = [key for key in found if name_of(key) == name_of(self.result)]
            choices = entries or [key for key in found if "." not in key]
            raise CaseError(f"this case gives no {self.result}; choose from {', '.join(choices)}", self.option)
        return found[self.result]

    def size(self, value: float) -> float:
        """Against which a change counts."""
        return TEMPERATURE_SCALE if "_degC" in self.result else abs(value) or 1.0

    @property
    def option(self) -> str:
        return "--maximise" if self.maximise else "--minimise"


def make_goal(resolved: Tables, maximise: str | None, minimise: str | None) -> Goal:
    """Raises `CaseError`."""
    if (maximise is None) == (minimise is None):
        raise CaseError("give exactly one of --maximise RESULT and --minimise RESULT, such as --maximise min_film_m")
    goal = Goal((maximise or minimise or "").strip(), maximise is not None)
    inner = next((goal.result.removeprefix(part) for part in _PARTS if goal.result.startswith(part)), goal.result)
    name, _, entry = inner.partition(".")
    known = [key for key in LABELS if key not in ABOUT_THE_SOLVE]
    if name not in known:
        meant = sorted((key for key in known if name and f"_{name.lower()}_" in f"_{key.lower()}_"), key=len)[:4]
        remedy = f"did you mean {' or '.join(map(repr, meant))}?" if meant else nearest(name, known)
        raise CaseError(f"'{goal.result}' is an unknown result; {remedy}", goal.option)
    sensors = [sensor.name for sensor in resolved.sensor or ()]
    if name == SENSORS and (entry not in sensors if entry else not sensors):
        raise CaseError(
            f"the case has no such sensor; {nearest(entry, sensors) if sensors else 'add one'}", goal.option
        )
    return goal
