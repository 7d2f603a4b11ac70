"""Gas dissolved in oil: how much goes in, and what it does to viscosity and density.

Rylander (1964) found that gas takes minutes to leave, so the content is fixed at the supply and held through the film.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.dissolved_gas import DissolvedGas, GasData, Points, gas_name
from oilwedge.case.tables.lubricant import Lubricant
from oilwedge.case.tables.oils import OIL_A, named_lubricant
from oilwedge.case.tables.settings import Operation
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import CaseError
from oilwedge.models.lubricant.viscosity import Law

ISOTHERM_WIDTH = 2.0  # K; readings this close in temperature form one curve
_KEY = "lubricant.dissolved_gas"


@dataclass(frozen=True)
class Solution:
    gas: str
    data: GasData
    concentration: float  # mass of gas over mass of gas-free oil
    notes: tuple[str, ...] = ()

    @cached_property
    def viscosity_ratio(self) -> Law:
        return _ratio_law(self.data.viscosity_ratio, self.concentration)

    @cached_property
    def density_ratio(self) -> Law:
        return _ratio_law(self.data.density_ratio, self.concentration)

    @property
    def data_range(self) -> tuple[float, float] | None:
        temperatures = [row[0] for row in self.data.viscosity_ratio or self.data.density_ratio]
        return (min(temperatures), max(temperatures)) if temperatures else None

    def releases_gas(self, pressure: float, temperature: float) -> bool:
        """At an absolute pressure. Without data on its solubility, it is taken to."""
        return not self.data.absolute_pressure or self.concentration >= solubility(self.data, pressure, temperature)


def make_solution(oil: Lubricant, operation: Operation) -> Solution | None:
    """None if the oil holds no gas."""
    table = oil.dissolved_gas
    if table is None or table.concentration == 0:
        return None
    if operation.supply_temperature is None:
        raise CaseError('is missing; dissolved gas needs it, such as "40 degC"', "operation.supply_temperature")
    solution = Solution(gas_name(table.gas or "gas"), table.data(), table.concentration or 0.0)
    if table.concentration is None:
        solution = _saturated(solution, table, operation)
    if solution.concentration == 0:
        return None
    return replace(solution, notes=(*solution.notes, *_effect_notes(solution), *_oil_notes(solution, oil)))


def solubility(data: GasData, pressure: float, temperature: float) -> float:
    """The concentration at saturation under an absolute pressure. Its logarithm is linear in 1/T (van 't Hoff)."""
    if pressure <= 0:
        return 0.0
    isotherms = _isotherms(data.absolute_pressure)
    contents = [_from_origin(pressure, rows[:, 2], rows[:, 1]) for rows in isotherms]
    return float(_across_isotherms(isotherms, np.log(contents))(temperature))


def _ratio_law(points: Points, concentration: float) -> Law:
    """The logarithm of the ratio is linear in the concentration between points, as in Arrhenius's mixing rule."""
    if not points:
        return lambda temperature: np.ones(np.shape(temperature))
    isotherms = _isotherms(points)
    logs = [_from_origin(concentration, rows[:, 1], np.log(rows[:, 2])) for rows in isotherms]
    return _across_isotherms(isotherms, np.array(logs))


def _isotherms(points: Points) -> list[Array]:
    groups: list[list[tuple[float, float, float]]] = []
    for row in sorted(points):
        if not groups or row[0] > groups[-1][0][0] + ISOTHERM_WIDTH:
            groups.append([])
        groups[-1].append(row)
    return [np.array(group) for group in groups]


def _from_origin(x: float, xs: Array, ys: Array) -> float:
    """Straight lines from the origin through the points, and proportion beyond them. Repeats are averaged."""
    xs, index = np.unique(xs, return_inverse=True)
    ys = np.bincount(index, ys) / np.bincount(index)
    return float(x * ys[-1] / xs[-1] if x > xs[-1] else np.interp(x, np.r_[0, xs], np.r_[0, ys]))


def _across_isotherms(isotherms: list[Array], logs: Array) -> Law:
    """Linear in 1/T between the isotherms, and held beyond them."""
    places = [-1 / rows[:, 0].mean() for rows in isotherms]

    def law(temperature: Values) -> Array:
        return np.asarray(np.exp(np.interp(-1 / temperature, places, logs)))

    return law


def _saturated(solution: Solution, table: DissolvedGas, operation: Operation) -> Solution:
    gauge = operation.supply_pressure if table.saturation_pressure is None else table.saturation_pressure
    pressure, key = gauge + operation.ambient_pressure, f"{_KEY}.saturation_pressure"
    if pressure < -1e-9 * operation.ambient_pressure:
        raise CaseError("is gauge, and this is a negative absolute pressure; raise it", key)
    temperature = table.saturation_temperature or operation.supply_temperature or 0.0
    concentration = solubility(solution.data, pressure, temperature)
    if concentration > 1:
        raise CaseError("would dissolve more gas than there is oil, far beyond the data; give a lower one", key)
    return replace(
        solution, concentration=concentration, notes=tuple(_saturation_notes(solution, pressure, temperature))
    )


def _saturation_notes(solution: Solution, pressure: float, temperature: float) -> Iterator[str]:
    temperatures, _, pressures = np.array(solution.data.absolute_pressure).T
    if pressure > 1.001 * pressures.max():
        yield (
            f"the solubility of {solution.gas} is extrapolated by Henry's law: the oil is saturated at "
            f"{pressure / 1e5:.3g} bar absolute, and the data end at {pressures.max() / 1e5:.3g} bar"
        )
    edge = np.clip(temperature, temperatures.min(), temperatures.max())
    if abs(temperature - edge) > 1:
        yield (
            f"the solubility of {solution.gas} is taken at {edge - ZERO_CELSIUS:.0f} degC, where the data end; "
            f"the oil is saturated at {temperature - ZERO_CELSIUS:.0f} degC"
        )


def _effect_notes(solution: Solution) -> Iterator[str]:
    for name, points in (("viscosity", solution.data.viscosity_ratio), ("density", solution.data.density_ratio)):
        most = max((content for _, content, _ in points), default=0.0)
        if not points:
            risk = "; dissolved gas thins an oil, so the film is overestimated" if name == "viscosity" else ""
            yield (
                f"there are no data on the {name} of oil with {solution.gas} in it, so it is left unchanged{risk}; "
                f"give a {name}_ratio column in {_KEY}.file"
            )
        elif solution.concentration > 1.001 * most:
            yield (
                f"the effect of {solution.gas} on the {name} is extrapolated: the oil holds "
                f"{solution.concentration * 100:.3g} %, and the data end at {most * 100:.3g} %"
            )


def _oil_notes(solution: Solution, oil: Lubricant) -> Iterator[str]:
    if solution.data.built_in and (oil.name is None or named_lubricant(oil.name) is not OIL_A):
        yield f"the built-in data for {solution.gas} were measured in {OIL_A.name}, and may not hold for this oil"
