"""The estimate of the mesh error that every solve gives."""

import math

import pytest
from bearings import STEEL, journal, slider, summary, thrust
from plausible import draw

import oilwedge
from oilwedge.solvers.coupling.sequence import Sequence

ON = {"mesh.error_estimate": None}
FINER = {"mesh.refine": 1, "mesh.error_estimate": False}


def test_it_is_given_by_default_and_leaves_the_answer_as_it_was():
    case = thrust(solid=STEEL, model__thermal="conjugate")
    plain, estimated = summary(case), summary(case.replace(ON))
    assert "error_estimate" not in plain
    temperatures = {"max_film_temperature_degC", "max_solid_temperature_degC"}
    assert set(estimated["error_estimate"]) == {"min_film_m", "max_pressure_Pa", "power_W"} | temperatures
    for key in (*estimated["error_estimate"], "iterations", "stiffness_N_m"):
        assert estimated[key] == plain[key]


@pytest.mark.parametrize("refine", [-1, 0])
def test_it_covers_the_error_of_a_steep_slider(refine):
    """The closed forms of a plane slider whose gap falls from 11 films to 1."""
    found = summary(slider(operation__min_film="2 um", mesh__refine=refine).replace(ON))
    scale = 6 * 0.02 * 10 * 0.1 / 2e-6**2
    exact = {"load_N": scale * 0.1 / 100 * (math.log(11) - 20 / 12), "max_pressure_Pa": scale * 10 / (4 * 11 * 12)}
    for key, value in exact.items():
        assert abs(found[key] / value - 1) <= found["error_estimate"][key] < 0.02


def test_a_coarse_mesh_is_warned_of_and_a_fine_one_is_not():
    case = thrust(solid=STEEL, model__thermal="conjugate", operation__load="60 kN").replace(ON)
    coarse, fine = (summary(case.replace({"mesh.refine": refine})) for refine in (-1, 0))
    assert any("mesh error is estimated" in text for text in coarse["warnings"])
    assert not any("mesh error" in text for text in fine["warnings"])
    for key, error in coarse["error_estimate"].items():
        assert abs(coarse[key] / fine[key] - 1) <= error


def test_it_covers_a_gas_films_peak_temperature_on_which_the_coarser_meshes_agree():
    case, key = oilwedge.Case(**draw(30324)[1]), "max_film_temperature_degC"
    usual, fine = summary(case), summary(case.replace(FINER))
    assert abs(usual[key] - fine[key]) <= usual["error_estimate"][key] * max(usual[key] - 25, 5)


def test_it_covers_the_neck_of_a_polymer_pad_that_a_finer_mesh_thins():
    """The coarser mesh's film is thinner too, so the three do not line up."""
    ring = {"kind": "thrust", "inner_diameter": "1.3 m", "outer_diameter": "2.2 m", "pads": 10, "pad_arc": "29 deg"}
    pad = {"material": "steel", "thickness": "150 mm", "convection": "300 W/(m^2 K)"}
    case = oilwedge.Case(
        bearing=ring | {"pivot": {"offset": 0.58, "patch_diameter": "260 mm", "patch_bore": "180 mm"}},
        solid=pad | {"lining": {"material": "ptfe", "thickness": "2 mm"}},
        lubricant={"name": "ISO VG 46"},
        operation={"speed": "150 rpm", "load": "1000 t", "supply_temperature": "37 degC"},
    )
    with oilwedge.Solver() as solver:
        usual, fine = (solver.solve(case.replace(mesh)).summary for mesh in ({}, FINER))
    assert 0.02 < 1 - fine["min_film_m"] / usual["min_film_m"] <= usual["error_estimate"]["min_film_m"]


def test_no_estimate_is_made_up_if_the_other_mesh_fails(monkeypatch):
    def fail(*_):
        raise oilwedge.SolveError("overload")

    monkeypatch.setattr(Sequence, "solve_beside", fail)
    found = summary(slider().replace(ON))
    assert found["error_estimate"] == {}
    assert any("no estimate" in text for text in found["warnings"])


@pytest.mark.parametrize(("load", "doubtful"), [("4 kN", False), ("30 kN", True)])
def test_a_critical_mass_that_the_mesh_decides_is_warned_of(load, doubtful):
    case = journal(bearing__pads=2, bearing__pad_arc="160 deg", operation__load=load).replace(ON)
    usual, fine = summary(case), summary(case.replace({"mesh.refine": 1}))
    assert any("critical mass" in text for text in usual["warnings"]) == doubtful
    assert doubtful or usual["critical_mass_kg"] == pytest.approx(fine["critical_mass_kg"], rel=0.05)
