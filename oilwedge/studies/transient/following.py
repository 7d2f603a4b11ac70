"""One run from its start or its checkpoint to its end, on one mesh."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.meshes.plan import Plan
from oilwedge.models.transient.schedule import Schedule
from oilwedge.postprocessing.fields.gathering import own_fields
from oilwedge.postprocessing.fields.grids import joined_fields
from oilwedge.postprocessing.summary.cautions import state_cautions
from oilwedge.postprocessing.summary.seizure import seizure_warnings
from oilwedge.solvers.fem.parallel import Comm, largest, on_root, smallest, together
from oilwedge.solvers.film.necks import find_necks
from oilwedge.solvers.stepping import grading, snapshot
from oilwedge.solvers.stepping.cycles import Cycles
from oilwedge.solvers.stepping.march import March
from oilwedge.solvers.stepping.start import start
from oilwedge.studies.transient.bouncing import Bounce
from oilwedge.studies.transient.instants import gauges, row_of, summary_of, unaccounted
from oilwedge.studies.transient.passing import Passing
from oilwedge.studies.transient.store import Store
from oilwedge.studies.transient.tally import Summary, Tally
from oilwedge.studies.transient.watching import Watch
from oilwedge.studies.transient.whirling import Whirl

type Progress = Callable[[float, str], None]  # called with the share of the run or the cycle that is done, and a line

MAX_CYCLES = 60
CHECKPOINT_EVERY = 5.0  # s on the clock; a cycle that repeats is saved at each of its ends
LEAP = 2.0  # times the peak pressure, in one step: no load that the steps resolve raises it so fast
THINNER = 0.9  # of the film at which the mesh was last judged: it is then judged again


class UnresolvedError(Exception):
    """The film has grown too thin for its mesh, and a finer one is to be had."""


@dataclass
class Log:
    """All that a run remembers besides the bearing's state. It is plain, so that a checkpoint can hold it as JSON."""

    level: int = 0  # of the mesh's grading
    cycle: int = 1
    tally: Tally = field(default_factory=Tally)
    watch: Watch = field(default_factory=Watch)
    passing: Passing = field(default_factory=Passing)
    whirl: Whirl = field(default_factory=Whirl)
    bounce: Bounce = field(default_factory=Bounce)
    frames: list[float] = field(default_factory=list)  # their times
    changes: list[float] = field(default_factory=list)  # from cycle to cycle
    creep: dict[str, Any] = field(default_factory=dict)  # what those cycles have shown of a slow drift
    storing: dict[str, float] = field(default_factory=dict)  # W over the last cycle, if its heat had not settled
    judged_at: float | None = None  # the thinnest film for which the mesh was judged
    unresolved_at: float | None = None  # the time from which it was too coarse
    piled_error: float = 0.0  # of the film, in a cycle that settles slowly
    collapse: tuple[float, float] = (0.0, 0.0)  # the greatest pressure where a cavity was one step before, and its time

    @classmethod
    def of(cls, notes: dict[str, Any]) -> "Log":
        log = notes["log"]
        parts = {"tally": Tally, "watch": Watch, "passing": Passing, "whirl": Whirl, "bounce": Bounce}
        return cls(**log | {name: part(**log.get(name, {})) for name, part in parts.items()})

    def forget_cycle(self) -> None:
        self.tally, self.watch, self.passing, self.whirl = Tally(), Watch(), Passing(), Whirl()
        self.bounce, self.frames, self.collapse = Bounce(), [], (0.0, 0.0)


@dataclass
class Following:
    """Every method is collective. Only rank 0 has the `store`."""

    comm: Comm
    schedule: Schedule
    store: Store | None
    fields: bool
    progress: Progress
    log: Log = field(default_factory=Log)
    latest: Summary = field(default_factory=dict)  # of the last instant
    resumed_at: float | None = None

    def stored[T](self, work: Callable[[Store], T]) -> T:
        return on_root(self.comm, lambda: work(self.store))  # type: ignore[arg-type]

    def begin(self, plan: Plan, level: int, stack: contextlib.ExitStack) -> None:
        """From the checkpoint if there is one, or else on the mesh of this level."""
        arrays: dict[str, Array] = {}  # they stay on rank 0

        def resume(store: Store) -> dict[str, Any]:
            found, notes = store.resume() or ({}, {})
            arrays.update(found)
            return notes

        notes = {} if level else self.stored(resume)
        level = notes["log"]["level"] if notes else level or grading.first_level(self.schedule)
        own_grading = grading.levels(self.schedule) > 1
        self.log, self._may_refine = Log(level), level + 1 < grading.levels(self.schedule)
        self.march = March(
            *start(self.comm, self.schedule, grading.graded(plan, self.schedule, level), own_grading, stack)
        )
        stack.callback(self.march.close)
        self._saved = time.monotonic()
        if notes and snapshot.scatter(self.march, arrays):
            self.log = Log.of(notes)
            self.resumed_at = self.time
        else:
            self.resumed_at = None
            self.stored(Store.clear)
            self.march.settle()
        self._cavity, self._peak = self.march.bearing.film.pressure.dry.copy(), math.inf

    @property
    def time(self) -> float:
        """Since the start of the first cycle."""
        return (self.march.time if hasattr(self, "march") else 0.0) + (self.log.cycle - 1) * self.schedule.span

    @property
    def stopped_by(self) -> str | None:
        return self.log.watch.stopped_by(at_any=self.schedule.table.stop_at_limit and not self.schedule.periodic)

    def run(self) -> None:
        if self.schedule.periodic:
            self._repeat()
            return
        if self.resumed_at is None:
            self._record()
        for _ in () if self.stopped_by else self.march.onward():
            self._record()
            if self.stopped_by or self.march.time == self.schedule.span:
                return
            if self.comm.bcast(time.monotonic() - self._saved > CHECKPOINT_EVERY):
                self._checkpoint()

    def _repeat(self) -> None:
        cycles, log, most = Cycles(self.march), self.log, self.schedule.table.max_cycles or MAX_CYCLES
        cycles.changes = log.changes
        if log.creep:
            cycles.creep.recall(log.creep)
        while True:
            cycles.begin()
            log.forget_cycle()
            if log.cycle > 1:
                self._checkpoint()
            if log.cycle > most:
                raise SolveError(_not_repeating(log, most, self.march.bearing.film.forces.thinnest))
            self._record(in_history=log.cycle == 1)
            for _ in self.march.onward():
                cycles.sample()
                self._record()
                if self.stopped_by:
                    return
            if cycles.repeats():
                self._note_mean_heat(cycles)
                log.piled_error = cycles.creep.piled_error
                return
            log.cycle, log.storing, log.creep = log.cycle + 1, cycles.storing, cycles.creep.remembered()

    def _note_mean_heat(self, cycles: Cycles) -> None:
        """At any one instant the heat need not balance, since the film stores the difference."""
        if cycles.budget is not None:
            missed, largest = unaccounted(self.march.bearing, cycles.budget)
            self.log.tally.integrals |= {"unaccounted_W": missed, "heat_W": largest}
            self.latest["heat_imbalance"] = missed / largest

    def _record(self, *, in_history: bool = True) -> None:
        bearing, log, now = self.march.bearing, self.log, self.march.time
        self.latest, flows = summary_of(bearing)
        self._judge_mesh()
        self._note_collapse()
        log.tally.add(now, self.latest, flows)
        log.watch.look(bearing.problem.case, now, self.latest, gauges(bearing, self.latest))
        state = self.latest | {"load_N": abs(self.latest["load_N"])}
        log.passing.add(now, [*state_cautions(bearing, state), *seizure_warnings(bearing, state)])
        log.whirl.look(bearing, now)
        log.bounce.look(bearing, now)
        if in_history:
            row = row_of(bearing, self.latest, log.cycle) | {"time_s": self.time}
            self.stored(lambda store: store.append(row))
        intervals = (self.schedule.table.frames - 1) / self.schedule.span
        due = not log.frames or int(now * intervals + 1e-6) > int(log.frames[-1] * intervals + 1e-6)
        if self.fields and (due or self.stopped_by):
            self._write_frame(len(log.frames))
            log.frames.append(now)
        where = f"cycle {log.cycle}, " * self.schedule.periodic + f"{now:.4g} s"
        self.progress(now / self.schedule.span, f"{where}: film {self.latest['min_film_m'] * 1e6:.4g} um")

    def _write_frame(self, number: int) -> None:
        """Each rank writes its own piece. Without an output folder, only rank 0 is sure to see the temporary one."""
        from oilwedge.postprocessing.fields.field_files import write_fields

        comm, fields = self.comm, own_fields(self.march.bearing)
        folder, is_shared = self.stored(lambda store: (store.new_frame(number), store.resumable))
        if is_shared or comm.size == 1:
            together(comm, lambda: write_fields(fields, folder, comm.rank, comm.size))
        else:
            shares = comm.gather(fields) or []
            on_root(comm, lambda: write_fields(joined_fields(shares), folder, 0, 1))

    def _judge_mesh(self) -> None:
        bearing, log = self.march.bearing, self.log
        room = smallest(self.comm, bearing.film.room())
        if log.unresolved_at is not None or (log.judged_at is not None and room > THINNER * log.judged_at):
            return
        necks, log.judged_at = find_necks(bearing.film, bearing.workspace.plan), room
        if self._may_refine and any(neck.axis == 0 for neck in necks):
            raise UnresolvedError
        log.unresolved_at = self.time if necks else None

    def _note_collapse(self) -> None:
        """Only a mass-conserving film has a void to fill. The spike may stand where it was, or on the oil beside it."""
        film, log = self.march.bearing.film.pressure, self.log
        if film.routing is not None:
            pressure, peak = (largest(self.comm, film.state.pressure * where) for where in (self._cavity, 1))
            if peak > LEAP * self._peak > 0 and largest(self.comm, 1.0 * (self._cavity & ~film.dry)):
                pressure = peak
            log.collapse = (pressure, self.march.time) if pressure > log.collapse[0] else log.collapse
            self._cavity, self._peak = film.dry.copy(), peak

    def _checkpoint(self) -> None:
        if self.stored(lambda store: store.resumable):
            arrays, notes = snapshot.gathered(self.march), {"log": asdict(self.log)}
            self.stored(lambda store: store.keep(arrays, notes))
        self._saved = time.monotonic()


def _not_repeating(log: Log, cycles: int, film: float) -> str:
    if not log.storing:
        return (
            f"the motion does not repeat after {cycles} cycles, and still changes by {log.changes[-1]:.2g} of the film "
            f"in each, on a film of {film * 1e6:.3g} um; it may be whirling or sinking, which a run with a duration "
            "would show, or need more transient.max_cycles"
        )
    store, heat = max(log.storing.items(), key=lambda item: abs(item[1]))
    return (
        f"the cycle does not repeat after {cycles} cycles, since the {store} still {'gains' if heat > 0 else 'loses'} "
        f"{abs(heat):.3g} W over each; it may need more transient.max_cycles{', or more cooling' * (heat > 0)}"
    )
