"""What a run in time asks of the other tables, and of its history's columns."""

import math
from collections.abc import Iterator
from typing import Protocol

from oilwedge.arrays import Array
from oilwedge.case.checks.installation import Faults, has_heat_balance
from oilwedge.case.history import History
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, end_play, has_floating_bush, recesses
from oilwedge.case.tables.transient import Transient
from oilwedge.errors import CaseError
from oilwedge.models.transient.capacities import lacking_for_capacity

WHOLE_TURNS = 2e-3  # of a turn, by which a cycle with an unbalance may miss a whole number of them


class Run(Protocol):
    """What the rules need of a schedule."""

    @property
    def span(self) -> float: ...

    @property
    def speeds(self) -> Array: ...

    @property
    def gives_load(self) -> bool: ...

    @property
    def averages_heat(self) -> bool: ...

    def turned(self, time: float) -> float: ...


def check_history(case: Tables, history: History) -> None:
    for column, remedy in (*_columns(case, history), *_units(case, history)):
        if column in history.columns:
            raise CaseError(remedy, column, str(history.path))
    bearing, play = case.bearing, end_play(case.bearing)
    widest = bearing.clearance if isinstance(bearing, Journal) else play / 2 if play else math.inf
    for row, film in enumerate(history.columns.get("min_film", ())):
        if film > widest * (1 + 1e-9):
            raise history.fault(row, f"min_film must be at most {widest * 1e6:.4g} um, the gap of a centred rotor")


def _columns(case: Tables, history: History) -> Faults:
    """Each column that the case could not take, with the reason."""
    given, operation, housing = set(history.columns), case.operation, case.housing
    for column in ("load_x", "load_y", "load_angle"):
        if not isinstance(case.bearing, Journal):
            yield column, "applies to journal bearings only; give load"
        if operation.load_rotates:
            yield column, "a load that turns with the shaft has no direction of its own; remove operation.load_rotates"
    if given & {"load_x", "load_y"}:
        yield from ((column, "cannot stand beside load_x or load_y; remove one") for column in ("load", "load_angle"))
    if given & {"load", "load_x", "load_y"}:
        yield "min_film", "cannot stand beside a load, since each is found from the other; remove one"
    if operation.eccentricity_ratio is not None and not given & {"load", "min_film"}:
        yield "load_angle", "needs a load or min_film, and operation gives eccentricity_ratio"
    if isinstance(case.bearing, Slider) and history.clock == "crank_angle":
        yield "crank_angle", "a slider has no shaft to turn; give time"
    if case.lubrication == "bath":
        yield from ((column, "a bath takes no fresh oil; remove it") for column in ("oil_flow", "supply_temperature"))
    if housing is None:
        yield "oil_flow", "needs a [housing] that says how the oil is supplied; add one"
    if not any(recess.flow is not None for recess in recesses(case.bearing)):
        yield "recess_flow", "needs a [[bearing.recess]] that is fed with a flow; add one"


def _units(case: Tables, history: History) -> Faults:
    slider, units = isinstance(case.bearing, Slider), history.units
    infinite = isinstance(case.bearing, Slider) and case.bearing.infinite
    if units.get("speed") != ("m/s" if slider else "rad/s"):
        yield "speed", f"a {case.bearing.kind} needs a heading such as 'speed [{'m/s' if slider else 'rpm'}]'"
    if units.get("load") == "N/m" and not infinite:
        yield "load", "a load per width is for an infinite slider; head it 'load [kN]'"
    for column in ("oil_flow", "recess_flow"):
        if (units.get(column) == "m^2/s") != infinite:
            yield column, f"needs a heading such as '{column} [{'L/(min m)' if infinite else 'L/min'}]' here"


def check_case(case: Tables, table: Transient, run: Run) -> None:
    for rule in (_rotor, _speeds, _heat):
        for key, remedy in rule(case, table, run):
            raise CaseError(remedy, key)


def _rotor(case: Tables, table: Transient, run: Run) -> Faults:
    if table.unbalance is not None and not isinstance(case.bearing, Journal):
        yield "transient.unbalance", "applies to journal bearings only; remove it"
    if table.unbalance and not run.gives_load:
        yield "transient.unbalance", "is a load, but the film or the position is given; give a load, or remove it"
    for key in ("mass", "unbalance"):
        if getattr(table, key) and case.operation.load_rotates:
            yield (
                f"transient.{key}",
                "needs axes that stand still; remove operation.load_rotates, and let an unbalance turn the load",
            )
    if table.unbalance and table.period is not None:
        turns = run.turned(run.span) / math.tau
        if abs(turns - round(turns)) > WHOLE_TURNS:
            yield "transient.period", f'is {turns:.4g} turns, and an unbalance repeats only after whole ones: "360 deg"'


def _speeds(case: Tables, table: Transient, run: Run) -> Faults:
    if has_floating_bush(case.bearing) and (run.speeds.min() <= 0 or not run.gives_load):
        yield "bearing.floating_bush", "needs a load, and a shaft that keeps turning one way"
    routed = case.model.thermal not in ("isothermal", "balance") or case.lubrication == "directed"
    if run.speeds.min() < 0 and routed:
        remedy = 'needs thermal = "isothermal" or "balance" and no directed oil, since the grooves pass oil on one way'
        yield "transient.history", f"a speed that changes sign {remedy}"


def _heat(case: Tables, table: Transient, run: Run) -> Faults:
    if case.housing is not None and case.housing.drain_rise is not None:
        yield "housing.drain_rise", "holds for a steady state only; give oil_flow, which `solve` finds for this rise"
    if table.start_temperature is not None and case.model.thermal == "isothermal" and not has_heat_balance(case):
        yield "transient.start_temperature", "needs a thermal model or a [housing] that can warm; remove it"
    if case.model.thermal == "conjugate" and not run.averages_heat:
        yield from _capacities(case)


def _capacities(case: Tables) -> Iterator[tuple[str, str]]:
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        if body is not None and (lacking := lacking_for_capacity(body)):
            yield f"{name}.{lacking}", "is missing; the heat that the body stores needs it, or a material"
