"""When a housed bearing has no steady state: the changes of its oil supply to try, and what to say if one serves."""

from collections.abc import Iterator, Mapping
from typing import Any

from oilwedge.case.checks.installation import has_heat_balance
from oilwedge.case.checks.magnitudes import mean_pressure
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, end_play
from oilwedge.errors import SolveError

TRIAL_RISES = (20.0, 5.0)  # K: a usual drain, then a generous flow
BATH_SUPPLY = "40 degC"  # of the fresh oil that is tried on a bath
TIGHT_PLAY = 1e-3  # of the pad's length: about two usual films, where three times as much is customary
FAINT_LOAD = 1e4  # Pa of mean pressure
PHYSICAL_ENDS = ("thermal runaway", "overload", "contact", "no load capacity")


class DrainRiseError(SolveError):
    """The solved bearing shows that no flow gives the asked rise, so there is no other supply to try."""


def better_supplies(case: Tables) -> Iterator[dict[str, Any]]:
    """Changes by dotted key, the most modest first. `case` has its defaults filled in."""
    housing = case.housing
    if housing is None:
        return
    if not has_heat_balance(case):
        if housing.lubrication == "directed":  # then the fresh flow is what floods the inlets
            hot = 0 if isinstance(case.bearing, Slider) else 1
            yield {"housing": None, "model.cavitation": case.model.cavitation, "model.carry_over": hot}
        return
    changes: dict[str, Any] = {"operation.supply_pressure": None} if housing.lubrication == "directed" else {}
    for rise in TRIAL_RISES:
        if housing.drain_rise is None or rise < housing.drain_rise:
            yield changes | _held_drain(case, rise)


def _held_drain(case: Tables, rise: float) -> dict[str, Any]:
    """The changes by which fresh oil holds the drain at this rise. A bath has no supply, and is given one."""
    changes: dict[str, Any] = {"housing.drain_rise": f"{rise} K"}
    if case.lubrication == "bath":
        changes |= {"housing.lubrication": "flooded", "operation.supply_temperature": BATH_SUPPLY}
        for name, body in (("solid", case.solid), ("runner", case.runner)):  # a supply would move their default
            if body is not None and body.reference_temperature is not None:
                changes[f"{name}.reference_temperature"] = f"{float(body.reference_temperature)} K"
    return changes


def shortage(case: Tables, served: Mapping[str, Any], failure: str) -> str | None:
    """The cause and the remedy, from the summary of a solve with a better supply; None if that is no more oil."""
    housing, flow = case.housing, served.get("fresh_flow_m3_s", 0.0)
    if housing is None or flow <= (housing.oil_flow or 0.0):
        return None
    per_width = " a metre" * (isinstance(case.bearing, Slider) and case.bearing.infinite)
    would_do = f"an oil flow of {flow * 6e4:.3g} L/min{per_width}"
    pressure = served.get("supply_pressure_Pa", 0.0)  # a groove under the load can need tens of bars
    pumped = f", on a supply pressure of {pressure / 1e6:.2g} MPa" * (pressure > 0)
    if "drain_temperature_degC" not in served:
        return f"too little oil: the film starves, and {_outcome(failure)}; {would_do} would flood it"
    drain = f"{served['drain_temperature_degC']:.0f} degC"
    if housing.lubrication != "bath":
        return f"too little oil or cooling: {_outcome(failure)}; {would_do} would hold the drain at {drain}{pumped}"
    watts = served["heat_to_drain_W"]
    return (
        f"too little cooling: {_outcome(failure)}; to hold the bath at {drain} it needs "
        f"{watts:{'.0f' if watts >= 10 else '.2g'}} W{per_width} more, or {would_do} at {BATH_SUPPLY}"
    )


def tightness(case: Tables) -> str:
    """The end of a message about a failure, if the case leaves its films little room."""
    bearing, play, hint = case.bearing, end_play(case.bearing), ""
    if play is not None and play < TIGHT_PLAY * bearing.pad_size[0]:
        hint += f"; a bearing.end_play of {play * 1e6:.3g} um may be too little for both films and their distortion"
    held = case.solid is not None and (bearing.pivot is not None or case.solid.support == "fixed")
    enclosed = isinstance(bearing, Journal) or play is not None
    grows = case.model.expands
    if held and enclosed and grows and not (case.housing and case.housing.expansion):
        hint += "; the parts grow into the clearance while their housing does not, unless it has a housing.material"
    return hint


def slackness(case: Tables) -> str:
    """The end of a message about a failure, if nothing holds a journal in place."""
    bearing, pressure = case.bearing, mean_pressure(case)
    if not (isinstance(bearing, Journal) and bearing.pivot and not bearing.preload and pressure is not None):
        return ""
    faint = pressure < FAINT_LOAD
    return "; under so light a load, pads without preload have next to no stiffness; give bearing.preload" * faint


def _outcome(failure: str) -> str:
    """What became of the film. The solver's own guess at a remedy would mislead, since more oil is known to serve."""
    first = failure.partition(";")[0]
    return "no steady state was found" + f" ({first})" * first.startswith(PHYSICAL_ENDS)
