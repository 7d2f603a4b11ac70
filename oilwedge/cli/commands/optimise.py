"""`oilwedge optimise`."""

from typing import Annotated

from cyclopts import Parameter

from oilwedge.cli import display
from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Ranks, Settings, Units, out_folder, read_case, read_vary
from oilwedge.cli.running import begin

Vary = Annotated[
    tuple[str, ...],
    Parameter(
        name="--vary",
        negative=(),
        json_list=False,
        show_default=False,
        help="KEY=LOW:HIGH: a key that may change, and its range, such as solid.thickness=15:40 mm. Repeatable.",
    ),
]
Maximise = Annotated[
    str | None, Parameter(name=("--maximise", "--maximize"), help="The result to make greatest, such as min_film_m.")
]
Minimise = Annotated[
    str | None, Parameter(name=("--minimise", "--minimize"), help="The result to make least, such as total_power_W.")
]
AtCorners = Annotated[
    bool,
    Parameter(
        name="--at-corners", negative=(), show_default=False, help="Keep the limits at every corner of the tolerances."
    ),
]


def optimise(
    file: CaseFile,
    /,
    *,
    vary: Vary = (),
    maximise: Maximise = None,
    minimise: Minimise = None,
    at_corners: AtCorners = False,
    settings: Settings = (),
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Find the best design within the case's limits, check it on a finer mesh, and write it as best.toml."""
    from oilwedge.errors import SolveError
    from oilwedge.studies.optimisation import report, study

    run = begin(json=json, ranks=ranks)
    case, folder = read_case(file, settings), out_folder(out, file, "optimise")
    ranges = read_vary(vary, settings, "1000:2000 rpm")
    run.prepare(folder)
    found = study.optimise(case, ranges, maximise=maximise, minimise=minimise, at_corners=at_corners, progress=run.note)
    run.emit(found.to_dict())
    display.show_verdicts(run, found.judged, found.case, units)
    run.show(display.table(*found.table(units)), display.table(*report.results(found, units)))
    run.show(report.verdict(found, units))
    display.show_warnings(run, found.warnings)
    run.on_root(lambda: found.save(folder, units=units, report=not no_fields))
    run.show(f"Saved in {folder}; the best case is {folder / 'best.toml'}")
    if not found.judged.get("within_limits", True):
        raise SolveError("no design was found that meets the limits on the finer mesh too; best.toml is the nearest")
