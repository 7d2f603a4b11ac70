"""Sweeps: a grid or a table of operating points, shared among MPI ranks and saved point by point."""

import contextlib
import functools
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.case.checks.varying import in_any_study
from oilwedge.case.limits import limits_of
from oilwedge.case.schema import Case, Tables, require_case
from oilwedge.case.text.holding import holding_files
from oilwedge.case.unguarded import judged_anew
from oilwedge.errors import CaseError, OutOfMemoryError, SolveError
from oilwedge.postprocessing.report.publishing import prepare
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.writing import csv_text
from oilwedge.studies.output import Announce, Shown, Table, publish, silent
from oilwedge.studies.runs import Runner
from oilwedge.studies.sweep import report as reporting
from oilwedge.studies.sweep.axes import make_axes
from oilwedge.studies.sweep.findings import Findings
from oilwedge.studies.sweep.points import Points
from oilwedge.studies.sweep.sharing import handed_out
from oilwedge.studies.sweep.store import Outcome, Store
from oilwedge.version import __version__

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped]

    from oilwedge.solvers.fem.parallel import Comm

REFRESH_SHARE = 0.01  # of the time that may go into keeping results.csv up to date


@dataclass(frozen=True, repr=False)
class Sweep(Findings, Shown):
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
        """Headings and rows of text, for the main results."""
        return reporting.table(self, units)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write results.csv, results.json, report.html and any table for ROSS. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, reporting.figures(self, units) if report else None)


@holding_files()
def sweep(
    case: Case,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    table: "str | PathLike[str] | pandas.DataFrame | None" = None,
    folder: str | PathLike[str] | None = None,
    ranks_per_point: int = 1,
    comm: "Comm | None" = None,
    progress: Announce = silent,
) -> Sweep:
    """Solve every combination of the values in `vary` and the rows of `table`, a CSV file or a DataFrame.

    `vary` gives each dotted key a list or an array of values, or text such as `"10:50:9 kN"`. With a `folder`, each
    point is saved as it ends, and a later call solves only the rest. A point without a solution gets its cause.
    Every rank of `comm` must make the call, and gets all the results. `progress` gets a line for each point on rank 0.
    """
    require_case(case)
    points = Points(case, make_axes({} if vary is None else vary, table))
    return solve_points(case, points, points.check(), "sweep", folder, ranks_per_point, comm, progress)


def solve_points(
    case: Case,
    points: Points,
    valid: int,
    command: str,
    folder: str | PathLike[str] | None,
    ranks_per_point: int,
    comm: "Comm | None",
    progress: Announce,
) -> Sweep:
    """Share out, solve and save the points, for this `command`. Point number `valid` is known to be a valid case."""
    with _communicators(comm, ranks_per_point) as (world, group), contextlib.ExitStack() as stack:
        from oilwedge.solvers.fem.parallel import on_root

        out = None if folder is None else Path(folder)
        store = None if out is None else Store(out, points, case)
        saved = on_root(world, lambda: _resume(out, store, stack))
        if store is not None:
            store.origin = world.bcast(store.origin)
        resolved = points.typical(valid)
        points.doubts += in_any_study(case, resolved, points.keys)
        saved = {index: _judged_anew(outcome, resolved, points, index) for index, outcome in saved.items()}
        found = Sweep(resolved, points, saved, len(saved))
        walk = [index for index in points.walk(valid) if index not in saved]
        if world.rank == 0:
            for doubt in points.doubts:
                progress(f"warning: {doubt}")
            progress(f"{len(points):,} points: {len(saved):,} saved earlier, {len(walk):,} to solve")
        with handed_out(walk, world, group) as indices:
            solved = _solved(points, indices, world, group, store)
            _work(solved, world, group, _Tally(found, out, command, progress))
        return Sweep(found.case, points, world.bcast(found.outcomes), found.resumed)


def _resume(folder: Path | None, store: Store | None, stack: contextlib.ExitStack) -> dict[int, Outcome]:
    if folder is None or store is None:
        return {}
    prepare(folder)
    return store.open(stack)


def _judged_anew(outcome: Outcome, resolved: Tables, points: Points, index: int) -> Outcome:
    """The limits may have changed since a point was saved."""
    if outcome["converged"]:
        return judged_anew(outcome, points.case(index) if limits_of(resolved) or "verdicts" in outcome else resolved)
    return {key: value for key, value in outcome.items() if key != "within_limits"} | _no_solution(resolved)


def _no_solution(case: Tables) -> Outcome:
    return {"within_limits": False} if limits_of(case) else {}


@contextlib.contextmanager
def _communicators(comm: "Comm | None", size: int) -> Iterator[tuple["Comm", "Comm"]]:
    """A private copy of all ranks, and this rank's group. Neighbouring ranks usually share a node."""
    import oilwedge.solvers  # noqa: F401, I001  (loads the wheel's MPI first)
    from mpi4py import MPI

    comm = MPI.COMM_WORLD if comm is None else comm
    if size < 1 or comm.size % size:
        raise CaseError(f"must divide the number of ranks, which is {comm.size}; see --ranks", "--ranks-per-point")
    world, group = comm.Dup(), comm.Split(comm.rank // size)
    assert isinstance(group, MPI.Intracomm)
    yield world, group
    world.Free()  # not after an error, which may have struck this rank alone
    group.Free()


def _solved(
    points: Points, indices: Iterable[int], world: "Comm", group: "Comm", store: Store | None
) -> Iterator[tuple[int, Outcome]]:
    """Solve and save one group's points. Collective over the group."""
    from oilwedge.solvers.fem.parallel import on_root

    def attend(sweep: int, residual: float) -> None:
        """Between nodes, a rank that asks for one of this group's points may get no answer until it calls MPI."""
        world.iprobe()

    with contextlib.ExitStack() as stack:
        solver = stack.enter_context(Runner(group, attend))
        for index in indices:
            is_final = True
            try:
                outcome = solver.summary(points.case(index))
            except (CaseError, SolveError) as error:
                outcome = {"converged": False, "cause": str(error)}
                is_final = not (isinstance(error, CaseError) and error.key == "solver.petsc")  # may be the machine's
            except (ArithmeticError, MemoryError, RuntimeError, ValueError) as error:  # from NumPy or PETSc
                # Other ranks of a group would not know of it, and PETSc wraps an interruption in its own error.
                is_shared = group.size == 1 or isinstance(error, OutOfMemoryError)
                if not is_shared or isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                    raise
                stack.close()
                solver = stack.enter_context(Runner(group, attend))
                outcome, is_final = {"converged": False, "cause": _breakdown(error)}, False
            outcome |= {"group": world.rank // group.size, "version": __version__}
            if store is not None and is_final:
                on_root(group, functools.partial(store.save, index, outcome))
            yield index, outcome


def _breakdown(error: Exception) -> str:
    cause = error if isinstance(error, OutOfMemoryError) else f"the solver broke down ({type(error).__name__}: {error})"
    return f"{cause}; running again retries this point"


def _work(solved: Iterator[tuple[int, Outcome]], world: "Comm", group: "Comm", tally: "_Tally") -> None:
    """Each group's first rank posts its outcomes to rank 0, which reads its post between its own points."""
    others, sent = world.size // group.size - 1, list[Any]()
    for index, outcome in solved:
        if world.rank == 0:
            tally.add(index, outcome)
            while others and world.iprobe():
                others -= tally.receive(world.recv())
        elif group.rank == 0:
            sent = [request for request in sent if not request.Test()] + [world.isend((index, outcome), 0)]
    if world.rank == 0:
        while others:
            others -= tally.receive(world.recv())
        tally.refresh()
    elif group.rank == 0:
        for request in (*sent, world.isend(None, 0)):
            request.wait()


class _Tally:
    """Rank 0's record of the sweep so far."""

    def __init__(self, found: Sweep, folder: Path | None, command: str, progress: Announce) -> None:
        self._found, self._folder, self._command, self._progress = found, folder, command, progress
        self._due = 0.0

    def receive(self, message: tuple[int, Outcome] | None) -> bool:
        """Whether the message was a group's last."""
        if message is not None:
            self.add(*message)
        return message is None

    def add(self, index: int, outcome: Outcome) -> None:
        outcomes, points = self._found.outcomes, self._found.points
        outcomes[index] = outcome if outcome["converged"] else outcome | _no_solution(self._found.case)
        if time.monotonic() > self._due:
            self.refresh()
        how = f"{outcome['seconds']:.2f} s" if outcome["converged"] else f"failed: {outcome['cause']}"
        self._progress(f"[{len(outcomes)}/{len(points)}] {points.label(index)}: {how}")

    def refresh(self) -> None:
        """Rewrite results.csv, so that a long sweep can be read while it runs."""
        if self._folder is not None:
            began = time.monotonic()
            publish(self._folder, self._command, {"results.csv": csv_text(self._found.rows)})
            self._due = began + (time.monotonic() - began) / REFRESH_SHARE
