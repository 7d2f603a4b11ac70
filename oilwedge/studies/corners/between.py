"""Points between the corners at which a limit may be worse than at any of them.

A film is thinnest with the load on a pad, and a critical mass may dip in the middle of a range. So each limit that is
near is followed from its worst corner along every tolerance in turn, and every limit along a wide angle.
"""

import math
from collections.abc import Iterator, Mapping

from oilwedge.case.limits import Limit, Verdict
from oilwedge.studies.corners.tolerances import Span
from oilwedge.studies.sweep.axes import Value

NEAR = 0.25  # a margin, as a share of its limit
WIDEST_STEP = math.radians(15)  # of an angle, over which a load may pass from a pad's middle toward its edge


def points_between(
    spans: list[Span], corner: Mapping[str, Value], limit: Limit, verdict: Verdict
) -> Iterator[dict[str, Value]]:
    """`corner` has the values at which this `verdict` is the limit's worst."""
    dips, is_near = limit.name == "critical_mass", verdict["margin"] <= NEAR * limit.scale
    for span in spans:
        low, high, is_angle = span.low.number or 0, span.high.number or 0, span.low.unit == "rad"
        if span.key == "operation.speed" and low < 0 < high:
            continue  # two senses of rotation, not a range through rest
        parts = 4 if dips or (is_near and is_angle) else 2 if is_near else 1
        if is_angle and high - low > WIDEST_STEP:
            parts = max(parts, 2 * math.ceil((high - low) / WIDEST_STEP / 2 - 1e-9))  # even, to include the middle
        for value in filter(None, (span.at(part / parts) for part in range(1, parts))):
            yield dict(corner) | {span.key: value}
