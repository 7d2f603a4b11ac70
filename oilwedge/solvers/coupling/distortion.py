"""What pressure and temperature do to the gap, through the wall and the runner."""

from functools import cached_property

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.checks.idle import housing_holds
from oilwedge.case.tables.solids import Body
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import added
from oilwedge.solvers.fem.stages import stage
from oilwedge.solvers.film.gap import PosedFilm

# The depth that counts as yielding locally, as a share of the pad's size. With more, a dent as small as a Hertzian
# contact takes hundreds of sweeps to settle; the bending of the whole pad is left to the mixing.
REACH, LINING_REACH = 0.05, 0.3
THIN_LAYER = 0.15  # of the pad's size
THIN_POISSON, THICK_POISSON = 0.46, 0.4  # the most that counts: a nearly incompressible layer escapes sideways


class Distortion:
    """`wall` and `runner` are how far each face has drawn back from the film, at the film's nodes."""

    def __init__(self, problem: Problem, workspace: Workspace) -> None:
        self.problem, self.workspace, self.space = problem, workspace, workspace.space
        kind = problem.case.model.distortion
        self.pressed, self._warmed = kind in ("elastic", "thermoelastic"), kind in ("thermal", "thermoelastic")
        self._normals = problem.surface.normal(self.space.node_chart[:, 0], self.space.node_land)
        self.wall, self.runner = np.zeros(self.space.size), np.zeros(self.space.size)

    @stage("Distortion")
    def solve(self, film: PosedFilm, wall_rise: Array | float, runner_rise: Array | float, drain_rise: float) -> Array:
        """Rises are over the supply temperature, at each body's nodes or uniform."""
        problem, workspace = self.problem, self.workspace
        forces = self.space.load(source=film.flow.normal_stress) * self.pressed
        feeding = film.pressure.supply_pressure * (self.pressed and bool(problem.surface.lands[0].feeds))
        inside = film.pressure.supply.recess_pressures(film.pressure.state.levels) * self.pressed
        strain = problem.drain.strain(drain_rise) if problem.drain and housing_holds(problem.case) else 0.0
        self.wall = strain * self._rigid_growth
        if workspace.elastic is not None and problem.wall_body is not None:
            solid = workspace.elastic.solid
            vectors = solid.from_film(forces[:, None] * self._normals)
            if feeding or len(inside):
                vectors += (feeding * solid.areas["grooves"] + inside @ solid.recess_areas)[:, None] * solid.normals
            workspace.elastic.solve(
                vectors,
                self._straining(problem.wall_body, wall_rise, solid.size),
                strain * (not problem.surface.inward),
            )
            self.wall = self.wall + (solid.at_film(workspace.elastic.displacement) * self._normals).sum(axis=1)
        ring = workspace.ring
        if ring is not None and problem.distorts(ring.body):
            face_forces = added(self.space.comm, ring.tracks.to_nodes.T @ forces) + inside @ workspace.recess_tracks
            face_forces = face_forces + feeding * problem.surface.lands[0].closed * ring.uncovered_areas()
            self.runner = ring.tracks.to_nodes @ ring.distort(
                face_forces, self._straining(ring.body, runner_rise, len(ring.rise)), strain * problem.surface.inward
            )
        return self.wall + self.runner

    def mean_opening(self) -> float:
        """Of the gap, by both faces. Collective."""
        return self.space.integral(self.space.at_points(self.wall + self.runner)) / self.space.integral(1.0)

    def response(self, normal_stress: Array) -> Array:
        """The gap that a stress at the points opens by itself, at the film's nodes. It changes nothing."""
        problem, elastic, ring = self.problem, self.workspace.elastic, self.workspace.ring
        forces, opening = self.space.load(source=normal_stress) * self.pressed, np.zeros(self.space.size)
        if elastic is not None:
            solid = elastic.solid
            vectors = solid.from_film(forces[:, None] * self._normals)
            opening += (solid.at_film(elastic.response(vectors)) * self._normals).sum(axis=1)
        if ring is not None and problem.distorts(ring.body):
            face_forces = added(self.space.comm, ring.tracks.to_nodes.T @ forces)
            opening += ring.tracks.to_nodes @ ring.response(face_forces)
        return opening

    @cached_property
    def _rigid_growth(self) -> Array:
        """The gap that a unit of the housing's strain opens, where it carries a solid that does not distort."""
        problem, surface = self.problem, self.problem.surface
        if problem.distorts(problem.case.solid):
            return np.zeros(self.space.size)
        if surface.chart != "cylinder":
            return np.full(self.space.size, (surface.collar or 0.0) / 2)
        if problem.case.bearing.pivot is None:
            return np.full(self.space.size, surface.lands[0].radius)
        pivots = np.array(problem.statics.pivots())[self.space.node_land, 0]
        return surface.lands[0].radius * np.cos(self.space.node_chart[:, 0] - pivots)

    def _straining(self, body: Body, rise: Array | float, size: int) -> Array:
        supply = self.problem.fluid.supply_temperature
        return np.broadcast_to(rise + supply - (body.reference_temperature or supply) if self._warmed else 0.0, size)

    def local_compliance(self) -> float:
        """How far the faces yield under a patch of pressure, m/Pa, as confined columns of material.

        The pressure solver takes this part of the distortion implicitly, which is what lets soft linings converge.
        It is taken out again at the nodes, so it changes no result beyond the mesh error.
        """
        problem, compliance = self.problem, 0.0
        for body in (problem.wall_body, problem.runner_body):
            if body is None or not (self.pressed and problem.distorts(body)):
                continue
            size = min(problem.case.bearing.pad_size)
            for thickness, layer in problem.layers(body):
                poisson = min(
                    layer.poisson_ratio or 0.0, THIN_POISSON if thickness < THIN_LAYER * size else THICK_POISSON
                )
                confined = (layer.youngs_modulus or np.inf) * (1 - poisson) / ((1 + poisson) * (1 - 2 * poisson))
                compliance += min(thickness, size * (REACH if layer is body else LINING_REACH)) / confined
        return compliance
