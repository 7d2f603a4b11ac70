"""The case: every table together."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, ValidationError, field_validator

from oilwedge.case.first_row import with_first_row
from oilwedge.case.messages import explain
from oilwedge.case.overrides import set_key
from oilwedge.case.tables.bearing import Bearing
from oilwedge.case.tables.design import Limits, Tolerances
from oilwedge.case.tables.housing import Housing, Sensor
from oilwedge.case.tables.lubricant import Lubricant
from oilwedge.case.tables.settings import Mesh, Model, Operation, Solver, ambient_pressure
from oilwedge.case.tables.solids import Body
from oilwedge.case.tables.table import Count, Table
from oilwedge.case.tables.transient import Transient
from oilwedge.case.text.natives import spelt
from oilwedge.case.text.notebook import html_table
from oilwedge.errors import CaseError

FORMAT = 1


class Tables(Table):
    """The tables of a case file, in SI."""

    format: Count = FORMAT
    title: str = ""
    bearing: Bearing
    solid: Body | None = None
    runner: Body | None = None
    housing: Housing | None = None
    sensor: Annotated[tuple[Sensor, ...], Field(max_length=100)] | None = None
    lubricant: Lubricant
    operation: Operation
    transient: Transient | None = None
    limits: Limits | None = None
    tolerances: Tolerances | None = None
    model: Model = Model()
    mesh: Mesh = Mesh()
    solver: Solver = Solver()

    @field_validator("format")
    @classmethod
    def _known_format(cls, value: int) -> int:
        if value != FORMAT:
            raise ValueError(f"this release reads format {FORMAT}; upgrade oilwedge to read format {value}")
        return value

    @property
    def lubrication(self) -> str | None:
        """How the housing is supplied; None without a housing, when the oil is unlimited."""
        return None if self.housing is None else self.housing.lubrication

    def to_dict(self) -> dict[str, Any]:
        """The tables as a case file spells them, in SI units, with every value that is set."""
        return self.model_dump(mode="json", exclude_none=True)

    def __repr__(self) -> str:
        return f"<Case {self.title!r}: {self.bearing.kind}>" if self.title else f"<Case: {self.bearing.kind}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return html_table(self.title or "Case", ("Key", "Value"), _leaves(self._as_written()))

    def _as_written(self) -> dict[str, Any]:
        return self.to_dict()


def _leaves(node: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(node, list) and all(isinstance(item, dict) for item in node):
        node = dict(enumerate(node))
    if isinstance(node, dict):
        for name, value in node.items():
            yield from _leaves(value, f"{prefix}{name}.")
    elif node is not None:
        yield prefix.removesuffix("."), str(node)


class Case(Tables):
    """One bearing at one operating point.

    Each argument is a table of the case file as a dict, with dimensional values as strings, `{"speed": "3000 rpm"}`,
    or as Pint quantities. Attributes hold the values in SI. Bad input raises `CaseError`.
    """

    _typed: dict[str, Any] = PrivateAttr(default_factory=dict)
    _file: Path | None = PrivateAttr(default=None)
    _folder: Path | None = PrivateAttr(default=None)  # of its data files, wherever the program goes later

    def __init__(self, /, **tables: Any) -> None:
        self._read(spelt(tables), None)

    # Pydantic would otherwise call the __init__ above from within validation.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    def _read(self, tables: Mapping[str, Any], file: Path | None, folder: Path | None = None) -> None:
        folder = folder or (file.absolute().parent if file else Path.cwd())
        context = {"folder": folder, "ambient_pressure": ambient_pressure(tables)}
        try:
            self.__pydantic_validator__.validate_python(
                with_first_row(tables, folder), self_instance=self, context=context
            )
        except ValidationError as error:
            raise explain(error, tables).in_file(file) from None
        except CaseError as error:
            raise error.in_file(file) from None
        self._typed, self._file = dict(tables), file
        self._folder = folder if file or context.get("names_files") else None

    def _as_written(self) -> dict[str, Any]:
        return self._typed

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted keys set, such as `{"operation.load": "40 kN"}`. None removes a key."""
        return case_from(type(self), self._typed, self._file, changes, self._folder)


def case_from[C: Case](
    kind: type[C], tables: Mapping[str, Any], file: Path | None, changes: Mapping[str, Any], folder: Path | None = None
) -> C:
    """Build a case from tables read from `file`, with dotted keys changed first."""
    tables = spelt(tables)
    try:
        for key, value in changes.items():
            set_key(tables, key, spelt(value), keep=changes)
    except CaseError as error:
        raise error.in_file(file) from None
    case = kind.__new__(kind)
    case._read(tables, file, folder)
    return case


def require_case(case: object) -> None:
    """For the public functions, which are easily given a file's name or its tables instead."""
    if not isinstance(case, Tables):
        raise CaseError(f"must be a Case, not a {type(case).__name__}; use load_case(path) or Case(**tables)", "case")


def file_of(case: Case) -> Path | None:
    """The file that a case was read from, if any."""
    return case._file


def typed_tables(case: Case) -> dict[str, Any]:
    """A copy of the tables as the user gave them: in their units, and without defaults."""
    return dict(spelt(case._typed))
