"""The derivatives of one solution."""

from dataclasses import dataclass
from typing import Any

from oilwedge.case.limits import TEMPERATURE_SCALE
from oilwedge.case.schema import FORMAT, Tables
from oilwedge.case.variables import Variable
from oilwedge.studies.rows import headline_keys, name_of, nested, numbers

NO_EFFECT = 1e-5  # of a result, for a usual change of a key: less is the error of the differences


@dataclass(frozen=True, repr=False)
class Findings:
    """`derivatives[key][result]` is in SI, with the results by their flattened keys, as in a sweep's results.csv."""

    case: Tables
    summary: dict[str, Any]
    variables: list[Variable]
    derivatives: dict[str, dict[str, float]]
    warnings: list[str]

    @property
    def judged(self) -> dict[str, Any]:
        return {key: self.summary[key] for key in ("verdicts", "within_limits") if key in self.summary}

    @property
    def effects(self) -> dict[str, dict[str, float]]:
        """By key and result, the change for a `usual_change` of the key."""
        return {
            each.key: {result: slope * usual_change(each) for result, slope in self.derivatives[each.key].items()}
            for each in self.variables
        }

    def share(self, result: str, change: float) -> float:
        """A change, against the size of its result."""
        size = TEMPERATURE_SCALE if name_of(result).endswith("_degC") else abs(numbers(self.summary)[result])
        return abs(change) / size if size else 0.0

    @property
    def main_keys(self) -> list[str]:
        """The main results that any of the keys changes."""
        effects = self.effects.values()
        keys = headline_keys(numbers(self.summary))
        return [key for key in keys if any(self.share(key, effect.get(key, 0.0)) > NO_EFFECT for effect in effects)]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of sensitivities.csv: a key with its value and SI unit, and each result's derivative by it."""
        return [
            {"key": each.key, "value": each.value, "unit": each.unit} | self.derivatives[each.key]
            for each in self.variables
        ]

    def to_dict(self) -> dict[str, Any]:
        return (
            {"format": FORMAT, "warnings": self.warnings}
            | self.judged
            | {
                "keys": [each.key for each in self.variables],
                "values": [each.value for each in self.variables],
                "derivatives": {key: nested(found) for key, found in self.derivatives.items()},
                "summary": self.summary,
            }
        )


# By SI unit, the size of a key whose value is zero: a machined shape, a supply pressure, and so on.
_SIZES_AT_ZERO = {"m": 1e-4, "Pa": 1e6, "1/Pa": 1e-8, "1/K": 1e-4, "W/(m^2 K)": 100.0, "rad/s": 100.0, "W": 1e3}
_SIZES_AT_ZERO |= {"W/m": 1e3, "m^3/s": 1e-5, "m^2/s": 1e-5, "Pa s": 1e-2, "kg m": 1e-3, "kg m^2": 1e-3}
_MISALIGNMENT = 1e-3  # rad


def size_of(variable: Variable) -> float:
    """The change of a key that would matter as much as doubling most keys does."""
    if variable.is_temperature:
        return 2 * TEMPERATURE_SCALE
    at_zero = _MISALIGNMENT if variable.key == "operation.misalignment" else _SIZES_AT_ZERO.get(variable.unit, 1.0)
    return abs(variable.value) or at_zero


def usual_change(variable: Variable) -> float:
    """1 % of the value, so away from zero; for a temperature, 1 K."""
    return 0.01 * size_of(variable) * (-1 if variable.value < 0 else 1)
