"""Solves the points of a study: in time if the case has a `transient` table, and otherwise steady."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from oilwedge.case.schema import Case, Tables
from oilwedge.meshes.cad.survey import survey_body
from oilwedge.models.problem import Survey
from oilwedge.postprocessing.fields.keeping import Keep, keeping
from oilwedge.result import Result
from oilwedge.solving import Solver, check
from oilwedge.studies.transient.findings import Transient
from oilwedge.studies.transient.study import prepared, transient

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

NO_ESTIMATE = {"mesh.error_estimate": False}  # for solves whose own mesh error is of no interest


def checked(case: Case, survey: Survey = survey_body) -> Tables:
    """The case with its defaults filled in. Raises `CaseError`."""
    if case.transient is not None:
        prepared(case, survey)
    return check(case, survey)[0].case


class Runner:
    """Use it in a `with` block. Every rank of `comm` must make the same calls."""

    def __init__(self, comm: "Comm | None", progress: Callable[[int, float], None] | None = None) -> None:
        self._comm, self._solver = comm, Solver(comm, progress)
        self.solves = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: object) -> None:
        self._solver.__exit__(kind, *rest)

    def solve(self, case: Case, *, keep_grading: bool = False) -> Result | Transient:
        """Raises `CaseError` for bad input and `SolveError` if there is no solution."""
        if case.transient is None:
            return self.steady(case, keep_grading=keep_grading)
        self.solves += 1
        return transient(case, fields=False, comm=self._comm)  # its grading does not depend on `refine`

    def steady(self, case: Case, *, keep_grading: bool = False) -> Result:
        self.solves += 1
        return self._solver.solve(case, keep_grading=keep_grading)

    def summary(self, case: Case, *, keep_grading: bool = False) -> dict[str, Any]:
        with keeping(Keep.NOTHING):
            return self.solve(case, keep_grading=keep_grading).summary
