"""What the solids' two equations share: a body's layers, and integration over it."""

from typing import Any

import numpy as np
import ufl

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body

DEGREE = 4  # 3 Gauss points along each axis


def over_body(integrand: Any, degree: int = DEGREE) -> Any:
    return integrand * ufl.dx(metadata={"quadrature_degree": degree})


def layer_property(body: Body, name: str, depth: Array) -> Array:
    """A material property at depths behind the face, in the lining or behind it."""
    lining = body.lining or body
    return np.where(depth < lining.thickness, getattr(lining, name) or 0.0, getattr(body, name) or 0.0)
