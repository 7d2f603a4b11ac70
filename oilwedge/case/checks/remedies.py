"""When a housed bearing has no steady state: the changes of its oil supply to try, and what to say if one serves."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from oilwedge.case.checks.installation import has_heat_balance
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, end_play
from oilwedge.case.tables.housing import Housing
from oilwedge.case.text.units import ZERO_CELSIUS

TRIAL_RISES = (20.0, 5.0)  # K: a usual drain, then a generous flow
DRAIN_RISES = tuple(5 * 2 ** (step / 2) for step in range(11))  # K, from 5 to 160
NEED_DOUBT = 1.03  # the most that a coarse mesh, and the steps between those rises, are taken to add to a need
BATH_SUPPLY = "40 degC"  # of the fresh oil that is tried on a bath
ROOM = ZERO_CELSIUS + 20  # where the search starts for a bath with no cooler and no cooled housing
TIGHT_PLAY = 1e-3  # of the pad's length: about two usual films, where three times as much is customary
PHYSICAL_ENDS = ("thermal runaway", "overload", "contact", "no equilibrium: a pad", "no load capacity")

type Trial = Callable[[dict[str, Any]], Mapping[str, Any]]  # solves the case with changes, for its summary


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
            yield changes | _held_drain(case, rise, BATH_SUPPLY)


def _held_drain(case: Tables, rise: float, bath_supply: str) -> dict[str, Any]:
    """The changes by which fresh oil holds the drain at this rise. A bath has no supply, and is given one."""
    changes: dict[str, Any] = {"housing.drain_rise": f"{rise} K"}
    if case.lubrication == "bath":
        changes |= {"housing.lubrication": "flooded", "operation.supply_temperature": bath_supply}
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
    if "drain_temperature_degC" not in served:
        return f"too little oil: the film starves, and {_outcome(failure)}; {would_do} would flood it"
    drain = f"{served['drain_temperature_degC']:.0f} degC"
    if housing.lubrication != "bath":
        return f"too little oil or cooling: {_outcome(failure)}; {would_do} would hold the drain at {drain}"
    watts = served["heat_to_drain_W"]
    return (
        f"too little cooling: {_outcome(failure)}; to hold the bath at {drain} it needs "
        f"{watts:{'.0f' if watts >= 10 else '.2g'}} W{per_width} more, or {would_do} at {BATH_SUPPLY}"
    )


def drain_runaway(case: Tables, failure: str, summary_with: Trial) -> str | None:
    """The cause of a failure that named none, if the drain lacks cooling at every temperature that it is held at.

    Hotter oil usually needs less. But where feeds pump it round the housing, their heat grows as it thins.
    """
    housing, needs = case.housing, list[float]()
    if housing is None or housing.lubrication == "directed" or failure.startswith(PHYSICAL_ENDS):
        return None
    if housing.lubrication != "bath" and not housing.oil_flow:
        return None
    coldest = min(filter(None, (housing.coolant_temperature, housing.ambient_temperature)), default=ROOM)
    for rise in DRAIN_RISES:
        needs.append(_need(housing, summary_with(_held_drain(case, rise, f"{float(coldest)} K"))))
        if needs[-1] < NEED_DOUBT:
            break
        if len(needs) > 2 and needs[-3] > needs[-2] < needs[-1]:
            if housing.oil_flow:
                least = f"the drain needs about {needs[-2] * housing.oil_flow * 6e4:.2g} L/min or more"
            else:
                least = f"the bath needs about {needs[-2]:.2g} times its cooling or more"
            return f"thermal runaway: at any temperature {least}"
    return None


def _need(housing: Housing, held: Mapping[str, Any]) -> float:
    """How many times its oil flow a held drain needs, or a held bath its cooling."""
    if housing.oil_flow:
        return float(held["fresh_flow_m3_s"] / housing.oil_flow)
    lost = sum(held.get(f"heat_to_{sink}_W", 0.0) for sink in ("housing", "cooler", "surroundings"))
    return float(1 + held["heat_to_drain_W"] / lost) if lost > 0 else math.inf


def tightness(case: Tables) -> str:
    """The end of a message about a failure, if the case leaves its films little room."""
    bearing, play, hint = case.bearing, end_play(case.bearing), ""
    if play is not None and play < TIGHT_PLAY * bearing.pad_size[0]:
        hint += f"; a bearing.end_play of {play * 1e6:.3g} um may be too little for both films and their distortion"
    held = case.solid is not None and (bearing.pivot is not None or case.solid.support == "fixed")
    enclosed = isinstance(bearing, Journal) or play is not None
    grows = case.model.distortion in ("thermal", "thermoelastic")
    if held and enclosed and grows and not (case.housing and case.housing.expansion):
        hint += "; the parts grow into the clearance while their housing does not, unless it has a housing.material"
    return hint


def _outcome(failure: str) -> str:
    """What became of the film. The solver's own guess at a remedy would mislead, since more oil is known to serve."""
    first = failure.partition(";")[0]
    return "no steady state was found" + f" ({first})" * first.startswith(PHYSICAL_ENDS)
