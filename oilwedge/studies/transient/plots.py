"""A run's figures: its history against time, and a journal's orbit and load diagram."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import limits_of
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal
from oilwedge.postprocessing.text.description import is_per_width
from oilwedge.postprocessing.text.page import COLOURS, drawing, literal, log_scale, mark_limit, png
from oilwedge.postprocessing.text.quantities import System, quantity
from oilwedge.postprocessing.text.verdicts import LABELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

type History = Mapping[str, Array]

WIDE_RANGE = 20  # the ratio of a film's greatest value to its least beyond which its axis is logarithmic
MARKS = 8  # along an orbit, each with its time or crank angle
# Each panel's title, and its lines by column. A panel shows if the history has any of them.
PANELS = {
    "Minimum film": {"min_film_m": "Main side", "slack_min_film_m": "Slack side"},
    "Pressure": {"max_pressure_Pa": "Peak"},
    "Load": {"load_N": "Carried", "applied_load_N": "Applied", "contact_load_N": "On the asperities"},
    "Power": {"power_W": "Friction", "squeeze_power_W": "Squeeze", "total_power_W": "With churning"},
    "Temperature": {
        "max_film_temperature_degC": "Film, peak",
        "max_solid_temperature_degC": "Pad or bush, peak",
        "max_runner_temperature_degC": "Runner, peak",
        "drain_temperature_degC": "Drain",
        "supply_temperature_degC": "Supply",
    },
    "Distortion": {
        "distortion_m": "Peak to valley",
        "coning_m": "Coning",
        "clearance_change_m": "Clearance",
        "end_play_change_m": "End play",
    },
}
LIMITED = {  # the panel of each limit
    "min_film": "Minimum film",
    "max_pressure": "Pressure",
    "power": "Power",
    **dict.fromkeys(("metal_temperature", "sensor_temperature", "drain_temperature"), "Temperature"),
}
IF_THEY_VARY = {"Speed": ("speed_rad_s", "speed_m_s"), "Fresh oil": ("fresh_flow_m3_s",)}


def figures(
    history: History, summary: Mapping[str, Any], case: Tables, units: System
) -> Iterator[tuple[bytes, str, bool]]:
    """Each with its caption, and whether it is half a page wide."""
    shown = _last_cycle(history) if "cycles" in summary else history
    limits = [limit["time_s"] for limit in summary.get("limits_reached", ())]
    caption = "Every step is drawn." + " A dotted line marks each limit as it is reached." * bool(limits)
    caption += " A dashed red line is a limit." * any(limit.name in LIMITED for limit in limits_of(case))
    yield _in_time(shown, limits, case, units), caption, False
    if isinstance(case.bearing, Journal):
        caption = (
            "The journal's centre. The dashed circle is the assembled clearance, and the ring marks the thinnest film."
        )
        yield _orbit(shown, case.bearing, units), caption, True
    if "load_x_N" in shown:
        yield _load_diagram(shown, units), "The force applied to the journal.", True


def _last_cycle(history: History) -> History:
    """With times within it. A later cycle has no row at its start, so the one at its end stands for that."""
    first = int(np.argmax(history["cycle"] == history["cycle"][-1]))
    if not first:
        return history
    cycle = {key: np.r_[values[-1], values[first:]] for key, values in history.items()}
    cycle["time_s"] = history["time_s"][first - 1 :] - history["time_s"][first - 1]
    if "crank_angle_deg" in cycle:
        cycle["crank_angle_deg"][0] = history["crank_angle_deg"][0]
    return cycle


def _clock(history: History) -> tuple[Array, str, str]:
    if "crank_angle_deg" in history:
        return history["crank_angle_deg"], "Crank angle", "deg"
    return (1e3 * history["time_s"], "Time", "ms") if history["time_s"][-1] < 0.5 else (history["time_s"], "Time", "s")


def _panels(history: History) -> dict[str, dict[str, str]]:
    panels = {title: {key: label for key, label in lines.items() if key in history} for title, lines in PANELS.items()}
    for key in history:
        if key.startswith("sensor_"):
            panels["Temperature"][key] = literal(key.removesuffix("_degC").replace("sensor_", "Sensor ", 1))
        elif key.startswith("recess_"):
            panels["Pressure"][key] = f"Recess {key.split('_')[1]}"
    if np.array_equal(history["power_W"], history.get("total_power_W", ())):
        del panels["Power"]["total_power_W"]
    for title, keys in IF_THEY_VARY.items():
        panels[title] = {key: title for key in keys if key in history and np.ptp(history[key])}
    return {title: lines for title, lines in panels.items() if lines}


def _in_time(history: History, limits: list[float], case: Tables, units: System) -> bytes:
    panels, (clock, name, unit) = _panels(history), _clock(history)
    lines_of_panels = (len(panels) + 1) // 2
    with drawing(9.0, 2.5 * lines_of_panels) as figure:
        for index, (title, lines) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(lines_of_panels, 2, index)
            shown = quantity(next(iter(lines)), units, per_width=is_per_width(case))
            for order, (key, label) in enumerate(lines.items()):
                axes.plot(
                    clock,
                    shown.convert(history[key]),
                    "--" if key == "applied_load_N" else "-",
                    label=label,
                    zorder=9 - order / 10,
                )
            axes.set(title=f"{title} [{shown.unit}]", xlabel=f"{name} [{unit}]")
            _scale(axes, history, list(lines))
            for limit in (limit for limit in limits_of(case) if LIMITED.get(limit.name) == title):
                named = f"{LABELS[limit.name]} limit" if title == "Temperature" else None
                mark_limit(axes, shown.convert(limit.bound), is_floor=limit.is_floor, name=named)
            for time in limits:
                axes.axvline(float(np.interp(time, history["time_s"], clock)), color=COLOURS[3], linestyle=":")
            if len(lines) > 1 or title == "Temperature":  # whose one line may be the film's, or only the drain's
                axes.legend(fontsize=8)
        return png(figure)


def _scale(axes: "Axes", history: History, keys: list[str]) -> None:
    """From zero where size is what matters, which also keeps round-off from looking like a change."""
    least, most = min(history[key].min() for key in keys), max(history[key].max() for key in keys)
    if keys[0] == "min_film_m" and 0 < WIDE_RANGE * least < most:
        log_scale(axes, "y")
    elif keys[0].endswith("_degC"):
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, high - 1), max(high, low + 1))
    elif most > 0:
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, 0) if least < 0 else 0, max(high, 1.08 * axes.dataLim.y1))


def _trace(axes: "Axes", history: History, x: Array, y: Array) -> None:
    clock, _, unit = _clock(history)
    axes.plot(x, y)
    size, marked = max(np.abs(x).max(), np.abs(y).max()), list[tuple[float, float]]()
    for time in np.linspace(clock[0], clock[-1], MARKS, endpoint=False):
        place = float(np.interp(time, clock, x)), float(np.interp(time, clock, y))
        if all(np.hypot(place[0] - other[0], place[1] - other[1]) > 0.2 * size for other in marked):
            marked.append(place)
            axes.plot(*place, "o", color=COLOURS[0], markersize=3.5)
            axes.annotate(f"{time:.4g} {unit}", place, xytext=(4, 4), textcoords="offset points", fontsize=8)
    axes.set_aspect("equal", adjustable="datalim")


def _orbit(history: History, bearing: Journal, units: System) -> bytes:
    length, turn = quantity("position_m", units), np.linspace(0, 2 * np.pi, 181)
    x, y = length.convert(history["journal_x_m"]), length.convert(history["journal_y_m"])
    clearance = length.convert(
        bearing.clearance + (bearing.floating_bush.radial_clearance if bearing.floating_bush else 0)
    )
    with drawing(4.5, 4.3) as figure:
        axes, thinnest = figure.add_subplot(), history["min_film_m"].argmin()
        axes.plot(clearance * np.cos(turn), clearance * np.sin(turn), "--", color=COLOURS[5], linewidth=1)
        _trace(axes, history, x, y)
        axes.plot(x[thinnest], y[thinnest], "o", color=COLOURS[1], markersize=9, fillstyle="none")
        axes.set(title="Orbit", xlabel=f"x [{length.unit}]", ylabel=f"y [{length.unit}]")
        return png(figure)


def _load_diagram(history: History, units: System) -> bytes:
    force = quantity("load_N", units)
    with drawing(4.5, 4.3) as figure:
        axes = figure.add_subplot()
        axes.plot(0, 0, "+", color=COLOURS[5], markersize=10)
        _trace(axes, history, force.convert(history["load_x_N"]), force.convert(history["load_y_N"]))
        axes.set(title="Load diagram", xlabel=f"x [{force.unit}]", ylabel=f"y [{force.unit}]")
        return png(figure)
