"""How a pad's support yields: as a spring, a bed of springs, or Hertz's contact of a ball or a cylinder.

Both parts of a contact are of one material. With E* = E / (2 - 2 nu^2), and R the crown's radius relative to its seat:

    ball:      approach = (9 F^2 / (16 R E*^2))^(1/3)                 peak = (6 F E*^2 / (pi^3 R^2))^(1/3)
    cylinder:  approach = F / (pi L E*) (2 ln(4 crown / b) - 1)       peak = 2 F / (pi b L),  b^2 = 4 F R / (pi L E*)

A line contact's approach depends on where it is measured; it is taken between points a crown radius deep in each part.
"""

import math
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.pad import Pivot

_NEWTON_STEPS = 8  # in logarithms the law is nearly straight, so these reach round-off
_WIDEST = 0.5  # of the crown radius: the logarithm is held there, far beyond where Hertz's theory ends


@dataclass(frozen=True)
class Contact:
    """Hertz's contact, in series with `pivot.stiffness` if that is given. Forces are positive."""

    pivot: Pivot

    @property
    def _modulus(self) -> float:
        return (self.pivot.youngs_modulus or 0.0) / (2 - 2 * (self.pivot.poisson_ratio or 0.0) ** 2)

    @property
    def _crown(self) -> float:
        return self.pivot.crown_radius or 0.0

    @property
    def _radius(self) -> float:
        return 1 / (1 / self._crown - 1 / (self.pivot.seat_radius or math.inf))

    def half_width(self, force: Array) -> Array:
        if self.pivot.contact_length is None:
            return np.cbrt(3 * force * self._radius / (4 * self._modulus))
        return np.sqrt(4 * force * self._radius / (np.pi * self.pivot.contact_length * self._modulus))

    def peak_pressure(self, force: Array) -> Array:
        half = self.half_width(force)
        return 2 * self._modulus * half / self._radius / (np.pi if self.pivot.contact_length is None else 4)

    def approach(self, force: Array) -> tuple[Array, Array]:
        """And its derivative."""
        half, spring = self.half_width(force), 1 / (self.pivot.stiffness or math.inf)
        if self.pivot.contact_length is None:
            return half**2 / self._radius + spring * force, 1 / (2 * half * self._modulus) + spring
        unit = 1 / (np.pi * self.pivot.contact_length * self._modulus)
        depth = 2 * np.log(4 / np.minimum(half / self._crown, _WIDEST)) - 1
        return (unit * depth + spring) * force, unit * (depth - (half < _WIDEST * self._crown)) + spring

    def force(self, approach: Array) -> Array:
        force = np.ones_like(approach)
        for _ in range(_NEWTON_STEPS):
            found, slope = self.approach(force)
            force = force * (approach / found) ** (found / (slope * force))
        return force


@dataclass(frozen=True)
class Seats:
    """The springs or contacts under all the modelled pads.

    `levers` has a row for each: how far a unit of each pose coordinate compresses it. `share` turns the given
    stiffness into that of the modelled film, which for an infinite slider is not a metre wide.
    `washer` takes a levelling washer's travel out of a pose, since that compresses nothing.
    """

    pivot: Pivot
    levers: Array
    share: float = 1.0
    washer: Array | None = None

    @property
    def contact(self) -> Contact | None:
        return None if self.pivot.crown_radius is None else Contact(self.pivot)

    def loads(self, pose: Array) -> Array:
        """On each, as the case would count them. A contact pulls too, so that an unloaded pad keeps its place."""
        squeeze = self.levers @ (pose if self.washer is None else self.washer @ pose)
        if self.contact is None:
            return np.asarray((self.pivot.stiffness or 0.0) * squeeze)
        return np.asarray(np.sign(squeeze) * self.contact.force(np.abs(squeeze) + 1e-30))

    def rates(self, pose: Array) -> Array:
        """The stiffness of each at its load."""
        if self.contact is None:
            return np.full(len(self.levers), self.pivot.stiffness or 0.0)
        return 1 / self.contact.approach(np.abs(self.loads(pose)) + 1e-30)[1]

    def reaction(self, pose: Array) -> Array:
        """The generalised force with which the pads press on them."""
        return np.asarray(self.share * self.loads(pose) @ self.levers)

    def stiffness(self, pose: Array) -> Array:
        """The derivative of `reaction`."""
        return np.asarray(self.share * (self.levers.T * self.rates(pose)) @ self.levers)

    def sinking(self, load: float) -> float:
        """Of a pad that carries this load without tilting."""
        each = np.array(max(load, 1e-30) / self.share / len(self.pivot.positions or [None]))
        if self.contact is None:
            return float(each / (self.pivot.stiffness or math.inf))
        return float(self.contact.approach(each)[0])
