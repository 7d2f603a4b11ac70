"""Solves one problem after another, keeping meshes and factorisations and starting each from the last.

A problem is first tried at once. If that fails, the continuation follows it on the coarsest mesh, where steps are
cheap, and hands on either a start for the asked mesh or the cause why there is no solution.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from petsc4py import PETSc

from oilwedge.errors import CaseError, SolveError
from oilwedge.meshes.plan import Focus, Plan, make_plan
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.continuation import Continuation
from oilwedge.solvers.coupling.curve import STEP_TOLERANCE, OverloadError
from oilwedge.solvers.coupling.first_guess import cold_oil
from oilwedge.solvers.coupling.stage import Stage
from oilwedge.solvers.coupling.staggered import Enough, Progress, RipplingError, RunawayError, Staggered
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.fem.faults import raise_outside_cause
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.film.causes import backward_wedge
from oilwedge.solvers.film.equilibrium import StandstillError, TippedError
from oilwedge.solvers.film.necks import better_foci, with_lips

MAX_MESHES = 3  # at one level, as the necks are found and resolved
COARSEST, LEAST_POINTS = -1, 4  # of `refine`, and across the gap
MORE_POINTS = 6  # across the gap, for a film that stalls on the usual number
LOOSE = 2e-3  # the tolerance beside the default mesh; it falls as the square of the cells' size
NO_SEARCH = (StandstillError, RipplingError)  # no continuation would mend these

type Measure = Callable[[Staggered], dict[str, Any]]
type Method = Callable[[Continuation, Checkpoint | None, float, Enough], None]


class Grading:
    """The gradings that one search has tried at one level, and the next."""

    def __init__(self, usual: Plan, foci: tuple[Focus, ...], *, fixed: bool) -> None:
        self._usual, self._tried, self._next, self._most = usual, [foci], foci, 1 if fixed else MAX_MESHES

    def improves(self, loop: Staggered, *, unsolved: bool = False) -> bool:
        """Whether the loop's gap asks for a grading that is new. Once it has, the answer stands. Collective.

        While the load is `unsolved`, a search will go on to thinner films, and there it needs every lip again.
        """
        if self._next in self._tried and len(self._tried) < self._most:
            self._next = better_foci(loop.film, self._usual, loop.workspace.plan, self._tried[-1])
            self._next = with_lips(self._next, self._tried[-1]) if unsolved else self._next
        return self._next not in self._tried

    def advance(self) -> tuple[Focus, ...]:
        self._tried.append(self._next)
        return self._next


class Sequence:
    """Every method is collective."""

    def __init__(self, comm: Comm) -> None:
        self.comm = comm
        self._asked, self._beside = Stage(comm), Stage(comm)
        self._foci: tuple[Focus, ...] = ()
        self._gradings = dict[object, tuple[Focus, ...]]()  # of the last solution, by kin and role
        self._last: object = None

    def solve(
        self,
        problem: Problem,
        plan: Plan,
        progress: Progress,
        *,
        keep_grading: bool = False,
        role: str = "",
        at_once: bool = False,
        measure: Measure = lambda _: {},
    ) -> Staggered:
        """With `keep_grading` the grid lines of the last like problem in this `role` are kept, whatever came between.

        Refined meshes are then nested, and a small change does not jump by the mesh's error.
        With `at_once` there is no continuation. `measure` takes from a solution what `solve_beside` is to return.
        """
        self._measure, self._measured = measure, dict[Plan, dict[str, Any]]()
        kin, angle = _kin(problem), problem.case.operation.load_angle
        if (kin, angle) != self._last:  # a load that has turned spoils a start too
            self.forget()
        if keep_grading:
            self._foci = self._gradings.get((kin, role), self._foci)
        self._last, self.began_warm = (kin, angle), self._asked.start is not None
        self._progress, self._residuals, self._keep_grading = progress, list[float](), keep_grading
        self._at_once = at_once
        self._carried = 0.0  # N, at most: on the first mesh that fell short, and then on each level's last
        self._last_carried = 0.0  # and on the latest
        try:
            loop = self._solve_and_deepen(problem, plan)
        except SolveError as error:
            self._asked.start, self._foci = None, self._foci if keep_grading else ()
            raise type(error)(f"{error}{backward_wedge(problem)}{cold_oil(problem)}") from None
        except PETSc.Error as error:
            raise_outside_cause(error)
            if not problem.case.solver.petsc:
                raise
            self.close()
            reason = str(error).strip().splitlines()[-1].removeprefix("[0] ")
            raise CaseError(f"PETSc refused these options ({reason}); correct or remove them", "solver.petsc") from None
        self._gradings[kin, role] = self._foci
        return loop

    def forget(self) -> None:
        """Start the next problem from nothing."""
        self._asked.start, self._foci = None, ()

    def _solve_and_deepen(self, problem: Problem, plan: Plan) -> Staggered:
        """Thick, fast, viscous films have thermal layers thinner than the usual points across the gap can hold."""
        case = problem.case
        with contextlib.suppress(RipplingError):
            return self._search(problem, plan)
        usual = plan.film_points
        mesh = case.mesh.model_copy(update={"film_points": usual + MORE_POINTS})
        note = (
            f"the film did not settle on {usual} points across the gap, so {mesh.film_points} were used; "
            "set mesh.film_points to go there directly"
        )
        deeper = replace(problem, case=case.model_copy(update={"mesh": mesh}), notes=(*problem.notes, note))
        return self._search(deeper, plan.refined(case.mesh.refine, mesh.film_points))

    def _climb(self, problem: Problem, plan: Plan) -> None:
        """Solve the next coarser level, as the start of this one and as its neighbour."""
        loop = self._search(problem, neighbour(plan, ()), loose_tolerance(problem, plan))
        if plan.brief.refine == problem.case.mesh.refine:
            loop.residuals = []  # any sweeps of the measure are not this solve's
            self._measured[loop.workspace.plan] = self._measure(loop)

    def _search(self, problem: Problem, plan: Plan, tolerance: float | None = None) -> Staggered:
        tolerance, level = tolerance or problem.case.solver.tolerance, plan.brief.refine
        if level > 0 and self._asked.start is None:
            with _unless_conclusive():
                self._climb(problem, plan)
        try:
            return self._graded(self._asked, problem, plan, Continuation.leap, tolerance)
        except NO_SEARCH:
            raise
        except SolveError:
            if self._at_once:
                raise
            self._asked.start = self._beside.start = None
        if level > COARSEST:
            coarse = plan.refined(COARSEST, plan.film_points)
            with _unless_conclusive():
                self._graded(self._beside, problem, coarse, Continuation.follow, STEP_TOLERANCE)
            self._asked.start = self._beside.portable()
        return self._graded(self._asked, problem, plan, Continuation.follow, tolerance)

    def _graded(self, stage: Stage, problem: Problem, usual: Plan, method: Method, tolerance: float) -> Staggered:
        """Solve on meshes graded toward the necks that the last one found, in its solution or its greatest load."""
        grading = Grading(usual, self._foci, fixed=self._keep_grading)
        while True:
            loop = stage.loop(problem, usual.focused(self._foci))
            loop.residuals, search = self._residuals, Continuation(loop, self._progress)
            improves = functools.partial(grading.improves, loop)
            try:
                method(search, stage.take_start(loop), tolerance, improves)
            except SolveError as error:
                if (best := search.curve.best) is None:
                    if isinstance(error, RipplingError):
                        stage.start = loop.checkpoint()  # all but solved, and so the start for more points
                    raise
                stage.start = best
                loop.go_back(best)
                settled, self._last_carried = search.curve.has_settled(self._last_carried), search.curve.most
                if settled or not improves(unsolved=True):
                    doubt, self._carried = search.curve.doubt(self._carried), search.curve.most
                    raise doubt or error from None
                self._carried = self._carried or search.curve.most
            else:
                stage.start = loop.checkpoint()
                if not improves():
                    return loop
            before, self._foci = self._foci, grading.advance()
            if search.curve.points and any(focus.is_lip and focus not in before for focus in self._foci):
                stage.start = None  # the lip's false load may have led that curve far past its true peak
            del loop, search, improves  # or this mesh would stay in memory beside the next

    def solve_beside(self, solved: Staggered) -> dict[str, Any]:
        """The measure of the last problem on the neighbouring mesh, which is solved now if it was not on the way."""
        problem, plan = solved.problem, neighbour(solved.workspace.plan, self._foci)
        if plan in self._measured:
            return self._measured[plan]
        loop = self._beside.loop(problem, plan)
        self._beside.start = self._asked.portable()
        tolerance = loose_tolerance(problem, solved.workspace.plan)
        loop.run(self._beside.take_start(loop), lambda *_: None, problem.target, tolerance)
        return self._measure(loop)

    def close(self) -> None:
        self._asked.close()
        self._beside.close()
        self._last = None


def neighbour(plan: Plan, foci: tuple[Focus, ...]) -> Plan:
    """A mesh with cells twice as long. Below the coarsest level its blocks are longer; failing that it is finer."""
    brief, points = plan.brief, max(plan.film_points - 2, min(plan.film_points, LEAST_POINTS))
    if brief.refine > COARSEST:
        return plan.refined(brief.refine - 1, points).focused(foci)
    blurred = tuple(replace(focus, width=2 * focus.width) for focus in foci)
    coarser = make_plan(replace(brief, fineness=brief.fineness / 2, film_points=points), blurred)
    return plan.refined(brief.refine + 1).focused(foci) if plan.surface.infinite else coarser


def loose_tolerance(problem: Problem, plan: Plan) -> float:
    """That of the neighbour of this plan."""
    return max(LOOSE * 0.25 ** max(plan.brief.refine, 0), problem.case.solver.tolerance)


@contextlib.contextmanager
def _unless_conclusive() -> Iterator[None]:
    """Let pass a failure on a coarser mesh that the asked one might not share."""
    try:
        yield
    except SolveError as error:
        if isinstance(error, (OverloadError, RunawayError, TippedError, *NO_SEARCH)):
            raise


def _kin(problem: Problem) -> object:
    """What two problems must share for one to start from the other."""
    case = problem.case
    bearing = case.bearing.kind, problem.statics.count, case.bearing.pivot is None, case.lubrication
    return bearing, problem.surface.sense, case.model.thermal, case.model.distortion
