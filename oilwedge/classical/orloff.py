"""Friction, flow and heat balance of a full journal bearing: P. I. Orloff (1935), NACA TM 1165.

His equations are in mm, rpm, centipoise and kgf/cm^2; these functions take and return SI. Numbers are the paper's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from oilwedge.case.text.units import GRAVITY, ZERO_CELSIUS

TECHNICAL_ATMOSPHERE = 1e4 * GRAVITY


@dataclass(frozen=True)
class Journal:
    """A bearing at its operating point. A `cutaway` of this depth spans the unloaded half of the bush."""

    diameter: float
    length: float
    radial_clearance: float
    speed: float
    load: float
    supply_pressure: float = 0.0
    cutaway: float = 0.0

    @property
    def clearance_ratio(self) -> float:
        return 2 * self.radial_clearance / self.diameter

    @property
    def shortness(self) -> float:
        return self.diameter / self.length

    def duty(self, viscosity: float) -> float:
        """Viscosity times angular speed over the mean pressure."""
        return viscosity * self.speed * self.diameter * self.length / self.load


@dataclass(frozen=True)
class Balance:
    """`temperature` is the film's mean, half way from the supply's to the outlet's."""

    temperature: float
    viscosity: float
    friction: float
    flow: float
    power: float


def petroff(journal: Journal, viscosity: float) -> float:
    """The friction coefficient of a concentric journal (2)."""
    return math.pi * journal.duty(viscosity) / journal.clearance_ratio


def gumbel(journal: Journal, viscosity: float) -> float:
    """The friction coefficient of a loaded arc of about 120 degrees (5)."""
    return 1.7 * math.sqrt((4 * journal.shortness + 1) * journal.duty(viscosity))


def falz(journal: Journal, viscosity: float) -> float:
    """Gumbel's formula for a length of one diameter (6)."""
    return 3.8 * math.sqrt(journal.duty(viscosity))


def mckee(journal: Journal, viscosity: float, length_factor: float = 1.0) -> float:
    """Petroff's friction with McKee's measured constant. The factor is about 1 for a length of a diameter or more."""
    return petroff(journal, viscosity) + 0.002 * length_factor


def friction(journal: Journal, viscosity: float) -> float:
    """Orloff's friction coefficient (17). With a cut-away it is Gumbel's, plus the shear in the cut-away."""
    if journal.cutaway:
        return gumbel(journal, viscosity) + math.pi * journal.diameter * journal.duty(viscosity) / (2 * journal.cutaway)
    return petroff(journal, viscosity) + 0.55 * max(journal.shortness, 1) ** 1.5 * journal.clearance_ratio


def _practical(journal: Journal, viscosity: float) -> tuple[float, float, float, float]:
    """Diameter and diametral clearance in mm, rpm, and his lambda in cP rpm / (kgf/cm^2)."""
    to_rpm = 30 / math.pi
    parameter = journal.duty(viscosity) * 1e3 * to_rpm * TECHNICAL_ATMOSPHERE
    return 1e3 * journal.diameter, 2e3 * journal.radial_clearance, journal.speed * to_rpm, parameter


def natural_flow(journal: Journal, viscosity: float) -> float:
    """What the film's own pressure drives out of the loaded zone (31)."""
    diameter, clearance, rpm, parameter = _practical(journal, viscosity)
    length_factor = journal.shortness * (1 + 0.6 * journal.shortness)
    return 0.8e-6 * diameter**0.8 * clearance**2.2 * length_factor * rpm / parameter**0.6


def forced_flow(journal: Journal, viscosity: float) -> float:
    """What the supply pressure drives out from a central ring groove (37)."""
    diameter, clearance, _, parameter = _practical(journal, viscosity)
    length_factor = journal.shortness * (1 + 1.2 * journal.shortness)
    feed = journal.supply_pressure / TECHNICAL_ATMOSPHERE
    return 2.5 * clearance**3.4 * feed * length_factor / (diameter**0.4 * 1e3 * viscosity * parameter**0.2)


def flow(journal: Journal, viscosity: float) -> float:
    """The sum of (31) and (37), or the flow through the cut-away alone if there is one (21)."""
    if journal.cutaway:
        return math.pi * journal.shortness * journal.cutaway**3 * journal.supply_pressure / (6 * viscosity)
    return natural_flow(journal, viscosity) + forced_flow(journal, viscosity)


def aviation_oil(index: float) -> Callable[[float], float]:
    """Viscosity against temperature (42). The index is 1.4 to 1.8 for castor oils and 2.0 to 2.8 for bright stock."""
    return lambda temperature: GRAVITY * index / (0.1 * (temperature - ZERO_CELSIUS)) ** 3


def heat_balance(
    journal: Journal, viscosity: Callable[[float], float], supply_temperature: float, heat_capacity: float
) -> Balance:
    """The state in which the oil carries off all the heat (43). `heat_capacity` is per volume, J/(m^3 K)."""

    def state(temperature: float) -> Balance:
        value = viscosity(temperature)
        coefficient = friction(journal, value)
        power = coefficient * journal.load * journal.speed * journal.diameter / 2
        return Balance(temperature, value, coefficient, flow(journal, value), power)

    def surplus(temperature: float) -> float:
        now = state(temperature)
        return now.power - 2 * heat_capacity * now.flow * (temperature - supply_temperature)

    if surplus(supply_temperature + 400) > 0:
        raise ValueError("the oil cannot carry off the heat within 400 K of the supply temperature")
    return state(brentq(surplus, supply_temperature, supply_temperature + 400))


def safety_factor(journal: Journal, viscosity: float, critical_duty: float) -> float:
    """The duty over its value at the thinnest safe film.

    `critical_duty` is that duty over the squared clearance ratio. He reads 0.36 from Gumbel's chart for an
    eccentricity ratio of 0.8 and a length of 0.8 diameters.
    """
    return journal.duty(viscosity) / (critical_duty * journal.clearance_ratio**2)
