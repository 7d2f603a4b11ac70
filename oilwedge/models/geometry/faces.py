"""A measured face as the solver sees it. `measured` makes one, and needs SciPy's slow imports to do so."""

from collections.abc import Callable
from dataclasses import dataclass

from oilwedge.arrays import Array
from oilwedge.models.geometry.surface import Points, Surface


@dataclass(frozen=True, eq=False)
class MeasuredFace:
    surface: Surface
    pad: int | None  # counted from 1; None for every pad
    depths: Callable[[Array, Array], Array]  # below the datum, at shares along and across the pad
    summits: Array  # the points that may touch first: a row of shares along and across, and the depth, for each
    spike: str  # a remark, if it has one

    def __call__(self, points: Points) -> Array:
        return self.depths(*self.surface.fractions(points))
