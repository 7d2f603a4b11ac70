"""What the faces' texture does to flow, shear and contact. Vectors are (along, across) the motion."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.polynomial.legendre import leggauss

from oilwedge.arrays import Array, Values
from oilwedge.models.film.tensors import along_only, tensor

FITTED_FROM = 0.5  # the least gap over rms roughness in Patir and Cheng's fits
CONTACT_RATIO = 3  # asperities touch where the film is under this many times the rms roughness
TOUCHING = 5e-8  # m: no machined face is smooth enough for a thinner film
_EXACT, _FINE = leggauss(6), leggauss(24)


@dataclass(frozen=True)
class Texture:
    """The averages that replace the gap h in the smooth equations. Tensors have two last axes of 2."""

    mean_gap: Array
    cubed_gap: Array  # tensor: h^3 in pressure flow
    dragged_gap: Array  # vector: h in shear flow
    inverse_gap: Array  # vector: 1/h in viscous shear
    pressed_gap: Array  # tensor: h in the drag of pressure flow on the runner
    open_share: Values = 1.0  # of the area, where film pressure and shear act
    contact_pressure: Values = 0.0
    contact_shear: Values = 0.0


class Faces(Protocol):
    """A model of the two faces. Arrays hold a row of points for each cell."""

    @property
    def overlap(self) -> Values:
        """How far the nominal gap may fall below zero as asperities flatten, m."""

    def texture(self, gap: Array) -> Texture: ...


class Smooth:
    overlap = 0.0

    def texture(self, gap: Array) -> Texture:
        cube = gap * gap * gap
        return Texture(gap, tensor(cube, cube), along_only(gap), along_only(1 / gap), tensor(gap, gap))


@dataclass(frozen=True)
class Christensen:
    """Ridges along or across the motion, with plastic contact: Christensen (1969), Daugherty (1984)."""

    half_range: Values
    transverse: bool
    yield_stress: float
    shear_strength: float
    cutoff: float  # of the half range
    moving: bool = False  # whether they are on the face that runs past the load

    @property
    def overlap(self) -> Values:
        return 0.9 * self.half_range

    def texture(self, gap: Array) -> Texture:
        c = self.half_range
        opened, first, third = positive_moments(gap / c)
        minus_one, minus_two, minus_three = tabulated_moments(self.cutoff)(gap / c)
        closed = np.maximum(1 - opened, 0)
        with_ridges = c**3 * (third + closed * self.cutoff**3)
        against_ridges = c**3 / (minus_three + closed / self.cutoff**3)
        mean, crossing = c * first, (minus_two + closed / self.cutoff**2) * against_ridges / c**2
        # Seen from moving ridges the same oil crosses them, and the mean gap's oil goes along with them.
        crossed = 2 * mean - crossing if self.moving else crossing
        if self.transverse:
            form_drag = 3 * ((minus_one + closed / self.cutoff) / c - crossing**2 / against_ridges)
            cubed, pressed = tensor(against_ridges, with_ridges), tensor(crossed, mean)
            dragged, inverse = crossed, minus_one / c + form_drag
        else:
            cubed, pressed = tensor(with_ridges, against_ridges), tensor(mean, crossed)
            dragged, inverse = mean, minus_one / c
        contact = self.yield_stress * closed, self.shear_strength * closed
        return Texture(mean, cubed, along_only(dragged), along_only(inverse), pressed, opened, *contact)


def height_density(height: Array) -> Array:
    """Christensen's polynomial stand-in for the Gaussian, on heights from -1 to 1."""
    bell = np.maximum(1 - height * height, 0)
    return 35 / 32 * bell * bell * bell


def positive_moments(gap: Array) -> tuple[Array, Array, Array]:
    """E(1), E(H) and E(H^3) over the open area, for H = gap + height in half ranges."""
    heights, weights = _rule(np.clip(-gap, -1, 1), np.ones_like(gap), _EXACT)
    weights, local = weights * height_density(heights), gap[..., None] + heights
    return weights.sum(-1), (weights * local).sum(-1), (weights * local * local * local).sum(-1)


def negative_moments(gap: Array, cutoff: float) -> tuple[Array, Array, Array]:
    """E(1/H), E(1/H^2) and E(1/H^3) over the open area. They diverge at contact, so H counts as at least `cutoff`."""
    low, high = np.maximum(gap - 1, cutoff), np.maximum(gap + 1, cutoff)
    logs, weights = _rule(np.log(low), np.log(high), _FINE)  # in log H, where the integrands are smooth
    local = np.exp(logs)
    weights = weights * height_density(local - gap[..., None])
    heights, thin = _rule(np.clip(-gap, -1, 1), np.clip(cutoff - gap, -1, 1), _EXACT)
    cut = (thin * height_density(heights)).sum(-1)
    return (
        weights.sum(-1) + cut / cutoff,
        (weights / local).sum(-1) + cut / cutoff**2,
        (weights / (local * local)).sum(-1) + cut / cutoff**3,
    )


@functools.cache
def tabulated_moments(cutoff: float) -> Callable[[Array], Array]:
    """`negative_moments` to six digits and far faster. Knots crowd where the first and last asperities touch."""
    from scipy.interpolate import CubicSpline

    knots = np.r_[np.tanh(np.linspace(-2.5, 7, 2500)), 1 + np.geomspace(2e-6, 1e8, 3000)]
    spline = CubicSpline(np.log(knots + 2), np.log(negative_moments(knots, cutoff)), axis=1)
    return lambda gap: np.exp(spline(np.log(np.clip(gap, knots[0], knots[-1]) + 2)))


def _rule(low: Array, high: Array, gauss: tuple[Array, Array]) -> tuple[Array, Array]:
    half = (high - low)[..., None] / 2
    return low[..., None] + half * (gauss[0] + 1), half * gauss[1]
