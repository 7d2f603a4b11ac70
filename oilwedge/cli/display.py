"""Tables for the terminal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.table import Table
from rich.text import Text

from oilwedge.cli.running import Run
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.writing import printable

if TYPE_CHECKING:
    from oilwedge.case.schema import Tables


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, title: str = "", align: str = "") -> Table:
    """`align` has an l or r for each column; by default all but the first go right. Cells are plain text."""
    heading = Text(printable(title), style="bold") if title else None
    made = Table(title=heading, title_justify="left", box=box.SIMPLE_HEAD, show_header=any(header), pad_edge=False)
    for name, side in zip(header, (align or "l").ljust(len(header), "r"), strict=False):
        made.add_column(Text(printable(name)), justify="left" if side == "l" else "right", overflow="fold")
    for row in rows:
        made.add_row(*(Text(printable(cell)) for cell in row))
    return made


def show_wide(run: Run, header: Sequence[str], rows: Sequence[Sequence[str]], *, fixed: int, most: int) -> None:
    """In several tables, to fit 80 columns: each has the first `fixed` columns and at `most` further ones."""
    header = [name.replace("." if place < fixed else " ", "\n") for place, name in enumerate(header)]
    for start in range(fixed, max(len(header), fixed + 1), most):
        head, *body = ([*row[:fixed], *row[start : start + most]] for row in (header, *rows))
        shown = table(head, body, align="l" * fixed)
        shown.collapse_padding = True
        run.show(shown)


def show_models(run: Run, case: "Tables", units: System) -> None:
    """The title and the models that a resolved case has chosen."""
    from oilwedge.postprocessing.text.description import model_rows, title_of

    run.show(Text(printable(title_of(case)), style="bold"))
    run.show(table(("Model", "Choice", "Meaning"), model_rows(case, units), align="lll"))


def show_verdicts(run: Run, judged: Mapping[str, Any], case: "Tables", units: System) -> None:
    """Of a summary or a study; nothing for a case without limits."""
    from oilwedge.postprocessing.text import verdicts

    if rows := verdicts.verdict_rows(judged, case, units):
        run.show(Text(verdicts.headline(judged), style="bold green" if judged["within_limits"] else "bold red"))
        run.show(table(verdicts.HEADER, rows, align=verdicts.ALIGN))


def show_clearance_ends(run: Run, summary: Mapping[str, Any], case: "Tables", units: System) -> None:
    from oilwedge.postprocessing.text.description import limit_rows

    if rows := limit_rows(summary, case, units):
        run.show(table(("Clearance limits", "Tight", "Nominal", "Loose", "Unit"), rows, align="lrrrl"))


def show_warnings(run: Run, warnings: Iterable[str]) -> None:
    run.show(*(Text.assemble(("warning: ", "bold yellow"), printable(text)) for text in warnings))
