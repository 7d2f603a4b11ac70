"""The flow and heating in each layer across the gap, as the energy equation needs them."""

from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.film import energy
from oilwedge.models.film.crossfilm import Layers
from oilwedge.solvers.film.content import filling
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.heat.face_layers import FaceLayers
from oilwedge.solvers.heat.lumped import heat_released
from oilwedge.solvers.heat.projection import FluxProjection


@dataclass(frozen=True)
class LayerFlow:
    """Everything is per unit of the gap's relative height, with a layer on the last axis (before a vector's)."""

    flux: Array  # at points, kg/(m s)
    heating: Array  # at points, W/m^2
    outflow: Array  # through the nodes on the edges, kg/s
    spreading: Array  # at nodes: the divergence of the flux, which flow across the gap must feed, kg/(m^2 s)
    dragged_share: Array  # at nodes: the profile of shear flow


def layer_flow(film: PosedFilm, faces: FaceLayers, projection: FluxProjection | None) -> LayerFlow:
    space, flow, layers = film.space, film.flow, faces.layers
    stored, (couette, poiseuille) = filling(film), faces.profiles(film)
    dragged = flow.dragged * np.asarray(film.fill)[..., None]
    if projection is not None:
        dragged = dragged + projection.correction(dragged + flow.pressed, film.pressure.outflow + stored)
    flux = couette[..., None] * dragged[..., None, :] + poiseuille[..., None] * flow.pressed[..., None, :]
    heating = _heating(film, layers, flux)
    if layers.count == 1:
        return LayerFlow(
            flux, heating, film.pressure.outflow[:, None], np.zeros((space.size, 1)), np.ones((space.size, 1))
        )
    couette_share = space.at_nodes(couette)
    outflow = _edge_outflow(film, couette_share, space.at_nodes(poiseuille))
    # Continuity in weak form needs no derivative of the gap, so it holds across a step too.
    spreading = outflow - space.summed(np.column_stack([space.load(flux[..., k, :]) for k in range(layers.count)]))
    spreading += stored[:, None]  # the layers share alike in the oil that an opening gap takes in
    spreading -= (spreading @ layers.weights)[:, None] * couette_share
    return LayerFlow(flux, heating, outflow, spreading / space.node_area[:, None], couette_share)


def _edge_outflow(film: PosedFilm, couette_share: Array, poiseuille_share: Array) -> Array:
    """Split each node's outflow into shear flow and pressure flow, and give each its own profile.

    A node's fill is only a mean around it. Streamers leave with no pressure flow, so as much of the difference as the
    missing oil can explain is shear flow too. It would otherwise flow backward, and bring in cold oil.
    """
    space, pressure = film.space, film.pressure
    swept = space.summed(space.load(space.scale[..., None] * np.array([1.0, 0.0]))) * ~pressure.free
    full, fill = swept * space.at_nodes(film.flow.dragged[..., 0] / space.scale), pressure.node_fill(film.flow)
    missing = np.maximum(full, 0) * (1 - fill)  # of the shear flow that leaves
    dragged = np.clip(pressure.outflow, full * fill - missing, full * fill + missing)
    return dragged[:, None] * couette_share + (pressure.outflow - dragged)[:, None] * poiseuille_share


def _heating(film: PosedFilm, layers: Layers, flux: Array) -> Array:
    if layers.count == 1:
        return heat_released(film)[..., None]
    conditions = film.conditions(film.pose)
    return energy.heat_by_layer(conditions, film.flow, film.fill, layers, flux, gas=film.model.fluid.is_gas)
