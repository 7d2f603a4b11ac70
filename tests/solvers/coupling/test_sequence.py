"""The way to a solution, over whichever meshes, leaves no trace in it."""

import pytest
from bearings import STEEL, solved, summary, thrust
from pytest import approx

import oilwedge
from oilwedge.solvers.coupling import sequence
from oilwedge.solvers.coupling.compliance import LinearFilm
from oilwedge.solvers.coupling.staggered import RunawayError, Staggered

PAD = {"solid": STEEL, "model__thermal": "conjugate", "mesh__error_estimate": True}
KEYS = ("min_film_m", "max_pressure_Pa", "power_W", "max_solid_temperature_degC")


@pytest.fixture(scope="module")
def from_cold():
    return summary(thrust(**PAD))


def test_a_start_from_the_coarser_mesh_gives_the_same_answer_and_estimate(from_cold, monkeypatch):
    monkeypatch.setattr(sequence, "COSTLY", 0)
    found = summary(thrust(**PAD))
    assert found["iterations"] > from_cold["iterations"]
    assert [found[key] for key in KEYS] == approx([from_cold[key] for key in KEYS], rel=5e-5)
    assert found["error_estimate"] == approx(from_cold["error_estimate"], abs=1e-3)


def test_a_failure_on_the_way_to_the_default_mesh_is_no_verdict(from_cold, monkeypatch):
    run = Staggered.run

    def fails_if_coarse(loop, *arguments):
        if loop.workspace.plan.brief.refine < 0:
            raise RunawayError("thermal runaway")
        run(loop, *arguments)

    monkeypatch.setattr(sequence, "COSTLY", 0)
    monkeypatch.setattr(Staggered, "run", fails_if_coarse)
    assert summary(thrust(**PAD))["min_film_m"] == approx(from_cold["min_film_m"])


def test_a_film_that_has_lost_its_load_is_not_linearised():
    """Its misses are not numbers, and would raise from inside PETSc's GMRES."""
    with solved(thrust()) as loop:
        loop.film.solve(loop.film.pose * [1, 1, -0.5, 0])
        with pytest.raises(oilwedge.SolveError, match="no load capacity"):
            LinearFilm(loop.film)
