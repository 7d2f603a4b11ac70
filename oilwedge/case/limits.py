"""The user's limits: which result each one bounds, and the verdict on a summary."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from oilwedge.case.schema import Case, Tables
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import ZERO_CELSIUS, Measure
from oilwedge.errors import CaseError

type Summary = Mapping[str, Any]
type Verdict = dict[str, Any]

# Of a limit. A film or a drain that the case holds at its limit misses it by the solver's default tolerance at most.
ROUND_OFF = 2e-5
TEMPERATURE_SCALE = 50.0  # K: a usual rise, against which a temperature's margin counts as a share
# By limit, the results that it bounds. The verdict is on the worst of them that a summary has.
RESULTS = {
    "min_film": ("min_film_m", "slack_min_film_m"),
    "max_pressure": ("max_pressure_Pa",),
    "mean_pressure": ("mean_pressure_Pa", "side_pressure_Pa"),
    "metal_temperature": ("max_solid_temperature_degC",),
    "sensor_temperature": ("sensor_temperatures_degC",),
    "drain_temperature": ("drain_temperature_degC",),
    "power": ("total_power_W", "power_W", "max_power_W"),
    "critical_mass": ("critical_mass_kg",),
}
# For the results that have no mesh error of their own, those that stand in, best first.
KIN = {
    "slack_min_film_m": ("min_film_m",),
    "mean_pressure_Pa": ("load_N",),
    "side_pressure_Pa": ("load_N",),
    "total_power_W": ("power_W",),
    "max_power_W": ("mean_power_W",),
    "drain_temperature_degC": ("power_W",),
    "sensor_temperatures_degC": ("max_solid_temperature_degC", "max_film_temperature_degC"),
}
FLOORS = ("min_film", "critical_mass")
DIVERGES = "the film's stiffness is negative in one direction"  # only this warning shows it in a saved summary
UNSTEADY_MASS = 0.1  # the critical mass follows a small difference of coefficients, so such a change is usual
AMPLE_MASS = 10  # times its limit: a critical mass counts as no more, since it grows without bound as whirl ends


class Reading(NamedTuple):
    result: str
    place: str
    value: float
    name: str = ""  # of a sensor
    end: str = ""  # of the clearance tolerance


@dataclass(frozen=True)
class Limit:
    name: str
    bound: float  # in the unit of its results

    @property
    def is_floor(self) -> bool:
        return self.name in FLOORS

    @property
    def scale(self) -> float:
        return TEMPERATURE_SCALE if self.name.endswith("temperature") else self.bound

    def margin(self, value: float) -> float:
        """How far a value is on the safe side, in its own unit."""
        return value - self.bound if self.is_floor else self.bound - value

    def readings(self, summary: Summary) -> Iterator[Reading]:
        """All that the limit bounds: each sensor, side and end of the clearance."""
        for end, found in ({"": summary} | summary.get("clearance_limits", {})).items():
            for reading in [self._whirl(found)] if self.name == "critical_mass" else self._of_one(found):
                place = ", ".join(filter(None, (reading.place, end and f"{end} clearance")))
                yield reading._replace(place=place, end=end)

    def _of_one(self, summary: Summary) -> Iterator[Reading]:
        for key in (key for key in RESULTS[self.name] if key in summary):
            values = summary[key] if isinstance(summary[key], Mapping) else {"": summary[key]}
            for name, value in values.items():
                yield Reading(key, "slack side" if key.startswith("slack") else name, float(value), name)

    def _whirl(self, summary: Summary) -> Reading:
        """Without coefficients nothing shows that any rotor is stable. With them, no threshold means that all are."""
        (key,), ample = RESULTS[self.name], AMPLE_MASS * self.bound
        mass, remark = (summary.get(key, math.inf), "") if "stiffness_N_m" in summary else (0.0, "not found")
        if any(text.startswith(DIVERGES) for text in summary.get("warnings", ())):
            mass, remark = 0.0, "negative stiffness"
        remark = "at least this much" if mass > ample else remark
        return Reading(key, remark, min(mass, ample))


def thinnest_film(summary: Summary) -> float:
    """On either side of a collar."""
    return float(min(summary[key] for key in RESULTS["min_film"] if key in summary))


def limits_of(case: Tables) -> list[Limit]:
    given = {} if case.limits is None else dict(case.limits)
    return [
        Limit(name, round(bound - ZERO_CELSIUS, 10) if name.endswith("temperature") else float(bound))
        for name, bound in given.items()
        if bound is not None
    ]


def bounds_of(case: Tables) -> dict[str, float]:
    return {limit.name: limit.bound for limit in limits_of(case)}


def judged(summary: Summary, resolved: Tables) -> dict[str, Any]:
    """`verdicts` and `within_limits` for a summary; nothing if the case has no limits."""
    verdicts = {limit.name: _verdict(limit, summary, resolved) for limit in limits_of(resolved)}
    # A transient that was stopped has not lasted its run, whatever its margins were until then.
    lasted = stopped_by(summary) is None
    for verdict in () if lasted else filter(itemgetter("holds"), verdicts.values()):
        verdict.update(placed(verdict, "only until the run stopped"))
    is_within = lasted and all(verdict["holds"] for verdict in verdicts.values())
    return {"verdicts": verdicts, "within_limits": is_within} if verdicts else {}


def stopped_by(summary: Summary) -> str | None:
    """What ended a run in time early, at the nominal clearance or at an end of its tolerance."""
    runs = (summary, *summary.get("clearance_limits", {}).values())
    return next((run["stopped_by"] for run in runs if "stopped_by" in run), None)


def placed(verdict: Verdict, place: str) -> Verdict:
    """The verdict with this added to where it holds or fails."""
    return verdict | {"at": ", ".join(filter(None, (verdict.get("at"), place)))}


def unsolved(limit: Limit) -> Verdict:
    """The verdict where there is no solution at all."""
    return {"limit": limit.bound, "value": None, "holds": False, "margin": None, "result": RESULTS[limit.name][0]}


def _verdict(limit: Limit, summary: Summary, case: Tables) -> Verdict:
    readings = list(limit.readings(summary))
    if not readings:
        raise CaseError("this case gives no such result; remove the limit", f"limits.{limit.name}")
    worst = min(readings, key=lambda reading: limit.margin(reading.value))
    margin = limit.margin(worst.value)
    verdict: Verdict = {"limit": limit.bound, "value": worst.value, "holds": margin >= -ROUND_OFF * limit.scale}
    verdict |= {"margin": margin, "result": worst.result} | ({"at": worst.place} if worst.place else {})
    # A reading with more margin may have so much more error that it could be the worst.
    errors = [
        error - (limit.margin(reading.value) - margin)
        for reading in readings
        if (error := _mesh_error(reading, summary, case)) is not None and math.isfinite(error)
    ]
    return verdict | {"mesh_error": max(errors)} if errors and max(errors) >= 0 else verdict


def _mesh_error(reading: Reading, summary: Summary, case: Tables) -> float | None:
    """In the value's unit. An end of the clearance has its own estimate, and shares any bound of the nominal one."""
    key, sources = reading.result, (summary, summary.get("clearance_limits", {}).get(reading.end, {}))
    shares = [share for source in sources if (share := _error_share(reading, source)) is not None]
    if not shares or (key == "drain_temperature_degC" and case.housing and case.housing.drain_rise):
        return None
    supply = case.operation.supply_temperature
    datum = supply - ZERO_CELSIUS if key.endswith("_degC") and supply is not None else 0.0
    return max(shares) * abs(reading.value - datum)


def _error_share(reading: Reading, summary: Summary) -> float | None:
    """The bound if there is one, or else the estimate. A temperature's is relative to its rise."""
    errors, key = summary.get("error") or summary.get("error_estimate") or {}, reading.result
    if errors and key == "critical_mass_kg":
        return UNSTEADY_MASS
    return next(
        (float(errors[each]) for each in (f"{key}.{reading.name}", key, *KIN.get(key, ())) if each in errors), None
    )


def clearance_ends(case: Case) -> Iterator[tuple[str, dict[str, float], Case]]:
    """Each end of a journal's clearance tolerance: its name, its clearance as a result, and the case there."""
    bearing = case.bearing
    if not isinstance(bearing, Journal) or bearing.clearance_tolerance is None:
        return
    key = "radial_clearance" if bearing.radial_clearance is not None else "diametral_clearance"
    for name, sign in (("tight", -1), ("loose", 1)):
        clearance = Measure(getattr(bearing, key) + sign * bearing.clearance_tolerance, "m")
        changed = case.replace({f"bearing.{key}": clearance.text(), "bearing.clearance_tolerance": None})
        yield name, {f"{key}_m": float(clearance)}, changed
