"""Multigrid gives the factorisation's answer, in a number of steps that does not grow with the mesh."""

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, slider, solved, summary, thrust, tilting_journal
from bodies import boxes, from_file
from pytest import approx

from oilwedge.solvers.fem.multigrid import Lattice
from oilwedge.solvers.heat import krylov
from oilwedge.solvers.solid import elastic

WARM = {"model__thermal": "conjugate", "mesh__refine": -1, "solver__tolerance": 1e-7}
LINED = STEEL | {"lining": {"thickness": "2 mm", "material": "ptfe"}}
BED = {"kind": "springs", "positions": [[0.4, 0.2], [0.4, 0.8], [0.8, 0.2], [0.8, 0.8]], "stiffness": "200 MN/m"}
TWO_LEVELS = {"type": "mg", "mg_levels": 2}
CASES = {
    "soft lining": thrust(solid=LINED, **WARM),
    "springs": thrust(solid=STEEL, bearing__pivot=BED, **WARM),
    "both sides of a collar": thrust(solid=STEEL, bearing__end_play="150 um", **WARM),
    "plane strain": slider(solid=STEEL, **WARM),
    "clamped bush": journal(solid=STEEL | {"support": "fixed"}, bearing__feed=GROOVE, **WARM),
    "curved pads": tilting_journal(solid=STEEL, bearing__pads=3, bearing__pad_arc="90 deg", **WARM),
}


@pytest.fixture(autouse=True)
def many_levels(monkeypatch):
    for module in (elastic, krylov):
        monkeypatch.setattr(module, "_COARSEST", 150)


def assert_agrees(case):
    direct, iterative = (summary(case.replace({"solver.preset": preset})) for preset in ("direct", "iterative"))
    for key in ("min_film_m", "max_solid_temperature_degC", "distortion_m"):
        assert iterative[key] == approx(direct[key], rel=1e-5), key


@pytest.mark.parametrize("name", CASES)
def test_it_agrees_with_the_factorisation(name):
    assert_agrees(CASES[name])


def test_it_does_so_for_a_body_from_a_file(tmp_path):
    pad = slider(bearing__width="80 mm", solid=STEEL, **WARM)
    assert_agrees(from_file(pad, boxes(tmp_path / "pad.step", (0, 0, -20, 100, 80, 20))))


def test_a_user_may_ask_for_fewer_levels():
    options = {f"{system}_pc_{key}": value for system in ("elastic", "energy") for key, value in TWO_LEVELS.items()}
    case = thrust(solid=STEEL, **WARM)
    assert summary(case.replace({"solver.petsc": options}))["distortion_m"] == approx(summary(case)["distortion_m"])


def test_a_curved_wall_takes_no_more_steps_on_a_finer_mesh_and_none_when_nothing_changes():
    steps = []
    for refine in (-1, 0):
        case = tilting_journal(solid=STEEL, mesh__refine=refine, solver__preset="iterative")
        with solved(case) as loop:
            solver = loop.workspace.elastic
            forces = solver.solid.from_film(loop.space.node_area[:, None] * [1e6, 0, 0])
            solver.response(forces)
            steps.append(solver.krylov.getIterationNumber())
            for _ in range(25):
                solver.solve(forces.copy(), np.zeros(solver.solid.size))
            assert solver.krylov.getIterationNumber() == 0
    assert steps[1] <= 1.25 * steps[0]


@pytest.mark.parametrize(("lining", "many"), [(None, 100), ({"material": "peek", "thickness": "1 mm"}, 3)])
def test_a_solid_that_is_solved_many_times_is_factorised(monkeypatch, lining, many):
    monkeypatch.setattr(elastic, "_DIRECT_UP_TO", 0)
    with solved(thrust(solid=STEEL, solid__lining=lining, operation__load="3 kN", mesh__refine=-1)) as loop:
        solver = loop.workspace.elastic
        forces = solver.solid.from_film(loop.space.node_area[:, None] * [0, 0, 1e6])
        assert solver.krylov.pc.getType() == "mg"
        first, *_, last = (solver.response(forces) for _ in range(many))
        assert solver.krylov.pc.getType() == "cholesky"
        assert first == approx(last, abs=1e-3 * np.abs(last).max())


def test_a_lattice_interpolates_a_trilinear_field_exactly():
    lines = np.array([0, 1, 4.0]), np.array([0, 0.1, 0.5, 2]), np.array([-1, 3.0])
    places = np.random.default_rng(0).uniform([0, 0, -1], [4, 2, 3], (50, 3))
    points, weights = Lattice(lines).weights(places)
    values = np.prod(np.meshgrid(*lines, indexing="ij"), axis=0).ravel()
    assert (values[points] * weights).sum(axis=1) == approx(places.prod(axis=1))
