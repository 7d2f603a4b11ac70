"""The film's forces as a linear function of a small change of its state, which any number of vibrations then share."""

import math

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.solvers.fem.parallel import added, largest
from oilwedge.solvers.film.gap import SMALL, PosedFilm, Stresses
from oilwedge.solvers.film.pressure import FilmState


class Reactions:
    """On these coordinates, of a solved film whose gap does not yield to pressure. Collective."""

    def __init__(self, film: PosedFilm, coordinates: list[int]) -> None:
        self.film, self.coordinates = film, coordinates
        space, flow = film.space, film.flow
        level = largest(space.comm, np.abs(flow.pressure)) + film.model.fluid.ambient_pressure
        step, slant = SMALL * level, SMALL * level / math.sqrt(space.integral(1.0))
        by_pressure = self._work_for(step, 0.0) / step
        by_gradient = np.stack([self._work_for(0.0, slant * axis) / slant for axis in np.eye(2)], axis=-1)
        self._by_node = np.array([space.load(*slopes) for slopes in zip(by_gradient, by_pressure, strict=True)])

    def _work_for(self, rise: float, slant: Values) -> Array:
        film, flow = self.film, self.film.flow
        changed = film.model.flow(film.conditions(film.pose), flow.pressure + rise, flow.gradient + slant)
        return self._work(film.stress_changes(changed))

    def _work(self, stresses: Stresses) -> Array:
        """In each coordinate, per area at the points."""
        modes, chosen = self.film.modes, self.coordinates
        on_wall = (modes.wall_slip[chosen] * (stresses.on_runner - stresses.drop)).sum(axis=-1)
        on_runner = modes.runner_slip[chosen] * stresses.on_runner[..., 0]
        return np.asarray(modes.gap[chosen] * stresses.normal + on_wall - on_runner)

    def of_motions(self, by_gap: Stresses) -> Array:
        """A column of dF for each coordinate at a fixed pressure, from the stresses' slopes against the gap."""
        work, modes = self._work(by_gap) * self.film.space.area, self.film.modes.gap[self.coordinates]
        return np.asarray(added(self.film.space.comm, np.tensordot(work, modes, ((1, 2), (1, 2)))))

    def of_states(self, changes: list[FilmState]) -> Array:
        """A column of dF for each change of state, which may be complex."""
        on_film = added(self.film.space.comm, self._by_node @ np.array([change.pressure for change in changes]).T)
        in_feeds = np.array([self.film.feed_force_change(change) for change in changes]).T
        return np.asarray(on_film + in_feeds[self.coordinates])
