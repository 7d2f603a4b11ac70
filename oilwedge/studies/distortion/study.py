"""The distortion study: one point rigid, elastic, thermal and thermoelastic, and the load of parallel faces."""

import contextlib
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.case.schema import Case, Tables, file_of, require_case
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.holding import holding_files
from oilwedge.errors import CaseError, SolveError
from oilwedge.postprocessing.text.quantities import System
from oilwedge.result import Result
from oilwedge.solving import Solver, check, shared_survey
from oilwedge.studies.distortion import report as reporting
from oilwedge.studies.distortion.findings import EFFECTS, VARIANTS, Findings
from oilwedge.studies.output import Announce, Shown, Table, silent
from oilwedge.studies.runs import NO_ESTIMATE

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm


@dataclass(frozen=True, repr=False)
class Distortion(Findings, Shown):
    """The findings, with their table and report."""

    @property
    def headline(self) -> str:
        return reporting.verdict(self)

    def table(self, units: System = "si") -> Table:
        """Headings and rows of text."""
        return reporting.table(self, units)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write distortion.csv, distortion.json and report.html. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, report)


@holding_files()
def compare_distortion(case: Case, *, comm: "Comm | None" = None, progress: Announce = silent) -> Distortion:
    """Solve the case with each model of distortion. Raises `SolveError` only if none has a solution."""
    require_case(case)
    if case.solid is None and case.runner is None:
        remedy = "is missing; a distortion study needs a [solid] or [runner] table with a material"
        raise CaseError(remedy, "solid").in_file(file_of(case))
    variants = {name: case.replace({"model.distortion": model}) for name, model in VARIANTS.items()}
    resolved = check(variants["elastic"], shared_survey(comm))[0].case
    with contextlib.suppress(CaseError):  # its own model may be one that its other tables cannot supply
        resolved = check(case, shared_survey(comm))[0].case
    asked = case.model.distortion or resolved.model.distortion
    own = next(name for name, model in VARIANTS.items() if model == asked)
    results, causes, unsolved = dict[str, Result](), dict[str, str](), list[str]()
    with Solver(comm) as solver:
        for name, variant in variants.items():
            try:
                results[name] = solver.solve(variant)
                progress(f"{name}: solved in {results[name].summary['seconds']:.1f} s")
            except (CaseError, SolveError) as error:
                causes[name] = str(CaseError(error.problem, error.key) if isinstance(error, CaseError) else error)
                unsolved += [name] * isinstance(error, SolveError)
                progress(f"{name}: {causes[name]}")
        if not results:
            raise SolveError("; ".join(f"{name}: {cause}" for name, cause in causes.items()))
        fullest = next(reversed(results))
        split, warnings = None, [f"{name}: {cause}" for name, cause in causes.items()]
        if _has_parallel_faces(resolved):
            try:
                split = _split_load(solver, variants[fullest], results[fullest], progress)
            except (CaseError, SolveError) as error:
                warnings.append(f"the load could not be split between its causes ({error})")
    return Distortion(resolved, results, causes, split, warnings + _cautions(results), own, tuple(unsolved))


def _cautions(results: dict[str, Result]) -> list[str]:
    """Each of the solves' warnings once. That a rigid solid is idle is this study's doing, and no news."""
    sources: dict[str, list[str]] = {}
    for name, result in results.items():
        for warning in result.summary["warnings"]:
            if name != "rigid" or "has no effect" not in warning:
                sources.setdefault(warning, []).append(name)
    return [f"{', '.join(names)}: " * (len(names) < len(results)) + warning for warning, names in sources.items()]


def _has_parallel_faces(case: Tables) -> bool:
    bearing = case.bearing
    return not isinstance(bearing, Journal) and bearing.pivot is None and not bearing.profile


def _split_load(solver: Solver, case: Case, whole: Result, progress: Announce) -> dict[str, float]:
    """Each effect alone, and left out, at the whole solution's minimum film and with the same paths for the heat.

    Flat parallel faces gain nothing from a viscosity that changes along the film only. So a viscosity held at the
    whole solution's mean takes away its change across the film, and nothing else that carries load.
    """
    film, viscosity = whole.summary["min_film_m"], whole.summary["mean_viscosity_Pa_s"]
    case = case.replace({"operation.min_film": f"{film!r} m", "model.thermal": whole.case.model.thermal} | NO_ESTIMATE)
    uniform = {"law": "constant", "value": f"{viscosity!r} Pa s"}
    switches_off: dict[str, dict[str, Any]] = {
        "expansion": {"lubricant.expansion": "0 1/K"} if whole.case.lubricant.expansion else {},
        "viscosity": {"lubricant.viscosity": uniform, "lubricant.dissolved_gas": None},
        "distortion": {"model.distortion": "none"},
    }

    def load_with(*effects: str) -> float:
        off = [changes for effect, changes in switches_off.items() if effect not in effects]
        summary = solver.solve(case.replace({key: changes[key] for changes in off for key in changes})).summary
        progress(f"load with {' and '.join(effects) or 'no effect'}: solved in {summary['seconds']:.1f} s")
        return float(summary["load_N"])

    load, other = whole.summary["load_N"], load_with()  # the other load is from a supply pressure or asperities
    alone = {f"{effect}_N": load_with(effect) - other for effect in EFFECTS} | {"other_N": other}
    # A film that ruptures hides an effect that lowers the pressure, when it acts alone. This view shows it.
    lost = {
        f"lost_without_{effect}_N": load - load_with(*(rest for rest in EFFECTS if rest != effect))
        for effect in EFFECTS
    }
    return {"min_film_m": film, "load_N": load} | alone | {"interaction_N": load - sum(alone.values())} | lost
