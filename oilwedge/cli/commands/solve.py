"""`oilwedge solve`."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Ranks, Settings, Units, out_folder, read_case
from oilwedge.cli.running import Run, begin
from oilwedge.errors import CaseError
from oilwedge.postprocessing.fields.keeping import Keep, keeping

if TYPE_CHECKING:
    from oilwedge.case.schema import Case
    from oilwedge.result import Result

Tolerance = Annotated[
    str | None, Parameter(help="Refine the mesh until the error bounds are within this, such as 0.5%.")
]
Profiled = Annotated[bool, Parameter(negative=(), show_default=False, help="Print where the time and the memory went.")]


def solve(
    file: CaseFile,
    /,
    *,
    settings: Settings = (),
    tolerance: Tolerance = None,
    profile: Profiled = False,
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Solve one operating point."""
    run = begin(json=json, ranks=ranks)
    from oilwedge.postprocessing.report import studio

    with contextlib.ExitStack() as stack:
        if run.is_root and not no_fields:
            stack.enter_context(studio.standing_by())
        from oilwedge import solving

        case, folder = read_case(file, settings), out_folder(out, file)
        bound = None if tolerance is None else _fraction(tolerance)
        studio.announce(run.on_root(lambda: solving.check(case)[0].case), units)
        run.prepare(folder)
        stack.enter_context(_profiled(run, profile))
        with keeping(Keep.NOTHING if no_fields else Keep.PIECES):
            result = _solved(run, case, bound)
        from oilwedge.solvers.fem.stages import stage

        try:
            if not no_fields:
                run.note("writing fields, pictures and the report")
            with stage("Files and report"):
                result.save(folder, fields=not no_fields, units=units, comm=run.comm)
        finally:  # a full disk must not cost the numbers
            if not json:
                _show(run, result, units)
    run.show(f"Saved in {folder}" + ("" if no_fields else f"; open {folder / 'report.html'}"))
    run.emit(result.summary)


def _solved(run: Run, case: "Case", bound: float | None) -> "Result":
    from oilwedge import solving

    if bound is None:
        return solving.solve(case, comm=run.comm, progress=run.progress)
    from oilwedge.studies.convergence.study import solve_to_tolerance

    return solve_to_tolerance(case, bound, comm=run.comm, progress=run.progress, announce=run.note)


@contextlib.contextmanager
def _profiled(run: Run, wanted: bool) -> Iterator[None]:
    """The table goes to standard error, so that it can be had beside `--json`."""
    if not wanted:
        yield
        return
    from oilwedge.solvers.fem.stages import profiling

    with profiling() as profile:
        yield
    run.note(f"\n{'Stage':24}{'Calls':>7}{'Seconds':>9}{'Peak memory added, MB':>23}")
    for name, usage in profile.greatest(run.comm).items():
        run.note(f"{name:24}{usage.calls:7}{usage.seconds:9.2f}{usage.memory / 1e6:23.0f}")


def _fraction(text: str) -> float:
    from oilwedge.case.text.units import parse_number

    try:
        bound = parse_number(text.strip().removesuffix("%")) / 100
    except ValueError:
        bound = 0.0
    if not text.strip().endswith("%") or not 0 < bound < 1:
        raise CaseError(f"'{text}' must be a percentage between 0 and 100, such as 0.5%", "--tolerance")
    return bound


def _show(run: Run, result: "Result", units: Units) -> None:
    from oilwedge.cli.display import show_clearance_ends, show_models, show_verdicts, show_warnings, table
    from oilwedge.postprocessing.text import description

    show_models(run, result.case, units)
    show_verdicts(run, result.summary, result.case, units)
    groups = list(description.summary_rows(result.summary, result.case, units).values())
    blank = ("",) * len(groups[0][0])
    rows = [row for group in groups for row in (blank, *group)][1:]
    run.show(table(description.result_header(result.summary), rows, align="lrll"))
    header, pads = description.pad_table(result.summary, result.case, units)
    if pads:
        run.show(table(header, pads))
    show_clearance_ends(run, result.summary, result.case, units)
    show_warnings(run, result.summary["warnings"])
