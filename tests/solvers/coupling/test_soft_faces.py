"""Faces that give by more than the film is thick."""

import math

import numpy as np
import pytest
from bearings import journal, summary, thrust
from pytest import approx

import oilwedge
from oilwedge.models.mechanisms.poses import Target
from oilwedge.solvers.coupling.continuation import Continuation
from oilwedge.solvers.coupling.stage import Stage
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import ALL
from oilwedge.solving import check


def test_the_whole_compliance_saves_sweeps_and_changes_no_result(monkeypatch):
    lining = {"thickness": "4 mm", "material": "ptfe"}
    crown = [{"kind": "crown", "along": "20 um", "across": "30 um"}]
    case = thrust(solid={"thickness": "20 mm", "material": "steel", "lining": lining}, bearing__profile=crown)
    case = case.replace({"operation.load": "60 kN", "operation.speed": "100 rad/s", "mesh.refine": -1})
    whole = summary(case)
    monkeypatch.setattr(Staggered, "_needs_compliance", lambda _: False)
    local = summary(case)
    assert whole["iterations"] < local["iterations"]
    assert whole["min_film_m"] == approx(local["min_film_m"], rel=2e-4)


def test_a_shaft_at_rest_beds_into_a_soft_rough_liner_as_into_a_bed_of_springs():
    """With no Poisson effect a thin liner is Winkler's foundation."""
    modulus, thickness, clearance, load = 100e6, 1e-3, 100e-6, 12e3
    lining = {"thickness": f"{thickness} m", "youngs_modulus": f"{modulus} Pa", "poisson_ratio": 0}
    roughness = {"model": "patir_cheng", "rms": "0.2 um", "contact_modulus": "300 MPa", "friction_coefficient": 0.1}
    case = journal(
        solid={"thickness": "5 mm", "youngs_modulus": "1e5 GPa", "poisson_ratio": 0, "lining": lining},
        bearing__roughness=roughness,
        operation__speed="0 rpm",
        operation__load=f"{load} N",
        mesh__refine=-1,
    )
    found = summary(case.replace({"solid.support": "fixed"}))
    angles = np.linspace(-math.pi / 2, math.pi / 2, 2001)
    squeezed = np.maximum(clearance * (found["eccentricity_ratio"] * np.cos(angles) - 1), 0)
    assert np.trapezoid(modulus / thickness * squeezed * np.cos(angles), angles) * 0.05 * 0.1 == approx(load, rel=0.1)
    assert found["film_roughness_ratio"] < -2.5


@pytest.mark.parametrize("pressure", ["5 MPa", "7 MPa"])
def test_a_large_ptfe_pad_settles_although_its_trailing_cells_are_slivers(pressure):
    pads = {"kind": "thrust", "inner_diameter": "2.3 m", "outer_diameter": "3.45 m", "pads": 12, "pad_arc": "26 deg"}
    lining = {"material": "ptfe", "thickness": "3 mm"}
    case = oilwedge.Case(
        bearing=pads | {"pivot": {"offset": 0.58}},
        solid={"material": "steel", "thickness": "200 mm", "convection": "300 W/(m^2 K)", "lining": lining},
        lubricant={"name": "ISO VG 46"},
        operation={"speed": "90 rpm", "load": pressure, "supply_temperature": "35 degC"},
    )
    found = summary(case)
    assert found["iterations"] <= 20
    assert not any("did not settle" in text for text in found["warnings"])


def test_a_smooth_stern_tube_is_solved_without_the_continuation(monkeypatch):
    """Its ends draw back only with the second sweep's distortion, so the first must stop short of the load."""
    liner = {"thickness": "15 mm", "youngs_modulus": "600 MPa", "poisson_ratio": 0.45}
    case = oilwedge.Case(
        bearing={"kind": "journal", "diameter": "300 mm", "length": "600 mm", "diametral_clearance": "1 mm"},
        solid={"material": "bronze", "thickness": "35 mm", "support": "fixed", "lining": liner},
        lubricant={"name": "water"},
        operation={"speed": "250 rpm", "load": "0.4 MPa", "supply_temperature": "20 degC"},
        model={"thermal": "isothermal", "cavitation": "reynolds", "distortion": "elastic"},
        mesh={"error_estimate": False},
    )
    monkeypatch.delattr(Continuation, "follow")
    with oilwedge.Solver() as solver:
        assert solver.solve(case, keep_grading=True).summary["load_N"] == approx(0.4e6 * 0.3 * 0.6, rel=1e-4)


def test_going_back_to_a_point_forgets_the_film_that_failed_after_it():
    """The next mesh is graded by it, and a film that seems to be bedded in is not graded at all."""
    problem, plan = check(thrust(mesh__refine=-1))
    stage = Stage(ALL)
    loop = stage.loop(problem, plan)
    loop.run(None, lambda *_: None, Target(min_film=30e-6), 1e-6)
    point = loop.checkpoint()
    loop.run(None, lambda *_: None, Target(min_film=3e-6), 1e-6)
    loop.go_back(point)
    stage.close()
    assert loop.film.forces.thinnest == approx(30e-6, rel=1e-4)
