"""A history laid on the run's own time, which starts at zero, and checked against the run's length."""

import math
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.history import CLOCKS, History
from oilwedge.case.text.units import Measure
from oilwedge.errors import CaseError

ROUNDING = 1e-4  # of the run: times are typed with few digits, so a history may fall short by this much
CLOSING = 2e-3  # of a column's size: the same for its values at the two ends of a cycle
NOTICED = 0.05  # of a value


@dataclass(frozen=True)
class Timeline:
    """Columns in SI, linear between `times`, which run from zero to the end of the run or the cycle."""

    times: Array
    columns: dict[str, Array]
    first_crank_angle: float | None = None  # if the history is given against it
    notes: tuple[str, ...] = ()

    @property
    def span(self) -> float:
        return float(self.times[-1])

    @property
    def quiet_until(self) -> float:
        """The time at which a value first changes; zero if none does."""
        changed = np.any(
            [np.zeros(len(self.times)), *(values != values[0] for values in self.columns.values())], axis=0
        )
        return float(self.times[max(int(changed.argmax()) - 1, 0)])


def make_timeline(history: History | None, span: Measure, speed: float, *, periodic: bool) -> Timeline:
    """`span` is a time or an angle of the shaft. `speed` holds where the history gives none."""
    key = "transient.period" if periodic else "transient.duration"
    if history is None:
        if span.unit == "rad" and not speed:
            raise CaseError("is an angle, but the shaft stands still; give a time", key)
        return Timeline(np.array([0.0, span / abs(speed) if span.unit == "rad" else span]), {})
    columns = {name: np.array(values) for name, values in history.columns.items() if name not in CLOCKS}
    turns = _doubtful_turns(columns.get("load_angle", np.zeros(0)))
    if "load_angle" in columns:
        columns["load_angle"] = _unwrapped(columns["load_angle"])
    speeds = np.abs(columns.get("speed", np.full(len(history.lines), speed)))
    times, turned = _clocks(history, speeds, periodic)
    end = _end(history, span, times, turned, speeds, key)
    inside = (times > 0) & (times < end * (1 - 1e-12))
    kept = np.r_[0.0, times[inside], end]
    whole, columns = columns, {name: np.interp(kept, times, values) for name, values in columns.items()}
    last_row = min(int(np.searchsorted(times, end * (1 - ROUNDING))), len(times) - 1)
    notes = _close(history, columns, last_row) if periodic else []
    beyond = f"the history goes on to {times[-1]:.6g} s, and only its first {end:.6g} s are"
    if periodic and times[-1] > end * (1 + 10 * ROUNDING):
        notes.append(f"{beyond} the cycle")
    elif unmet := [name for name, values in whole.items() if _goes_beyond(values, columns[name])]:
        notes.append(f"{beyond} run, so its extreme {' and '.join(unmet)} is never met; raise transient.duration")
    first = history.columns["crank_angle"][0] if history.clock == "crank_angle" else None
    return Timeline(kept, columns, first, (*history.doubts, *turns, *_other_clock(history, turned), *notes))


def _other_clock(history: History, turned: Array) -> list[str]:
    """A crank angle beside the time must follow from the speed. The median passes over rows where it starts again."""
    if history.clock != "time" or "crank_angle" not in history.columns or not (moves := np.diff(turned) > 0).any():
        return []
    pace = float(np.median(np.abs(np.diff(history.columns["crank_angle"]))[moves] / np.diff(turned)[moves]))
    remark = (
        f"the history's crank_angle goes {pace:.3g} times as fast as the shaft, and only its time is read; to tie it "
        "to the shaft, remove the time"
    )
    return [remark] * (abs(pace - 1) > NOTICED)


def _goes_beyond(whole: Array, run: Array) -> bool:
    return bool(np.ptp(whole) > np.ptp(run) + CLOSING * np.abs(whole).max())


def _unwrapped(angles: Array) -> Array:
    """An angle may start again, as at 360 deg or at 180 deg, whether it passes that line or wavers across it."""
    wraps = _against_trend(angles) | _across_the_line(angles)
    return angles - math.tau * np.r_[0, np.cumsum(np.sign(np.diff(angles)) * wraps)]


def _against_trend(angles: Array) -> Array:
    """The steps of over half a turn that have smaller ones the other way on both sides."""
    steps = np.diff(angles)
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    before, after = np.r_[steps[1], steps[:-1]], np.r_[steps[1:], steps[-2]]
    small = np.maximum(np.abs(before), np.abs(after)) < math.pi
    return np.asarray((np.abs(steps) > math.pi) & small & (steps * before < 0) & (steps * after < 0))


def _within_a_turn(angles: Array) -> bool:
    """Two rows, or angles that count on past a turn, mean what they say."""
    return len(angles) > 2 and np.ptp(angles) <= math.tau * (1 + ROUNDING)


def _across_the_line(angles: Array) -> Array:
    """The steps that fall short of a whole turn by less than an eighth."""
    short = math.tau - np.abs(np.diff(angles))
    return np.asarray((short > ROUNDING * math.tau) & (short < math.pi / 4) & _within_a_turn(angles))


def _doubtful_turns(angles: Array) -> list[str]:
    doubtful = (np.abs(np.diff(angles)) > math.pi * (1 + ROUNDING)) & ~_against_trend(angles) & _within_a_turn(angles)
    if not doubtful.any():
        return []
    row = int(np.argmax(np.where(doubtful, np.abs(np.diff(_unwrapped(angles))), -1)))
    first, second, turn = np.degrees([*angles[row : row + 2], np.diff(_unwrapped(angles))[row]])
    return [
        f"load_angle goes from {first:.4g} to {second:.4g} deg between two rows, and the load is taken to turn by "
        f"{turn:.4g} deg; if it goes the other way round, add rows between them, or give load_x and load_y"
    ]


def _clocks(history: History, speeds: Array, periodic: bool) -> tuple[Array, Array]:
    """The time at each row, and the angle through which the shaft has turned since the first."""
    given, mean_speeds = np.array(history.columns[history.clock]), (speeds[1:] + speeds[:-1]) / 2
    if history.clock == "time":
        if given[0] > ROUNDING * np.ptp(given) and not periodic:
            problem = f"the history starts at {given[0]:.6g} s, so it is shorter than the run, which starts at 0 s"
            raise history.fault(0, f"{problem}; add a row for time 0")
        return given - given[0] * periodic, np.r_[0, np.cumsum(np.diff(given) * mean_speeds)]
    if not mean_speeds.all():
        raise history.fault(int(mean_speeds.argmin()), "the shaft stands still, so its angle is no clock; give time")
    return np.r_[0, np.cumsum(np.diff(given) / mean_speeds)], given - given[0]


def _end(history: History, span: Measure, times: Array, turned: Array, speeds: Array, key: str) -> float:
    """The length of the run in seconds."""
    clock = times if span.unit == "s" else turned - turned_at(0.0, times, turned, speeds)
    if clock[-1] < span * (1 - ROUNDING):
        reached, needed = (
            f"{value:.6g} s" if span.unit == "s" else f"{math.degrees(value):.6g} deg" for value in (clock[-1], span)
        )
        remedy = "add a last row that repeats the first" if key.endswith("period") else "add rows, or shorten the run"
        raise history.fault(-1, f"the history ends after {reached}, shorter than {key}, which is {needed}; {remedy}")
    if span.unit == "s" or span >= clock[-1]:
        return float(span if span.unit == "s" else times[-1])
    row = int(np.searchsorted(clock, span)) - 1  # the speed is linear in time, so its square is linear in the angle
    mean_speed = (speeds[row] + math.sqrt(np.interp(span, clock[row : row + 2], speeds[row : row + 2] ** 2))) / 2
    return float(times[row] + (span - clock[row]) / mean_speed)


def turned_at(time: float, times: Array, turned: Array, speeds: Array) -> float:
    """The shaft's angle between two rows."""
    row = max(int(np.searchsorted(times, time)) - 1, 0)
    return float(turned[row] + (time - times[row]) * (speeds[row] + np.interp(time, times, speeds)) / 2)


def _close(history: History, columns: dict[str, Array], last_row: int) -> list[str]:
    """Take the rounding out of a cycle's last row, or refuse a cycle that ends elsewhere than it began.

    Returns a warning for each speed, flow or film that this changes by much of its own small value.
    """
    notes = []
    force = max((np.abs(values).max() for name, values in columns.items() if name in ("load_x", "load_y")), default=0)
    sizes = {"load_angle": math.pi, "supply_temperature": 50.0, "load_x": force, "load_y": force}
    for name, values in columns.items():
        miss = values[-1] - values[0]
        miss = math.remainder(miss, math.tau) if name == "load_angle" else miss
        size = sizes.get(name, np.abs(values).max())
        ends = f"{name} ends at {values[-1]:.6g} {history.units[name]} and begins at {values[0]:.6g}"
        if abs(miss) > CLOSING * size:
            raise history.fault(last_row, f"the cycle does not close: {ends}; make the two rows alike")
        if name not in (*sizes, "load") and abs(miss) > max(NOTICED * abs(values[-1]), ROUNDING**2 * size):
            notes.append(f"{ends}; to close the cycle its last row is given that value, so add a row if it matters")
        values[-1] -= miss
    return notes
