"""How a bearing's parts may move, as modes that add to the gap."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Bearing
from oilwedge.case.tables.pad import Pivot
from oilwedge.models.geometry.surface import Points, Surface
from oilwedge.models.mechanisms.seats import Seats


@dataclass(frozen=True)
class Modes:
    """What a unit of each pose coordinate does at some points; the first axis runs over the coordinates."""

    gap: Array
    wall_slip: Array  # (along, across): the lever of the shear on the wall
    runner_slip: Array  # along: the lever of the shear on the runner

    @classmethod
    def none(cls, count: int, points: Points) -> "Modes":
        shape = (count, *points.along.shape)
        return cls(np.zeros(shape), np.zeros((*shape, 2)), np.zeros(shape))


@dataclass(frozen=True)
class Forces:
    """The film's generalised force on each pose coordinate, and the thinnest gap."""

    normal: Array
    shear: Array
    thinnest: float

    def moved(self, rate: "Forces", step: float) -> "Forces":
        return Forces(
            self.normal + step * rate.normal, self.shear + step * rate.shear, self.thinnest + step * rate.thinnest
        )


@dataclass(frozen=True)
class Target:
    """What fixes the runner's position: a load, a film, or neither if the position is imposed."""

    load: float | None = None
    min_film: float | None = None
    lean: float | None = None  # the angle of a journal film's force from y toward x, unless it opposes the load
    overlap: float = 0.0  # how far below zero `min_film` could be, between rough faces

    @property
    def sought_load(self) -> float:
        """Roughly, N; zero if it is whatever the film gives."""
        return self.load or 0.0

    def film_miss(self, thinnest: float, load: float) -> float:
        room = (self.min_film or 0.0) + self.overlap
        return (thinnest + self.overlap) / room - 1


@dataclass(frozen=True)
class Suspension:
    """The coordinates that vibrate: the rotor's, and those of parts that follow it."""

    rotor: list[int]
    followers: list[int]
    inertias: Array  # of each follower


class Mechanism(Protocol):
    """The statics of one kind of bearing. Pose coordinates are lengths, except those in `spinning`."""

    @property
    def count(self) -> int: ...

    @property
    def spinning(self) -> list[int]:
        """Coordinates that are angular speeds, in rad/s."""

    @property
    def seats(self) -> Seats:
        """The springs or contacts under the pads."""

    def pivots(self) -> list[tuple[float, float]]:
        """The chart coordinates of each pad's pivot; of its middle if it has none."""

    def modes(self, points: Points) -> Modes: ...

    def runner_speed(self, points: Points) -> Array:
        """The driven speed along the motion, m/s."""

    def free(self, target: Target) -> list[int]:
        """The coordinates that equilibrium determines."""

    def guess(self, target: Target, viscosity: float) -> Array: ...

    def moved(self, pose: Array, step: Array) -> Array:
        """The pose after a step, which may follow a curve."""

    def residual(self, target: Target, pose: Array, forces: Forces) -> Array:
        """One dimensionless entry for each free coordinate, as near to linear in the pose as can be."""

    def drift(self, target: Target) -> Array:
        """The sign with which each free coordinate would move, left to itself, under a positive residual."""

    def load(self, forces: Forces) -> float:
        """The load on the whole bearing, N."""

    def suspension(self) -> Suspension: ...

    def describe(self, pose: Array, forces: Forces) -> dict[str, float | list[float]]:
        """The pose in summary keys."""


def seat_points(surface: Surface, pivot: Pivot, pivots: list[tuple[float, float]]) -> Points:
    """Where the springs or contacts are, with a row for each pad."""
    chart = np.array(pivots)[:, None]
    if pivot.positions is not None:
        along, across = np.array(pivot.places).T
        pads = [land % len(surface.pad_starts) for land in range(len(pivots))]
        chart = np.array([surface.at_shares(pad, along, across) for pad in pads])
    return surface.locate(chart, np.arange(len(pivots)))


def machined(bearing: Bearing, pads: int) -> Array:
    """Two rows: each pad's crown along the motion, and the taper over its whole length, which its pitch takes up."""
    terms = [[term for term in bearing.profile if term.pad in (None, pad + 1)] for pad in range(pads)]
    crowns = [max(sum(getattr(term, "along", 0.0) for term in own), 0.0) for own in terms]
    tapers = [sum(term.depth for term in own if term.kind == "taper" and term.fraction == 1) for own in terms]
    return np.array([crowns, tapers], dtype=float)
