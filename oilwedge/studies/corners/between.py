"""Points between the corners at which a limit may be worse than at any of them.

A film is thinnest with the load on a pad, and a critical mass may dip in the middle of a range. So each limit that is
near is followed from its worst place along every tolerance in turn, and every limit along a wide angle. That is done
again from any worse place that it finds.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from oilwedge.case.limits import Limit, Verdict
from oilwedge.studies.corners.tolerances import Span
from oilwedge.studies.sweep.axes import Value

type Place = dict[str, Value]
type Tried = Sequence[tuple[Place, Mapping[str, Any]]]  # each with its summary

ROUNDS = 4
NEAR = 0.25  # a margin, as a share of its limit
NO_EFFECT = 1e-4  # of a result: within what the solver leaves of one that the case imposes
WIDEST_STEP = math.radians(15)  # of an angle, over which a load may pass from a pad's middle toward its edge
MISALIGNMENT = "operation.misalignment"


def next_places(spans: list[Span], limits: Iterable[Limit], tried: Tried, *, first: bool) -> list[Place]:
    """Those of one round that are new. The `first` also crosses the wide angles."""
    found = list[Place]()
    for limit in limits:
        margins = [summary["verdicts"][limit.name]["margin"] for _, summary in tried]
        worst = next(index for index, margin in enumerate(margins) if margin <= min(margins) + NO_EFFECT * limit.scale)
        place, is_near = tried[worst][0], margins[worst] <= NEAR * limit.scale
        found += _along_each(spans, place, limit, is_near=is_near)
        found += _in_any_direction(spans, place) if first else ()
    known = {frozenset(place.items()) for place, _ in tried}
    return [place for key, place in {frozenset(each.items()): each for each in found}.items() if key not in known]


def _along_each(spans: list[Span], place: Place, limit: Limit, *, is_near: bool) -> Iterator[Place]:
    for span in spans:
        if span.key == "operation.speed" and (span.low.number or 0) < 0 < (span.high.number or 0):
            continue  # two senses of rotation, not a range through rest
        dips = limit.name == "critical_mass" or (is_near and span.low.unit == "rad")
        parts = max(4 if dips else 2 if is_near else 1, _steps(span))
        yield from (place | {span.key: value} for value in _divided(span, parts)[1:-1])


def _in_any_direction(spans: list[Span], place: Place) -> Iterator[Place]:
    """Two directions matter by the angle between them, and a misalignment's only where that is great."""
    for span in (span for span in spans if span.key == MISALIGNMENT):
        place = place | {span.key: max(span.low, span.high, key=lambda end: abs(end.number or 0))}
    wide = [span for span in spans if _steps(span)]
    for span in wide:
        yield from (place | {span.key: value} for value in _divided(span, _steps(span)))
    for one, other in itertools.combinations(wide, 2):
        for pair in itertools.product(*(_divided(span, _steps(span))[::2] for span in (one, other))):
            yield place | dict(zip((one.key, other.key), pair, strict=True))


def _steps(span: Span) -> int:
    """Along a wide angle, an even number, to include the middle. Otherwise zero."""
    width = 2 * span.half_width
    return 2 * math.ceil(width / WIDEST_STEP / 2 - 1e-9) if span.low.unit == "rad" and width > WIDEST_STEP else 0


def _divided(span: Span, parts: int) -> list[Value]:
    """With both ends."""
    return [span.low, *filter(None, (span.at(part / parts) for part in range(1, parts))), span.high]


def is_worse(verdict: Verdict, other: Verdict, limit: Limit) -> bool:
    if other["holds"] != verdict["holds"]:
        return bool(other["holds"])
    return verdict["margin"] is not None and verdict["margin"] < other["margin"] - NO_EFFECT * limit.scale


def worse_between(name: str) -> str:
    return (
        f"limits.{name} is worse between the corners than at any, so the corners' ranges miss its extreme, which "
        "may be further out than its verdict; sweep the tolerances to find it"
    )
