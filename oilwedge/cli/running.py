"""Runs one command: its ranks, its output, and the exit status that each kind of failure gets.

A command starts with `run = begin(json=json, ranks=ranks)`, prints through `run`, and lets errors rise.
"""

import contextlib
import functools
import json
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclopts import App, CycloptsError, UnknownCommandError

from oilwedge.case.text.holding import holding_files
from oilwedge.cli import launching, loading
from oilwedge.cli.stopping import TerminatedError, stoppable
from oilwedge.errors import CaseError, OutOfMemoryError, SolveError
from oilwedge.postprocessing.fields.keeping import Keep, keeping
from oilwedge.postprocessing.text.writing import json_text, printable

if TYPE_CHECKING:
    from rich.console import RenderableType

    from oilwedge.solvers.fem.parallel import Comm

BAD_INPUT, NO_SOLUTION, DEFECT = 2, 3, 1
PATIENCE = 3.0  # s that a failed rank waits for the others to fail too, before it ends them


class Run:
    """What a command prints. Only rank 0 speaks: results on standard output, everything else on standard error."""

    def __init__(self, *, json: bool) -> None:
        self.json, self.is_root, self.ranks = json, True, 1
        self.emitted: dict[str, Any] = {}
        self._earlier: dict[Path, tuple[int, str]] = {}  # folders with results: when those were saved, and `left`
        self._set_aside: dict[Path, set[str]] = {}  # in each output folder, before this run

    @functools.cached_property
    def comm(self) -> "Comm":
        """All ranks. Loads MPI and the solvers."""
        world = launching.world()
        loading.load_solvers()
        return world

    def on_root[T](self, work: Callable[[], T]) -> T:
        """Collective: do `work` on rank 0, and give every rank its result or its exception."""
        if self.ranks == 1:
            return work()
        from oilwedge.solvers.fem.parallel import on_root

        return on_root(self.comm, work)

    def prepare(self, folder: Path, left: str = "this one saved nothing") -> None:
        """Collective: find out now whether `folder` can be written. `left` says what a failure leaves there."""
        from oilwedge.postprocessing.report.publishing import last_published, prepare

        self.on_root(lambda: prepare(folder))
        self.watch(folder)
        if (saved := last_published(folder)) is not None:
            self._earlier[folder] = saved, left

    def watch(self, folder: Path) -> None:
        self._set_aside[folder] = _set_aside(folder)

    def note_set_aside(self) -> None:
        """Results that stay in the folder may have lost their report, or the case and data that they came from."""
        for folder, before in self._set_aside.items():
            if renamed := sorted(_set_aside(folder) - before):
                self.note(
                    f"warning: files in {folder} that you or another command wrote are now {', '.join(renamed)}; "
                    "their old names hold this run's, so give each case and command its own --out"
                )

    def note_stale_results(self) -> None:
        """After a failure, a passing report that is left in the folder is easily taken for this case's."""
        for folder, (saved, left) in self._earlier.items():
            from oilwedge.postprocessing.report.publishing import last_published

            if last_published(folder) == saved:
                self.note(f"warning: the results in {folder} are an earlier run's; {left}")

    def show(self, *items: "RenderableType") -> None:
        """Print text or Rich tables, unless the output is JSON. Text is never read as markup."""
        if self.is_root and not self.json:
            from rich.console import Console
            from rich.text import Text

            console = Console(markup=False, emoji=False, highlight=False)
            for item in items:
                console.print(
                    printable(item) if isinstance(item, str) else item, soft_wrap=isinstance(item, str | Text)
                )

    def note(self, text: str) -> None:
        """A line of progress."""
        if self.is_root:
            print(printable(text), file=sys.stderr, flush=True)

    def progress(self, sweep: int, residual: float) -> None:
        """For `Solver(progress=...)`."""
        self.note(f"sweep {sweep:3d}  residual {residual:.2e}")

    def emit(self, values: dict[str, Any]) -> None:
        """Set the object that `--json` prints when the command ends. A later failure adds its `error` to it."""
        self.emitted = values


class _RelaunchError(Exception):
    """Leaves the command so that it can start again on more ranks."""


_current = Run(json=False)


def _set_aside(folder: Path) -> set[str]:
    return {path.name for path in folder.glob("*.kept-*")}


def begin(*, json: bool = False, ranks: int | None = None) -> Run:
    """A command's first call. If `--ranks` asks for more ranks, the command starts again under mpiexec."""
    _current.json = json
    if ranks is not None and ranks != _current.ranks:
        if _current.ranks > 1:
            raise CaseError(f"is {ranks}, but mpiexec started {_current.ranks}; leave it out", "--ranks")
        raise _RelaunchError(ranks)
    if ranks is None and (warning := launching.idle_tasks()):
        _current.note(f"warning: {warning}")
    return _current


def execute(app: App, arguments: list[str]) -> int:
    """Run a command line and return its exit status."""
    global _current
    run = _current = Run(json="--json" in arguments)
    failures, status = None, 0
    try:
        with stoppable(), holding_files():
            if launching.is_launched():
                failures = launching.world().Dup()  # of its own, so that it cannot match a solver's collective call
                run.is_root, run.ranks = failures.rank == 0, failures.size
            status = _dispatch(app, arguments, run)
        run.note_set_aside()
        _print_json(run)
    except BrokenPipeError:  # the reader has gone, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 128 + signal.SIGPIPE
    except (Exception, KeyboardInterrupt) as error:
        return _fail(error, run, failures)
    return status


def _dispatch(app: App, arguments: list[str], run: Run) -> int:
    command, bound, _ = app.parse_args(arguments, print_error=False, exit_on_error=False)
    run.json = bool(bound.arguments.get("json"))
    try:
        with _output_diverted() if run.json else contextlib.nullcontext(), keeping(Keep.NOTHING):  # unless it asks
            if run.is_root or command.__module__.startswith("oilwedge"):  # one rank prints the help
                command(*bound.args, **bound.kwargs)
    except _RelaunchError as request:
        status, output = launching.relaunch(request.args[0], arguments, capture=run.json)
        if run.json:
            run.emit(_first_object(output, status))
        return status
    return 0


def _first_object(output: str, status: int) -> dict[str, Any]:
    """mpiexec adds remarks of its own to standard output when a rank dies."""
    with contextlib.suppress(ValueError):
        return dict(json.JSONDecoder().raw_decode(output, output.index("{"))[0])
    print(output, file=sys.stderr)
    return {"converged": False, "error": f"mpiexec ended with status {status}"}


def _print_json(run: Run) -> None:
    if run.json and run.is_root:
        sys.stdout.write(json_text(run.emitted))
    sys.stdout.flush()


def _fail(error: BaseException, run: Run, failures: "Comm | None") -> int:
    status, message = _explained(error)
    alone = failures is not None and not launching.all_arrive(failures, PATIENCE)
    run.is_root |= alone
    if run.is_root and status == DEFECT:
        traceback.print_exception(error)
    run.emit(run.emitted | {"converged": False, "error": message})
    with contextlib.suppress(OSError):
        run.note_stale_results()
        run.note(f"{'no solution' if status == NO_SOLUTION else 'error'}: {message}")
    try:
        _print_json(run)
    except OSError:  # or Python would try again at exit, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if failures is not None:
        os.dup2(2, 1)  # as MPI closes, its network layer may complain on standard output
    if failures is not None and alone:
        time.sleep(0.2)  # lets mpiexec pass the message on
        launching.world().Abort(status)
    return status


def _explained(error: BaseException) -> tuple[int, str]:
    match error:
        case CaseError():
            return BAD_INPUT, str(error)
        case SolveError():
            return NO_SOLUTION, str(error)
        case UnknownCommandError(unused_tokens=[word, *_]):  # its own message would import every command
            return BAD_INPUT, f"'{word}' is not a command. See --help."
        case CycloptsError():
            return BAD_INPUT, f"{str(error).strip()} See --help."
        case OSError(strerror=str(cause)):
            return BAD_INPUT, f"{error.filename}: {cause}" if error.filename else cause
        case OSError():
            return BAD_INPUT, str(error)
        case OutOfMemoryError():
            return NO_SOLUTION, str(error)
        case MemoryError():
            return NO_SOLUTION, "out of memory; lower mesh.refine"
        case TerminatedError():
            return 128 + signal.SIGTERM, "terminated"
        case KeyboardInterrupt():
            return 128 + signal.SIGINT, "interrupted"
    if isinstance(inner := error.__cause__ or error.__context__, KeyboardInterrupt):  # PETSc wraps a callback's error
        return _explained(inner)
    return DEFECT, f"{type(error).__name__}: {error} (a defect in oilwedge; please report it with the case file)"


@contextlib.contextmanager
def _output_diverted() -> Iterator[None]:
    """Send standard output to standard error, including what PETSc and the compiler print."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
