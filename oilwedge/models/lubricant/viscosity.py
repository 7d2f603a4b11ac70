"""Viscosity against temperature. Temperatures are in K and viscosities in Pa s."""

from collections.abc import Callable, Iterator

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.lubricant import Constant, Exponential, Fitted, Lubricant
from oilwedge.case.tables.saybolt import saybolt_to_kinematic
from oilwedge.case.tables.viscosity_index import MOST_INDEX, THICKEST, THINNEST, viscosity_at_40
from oilwedge.case.text.units import ZERO_CELSIUS, Measure
from oilwedge.errors import CaseError

LEAST_WALTHER = 0.3  # cSt; ASTM D341's correction for thin fluids ends a little below it

type Law = Callable[[Values], Array]

CENTISTOKES = 1e-6  # m^2/s
FIT_TOLERANCE = 0.1
MOST_THICKENING = 60e-9  # 1/Pa: twice a naphthenic oil's
_KEY = "lubricant.viscosity"


def viscosity_law(oil: Lubricant, density: Law, supply_temperature: float) -> Law:
    """The dynamic viscosity at ambient pressure. `density` converts kinematic data."""
    law = oil.viscosity
    if isinstance(law, Constant):
        value = dynamic(law.value, supply_temperature, density)
        return lambda temperature: np.full(np.shape(temperature), value)
    if isinstance(law, Exponential):
        return _exponential(law, oil.reference_temperature or supply_temperature, density)
    points = sorted((temperature, dynamic(value, temperature, density)) for temperature, value in law.data())
    temperatures, values = np.array(points).T
    key = f"{_KEY}.points" if law.file is None else f"{_KEY}.file"
    if oil.kind == "liquid" and values[-1] >= values[0]:
        raise CaseError("a liquid's viscosity must fall as it warms; check the order of the values", key)
    if law.law == "walther":
        return _walther(temperatures, values, density, key)
    return _vogel(temperatures, values, key) if law.law == "vogel" else _power(temperatures, values, key)


def fit_notes(oil: Lubricant, viscosity: Law, density: Law) -> Iterator[str]:
    """A warning if a fitted law misses one of its points, which is most often a slip in the table."""
    if not isinstance(oil.viscosity, Fitted):
        return
    miss, temperature = max(
        (abs(float(viscosity(temperature)) / dynamic(value, temperature, density) - 1), temperature)
        for temperature, value in oil.viscosity.data()
    )
    if miss > FIT_TOLERANCE:
        yield (
            f"the {oil.viscosity.law} law misses the viscosity given at {temperature - ZERO_CELSIUS:.0f} degC "
            f"by {miss * 100:.0f} %; check the points or try another law"
        )


def slip_notes(oil: Lubricant, viscosity: Law, density: Law) -> Iterator[str]:
    """Warnings about data that no usual lubricant has, and that would thicken the film."""
    if (coefficient := oil.viscosity.pressure_coefficient) > MOST_THICKENING:
        yield (
            f"lubricant.viscosity.pressure_coefficient is {coefficient * 1e9:.3g} 1/GPa, where mineral oils have "
            "15 to 30, so the film may be overstated; check its unit"
        )
    if not (isinstance(oil.viscosity, Fitted) and oil.kind == "liquid" and oil.density):
        return
    warm, hot = (float(viscosity(at) / density(at)) / CENTISTOKES for at in (ZERO_CELSIUS + 40, ZERO_CELSIUS + 100))
    if THINNEST <= hot <= THICKEST and warm < viscosity_at_40(hot, MOST_INDEX):
        yield (
            f"the viscosity falls only from {warm:.3g} to {hot:.3g} cSt between 40 and 100 degC, less than even a "
            "silicone's, so a hot film may be overstated; check the points"
        )


def data_range(oil: Lubricant) -> tuple[float, float] | None:
    """The temperatures between which the law is backed by data, if that is known."""
    law = oil.viscosity
    if law.valid_range is not None:
        return min(law.valid_range), max(law.valid_range)
    if isinstance(law, Fitted):
        temperatures = [temperature for temperature, _ in law.data()]
        return min(temperatures), max(temperatures)
    if isinstance(law, Exponential) and oil.reference_temperature is not None and law.floor is None:
        return oil.reference_temperature - 40, oil.reference_temperature + 40  # a single slope holds no further
    return None


def dynamic(value: Measure, temperature: float, density: Law) -> float:
    """A dynamic, kinematic or Saybolt viscosity at `temperature`, in Pa s."""
    if value.unit == "Pa s":
        return float(value)
    kinematic = saybolt_to_kinematic(value, temperature) if value.unit == "SUS" else value
    return float(kinematic * density(temperature))


def _exponential(law: Exponential, reference: float, density: Law) -> Law:
    value = dynamic(law.value, reference, density)
    floor = dynamic(law.floor, reference, density) if law.floor else 0.0
    return lambda temperature: np.asarray(
        value * np.exp(-law.temperature_coefficient * (temperature - reference)) + floor
    )


def _walther(temperatures: Array, values: Array, density: Law, key: str) -> Law:
    """ASTM D341: log log Z is linear in log T."""
    nu = values / density(temperatures) / CENTISTOKES
    if nu.min() < LEAST_WALTHER:
        raise CaseError('Walther\'s law holds above 0.3 cSt; use law = "vogel"', key)
    z = nu + 0.7 + np.exp(-1.47 - 1.84 * nu - 0.51 * nu**2)
    slope, intercept = np.polyfit(np.log(temperatures), np.log(np.log(z)), 1)

    def viscosity(temperature: Values) -> Array:
        w = np.exp(np.minimum(np.exp(intercept + slope * np.log(temperature)), 30)) - 0.7
        nu = w - np.exp(-0.7487 - w * (3.295 - w * (0.6119 - 0.3193 * w)))
        return np.asarray(nu * CENTISTOKES * density(temperature))

    return viscosity


def _vogel(temperatures: Array, values: Array, key: str) -> Law:
    """ln mu = a + b / (T - pole). Multiplied out it is linear in a, b - a pole and pole."""
    logs = np.log(values)
    matrix = np.column_stack([temperatures, np.ones_like(logs), logs])
    a, offset, pole = np.linalg.lstsq(matrix, logs * temperatures, rcond=None)[0]
    if not -1e5 < pole < temperatures.min() - 10:
        raise CaseError('these points do not follow a Vogel curve; check them or use "walther"', key)
    return lambda temperature: np.exp(np.minimum(a + (offset + a * pole) / np.maximum(temperature - pole, 5), 20))


def _power(temperatures: Array, values: Array, key: str) -> Law:
    """A power of the Celsius temperature, as Falz and Orloff use."""
    if temperatures.min() <= ZERO_CELSIUS + 1:
        raise CaseError("the power law needs temperatures above 1 degC", key)
    slope, intercept = np.polyfit(np.log(temperatures - ZERO_CELSIUS), np.log(values), 1)
    return lambda temperature: np.exp(intercept) * np.maximum(temperature - ZERO_CELSIUS, 1) ** slope
