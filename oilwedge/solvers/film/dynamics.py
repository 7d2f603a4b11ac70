"""Stiffness and damping from the linearised Reynolds equation.

Temperature, distortion, the supply and the cavity's extent are held, and the pressure in each recess follows its
feed. A film's *impedance* at a whirl frequency w is K + i w C, between all the coordinates that vibrate; tilting pads
and floating bushes are then condensed out.
"""

import functools
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.film import reynolds
from oilwedge.models.mechanisms.poses import Forces
from oilwedge.solvers.fem.linear import SparseSystem, make_krylov
from oilwedge.solvers.fem.options import Options, factorisation
from oilwedge.solvers.fem.parallel import added
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.pressure import FilmState

_PETSC_LU_UP_TO = 16_000  # unknowns, beyond which MUMPS factorises the complex system faster
_STATIC = 1e-6  # of the speed: a frequency that stands for zero, by which the damping cannot be divided

type Amplitudes = tuple[Array, ...]  # a film's pressure, slack and levels, as complex numbers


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
        self._wedges = [film.wedge_rate(coordinate) for coordinate in self.coordinates]
        self._squeezes = [self._squeeze(coordinate) for coordinate in self.coordinates]
        self._system: SparseSystem | None = None
        self._solved: dict[float, Array] = {}  # a compressible film's impedance, by frequency
        if film.model.fluid.compressible:
            self._prepare_storage()
        else:
            respond = functools.partial(film.pressure.response, vibrating=True)
            with film.pressure.supply.vibrating():
                self._stiffness = self._reactions(list(map(respond, self._wedges)), moved=True)
                self._damping = self._reactions(list(map(respond, self._squeezes)), moved=False)

    def __enter__(self) -> "Dynamics":
        return self

    def __exit__(self, *_: object) -> None:
        if self._system is not None:
            for close in (self._krylov.destroy, self._system.close, self._options.close):
                close()

    @property
    def depends_on_frequency(self) -> bool:
        return self._system is not None or bool(self.suspension.followers)

    def _squeeze(self, coordinate: int) -> Array:
        """The mass that the full film stores per unit of a coordinate, as a partial array."""
        film = self.film
        nudged, step = film.nudged(coordinate)
        opening = (nudged.texture.mean_gap - film.flow.texture.mean_gap) / step
        stored = reynolds.squeeze(film.space, film.flow.density, opening) * self._storing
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

    @property
    def _storing(self) -> Array:
        pressure = self.film.pressure
        return np.asarray(pressure.full | (pressure.supply.rims.any(axis=0) & ~pressure.dry))

    def _reactions(self, states: list[FilmState], *, moved: bool) -> Array:
        """A column of -dF for each change of state; `moved` says whether the coordinate itself changes too."""
        rates: list[Forces] = [
            self.film.force_rate(state, coordinate if moved else None)
            for state, coordinate in zip(states, self.coordinates, strict=True)
        ]
        return -np.array([(rate.normal + rate.shear)[self.coordinates] for rate in rates]).T

    def _prepare_storage(self) -> None:
        """A compressible film stores mass as its pressure rises, which couples the real and imaginary parts."""
        film, space, pattern = self.film, self.film.space, self.film.space.pattern
        fluid, flow = film.model.fluid, film.flow
        step = 1e-6 * (np.abs(flow.pressure) + fluid.ambient_pressure)
        compressibility = (fluid.compression(flow.pressure + step) / fluid.compression(flow.pressure) - 1) / step
        stored = reynolds.compression(space, flow.density, flow.texture.mean_gap, compressibility)
        self._stored = stored * self._storing[pattern.rows]
        self._storage = self._stored * film.pressure.full[pattern.columns]
        self._jacobian = film.pressure.jacobian()
        rows = np.concatenate([2 * pattern.rows + part for part in (0, 0, 1, 1)])
        columns = np.concatenate([2 * pattern.columns + part for part in (0, 1, 0, 1)])
        numbers = (2 * space.global_numbers[:, None] + np.arange(2)).ravel()
        self._system = SparseSystem(space.comm, 2 * space.owned, numbers, rows, columns)
        direct = factorisation(2 * space.index_map.size_global, space.comm.size, _PETSC_LU_UP_TO)
        self._options = Options("whirl", {"ksp_type": "preonly", **direct}, {})
        self._krylov = make_krylov(self._system.matrix, self._options)

    def impedance(self, frequency: float) -> Array:
        if self._system is None:
            return self._stiffness + 1j * frequency * self._damping
        if frequency not in self._solved:
            self._solved[frequency] = self._solve(frequency)
        return self._solved[frequency]

    def _solve(self, frequency: float) -> Array:
        assert self._system is not None
        stored, pressure = frequency * self._storage, self.film.pressure
        self._system.fill(np.concatenate([self._jacobian, -stored, stored, self._jacobian]))
        states = [
            self._answer(wedge + 1j * frequency * squeeze)
            for wedge, squeeze in zip(self._wedges, self._squeezes, strict=True)
        ]
        if len(pressure.supply.rims):
            states = self._with_recesses(states, frequency)
        real = self._reactions([FilmState(*(part.real for part in state)) for state in states], moved=True)
        return real + 1j * self._reactions([FilmState(*(part.imag for part in state)) for state in states], moved=False)

    def _answer(self, outflow: Array) -> Amplitudes:
        """To a partial array of outflow, with the pressure on every edge held."""
        assert self._system is not None
        parts = self._system.solve(self._krylov, -np.column_stack([outflow.real, outflow.imag]).ravel(), "whirl")
        state = self.film.pressure.state_change(parts[::2] + 1j * parts[1::2])
        return state.pressure, state.slack, state.levels + 0j

    def _with_recesses(self, states: list[Amplitudes], frequency: float) -> list[Amplitudes]:
        """Add the pressures in the recesses that balance their flows. The oil in a recess itself is taken as stiff."""
        space, supply, levels = self.film.space, self.film.pressure.supply, self.film.pressure.state.levels
        first = supply.count - len(supply.rims)
        free = np.flatnonzero(~supply.recesses.held & ~supply.short(levels)[first:])
        rims, units = 1.0 * supply.rims[free], []
        for index, rim in zip(first + free, rims, strict=True):
            pressure, slack, _ = self._answer(
                supply.pressing(rim) + 1j * frequency * space.pattern.times(self._stored, rim)
            )
            units.append((pressure + rim, slack, np.eye(supply.count)[index]))
        gained = added(space.comm, (rims * space.is_owned) @ np.array([slack for _, slack, _ in units + states]).T)
        own = gained[:, : len(units)] - np.diag(supply.feed_conductances(levels)[free])
        for column, amplitudes in enumerate(np.linalg.solve(own, -gained[:, len(units) :]).T):
            for unit, amplitude in zip(units, amplitudes, strict=True):
                states[column] = tuple(part + amplitude * more for part, more in zip(states[column], unit, strict=True))
        return states

    def coefficients(self, frequency: float, *, parts_follow: bool = True) -> Coefficients:
        """For the rotor on the whole bearing. `frequency` is in rad/s."""
        frequency = max(frequency, _STATIC * abs(self.film.problem.case.operation.speed), 1e-9)
        impedance, count = self.impedance(frequency), len(self.suspension.rotor)
        reduced = impedance[:count, :count]
        if parts_follow and self.suspension.followers:
            own = impedance[count:, count:] + self.springs - frequency**2 * np.diag(self.suspension.inertias)
            # Least squares, because a pad without any load has no stiffness at all.
            reduced = (
                reduced - impedance[:count, count:] @ np.linalg.lstsq(own, impedance[count:, :count], rcond=1e-12)[0]
            )
        reduced = reduced * self.film.problem.surface.copies
        return Coefficients(reduced.real, reduced.imag / frequency)
