"""What a bearing is given at each instant: its history's columns, and its `operation` for the rest."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.history import read_history
from oilwedge.case.tables.bearing import recesses
from oilwedge.case.tables.transient import Transient
from oilwedge.case.text.units import Measure
from oilwedge.errors import CaseError
from oilwedge.models.housing.drain import Drain
from oilwedge.models.problem import Problem
from oilwedge.models.transient.rules import check_case, check_history
from oilwedge.models.transient.timeline import Timeline, make_timeline, turned_at

SHORT_CYCLE = 2.0  # s: only a solid's skin warms within it, so by default the heating is averaged
TRICKLE = 1e-7  # of the greatest oil flow: it stands for none, since a flow of zero means unlimited oil
CUT_OFF = 0.1  # of the greatest oil flow: less is a loss of oil
SMALL = 0.01  # of a column's greatest value: below it, a feature counts no more than it would there
QUICK_CYCLE = 0.25  # of a pad's length, slid in one cycle
MEAN_PARTS = 400  # of a cycle, for its mean load


@dataclass(frozen=True)
class Instant:
    """The axes are those of the results, in which a shaft that always turns one way has a positive speed."""

    time: float
    speed: float
    force: Array | None  # applied to the rotor, along each of its coordinates; None if the film or position is given
    min_film: float | None
    load_angle: float
    supply_rise: float  # over the supply temperature at the start
    oil_flow: float | None
    recess_flow: float | None


@dataclass(frozen=True)
class Schedule:
    problem: Problem
    table: Transient
    timeline: Timeline

    @property
    def span(self) -> float:
        """Of the run, or of one cycle."""
        return self.timeline.span

    @property
    def periodic(self) -> bool:
        return self.table.period is not None

    @property
    def averages_heat(self) -> bool:
        return self.periodic and (self.table.heating or ("mean" if self.span <= SHORT_CYCLE else "followed")) == "mean"

    @property
    def is_journal(self) -> bool:
        return self.problem.case.bearing.kind == "journal"

    @cached_property
    def top_speed(self) -> float:
        """The greatest in size. It is negative, which mirrors the bearing, only if no speed is positive."""
        speeds = self.timeline.columns.get("speed", np.array([self.problem.case.operation.speed]))
        return float(np.abs(speeds).max() * (1 if speeds.max() > 0 else -1)) + 0.0

    @cached_property
    def speeds(self) -> Array:
        given = self.timeline.columns.get("speed", np.full(len(self.timeline.times), self.top_speed))
        return given * (-1 if self.top_speed < 0 else 1)

    @property
    def gives_load(self) -> bool:
        given = set(self.timeline.columns)
        by_history = bool(given & {"load", "load_x", "load_y"})
        return by_history or ("min_film" not in given and self.problem.target.load is not None)

    @cached_property
    def peak_load(self) -> float:
        """The greatest, or zero if the film or the position is given."""
        columns, unbalance = self.timeline.columns, (self.table.unbalance or 0.0) * self.top_speed**2
        sizes = [np.abs(values).max() for name, values in columns.items() if name in ("load", "load_x", "load_y")]
        return float(max(sizes, default=self.problem.target.load or 0.0) + unbalance) * self.gives_load

    @property
    def loses_oil(self) -> bool:
        flows = self.timeline.columns.get("oil_flow")
        return flows is not None and bool(flows.min() <= CUT_OFF * flows.max())

    @property
    def load_turns(self) -> bool:
        """Whether the thinnest film may be anywhere round a journal."""
        columns = self.timeline.columns
        varying = any(np.ptp(columns[name]) for name in ("load_x", "load_y", "load_angle") if name in columns)
        reverses = columns.get("load", np.ones(1)).min() <= 0 or self.speeds.min() < 0
        return self.is_journal and bool(varying or reverses or self.table.unbalance or self.table.mass)

    def _phase(self, time: float) -> float:
        return time % self.span if self.periodic else time

    @cached_property
    def _turned(self) -> Array:
        return np.r_[0, np.cumsum(np.diff(self.timeline.times) * (self.speeds[1:] + self.speeds[:-1]) / 2)]

    def turned(self, time: float) -> float:
        """The shaft's angle since the start."""
        times, phase = self.timeline.times, self._phase(time)
        within = turned_at(phase, times, self._turned, self.speeds)
        return float(round((time - phase) / self.span) * self._turned[-1] + within)

    def at(self, time: float) -> Instant:
        times, operation, phase = self.timeline.times, self.problem.case.operation, self._phase(time)
        now = {name: float(np.interp(phase, times, values)) for name, values in self.timeline.columns.items()}
        speed, datum = float(np.interp(phase, times, self.speeds)), self.problem.fluid.supply_temperature
        angle = now.get("load_angle", operation.load_direction)
        force = self._force(time, now, angle, speed) if self.gives_load else None
        if force is not None and self.is_journal and force.any():
            angle = math.atan2(-force[0], force[1]) % math.tau
        flow = max(now["oil_flow"], self._trickle) if "oil_flow" in now else None
        film = None if self.gives_load else now.get("min_film", operation.min_film)
        rise = now.get("supply_temperature", datum) - datum
        return Instant(time, speed, force, film, angle, rise, flow, now.get("recess_flow"))

    @cached_property
    def passes(self) -> float:
        """The lengths of a pad that slide past in the run or the cycle. Squeeze settles in about one."""
        angle = np.trapezoid(np.abs(self.speeds), self.timeline.times)
        return float(angle * self.problem.surface.lands[0].radius / self.problem.case.bearing.pad_size[0])

    @property
    def outruns_squeeze(self) -> bool:
        """Whether the load goes through its cycle so fast that the film may hardly move in one."""
        return self.periodic and self.gives_load and self.passes < QUICK_CYCLE

    @cached_property
    def opening(self) -> Instant:
        """What the run starts from: its first instant, or a quick cycle's mean, about which that film settles."""
        first = self.at(0.0)
        if not self.outruns_squeeze:
            return first
        instants = [self.at(self.span * (part + 0.5) / MEAN_PARTS) for part in range(MEAN_PARTS)]
        force = np.mean([each.force for each in instants], axis=0)
        force *= np.abs(force).max() > SMALL * self.peak_load
        angle = math.atan2(-force[0], force[1]) % math.tau if self.is_journal and force.any() else first.load_angle
        pumped = None if first.recess_flow is None else float(np.mean([each.recess_flow or 0.0 for each in instants]))
        return replace(first, force=force, load_angle=angle, recess_flow=pumped)

    @cached_property
    def _trickle(self) -> float:
        return TRICKLE * float(self.timeline.columns["oil_flow"].max() or 1e-4)

    def _force(self, time: float, now: dict[str, float], angle: float, speed: float) -> Array:
        load = now.get("load", self.problem.target.load or 0.0)
        if not self.is_journal:
            return np.array([-load])
        x, y = load * _toward(angle)
        heavy_spot = (self.table.unbalance_angle or 0.0) + self.problem.surface.sense * self.turned(time)
        unbalance = (self.table.unbalance or 0.0) * speed**2 * _toward(heavy_spot)
        return np.asarray(np.array([now.get("load_x", x), now.get("load_y", y)]) + unbalance)

    def problem_at(self, instant: Instant) -> Problem:
        """The bearing as if it ran steadily at these values."""
        problem, case = self.problem, self.problem.case
        speed = Measure(math.copysign(instant.speed, self.top_speed), case.operation.speed.unit)
        changes: dict[str, Any] = {"speed": speed}
        if instant.force is not None or instant.min_film is not None:
            load = None if instant.force is None else Measure(np.linalg.norm(instant.force), "N")
            changes |= {"load": load, "min_film": instant.min_film, "eccentricity_ratio": None, "position_angle": None}
            changes |= {"load_angle": instant.load_angle} if self.is_journal else {}
        tables: dict[str, Any] = {"operation": case.operation.model_copy(update=changes)}
        if case.housing is not None and instant.oil_flow is not None:
            tables["housing"] = case.housing.model_copy(update={"oil_flow": Measure(instant.oil_flow, "m^3/s")})
        if instant.recess_flow is not None:
            tables["bearing"] = _with_recess_flow(case.bearing, instant.recess_flow)
        case = case.model_copy(update=tables)
        drain = None if case.housing is None else Drain(case, case.housing, problem.fluid)
        return replace(problem, case=case, statics=replace(problem.statics, case=case), drain=drain)  # type: ignore[type-var]

    def steady_problem(self, instant: Instant) -> Problem:
        """As a case of its own would be. A speed that is negative turns the shaft against the same bearing.

        A load on a collar's slack side is one on its main side, with the oil of the two sides exchanged.
        """
        problem = self.problem_at(instant)
        if self._presses_slack_side(instant) and (housing := problem.case.housing) and housing.slack_share is not None:
            housing = housing.model_copy(update={"slack_share": 1 - housing.slack_share})
            problem = replace(problem, case=problem.case.model_copy(update={"housing": housing}))
        if instant.supply_rise:
            fluid = replace(problem.fluid, supply_temperature=problem.fluid.supply_temperature + instant.supply_rise)
            problem = replace(problem, fluid=fluid, drain=problem.drain and replace(problem.drain, fluid=fluid))
        if instant.speed >= 0:
            return problem
        surface = replace(problem.surface, backward=not problem.surface.backward)
        return replace(problem, surface=surface, statics=replace(problem.statics, surface=surface))  # type: ignore[type-var]

    def presses(self, instant: Instant) -> bool:
        """Whether a load presses on the main film, or the film is given."""
        return instant.force is None or bool(instant.force.any() if self.is_journal else instant.force[0] < 0)

    def is_loaded(self, instant: Instant) -> bool:
        """On the main film, or on a collar's slack side."""
        return self.presses(instant) or self._presses_slack_side(instant)

    def _presses_slack_side(self, instant: Instant) -> bool:
        return self.problem.surface.sides > 1 and instant.force is not None and bool(instant.force[0] > 0)

    def lacks_oil(self, instant: Instant) -> bool:
        return instant.oil_flow is not None and instant.oil_flow <= self._trickle


def _toward(angle: float) -> Array:
    return np.array([-math.sin(angle), math.cos(angle)])


def _with_recess_flow(bearing: Any, flow: float) -> Any:
    fed = [
        recess if recess.flow is None else recess.model_copy(update={"flow": Measure(flow, "m^3/s")})
        for recess in recesses(bearing)
    ]
    return bearing.model_copy(update={"recess": tuple(fed)})


def make_schedule(problem: Problem) -> Schedule:
    """Raises `CaseError` for anything about a run that can be known to be wrong beforehand."""
    case, table = problem.case, problem.case.transient
    if table is None:
        raise CaseError('is missing; add the table, with a duration such as "2 s" or a period', "transient")
    history = None if table.history is None else read_history(table.history)
    if history is not None:
        check_history(case, history)
    span = table.period or table.duration or Measure(0, "s")
    if span.unit == "rad" and case.bearing.kind == "slider":
        raise CaseError("a slider has no shaft to turn; give a time", "transient")
    timeline = make_timeline(history, span, case.operation.speed, periodic=table.period is not None)
    if history is not None and history.units.get("load") == "Pa":
        timeline.columns["load"] *= case.bearing.area
    schedule = Schedule(problem, table, timeline)
    check_case(case, table, schedule)
    return schedule
