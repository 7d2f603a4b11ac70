"""Optimisation: the best design within the limits, checked on a finer mesh."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from oilwedge.case.checks.varying import in_any_study, load_of_film
from oilwedge.case.limits import limits_of
from oilwedge.case.overrides import rivals
from oilwedge.case.schema import Case, Tables, file_of, require_case
from oilwedge.case.text.holding import holding_files
from oilwedge.case.variables import value_of
from oilwedge.errors import CaseError, SolveError
from oilwedge.postprocessing.text.quantities import System
from oilwedge.studies.corners.tolerances import OWN_TOLERANCE, spans_of, tolerance_doubts
from oilwedge.studies.optimisation import report as reporting
from oilwedge.studies.optimisation.checks import Checks
from oilwedge.studies.optimisation.findings import Findings
from oilwedge.studies.optimisation.search import FLAT, SMALL_STEP, Search
from oilwedge.studies.optimisation.space import Range, make_goal, make_ranges
from oilwedge.studies.optimisation.trials import Trial, Trials
from oilwedge.studies.output import Announce, Shown, Table, silent
from oilwedge.studies.rows import SURVIVAL
from oilwedge.studies.runs import Runner, checked
from oilwedge.studies.sensitivity.findings import Findings as Derivatives
from oilwedge.studies.sensitivity.ragged import RAGGED, ragged_slopes

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

SAME_LOAD = 0.99  # of the force that the case itself carries


@dataclass(frozen=True, repr=False)
class Optimum(Findings, Shown):
    """The findings, with their table and report."""

    @property
    def headline(self) -> str:
        return reporting.verdict(self, "si")

    def table(self, units: System = "si") -> Table:
        """Headings and rows of text: each key's range, start and best value."""
        return reporting.table(self)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write best.toml, optimum.json, path.csv and report.html. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, report)


@holding_files()
def optimise(
    case: Case,
    vary: Mapping[str, Any],
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    at_corners: bool = False,
    comm: "Comm | None" = None,
    progress: Announce = silent,
) -> Optimum:
    """Find the values in `vary` at which one result is greatest or least, within the case's limits.

    `vary` gives each dotted key a range: text such as `"2:80 um"`, or its two ends. The search starts from the case's
    own values and finds a local optimum. With `at_corners` the limits hold at every corner of the tolerances too.
    Raises `SolveError`, with the nearest design, if none meets the limits.
    """
    require_case(case)
    if (maximise and maximize) or (minimise and minimize):
        raise CaseError("give the result once, in either spelling")
    resolved = checked(case)
    try:
        goal = make_goal(resolved, maximise or maximize, minimise or minimize)
        ranges = make_ranges(case, resolved, vary)
        if goal.result == SURVIVAL and case.transient and case.transient.stop_at_limit and limits_of(resolved):
            remedy = "a run that stops counts as outside the [limits], so it has no time to gain; remove one of the two"
            raise CaseError(remedy, "transient.stop_at_limit")
        if at_corners:
            _check_tolerances(case, ranges)
    except CaseError as error:
        raise error.in_file(file_of(case)) from None
    with Runner(comm) as runner:
        trials = Trials(runner, case, ranges, goal, limits_of(resolved), progress)
        search = Search(trials)
        search.run(np.array([each.share_of(value_of(case, resolved, each.key)) for each in ranges]))
        checks = Checks(search, case, at_corners, progress)
        checks.run()
        chosen, best = checks.chosen, case.replace(trials.changes(checks.chosen.shares))
        derivatives = _derivatives(trials, chosen, checked(best))
    return Optimum(
        best=best,
        case=checked(best),
        summary=checks.summary,
        finer=checks.finer,
        worst=checks.worst,
        goal=goal,
        ranges=ranges,
        path=trials.path,
        chosen=chosen,
        binding=_binding(search, chosen),
        edges=search.edges(chosen),
        sensitivities=derivatives,
        solves=runner.solves,
        warnings=[
            *checks.warnings,
            *_cautions(search, chosen, case, resolved, at_corners),
            *checks.summary["warnings"],
            *checks.other_warnings(),
        ],
    )


def _check_tolerances(case: Case, ranges: list[Range]) -> None:
    for name, table in (("limits", limits_of(case)), ("tolerances", case.tolerances)):
        if not table:
            raise CaseError("is missing, and --at-corners needs it; add it", name)
    spans_of(case)
    for each in ranges:
        for rival in set(rivals(each.key)) & set(case.tolerances or ()):
            raise CaseError(f"must move with the design; give it for {each.key}", f'tolerances."{rival}"')
        if isinstance((case.tolerances or {}).get(each.key), list):
            raise CaseError("must move with the design; give it as plus and minus", f'tolerances."{each.key}"')


def _derivatives(trials: Trials, chosen: Trial, case: Tables) -> Derivatives | None:
    try:
        trials.slopes(chosen)
    except SolveError:
        return None
    derivatives = {nudge.variable.key: nudge.derivatives for nudge in chosen.nudges}
    return Derivatives(case, chosen.summary, [nudge.variable for nudge in chosen.nudges], derivatives, [])


def _binding(search: Search, chosen: Trial) -> list[str]:
    names = [limit.name for limit in search.trials.limits for _ in limit.readings(chosen.summary)]
    binds, cost = search.binds(chosen), search.trials.cost
    for trial in search.trials.solved:  # a ragged result stops the search a little short of its limit
        if cost(trial) < cost(chosen) and np.abs(trial.shares - chosen.shares).max() < SMALL_STEP:
            binds = binds | (trial.margins < search.floors)
    return list(dict.fromkeys(itertools.compress(names, binds)))


def _cautions(search: Search, chosen: Trial, case: Case, resolved: Tables, at_corners: bool) -> Iterator[str]:
    trials, size = search.trials, search.trials.goal.size(chosen.value)
    if search.stop:
        yield f"the search stopped early ({search.stop}), so there may be a better design; run it again from best.toml"
    distances = {trial: np.abs(trial.shares - chosen.shares).max() for trial in trials.path if not trial.summary}
    if search.edges(chosen) or min(distances.values(), default=1) < SMALL_STEP:
        cause = min(distances, key=distances.__getitem__).failure
        yield f"the best design is next to one that has no solution ({cause}); set limits or ranges that keep it away"
    if np.ptp([trial.value for trial in trials.solved]) < FLAT * size and search.was_level:
        yield f"{trials.goal.result} hardly changes with these keys, so any design within the limits is as good"
    if trials.goal.result == SURVIVAL and SURVIVAL not in chosen.summary:
        yield "the best design reaches no limit, so it counts with the run's length; raise transient.duration"
    if trials.goal.result.startswith(RAGGED):
        yield from ragged_slopes(resolved, chosen.summary or {})
    yield from _lighter_load(case, resolved, trials.changes(chosen.shares))
    varied = [each.key for each in trials.ranges] + [*(case.tolerances or ())] * at_corners
    yield from in_any_study(case, resolved, varied)
    if at_corners:
        design = case.replace(trials.changes(chosen.shares) | {OWN_TOLERANCE: None})
        yield from tolerance_doubts(design, checked(design), spans_of(design))
    elif trials.goal.result != "load_N":
        yield from load_of_film(case)
    if case.tolerances and trials.limits and not at_corners:
        yield "the limits hold for the nominal design only; add --at-corners to keep them within the [tolerances] too"


def _lighter_load(case: Case, resolved: Tables, changes: dict[str, Any]) -> Iterator[str]:
    load = case.operation.load
    if (
        load is None
        or load.unit != "Pa"
        or not changes.keys().isdisjoint(["operation.load", *rivals("operation.load")])
    ):
        return
    if (share := checked(case.replace(changes)).bearing.area / resolved.bearing.area) < SAME_LOAD:
        yield f"operation.load is a pressure, so the best design carries only {share:.0%} of the force; give a force"
