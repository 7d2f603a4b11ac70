import numpy as np
from pytest import approx

from oilwedge.solvers.film.yielding import StepLimits


def test_limits_end_the_cycle_that_newtons_method_makes_across_a_bend():
    """On arctan it overshoots from beyond 1.39, so a fixed limit of 4 would hop between 2 and -2 about each root."""
    roots, limits = np.array([5.0, 9.0]), StepLimits(2, ruptures=True)
    pressure = roots + np.array([2, -2])
    for _ in range(8):
        miss = pressure - roots
        pressure = limits.within(pressure, pressure - np.arctan(miss) * (1 + miss**2), np.full(2, 4.0))
    assert pressure == approx(roots, abs=1e-12)
