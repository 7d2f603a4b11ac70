"""The keys of a case that take any number in a range, as tolerances, derivatives and optimisation need them."""

import math
import re
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from oilwedge.case.overrides import get_key, rivals
from oilwedge.case.schema import Case, Tables, typed_tables
from oilwedge.case.tables.table import nearest_keys
from oilwedge.case.text.units import Measure, parse_number, parse_quantity
from oilwedge.errors import CaseError

_NOT_INPUTS = ("limits", "tolerances", "mesh", "solver", "format", "title")
# What these mean when they are left out.
_IMPLIED = {
    "lubricant.viscosity.factor": 1.0,
    "operation.misalignment": Measure(0, "rad"),
    "operation.reversed": False,
    "operation.load_angle": Measure(math.pi, "rad"),
}
# Setting the first key removes the second, and with it more than the first can say.
_REMAKING = {
    "solid.thickness": ("solid.file", "the body from the file by a plain block"),
    "bearing.pad_arc": ("bearing.groove_width", "the parallel-sided grooves by radial ones"),
    "lubricant.polytropic_exponent": ("lubricant.oil_air_ratio", "the mist by a plain gas"),
    "lubricant.density": ("lubricant.specific_gravity", "the oil by one without the expansion that this implies"),
    "bearing.radial_clearance": ("bearing.diametral_clearance", "its clearance_tolerance by one twice as wide"),
    "bearing.diametral_clearance": ("bearing.radial_clearance", "its clearance_tolerance by one half as wide"),
}
_DIFFERENCES = ("housing.drain_rise",)  # keys in kelvin that are no absolute temperature


@dataclass(frozen=True)
class Variable:
    key: str
    value: float  # SI
    unit: str

    @property
    def is_temperature(self) -> bool:
        return self.unit == "K" and self.key not in _DIFFERENCES

    def setting(self, value: float) -> str | float:
        """Another value, as the case takes it."""
        return Measure(value, self.unit).text() if self.unit else float(value)

    def difference(self, typed: str | float) -> float:
        """In SI, from "5 K", "10%" or a bare number. Raises `ValueError`."""
        text = re.sub(r"^\s*(±|\+/?-)", "", str(typed)).strip()
        if text.endswith("%"):
            if self.is_temperature:
                raise ValueError('a share of a temperature depends on its scale; give a difference such as "5 K"')
            if not self.value:
                raise ValueError("a share of zero is nothing; give the tolerance itself, or its two ends")
            return abs(self.value) * parse_number(text[:-1]) / 100
        if not self.unit:
            return parse_number(text)
        if self.unit != "K":
            return parse_quantity(text, self.unit, example=f"{abs(self.value) / 20 or 1:.1g} {self.unit}")
        text = text.replace("delta_", "")
        value, unit = parse_quantity(text, "K", example="5 K"), text.lstrip("+-−0123456789.,eE \t")
        return value - parse_quantity(f"0 {unit}", "K", example="5 K")


def value_of(case: Case, resolved: Tables, key: str) -> Any:
    """What a dotted key holds, be it given or a default; None if it is not set. Raises `CaseError` if it is unknown."""
    found = [_walk(resolved, key), _walk(case, key), get_key(typed_tables(case), key), _IMPLIED.get(key)]
    value = next((value for value in found if value is not None), None)
    return value[0] if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], float) else value


def _walk(node: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(node, BaseModel):
            if part not in (fields := type(node).model_fields):
                raise CaseError(f"unknown key; {nearest_keys(part, fields)}", key)
            node = getattr(node, part)
        elif isinstance(node, tuple) and part.isdigit() and int(part) < len(node):
            node = node[int(part)]
        elif isinstance(node, tuple):
            raise CaseError(f"'{part}' must be the number of an entry, from 0; the list has {len(node)}", key)
        else:
            return None
    return node


def remaking(case: Case, key: str) -> str | None:
    """How any value of this key would make another bearing of the case, if it would."""
    rival, change = _REMAKING.get(key, ("", ""))
    given = rival and get_key(typed_tables(case), rival) is not None
    if key.endswith("_clearance") and get_key(typed_tables(case), "bearing.clearance_tolerance") is None:
        return None
    return f"takes the place of {rival}, and so replaces {change}" if given else None


def require_input(case: Case, key: str) -> None:
    if change := remaking(case, key):
        raise CaseError(f"{change}; vary what the case gives instead", key)
    if key.partition(".")[0] in _NOT_INPUTS or key == "transient.tolerance":
        raise CaseError("is a setting of the study, not an input of the bearing; use sweep or converge to vary it", key)


def variable(case: Case, resolved: Tables, key: str) -> Variable:
    """Raises `CaseError` unless the key has a value that can change by any small amount."""
    require_input(case, key)
    value = value_of(case, resolved, key)
    if value is None:
        given = [other for other in rivals(key) if _walk(resolved, other) is not None]
        raise CaseError(f"has no value in this case; {f'it gives {given[0]}' if given else 'give it one'}", key)
    if not isinstance(value, float) or not math.isfinite(value):
        raise CaseError("is not a number that can change by any small amount; use sweep to compare its values", key)
    return Variable(key, float(value), getattr(value, "unit", ""))
