"""Linear thermo-elasticity of a pad, bush, collar or shaft.

    div(stress) = 0,      stress = 2 G strain + lambda tr(strain) I - 3 K alpha (T - T_reference) I

The film presses on the face, and the support takes the reaction. The moduli are coefficients, so a new material
compiles nothing. In a body of revolution the first coordinate is the radius, `weight` is that radius, and `curvature`
is its inverse.
"""

from typing import Any

import numpy as np
import ufl

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.models.solid.body import layer_property, over_body

ELASTIC_KEYS = ("youngs_modulus", "poisson_ratio", "expansion")


def elastic_constants(body: Body, depth: Array) -> tuple[Array, Array, Array]:
    """`moduli` at depths behind the face."""
    return moduli(*(layer_property(body, name, depth) for name in ELASTIC_KEYS))


def moduli(modulus: Array, poisson: Array, expansion: Array) -> tuple[Array, Array, Array]:
    """The shear modulus, Lame's first parameter and the stress of restrained expansion per kelvin."""
    bulk = modulus / (1 - 2 * poisson)
    return modulus / (2 + 2 * poisson), bulk * poisson / (1 + poisson), bulk * expansion


def strain(displacement: Any, curvature: Any = None) -> Any:
    """The symmetric gradient, with the hoop strain in a body of revolution."""
    plane = ufl.sym(ufl.grad(displacement))
    if curvature is None:
        return plane
    hoop = curvature * displacement[0]
    return ufl.as_matrix([[plane[0, 0], plane[0, 1], 0], [plane[1, 0], plane[1, 1], 0], [0, 0, hoop]])


def elastic_stress(strain: Any, shear_modulus: Any, lame: Any) -> Any:
    """Hooke's law."""
    return 2 * shear_modulus * strain + lame * ufl.tr(strain) * ufl.Identity(3)


def elasticity_tensor(shear_modulus: float, lame: float) -> Array:
    """Hooke's law in numbers: stress (i, m) for a unit derivative of displacement j along axis n."""
    pairs = np.multiply.outer(np.eye(3), np.eye(3))
    return lame * pairs + shear_modulus * (pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1))


def face_factor(space: Any, first: Any, second: Any) -> Any:
    """The face's part of a flat solid's integral of two derivatives, along these axes. It does not vary along z."""
    test, trial = (
        ufl.dot(ufl.as_vector([field.dx(0), field.dx(1), field]), axis)
        for field, axis in ((ufl.TestFunction(space), first), (ufl.TrialFunction(space), second))
    )
    return over_body(test * trial)


def stiffness(space: Any, shear_modulus: Any, lame: Any, weight: Any = 1, curvature: Any = None) -> Any:
    """The work of the elastic stress in a virtual strain."""
    real, virtual = (strain(field, curvature) for field in (ufl.TrialFunction(space), ufl.TestFunction(space)))
    work = ufl.inner(elastic_stress(real, shear_modulus, lame), virtual)
    return over_body(weight * work, 2 * space.ufl_element().degree)


def thermal_load(space: Any, stress_per_kelvin: Any, rise: Any, weight: Any = 1, curvature: Any = None) -> Any:
    """The work of restrained expansion in a virtual strain."""
    return over_body(weight * stress_per_kelvin * rise * ufl.tr(strain(ufl.TestFunction(space), curvature)))
