"""Thermal layers at the faces that are thinner than the points across the gap can hold.

The point on a still face has its share of the friction but no flow, so it must conduct that heat to the next point.
Where oil rushes out of a feed, the true layer is far thinner than their distance and the flow carries the heat off. The
face would then come out many times too hot, and thin its own oil without end. So there it is given the flow in its own
share of the gap, as a finite volume would have. A layer that the points resolve is left alone.
"""

import functools

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.layout import Edge
from oilwedge.models.film.crossfilm import Layers
from oilwedge.models.film.tensors import dot
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.space import FilmSpace

_APART = 1e6  # m between lands, so that no inlet counts for another's


class FaceLayers:
    """Creating it is collective."""

    def __init__(self, space: FilmSpace, layers: Layers) -> None:
        self.layers, self._run = layers, _run_from_inlets(space)

    def profiles(self, film: PosedFilm) -> tuple[Array, Array]:
        """The layers' shares of the shear flow and of the pressure flow, at points."""
        layers, section = self.layers, film.section
        if layers.count == 1:
            return section.couette_share, section.poiseuille_share
        shares = np.array([section.couette_share, section.poiseuille_share])
        (weight, next_weight), first_step = layers.weights[:2], layers.heights[1]
        for face, beside in ((0, 1), (-1, -2)):
            gains = (shares[..., beside] - shares[..., face]) * weight / (2 * first_step)  # at the volume's middle
            gains *= self._unresolved(film, weight * gains)
            shares[..., face] += gains
            shares[..., beside] -= gains * weight / next_weight
        return shares[0], shares[1]

    def _unresolved(self, film: PosedFilm, shares: Array) -> Array:
        """From 0 to 1, as these shares of the two flows would carry off more of a face's heat than it conducts."""
        flow, oil = film.flow, film.model.fluid.table
        flux = shares[0, ..., None] * flow.dragged + shares[1, ..., None] * flow.pressed
        carried = (oil.specific_heat or 0.0) ** 2 * dot(flux, flux)
        conductance = (oil.conductivity or 0.0) * flow.mixing / (self.layers.heights[1] * flow.texture.mean_gap)
        return np.asarray(carried / (carried + (conductance * self._run) ** 2))


def _run_from_inlets(space: FilmSpace) -> Array:
    """How far each point lies from where oil enters its land, and so how long its layers have had to grow."""
    places = np.column_stack([space.mesh.geometry.x, _APART * space.node_land])
    inlets = np.concatenate(space.comm.allgather(places[np.isin(space.edges, (Edge.FEED, Edge.RECESS))]))
    distances = (np.linalg.norm(places - inlet, axis=1) for inlet in inlets)
    return space.at_points(functools.reduce(np.minimum, distances, np.full(space.size, _APART)))
