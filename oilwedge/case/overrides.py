"""Dotted keys, as `--set` and sweeps use them."""

import functools
import tomllib
from collections.abc import Collection
from typing import Any

from oilwedge.case.tables.table import Table, canonical, dotted, dotted_entries, nearest_keys
from oilwedge.errors import CaseError

# Setting one of a group replaces the others, so that `--set operation.min_film=...` works on a case with a load.
_ALTERNATIVES = (
    ("operation.load", "operation.min_film", "operation.eccentricity_ratio"),
    ("transient.duration", "transient.period"),
    ("bearing.pad_arc", "bearing.groove_width"),
    ("solid.thickness", "solid.file"),
    ("housing.oil_flow", "housing.drain_rise"),
    ("bearing.radial_clearance", "bearing.diametral_clearance"),
    ("lubricant.dissolved_gas.concentration", "lubricant.dissolved_gas.saturation_pressure"),
    ("lubricant.density", "lubricant.specific_gravity"),
    ("lubricant.polytropic_exponent", "lubricant.oil_air_ratio"),
    ("bearing.roughness.half_range", "bearing.roughness.rms"),
)


def parse_value(text: str) -> Any:
    """Read a value typed on a command line: TOML if it is that, and otherwise a string."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. An empty value removes the key."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise CaseError(f"'{text}' is not KEY=VALUE; write it like operation.speed=3000rpm")
    return key.strip(), parse_value(value) if value.strip() else None


def set_key(tables: dict[str, Any], key: str, value: Any, keep: Collection[str] = ()) -> None:
    """Set a dotted key in place. List entries count from 0, and None removes the key."""
    path = _path(key)
    if path[0] == "tolerances" and len(path) > 1:
        _set_tolerance(tables, ".".join(path[1:]), value)
        return
    if value is not None:
        for rival in set(rivals(key)) - set(map(dotted, keep)):
            set_key(tables, rival, None)
    node: Any = tables
    for part in path[:-1]:
        slot = _slot(node, part, key)
        if isinstance(node, dict) and node.get(slot) is None:
            if value is None:
                _require_known(part, node, key)
                return
            node[slot] = {}
        node = node[slot]
    slot = _slot(node, path[-1], key)
    if value is not None:
        node[slot] = value
    elif isinstance(node, list) or slot in node:
        del node[slot]
    else:
        _require_known(path[-1], node, key)


def _require_known(name: str, table: dict[str, Any], key: str) -> None:
    """To remove what is not there does no harm, unless the name is misspelt and what was meant stays."""
    if name not in _names(Table) and not dotted(key).startswith("solver.petsc."):
        raise CaseError(f"unknown key, so nothing is removed; {nearest_keys(name, map(canonical, table))}", key)


@functools.cache
def _names(kind: type[Table]) -> set[str]:
    return set(kind.model_fields).union(*map(_names, kind.__subclasses__()))


def _set_tolerance(tables: dict[str, Any], key: str, value: Any) -> None:
    """The keys of that table have dots in them, whether it was written with quotes around them or as nested tables."""
    slot = _slot(tables, "tolerances", key)
    given = tables.get(slot)
    kept = {name: entry for name, entry in dotted_entries(given if isinstance(given, dict) else {}) if name != key}
    tables[slot] = kept | ({} if value is None else {key: value})


def get_key(tables: Any, key: str) -> Any:
    """The value under a dotted key, or None."""
    for part in _path(key):
        if isinstance(tables, dict):
            tables = tables.get(_slot(tables, part, key))
        else:
            listed = isinstance(tables, list) and part.isdigit() and int(part) < len(tables)
            tables = tables[int(part)] if listed else None
    return tables


def rivals(key: str) -> list[str]:
    """The other keys that give the same thing."""
    return [other for group in _ALTERNATIVES if dotted(key) in group for other in group if other != dotted(key)]


def _path(key: str) -> list[str]:
    return dotted(key).split(".")


def _slot(node: Any, part: str, key: str) -> Any:
    if isinstance(node, dict):
        return next((name for name in node if canonical(name) == part), part)
    if isinstance(node, list) and part.isdigit() and int(part) < len(node):
        return int(part)
    if isinstance(node, list):
        raise CaseError(f"'{part}' must be the number of an entry, from 0 to {len(node) - 1}", key)
    raise CaseError(f"'{part}' is inside a value, not a table; check the key", key)
