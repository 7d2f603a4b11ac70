"""The bearing in motion: one implicit time step of film, pose, heat and distortion together."""

from dataclasses import replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.transient.schedule import Schedule
from oilwedge.solvers.coupling.state import Iterate
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import added, smallest
from oilwedge.solvers.film.content import content, giving, sharpened
from oilwedge.solvers.film.equilibrium import balance
from oilwedge.solvers.film.storage import Storage
from oilwedge.solvers.heat.drain import Sump
from oilwedge.solvers.heat.lumped import Oil, friction_work
from oilwedge.solvers.heat.warming import Warming
from oilwedge.solvers.stepping.heating import HEAT, Heating
from oilwedge.solvers.stepping.integrator import State
from oilwedge.solvers.stepping.motion import Motion, target_at
from oilwedge.solvers.stepping.sweeps import StepSweeps

STEADY_SLOPES = 30  # rounds in which a steady void and its slopes settle on one another
STANDSTILL = 1e-60  # m/s: it moves nothing, but lets a fill fraction be a ratio of two flows even at rest


class MovingBearing(StepSweeps):
    """Its state has the film's `mass` at the nodes, the `pose` and its `velocity`, the temperatures and the `sump`.

    The `distortion` is there only to be extrapolated.
    """

    thermal: Warming
    began_steady = False  # whether the run has started on a steady film

    def __init__(self, schedule: Schedule, workspace: Workspace) -> None:
        self.schedule, self.instant = schedule, schedule.at(0.0)
        # The film is prepared as if it slid, since squeeze can rupture it even at rest.
        sliding = schedule.problem_at(replace(self.instant, speed=schedule.top_speed or 1.0))
        super().__init__(sliding, workspace, schedule.table.tolerance)
        self.heating = Heating(schedule, workspace, self.thermal)
        self.thermal = self.heating.thermal
        self.storage = Storage(self.space, 0.0, np.zeros(self.space.size), self._reach())
        self.film.pressure.dry = np.zeros(self.space.size, dtype=bool)  # until it is solved
        self._holds_heat = False
        self.operate(0.0)

    def _reach(self) -> Array:
        """A recess has no cells, so the nodes of its rim store for its opening too, which moves with their mean gap."""
        rims, space = self.film.pressure.supply.rims, self.space
        if not len(rims):
            return np.ones(space.size)
        openings = self.problem.surface.over_feeds()[1][-len(rims) :].sum(axis=1)
        return np.asarray(1 + (openings / added(space.comm, rims @ (space.node_area * space.is_owned))) @ rims)

    def operate(self, time: float) -> None:
        """Take up what the schedule gives at this time."""
        instant = self.instant = self.schedule.at(time)
        problem = self.problem = self.schedule.problem_at(instant)
        sense, film = -1 if instant.speed < 0 else 1, self.film
        speed = sense * problem.statics.runner_speed(self.space.points)
        film.operate(problem, speed + sense * problem.surface.sense * STANDSTILL)
        film.pressure.route(sense * problem.surface.sense)
        film.target = target_at(instant)
        if instant.recess_flow is not None:
            feeds = film.pressure.supply.recesses
            feeds.pump_flows[feeds.pumped] = instant.recess_flow
        if self.housed is not None and problem.drain is not None:
            self.housed.drain, self.housed.housing = problem.drain, problem.drain.housing

    def _oil(self, sump: Sump) -> Oil:
        oil, supply = super()._oil(sump), self.instant.supply_rise
        if self.housed is None:
            return Oil(supply, supply)
        return oil if self.housed.drain.wets_films else Oil(supply, oil.around)

    @property
    def coldest_rise(self) -> float:
        datum, start = self.problem.fluid.supply_temperature, self.schedule.table.start_temperature
        supplies = self.schedule.timeline.columns.get("supply_temperature", np.array([datum]))
        return min(super().coldest_rise, float(supplies.min()) - datum, (start or datum) - datum)

    def adopt(self, state: State) -> None:
        """Give the film the pose, temperatures and distortion of a state, without solving it."""
        sump = self._bounded(replace(self.iterate, sump=Sump(*map(float, state["sump"])))).sump
        rise = self.thermal.take(state, self.iterate.rise, self._oil(sump))
        self.iterate = self._bounded(Iterate(rise, state["distortion"], sump))
        self.film.pose, self.film.distortion = state["pose"], state["distortion"]

    def reflow(self, *, solved: bool = False, room: float = -1.0) -> None:
        """Give the film the flow of its present pose and temperatures: at its last pressure, or `solved` anew.

        The pose moves only if the gap has far less than this `room`.
        """
        film, self._room = self.film, room
        self._impose(self.iterate)
        self._room = max(smallest(self.space.comm, film.room()), 1e-9)
        if solved:
            film.solve(film.pose)
            for _ in range(STEADY_SLOPES):
                self.storage = sharpened(film, self.storage)
        else:
            film.flow = film.pressure.flow(film.conditions(film.pose), film.pressure.state.pressure)
        self.storage = giving(film, self.storage)

    def bend(self, change: Array) -> None:
        """Add to the distortion, moving the pose to keep the gap much as it was."""
        self.iterate = replace(self.iterate, distortion=self.iterate.distortion + change)
        self._impose(self.iterate)
        self.reflow()

    def steady(self) -> None:
        """Balance the film, with the distortion that its pressure causes, at the present temperatures."""
        film, tolerance = self.film, self.problem.case.solver.tolerance
        balance(film, film.target, tolerance)
        if self.pressed:
            self._holds_heat = True
            self.run(self.checkpoint(), lambda *_: None, film.target, tolerance)
            self._holds_heat = False

    def state(self, velocity: Array) -> State:
        """That of the solved film."""
        film = self.film
        self._room = max(smallest(self.space.comm, film.room()), 1e-9)
        mine = {"mass": content(film, self.storage), "pose": film.pose, "velocity": velocity}
        return mine | {"distortion": film.distortion, "sump": self.iterate.sump.packed()} | self.thermal.temperatures()

    def watched(self) -> Array:
        """The power and the load. They may change where no state does, and the steps must resolve them all the same."""
        film = self.film
        return np.array(
            [self.space.integral(friction_work(film)) * bool(self.instant.speed), film.statics.load(film.forces)]
        )

    def stage(self, time: float, shift: float, past: State, guess: State) -> State:
        """The state at `time` whose rate is `shift x state + past`. Raises `SolveError` if none is found."""
        film, before, room = self.film, self.film.pressure.state, self._room
        self.operate(time)
        film.pressure.storage = self.storage = replace(self.storage, shift=shift, past=past["mass"])
        self.heating.begin(shift, past, self._films_capacity())
        motion = Motion(film, self.schedule, self.instant, shift, past["pose"], past["velocity"])
        try:
            self.adopt(guess)
            self._room = room / 2  # a guess may close the gap this far before it is opened again
            if film.pressure.routing is not None and self.instant.speed:
                self._impose(self.iterate)
                film.solve(film.pose)
                film.pressure.storage = self.storage = sharpened(film, self.storage)
            self._settle(motion)
        except SolveError:
            film.pressure.state, self._room = before, room
            raise
        return self.state(motion.velocity(film.pose))

    def _films_capacity(self) -> float:
        """J/K of the whole bearing's films, were they full."""
        flow, heat = self.film.flow, self.problem.fluid.table.specific_heat or 0.0
        return heat * self.space.integral(flow.density * flow.texture.mean_gap) * self.problem.surface.copies

    def _respond(self, iterate: Iterate) -> Iterate:
        if self._holds_heat:
            return replace(iterate, distortion=self.distorted(iterate.sump))
        rise, sump = self.heating.respond(self.film, iterate, self.instant.supply_rise, self._oil)
        if self.housed is not None:  # the scale of the sump's heat, among the weights
            self.housed.heat = self.heating.largest
        still = self.schedule.averages_heat and not self.pressed
        return Iterate(rise, iterate.distortion if still else self.distorted(sump), sump)

    def distorted(self, sump: Sump) -> Array:
        """The distortion that the film's pressure and the present temperatures cause, less its implicit part."""
        if self.distortion is None:
            return np.zeros(self.space.size)
        moved = self.distortion.solve(self.film, self.thermal.wall_rise, self.thermal.runner_rise, sump.rise)
        return moved - self.film.local_yield()

    def take_compliance(self) -> None:
        """However stiff the faces, a short step squeezes the film hard enough to need their yield implicitly."""
        if self.distortion is not None and self.pressed:
            self._change_compliance(self.distortion.local_compliance())

    def oil_of(self, sump: Sump) -> Oil:
        return self._oil(sump)

    def heat(self, state: State) -> State:
        """The part of a state that is temperatures."""
        return {key: state[key] for key in HEAT if key in state}
