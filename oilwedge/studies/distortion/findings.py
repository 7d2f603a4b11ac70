"""What a distortion study found."""

from dataclasses import dataclass
from typing import Any

from oilwedge.case.limits import judged, limits_of, unsolved
from oilwedge.case.schema import FORMAT, Tables
from oilwedge.result import Result
from oilwedge.studies.rows import INSTALLED, as_row, picked, present

VARIANTS = {"rigid": "none", "elastic": "elastic", "thermal": "thermal", "thermoelastic": "thermoelastic"}
COMPARED = (
    "load_N",
    "min_film_m",
    "pivot_film_m",
    "eccentricity_ratio",
    "max_pressure_Pa",
    "max_film_temperature_degC",
    "max_solid_temperature_degC",
    "power_W",
    "distortion_m",
    "coning_m",
    "clearance_change_m",
    *INSTALLED,
)
EFFECTS = ("expansion", "viscosity", "distortion")
_ZERO_IF_RIGID = ("distortion_m", "coning_m", "clearance_change_m")


@dataclass(frozen=True, repr=False)
class Findings:
    """`results` has the variants that solved, and `causes` says why the others did not.

    For parallel faces `load_split` has the film thickness, the whole load and the part of each effect.
    """

    case: Tables
    results: dict[str, Result]
    causes: dict[str, str]
    load_split: dict[str, float] | None
    warnings: list[str]
    own: str  # the variant that the case itself asks for
    unsolved: tuple[str, ...] = ()  # the variants that are valid, but have no solution

    @property
    def judged(self) -> dict[str, Any]:
        """The `verdicts` and `within_limits` of the case's own variant."""
        if self.own in self.results:
            return judged(self.results[self.own].summary, self.case)
        verdicts = {limit.name: unsolved(limit) for limit in limits_of(self.case)}
        return {"verdicts": verdicts, "within_limits": False} if verdicts else {}

    @property
    def flatters(self) -> bool:
        """Whether the case's own variant solves within its limits, and the one with all the distortion does not."""
        failing = {*self.unsolved, *self.outside}
        return self.own in self.results.keys() - failing and "thermoelastic" in failing

    @property
    def outside(self) -> list[str]:
        """The variants that break a limit."""
        return [name for name, result in self.results.items() if result.summary.get("within_limits") is False]

    @property
    def baseline(self) -> str:
        """The variant that the others are measured from: the rigid one, if it has a solution."""
        return next(iter(self.results))

    @property
    def keys(self) -> list[str]:
        return present(COMPARED, (result.summary for result in self.results.values()))

    @property
    def compared(self) -> dict[str, dict[str, float]]:
        """The main results of each variant that solved, with each sensor on its own."""
        return {name: picked(result.summary, COMPARED) for name, result in self.results.items()}

    @property
    def effects(self) -> dict[str, dict[str, float]]:
        """What each variant adds to the baseline, and the `interaction`: both together less each alone."""
        values = {name: dict.fromkeys(_ZERO_IF_RIGID, 0.0) | found for name, found in self.compared.items()}
        base = values.pop(self.baseline)
        keys = [key for key in self.keys if key in base and all(key in summary for summary in values.values())]
        added = {name: {key: summary[key] - base[key] for key in keys} for name, summary in values.items()}
        if not self.causes:
            both, *alone = (added[name] for name in ("thermoelastic", "elastic", "thermal"))
            added["interaction"] = {key: both[key] - sum(part[key] for part in alone) for key in keys}
        return added

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of distortion.csv."""
        return [
            {"variant": name, "converged": outcome["converged"], "cause": ""} | as_row(outcome)
            for name, outcome in self._outcomes().items()
        ]

    def _outcomes(self) -> dict[str, dict[str, Any]]:
        return {
            name: self.results[name].summary
            if name in self.results
            else {"converged": False, "cause": self.causes[name]}
            for name in VARIANTS
        }

    def to_dict(self) -> dict[str, Any]:
        found = {"variants": self._outcomes(), "baseline": self.baseline, "effects": self.effects}
        split = {} if self.load_split is None else {"load_split": self.load_split}
        return {"format": FORMAT, "warnings": self.warnings} | self.judged | found | split
