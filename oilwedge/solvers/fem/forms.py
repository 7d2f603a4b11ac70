"""Generic weak forms on a surface. Every number is a coefficient at the quadrature points, so each compiles once.

`frame` holds the surface's two unit vectors and the ratio of true to meshed area, so that curved surfaces are exact.
"""

from typing import Any

import ufl

DEGREE = 4  # 3 x 3 Gauss points


def _over_surface(frame: Any, integrand: Any) -> Any:
    return frame[6] * integrand * ufl.dx(metadata={"quadrature_degree": DEGREE, "quadrature_rule": "default"})


def _surface_gradient(frame: Any, field: Any) -> Any:
    """The gradient along the frame's two vectors."""
    return ufl.as_matrix([[frame[0], frame[1], frame[2]], [frame[3], frame[4], frame[5]]]) * ufl.grad(field)


def balance(space: Any, frame: Any, flux: Any, source: Any) -> Any:
    """Flux against the test function's gradient, plus a source."""
    test = ufl.TestFunction(space)
    return _over_surface(frame, ufl.dot(flux, _surface_gradient(frame, test)) + source * test)


def diffusion(space: Any, frame: Any, diffusion: Any, drift: Any) -> Any:
    """Diffusion with a drift."""
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    gradient = _surface_gradient(frame, trial)
    return _over_surface(
        frame, ufl.dot(diffusion * gradient, _surface_gradient(frame, test)) + ufl.dot(drift, gradient) * test
    )


def storage(space: Any, frame: Any, flux: Any, source: Any) -> Any:
    """`balance` for a flux and source in proportion to the unknown."""
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    return _over_surface(frame, trial * (ufl.dot(flux, _surface_gradient(frame, test)) + source * test))
