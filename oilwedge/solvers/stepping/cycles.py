"""Whether a cycle has come to repeat itself, and the temperatures for the next one."""

import math

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.lubricant.fluid import TEMPERATURE_SCALE
from oilwedge.solvers.fem.anderson import Anderson
from oilwedge.solvers.fem.parallel import largest, total
from oilwedge.solvers.film.content import void
from oilwedge.solvers.stepping.creep import Creep
from oilwedge.solvers.stepping.heating import Budget
from oilwedge.solvers.stepping.integrator import State
from oilwedge.solvers.stepping.march import March

REPEATS_TO = 5  # times the tolerance: the steps of two cycles differ, which alone moves the state about this much
VOID = 0.1  # the weight of a change of the cavity's fill, against one of the film
NOISE, STILL = 0.3, 3e-3  # of the change that counts as repeating: what the steps' noise may be, and what is none
MOST_WARMING = 40.0  # K from one cycle to the next, beyond which the film would be another problem


class Cycles:
    """Call `begin`, then `sample` after each step, then `repeats`. Every method is collective."""

    def __init__(self, march: March) -> None:
        self.march, self.bearing, self.comm = march, march.bearing, march.space.comm
        self.changes: list[float] = []  # over each cycle, as shares of the film
        self._heats = self.bearing.heating.balanced or bool(self.bearing.thermal.temperatures())
        self.storing: dict[str, float] = {}  # W over the last cycle by store, if its heat is followed and unsettled
        self._mixer, self._warmed = Anderson(self.comm), dict[str, Array]()
        self.budget: Budget | None = None  # the last cycle's mean, if the heat is averaged
        self._leap: Array | None = None
        self.creep = Creep(march)

    def begin(self) -> None:
        self.march.time = 0.0
        ended = {"velocity": self.march.state["velocity"]}  # the short step of `_take` turns round-off into another
        if self._warmed:
            self._take(self.march.state | self._warmed)
        if self._leap is not None:
            self._take(self.march.state | {"pose": self.march.state["pose"] + self._leap})
        self._start, self._sampled, self._last_step = self.march.state | ended, 0.0, 0.0
        self.creep.begin()

    def sample(self) -> None:
        """Count the instant for the half steps on either side of it. The next step is taken to be like the last."""
        march, bearing = self.march, self.bearing
        self.creep.sample()
        if self._heats:
            span = march.schedule.span
            until = span if march.time == span else min(march.time + (march.time - self._last_step) / 2, span)
            share, supply = (until - self._sampled) / span, bearing.instant.supply_rise
            bearing.heating.sample(bearing.film, bearing.iterate, supply, bearing.oil, share)
            self._sampled, self._last_step = until, march.time

    def repeats(self) -> bool:
        """A slow drift changes little in one cycle, so the change that is still to come is what counts."""
        wanted, motion = REPEATS_TO * self.bearing.tolerance, self._change()
        warming = self._warming() if self._heats else 0.0
        self.changes.append(change := max(motion, warming))
        has_crept, self._leap = self.creep.end(wanted) if self.march.schedule.gives_load else (True, None)
        if not has_crept or change < STILL * wanted or len(self.changes) == 1:
            return has_crept and change < STILL * wanted
        decay = change / self.changes[-2]
        if decay > 1 or len(self.changes) == 2:  # noise; or the first cycle, whose change says nothing of a drift
            return change < NOISE * wanted and (decay > 1 or decay < NOISE)
        return change < wanted * (1 - decay)

    def _change(self) -> float:
        march, film = self.march, self.bearing.film
        moved = {key: part - self._start[key] for key, part in march.state.items()}
        changes = [np.abs(moved["pose"] * march.levers()).max()]
        if march.schedule.table.mass:
            changes.append(np.abs(moved["velocity"] * march.levers()).max() * march.schedule.span / 100)
        weights = {"mass": march.mass_weights() * (1 if film.model.fluid.is_gas else VOID)}
        weights |= {key: part / TEMPERATURE_SCALE for key, part in march.heat_weights().items()}
        changes += [np.sqrt(total(self.comm, (moved[key] * part) ** 2)) for key, part in sorted(weights.items())]
        return float(max(changes))

    def _warming(self) -> float:
        """Find the next cycle's temperatures, and return how far this one's are from those that repeat."""
        bearing, ended = self.bearing, self.bearing.heat(self.march.state)
        weights = self.march.heat_weights() | {"sump": np.array([float(self.comm.rank == 0), 0, 0])}
        now, counted = _packed(ended, ended), _packed(weights, ended)
        if self.march.schedule.averages_heat:
            began, leap = now, _packed(self._mean_heating(ended), ended) - now
            to_come = leap
        else:
            began, to_come = _packed(self._start, ended), _packed(self._rises_to_shed(ended), ended)
            leap = to_come * self._share_left((now - began) * counted, to_come * counted)
        step = self._mixed(began, now + leap, counted) - now
        step /= max(1.0, largest(self.comm, np.abs(step) * (counted > 0)) / MOST_WARMING)
        parts = np.split(now + step, np.cumsum([part.size for part in ended.values()]))
        self._warmed = {key: part.reshape(ended[key].shape) for key, part in zip(ended, parts, strict=False)}
        warming = largest(self.comm, np.abs(to_come) * (counted > 0)) / TEMPERATURE_SCALE
        self.storing = self.storing if warming > REPEATS_TO * bearing.tolerance else {}
        return warming

    def _mean_heating(self, given: State) -> State:
        bearing = self.bearing
        self.budget = bearing.heating.mean
        caused = bearing.heating.solve_mean(bearing.film, bearing.iterate, bearing.oil_of)
        bearing.thermal.take(given, bearing.iterate.rise, bearing.oil)
        return caused

    def _rises_to_shed(self, ended: State) -> State:
        """A large store of heat changes little in a cycle however far it has to go, so what it takes up must tell."""
        bearing, span = self.bearing, self.march.schedule.span
        rates = {key: (part - self._start[key]) / span for key, part in ended.items()}
        self.storing = bearing.heating.storing(rates, bearing.problem.surface.copies)
        return bearing.heating.rises_to_shed(bearing.film, bearing.iterate, bearing.oil_of, rates)

    def _share_left(self, warmed: Array, to_come: Array) -> float:
        """At the cycle's end, of what was to come in its mean. Their ratio is the period over the time constant."""
        periods = total(self.comm, warmed * to_come) / (total(self.comm, to_come**2) + 1e-300)
        return periods * math.exp(-periods) / -math.expm1(-periods) if periods > 0 else 1.0

    def _mixed(self, old: Array, new: Array, counted: Array) -> Array:
        mixed = self._mixer.mix(old, new, counted, 1.0)
        if total(self.comm, (mixed - old) * (new - old) * counted**2) > 0:
            return mixed
        self._mixer.forget()  # far from the answer, mixing may head backward
        return new

    def _take(self, state: State) -> None:
        """Take up new temperatures or a new pose. The oil that the change would squeeze out is no part of the cycle."""
        march, bearing, film = self.march, self.bearing, self.bearing.film
        missing, before = void(film, bearing.storage), bearing.distorted(bearing.iterate.sump)
        bearing.adopt(state)
        bearing.bend(bearing.distorted(bearing.iterate.sump) - before)
        mass = march.space.summed(bearing.storage.full(film.flow)) - missing
        march.state = bearing.state(march.state["velocity"]) | {"mass": mass}
        march.settle()


def _packed(parts: State, like: State) -> Array:
    return np.concatenate([np.ravel(parts.get(key, 0.0) * np.ones(part.shape)) for key, part in like.items()])
