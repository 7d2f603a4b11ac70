"""The options that commands share. A command declares only those that it honours."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter, validators

from oilwedge.cli import loading
from oilwedge.errors import CaseError

if TYPE_CHECKING:
    from oilwedge.case.schema import Case

CaseFile = Annotated[Path, Parameter(name="CASE", help="The case file (TOML).")]
Settings = Annotated[
    tuple[str, ...],
    Parameter(
        name="--set",
        negative=(),
        json_list=False,
        show_default=False,
        help="KEY=VALUE: set a dotted key of the case; an empty value removes it. Repeatable.",
    ),
]
Out = Annotated[Path | None, Parameter(name="--out", help="The output folder. By default it is under results/.")]
Json = Annotated[
    bool, Parameter(name="--json", negative=(), show_default=False, help="Print one JSON object and nothing else.")
]
NoFields = Annotated[
    bool, Parameter(name="--no-fields", negative=(), show_default=False, help="Write no fields, pictures or report.")
]
Ranks = Annotated[
    int | None,
    Parameter(name="--ranks", validator=validators.Number(gte=1, lte=1024), help="Run on this many MPI ranks."),
]
Units = Annotated[Literal["si", "us"], Parameter(name="--units", help="Units for display. JSON and CSV stay in SI.")]


def read_case(file: Path, settings: Iterable[str]) -> "Case":
    """The case with each `--set` applied."""
    from oilwedge.case.overrides import parse_setting
    from oilwedge.case.reading import load_case

    case = load_case(file, dict(map(parse_setting, settings)))
    loading.settle()
    return case


def set_keys(settings: Iterable[str]) -> list[str]:
    from oilwedge.case.tables.table import dotted

    return [dotted(setting.partition("=")[0]) for setting in settings]


def read_vary(vary: Iterable[str], settings: Iterable[str], example: str = "1000,2000 rpm") -> dict[str, str]:
    """The text after each `--vary KEY=`, by key."""
    from oilwedge.case.tables.table import dotted

    varied: dict[str, str] = {}
    fixed = set_keys(settings)
    for text in vary:
        key, equals, values = text.partition("=")
        if not (equals and key.strip()):
            raise CaseError(f"'{text}' is not KEY=VALUES; write it like \"operation.speed={example}\"", "--vary")
        if dotted(key) in (*varied, *fixed):
            raise CaseError("is given twice in --vary and --set; give all its values in one --vary", key)
        varied[dotted(key)] = values
    return varied


def out_folder(out: Path | None, file: Path, command: str = "") -> Path:
    """`--out`, or else results/CASE for `solve` and results/CASE-COMMAND for the others."""
    return out or Path("results", f"{file.stem}-{command}" if command else file.stem)
