"""Assembles the film's energy equation with conduction in the solids and mixing in the grooves, and solves them as one.

Each layer carries heat along its own streamlines, with upwinding (SUPG). Conduction and flow across the gap couple
the layers node by node. Temperatures are rises over the supply temperature.
"""

import contextlib
from collections.abc import Iterator

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.errors import SolveError
from oilwedge.meshes.plan import Plan
from oilwedge.models.film import energy
from oilwedge.models.film.crossfilm import Layers
from oilwedge.models.film.tensors import apply, dot
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import total
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.film.streams import Streams, fresh_draw, per_pool, streams
from oilwedge.solvers.heat.equations import Entries, Equations, Steady
from oilwedge.solvers.heat.face_layers import FaceLayers
from oilwedge.solvers.heat.krylov import HeatKrylov
from oilwedge.solvers.heat.layer_flow import LayerFlow, layer_flow
from oilwedge.solvers.heat.layered import Factored
from oilwedge.solvers.heat.lumped import Held, Oil, feedback, in_series
from oilwedge.solvers.heat.network import HeatNetwork
from oilwedge.solvers.heat.projection import FluxProjection
from oilwedge.solvers.heat.smoothing import Smoothing
from oilwedge.solvers.heat.wall import wall_conduction
from oilwedge.solvers.solid.revolved import RevolvedBody, Tracks
from oilwedge.solvers.solid.space import SolidSpace

_SINK = 1e-7  # W/(m^2 K); gives still oil between insulated faces a temperature
_EVENING = 2e5  # W/(m^2 K), that of 0.25 mm of steel: it irons out an imported face's ripple, and moves no heat


class Energy:
    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        space: FilmSpace,
        layers: Layers,
        solid: SolidSpace | None,
        tracks: Tracks,
        ring: RevolvedBody | None,
    ) -> None:
        self.space, self.layers, self._tracks, self.heat_flows = space, layers, tracks, dict[str, float]()
        network = self.network = HeatNetwork(problem, space, layers.count, solid, tracks)
        self._ring = ring if isinstance(network.boundaries[0], Body) else None
        self._holds_a_face = any(isinstance(boundary, float) for boundary in network.boundaries)
        self._faces = FaceLayers(space, layers)
        self._projection = FluxProjection(space) if problem.case.model.cavitation == "jfo" else None
        # Heat gained from surroundings at given temperatures, and for each kelvin of the oil in the housing.
        self._gains, self._oil_gains = np.zeros(network.size), np.zeros(network.size)
        self._to_room, self.held = np.zeros(len(network.solid)), Held()
        self.holds_smoothing, self._jump = False, np.zeros(0)  # as it was in the last sweep
        self._pooled = np.flatnonzero((space.pools >= 0) & space.is_owned)
        film, at_edges = network.film.ravel(), network.film[self._pooled].ravel()
        their_pools = np.repeat(network.pools[space.pools[self._pooled]], layers.count)
        rows, columns = (
            np.r_[film, *ends, network.pools] for ends in ((at_edges, their_pools), (their_pools, at_edges))
        )
        self.equations = Equations(network, rows, columns, [*self._solid_parts(problem), self._track_part()])
        self.krylov = HeatKrylov(self.equations, plan, problem)

    def _solid_parts(self, problem: Problem) -> list[Steady]:
        network, solid, body = self.network, self.network.solid_space, problem.wall_body
        if solid is None or body is None:
            return []
        wall = wall_conduction(solid, body, problem.fluid.supply_temperature)
        self._to_room, self._gains[network.solid], self._oil_gains[network.solid] = wall.to_room, wall.gain, wall.to_oil
        parts = [Steady(network.solid, wall.inside), Steady(network.solid, wall.cooling)]
        if network.imported is not None:
            parts.append(Steady(network.face, sparse.csr_array(_EVENING * network.imported.ripple)))
        return parts

    def _track_part(self) -> Steady:
        tracks = self._tracks
        indices = self.network.tracks if self.space.comm.rank == 0 else self.network.tracks[:0]
        rows = columns = np.arange(len(indices))
        values = np.full(len(indices), _SINK * tracks.film_area.mean())
        if self._ring is not None and len(indices):
            own = indices[: tracks.count]  # the moving face's come first
            matrix, self._gains[own], self._oil_gains[own] = self._ring.face_balance()
            rows, columns = (np.r_[rows, part.ravel()] for part in np.indices(matrix.shape))
            values = np.r_[values, matrix.ravel()]
        return Steady(indices, sparse.csr_array((values, (rows, columns)), shape=(len(indices),) * 2))

    @property
    def wall_rise(self) -> Array:
        return self.network.temperature[self.network.solid]

    @property
    def runner_rise(self) -> Array | float:
        return 0.0 if self._ring is None else self._ring.rise

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        """A run of sweeps, which must leave nothing behind that would mislead the next run or a transient."""
        try:
            yield
        except SolveError:
            self.krylov.forget()
            raise
        finally:
            self.holds_smoothing = False

    @stage("Heat")
    def solve(self, film: PosedFilm, rise: Array, oil: Oil) -> Array:
        layered, crossing = layer_flow(film, self._faces, self._projection), streams(film)
        entries, gains = self._equations(film, layered, crossing, rise, oil)
        rise = self._settle(entries, gains, oil.around)
        reactions = self.equations.imbalance(gains) if self._holds_a_face else gains
        self._account(film, layered, crossing, reactions, oil)
        return rise

    def _equations(
        self, film: PosedFilm, layered: LayerFlow, crossing: Streams, rise: Array, oil: Oil
    ) -> tuple[Entries, Array]:
        """This sweep's entries, and the gains of the whole network."""
        gains = self._gains + oil.around * self._oil_gains
        in_film, gains[self.network.film] = self._film_equations(film, layered, rise)
        at_edges = self._edge_entries(film, layered, crossing, gains, oil)
        return Entries(in_film, np.concatenate(at_edges)), gains

    def _settle(self, entries: Entries, gains: Array, oil_around: float) -> Array:
        network = self.network
        network.tie()
        self.equations.entries = entries
        lacking = network.substitution.T @ self.equations.imbalance(gains)
        network.temperature += network.substitution @ self.krylov.solve(lacking)
        if self._ring is not None:
            self._ring.warm(network.temperature[network.tracks[: self._ring.tracks.count]], oil_around)
        return network.temperature[network.film]

    def _film_equations(self, film: PosedFilm, layered: LayerFlow, rise: Array) -> tuple[Factored, Array]:
        """With the gains by node and layer."""
        space, layers, oil = self.space, self.layers, film.model.fluid.table
        heat, gap = oil.specific_heat or 0.0, film.flow.texture.mean_gap
        conductivity = (oil.conductivity or 0.0) * film.fill * film.flow.mixing
        conductance = conductivity / gap * (layers.count > 1)
        coupling, held = self._cross_film(film, layered, conductance, rise)
        smoothing = Smoothing(film, layers, rise, self._jump if self.holds_smoothing else None)
        self._jump = smoothing.jump
        in_plane = energy.conduction_along(conductivity, gap) + heat * smoothing.diffusion()
        jumping, gains = smoothing.linearised()
        tested, spread = np.empty((2, *jumping.shape))
        for k, weight in enumerate(layers.weights):
            carried = energy.convection(heat, layered.flux[..., k, :])
            upwind = self._upwinding(carried, conductance * layers.conduction(1.0)[k, k], k)
            tested[k], source = weight * space.storage(upwind, 1.0), weight * layered.heating[..., k]
            spread[k] = weight * space.diffusion(upwind[..., :, None] * carried[..., None, :] + in_plane, carried)
            gains[:, k] += space.load(upwind * source[..., None], source) + space.pattern.times(tested[k], held[:, k])
        return Factored(space.pattern, spread, tested, jumping, coupling, layers.weights), gains

    def _upwinding(self, carried: Array, conducting: Array, layer: int) -> Array:
        """The vector by which a layer's test functions lean upstream."""
        if self.layers.count > 1 and layer in (0, self.layers.count - 1):
            return 0 * carried  # a face's equation lacks the wall's heat flux, so upwinding it would be inconsistent
        crossing_rate = 4 * apply(self.space.to_cell_axes, carried)
        return carried / np.sqrt(dot(crossing_rate, crossing_rate) + conducting**2 + 1e-60)[..., None]

    def _cross_film(self, film: PosedFilm, layered: LayerFlow, conductance: Array, rise: Array) -> tuple[Array, Array]:
        """A matrix between the layers at each node, and a source.

        Besides conduction and flow across the gap it holds a term that vanishes at convergence: the fall of the
        heating as the oil thins, without which the first sweeps overshoot.
        """
        space, layers, fluid = self.space, self.layers, film.model.fluid
        temperature = fluid.supply_temperature + rise
        shares = layers.weights / fluid.viscosity(temperature)
        shares /= shares.sum(axis=1, keepdims=True)
        thinning = feedback(film) * np.maximum(fluid.thinning_rate((shares * temperature).sum(axis=1)), 0)
        easing = thinning[:, None] * np.maximum(space.at_nodes(layered.heating), 0)
        coupling = easing[:, :, None] * shares[:, None, :] + _SINK * np.eye(layers.count)
        if layers.count > 1:
            spreading = (fluid.table.specific_heat or 0.0) * layered.spreading
            rising = energy.rising_flow(layers, spreading)
            # At a step or where the film reforms, oil crosses the gap too fast for its points without upwinding.
            # That speed is smoothed, since its noise from node to node would come back through the viscosity.
            upwinding = np.column_stack([space.smoothed(np.abs(speed)) for speed in rising.T]) * layers.weights / 2
            conducting = np.maximum(np.exp(space.at_nodes(np.log(conductance)))[:, None], upwinding)
            coupling += energy.conduction_across(layers, conducting) + energy.convection_across(layers, rising)
            # Collocation across the gap loses a little heat to aliasing; give it back evenly.
            coupling -= ((rising * layers.weights) @ layers.derivative - spreading * layers.weights)[:, None, :]
        return coupling, easing * (shares * rise).sum(axis=1, keepdims=True)

    def _capacities(self, film: PosedFilm, layered: LayerFlow, crossing: Streams) -> tuple[Array, Array, Array]:
        """W/K entering, leaving and made up at each of this rank's own nodes, by layer."""
        scale = (film.model.fluid.table.specific_heat or 0.0) * self.layers.weights * self.space.is_owned[:, None]
        made_up = crossing.make_up[:, None] * layered.dragged_share
        return scale * np.maximum(-layered.outflow, 0), scale * np.maximum(layered.outflow, 0), scale * made_up

    def _edge_entries(
        self, film: PosedFilm, layered: LayerFlow, crossing: Streams, gains: Array, oil: Oil
    ) -> list[Array]:
        """Oil enters layer by layer at its pool's temperature; a pool mixes hot oil with fresh. Adds to `gains`."""
        entering, leaving, made_up = self._capacities(film, layered, crossing)
        heat, on_root = film.model.fluid.table.specific_heat or 1.0, self.space.comm.rank == 0
        drawn, arriving = per_pool(film, entering.sum(axis=1)) + 1e-12, per_pool(film, leaving.sum(axis=1))
        hot, fresh = crossing.hot_shares(arriving / heat, drawn / heat), made_up * crossing.fresh[:, None]
        gains[self.network.film] += oil.fed * (fresh + entering * (self.space.pools < 0)[:, None])
        gains[self.network.pools] += (oil.fed * (drawn - hot * arriving) + crossing.throttling) * on_root
        return [
            (entering + fresh).ravel(),
            -entering[self._pooled].ravel(),
            -(hot[self.space.pools[self._pooled], None] * leaving[self._pooled]).ravel(),
            drawn * on_root,
        ]

    def _account(self, film: PosedFilm, layered: LayerFlow, crossing: Streams, reactions: Array, oil: Oil) -> None:
        """Find where the heat goes. `reactions` is what the equations lack, which counts at a face that is held."""
        network, comm = self.network, self.space.comm
        entering, leaving, made_up = self._capacities(film, layered, crossing)
        rise, pool_rise = (
            network.temperature[network.film] - oil.fed,
            np.r_[network.temperature[network.pools] - oil.fed, 0],
        )
        carried = (leaving - made_up * ~crossing.fresh[:, None]) * rise - entering * pool_rise[self.space.pools, None]
        flows, held, to_held, to_oil = {"oil": total(comm, carried)}, 0.0, 0.0, 0.0
        for route, face, boundary in zip(("runner", "wall"), (0, -1), network.boundaries, strict=True):
            if isinstance(boundary, float):
                flows[route] = total(comm, reactions[network.film[:, face]])
                across = (film.model.fluid.table.conductivity or 0.0) / film.flow.texture.mean_gap
                held, to_held = held + flows[route], to_held + self.space.integral(2 * across)
        if network.solid_space is not None:
            in_oil = self._oil_gains[network.solid]
            lost = total(comm, self._to_room * self.wall_rise - self._gains[network.solid])
            flows["wall"] = lost + total(comm, in_oil * (self.wall_rise - oil.around))
            held, to_held, to_oil = held + lost, to_held + total(comm, self._to_room), total(comm, in_oil)
        if self._ring is not None:
            in_oil, to_room, gain = self._ring.cooling
            lost = float(to_room @ self._ring.rise - gain.sum())
            flows["runner"] = lost + float(in_oil @ (self._ring.rise - oil.around))
            held, to_held, to_oil = held + lost, to_held + float(to_room.sum()), to_oil + float(in_oil.sum())
        if film.problem.drain is not None and film.problem.drain.wets_films:
            to_oil += (film.model.fluid.table.specific_heat or 0.0) * float(fresh_draw(film, crossing).sum())
            to_oil += total(comm, made_up[crossing.fresh]) + total(comm, entering[self.space.pools < 0])
        self.heat_flows, self.held = flows, Held(held, in_series(to_held, to_oil))

    def close(self) -> None:
        self.krylov.close()
        self.equations.close()
        if self._projection is not None:
            self._projection.close()
