"""The temperature that a film starts from: the supply's, unless that oil is so cold that its film says nothing."""

import math

from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.lubricant.fluid import Fluid
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.problem import Problem

GREAT_THINNING = 10.0  # a ratio of viscosities; short of it, a warm start saves a sweep at most
COLD = ZERO_CELSIUS + 15  # K, of the supply
MOST_RISE, HALVINGS = 200.0, 8  # K, and the bisection's steps


def first_rise(problem: Problem, target: Target) -> float:
    """The rise at which a rough heat balance holds, if the oil thins greatly on the way there; otherwise zero."""
    fluid = problem.fluid
    if problem.case.model.thermal == "isothermal" or fluid.is_gas or not problem.case.operation.speed:
        return 0.0
    if not _thins_greatly(fluid, min(_rise_caused(problem, target, 0.0), MOST_RISE)):
        return 0.0
    low, high = 0.0, MOST_RISE
    for _ in range(HALVINGS):
        rise = (low + high) / 2
        low, high = (rise, high) if _rise_caused(problem, target, rise) > rise else (low, rise)
    return low * _thins_greatly(fluid, low)


def cold_oil(problem: Problem) -> str:
    """The end of a failure's message, where advice to cool the bearing would mislead. Else empty."""
    if problem.case.lubrication == "bath" or problem.fluid.supply_temperature > COLD:
        return ""
    hint = "; with oil so cold for its speed that is no proof, and a warmer supply or a thinner grade may serve"
    return hint * bool(first_rise(problem, problem.target))


def _thins_greatly(fluid: Fluid, rise: float) -> bool:
    supply = fluid.supply_temperature
    return bool(fluid.viscosity(supply) > GREAT_THINNING * fluid.viscosity(supply + rise))


def _rise_caused(problem: Problem, target: Target, rise: float) -> float:
    """By Couette friction at this rise: the mean of one pass through the film, on top of a bath's."""
    case, fluid, drain = problem.case, problem.fluid, problem.drain
    bearing, viscosity = case.bearing, float(fluid.viscosity(fluid.supply_temperature + rise))
    gap = bearing.clearance if isinstance(bearing, Journal) else problem.statics.guess(target, viscosity)[0]
    speed = abs(case.operation.speed) * problem.surface.lands[0].radius
    capacity = float(fluid.density(fluid.supply_temperature)) * (fluid.table.specific_heat or math.inf)
    in_film = viscosity * speed * bearing.pad_size[0] / (gap**2 * capacity)
    if drain is None or not drain.wets_films:
        return float(in_film)
    power = viscosity * speed**2 * bearing.area / gap
    return float(in_film + (drain.housing.drain_rise or drain.rise_for(lambda _: power, drain.housing.oil_flow or 0.0)))
