"""The thermal models with their heat capacities, for one implicit time step or for the mean of a cycle.

In a step, the rate of each temperature is `shift x its new value + past`. Over a cycle that is too short for anything
to warm, the temperatures stand still, and they satisfy the mean of the equations of all its instants.
"""

from dataclasses import replace
from typing import Protocol

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.models.problem import Problem
from oilwedge.models.solid.storage import heat_storage
from oilwedge.models.transient.capacities import capacity, lumped_capacity
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.parallel import total
from oilwedge.solvers.fem.space import local_matrix
from oilwedge.solvers.film.content import filling
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import Streams, streams
from oilwedge.solvers.heat.energy import Energy
from oilwedge.solvers.heat.equations import Entries, Steady
from oilwedge.solvers.heat.layer_flow import LayerFlow, layer_flow
from oilwedge.solvers.heat.layered import Summed
from oilwedge.solvers.heat.lumped import HeatBalance, Isothermal, Oil, ThermalModel

type Temperatures = dict[str, Array]  # rises: of the "film", the "solid", the "ring", and what is "shared" by all ranks


class Warming(ThermalModel, Protocol):
    stored: float  # W that go into the modelled film and bodies

    def temperatures(self) -> Temperatures: ...

    def take(self, temperatures: Temperatures, rise: Array, oil: Oil) -> Array:
        """Set them, and return the film's in the shape of `rise`."""

    def begin(self, shift: float, past: Temperatures) -> None: ...

    def sample(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        """Add the present equations to the mean, for this share of the cycle, and find the routes of the heat."""

    def solve_mean(self, rise: Array, oil: Oil, warmer: Oil) -> Array:
        """The film's temperature under that mean, with the oil `warmer` than it was. The mean then starts afresh."""

    def sample_conductances(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        """Add the present equations to the mean, without their storage and without disturbing the step's results."""

    def storing(self, rates: Temperatures) -> float:
        """W that go into the modelled film and bodies while they warm at these rates."""

    def rises_to_shed(self, rates: Temperatures, warmer: Oil) -> Temperatures:
        """How much warmer all must be to pass that heat on to `warmer` oil. The mean then starts afresh."""


class WarmingNothing(Isothermal):
    stored = 0.0

    def temperatures(self) -> Temperatures:
        return {}

    def take(self, temperatures: Temperatures, rise: Array, oil: Oil) -> Array:
        return np.full_like(rise, oil.fed)

    def begin(self, shift: float, past: Temperatures) -> None:
        """An isothermal film stores nothing."""

    def sample(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        """Nor has it any equation."""

    def solve_mean(self, rise: Array, oil: Oil, warmer: Oil) -> Array:
        return np.full_like(rise, oil.fed + warmer.fed)

    def sample_conductances(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        """It has none."""

    def storing(self, rates: Temperatures) -> float:
        return 0.0

    def rises_to_shed(self, rates: Temperatures, warmer: Oil) -> Temperatures:
        return {}


class WarmingBalance(HeatBalance):
    """The solid and the runner share the film's one temperature, and so their capacity."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._bodies = lumped_capacity(problem.case) / problem.surface.copies
        self.stored, self._shift, self._past, self._mean = 0.0, 0.0, 0.0, np.zeros(4)

    def temperatures(self) -> Temperatures:
        return {"shared": np.array([self.wall_rise])}

    def take(self, temperatures: Temperatures, rise: Array, oil: Oil) -> Array:
        self.wall_rise = self.runner_rise = float(temperatures["shared"][0])
        return np.full_like(rise, self.wall_rise)

    def begin(self, shift: float, past: Temperatures) -> None:
        self._shift, self._past = shift, float(past["shared"][0])

    def solve(self, film: PosedFilm, rise: Array, oil: Oil) -> Array:
        flow, heat = film.flow, film.model.fluid.table.specific_heat or 0.0
        self.capacity = self._bodies + heat * film.space.integral(flow.density * flow.texture.mean_gap * film.fill)
        source, by_fed, by_around, conductance = self.terms(film, rise)
        source += by_fed * oil.fed + by_around * oil.around - self.capacity * self._past
        new = source / (conductance + self.capacity * self._shift)
        self.stored = self.capacity * (self._shift * new + self._past)
        return self.settle(film, rise, new, oil)

    def sample(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        self.sample_conductances(film, rise, oil, share)
        self.settle(film, rise, self.wall_rise, oil)

    def sample_conductances(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        source, by_fed, by_around, conductance = self.terms(film, rise)
        self._mean += share * np.array(
            [source + by_fed * oil.fed + by_around * oil.around, by_fed, by_around, conductance]
        )

    def solve_mean(self, rise: Array, oil: Oil, warmer: Oil) -> Array:
        mean, self._mean = self._mean, np.zeros(4)
        return self.take({"shared": np.array([mean[:3] @ (1.0, *warmer) / mean[3]])}, rise, oil)

    def storing(self, rates: Temperatures) -> float:
        return self.capacity * float(rates["shared"][0])

    def rises_to_shed(self, rates: Temperatures, warmer: Oil) -> Temperatures:
        mean, self._mean = self._mean, np.zeros(4)
        return {"shared": np.array([(self.storing(rates) + mean[1:3] @ warmer) / mean[3]])}


class WarmingField(Energy):
    """Film, solid and runner each store heat at their own nodes."""

    stored, _shift = 0.0, 0.0
    _mean: list[Array] | None = None  # the entries, the gains, and the gains for a kelvin more of the oil that is fed

    def _solid_parts(self, problem: Problem) -> list[Steady]:
        """The conduction, with places for the capacity after it."""
        solid, indices = self.network.solid_space, self.network.solid
        self._capacity = sparse.csr_array((len(indices), len(indices)))
        if solid is not None and problem.wall_body is not None:
            each = np.array([capacity(material) for material in problem.wall_body.materials()])
            each_cell = solid.cell_function(each[solid.cell_materials(problem.wall_body)])
            self._capacity = local_matrix(solid, compile_form(heat_storage(solid.functions, each_cell), solid.comm))
        self._past = {key: 0 * part for key, part in self.temperatures().items()}
        return [*super()._solid_parts(problem), Steady(indices, 0 * self._capacity)]

    def temperatures(self) -> Temperatures:
        return self._parts(self.network.temperature, np.zeros(0) if self._ring is None else self._ring.rise)

    def _parts(self, values: Array, ring: Array) -> Temperatures:
        network = self.network
        shared = values[np.r_[network.tracks, network.pools]]
        return {"film": values[network.film], "solid": values[network.solid], "shared": shared, "ring": ring}

    def take(self, temperatures: Temperatures, rise: Array, oil: Oil) -> Array:
        network, values = self.network, np.zeros(self.network.size)
        values[network.film], values[network.solid] = temperatures["film"], temperatures["solid"]
        values[np.r_[network.tracks, network.pools]] = temperatures["shared"]
        network.temperature = np.where(network.known != 0, network.known, values)
        if self._ring is not None:
            self._ring.rise = temperatures["ring"]
        return network.temperature[network.film]

    def begin(self, shift: float, past: Temperatures) -> None:
        self._shift, self._past = shift, past
        if self._ring is not None:
            self._ring.begin(shift, past["ring"])
        self.equations.steady[-2:] = Steady(self.network.solid, shift * self._capacity), self._track_part()

    def _equations(
        self, film: PosedFilm, layered: LayerFlow, crossing: Streams, rise: Array, oil: Oil
    ) -> tuple[Entries, Array]:
        entries, gains = super()._equations(film, layered, crossing, rise, oil)
        self._in_film = self._film_capacity(film)
        entries.listed[: self._in_film.size] += self._shift * self._in_film.ravel()
        return entries, gains - self._taken_up(self._past)

    def _film_capacity(self, film: PosedFilm) -> Array:
        """J/K by node and layer, as a partial array.

        It is lumped, since upwinded storage is singular where oil at rest gathers. The geometric mean stays positive
        beside a cavity.
        """
        space, oil = self.space, film.flow.density * film.flow.texture.mean_gap * film.fill
        mass = np.exp(space.at_nodes(np.log(oil))) * space.node_area * space.is_owned
        return np.asarray((film.model.fluid.table.specific_heat or 0.0) * mass[:, None] * self.layers.weights)

    def _account(self, film: PosedFilm, layered: LayerFlow, crossing: Streams, reactions: Array, oil: Oil) -> None:
        super()._account(film, layered, crossing, reactions, oil)
        space, now, heat = self.space, self.temperatures(), film.model.fluid.table.specific_heat or 0.0
        rates = {key: self._shift * part + self._past[key] for key, part in now.items()}
        in_new_oil = heat * filling(film) * ((now["film"] - oil.fed) @ self.layers.weights)
        self.stored = self.storing(rates) + total(space.comm, in_new_oil[: space.owned])

    def _taken_up(self, rates: Temperatures) -> Array:
        """W at the film's and the solid's nodes, as a partial array."""
        network, heat = self.network, np.zeros(self.network.size)
        heat[network.film], heat[network.solid] = self._in_film * rates["film"], self._capacity @ rates["solid"]
        return heat

    def storing(self, rates: Temperatures) -> float:
        in_ring = 0.0 if self._ring is None else self._ring.stored(rates["ring"])
        return total(self.space.comm, self._taken_up(rates)) + in_ring

    def sample(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        layered, crossing = layer_flow(film, self._faces, self._projection), streams(film)
        self.equations.entries, gains = self._add_to_mean(film, layered, crossing, rise, oil, share)
        self._account(film, layered, crossing, self.equations.imbalance(gains), oil)

    def sample_conductances(self, film: PosedFilm, rise: Array, oil: Oil, share: float) -> None:
        shift, self._shift = self._shift, 0.0
        self._add_to_mean(film, layer_flow(film, self._faces, self._projection), streams(film), rise, oil, share)
        self._shift = shift

    def _add_to_mean(
        self, film: PosedFilm, layered: LayerFlow, crossing: Streams, rise: Array, oil: Oil, share: float
    ) -> tuple[Entries, Array]:
        entries, gains = self._equations(film, layered, crossing, rise, oil)
        by_fed = np.zeros(self.network.size)
        self._edge_entries(film, layered, replace(crossing, throttling=0 * crossing.throttling), by_fed, Oil(1.0, 0.0))
        parts = [share * part for part in (entries.in_film.blocks(), entries.listed, gains, by_fed)]
        self._mean = parts if self._mean is None else [old + new for old, new in zip(self._mean, parts, strict=True)]
        return entries, gains

    def solve_mean(self, rise: Array, oil: Oil, warmer: Oil) -> Array:
        assert self._mean is not None
        (blocks, listed, gains, by_fed), self._mean = self._mean, None
        entries = Entries(Summed(self.space.pattern, blocks), listed)
        return self._settle(
            entries, gains + warmer.fed * by_fed + warmer.around * self._oil_gains, oil.around + warmer.around
        )

    def rises_to_shed(self, rates: Temperatures, warmer: Oil) -> Temperatures:
        assert self._mean is not None
        (blocks, listed, _, by_fed), self._mean, network = self._mean, None, self.network
        # The runner's inside is condensed onto its face, so its heat is the difference that it makes there.
        self.begin(0.0, {key: 0 * rate for key, rate in rates.items()})
        idle_gains, idle_ring = self._gains.copy(), self._ring_rise(np.zeros(network.size), 0.0)
        self.begin(0.0, {key: -rate for key, rate in rates.items()})
        gains = self._gains - idle_gains + self._taken_up(rates) + warmer.fed * by_fed + warmer.around * self._oil_gains
        self.equations.entries = Entries(Summed(self.space.pattern, blocks), listed)
        self.krylov.forget()
        rises = network.substitution @ self.krylov.solve(network.substitution.T @ gains)
        self.krylov.forget()
        return self._parts(rises, self._ring_rise(rises, warmer.around) - idle_ring)

    def _ring_rise(self, values: Array, oil_around: float) -> Array:
        if self._ring is None:
            return np.zeros(0)
        return self._ring.rise_for(values[self.network.tracks[: self._ring.tracks.count]], oil_around)
