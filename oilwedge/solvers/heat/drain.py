"""The housing's part in a sweep: the drain's temperature for a given flow, or the flow for a given temperature."""

import math
from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.checks.installation import has_heat_balance
from oilwedge.models.housing.drain import Drain
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import fed_flow, recess_flow, streams
from oilwedge.solvers.heat.lumped import Held, Oil, feedback, heat_released

LEAST_FLOW = 1e-3  # of the flow that would take all the heat: a flow that is sought stays positive
FLOW_SCALE = 1 / 3  # of the flow: the change that matters, so that no sweep takes away more than half of it


@dataclass(frozen=True)
class Sump:
    """The state of the housing, for the whole bearing."""

    rise: float = 0.0  # of the drain over the supply
    flow: float = 0.0  # m^3/s of fresh oil; zero in a bath, and while it is not yet known
    held: float = 0.0  # W that go to anything held at a given temperature

    def packed(self) -> Array:
        return np.array([self.rise, self.flow, self.held])


class Housed:
    """The drain is balanced before the film's heat is solved, so that film and solids see the new oil at once."""

    def __init__(self, drain: Drain) -> None:
        self.drain, self.housing, self.balanced = drain, drain.housing, has_heat_balance(drain.case)
        self.heat = 0.0  # W released in all the films and restrictors, at the last balance
        self._sought = 0.0  # m^3/s that it asked for, to hold a given rise
        self.plenty = 1.0  # times the directed oil, for films and drain alike, on the way to a solution
        self.choked = False  # whether the feeds could not usefully pass that much

    @property
    def feeds_back(self) -> bool:
        """Whether the film's pressure depends on the balance, even if the film is isothermal."""
        return self.balanced and (self.drain.wets_films or self.housing.drain_rise is not None)

    def bounded(self, sump: Sump) -> Sump:
        """With what the case gives in place of what the sump says."""
        rise = (self.housing.drain_rise or 0.0) / self.plenty or sump.rise
        flow = (self.housing.oil_flow or 0.0) * self.plenty or max(sump.flow, 0.0)
        return Sump(rise * self.balanced, flow, sump.held)

    def oil(self, sump: Sump) -> Oil:
        return Oil(sump.rise * self.drain.wets_films, sump.rise)

    def limit_supply(self, film: PosedFilm, sump: Sump) -> None:
        metered = not self.drain.wets_films and (self.housing.oil_flow or self.housing.drain_rise) and sump.flow
        fluid = self.drain.fluid
        mass = sump.flow * float(fluid.density(fluid.supply_temperature))
        film.pressure.supply.flow = mass if metered else None

    def jacking(self, film: PosedFilm) -> tuple[float, float]:
        """What recesses bring: W from their restrictors, and m^3/s of fresh oil unless they draw on the housing."""
        surface = film.problem.surface
        if not surface.recesses:
            return 0.0, 0.0
        return float(streams(film).throttling.sum()) * surface.copies, recess_flow(film) * (not self.drain.wets_films)

    def respond(self, film: PosedFilm, sump: Sump, mean_rise: float, held: Held) -> Sump:
        """`mean_rise` is that of the film as it was solved, and `held` is from the last solve of its heat."""
        drain, copies = self.drain, film.problem.surface.copies
        if self.housing.lubrication == "directed" and not (self.housing.oil_flow or self.housing.drain_rise):
            sump = replace(sump, flow=max(fed_flow(film), 0.0))
        if not self.balanced:
            return sump
        throttled, jacked = self.jacking(film)
        self.heat = film.space.integral(heat_released(film)) * copies + throttled
        if self.housing.drain_rise is not None:
            self._seek_flow(film, sump, jacked)
            return replace(sump, flow=self._sought)
        temperature, viscosity = drain.fluid.supply_temperature + mean_rise, drain.fluid.viscosity
        # A film that is still cold makes many times its final heat, and will warm about as much as its drain.
        cold = film.problem.case.model.thermal != "isothermal" and not (mean_rise or sump.rise)
        power, now = feedback(film) * (drain.wets_films or cold), float(viscosity(temperature))

        def heat(rise: float) -> float:
            """What the bearing would give the oil at another rise. Only its value at the present one must be exact."""
            thinning = min(float(viscosity(max(temperature + rise - sump.rise, 200.0))) / now, 1e3) ** power
            return self.heat * thinning - sump.held - held.conductance * copies * (rise - sump.rise)

        return replace(sump, rise=drain.rise_for(heat, sump.flow + jacked, sump.rise))

    def _seek_flow(self, film: PosedFilm, sump: Sump, jacked: float) -> None:
        """The flow takes the pump's heat too, which grows as its square. Past the most useful flow there is no root."""
        drain, most = self.drain, self._most_useful(film, sump)
        unpumped = drain.flow_for(self.heat - sump.held, sump.rise) - jacked - sump.flow**2 / (2 * most)
        spare, least = 1 - 2 * unpumped / most, LEAST_FLOW * abs(self.heat) / (drain.capacity * sump.rise)
        self.choked = spare < 0 or most < least
        self._sought = most if self.choked else max(2 * unpumped / (1 + math.sqrt(spare)), least)

    def within_use(self, film: PosedFilm, sump: Sump) -> Sump:
        """With no more flow than cools the drain, as the film that was solved with it shows."""
        return replace(sump, flow=min(sump.flow, self._most_useful(film, sump)))

    def _most_useful(self, film: PosedFilm, sump: Sump) -> float:
        """The pump's work grows as the square of the flow, and outruns the cooling once it makes half the rise."""
        supply, pressure = film.pressure.supply, film.pressure.supply_pressure
        if not (supply.flow and supply.pumped and pressure > 0):
            return np.inf
        return sump.flow * self.drain.capacity * sump.rise / (2 * pressure)

    def weights(self, sump: Sump, kelvin: float) -> Array:
        """One over the change in each of the sump's entries that would matter."""
        flow = FLOW_SCALE * (sump.flow or self._sought)  # a film solved before its flow is known is not yet the answer
        if self.drain.wets_films:  # no film feels the flow then, so its growth must not hold the sweeps back
            flow = max(flow, FLOW_SCALE * self._sought)
        return np.array([1 / kelvin, 1 / flow if flow else 0.0, 1 / (abs(self.heat) + abs(sump.held) + 1e-30)])
