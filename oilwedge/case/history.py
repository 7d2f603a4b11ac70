"""Reads a history: what a bearing is given, against time or crank angle."""

import functools
import itertools
import re
from dataclasses import dataclass, replace
from pathlib import Path

from oilwedge.case.tables.table import canonical, nearest
from oilwedge.case.text.sheets import Sheet, headed, read_bytes, read_sheet, split_heading
from oilwedge.case.text.units import convert
from oilwedge.errors import CaseError

MAX_ROWS = 200_000
CLOCKS = ("time", "crank_angle")
# The SI units that each column may have.
UNITS = {
    "time": ("s",),
    "crank_angle": ("rad",),
    "load": ("N", "N/m", "Pa"),
    "load_angle": ("rad",),
    "load_x": ("N",),
    "load_y": ("N",),
    "min_film": ("m",),
    "speed": ("rad/s", "m/s"),
    "supply_temperature": ("K",),
    "oil_flow": ("m^3/s", "m^2/s"),
    "recess_flow": ("m^3/s", "m^2/s"),
}
_OTHER_NAMES = {"t": "time", "crank": "crank_angle", "crankangle": "crank_angle", "angle": "crank_angle"}
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,eE+-]*$")
_WITH_UNIT = re.compile(r"[-+−]?[.,]?\d[\d.,]* ?(?!st$|nd$|rd$|th$)[^\s\d:/%-][^\s\d]{0,11}\d?$")
_CLOCK_HEADING = headed(r"(t|time|crank|(crank[ _-]?)?angle)")


@dataclass(frozen=True)
class History:
    """Columns in SI, by name. `clock` names the one that the others are given against."""

    path: Path
    clock: str
    columns: dict[str, list[float]]
    units: dict[str, str]
    typed_units: dict[str, str]
    lines: list[int]  # of each row in the file
    doubts: tuple[str, ...] = ()

    def fault(self, row: int, problem: str) -> CaseError:
        return CaseError(problem, _row(self.lines[row]), str(self.path))


def _row(line: int | str) -> str:
    return f"the history's row at line {line}"


def read_history(path: Path) -> History:
    """Each point of a study reads the case again, so the last file is remembered until it changes."""
    return _read(path, read_bytes(path))


@functools.lru_cache(maxsize=1)
def _read(path: Path, _: bytes) -> History:
    typed = read_sheet(path, _CLOCK_HEADING)
    sheet = _without_remarks(_with_plain_headings(typed))
    names = sheet.names()
    _check_shape(sheet)
    units = {name: _si_unit(sheet, name) for name in names}
    try:
        columns = {name: sheet.column(name, unit) for name, unit in units.items()}
    except CaseError as error:
        raise CaseError(error.problem, re.sub(r"^line (\d+)", _row(r"\1"), error.key), error.file) from None
    clock = next(name for name in CLOCKS if name in names)
    doubts = sheet.doubts
    if clock == "time" and "angle" in typed.names():
        del columns["crank_angle"]
        doubts += (f"{path}: 'angle' is taken for the crank's, and skipped beside the time; the load's is load_angle",)
    typed_units = {name: sheet.unit(name) for name in names}
    history = History(path, clock, columns, units, typed_units, [line for line, _ in sheet.rows], doubts)
    _check_values(history, sheet)
    return history


def _with_plain_headings(sheet: Sheet) -> Sheet:
    """Names in their one spelling, each with its unit, which may stand in a row of its own."""
    headings, rows = [split_heading(heading) for heading in sheet.header], sheet.rows
    if not any(unit for _, unit in headings) and not any(map(_NUMBER.match, rows[0][1])):
        headings = [(name, unit.strip("[]()")) for (name, _), unit in zip(headings, rows[0][1], strict=True)]
        rows = rows[1:]
    names = [_OTHER_NAMES.get(canonical(name), canonical(name)) for name, _ in headings]
    units = [re.sub(r"(?i)^(°|deg) ?(CA|KW)$", "deg", unit) for _, unit in headings]  # of crank angle
    return replace(sheet, header=[f"{name} [{unit}]" for name, unit in zip(names, units, strict=True)], rows=rows)


def _without_remarks(sheet: Sheet) -> Sheet:
    """An unknown column of words is a remark. One of numbers may be a misnamed load, so it stays, to be refused."""
    kept = [
        index
        for index, name in enumerate(sheet.names())
        if name in UNITS or any(_NUMBER.match(cells[index]) for _, cells in sheet.rows)
    ]
    doubts = [
        f"{sheet.path}: '{name[:60]}' is no column of a history, so its values are skipped; {nearest(name, UNITS)}"
        for index, name in enumerate(sheet.names())
        if index not in kept and all(_WITH_UNIT.match(cells[index]) for _, cells in sheet.rows)
    ]
    rows = [(line, [cells[index] for index in kept]) for line, cells in sheet.rows]
    return replace(sheet, header=[sheet.header[index] for index in kept], rows=rows, doubts=(*sheet.doubts, *doubts))


def _check_shape(sheet: Sheet) -> None:
    names, file = sheet.names(), str(sheet.path)
    if not set(names) & set(CLOCKS):
        raise CaseError("needs a column headed 'time [s]' or 'crank_angle [deg]'", file=file)
    for name in names:
        if name not in UNITS:
            raise CaseError(f"'{name[:60]}' is no column of a history; {nearest(name, UNITS)}", file=file)
    if set(names) <= set(CLOCKS):
        raise CaseError("gives nothing against time; add a column such as 'load [kN]'", file=file)
    if not 2 <= len(sheet.rows) <= MAX_ROWS:
        raise CaseError(f"needs from 2 to {MAX_ROWS:,} rows, and has {len(sheet.rows):,}", file=file)
    for line, cells in sheet.rows:
        if "" in cells:
            problem = f"has a gap in {names[cells.index('')]}; fill the empty cell, or remove the row"
            raise CaseError(problem, _row(line), file)


def _si_unit(sheet: Sheet, name: str) -> str:
    """The first that fits. If none does, reading the column says so."""
    try:
        return next((unit for unit in UNITS[name] if convert(1.0, sheet.unit(name), unit) is not None), UNITS[name][0])
    except ValueError:
        return UNITS[name][0]


def _check_values(history: History, sheet: Sheet) -> None:
    typed = [cells[sheet.names().index(history.clock)] for _, cells in sheet.rows]
    for row, (before, now) in enumerate(itertools.pairwise(history.columns[history.clock]), 1):
        if now <= before:
            remedy = "to give a jump, let it take a short time" if now == before else "sort the rows"
            order = f"{history.clock} is out of order: {typed[row]} follows {typed[row - 1]}"
            raise history.fault(row, f"{order}, and it must increase from row to row; {remedy}")
    floors = {"min_film": "above zero", "supply_temperature": "above absolute zero"}
    for name, least in (floors | dict.fromkeys(("oil_flow", "recess_flow"), "zero or more")).items():
        for row, value in enumerate(history.columns.get(name, ())):
            if value < 0 or (value == 0 and name in floors):
                raise history.fault(row, f"{name} must be {least}")
