"""Reynolds' equation: the film conserves mass.

    div(fill q) + d(density h)/dt = 0,      q = h F U - h^3 G grad p

The faces drag oil along, and pressure drives it downhill. F and G are integrals across the gap (`crossfilm`). Rough
faces replace the powers of h by averages (`roughness`), and turbulence and shear thinning add resistance.

A liquid ruptures at its cavitation pressure. At every point either the film is full and the pressure is above that
floor, or the pressure is at the floor and oil is missing.

Arrays hold a row of points for each cell, vectors are (along, across) the motion, and fluxes are in kg/(m s).
"""

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.models.film.roughness import Texture
from oilwedge.models.film.tensors import along_only, apply
from oilwedge.models.film.weak import Integrals

LEAST_FILL = 0.01  # a face stays wet, which keeps the energy equation defined where no oil passes


def shear_flow(texture: Texture, couette: Array, density: Array, sliding: Array, wall_speed: Array) -> Array:
    """h F U, and the whole film's ride on a wall that moves too."""
    return (couette * sliding)[..., None] * texture.dragged_gap + along_only(density * wall_speed * texture.mean_gap)


def conductance(texture: Texture, poiseuille: Array, resistance: Array) -> Array:
    """The tensor h^3 G, with the resistance in each direction raised by a factor."""
    slowing = np.sqrt(resistance[..., :, None] * resistance[..., None, :])
    return np.asarray(poiseuille[..., None, None] * texture.cubed_gap / slowing)


def pressure_flow(conductance: Array, gradient: Array) -> Array:
    """-h^3 G grad p."""
    return -apply(conductance, gradient)


def sliding_shear(texture: Texture, viscosity: Array, sliding: Array) -> Array:
    """mu U / h, on both faces."""
    return (viscosity * sliding)[..., None] * texture.inverse_gap


def pressure_shear(texture: Texture, gradient: Array) -> Array:
    """h grad p: twice the drag of pressure flow on the runner, with the push on its asperities."""
    return apply(texture.pressed_gap, gradient)


def pressure_drop(texture: Texture, gradient: Array) -> Array:
    """h grad p: the drag on the runner less that on the wall. The forces on the oil balance, so h is the mean gap."""
    return texture.mean_gap[..., None] * gradient


def net_outflow(mesh: Integrals, flux: Array) -> Array:
    """div q in weak form: the mass that leaves each node, kg/s. It is the equation's residual."""
    return -mesh.load(flux)


def outflow_by_pressure(mesh: Integrals, conductance: Array, flux_by_pressure: Array) -> Array:
    """The derivative of `net_outflow`: through the pressure's gradient, and through the laws that its level changes."""
    return mesh.diffusion(conductance) - mesh.storage(flux_by_pressure)


def squeeze(mesh: Integrals, density: Array, opening: Array) -> Array:
    """density dh/dt: the mass that each node stores as the gap opens."""
    return mesh.load(source=density * opening)


def compression(mesh: Integrals, density: Array, gap: Array, compressibility: Array) -> Array:
    """h d(density)/dt: the mass stored for each node's rise in pressure, as a matrix."""
    return mesh.storage(source=density * gap * compressibility)


def fill_fraction(missing: Values, dragged: Array) -> Array:
    """The share of the gap that holds oil, where the flux `missing` is lacking from a full film's shear flow."""
    return np.asarray(np.clip(1 - missing / np.abs(dragged), LEAST_FILL, 1))
