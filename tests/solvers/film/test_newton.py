"""The parts of the two Newton methods: for the pressure, and for the pose."""

from types import SimpleNamespace

import numpy as np
import pytest
from bearings import journal, slider, solved, thrust, tilting_journal
from pytest import approx
from scipy.integrate import cumulative_trapezoid

from oilwedge.solvers.fem.parallel import ALL
from oilwedge.solvers.film.flips import Flips
from oilwedge.solvers.film.rates import pose_rates
from oilwedge.solvers.film.wedge import lies_parallel


def complementary(damped):
    """A P-matrix on which Newton's method cycles, after Ben Gharbia and Gilbert. The solution is -1 in every entry."""
    matrix, nodes = np.eye(3) + 2 * np.roll(np.eye(3), 1, axis=0), np.ones(3, dtype=bool)
    unlinked = SimpleNamespace(space=SimpleNamespace(comm=ALL), behind=np.zeros_like, ahead=np.zeros_like)
    flips, unknown = Flips(unlinked, nodes), np.array([-1.0, 1.0, -1.0])
    for _ in range(40):
        after = np.linalg.solve(np.where(unknown < 0, np.eye(3), matrix), -np.ones(3))
        share = flips.share(unknown, after) if damped else 1
        unknown = flips.steered(unknown, unknown + share * (after - unknown), nodes)
    return unknown


def test_shortened_steps_end_a_cycle_that_whole_ones_never_leave():
    assert complementary(damped=False) != approx(-np.ones(3))
    assert complementary(damped=True) == approx(-np.ones(3))


def dished_load(dish):
    """The inlet's layer passes in streamers until it meets the film, which starts where its pressure will end at 0."""
    along = np.linspace(0, 1, 20001)
    gap = 1e-6 * (20 + 20 * (1 - along) + 4 * dish * along * (1 - along))
    neck = (gap**-2).sum() / (gap**-3).sum()
    slope = 6 * 0.02 * 10 * (gap - min(neck, gap[0])) / gap**3
    pressure = -0.1 * cumulative_trapezoid(slope[::-1], along, initial=0)[::-1]
    return 0.1 * np.trapezoid(np.maximum(pressure, 0), along)


@pytest.mark.parametrize("dish", [15, 38, 45, 60])
def test_a_dished_slider_finds_the_cavity_behind_its_inlet(dish):
    """On the way, its cavity shrinks to one node. A cavity is of first order, so two meshes are extrapolated."""
    profile = [{"kind": "taper", "depth": "20 um"}, {"kind": "crown", "along": f"{-dish} um"}]
    case = slider(bearing__profile=profile, model__cavitation="jfo")
    with solved(case) as usual, solved(case.replace({"mesh.refine": 1})) as finer:
        loads = [loop.film.statics.load(loop.film.forces) for loop in (usual, finer)]
    assert 2 * loads[1] - loads[0] == approx(dished_load(dish), rel=0.01)


@pytest.mark.parametrize("case", [thrust(), journal(operation__load="15 kN"), tilting_journal()])
def test_the_rates_of_the_forces_match_differences_of_the_nonlinear_solve(case):
    with solved(case) as loop:
        film, pose, step = loop.film, loop.film.pose, 1e-10
        free = film.statics.free(film.target)
        rates = np.array([rate.forces.normal for rate in pose_rates(film, free)])

        def forces(shift):
            film.solve(pose + shift)
            return film.forces.normal

        differences = [(forces(shift) - forces(-shift)) / (2 * step) for shift in step * np.eye(len(pose))[free]]
    assert rates == approx(np.array(differences), abs=1e-3 * np.abs(rates).max())


@pytest.mark.parametrize(("depth", "parallel"), [("0.05 um", True), ("0.1 um", False)])
def test_a_gap_is_parallel_if_its_spread_is_under_a_thousandth(depth, parallel):
    """A taper's standard deviation is its depth over the root of 12, and the gap is 20 um."""
    with solved(slider(bearing__profile=[{"kind": "taper", "depth": depth}])) as loop:
        assert lies_parallel(loop.film) is parallel
