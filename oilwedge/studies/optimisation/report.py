"""An optimisation's tables, files and report."""

import math
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from oilwedge.case.limits import limits_of
from oilwedge.case.overrides import set_key
from oilwedge.case.schema import Case, typed_tables
from oilwedge.case.text.holding import FILE_KEYS
from oilwedge.postprocessing.report.filing import add_inputs
from oilwedge.postprocessing.text import verdicts
from oilwedge.postprocessing.text.description import title_of
from oilwedge.postprocessing.text.page import COLOURS, FAILED, Page, drawing, literal, png
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.writing import csv_text, json_text, printable
from oilwedge.studies.optimisation.findings import Findings
from oilwedge.studies.output import Table, publish, shown
from oilwedge.studies.rows import flattened, headline_keys, numbers
from oilwedge.studies.sensitivity.report import add_sensitivities

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHOD = (
    "Sequential quadratic programming from the case's own values, which finds a local optimum. The best design is "
    "solved again on a mesh twice as fine. If a limit fails there, the design is moved until it holds on both."
)
_AT_CORNERS = " The limits hold at every corner of the tolerances too; all other figures are the nominal design's."
_PATH = (
    "Every design that was tried. Blue ones are within the limits and orange ones are not; a cross has no solution, "
    "and the ring marks the best. Dashed lines are limits, and dotted ones the ends of a range."
)


def verdict(found: Findings, units: System) -> str:
    unit, value = shown(found.goal.result, found.case, units), found.goal.value(found.summary)
    result = f"{unit.label[:1].lower()}{unit.label[1:]} is {unit.text(value)} {unit.unit}".strip()
    held = [f"the limit on {verdicts.LABELS[name].lower()}" for name in found.binding]
    held += [f"the {end} end of {key}" for key, end in found.at_ends.items()]
    held += [f"the last {key} that has a solution" for key in found.edges]
    listed = " and ".join(filter(None, [", ".join(held[:-1]), *held[-1:]]))
    binds = f"It is held by {listed}." if held else "No limit and no end of a range holds it."
    return f"The {'greatest' if found.goal.maximise else 'least'} {result}, after {found.solves} solves. {binds}"


def table(found: Findings) -> Table:
    """In the units of the ranges as they were given."""
    rows = [
        [each.key, each.label(0), each.label(1), each.label(float(first)), each.label(float(best))]
        for each, first, best in zip(found.ranges, found.path[0].shares, found.chosen.shares, strict=True)
    ]
    return ["Key", "Low", "High", "Start", "Best"], rows


def results(found: Findings, units: System) -> Table:
    columns = [numbers(summary or {}) for summary in (found.path[0].summary, found.summary, found.finer)]
    keys = dict.fromkeys([found.goal.result] * (found.goal.result in columns[1]) + headline_keys(columns[1]))
    units_of = {key: shown(key, found.case, units) for key in keys}
    rows = [[unit.heading, *(unit.text(column.get(key, "-")) for column in columns)] for key, unit in units_of.items()]
    return ["", "Start", "Best", "Best, finer mesh"], rows


def save(found: Findings, folder: Path, units: System, report: bool) -> None:
    files = {"optimum.json": json_text(found.to_dict()), "path.csv": csv_text(found.rows)}
    files["best.toml"] = _case_file(found.best, verdict(found, units))
    publish(folder, "optimise", files | ({"report.html": _page(found, units)} if report else {}), found.case)


def _case_file(case: Case, remark: str) -> str:
    """The case as it was written, with the best values. It reads the copies of its data files beside resolved.toml."""
    tables = typed_tables(case)
    for key, path in flattened(case.to_dict()).items():
        if key.endswith(FILE_KEYS):
            set_key(tables, key, f"resolved.{key.removesuffix('.file')}{Path(path).suffix}")
    heading = "".join(f"# {line}\n" for line in textwrap.wrap(printable(remark), 110))
    return f"{heading}\n{tomli_w.dumps(_without_none(tables))}"


def _without_none(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_none(value) for key, value in node.items() if value is not None}
    return [_without_none(item) for item in node] if isinstance(node, list) else node


def _page(found: Findings, units: System) -> str:
    page = Page(title_of(found.case), "Optimisation")
    verdicts.add_verdicts(page, found.judged, found.case, units)
    page.verdict(verdict(found, units), found.warnings)
    page.heading("The best design")
    page.table(*table(found))
    page.table(*results(found, units))
    page.text(_METHOD + _AT_CORNERS * (found.worst is not None))
    page.heading("Path")
    page.figure(_path(found, units), _PATH)
    if found.sensitivities is not None:
        add_sensitivities(page, found.sensitivities, units)
    add_inputs(page, found.case, units)
    return page.html()


def _path(found: Findings, units: System) -> bytes:
    goal = shown(found.goal.result, found.case, units)
    panels: list[tuple[str, list[float], list[float], str]] = [
        (goal.heading, [goal.convert(trial.value) for trial in found.path], [], "")
    ]
    for limit in limits_of(found.case):
        unit = verdicts.unit_of(found.summary["verdicts"][limit.name], found.case, units)
        values = [trial.summary["verdicts"][limit.name]["value"] if trial.summary else math.nan for trial in found.path]
        title = f"{verdicts.LABELS[limit.name]} [{unit.unit}]"
        panels.append((title, [unit.convert(value) for value in values], [unit.convert(limit.bound)], "--"))
    for index, each in enumerate(found.ranges):
        values = [each.number(float(trial.shares[index])) for trial in found.path]
        panels.append((each.key + f" [{each.unit}]" * bool(each.unit), values, [each.low, each.high], ":"))
    rows = math.ceil(len(panels) / 3)
    with drawing(height=0.3 + 2.2 * rows) as figure:
        for place, (title, values, lines, dashes) in enumerate(panels, 1):
            axes = figure.add_subplot(rows, 3, place, title=literal(textwrap.fill(title, 34, max_lines=3)))
            _trials(axes, found, values)
            for line in lines:
                axes.axhline(line, color=FAILED if dashes == "--" else COLOURS[5], linestyle=dashes, linewidth=1.1)
        figure.supxlabel("Trial", fontsize="medium")
        return png(figure)


def _trials(axes: "Axes", found: Findings, values: list[float]) -> None:
    axes.plot(range(1, len(values) + 1), values, color="#c9d2da", linewidth=1)
    for number, (trial, value) in enumerate(zip(found.path, values, strict=True), 1):
        colour = COLOURS[not trial.summary.get("within_limits", bool(trial.summary))]
        axes.plot(number, value, "o" if trial.summary else "x", color=colour, markersize=4)
        if trial is found.chosen:
            axes.plot(number, value, "o", color="black", fillstyle="none", markersize=9)
    axes.locator_params(axis="x", integer=True, nbins=6)
