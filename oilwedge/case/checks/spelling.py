"""Warnings about values that are typed in a way which may mean another value."""

import re
from collections.abc import Iterator

from oilwedge.case.overrides import get_key
from oilwedge.case.schema import Case, typed_tables
from oilwedge.case.tables.bearing import Slider
from oilwedge.case.text.sheets import ROUND_THOUSANDS

_US_WHOLE = re.compile(r"(?i)\S+ *(k?lb[fs]?|pounds?|kips?|hp|btu ?/ ?(s|min|hr?)) *")  # a force or a power alone


def doubtful_spellings(case: Case) -> Iterator[str]:
    typed = typed_tables(case)
    for key in ("operation.load", "operation.speed"):
        if ROUND_THOUSANDS.match(text := str(get_key(typed, key)).strip()):
            yield f'the dot in {key} = "{text}" is a decimal point; if it separates thousands, leave it out'
    if isinstance(case.bearing, Slider) and case.bearing.infinite:
        for key in ("operation.load", "limits.power"):
            if _US_WHOLE.fullmatch(text := str(get_key(typed, key))):
                yield f'{key} = "{text}" is taken for each metre of the infinite width; for each inch, add "/in"'
