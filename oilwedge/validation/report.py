"""The report of a run: one HTML page, or in Markdown a summary and a page for each rig."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from oilwedge.errors import CaseError
from oilwedge.postprocessing.text.page import Page
from oilwedge.validation import plots, tables
from oilwedge.validation.rig import Table, Validation

TITLE = "Validation against published rigs"
METHOD = (
    "An error is |predicted / measured − 1|, and a ratio is the median of predicted / measured. A rise is a "
    "temperature over the supply's. An aim in % is on the median error, and one in K on the worst difference. Where a "
    "paper omits an input, one value serves the whole rig. It is not adjusted to the match unless the rig's page "
    "says so, and the sensitivity to it is shown. No point is left out. Orloff measured nothing, so his rows compare "
    "with his formulas. Young's and Fillon's rows take the oil as unlimited. Their pages also solve them through "
    "a housing: Young's on the flow of his specimen tests, and Fillon's on a calibrated one."
)
COMMAND = (
    "`oilwedge validate --markdown FILE` writes these pages. `oilwedge validate [NAME]` writes `report.html`, "
    "`points.csv` and `validation.json` to `--out`, and exits with 3 if a point has no solution. `--quick` runs a few "
    "points of each rig, and `--ranks N` shares the points out."
)
QUICK = "This is the quick subset: a few points of each rig, without sensitivities or findings."
COMPUTATIONS = "computations.md"  # the manual's page for a benchmark, which the summary links to if it is there
FEW = 6  # points, up to which the Markdown lists each


@dataclass(frozen=True)
class Picture:
    name: str
    png: bytes
    caption: str


type Part = str | Table | Picture


def _summary(runs: Sequence[Validation], quick: bool) -> Iterator[Part]:
    if quick:
        yield QUICK
    yield tables.overview(runs)
    yield METHOD


def _summed_up(run: Validation) -> bool:
    """Whether the rig's page sets its errors beside the theories', in place of listing each point."""
    return len(run.outcomes) > FEW and bool(run.theories)


def _rig_parts(run: Validation) -> Iterator[Part]:
    rig = run.rig
    yield rig.source
    if len(run.outcomes) > 1:
        yield Picture(rig.name, *plots.figure(run))
    if _summed_up(run):
        yield tables.beside_theories(run)
    else:
        yield tables.every_point(rig, run.outcomes, *run.theories[:1])
    if run.failures:
        rows = [[each.point.label, each.failure] for each in run.failures]
        yield Table("Failed points", ["Point", "Cause"], rows, "ll")
    yield from run.findings.parts
    yield Table("Assumptions", ["Input", "Choice"], list(rig.assumptions.items()), "ll")
    if run.sensitivities:
        yield tables.sensitivities(run)


def html(runs: Sequence[Validation], *, quick: bool = False) -> str:
    page = Page(TITLE, f"{sum(len(run.outcomes) for run in runs)} points")
    _add(page, _summary(runs, quick))
    for run in runs:
        page.heading(run.rig.title)
        _add(page, _rig_parts(run))
        if _summed_up(run):
            _add(page, [tables.every_point(run.rig, run.outcomes)])
    return page.html()


def _add(page: Page, parts: Iterable[Part]) -> None:
    for part in parts:
        match part:
            case Picture():
                page.figure(part.png, part.caption)
            case Table():
                page.table(part.header, part.rows, title=part.title, align=part.align)
            case _:
                page.text(part)


def check_markdown(file: Path) -> None:
    """Raises `CaseError` if the summary would replace a file of the user's."""
    if file.exists() and file.stat().st_size and not file.read_bytes().startswith(f"# {TITLE}".encode()):
        raise CaseError("holds something other than this report, and would be replaced; choose another", file=str(file))


def write_markdown(runs: Sequence[Validation], file: Path, *, quick: bool = False) -> None:
    """The summary goes in `file`, and the rigs' pages and plots in a folder of the same name beside it."""
    folder = file.with_suffix("")
    folder.mkdir(parents=True, exist_ok=True)
    links = "\n".join(f"- [{run.rig.title}]({quote(folder.name)}/{run.rig.name}.md)" for run in runs)
    if (folder / COMPUTATIONS).is_file():
        links += f"\n- [Published computations: journal bearings]({quote(folder.name)}/{COMPUTATIONS})"
    _write_page(file, TITLE, [*_summary(runs, quick), links, COMMAND])
    back = f"The [summary](../{quote(file.name)}) defines the errors and gives the command that writes this page."
    for run in runs:
        _write_page(folder / f"{run.rig.name}.md", run.rig.title, [*[QUICK] * quick, *_rig_parts(run), back])


def _write_page(file: Path, title: str, parts: Iterable[Part]) -> None:
    blocks = [f"# {title}"]
    for part in parts:
        match part:
            case Picture():
                (file.parent / f"{part.name}.png").write_bytes(part.png)
                blocks.append(f"![{part.caption}]({part.name}.png)\n\n*{part.caption}*")
            case Table():
                blocks += [f"**{part.title}**"] * bool(part.title) + [_markdown_table(part)]
            case _:
                blocks.append(part.replace("|", r"\|"))
    file.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def _markdown_table(table: Table) -> str:
    rule = ["---" if side == "l" else "--:" for side in table.align.ljust(len(table.header), "r")]
    lines = ([cell.replace("|", r"\|") for cell in row] for row in (table.header, rule, *table.rows))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
