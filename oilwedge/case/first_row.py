"""Completes a case's tables from its history, so that what the history gives need not be typed twice."""

import copy
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from oilwedge.case.history import History, read_history
from oilwedge.case.tables.settings import Operation
from oilwedge.case.tables.table import canonical
from oilwedge.case.tables.transient import Transient

TARGETS = ("load", "min_film", "eccentricity_ratio")
_BOTH = {"load_x", "load_y"}  # the case's load supplies either one that is missing
_ALONG = 0.3  # of the case's load, at most, across an axis that it lies along
# By dotted key, the sets of columns that take its place.
_REPLACED_BY = {f"operation.{key}": [{"load"}, {"min_film"}, _BOTH] for key in TARGETS} | {
    "operation.load_angle": [{"load_angle"}, _BOTH],
    "operation.speed": [{"speed"}],
    "operation.supply_temperature": [{"supply_temperature"}],
    "housing.oil_flow": [{"oil_flow"}],
    "bearing.recess.N.flow": [{"recess_flow"}],
}


def is_replaced(key: str, columns: Iterable[str]) -> bool:
    return any(needed <= set(columns) for needed in _REPLACED_BY.get(re.sub(r"\.\d+\.", ".N.", key), ()))


def given_columns(run: Transient | None, operation: Operation) -> set[str]:
    """The history's. One component is the whole `load` if the case's own lies along it."""
    columns = set(read_history(run.history).columns if run and run.history else ())
    across = {"load_x": math.cos(operation.load_direction), "load_y": math.sin(operation.load_direction)}
    return columns | {"load" for name in columns & _BOTH if abs(across[name]) < _ALONG}


def replaced_keys(run: Transient | None, operation: Operation, keys: Iterable[str]) -> list[str]:
    """A warning for each of the keys that a study varies in vain."""
    columns = given_columns(run, operation)
    return [
        f"{key} is varied, but the history takes its place, so the runs do not cover that change; vary "
        "transient.history over several files instead"
        for key in keys
        if is_replaced(key, columns)
    ]


def with_first_row(tables: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The tables as typed, with each key that they leave to the history set to its first value that is not zero.

    That makes a steady case, which can be checked, meshed and solved like any other.
    """
    name = _entry(_entry(tables, "transient"), "history")
    if not isinstance(name, str | Path):
        return dict(tables)
    history, filled = read_history(folder / str(name).replace("\\", "/")), copy.deepcopy(dict(tables))
    operation, bearing = _entry(filled, "operation"), _entry(filled, "bearing")
    if operation is None:
        operation = filled["operation"] = {}
    _fill(operation, "speed", history, "speed")
    _fill(operation, "supply_temperature", history, "supply_temperature")
    if isinstance(operation, dict) and all(_entry(operation, key) is None for key in TARGETS):
        _fill_target(operation, history, journal=canonical(_entry(bearing, "kind")) == "journal")
    housing, recesses = _entry(filled, "housing"), _entry(bearing, "recess")
    if _entry(housing, "drain_rise") is None and canonical(_entry(housing, "lubrication")) != "bath":
        _fill(housing, "oil_flow", history, "oil_flow")
    for recess in recesses if isinstance(recesses, list) else ():
        if _entry(recess, "pressure") is None:
            _fill(recess, "flow", history, "recess_flow")
    return filled


def _entry(table: Any, key: str) -> Any:
    entries = table.items() if isinstance(table, Mapping) else ()
    return next((value for name, value in entries if canonical(name) == key), None)


def _fill(table: Any, key: str, history: History, column: str) -> None:
    if isinstance(table, dict) and _entry(table, key) is None and column in history.columns:
        table[key] = f"{next(filter(None, history.columns[column]), 0.0)!r} {history.units[column]}"


def _fill_target(operation: dict[str, Any], history: History, *, journal: bool) -> None:
    columns, nothing = history.columns, [0.0] * len(history.lines)
    # A steady case needs some load, even if the history never has any.
    if "load" in columns:
        operation["load"] = f"{abs(next(filter(None, columns['load']), 1.0))!r} {history.units['load']}"
    elif "min_film" in columns:
        _fill(operation, "min_film", history, "min_film")
    elif {"load_x", "load_y"} & set(columns):
        forces = zip(columns.get("load_x", nothing), columns.get("load_y", nothing), strict=True)
        x, y = next(filter(any, forces), (0.0, -1e-9))
        operation["load"] = f"{math.hypot(x, y)!r} N"
        if journal and _entry(operation, "load_angle") is None:
            operation["load_angle"] = f"{math.atan2(-x, y) % math.tau!r} rad"
