"""A user's PETSc options may change the time, never the answer."""

import functools

import numpy as np
import pytest
from bearings import STEEL, summary, thrust
from pytest import approx

import oilwedge
from oilwedge.solvers.fem.linear import SparseSystem, make_krylov
from oilwedge.solvers.fem.options import Options, factorisation

KEYS = ("min_film_m", "max_solid_temperature_degC", "distortion_m", "stiffness_N_m")


def pad(**options):
    case = thrust(solid=STEEL, model__thermal="conjugate", mesh__refine=-1, solver__tolerance=1e-6)
    return summary(case.replace({"solver.petsc": options}))


factorised = functools.cache(pad)


@pytest.mark.parametrize(
    "options",
    [
        {"elastic_pc_type": "gamg"},
        {"elastic_pc_type": "sor"},
        {"elastic_pc_type": "mg", "elastic_ksp_rtol": 0.9},
        {"elastic_pc_type": "ilu", "elastic_ksp_type": "preonly"},
        {"elastic_pc_type": "sor", "elastic_ksp_type": "cg", "elastic_ksp_norm_type": "none", "elastic_ksp_max_it": 3},
        {"energy_pc_type": "jacobi", "energy_ksp_type": "preonly"},
        {"energy_pc_type": "ilu", "energy_ksp_max_it": 1},
        {"pressure_pc_type": "sor"},
        {"pressure_pc_type": "ilu", "pressure_ksp_rtol": 0.1},
    ],
    ids=str,
)
def test_inexact_solvers_give_the_factorisations_answer_without_a_warning(options):
    found = pad(**options)
    for key in KEYS:
        assert np.ravel(found[key]) == approx(np.ravel(factorised()[key]), rel=2e-5), key
    assert found["warnings"] == factorised()["warnings"]


def test_the_options_of_an_abandoned_solver_leave_petscs_database():
    from petsc4py import PETSc

    options, solver = Options("elastic", {"sub_pc_type": "icc"}, {}), PETSc.KSP().create(PETSc.COMM_SELF)
    options.apply(solver)
    key = f"{options.prefix}sub_pc_type"
    assert PETSc.Options().hasName(key)
    solver.destroy()
    del options
    assert not PETSc.Options().hasName(key)


def test_only_an_unread_option_is_warned_of():
    warnings = " ".join(pad(elastic_pc_type="sor", elastic_pc_gamg_threshold=0.1, energy_ksp_rtol=1e-4)["warnings"])
    assert "elastic_pc_gamg_threshold" in warnings
    assert "elastic_pc_type" not in warnings
    assert "energy_ksp_rtol" not in warnings


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("elastic_ksp_atol", 1e30),
        ("energy_ksp_atol", 1e30),
        ("energy_ksp_diagonal_scale", True),
        ("pressure_snes_type", "ksponly"),
        ("pressure_snes_convergence_test", "skip"),
    ],
)
def test_an_option_that_prevents_the_answer_is_named(key, value):
    with pytest.raises((oilwedge.CaseError, oilwedge.SolveError), match=key):
        pad(**{key: value})


def test_a_factorisation_that_does_not_fit_is_no_failure_to_converge():
    with pytest.raises(MemoryError, match="distortion"):
        pad(elastic_mat_mumps_icntl_14=-90)


def test_one_step_of_jacobi_is_carried_on_to_the_parabola_of_a_loaded_string():
    from mpi4py import MPI

    size = 50
    nodes = np.arange(size)
    rows, columns = np.r_[nodes, nodes[1:], nodes[:-1]], np.r_[nodes, nodes[:-1], nodes[1:]]
    system = SparseSystem(MPI.COMM_SELF, size, nodes, rows, columns)
    system.fill(np.where(rows == columns, 2.0, -1.0))
    user = {"string_pc_type": "jacobi", "string_ksp_type": "preonly"}
    options = Options("string", factorisation(size, 1, 100), user)
    solver = make_krylov(system.matrix, options)
    assert system.solve(solver, np.ones(size), "string") == approx((nodes + 1) * (size - nodes) / 2, rel=1e-8)
    for close in (solver.destroy, system.close, options.close):
        close()
