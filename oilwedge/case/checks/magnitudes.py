"""Warnings about values that are valid, but so far from any real bearing's that the unit is probably wrong."""

from collections.abc import Iterator
from typing import Any

from oilwedge.case.schema import Tables
from oilwedge.case.tables.housing import Housing
from oilwedge.case.tables.lubricant import Lubricant
from oilwedge.case.tables.solids import Material
from oilwedge.case.tables.table import Table

type Ranges = dict[str, tuple[float, float, str]]  # by key, the least and the greatest value, and their unit

# Wide enough for hydrogen and liquid metals, and for everything from rubber and Invar to diamond.
_GAS: Ranges = {
    "specific_heat": (100, 2e4, "J/(kg K)"),
    "conductivity": (5e-3, 100, "W/(m K)"),
}
_LIQUID: Ranges = _GAS | {"density": (50, 15e3, "kg/m^3")}
_SOLID: Ranges = {
    "conductivity": (0.02, 2500, "W/(m K)"),
    "youngs_modulus": (5e5, 1.3e12, "Pa"),
    "expansion": (-2e-5, 5e-4, "1/K"),
    "density": (300, 23e3, "kg/m^3"),
    "specific_heat": (100, 3e3, "J/(kg K)"),
    "convection": (0, 1e5, "W/(m^2 K)"),  # boiling water
}
COLDEST = 200.0  # K: a temperature in degC or degF is nearly always a smaller number, and one in K a greater
LIGHTEST = 10.0  # Pa, of mean pressure; a runner's own weight is more


def magnitudes(case: Tables) -> list[str]:
    """`case` has its defaults."""
    found = [text for key, value in case for text in _doubts(key, value)]
    load = case.operation.load
    if load is not None and (pressure := load / (1.0 if load.unit == "Pa" else case.bearing.area)) < LIGHTEST:
        found.append(f"operation.load gives a mean pressure of only {pressure:.2g} Pa; check its unit")
    if (supply := case.operation.supply_temperature) is not None and supply < COLDEST:
        found.append(f"operation.supply_temperature is only {supply:.4g} K; check its unit")
    return found


def _ranges(table: Table) -> Ranges:
    if isinstance(table, Lubricant):
        return _GAS if table.kind == "gas" else _LIQUID
    return _SOLID if isinstance(table, Material | Housing) else {}


def _doubts(place: str, table: Any) -> Iterator[str]:
    if isinstance(table, tuple):
        yield from (text for index, item in enumerate(table) for text in _doubts(f"{place}.{index}", item))
    if not isinstance(table, Table):
        return
    ranges = _ranges(table)
    for key, value in table:
        low, high, unit = ranges.get(key, (0, 0, ""))
        if unit and value is not None and not low <= value <= high:
            yield f"{place}.{key} is {value:.3g} {unit}, and real values are {low:g} to {high:g}; check its unit"
        yield from _doubts(f"{place}.{key}", value)
