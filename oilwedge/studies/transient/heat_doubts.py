"""Warnings about the heat in a run: swings that a mean hides, and stores that are left out or overstated."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from oilwedge.case.limits import thinnest_film
from oilwedge.case.schema import Tables
from oilwedge.case.tables.solids import Body, Material
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.meshes.plan import depth_lines
from oilwedge.models.problem import Problem
from oilwedge.models.transient.capacities import capacity, lacking_for_capacity
from oilwedge.models.transient.schedule import SHORT_CYCLE, Schedule
from oilwedge.solvers.film.prop import UNREAL_FILM
from oilwedge.studies.transient.following import Following
from oilwedge.studies.transient.tally import Summary

PAD_SWING, BUSH_SWING = 5.0, 8.0  # K by that estimate: the first thins a pad's film by about 5 %
PARTS = 37  # of a cycle, at which the load's direction is taken
STORING = 0.2  # of the power
SHALLOW = 0.25  # of the first cell's depth: heat that gets no further in the whole run is not resolved


def heat_doubts(run: Following, summary: Summary) -> Iterator[str]:
    schedule, case, heating = run.schedule, run.schedule.problem.case, run.march.bearing.heating
    thermal = case.model.thermal
    if schedule.averages_heat:
        swing = max(_swing(schedule, summary, run.log.tally.means["film"]), _supply_swing(schedule, summary["final"]))
        is_noticeable = swing > (BUSH_SWING if _is_bush(schedule) else PAD_SWING)
        if (thermal != "isothermal" or heating.balanced) and (schedule.span > SHORT_CYCLE or is_noticeable):
            yield (
                "the temperatures swing about the means that are given, so their peaks and any thermal stress are "
                'higher, and the film is thinner; transient.heating = "followed" finds them'
            )
        return
    if heating.balanced and not heating.capacity:
        yield "the drain follows the heat at once, as the housing stores none; give its oil_volume and heat_capacity"
    if thermal in ("adiabatic", "film") or (thermal == "balance" and not (case.solid or case.runner)):
        stores = "the film and the housing store" if heating.capacity else "the film stores"
        yield f'with thermal = "{thermal}" only {stores} heat here, so the film warms far sooner than a real bearing'
    if thermal == "balance":
        yield from _soaking(schedule.problem, summary, schedule.timeline.quiet_until * run.march.bearing.began_steady)
    if thermal != "isothermal" and case.lubricant.kind == "gas":
        yield "the warming of the gas as its pressure rises in time is left out"
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        if body is not None and thermal == "balance" and (lacking := lacking_for_capacity(body)):
            yield f"{name}.{lacking} is missing, so that part stores no heat"
        if body is not None and thermal == "conjugate" and _is_shallow(body, case, run):
            yield f"heat barely enters the {name}'s first cells in this run, so it may read too cold; raise mesh.refine"


def _swing(schedule: Schedule, summary: Summary, mean_film: float) -> float:
    """Roughly, in K. The oil's rise follows the power if it has time to cross a pad, and its place follows the load."""
    problem, case = schedule.problem, schedule.problem.case
    slid = abs(schedule.top_speed) * problem.surface.lands[0].radius * schedule.span
    is_held = case.model.thermal == "balance" and (case.solid or case.runner)  # by their capacity
    if case.model.thermal == "isothermal" or is_held or slid < case.bearing.pad_size[0] or summary["mean_power_W"] <= 0:
        return 0.0
    is_bath = case.lubrication == "bath"
    fed = summary["drain_temperature_degC"] if is_bath else problem.fluid.supply_temperature - ZERO_CELSIUS
    places = ["max_film", *["outlet"] * (not _is_bush(schedule))]
    hottest = max(summary.get(f"{place}_temperature_degC", -math.inf) for place in places)
    return float((hottest - fed) * max(_shares_of_rise(schedule, summary, mean_film)))


def _shares_of_rise(schedule: Schedule, summary: Summary, mean_film: float) -> Iterator[float]:
    """By which it may swing: with the power over the flow, with a load that turns, and on one side of a collar."""
    instants, mean = [schedule.at(schedule.span * part / PARTS) for part in range(PARTS)], summary["mean_power_W"]
    heavier = 1 + (summary["max_power_W"] - summary.get("mean_total_power_W", mean)) / mean
    yield heavier * _throttling(schedule, summary, mean_film) - 1
    if schedule.problem.case.model.thermal != "balance":  # which has no place
        yield 1 - abs(sum(cmath.exp(1j * each.load_angle) for each in instants)) / PARTS
    if schedule.problem.surface.sides > 1 and schedule.gives_load:  # that side's power goes as the root of its load
        loads = [float(each.force[0]) for each in instants if each.force is not None]
        side = math.copysign(1, max(loads, key=abs, default=1.0))
        roots = [math.sqrt(max(side * load, 0.0)) for load in loads]
        yield math.sqrt(schedule.peak_load) * PARTS / (sum(roots) or math.inf) - 1


def _throttling(schedule: Schedule, summary: Summary, mean_film: float) -> float:
    """The mean flow over the least. A pad's goes as its film; a bush draws as much at any eccentricity."""
    return 1.0 if _is_bush(schedule) else max(mean_film / max(thinnest_film(summary), UNREAL_FILM), 1.0)


def _is_bush(schedule: Schedule) -> bool:
    return schedule.is_journal and schedule.problem.case.bearing.pivot is None


def _supply_swing(schedule: Schedule, final: Summary) -> float:
    """Likewise by the oil that is supplied, were no heat stored. The drain's rise goes inversely as the flow."""
    timeline, swing = schedule.timeline, 0.0
    means = {name: np.trapezoid(values, timeline.times) / timeline.span for name, values in timeline.columns.items()}
    supply = means.get("supply_temperature", schedule.problem.fluid.supply_temperature)
    if "supply_temperature" in means:
        swing += timeline.columns["supply_temperature"].max() - supply
    if means.get("oil_flow") and "drain_temperature_degC" in final:
        rise, least = final["drain_temperature_degC"] + ZERO_CELSIUS - supply, timeline.columns["oil_flow"].min()
        swing += rise * (means["oil_flow"] / least - 1) if least else math.inf
    return float(swing)


def _soaking(problem: Problem, summary: Summary, quiet: float) -> Iterator[str]:
    """The time is that from the end of any `quiet` spell to a limit, or else to the end of a run that is warming."""
    final = summary["final"]
    is_warming = final.get("heat_stored_W", 0.0) > STORING * final["power_W"] > 0
    time = summary.get("survival_time_s") or summary["time_s"] * is_warming
    time -= quiet * (time > quiet)
    bodies = [body for body in (problem.case.solid, problem.case.runner) if body and capacity(body)]
    depths = [(_reach(problem.layers(body), time), body.thickness) for body in bodies]
    if shallow := [depth for depth, thickness in depths if 0 < depth < thickness / 2]:
        yield (
            "a heat balance warms the whole of the solids with the film, but in this time heat enters only about "
            f'{min(shallow) * 1e3:.2g} mm, so the real film warms several times sooner; choose thermal = "conjugate"'
        )


def _reach(layers: list[tuple[float, Material]], time: float) -> float:
    """The depth to which heat diffuses from the face. A layer takes up the root of the time in which it is crossed."""
    depth, root = 0.0, math.sqrt(time)
    for thickness, layer in layers:
        if pace := math.sqrt((layer.conductivity or 0.0) / (capacity(layer) or math.inf)):
            crossed = min(thickness, pace * root)
            depth, root = depth + crossed, root - crossed / pace
    return depth


def _is_shallow(body: Body, case: Tables, run: Following) -> bool:
    face, plan = body.lining or body, run.march.bearing.workspace.plan
    reached = math.sqrt((face.conductivity or 0.0) / capacity(face) * run.time)
    return bool(reached < SHALLOW * depth_lines(body, min(case.bearing.pad_size)).nodes(plan.splits)[2])
