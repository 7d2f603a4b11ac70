"""`oilwedge corners`."""

from oilwedge.cli import display
from oilwedge.cli.commands.sweep import RanksPerPoint, Vary
from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Ranks, Settings, Units, out_folder, read_case, read_vary
from oilwedge.cli.running import begin
from oilwedge.errors import SolveError

MAX_KEYS = 4  # side by side on the terminal


def corners(
    file: CaseFile,
    /,
    *,
    vary: Vary = (),
    ranks_per_point: RanksPerPoint = 1,
    settings: Settings = (),
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Solve every corner of the case's tolerances, at each point of any --vary. Run it again to resume."""
    from oilwedge.studies.corners import report, study

    run = begin(json=json, ranks=ranks)
    case, folder = read_case(file, settings), out_folder(out, file, "corners")
    run.watch(folder)
    found = study.corners(
        case, read_vary(vary, settings), folder=folder, ranks_per_point=ranks_per_point, progress=run.note
    )
    run.emit(found.to_dict())
    display.show_verdicts(run, found.judged, found.case, units)
    if found.main_keys:
        run.show(display.table(*found.table(units), align=report.alignment(found)))
        display.show_wide(run, *report.named_corners(found, units), fixed=1, most=MAX_KEYS)
    run.show(display.table(*report.ranking(found, units), align="lrrl"))
    display.show_warnings(run, found.warnings)
    run.on_root(lambda: found.save(folder, units=units, report=not no_fields))
    run.show(f"{found.headline} Saved in {folder}")
    if not found.solved:
        raise SolveError(f"every corner failed; the first: {found.outcomes[0]['cause']}")
