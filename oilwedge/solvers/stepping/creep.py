"""The slow creep of a film under a cycle of load that is too quick for its squeeze.

If a cycle lasts a share r of the time in which the film settles, it closes only that share of the way to the state that
repeats. A small change in one cycle then proves nothing, so the change is divided by the least that r can be.
"""

import numpy as np
from mpi4py import MPI

from oilwedge.arrays import Array
from oilwedge.solvers.fem.anderson import Anderson
from oilwedge.solvers.stepping.march import March

LONGEST_LEAP = 0.3  # of the film
SWINGS = 4  # times the film's swing in a cycle gives r if the load, held either way, would change the film altogether
HELD = 1e-3  # the least r that is counted if the mean load has a steady film, since the run has then begun there
STILL = 1e-12  # of the film: the round-off of the pose
RELAXATION = 0.3  # r may be three times the share of a pad that slides past


class Creep:
    """Call `begin`, then `sample` after each step, then `to_come`. Every method is collective."""

    def __init__(self, march: March) -> None:
        self.march, self._mixer = march, Anderson(MPI.COMM_SELF, depth=6)
        self._has_leapt = False

    def begin(self) -> None:
        self._start = self._least = self._most = self.march.state["pose"]

    def sample(self) -> None:
        pose = self.march.state["pose"]
        self._least, self._most = np.minimum(self._least, pose), np.maximum(self._most, pose)

    def _way(self) -> Array:
        """To the pose that repeats, or further. Both the sliding and the film's own swing show a least r."""
        march, levers = self.march, self.march.levers()
        moved, swing = march.state["pose"] - self._start, ((self._most - self._least) * levers).max()
        if np.abs(moved * levers).max() < STILL:
            return 0 * moved
        least = max(march.schedule.passes, SWINGS * swing, HELD * (march.schedule.obstacle is None))
        return np.asarray(moved * (levers > 0) / min(least, 1))

    def to_come(self) -> float:
        """As a share of the film."""
        return float(np.abs(self._way() * self.march.levers()).max())

    def leap(self) -> Array | None:
        """None after a leap, since the next cycle must first let the quick parts settle."""
        self._has_leapt = not self._has_leapt
        if not self._has_leapt:
            return None
        pose, levers, way = self.march.state["pose"], self.march.levers(), self._way()
        step = self._mixer.mix(self._start, self._start + way, levers, RELAXATION) - pose
        if (step * way) @ levers**2 <= 0:
            self._mixer.forget()
            step = RELAXATION * way
        return np.asarray(step * (levers > 0) / max(1.0, np.abs(step * levers).sum() / LONGEST_LEAP))
