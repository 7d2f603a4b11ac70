"""What in a history a step must not pass over, since the bearing's state at the step's end would not show it."""

import math
from functools import cached_property

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.models.lubricant.fluid import TEMPERATURE_SCALE
from oilwedge.models.transient.schedule import SMALL, Schedule

SHARP = 0.2  # the change of a prescribed film's rate at a row, over the rate, that counts as a jump
GREATEST_TURN = math.pi / 2  # of the load


class Pacing:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self._timeline = schedule, schedule.timeline

    @cached_property
    def _features(self) -> tuple[Array, Array]:
        """A row for each column, and for each value the change that would alter the film altogether.

        A load matters most where it is great for its speed, but a speed, a flow or a film where it is small.
        """
        schedule, nothing = self.schedule, np.zeros(len(self._timeline.times))
        fixed: dict[str, Values] = {"load_angle": 1.0, "supply_temperature": TEMPERATURE_SCALE}
        pace = np.maximum(np.abs(schedule.speeds / schedule.top_speed), SMALL**2) if schedule.top_speed else 1.0
        for name in self._timeline.columns.keys() & {"load", "load_x", "load_y"}:
            fixed[name] = np.maximum(np.abs(self._timeline.columns[name]), schedule.peak_load * pace)
        sizes = [
            nothing + fixed.get(name, np.abs(values) + SMALL * np.abs(values).max())
            for name, values in self._timeline.columns.items()
        ]
        return np.array([nothing, *self._timeline.columns.values()]), np.array([nothing, *sizes]) + 1e-300

    @cached_property
    def jumps(self) -> Array:
        """The times at which a prescribed film's rate jumps, and the pressure with it."""
        times, film = self._timeline.times, self._timeline.columns.get("min_film")
        if film is None:
            return times[:0]
        rates = np.diff(film) / np.diff(times)
        after = np.roll(rates, -1) if self.schedule.periodic else np.r_[rates[1:], rates[-1]]
        size = np.maximum(np.abs(rates), np.abs(after)) + 0.1 * np.abs(rates).max()
        return times[1:][np.abs(after - rates) > SHARP * size]

    @cached_property
    def _standstills(self) -> Array:
        """Between rows. A bearing may run alike either way, and a step from one to the other would see no change."""
        times, speeds = self._timeline.times, self.schedule.speeds
        rows = np.flatnonzero(speeds[:-1] * speeds[1:] < 0)
        return np.asarray(times[rows] + np.diff(times)[rows] * speeds[rows] / (speeds[rows] - speeds[rows + 1]))

    @cached_property
    def _angle_travelled(self) -> Array:
        angles = self._timeline.columns.get("load_angle", 0 * self._timeline.times)
        return np.r_[0, np.cumsum(np.abs(np.diff(angles)))]

    def _turned_by(self, start: float) -> float:
        """When the load has turned as far as it may in a step. After whole turns it would seem not to have moved."""
        times, angles = self._timeline.times, self._angle_travelled
        return float(np.interp(np.interp(start, times, angles) + GREATEST_TURN, angles, times, right=math.inf))

    def furthest(self, start: float, end: float, slack: float) -> float:
        """How far toward `end` a step may go and miss no feature larger than `slack`. Times are within one cycle."""
        times, (values, sizes), margin = self._timeline.times, self._features, 1e-9 * (end - start)
        stops = (each[each > start + margin][:1] for each in (self.jumps, self._standstills))
        end = min(end, self._turned_by(start), *np.concatenate(list(stops)))
        while True:
            rows = slice(*np.searchsorted(times, [start + margin, end - margin]))
            if rows.start >= rows.stop:
                return float(end)
            first, last = (np.array([[np.interp(time, times, row)] for row in values]) for time in (start, end))
            chord = first + (last - first) * (times[rows] - start) / (end - start)
            off = (np.abs(values[:, rows] - chord) / sizes[:, rows]).max(axis=0)
            if off.max() <= slack:
                return float(end)
            end = times[rows][off.argmax()]
