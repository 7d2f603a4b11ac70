"""The corners of the tolerances, solved as a sweep."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.case.limits import limits_of
from oilwedge.case.schema import Case, file_of, require_case
from oilwedge.case.text.holding import holding_files
from oilwedge.errors import CaseError
from oilwedge.postprocessing.text.quantities import System
from oilwedge.solving import check
from oilwedge.studies.corners import report as reporting
from oilwedge.studies.corners.between import ROUNDS, Place, next_places
from oilwedge.studies.corners.findings import Findings
from oilwedge.studies.corners.tolerances import (
    CORNER,
    OWN_TOLERANCE,
    corner_axis,
    require_fixed_middles,
    spans_of,
    tolerance_doubts,
)
from oilwedge.studies.output import Announce, Shown, Table, silent
from oilwedge.studies.sweep.axes import Axis, Value, crossed
from oilwedge.studies.sweep.points import Points
from oilwedge.studies.sweep.store import Outcome
from oilwedge.studies.sweep.study import solve_points

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm


@dataclass(frozen=True, repr=False)
class Corners(Findings, Shown):
    """The findings, with their table and report."""

    @property
    def headline(self) -> str:
        return reporting.verdict(self)

    @property
    def warnings(self) -> list[str]:
        return reporting.remarks(self)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"warnings": self.warnings}

    def table(self, units: System = "si") -> Table:
        """Headings and rows of text: the range of each main result."""
        return reporting.table(self, units)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write corners.json, results.csv, report.html and any tables for ROSS. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, report)


@holding_files()
def corners(
    case: Case,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    folder: str | PathLike[str] | None = None,
    ranks_per_point: int = 1,
    comm: "Comm | None" = None,
    progress: Announce = silent,
) -> Corners:
    """Solve the nominal case and every corner of its tolerances, at each combination of the values in `vary`.

    The other arguments are those of `sweep`. A corner without a solution fails every verdict.
    """
    require_case(case)
    spans = spans_of(case)
    if not spans:
        remedy = 'is missing; add it, with a line such as "operation.load" = "10%"'
        raise CaseError(remedy, "tolerances").in_file(file_of(case))
    nominal, case = check(case)[0].case, case.replace({OWN_TOLERANCE: None})  # that is now one of the spans
    points = Points(case, crossed([corner_axis(spans)], {} if vary is None else vary))
    points.doubts += tolerance_doubts(case, nominal, spans, points.keys)
    if vary:
        require_fixed_middles(case, Points(case, crossed([], vary)))
    found = solve_points(case, points, points.check(blameless=1), "corners", folder, ranks_per_point, comm, progress)
    study = Corners(nominal, points, found.outcomes, found.resumed, spans)

    def say(line: str) -> None:
        if line.startswith("["):  # a point's; the rest has been said
            progress(f"between the corners {line}")

    keys, rows, outcomes = tuple(points.keys[1:]), list[tuple[Value, ...]](), list[Outcome]()
    for done in range(ROUNDS):
        if not (new := [tuple(place[key] for key in keys) for place in _places_between(study, first=not done)]):
            break
        inside = Points(case, [Axis(keys, new)])
        more = solve_points(case, inside, inside.check(blameless=1), "corners", None, ranks_per_point, comm, say)
        rows, outcomes = rows + new, outcomes + [more.outcomes[index] for index in range(len(new))]
        between = replace(more, points=Points(case, [Axis(keys, rows)]), outcomes=dict(enumerate(outcomes)))
        study = replace(study, between=between)
    return study


def _places_between(study: Corners, *, first: bool) -> list[Place]:
    """There are none once a point has no solution, which fails every limit already."""
    duties: dict[str, list[tuple[Place, Outcome]]] = {}
    for found in filter(None, (study, study.between)):
        if found.failed:
            return []
        for index, outcome in sorted(found.outcomes.items()):
            place = {key: value for key, value in found.points.values(index).items() if key != CORNER}
            duties.setdefault(found.points.label(index, study.duty_keys), []).append((place, outcome))
    limits = limits_of(study.case)
    return [place for tried in duties.values() for place in next_places(study.spans, limits, tried, first=first)]
