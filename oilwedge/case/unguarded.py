"""Warnings of what the limits fail to guard. They need only a summary, so a saved one can be judged by other limits."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from oilwedge.case.checks.magnitudes import unreal_limits
from oilwedge.case.limits import Summary, bounds_of, judged
from oilwedge.case.schema import Tables
from oilwedge.case.text.units import ZERO_CELSIUS

MISSED_RISE, MISSED_SHARE = 10.0, 0.25  # K, as from an alarm to a trip, and of the film's greatest rise


def unguarded(summary: Summary, case: Tables, bounds: Mapping[str, float]) -> Iterator[str]:
    """`bounds` are the limits by name, in the units of their results."""
    if "mean_pressure" in bounds:
        yield from _overloaded_pad(summary, case, bounds["mean_pressure"])
    if "sensor_temperature" in bounds and "metal_temperature" not in bounds:
        yield from _misplaced_sensors(summary, case)


def _overloaded_pad(summary: Summary, case: Tables, bound: float) -> Iterator[str]:
    if case.bearing.kind != "thrust" or not (loads := summary.get("pad_loads_N")):
        return
    most = summary.get("max_pad_pressure_Pa", max(loads) * len(loads) / case.bearing.area)  # a saved one may lack it
    if summary["mean_pressure_Pa"] <= bound < most:
        yield (
            f"the most loaded pad has a mean pressure of {most / 1e6:.3g} MPa, which is over limits.mean_pressure; "
            "that limit judges only the mean of all the pads"
        )


def _misplaced_sensors(summary: Summary, case: Tables) -> Iterator[str]:
    """A sensor that suits one direction of rotation lies by the cool inlet in the other. A deep one is cool too."""
    reading, supply = max(summary["sensor_temperatures_degC"].values()), case.operation.supply_temperature
    hottest = summary.get("max_film_temperature_degC", reading)
    face = summary.get("max_face_temperature_degC", summary.get("max_solid_temperature_degC", hottest))
    is_bath = case.lubrication == "bath"
    oil = summary.get("drain_temperature_degC", reading) if supply is None or is_bath else supply - ZERO_CELSIUS
    if face - reading > max(MISSED_RISE, MISSED_SHARE * (hottest - oil)):
        yield (
            f"the face is up to {face - reading:.2g} K hotter than any sensor reads, so limits.sensor_temperature does "
            "not guard it; check the sensors' depths, and their places for this direction of rotation and of load"
        )


def at_end(end: str, text: str) -> str:
    return f"at the {end} end of the clearance tolerance, {text}"


AT_AN_END = re.compile("^" + at_end(r"\w+", ""))


def judged_anew(saved: Summary, case: Tables) -> dict[str, Any]:
    """A saved summary with the verdicts of this case's limits, and their warnings in place of the old limits'."""
    summary = {key: value for key, value in saved.items() if key not in ("verdicts", "within_limits")}
    if ends := saved.get("clearance_limits"):
        summary["clearance_limits"] = {end: judged_anew(found, case) for end, found in ends.items()}
    before = {name: verdict["limit"] for name, verdict in saved.get("verdicts", {}).items()}
    if case.transient is None and before != bounds_of(case):  # a run with other limits is another run
        stale, due = (_warnings(saved, case, bounds) for bounds in (before, bounds_of(case)))
        summary["warnings"] = [text for text in saved["warnings"] if text not in stale + due] + due
    return summary | judged(summary, case)


def _warnings(summary: Summary, case: Tables, bounds: Mapping[str, float]) -> list[str]:
    own, ends = [*unreal_limits(case, bounds), *unguarded(summary, case, bounds)], summary.get("clearance_limits", {})
    return own + [at_end(end, text) for end in ends for text in unguarded(ends[end], case, bounds) if text not in own]
