"""Whether a journal, or a collar between two sets of pads, lies near a thermal seizure, at which its steady states end.

Growth tightens the film, and a tighter film runs hotter. The *gain* of that loop is one at the seizure, and over one in
a second, unstable state beyond it. The error estimate's mesh measures it; without that, the lost clearance is the sign.
"""

import math
from collections.abc import Iterator

from oilwedge.case.tables.bearing import Journal, widest_film
from oilwedge.errors import SolveError
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.fem.parallel import largest

WARMER, PRECISION = 1.15, 0.005  # times the rise, in the step that measures the gain; and of its sweeps
GREAT_GAIN = 0.4  # seeded journals had it from 10 to 30 % short of the speed at which they seized
SLIGHT = 0.1  # of the clearance: even a centred journal, whose flow goes as its cube, has no great gain before then
# Of the clearance. Seeded journals seized on losing 0.4 to 0.7, and a centred one on 0.2.
TIGHT, TIGHT_IF_CENTRED, CENTRED = 0.4, 0.15, 0.2  # the last is an eccentricity ratio


def heat_gain(loop: Staggered, solved: Checkpoint, lost: float) -> Summary:
    """At a state that has `lost` so much. Nothing if it is slight or cannot be found. Collective; it moves the loop."""
    datum = loop.coldest_rise if loop.problem.case.lubrication == "bath" else 0.0
    if lost < SLIGHT or not (rise := largest(loop.space.comm, solved.iterate.rise) - datum) > 0:
        return {}
    loop.held_rise, loop.held_from = WARMER * rise, datum
    try:
        loop.run(solved, lambda *_: None, loop.problem.target, PRECISION)
    except SolveError:
        return {}
    finally:
        loop.held_rise, loop.held_from = None, 0.0
    return {"heat_gain": 1 - math.log(loop.heat_share) / math.log(WARMER)}


def seizure_warnings(loop: Staggered, summary: Summary, beside: Summary | None = None) -> Iterator[str]:
    """`beside` is the measure of the neighbouring mesh. Collective."""
    if not (lost := lost_clearance(loop)) > 0:
        return
    case = loop.problem.case
    room, part = ("radial clearance", "journal") if isinstance(case.bearing, Journal) else ("end play", "collar")
    centred = case.operation.supply_pressure and summary.get("eccentricity_ratio", 1.0) < CENTRED
    is_tight, gain = lost > (TIGHT_IF_CENTRED if centred else TIGHT), (beside or {}).get("heat_gain")
    if is_tight if gain is None else gain > GREAT_GAIN:
        yield (
            f"growth has taken {100 * lost:.0f} % of the {room}, and a tighter film makes more heat, so the "
            f"{part} may be near a seizure; sweep operation.speed to find the margin"
        )


def lost_clearance(loop: Staggered) -> float:
    """The share of the clearance or the end play, if the parts grow with their heat, and otherwise zero. Collective."""
    model = loop.problem.case.model
    if not (loop.distortion and model.expands and model.thermal != "isothermal"):
        return 0.0
    return -loop.distortion.mean_opening() / widest_film(loop.problem.case.bearing)
