"""The `limits` and `tolerances` tables: what a design must meet, and how far its inputs may stray."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator

from oilwedge.case.tables.table import Table, UnknownKeyError, dotted_entries
from oilwedge.case.text import units as u

type Setting = str | float | bool
type Tolerance = str | float | list[Setting]  # plus and minus, or the two ends

Power = Annotated[u.Measure, u.quantity("W", "W/m", example="7 kW"), u.AS_TEXT, u.POSITIVE]
FilmPressure = Annotated[u.Pressure, u.POSITIVE]
_FORMS = 'write plus and minus as "5 K" or "10%", or the two ends as ["40 degC", "55 degC"]'


class Limits(Table):
    min_film: u.Length | None = None
    max_pressure: FilmPressure | None = None
    mean_pressure: FilmPressure | None = None
    metal_temperature: u.Temperature | None = None
    sensor_temperature: u.Temperature | None = None
    drain_temperature: u.Temperature | None = None
    power: Power | None = None
    critical_mass: Annotated[u.Mass, u.POSITIVE] | None = None


def _tolerances(table: Any) -> dict[str, Tolerance]:
    """Only the form is checked here. What a tolerance means depends on the value of its key."""
    if not isinstance(table, Mapping):
        raise ValueError("must be a table; write it under [tolerances]")
    found: dict[str, Tolerance] = {}
    for key, value in dotted_entries(table):
        if key in found:
            raise UnknownKeyError(key, "given twice; remove one")
        if "." not in key:
            raise UnknownKeyError(key, 'is not a dotted key; write it with its table, such as "operation.load"')
        is_pair = isinstance(value, list) and len(value) == 2 and all(map(_is_setting, value))
        if not (is_pair or (_is_setting(value) and not isinstance(value, bool))):
            raise UnknownKeyError(key, f"cannot be {value!r}; {_FORMS}")
        found[key] = value
    return found


def _is_setting(value: Any) -> bool:
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


Tolerances = Annotated[dict[str, Any], PlainValidator(_tolerances, json_schema_input_type=dict[str, Any])]
