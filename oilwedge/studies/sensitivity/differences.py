"""Small changes of one key at a time, each solved from the last solution on a mesh with the same cells."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from oilwedge.case.schema import Case
from oilwedge.case.variables import Variable
from oilwedge.errors import CaseError, SolveError
from oilwedge.studies.rows import headline_keys, numbers
from oilwedge.studies.runs import NO_ESTIMATE, Runner
from oilwedge.studies.sensitivity.ragged import RAGGED

# A one-sided difference errs by about the step, and by the tolerance over the step: each 0.03 % of the derivative.
TOLERANCE, STEP = 1e-7, 3e-4
WIDE = 30  # times the step, for results that are not smooth: those of a mesh that changes, or of adaptive time steps
JUMP = 1e-3  # of a result: well over what a step leaves of a smooth one
# Keys that keep the meshes come first, and then those that keep the factorisations.
_CHEAPEST_FIRST = ("operation.", "lubricant.", "housing.", "model.", "sensor.", "bearing.pivot.")


@dataclass(frozen=True)
class Nudge:
    """The summaries before and after one key has changed by `step`, in SI."""

    variable: Variable
    step: float
    before: Mapping[str, Any]
    summary: dict[str, Any]
    is_rough: bool  # whether the mesh had to change

    @property
    def derivatives(self) -> dict[str, float]:
        before, after = numbers(self.before), numbers(self.summary)
        return {key: (after[key] - value) / self.step for key, value in before.items() if key in after}

    def doubts(self, base: Mapping[str, Any]) -> Iterator[str]:
        key = self.variable.key
        if self.is_rough:
            yield f"{key} changes the mesh, so its derivatives are only rough"
        elif jumped := ", ".join(self._jumps(numbers(base))):
            yield (
                f"the model or its mesh changes as {key} leaves zero, so {jumped} jump there; the derivatives are "
                "those beyond the jump"
            )

    def _jumps(self, base: dict[str, float]) -> Iterator[str]:
        """The main results that have changed by far more before this step than in it."""
        before, slopes = numbers(self.before), self.derivatives
        for name in (name for name in headline_keys(base) if name in slopes and not name.startswith(RAGGED)):
            if abs(before[name] - base[name]) > 2 * abs(slopes[name] * self.step) + JUMP * abs(base[name]):
                yield name


def tightened(case: Case) -> Case:
    """The case, to be solved precisely enough for its differences to mean something."""
    if case.transient is not None:  # its error is that of the time steps
        return case
    sweeps = min(2 * case.solver.max_sweeps, 2000)  # a tighter tolerance takes more
    return case.replace({"solver.tolerance": min(case.solver.tolerance, TOLERANCE), "solver.max_sweeps": sweeps})


def nudged(
    runner: Runner, case: Case, base: Mapping[str, Any], steps: Iterable[tuple[Variable, float]]
) -> Iterator[Nudge]:
    """`base` is the summary of the `tightened` case, which `runner` has just solved. The cheapest come first."""
    case = case.replace(NO_ESTIMATE)
    for variable, step in sorted(steps, key=lambda pair: _cost(pair[0].key)):
        yield _nudge(runner, case, base, variable, step * (1 if case.transient is None else WIDE))


def _cost(key: str) -> int:
    return next((rank for rank, start in enumerate(_CHEAPEST_FIRST) if key.startswith(start)), len(_CHEAPEST_FIRST))


def _nudge(runner: Runner, case: Case, base: Mapping[str, Any], variable: Variable, step: float) -> Nudge:
    """A step that adds a line to the mesh would jump by the mesh's error, so it is taken the other way.

    Zero may switch a model off, so from there the difference is that between one step and two.
    """

    def solved(change: float) -> dict[str, Any]:
        changed = case.replace({variable.key: variable.setting(variable.value + change)})
        return runner.summary(changed, keep_grading=True)

    failures = list[CaseError | SolveError]()
    for factor in (1, -1, WIDE, -WIDE):
        try:
            first = solved(factor * step)
            before, after = (base, first) if variable.value else (first, solved(2 * factor * step))
        except (CaseError, SolveError) as error:
            failures.append(error)
            continue
        is_rough = after["unknowns"] != before["unknowns"]
        if not is_rough or abs(factor) == WIDE:
            return Nudge(variable, factor * step, before, after, is_rough)
    failure = max(failures, key=lambda error: isinstance(error, SolveError))
    if isinstance(failure, CaseError):
        raise CaseError(f"cannot change by a small amount in this case ({failure.problem})", variable.key)
    raise SolveError(f"a small change of {variable.key} either way has no solution ({failure})")
