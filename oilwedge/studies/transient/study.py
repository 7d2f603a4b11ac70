"""Follows a bearing in time."""

import contextlib
import itertools
import shutil
import time
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.case.limits import clearance_ends, judged
from oilwedge.case.schema import FORMAT, Case, file_of, require_case
from oilwedge.case.text.holding import holding_files
from oilwedge.case.text.units import Measure
from oilwedge.case.unguarded import at_end
from oilwedge.errors import CaseError, SolveError
from oilwedge.meshes.cad.survey import survey_body
from oilwedge.meshes.plan import Plan
from oilwedge.models.problem import Problem, Survey
from oilwedge.models.transient.schedule import Schedule, make_schedule
from oilwedge.models.transient.unmet import unmet_keys
from oilwedge.postprocessing.report.publishing import withdraw
from oilwedge.postprocessing.text.alike import wording
from oilwedge.postprocessing.text.quantities import System, require_system
from oilwedge.solving import check, shared_survey
from oilwedge.studies.transient.findings import Transient
from oilwedge.studies.transient.store import HISTORY, UNFINISHED, Store, has_whole_run, identity
from oilwedge.studies.transient.watching import narrow_passes

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm
    from oilwedge.studies.transient.following import Following, Progress


def prepared(case: Case, survey: Survey = survey_body) -> tuple[Schedule, Plan]:
    """The schedule and the plan of the meshes. Raises `CaseError`; imports no solver."""
    try:
        problem, plan = check(case, survey)
        schedule = make_schedule(problem)
        if schedule.table.history is None:
            return schedule, plan
        # Temperatures are reckoned from the first supply's, and the speed's sign says whether the bearing is mirrored.
        turning = case.replace({"operation.speed": Measure(schedule.top_speed, case.operation.speed.unit).text()})
        problem, plan = check(turning, survey)
        if "supply_temperature" in schedule.timeline.columns:
            problem, plan = _supplied_at(schedule.timeline.columns["supply_temperature"][0], turning, problem, survey)
        unmet = unmet_keys(case, problem.target.load or 0.0, schedule.timeline.columns)
        return make_schedule(replace(problem, notes=(*problem.notes, *unmet))), plan
    except CaseError as error:
        raise error.in_file(file_of(case)) from None


def _supplied_at(temperature: float, case: Case, typed: Problem, survey: Survey) -> tuple[Problem, Plan]:
    """The sizes still hold at the case's own temperature, or a history would change the bearing."""
    changes = {"operation.supply_temperature": f"{float(temperature)!r} K"}
    for name, body in (("solid", typed.case.solid), ("runner", typed.case.runner)):
        if body is not None and body.reference_temperature is not None and typed.case.model.expands:
            changes[f"{name}.reference_temperature"] = f"{float(body.reference_temperature)!r} K"
    problem, plan = check(case.replace(changes), survey)
    notes = {wording(text): text for text in (*typed.notes, *problem.notes)}
    return replace(_cooled_by_supply(case, problem), notes=tuple(notes.values())), plan


def _cooled_by_supply(typed: Case, problem: Problem) -> Problem:
    """A body whose surroundings default to the supply's temperature follows it as it changes."""
    bodies = {
        name: getattr(problem.case, name).model_copy(update={"ambient_temperature": None})
        for name, body in (("solid", typed.solid), ("runner", typed.runner))
        if body is not None and body.ambient_temperature is None and typed.housing is None
    }
    return replace(problem, case=problem.case.model_copy(update=bodies))


@holding_files()
def transient(
    case: Case,
    *,
    folder: str | PathLike[str] | None = None,
    fields: bool = True,
    units: System = "si",
    comm: "Comm | None" = None,
    progress: "Progress | None" = None,
) -> Transient:
    """Follow a case that has a `transient` table. Every rank of `comm` (default: all) must make the call.

    With a `folder` the results are saved there, a run that was cut short resumes from its checkpoint, and one that
    fails leaves its history. Without `fields` there are no frames and no report. `progress` is called after each step
    with the share that is done and a line of text.
    Raises `CaseError` for bad input, and `SolveError` with the time and the cause if the run cannot go on.
    """
    require_case(case)
    schedule, plan = prepared(case, shared_survey(comm))
    require_system(units)
    from oilwedge.studies.transient.following import Following  # noqa: I001  (loads the wheel's MPI first)
    from mpi4py import MPI

    comm, began = MPI.COMM_WORLD if comm is None else comm, time.perf_counter()
    out = None if folder is None else Path(folder)
    run = Following(comm, schedule, None, fields, progress or (lambda *_: None))
    with contextlib.ExitStack() as stack:
        run.stored(lambda _: _open_store(run, out, identity(case, fields), stack))
        try:
            summary = _followed(run, plan)
            summary |= _clearance_limits(case, run, summary)
        except (SolveError, CaseError, KeyboardInterrupt) as error:
            if out and run.store is not None and (run.store.path / HISTORY).exists():
                _keep_history(run, error, out, units)
            if isinstance(error, CaseError):
                raise error.in_file(file_of(case)) from None
            raise
        summary |= judged(summary, run.schedule.problem.case)
        summary["warnings"] += narrow_passes(summary, run.schedule.problem.case)
        summary["seconds"] = max(comm.allgather(time.perf_counter() - began))
        source = None if run.store is None else run.store.path
        found = Transient(summary, schedule.problem.case, run.log.frames, source, None if out else run.store)
        if out:
            run.stored(lambda _: found.save(out, units=units, report=fields))
            run.stored(lambda _: _drop_unfinished(out / UNFINISHED))
            run.stored(lambda store: shutil.rmtree(store.path, ignore_errors=True))
    return found


def _drop_unfinished(folder: Path) -> None:
    if not has_whole_run(folder):
        withdraw(folder, "transient")


def _open_store(run: "Following", folder: Path | None, owner: str, stack: contextlib.ExitStack) -> None:
    run.store = Store(folder, owner)
    stack.enter_context(run.store.locked())


def _followed(run: "Following", plan: Plan) -> dict[str, Any]:
    """The summary of a run, which starts again on a finer mesh if its film grows too thin."""
    from oilwedge.studies.transient.following import UnresolvedError
    from oilwedge.studies.transient.settling import settling

    for attempt in itertools.count():
        opened = contextlib.ExitStack()
        try:
            run.begin(plan, attempt and run.log.level + 1, opened)
            run.run()
            summary = _summary(run)
        except UnresolvedError:
            opened.close()
            run.progress(0.0, "the film is too thin for this mesh; starting again on a finer one")
            continue
        except (SolveError, CaseError) as error:  # closing is collective, and only these are sure to reach every rank
            opened.close()
            if isinstance(error, CaseError):
                raise
            raise SolveError(f"the run cannot go on at {run.time:.6g} s: {error}") from None
        opened.close()
        break
    summary["warnings"] += settling(run, plan)
    return summary


def _summary(run: "Following") -> dict[str, Any]:
    from oilwedge.studies.transient.doubts import doubts

    log, march = run.log, run.march
    found = log.tally.results() | log.watch.results() | {"time_s": march.time, "steps": march.steps}
    found |= {"cycles": log.cycle} if run.schedule.periodic else {}
    found |= {"stopped_by": run.stopped_by} if run.stopped_by else {}
    found |= {} if run.resumed_at is None else {"resumed_at_s": run.resumed_at}
    found |= {"unknowns": march.bearing.workspace.unknowns, "final": run.latest}
    return {"format": FORMAT, "converged": True, "warnings": doubts(run, found)} | found


def _clearance_limits(case: Case, run: "Following", summary: dict[str, Any]) -> dict[str, Any]:
    """The runs at both ends of a clearance tolerance, with their own warnings."""
    ends, warnings = {}, list(summary["warnings"])
    for name, clearance, changed in clearance_ends(case):
        try:
            found = transient(changed, fields=False, comm=run.comm, progress=run.progress).summary
        except SolveError as error:
            raise SolveError(at_end(name, f"{error}; the history is that of the nominal clearance")) from None
        ends[name] = clearance | found
        warnings += [at_end(name, text) for text in found["warnings"] if text not in summary["warnings"]]
    return {"clearance_limits": ends, "warnings": warnings} if ends else {}


def _keep_history(run: "Following", error: BaseException, folder: Path, units: System) -> None:
    """Publish what there is, beside any whole run. It is not collective, as an interrupt may reach one rank alone."""
    assert run.store is not None
    folder = folder / UNFINISHED if has_whole_run(folder) else folder
    cause = "interrupted" if isinstance(error, KeyboardInterrupt) else str(error)
    summary = {"format": FORMAT, "converged": False, "error": cause, "time_s": run.time, "warnings": []}
    partial = Transient(summary, run.schedule.problem.case, run.log.frames, run.store.path)
    with contextlib.suppress(OSError):  # the first cause is the one to report
        partial.save(folder, units=units, report=run.fields and not isinstance(error, KeyboardInterrupt))
