"""The slow creep of a film from cycle to cycle, and leaps toward its end.

If a cycle closes only a share r of the way to the pose that repeats, a small move in one proves nothing. Secants of
the moves of several cycles give the way that is left. Until there are two, the move is divided by the least likely r.
"""

from collections import deque
from typing import Any

import numpy as np
from mpi4py import MPI

from oilwedge.arrays import Array
from oilwedge.solvers.fem.anderson import Anderson
from oilwedge.solvers.stepping.march import March

LONGEST_LEAP = 0.3  # of the film
SWINGS = 4  # times the film's swing in a cycle gives r if the load, held either way, would change the film altogether
HELD = 1e-3  # the least r that is counted in a run that has begun on a steady film
ROUND_OFF = 1e-12  # of the film, in the pose
ALIKE, FADING = 0.5, 0.3  # of the last move: the most that a creep's next differs, and the least that noise's next is
WORTH_A_LEAP, WORTH_WITH_HEAT = 1, 10  # cycles that it must save


class Creep:
    """Call `begin`, then `sample` after each step, then `end`. Every method is collective."""

    def __init__(self, march: March) -> None:
        self.march, self._mixer = march, Anderson(MPI.COMM_SELF, depth=5)
        self._disturbed = True  # by the start or a leap, so that the quick parts move too
        self._saved: deque[float] = deque(maxlen=3)  # the cycles that each of the last leaps stood for
        self._slowest = 0.0  # the most of those, at the last leap
        self._moved: Array | None = None  # in the last cycle that was not disturbed

    def remembered(self) -> dict[str, Any]:
        """What the cycles so far have shown, as JSON can hold it."""
        moved = None if self._moved is None else self._moved.tolist()
        return {"saved": list(self._saved), "slowest": self._slowest, "moved": moved, "mixer": self._mixer.remembered()}

    def recall(self, remembered: dict[str, Any]) -> None:
        """After a checkpoint, which disturbs the next cycle as a start does."""
        self._saved.extend(remembered["saved"])
        self._mixer.recall(remembered["mixer"])
        self._slowest, self._moved = remembered["slowest"], remembered["moved"] and np.array(remembered["moved"])

    def begin(self) -> None:
        self._start = self._least = self._most = self.march.state["pose"]

    def sample(self) -> None:
        pose = self.march.state["pose"]
        self._least, self._most = np.minimum(self._least, pose), np.maximum(self._most, pose)

    def end(self, wanted: float) -> tuple[bool, Array | None]:
        """Whether less than this share of the film is still to come, and any leap for the next cycle to begin with."""
        pose, levers = self.march.state["pose"], self.march.levers()

        def size(move: Array) -> float:
            return float(np.abs(move * levers).max())

        moved, before, disturbed, self._disturbed = pose - self._start, self._moved, self._disturbed, False
        is_little = size(moved) < max(wanted * self._least_share(), ROUND_OFF)
        if disturbed:
            return is_little and not self._saved, None
        self._moved, way = moved, (self._mixer.mix(self._start, pose, levers, 1.0) - pose) * (levers > 0)
        if before is None:
            return is_little, None
        if not (self._saved or size(moved - before) < ALIKE * size(before)):
            return is_little or size(moved) > FADING * size(before), None
        # Secants from far off may miss a slow part of the way, but a leap has shown how slow that can be.
        to_come = max(size(way), size(moved) * max(self._saved, default=0.0))
        if to_come < wanted or size(moved) < max(wanted * HELD * self.march.bearing.began_steady, ROUND_OFF):
            return True, None
        if size(way) < (WORTH_WITH_HEAT if self.march.bearing.coupled else WORTH_A_LEAP) * size(moved):
            self._saved.extend([0.0] * bool(self._saved))
            return False, None
        leap, self._disturbed = self._leap(way, moved, levers), True
        self._saved.append(size(leap) / size(moved))
        self._slowest = max(self._saved)
        return False, leap

    @property
    def piled_error(self) -> float:
        """Roughly, as a share of the film: the steps' error in one swing, over all the cycles in which it settles."""
        return self.march.bearing.tolerance * self._swing() * self._slowest

    def _swing(self) -> float:
        return float(((self._most - self._least) * self.march.levers()).max())

    def _least_share(self) -> float:
        """A steady film settles while about one pad slides past."""
        held = max(self.march.schedule.passes, HELD) * self.march.bearing.began_steady
        return min(max(SWINGS * self._swing(), held), 1.0)

    def _leap(self, way: Array, moved: Array, levers: Array) -> Array:
        if (way * moved) @ levers**2 < 0:  # a creep that gathers pace has no end behind it
            self._mixer.forget()
            way = moved * (levers > 0) * np.abs(way * levers).sum() / np.abs(moved * levers).sum()
        return np.asarray(way / max(1.0, np.abs(way * levers).sum() / LONGEST_LEAP))
