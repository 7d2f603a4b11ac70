"""The base of every table in a case file."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from oilwedge.case.text.units import parse_number

_SLIP = 0.78  # difflib's likeness: a slip in a five-letter word is 0.8, and max_film to min_film is 0.75
_GRADE = re.compile(r"\d+|(?<![a-z])[a-z]{1,2}(?![a-z])")
# Keys that give one thing by different measures, under the words that may mean either.
_RIVALS = {
    ("clearance", "gap", "play"): ("radial_clearance", "diametral_clearance"),
    ("ra", "rq", "rz", "rt", "sigma", "height", "roughness", "amplitude"): ("rms", "half_range"),
    ("diameter", "dia"): ("inner_diameter", "outer_diameter"),
    ("arc", "span"): ("pad_arc", "pad_angle"),
    ("gravity", "sg"): ("density", "specific_gravity"),
}
_MEANINGS = {
    "radial_clearance": "half the difference of the diameters",
    "diametral_clearance": "the difference of the diameters",
    "rms": "Rq of both faces combined, not Ra",
    "half_range": "three times the rms",
    "ambient_pressure": "absolute",
    "supply_pressure": "gauge",
    "cavitation_pressure": "gauge",
    "saturation_pressure": "gauge",
    "load": "on the whole bearing",
    "pad_arc": "the angle that a pad spans",
    "pad_angle": "where the first pad stands",
}


def canonical(name: object) -> Any:
    """A key or keyword in its one spelling: lower case, with underscores."""
    return re.sub(r"[\s-]+", "_", name.strip().lower()) if isinstance(name, str) else name


def dotted(key: str) -> str:
    """A dotted key in its one spelling."""
    return ".".join(canonical(part) for part in key.replace("[", ".").replace("]", "").split("."))


def dotted_entries(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of nested tables, each under its dotted key."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from dotted_entries(value, f"{prefix}{key}.")
        elif value is not None:
            yield dotted(f"{prefix}{key}"), value


def nearest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown word: the one that it misspells, or all of them."""
    choices = list(choices)
    close = _misspelt(word, choices)
    return f"did you mean '{close[0]}'?" if close else "choose from " + ", ".join(choices)


def _misspelt(word: str, choices: list[str]) -> list[str]:
    """The nearest choice, if any. A number or a lone letter names a grade, so it is never taken for a slip."""
    grade = _GRADE.findall(word.lower())
    alike = [choice for choice in choices if _GRADE.findall(choice.lower()) == grade]
    return difflib.get_close_matches(word, alike, n=1, cutoff=_SLIP)


def nearest_keys(word: str, keys: Iterable[str]) -> str:
    """A remedy for an unknown key. It names every reading, since the same value under another would be wrong."""
    keys = list(keys)
    if (supplied := re.sub(r"^(inlet|feed|oil)_", "supply_", word)) in keys:
        word = supplied
    parts = set(word.split("_"))
    meant = [key for key in keys if parts < set(key.split("_"))] or _misspelt(word, keys)
    if "radius" in parts and (doubled := [key for key in keys if key.endswith(word.replace("radius", "diameter"))]):
        meant = doubled
    for hints, rivals in _RIVALS.items():
        if parts & set(hints) or set(meant) & set(rivals):
            meant = [key for key in keys if key in rivals or key in meant]
    if not meant:
        return "choose from " + ", ".join(keys)
    return "did you mean " + " or ".join(f"'{key}'{_meaning(key, parts)}" for key in meant) + "?"


def _meaning(key: str, typed: set[str]) -> str:
    if key.endswith("diameter") and "radius" in typed:
        return " (twice the radius)"
    return f" ({_MEANINGS[key]})" if key in _MEANINGS else ""


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    if isinstance(value, str):
        text = value.strip()
        return parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(text)
    return value


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_number)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
KEYWORD = BeforeValidator(canonical)


class UnknownKeyError(ValueError):
    """Carries the key, which Pydantic would leave out of the error's location."""

    def __init__(self, key: str, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class Table(BaseModel):
    """An immutable table that refuses unknown keys."""

    model_config: ClassVar[ConfigDict] = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        table: dict[str, Any] = {}
        for typed, value in data.items():
            key = canonical(typed)
            if key not in cls.model_fields:
                raise UnknownKeyError(str(typed), f"unknown key; {nearest_keys(str(key), cls.model_fields)}")
            if key in table:
                raise UnknownKeyError(str(typed), "given twice; remove one")
            table[key] = canonical(value) if key in ("kind", "law") else value
        return cls.with_presets(table)

    @classmethod
    def with_presets(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Hook for tables that take values from a named oil or material."""
        return table


def tag_of(key: str) -> Any:
    """The function that tells which kind of table a mapping describes."""

    def tag(data: Any) -> Any:
        if isinstance(data, dict):
            return next((canonical(value) for name, value in data.items() if canonical(name) == key), None)
        return getattr(data, key, None)

    return tag
