"""Reynolds' equation by PETSc's Newton solver, with every cavitation model in one semismooth system.

Each node has one unknown. Where the film is full it is the pressure. Elsewhere the pressure is known and the unknown
is a mass flow, the *slack*: the outflow at a node on an edge, or minus the oil that is missing at a ruptured node.
Flows therefore come out of the solve itself, and balance to its tolerance.
"""

import contextlib
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from petsc4py import PETSc

from oilwedge.arrays import Array, Values
from oilwedge.errors import SolveError
from oilwedge.meshes.layout import Edge
from oilwedge.models.film import reynolds
from oilwedge.models.film.model import Conditions, FilmModel, Flow
from oilwedge.models.film.tensors import along_only, dot
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.faults import require_memory
from oilwedge.solvers.fem.linear import SparseSystem
from oilwedge.solvers.fem.options import Options, Settings, factorisation
from oilwedge.solvers.fem.parallel import largest, smallest, total
from oilwedge.solvers.film.flips import Flips
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.film.storage import Storage
from oilwedge.solvers.film.supply import Border, Linear, Supply
from oilwedge.solvers.film.void import VoidRouting
from oilwedge.solvers.film.yielding import Ripples, StepLimits, largest_step

TOLERANCE = 1e-10  # of the mass flowing through the cells
PETSC_LU_UP_TO = 20_000  # unknowns, beyond which MUMPS factorises a film faster
_ROUND_OFF = 1e-13  # of the terms that cancel in the residual: no tolerance below it can be met
_NEAR = 1e-3  # of the mass flowing through the cells: a residual from which Newton's method converges
_THICKENING_STEP = 1.5  # in the logarithm of the viscosity, over which Barus' law is near enough to linear
_SQUEEZING_STEP = 0.7  # in the logarithm of a liquid's density, likewise
_EMPTYING_STEP = 0.7  # of a gas's absolute pressure, which must stay positive


@dataclass(frozen=True)
class FilmState:
    pressure: Array
    slack: Array
    levels: Array  # of a limited supply

    def moved(self, rate: "FilmState", step: float) -> "FilmState":
        return FilmState(
            self.pressure + step * rate.pressure, self.slack + step * rate.slack, self.levels + step * rate.levels
        )


class PressureSolver:
    def __init__(self, space: FilmSpace, user_options: Settings) -> None:
        self.space, pattern = space, space.pattern
        self.system = SparseSystem(space.comm, space.owned, space.global_numbers, pattern.rows, pattern.columns)
        self._diagonal = (pattern.rows == pattern.columns) * 1.0
        self._routings: dict[int, VoidRouting] = {}
        self._unknown, self._residual = self.system.matrix.createVecs()
        self.snes = PETSc.SNES().create(space.comm)
        self.snes.setFunction(self._evaluate, self._residual)
        self.snes.setJacobian(self._differentiate, self.system.matrix)
        self.snes.setLineSearchPreCheck(self._adjust_step)
        self.snes.setConvergenceTest(self._test)
        direct = factorisation(space.index_map.size_global, space.comm.size, PETSC_LU_UP_TO)
        preset = {"snes_linesearch_type": "basic", "ksp_type": "preonly", "snes_max_it": 400, "snes_max_funcs": 1000}
        self.options = Options("pressure", {**preset, **direct}, user_options)
        self.options.apply(self.snes)
        # Roughly. A cavity's edge moves a node a step, and an infinite slider's nodes lie in three rows.
        nodes = space.index_map.size_global
        self.nodes_along: int = nodes // 3 if space.layout.surface.infinite else math.isqrt(nodes)

    def prepare(self, problem: Problem, model: FilmModel) -> None:
        """Take up a problem's edge pressures and cavitation model, and start from a film at one pressure."""
        operation, edges = problem.case.operation, self.space.edges
        self.model, self.steps, self._last_step = model, 0, math.inf
        # Without sliding no pressure falls below that on the edges.
        self.cavitation = problem.case.model.cavitation if operation.speed else "none"
        self.ruptures = self.cavitation != "none"
        self.floor = float(operation.cavitation_pressure) if self.ruptures else 0.0
        self.free = edges == Edge.NONE
        # A side at the cavitation pressure lets oil out but has no pressure to push any in.
        self._may_dry = self.ruptures & (self.free | ((edges == Edge.SIDE) & (self.floor >= 0)))
        self.supply = Supply(self.space, problem, self.cavitation)
        self._take(np.zeros(self.supply.count))
        self.route(problem.surface.sense)
        self.storage: Storage | None = None  # within a time step
        self._passed: Values = 1.0  # the share of each node's lack that goes downstream
        self.starved = np.zeros(self.space.size, dtype=bool)  # nodes that stay ruptured whatever their slack
        # A gas's flow goes as its pressure squared, so Newton's method is safe from above, and overshoots from below.
        self.first_pressure = operation.supply_pressure if model.fluid.is_gas else 0.0
        first = np.where(self.free, self.first_pressure, self._known)
        self.state = FilmState(first, np.zeros(self.space.size), self._levels)

    def route(self, sense: int) -> None:
        """Carry the void along with a runner that moves in this sense."""
        if self.cavitation == "jfo" and sense not in self._routings:
            self._routings[sense] = VoidRouting(self.space, sense)
        self.routing = self._routings[sense] if self.cavitation == "jfo" else None

    def _take(self, levels: Array) -> None:
        """Set the edges for these levels of the supply."""
        supply, self._levels = self.supply, levels
        self._known = np.where(self.free, self.floor, supply.edge_pressures(levels))
        self.may_dry, self._offer = self._may_dry | supply.thirsty(levels), supply.offer(levels)

    @property
    def supply_pressure(self) -> float:
        return self.supply.pressure(self.state.levels)

    @property
    def starves(self) -> bool:
        """Whether any groove is short of oil."""
        return self.supply.starves(self.state.levels)

    def flow(self, conditions: Conditions, pressure: Array, shift: Values = 0.0) -> Flow:
        """`shift` raises the pressure at the points and leaves its gradient."""
        space = self.space
        flow = self.model.flow(conditions, space.at_points(pressure) + shift, space.gradient(pressure[space.dofs]))
        if not conditions.compliance:
            return flow
        return replace(flow, steadying=along_only(self._ripples.flux(conditions, flow, pressure)))

    @cached_property
    def _ripples(self) -> Ripples:
        return Ripples(self.space)

    @contextlib.contextmanager
    def limited_to(self, steps: float) -> Iterator[None]:
        """Refuse to solve after this many more Newton steps, so that a hopeless search ends."""
        self._last_step = self.steps + steps
        try:
            yield
        finally:
            self._last_step = math.inf

    def solve(self, conditions: Conditions) -> Flow:
        """Solve from the present state. The factorised Jacobian stays ready for `response`."""
        if self.steps > self._last_step:
            raise SolveError(f"no convergence: the film was still unsettled after {self.steps} Newton steps")
        self._begin(conditions)
        self.snes.solve(None, self._unknown)
        self.steps += self.snes.getIterationNumber()
        if self.snes.getConvergedReason() <= 0:
            require_memory(self.snes.ksp, "pressure")
            steps = self.snes.getIterationNumber()
            raise SolveError(f"no convergence: the film pressure did not settle in {steps} steps{self.options.remedy}")
        self.state = self._split(self.system.spread(self._unknown))
        return self.flow(conditions, self.state.pressure)

    def _begin(self, conditions: Conditions) -> None:
        space, state = self.space, self.state
        self._conditions, self._history = conditions, list[float]()
        self._limits = StepLimits(space.owned, ruptures=self.ruptures)
        self._flips = Flips(self.routing, self._may_dry & self.free & ~self.starved) if self.routing else None
        self._take(self.supply.settled(state.levels, state.levels * self.supply.active, state.slack))
        self._linear = not (self.model.fluid.depends_on_pressure or conditions.compliance or self.model.turbulent)
        pressure = np.where(
            self.free, np.maximum(state.pressure, self.floor) if self.ruptures else state.pressure, self._known
        )
        self._flow = self.flow(conditions, pressure)
        self._stiffness = space.diffusion(self._flow.conductance)
        self._wedge = self.net_outflow(self._flow, self._flow.dragged) if self._linear else np.zeros(0)
        stored = self.storage
        self._passed = stored.passed(self._flow, self.routing.leaving) if stored and self.routing else 1.0
        self._own_stiffness = space.summed(space.pattern.times(self._stiffness * self._diagonal, np.ones(space.size)))
        self._own_stiffness += space.summed(stored.stiffness) if stored else 0.0
        full = self.free & ~self.starved & ~(self.may_dry & ((state.slack < 0) | (state.pressure < self.floor)))
        slack = np.where(self.free, np.minimum(state.slack, -1e-9 * self._own_stiffness), state.slack)
        self._unknown.array[:] = np.where(full, pressure - self.floor, slack / self._own_stiffness)[: space.owned]

    def net_outflow(self, flow: Flow, flux: Array) -> Array:
        """What this flux takes from each node and what the film stores there, as a partial array."""
        return reynolds.net_outflow(self.space, flux) + (self.storage.rate(flow) if self.storage else 0.0)

    def _split(self, unknown: Array) -> FilmState:
        self.dry = self.may_dry & ((unknown < 0) | self.starved)
        self.full = self.free & ~self.dry
        change = self.state_change(unknown)
        return FilmState(self._known + change.pressure, change.slack, self._levels)

    def state_change(self, unknown: Array) -> FilmState:
        return FilmState(unknown * self.full, unknown * self._own_stiffness * ~self.full, 0 * self._levels)

    def _evaluate(self, _: Any, unknown: Any, residual: Any) -> None:
        space, state = self.space, self._split(self.system.spread(unknown))
        self._pressure = state.pressure
        if self._linear:
            partial = space.pattern.times(self._stiffness, state.pressure) + self._wedge
        else:
            self._flow = self.flow(self._conditions, state.pressure)
            partial = self.net_outflow(self._flow, self._flow.flux)
        self._surplus = self.supply.surplus(state.levels, state.slack, self.dry)
        partial += (state.slack - self._offer) * space.is_owned
        if self.routing is not None:
            partial -= self.routing.arriving(state.slack * self.dry * self._passed)
        self.system.collect(partial, residual)

    def _differentiate(self, *_: Any) -> None:
        entries = self.jacobian()
        if self._conditions.compliance:
            most = largest_step(self.space, self._conditions, self._flow, self.model.rms)
            self._most = np.where(self.free & ~self.starved, most, np.inf)[: self.space.owned]
            storing = np.zeros(self.space.size)
            storing[: self.space.owned] = self._limits.storage(self._residual.array_r, self._most)
            entries = entries + self._diagonal * (storing * self.full)[self.space.pattern.columns]
        self.system.fill(entries)

    def jacobian(self) -> Array:
        """The entries of the Jacobian at the last pressure that was evaluated."""
        space, columns = self.space, self.space.pattern.columns
        entries = self._stiffness if self._linear else self._flux_derivative()
        self._pressing = functools.partial(space.pattern.times, entries)
        slack = self._diagonal * space.is_owned[columns]
        if self.routing is not None:
            slack = slack - self.routing.entries * (self.dry * self._passed)[columns]
        return np.where(self.full[columns], entries, slack * self._own_stiffness[columns])

    def kept(self, share: Values) -> Values:
        """What it adds to those entries if each ruptured node keeps this share of its lack from the nodes ahead."""
        if self.routing is None:
            return 0.0
        return self.routing.entries * (share * self.dry * self._own_stiffness)[self.space.pattern.columns]

    def _flux_derivative(self) -> Array:
        space, flow, conditions, fluid = self.space, self._flow, self._conditions, self.model.fluid
        # A turbulent flux goes nearly as the root of its gradient, so from afar the tangent overshoots through zero.
        conductance = flow.conductance - flow.stirring * (self._history[-1] < _NEAR * self._throughflow)
        if not (fluid.depends_on_pressure or conditions.compliance):
            return space.diffusion(conductance)
        step = 1e-7 * (np.abs(flow.pressure) + (fluid.ambient_pressure if fluid.is_gas else 1e7))
        shifted = self.flow(conditions, self._pressure, step)
        change = (shifted.flux - flow.flux) / step[..., None]
        entries = reynolds.outflow_by_pressure(space, conductance, change)
        entries = entries + self.storage.by_pressure(flow, shifted, step) if self.storage else entries
        return entries + self._ripples.entries(conditions, flow) if conditions.compliance else entries

    def _test(self, snes: Any, iteration: int, norms: tuple[float, float, float]) -> int:
        reasons, space, flow = PETSc.SNES.ConvergedReason, self.space, self._flow
        if iteration == 0 or not self._linear:
            squares = dot(flow.dragged, flow.dragged) + dot(flow.pressed, flow.pressed)
            self._throughflow = np.sqrt(space.integral(squares)) + (self.storage.size(flow) if self.storage else 0.0)
        residual = math.hypot(norms[2], *np.maximum(np.abs(self._surplus) - self.supply.resolution(self._levels), 0))
        self._history.append(residual)
        if not np.isfinite(residual):
            return int(reasons.DIVERGED_FUNCTION_NANORINF)
        # One step is always taken, so that the factorisation belongs to these conditions.
        round_off = _ROUND_OFF * np.sqrt(total(space.comm, (self._own_stiffness * self._pressure)[: space.owned] ** 2))
        if iteration and residual <= TOLERANCE * self._throughflow + round_off:
            return int(reasons.CONVERGED_FNORM_ABS)
        limit = min(snes.max_it, 60 + 2 * self.nodes_along * self.ruptures)
        return int(reasons.DIVERGED_MAX_IT if iteration >= limit else reasons.ITERATING)

    def _adjust_step(self, unknown: Any, step: Any) -> bool:
        """Let the supply's levels take part in a Newton step, and shorten it if need be."""
        if not self.supply.active:
            self._make_safe(unknown, step)
            return True
        self._border: Border = self.supply.border(
            self._levels, self.dry, self._own_stiffness, self._solve_linear, self._pressing
        )
        levels = self._border.levels_for(-self.system.spread(step), self._surplus)
        step.array[:] += (levels @ self._border.changes)[: self.space.owned]
        share = self._make_safe(unknown, step)
        after = self.system.spread(unknown) - self.system.spread(step)
        self._take(self.supply.settled(self._levels, self._levels + share * levels, after))
        return True

    def _make_safe(self, unknown: Any, step: Any) -> float:
        """Shorten a step that would close a soft gap, repeat a cycle, empty a gas or outrun Barus' law.

        Returns the share of it that is taken.
        """
        if self._conditions.compliance:
            own = unknown.array_r
            step.array[:] = own - self._limits.within(own, own - step.array_r, self._most)
        if self._linear and self._flips is None:
            return 1.0
        before, whole = self.system.spread(unknown), self.system.spread(step)
        share = self._flips.share(before, before - whole) if self._flips else 1.0
        if not self._linear:
            pressure = self._known + self.free * np.maximum(before - whole, 0 if self.ruptures else -np.inf)
            share /= max(1.0, self._overshoot(pressure - self._pressure))
        after = before - share * whole
        leap = self._flips.steered(before, after, self.may_dry) - after if self._flips else 0.0
        step.array[:] = (share * whole - leap)[: self.space.owned]
        return share

    def _overshoot(self, change: Array) -> float:
        fluid, comm = self.model.fluid, self.space.comm
        ratios = [largest(comm, np.abs(change)) * fluid.table.viscosity.pressure_coefficient / _THICKENING_STEP]
        if fluid.table.bulk_modulus is not None:
            ratios.append(largest(comm, np.abs(change)) / fluid.table.bulk_modulus / _SQUEEZING_STEP)
        if fluid.is_gas:
            absolute = np.maximum(self._pressure + fluid.ambient_pressure, _ROUND_OFF * fluid.ambient_pressure)
            ratios.append(-smallest(comm, change / absolute) / _EMPTYING_STEP)
        return max(ratios)

    def _solve_linear(self, partial: Array) -> Array:
        return self.system.solve(self.snes.ksp, partial, "pressure")

    def response(self, extra_outflow: Array, *, vibrating: bool = False) -> FilmState:
        """The linear change of state for a partial array of added mass outflow, with the cavity held."""
        change = self._solve_linear(-extra_outflow)
        if not self.supply.active:
            return self.state_change(change)
        return self._with_levels(change, self._border, self._border.levels_for(change, 0.0, vibrating=vibrating))

    def harmonic_responses(self, changes: list[Array], respond: Linear, storing: Linear) -> list[FilmState]:
        """The states for these complex changes of the unknowns, once the supply has followed them.

        `respond` solves the complex Jacobian, and `storing` gives what nodal pressures store.
        """
        if not self.supply.active:
            return [self.state_change(change) for change in changes]
        border = self.supply.border(
            self._levels, self.dry, self._own_stiffness, respond, lambda rim: self._pressing(rim) + storing(rim)
        )
        levels = border.levels_for(np.array(changes).T, 0.0, vibrating=True).T
        return [self._with_levels(change, border, each) for change, each in zip(changes, levels, strict=True)]

    def _with_levels(self, change: Array, border: Border, levels: Array) -> FilmState:
        state = self.state_change(change - levels @ border.changes)
        return FilmState(state.pressure + self.supply.pressure_change(self._levels, levels), state.slack, levels)

    @property
    def outflow(self) -> Array:
        """The mass leaving through each node on an edge, kg/s."""
        return self.state.slack * ~self.free * ~self.dry - self._offer

    @property
    def missing(self) -> Array:
        """With `reynolds`, the oil that a node would need to stay full; with `jfo`, the lack that it passes on."""
        return -self.state.slack * self.dry * self._passed

    def unfilled(self) -> Array:
        """The nodes between a starved inlet and the place where its film forms."""
        reached, routing = self.dry & self.supply.fed, self.routing
        while routing is not None and self.supply.may_starve:
            further = reached | (self.dry & (routing.behind(reached) > 0))
            if not largest(self.space.comm, 1.0 * (further != reached)) > 0:
                break
            reached = further
        return reached

    def fill(self, flow: Flow) -> Values:
        """The share of the gap that carries shear, at points."""
        if self.routing is None:
            return 1.0
        lacking = self.space.at_points(self.routing.missing_flux(self.missing)) * self.space.scale
        return reynolds.fill_fraction(lacking, flow.dragged[..., 0])

    def node_fill(self, flow: Flow) -> Array:
        """The mean over the volume around each node, which changes smoothly as the film reforms through it."""
        if self.routing is None:
            return np.ones(self.space.size)
        carried = np.exp(self.space.at_nodes(np.log(np.abs(flow.dragged[..., 0]) / self.space.scale)))
        fill = reynolds.fill_fraction(self.routing.missing_flux(self.missing), carried)
        return np.where(self._known > self.floor, 1.0, fill)

    def close(self) -> None:
        for item in (self.snes, self._unknown, self._residual):
            item.destroy()
        self.system.close()
        self.options.close()
