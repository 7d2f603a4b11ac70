"""Warnings about a run: what it leaves out, and where its result may look safer than it is."""

import math
from collections.abc import Iterator

from oilwedge.case.checks.idle import STEADY_ONLY
from oilwedge.case.history import read_history
from oilwedge.models.transient.schedule import Schedule
from oilwedge.postprocessing.summary.carrying import SPRAGGING
from oilwedge.postprocessing.summary.cautions import BALANCE_LIMITS, case_cautions, thin_film
from oilwedge.postprocessing.summary.unsafe import SCANT_JETS
from oilwedge.studies.transient.following import Following
from oilwedge.studies.transient.heat_doubts import heat_doubts
from oilwedge.studies.transient.tally import Summary
from oilwedge.studies.transient.unfinished import unfinished
from oilwedge.studies.transient.watching import meaning
from oilwedge.studies.transient.whirling import may_whirl

SPIKE = 0.3  # of the peak pressure, where a cavity has just closed: impacts reach 0.5 to 1, gentle re-forming 0.1
PILED = 0.02  # of the film


def doubts(run: Following, summary: Summary) -> list[str]:
    """Collective."""
    bearing, schedule, log = run.march.bearing, run.schedule, run.log
    found = [
        f"at {time:.4g} s {meaning(name)}" + ", and the run ends there" * (name == run.stopped_by)
        for name, time in sorted(log.watch.reached.items(), key=lambda item: item[1])
    ]
    found += [SPRAGGING] * (SPRAGGING in log.passing.latest)  # early, since it explains how the run has ended
    if log.unresolved_at is not None:
        found.append(
            f"at {log.unresolved_at:.4g} s the gap has a neck that the mesh does not resolve, so the thinnest film and "
            "the peak pressure may be out; raise mesh.refine to check them"
        )
    if log.collapse[0] > max(SPIKE * summary["max_pressure_Pa"], 0):
        found.append(
            f"at {log.collapse[1]:.4g} s a cavity closes under load, with a spike of pressure whose height "
            "depends on the mesh and the time step, so the peak pressure may be higher and the motion just after is "
            "uncertain; compare a higher mesh.refine and a lower transient.tolerance"
        )
    if log.piled_error > PILED:
        found.append(
            "the film swings far in each cycle but settles only over very many, so the steps' errors add up and it may "
            "be far out; lower transient.tolerance, and compare a run from another transient.start_film"
        )
    found += [
        f"{key} is {summary[key]:.2%} over the run; lower transient.tolerance, or raise mesh.refine"
        for key, limit in BALANCE_LIMITS.items()
        if not summary.get(key, 0.0) <= limit
    ]
    if summary.get("slack_min_film_m", math.inf) < summary["min_film_m"]:
        found.append(f"the slack side has the thinnest film of the run, {summary['slack_min_film_m'] * 1e6:.3g} um")
    found += unfinished(run)
    steady = [*case_cautions(bearing), *thin_film(bearing, log.tally.worst), *log.passing.warnings()]
    steady = [text for text in steady if not (schedule.loses_oil and text.endswith(SCANT_JETS))]
    found += [*schedule.timeline.notes, *_replaced(schedule), *_shifted_unbalance(schedule), *_without_oil(schedule)]
    found += [*heat_doubts(run, summary), *_whirl(run), *_held_gap(run)]
    return found + [text for text in steady if text not in (STEADY_ONLY, SPRAGGING)]


def _replaced(schedule: Schedule) -> Iterator[str]:
    columns, operation = schedule.timeline.columns, schedule.problem.case.operation
    for key in ("load", "min_film", "eccentricity_ratio"):
        given = set(columns) & ({"load", "load_x", "load_y", "min_film"} - {key})
        if getattr(operation, key) is not None and given and not (key == "load" and "min_film" not in given):
            yield f"operation.{key} has no effect, since the history gives {min(given)}"
    if operation.whirl_frequency is not None:
        yield "operation.whirl_frequency has no effect, since a run gives no stiffness or damping"
    if schedule.table.mass and not schedule.gives_load:
        yield "transient.mass has no effect, since the film or the position is given"
    if schedule.table.stop_at_limit and schedule.periodic:
        yield "transient.stop_at_limit has no effect on a cycle that repeats"


def _shifted_unbalance(schedule: Schedule) -> Iterator[str]:
    if not (schedule.table.unbalance and schedule.table.history):
        return
    history = read_history(schedule.table.history)
    if history.columns[history.clock][0] and (schedule.periodic or history.clock == "crank_angle"):
        yield (
            f"the run starts at the history's first row, so the unbalance has its angle there, not where the history's "
            f"{history.clock} is zero; its phase against the load can halve or double the peak"
        )


def _held_gap(run: Following) -> Iterator[str]:
    """More load presses the face back and so raises its edge, which holds the gap for a while with yet more load."""
    if run.march.bearing.pressed and run.march.bearing.instant.min_film is not None:
        yield (
            "the thinnest film is prescribed between faces that yield, which no real drive can do: in a quick change "
            "the load that is found may swing or run away; give the load instead, or a journal's eccentricity_ratio"
        )


def _without_oil(schedule: Schedule) -> Iterator[str]:
    if not schedule.loses_oil:
        return
    flows, case = schedule.timeline.columns["oil_flow"], schedule.problem.case
    least = flows.min()
    short = f"with the oil flow down to {100 * least / flows.max():.2g} %" if least else "without fresh oil"
    if case.lubrication == "flooded":
        yield f"{short}, the housing is taken to stay full; if it drains, the bearing fails far sooner"
    elif case.bearing.kind != "slider":
        yield (
            f"{short}, all that leaves one film is taken to reach the next, and none is flung off or boils "
            "away; a real bearing runs dry sooner, so the time that it survives is an upper bound"
        )


def _whirl(run: Following) -> Iterator[str]:
    schedule = run.schedule
    yield from run.log.whirl.warnings(schedule)
    yield from run.log.bounce.warnings(schedule)
    if schedule.is_journal and schedule.gives_load and schedule.top_speed and not schedule.table.mass:
        yield (
            "the rotor has no mass, so it can neither whirl nor resonate, and the real film may be far thinner; give "
            "transient.mass, unless the load includes the rotor's inertia"
        )
    if may_whirl(schedule) and not (run.march.resolves_whirl or run.stopped_by):
        yield "the run is too many turns long for its steps to follow a whirl; a shorter one would show any"
