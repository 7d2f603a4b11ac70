"""Thermo-elastic distortion of the wall's solid in 3-D. The matrix is factorised, or its multigrid built, once."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from dolfinx import fem
from petsc4py import PETSc

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.errors import CaseError, SolveError
from oilwedge.meshes.plan import Plan
from oilwedge.models.problem import Problem
from oilwedge.models.solid import thermoelasticity
from oilwedge.solvers.fem.checking import solve_checked
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.linear import make_krylov, tightened
from oilwedge.solvers.fem.multigrid import set_levels
from oilwedge.solvers.fem.options import Options, Settings, elastic_multigrid, is_iterative, mumps, own_settings
from oilwedge.solvers.solid.columns import ColumnSmoother
from oilwedge.solvers.solid.separated import FlatStiffness, flat_blocks, is_flat, middle_face
from oilwedge.solvers.solid.sites import solid_sites
from oilwedge.solvers.solid.space import ExtrudedSolid, SolidSpace
from oilwedge.solvers.solid.stiffness import Unassembled, assembled, coarser_levels, integrating
from oilwedge.solvers.solid.supports import SpringBed, Support, rigid_motions

_DIRECT_UP_TO = 40_000  # unknowns, beyond which multigrid is faster for one point
_FACTORABLE = 150_000  # unknowns, up to which factors are the faster for many solves, as in a study
_FACTORING, _SUBSTITUTING = 500, 8  # steps of multigrid that cost as much as those factors, and as a solve with them
_COARSEST = 5_000  # unknowns at most on the level that is factorised
_SETTLED, _ROUND_OFF = 1e-4, 1e-10  # of the loop's tolerance, and at least


@dataclass
class _Settled:
    """Ends an iteration whose error is a negligible share of the displacement, since round-off cannot be reduced."""

    share: float
    work: float = 0.0  # of the load on the last displacement

    def test(self, _: Any, __: int, error: float) -> int:
        reasons = PETSc.KSP.ConvergedReason
        return int(reasons.CONVERGED_ATOL if error <= self.share * math.sqrt(self.work) else reasons.ITERATING)


class ElasticSolver:
    def __init__(self, solid: SolidSpace, plan: Plan, problem: Problem, body: Body) -> None:
        self.solid, self.support, self._settings = solid, Support(solid, problem), problem.case.solver
        self.moduli = thermoelasticity.moduli(*(solid.property(body, key) for key in thermoelasticity.ELASTIC_KEYS))
        *self._moduli, stress = map(solid.cell_function, self.moduli)
        self._plan, self._vectors, self._rise = plan, solid.function_space(3), fem.Function(solid.functions)
        self._expansion = compile_form(thermoelasticity.thermal_load(self._vectors, stress, self._rise), solid.comm)
        self.displacement, self.rise = np.zeros((solid.size, 3)), np.zeros(solid.size)
        self._settled = _Settled(max(_SETTLED * self._settings.tolerance, _ROUND_OFF))
        self._is_soft, self._responses = body.is_soft, 0
        self._make_solver(self._wants_multigrid())
        self._bed_on_springs(problem)

    def _wants_multigrid(self) -> bool:
        if (chosen := own_settings("elastic", self._settings.petsc).get("pc_type")) is not None:
            return bool(chosen == "mg")
        return is_iterative(self._settings.preset, 3 * self.solid.index_map.size_global, _DIRECT_UP_TO)

    def _bed_on_springs(self, problem: Problem) -> None:
        self.bed = SpringBed(self.support, problem, self._carried) if self.support.springs else None

    def move_support(self, problem: Problem) -> None:
        """Take up another pivot. The matrix stays, since the pins that hold a carried solid do not depend on it."""
        self.support = Support(self.solid, problem)
        self._bed_on_springs(problem)

    def _make_solver(self, iterative: bool) -> None:
        solid, support, user = self.solid, self.support, self._settings.petsc
        self._iterative, self._smoother, self._spare_steps = iterative, None, 0
        # A user's options may ask for anything, and only a stored matrix allows it all.
        if iterative and isinstance(solid, ExtrudedSolid) and not Options("elastic", {}, user).custom:
            face, flat = middle_face(solid), is_flat(solid)
            product = FlatStiffness(solid, face, *self.moduli[:2]) if flat else integrating(self._vectors, self._moduli)
            self.matrix = Unassembled(solid, product, support.free).as_matrix()
            self._smoother = ColumnSmoother(solid, face, self.moduli[0], clamped=support.clamped)
        else:
            self.matrix = self._stored_matrix()
        self._right, self._left = self.matrix.createVecs()
        self._trial = self._left.duplicate()
        if iterative:
            self._make_multigrid()
        else:
            self._make_krylov({"ksp_type": "preonly", **mumps("cholesky")})

    def _stored_matrix(self) -> Any:
        solid, blocks = self.solid, None
        if is_flat(solid):
            blocks = flat_blocks(solid, middle_face(solid), *self.moduli[:2])
        return assembled(self._vectors, self._moduli, self.support.held, blocks)

    def _make_krylov(self, preset: Settings) -> None:
        self.options = Options("elastic", preset, self._settings.petsc)
        self.krylov = make_krylov(self.matrix, self.options)
        if self.options.custom:
            self._name_rigid_motions()

    def _make_multigrid(self) -> None:
        sites = solid_sites(self.solid, self._plan)
        interpolations, matrices = coarser_levels(self.solid, self._moduli, self.support.held, sites, _COARSEST)
        self._make_krylov(elastic_multigrid(len(matrices) + 1, own_smoother=self._smoother is not None))
        set_levels(self.krylov.pc, interpolations, matrices)
        if not self.options.custom:
            self.krylov.addConvergenceTest(self._settled.test, prepend=True)
        if self._smoother is not None:
            finest = self.krylov.pc.getMGSmoother(len(matrices)).pc
            finest.setType("python")
            finest.setPythonContext(self._smoother)

    def _name_rigid_motions(self) -> None:
        """Algebraic multigrid builds its coarse levels from the motions that cost no energy."""
        places = self.solid.points[: self.solid.owned]
        basis = [self._left.duplicate() for _ in range(6)]
        for index, (vector, motion) in enumerate(zip(basis, rigid_motions(places, plane=False), strict=True)):
            vector.array[:] = motion.ravel()
            for earlier in basis[:index]:  # PETSc wants them orthonormal
                vector.axpy(-vector.dot(earlier), earlier)
            vector.normalize()
        motions = PETSc.NullSpace().create(vectors=basis, comm=self.matrix.comm)
        self.matrix.setNearNullSpace(motions)
        for item in (motions, *basis):
            item.destroy()

    def solve(self, forces: Array, rise: Array, support_strain: float = 0.0) -> None:
        """`forces` is a partial array of vectors at the solid's nodes; `rise` is above the stress-free temperature.

        The housing that holds the solid has grown about the origin by `support_strain`.
        """
        self._rise.x.array[:] = self.rise = rise
        load = self.support.with_reaction(forces) + self._assembled(self._expansion)
        if support_strain and self.support.clamped:  # solve for what is left after growing with the housing
            load -= support_strain * self._growth_load
        displacement = self._displaced(load, warm=True)
        if self.bed is not None:
            displacement, self.bed.shifted_loads = self.bed.restrained(displacement)
        self.displacement = displacement + support_strain * self.support.growth

    @functools.cached_property
    def _growth_load(self) -> Array:
        """The forces that would give the solid a unit strain in every direction, as a partial array."""
        shear_modulus, lame = self._moduli
        stress, one = fem.Function(lame.function_space), fem.Function(self.solid.functions)
        stress.x.array[:], one.x.array[:] = 2 * shear_modulus.x.array + 3 * lame.x.array, 1
        return self._assembled(compile_form(thermoelasticity.thermal_load(self._vectors, stress, one), self.solid.comm))

    def _assembled(self, load: Any) -> Array:
        return np.asarray(fem.assemble_vector(np.zeros(3 * self.solid.size), load)).reshape(-1, 3)

    def response(self, forces: Array) -> Array:
        """The displacement by a partial array of forces alone. It changes nothing that `solve` uses or has found.

        With a factorisation it costs one substitution. Multigrid gives about four digits, so it is only nearly linear.
        """
        self._responses += 1
        displacement = self._carried(forces)
        return displacement if self.bed is None else self.bed.restrained(displacement)[0]

    def _carried(self, forces: Array) -> Array:
        """With the reaction spread linearly over the support."""
        return self._displaced(self.support.with_reaction(forces.copy()), warm=False)

    def _displaced(self, load: Array, *, warm: bool) -> Array:
        """The displacement under a partial array of forces, starting from the last `warm` one or from nothing."""
        if self._factors_would_pay and self._may_factorise:
            self._factorise()
        solid, unknown = self.solid, self._left if warm else self._trial
        self._right.array[:] = (solid.summed(load) * self.support.free)[: solid.owned].ravel()
        if not warm or self._right.norm() == 0:  # no tolerance relative to zero could be met from a warm start
            unknown.zeroEntries()
        self._settled.work = abs(self._right.dot(unknown))
        try:
            with tightened(self.krylov, first=unknown.norm() == 0):
                solve_checked(self.krylov, self._right, unknown, "distortion")
        except SolveError as error:
            if self.options.custom and np.isfinite(self._right.norm()):  # the matrix is sound and never changes
                raise CaseError(str(error).removeprefix("no convergence: ")) from None
            if not self._may_factorise:
                raise
            self._factorise()
            return self._displaced(load, warm=warm)
        self._spare_steps += self.krylov.getIterationNumber() - _SUBSTITUTING
        return self.support.seated(solid.with_ghosts(unknown.array_r.reshape(-1, 3)) * self.support.free)

    @property
    def _factors_would_pay(self) -> bool:
        """They would have by now, or Newton's steps in a polymer's compliance have begun, which take many solves."""
        many = self._spare_steps > _FACTORING or (self._is_soft and self._responses > 1)
        return many and self.matrix.size[0] <= _FACTORABLE

    @property
    def _may_factorise(self) -> bool:
        return self._iterative and self._settings.preset == "auto" and not self.options.custom

    def _factorise(self) -> None:
        self.close()
        self._make_solver(iterative=False)

    def close(self) -> None:
        for item in (self.krylov, self.matrix, self._right, self._left, self._trial):
            item.destroy()
        self.options.close()
        if self._smoother is not None:
            self._smoother.close()
