"""The rotor's mass against the critical one along a run, since long steps hide a whirl, and so does exact balance."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass

from oilwedge.errors import SolveError
from oilwedge.models.transient.schedule import Schedule
from oilwedge.postprocessing.summary.margins import dynamic_coefficients
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.stepping.bearing import MovingBearing

BETWEEN_LOOKS = math.pi / 2  # of the shaft's angle, at least: each look costs a step or more
FAR = 0.6  # an excess: the mass is then four times the critical one, or a quarter of it
ONE_WHIRL = 2 * math.tau  # of the shaft's angle: in less, a whirl at half speed has no time to grow


def may_whirl(schedule: Schedule) -> bool:
    return bool(schedule.table.mass and schedule.is_journal and schedule.gives_load)


@dataclass
class Whirl:
    """Its fields are plain, so that a checkpoint can hold them as JSON. Times are within the run or the cycle."""

    time: float | None = None  # of the last look
    excess: float = -1.0  # then: the mass less the critical one, over their sum
    began: float | None = None  # when the rotor was first too heavy
    ended: float = 0.0  # and last
    lasted: float = 0.0  # s in all
    least: tuple[float, float] = (math.inf, 0.0)  # critical mass, and its time
    unknown_at: float | None = None

    def look(self, bearing: MovingBearing, time: float) -> None:
        """Collective."""
        schedule = bearing.schedule
        between = BETWEEN_LOOKS * (3 if abs(self.excess) > FAR else 1)
        soon = self.time is not None and (time - self.time) * abs(schedule.top_speed) < between
        if not may_whirl(schedule) or (soon and time < schedule.span):
            return
        try:
            critical = _critical_mass(bearing.film) if bearing.instant.speed else math.inf
        except SolveError:
            self.unknown_at = time if self.unknown_at is None else self.unknown_at
            return
        mass = float(schedule.table.mass or 0.0)
        self.least = (critical, time) if critical < self.least[0] else self.least
        self._add(time, 2 * mass / (mass + critical) - 1)

    def _add(self, time: float, excess: float) -> None:
        """The time at which the threshold is crossed is interpolated."""
        start, end, before = time if self.time is None else self.time, time, self.excess
        self.time, self.excess = time, excess
        if max(before, excess) <= 0:
            return
        if min(before, excess) <= 0:
            crossing = start + (end - start) * before / (before - excess)
            start, end = (crossing, end) if excess > 0 else (start, crossing)
        self.began = start if self.began is None else self.began
        self.ended, self.lasted = end, self.lasted + end - start

    def warnings(self, schedule: Schedule) -> Iterator[str]:
        if self.unknown_at is not None:
            yield f"at {self.unknown_at:.4g} s the critical mass could not be found, so a whirl there may be missed"
        lasting = self.lasted * abs(schedule.top_speed) > ONE_WHIRL or self.lasted > schedule.span / 2
        if self.began is not None and (lasting or (self.excess > 0 and not schedule.periodic)):
            yield (
                f"between {self.began:.4g} and {self.ended:.4g} s the rotor is heavier than the critical mass, which "
                f"is {self.least[0]:.4g} kg at {self.least[1]:.4g} s, so a whirl would grow and the film may be far "
                "thinner than is given"
            )


def _critical_mass(film: PosedFilm) -> float:
    with steadied(film):
        return float(dynamic_coefficients(film).get("critical_mass_kg", math.inf))


@contextlib.contextmanager
def steadied(film: PosedFilm) -> Iterator[None]:
    """For a while the film is a steady one, at its present pose, speed and temperatures.

    A solve replaces its arrays and never writes into them, so it is enough to put the old ones back.
    """
    before = [(part, dict(vars(part))) for part in (film, film.pressure)]
    try:
        film.pressure.storage = None
        film.solve(film.pose)
        yield
    finally:
        for part, attributes in before:
            vars(part).update(attributes)
