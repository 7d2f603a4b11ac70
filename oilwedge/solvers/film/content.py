"""The oil that a solved film holds, and how fast that changes. Arrays are complete at the nodes."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.storage import Storage
from oilwedge.solvers.film.void import VoidRouting

LEAN = 0.05, 2.0  # the range of `Storage.lean`: a void is nowhere negative, and can always leave
LEAST_SHARE = 0.1  # of the way to a new slope, in one step; three times as much gave the same film in more steps


def void(film: PosedFilm, storage: Storage) -> Array:
    """The mass that is missing around each node, kg. Only a mass-conserving film keeps count of it."""
    pressure = film.pressure
    if pressure.routing is None:
        return np.zeros(film.space.size)
    turnover = storage.shift + storage.renewal(film.flow, pressure.routing.leaving)
    return np.asarray(-pressure.state.slack * pressure.dry / np.where(turnover > 0, turnover, np.inf))


def giving(film: PosedFilm, storage: Storage) -> Storage:
    """The storage with about the mass that a pascal adds to a liquid film, by its own yield and that of the faces."""
    space, flow, modulus = film.space, film.flow, film.model.fluid.table.bulk_modulus
    opening = film.compliance + space.integral(flow.texture.mean_gap) / space.integral(1.0) / (modulus or np.inf)
    return replace(storage, give=opening * space.integral(flow.density) / space.integral(1.0))


class _Slope(NamedTuple):
    """Of nodal values along the motion: the rise from the volume behind, to the one ahead, and over half its own."""

    behind: Array
    ahead: Array
    central: Array

    @classmethod
    def of(cls, routing: VoidRouting, values: Array) -> Self:
        moving, arriving = routing.leaving > 0, routing.behind(routing.leaving)
        length = routing.space.node_area / np.where(moving, routing.leaving, np.inf)

        def upstream(nodal: Array) -> Array:
            return routing.behind(nodal * routing.leaving) / np.where(arriving > 0, arriving, np.inf)

        behind, ahead = (values - upstream(values)) * (arriving > 0), (routing.ahead(values) - values) * moving
        span = 2 * length + upstream(length) + routing.ahead(length) + 1e-300
        return cls(behind, ahead, (behind + ahead) * length / span)

    @property
    def limited(self) -> Array:
        return np.asarray(np.sign(self.central) * np.abs(self).min(axis=0) * (self.behind * self.ahead > 0))


def sharpened(film: PosedFilm, storage: Storage) -> Storage:
    """The storage with the slope of the solved void in each volume, which carries the void with second order.

    Upwinding alone smears a moving cavity into the loaded film, and thins that by a sixth on the usual mesh. The slope
    is limited (monotonised central), so that a front stays sharp and no void turns negative. In a step that is long
    beside a volume's renewal it goes only part of the way, which keeps it from ringing. But it must follow even then:
    where the same oil goes round and round, the slope decides how much of it flows.
    """
    routing, space = film.pressure.routing, film.space
    if routing is None:
        return storage
    depth = np.maximum(void(film, storage), 0) / space.node_area
    full = space.summed(storage.full(film.flow)) / (storage.reach * space.node_area)
    of_void, of_gap, of_oil = (_Slope.of(routing, each) for each in (depth, full, full - depth))
    # A cavity with little oil has the shape of its gap, and clipping that would make ripples as deep as the oil.
    emptiness = np.minimum(depth / full, 1)
    rise = (1 - emptiness) * of_void.limited + emptiness * (of_gap.central - of_oil.limited)
    lean = np.where(depth > 0, 1 + rise / (depth + 1e-300), 1 + np.sign(of_void.behind + of_void.ahead))
    lean = np.clip(lean, *LEAN)
    renewal = storage.renewal(film.flow, routing.leaving) / storage.lean
    share = np.maximum(storage.shift / (storage.shift + renewal), LEAST_SHARE) if storage.shift else 0.3
    return replace(storage, lean=storage.lean + share * (lean - storage.lean))


def content(film: PosedFilm, storage: Storage) -> Array:
    """kg."""
    return film.space.summed(storage.full(film.flow)) - void(film, storage)


def filling(film: PosedFilm) -> Array:
    """kg/s, within a time step; zero in a steady film."""
    storage = film.pressure.storage
    return np.zeros(film.space.size) if storage is None else storage.shift * content(film, storage) + storage.past
