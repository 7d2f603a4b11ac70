"""Results that are refused or doubted after the solve."""

import math

import pytest
from bearings import slider, thrust
from housings import coarse, warns

from oilwedge import SolveError
from oilwedge.postprocessing.summary.cautions import check_balances


@pytest.mark.parametrize(
    ("key", "within", "beyond", "words"),
    [
        ("mass_imbalance", 0.005, 0.006, "0.60%, over the limit of 0.5%"),
        ("heat_imbalance", 0.01, 0.02, "2.00%, over the limit of 1.0%"),
        ("heat_imbalance", 0.0, math.nan, "nan"),
    ],
)
def test_a_solution_that_loses_oil_or_heat_is_no_result(key, within, beyond, words):
    check_balances({key: within})
    with pytest.raises(SolveError, match=f"no convergence: {key} is {words}"):
        check_balances({key: beyond})


@pytest.mark.parametrize(("depth", "pulls"), [(10, False), (-10, True)])
def test_a_widening_film_that_cannot_rupture_pulls(depth, pulls):
    found = coarse(slider(bearing__profile__0__depth=f"{depth} um", model__cavitation="none"))
    assert (found["load_N"] < 0) is warns(found, "pulls the faces together") is pulls


@pytest.mark.parametrize(
    ("crown", "modulus", "body"), [(0.001, 200, "its crown radius"), (9, 2, "the pad"), (0.1, 200, None)]
)
def test_a_contact_too_wide_for_hertz(crown, modulus, body):
    """Each of six balls takes 5 kN, and the pad is 50 mm wide."""
    ball = {"kind": "ball", "offset": 0.6, "crown_radius": f"{crown} m", "youngs_modulus": f"{modulus} GPa"}
    found = coarse(thrust(bearing__pivot=ball | {"poisson_ratio": 0.3}))
    radius = (3 * 5e3 * crown * (1 - 0.3**2) / (2 * modulus * 1e9)) ** (1 / 3)
    words = f"{radius / min(crown, 0.05):.0%} of {body}, too much for Hertz" if body else "too much for Hertz"
    assert warns(found, words) is bool(body)


@pytest.mark.parametrize(("critical", "peaks"), [(10, False), (8, True)])
def test_a_load_that_peaks_above_the_critical_film_is_warned_of(critical, peaks):
    """The deep step carries a thick film, and the shallow widening behind it takes over in a thin one."""
    faces = [{"kind": "step", "depth": "40 um", "fraction": 0.5}, {"kind": "taper", "depth": "-4 um"}]
    case = slider(bearing__profile=faces, model__cavitation="none", operation__critical_film=f"{critical} um")
    found = coarse(case)
    assert (found["safety_factor"] < 1) is warns(found, "the critical film carries less") is peaks


def test_a_critical_film_that_the_end_play_has_no_room_for_is_blamed_on_the_slack_side():
    found = coarse(thrust(bearing__end_play="100 um", operation__critical_film="20 um"))
    assert "safety_factor" not in found and warns(found, "the slack side is thinner than operation.critical_film")
