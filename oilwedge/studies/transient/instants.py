"""One instant of a run: its summary, with the balances that storage changes, and its row in the history."""

import math
from typing import Any

import numpy as np

from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.meshes.layout import Edge
from oilwedge.postprocessing.summary.body import limited_volumes
from oilwedge.postprocessing.summary.cautions import hottest_film
from oilwedge.postprocessing.summary.installed import installed
from oilwedge.postprocessing.summary.regime import pressure_reynolds_number
from oilwedge.postprocessing.summary.values import Summary, summarise
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import total
from oilwedge.solvers.film.content import content, filling
from oilwedge.solvers.film.streams import edge_flow, streams
from oilwedge.solvers.stepping.bearing import MovingBearing
from oilwedge.solvers.stepping.heating import Budget
from oilwedge.studies.transient.watching import Gauges

# Of the summary, those that the history has, if the case gives them.
COLUMNS = (
    "load_N",
    "min_film_m",
    "slack_min_film_m",
    "max_pressure_Pa",
    "power_W",
    "squeeze_power_W",
    "total_power_W",
    "friction_N",
    "torque_Nm",
    "eccentricity_ratio",
    "bush_speed_ratio",
    "pitch_rad",
    "contact_load_N",
    "max_film_temperature_degC",
    "mean_film_temperature_degC",
    "max_solid_temperature_degC",
    "max_runner_temperature_degC",
    "drain_temperature_degC",
    "heat_stored_W",
    "distortion_m",
    "coning_m",
    "clearance_change_m",
    "end_play_change_m",
    "fresh_flow_m3_s",
    "side_flow_m3_s",
    "supply_pressure_Pa",
    "ruptured_region_fraction",
    "starved_region_fraction",
    "film_oil_m3",
    "net_inflow_m3_s",
)
BY_SLIDING = ("power_W", "total_power_W", "friction_N", "torque_Nm", "reynolds_number", "swept_flow_m3_s")


def summary_of(bearing: MovingBearing) -> tuple[Summary, dict[str, float]]:
    """Collective. The summary, and the flows against which the run's balances of mass and heat are judged."""
    summary = summarise(bearing) | pressure_reynolds_number(bearing.film)
    summary |= installed(bearing, summary)
    mass, through = _mass(bearing)
    summary |= mass | _squeeze_power(bearing)
    flows = {"through_m3_s": through, "unaccounted_m3_s": through * mass["mass_imbalance"]}
    if not bearing.instant.speed:  # what is left of these is the work of `STANDSTILL`
        summary |= {key: 0.0 for key in BY_SLIDING if abs(summary.get(key, 1.0)) < 1e-20}
    if "heat_imbalance" in summary and not bearing.schedule.averages_heat:
        budget = bearing.heating.budget(bearing.film, bearing.iterate.sump, bearing.instant.supply_rise)
        flows["unaccounted_W"], flows["heat_W"] = unaccounted(bearing, budget)
        summary |= _heat(bearing, budget, summary) | {"heat_imbalance": flows["unaccounted_W"] / flows["heat_W"]}
    return summary, flows


def _mass(bearing: MovingBearing) -> tuple[Summary, float]:
    """Volumes are at the supply temperature and ambient pressure. Swift-Stieber's make-up counts as inflow."""
    film, space, fluid, crossing = bearing.film, bearing.space, bearing.problem.fluid, streams(bearing.film)
    volume = bearing.problem.surface.copies / float(fluid.density(fluid.supply_temperature))
    rate, held = filling(film)[: space.owned], total(space.comm, content(film, bearing.storage)[: space.owned])
    made_up = total(space.comm, crossing.make_up[: space.owned])
    inflow = made_up - edge_flow(film, crossing.outflow, *Edge)
    through = max(edge_flow(film, np.abs(crossing.outflow), *Edge) / 2, total(space.comm, np.abs(rate)), made_up)
    through = max(through, 1e-3 * abs(held) / bearing.schedule.span, 1e-300)
    summary = {"film_oil_m3": volume * held, "net_inflow_m3_s": volume * inflow}
    summary["mass_imbalance"] = abs(inflow - total(space.comm, rate)) / through
    if film.pressure.ruptures:
        ruptured = (film.pressure.dry * space.node_area)[: space.owned]
        summary["ruptured_region_fraction"] = total(space.comm, ruptured) / space.integral(1.0)
    return summary, volume * through


def _squeeze_power(bearing: MovingBearing) -> Summary:
    """The work that the closing gap does on a liquid, which comes from the load and not from the shaft's torque."""
    film, space = bearing.film, bearing.space
    work = -film.pressure.state.pressure * filling(film) / space.at_nodes(film.flow.density)
    power = total(space.comm, work[: space.owned]) * bearing.problem.surface.copies
    return {} if film.model.fluid.is_gas else {"squeeze_power_W": power}


def unaccounted(bearing: MovingBearing, budget: Budget) -> tuple[float, float]:
    """The heat that the balances of the film and of the housing miss, and the largest of their terms, in W."""
    drain, sump, heating = bearing.problem.drain, bearing.iterate.sump, bearing.heating
    terms = [budget.released, budget.held, budget.stored, budget.routed - budget.held - budget.stored]
    missed = abs(budget.released - budget.routed)
    if drain is not None and heating.balanced:
        lost = [drain.capacity * budget.drained * sump.rise - budget.supplied, *drain.losses(sump.rise).values()]
        lost += [heating.housing_stores(sump), -budget.churning, -budget.throttled]
        missed, terms = max(missed, abs(terms[-1] - sum(lost))), terms + lost
    return missed, max(*map(abs, terms), 1e-3)


def _heat(bearing: MovingBearing, budget: Budget, steady: Summary) -> Summary:
    found = {"heat_stored_W": budget.stored + bearing.heating.housing_stores(bearing.iterate.sump)}
    if "heat_to_drain_W" in steady:
        found["heat_to_drain_W"] = steady["heat_to_drain_W"] - budget.supplied
    return found | ({"heat_to_surroundings_W": budget.held} if "heat_to_surroundings_W" in steady else {})


def row_of(bearing: MovingBearing, summary: Summary, cycle: int) -> dict[str, Any]:
    """What was given, and then what was found."""
    schedule, instant, case = bearing.schedule, bearing.instant, bearing.problem.case
    row: dict[str, Any] = {"time_s": instant.time + (cycle - 1) * schedule.span}
    row |= {"cycle": cycle} if schedule.periodic else {}
    if (first := schedule.timeline.first_crank_angle) is not None:
        row["crank_angle_deg"] = math.degrees(first + schedule.turned(instant.time))
    sign = -1 if schedule.top_speed < 0 else 1
    row["speed_m_s" if case.bearing.kind == "slider" else "speed_rad_s"] = sign * instant.speed
    if instant.force is not None:
        applied = zip(("load_x_N", "load_y_N"), instant.force.tolist(), strict=False)
        row |= dict(applied) if schedule.is_journal else {"applied_load_N": -float(instant.force[0])}
    if "supply_temperature" in schedule.timeline.columns:
        row["supply_temperature_degC"] = bearing.problem.fluid.supply_temperature + instant.supply_rise - ZERO_CELSIUS
    row |= {key: float(summary[key]) for key in COLUMNS if key in summary}
    row |= dict(zip(("journal_x_m", "journal_y_m"), summary.get("journal_position_m", ()), strict=False))
    row |= {
        f"recess_{number}_pressure_Pa": value for number, value in enumerate(summary.get("recess_pressures_Pa", ()), 1)
    }
    return row | {f"sensor_{name}_degC": value for name, value in summary.get("sensor_temperatures_degC", {}).items()}


def gauges(loop: Staggered, summary: Summary) -> Gauges:
    """Collective."""
    volumes = [limit - hottest for _, hottest, limit in limited_volumes(loop)]
    return Gauges(loop.film.neck_room, hottest_film(loop, summary), volumes)
