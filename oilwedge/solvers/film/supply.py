"""A limited supply of oil: one more unknown for each groove, or one for all the feeds of a bush, and
one for each recess.

That unknown is the *level*. A groove with oil to spare has a positive level, the flow that it spills to the drain.
Feeds cannot spill, so theirs is the supply pressure. A negative level is a shortage: its size is the whole flow on
offer, which lies on the runner in a layer of even thickness. An inlet node that would draw more than its share of
that layer is ruptured, and passes its lack downstream like any other. One that draws less leaves the rest.

A recess's level is its pressure above the floor at which oil ruptures. Short of oil, it starves as a feed does; with
Swift-Stieber rupture its level is then minus the oil that is made up.

The equation for a level is that the groove's oil balances. These few equations border the film's Newton system.
"""

from collections.abc import Callable

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.bearing import feeds
from oilwedge.case.tables.housing import is_metered
from oilwedge.meshes.layout import Edge
from oilwedge.models.mechanisms.recess_feeds import RecessFeeds
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import added, largest
from oilwedge.solvers.film.space import FilmSpace

_GRAZING = 1e-9  # of the greatest: an edge that runs with the motion is swept only by round-off
_TRACE = 1e-4  # of a groove's layer
_TRICKLE = 1e-30  # kg/s: marks a recess without any feed as short

type Linear = Callable[[Array], Array]


def groove_shares(problem: Problem, pools: int) -> Array:
    """The share of the whole bearing's directed oil that each modelled groove gets."""
    housing, surface = problem.case.housing, problem.surface
    slack = housing.slack_share or 0.0 if housing else 0.0
    return (
        np.repeat([1 - slack, slack][: surface.sides], pools // surface.sides)
        * surface.sides
        / (pools * surface.copies)
    )


class Supply:
    """`flow` is the whole bearing's fresh oil in kg/s. While it is None the oil is unlimited and its levels rest.

    The levels of the `recesses` come last, and `rims` has a row for each that marks its nodes.
    """

    def __init__(self, space: FilmSpace, problem: Problem, cavitation: str | None) -> None:
        case, housing, surface, pools = problem.case, problem.case.housing, problem.surface, space.layout.groove_count
        limited = is_metered(housing)
        self.space, self.pumped = space, limited and bool(feeds(case.bearing))
        grooves = 1 if self.pumped else pools * (limited and cavitation == "jfo")
        self.count = grooves + len(surface.recesses)
        self.flow: float | None = None
        self.fed, self._is_recess = space.edges == Edge.FEED, np.arange(self.count) >= grooves
        self._given_pressure = float(case.operation.supply_pressure)
        self._makes_up = ~self._is_recess[:, None] & (cavitation == "reynolds")
        self._floor = float(case.operation.cavitation_pressure) * (cavitation != "none")
        self._shares = np.ones(1) if self.pumped else groove_shares(problem, pools) if grooves else np.zeros(0)
        self._feed_count = sum(len(land.feeds) for land in surface.lands)
        density = float(problem.fluid.density(problem.fluid.supply_temperature))
        self.recesses = RecessFeeds(case, surface, density)
        self.mass_per_volume = density / surface.copies**surface.infinite  # an infinite slider's flows are per metre
        self.rims = space.pools == pools + np.arange(len(surface.recesses))[:, None]
        member = (space.pools >= 0) & (space.pools < pools)
        member &= self.fed | (surface.chart != "plane")  # no oil returns to a slider
        in_grooves = member & (np.where(self.pumped, 0, space.pools) == np.arange(grooves)[:, None])
        free_rims = self.rims & ~self.recesses.held[:, None]
        self._members = np.concatenate([in_grooves, free_rims])
        self._pressed = np.concatenate([in_grooves & self.fed & self.pumped, free_rims])
        self._spills = np.r_[np.full(grooves, not self.pumped), self.recesses.held]
        self._layer = self._even_layer(surface.sense) if self.count and cavitation == "jfo" else 0.0 * self._members
        self._layered = self._summed(self._layer) > 0
        self.may_starve = bool(self._layered[:grooves].any())
        self._may_lack = np.r_[np.full(grooves, self.may_starve), ~self.recesses.held & (cavitation != "none")]

    def _even_layer(self, sense: int) -> Array:
        """Each inlet node's share of its groove's offer: in proportion to the runner's area that passes it."""
        space = self.space
        entering = -sense * space.summed(space.load(space.scale[..., None] * np.array([1.0, 0.0])))
        rims = self.fed | (space.edges == Edge.RECESS)
        inlets = entering > _GRAZING * largest(space.comm, space.node_area) ** 0.5
        entering, edges = self._members * rims * inlets * entering, self._members
        # The other edges get a trace, so that enough oil floods them too. Without it no level suits a film whose
        # inlet is flooded while those edges would still draw, and the level flips between its two meanings.
        entering += _TRACE * edges * (self._summed(entering) / np.maximum(self._summed(1.0 * edges), 1))[:, None]
        return np.asarray(entering / np.maximum(self._summed(entering), 1e-300)[:, None])

    def _summed(self, rows: Array) -> Array:
        return np.asarray(added(self.space.comm, rows[..., : self.space.owned].sum(axis=-1)))

    @property
    def _live(self) -> Array:
        return np.asarray(self._is_recess | (self.flow is not None))

    @property
    def active(self) -> bool:
        return bool(self._live.any())

    def short(self, levels: Array) -> Array:
        """Which grooves and recesses are short of oil."""
        return np.asarray((levels < 0) & self._may_lack)

    def starves(self, levels: Array) -> bool:
        return bool(self.short(levels)[~self._is_recess].any())

    def pressure(self, levels: Array) -> float:
        """In the feeds, or at the leading edges."""
        if not self.pumped:
            return self._given_pressure
        return 0.0 if self.short(levels)[0] else float(levels[0])

    def recess_pressures(self, levels: Array) -> Array:
        found = self._floor + (levels * ~self.short(levels))[self._is_recess]
        return np.where(self.recesses.held, self.recesses.supply_pressures, found)

    def recess_flows(self, levels: Array, outflow: Array) -> Array:
        """What each recess's feed delivers, m^3/s. `outflow` is the film's, at the nodes."""
        drawn = -self._summed(self.rims * outflow) / self.mass_per_volume
        return np.where(self.recesses.held, drawn, self.recesses.flows(self.recess_pressures(levels)))

    def on_rims(self, masses: Array) -> Array:
        """A partial array that gives each recess a mass flow, such as what its opening stores."""
        return np.asarray((masses / self._summed(1.0 * self.rims)) @ self.rims * self.space.is_owned)

    def edge_pressures(self, levels: Array) -> Array:
        """At each node on an edge."""
        return np.asarray(self.pressure(levels) * self.fed + self.recess_pressures(levels) @ self.rims)

    def opening_pressures(self, levels: Array) -> Array:
        """In each of the surface's feeds, then in each of its recesses."""
        return np.r_[np.full(self._feed_count, self.pressure(levels)), self.recess_pressures(levels)]

    def opening_change(self, levels: Array, change: Array) -> Array:
        """The change of `opening_pressures` for a small change of the levels."""
        rise = change * ~self.short(levels)
        in_feeds = np.full(self._feed_count, rise[0] if self.pumped else 0.0)
        return np.r_[in_feeds, rise[self._is_recess] * ~self.recesses.held]

    def pressure_change(self, levels: Array, change: Array) -> Array:
        """The change of `edge_pressures` for a small change of the levels."""
        return np.asarray((change * ~self.short(levels)) @ self._pressed)

    def offer(self, levels: Array) -> Array:
        """The oil on offer to each node, kg/s, where there is too little to flood the inlet."""
        return np.asarray(-levels * self.short(levels)) @ self._layer

    def thirsty(self, levels: Array) -> Array:
        """The inlet nodes that may rupture."""
        return np.asarray(self.short(levels) @ self._layer > 0)

    def _drawing(self, dry: Array) -> Array:
        """The nodes whose slacks add to each groove. Swift-Stieber rupture makes up oil, which feeds must supply."""
        return np.asarray(self._members & ~dry | dry & self._makes_up)

    def _inflow(self, levels: Array) -> Array:
        pumped = self.mass_per_volume * self.recesses.flows(self.recess_pressures(levels))
        return np.r_[self._shares * (self.flow or 0.0), pumped]

    def surplus(self, levels: Array, slack: Array, dry: Array) -> Array:
        """The residual of each groove's and each recess's balance, kg/s."""
        if not self.active:
            return np.zeros(self.count)
        drawn = self._summed(self._drawing(dry) * slack)
        return (drawn + self._inflow(levels) + self._own_slope(levels) * levels) * self._live

    def resolution(self, levels: Array) -> Array:
        """The change of each surplus with the last digit of its level. An orifice that passes little magnifies it."""
        least = np.zeros(self.count)
        if len(self.rims):
            least[self._is_recess] = self._feed_conductances(levels) * np.spacing(self.recesses.supply_pressures)
        return least

    def _own_slope(self, levels: Array) -> Array:
        lacking = np.where(self._is_recess & ~self._layered, -1.0, 1.0)
        return np.where(self.short(levels), lacking, -1.0 * self._spills)

    def border(self, levels: Array, dry: Array, scale: Array, respond: Linear, pressing: Linear) -> "Border":
        """`respond` solves the film's Jacobian for a partial array. `pressing` gives the outflow of nodal pressures.

        `scale` turns unknowns into slacks.
        """
        changes, short = [np.zeros(self.space.size)] * self.count, self.short(levels)
        for index in np.flatnonzero(self._live):
            if short[index] and self._layered[index]:
                changes[index] = respond(self._layer[index] * self.space.is_owned)
            elif not (short[index] or self._spills[index]):
                changes[index] = respond(pressing(1.0 * self._pressed[index]))
        own = self._own_slope(levels)
        own[self._is_recess] -= self._feed_conductances(levels)
        # A feed's line yields to a vibration and holds its pressure, but a recess's line is stiff.
        pulsing = self._live & (self._is_recess | short)
        rows, comm = self._drawing(dry) * (scale * self.space.is_owned), self.space.comm
        return Border(np.array(changes), own, lambda change: added(comm, rows @ change), self._live, pulsing)

    def _feed_conductances(self, levels: Array) -> Array:
        """How fast the mass fed to each recess falls as its level rises."""
        conductances = self.recesses.conductances(self.recess_pressures(levels))
        return np.asarray(self.mass_per_volume * conductances * ~self.short(levels)[self._is_recess])

    def settled(self, before: Array, after: Array, unknown: Array) -> Array:
        """The levels after a step, where `unknown` is negative at the nodes that would rupture.

        The balance is linear in the level on either side of zero, so a level need only land on the right side.
        """
        if not self.active:
            return after
        after, recess, was_short = after * self._live, self._is_recess, self.short(before)
        after[recess] = self.recesses.short_of_bend(before[recess], after[recess], self._floor)
        lacking = (self._summed((self._layer > 0) & (unknown < 0)) > 0) | (recess & ~self._layered & (after < 0))
        short = lacking & (was_short | (after < 0))
        shortage = np.where(was_short & (after < 0), after, -self._inflow(0 * after) - _TRICKLE * recess)
        bounded = np.where(short, shortage, np.where(was_short, 0.0, np.maximum(after, 0.0)))
        return np.where(self._may_lack, bounded, after)


class Border:
    """The levels' rows and columns of the Jacobian, as a Schur complement.

    The `live` levels take part, and in a vibration only those that are `pulsing`.
    """

    def __init__(self, changes: Array, own: Array, drawn_on: Linear, live: Array, pulsing: Array) -> None:
        self.changes, self._drawn_on, self._live, self._pulsing = changes, drawn_on, live, pulsing
        self._schur = np.diag(own) - drawn_on(changes.T)

    def levels_for(self, change: Array, surplus: Values, *, vibrating: bool = False) -> Array:
        """The change of the levels that, with this change of the unknowns, removes the surplus.

        The unknowns change by a further `-levels @ changes`. Several changes may be given as columns.
        """
        moving, right = self._pulsing if vibrating else self._live, -surplus - self._drawn_on(change)
        levels = np.zeros_like(right)
        schur = self._schur[np.ix_(moving, moving)]
        sizes = np.abs(schur).max(axis=0, initial=1e-300)  # some levels are pressures, and some are flows
        levels[moving] = (np.linalg.lstsq(schur / sizes, right[moving], rcond=1e-14)[0].T / sizes).T
        return levels
