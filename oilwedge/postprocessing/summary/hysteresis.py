"""Whether rough faces that run clear have a second steady state, in which they rub.

The heat of rubbing thins the oil, which may then be unable to lift them again. A slow bearing sheds that heat and stays
so; a fast one would burn. Between the two, the error estimate's mesh is solved once on a film that rubs.
"""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
from oilwedge.models.mechanisms.poses import Target
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.curve import STEP_TOLERANCE
from oilwedge.solvers.coupling.rubbing import rubbing_heat, rubbing_rise, would_burn
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.state import Checkpoint

RUBBING = 0.5  # of the load, on the asperities: about there the curve of film against load has its dip
GREAT_THINNING = 3.0  # a ratio of viscosities, if all the load rubbed; short of 5, a slider's curve had no dip
FILMS = 40  # that are tried for that share


def rubbing_film(loop: Staggered) -> float | None:
    """The film to try, if there may be such a state. Collective."""
    film, fluid = loop.film, loop.problem.fluid
    load = loop.problem.target.load or film.statics.load(film.forces)
    if not (load > 0 and film.overlap and loop.heats and loop.problem.case.operation.speed):
        return None
    heat, now = rubbing_heat(loop, load), loop.hottest(loop.iterate)
    if would_burn(loop, heat):
        return None
    thinning = float(fluid.viscosity(now) / fluid.viscosity(now + rubbing_rise(loop, heat)))
    if thinning < GREAT_THINNING or film.forces.thinnest / math.sqrt(thinning) > film.overlap:  # it would lift again
        return None
    for closing in np.linspace(0, 0.95 * film.neck_room, FILMS):
        pressure = np.asarray(film.model.faces.texture(film.flow.gap - closing).contact_pressure)
        if loop.space.integral(pressure) * loop.problem.surface.copies > RUBBING * load:
            return float(film.forces.thinnest - closing) if closing else None
    return None


def rubbing_state(loop: Staggered, solved: Checkpoint, thinnest: float | None) -> Summary:
    """Its hottest oil, if that film carries less than the load. Collective; it moves the loop."""
    if thinnest is None:
        return {}
    try:
        loop.run(solved, lambda *_: None, Target(min_film=thinnest, overlap=loop.film.overlap), STEP_TOLERANCE)
    except SolveError:
        return {}
    return {"rubbing_K": loop.hottest(loop.iterate)} if loop.checkpoint().load < solved.load else {}


def hysteresis_warnings(beside: Summary | None) -> Iterator[str]:
    if beside is not None and "rubbing_K" in beside:
        yield (
            "after an overload or a slow start the bearing may stay in a second steady state, in which the faces rub "
            f"at over {beside['rubbing_K'] - ZERO_CELSIUS:.0f} degC on oil too thin to lift them"
        )
