"""Warnings about values that are typed in a way which may mean another value."""

import re
from collections.abc import Iterator

from oilwedge.case.history import read_history
from oilwedge.case.overrides import get_key
from oilwedge.case.schema import Case, typed_tables
from oilwedge.case.tables.bearing import Slider
from oilwedge.case.text.sheets import ROUND_THOUSANDS

_US_WHOLE = re.compile(r"(?i)(\S+ *)?(k?lb[fs]?|pounds?|kips?|hp|btu ?/ ?(s|min|hr?)) *")  # a force or a power alone
_US = re.compile(r"(?i)(?<![a-z])(k?lb[fms]?|pounds?|kips?|slugs?|hp|btu|gal(lons?)?|in(ch(es)?)?|ft)(?![a-z])")
# Of an infinite slider: the keys that may have a unit per width, and those that are always for a metre of it.
_MAY_BE_PER_WIDTH = ("operation.load", "limits.power", "housing.churning")
_PER_METRE = (
    *(f"bearing.pivot.{key}" for key in ("stiffness", "pad_mass", "pad_inertia")),
    *(f"housing.{key}" for key in ("cooling_area", "cooler_conductance", "oil_volume", "heat_capacity")),
    "solid.cooling_area",
    "transient.mass",
)
_EACH_METRE = "is taken for each metre of the infinite width"


def doubtful_spellings(case: Case) -> Iterator[str]:
    """Each names its key."""
    typed = typed_tables(case)
    for key in ("operation.load", "operation.speed"):
        if ROUND_THOUSANDS.match(text := str(get_key(typed, key)).strip()):
            yield f'the dot in {key} = "{text}" is a decimal point; if it separates thousands, leave it out'
    if isinstance(case.bearing, Slider) and case.bearing.infinite:
        yield from _per_metre(case)


def _per_metre(case: Case) -> Iterator[str]:
    """Whoever writes US units is likely to mean an inch."""
    typed, history = typed_tables(case), case.transient and case.transient.history
    for key in _MAY_BE_PER_WIDTH:
        if _US_WHOLE.fullmatch(text := str(get_key(typed, key))):
            yield f'{key} = "{text}" {_EACH_METRE}; for each inch, add "/in"'
    for key in _PER_METRE:
        if _US.search(text := str(get_key(typed, key))):
            yield f'{key} = "{text}" {_EACH_METRE}; if it is that of an inch, multiply it by 39.37'
    if history and _US_WHOLE.fullmatch(unit := read_history(history).typed_units.get("load", "")):
        yield f'the history\'s load in {unit} {_EACH_METRE}; for each inch, add "/in"'
