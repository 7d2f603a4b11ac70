"""How a recess is fed: by a pump of given flow, or from a given pressure through a capillary or an orifice.

    supply - recess = R Q + density / 2 (Q / (Cd A))^2

A check valve stops the flow from turning back. Arrays have an entry for each recess that is modelled.
"""

import math

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import recesses
from oilwedge.case.tables.pad import Recess
from oilwedge.models.geometry.surface import Surface

DISCHARGE_COEFFICIENT = 0.6  # of a sharp-edged orifice in turbulent flow
_AJAR = 1e-9  # of the supply pressure: the least drop, since an orifice has no resistance at none


class RecessFeeds:
    """Flows are in m^3/s, and per metre of an infinite slider. `pump_flows` may be changed between solves."""

    def __init__(self, case: Tables, surface: Surface, density: float) -> None:
        self.numbers = np.array([outline.number for _, outline in surface.recesses], dtype=int)
        tables = [recesses(case.bearing)[number] for number in self.numbers]
        self.pump_flows = np.array([table.flow or 0.0 for table in tables])
        self.supply_pressures = np.array([table.pressure or 0.0 for table in tables])
        self.pumped = np.array([table.flow is not None for table in tables], dtype=bool)
        self.restricted = np.array([table.restricted for table in tables], dtype=bool)
        self.held = ~self.pumped & ~self.restricted  # at the supply pressure, whatever they draw
        self._valved = np.array([bool(table.check_valve) for table in tables], dtype=bool)
        self._capillary = np.array([table.resistance or 0.0 for table in tables])
        self._orifice = np.array([_orifice(table, density) for table in tables])

    def _resistances(self, drop: Array) -> Array:
        """d(drop) / d(flow)."""
        size = np.maximum(np.abs(drop), _AJAR * self.supply_pressures)
        return np.where(self.restricted, np.sqrt(self._capillary**2 + 4 * self._orifice * size), np.inf)

    def _open(self, drop: Array) -> Array:
        return np.asarray((drop > 0) | ~self._valved)

    def flows(self, pressures: Array) -> Array:
        """Into each recess that is not `held`."""
        drop = self.supply_pressures - pressures
        return self.pump_flows * self.pumped + self._open(drop) * 2 * drop / (self._capillary + self._resistances(drop))

    def conductances(self, pressures: Array) -> Array:
        """How fast the flows fall as the pressures rise. Within the least drop, a flow is in proportion to it."""
        drop = self.supply_pressures - pressures
        resistances, ajar = self._resistances(drop), np.abs(drop) < _AJAR * self.supply_pressures
        return np.asarray(self._open(drop) / np.where(ajar, (self._capillary + resistances) / 2, resistances))

    def short_of_bend(self, before: Array, after: Array, datum: float) -> Array:
        """Stop a step just past the supply pressure, where a valve or an orifice would send Newton's method back."""
        supply = self.supply_pressures - datum
        crosses = (self._valved | (self._orifice > 0)) & ((before < supply) != (after < supply))
        return np.where(crosses, supply * (1 + _AJAR * np.where(after < supply, -1, 1)), after)

    def pump_pressures(self, pressures: Array) -> Array:
        return np.where(self.pumped, pressures, self.supply_pressures)


def _orifice(recess: Recess, density: float) -> float:
    """The drop over the square of the flow."""
    if recess.orifice_diameter is None:
        return 0.0
    throat = (recess.discharge_coefficient or DISCHARGE_COEFFICIENT) * math.pi * recess.orifice_diameter**2 / 4
    return density / (2 * throat**2)


def lifted_film(case: Tables, load: float, viscosity: float) -> float:
    """Roughly the film on which the recesses alone carry one pad's load: that of a round pad with a round recess."""
    tables, (length, width) = recesses(case.bearing), case.bearing.pad_size
    pockets = sum(table.diameter**2 * math.pi / 4 if table.diameter else _area(table) for table in tables)
    if not pockets:
        return 0.0
    face = length * (1.0 if math.isinf(width) else width)
    spread = max(math.log(face / pockets), 0.1)
    pressure = load * spread / (face * (1 - math.exp(-spread)))
    flow = sum(_rough_flow(table, pressure, case.lubricant.density or 0.0) for table in tables)
    return float((3 * viscosity * flow * spread / (math.pi * pressure)) ** (1 / 3))


def _area(recess: Recess) -> float:
    return (recess.length or 0.0) * (recess.width or 1.0)


def _rough_flow(recess: Recess, pressure: float, density: float) -> float:
    if not recess.restricted:
        return recess.flow or 0.0
    drop = max((recess.pressure or 0.0) - pressure, 0.1 * (recess.pressure or 0.0))
    capillary = recess.resistance or 0.0
    return 2 * drop / (capillary + math.sqrt(capillary**2 + 4 * _orifice(recess, density) * drop))
