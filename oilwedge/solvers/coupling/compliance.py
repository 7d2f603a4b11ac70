"""The solids' whole compliance inside a Newton step.

The pressure solver knows only how a face yields locally. A sweep finds the rest of the distortion, and on a soft face
the next film would undo much of it. So the change that a sweep proposes is replaced by the one that survives the
film's linear answer: GMRES solves for it, at one substitution in the film's factors and one in the solid's a step.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.models.mechanisms.poses import Forces
from oilwedge.solvers.coupling.distortion import Distortion
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.causes import no_load
from oilwedge.solvers.film.equilibrium import UnbalancedError
from oilwedge.solvers.film.gap import SMALL, PosedFilm
from oilwedge.solvers.film.pressure import FilmState

type Balance = Callable[[Array, Forces], Array]  # how far a pose and its forces are from one, by free coordinate


class Effort(NamedTuple):
    """Of GMRES: the share of the residual that it may leave, and its most steps."""

    share: float
    steps: int


STEADY = Effort(0.03, 30)  # the sweep that follows gains no more digits from the heat
TRAPPED = Effort(1e-4, 90)  # oil that has no time to escape turns nanometres of error into megapascals, and ruptures


@dataclass(frozen=True)
class Answer:
    """The solved film's linear answer to a change of its gap."""

    pose: Array
    state: FilmState
    miss: Array  # of the balance of forces
    stress: Array  # at the points
    yielded: Array  # locally, at the nodes

    def plus(self, other: "Answer", share: float) -> "Answer":
        return Answer(
            self.pose + share * other.pose,
            self.state.moved(other.state, share),
            self.miss + share * other.miss,
            self.stress + share * other.stress,
            self.yielded + share * other.yielded,
        )


class LinearFilm:
    """A solved and balanced film, for small changes of its distortion."""

    def __init__(self, film: PosedFilm, balance: Balance) -> None:
        self.film, self.gap, self._balance = film, film.node_gap(), balance
        self._miss = balance(film.pose, film.forces)
        self._yielded, still = film.local_yield(), np.zeros(film.space.size)
        self._moves = [
            self._at_fixed_pose(still, np.eye(len(film.pose))[coordinate], film.small_step(coordinate))
            for coordinate in film.statics.free(film.target)
        ]
        self._jacobian = np.array([move.miss for move in self._moves]).T
        if not np.isfinite(self._jacobian).all():
            raise UnbalancedError(no_load(film))

    def answer(self, opening: Array) -> Answer:
        """To more distortion at the nodes, with the forces balanced again."""
        step = SMALL / (largest(self.film.space.comm, np.abs(opening) / self.gap) or 1.0)
        answer = self._at_fixed_pose(opening, 0 * self.film.pose, step)
        if self._moves:
            for move, share in zip(self._moves, np.linalg.lstsq(self._jacobian, -answer.miss)[0], strict=True):
                answer = answer.plus(move, share)
        return answer

    def _at_fixed_pose(self, opening: Array, moved: Array, step: float) -> Answer:
        film, pressure = self.film, self.film.pressure
        nudged, pose = copy.copy(film), film.pose + step * moved
        nudged.distortion = film.distortion + step * opening
        conditions = nudged.conditions(pose)
        rate = pressure.response(film.outflow_rate(pressure.flow(conditions, pressure.state.pressure), step))
        state = pressure.state.moved(rate, step)
        flow = pressure.flow(conditions, state.pressure)
        miss = self._balance(pose, nudged.forces_at(flow, pose, state))
        changes = (
            miss - self._miss,
            flow.normal_stress - film.flow.normal_stress,
            film.local_yield(flow, state) - self._yielded,
        )
        return Answer(moved, rate, *(change / step for change in changes))


@stage("Distortion")
def newton_change(linear: LinearFilm, distortion: Distortion, proposed: Array, effort: Effort) -> Array:
    """The change of the distortion at the nodes after which, to first order, a sweep would propose no more."""
    system, owned, gap = linear.film.pressure.system, linear.film.space.owned, linear.gap

    class Operator:
        def mult(self, _: Any, given: Any, result: Any) -> None:
            opening = system.spread(given) * gap
            answer = linear.answer(opening)
            result.array[:] = ((opening - distortion.response(answer.stress) + answer.yielded) / gap)[:owned]

    matrix = PETSc.Mat().createPython(system.matrix.sizes, Operator(), system.matrix.comm)
    krylov, (change, right) = PETSc.KSP().create(matrix.comm), system.matrix.createVecs()
    try:
        krylov.setOperators(matrix)
        krylov.setType("gmres")
        krylov.pc.setType("none")
        krylov.setTolerances(rtol=effort.share, max_it=effort.steps)
        right.array[:] = (proposed / gap)[:owned]
        krylov.solve(right, change)
        return system.spread(change) * gap
    finally:
        for item in (krylov, matrix, change, right):
            item.destroy()
