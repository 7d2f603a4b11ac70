"""The meshes, matrices and factorisations of one plan, kept from one operating point to the next."""

from collections.abc import Hashable

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.meshes.cad.tetrahedra import make_tetrahedra
from oilwedge.meshes.grading import parabolas
from oilwedge.meshes.layout import make_layout
from oilwedge.meshes.plan import Plan
from oilwedge.models.film.crossfilm import lobatto_layers
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import Comm, scattered
from oilwedge.solvers.film.pressure import PressureSolver
from oilwedge.solvers.film.sharing import LayoutShare, share_layout
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.heat.energy import Energy
from oilwedge.solvers.heat.lumped import HeatBalance, Isothermal, ThermalModel
from oilwedge.solvers.solid.elastic import ElasticSolver
from oilwedge.solvers.solid.imported import ImportedSolid
from oilwedge.solvers.solid.mortar import make_mortar
from oilwedge.solvers.solid.revolved import RevolvedBody, Tracks
from oilwedge.solvers.solid.sharing import BodyShare, share_body
from oilwedge.solvers.solid.space import ExtrudedSolid, SolidSpace


class Workspace:
    """Creating, preparing and closing it are collective."""

    def __init__(self, comm: Comm, plan: Plan, problem: Problem) -> None:
        self.plan, self.settings, self.layers = plan, problem.case.solver, lobatto_layers(plan.film_points)
        share, body = scattered(comm, lambda: _shares(plan, comm.size))
        self.space = FilmSpace(comm, share)
        self.tracks = Tracks(self.space, plan)
        self.recess_tracks = _recess_tracks(plan, self.tracks)
        self.tracks.film_area = self.tracks.film_area + self.recess_tracks.sum(axis=0)  # a recess is no open groove
        self.solid: SolidSpace | None = None
        if plan.depths is not None:
            self.solid = ExtrudedSolid(self.space, share.face, plan.depths.nodes(plan.splits))
        elif body is not None:
            self.solid = ImportedSolid(self.space, body)
        self.pressure = PressureSolver(self.space, self.settings.petsc)
        self.elastic: ElasticSolver | None = None
        self.energy: Energy | None = None
        self.ring: RevolvedBody | None = None
        self._built_for: dict[str, Hashable] = {}

    def serves(self, plan: Plan, problem: Problem) -> bool:
        wanted, own = problem.case.solver, self.settings
        return (plan, wanted.petsc, wanted.preset) == (self.plan, own.petsc, own.preset)

    def prepare(self, problem: Problem) -> ThermalModel:
        """Rebuild whatever this problem changes, and return its thermal model."""
        self._prepare_elastic(problem)
        self._prepare_ring(problem)
        self._prepare_energy(problem)
        return self.energy or (HeatBalance(problem) if problem.case.model.thermal == "balance" else Isothermal())

    def _prepare_elastic(self, problem: Problem) -> None:
        wall = problem.wall_body if problem.distorts(problem.wall_body) else None
        moved = self._changed("support", problem.case.bearing.pivot)
        if self._changed("elastic", wall and _elastic_keys(wall)):
            self._close_elastic()
            if wall is not None and self.solid is not None:
                self.elastic = ElasticSolver(self.solid, self.plan, problem, wall)
        elif moved and self.elastic is not None:
            self.elastic.move_support(problem)

    def _prepare_ring(self, problem: Problem) -> None:
        runner, supply = problem.runner_body, problem.fluid.supply_temperature
        in_use = problem.case.model.thermal == "conjugate" or problem.distorts(runner)
        if self._changed("ring", (runner, supply, in_use)):
            self.ring = RevolvedBody(runner, self.plan, self.tracks, supply) if runner and in_use else None

    def _prepare_energy(self, problem: Problem) -> None:
        model = problem.case.model
        solved = model.thermal not in ("isothermal", "balance")
        key = solved and (problem.thermal_boundaries(), model.cavitation, self._built_for["ring"])
        if self._changed("energy", key):
            self._close_energy()
            if solved:
                self.energy = Energy(problem, self.plan, self.space, self.layers, self.solid, self.tracks, self.ring)

    def _changed(self, part: str, key: Hashable) -> bool:
        """Whether a part was built for other inputs than `key`, which must hold all that it depends on."""
        changed = part not in self._built_for or self._built_for[part] != key
        self._built_for[part] = key
        return changed

    @property
    def unknowns(self) -> int:
        matrices = (self.pressure.system, self.elastic, self.energy and self.energy.equations.system)
        return sum(part.matrix.size[0] for part in matrices if part)

    def unread_options(self) -> list[str]:
        """The case's PETSc options that no solver has read."""
        parts = (self.pressure, self.elastic, self.energy and self.energy.krylov)
        return sorted(set(self.settings.petsc).difference(*(part.options.used() for part in parts if part)))

    def _close_elastic(self) -> None:
        if self.elastic is not None:
            self.elastic.close()
        self.elastic = None

    def _close_energy(self) -> None:
        if self.energy is not None:
            self.energy.close()
        self.energy = None

    def close(self) -> None:
        self._close_elastic()
        self._close_energy()
        self.pressure.close()


def _shares(plan: Plan, ranks: int) -> list[tuple[LayoutShare, BodyShare | None]]:
    """Only here, on rank 0, is there a whole mesh: the flat layout, and any body from a file."""
    layout = make_layout(plan)
    shares = share_layout(layout, ranks, extruded=plan.depths is not None)
    if plan.tetrahedra is None:
        return [(share, None) for share in shares]
    body = make_tetrahedra(plan.tetrahedra, layout.surface)
    bodies = share_body(body, make_mortar(layout, body), [share.film.node_ids for share in shares])
    return list(zip(shares, bodies, strict=True))


def _elastic_keys(body: Body) -> Hashable:
    materials = [(part.youngs_modulus, part.poisson_ratio, part.expansion) for part in body.materials()]
    return body.support, tuple(thickness for thickness, _ in body.layers()), tuple(materials)


def _recess_tracks(plan: Plan, tracks: Tracks) -> Array:
    """Each of the runner's tracks' share of each recess's opening, m^2."""
    surface, shares = plan.surface, np.zeros((len(plan.surface.recesses), tracks.count))
    points, areas = surface.over_feeds()
    for row in range(-len(shares), 0):
        nodes, weights = parabolas(tracks.places, points.across[row])
        first = len(tracks.places) * surface.side(points.land[row])
        np.add.at(shares[row], first + nodes, weights * areas[row, :, None])
    return shares
