"""`oilwedge sweep`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from oilwedge.cli import display
from oilwedge.cli.options import (
    CaseFile,
    Json,
    NoFields,
    Out,
    Ranks,
    Settings,
    Units,
    out_folder,
    read_case,
    read_vary,
    set_keys,
)
from oilwedge.cli.running import begin
from oilwedge.errors import SolveError

MAX_ROWS = 60  # on the terminal
MAX_RESULTS = 5  # side by side on the terminal; more go into a further table

Vary = Annotated[
    tuple[str, ...],
    Parameter(
        name="--vary",
        negative=(),
        json_list=False,
        show_default=False,
        help="KEY=VALUES: a list, 1000,2000,3000 rpm; start:stop:count, 10:50:9 kN; or 1:1000:7:log rpm. Repeatable.",
    ),
]
TableFile = Annotated[
    Path | None,
    Parameter(name="--table", help="A CSV file with a dotted key over each column and a point in each row."),
]
RanksPerPoint = Annotated[int, Parameter(name="--ranks-per-point", help="The ranks that solve each point together.")]


def sweep(
    file: CaseFile,
    /,
    *,
    vary: Vary = (),
    table: TableFile = None,
    ranks_per_point: RanksPerPoint = 1,
    settings: Settings = (),
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Solve a grid or a table of operating points. Run it again to resume after an interruption."""
    run = begin(json=json, ranks=ranks)
    from oilwedge.studies.sweep import report
    from oilwedge.studies.sweep import study as sweeping

    case, folder = read_case(file, settings), out_folder(out, file, "sweep")
    run.watch(folder)
    found = sweeping.sweep(
        case, read_vary(vary, settings), table=table, folder=folder, ranks_per_point=ranks_per_point, progress=run.note
    )
    replaced = [key for key in found.points.keys if key in set_keys(settings)]
    found.points.doubts += [f"--set {key} has no effect, since the table takes its place" for key in replaced]
    run.emit(found.to_dict())
    figures = None if no_fields else report.figures(found, units, run.comm)
    run.on_root(lambda: report.save(found, folder, units, figures))
    display.show_verdicts(run, found.judged, found.case, units)
    header, rows = found.table(units)
    display.show_wide(run, header, rows[:MAX_ROWS], fixed=len(found.points.keys), most=MAX_RESULTS)
    if len(rows) > MAX_ROWS:
        run.show(f"... and {len(rows) - MAX_ROWS:,} more in results.csv")
    display.show_warnings(run, found.warnings)
    run.show(f"{found.headline} Saved in {folder}")
    if len(found.failed) == len(rows):
        raise SolveError(f"every point failed; the first: {found.outcomes[0]['cause']}")
