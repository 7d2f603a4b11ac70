"""Linear solves that are held to their true residual, so that options may change the time but never the answer.

PETSc's own verdict is not enough: `preonly` always succeeds, and other methods judge a preconditioned residual by a
tolerance that the user may have set.
"""

import math
from typing import Any

from petsc4py import PETSc

from oilwedge.errors import SolveError
from oilwedge.solvers.fem.faults import require_memory
from oilwedge.solvers.fem.options import Options

# The true residual that is allowed, as a share of the right-hand side.
_CUSTOM = 1e-9  # nothing is known of a user's preconditioner, and the error may be 1e6 times the residual
_FACTORISED = 1e-6  # sound factors do far better
_CORRECTING = 0.5  # the iterative presets judge the error itself, and each sweep corrects the last
_ROUND_OFF = 1e-13  # of the terms that cancel in the residual
_ROUNDS = 2  # GMRES's own estimate of the residual drifts from the true one, and a second round starts from that
_MOST_STEPS = 5000  # of a preconditioner in each round
_RESTART = 200  # GMRES stalls on a weak preconditioner if it restarts much sooner


def solve_checked(solver: Any, right: Any, solution: Any, name: str) -> None:
    """Solve with a Krylov solver that `Options` has set up, and go on iterating if the true residual is too large.

    Raises `SolveError` if it stays so, and `OutOfMemoryError` if a factorisation does not fit.
    """
    options, reasons = Options.of(solver), PETSc.KSP.ConvergedReason
    solver.solve(right, solution)
    reason = solver.getConvergedReason()
    if reason < 0 and not (options.custom and reason == reasons.DIVERGED_MAX_IT):
        require_memory(solver, name)
        words = {code: word for word, code in vars(reasons).items() if isinstance(code, int)}
        raise _failure(options, name, words.get(reason, str(reason)))
    share = _CUSTOM if options.custom else _FACTORISED if solver.getType() == "preonly" else _CORRECTING
    if share == _CORRECTING and reason == reasons.CONVERGED_ATOL:
        share = 1 / _CORRECTING  # the right-hand side is itself round-off, so there was nothing to correct
    allowed = share * right.norm()
    for restart in range(_ROUNDS + 1):
        if not (excess := _excess(solver, right, solution, allowed)):
            return
        if restart < _ROUNDS:
            _iterate(solver, right, solution, allowed)
    raise _failure(options, name, f"its residual is {excess:.2g} times too large")


def _failure(options: Options, name: str, cause: str) -> SolveError:
    return SolveError(f"no convergence: the linear solve for the {name} failed ({cause}){options.remedy}")


def _excess(solver: Any, right: Any, solution: Any, allowed: float) -> float:
    """The true residual over what is allowed, or 0 if it passes. A stiff spring's row counts as a force like any."""
    (operator, matrix), work = solver.getOperators(), right.duplicate()
    operator.mult(solution, work)
    work.axpy(-1, right)
    residual = work.norm()
    if residual > allowed and matrix.getType() != "python":
        matrix.getDiagonal(work)
        work.pointwiseMult(work, solution)
        allowed += _ROUND_OFF * work.norm()
    work.destroy()
    if not math.isfinite(residual):
        return math.inf
    return 0.0 if residual <= allowed else float(residual / max(allowed, math.ulp(0)))


class _AsPreconditioner:
    def __init__(self, solver: Any) -> None:
        self.solver = solver

    def apply(self, _: Any, right: Any, solution: Any) -> None:
        solution.zeroEntries()
        self.solver.solve(right, solution)


def _iterate(solver: Any, right: Any, solution: Any, allowed: float) -> None:
    """Flexible GMRES minimises the true residual, and takes any solver at all as its preconditioner."""
    outer = PETSc.KSP().create(solver.comm)
    try:
        outer.setOperators(solver.getOperators()[0])
        outer.setType("fgmres")
        outer.setGMRESRestart(_RESTART)
        outer.setInitialGuessNonzero(True)
        steps = max(_MOST_STEPS // max(solver.getIterationNumber(), 1), 2)
        outer.setTolerances(rtol=0, atol=allowed / 2, divtol=math.inf, max_it=steps)
        outer.pc.setType("python")
        outer.pc.setPythonContext(_AsPreconditioner(solver))
        outer.solve(right, solution)
    finally:
        outer.destroy()
