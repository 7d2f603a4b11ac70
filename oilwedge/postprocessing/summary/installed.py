"""The numbers of a bearing as it is installed: its housing's oil and heat, each pad, the slack side and the sensors."""

import numpy as np

from oilwedge.case.checks.remedies import DrainRiseError
from oilwedge.case.tables.bearing import feeds
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import CaseError
from oilwedge.postprocessing.summary.body import greatest_pad_load
from oilwedge.postprocessing.summary.sensors import sensor_temperatures
from oilwedge.postprocessing.summary.values import Summary, loaded_side
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import fed_flow, fresh_draw, streams
from oilwedge.solvers.heat.drain import Housed
from oilwedge.solvers.heat.lumped import heat_released

SHORTAGE = 1e-4  # of the fresh oil: a film that draws this much more than it gets is short by more than the tolerance


def installed(loop: Staggered, summary: Summary) -> Summary:
    """Collective. Raises if the oil that the case gives cannot be what was solved."""
    found = _slack_side(loop.film) | _each_pad(loop) | sensor_temperatures(loop)
    if loop.housed is None:
        return found
    _require_enough_oil(loop.film)
    found |= _oil(loop, loop.housed, summary)
    return found | (_heat(loop, loop.housed, summary | found) if loop.housed.balanced else {})


def _slack_side(film: PosedFilm) -> Summary:
    if film.problem.surface.sides == 1:
        return {}
    return {"min_film_m": film.thinnest_in(loaded_side(film)), "slack_min_film_m": film.thinnest_in(~loaded_side(film))}


def _each_pad(loop: Staggered) -> Summary:
    """For pads that differ. The lists are of the loaded side."""
    film, space, problem = loop.film, loop.space, loop.problem
    if len(problem.surface.pad_starts) == 1 or problem.surface.lands[0].closed:
        return {}
    pads = [space.points.land == pad for pad in range(len(problem.surface.pad_starts))]
    summary: Summary = {"pad_min_films_m": [film.thinnest_in(cells) for cells in pads]}
    if problem.surface.chart == "sector":
        summary["max_pad_pressure_Pa"] = greatest_pad_load(film) * len(pads) / problem.case.bearing.area
    if problem.case.model.thermal not in ("isothermal", "balance"):
        face = problem.fluid.supply_temperature - ZERO_CELSIUS + loop.iterate.rise[space.dofs, -1]
        summary["pad_temperatures_degC"] = [
            float(space.peak(np.where(cells, face, -1e3)).value(face)) for cells in pads
        ]
    return summary


def _require_enough_oil(film: PosedFilm) -> None:
    """Only a mass-conserving film can starve."""
    supply, crossing = film.pressure.supply, streams(film)
    if supply.flow is None or film.problem.case.model.cavitation == "jfo":
        return
    if supply.pumped:
        starves = film.pressure.supply_pressure < 0
    else:
        starves = bool(np.any(fresh_draw(film, crossing) > (1 + SHORTAGE) * crossing.on_offer))
    if starves:
        remedy = 'the film would starve on this oil flow, which only "jfo" can model; use it, or give more oil'
        raise CaseError(remedy, "model.cavitation")


def _oil(loop: Staggered, housed: Housed, summary: Summary) -> Summary:
    film, sump, space = loop.film, loop.iterate.sump, loop.space
    churning = housed.drain.churning(sump.rise)
    flow = sump.flow + housed.jacking(film)[1]
    found = {"fresh_flow_m3_s": flow, "churning_power_W": churning, "total_power_W": summary["power_W"] + churning}
    if feeds(loop.problem.case.bearing):
        found["supply_pressure_Pa"] = film.pressure.supply_pressure
    if film.pressure.supply.may_starve:
        unfilled = film.pressure.unfilled() * space.is_owned * space.node_area
        found["starved_region_fraction"] = float(space.comm.allreduce(unfilled.sum())) / space.integral(1.0)
    return found


def _heat(loop: Staggered, housed: Housed, summary: Summary) -> Summary:
    """The balance takes the bearing's heat by the routes that the thermal model found, so it checks those too."""
    drain, sump, copies = housed.drain, loop.iterate.sump, loop.problem.surface.copies
    released, routes = loop.space.integral(heat_released(loop.film)) * copies, loop.thermal.heat_flows
    (throttled, jacked), flow = housed.jacking(loop.film), summary["fresh_flow_m3_s"]
    to_oil = (sum(routes.values()) * copies if routes else released) + throttled - sump.held
    if housed.housing.drain_rise is not None and drain.flow_for(to_oil, sump.rise) <= jacked:
        raise DrainRiseError(
            f"no flow warms the drain by {sump.rise:.3g} K, since the bearing would then lose more heat than it makes; "
            "give a smaller housing.drain_rise, or an oil_flow"
        )
    if housed.choked:
        raise DrainRiseError(
            f"too little cooling: no flow holds the drain to a rise of {sump.rise:.3g} K, since above "
            f"{loop.film.pressure.supply_pressure / 1e6:.2g} MPa at the feeds the pump adds more heat than its oil "
            "removes; allow a larger housing.drain_rise, or give the feeds or the clearance more room"
        )
    losses = {"drain": drain.capacity * flow * sump.rise} | drain.losses(sump.rise) | {"surroundings": sump.held}
    scale = max(abs(released) + summary["churning_power_W"], *map(abs, losses.values()), 1e-9)
    imbalance = max(abs(to_oil + drain.gain(sump.rise, flow)) / scale, summary.get("heat_imbalance", 0.0))
    found = {f"heat_to_{name}_W": heat for name, heat in losses.items() if heat or name == "drain"}
    if loop.film.pressure.supply_pressure or loop.problem.surface.recesses:
        found["pump_power_W"] = loop.film.pressure.supply_pressure * fed_flow(loop.film) + summary.get(
            "recess_power_W", 0.0
        )
    temperature = loop.problem.fluid.supply_temperature - ZERO_CELSIUS + sump.rise
    return found | {"drain_temperature_degC": temperature, "heat_imbalance": imbalance}
