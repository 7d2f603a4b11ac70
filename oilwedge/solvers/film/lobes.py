"""Lobes of a bush that never fill.

Swift and Stieber's condition says where a film ruptures, but a bound on the pressure also lets it reform wherever
the gap narrows, with oil that is not there. One case is plain without tracking the oil: a lobe that is fed without
pressure at its thinnest gap can never be full again. `reynolds` holds such a lobe ruptured, as `jfo` finds it.
"""

import numpy as np

from oilwedge.case.tables.bearing import TURN
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.film.gap import PosedFilm

_HYSTERESIS = 0.01  # of the gap, so that a lobe on the verge does not flip at every sweep
_AT_INLET = 1e-6  # rad: above round-off, and below any cell


def release_lobes(film: PosedFilm) -> bool:
    """Let fill any starved lobe that now converges from its inlet, and say whether there was one.

    A journal that is sought may move far into such a lobe, and would meet its wall with no film to stop it.
    """
    pressure, comm, before = film.pressure, film.space.comm, film.pressure.starved
    if not (largest(comm, 1.0 * before) > 0 and mark_starved_lobes(film)):
        return False
    pressure.starved = pressure.starved & before
    return largest(comm, 1.0 * (pressure.starved != before)) > 0


def mark_starved_lobes(film: PosedFilm) -> bool:
    """Update the pressure solver's starved nodes for the present pose, and say whether they changed."""
    space, pressure, land = film.space, film.pressure, film.problem.surface.lands[0]
    operation, width = film.problem.case.operation, film.problem.surface.width
    grooves = [feed for feed in land.feeds if feed.kind == "axial_groove" and feed.high - feed.low > width * (1 - 1e-9)]
    pressurised = (
        operation.supply_pressure or pressure.supply.pumped or land.recesses
    )  # a pump's pressure is not yet known
    plain = pressure.cavitation == "reynolds" and not (pressurised or pressure.floor or operation.load_rotates)
    if not (plain and land.closed and len(grooves) > 1 and len(grooves) == len(land.feeds)):
        return False
    sense = film.problem.surface.sense
    inlets = [groove.end if sense > 0 else groove.start for groove in grooves]
    behind = (sense * (space.corners.along[..., None] - inlets) + _AT_INLET / 2) % TURN
    lobes, gap, starved = behind[:, -1].argmin(axis=-1), film.corner_gap(), np.zeros(space.size)
    for lobe in range(len(grooves)):
        on, at_inlet = (lobes == lobe)[:, None], behind[..., lobe] < _AT_INLET
        inlet, later = largest(space.comm, gap[on & at_inlet]), smallest(space.comm, gap[on & ~at_inlet])
        on = on[:, 0]
        was = largest(space.comm, pressure.starved[space.dofs[on, -1]] * 1.0) > 0
        if later > inlet * (1 - _HYSTERESIS if was else 1 + 1e-6):
            starved[space.dofs[on]] = 1
    marked = (space.summed(starved) > 0) & pressure.may_dry
    changed, pressure.starved = largest(space.comm, 1.0 * (marked != pressure.starved)) > 0, marked
    return changed
