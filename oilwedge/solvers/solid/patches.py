"""Where a support bears on a body's back: a disc, a ring or a strip, about the pivot or at each spring."""

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.tables.pad import Pivot
from oilwedge.errors import CaseError
from oilwedge.models.mechanisms.poses import seat_points
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.locating import element
from oilwedge.solvers.fem.parallel import added, largest, smallest, total
from oilwedge.solvers.solid.space import SolidSpace

LEVEL = 0.01  # of the thickness: a face that ends this much short of another does not touch the support
_SAMPLES = 12  # along each side of a facet
_ASTRAY = 0.1  # of the pad's shorter side: a support that far from any part of the back has missed it


class Patches:
    """Each facet is sampled at many points, and a patch's outline is blurred over their spacing. Collective."""

    def __init__(self, solid: SolidSpace, problem: Problem, land: int) -> None:
        back = self.back = solid.back.part(solid.land[solid.back.nodes[:, 0]] == land)
        self.comm, self.node_count, self.problem, self.land = solid.comm, solid.size, problem, land
        steps, square = (np.arange(_SAMPLES) + 0.5) / _SAMPLES, back.nodes.shape[1] == 9
        local = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        sides = back.places[:, 1:3] - back.places[:, :1]
        lengths = np.linalg.norm(sides, axis=-1)
        if not square:  # the middles of equal triangles
            local = np.concatenate([local - 1 / (6 * _SAMPLES), local + 1 / (6 * _SAMPLES)])
            local = local[local.sum(axis=1) < 1]
        self._basis = element(back.nodes.shape[1]).tabulate(0, local)[0, ..., 0]
        self._samples = self._basis @ back.places
        self._areas = lengths.prod(axis=1)[:, None] * np.ones(len(local))
        if not square or problem.surface.recesses or problem.surface.groove:  # the facets are then far from rectangles
            slopes = element(back.nodes.shape[1]).tabulate(1, local)[1:, ..., 0]
            self._areas = np.linalg.norm(np.cross(slopes[0] @ back.places, slopes[1] @ back.places), axis=-1)
        sizes = np.abs(sides[..., 0]).max(axis=1) if problem.surface.infinite else lengths
        self.spacing = total(self.comm, sizes) / total(self.comm, sizes.size)

    def weights(self, pivot: Pivot | None) -> sparse.csr_array:
        """For each patch a partial array of each node's share of it. Without a pivot the whole back is one."""
        problem = self.problem
        if pivot is None:
            return self._row(np.ones_like(self._areas))
        seats = seat_points(problem.surface, pivot, problem.statics.pivots())
        centres = np.column_stack([seats.along[self.land], seats.across[self.land]])
        return sparse.vstack([self._row(self._cover(pivot, centre)) for centre in centres], format="csr")

    def _cover(self, pivot: Pivot, centre: Array) -> Array:
        distance = self._distance(pivot, centre)
        nearest = smallest(self.comm, distance)
        radius, size = (pivot.patch_diameter or 0) / 2, min(self.problem.case.bearing.pad_size)
        if nearest > radius + _ASTRAY * size:
            raise CaseError("has no part of the body's back over it; move it", "bearing.pivot")
        blur = max(2 * nearest, self.spacing / _SAMPLES)
        bore = (pivot.patch_bore or 0) / 2
        cover = np.clip(0.5 + (max(radius, blur) - distance) / blur, 0, 1)
        cover = cover - np.clip(0.5 + (bore - distance) / blur, 0, 1) * bool(bore)
        if pivot.positions is None and not (pivot.is_rib or self.problem.surface.infinite):
            self._check_beneath(centre, cover)
        return cover

    def _check_beneath(self, centre: Array, cover: Array) -> None:
        """A boss or button that lies wholly to one side of the pivot could only bear on it by pulling."""
        surface, lands, facets = self.problem.surface, np.full(1, self.land), self._touching(cover)
        offsets = self._samples[facets][cover[facets] > 0] - surface.place(centre[None], lands, self.back.thickness)
        normal = surface.normal(centre[:1], lands)[0]
        offsets -= np.outer(offsets @ normal, normal)
        aside = added(self.comm, offsets.sum(axis=0)) / total(self.comm, len(offsets))
        if smallest(self.comm, offsets @ aside) > np.linalg.norm(aside) * self.spacing / _SAMPLES:
            raise CaseError("lies beside the rearmost face of the body, such as its button; move it", "bearing.pivot")

    def _distance(self, pivot: Pivot, centre: Array) -> Array:
        """From the middle of a patch, or from the line of a rib."""
        surface, lands = self.problem.surface, np.full(1, self.land)
        here, further = surface.place(np.array([centre, centre + np.eye(2)[1]]), lands, self.back.thickness)
        offsets = self._samples - here
        if pivot.is_rib or surface.infinite:
            return np.asarray(np.linalg.norm(np.cross(offsets, further - here), axis=-1))
        return np.asarray(np.linalg.norm(offsets, axis=-1))

    def _touching(self, cover: Array) -> Array:
        """A flat support touches only the rearmost face over it."""
        facets = np.flatnonzero(cover.any(axis=1))
        reach = self.back.reach[facets]
        return facets[reach >= largest(self.comm, reach) - LEVEL * self.back.thickness]

    def _row(self, cover: Array) -> sparse.csr_array:
        facets = self._touching(cover)
        shares, nodes = ((cover * self._areas)[facets] @ self._basis).ravel(), self.back.nodes[facets].ravel()
        return sparse.csr_array((shares / total(self.comm, shares), (0 * nodes, nodes)), shape=(1, self.node_count))
