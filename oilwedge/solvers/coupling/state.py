"""The film, its temperature and the solids together: their state, and the steps of one sweep."""

from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.bearing import Journal, widest_film
from oilwedge.models.film.crossfilm import section
from oilwedge.models.lubricant.fluid import HOTTEST
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.distortion import Distortion
from oilwedge.solvers.coupling.first_guess import first_rise
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.film.causes import no_load
from oilwedge.solvers.film.equilibrium import ThinningError, TippedError, UnbalancedError, balance, open_gap, touching
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.film.prop import LOWERING, Prop
from oilwedge.solvers.heat.drain import Housed, Sump
from oilwedge.solvers.heat.lumped import Oil

# The most that one sweep thins a film on a yielding face. An edge has no pressure of its own, so it draws back only
# with the distortion of the next sweep, and would be driven into contact before then.
THINNING = 4


@dataclass(frozen=True)
class Iterate:
    """What one sweep hands to the next, at the film's nodes."""

    rise: Array  # over the supply temperature, with a column for each layer
    distortion: Array  # less the part that the pressure solver takes implicitly
    sump: Sump

    def packed(self) -> Array:
        return np.concatenate([self.rise.ravel(), self.distortion, self.sump.packed()])

    def like(self, packed: Array) -> "Iterate":
        rise, distortion, sump = np.split(packed, np.cumsum([self.rise.size, self.distortion.size]))
        return Iterate(rise.reshape(self.rise.shape), distortion, Sump(*map(float, sump)))


@dataclass(frozen=True)
class Peak:
    """The greatest load on a curve of steady states, and its thinnest film."""

    load: float
    film: float
    swelling: float = 0.0  # the gain of a hot spot, if the curve ends in one


@dataclass(frozen=True)
class Checkpoint:
    """A solved film to start from or fall back on."""

    iterate: Iterate
    pose: Array
    state: FilmState
    compliance: float
    film: float  # the thinnest
    load: float
    ahead: Iterate | None = None  # a better guess for the next problem
    peak: Peak | None = None  # of its curve soon after it, if that never recovers


class Coupling:
    def __init__(self, problem: Problem, workspace: Workspace) -> None:
        self.problem, self.workspace, self.space = problem, workspace, workspace.space
        self.thermal = workspace.prepare(problem)
        self.film = PosedFilm(problem, workspace.pressure)
        model = problem.case.model
        self.distortion = Distortion(problem, workspace) if model.distortion != "none" else None
        self.pressed = self.distortion is not None and self.distortion.pressed
        self.housed = None if problem.drain is None else Housed(problem.drain)
        self.heats = model.thermal != "isothermal" or bool(self.housed and self.housed.feeds_back)
        self.coupled = self.heats or self.distortion is not None
        self.iterate = self._cold()
        self.reach = 1.0  # the share of the way from the centre to a journal's given position
        self.held_rise: float | None = None  # K: if given, every rise is scaled so that the greatest is this
        self.held_from = 0.0  # K: the rise from which those are reckoned
        self.heat_share = 1.0  # that scale, in the last sweep

    def _cold(self, rise: float = 0.0) -> Iterate:
        sump = self.housed.bounded(Sump()) if self.housed else Sump()
        return Iterate(
            np.full((self.space.size, self.workspace.layers.count), rise or self._oil(sump).fed),
            np.zeros(self.space.size),
            sump,
        )

    @property
    def oil(self) -> Oil:
        return self._oil(self.iterate.sump)

    def _oil(self, sump: Sump) -> Oil:
        return self.housed.oil(sump) if self.housed else Oil(0.0, 0.0)

    def checkpoint(self) -> Checkpoint:
        film = self.film
        iterate, load = replace(self.iterate, distortion=film.distortion), film.statics.load(film.forces)
        return Checkpoint(iterate, film.pose, film.pressure.state, film.compliance, film.forces.thinnest, load)

    def _guess(self, target: Target, rise: float = 0.0) -> Array:
        fluid, statics = self.problem.fluid, self.problem.statics
        pose = statics.guess(target, float(fluid.viscosity(fluid.supply_temperature + rise)))
        pose[statics.suspension().rotor] *= self.reach
        return pose

    def _with_imposed(self, pose: Array) -> Array:
        """An earlier pose in the free coordinates, and this problem's in the rest."""
        imposed, free = self._guess(self.problem.target), self.problem.statics.free(self.film.target)
        imposed[free] = pose[free]
        return imposed

    def guessed_room(self, target: Target) -> float:
        """The thinnest film of a cold start."""
        self._reset(target)
        return self._room

    def _reset(self, target: Target) -> None:
        film, bearing, rise = self.film, self.problem.case.bearing, first_rise(self.problem, target)
        self.iterate = self._cold(rise)
        film.target, film.distortion, film.compliance = target, self.iterate.distortion, 0.0
        film.pose = self._guess(target, rise)
        self._fill_film()
        least = 0.02 * bearing.clearance if isinstance(bearing, Journal) else 0.3 * abs(film.pose[0])
        self._room = max(smallest(self.space.comm, film.room()), least, 2e-7)

    def _fill_film(self) -> None:
        pressure, nothing = self.film.pressure, np.zeros(self.space.size)
        pressure.state = FilmState(nothing + pressure.first_pressure, nothing, np.zeros(pressure.supply.count))

    def _start_cold(self) -> None:
        """Warm and distort the bearing at a guessed pose: parallel faces and centre pivots carry nothing until then."""
        film = self.film
        self._reset(film.target)
        if not self.coupled:
            return
        self._impose(self.iterate)
        film.solve(film.pose)
        if compliance := self._worthwhile_compliance():
            # The rigid film's pressure might open a soft gap many times over.
            state, most = film.pressure.state, self.space.node_mean(film.room()) / compliance
            film.pressure.state = replace(state, pressure=np.clip(state.pressure, -most / 2, most))
            film.compliance = compliance
            film.solve(film.pose)
        first = self._bounded(self._respond(self.iterate))
        # Cold oil makes far too much heat and pressure, whose distortion might take up a clearance that is ample.
        closing = -smallest(self.space.comm, first.distortion) / widest_film(self.problem.case.bearing)
        # Until its flow is known a starved pad is flooded, and its cold face on a warm back would make it concave.
        supply = film.pressure.supply
        share = 0.0 if supply.may_starve and supply.flow is None else 1 / max(1.0, 2 * closing)
        self.iterate = replace(first, distortion=share * first.distortion)
        if supply.pumped and supply.flow is None:
            self._start_pump()

    def _start_pump(self) -> None:
        """The first guess of a flow that is sought may need a pressure that would pin the journal to the wall."""
        self._fill_film()  # feeds with no flow as yet may have let it drain, which is no start for one with flow
        self._impose(self.iterate)
        self.film.solve(self.film.pose)
        if self.housed is not None:
            self.iterate = replace(self.iterate, sump=self.housed.within_use(self.film, self.iterate.sump))

    def _start_warm(self, checkpoint: Checkpoint) -> None:
        """The checkpoint's compliance may belong to a thicker film or another material."""
        film = self.film
        self._restore(checkpoint)
        self.iterate = self._bounded(self.iterate)
        if len(checkpoint.state.levels) != film.pressure.supply.count:
            film.pressure.state = replace(checkpoint.state, levels=np.zeros(film.pressure.supply.count))
        if (compliance := self._worthwhile_compliance()) != film.compliance:
            self._change_compliance(compliance)
        elif checkpoint.ahead is not None:
            self.iterate = self._bounded(checkpoint.ahead)
        film.pose = self._with_imposed(checkpoint.pose)

    def _change_compliance(self, compliance: float) -> None:
        """The gap stays as it is."""
        film = self.film
        before, film.compliance = film.local_yield(), compliance
        film.distortion = film.distortion + before - film.local_yield()
        self.iterate = replace(self.iterate, distortion=film.distortion)

    def _worthwhile_compliance(self) -> float:
        """Taking the compliance implicitly makes the pressure nonlinear, so start only once it matters."""
        if self.distortion is None:
            return 0.0
        compliance, load = self.distortion.local_compliance(), self.problem.target.load or 0.0
        peak = largest(self.space.comm, self.film.pressure.state.pressure)
        matters = compliance * max(peak, 3 * load / self.problem.case.bearing.area) > 0.02 * self._room
        return compliance if matters or self.film.compliance else 0.0

    def _restore(self, checkpoint: Checkpoint) -> None:
        film = self.film
        self.iterate, film.pose, film.pressure.state = checkpoint.iterate, checkpoint.pose, checkpoint.state
        film.distortion, film.compliance = checkpoint.iterate.distortion, checkpoint.compliance
        self._room = max(smallest(self.space.comm, film.room()), 1e-7)

    def go_back(self, checkpoint: Checkpoint) -> None:
        """Give the film its gap, flow and forces at a checkpoint, without solving."""
        film = self.film
        self._restore(checkpoint)
        film.evaluate(film.pressure.flow(film.conditions(film.pose), film.pressure.state.pressure))

    def _impose(self, iterate: Iterate) -> None:
        """Give the film these temperatures and this distortion, moving the pose to keep the gap much as it was."""
        film, space, target = self.film, self.space, self.film.target
        temperature = self.problem.fluid.supply_temperature + np.clip(space.at_points(iterate.rise), *self._limits())
        film.section = section(self.problem.fluid, self.workspace.layers, temperature)
        if self.housed is not None:
            self.housed.limit_supply(film, iterate.sump)
        free = film.statics.free(target)
        if self.distortion is not None and free:
            film.pose = film.pose.copy()
            film.pose[free] -= self._taken_up(iterate.distortion - film.distortion, free)
        film.distortion = iterate.distortion
        open_gap(film, target, 0.6 * self._room)

    def _taken_up(self, distortion: Array, free: list[int]) -> Array:
        """The motion that is most like a change of distortion, as a share of the gap: a journal follows its neck."""
        film = self.film
        give = film.compliance * film.pressure.state.pressure
        gap = film.unloaded_gap(film.pose) + self.space.at_points(give) + film.model.faces.overlap
        scale = np.maximum(gap, max(self._room, largest(self.space.comm, give) / 2))
        return film.as_motion(self.space.at_points(distortion), free, scale**-2)

    def _felt(self, change: Iterate) -> Iterate:
        """Without the part of its distortion that the pose takes up, such as a thrust pad's growth in thickness."""
        free = self.film.statics.free(self.film.target)
        if self.distortion is None or not free:
            return change
        moved = np.tensordot(self._taken_up(change.distortion, free), self.film.corner_modes[free], 1)
        return replace(change, distortion=change.distortion - self.space.node_mean(moved))

    @property
    def coldest_rise(self) -> float:
        """That of the coldest thing that the oil meets."""
        case, supply = self.problem.case, self.problem.fluid.supply_temperature
        rooms = [body.coldest_surroundings for body in (case.solid, case.runner) if body]
        rooms += [case.housing.ambient_temperature, case.housing.coolant_temperature] if case.housing else []
        sinks = [sink for sink in (*rooms, case.model.wall, case.model.runner) if isinstance(sink, float)]
        return min([supply, *sinks]) - supply

    def _limits(self) -> tuple[float, float]:
        """The range of rises within which the laws are evaluated. A gas cools as it expands."""
        fluid = self.problem.fluid
        return self.coldest_rise - (100 if fluid.is_gas else 10), HOTTEST - fluid.supply_temperature

    def _bounded(self, iterate: Iterate) -> Iterate:
        sump = self.housed.bounded(iterate.sump) if self.housed else Sump()
        sump = replace(sump, rise=float(np.clip(sump.rise, *self._limits())))
        return Iterate(np.clip(iterate.rise, *self._limits()), iterate.distortion, sump)

    def mean_rise(self, iterate: Iterate, where: Values = 1.0) -> float:
        """Over the film's area and thickness, or over the cells that `where` marks. Collective."""
        space, rise = self.space, iterate.rise @ self.workspace.layers.weights
        return space.integral(space.at_points(rise) * where) / space.integral(1.0 * where)

    def _respond(self, iterate: Iterate) -> Iterate:
        """The temperatures and distortion that the solved film causes."""
        film, thermal, space, sump = self.film, self.thermal, self.space, iterate.sump
        if self.housed is not None:
            sump = self.housed.respond(film, sump, self.mean_rise(iterate), thermal.held)
        rise = thermal.solve(film, iterate.rise, self._oil(sump))
        if self.housed is not None:
            sump = replace(sump, held=thermal.held.heat * self.problem.surface.copies)
        share = self.heat_share = self._share_to_keep(rise - self.held_from)
        rest = (1 - share) * self.held_from
        rise, sump = share * rise + rest, replace(sump, rise=share * sump.rise + rest)
        if self.distortion is None:
            return Iterate(rise, np.zeros(space.size), sump)
        moved = self.distortion.solve(
            film, share * thermal.wall_rise + rest, share * thermal.runner_rise + rest, sump.rise
        )
        return Iterate(rise, moved - film.local_yield(), sump)

    def _share_to_keep(self, rise: Array) -> float:
        if self.held_rise is None or not (greatest := largest(self.space.comm, rise)) > 0:
            return 1.0
        return self.held_rise / greatest

    def _solve_film(self, precision: float, *, may_stay_unbalanced: bool, may_prop: bool) -> bool:
        """Balance the film. Early on there may be no balance yet; it is then solved short of one, and False."""
        film = self.film
        if film.prop is not None and film.is_propped:
            self._lower(film.prop)
        self._impose(self.iterate)
        pose, state, holds = film.pose, film.pressure.state, True
        least_room = self._room / THINNING * bool(film.compliance)
        may_settle = not may_stay_unbalanced or film.prop is not None
        try:
            balance(film, film.target, precision, may_settle=may_settle, least_room=least_room)
        except ThinningError:
            holds = False
        except UnbalancedError:
            if film.is_propped and touching(film, film.target):  # a film that began very thin meets no floor before
                raise TippedError(no_load(film)) from None
            if film.prop is not None or not (may_prop or may_stay_unbalanced):
                raise
            film.prop = Prop.under(self._room, film.overlap) if may_prop else None
            film.pressure.state, holds = state, False
            film.solve(pose)
        self._room = max(smallest(self.space.comm, film.room()), 1e-7)
        return holds

    def _lower(self, prop: Prop) -> None:
        """The pad comes down with it, since Newton's method would not feel a prop far below."""
        film = self.film
        if self._room < prop.floor:
            raise TippedError(no_load(film))
        film.prop, film.pose = prop.lowered(self._room), film.shrunk(1 - LOWERING, film.target)
        self._room *= LOWERING
