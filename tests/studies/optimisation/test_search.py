"""The search on convex problems with a known optimum."""

from types import SimpleNamespace

import numpy as np
import pytest

from oilwedge.studies.optimisation.search import Search
from oilwedge.studies.optimisation.trials import Trial


class Bowl:
    """Stands in for the solves. A linear limit binds at `optimum`, where the slope is along its normal."""

    def __init__(self, random):
        count = random.integers(2, 6)
        self.optimum, self.normal = random.uniform(0.2, 0.8, count), random.normal(size=count)
        self.rows = random.normal(size=(count + 2, count)) * 10 ** random.uniform(-0.5, 0.8, count)
        self.ranges, self.goal, self.path = [None] * count, SimpleNamespace(size=abs), []
        self.solved = self.path

    def cost(self, trial):
        return trial.value

    def at(self, shares):
        if not (known := [trial for trial in self.path if np.array_equal(trial.shares, shares)]):
            away = shares - self.optimum
            value = np.cosh(self.rows @ away).mean() + 0.1 * self.normal @ away
            known.append(Trial(shares.copy(), {"converged": True}, None, value, np.array([self.normal @ away])))
            self.path += known
        return known[0]

    def slopes(self, trial):
        bowl = np.sinh(self.rows @ (trial.shares - self.optimum)) @ self.rows / len(self.rows)
        return bowl + 0.1 * self.normal, self.normal[None]


class Shelf(Bowl):
    """The first key does nothing above 0.3. Below, it lowers the value, until a limit binds at 0.2."""

    def __init__(self, solvable_from):
        super().__init__(np.random.default_rng(0))
        self.ranges, self.solvable_from = [None] * 2, solvable_from

    def at(self, shares):
        if shares[0] < self.solvable_from:
            return Trial(shares.copy())
        if not (known := [trial for trial in self.path if np.array_equal(trial.shares, shares)]):
            value = 1 + min(shares[0], 0.3) + (shares[1] - 0.5) ** 2
            known.append(Trial(shares.copy(), {"converged": True}, None, value, np.array([shares[0] - 0.2])))
            self.path += known
        return known[0]

    def slopes(self, trial):
        return np.array([trial.shares[0] < 0.3, 2 * trial.shares[1] - 1]), np.array([[1.0, 0.0]])


@pytest.mark.parametrize("solvable_from", [0, 0.1])
def test_it_leaves_a_plateau_of_one_key(solvable_from):
    search = Search(Shelf(solvable_from))
    search.run(np.array([0.7, 0.9]))
    assert search.best.shares == pytest.approx([0.2, 0.5], abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_it_ends_within_the_limit_at_the_least_value(seed):
    random = np.random.default_rng(seed)
    search = Search(bowl := Bowl(random))
    search.run(random.uniform(0, 1, len(bowl.ranges)))
    assert search.best.margins[0] >= 0 and search.best.value == pytest.approx(1, abs=1e-3)
