"""The corners' tables, files and report."""

import math
from pathlib import Path

from oilwedge.postprocessing.report.filing import add_inputs
from oilwedge.postprocessing.text.description import input_text, title_of
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import System, number_text
from oilwedge.postprocessing.text.verdicts import add_verdicts
from oilwedge.postprocessing.text.writing import csv_text, json_text
from oilwedge.studies.bars import change_unit, effect_bars, signed
from oilwedge.studies.corners.findings import Findings
from oilwedge.studies.corners.tolerances import CORNER, NOMINAL
from oilwedge.studies.output import Table, publish, shown
from oilwedge.studies.sweep import report as sweep_report
from oilwedge.studies.sweep.axes import Value
from oilwedge.studies.sweep.rotor import SPEED, rotor_files

_METHOD = (
    "Every combination of the tolerances' ends is solved. The ranges are worst cases, not probable ones. They hold "
    "between the corners only where a result changes one way with each tolerance. A limit that is near is also "
    "judged at points between them."
)
_EFFECTS = "The change in each result from a tolerance's low end to its high end, averaged over the other tolerances."


def verdict(found: Findings) -> str:
    what = "points" if found.duty_keys else "cases"
    count = f"{2 ** len(found.spans):,} corners" + " and the nominal case" * (found.corner(0) == NOMINAL)
    return f"{count}: {len(found.solved):,} of {len(found.points):,} {what} solved."


def remarks(found: Findings) -> list[str]:
    return [*sweep_report.remarks(found), *found.cautions]


def table(found: Findings, units: System) -> Table:
    rows = []
    for key in found.main_keys:
        unit = shown(key, found.case, units)
        (least, greatest), (first, last) = map(unit.text, found.ranges[key]), map(found.place, found.extremes[key])
        rows.append([unit.heading, *[unit.text(found.nominal.get(key))] * bool(found.nominal), least, first])
        rows[-1] += [greatest, last]
    return ["", *["Nominal"] * bool(found.nominal), "Least", "at", "Greatest", "at"], rows


def alignment(found: Findings) -> str:
    return "l" + "r" * bool(found.nominal) + "rlrl"


def _text(key: str, value: Value | None, units: System) -> str:
    return "" if value is None else input_text(key, value.setting, units)


def ranking(found: Findings, units: System) -> Table:
    """The tolerances, the weightiest first, each with the result that it changes most."""
    spans, rows = {span.key: span for span in found.spans}, []
    for key in found.ranking:
        effects, sizes, span = found.effects[key], found.sizes[key], spans[key]
        most = ""
        if shares := found.shares(key):
            result = max(shares, key=shares.__getitem__)
            unit = change_unit(shown(result, found.case, units))
            size, one_way = sizes[result] / unit.size, math.isclose(abs(effects[result]), sizes[result], rel_tol=1e-2)
            change = signed(effects[result] / unit.size) if one_way else f"+/-{number_text(size, 3)}"
            most = f"{unit.label} {change} {unit.unit}"
        rows.append([key, _text(key, span.low, units), _text(key, span.high, units), most])
    return ["Tolerance", "Low", "High", "Greatest effect"], rows


def named_corners(found: Findings, units: System) -> Table:
    """The corners that the other tables name."""
    named = {*found.worst_points.values(), *(index for key in found.main_keys for index in found.extremes[key])}
    rows = {
        found.corner(index): [_text(span.key, found.points.values(index)[span.key], units) for span in found.spans]
        for index in sorted(named)
    }
    header = ["Corner", *(span.key.replace(".", " ") for span in found.spans)]
    return header, [[corner, *values] for corner, values in rows.items() if corner != NOMINAL]


def save(found: Findings, folder: Path, units: System, report: bool) -> None:
    files = {"results.csv": csv_text(found.rows), "corners.json": json_text(found.to_dict())}
    files |= rotor_files(found, [CORNER, *(key for key in found.duty_keys if key != SPEED)])
    publish(folder, "corners", files | ({"report.html": _page(found, units)} if report else {}), found.case)


def _page(found: Findings, units: System) -> str:
    page = Page(title_of(found.case), "Corners of the tolerances")
    add_verdicts(page, found.judged, found.case, units)
    page.verdict(verdict(found), remarks(found), tone="failed" * bool(found.failed))
    page.heading("Ranges")
    page.text(_METHOD)
    page.table(*table(found, units), align=alignment(found))
    page.heading("Tolerances, by their effect")
    page.table(*ranking(found, units), align="lrrl")
    if found.main_keys:
        effects = {key: found.effects[key] for key in found.ranking}
        page.figure(effect_bars(effects, found.main_keys, found.case, units), _EFFECTS)
    page.heading("Corners")
    page.table(*_corners(found, units), align="l" * len(found.points.keys))
    page.text(sweep_report.provenance(found))
    add_inputs(page, found.case, units, found.duty_keys)
    return page.html()


def _corners(found: Findings, units: System) -> Table:
    header, rows = sweep_report.table(found, units)
    for index, row in enumerate(rows := rows[: sweep_report.MAX_ROWS]):
        values = found.points.values(index)
        row[1 : 1 + len(found.spans)] = [_text(span.key, values[span.key], units) for span in found.spans]
    return ["Corner", *(name.replace(".", ".\u200b") for name in header[1:])], rows
