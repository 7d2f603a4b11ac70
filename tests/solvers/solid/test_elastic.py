"""The wall's solid by itself, against closed forms."""

import contextlib

import numpy as np
import pytest
from bearings import journal, slider, solved, thrust, tilting_journal
from pytest import approx

ALPHA, MODULUS = 12e-6, 200e9
BODY = {"thickness": "20 mm", "youngs_modulus": f"{MODULUS} Pa", "poisson_ratio": 0.0, "expansion": f"{ALPHA} 1/K"}


@contextlib.contextmanager
def wall(bearing, **body):
    with solved(bearing(solid=BODY | body, model__distortion="elastic", mesh__refine=-1)) as loop:
        elastic = loop.workspace.elastic
        yield elastic, elastic.solid.points


def unloaded(elastic, rise, strain):
    elastic.solve(np.zeros((elastic.solid.size, 3)), np.full(elastic.solid.size, rise), strain)
    return elastic.displacement


def test_the_response_to_a_pressure_is_hookes_and_leaves_the_solution_alone():
    with wall(slider, support="fixed") as (elastic, _):
        solid, before = elastic.solid, elastic.displacement.copy()
        level, face_node = solid.extrusion.split(solid.node_ids)
        on_face = np.bincount(face_node, solid.areas["back"])[face_node] * (level == 0)
        forces = np.outer(1e6 * on_face, [0, 0, 1])
        found = elastic.response(forces)
        assert found[level == 0, 2] == approx(1e6 * 0.02 / MODULUS, rel=1e-5)
        assert np.array_equal(elastic.displacement, before)


def test_the_response_leaves_its_forces_alone():
    with wall(thrust) as (elastic, places):
        forces = places.copy()
        elastic.response(forces)
        assert np.array_equal(forces, places)


def test_a_clamped_bush_that_grows_with_its_housing_is_free_of_stress():
    with wall(journal, support="fixed") as (elastic, places):
        assert unloaded(elastic, 50.0, 50 * ALPHA) == approx(50 * ALPHA * places, abs=1e-11)
        back = elastic.solid.on("back")
        assert unloaded(elastic, 0.0, 1e-4)[back] == approx(1e-4 * places[back], abs=1e-11)


@pytest.mark.parametrize(("bearing", "radius"), [(tilting_journal, 0.07), (journal, 0.0)])
def test_a_pad_shifts_with_its_pivot_and_a_free_bush_stays(bearing, radius):
    with wall(bearing) as (elastic, places):
        moved = unloaded(elastic, 0.0, 1e-4)[:, :2]
        assert np.linalg.norm(moved, axis=1) == approx(1e-4 * radius, rel=0.01, abs=1e-15)
        assert np.all((moved * places[:, :2]).sum(axis=1) >= 0)


def test_a_small_patch_balances_every_force_and_couple():
    """What it left would bear on the pins, or make conjugate gradients diverge."""
    pivot = {"offset": 0.65, "patch_diameter": "5 mm"}
    with wall(lambda **changes: thrust(bearing__pivot=pivot, **changes)) as (elastic, places):
        pressing = np.outer(np.random.default_rng(1).random(len(places)), [0.1, 0.1, 1])
        forces = elastic.support.with_reaction(pressing.copy())
        left = np.r_[forces.sum(axis=0), np.cross(places, forces).sum(axis=0) / 0.1]
        assert left == approx(np.zeros(6), abs=1e-11 * pressing.sum())
