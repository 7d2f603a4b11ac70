"""The heat of film, bodies and housing in time: followed step by step, or steady under a cycle's mean."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.checks.installation import has_heat_balance
from oilwedge.models.transient.capacities import housing_capacity
from oilwedge.models.transient.schedule import Schedule
from oilwedge.solvers.coupling.state import Iterate
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import fed_flow
from oilwedge.solvers.heat.drain import Housed, Sump
from oilwedge.solvers.heat.energy import Energy
from oilwedge.solvers.heat.lumped import HeatBalance, Oil, ThermalModel, feedback, heat_released
from oilwedge.solvers.heat.warming import Warming, WarmingBalance, WarmingField, WarmingNothing
from oilwedge.solvers.stepping.integrator import State

HEAT = ("film", "solid", "ring", "shared", "sump")  # the keys of a state that are temperatures
A_KELVIN, LEAST_HEAT = 1.0, 1.0  # K and W

type OilOf = Callable[[Sump], Oil]


@dataclass(frozen=True)
class Budget:
    """The whole bearing's heat at one instant or over a cycle, in W unless it says otherwise."""

    released: float = 0.0  # in the films
    routed: float = 0.0  # from there to oil, walls and storage, by the thermal model's own count
    held: float = 0.0  # of that, to anything held at a given temperature
    stored: float = 0.0  # in the films and the bodies
    conductance: float = 0.0  # W/K: how fast `held` grows as the oil in the housing warms
    flow: float = 0.0  # m^3/s of fresh oil
    supplied: float = 0.0  # by fresh oil that is warmer than at the start
    churning: float = 0.0
    throttled: float = 0.0  # in the recesses' restrictors
    jacked: float = 0.0  # m^3/s of fresh oil to the recesses, besides `flow`

    @property
    def drained(self) -> float:
        """m^3/s."""
        return self.flow + self.jacked

    @property
    def brought(self) -> float:
        """To the housing, besides the films' heat."""
        return self.supplied + self.churning + self.throttled

    def plus(self, other: "Budget", share: float) -> "Budget":
        return Budget(
            *(mine + share * theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )


class Heating:
    def __init__(self, schedule: Schedule, workspace: Workspace, steady: ThermalModel) -> None:
        problem, self._averages = schedule.problem, schedule.averages_heat
        self.thermal = _with_capacity(schedule, workspace, steady)
        self.balanced = has_heat_balance(problem.case)
        self.capacity = housing_capacity(problem.drain) if problem.drain and self.balanced else 0.0
        self._storing = self.capacity
        self.mean, self._shift, self._past, self._weights = Budget(), 0.0, 0.0, workspace.layers.weights
        self.largest = LEAST_HEAT  # W, against which a change in the heat that reaches the drain is judged

    def begin(self, shift: float, past: State, in_films: float) -> None:
        """The housing stores at least what the oil `in_films` does, J/K.

        With none, a short step could expand the film's oil at once, whose work would warm and expand it again.
        """
        if not self._averages:
            self._storing = max(self.capacity, in_films * self.balanced)
            self._shift, self._past = shift, float(past["sump"][0])
            self.thermal.begin(shift, past)

    def housing_stores(self, sump: Sump) -> float:
        """W."""
        return self._storing * (self._shift * sump.rise + self._past)

    def budget(self, film: PosedFilm, sump: Sump, supply_rise: float) -> Budget:
        thermal, drain, copies = self.thermal, film.problem.drain, film.problem.surface.copies
        released = film.space.integral(heat_released(film))
        routed = sum(thermal.heat_flows.values()) + thermal.stored if thermal.heat_flows else released
        heats = [
            copies * heat for heat in (released, routed, thermal.held.heat, thermal.stored, thermal.held.conductance)
        ]
        if drain is None:
            return Budget(*heats)
        drawn = drain.housing.lubrication == "directed" and not drain.housing.oil_flow
        flow = max(fed_flow(film), 0.0) if drawn else drain.housing.oil_flow or 0.0
        throttled, jacked = Housed(drain).jacking(film)
        supplied, churning = drain.capacity * (flow + jacked) * supply_rise, drain.churning(sump.rise)
        in_housing = {"flow": flow, "supplied": supplied, "churning": churning}
        return replace(Budget(*heats), **in_housing, throttled=throttled, jacked=jacked)

    def respond(self, film: PosedFilm, iterate: Iterate, supply_rise: float, oil_of: OilOf) -> tuple[Array, Sump]:
        """The film's temperature and the sump at the end of a step. The sump's `held` includes what is stored."""
        sump, rise, thermal = iterate.sump, iterate.rise, self.thermal
        if self._averages:
            return rise, sump
        if film.problem.drain is None:
            return thermal.solve(film, rise, oil_of(sump)), sump
        budget = self.budget(film, sump, supply_rise)
        # In a short step the housing stores much for a small rise, so an error in the heat that it gets matters less.
        self.largest = abs(budget.released) + abs(budget.churning) + self._storing * self._shift * A_KELVIN + LEAST_HEAT
        sump = self._drained(film, iterate, budget, sump.held)
        rise = thermal.solve(film, rise, oil_of(sump))
        return rise, replace(sump, held=(thermal.held.heat + thermal.stored) * film.problem.surface.copies)

    def _drained(self, film: PosedFilm, iterate: Iterate, budget: Budget, withheld: float) -> Sump:
        """Balance the oil in the housing, which gets the films' heat less `withheld`."""
        drain, sump, space = film.problem.drain, iterate.sump, film.space
        if drain is None or not self.balanced:
            return replace(sump, flow=budget.flow)
        mean = space.integral(space.at_points(iterate.rise @ self._weights)) / space.integral(1.0)
        temperature, viscosity = drain.fluid.supply_temperature + mean, drain.fluid.viscosity
        power, now = feedback(film) * drain.wets_films, float(viscosity(temperature))
        others = budget.brought - drain.churning(sump.rise) - withheld

        def heat(rise: float) -> float:
            """What the oil would get at another rise. Only its value at the present one must be exact."""
            thinning = min(float(viscosity(max(temperature + rise - sump.rise, 200.0))) / now, 1e3) ** power
            lost = budget.conductance * (rise - sump.rise) + self.housing_stores(replace(sump, rise=rise))
            return budget.released * thinning + others - lost

        return Sump(drain.rise_for(heat, budget.drained), budget.flow, withheld)

    def sample(self, film: PosedFilm, iterate: Iterate, supply_rise: float, oil: Oil, share: float) -> None:
        """Count the solved film in the cycle's mean."""
        sample = self.thermal.sample if self._averages else self.thermal.sample_conductances
        sample(film, iterate.rise, oil, share)
        self.mean = self.mean.plus(self.budget(film, iterate.sump, supply_rise), share)

    def solve_mean(self, film: PosedFilm, iterate: Iterate, oil_of: OilOf) -> State:
        """The temperatures that the last cycle's mean heating leads to."""
        mean, self.mean = self.mean, Budget()
        sump = self._drained(film, iterate, mean, mean.held)
        before, after = oil_of(iterate.sump), oil_of(sump)
        self.thermal.solve_mean(iterate.rise, before, Oil(after.fed - before.fed, after.around - before.around))
        return self.thermal.temperatures() | {"sump": sump.packed()}

    def storing(self, rates: State, copies: float) -> dict[str, float]:
        """W that each store takes up while the temperatures rise at these rates."""
        return {"housing": self.capacity * float(rates["sump"][0]), "bearing": copies * self.thermal.storing(rates)}

    def rises_to_shed(self, film: PosedFilm, iterate: Iterate, oil_of: OilOf, rates: State) -> State:
        """How much warmer all must be for the last cycle to pass on the heat that it stored at these mean rates."""
        mean, self.mean, drain, sump = self.mean, Budget(), film.problem.drain, iterate.sump
        if drain is not None:
            self._shift = self._past = 0.0
            stored = sum(self.storing(rates, film.problem.surface.copies).values())
            made = mean.released + mean.brought - drain.churning(sump.rise)
            # Taken from the state, the surplus is exactly zero in a cycle that repeats, which a sum of samples is not.
            sump = self._drained(film, iterate, mean, made + drain.gain(sump.rise, mean.drained) - stored)
        before, after = oil_of(iterate.sump), oil_of(sump)
        rises = self.thermal.rises_to_shed(rates, Oil(after.fed - before.fed, after.around - before.around))
        return rises | {"sump": Sump(sump.rise - iterate.sump.rise).packed()}


def _with_capacity(schedule: Schedule, workspace: Workspace, steady: ThermalModel) -> Warming:
    """The thermal model that stores heat, at the temperatures of the steady one, whose place it takes."""
    problem = schedule.problem
    if isinstance(steady, HeatBalance):
        return WarmingBalance(problem)
    if not isinstance(steady, Energy):
        return WarmingNothing()
    steady.close()
    workspace.energy = None
    field = WarmingField(
        problem, workspace.plan, workspace.space, workspace.layers, workspace.solid, workspace.tracks, workspace.ring
    )
    field.network.temperature, workspace.energy = np.array(steady.network.temperature), field
    return field
