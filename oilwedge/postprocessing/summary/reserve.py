"""Whether thrust pads lie near the most that they can carry.

Heat, distortion or a pad that tips can make the load peak on a film that still looks ample. So unless a film is stiff
and smooth, the error estimate's mesh takes one step along the curve of film against load.
"""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.errors import SolveError
from oilwedge.postprocessing.summary.instability import static_stiffness
from oilwedge.postprocessing.summary.values import Summary, is_loaded
from oilwedge.solvers.coupling.curve import STEP_TOLERANCE, Curve
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.film.dynamics import Dynamics

MORE_LOAD, LESS_FILM = 0.1, 0.25  # a sound pad loses 5 to 10 % of its film under so much more
# Times the load over the film. Most seeded smooth pads near their peak have less, and half of the sound ones more.
STIFF_IF_FIXED, STIFF_IF_TILTING = 1.3, 0.5
HEADING = np.array([-1, 4]) / math.hypot(1, 4)  # it holds film and load alike, so the step is short on a sound pad


def reserve(loop: Staggered) -> Summary:
    """The shares of load that the step gains and of film that it loses. Collective; it moves the loop."""
    case = loop.problem.case
    # A flat pad has the same shape on any film. Another may tip, and the stiffness of its neighbours hides that.
    may_tip, unlike = bool(case.bearing.pivot and case.bearing.profile), len(loop.problem.surface.pad_starts) > 1
    if not ((loop.coupled or may_tip) and case.operation.speed and is_loaded(loop.film)):
        return {}
    here, curve = loop.checkpoint(), Curve(loop.problem, loop.film.overlap)
    room, stiff = here.film + curve.overlap, STIFF_IF_TILTING if case.bearing.pivot else STIFF_IF_FIXED
    bound = curve.place(here.film - LESS_FILM * room, (1 + MORE_LOAD) * here.load)
    try:
        if not (curve.overlap or (may_tip and unlike)) and _stiffness_when_warm(loop) * room > stiff * here.load:
            return {}
        loop.run(here, lambda *_: None, curve.across(bound, HEADING), STEP_TOLERANCE)
    except SolveError:
        return {"reserve": None}
    there = loop.checkpoint()
    return {"reserve": (there.load / here.load - 1, (here.film - there.film) / room)}


def _stiffness_when_warm(loop: Staggered) -> float:
    """Roughly, N/m: the rise of temperature grows as the load does, and the load goes as the viscosity."""
    fluid, space = loop.problem.fluid, loop.space
    fed = loop.oil.fed if loop.problem.case.lubrication == "bath" else 0.0  # whose supply temperature is only a datum
    thinned = float(fluid.viscosity(fluid.supply_temperature + fed)) * space.integral(1.0)
    with Dynamics(loop.film) as dynamics:
        return static_stiffness(dynamics) / (1 + abs(math.log(thinned / space.integral(loop.film.flow.viscosity))))


def reserve_warnings(beside: Summary | None) -> Iterator[str]:
    if beside is None or "reserve" not in beside:
        return
    if beside["reserve"] is None:
        sign = "a neighbouring mesh found no steady state on a slightly thinner film"
    elif (gained := beside["reserve"][0]) < MORE_LOAD:
        carries = f"only {100 * gained:.0f} % more" if gained > 0.005 else "no more"
        sign = f"as all else follows, a film {100 * beside['reserve'][1]:.0f} % thinner carries {carries}"
    else:
        return
    yield f"the load may be near the most that the film can carry: {sign}; sweep operation.load to find the margin"
