"""Newton's second law for the rotor and the parts that follow it.

    inertia x acceleration = the film's force + the applied force - the pivot's

The steady balances are shaped to converge from far away, and need a load that presses. These are linear in the
forces, which suits the small moves of a time step and holds for a load of any sign.
"""

import math

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import Journal
from oilwedge.models.mechanisms import journals
from oilwedge.models.mechanisms.pads import LIFT, PITCH, ROLL, SEAT, PadStatics
from oilwedge.models.mechanisms.poses import Forces, Target
from oilwedge.models.problem import Problem
from oilwedge.models.transient.schedule import Instant

UNLOADED = 1e-5  # of the load: a pad that carries less is as good as free
CAVITY_DAMPING = 1e-3  # of about what a centred journal's full film has
EXACTLY = 1e4  # the weight of a prescribed film's miss, since the pressure comes from its change in a short step


def inertias(problem: Problem, rotor_mass: float) -> Array:
    """For each coordinate of the modelled film. A floating bush has none."""
    suspension, each = problem.statics.suspension(), np.zeros(problem.statics.count)
    each[suspension.rotor], each[suspension.followers] = rotor_mass / problem.surface.copies, suspension.inertias
    return each


def cavity_drag(problem: Problem) -> float:
    """N s/m in an empty gap, across which a journal without mass would otherwise leap to and fro in no time."""
    bearing, fluid = problem.case.bearing, problem.fluid
    if not isinstance(bearing, Journal):
        return 0.0
    size = bearing.radius * bearing.length * min(bearing.length, bearing.diameter) ** 2 / bearing.clearance**3
    return CAVITY_DAMPING * float(fluid.viscosity(fluid.supply_temperature)) * size


def imbalance(problem: Problem, target: Target, instant: Instant, pose: Array, net: Forces, scale: float) -> Array:
    """An entry for each free coordinate. `net` is the film's force less the inertia's, and `scale` a load in N."""
    statics, share = problem.statics, scale / problem.surface.copies
    rotor = _rotor(problem, target, instant, net, scale)
    if isinstance(statics, PadStatics):
        return np.r_[rotor, _pads(statics, pose, net, share)]
    if isinstance(statics, journals.JournalStatics) and statics.bearing.pivot and instant.force is not None:
        sideways = np.array([math.cos(instant.load_angle), math.sin(instant.load_angle)])
        rotor = list(rotor + statics.side_spring(pose, net, sideways) * (target.load or 0.0) / scale)
    followers = statics.residual(Target(scale), pose, net)[2:]
    return np.r_[rotor, followers * (1.0 if statics.spinning else _journal_pad_loads(net, len(followers)) / scale)]


def strictness(problem: Problem, target: Target, net: Forces, scale: float) -> Array:
    """A weight for each entry of `imbalance`, which judges a pad by its own load, however light that is."""
    statics, free = problem.statics, problem.statics.free(target)
    weights = np.ones(statics.count)
    if isinstance(statics, PadStatics):
        share = np.abs(net.normal[SEAT]) * len(problem.surface.lands) * problem.surface.copies / scale
        weights[PITCH] = weights[ROLL] = 1 / np.clip(share, UNLOADED, 1)
    elif not statics.spinning:
        if problem.case.bearing.pivot:  # a force within the tolerance would move it far along so weak a spring
            weights[journals.JOURNAL] += journals.on_one_pad(net) / journals.SIDE_SPRING
        weights[journals.PITCH] = scale / np.clip(
            _journal_pad_loads(net, len(net.normal[journals.SEAT])), UNLOADED * scale, scale
        )
    return weights[free]


def _journal_pad_loads(net: Forces, count: int) -> Array:
    """The loads by which the steady balances of the seats and the pitches are divided. At rest they may vanish."""
    loads = np.abs(net.normal[journals.SEAT])
    greatest = loads.max(initial=0) + 1e-30
    return np.r_[np.full(count - len(loads), greatest), loads + 0.02 * greatest]


def _rotor(problem: Problem, target: Target, instant: Instant, net: Forces, scale: float) -> list[float]:
    force = net.normal[problem.statics.suspension().rotor] * problem.surface.copies
    if instant.force is not None:
        return list((force + instant.force) / scale)
    if instant.min_film is None:
        return []
    sideways = np.array([math.cos(instant.load_angle), math.sin(instant.load_angle)])
    return [
        EXACTLY * target.film_miss(net.thinnest, 0.0),
        *([float(force @ sideways) / scale] if len(force) > 1 else []),
    ]


def _pads(statics: PadStatics, pose: Array, net: Forces, load: float) -> Array:
    """Each pad's seat and tilts, for a `load` on the modelled pads together."""
    forces = net.normal + net.shear - statics.seats.reaction(pose)
    entries = forces / (load / len(statics.surface.lands))
    if statics.levelled:  # the seats then share the load, and together sink as their springs do
        seats, loads = (values[SEAT].reshape(statics.surface.sides, -1) for values in (pose, net.normal))
        rows = (loads - loads.mean(axis=1, keepdims=True)) / (load / loads.size)
        rows[:, 0] = 1e4 * (seats.sum(axis=1) - [len(side) * statics.seats.sinking(side.mean()) for side in loads])
        entries[SEAT] = rows.ravel()
    return np.asarray(entries[[index for index in statics.free(Target(load)) if index != LIFT]])
