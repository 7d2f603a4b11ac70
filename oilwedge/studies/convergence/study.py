"""Mesh convergence: the same case on nested meshes, each started from the last."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.case.limits import judged, limits_of
from oilwedge.case.schema import Case, Tables, require_case
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.holding import holding_files
from oilwedge.errors import CaseError, SolveError
from oilwedge.postprocessing.text.alike import is_at_an_end, wording
from oilwedge.postprocessing.text.quantities import System
from oilwedge.result import Result, ruptured_share
from oilwedge.solving import check, shared_survey
from oilwedge.studies.convergence import report as reporting
from oilwedge.studies.convergence.bounds import STALLED
from oilwedge.studies.convergence.estimates import HELD, LEAST_ERROR, Estimate, estimate_all
from oilwedge.studies.convergence.findings import Findings
from oilwedge.studies.output import Announce, Shown, Table, silent
from oilwedge.studies.rows import name_of
from oilwedge.studies.runs import NO_ESTIMATE, Runner, checked
from oilwedge.studies.transient.findings import Transient
from oilwedge.studies.transient.watching import UNBOUNDED

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

ITERATION_TOLERANCE = 1e-7
MAX_LEVELS = 8
QUICK_UNKNOWNS = 60_000  # a fourth level is solved unasked up to this size
SLIGHT_RUPTURE = 0.01  # of the film's nodes: fewer lie in a corner, where they move no result in steps


@dataclass(frozen=True, repr=False)
class Convergence(Findings, Shown):
    """The findings, with their table and report."""

    @property
    def headline(self) -> str:
        return reporting.verdict(self, "si")

    def table(self, units: System = "si") -> Table:
        """Headings and rows of text."""
        return reporting.table(self, units)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write convergence.csv, convergence.json and report.html. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, report)


@holding_files()
def converge(
    case: Case, levels: int | None = None, *, comm: "Comm | None" = None, progress: Announce = silent
) -> Convergence:
    """Solve on `levels` meshes from one step coarser than the case's own, and bound the error of the finest.

    By default there are four levels, or three if the fourth would be large. `progress` gets lines of text.
    """
    require_case(case)
    ladder = _Ladder(case, ITERATION_TOLERANCE, progress, comm)
    count = ladder.usual_count() if levels is None else levels
    if not 3 <= count <= MAX_LEVELS:
        raise CaseError(f"must be from 3 to {MAX_LEVELS}: an order and a bound need three meshes", "--levels")
    if (refusal := ladder.refusal(ladder.first + count - 1)) is not None:
        raise CaseError(f"{count} levels are too many: {refusal}", "--levels")
    with Runner(comm) as solver:
        *_, result = itertools.islice(ladder.climb(solver), count)
        ends = ladder.clearance_limits(solver, result, wanted=bool(limits_of(case)))
    quantities = ladder.estimates(result)
    errors = {key: found.error for key, found in quantities.items() if found.error is not None}
    verdicts = judged(result.summary | ends | {"error": errors}, result.case)
    warnings = [*ladder.notes, *filter(None, [ladder.stop]), *result.summary["warnings"], *ladder.doubts()]
    warnings = [text for text in warnings if not text.endswith(UNBOUNDED)]
    if unbounded := [key for key, estimate in quantities.items() if estimate.absolute_error is None]:
        warnings.append(f"nothing bounds the error of {', '.join(unbounded)}; try more levels")
    return Convergence(quantities, ladder.levels, warnings, result, verdicts)


@holding_files()
def solve_to_tolerance(
    case: Case,
    tolerance: float,
    *,
    comm: "Comm | None" = None,
    progress: Callable[[int, float], None] | None = None,
    announce: Announce = silent,
) -> Result:
    """Refine until the main results' relative error bounds are within `tolerance`, such as 0.005.

    The summary gains `"error": {KEY: bound}`. If the mesh reaches its limit first, the summary has the bounds reached
    and a warning. `progress` is as for `solve`, and `announce` gets a line of text for each mesh.
    """
    require_case(case)
    if not LEAST_ERROR < tolerance < 1:
        raise CaseError(f"must be above {LEAST_ERROR:.3%} and below 100%; write it like 0.5%", "--tolerance")
    ladder = _Ladder(case, max(tolerance / 1000, ITERATION_TOLERANCE), announce, comm, in_time=False)
    with Runner(comm, progress) as solver:
        stalled = set[str]()
        for result in ladder.climb(solver):
            held = {key: found for key, found in ladder.estimates(result).items() if name_of(key) in HELD}
            missed = {key for key, found in held.items() if not found.holds(tolerance)}
            before, stalled = stalled, {key for key in missed if held[key].behaviour in STALLED}
            if not missed:
                break
            if missed <= before & stalled:
                ladder.stop = "the last two refinements did not help"
                break
        seconds = sum(level["seconds"] for level in ladder.levels)
        result.summary |= ladder.clearance_limits(solver, result)
        result.summary |= {"seconds": seconds, "error": _bounds(held, tolerance)}
    assert isinstance(result, Result)
    result.summary |= judged(result.summary, result.case)
    result.summary["warnings"] += ladder.notes + [_shortfall(held, tolerance, ladder.stop)] * bool(missed)
    result.summary["warnings"] += ladder.doubts()
    return result


def is_ruptured(result: Result | Transient) -> bool:
    if isinstance(result, Transient):
        return bool(result.summary["final"].get("ruptured_region_fraction", 0.0) > SLIGHT_RUPTURE)
    return ruptured_share(result) > SLIGHT_RUPTURE


def _bounds(held: dict[str, Estimate], tolerance: float) -> dict[str, float]:
    """A value near zero may pass on its absolute error; its relative one then says nothing."""
    return {
        key: found.error
        for key, found in held.items()
        if found.error is not None and (found.error <= tolerance or not found.holds(tolerance))
    }


def _shortfall(held: dict[str, Estimate], tolerance: float, cause: str) -> str:
    reached = [
        f"{key} ({'no bound' if found.error is None else f'{100 * found.error:.2g}%'})"
        for key, found in held.items()
        if not found.holds(tolerance)
    ]
    return f"the tolerance of {100 * tolerance:g}% was not reached for {', '.join(reached)}: {cause}"


class _Ladder:
    """One case on finer and finer meshes. `stop` says why the climb ended, if it did so by itself."""

    def __init__(
        self, case: Case, tolerance: float, announce: Announce, comm: "Comm | None", *, in_time: bool = True
    ) -> None:
        self._steps, self._survey = case.transient if in_time else None, shared_survey(comm)
        self._resolved: Tables = checked(case, self._survey) if in_time else check(case, self._survey)[0].case
        self._case, self._tolerance, self._announce = case, min(tolerance, case.solver.tolerance), announce
        self.first = max(case.mesh.refine - 1, -1)
        self.levels: list[dict[str, Any]] = []
        self._summaries: list[dict[str, Any]] = []
        self.notes, self.stop = list[str](), ""

    def _at(self, refine: int) -> Case:
        mesh, sweeps = self._case.mesh, min(2 * self._case.solver.max_sweeps, 2000)  # a tighter tolerance takes more
        changes = {"mesh.refine": refine, "solver.tolerance": self._tolerance, "solver.max_sweeps": sweeps}
        if mesh.film_points is not None and self._resolved.model.layered:  # they would otherwise stay as they are
            changes["mesh.film_points"] = min(max(mesh.film_points + 2 * (refine - mesh.refine), 3), 33)
        if self._steps is not None:  # the steps are of second order, so an eighth of their tolerance halves them
            changes["transient.tolerance"] = min(max(self._steps.tolerance / 8 ** (refine - mesh.refine), 1e-8), 0.1)
            changes["solver.tolerance"] = self._case.solver.tolerance
        return self._case.replace(changes | (NO_ESTIMATE if refine != mesh.refine else {}))

    def _solve(self, solver: Runner, case: Case, *, keep_grading: bool = False) -> Result | Transient:
        return (solver.steady if self._steps is None else solver.solve)(case, keep_grading=keep_grading)

    def _nominal(self, refine: int) -> Case:
        return self._at(refine).replace({"bearing.clearance_tolerance": None})

    def usual_count(self) -> int:
        fourth = self.first + 3
        if self._steps is not None:  # each level costs twice the steps too
            return 3
        quick = self.refusal(fourth) is None and check(self._at(fourth), self._survey)[1].unknowns <= QUICK_UNKNOWNS
        return 4 if quick else 3

    def refusal(self, refine: int) -> str | None:
        try:
            check(self._at(refine), self._survey)
        except CaseError as error:
            return f"mesh.refine = {refine} {error.problem}"
        return None

    def climb(self, solver: Runner) -> Iterator[Result | Transient]:
        """Yields at least once, or raises."""
        for refine in range(self.first, self.first + MAX_LEVELS):
            try:
                result = self._solve(solver, self._nominal(refine), keep_grading=bool(self.levels))
            except CaseError as error:
                if not self.levels:
                    raise
                self.stop = f"mesh.refine = {refine} {error.problem}"
                return
            except SolveError as error:
                if refine >= self._case.mesh.refine:
                    raise SolveError(f"{error} (at mesh.refine = {refine})") from None
                self.notes.append(f"mesh.refine = {refine} was too coarse to solve, and is left out ({error})")
                continue
            self._record(refine, result.summary)
            mesh = result.case.mesh.model_copy(update={"error_estimate": self._resolved.mesh.error_estimate})
            result.case = result.case.model_copy(update={"mesh": mesh})  # or the saved case would solve without it
            yield result
        self.stop = f"the limit is {MAX_LEVELS} meshes"

    def _record(self, refine: int, summary: dict[str, Any]) -> None:
        self._summaries.append(summary)
        counted = {"iterations": summary.get("steps")} | summary
        self.levels.append({"refine": refine} | {key: counted[key] for key in ("unknowns", "iterations", "seconds")})
        self._announce(f"refine {refine:2d}: {summary['unknowns']:,} unknowns in {summary['seconds']:.1f} s")

    def estimates(self, finest: Result | Transient) -> dict[str, Estimate]:
        return estimate_all(self._summaries, finest.case, ruptured=is_ruptured(finest))

    def doubts(self) -> list[str]:
        """The warnings of a plain solve that the finest mesh lacks."""
        return [*self._from_estimate(), *self._unsteady_mass()]

    def _from_estimate(self) -> Iterator[str]:
        """Only the case's own mesh has an estimate, whose steps show a collapse. A bound replaces its mesh error."""
        own, known = self._case.mesh.refine, set(map(wording, self._summaries[-1]["warnings"]))
        for level, summary in zip(self.levels, self._summaries, strict=True):
            for text in summary["warnings"] * (level["refine"] == own):
                if wording(text) not in known and "mesh.refine" not in text:
                    yield f"at mesh.refine = {own}, {text}"

    def _unsteady_mass(self) -> list[str]:
        """No bound covers the critical mass, so a solve's own warning compares the last two meshes."""
        from oilwedge.postprocessing.summary.mesh_error import stability_warnings

        *before, finest = self._summaries
        return list(stability_warnings({"critical_mass_kg": math.inf} | before[-1], finest)) if before else []

    def clearance_limits(self, solver: Runner, nominal: Result | Transient, *, wanted: bool = True) -> dict[str, Any]:
        """Solved on the finest mesh alone, as their grading would spoil the nesting. Their warnings join the notes.

        The `nominal` result's case gets its tolerance back, so that what is saved solves to the same verdicts.
        """
        bearing = self._resolved.bearing
        if not isinstance(bearing, Journal) or bearing.clearance_tolerance is None:
            return {}
        nominal.case = nominal.case.model_copy(update={"bearing": bearing})
        if not wanted:
            self.notes.append("without [limits] only the nominal clearance is solved; `solve` gives both of its ends")
            return {}
        stepped = {"mesh.error_estimate": self._case.mesh.error_estimate}  # its steps show a seizure at either end
        finest = self._solve(solver, self._at(self.levels[-1]["refine"]).replace(stepped))
        self.notes += filter(is_at_an_end, finest.summary["warnings"])
        return {"clearance_limits": finest.summary["clearance_limits"]}
