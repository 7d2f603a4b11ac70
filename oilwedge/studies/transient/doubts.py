"""Warnings about a run: what it leaves out, and where its result may look safer than it is."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from oilwedge.case.checks.idle import STEADY_ONLY
from oilwedge.case.schema import Tables
from oilwedge.case.tables.solids import Body
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.meshes.plan import depth_lines
from oilwedge.models.transient.capacities import capacity, lacking_for_capacity
from oilwedge.models.transient.schedule import SHORT_CYCLE, Schedule
from oilwedge.postprocessing.summary.carrying import SPRAGGING
from oilwedge.postprocessing.summary.cautions import BALANCE_LIMITS, case_cautions, thin_film
from oilwedge.postprocessing.summary.unsafe import SCANT_JETS
from oilwedge.studies.transient.following import Following
from oilwedge.studies.transient.tally import Summary
from oilwedge.studies.transient.unfinished import unfinished
from oilwedge.studies.transient.watching import meaning
from oilwedge.studies.transient.whirling import may_whirl

SPIKE = 0.3  # of the peak pressure, where a cavity has just closed: impacts reach 0.5 to 1, gentle re-forming 0.1
PILED = 0.02  # of the film
NOTICEABLE_SWING = 8.0  # K by that estimate, of which a thrust pad's face has shown up to a half
PARTS = 37  # of a cycle, at which the load's direction is taken
STORING = 0.2  # of the power
SHALLOW = 0.25  # of the first cell's depth: heat that gets no further in the whole run is not resolved


def doubts(run: Following, summary: Summary) -> list[str]:
    """Collective."""
    bearing, schedule, log = run.march.bearing, run.schedule, run.log
    found = [
        f"at {time:.4g} s {meaning(name)}" + ", and the run ends there" * (name == run.stopped_by)
        for name, time in sorted(log.watch.reached.items(), key=lambda item: item[1])
    ]
    found += [SPRAGGING] * (SPRAGGING in log.passing.latest)  # early, since it explains how the run has ended
    if log.unresolved_at is not None:
        found.append(
            f"at {log.unresolved_at:.4g} s the gap has a neck that the mesh does not resolve, so the thinnest film and "
            "the peak pressure may be out; raise mesh.refine to check them"
        )
    if log.collapse[0] > max(SPIKE * summary["max_pressure_Pa"], 0):
        found.append(
            f"at {log.collapse[1]:.4g} s a cavity closes under load, with a spike of pressure whose height "
            "depends on the mesh and the time step, so the peak pressure may be higher and the motion just after is "
            "uncertain; compare a higher mesh.refine and a lower transient.tolerance"
        )
    if log.piled_error > PILED:
        found.append(
            "the film swings far in each cycle but settles only over very many, so the steps' errors add up and it may "
            "be far out; lower transient.tolerance, and compare a run from another transient.start_film"
        )
    found += [
        f"{key} is {summary[key]:.2%} over the run; lower transient.tolerance, or raise mesh.refine"
        for key, limit in BALANCE_LIMITS.items()
        if not summary.get(key, 0.0) <= limit
    ]
    if summary.get("slack_min_film_m", math.inf) < summary["min_film_m"]:
        found.append(f"the slack side has the thinnest film of the run, {summary['slack_min_film_m'] * 1e6:.3g} um")
    found += unfinished(run)
    steady = [*case_cautions(bearing), *thin_film(bearing, log.tally.worst), *log.passing.warnings()]
    steady = [text for text in steady if not (schedule.loses_oil and text.endswith(SCANT_JETS))]
    found += [*schedule.timeline.notes, *_replaced(schedule), *_without_oil(schedule)]
    found += [*_heat(run, summary), *_whirl(run), *_held_gap(run)]
    return found + [text for text in steady if text not in (STEADY_ONLY, SPRAGGING)]


def _replaced(schedule: Schedule) -> Iterator[str]:
    columns, operation = schedule.timeline.columns, schedule.problem.case.operation
    for key in ("load", "min_film", "eccentricity_ratio"):
        given = set(columns) & ({"load", "load_x", "load_y", "min_film"} - {key})
        if getattr(operation, key) is not None and given and not (key == "load" and "min_film" not in given):
            yield f"operation.{key} has no effect, since the history gives {min(given)}"
    if operation.whirl_frequency is not None:
        yield "operation.whirl_frequency has no effect, since a run gives no stiffness or damping"
    if schedule.table.mass and not schedule.gives_load:
        yield "transient.mass has no effect, since the film or the position is given"
    if schedule.table.stop_at_limit and schedule.periodic:
        yield "transient.stop_at_limit has no effect on a cycle that repeats"


def _held_gap(run: Following) -> Iterator[str]:
    """More load presses the face back and so raises its edge, which holds the gap for a while with yet more load."""
    if run.march.bearing.pressed and run.march.bearing.instant.min_film is not None:
        yield (
            "the thinnest film is prescribed between faces that yield, which no real drive can do: in a quick change "
            "the load that is found may swing or run away; give the load instead, or a journal's eccentricity_ratio"
        )


def _without_oil(schedule: Schedule) -> Iterator[str]:
    if not schedule.loses_oil:
        return
    flows, case = schedule.timeline.columns["oil_flow"], schedule.problem.case
    least = flows.min()
    short = f"with the oil flow down to {100 * least / flows.max():.2g} %" if least else "without fresh oil"
    if case.lubrication == "flooded":
        yield f"{short}, the housing is taken to stay full; if it drains, the bearing fails far sooner"
    elif case.bearing.kind != "slider":
        yield (
            f"{short}, all that leaves one film is taken to reach the next, and none is flung off or boils "
            "away; a real bearing runs dry sooner, so the time that it survives is an upper bound"
        )


def _heat(run: Following, summary: Summary) -> Iterator[str]:
    schedule, case, heating = run.schedule, run.schedule.problem.case, run.march.bearing.heating
    thermal = case.model.thermal
    if schedule.averages_heat:
        swing = max(_swing(schedule, summary), _supply_swing(schedule, summary["final"]))
        if (thermal != "isothermal" or heating.balanced) and (schedule.span > SHORT_CYCLE or swing > NOTICEABLE_SWING):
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
        yield from _soaking(case, summary)
    if thermal != "isothermal" and case.lubricant.kind == "gas":
        yield "the warming of the gas as its pressure rises in time is left out"
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        if body is not None and thermal == "balance" and (lacking := lacking_for_capacity(body)):
            yield f"{name}.{lacking} is missing, so that part stores no heat"
        if body is not None and thermal == "conjugate" and _is_shallow(body, case, run):
            yield f"heat barely enters the {name}'s first cells in this run, so it may read too cold; raise mesh.refine"


def _swing(schedule: Schedule, summary: Summary) -> float:
    """Roughly, in K. The oil's rise follows the power if it has time to cross a pad, and its place follows the load.

    A heat balance has the solids' capacity, and no place.
    """
    problem, mean = schedule.problem, summary.get("mean_total_power_W") or summary["mean_power_W"]
    slid = abs(schedule.top_speed) * problem.surface.lands[0].radius * schedule.span
    if problem.case.model.thermal in ("isothermal", "balance") or slid < problem.case.bearing.pad_size[0] or mean <= 0:
        return 0.0
    rise = summary["max_film_temperature_degC"] + ZERO_CELSIUS - problem.fluid.supply_temperature
    directions = [cmath.exp(1j * schedule.at(schedule.span * part / PARTS).load_angle) for part in range(PARTS)]
    return float(rise * max(summary["max_power_W"] / mean - 1, 1 - abs(sum(directions)) / PARTS))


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


def _soaking(case: Tables, summary: Summary) -> Iterator[str]:
    """The time is that until a limit is reached, or else that of a run which ends warming."""
    final = summary["final"]
    is_warming = final.get("heat_stored_W", 0.0) > STORING * final["power_W"] > 0
    time = summary.get("survival_time_s") or summary["time_s"] * is_warming
    bodies = [body for body in (case.solid, case.runner) if body and body.conductivity and capacity(body)]
    depths = [(math.sqrt((body.conductivity or 0.0) / capacity(body) * time), body.thickness) for body in bodies]
    if shallow := [depth for depth, thickness in depths if 0 < depth < thickness / 2]:
        yield (
            "a heat balance warms the whole of the solids with the film, but in this time heat enters only about "
            f'{min(shallow) * 1e3:.2g} mm, so the real film warms several times sooner; choose thermal = "conjugate"'
        )


def _is_shallow(body: Body, case: Tables, run: Following) -> bool:
    face, plan = body.lining or body, run.march.bearing.workspace.plan
    reached = math.sqrt((face.conductivity or 0.0) / capacity(face) * run.time)
    return bool(reached < SHALLOW * depth_lines(body, min(case.bearing.pad_size)).nodes(plan.splits)[2])


def _whirl(run: Following) -> Iterator[str]:
    schedule = run.schedule
    yield from run.log.whirl.warnings(schedule)
    yield from run.log.bounce.warnings(schedule)
    if schedule.is_journal and schedule.gives_load and schedule.top_speed and not schedule.table.mass:
        yield (
            "the rotor has no mass, so it can neither whirl nor resonate, and the real film may be far thinner; give "
            "transient.mass, unless the load includes the rotor's inertia"
        )
    if may_whirl(schedule) and not (run.march.resolves_whirl or run.stopped_by):
        yield "the run is too many turns long for its steps to follow a whirl; a shorter one would show any"
