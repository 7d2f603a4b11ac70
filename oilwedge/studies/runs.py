"""Solves the points of a study: in time if the case has a `transient` table, and otherwise steady."""

import contextlib
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from oilwedge.case.defaults import GAUGE_ROOM
from oilwedge.case.schema import Case, Tables
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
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
RUBBING, HOT = 0.25, 20.0  # of the load, and K: less thins no oil enough for a second steady state


def checked(case: Case, survey: Survey = survey_body) -> Tables:
    """The case with its defaults filled in. Raises `CaseError`."""
    if case.transient is not None:
        prepared(case, survey)
    return check(case, survey)[0].case


def _rubs_hot(result: Result) -> bool:
    found, supply = result.summary, result.case.operation.supply_temperature or GAUGE_ROOM
    rise = found.get("max_film_temperature_degC", -math.inf) + ZERO_CELSIUS - supply
    return bool(found.get("contact_load_N", 0.0) > RUBBING * found["load_N"] and rise > HOT)


class Runner:
    """Use it in a `with` block. Every rank of `comm` must make the same calls."""

    def __init__(self, comm: "Comm | None", progress: Callable[[int, float], None] | None = None) -> None:
        self._comm, self._progress, self._solver = comm, progress, Solver(comm, progress)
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
        """Faces that rub and are hot may stay so only because the last point's were, so those are solved cold too."""
        self.solves += 1
        result = self._solver.solve(case, keep_grading=keep_grading)
        if self.solves > 1 and not keep_grading and _rubs_hot(result):
            with contextlib.suppress(SolveError):
                return self._from_cold(case)
        return result

    def _from_cold(self, case: Case) -> Result:
        """Its solver takes over, so that a small change next starts from this state and keeps this mesh."""
        with contextlib.ExitStack() as closing:
            fresh = closing.enter_context(Solver(self._comm, self._progress))
            result = fresh.solve(case)
            closing.pop_all()
        with self._solver:
            self._solver = fresh
        return result

    def summary(self, case: Case, *, keep_grading: bool = False) -> dict[str, Any]:
        with keeping(Keep.NOTHING):
            return self.solve(case, keep_grading=keep_grading).summary

    def afresh(self, case: Case) -> dict[str, Any]:
        """The summary that `solve` gives, with neither the start nor the grading of an earlier point."""
        if case.transient is not None:
            return self.summary(case)
        self.solves += 1
        with keeping(Keep.NOTHING):
            return self._from_cold(case).summary
