"""The heat balance of the whole installation.

    heat from the bearing + churning = density c Q (drain - supply) + the housing's loss + the cooler's

The heat from the bearing is what its films release, pumping included, less what goes to anything held at a given
temperature. The oil in the housing is well mixed, so the housing and the drain share its temperature.
Temperatures are rises over the supply's, and everything is for the whole bearing.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from oilwedge.case.schema import Tables
from oilwedge.case.tables.housing import Housing
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.housing.churning import churning_power
from oilwedge.models.lubricant.fluid import USUAL_DENSITY, Fluid

HOTTEST_DRAIN = ZERO_CELSIUS + 600  # K: the search ends here, well past where any liquid film runs away
COLDEST_DRAIN = ZERO_CELSIUS - 100
PRECISION = 1e-10  # K
SECANT_STEPS = 20  # then bisection, which is sure to end


@dataclass(frozen=True)
class Drain:
    case: Tables
    housing: Housing
    fluid: Fluid

    @property
    def wets_films(self) -> bool:
        """Whether the grooves draw on the oil in the housing, in place of fresh oil."""
        return self.housing.lubrication != "directed"

    @property
    def capacity(self) -> float:
        """J/(m^3 K) of the oil as it is supplied."""
        return float(self.fluid.density(self.fluid.supply_temperature)) * (self.fluid.table.specific_heat or 0.0)

    @property
    def conductance(self) -> float:
        """W/K to the room and to the cooler."""
        return sum(conductance for conductance, _ in self._sinks().values())

    def _sinks(self) -> dict[str, tuple[float, float]]:
        housing, supply, sinks = self.housing, self.fluid.supply_temperature, {}
        if housing.cooling_area and housing.ambient_temperature:
            sinks["housing"] = housing.cooling_area * (housing.convection or 0.0), housing.ambient_temperature - supply
        if housing.cooler_conductance and housing.coolant_temperature:
            sinks["cooler"] = housing.cooler_conductance, housing.coolant_temperature - supply
        return sinks

    def losses(self, rise: float) -> dict[str, float]:
        """W from the housing to the room, and to the cooler."""
        return {name: conductance * (rise - sink) for name, (conductance, sink) in self._sinks().items()}

    def churning(self, rise: float) -> float:
        if self.housing.churning is not True:
            return float(self.housing.churning or 0.0)
        fluid, temperature = self.fluid, self.fluid.supply_temperature + rise
        density = float(fluid.density(temperature)) if fluid.table.density else USUAL_DENSITY
        speed, viscosity = abs(self.case.operation.speed), float(fluid.viscosity(temperature))
        return churning_power(self.case.bearing, self.housing, speed, density, viscosity)

    def gain(self, rise: float, flow: float) -> float:
        """W into the oil in the housing, besides the bearing's heat. It falls as the oil warms."""
        return self.churning(rise) - sum(self.losses(rise).values()) - self.capacity * flow * rise

    def flow_for(self, heat: float, rise: float) -> float:
        """The fresh oil, m^3/s, that holds the drain at this rise. It is negative if the housing cools enough alone."""
        return (heat + self.gain(rise, 0.0)) / (self.capacity * rise)

    def rise_for(self, heat: Callable[[float], float], flow: float, near: float = 0.0) -> float:
        """The rise that balances a heat which depends on it; the hottest that is sought, if none does.

        Secant steps, and bisection where one would leave the bracket. Importing SciPy's root finders takes longer
        than a small solve.
        """
        low, high = (limit - self.fluid.supply_temperature for limit in (COLDEST_DRAIN, HOTTEST_DRAIN))
        rise, last = min(max(near, low), high), None
        for step in itertools.count():
            surplus = heat(rise) + self.gain(rise, flow)
            low, high = (rise, high) if surplus > 0 else (low, rise)
            if last is None:
                change = math.copysign(1.0, surplus)
            else:
                change = surplus * (rise - last[0]) / (last[1] - surplus) if last[1] != surplus else math.inf
            if min(abs(change), high - low) < PRECISION or not surplus:
                break
            last = rise, surplus
            rise = rise + change if low < rise + change < high and step < SECANT_STEPS else (low + high) / 2
        return rise

    def strain(self, rise: float) -> float:
        """The housing's growth from the temperature at which the bearing's sizes hold."""
        body = self.case.solid or self.case.runner
        reference = body.reference_temperature if body and body.reference_temperature else math.nan
        return (self.housing.expansion or 0.0) * (self.fluid.supply_temperature + rise - reference)
