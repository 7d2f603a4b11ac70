"""`oilwedge validate`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from oilwedge.cli.options import Json, Out, Ranks
from oilwedge.cli.running import begin
from oilwedge.errors import CaseError, SolveError
from oilwedge.validation import NAMES, find_rig

Name = Annotated[str | None, Parameter(name="NAME", help=f"One of {', '.join(NAMES)}. By default all of them.")]
Quick = Annotated[
    bool, Parameter(negative=(), show_default=False, help="A few points of each rig, without sensitivities.")
]
Markdown = Annotated[
    Path | None, Parameter(help="Also write the report to this .md file, with its plots in a folder beside it.")
]


def validate(
    name: Name = None,
    /,
    *,
    quick: Quick = False,
    markdown: Markdown = None,
    out: Out = None,
    json: Json = False,
    ranks: Ranks = None,
) -> None:
    """Compare the model with published test rigs.

    Writes report.html, points.csv and validation.json. The exit status is 3 if a point has no solution.
    """
    rigs = [find_rig(each) for each in (NAMES if name is None else [name])]
    if markdown is not None and (markdown.suffix != ".md" or markdown.is_dir()):
        raise CaseError("must name a file that ends in .md", "--markdown")
    run = begin(json=json, ranks=ranks)
    folder = out or Path("results", "validation" if name is None else f"validation-{rigs[0].name}")
    for place in (folder, *([markdown.with_suffix("")] if markdown else [])):
        run.prepare(place)

    from oilwedge.cli.display import table
    from oilwedge.postprocessing.report.publishing import publishing
    from oilwedge.postprocessing.text.writing import csv_text, json_text
    from oilwedge.validation import report, tables
    from oilwedge.validation.bench import run_rig

    if markdown is not None:
        report.check_markdown(markdown)
    runs = [run_rig(rig, quick=quick, comm=run.comm, note=run.note) for rig in rigs]
    values = {"format": 1, "quick": quick, "rigs": {each.rig.name: tables.json_values(each) for each in runs}}

    def write() -> None:
        with publishing(folder, "validate") as stage:
            rows = [row for each in runs for row in tables.csv_rows(each)]
            (stage / "validation.json").write_text(json_text(values), encoding="utf-8")
            (stage / "points.csv").write_text(csv_text(rows), encoding="utf-8")
            (stage / "report.html").write_text(report.html(runs, quick=quick), encoding="utf-8")
        if markdown is not None:
            report.write_markdown(runs, markdown, quick=quick)

    overview = tables.overview(runs, narrow=True)
    run.emit(values)
    run.show(table(overview.header, overview.rows, title="Errors against each rig", align=overview.align))
    run.on_root(write)
    run.show(f"Report: {folder / 'report.html'}")
    if failures := [f"{each.rig.name}, {lost.point.label}: {lost.failure}" for each in runs for lost in each.failures]:
        raise SolveError(f"{len(failures)} of the points failed, first {failures[0]}")
