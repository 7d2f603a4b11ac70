"""The oil that crosses the film's edges, and how it mixes in the grooves."""

from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import TURN, feeds
from oilwedge.meshes.layout import Edge
from oilwedge.models.film.energy import carried_over
from oilwedge.solvers.fem.parallel import added, total
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.supply import groove_shares


@dataclass(frozen=True)
class Streams:
    """Mass flows in kg/s. Swift-Stieber rupture fills the widening gap with oil that does not exist: *make-up*."""

    outflow: Array  # through each node
    make_up: Array  # at each node
    fresh: Array  # whether no groove follows a node, so that its make-up stands for fresh oil drawn in
    pool_make_up: Array  # the part of what reaches each pool
    carry_over: float
    on_offer: Array  # the fresh oil for each pool
    returns: bool  # whether the oil that leaves a film reaches a groove at all
    sealed: Array  # whether each pool is a recess, from which nothing escapes but by the film
    throttling: Array  # W that the oil brings to each pool from its fall in pressure through a restrictor

    def hot_shares(self, arriving: Array, leaving: Array) -> Array:
        """The share of the oil arriving in each pool that enters the film again."""
        real = np.clip(arriving - self.pool_make_up, 0, None) * self.returns
        hot = carried_over(self.carry_over, real, leaving, self.on_offer)
        return np.asarray(np.where(self.sealed, np.minimum(arriving, leaving), hot) / np.maximum(arriving, 1e-300))


def streams(film: PosedFilm) -> Streams:
    space, pressure = film.space, film.pressure
    make_up = pressure.missing * (pressure.cavitation == "reynolds")
    pools, places = _crosswise_pools(film)
    along, across = space.node_chart[:, :1], space.node_chart[:, 1:]
    ahead = (space.layout.surface.sense * (places[:, 0] - along)) % TURN
    ahead = np.where((across >= places[:, 1] - 1e-9) & (across <= places[:, 2] + 1e-9), ahead, np.inf)
    if space.layout.surface.sides > 1:  # a pool lies before the land of the same number
        side = space.layout.surface.side
        ahead[side(space.node_land)[:, None] != side(pools)] = np.inf
    fresh = ~np.isfinite(ahead).any(axis=1)
    met = ~fresh & space.is_owned
    reached = pools[ahead[met].argmin(axis=1)] if len(pools) else pools
    pool_make_up = added(space.comm, np.bincount(reached, make_up[met], space.layout.pool_count).astype(float))
    returns = not (film.problem.case.lubrication == "directed" and space.layout.surface.chart == "plane")
    grooves, supply = space.layout.groove_count, pressure.supply
    recess = np.arange(space.layout.pool_count) >= grooves
    carry_over = film.problem.case.model.carry_over or 0.0
    on_offer = np.r_[_on_offer(film, grooves), np.full(recess.sum(), np.inf)]
    inside, flows = supply.recess_pressures(pressure.state.levels), recess_flows(film)
    drops = supply.recesses.pump_pressures(inside) - inside
    throttling = np.r_[
        np.zeros(grooves), drops * np.maximum(flows, 0) / film.problem.surface.copies**space.layout.surface.infinite
    ]
    return Streams(pressure.outflow, make_up, fresh, pool_make_up, carry_over, on_offer, returns, recess, throttling)


def recess_flows(film: PosedFilm) -> Array:
    """Into each modelled recess, m^3/s; per metre of an infinite slider."""
    return film.pressure.supply.recess_flows(film.pressure.state.levels, film.pressure.outflow)


def recess_flow(film: PosedFilm) -> float:
    """Into all the recesses of the whole bearing, m^3/s."""
    surface = film.problem.surface
    return float(recess_flows(film).sum()) * (1 if surface.infinite else surface.copies)


def _on_offer(film: PosedFilm, grooves: int) -> Array:
    """A bush's directed oil has no way round the film, so its feeds use all that arrives before any fresh oil."""
    case, flow = film.problem.case, film.pressure.supply.flow
    if case.lubrication == "directed" and feeds(case.bearing):
        return np.zeros(grooves)
    return np.full(grooves, np.inf) if flow is None else flow * groove_shares(film.problem, grooves)


def pool_flows(film: PosedFilm, crossing: Streams) -> tuple[Array, Array]:
    """What arrives in each pool, and what its film draws from it."""
    return per_pool(film, np.maximum(crossing.outflow, 0)), per_pool(film, np.maximum(-crossing.outflow, 0))


def fresh_draw(film: PosedFilm, crossing: Streams) -> Array:
    """What each pool's film draws beyond the hot oil that it takes."""
    arriving, drawn = pool_flows(film, crossing)
    return np.asarray(drawn - crossing.hot_shares(arriving, drawn) * arriving)


def unpooled_make_up(film: PosedFilm, crossing: Streams) -> float:
    """The make-up that no groove follows. Collective."""
    return total(film.space.comm, crossing.make_up * crossing.fresh * film.space.is_owned)


def _crosswise_pools(film: PosedFilm) -> tuple[Array, Array]:
    """The pools that lie across the motion, each with its place along it and its two ends across."""
    surface, lands = film.problem.surface, film.problem.surface.lands
    opened = 0 if lands[0].closed else len(lands)
    found = {
        surface.downstream(index): (land.end + 1e-9 if surface.sense > 0 else land.start - 1e-9, land.low, land.high)
        for index, land in enumerate(lands[:opened])
    }
    for index, feed in enumerate(lands[0].feeds):
        if feed.kind == "axial_groove":
            found[opened + index] = (feed.centre[0], feed.low, feed.high)
    return np.array(list(found), dtype=int), np.array(list(found.values())).reshape(-1, 3)


def per_pool(film: PosedFilm, flows: Array) -> Array:
    """Sum nodal flows over each pool."""
    space = film.space
    counted = (space.pools >= 0) & space.is_owned
    return np.asarray(
        added(space.comm, np.bincount(space.pools[counted], flows[counted], space.layout.pool_count).astype(float))
    )


def edge_flow(film: PosedFilm, flows: Array, *edges: Edge) -> float:
    """Sum nodal flows over some kinds of edge."""
    space = film.space
    return float(added(space.comm, float(flows[np.isin(space.edges, edges) & space.is_owned].sum())))


def fed_flow(film: PosedFilm) -> float:
    """The volume that the feeds and leading edges deliver to the whole bearing's films, at the supply temperature."""
    space, surface, fluid, crossing = film.space, film.problem.surface, film.model.fluid, streams(film)
    unreal = total(space.comm, crossing.make_up * space.is_owned) if surface.lands[0].closed else 0.0
    volume = surface.copies / float(fluid.density(fluid.supply_temperature))
    inlet = Edge.FEED if film.pressure.supply_pressure else film.inlet
    fed = volume * (unreal - edge_flow(film, crossing.outflow, inlet))
    if not surface.recesses:
        return fed
    # A recess may drive oil out by the leading edge, which is then no feed.
    return max(fed, 0.0) * bool(space.layout.groove_count)
