"""The limits that a run may reach, and when it does. Those beyond which no film exists end it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from oilwedge.case.limits import ROUND_OFF, Limit, limits_of, thinnest_film
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, end_play
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.film.roughness import TOUCHING
from oilwedge.models.lubricant.fluid import runaway_temperature

type Summary = dict[str, Any]

SEIZED, TIGHT = 0.95, 0.5  # of the clearance lost: it is then gone; or it is to blame if the faces meet
MEANINGS = {
    "contact": "the faces meet",
    "seizure": "the parts have grown until the clearance is gone: seizure",
    "overheating": "the film or the drain is too hot for any oil",
    "solid_temperature_limit": "the solid passes its temperature limit",
    "runner_temperature_limit": "the runner passes its temperature limit",
    "critical_film": "the film falls below operation.critical_film",
}
FATAL = ("contact", "seizure", "overheating")
NARROW = 0.05  # of a limit, or of a usual rise: about what a coarse mesh and the time steps may be out by
UNBOUNDED = "holds narrowly, and a run in time has no estimate of its error; `converge` bounds it"


def meaning(name: str) -> str:
    return MEANINGS.get(name, f"limits.{name} is broken")


def narrow_passes(summary: Summary, case: Tables) -> Iterator[str]:
    """Warnings, for a summary that has its verdicts."""
    for limit in limits_of(case):
        verdict = summary["verdicts"][limit.name]
        if verdict["holds"] and verdict["margin"] < NARROW * limit.scale:
            yield f"limits.{limit.name} {UNBOUNDED}"


@dataclass(frozen=True)
class Gauges:
    """What the limits need of a state beyond its summary."""

    room: float  # by which the gap could still close
    film: float | None  # its highest temperature, degC
    volumes: list[float]  # K by which those of a solid from a file are under their limits


@dataclass
class Watch:
    """Its fields are plain, so that a checkpoint can hold them as JSON."""

    reached: dict[str, float] = field(default_factory=dict)  # the time of each
    margins: dict[str, float] = field(default_factory=dict)  # at the last instant; negative beyond the limit
    time: float = 0.0

    def look(self, case: Tables, time: float, summary: Summary, state: Gauges) -> None:
        """A limit's time is interpolated within the step."""
        margins = dict(_margins(case, summary, state))
        for name, margin in margins.items():
            name_now = "seizure" if name == "contact" and _lost(case, summary) > TIGHT else name
            if margin < 0 and name_now not in self.reached:
                before = self.margins.get(name, 0.0)
                self.reached[name_now] = self.time + (time - self.time) * before / (before - margin)
        self.margins, self.time = margins, time

    def stopped_by(self, *, at_any: bool) -> str | None:
        return min(
            (name for name in self.reached if at_any or name in FATAL), key=self.reached.__getitem__, default=None
        )

    def results(self) -> Summary:
        found = sorted(self.reached.items(), key=lambda item: item[1])
        first = {"survival_time_s": found[0][1]} if found else {}
        return first | {"limits_reached": [{"limit": name, "time_s": time} for name, time in found]}


def _margins(case: Tables, summary: Summary, state: Gauges) -> Iterator[tuple[str, float]]:
    yield "contact", state.room - min(TOUCHING, (case.operation.min_film or 1.0) / 2)
    yield "seizure", SEIZED - _lost(case, summary)
    if oils := [oil for oil in (state.film, summary.get("drain_temperature_degC")) if oil is not None]:
        yield "overheating", runaway_temperature(gas=case.lubricant.kind == "gas") - ZERO_CELSIUS - max(oils)
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        hottest = summary.get(f"max_{name}_temperature_degC", state.film)
        spare = [body.face_limit - ZERO_CELSIUS - hottest] if body and body.face_limit and hottest is not None else []
        if spare := spare + state.volumes * (name == "solid"):
            yield f"{name}_temperature_limit", min(spare)
    if case.operation.critical_film is not None:
        yield "critical_film", thinnest_film(summary) - case.operation.critical_film
    for given in limits_of(case):
        yield given.name, _least_margin(given, summary)


def _least_margin(limit: Limit, summary: Summary) -> float:
    margin: Callable[[float], float] = limit.margin
    return min(margin(reading.value) for reading in limit.readings(summary)) + ROUND_OFF * limit.scale


def _lost(case: Tables, summary: Summary) -> float:
    """The share of a journal's clearance or of a collar's end play that distortion has taken."""
    bearing = case.bearing
    clearance = bearing.clearance if isinstance(bearing, Journal) else end_play(bearing)
    change: float = summary.get("clearance_change_m", 0.0) + summary.get("end_play_change_m", 0.0)
    return -change / (clearance or 1.0)
