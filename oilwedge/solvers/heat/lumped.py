"""Where the film's heat comes from, and the two thermal models that need no energy equation."""

from typing import NamedTuple, Protocol

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Journal
from oilwedge.meshes.layout import Edge
from oilwedge.models.film import energy
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import Streams, edge_flow, per_pool, streams


class Oil(NamedTuple):
    """Rises over the supply temperature. Both are zero without a housing."""

    fed: float  # of what the grooves mix with the hot oil
    around: float  # of what cools the solids


class Held(NamedTuple):
    """What leaves the modelled film for anything held at a given temperature, and so never reaches the drain."""

    heat: float = 0.0  # W
    conductance: float = 0.0  # W/K: roughly how fast that grows as the oil in the housing warms


def in_series(first: float, second: float) -> float:
    return first * second / (first + second) if first and second else 0.0


class ThermalModel(Protocol):
    """Temperatures are rises over the supply temperature; the film's has a column for each layer."""

    heat_flows: dict[str, float]  # W leaving the modelled film, by route
    held: Held

    @property
    def wall_rise(self) -> Array | float: ...

    @property
    def runner_rise(self) -> Array | float: ...

    def solve(self, film: PosedFilm, rise: Array, oil: Oil) -> Array:
        """The film's temperature for its present flow, which was solved at `rise`."""


def friction_work(film: PosedFilm) -> Array:
    """The work of the faces on the film, W/m^2 at points."""
    return energy.friction_work(film.conditions(film.pose), film.flow, film.fill)


def heat_released(film: PosedFilm) -> Array:
    """W/m^2 at points."""
    return energy.heat_released(film.conditions(film.pose), film.flow, film.fill, gas=film.model.fluid.is_gas)


def feedback(film: PosedFilm) -> float:
    """The power of the viscosity with which heating grows. A given load thins the film as the oil thins."""
    return 0.5 if film.target.load is not None else 1.0


class Isothermal:
    wall_rise = runner_rise = 0.0
    held = Held()

    def __init__(self) -> None:
        self.heat_flows: dict[str, float] = {}

    def solve(self, film: PosedFilm, rise: Array, oil: Oil) -> Array:
        return np.full_like(rise, oil.fed)


class HeatBalance:
    """One temperature for the whole film (Orloff, 1935). The oil leaves at `outlet_ratio` times the film's rise.

    Both are reckoned from its inlet, which is warmer than the oil that is fed by the heat of any restrictors.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.heat_flows = problem, dict[str, float]()
        self.wall_rise = self.runner_rise = 0.0
        self._cooling, body = _room_conductance(problem) / problem.surface.copies, problem.case.solid
        supply = problem.fluid.supply_temperature
        self._room = body.ambient_temperature - supply if body and body.ambient_temperature else None  # in the oil
        self.held = Held()

    def solve(self, film: PosedFilm, rise: Array, oil: Oil) -> Array:
        source, by_fed, by_around, conductance = self.terms(film, rise)
        return self.settle(film, rise, (source + by_fed * oil.fed + by_around * oil.around) / conductance, oil)

    def terms(self, film: PosedFilm, rise: Array) -> tuple[float, float, float, float]:
        """The balance is `source + by_fed x oil.fed + by_around x oil.around = conductance x the new rise`."""
        model, fluid = self.problem.case.model, self.problem.fluid
        old, heat = largest(film.space.comm, rise), film.space.integral(heat_released(film))
        self._carrying = carrying = _carried_off(film, streams(film)) * (model.outlet_ratio or 1.0)
        self._throttled = throttled_rise(film)
        slope = (
            feedback(film) * abs(heat) * max(float(fluid.thinning_rate(np.array(fluid.supply_temperature + old))), 0)
        )
        source = heat + slope * old + carrying * self._throttled + self._cooling * (self._room or 0.0)
        return source, carrying, self._cooling * (self._room is None), carrying + self._cooling + slope + 1e-30

    def settle(self, film: PosedFilm, rise: Array, new: float, oil: Oil) -> Array:
        """Take the rise `new`, and find where the heat goes at the flows of the last `terms`."""
        room, carrying = oil.around if self._room is None else self._room, self._carrying
        self.wall_rise = self.runner_rise = new
        self.heat_flows = {"oil": carrying * (new - oil.fed - self._throttled), "wall": self._cooling * (new - room)}
        if self._room is not None:
            wetted = self.problem.drain is not None and self.problem.drain.wets_films
            self.held = Held(self.heat_flows["wall"], in_series(carrying * wetted, self._cooling))
        return np.full_like(rise, new)


def throttled_rise(film: PosedFilm) -> float:
    """K by which restrictors warm the oil that passes through the film, on average. Collective."""
    if not film.problem.surface.recesses:
        return 0.0
    crossing = streams(film)
    return float(crossing.throttling.sum()) / (_carried_off(film, crossing) or np.inf)


def _carried_off(film: PosedFilm, crossing: Streams) -> float:
    """W/K of the oil that leaves for good: by the sides, or from a groove without being carried over."""
    out = np.maximum(crossing.outflow, 0)
    arriving, entering = per_pool(film, out), per_pool(film, np.maximum(-crossing.outflow, 0))
    carried = crossing.hot_shares(arriving, entering) * arriving
    unreal = float(crossing.pool_make_up.sum())
    leaving = edge_flow(film, out, Edge.SIDE) + max(float((arriving - carried).sum()) - unreal, 0.0)
    return (film.problem.fluid.table.specific_heat or 0.0) * leaving


def _room_conductance(problem: Problem) -> float:
    """W/K from the whole bearing's film, through the wall, to its surroundings."""
    body, bearing = problem.case.solid, problem.case.bearing
    if body is None or not (body.convection or body.edge_convection):
        return 0.0
    length, width = bearing.pad_size
    pads = (
        problem.surface.sides
        * len(problem.surface.pad_starts)
        * (1 if problem.surface.infinite else problem.surface.copies)
    )
    face = pads * length * (1.0 if problem.surface.infinite else width)
    growth = 1 + body.thickness / bearing.radius if isinstance(bearing, Journal) else 1.0
    ends = 0.0 if problem.surface.lands[0].closed else 2 / length
    edges = face * body.thickness * (ends + (1 + growth) / width)
    surface = (body.convection or 0.0) * face * growth + (body.edge_convection or 0.0) * edges
    if body.cooling_area is not None:
        surface = (body.convection or 0.0) * body.cooling_area
    wall = sum(thickness / layer.conductivity for thickness, layer in body.layers() if layer.conductivity) / face
    return surface / (1 + surface * wall)
