"""A measured face as the solver sees it. `measured` makes one, and needs SciPy's slow imports to do so."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.profile import Measured
from oilwedge.models.geometry.surface import Points, Surface

type Depths = Callable[[Array, Array], Array]  # below the datum, at shares along and across the pad


@dataclass(frozen=True, eq=False)
class MeasuredFace:
    surface: Surface
    pad: int | None  # counted from 1; None for every pad
    depths: Depths
    summits: Array  # the points that may touch first: a row of shares along and across, and the depth, for each
    spike: str  # a remark, if it has one
    scores: tuple[tuple[float, ...], tuple[float, ...]]  # the shares along, and across, at which it needs grid lines

    def __call__(self, points: Points) -> Array:
        return self.depths(*self.surface.fractions(points))

    def deepened(self, depth: float) -> "MeasuredFace":
        summits = self.summits + np.array([0, 0, depth])
        return replace(self, depths=lambda along, across: self.depths(along, across) + depth, summits=summits)


type Faces = dict[Measured, MeasuredFace]


def spread_evenly(count: int) -> Array:
    """Places in the unit square, no two on one row or column, so that they meet thin lines too (Roberts' sequence)."""
    return np.asarray((0.5 + np.arange(count)[:, None] / 1.324717957244746 ** np.array([1, 2])) % 1)
