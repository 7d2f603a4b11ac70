"""The search, by SciPy's SLSQP on shares of the ranges: first for a design within the limits, then for the best."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import ROUND_OFF
from oilwedge.errors import SolveError
from oilwedge.studies.optimisation.trials import Trial, Trials

INSIDE = 2e-4  # the margin that a binding limit is left with, so that it still holds when the case is solved afresh
FLAT = 1e-3  # a margin that changes by less over the whole range is imposed by the case, as a given film is
LEAST_STEP = 3e-4  # of a range: the differences cannot place an optimum more closely
LEAST_GAIN = 1e-5  # of the result: two iterations in a row that gain less are the last
BINDING = 2e-3  # the margin, beyond what is asked for, within which a limit binds
SMALL_STEP = 0.02  # of a range, over which slopes hardly change
FIRST_STEP = 0.3  # of a range
MAX_ITERATIONS, MAX_RESTARTS = 40, 4
LEVEL = 0.004  # of the result over a whole range: a few times the slope that the differences leave at an optimum
MAX_FAILURES = 25  # a design without a solution costs many solves' time
BACKING_OFF = 0.25  # of the gain that a failed step promised: as a loss, it makes SLSQP try 0.4 of that step
TOWARD_END = 1.0, 0.75, 0.5  # shares of the way to the end of a range, tried until one has a solution
URGENCY = 10.0  # the weight of a broken limit against the length of a step


class _StopError(Exception):
    """Ends SLSQP, whose own test of convergence would ask for more than the solves can give."""


class Search:
    """`allowances` are margins that the design must keep. `stop` says why a search ended unfinished."""

    def __init__(self, trials: Trials) -> None:
        self.trials, self.stop, self.was_level = trials, "", False
        self.allowances: Array = np.zeros(0)
        self._inside: Array = np.zeros(0)
        self.bounds = np.array([[0.0, 1.0]] * len(trials.ranges))  # narrowed where designs have no solution

    @property
    def floors(self) -> Array:
        """The least margins that count as within the limits."""
        return self.allowances + np.where(self._inside > 0, self._inside / 2, -ROUND_OFF)

    @property
    def _aims(self) -> Array:
        return self.floors + self._inside / 2

    def binds(self, trial: Trial) -> Array:
        """Whether each margin holds the design back."""
        return np.asarray((trial.margins - self.floors < BINDING) & (self._inside > 0))

    def shortfall(self, trial: Trial) -> float:
        return float(np.max(self.floors - trial.margins, initial=0.0))

    @property
    def best(self) -> Trial:
        """Of those within the limits; failing that, the nearest to them."""
        return min(self.trials.solved, key=lambda trial: (self.shortfall(trial), self.trials.cost(trial)))

    def edges(self, trial: Trial) -> list[str]:
        """The keys that cannot go further without losing the solution."""
        is_near = (np.abs(self.bounds - trial.shares[:, None]) < SMALL_STEP) & (self.bounds != (0, 1))
        return [each.key for each, near in zip(self.trials.ranges, is_near.any(axis=1), strict=True) if near]

    def run(self, start: Array) -> None:
        """Raises the first trial's error if no design has a solution."""
        first = self._begin(start)
        is_flat = np.abs(self.trials.slopes(first)[1]).max(axis=1, initial=0.0) < FLAT
        self.allowances, self._inside = np.zeros(len(is_flat)), INSIDE * ~is_flat
        self.was_level = bool(self._level_keys(first).all())
        if self.was_level:
            self._scatter()  # a level start may be a plateau, or the worst design
        self._finish()
        with contextlib.suppress(SolveError):
            for index in np.flatnonzero(self._level_keys(first) & self._level_keys(self.best)):
                self._leave_plateau(int(index))

    def _level_keys(self, trial: Trial) -> Array:
        return np.asarray(np.abs(self.trials.slopes(trial)[0]) < FLAT * self.trials.goal.size(trial.value))

    def _leave_plateau(self, index: int) -> None:
        """A key may do nothing until it nears an end of its range, as an oil flow does until the film starves."""
        for end in self.bounds[index]:
            best, shares = self.best, self.best.shares.copy()
            for share in TOWARD_END:
                shares[index] = best.shares[index] + share * (end - best.shares[index])
                if (trial := self.trials.at(shares)).summary:
                    break
            gain = self.trials.cost(best) - self.trials.cost(trial)
            if gain > FLAT * self.trials.goal.size(best.value):
                self._descend(trial)
                self._finish()

    def _scatter(self) -> None:
        for shares in _scattered(len(self.bounds)):
            self.trials.at(shares)

    def _finish(self) -> None:
        if self.shortfall(self.best):
            self._enter(self.best)
        if self.shortfall(stuck := self.best):  # a dead end need not be the only way in
            self._scatter()
            if self.best is not stuck and self.shortfall(self.best):
                self._enter(self.best)
        for _ in range(len(self.bounds) + MAX_RESTARTS):
            if self.shortfall(start := self.best):
                return
            if self._fence(self._descend(start)):
                continue
            # SLSQP's picture of the curvature may date from far away, and then it stops short.
            if self._is_stationary(self.best) or (self.best is start and not self._gains_by_halving()):
                return
        self.stop = self.stop or "the result was still improving"

    def _gains_by_halving(self) -> bool:
        """Close in on the limits, toward the nearest design that is better but breaks them. That takes no slopes.

        A margin jumps where the mesh's grading changes, and SLSQP's line search then stalls.
        """
        best, cost = self.best, self.trials.cost
        if better := [trial for trial in self.trials.solved if cost(trial) < cost(best)]:
            outside = min(better, key=lambda trial: _distance(trial, best))
            self._halved(best.shares, outside.shares, lambda trial: not self.shortfall(trial))
        is_hemmed_in = any(_distance(trial, best) < SMALL_STEP for trial in self.trials.path if trial is not best)
        if self.best is best and not is_hemmed_in:
            self.stop = self.stop or "no step gained, although the slopes promise it"
        return self.best is not best

    def _halved(self, good: Array, bad: Array, serves: Callable[[Trial], bool]) -> Array:
        """The furthest design from `good` toward `bad` that has a solution and serves."""
        while np.abs(bad - good).max() > 10 * LEAST_STEP:
            trial = self.trials.at(middle := (good + bad) / 2)
            good, bad = (middle, bad) if trial.summary and serves(trial) else (good, middle)
        return good

    def _is_stationary(self, trial: Trial) -> bool:
        """Whether the limits and the ends of the ranges that bind account for the slope, as they do at an optimum."""
        from scipy.optimize import nnls

        try:
            slope, rates = self.trials.slopes(trial)
        except SolveError:
            return True
        at_low, at_high = (np.abs(self.bounds - trial.shares[:, None]) < 10 * LEAST_STEP).T
        axes = np.eye(len(slope))
        normals = np.vstack([0 * slope, rates[self.binds(trial)], axes[at_low], -axes[at_high]])
        return bool(nnls(normals.T, slope)[1] < LEVEL * self.trials.goal.size(trial.value))

    def _fence(self, failed: Trial | None) -> bool:
        """Bound each key that by itself leads from the best design toward a failed one, so that the rest may go on."""
        if failed is None:
            return False
        start, fenced = self.best.shares, False
        for index in np.flatnonzero(np.abs(failed.shares - start) > LEAST_STEP / 10):
            upward = bool(failed.shares[index] > start[index])
            bad = start.copy()
            bad[index] = np.clip(start[index] + (SMALL_STEP if upward else -SMALL_STEP), *self.bounds[index])
            if self.trials.at(bad).summary:
                continue
            self.bounds[index, int(upward)], fenced = self._halved(start, bad, lambda _: True)[index], True
        return fenced

    def require(self, allowances: Array) -> None:
        """Ask for these margins from now on. One step from the best design is enough if that is a small one."""
        before, self.allowances = self.best, allowances * (allowances > ROUND_OFF)
        self._descend(before, frozen=True)
        if self.shortfall(self.best) or _distance(self.best, before) > SMALL_STEP:
            self._finish()
        elif self.best is not before and not self.binds(self.best).any():  # the step fell short, and left an old design
            self._gains_by_halving()

    def _begin(self, start: Array) -> Trial:
        """The first design that has a solution, and solutions beside it."""
        failure: Exception | None = None
        for shares in (start, *_scattered(len(start))):
            trial = self.trials.at(shares)
            try:
                if trial.summary:
                    self.trials.slopes(trial)
                    return trial
            except SolveError as error:
                failure = error
        failures = [failure, *(trial.failure for trial in self.trials.path)]
        unsolved = next((error for error in failures if isinstance(error, SolveError)), None)
        if unsolved is None:
            raise failures[1] or SolveError()
        raise SolveError(f"none of {len(self.trials.path)} designs across the ranges has a solution: {unsolved}")

    def _enter(self, start: Trial) -> None:
        """Minimise the greatest shortfall, as one more unknown, until there is none."""
        walk, count = _Walk(self, start), len(start.shares)

        def spare(point: Array) -> Array:
            trial = walk.tried(point[:count])
            if not self.shortfall(self.best):
                raise _StopError
            if trial.summary:
                return np.asarray(trial.margins - self._aims + point[-1])
            return np.asarray(walk.here.margins - self._aims + point[-1] - BACKING_OFF * self.shortfall(walk.here))

        def rates(point: Array) -> Array:
            return np.column_stack([walk.slopes(point[:count])[1], np.ones(len(self._aims))])

        weights = np.r_[np.zeros(count), URGENCY]
        bounds = np.vstack([self.bounds, (-10 * FLAT, np.inf)])
        first = np.r_[start.shares, self.shortfall(start)]
        _minimise(lambda point: float(weights @ point), lambda _: weights, spare, rates, first, bounds)

    def _descend(self, start: Trial, *, frozen: bool = False) -> Trial | None:
        """Returns the design without a solution that has blocked the way, if one has.

        With `frozen`, the slopes at the start serve throughout, which is enough for a small correction.
        """
        walk = _Walk(self, start, frozen)
        try:
            first = self.trials.slopes(start)[0]
        except SolveError as error:
            self.stop = str(error)
            return None
        scale = max(np.abs(first).max(), FLAT * self.trials.goal.size(start.value)) / FIRST_STEP

        def cost(shares: Array) -> float:
            trial, step = walk.tried(shares), shares - walk.here.shares
            if not trial.summary:
                promised = abs(walk.slopes(walk.here.shares)[0] @ step)
                return (self.trials.cost(walk.here) - self.trials.cost(start) + BACKING_OFF * promised) / scale + 1e-9
            return (self.trials.cost(trial) - self.trials.cost(start)) / scale

        def spare(shares: Array) -> Array:
            trial = walk.tried(shares)
            return np.asarray((trial if trial.summary else walk.here).margins - self._aims)

        is_ended = _minimise(
            cost, lambda at: walk.slopes(at)[0] / scale, spare, lambda at: walk.slopes(at)[1], start.shares, self.bounds
        )
        if not frozen:
            self.stop = walk.stop or f"the limit is {MAX_ITERATIONS} iterations" * (not is_ended)
        return walk.blocked_by


class _Walk:
    """One run of SLSQP. `here` is the last design that it has accepted, and asked for the slopes of."""

    def __init__(self, search: Search, start: Trial, frozen: bool = False) -> None:
        self._search, self._trials, self._start, self._frozen = search, search.trials, start, frozen
        self.here, self.stop, self._idle = start, "", 0
        self.blocked_by: Trial | None = None
        self._failures = 0

    def tried(self, shares: Array) -> Trial:
        search, step = self._search, np.abs(shares - self.here.shares).max()
        is_in = not search.shortfall(search.best) and np.abs(search.best.shares - shares).max() < 10 * LEAST_STEP
        if 0 < step < (LEAST_STEP if is_in else LEAST_STEP / 100) and not self._is_here(shares):
            raise _StopError
        known, trial = len(self._trials.path), self._trials.at(shares)
        if not trial.summary:
            self._failures += len(self._trials.path) - known
            if step < SMALL_STEP:
                self.blocked_by = trial
            elif self._failures > MAX_FAILURES:
                self.stop = "too many designs had no solution"
            if self.stop or self.blocked_by:
                raise _StopError
        if self._frozen and trial is not self._start and trial.summary and not search.shortfall(trial):
            raise _StopError
        return trial

    def _is_here(self, shares: Array) -> bool:
        return bool(np.abs(shares - self.here.shares).max() < 1e-9)

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        trial, search = self._trials.at(shares), self._search
        if not trial.summary:
            raise _StopError
        if trial is not self.here:
            gain = abs(trial.value - self.here.value) / self._trials.goal.size(trial.value)
            change = abs(search.shortfall(trial) - search.shortfall(self.here))
            self._idle = self._idle + 1 if max(gain, change) < LEAST_GAIN else 0
            self.here = trial
        if self._idle > 1:
            raise _StopError
        try:
            return self._trials.slopes(self._start if self._frozen else trial)
        except SolveError as error:
            self.stop = str(error)
            raise _StopError from None


def _distance(one: Trial, other: Trial) -> float:
    return float(np.abs(one.shares - other.shares).max())


def _minimise(
    cost: Callable[[Array], float],
    gradient: Callable[[Array], Array],
    spare: Callable[[Array], Array],
    rates: Callable[[Array], Array],
    start: Array,
    bounds: Array,
) -> bool:
    """Whether it ended before the limit on iterations. The trials keep what it found."""
    from scipy.optimize import minimize

    with contextlib.suppress(_StopError):
        constraints = [{"type": "ineq", "fun": spare, "jac": rates}] * bool(len(spare(start)))
        options = {"maxiter": MAX_ITERATIONS, "ftol": 1e-10}
        found = minimize(
            cost, start, jac=gradient, bounds=bounds, constraints=constraints, method="SLSQP", options=options
        )
        return bool(found.nit < MAX_ITERATIONS)
    return True


def _scattered(count: int) -> Iterator[Array]:
    """The middle of the ranges, their two ends, and a few designs spread between."""
    from scipy.stats import qmc

    yield from (np.full(count, share) for share in (0.5, 0.9, 0.1))
    yield from qmc.Halton(count, scramble=False).random(2 * count + 2)[2:]
