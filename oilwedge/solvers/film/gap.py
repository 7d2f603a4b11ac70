"""The gap for a pose, and the film's forces on each pose coordinate with their derivatives."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.meshes.layout import Edge
from oilwedge.models.film import reynolds
from oilwedge.models.film.crossfilm import Section
from oilwedge.models.film.model import Conditions, FilmModel, Flow
from oilwedge.models.film.roughness import Smooth
from oilwedge.models.mechanisms.pads import MOMENT_WEIGHT, PITCH
from oilwedge.models.mechanisms.poses import Forces, Target
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import added, largest, smallest
from oilwedge.solvers.film.pressure import FilmState, PressureSolver
from oilwedge.solvers.film.prop import Prop
from oilwedge.solvers.film.space import FilmSpace, Spot
from oilwedge.solvers.film.summits import find_summits

CREEP = 1e-3  # of the driven speed: below it dry friction fades, so that a floating bush can stick
PROJECTION_STEPS = 20
RINGING = 5e-8  # m: where interpolation misses a measured face by more, its nodes and summits give the thinnest film
SMALL = 1e-6  # a relative change over which the laws are linear to about six digits


@dataclass(frozen=True)
class Rate:
    """The derivative of the solved film with respect to one pose coordinate."""

    state: FilmState
    forces: Forces


class Stresses(NamedTuple):
    """At the points."""

    normal: Array
    on_runner: Array  # the shear, as a vector
    drop: Array  # of the shear from the runner to the wall


class PosedFilm:
    """The film with `gap = shape + pose . modes + distortion + compliance x normal stress`, solved at `pose`."""

    section: Section
    flow: Flow
    fill: Values
    forces: Forces
    neck: Spot  # where the gap is thinnest

    def __init__(self, problem: Problem, pressure: PressureSolver) -> None:
        self.problem, self.pressure, self.statics = problem, pressure, problem.statics
        space = self.space = pressure.space
        roughness, surface = problem.case.bearing.roughness, problem.surface
        heights = roughness.heights(len(surface.pad_starts)) if roughness else [0.0] * len(surface.pad_starts)
        self.rms = np.array(heights)[space.points.pad]
        self.model = FilmModel(problem.fluid, roughness, self.rms, problem.case.model.turbulence, surface.inward)
        pressure.prepare(problem, self.model)
        self.modes, self.corner_modes = self.statics.modes(space.points), self.statics.modes(space.corners).gap
        self._shape, self._corner_shape = problem.shape(space.points), problem.shape(space.corners)
        self._cut = space.jumps(self._corner_shape, self._shape, RINGING if problem.shape.faces else math.inf)
        self._summits = find_summits(space, problem.shape.faces, self._cut)
        self._driven_speed = self.statics.runner_speed(space.points)
        # The oil in the feeds presses on the faces too.
        self.feed_points, feed_areas = surface.over_feeds()
        self.feed_areas = self.statics.modes(self.feed_points).gap * feed_areas
        self.target, self.pose = problem.target, np.zeros(self.statics.count)
        self.distortion, self.compliance = np.zeros(space.size), 0.0
        self.prop: Prop | None = None

    def operate(self, problem: Problem, driven_speed: Array) -> None:
        """Take up the same bearing at another instant, with the runner's speed at the points."""
        self.problem, self.statics, self._driven_speed = problem, problem.statics, driven_speed

    @property
    def inlet(self) -> Edge:
        """A speed that has changed its sign in a run draws oil in by the pads' trailing edges. Collective."""
        surface = self.problem.surface
        backward = largest(self.space.comm, -surface.sense * self._driven_speed) > 0
        return Edge.TRAILING if backward and not surface.lands[0].closed else Edge.FEED

    def unloaded_gap(self, pose: Array) -> Array:
        return self._shape + _combined(pose, self.modes.gap) + self.space.at_points(self.distortion)

    def conditions(self, pose: Array) -> Conditions:
        runner, wall = self._driven_speed, np.zeros(self._shape.shape)
        if spin := self.statics.spinning:
            runner = runner + _combined(pose[spin], self.modes.runner_slip[spin])
            wall = _combined(pose[spin], self.modes.wall_slip[spin, ..., 0])
        return Conditions(
            self.unloaded_gap(pose),
            runner,
            wall,
            self.section,
            CREEP * abs(self.problem.case.operation.speed) * self.problem.surface.lands[0].radius + 1e-30,
            self.compliance,
        )

    def corner_gap(self, pose: Array | None = None, state: FilmState | None = None) -> Array:
        """The gap at each cell's nine nodes, or over a measured high spot beside one."""
        return self.model.yielded(self._gap_before_contact(pose, state), self.compliance)

    def _gap_before_contact(self, pose: Array | None = None, state: FilmState | None = None) -> Array:
        yielded = self.distortion + self.compliance * (state or self.pressure.state).pressure
        rigid = self._corner_shape + _combined(self.pose if pose is None else pose, self.corner_modes)
        gap = rigid + yielded[self.space.dofs]
        for summits in self._summits:
            gap = summits.thinned(gap)
        return gap

    def local_yield(self, flow: Flow | None = None, state: FilmState | None = None) -> Array:
        """The part of the distortion at the nodes that the compliance stands for.

        The asperities' part is projected, as the solid feels it. Its nodal values would differ from the solid's answer
        by a ripple at the edge of the contact, which on a soft face is many times the roughness.
        """
        state = state or self.pressure.state
        if not self._yields_to_contact:
            return self.compliance * state.pressure
        if flow is not None:
            texture = flow.texture
        else:
            pressed = self.unloaded_gap(self.pose) + self.compliance * self.space.at_points(state.pressure)
            texture = self.model.faces.texture(self.model.closed(pressed, self.compliance))
        return self.compliance * (state.pressure + _projected(self.space, np.asarray(texture.contact_pressure)))

    def node_gap(self) -> Array:
        """What a change of the distortion counts against at each node: the gap, or the face's give if that is more."""
        gap = np.exp(self.space.at_nodes(np.log(np.maximum(self.flow.texture.mean_gap, self.rms))))
        return np.maximum(gap, largest(self.space.comm, self.compliance * self.flow.normal_stress) / 2)

    def room(self) -> Array:
        """How much further each cell's nodes could close."""
        return self.corner_gap() + self.model.faces.overlap

    @property
    def overlap(self) -> float:
        """How far rough faces can close beyond a film of zero, anywhere. Collective."""
        return smallest(self.space.comm, np.asarray(self.model.faces.overlap))

    def shrunk(self, share: float, target: Target) -> Array:
        """The pose in which the whole gap is smaller by about this share."""
        pose, free = self.pose.copy(), self.statics.free(target)
        pose[free] -= share * self.as_motion(self.flow.gap, free, self.flow.texture.mean_gap**-2)
        return pose

    def as_motion(self, opening: Array, free: list[int], weights: Values = 1.0) -> Array:
        """The change of the free coordinates that is most like this change of the gap at the points."""
        modes = self.modes.gap[free]
        rows = np.concatenate([modes, opening[None]])
        products = added(self.space.comm, np.tensordot(modes * self.space.area * weights, rows, ((1, 2), (1, 2))))
        return np.asarray(np.linalg.lstsq(products[:, :-1], products[:, -1], rcond=1e-9)[0])

    def narrowest(self, gap: Array) -> Spot:
        """A step may cut through the cells around a hole, and interpolation would undershoot there."""
        return self.space.peak(-gap, self._cut)

    @property
    def _yields_to_contact(self) -> bool:
        return bool(self.compliance) and not isinstance(self.model.faces, Smooth)

    def _ranked_gap(self) -> Array:
        """Values that are least where the gap is. Contact kinks the gap itself, so a parabola would undershoot it."""
        gap = self._gap_before_contact()
        if not self._yields_to_contact:
            return gap
        return gap + self._yielded_from(smallest(self.space.comm, gap))  # which differs between pads of other roughness

    def _yielded_from(self, gap: float) -> Array:
        """In each cell, if the gap before contact were this."""
        return self.model.yielded(np.full(self.space.dofs.shape, gap), self.compliance)

    def _gap_at(self, spot: Spot, pose: Array | None = None, state: FilmState | None = None) -> float:
        gap = float(spot.value(self._gap_before_contact(pose, state)))
        return float(spot.value(self._yielded_from(gap))) if self._yields_to_contact else gap

    def thinnest_in(self, cells: Array) -> float:
        return self._gap_at(self.narrowest(np.where(cells, self._ranked_gap(), 1.0)))

    @property
    def neck_room(self) -> float:
        """How much further the neck could close. It may lie between nodes. Collective."""
        return self.forces.thinnest + float(self.neck.value(np.zeros(self.space.dofs.shape) + self.model.faces.overlap))

    def solve(self, pose: Array) -> None:
        self.pose = pose
        self.evaluate(self.pressure.solve(self.conditions(pose)))

    def evaluate(self, flow: Flow) -> None:
        """Take up the flow that belongs to the present pose and pressure."""
        self.flow, self.fill = flow, self.pressure.fill(flow)
        self.neck = self.narrowest(self._ranked_gap())
        self.forces = self.forces_at(flow, self.pose, self.pressure.state)

    def hold_distortion(self) -> None:
        """Stop the gap yielding to pressure, leaving it as it is."""
        if self.compliance:
            to_contact = self.space.node_mean(self.corner_gap() - self._gap_before_contact())
            self.distortion = self.distortion + self.compliance * self.pressure.state.pressure + to_contact
            self.compliance = 0.0
            self.solve(self.pose)

    def stresses(self, flow: Flow) -> Stresses:
        return Stresses(flow.normal_stress, flow.runner_shear(self.fill), flow.pressure_drop)

    def stress_changes(self, flow: Flow) -> Stresses:
        """From the present flow to this one."""
        return Stresses._make(
            there - here for there, here in zip(self.stresses(flow), self.stresses(self.flow), strict=True)
        )

    def forces_at(self, flow: Flow, pose: Array, state: FilmState) -> Forces:
        return self.forces_of(self.stresses(flow), pose, state)

    def forces_of(self, stresses: Stresses, pose: Array, state: FilmState) -> Forces:
        area, modes = self.space.area, self.modes
        normal = _work(modes.gap, stresses.normal * area)
        shear = _work(modes.wall_slip, (stresses.on_runner - stresses.drop) * area[..., None])
        shear -= _work(modes.runner_slip, stresses.on_runner[..., 0] * area)
        normal, shear = added(self.space.comm, np.array([normal, shear]))
        if self.feed_areas.size:
            normal += (self.pressure.supply.opening_pressures(state.levels) * self.feed_areas.sum(axis=2)).sum(axis=1)
        return Forces(normal, shear, self._gap_at(self.neck, pose, state))

    def miss(self, target: Target, pose: Array, forces: Forces) -> Array:
        """How far the forces are from a balance: an entry for each free coordinate."""
        miss = self.statics.residual(target, pose, forces)
        if self.prop is not None:
            surface = self.problem.surface
            pitches = np.isin(self.statics.free(target), range(len(pose))[PITCH][: len(surface.pad_starts)])
            miss = miss + MOMENT_WEIGHT * surface.sense * self.prop.shift(forces.thinnest) * pitches
        return np.clip(miss, -1e30, 1e30)  # so that it can be squared

    @property
    def is_propped(self) -> bool:
        return self.prop is not None and self.prop.shift(self.forces.thinnest) > 0

    def small_step(self, coordinate: int) -> float:
        """A `SMALL` change of one coordinate."""
        if coordinate in self.statics.spinning:
            return SMALL * abs(self.problem.case.operation.speed)
        return self.small_opening()

    def small_opening(self) -> float:
        return SMALL / largest(self.space.comm, 1 / self.flow.texture.mean_gap)

    def widened(self) -> tuple[Flow, float]:
        """The laws at the present pressure if the whole gap were a little wider, and by how much."""
        step, conditions = self.small_opening(), self.conditions(self.pose)
        return self.pressure.flow(replace(conditions, gap=conditions.gap + step), self.pressure.state.pressure), step

    def outflow_rate(self, nudged: Flow, step: float) -> Array:
        """That of Reynolds' residual as a partial array, from the laws at the present pressure after a small step."""
        rate = reynolds.net_outflow(self.space, (nudged.flux - self.flow.flux) / step)
        stored = self.pressure.storage
        return rate + stored.shift * (stored.full(nudged) - stored.full(self.flow)) / step if stored else rate

    def rate(self, coordinate: int) -> Rate:
        """Solve the linearised equation: one back-substitution in the pressure's own factorisation."""
        step, pressure = self.small_step(coordinate), self.pressure
        pose = self.pose + step * np.eye(len(self.pose))[coordinate]
        conditions = self.conditions(pose)
        rate = pressure.response(self.outflow_rate(pressure.flow(conditions, pressure.state.pressure), step))
        # In a short time step even this move would empty a recess, so its level is not differenced.
        state = replace(pressure.state.moved(rate, step), levels=pressure.state.levels)
        forces = self.slope(self.forces_at(pressure.flow(conditions, state.pressure), pose, state), step)
        return Rate(rate, replace(forces, normal=forces.normal + self.feed_force_change(rate)))

    def feed_force_change(self, change: FilmState) -> Array:
        """Of the oil in the feeds and recesses, on each coordinate, for a small change of state."""
        if not self.feed_areas.size:
            return np.zeros(len(self.pose))
        rises = self.pressure.supply.opening_change(self.pressure.state.levels, change.levels)
        return np.asarray(self.feed_areas.sum(axis=2) @ rises)

    def slope(self, forces: Forces, step: float) -> Forces:
        """From the forces after a small step."""
        change = forces.moved(self.forces, -1)
        return Forces(change.normal / step, change.shear / step, change.thinnest / step)


def _combined(pose: Array, modes: Array) -> Array:
    """As `np.tensordot`, whose overhead is most of the cost on a small film."""
    return np.dot(pose, modes.reshape(len(pose), math.prod(modes.shape[1:]))).reshape(modes.shape[1:])


def _work(modes: Array, forces: Array) -> Array:
    """Of forces at the points, in each mode."""
    return np.asarray(modes.reshape(len(modes), forces.size) @ forces.ravel())


def _projected(space: FilmSpace, values: Array) -> Array:
    """The nodal field nearest to values at points, by Richardson's iteration on the lumped projection."""
    nodal = np.zeros(space.size)
    for _ in range(PROJECTION_STEPS):
        nodal += 1.7 * space.at_nodes(values - space.at_points(nodal))  # its eigenvalues lie from 0.16 to 1
    return nodal
