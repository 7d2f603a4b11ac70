"""Warnings of a case's own values that a history replaces by others which never come near them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import recesses

NEAR, NEAR_KELVIN = 0.05, 1.0  # of a value, and K: within them the case's own is a rounding of the history's


def unmet_keys(case: Tables, load: float, columns: Mapping[str, Array]) -> Iterator[str]:
    """A run does not cover a value outside its history's range. `load` is the case's, in N; a lower one is safe."""
    angle = case.operation.load_direction
    x, y = columns.get("load_x", load * math.sin(angle)), columns.get("load_y", load * math.cos(angle))
    peak = np.abs(columns.get("load", np.hypot(x, y))).max()
    if 0 < (1 + NEAR) * peak < load:
        yield f"operation.load is {load:.4g} N, but the history takes its place, and reaches only {peak:.4g} N"
    operation, flow = case.operation, case.housing.oil_flow if case.housing else None
    for key, name, value in [
        ("operation.speed", "speed", abs(operation.speed)),
        ("operation.supply_temperature", "supply_temperature", operation.supply_temperature),
        ("housing.oil_flow", "oil_flow", flow),
        *((f"bearing.recess.{at}.flow", "recess_flow", each.flow) for at, each in enumerate(recesses(case.bearing))),
    ]:
        if value and name in columns:
            met, slack = np.abs(columns[name]), NEAR_KELVIN if name == "supply_temperature" else NEAR * value
            least = 0.0 if np.ptp(np.sign(columns[name])) else met.min()
            if not least - slack <= value <= met.max() + slack:
                yield f"{key} lies outside the range of the history that takes its place, so the run never meets it"
