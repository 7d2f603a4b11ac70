"""A lubricant's properties as the solver will use them, tabulated against whatever they depend on."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.checks.magnitudes import unreal_values
from oilwedge.case.tables.oils import named_lubricant
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.lubricant.fluid import Fluid, dense_gas_notes, shear_thinning
from oilwedge.models.lubricant.solution import Solution, solubility

type Curve = dict[str, Array]  # columns by key, with the unit in each key; the first is the variable

STEPS = 10  # between the rows of a curve at the coarsest sampling


def describe(fluid: Fluid, rows_per_step: int = 1) -> dict[str, Any]:
    """The properties at the supply temperature and ambient pressure, and the curves through that state."""
    oil, named = fluid.table, fluid.table.name and named_lubricant(fluid.table.name)
    curves = {"temperature": _against_temperature(fluid, rows_per_step)}
    shares = np.linspace(0, 1, STEPS * rows_per_step + 1)
    if fluid.depends_on_pressure:
        curves["pressure"] = _against_pressure(fluid, shares)
    if fluid.solution is not None:
        curves |= _against_gas(fluid, fluid.solution, shares)
    if oil.shear_thinning is not None:
        rates, viscosity = 10 ** (3 + 5 * shares), fluid.viscosity(fluid.supply_temperature)
        thinned = viscosity * shear_thinning(oil.shear_thinning, viscosity, rates)[0]
        curves["shear_rate"] = {"shear_rate_1_s": rates, "viscosity_Pa_s": thinned}
    if oil.density is None:  # the laws then carry a stand-in
        curves = {name: _without_density(curve) for name, curve in curves.items()}
    origin = {"name": named.name, "source": named.source} if named else {}
    state = {"kind": oil.kind, "viscosity_law": oil.viscosity.law, "properties": _at_supply(fluid)}
    return origin | state | {"warnings": _warnings(fluid), "curves": curves}


def _without_density[T](columns: dict[str, T]) -> dict[str, T]:
    return {key: value for key, value in columns.items() if not key.endswith(("_kg_m3", "_m2_s"))}


def _at_supply(fluid: Fluid) -> dict[str, Any]:
    oil, particles = fluid.table, fluid.table.particles
    values: dict[str, Any] = {
        key: float(value) for key, value in _state(fluid, np.array(fluid.supply_temperature)).items()
    }
    values |= {
        "data_range_degC": fluid.data_range and [limit - ZERO_CELSIUS for limit in fluid.data_range],
        "specific_heat_J_kgK": oil.specific_heat,
        "conductivity_W_mK": oil.conductivity,
        "pressure_coefficient_1_Pa": oil.viscosity.pressure_coefficient or None,
        "bulk_modulus_Pa": oil.bulk_modulus,
        "polytropic_exponent": fluid.polytropic_exponent if fluid.is_gas else None,
        "gas_concentration": fluid.solution and fluid.solution.concentration,
        "particle_concentration": particles and particles.concentration,
        "particle_size_m": particles and particles.size,
        "particle_strength_Pa": particles and particles.shear_strength,
    }
    given = {key: value for key, value in values.items() if value is not None}
    return _without_density(given) if oil.density is None else given


def _state(fluid: Fluid, temperature: Array) -> Curve:
    viscosity, density = fluid.viscosity(temperature), fluid.density(temperature)
    if fluid.table.gas_constant is not None:  # the density of a gas supplied at this temperature
        density = density * fluid.supply_temperature / temperature
    return {
        "temperature_degC": temperature - ZERO_CELSIUS,
        "viscosity_Pa_s": viscosity,
        "kinematic_viscosity_m2_s": viscosity / density,
        "density_kg_m3": density,
    }


def _against_temperature(fluid: Fluid, rows_per_step: int) -> Curve:
    """At round Celsius temperatures that span the data and the supply."""
    supply = fluid.supply_temperature
    ends = np.array([*(fluid.data_range or (supply - 20, supply + 60)), supply]) - ZERO_CELSIUS
    step = 10 * max(math.ceil(np.ptp(ends) / 150 - 1e-9), 1)
    low, high = math.floor(ends.min() / step + 1e-9), math.ceil(ends.max() / step - 1e-9)
    high = max(high, low + 2)
    celsius = step * np.linspace(low, high, (high - low) * rows_per_step + 1)
    curve = _state(fluid, np.maximum(celsius + ZERO_CELSIUS, 1.0))
    curve["temperature_degC"] = np.round(curve["temperature_degC"], 9)
    if fluid.solution is not None:
        ratio = fluid.solution.viscosity_ratio(curve["temperature_degC"] + ZERO_CELSIUS)
        curve["gas_free_viscosity_Pa_s"] = curve["viscosity_Pa_s"] / ratio
    return curve


def _against_pressure(fluid: Fluid, shares: Array) -> Curve:
    pressure, supply = shares * (1e6 if fluid.is_gas else 50e6), fluid.supply_temperature
    return {
        "pressure_Pa": pressure,
        "viscosity_Pa_s": fluid.viscosity(supply) * fluid.thickening(pressure) * np.ones_like(shares),
        "density_kg_m3": fluid.density(supply) * fluid.compression(pressure) * np.ones_like(shares),
    }


def _against_gas(fluid: Fluid, solution: Solution, shares: Array) -> dict[str, Curve]:
    data, supply = solution.data, fluid.supply_temperature
    contents = shares * max([solution.concentration, *(row[1] for row in data.viscosity_ratio or data.density_ratio)])
    others = [replace(solution, concentration=content) for content in contents]
    viscosity = fluid.viscosity(supply) / solution.viscosity_ratio(supply)
    density = fluid.density(supply) / solution.density_ratio(supply)
    curves = {
        "gas_content": {
            "gas_concentration": contents,
            "viscosity_Pa_s": viscosity * np.array([other.viscosity_ratio(supply) for other in others]),
            "density_kg_m3": density * np.array([other.density_ratio(supply) for other in others]),
        }
    }
    if data.absolute_pressure:
        pressures = shares * max(row[2] for row in data.absolute_pressure)
        dissolved = np.array([solubility(data, pressure, supply) for pressure in pressures])
        curves["saturation_pressure"] = {"absolute_pressure_Pa": pressures, "gas_concentration": dissolved}
    return curves


def _warnings(fluid: Fluid) -> list[str]:
    supply = fluid.supply_temperature
    low, high = fluid.data_range or (supply, supply)
    notes = [*fluid.notes, *unreal_values("lubricant", fluid.table), *dense_gas_notes(fluid, 0.0)]
    if low - 1 <= supply <= high + 1:
        return notes
    span = f"{low - ZERO_CELSIUS:.0f} to {high - ZERO_CELSIUS:.0f} degC"
    return [f"the viscosity law is extrapolated to {supply - ZERO_CELSIUS:.0f} degC; it holds from {span}", *notes]
