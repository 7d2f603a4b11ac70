"""The pose at the end of a time step, by Newton's method on the balance of film, load and inertia.

The film's storage puts its damping into the derivative of the forces, so the steady solver's rates serve unchanged.
"""

from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.poses import Forces, Target
from oilwedge.models.transient.balances import UNLOADED, cavity_drag, imbalance, inertias, strictness
from oilwedge.models.transient.schedule import Instant, Schedule
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.film.gap import SMALL, PosedFilm, Rate

MAX_STEPS = 25
CLOSING, OPENING = 0.5, 1.0  # the most by which one Newton step may change the gap, as shares of it
LIGHT = 1e-3  # of the run's greatest load: a lighter one is balanced only as well as this
ROUND_OFF = 1e-13  # of the gap
SLACK = 1e-9  # a stiffness for the search alone: where the film has ruptured all over, a part then follows its force
KEPT_WHILE = 0.05  # the derivatives serve again while a step shrinks the miss to this share


@dataclass
class Motion:
    """The rates of the pose and of its velocity are `shift x their new values + their pasts`."""

    film: PosedFilm
    schedule: Schedule
    instant: Instant
    shift: float
    past_pose: Array
    past_velocity: Array

    def __post_init__(self) -> None:
        self._inertias = inertias(self.film.problem, self.schedule.table.mass * self.schedule.gives_load)
        self._free = self.film.statics.free(self.film.target)
        self._derivatives: tuple[list[Rate], Array] | None = None

    def velocity(self, pose: Array) -> Array:
        return self.shift * pose + self.past_pose

    def settle(self, precision: float) -> None:
        """Leave the film solved where the forces balance to this share of the load."""
        film = self.film
        self._require_holding()
        film.solve(film.pose)
        if not self._free:
            return
        pressing = film.space.integral(np.abs(film.flow.normal_stress)) * film.problem.surface.copies
        load = film.target.load or 0.0
        self._scale = max(load, LIGHT * self.schedule.peak_load, pressing * (LIGHT if load else 1.0), 1e-12)
        # A pad whose film has ruptured all over has no force to find its tilt by. A trace of drag keeps it still.
        self._drags, followers = np.zeros(len(film.pose)), film.statics.suspension().followers
        pad_load = self._scale / (film.problem.surface.copies * len(film.problem.surface.lands))
        self._drags[followers] = UNLOADED * pad_load / (self.shift * film.small_step(0) / SMALL)
        if film.pressure.routing is not None and not self.schedule.table.mass:
            empty = 1 - film.space.integral(film.fill) / film.space.integral(1.0)
            self._drags[film.statics.suspension().rotor] = empty * cavity_drag(film.problem)
        miss = self.miss(film.pose, film.forces)
        for _ in range(MAX_STEPS):
            if np.abs(miss * strictness(film.problem, film.target, film.forces, self._scale)).max() < precision:
                return
            if not np.isfinite(miss).all():
                break
            better, reach = self._advance(miss)
            if reach < ROUND_OFF:  # no pose is better, and a given film may carry no load to judge by
                return
            if np.linalg.norm(better) > KEPT_WHILE * np.linalg.norm(miss) or self.instant.force is None:
                self._derivatives = None
            miss = better
        raise SolveError(
            f"no position balances the forces; the film is {film.forces.thinnest * 1e6:.3g} um at its thinnest"
        )

    def miss(self, pose: Array, forces: Forces) -> Array:
        inertial = self._inertias * (self.shift * self.velocity(pose) + self.past_velocity)
        net = replace(forces, normal=forces.normal - inertial - self._drags * self.velocity(pose))
        return imbalance(self.film.problem, self.film.target, self.instant, pose, net, self._scale)

    def _advance(self, miss: Array) -> tuple[Array, float]:
        """Take Newton's step, or the part of it that keeps the gap open and the miss from growing much.

        Returns the new miss, and by what share the whole step would change the gap.
        """
        film, pose, state = self.film, self.film.pose, self.film.pressure.state
        rates, jacobian = self._derivatives = self._derivatives or self._differentiate()
        sizes = np.array([film.small_step(coordinate) for coordinate in self._free]) / SMALL
        jacobian = jacobian * sizes - SLACK * np.eye(len(sizes))
        rows = np.abs(jacobian).max(axis=1)
        step = -np.linalg.lstsq(jacobian / rows[:, None], miss / rows, rcond=1e-13)[0] * sizes
        reach = float(np.abs(step / sizes).max())
        step /= max(1.0, self._reach(rates, step))
        for share in (1.0, 0.3, 0.1):
            film.pressure.state = state
            for part, rate in zip(share * step, rates, strict=True):
                film.pressure.state = film.pressure.state.moved(rate.state, part)
            film.solve(pose + share * step @ np.eye(len(pose))[self._free])
            better = self.miss(film.pose, film.forces)
            if np.linalg.norm(better) < 1.5 * np.linalg.norm(miss):
                break
        return better, reach

    def _differentiate(self) -> tuple[list[Rate], Array]:
        film, columns = self.film, []
        rates, here = [film.rate(coordinate) for coordinate in self._free], self.miss(film.pose, film.forces)
        lightest = self._scale / strictness(film.problem, film.target, film.forces, self._scale).max()
        for coordinate, rate in zip(self._free, rates, strict=True):
            # In a short step the forces are so stiff that even a small move would leave a light pad's linear range.
            size = min(film.small_step(coordinate), 1e-4 * lightest / (np.abs(rate.forces.normal).max() + 1e-300))
            size = max(size, 1e-6 * film.small_step(coordinate))
            pose = film.pose + size * np.eye(len(film.pose))[coordinate]
            columns.append((self.miss(pose, film.forces.moved(rate.forces, size)) - here) / size)
        return rates, np.nan_to_num(np.array(columns).T)

    def _reach(self, rates: list[Rate], step: Array) -> float:
        """How many times too long a step is."""
        film, state, small = self.film, self.film.pressure.state, 1e-3 * step
        for part, rate in zip(small, rates, strict=True):
            state = state.moved(rate.state, part)
        gap = film.corner_gap(film.pose + small @ np.eye(len(film.pose))[self._free], state)
        share = 1e3 * (gap - film.corner_gap()) / np.maximum(film.room(), 1e-9)
        return max(-smallest(film.space.comm, share) / CLOSING, largest(film.space.comm, share) / OPENING)

    def _require_holding(self) -> None:
        """A liquid that ruptures at the ambient pressure cannot pull."""
        force, pressure = self.instant.force, self.film.pressure
        held = self.schedule.is_journal or self.schedule.table.mass or self.film.problem.surface.sides > 1
        if force is not None and not held and force[0] > 0 and pressure.ruptures and not pressure.floor:
            raise SolveError(
                "the load pulls the faces apart, and nothing holds a rotor without mass; give transient.mass"
            )


def target_at(instant: Instant) -> Target:
    return Target(None if instant.force is None else float(np.linalg.norm(instant.force)), instant.min_film)
