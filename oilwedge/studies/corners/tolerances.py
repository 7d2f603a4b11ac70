"""A case's tolerances as the two ends of each, and the corners that they make."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from oilwedge.case.checks.assumptions import held_preload
from oilwedge.case.checks.spelling import doubtful_spellings
from oilwedge.case.checks.varying import in_one_machine
from oilwedge.case.overrides import get_key, rivals
from oilwedge.case.schema import Case, Tables, file_of, typed_tables
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import Measure
from oilwedge.case.variables import Variable, require_input, value_of, variable
from oilwedge.errors import CaseError
from oilwedge.postprocessing.text.description import input_text
from oilwedge.solving import check
from oilwedge.studies.sweep.axes import Axis, Value
from oilwedge.studies.sweep.points import Points

MAX_CORNERS = 1024
CORNER, NOMINAL = "corner", "nominal"
OWN_TOLERANCE = "bearing.clearance_tolerance"
CLEARANCES = ("bearing.radial_clearance", "bearing.diametral_clearance")


@dataclass(frozen=True)
class Span:
    """One tolerance. `nominal` is None unless the case's own value lies within it."""

    key: str
    low: Value
    high: Value
    nominal: Value | None

    @property
    def half_width(self) -> float:
        """Zero between words."""
        return ((self.high.number or 0.0) - (self.low.number or 0.0)) / 2

    def at(self, share: float) -> Value | None:
        """So far from the low end to the high one; None between words or counts."""
        low, high = self.low.number, self.high.number
        return None if low is None or high is None else _number(self.key, low + share * (high - low), self.low.unit)


def spans_of(case: Case) -> list[Span]:
    """Those of `[tolerances]`, and a journal's `clearance_tolerance`. Raises `CaseError`."""
    resolved = check(case)[0].case
    try:
        given = dict(case.tolerances or {})
        given |= _clearance(resolved, given)
        if 2 ** len(given) > MAX_CORNERS:
            raise CaseError(
                f"{len(given)} tolerances make {2 ** len(given):,} corners; the limit is {MAX_CORNERS:,}. "
                "Keep those that matter most, which the command sensitivities shows",
                "tolerances",
            )
        return [_span(case, resolved, key, given) for key in given]
    except CaseError as error:
        raise error.in_file(file_of(case)) from None


def tolerance_doubts(case: Case, resolved: Tables, spans: list[Span], varied: Iterable[str] = ()) -> Iterator[str]:
    """Where the corners may not be those of one real machine. `varied` are the keys that they are crossed with."""
    keys = [span.key for span in spans]
    yield from in_one_machine(case, [*keys, *varied])
    # Each corner has these keys in SI, so no point's own warnings show how they were typed.
    yield from (text for text in doubtful_spellings(case) if any(f"{key} =" in text for key in keys))
    for span in (span for span in spans if span.key in CLEARANCES):
        yield from held_preload(case, resolved, span.half_width)
    middles = _default_middles(case, resolved)
    for own, other in (pair for pair in itertools.permutations(spans, 2) if pair[0].key in middles):
        ends = (check(case.replace({OWN_TOLERANCE: None, other.key: end.setting})) for end in (other.low, other.high))
        if any(abs((value_of(case, end.case, own.key) or 0) - middles[own.key]) > own.half_width for end, _ in ends):
            yield (
                f"the tolerance on {own.key} is about its nominal default, which {other.key} would move further than "
                "that, so the corners miss that change; give the two ends that cover both"
            )


def _default_middles(case: Case, resolved: Tables) -> dict[str, Any]:
    """The keys whose plus and minus is about a default, and that default."""
    given = typed_tables(case)
    about = [key for key, span in (case.tolerances or {}).items() if not isinstance(span, list)]
    return {key: value_of(case, resolved, key) for key in about if get_key(given, key) is None}


def require_fixed_middles(case: Case, duties: Points) -> None:
    """Plus and minus is about one value, so that may not be a default which follows the keys that are varied."""
    middles = _default_middles(case, check(case)[0].case)
    for index in range(len(duties) if middles else 0):
        try:
            there = check(duties.case(index))[0].case
            moved = [key for key, middle in middles.items() if value_of(case, there, key) != middle]
        except CaseError:  # such a point fails by itself
            continue
        if moved:
            problem = f"is about a default, which is another at {duties.label(index)}; run the points one by one"
            raise CaseError(problem, f'tolerances."{moved[0]}"').in_file(file_of(case))


def _clearance(resolved: Tables, given: dict[str, Any]) -> dict[str, str]:
    bearing = resolved.bearing
    if not isinstance(bearing, Journal) or bearing.clearance_tolerance is None:
        return {}
    key = f"bearing.{'radial' if bearing.radial_clearance else 'diametral'}_clearance"
    if given.keys() & {key, OWN_TOLERANCE, *rivals(key)}:
        raise CaseError("gives the clearance's tolerance, and so does [tolerances]; remove one", OWN_TOLERANCE)
    return {key: Measure(bearing.clearance_tolerance, "m").text()}


def _span(case: Case, resolved: Tables, key: str, given: dict[str, Any]) -> Span:
    try:
        require_input(case, key)
        if clashing := given.keys() & rivals(key):
            raise ValueError(f"{clashing.pop()} gives the same thing; remove one")
        if isinstance(given[key], list):
            span = _between(case, resolved, key, *given[key])
        else:
            span = _around(variable(case, resolved, key), given[key])
        for end in (span.low, span.high):
            _require_valid(case, key, end)
        return span
    except ValueError as error:
        raise CaseError(str(error), f'tolerances."{key}"') from None
    except CaseError as error:
        raise CaseError(f"{error.key}: " * (error.key != key) + error.problem, f'tolerances."{key}"') from None


def _require_valid(case: Case, key: str, end: Value) -> None:
    """Ends that are valid alone but clash with each other make a corner without a solution."""
    try:
        check(case.replace({OWN_TOLERANCE: None} | {key: end.setting}))
    except CaseError as error:
        raise CaseError(f"{error.problem} (at {end.label})", error.key) from None


def _around(nominal: Variable, tolerance: str | float) -> Span:
    half = nominal.difference(tolerance)
    if half <= 0:
        raise ValueError("is plus and minus, so it must be greater than zero")
    low, high, middle = (_number(nominal.key, nominal.value + sign * half, nominal.unit) for sign in (-1, 1, 0))
    return Span(nominal.key, low, high, middle)


def _between(case: Case, resolved: Tables, key: str, *settings: Any) -> Span:
    own, ends = value_of(case, resolved, key), [case.replace({key: setting}) for setting in settings]
    low, high = (value_of(end, end, key) for end in ends)
    if not all(isinstance(end, float) for end in (low, high)) or _unit(low) != _unit(high):  # words or counts
        if low == high:
            raise ValueError("its two ends are the same; remove it, or widen it")
        first, second = map(Value, settings)
        return Span(key, first, second, first if own == low else second if own == high else None)
    if low >= high:
        raise ValueError("is empty; give the low end and then a higher one")
    is_within = isinstance(own, float) and _unit(own) == _unit(low) and low <= own <= high
    first, second = (_number(key, end, _unit(low)) for end in (low, high))
    return Span(key, first, second, _number(key, own, _unit(low)) if is_within else None)


def _unit(value: Any) -> str:
    return getattr(value, "unit", "")


def _number(key: str, value: float, unit: str) -> Value:
    number = float(f"{value:.12g}")
    setting = Measure(number, unit).text() if unit else number
    return Value(setting, number, unit, input_text(key, setting, "si"))


def label_of(point: dict[str, Value]) -> str:
    return ", ".join(f"{key} = {value.label}" for key, value in point.items())


def corner_axis(spans: list[Span]) -> Axis:
    """The nominal case if it lies within every tolerance; then the corners from 1, the last key changing fastest."""
    corners = list(itertools.product(*((span.low, span.high) for span in spans)))
    rows = [(Value(str(number)), *corner) for number, corner in enumerate(corners, 1)]
    nominal = tuple(span.nominal for span in spans if span.nominal is not None)
    if len(nominal) == len(spans) and nominal not in corners:
        rows.insert(0, (Value(NOMINAL), *nominal))
    keys = [span.key for span in spans]
    places = [label_of(dict(zip(keys, row[1:], strict=True))) for row in rows]
    return Axis((CORNER, *keys), rows, [f"at the corner {place}" for place in places])
