"""A film that is far thinner than its step is deep, against Rayleigh's closed form."""

import pytest
from bearings import STEEL, slider, summary, thrust
from pytest import approx

import oilwedge

DEPTH, RUN, SPEED, VISCOSITY = 300e-6, 0.07, 5.0, 0.02
# The most that the step can dam, with cold oil, no side leakage and no flow over the land. Heat only lowers it.
RAYLEIGH = 6 * VISCOSITY * SPEED * RUN / DEPTH**2
STEP = {"kind": "step", "depth": f"{DEPTH} m"}


def stepped(**changes):
    pad = {"bearing__width": "0.1 m", "bearing__profile": [STEP], "operation__speed": f"{SPEED} m/s"}
    return slider(**pad | {"model__thermal": "film"} | changes)


@pytest.mark.parametrize(
    "changes",
    [{}, {"operation__speed": f"{-SPEED} m/s"}, {"bearing__profile": [STEP | {"kind": "pocket", "end": 0.7}]}],
    ids=["step", "mirrored", "pocket"],
)
def test_the_lip_makes_no_pressure_of_its_own(changes):
    case = stepped(**changes, operation__min_film="1 um")
    usual, coarse = summary(case), summary(case.replace({"mesh.refine": -1}))
    assert usual["max_pressure_Pa"] < RAYLEIGH
    assert coarse["max_pressure_Pa"] == approx(usual["max_pressure_Pa"], rel=0.02)


@pytest.mark.parametrize("times", [1, 2, 6])
def test_a_load_that_no_film_can_carry_is_an_overload(times):
    """A triangle of pressure has a mean of half its peak."""
    with pytest.raises(oilwedge.SolveError, match=r"^overload"):
        summary(stepped(operation__load=f"{times * RAYLEIGH / 2} Pa"))


def test_a_step_of_usual_depth_keeps_the_usual_mesh():
    thin, thick = (summary(stepped(operation__min_film=f"{DEPTH / times} m")) for times in (5, 1))
    assert thin["unknowns"] == thick["unknowns"]


def test_the_lip_at_which_a_pocket_begins_makes_none_either():
    """Ungraded there, each finer mesh halves the false part of the peak."""
    pocket = STEP | {"kind": "pocket", "start": 0.15, "end": 0.7, "width": 0.7}
    case = thrust(bearing__pivot=None, operation__speed="60 rad/s", operation__min_film="2 um", solid=STEEL)
    case = case.replace({"bearing.profile": [pocket], "model.thermal": "conjugate", "model.distortion": "none"})
    usual, finer = summary(case), summary(case.replace({"mesh.refine": 1}))
    assert usual["max_pressure_Pa"] == approx(finer["max_pressure_Pa"], rel=0.1)
