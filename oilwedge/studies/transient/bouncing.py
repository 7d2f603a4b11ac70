"""The least rotor that a film's negative damping would shake along a run, since long steps damp that vibration."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from oilwedge.errors import SolveError
from oilwedge.models.transient.schedule import Schedule
from oilwedge.postprocessing.summary.instability import bounce, bounce_warning
from oilwedge.solvers.film.dynamics import Dynamics
from oilwedge.solvers.film.harmonic import stores_mass
from oilwedge.solvers.stepping.bearing import MovingBearing
from oilwedge.studies.transient.whirling import steadied

LOOKS = 8  # in a run or a cycle, besides those at each new extreme of the duty: each costs several steps
HEAVIER, SCANTER = 1.15, 0.75  # times the greatest load, and the least speed or oil flow, that was looked at


@dataclass
class Bounce:
    """Its fields are plain, so that a checkpoint can hold them as JSON. Times are within the run or the cycle."""

    due: float = 0.0  # the time of the next look
    load: float = 0.0
    scantest: list[float] = field(default_factory=list)  # speed and oil flow
    least: tuple[float, float, str] | None = None  # that rotor's mass, the time, and the warning

    def look(self, bearing: MovingBearing, time: float) -> None:
        """Collective. A journal that turns has its whirl threshold instead."""
        schedule, instant, film = bearing.schedule, bearing.instant, bearing.film
        load = film.target.load or 0.0
        if not (load and schedule.is_loaded(instant)) or (schedule.is_journal and instant.speed):
            return
        duty = [abs(instant.speed), instant.oil_flow or 0.0]
        pairs = list(zip(duty, self.scantest or duty, strict=True))
        is_new = load >= HEAVIER * self.load or any(now < SCANTER * least for now, least in pairs)
        if (time < self.due and not is_new) or schedule.lacks_oil(instant) or not stores_mass(film):
            return
        self.scantest = [min(pair) for pair in pairs]
        self.due, self.load = time + schedule.span / LOOKS, max(load, self.load)
        with contextlib.suppress(SolveError), steadied(film), Dynamics(film) as dynamics:
            threshold = bounce(dynamics, schedule.table.mass)
            if threshold is not None and threshold.mass < (self.least[0] if self.least else math.inf):
                self.least = threshold.mass, time, bounce_warning(film, threshold)

    def warnings(self, schedule: Schedule) -> Iterator[str]:
        if self.least is not None:
            heavier = "; transient.mass is over that, so the film may be far thinner than is given"
            yield f"at {self.least[1]:.4g} s, {self.least[2]}{heavier * bool(schedule.table.mass)}"
