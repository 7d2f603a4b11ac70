"""The linear answer of a film that stores mass, to a vibration at one frequency.

A compressible film stores mass as its pressure rises. A mass-conserving cavity stores void, which the runner takes time
to carry to the line where the film forms again. Either couples the real and imaginary parts.
"""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.film import reynolds
from oilwedge.solvers.fem.linear import SparseSystem, make_krylov
from oilwedge.solvers.fem.options import Options, factorisation
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.storage import renewal

_PETSC_LU_UP_TO = 16_000  # unknowns, beyond which MUMPS factorises the complex system faster


def stores_mass(film: PosedFilm) -> bool:
    """A cavity that ends at an edge or in a groove never acts on the pressure. Collective."""
    pressure = film.pressure
    if film.model.fluid.compressible or pressure.routing is None:
        return film.model.fluid.compressible
    return largest(film.space.comm, pressure.routing.behind(pressure.dry) * (storing_nodes(film) & ~pressure.dry)) > 0


def storing_nodes(film: PosedFilm) -> Array:
    """Those at which a changing gap takes in oil or void. Swift-Stieber rupture keeps no count of its void."""
    pressure = film.pressure
    return np.where(pressure.dry, pressure.routing is not None, pressure.free | pressure.supply.rims.any(axis=0))


class HarmonicFilm:
    """Every method is collective."""

    def __init__(self, film: PosedFilm) -> None:
        space, pattern, pressure = film.space, film.space.pattern, film.pressure
        self.film, self._stored = film, _compression(film) * storing_nodes(film)[pattern.rows]
        self._jacobian, self._transits = pressure.jacobian(), _transits(film)
        rows = np.concatenate([2 * pattern.rows + part for part in (0, 0, 1, 1)])
        columns = np.concatenate([2 * pattern.columns + part for part in (0, 1, 0, 1)])
        numbers = (2 * space.global_numbers[:, None] + np.arange(2)).ravel()
        self._system = SparseSystem(space.comm, 2 * space.owned, numbers, rows, columns)
        direct = factorisation(2 * space.index_map.size_global, space.comm.size, _PETSC_LU_UP_TO)
        self._options = Options("whirl", {"ksp_type": "preonly", **direct}, {})
        self._krylov = make_krylov(self._system.matrix, self._options)

    def close(self) -> None:
        for close in (self._krylov.destroy, self._system.close, self._options.close):
            close()

    def answers(self, outflows: list[Array], frequency: float) -> list[FilmState]:
        """To each partial array of outflow, as complex amplitudes."""
        pressure, pattern = self.film.pressure, self.film.space.pattern
        compressed = 1j * frequency * self._stored * pressure.full[pattern.columns]
        entries = self._jacobian + compressed + pressure.kept(1 - _delay(1j * frequency * self._transits))
        self._system.fill(np.concatenate([entries.real, -entries.imag, entries.imag, entries.real]))
        changes = [self._solve(-outflow) for outflow in outflows]
        return pressure.harmonic_responses(
            changes, self._solve, lambda nodal: 1j * frequency * pattern.times(self._stored, nodal)
        )

    def _solve(self, partial: Array) -> Array:
        parts = self._system.solve(self._krylov, np.column_stack([partial.real, partial.imag]).ravel(), "whirl")
        return np.asarray(parts[::2] + 1j * parts[1::2])


def _compression(film: PosedFilm) -> Array:
    """The mass that each node stores for a pascal at another, as a matrix."""
    fluid, flow = film.model.fluid, film.flow
    step = 1e-6 * (np.abs(flow.pressure) + fluid.ambient_pressure)
    compressibility = (fluid.compression(flow.pressure + step) / fluid.compression(flow.pressure) - 1) / step
    return reynolds.compression(film.space, flow.density, flow.texture.mean_gap, compressibility)


def _transits(film: PosedFilm) -> Array:
    """The time that void takes from each ruptured node to the next.

    With that through a node's own volume, what the moving front stores would swing by a third with its place in a cell.
    """
    space, routing = film.space, film.pressure.routing
    if routing is None:
        return np.zeros(space.size)
    rate = renewal(space, film.flow, routing.leaving)
    through = 1 / np.where(rate > 0, rate, np.inf)
    return np.asarray(film.pressure.dry * (through + routing.ahead(through)) / 2)


def _delay(lag: Array) -> Array:
    """exp(-lag) to second order. Upwinding would damp the void's wave, and the exponential would alias a fast one."""
    return 1 / (1 + lag + lag**2 / 2)
