"""Points between the corners at which a limit may be worse than at any of them.

A film is thinnest with the load on a pad, and a critical mass may dip in the middle of a range. So each limit that is
near is followed from its worst corner along every tolerance in turn.
"""

from collections.abc import Iterator, Mapping

from oilwedge.case.limits import Limit, Verdict
from oilwedge.studies.corners.tolerances import Span
from oilwedge.studies.sweep.axes import Value

NEAR = 0.25  # a margin, as a share of its limit
MIDDLE, QUARTERS = (0.5,), (0.25, 0.5, 0.75)


def points_between(
    spans: list[Span], corner: Mapping[str, Value], limit: Limit, verdict: Verdict
) -> Iterator[dict[str, Value]]:
    """`corner` has the values at which this `verdict` is the limit's worst."""
    dips = limit.name == "critical_mass"
    if not dips and verdict["margin"] > NEAR * limit.scale:
        return
    for span in spans:
        if span.key == "operation.speed" and (span.low.number or 0) < 0 < (span.high.number or 0):
            continue  # two senses of rotation, not a range through rest
        for value in filter(None, map(span.at, QUARTERS if dips or span.low.unit == "rad" else MIDDLE)):
            yield dict(corner) | {span.key: value}
