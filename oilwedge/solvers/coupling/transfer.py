"""Carries a solution over to another mesh or a nearby bearing, as a starting point."""

from dataclasses import dataclass, replace

import numpy as np
from mpi4py import MPI
from numpy.polynomial.legendre import legvander

from oilwedge.arrays import Array
from oilwedge.solvers.coupling.state import Checkpoint, Iterate
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.space import FilmSpace, basis_at

_CANDIDATES = 8  # a place may be as near to five nodes of other cells as to any of its own
_FEW_PAIRS = 2_000_000  # to compare them all is then quicker than to load SciPy's tree
_TOUCHING = 1e-9  # of a land's size


@dataclass(frozen=True)
class Portable:
    """A checkpoint at the nine nodes of each of this rank's cells, with their places as shares of their land."""

    checkpoint: Checkpoint  # for what belongs to no node
    places: Array
    values: Array  # pressure, slack, distortion, then the rise in each layer
    heights: Array

    @classmethod
    def of(cls, checkpoint: Checkpoint, workspace: Workspace) -> "Portable":
        space, state, iterate = workspace.space, checkpoint.state, checkpoint.iterate
        missing = np.minimum(state.slack, 0) * (space.edges == 0)
        values = np.column_stack([state.pressure, missing, iterate.distortion, iterate.rise])[space.dofs]
        return cls(checkpoint, _places(space), values, workspace.layers.heights)

    def onto(self, workspace: Workspace) -> Checkpoint:
        """Collective."""
        space, old = workspace.space, self.checkpoint
        places = np.empty((space.size, 2))
        places[space.dofs] = _places(space)  # as the cells have them: at a bush's seam a node's own angle is a turn off
        places = places[: space.owned]
        sampled = space.with_ghosts(self._around(space.comm, places)._at(places))
        pressure, missing, distortion = sampled[:, :3].T.copy()
        known, wanted = (
            legvander(2 * at - 1, len(self.heights) - 1) for at in (self.heights, workspace.layers.heights)
        )
        across = np.linalg.solve(known.T, wanted.T)  # the profile is the polynomial through the layers
        return replace(
            old,
            iterate=Iterate(sampled[:, 3:] @ across, distortion, old.iterate.sump),
            state=FilmState(pressure, missing, old.state.levels),
        )

    def _around(self, comm: Comm, places: Array) -> "Portable":
        """With the cells, from all ranks, that reach into the box around this rank's places, or else are nearest it."""
        if comm.size == 1:
            return self
        low, high = self.places.min(axis=1), self.places.max(axis=1)
        boxes = comm.allgather((places.min(axis=0, initial=np.inf), places.max(axis=0, initial=-np.inf)))
        apart = [np.maximum(np.maximum(low - end, start - high).max(axis=1), 0) for start, end in boxes]
        nearest = np.array([gaps.min(initial=np.inf) for gaps in apart])
        comm.Allreduce(MPI.IN_PLACE, nearest, MPI.MIN)
        wanted = (gaps < least + _TOUCHING for gaps, least in zip(apart, nearest, strict=True))
        parts = comm.alltoall([(self.places[cells], self.values[cells]) for cells in wanted])
        found, values = map(np.concatenate, zip(*parts, strict=True))
        return replace(self, places=found, values=values)

    def _at(self, places: Array) -> Array:
        """The slack is that of the nearest node, since its sign says whether there is oil."""
        if not len(places):
            return np.zeros((0, self.values.shape[-1]))
        cells, basis = self._locate(places)
        values = np.einsum("nk,nkv->nv", basis, self.values[cells])
        values[:, 1] = self.values[cells, basis.argmax(axis=1), 1]
        return np.asarray(values)

    def _locate(self, places: Array) -> tuple[Array, Array]:
        """The cell that holds each place, and its basis functions there. Cells are taken for parallelograms."""
        near = _nearest(self.places, places)
        corners = self.places[near]
        axes = np.stack([corners[:, :, 1] - corners[:, :, 0], corners[:, :, 2] - corners[:, :, 0]], axis=-1)
        offset = np.linalg.solve(axes, (places[:, None] - corners.mean(axis=2))[..., None])[..., 0]
        best = np.arange(len(places)), np.abs(offset).max(axis=-1).argmin(axis=1)
        return near[best], basis_at(np.clip(offset[best] + 0.5, 0, 1))


def _nearest(cells: Array, places: Array) -> Array:
    """A few cells for each place, among which is the one that holds it."""
    if len(cells) * len(places) <= _FEW_PAIRS:
        middle, reach = (cells.max(axis=1) + cells.min(axis=1)) / 2, np.ptp(cells, axis=1)
        apart = np.maximum(*(np.abs(places[:, axis, None] - middle[:, axis]) - reach[:, axis] / 2 for axis in range(2)))
        count = min(_CANDIDATES, len(cells))
        return np.argpartition(apart, count - 1)[:, :count]
    from scipy.spatial import KDTree

    return np.asarray(KDTree(cells.reshape(-1, 2)).query(places, _CANDIDATES)[1] // cells.shape[1])


def _places(space: FilmSpace) -> Array:
    """Of each cell's nodes. Lands lie side by side, well apart."""
    surface, chart, land = space.layout.surface, space.cell_chart, space.points.land
    start, span = np.moveaxis(np.array([(land.start, land.end - land.start) for land in surface.lands])[land], -1, 0)
    along, across = (chart[..., 0] - start) / span, (chart[..., 1] - surface.lands[0].low) / surface.width
    return np.stack([along + 2 * land, across], axis=-1)
