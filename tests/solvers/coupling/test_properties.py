"""Properties that hold for any bearing, on a seeded sample of the design range."""

import re

import numpy as np
import pytest
from bearings import STEEL, summary, thrust
from plausible import draw, draw_installed, draw_real
from pytest import approx

import oilwedge
from oilwedge.solvers.fem.compiling import cache_folder

KEYS = ("load_N", "min_film_m", "max_pressure_Pa", "power_W")
US_UNITS = {
    "m": ("in", 0.0254),
    "Pa": ("psi", 6894.757293168361),
    "rad/s": ("rpm", np.pi / 30),
    "m/s": ("ft/min", 0.00508),
}
US_UNITS |= {
    "W/(m^2 K)": ("Btu/(hr ft^2 degF)", 5.678263341),
    "N/m": ("lbf/in", 175.1268352),
    "bar": ("psi", 0.06894757293168),
}


def coarse(seed):
    return oilwedge.Case(**draw(seed)[1], mesh={"refine": -1, "error_estimate": False})


def with_values(tables, change):
    """Apply `change(number, unit)` to every dimensional value."""
    if isinstance(tables, dict):
        return {key: with_values(value, change) for key, value in tables.items()}
    if isinstance(tables, list):
        return [with_values(value, change) for value in tables]
    match = isinstance(tables, str) and re.fullmatch(r"([-\d.e+]+) (.+)", tables)
    return "{} {}".format(*change(float(match[1]), match[2])) if match else tables


def in_us_units(number, unit):
    if unit == "degC":
        return number * 1.8 + 32, "degF"
    name, size = US_UNITS.get(unit, (unit, 1))
    return number / size, name


@pytest.mark.parametrize("seed", range(1000, 1030))
def test_a_plausible_bearing_converges_or_names_a_physical_cause(seed):
    case = coarse(seed)
    try:
        found = summary(case)
    except oilwedge.SolveError as error:
        assert re.match("overload|contact|thermal runaway|no equilibrium|no load capacity", str(error))
    else:
        assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
        assert max(found["mass_imbalance"], found.get("heat_imbalance", 0)) < 5e-3


@pytest.mark.parametrize("seed", range(3005, 3009))
def test_any_valid_case_is_solved_or_refused(seed):
    """Installed bearings, with load and speed thrown far from their design."""
    rng, case = np.random.default_rng(seed), oilwedge.Case(**draw_installed(seed)[1], mesh={"refine": -1})
    load, speed = case.operation.load * 10 ** rng.uniform(-4, 3), case.operation.speed * rng.choice([0, 1e-3, -1, 3])
    case = case.replace({"operation.load": f"{load} Pa", "operation.speed": f"{speed} {case.operation.speed.unit}"})
    try:
        found = summary(case)
    except (oilwedge.SolveError, oilwedge.CaseError) as error:
        assert "nan" not in str(error).split()
    else:
        assert found["mean_pressure_Pa"] == approx(load, rel=1e-3)
        assert all(np.isfinite(value) for value in found.values() if isinstance(value, float))


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 11, 16, 17, 23])
def test_the_same_answer_in_us_units_and_in_the_other_direction(seed):
    case = coarse(seed)
    result = oilwedge.solve(case)
    american = summary(oilwedge.Case(**with_values(draw(seed)[1], in_us_units), mesh={"refine": -1}))
    backward = oilwedge.solve(case.replace({"operation.speed": "-" + case.operation.speed.text()}))
    for key in KEYS:
        assert (american[key], backward.summary[key]) == approx((result.summary[key],) * 2, rel=1e-4)
    assert backward.film.points == approx(result.film.points * [-1, 1, 1])


@pytest.mark.parametrize("seed", [55, 185, 463, 512])
def test_a_real_pad_that_is_built_the_other_way_round_and_run_backward_is_the_same_pad(seed):
    """A rib, springs, a ball and a cylinder, each with a recess."""
    case = oilwedge.Case(**draw_real(seed)[1], mesh={"refine": -1, "error_estimate": False})
    pivot, (recess,) = case.bearing.pivot, case.bearing.recess
    mirror = {"operation.reversed": not case.operation.reversed, "bearing.recess.0.along": 1 - recess.along}
    if pivot.positions:
        mirror["bearing.pivot.positions"] = [[1 - along, across] for along, across in pivot.positions]
    else:
        mirror["bearing.pivot.offset"] = 1 - pivot.offset
    forward, backward = summary(case), summary(case.replace(mirror))
    for key in (*KEYS, "recess_pressures_Pa"):
        assert backward[key] == approx(forward[key], rel=1e-3)


@pytest.mark.parametrize("seed", [1, 5, 9, 11, 17, 18, 21])
def test_similarity(seed):
    """Lengths, viscosity and conductivities times k, at the same sliding speed, change no pressure or temperature."""
    k = 3.0
    powers = {"m": 1, "rad/s": -1, "W/(m K)": 1, "N/m": 1, "Pa s": 1, "m^2/s": 1}
    thinning = {"law": "exponential", "value": "0.03 Pa s", "temperature_coefficient": "0.03 1/K"}
    tables = (
        coarse(seed).replace({"lubricant.viscosity": thinning, "lubricant.reference_temperature": "40 degC"}).to_dict()
    )
    small = summary(oilwedge.Case(**tables))
    large = summary(
        oilwedge.Case(**with_values(tables, lambda number, unit: (number * k ** powers.get(unit, 0), unit)))
    )
    assert large["min_film_m"] == approx(k * small["min_film_m"], rel=2e-4)
    for key in ("max_pressure_Pa", "friction_coefficient", "max_film_temperature_degC"):
        assert large.get(key) == approx(small.get(key), rel=2e-4)


def test_a_warm_start_gives_the_cold_answer_after_the_smallest_change():
    case = thrust(solid=STEEL, model__thermal="conjugate", mesh__refine=-1)
    with oilwedge.Solver() as solver:
        for changes in (
            {},
            {"operation.load": "30.01 kN"},
            {"solid.material": "bronze"},
            {"bearing.pad_arc": "45 deg"},
        ):
            warm, cold = solver.solve(case.replace(changes)).summary, summary(case.replace(changes))
            assert [warm[key] for key in KEYS] == approx([cold[key] for key in KEYS], rel=5e-5)


def test_a_changed_load_size_or_oil_compiles_nothing(monkeypatch):
    import ffcx.codegeneration.jit

    case = thrust(solid=STEEL, model__thermal="conjugate", mesh__refine=-1)
    oilwedge.solve(case)
    monkeypatch.setattr(
        ffcx.codegeneration.jit, "_compile_objects", lambda *_, **__: pytest.fail("a form was compiled")
    )
    oilwedge.solve(
        case.replace(
            {"operation.load": "11 kN", "bearing.outer_diameter": "230 mm", "lubricant": {"name": "ISO VG 68"}}
        )
    )
    assert any(cache_folder().glob("*.so"))
