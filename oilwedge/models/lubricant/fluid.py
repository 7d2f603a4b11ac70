"""The lubricant as the film sees it: properties against temperature, pressure and shear rate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.bearing import Bearing, Journal, Thrust
from oilwedge.case.tables.lubricant import Carreau, Eyring, Lubricant, Particles
from oilwedge.case.tables.oils import named_lubricant
from oilwedge.case.tables.settings import Operation
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.lubricant.solution import Solution, make_solution
from oilwedge.models.lubricant.viscosity import Law, data_range, fit_notes, slip_notes, viscosity_law

ROOM_TEMPERATURE = ZERO_CELSIUS + 20  # stands in where nothing depends on temperature
TEMPERATURE_SCALE = 30.0  # K, over which an oil's viscosity changes by about a factor of e
RUNAWAY = ZERO_CELSIUS + 400  # K: no liquid film exists above it
HOTTEST = ZERO_CELSIUS + 600  # K: the laws are not evaluated above it
MIST_TESTED_UP_TO = 14.0  # mass of oil per mass of air, Rylander (1964)
DILUTE_UP_TO = 0.05  # by weight, his limit for equation 2.6
OTHER_GRADE = 1.3  # a ratio of viscosities: ISO 3448 allows 1.1 within a grade, and has 1.5 from one to the next
# At the peak pressure. The film changes by roughly a quarter of the first; the second is of like size in the flows.
NOTABLE_THICKENING = 0.25
NOTABLE_COMPRESSION = 0.02
BARUS_UP_TO = 2.0  # of the logarithm of the viscosity; Roelands' law then gives a mineral oil about a sixth less
NOTABLE_DEPARTURE = 0.05  # of a gas's compressibility factor from one
# Pa, K and K in Antoine's equation for water, within 4 % of the steam tables from 0 to 220 degC.
ANTOINE = (1.5711e10, 3984.92, 39.724)
WATER_HEAT = 3200.0  # J/(kg K), at least, even with half of it glycol; oils have up to 2,600
WATER_DENSITY, WATER_VISCOSITY = (900.0, 1100.0), 2e-3  # kg/m^3, from 160 degC to half glycol; Pa s at most
USUAL_DENSITY, USUAL_SPECIFIC_HEAT = 870.0, 2000.0  # of a mineral oil, in SI: for estimates where none is given
OIL_LIMIT = 180  # degC, above which mineral oil oxidises within hours


def runaway_temperature(*, gas: bool) -> float:
    """K. A gas has no limit of its own, so it stops just short of where its laws do."""
    return HOTTEST - 10 if gas else RUNAWAY


@dataclass(frozen=True)
class Fluid:
    """Viscosity and density are products of a law in temperature and a factor in (gauge) pressure."""

    table: Lubricant
    viscosity: Law
    density: Law
    supply_temperature: float
    ambient_pressure: float
    notes: tuple[str, ...] = ()  # warnings about laws used beyond their data
    solution: Solution | None = None  # of a dissolved gas, which the two laws include

    @property
    def is_gas(self) -> bool:
        return self.table.kind == "gas"

    @property
    def polytropic_exponent(self) -> float:
        """Given, or from the mass of oil mist per mass of air: Rylander (1964), equation 6.1."""
        ratio = self.table.oil_air_ratio
        return self.table.polytropic_exponent or 1.34 + 0.021 * (ratio or 0)

    @property
    def compressible(self) -> bool:
        return self.is_gas or self.table.bulk_modulus is not None

    @property
    def depends_on_pressure(self) -> bool:
        return self.compressible or self.table.viscosity.pressure_coefficient > 0

    @property
    def data_range(self) -> tuple[float, float] | None:
        """The temperatures at which there are data both for the oil and for the effect of any gas in it."""
        ranges = [span for span in (data_range(self.table), self.solution and self.solution.data_range) if span]
        return (max(low for low, _ in ranges), min(high for _, high in ranges)) if ranges else None

    @property
    def is_water(self) -> bool:
        """Also if it is typed: no other liquid of this density stores so much heat, or is so thin."""
        heat, viscosity = self.table.specific_heat, float(self.viscosity(self.supply_temperature))
        is_dense = WATER_DENSITY[0] < (self.table.density or 0.0) < WATER_DENSITY[1]
        return is_dense and not self.is_gas and (heat > WATER_HEAT if heat else viscosity < WATER_VISCOSITY)

    def vapour_pressure(self, temperature: float) -> float:
        """Absolute. Only water has one."""
        scale, slope, offset = ANTOINE
        return scale * math.exp(-slope / (temperature - offset)) if self.is_water else 0.0

    def compression(self, pressure: Values) -> Values:
        """Density over its value at ambient pressure."""
        if self.is_gas:
            return np.maximum(1 + pressure / self.ambient_pressure, 1e-6) ** (1 / self.polytropic_exponent)
        return 1.0 if self.table.bulk_modulus is None else np.exp(np.minimum(pressure / self.table.bulk_modulus, 5))

    def thickening(self, pressure: Values) -> Values:
        """Viscosity over its value at ambient pressure (Barus)."""
        coefficient = self.table.viscosity.pressure_coefficient
        return np.exp(np.clip(coefficient * pressure, -30, 30)) if coefficient else 1.0

    def thinning_rate(self, temperature: Array) -> Array:
        """-d ln(viscosity) / dT, 1/K."""
        return np.log(self.viscosity(temperature - 0.5) / self.viscosity(temperature + 0.5))


def make_fluid(oil: Lubricant, operation: Operation, bearing: Bearing | None = None) -> Fluid:
    """`bearing` only serves to compare its sliding speeds with the particles' data."""
    supply = operation.supply_temperature or oil.reference_temperature or ROOM_TEMPERATURE
    reference = oil.reference_temperature or supply

    def density(temperature: Values) -> Array:
        # Without a density, 1 makes the mass flow a volume flow; nothing else then depends on it.
        return np.asarray((oil.density or 1.0) * np.maximum(1 - (oil.expansion or 0) * (temperature - reference), 0.1))

    viscosity, ambient = viscosity_law(oil, density, supply), operation.ambient_pressure
    notes = (*fit_notes(oil, viscosity, density), *slip_notes(oil, viscosity, density), *_mist_notes(oil))
    notes += (*_multigrade_notes(oil), *_grade_notes(oil, viscosity, density, supply), *_factor_notes(oil))
    notes += tuple(_particle_notes(oil.particles, operation.speed, bearing))
    if (factor := oil.viscosity.factor) is not None:
        viscosity = _product(viscosity, lambda _: np.asarray(factor))
    solution = make_solution(oil, operation)
    if solution is None:
        return Fluid(oil, viscosity, density, supply, ambient, notes)
    laws = _product(viscosity, solution.viscosity_ratio), _product(density, solution.density_ratio)
    return Fluid(oil, *laws, supply, ambient, notes + solution.notes, solution)


def _product(law: Law, factor: Law) -> Law:
    return lambda temperature: law(temperature) * factor(temperature)


def heat_notes(fluid: Fluid, hottest: float) -> Iterator[str]:
    """Warnings of a liquid that would not last at so many degC."""
    if fluid.is_water:
        scale, slope, offset = ANTOINE
        if hottest > (boiling := offset - ZERO_CELSIUS + slope / math.log(scale / fluid.ambient_pressure)):
            yield (
                f"the water reaches {hottest:.0f} degC, and boils at about {boiling:.0f} degC at the ambient pressure; "
                "steam is not modelled, and the real film may collapse"
            )
    elif hottest > OIL_LIMIT and not fluid.is_gas:
        yield f"the film reaches {hottest:.0f} degC, where mineral oil breaks down quickly"


def pressure_notes(fluid: Fluid, peak_pressure: float) -> Iterator[str]:
    """Warnings where the response to pressure is doubtful, or is left out and would matter."""
    oil = fluid.table
    if oil.viscosity.pressure_coefficient * peak_pressure > BARUS_UP_TO:
        yield (
            f"Barus's law makes the oil {float(fluid.thickening(peak_pressure)):.3g} times as viscous at the peak "
            "pressure; a real one thickens less, so the film may be overstated; check it with a smaller "
            "lubricant.viscosity.pressure_coefficient"
        )
    if oil.name is None or fluid.is_gas:
        return
    named, peak = named_lubricant(oil.name), f"at the peak pressure of {peak_pressure / 1e6:.3g} MPa"
    rise = math.expm1(min((named.pressure_coefficient or 0) * peak_pressure, 30))
    if not oil.viscosity.pressure_coefficient and rise > NOTABLE_THICKENING:
        thicker = f"{rise * 100:.0f} % more" if rise < 10 else "many times more"  # Barus's law fails long before
        yield (
            f"{peak} a typical {named.name} is {thicker} viscous, which is left out, so the film and "
            'the loss are understated; set lubricant.viscosity.pressure_coefficient to a value or "typical"'
        )
    squeeze = peak_pressure / (named.bulk_modulus or math.inf)
    if oil.bulk_modulus is None and squeeze > NOTABLE_COMPRESSION:
        yield (
            f"{peak} a typical {named.name} is compressed by {squeeze * 100:.1f} %, which is left out; "
            'set lubricant.bulk_modulus to a value or "typical"'
        )


def dense_gas_notes(fluid: Fluid, peak_pressure: float) -> Iterator[str]:
    """By the second virial coefficient of a simple fluid, in Abbott's fit to Pitzer's correlation."""
    named = named_lubricant(fluid.table.name) if fluid.table.name else None
    if named is None or named.critical_point is None:
        return
    pressure, warmth = fluid.ambient_pressure + peak_pressure, fluid.supply_temperature / named.critical_point[0]
    if abs(0.083 - 0.422 / warmth**1.6) * pressure / named.critical_point[1] / warmth > NOTABLE_DEPARTURE:
        yield (
            f"at {pressure / 1e5:.3g} bar {named.name} is far from the ideal gas that its name stands for"
            f"{', and may be liquid' * (warmth < 1)}, so the loss and the stiffness may be far out; in place of "
            'the name give kind = "gas", with its density and viscosity at that state'
        )


def _grade_notes(oil: Lubricant, viscosity: Law, density: Law, supply: float) -> Iterator[str]:
    """A name beside another oil's viscosity, as when a sweep changes the name alone, or beside one that never thins."""
    if oil.name is None or not oil.has_own_viscosity:
        return
    named = Lubricant.model_validate({"name": oil.name})
    law = viscosity_law(named, density, supply)
    warmer = f"in a film that is {TEMPERATURE_SCALE:g} K warmer"
    for temperature, place in ((supply, "at the supply temperature"), (supply + TEMPERATURE_SCALE, warmer)):
        own, usual = float(viscosity(temperature)), float(law(temperature))
        if not 1 / OTHER_GRADE < own / usual < OTHER_GRADE:
            yield (
                f"lubricant.viscosity overrides that of {named_lubricant(oil.name).name}: it gives {own * 1e3:.3g} "
                f"mPa s {place}, where that name gives {usual * 1e3:.3g}; remove one of the two"
            )
            return


def _factor_notes(oil: Lubricant) -> Iterator[str]:
    if (factor := oil.viscosity.factor or 1.0) > OTHER_GRADE:
        yield f"lubricant.viscosity.factor makes the lubricant {factor:g} times as viscous as its data; check it"


def _multigrade_notes(oil: Lubricant) -> Iterator[str]:
    if oil.name is not None and oil.shear_thinning is None and (named := named_lubricant(oil.name)).thickened:
        yield (
            f"{named.name} is taken at its low-shear viscosity, but a multigrade oil thins at a bearing's shear rates, "
            "so the film may be overstated; give lubricant.shear_thinning"
        )


def _mist_notes(oil: Lubricant) -> Iterator[str]:
    if oil.oil_air_ratio is None:
        return
    if oil.oil_air_ratio > MIST_TESTED_UP_TO:
        yield (
            f"the polytropic exponent is extrapolated: the oil-to-air ratio is {oil.oil_air_ratio:g}, "
            f"and Rylander's tests end at {MIST_TESTED_UP_TO:g}"
        )
    if oil.name is not None and named_lubricant(oil.name).name != "air":
        yield f"Rylander's exponent for mist was measured in air, not {oil.name}; give polytropic_exponent instead"


def _particle_notes(particles: Particles | None, speed: float, bearing: Bearing | None) -> Iterator[str]:
    if particles is None or not particles.concentration:
        return
    if particles.concentration > DILUTE_UP_TO:
        yield (
            f"the particles' shear is extrapolated: their concentration is {particles.concentration * 100:.3g} %, "
            f"and Rylander's model is for dilute mixtures, up to {DILUTE_UP_TO * 100:g} %"
        )
    if particles.strength_points is None or bearing is None:
        return
    (low, _), (high, _) = min(particles.strength_points), max(particles.strength_points)
    slowest, fastest = (abs(speed) * arm for arm in _sliding_radii(bearing))
    if slowest < low * 0.999 or fastest > high * 1.001:
        yield (
            f"the particles' strength is held at its end value: the faces slide at "
            f"{slowest if slowest < low else fastest:.3g} m/s, "
            f"and strength_points runs from {low:.3g} to {high:.3g} m/s"
        )


def _sliding_radii(bearing: Bearing) -> tuple[float, float]:
    """The least and greatest sliding speed over `operation.speed`."""
    if isinstance(bearing, Thrust):
        return bearing.inner_diameter / 2, bearing.outer_diameter / 2
    return (bearing.radius, bearing.radius) if isinstance(bearing, Journal) else (1.0, 1.0)


def shear_thinning(law: Carreau | Eyring, viscosity: Array, rate: Array) -> tuple[Array, Array]:
    """The secant and tangent viscosities at a shear rate, over the low-shear viscosity."""
    if isinstance(law, Eyring):
        stress = np.maximum(viscosity * rate / law.stress, 1e-12)
        return np.arcsinh(stress) / stress, 1 / np.sqrt(1 + stress**2)
    square = (law.time_constant * rate) ** 2
    falling = (1 - law.limit_ratio) * (1 + square) ** ((law.power_index - 1) / 2)
    return law.limit_ratio + falling, law.limit_ratio + falling * (1 + law.power_index * square) / (1 + square)


def particle_stress(particles: Particles, gap: Array, speed: Array) -> Array:
    """The shear that crushed particles add where the gap is below their size: Rylander (1964), equation 2.6.

    `gap` has a row of quadrature points for each cell. The switch is spread over the range of gap that one point
    stands for, so that the integral sees where in the cell the zone ends.
    """
    strength: Values = particles.shear_strength or 0.0
    if particles.strength_points is not None:
        speeds, strengths = np.array(sorted(particles.strength_points)).T
        strength = np.interp(np.abs(speed), speeds, strengths)
    spread = np.maximum(0.43 * np.ptp(gap, axis=-1, keepdims=True), 1e-9 * particles.size)
    return particles.concentration * strength * np.clip(0.5 + (particles.size - gap) / spread, 0, 1)
