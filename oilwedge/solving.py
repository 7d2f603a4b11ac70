"""Solving cases: the entry points that the command line and the studies share."""

import contextlib
import functools
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from oilwedge.case.checks.limited import check_limits
from oilwedge.case.checks.magnitudes import magnitudes
from oilwedge.case.checks.remedies import DrainRiseError, better_supplies, shortage, slackness, tightness
from oilwedge.case.limits import clearance_ends, judged
from oilwedge.case.schema import FORMAT, Case, Tables, file_of, require_case
from oilwedge.case.tables.solids import Body
from oilwedge.case.unguarded import at_end
from oilwedge.errors import CaseError, SolveError
from oilwedge.meshes.brief import make_brief
from oilwedge.meshes.cad.survey import survey_body
from oilwedge.meshes.plan import Plan, make_plan
from oilwedge.models.geometry.imported import ImportedBody
from oilwedge.models.geometry.surface import Surface
from oilwedge.models.problem import Problem, Survey, make_problem
from oilwedge.result import Result

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

ROUGHLY = {"mesh.refine": -1, "mesh.error_estimate": False}


def check(case: Case, survey: Survey = survey_body) -> tuple[Problem, Plan]:
    """The problem and the plan of its meshes. Raises `CaseError`; imports no solver."""
    require_case(case)
    problem = make_problem(case, survey)
    try:
        check_limits(problem.case)
        return problem, make_plan(make_brief(problem))
    except CaseError as error:
        raise error.in_file(file_of(case)) from None


def shared_survey(comm: "Comm | None") -> Survey:
    """Makes `check` collective over `comm` (default: all), so that only the rank that meshes a body reads its file."""

    def survey(case: Tables, body: Body, surface: Surface) -> ImportedBody:
        from oilwedge.solvers.fem.parallel import ALL, on_root

        ranks, read = ALL if comm is None else comm, list[ImportedBody]()

        def outline() -> ImportedBody:
            read.append(survey_body(case, body, surface))
            return replace(read[0], file=replace(read[0].file, contents=b""))

        outlined = on_root(ranks, outline)
        return read[0] if read else outlined

    return survey


class Solver:
    """Solves cases one after another, reusing meshes and factorisations and starting each from the last.

    Use it in a `with` block. Under MPI every rank of `comm` (default: all) must make the same calls.
    `progress` is called with each sweep's number and residual.
    """

    def __init__(self, comm: "Comm | None" = None, progress: Callable[[int, float], None] | None = None) -> None:
        from oilwedge.solvers.coupling.sequence import Sequence
        from oilwedge.solvers.fem.parallel import ALL

        self._sequence = Sequence(ALL if comm is None else comm)
        self._check = functools.partial(check, survey=shared_survey(comm))
        self._progress = progress or (lambda sweep, residual: None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        # Closing is collective, and only these errors are sure to have reached every rank.
        if kind is None or issubclass(kind, CaseError | SolveError) or self._sequence.comm.size == 1:
            self._sequence.close()

    def solve(self, case: Case, *, keep_grading: bool = False) -> Result:
        """Raises `CaseError` for bad input and `SolveError` if there is no solution.

        The mesh is graded toward any narrow neck in the solved gap. `keep_grading` keeps the last case's grading
        instead, so that the meshes of a convergence study are nested.
        """
        return self._solve_checked(case, *self._check(case), keep_grading)

    def _solve_checked(self, case: Case, problem: Problem, plan: Plan, keep_grading: bool) -> Result:
        limits = self._clearance_limits(case, keep_grading)
        try:
            result = self._solve(problem, plan, keep_grading)
        except DrainRiseError as error:
            raise SolveError(str(error)) from None
        except SolveError as error:
            cause = self._shortage(case, problem, str(error)) or str(error)
            doubts = (*problem.shape.spikes, *magnitudes(problem.case))
            raise SolveError("; ".join([cause + tightness(problem.case) + slackness(problem.case), *doubts])) from None
        except CaseError as error:
            raise error.in_file(file_of(case)) from None
        if limits:
            result.summary["clearance_limits"] = limits
            for end, limit in limits.items():
                extra = [text for text in limit["warnings"] if text not in result.summary["warnings"]]
                result.summary["warnings"] += [at_end(end, text) for text in extra]
            result.summary["seconds"] += sum(limit["seconds"] for limit in limits.values())
        for summary in (*limits.values(), result.summary):
            summary |= judged(summary, problem.case)
        return result

    def _solve(
        self, problem: Problem, plan: Plan, keep_grading: bool, role: str = "", *, at_once: bool = False
    ) -> Result:
        from oilwedge.postprocessing.fields import gathering
        from oilwedge.postprocessing.summary import cautions, margins, mesh_error, rupture, seizure
        from oilwedge.postprocessing.summary.installed import installed
        from oilwedge.postprocessing.summary.regime import pressure_reynolds_number
        from oilwedge.postprocessing.summary.values import summarise

        began = time.perf_counter()
        loop = self._sequence.solve(
            problem,
            plan,
            self._progress,
            keep_grading=keep_grading,
            role=role,
            at_once=at_once,
            measure=mesh_error.measure,
        )
        values = summarise(loop) | pressure_reynolds_number(loop.film)
        values |= installed(loop, values)
        cautions.check_balances(values)
        beside = mesh_error.solved_beside(self._sequence, loop)
        values |= mesh_error.error_estimate(loop, beside, values)
        seizing = list(seizure.seizure_warnings(loop, values, beside))
        if seizing and self._sequence.began_warm and not keep_grading:  # it may have gone on in the unstable state
            self._sequence.forget()
            return self._solve(problem, plan, keep_grading, role, at_once=at_once)
        warnings = [*cautions.cautions(loop, values), *seizing]
        warnings += [*margins.held_factor_warnings(loop), *margins.yielding_warnings(loop)]
        fields = gathering.kept_fields(loop), rupture.ruptured_share(loop)
        for extra, name in (
            (margins.dynamic_coefficients, "stiffness and damping"),
            (margins.safety_factor, "safety factor"),
        ):
            try:
                values |= extra(loop.film, warnings.append)
            except SolveError as error:
                warnings.append(f"the {name} could not be found ({error})")
        warnings += [*mesh_error.stability_warnings(beside, values), *mesh_error.step_warnings(beside)]
        seconds = max(self._sequence.comm.allgather(time.perf_counter() - began))
        values |= {"iterations": len(loop.residuals), "unknowns": loop.workspace.unknowns, "seconds": seconds}
        return Result(
            {"format": FORMAT, "converged": True, "warnings": warnings} | values, problem.case, loop.residuals, *fields
        )

    def _shortage(self, case: Case, problem: Problem, failure: str) -> str | None:
        """If more oil gives the bearing a steady state, that is the proof of the cause."""
        cause = None
        with contextlib.suppress(SolveError, CaseError):
            for changes in reversed(list(better_supplies(problem.case))):  # if the most oil fails, so will less
                supplied = self._check(case.replace(changes | ROUGHLY))
                served = self._solve(*supplied, cause is not None, "more oil", at_once=True)
                cause = shortage(problem.case, served.summary, failure) or cause
        return cause

    def _clearance_limits(self, case: Case, keep_grading: bool) -> dict[str, dict[str, Any]]:
        """The summaries at both ends of a clearance tolerance."""
        limits = {}
        for name, clearance, changed in clearance_ends(case):
            try:
                limits[name] = clearance | self._solve(*self._check(changed), keep_grading, name).summary
            except SolveError as error:
                raise SolveError(f"at the {name} end of the clearance tolerance: {error}") from None
        return limits


def solve(case: Case, *, comm: "Comm | None" = None, progress: Callable[[int, float], None] | None = None) -> Result:
    """Solve one operating point. Raises `CaseError` for bad input and `SolveError` if there is no solution."""
    problem, plan = check(case, shared_survey(comm))  # before the solvers load, so that bad input is refused at once
    with Solver(comm, progress) as solver:
        return solver._solve_checked(case, problem, plan, False)
