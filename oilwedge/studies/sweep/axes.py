"""The values that a sweep takes, from `--vary`, from Python lists or from the rows of a table."""

import math
import re
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from oilwedge.case.overrides import parse_value
from oilwedge.case.schema import Tables
from oilwedge.case.tables.table import dotted
from oilwedge.case.text.natives import spelt
from oilwedge.case.text.sheets import Sheet, read_sheet, split_heading
from oilwedge.case.text.units import convert, parse_number
from oilwedge.errors import CaseError
from oilwedge.studies.sweep.totals import refuse_totals, summary_rows

MAX_POINTS = 100_000
_WIDEST_STEP, _WIDEST_PAIR = 10, 5  # between neighbours in a list, and in a list of two, as ratios
_QUANTITY = re.compile(r"\s*([-+−]?(?:\d{1,3}(?: \d{3})+(?!\d)[.,]?\d*|[\d.,]*\d[.,]?)(?:[eE][-+]?\d+)?)\s*(.*)", re.S)
_WORD_KEYS = ("name", "material", "file", "history")  # their values are text even if they start with a digit
_KEY = re.compile(rf"({'|'.join(Tables.model_fields)})(\.|\[\d+\]\.)", re.I)
_LABEL = re.compile(r"title|label|name|id|test|case|point|run|(note|remark|comment)s?")  # a table's own columns
_SYNTAX = "write a list, 1000,2000,3000 rpm, or start:stop:count, 10:50:9 kN, or start:stop:count:log"


@dataclass(frozen=True)
class Value:
    """One value of a key: as the case takes it, and as a number and unit if it is one."""

    setting: Any
    number: float | None = None
    unit: str = ""
    shown: str = ""  # if the setting is in SI, and no engineer would write it so

    def __str__(self) -> str:
        return str(self.setting)

    @property
    def label(self) -> str:
        return self.shown or (str(self.setting) if self.number is None else f"{self.number:.6g} {self.unit}".strip())

    def in_unit(self, unit: str) -> float | None:
        """The number in another unit, or None if it has none there."""
        if self.number is None or unit == self.unit:
            return self.number
        if not (unit and self.unit):
            return None
        for base in ("rad/s", "rad"):  # `convert` takes speeds and angles to these units only
            if (one := convert(1.0, unit, base)) and (mine := convert(self.number, self.unit, base)) is not None:
                return float(mine / one)
        try:
            converted = convert(self.number, self.unit, unit)
        except Exception:  # Pint raises many kinds of error for a spelling that only the case reader accepts
            return None
        return None if converted is None else float(converted)


@dataclass(frozen=True)
class Axis:
    """Keys that change together, with a row of values for each step."""

    keys: tuple[str, ...]
    rows: list[tuple[Value, ...]]
    origins: list[str] | None = None  # where in a file each row stands
    doubts: tuple[str, ...] = ()  # about rows that may not be operating points


def make_axes(vary: Mapping[str, str | Iterable[Any]], table: Any) -> list[Axis]:
    """`table` is a CSV file, a DataFrame or None. Raises `CaseError` for a malformed or oversized sweep."""
    if _is_frame(vary):  # its rows are points, so its columns must not be crossed
        if table is not None:
            raise CaseError("a DataFrame is a table of points, and there is one already; give a dict as `vary`")
        vary, table = {}, vary
    if table is None:
        return crossed([], vary)
    return crossed([_table_axis(_as_sheet(table) if _is_frame(table) else read_sheet(Path(table), _KEY))], vary)


def _is_frame(table: Any) -> bool:
    return hasattr(table, "itertuples")


def _as_sheet(frame: Any) -> Sheet:
    """Read as its CSV file would be. An index counts as columns if it has names."""
    frame = frame.reset_index() if any(frame.index.names) else frame
    if frame.empty:
        raise CaseError("has no points; give it a row for each", file="DataFrame")
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    rows = [(number, [str(spelt(cell)) for cell in row]) for number, row in enumerate(cells)]
    return Sheet(Path("DataFrame"), [str(name) for name in frame.columns], rows, False)


def crossed(axes: list[Axis], vary: Mapping[str, str | Iterable[Any]]) -> list[Axis]:
    """These axes, and one for each key of `vary`. Raises `CaseError` before any point is built."""
    if _is_frame(vary):
        raise CaseError("a DataFrame is a table of points, which only a sweep takes; give a dict as `vary`")
    given = [(dotted(key), spelt(values)) for key, values in vary.items()]
    keys = [key for axis in axes for key in axis.keys] + [key for key, _ in given]
    if not any("." in key for key in keys) and not given:
        raise CaseError("nothing is varied; give --vary KEY=VALUES or --table FILE")
    for key, _ in given:
        if "." not in key:
            raise CaseError("is not a dotted key; write it with its table, such as operation.speed", key)
    for key in keys:
        if keys.count(key) > 1:
            raise CaseError("is varied twice; give all its values in one place", key)
    counts = [len(axis.rows) for axis in axes] + [_count(key, values) for key, values in given]
    if math.prod(counts) > MAX_POINTS:
        factors = f" ({' x '.join(f'{count:,}' for count in counts)})" if len(counts) > 1 else ""
        raise CaseError(
            f"the sweep has {math.prod(counts):,} points{factors}; the limit is {MAX_POINTS:,}. "
            "Take fewer values, or split it into several sweeps"
        )
    return axes + [
        Axis((key,), [(value,) for value in _values(key, values)], doubts=_thousands(key, values))
        for key, values in given
    ]


def _thousands(key: str, values: object) -> tuple[str, ...]:
    """A doubt about a list such as 12,500 lb. One that takes even steps, as 100,200 rpm does, raises none."""
    if not isinstance(values, str) or key.endswith(_WORD_KEYS):
        return ()
    pairs = re.findall(r"(?<![\d.])(?=([1-9]\d{0,2}),(\d{3})(?![\d.]))", values)
    return tuple(
        f"{key} takes {first} and {second} as two values; if {first}{second} was meant, write it without the comma"
        for first, second in pairs
        if int(second) > (_WIDEST_PAIR if values.count(",") == 1 else _WIDEST_STEP) * int(first)
    )[:1]


def _is_range(key: str, values: object) -> bool:
    return isinstance(values, str) and ":" in values and not key.endswith(_WORD_KEYS)


def _count(key: str, values: str | Iterable[Any]) -> int:
    if isinstance(values, str):
        return _range(key, values)[2] if _is_range(key, values) else values.count(",") + 1
    if not isinstance(values, Sized) or not len(values):
        raise CaseError("needs a list of values, or text such as '10:50:9 kN'", key)
    return len(values)


def _values(key: str, values: str | Iterable[Any]) -> list[Value]:
    if not isinstance(values, str):
        return [_from_python(key, value) for value in values]
    if not _is_range(key, values):
        return _listed(key, values)
    start, stop, count, logarithmic, unit = _range(key, values)
    numbers = np.geomspace(start, stop, count) if logarithmic else np.linspace(start, stop, count)
    # A range that crosses zero must not miss it by round-off.
    return [_quantity(0 if not logarithmic and abs(n) < 1e-13 * abs(start) else n, unit) for n in numbers.tolist()]


def _from_python(key: str, value: Any) -> Value:
    value = spelt(value)
    if isinstance(value, str):
        return _typed(key, value)
    return _quantity(value, "") if type(value) in (int, float) else Value(value)


def _quantity(number: float, unit: str) -> Value:
    number = float(f"{number:.12g}")
    return Value(f"{number:.12g} {unit}" if unit else int(number) if number.is_integer() else number, number, unit)


def _typed(key: str, text: str, unit: str = "", decimal_comma: bool = False) -> Value:
    """`unit` is for a number that has none of its own."""
    if _LABEL.fullmatch(key):
        return Value(text)
    if not text.strip():
        raise CaseError("has an empty value; fill it in or remove it", key)
    if key.endswith(_WORD_KEYS):
        return Value(text.strip())
    if not (match := _QUANTITY.fullmatch(text)):
        word = parse_value(text.strip().lower())
        return Value(word if isinstance(word, bool) else parse_value(text))
    try:
        return _quantity(parse_number(match[1], decimal_comma=decimal_comma), match[2].strip() or unit)
    except ValueError as error:
        raise CaseError(str(error), key) from None


def _listed(key: str, text: str) -> list[Value]:
    """A number without a unit takes the next one in the list."""
    if re.search(r"\d,0\d\d(?!\d)", text) and not key.endswith(_WORD_KEYS):
        raise CaseError(f"commas separate the values in '{text}'; write thousands without one", key)
    values, unit = [], ""
    for item in reversed(text.split(",")):
        values.append(_typed(key, item, unit))
        unit = values[-1].unit or unit
    return values[::-1]


def ends(key: str, given: Any) -> list[Value]:
    """The values in text such as "2:80 um" or in a pair. A number without a unit takes the other's."""
    given = spelt(given)
    if isinstance(given, str) and given.count(":") == 1:
        low, high = given.split(":")
        return [_typed(key, low, _typed(key, high).unit), _typed(key, high, _typed(key, low).unit)]
    if isinstance(given, list) and len(given) == 2:
        return [_from_python(key, value) for value in given]
    raise CaseError(f"cannot read {given!r}; write the range as LOW:HIGH, such as 2:80 um", key)


def _range(key: str, text: str) -> tuple[float, float, int, bool, str]:
    """Start, stop, count, whether the steps are logarithmic, and the unit."""
    plain, logarithmic = re.subn(r"\s*:\s*log\b", " ", text, flags=re.I)
    parts = [_typed(key, part) for part in plain.split(":")]
    numbers = [part.number for part in parts if part.number is not None]
    units = {part.unit for part in parts} - {""}
    if len(parts) != 3 or len(numbers) != 3 or len(units) > 1:
        raise CaseError(f"cannot read '{text}'; {_SYNTAX}, with one unit", key)
    start, stop, count = numbers
    if not count.is_integer() or count < 2:
        raise CaseError(f"the third number in '{text}' is a count of points, a whole number from 2 up", key)
    if logarithmic and start * stop <= 0:
        raise CaseError(f"a logarithmic range cannot touch or cross zero, as '{text}' does", key)
    return start, stop, int(count), bool(logarithmic), units.pop() if units else ""


def _table_axis(sheet: Sheet) -> Axis:
    columns = [(dotted(name), unit) for name, unit in map(split_heading, sheet.header)]
    for heading, (key, _) in zip(sheet.header, columns, strict=True):
        if "." not in key and not _LABEL.fullmatch(key):
            remedy = "head each column with a dotted key, such as 'operation.speed [rpm]', or with 'label' or 'note'"
            raise CaseError(f"'{heading}' is not a key; {remedy}", file=str(sheet.path))
    refuse_totals(sheet)
    rows = []
    for line, cells in sheet.rows:
        try:
            pairs = zip(columns, cells, strict=True)
            rows.append(tuple(_typed(key, cell, unit.strip("-"), sheet.decimal_comma) for (key, unit), cell in pairs))
        except CaseError as error:
            raise error.in_file(f"{sheet.path}, line {line}") from None
    origins = [f"{sheet.path}, line {line}" for line, _ in sheet.rows]
    labels = [[str(cell) for (key, _), cell in zip(columns, row, strict=True) if "." not in key] for row in rows]
    doubts = summary_rows(origins, labels, [[cell.number for cell in row] for row in rows])
    return Axis(tuple(key for key, _ in columns), rows, origins, (*sheet.doubts, *doubts))
