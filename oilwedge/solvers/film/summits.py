"""High spots of a measured face that lie between the mesh's nodes.

The flow does not feel them, but they are where the film is thinnest and where the faces first touch.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.geometry.faces import MeasuredFace
from oilwedge.solvers.fem.locating import locate
from oilwedge.solvers.film.space import FilmSpace

INSIDE = 1e-6  # of the pad: a summit on the side of a cell counts in both


class Summits:
    """Those on one copy of a face that stand above what the nodes show of it, or lie in a cell that is `cut`.

    Nothing else is sought between such a cell's nodes.
    """

    def __init__(self, space: FilmSpace, face: MeasuredFace, cells: Array, cut: Array) -> None:
        along, across = (shares[cells] for shares in face.surface.fractions(space.corners))
        hits = locate(np.stack([along, across], axis=-1), face.summits[:, :2], INSIDE)
        heights = (hits.weights * face.depths(along, across)[hits.cells]).sum(axis=1) - face.summits[hits.places, 2]
        hidden = (hits.misses < INSIDE) & ((heights > 0) | cut[cells[hits.cells]])
        self._cells, self._weights, self._heights = cells[hits.cells[hidden]], hits.weights[hidden], heights[hidden]
        self._nodes = self._weights.argmax(axis=1)
        # Where the slope takes more than the summit does, the next node is thinner than both.
        self._most = np.where(cut[self._cells], np.inf, 2 * self._heights)

    def thinned(self, gap: Array) -> Array:
        """The gap at each cell's nine nodes, with that over a summit at the nearest node if it is less."""
        over = (self._weights * gap[self._cells]).sum(axis=1) - self._heights
        over = np.maximum(over, gap[self._cells, self._nodes] - self._most)
        np.minimum.at(gap := gap.copy(), (self._cells, self._nodes), over)
        return gap


def find_summits(space: FilmSpace, faces: Iterable[MeasuredFace], cut: Array) -> list[Summits]:
    return [Summits(space, face, cells, cut) for face in faces for cells in _pads(space, face)]


def _pads(space: FilmSpace, face: MeasuredFace) -> Iterator[Array]:
    """The cells of each copy of the face."""
    copies = np.column_stack([space.corners.land, space.corners.pad])
    for land, pad in np.unique(copies, axis=0):
        if face.pad in (None, pad + 1):
            yield np.flatnonzero((copies == (land, pad)).all(axis=1))
