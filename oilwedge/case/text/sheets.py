"""Reads text files and tables as people and spreadsheets save them."""

import codecs
import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from oilwedge.case.text.customs import Datum, without_datum
from oilwedge.case.text.holding import contents
from oilwedge.case.text.units import convert, parse_number
from oilwedge.errors import CaseError

type Lines = list[tuple[int, str]]  # each with its number in the file
type Rows = list[tuple[int, list[str]]]

MAX_FILE_BYTES = 20_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMENT = re.compile(r'[ "]*#(?!N/A|[A-Z/0]+[!?])')  # a spreadsheet's #DIV/0! is a bad value, not a comment
_NUMBERED = re.compile(r'[ "]*#\d.*[,;\t|][ "]*[-+−]?\d')  # a label such as "#1 pump" with its values, or a comment
_LABEL = re.compile(r"#\d{1,3}( |$)")
_STARTS_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}\.\d{3}(?![\d.,])")
ROUND_THOUSANDS = re.compile(_THOUSANDS.pattern + "(?<=0)(?![eE])")  # few decimals end with a zero
# A quote opens a cell only at the cell's start, so an inch mark does not.
_QUOTED = re.compile(r'(?:^|(?<=[,;\t|])) *+"(?:[^"]++|"")*+"(?= *+(?:[,;\t|]|$))', re.M)
_RECORD = re.compile(rf"^(?:#.*|(?:{_QUOTED.pattern}|.)*+)", re.M)
_HEADING = re.compile(r"\s*(.*?)\s*(?:\[([^][]*)\]|\((.*)\))?\s*", re.S)


def read_bytes(path: Path) -> bytes:
    try:
        raw = contents(path, MAX_FILE_BYTES)
        size = len(raw) if len(raw) <= MAX_FILE_BYTES else max(len(raw), path.stat().st_size)
    except OSError as error:
        raise CaseError(f"cannot be read ({error.strerror}); check the path", file=str(path)) from None
    except ValueError:
        raise CaseError("is not a file's name; check the path", file=repr(str(path))) from None
    if size > MAX_FILE_BYTES:
        raise CaseError(f"is {size / 1e6:.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:.0f} MB", file=str(path))
    return raw


def read_text(path: Path) -> str:
    """Return a file's text with Unix line ends, whatever encoding it was saved in."""
    raw = read_bytes(path)
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        raise CaseError("is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8", file=str(path)) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").rstrip("\x1a")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if raw.count(0) > len(raw) // 4:
        return "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # Long runs of high bytes are another code page, and UTF-8 pairs are a damaged file: both would be misread.
        return "utf-8" if re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]", raw) else "cp1252"
    return "utf-8"


def headed(name: str) -> re.Pattern[str]:
    """Matches the heading `name`, with or without a unit, for `read_sheet`."""
    return re.compile(rf"{name}\s*([\[(].*)?$", re.I)


def split_heading(heading: str) -> tuple[str, str]:
    """Split "Speed [rpm]" or "speed (rpm)" into a lower-case name and a unit, which may be empty."""
    match = _HEADING.fullmatch(" ".join(heading.split()))
    assert match is not None
    return match[1].lower(), (match[2] or match[3] or "").strip()


@dataclass(frozen=True)
class Sheet:
    """A table of text cells under one header row."""

    path: Path
    header: list[str]
    rows: Rows  # each with its line number
    decimal_comma: bool
    doubts: tuple[str, ...] = ()  # warnings that it may have been meant otherwise

    def number(self, line: int, cell: str) -> float:
        try:
            if not cell:
                raise ValueError("has an empty cell; complete or remove the row")
            return parse_number(cell, decimal_comma=self.decimal_comma)
        except ValueError as error:
            raise CaseError(str(error), f"line {line}", str(self.path)) from None

    def names(self) -> list[str]:
        return [split_heading(heading)[0] for heading in self.header]

    def unit(self, name: str) -> str:
        """The unit in the heading of the column `name`."""
        if self.names().count(name) != 1:
            raise CaseError(f"needs exactly one column headed '{name} [unit]'", file=str(self.path))
        return split_heading(self.header[self.names().index(name)])[1]

    def column(self, name: str, target: str, datum: Datum | None = "gauge") -> list[float]:
        """The column `name`, converted from the unit in its heading to the SI unit `target` ("" for none)."""
        unit, index = self.unit(name), self.names().index(name)
        cells = [(line, row[index]) for line, row in self.rows]
        if not target and not unit and all(cell.endswith("%") for _, cell in cells):
            unit = "%"
        numbers = [self.number(line, cell.removesuffix(unit).strip() or cell) for line, cell in cells]
        return self.in_si(numbers, unit, target, name, datum)

    def in_si(
        self, numbers: list[float], unit: str, target: str, name: str, datum: Datum | None = "gauge"
    ) -> list[float]:
        if not target:
            return [number / 100 for number in numbers] if unit == "%" else numbers
        try:
            bare = without_datum(unit, datum if target == "Pa" else None)
            zero, one = convert(0.0, bare, target), convert(1.0, bare, target)
        except ValueError as error:
            raise CaseError(str(error), name, str(self.path)) from None
        if not unit or one is None:
            remedy = f"needs a unit of the right kind in its heading, such as '{name} [{target}]'"
            raise CaseError(remedy, name, str(self.path))
        return [zero + (one - zero) * number for number in numbers]


def read_sheet(path: Path, heading: re.Pattern[str] | None = None) -> Sheet:
    """Read a CSV file, skipping comments, blank rows and any title above the header.

    With `heading`, the header is the first row with a cell that matches it, and rows may end in empty cells.
    """
    lines, comments = _records(read_text(path))
    numbered = [(number, line) for number, line in comments if _NUMBERED.match(line)]
    sample = lines if len(lines) > 1 else lines + numbered
    if not lines or len(sample) < 2:
        raise CaseError("needs a header row and at least one row of values", file=str(path))
    delimiter = _delimiter([_QUOTED.sub(_without_separators, line) if '"' in line else line for _, line in sample])
    rows = _rows(path, lines, delimiter)
    known = [index for index, (_, cells) in enumerate(rows) if heading and any(map(heading.match, cells))]
    start = known[0] if known else _header_row([cells for _, cells in rows])
    header, body = rows[start][1], rows[start + 1 :]
    if body and _is_units_row(header, body[0][1]):
        units = (cell.strip("[]()") for cell in body.pop(0)[1])
        header = [
            f"{name} [{unit}]" if unit else name for name, unit in itertools.zip_longest(header, units, fillvalue="")
        ]
    below = [(number, line) for number, line in comments if number > rows[start][0]]
    labelled, skipped = _hashed_rows(header, body, _rows(path, below, delimiter))
    sheet = _sheet(path, header, sorted(body + labelled), delimiter, ragged=bool(known))
    hashed = (*_hashed(path, labelled, "read as a label"), *_hashed(path, skipped, "skipped as a comment"))
    return replace(sheet, doubts=(*hashed, *_dotted_thousands(sheet, delimiter)))


def _hashed_rows(header: list[str], body: Rows, comments: Rows) -> tuple[Rows, Rows]:
    """The comments that look like rows: those with a label such as "#1 pump" in a column of labels, and the rest."""
    rowlike = [row for row in comments if len(row[1]) <= len(header) and any(map(_STARTS_NUMBER.match, row[1][1:]))]
    numeric = any(cells and _STARTS_NUMBER.match(cells[0]) for _, cells in body)
    if numeric or not (header and re.fullmatch(r"[\w ]+", header[0])):  # a unit or a dotted key heads no labels
        return [], rowlike
    labelled = [row for row in rowlike if _LABEL.match(row[1][0])]
    return labelled, [row for row in rowlike if not _LABEL.match(row[1][0])]


def _hashed(path: Path, rows: Rows, fate: str) -> Iterator[str]:
    if rows:
        more = f", and so are {len(rows) - 1:,} more" * (len(rows) > 1)
        yield f"{path}, line {rows[0][0]}: this row starts with #, and is {fate}{more}"


def _dotted_thousands(sheet: Sheet, delimiter: str) -> Iterator[str]:
    """Semicolons are written where the decimal mark is a comma, and tabs may be. Whole numbers do not show that."""
    dotted = ((line, cell) for line, row in sheet.rows for cell in row if "." in cell and _STARTS_NUMBER.match(cell))
    grouped = _THOUSANDS if delimiter == ";" else ROUND_THOUSANDS
    if delimiter != "," and (first := next(dotted, None)) and all(grouped.match(c) for _, c in (first, *dotted)):
        yield (
            f"{sheet.path}, line {first[0]}: the dot in '{first[1]}' is read as a decimal point; if it separates "
            "thousands, the values are 1,000 times too small, so write them without it"
        )


def read_bare_sheet(path: Path, header: Sequence[str]) -> Sheet:
    """Read rows of numbers that have no header, as instruments write them. Spaces may separate them too."""
    lines = _records(read_text(path))[0]
    start = next((index for index, (_, line) in enumerate(lines) if _is_numbers(line)), len(lines))
    _check_preamble(path, lines[:start], header)
    lines = lines[start:]
    if not lines:
        raise CaseError("has no rows of numbers", file=str(path))
    first = lines[0][1].strip()
    spaced = re.search(r"\d +[-+−.\dA-Za-z*]", first)  # where commas can only be decimal marks
    delimiter = next((mark for mark in ";\t|" if mark in first), " " if spaced else ",")
    if delimiter == " ":
        lines = [(number, re.sub(r"(?i)\bno data\b", "NaN", line).replace("\t", " ")) for number, line in lines]
    return _sheet(path, list(header), _rows(path, lines, delimiter), delimiter, ragged=True)


def _is_numbers(line: str) -> bool:
    """Whether a line starts with two numbers, or with one and a dropout, unlike a title or a count of points."""
    number = r"[-+−]?(?>[.,]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)"
    return bool(re.match(rf'[ \t"]*{number}(?:[ \t",;|]++(?:{number}(?![-/:])|nan|\*)|[,;|]\s*$)', line, re.I))


def _check_preamble(path: Path, preamble: Lines, header: Sequence[str]) -> None:
    for number, line in preamble:
        for name, unit in map(split_heading, header):
            names = "(?:height|z)" if name == "height" else re.escape(name)
            own = re.search(rf"(?:^|[\s,;|\"]){names} ?[\[(]([^])]{{1,20}})[\])]", line, re.I)
            if own and own[1].lower().replace("µ", "u") != unit.lower().replace("µ", "u"):
                problem = f"gives {name} in {own[1]}, but the case's columns say {unit}; correct or remove columns"
                raise CaseError(problem, f"line {number}", str(path))


def _records(text: str) -> tuple[Lines, Lines]:
    """The rows that hold something, and the comments, each with its first line's number. A cell may span lines."""
    number, rows, comments = 1, list[tuple[int, str]](), list[tuple[int, str]]()
    for line in _RECORD.findall(text) if '"' in text else text.split("\n"):
        if line.strip(' ,;\t"') and not line.lower().startswith(("sep=", "```")):
            (comments if _COMMENT.match(line) else rows).append((number, line))
        number += 1 + line.count("\n")
    return rows, comments


def _without_separators(quoted: re.Match[str]) -> str:
    return re.sub(r"[;\t|]", " ", quoted[0])


def _rows(path: Path, lines: Lines, delimiter: str) -> Rows:
    try:
        return [(number, _cells(line, delimiter)) for number, line in lines]
    except csv.Error as error:
        raise CaseError(f"is not a table ({error}); save it as CSV", file=str(path)) from None


def _sheet(path: Path, header: list[str], body: Rows, delimiter: str, *, ragged: bool) -> Sheet:
    for number, cells in body:
        cells += [""] * (len(header) - len(cells)) * ragged
        if len(cells) != len(header):
            problem = f"has {len(cells)} values under {len(header)} headings; complete or remove the row"
            raise CaseError(problem, f"line {number}", str(path))
    if not body:
        raise CaseError("has no rows under its header", file=str(path))
    _check_decimal_marks(path, body)
    return Sheet(path, header, body, delimiter == ";" and not any("." in cell for _, row in body for cell in row))


def _is_units_row(header: list[str], cells: list[str]) -> bool:
    """Whether bare headings have their units below them, judged by lengths, angles, speeds and temperatures."""
    if len(cells) > len(header) or any(split_heading(name)[1] for name in header):
        return False
    return any(re.fullmatch(r"[\[(]?([mµu]?m|in|deg|rpm|(deg|°)[CF]|K)[\])]?", cell) for cell in cells)


def _check_decimal_marks(path: Path, body: Rows) -> None:
    """Beside decimal commas, 1.500 may be fifteen hundred."""
    if not any(re.match(r"[-+−]?(0,\d|[\d.]+,(\d{1,2}|\d{4,})(?![\d.,]))", cell) for _, row in body for cell in row):
        return
    for number, cells in body:
        for cell in cells:
            if _THOUSANDS.match(cell):
                problem = f"'{cell}' is ambiguous among decimal commas; write it without a thousands separator"
                raise CaseError(problem, f"line {number}", str(path))


def _delimiter(lines: list[str]) -> str:
    """The first separator that the last rows all hold; a lone column has none, and may use decimal commas."""
    for delimiter in ";\t|,":
        if all(delimiter in line for line in lines[-2:]) and (delimiter != "," or _commas_in_header(lines)):
            return delimiter
    return "\x1f"


def _commas_in_header(lines: list[str]) -> bool:
    header = [line for line in lines if not re.match(r'[\s"]*[-+.]?\d', line)]
    return not header or "," in header[-1]


def _cells(line: str, delimiter: str) -> list[str]:
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _header_row(rows: list[list[str]]) -> int:
    """The header is the last row of words above the first row that holds a number, or else the first full row."""
    width = len(rows[-1])
    full = [index for index, row in enumerate(rows) if len(row) >= width]
    numeric = [index for index in full if rows[index] and _STARTS_NUMBER.match(rows[index][0]) and index > full[0]]
    return numeric[0] - 1 if numeric and numeric[0] - 1 in full else full[0]
