"""Keeps Newton's method from cycling among the same few shapes of a cavity that conserves its oil.

A full step is exact if no node ruptures or fills, and otherwise a guess. Those guesses can go round for ever (Ben
Gharbia and Gilbert, INRIA report 7160, show how). Short steps instead follow the path on which the residual shrinks
evenly. So steps shorten as a node keeps changing sides.

That path can fold. A second-order cell couples its two ends with the wrong sign, so where only its middle is dry, more
pressure beyond it draws more oil in. Near an inlet that feeds itself, and a step of any length turns back from such a
cavity. The solution lies on its other side.
"""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.void import VoidRouting

USUAL = 2  # changes: the edge of a cavity overshoots, and comes back
_NEIGHBOUR, _MOST = 0.3, 0.5  # shares of a node's stream
_BARELY = 1e-9  # of an unknown: only its side matters to the next step


class Flips:
    """Counts, within one solve, how often each `watched` node has changed sides. Unknowns include the ghosts."""

    def __init__(self, routing: VoidRouting, watched: Array) -> None:
        self._routing, self._watched, self._counts = routing, watched, np.zeros(len(watched), dtype=int)

    def share(self, before: Array, after: Array) -> float:
        """Of a step. Collective."""
        return USUAL / max(USUAL, largest(self._routing.space.comm, 1.0 * self._counts * self._crossing(before, after)))

    def steered(self, before: Array, after: Array, may_dry: Array) -> Array:
        """The end of a step, carried past any cavity of one node that keeps coming and going. Collective."""
        # Such a cavity may also be the solution, so every other round is left alone.
        restless = self._crossing(before, after) & (self._counts // USUAL % 2 == 1)
        if largest(self._routing.space.comm, 1.0 * restless) > 0:
            after = np.where(self._beyond(may_dry & (after < 0), restless), -_BARELY * after, after)
        self._counts += self._crossing(before, after)
        return after

    def _crossing(self, before: Array, after: Array) -> Array:
        return np.asarray(self._watched & ((before < 0) != (after < 0)))

    def _beyond(self, dry: Array, restless: Array) -> Array:
        """The nodes to take across too: a cavity that has just opened grows, and one that has shrunk closes."""
        behind, ahead = self._routing.behind, self._routing.ahead
        lone = dry & (behind(dry) < _MOST) & (ahead(dry) < _MOST)
        grows = ~dry & (behind(restless & lone) > _NEIGHBOUR)
        closes = lone & (ahead(restless & ~dry) > _NEIGHBOUR)
        return np.asarray(self._watched & (grows | closes))
