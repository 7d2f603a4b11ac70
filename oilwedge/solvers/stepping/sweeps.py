"""The sweeps within one time step, until film, pose, heat and distortion agree."""

import numpy as np

from oilwedge.errors import SolveError
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.compliance import TRAPPED
from oilwedge.solvers.coupling.staggered import NEAR, Staggered
from oilwedge.solvers.coupling.state import Iterate
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.anderson import Anderson
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.stepping.motion import Motion
from oilwedge.solvers.stepping.secants import Secants

MAX_SWEEPS = 60  # in one step; a shorter step is then tried
PLAIN_SWEEPS, BLOWN_UP = 8, 10  # so many, or a residual grown so many times, show that plain sweeps lag
CYCLING = 0.1  # two of Newton's steps that leave this share of the residual are mixed with the next
SETTLED_TO = 0.3  # of the steps' tolerance, so that neither the sweeps nor the pose disturb their error estimate


class StepSweeps(Staggered):
    """`tolerance` is that of the time steps."""

    def __init__(self, problem: Problem, workspace: Workspace, tolerance: float) -> None:
        super().__init__(problem, workspace)
        self.tolerance = tolerance
        self.pose_share = 0.1  # of the tolerance; the sweeps need the pose better than the steps do
        self._mixer = Secants(self.space.comm)
        self.bending = False  # whether they take Newton's steps in the distortion

    def _settle(self, motion: Motion) -> None:
        """In a short step the oil cannot escape, so a thin bush answers a change of its gap many times over.

        Once plain sweeps have lagged for that, this step starts again with Newton's steps, and later ones keep them.
        """
        film = self.film
        first = self.iterate, film.pose, film.distortion, film.pressure.state
        if not self._sweep(motion):
            self.bending = True
            self.iterate, film.pose, film.distortion, film.pressure.state = first
            self._sweep(motion)

    def _sweep(self, motion: Motion) -> bool:
        """Until the film causes the temperatures and distortion that it was solved with. False if its bending lags."""
        mixer, residuals, comm = self._mixer, list[float](), self.space.comm
        mixer.begin()
        newton = Anderson(comm)  # where the pressure is about zero, Newton's steps may rupture and fill a film in turn
        for sweep in range(MAX_SWEEPS):
            if sweep == MAX_SWEEPS // 3:
                mixer.forget_earlier_steps()
            self._impose(self.iterate)
            motion.settle(SETTLED_TO * self.tolerance * self.pose_share)
            given, returned = self.iterate.packed(), self._bounded(self._respond(self.iterate))
            weights = self.weights() if self.coupled else np.zeros(1)
            change = np.abs(returned.packed() - given) * weights
            residuals.append(residual := largest(comm, change))
            if residual < SETTLED_TO * self.tolerance:
                self._accept(returned)
                return True
            if not np.isfinite(residual):
                break
            if self.bending:
                corrected = self._with_compliance(returned, motion.miss, TRAPPED).packed()
                if len(residuals) < 3 or not CYCLING * residuals[-3] < residual < NEAR:
                    newton.forget()
                step = newton.mix(given, corrected, weights, 1.0) - given
            elif self._lags(returned.like(change), residuals):
                return False
            else:
                step = mixer.mix(given, returned.packed(), weights) - given
            step /= max(1.0, 2 * largest(comm, np.abs(step) * weights))
            self.iterate = self._bounded(self.iterate.like(given + step))
        raise SolveError(f"film, heat and distortion did not settle on one another (the residual is {residual:.2g})")

    def _lags(self, change: Iterate, residuals: list[float]) -> bool:
        slow = len(residuals) > PLAIN_SWEEPS or residuals[-1] > BLOWN_UP * residuals[0]
        return self.pressed and slow and largest(self.space.comm, change.distortion) >= residuals[-1] / 2
