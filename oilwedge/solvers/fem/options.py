"""PETSc's options: the named presets, and a case's own settings on top of them."""

import itertools
import re
import weakref
from collections.abc import Mapping
from typing import Any

from petsc4py import PETSc

from oilwedge.errors import CaseError

type Settings = Mapping[str, Any]

_ZERO_PIVOT = 1e-200  # entries in SI units are tiny
_COUNTER = itertools.count()
_FACTORISATIONS = ("lu", "cholesky")
_LINEAR = re.compile(r"(?!snes_)(?!.*(view|monitor|converged_reason))|snes_(lag_pre|ksp_ew)")  # alters a linear solve
# A user's options may make a preconditioner less than a factorisation, or unsymmetric.
_KRYLOV = {"ksp_type": "gmres", "ksp_rtol": 1e-11, "ksp_max_it": 2000, "ksp_gmres_restart": 200}
# These defeat the checks, by changing the matrix or the test that a solution is held to.
_UNCHECKABLE = re.compile(r"ksp_diagonal_scale|snes_(convergence_test|lag_jacobian|mf|fd)")
_NEWTON = ("newtonls", "newtontr")  # stiffness and the search for the pose need the Jacobian at the solution


def factorisation(size: int, ranks: int, own_up_to: int) -> Settings:
    """LU for a system of this many unknowns. PETSc's own has the least overhead; MUMPS is faster on large fronts."""
    if ranks > 1 or size >= own_up_to:
        return mumps("lu")
    return {"pc_type": "lu", "pc_factor_mat_ordering_type": "nd", "pc_factor_zeropivot": _ZERO_PIVOT}


def mumps(kind: str) -> Settings:
    return {"pc_type": kind, "pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_14": 80}


def is_iterative(preset: str, size: int, direct_up_to: int) -> bool:
    return preset == "iterative" or (preset == "auto" and size > direct_up_to)


def heat_multigrid(levels: int) -> Settings:
    """From the coarsest level up, with one smoothing step on each.

    Convection needs incomplete factors for that, with the unknowns numbered downstream. They do not overlap between
    ranks, as the rank that owns the runner's tracks would then hold the whole film. The first step may cut the error's
    norm a thousandfold and leave it whole at a few edge nodes.
    """
    preset: dict[str, Any] = {"ksp_rtol": 5e-3, "ksp_min_it": 3, "ksp_max_it": 80, "ksp_gmres_restart": 40}
    preset |= {"pc_type": "mg", "pc_mg_levels": levels, "pc_mg_type": "kaskade", "pc_mg_galerkin": "pmat"}
    preset |= {"pc_use_amat": False}
    smoother = {"ksp_type": "richardson", "ksp_max_it": 1, "pc_type": "bjacobi"}
    smoother |= {"sub_pc_type": "ilu", "sub_pc_factor_zeropivot": _ZERO_PIVOT}
    return preset | _under("mg_coarse", {"ksp_type": "preonly", **mumps("lu")}) | _under("mg_levels", smoother)


def _under(prefix: str, settings: Settings) -> dict[str, Any]:
    return {f"{prefix}_{key}": value for key, value in settings.items()}


def elastic_multigrid(levels: int, *, own_smoother: bool) -> Settings:
    """Conjugate gradients, judged by the error's energy. The levels' corrections add, which needs no more products.

    Each sweep starts from the last, so a digit or so at a time adds up to the loop's tolerance. The first steps only
    remove roughness, which lowers the energy much and the face's error little.
    """
    preset = {"ksp_type": "cg", "ksp_norm_type": "natural", "ksp_rtol": 4e-2, "ksp_min_it": 4, "ksp_max_it": 400}
    preset |= {"ksp_initial_guess_nonzero": True, "ksp_converged_use_initial_residual_norm": True}
    preset |= {"pc_type": "mg", "pc_mg_levels": levels, "pc_mg_type": "additive"}
    preset |= _under("mg_coarse", {"ksp_type": "preonly", **mumps("cholesky")})
    preset |= _under("mg_levels", {"ksp_type": "preonly", "pc_type": "bjacobi", "sub_pc_type": "icc"})
    if own_smoother:
        preset[f"mg_levels_{levels - 1}_pc_type"] = "python"
    return preset


def own_settings(system: str, user: Settings) -> Settings:
    """A case's options for one system, without their prefix, and in lower case since PETSc ignores case."""
    own = {key[len(system) + 1 :].lower(): value for key, value in user.items() if key.startswith(f"{system}_")}
    for key, value in own.items():
        if _UNCHECKABLE.match(key) or (key == "snes_type" and value not in _NEWTON):
            raise CaseError("would let a wrong answer pass the checks; remove it", f"solver.petsc.{system}_{key}")
    return own


def _fitted(preset: Settings, own: Settings) -> Settings:
    """The preset, without what suits only the preconditioner that the user has replaced."""
    if preset.get("ksp_type") in ("preonly", "cg"):
        preset = {key: value for key, value in preset.items() if not key.startswith("ksp_")} | _KRYLOV
    kind = own.get("pc_type", preset.get("pc_type"))
    if kind == preset.get("pc_type"):
        return preset
    kept = {key: value for key, value in preset.items() if not key.startswith(("pc_", "mg_", "mat_"))}
    kept |= {f"{part}pc_factor_zeropivot": _ZERO_PIVOT for part in ("", "sub_")}
    return kept | dict(mumps(kind) if kind in _FACTORISATIONS else {})


class Options:
    """The options of one solver object, under a prefix of their own in PETSc's database.

    `custom` lists the case's keys that alter its linear solves, as against those that only watch them.
    """

    def __init__(self, system: str, preset: Settings, user: Settings) -> None:
        self.system, self.prefix = system, f"oilwedge{next(_COUNTER)}_"
        self._own = own_settings(system, user)
        self._keys = [key for key in user if key.startswith(f"{system}_")]
        self.custom = [f"{system}_{key}" for key in self._own if _LINEAR.match(key)]
        self._settings = {**(_fitted(preset, self._own) if self.custom else preset), **self._own}
        self._database = PETSc.Options(self.prefix)
        # At the latest on exit, where PETSc would list the unread options of a solver that was interrupted.
        self.close = weakref.finalize(self, _remove, self._database, list(self._settings))

    @staticmethod
    def of(krylov: Any) -> "Options":
        """The options that were applied to a Krylov solver, or to the Newton solver that it serves."""
        options: Options = krylov.getAttr("options")
        return options

    @property
    def remedy(self) -> str:
        """The end of a message about a failure that the case's options may have caused."""
        return f"; correct or remove {', '.join(self.custom)} in solver.petsc" if self.custom else ""

    def apply(self, solver: Any) -> None:
        for key, value in self._settings.items():
            self._database[key] = None if value is True else value  # a bare flag, which monitors need
        solver.setOptionsPrefix(self.prefix)
        try:
            solver.setFromOptions()
        except PETSc.Error:
            self.close()
            raise
        (solver.ksp if isinstance(solver, PETSc.SNES) else solver).setAttr("options", self)

    def used(self) -> set[str]:
        """The case's keys that PETSc has read."""
        database = PETSc.Options()  # `used` ignores a database's own prefix
        return {key for key in self._keys if database.used(self.prefix + key.removeprefix(f"{self.system}_"))}


def _remove(database: Any, keys: list[str]) -> None:
    for key in keys:
        del database[key]
