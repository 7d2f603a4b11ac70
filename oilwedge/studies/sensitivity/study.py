"""Sensitivities: the derivative of every result by each of some keys."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from oilwedge.case.checks.varying import in_any_study, load_of_size
from oilwedge.case.first_row import given_columns, is_replaced
from oilwedge.case.schema import Case, Tables, file_of, require_case, typed_tables
from oilwedge.case.tables.table import dotted
from oilwedge.case.text.holding import holding_files
from oilwedge.case.variables import Variable, variable
from oilwedge.errors import CaseError
from oilwedge.postprocessing.text.quantities import System
from oilwedge.studies.output import Announce, Shown, Table, silent
from oilwedge.studies.rows import flattened
from oilwedge.studies.runs import Runner, checked
from oilwedge.studies.sensitivity import report as reporting
from oilwedge.studies.sensitivity.differences import STEP, nudged, tightened
from oilwedge.studies.sensitivity.findings import Findings, size_of
from oilwedge.studies.sensitivity.ragged import ragged_slopes

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm


@dataclass(frozen=True, repr=False)
class Sensitivities(Findings, Shown):
    """The findings, with their table and report."""

    @property
    def headline(self) -> str:
        return reporting.verdict(self)

    def table(self, units: System = "si") -> Table:
        """Headings and rows of text: what 1 % more of each key, or 1 K, does to the main results."""
        return reporting.table(self, units)

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write sensitivities.csv, sensitivities.json and report.html. Under MPI, call it on one rank."""
        reporting.save(self, Path(folder), units, report)


@holding_files()
def sensitivities(
    case: Case, keys: str | Iterable[str] | None = None, *, comm: "Comm | None" = None, progress: Announce = silent
) -> Sensitivities:
    """The derivatives of all results by these dotted keys; by default, by every continuous key that the case gives.

    `found.derivatives["operation.load"]["min_film_m"]` is then in m/N.
    """
    require_case(case)
    resolved = checked(case)
    try:
        variables = _given(case, resolved) if keys is None else _asked(case, resolved, keys)
    except CaseError as error:
        raise error.in_file(file_of(case)) from None
    precise, derivatives = tightened(case), {}
    with Runner(comm) as runner:
        base = runner.summary(precise)
        progress(f"the case itself: {base['seconds']:.1f} s")
        warnings = [*base["warnings"], *ragged_slopes(resolved, base)]
        varied = [each.key for each in variables]
        warnings += [*in_any_study(case, resolved, varied), *load_of_size(case, varied)]
        warnings += ["the derivatives are those at the nominal clearance"] * ("clearance_limits" in base)
        for nudge in nudged(runner, precise, base, [(each, STEP * size_of(each)) for each in variables]):
            key = nudge.variable.key
            derivatives[key] = nudge.derivatives
            warnings += nudge.doubts(base)
            progress(f"[{len(derivatives)}/{len(variables)}] {key}: {nudge.summary['seconds']:.1f} s")
    return Sensitivities(resolved, base, variables, {each.key: derivatives[each.key] for each in variables}, warnings)


def _asked(case: Case, resolved: Tables, keys: str | Iterable[str]) -> list[Variable]:
    asked = dict.fromkeys(map(dotted, [keys] if isinstance(keys, str) else keys))
    if not asked:
        raise CaseError("no key is given; name at least one, such as operation.load")
    return [variable(case, resolved, key) for key in asked]


def _given(case: Case, resolved: Tables) -> list[Variable]:
    """Not those that a history fixes."""
    found, history = [], case.transient.history if case.transient else None
    columns = given_columns(case.transient, case.operation)
    for key in flattened(typed_tables(case)):
        if (history and key == "transient.period") or is_replaced(dotted(key), columns):
            continue
        try:
            found.append(variable(case, resolved, dotted(key)))
        except CaseError:  # a word, a count or a setting
            continue
    return found
