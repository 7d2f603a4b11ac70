"""Reads a measured face from a CSV file of points or a grid."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from oilwedge.case.text.sheets import Sheet, headed, read_bare_sheet, read_sheet, split_heading
from oilwedge.errors import CaseError

# The headings of the coordinates along and across the motion, with their SI units.
_AXES = {
    "plane": (("x", "m"), ("y", "m")),
    "sector": (("angle", "rad"), ("radius", "m")),
    "cylinder": (("angle", "rad"), ("z", "m")),
}
# What instruments and spreadsheets write where they have no height.
_NO_HEIGHT = re.compile(
    r"[-–—*?_]*|[-+]?(nan|inf(inity)?|1\.#\w+)|#[\w/]+[!?]?|n/?a|null|none|bad|no ?data|invalid|missing", re.I
)
_MARKER = re.compile(r"9{3,}(\.9+)?|99\.9+|9\.9{3,}|3276[78]|65535")
_HUGE = 1e6  # in the file's unit; some instruments mark a dropout with the largest number that they can hold
_FAR_OUT = 3  # times the range of the other heights, within which a number such as 999 is a true height


@dataclass(frozen=True)
class Face:
    """Heights of the face toward the runner, in SI. A dropout is NaN."""

    along: list[float]
    across: list[float]
    heights: list[float]
    cartesian: bool = False  # x and y on a thrust pad, in place of angle and radius


def read_face(file: Path, chart: str, infinite: bool, columns: Sequence[str] | None = None) -> Face:
    """`columns` are the headings of a file that has none."""
    along, across = _AXES[chart]
    sheet = read_bare_sheet(file, columns) if columns else read_sheet(file, headed(r"(.*[/\\]\s*)?height"))
    if "height" not in sheet.names():
        return _grid(sheet, along, across)
    unit, index = sheet.unit("height"), sheet.names().index("height")
    cells = [(line, row[index].removesuffix(unit).strip()) for line, row in sheet.rows]
    heights = sheet.in_si(_heights(sheet, cells), unit, "m", "height")
    if infinite:
        return Face(sheet.column(*along), [0.0] * len(heights), heights)
    if chart == "sector" and "x" in sheet.names():
        return Face(sheet.column("x", "m"), sheet.column("y", "m"), heights, cartesian=True)
    return Face(sheet.column(*along), sheet.column(*across), heights)


def _heights(sheet: Sheet, cells: list[tuple[int, str]]) -> list[float]:
    """In the file's unit, with NaN for each dropout."""
    values = [math.nan if _NO_HEIGHT.fullmatch(cell) else sheet.number(line, cell) for line, cell in cells]
    suspects = {value for value in values if abs(value) >= _HUGE or _MARKER.fullmatch(f"{abs(value):.12g}")}
    others = [value for value in values if value not in suspects and not math.isnan(value)] or [0.0]
    reach = _FAR_OUT * (max(others) - min(others))
    low, high = min(others) - reach, max(others) + reach
    return [math.nan if value in suspects and not low <= value <= high else value for value in values]


def _grid(sheet: Sheet, along: tuple[str, str], across: tuple[str, str]) -> Face:
    """The corner cell names rows, columns and values, such as `radius [mm] / angle [deg] / height [um]`."""
    units = dict(split_heading(part) for part in re.split(r"[/\\]", "".join(sheet.header[:1])))
    if set(units) != {along[0], across[0], "height"} or list(units)[-1] != "height":
        columns = f"'{along[0]} [unit]', '{across[0]} [unit]' and 'height [unit]'"
        corner = f"'{across[0]} [unit] / {along[0]} [unit] / height [unit]'"
        bare = "for a file without headings, list them in the case as columns"
        raise CaseError(
            f"needs the columns {columns}, or a grid whose first cell is {corner}; {bare}", file=str(sheet.path)
        )
    heads = [sheet.number(sheet.rows[0][0] - 1, cell) for cell in sheet.header[1:]]
    sides = [sheet.number(line, cells[0]) for line, cells in sheet.rows]
    by_row, by_column, _ = units
    typed = {
        by_row: [side for side in sides for _ in heads],
        by_column: heads * len(sides),
        "height": _heights(sheet, [(line, cell) for line, cells in sheet.rows for cell in cells[1:]]),
    }
    first, second, heights = (
        sheet.in_si(typed[name], units[name], unit, name) for name, unit in (along, across, ("height", "m"))
    )
    return Face(first, second, heights)
