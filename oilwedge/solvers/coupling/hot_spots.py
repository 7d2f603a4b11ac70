"""Whether faces that rub are thermoelastically unstable (Barber, Proc. R. Soc. A 312, 1969).

Heat swells a spot that rubs, and the swelling rubs harder. If one round of that, at a steady load, gives back more than
it began with, the bearing leaves the state for a hot spot, which is finer than any mesh. That gain is an eigenvalue of
the sweep.
"""

from collections.abc import Callable

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.fem.parallel import Comm, largest, total

ROUNDS = 5
NUDGE = 1e-3  # as a sweep's residual counts it


def swelling_gain(loop: Staggered, point: Checkpoint) -> float:
    """At the least; 0 unless some spot is warmed more by rubbing than by its oil. Collective; it moves the loop."""
    film, space, model = loop.film, loop.space, loop.problem.case.model
    if not (film.overlap and model.thermal == "conjugate" and model.expands):
        return 0.0
    loop.go_back(point)
    rubbing = np.abs(film.flow.rubbing_shear)
    if not largest(space.comm, rubbing - np.abs(film.flow.viscous_shear(film.fill)[..., 0])) > 0:
        return 0.0
    here, weights, held = point.iterate.packed(), loop.weights(), Target(point.load)
    swelling = np.r_[np.zeros(point.iterate.rise.size), -space.at_nodes(rubbing), 0 * point.iterate.sump.packed()]

    def answer(change: Array) -> Array:
        step = NUDGE / largest(space.comm, np.abs(change) * weights)
        return (loop.swept(point.iterate.like(here + step * change), held).packed() - settled) / step

    try:
        settled = loop.swept(point.iterate, held).packed()
        return _greatest_growth(space.comm, answer, swelling, weights)
    except SolveError:
        return 0.0


def _greatest_growth(comm: Comm, answer: Callable[[Array], Array], first: Array, weights: Array) -> float:
    """The greatest real eigenvalue that Arnoldi's method finds, less its residual."""

    def dot(one: Array, other: Array) -> float:
        return total(comm, one * other * weights**2)

    basis, hessenberg = [first / np.sqrt(dot(first, first))], np.zeros((ROUNDS + 1, ROUNDS))
    for column in hessenberg.T:
        left = answer(basis[-1])
        for row, known in enumerate(basis):
            column[row] = dot(left, known)
            left = left - column[row] * known
        column[len(basis)] = size = np.sqrt(dot(left, left))
        basis.append(left / size)
    values, vectors = np.linalg.eig(hessenberg[:-1])
    return float(np.max((values.real - np.abs(hessenberg[-1, -1] * vectors[-1])) * (values.imag == 0), initial=0.0))
