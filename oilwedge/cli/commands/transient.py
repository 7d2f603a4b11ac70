"""`oilwedge transient`."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Ranks, Settings, Units, out_folder, read_case
from oilwedge.cli.running import Run, begin

LINE_EVERY = 2.0  # s between lines of progress, where there is no terminal to draw a bar on


def transient(
    file: CaseFile,
    /,
    *,
    settings: Settings = (),
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Follow the bearing in time. A run that was cut short resumes from its last checkpoint in the same folder."""
    run = begin(json=json, ranks=ranks)
    from oilwedge.cli import display
    from oilwedge.studies.transient import report, study
    from oilwedge.studies.transient.store import UNFINISHED

    case, folder = read_case(file, settings), out_folder(out, file, "transient")
    run.on_root(lambda: study.prepared(case)[0].span)  # refuses bad input before the solvers load
    run.prepare(folder, f"any history of this one is in {folder / UNFINISHED}")
    with _progress(run) as progress:
        found = study.transient(
            case, folder=folder, fields=not no_fields, units=units, comm=run.comm, progress=progress
        )
    run.emit(found.summary)
    display.show_models(run, found.case, units)
    display.show_verdicts(run, found.summary, found.case, units)
    run.show(report.headline(found.summary))
    run.show(display.table(("Result", "Value", "Unit"), report.rows(found.summary, found.case, units), align="lrl"))
    display.show_clearance_ends(run, found.summary, found.case, units)
    display.show_warnings(run, found.summary["warnings"])
    run.show(f"Saved in {folder}" + ("" if no_fields else f"; open {folder / 'report.html'}"))


@contextlib.contextmanager
def _progress(run: Run) -> Iterator[Callable[[float, str], None]]:
    if run.is_root and sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = (BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False))
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("starting", total=1.0)
            yield lambda share, text: bar.update(task, completed=share, description=text)
        return
    shown = -LINE_EVERY

    def line(share: float, text: str) -> None:
        nonlocal shown
        if time.monotonic() - shown > LINE_EVERY:
            run.note(f"{share:4.0%}  {text}")
            shown = time.monotonic()

    yield line
