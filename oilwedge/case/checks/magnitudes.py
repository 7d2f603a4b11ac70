"""Warnings about values that are valid, but so far from any real bearing's that the unit is probably wrong."""

from collections.abc import Iterator, Mapping
from typing import Any

from oilwedge.case.limits import bounds_of
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import THICKEST_FILM, Journal
from oilwedge.case.tables.housing import Housing
from oilwedge.case.tables.lubricant import Lubricant
from oilwedge.case.tables.solids import Material
from oilwedge.case.tables.table import Table
from oilwedge.case.text.units import Measure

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
HOTTEST = 300.0  # degC: a limit in kelvin that is written as degC is above it
LONGEST = 10  # diameters; a stern tube has up to four
THICKEST = 10.0  # Pa s
THINNEST = 1e-7  # m
FASTEST_FEED = 2.0  # m/s, as the flow over the bearing's area; a hundredth of it is usual
LIGHTEST = 10.0  # Pa, of mean pressure; a runner's own weight is more


def mean_pressure(case: Tables) -> float | None:
    """That of the load, if one is given, Pa."""
    load = case.operation.load
    return None if load is None else load / (1.0 if load.unit == "Pa" else case.bearing.area)


def magnitudes(case: Tables) -> list[str]:
    """`case` has its defaults."""
    found = [text for key, value in case for text in unreal_values(key, value)]
    if (pressure := mean_pressure(case)) is not None and pressure < LIGHTEST:
        found.append(f"operation.load gives a mean pressure of only {pressure:.2g} Pa; check its unit")
    if (supply := case.operation.supply_temperature) is not None and supply < COLDEST:
        found.append(f"operation.supply_temperature is only {supply:.4g} K; check its unit")
    found += [f"{doubt}; check its unit" for doubt in (*_flattering(case), *_too_deep(case))]
    return [*found, *unreal_limits(case, bounds_of(case))]


def _too_deep(case: Tables) -> Iterator[str]:
    bush = case.bearing.floating_bush if isinstance(case.bearing, Journal) else None
    if bush is not None and bush.radial_clearance > THICKEST_FILM * bush.outer_diameter / 2:
        yield "bearing.floating_bush.radial_clearance is over 5 % of its radius, which is no thin film"
    for index, term in enumerate(case.bearing.profile):
        if case.solid is not None and 0 < case.solid.thickness < abs(getattr(term, "depth", 0.0)):
            yield f"bearing.profile.{index}.depth is more than solid.thickness, of which the model cuts none away"


def _flattering(case: Tables) -> Iterator[str]:
    """Slips that make a bearing look safer than it is."""
    bearing, flow = case.bearing, case.housing and case.housing.oil_flow
    if isinstance(bearing, Journal) and bearing.length > LONGEST * bearing.diameter:
        yield f"bearing.length is {bearing.length / bearing.diameter:.3g} times the diameter"
    value = getattr(case.lubricant.viscosity, "value", None)
    if value is not None and value.unit == "Pa s" and value > THICKEST:
        yield f"lubricant.viscosity.value is {value:.3g} Pa s, as thick as honey"
    if isinstance(flow, Measure) and flow.unit == "m^3/s" and flow > FASTEST_FEED * bearing.area:
        yield f"housing.oil_flow is {flow * 6e4:,.0f} L/min, far more than any bearing of this size takes"


def unreal_limits(case: Tables, bounds: Mapping[str, float]) -> Iterator[str]:
    """`bounds` are the limits by name, in the units of their results."""
    for name, bound in bounds.items():
        if name == "min_film" and bound < THINNEST:
            yield f"limits.min_film is only {bound * 1e6:.2g} um; check its unit"
        if name.endswith("temperature") and bound > HOTTEST and case.lubricant.kind != "gas":
            yield f"limits.{name} is {bound:.0f} degC, which no liquid film stands; check its unit"


def _ranges(table: Table) -> Ranges:
    if isinstance(table, Lubricant):
        return _GAS if table.kind == "gas" else _LIQUID
    return _SOLID if isinstance(table, Material | Housing) else {}


def unreal_values(place: str, table: Any) -> Iterator[str]:
    if isinstance(table, tuple):
        yield from (text for index, item in enumerate(table) for text in unreal_values(f"{place}.{index}", item))
    if not isinstance(table, Table):
        return
    ranges = _ranges(table)
    for key, value in table:
        low, high, unit = ranges.get(key, (0, 0, ""))
        if unit and value is not None and not low <= value <= high:
            yield f"{place}.{key} is {value:.3g} {unit}, and real values are {low:g} to {high:g}; check its unit"
        yield from unreal_values(f"{place}.{key}", value)
