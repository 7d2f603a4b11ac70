"""A limit of its own on each tilting pad's Newton step, so that one pad on the verge of its film holds back no other.

A pad that stands clear feels only a weak spring, and its Newton step takes it far into the oil. From there the next
throws it out again. So a pad's limit is halved whenever its moment turns back, and the steps close in on that bend.
"""

from collections.abc import Callable

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.wedge import land_means

CUT, DEEPEST_CUT, GROWTH = 0.5, 0.2, 1.2  # of a limit
JUMP, NOTICED = 3, 0.1  # a pad has struck if its miss has grown so many times, and to this share of the greatest
TRIES = 4  # at a step that is within every pad's reach
NO_LENGTH = 1e-15  # m


class PadLimits:
    """Misses and steps have an entry for each free coordinate. A lone pad has no limit but the whole step's."""

    def __init__(self, film: PosedFilm, free: list[int]) -> None:
        lands = len(film.problem.surface.lands)
        self._own = np.zeros((lands, len(free)), dtype=bool)  # a row marks one pad's coordinates
        if lands > 1 and film.problem.case.bearing.pivot is not None:
            moves = land_means(film, *film.modes.gap[free] ** 2).T > 0
            self._own = moves & np.isin(free, film.statics.suspension().followers)
        self._limits = np.full(lands, np.inf)

    def _sizes(self, entries: Array) -> Array:
        return np.sqrt(self._own @ entries**2)

    def step(self, miss: Array, solve: Callable[[Array], Array], reach: Callable[[Array], Array]) -> Array:
        """`solve` takes a drag on each coordinate, 1/m. `reach` says how many times too far a step takes each land.

        A pad's drag would take up its miss within its limit. It vanishes with the miss, so the last steps are Newton's.
        """
        limits = self._limits
        for _ in range(TRIES if self._own.any() else 1):
            step = solve((self._sizes(miss) / limits) @ self._own)
            if (over := np.maximum(reach(step), 1)).max() == 1:
                break
            limits = np.where(over > 1, np.minimum(limits, self._sizes(step) + NO_LENGTH) / over, limits)
        return np.asarray(step / over.max())

    def _have_struck(self, before: Array, after: Array) -> Array:
        jumped = self._sizes(after) > np.maximum(JUMP * self._sizes(before), NOTICED * np.abs(after).max())
        return np.asarray(jumped & (self._own @ (before * after) < 0))

    def excused(self, before: Array, after: Array) -> Array:
        """The miss `after` a step, without that of the pads that have struck: no shorter step would find their bend."""
        return np.asarray(after * ~(self._have_struck(before, after) @ self._own))

    def close_in(self, step: Array, before: Array, after: Array) -> bool:
        """Adapt the limits to a step and its misses, and say whether any pad is still closing in."""
        limits, lengths, limited = self._limits, self._sizes(step) + NO_LENGTH, np.isfinite(self._limits)
        turned = np.where(limited, self._own @ (before * after) < 0, self._have_struck(before, after))
        shorter = np.clip(CUT * lengths, np.where(limited, DEEPEST_CUT * limits, 0), CUT * limits)
        self._limits = np.where(turned, shorter, GROWTH * limits)
        return bool(np.where(limited, lengths > CUT * limits, turned).any())
