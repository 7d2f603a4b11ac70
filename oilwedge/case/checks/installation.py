"""Checks of the housing, the slack side and the sensors against the other tables, with defaults filled in."""

from collections.abc import Iterator

from oilwedge.case.defaults import churning_sizes
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Slider, Thrust, end_play, feeds, has_local_feed, is_full_bush, pad_count
from oilwedge.case.tables.housing import CHURNING_KEYS, COOLING_KEYS, is_metered
from oilwedge.case.tables.lubricant import Constant
from oilwedge.case.text.units import Measure

type Faults = Iterator[tuple[str, str]]  # key and remedy

GREATEST_END_PLAY = 0.1  # of the pad's length: a wider gap is no thin film


def has_heat_balance(case: Tables) -> bool:
    """Whether there is a housing, and enough is known of the oil to find its temperature there."""
    return case.lubrication == "bath" or (case.housing is not None and _lacking_for_balance(case) is None)


def _lacking_for_balance(case: Tables) -> str | None:
    needed = {
        "operation.supply_temperature": case.operation.supply_temperature,
        "lubricant.density": case.lubricant.density,
        "lubricant.specific_heat": case.lubricant.specific_heat,
    }
    return next((key for key, value in needed.items() if value is None), None)


def _supply(case: Tables) -> Faults:
    housing, bearing = case.housing, case.bearing
    if housing is None:
        return
    if case.lubricant.kind == "gas":
        yield "housing", "holds oil; a gas bearing draws on its surroundings, so remove the table"
    pumped = housing.lubrication == "directed" and feeds(bearing)
    if housing.lubrication != "bath" and not (housing.oil_flow or housing.drain_rise or pumped):
        yield "housing.oil_flow", 'is missing; give it, such as "12 L/min", or give drain_rise'
    infinite = isinstance(bearing, Slider) and bearing.infinite
    if housing.oil_flow is not None and (housing.oil_flow.unit == "m^2/s") != infinite:
        wanted = 'a flow per width, such as "8 L/(min m)"' if infinite else 'a volume flow, such as "12 L/min"'
        yield "housing.oil_flow", f"must be {wanted} for this bearing"
    if housing.slack_share is not None and not (housing.lubrication == "directed" and end_play(bearing)):
        yield "housing.slack_share", "splits directed oil between the sides of a bearing with end_play; remove it"
    gas = case.lubricant.dissolved_gas
    if housing.lubrication == "bath" and gas is not None and gas.concentration is None:
        yield "lubricant.dissolved_gas", "a bath's temperature is not known beforehand; give the concentration"


def _directed(case: Tables) -> Faults:
    housing, bearing, operation = case.housing, case.bearing, case.operation
    if housing is None or housing.lubrication != "directed":
        return
    if is_full_bush(bearing) and not feeds(bearing):
        yield (
            "housing.lubrication",
            '"directed" oil needs a way into the bush; add a [[bearing.feed]], or use "flooded"',
        )
    if feeds(bearing) and not is_full_bush(bearing):
        yield "bearing.feed", "directed oil goes to the grooves between pads or lobes, or through a full bush's feeds"
    if operation.supply_pressure and not feeds(bearing):
        yield "operation.supply_pressure", "directed oil reaches open pads without pressure; remove it"
    if operation.supply_pressure and (housing.oil_flow or housing.drain_rise):
        given = "oil_flow" if housing.oil_flow else "drain_rise"
        yield "operation.supply_pressure", f"is found from housing.{given}; remove one of the two"
    if operation.supply_pressure < 0:
        yield "operation.supply_pressure", "must not be negative with directed oil"
    if operation.cavitation_pressure:
        yield "operation.cavitation_pressure", "a directed housing is drained, so its sides draw in no oil; remove it"


def _dry_rings(case: Tables) -> Faults:
    """The runner sweeps no oil out of a feed that runs all the way round, so only pressure can feed the film."""
    bearing, operation, housing = case.bearing, case.operation, case.housing
    metered = is_metered(housing)
    if not (feeds(bearing) and is_full_bush(bearing)) or has_local_feed(bearing) or metered:
        return
    pushed = operation.supply_pressure or operation.cavitation_pressure
    if case.model.cavitation == "jfo" and operation.load and operation.speed and not pushed:
        remedy = "give it, or for submerged ends a cavitation_pressure below zero"
        yield "operation.supply_pressure", f"is zero, so no oil enters from a ring groove or an end; {remedy}"


def _heat(case: Tables) -> Faults:
    housing, lacking = case.housing, _lacking_for_balance(case)
    if housing is None:
        return
    if housing.cooling_area is not None and case.solid is not None and case.solid.cooling_area is not None:
        yield "housing.cooling_area", "means the same as solid.cooling_area; remove one of the two"
    if housing.lubrication == "bath" or lacking is None:
        return
    given = (key for key in ("drain_rise", *COOLING_KEYS, "cooler_conductance") if getattr(housing, key) is not None)
    if key := next(given, None):
        yield lacking, f"is missing; housing.{key} needs it for the heat balance"
    if housing.lubrication == "flooded" and not isinstance(case.lubricant.viscosity, Constant):
        yield lacking, "is missing; a flooded housing needs it to find the oil's temperature"


def _churning(case: Tables) -> Faults:
    housing, bearing = case.housing, case.bearing
    if housing is None:
        return
    if housing.churning is True and isinstance(bearing, Slider):
        yield "housing.churning", "is estimated for a collar or a shaft only; for a slider give a power, or false"
    infinite = isinstance(bearing, Slider) and bearing.infinite
    if isinstance(housing.churning, Measure) and housing.churning.unit == "W/m" and not infinite:
        yield "housing.churning", 'a power per width is for an infinite slider; give a power such as "1 kW"'
    for key in CHURNING_KEYS:
        if getattr(housing, key) is not None and key not in churning_sizes(case):
            yield f"housing.{key}", f"does not apply to a {bearing.kind} bearing; remove it"
    if isinstance(bearing, Thrust) and (housing.collar_diameter or bearing.outer_diameter) < bearing.outer_diameter:
        yield "housing.collar_diameter", "must be at least bearing.outer_diameter"


def _slack_side(case: Tables) -> Faults:
    bearing, operation, play = case.bearing, case.operation, end_play(case.bearing)
    if play is None:
        return
    if play > GREATEST_END_PLAY * bearing.pad_size[0]:
        yield "bearing.end_play", "is over a tenth of the pad's length, which is no thin film; check its unit"
    for key in ("min_film", "critical_film"):
        if (getattr(operation, key) or 0) >= play / 2:
            yield f"operation.{key}", "must be less than half of bearing.end_play, or the other side takes the load"
    if case.runner is not None and case.runner.support == "back":
        yield "runner.support", 'with end_play the collar has a film on both faces; use "bore" and its whole thickness'


def _sensors(case: Tables) -> Faults:
    names, pads = set[str](), pad_count(case.bearing)
    for index, sensor in enumerate(case.sensor or ()):
        if sensor.name in names:
            yield f"sensor.{index}.name", f"'{sensor.name}' is given twice; rename one"
        names.add(sensor.name)
        if (sensor.pad or 1) > pads:
            yield f"sensor.{index}.pad", f"must be from 1 to {pads}"
        if case.solid is None and sensor.depth:
            yield f"sensor.{index}.depth", "is outside the solid, since there is none; add a [solid], or remove it"
        if case.solid is not None and sensor.depth > case.solid.thickness:
            yield f"sensor.{index}.depth", "is outside the solid; it must be at most solid.thickness"
        if case.operation.supply_temperature is None and case.lubrication != "bath":
            yield "operation.supply_temperature", f"is missing; sensor.{index} needs it"


INSTALLED_RULES = (_supply, _directed, _dry_rings, _heat, _churning, _slack_side, _sensors)
