"""Stiffness and damping from the linearised Reynolds equation.

Temperature, distortion, a feed's pressure and the set of ruptured nodes are held. The oil at a starved inlet and the
pressure in a recess follow. A film's *impedance* at a whirl frequency w is K + i w C, between all the coordinates that
vibrate; tilting pads and floating bushes are then condensed out.
"""

import functools
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.film import reynolds
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.harmonic import HarmonicFilm, stores_mass, storing_nodes
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.reactions import Reactions

_STATIC = 1e-6  # of the speed: a frequency that stands for zero, by which the damping cannot be divided


@dataclass(frozen=True)
class Coefficients:
    stiffness: Array
    damping: Array


class Dynamics:
    """Use as a context manager, on a solved film."""

    def __init__(self, film: PosedFilm) -> None:
        film.hold_distortion()
        self.film, self.suspension = film, film.statics.suspension()
        self.coordinates = self.suspension.rotor + self.suspension.followers
        followers = self.suspension.followers
        self.springs = film.statics.seats.stiffness(film.pose)[np.ix_(followers, followers)]
        self._reactions, (wider, step) = Reactions(film, self.coordinates), film.widened()
        self._direct = self._reactions.of_motions(film.stress_changes(wider)) / step
        flux = (wider.flux - film.flow.flux) / step
        opening = (wider.texture.mean_gap - film.flow.texture.mean_gap) / step
        modes = film.modes.gap[self.coordinates]
        self._wedges = [reynolds.net_outflow(film.space, flux * mode[..., None]) for mode in modes]
        self._squeezes = [self._squeeze(each, opening * film.modes.gap[each]) for each in self.coordinates]
        self.stores = stores_mass(film)  # so that the film's own coefficients depend on the frequency
        self._harmonic: HarmonicFilm | None = None
        self._solved: dict[float, Array] = {}  # such a film's impedance, by frequency

    def __enter__(self) -> "Dynamics":
        return self

    def __exit__(self, *_: object) -> None:
        if self._harmonic is not None:
            self._harmonic.close()

    @property
    def depends_on_frequency(self) -> bool:
        return self.stores or bool(self.suspension.followers)

    def _squeeze(self, coordinate: int, opening: Array) -> Array:
        """The mass that the film stores per unit of a coordinate that opens the mean gap so, as a partial array."""
        film = self.film
        stored = reynolds.squeeze(film.space, film.flow.density, opening) * storing_nodes(film)
        supply, fluid = film.pressure.supply, film.model.fluid
        if not len(supply.rims):
            return stored
        compression = fluid.compression(supply.recess_pressures(film.pressure.state.levels))
        density = film.space.integral(film.flow.density / fluid.compression(film.flow.pressure)) / film.space.integral(
            1.0
        )
        return stored + supply.on_rims(
            density * compression * film.feed_areas[coordinate, -len(supply.rims) :].sum(axis=1)
        )

    def _resisting(self, states: list[FilmState]) -> Array:
        """A column of -dF for each coordinate, which moves and brings this change of state."""
        return -self._direct - self._reactions.of_states(states)

    def impedance(self, frequency: float) -> Array:
        if not frequency:
            return self._stiffness + 0j
        if not self.stores:
            return self._stiffness + 1j * frequency * self._damping
        if frequency not in self._solved:
            self._solved[frequency] = self._solve(frequency)
        return self._solved[frequency]

    @functools.cached_property
    def _stiffness(self) -> Array:
        return self._resisting(self._responses(self._wedges))

    @functools.cached_property
    def _damping(self) -> Array:
        return -self._reactions.of_states(self._responses(self._squeezes))

    def pumped_stiffness(self) -> Array:
        """The static one if the feeds hold their flow, and not their pressure."""
        return self._resisting(self._responses(self._wedges, vibrating=False))

    def _responses(self, outflows: list[Array], *, vibrating: bool = True) -> list[FilmState]:
        return [self.film.pressure.response(outflow, vibrating=vibrating) for outflow in outflows]

    def _solve(self, frequency: float) -> Array:
        self._harmonic = self._harmonic or HarmonicFilm(self.film)
        pairs = zip(self._wedges, self._squeezes, strict=True)
        outflows = [wedge + 1j * frequency * squeeze for wedge, squeeze in pairs]
        return self._resisting(self._harmonic.answers(outflows, frequency))

    def coefficients(self, frequency: float, *, parts_follow: bool = True) -> Coefficients:
        """For the rotor on the whole bearing. `frequency` is in rad/s."""
        frequency = max(frequency, _STATIC * abs(self.film.problem.case.operation.speed), 1e-9)
        reduced = self.reduced(frequency, parts_follow=parts_follow)
        return Coefficients(reduced.real, reduced.imag / frequency)

    def reduced(self, frequency: float, *, parts_follow: bool = True) -> Array:
        """The impedance of the rotor on the whole bearing."""
        impedance, count = self.impedance(frequency), len(self.suspension.rotor)
        reduced = impedance[:count, :count]
        if parts_follow and self.suspension.followers:
            own = impedance[count:, count:] + self.springs - frequency**2 * np.diag(self.suspension.inertias)
            # Least squares, because a pad without any load has no stiffness at all.
            reduced = (
                reduced - impedance[:count, count:] @ np.linalg.lstsq(own, impedance[count:, :count], rcond=1e-12)[0]
            )
        return reduced * self.film.problem.surface.copies
