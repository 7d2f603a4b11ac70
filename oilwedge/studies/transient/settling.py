"""Warnings from the steady state at a run's last operating point.

A run shows only its own course. It does not show what lies beyond its end, nor a collapse or a vibration that a little
more load or a nudge would bring.
"""

import contextlib
from collections.abc import Container, Iterator
from dataclasses import replace

from oilwedge.errors import SolveError
from oilwedge.meshes.plan import Plan
from oilwedge.models.problem import Problem
from oilwedge.postprocessing.summary import mesh_error
from oilwedge.postprocessing.summary.instability import instabilities
from oilwedge.postprocessing.summary.installed import installed
from oilwedge.postprocessing.summary.seizure import seizure_warnings
from oilwedge.postprocessing.summary.values import summarise
from oilwedge.postprocessing.text.alike import wording
from oilwedge.solvers.coupling.sequence import Sequence
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.studies.transient.following import Following
from oilwedge.studies.transient.instants import gauges
from oilwedge.studies.transient.watching import MEANINGS, Watch


def settling(run: Following, plan: Plan) -> list[str]:
    """Collective."""
    if (problem := _last_problem(run)) is None:
        return []
    try:
        found = list(_margins(run.comm, problem, plan, run.schedule.table.mass, passed=run.log.watch.reached))
    except SolveError as error:
        found = [f"no steady state was found ({error})"]
    said = run.log.bounce.least and wording(run.log.bounce.least[2])
    return [f"at the run's last operating point, held for good, {text}" for text in found if wording(text) != said]


def _last_problem(run: Following) -> Problem | None:
    """None if the bearing could not be meant to run on so: at rest, without oil or without load."""
    schedule = replace(run.schedule, table=run.schedule.table.model_copy(update={"unbalance": None}))
    if schedule.periodic or run.stopped_by or schedule.problem.case.mesh.error_estimate is False:
        return None
    last = schedule.at(schedule.span)
    runs_on = last.speed and schedule.is_loaded(last) and not schedule.lacks_oil(last)
    return schedule.steady_problem(last) if runs_on else None


def _margins(comm: Comm, problem: Problem, plan: Plan, rotor: float, passed: Container[str]) -> Iterator[str]:
    """`passed` names the limits that the run itself has broken."""
    sequence = Sequence(comm)
    try:
        loop = sequence.solve(problem, plan, lambda *_: None, measure=mesh_error.measure)
    except SolveError:  # closing is collective, and only this error is sure to reach every rank
        sequence.close()
        raise
    values, watch = summarise(loop), Watch()
    values |= installed(loop, values)
    watch.look(problem.case, 0.0, values, gauges(loop, values))
    beside = mesh_error.solved_beside(sequence, loop)
    found = [*mesh_error.step_warnings(beside), *seizure_warnings(loop, values, beside)]
    with contextlib.suppress(SolveError):
        found += instabilities(loop.film, rotor)
    sequence.close()
    yield from (MEANINGS.get(name, f"limits.{name} would be broken") for name in watch.reached if name not in passed)
    yield from found
