"""The mesh for a whole run. A journal's thinnest film moves, so its mesh is fine wherever that may go."""

import math
from dataclasses import replace

from oilwedge.meshes.grading import Attractor
from oilwedge.meshes.plan import Plan, make_plan
from oilwedge.models.transient.schedule import Schedule

# Each is tried when the last leaves a neck unresolved. They suit eccentricity ratios up to about 0.95, 0.985 and 0.996.
BLOCKS = tuple(map(math.radians, (20, 11, 6)))
AHEAD, REACH = math.radians(30), math.radians(45)  # of a fixed load: from a film at rest to the rupture at speed


def levels(schedule: Schedule) -> int:
    """How many gradings there are. Pads have one: that of the steady state from which they start."""
    return len(BLOCKS) if schedule.is_journal and schedule.problem.case.bearing.pivot is None else 1


def first_level(schedule: Schedule) -> int:
    """A film that loses its directed oil is all but sure to outgrow the coarser ones."""
    return (levels(schedule) - 1) * (schedule.loses_oil and schedule.problem.case.lubrication == "directed")


def graded(plan: Plan, schedule: Schedule, level: int) -> Plan:
    if levels(schedule) == 1:
        return plan
    place = (schedule.at(0.0).load_angle + plan.surface.sense * AHEAD) % math.tau
    zone = Attractor(place, BLOCKS[level], math.pi if schedule.load_turns else REACH)
    usual = () if schedule.load_turns and not plan.brief.ruptures[1:] else plan.brief.ruptures
    return make_plan(replace(plan.brief, ruptures=(*usual, zone)))
