"""The report's plots of one operating point. Each returns a PNG."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from oilwedge.arrays import Array
from oilwedge.case.tables.settings import Operation
from oilwedge.models.film.roughness import CONTACT_RATIO
from oilwedge.postprocessing.fields.unwrapping import FlatFilm
from oilwedge.postprocessing.pictures.styles import COLOUR_MAPS, colour_range, field_quantity
from oilwedge.postprocessing.text.page import COLOURS, drawing, literal, png
from oilwedge.postprocessing.text.quantities import System, quantity

GREY = COLOURS[-1]

type Marks = Sequence[tuple[str, float, float]]  # a name and chart coordinates


def film_maps(flat: FlatFilm, chart: str, fields: Sequence[str], units: System, marks: Marks = ()) -> bytes:
    """A journal's maps stand one above another, and a pad's side by side. The last shows the marks' names."""
    shape = (len(fields), 1) if chart == "cylinder" else (1, len(fields))
    with drawing(9, 0.5 + 1.9 * len(fields) if chart == "cylinder" else 3.0) as figure:
        panels = figure.subplots(*shape, squeeze=False, sharex=True, sharey=True).ravel()
        for axes, field in zip(panels, fields, strict=True):
            x, y = _map_axes(axes, flat, chart, units)
            shown = field_quantity(field, units)
            values = shown.convert(flat.values[field])
            low, high = colour_range(field, values)
            levels: Any = MaxNLocator(20, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
            extend = "max" if values.max() > 1.001 * levels[-1] > 0 else "neither"
            inset = 1e-6 * (levels[-1] - levels[0])  # a plateau on the last level would stay blank
            values = np.clip(values, levels[0] + inset, None if extend == "max" else levels[-1] - inset)
            bands = axes.tricontourf(x, y, flat.triangles, values, levels, cmap=COLOUR_MAPS[field], extend=extend)
            figure.colorbar(bands, pad=0.015, aspect=16, ticks=MaxNLocator(6, steps=[1, 2, 5, 10]))
            _hatch(axes, x, y, flat, field)
            _mark(axes, flat, chart, units, marks, named=field == fields[-1])
            axes.set_title(shown.heading)
            axes.label_outer()
        return png(figure)


def _on_map(flat: FlatFilm, chart: str, units: System, along: Array, across: Array) -> tuple[Array, Array]:
    length = quantity("length_m", units)
    if chart == "cylinder":
        return np.degrees(along), length.convert(across)
    if chart == "sector":
        angle = along - (flat.along.min() + flat.along.max()) / 2
        along, across = across * np.sin(angle), across * np.cos(angle)
    return length.convert(along), length.convert(across)


def _map_axes(axes: Axes, flat: FlatFilm, chart: str, units: System) -> tuple[Array, Array]:
    length, (x, y) = quantity("length_m", units), _on_map(flat, chart, units, flat.along, flat.across)
    axes.grid(False)
    if chart == "cylinder":
        _along_axis(axes, flat.along, chart, units)
        axes.set(ylabel=f"Axial position [{length.unit}]", facecolor="#c9d2da")
        return x, y
    axes.set(xlabel=f"Along the pad [{length.unit}]", ylabel=f"Across [{length.unit}]")
    if 0.25 < np.ptp(x) / np.ptp(y) < 4:
        axes.set_aspect("equal")
    return x, y


def _hatch(axes: Axes, x: Array, y: Array, flat: FlatFilm, field: str) -> None:
    """Mark the ruptured and starved regions on the pressure, and contact on the film-to-roughness ratio."""
    regions = []
    if field == "pressure_Pa" and "ruptured" in flat.values:
        starved = flat.values.get("starved", 0 * x)
        regions = [(flat.values["ruptured"] - starved - 0.5, "////", GREY), (starved - 0.5, "xxxx", COLOURS[1])]
    elif field == "film_roughness_ratio":
        regions = [(CONTACT_RATIO - flat.values[field], "////", "white")]
    for inside, pattern, colour in regions:
        if inside.max() > 0:
            mesh = Triangulation(x, y, flat.triangles)
            region = axes.tricontourf(mesh, inside, [0, np.inf], colors="none", hatches=[pattern])
            region.set(hatchcolor=colour, hatch_linewidth=0.5)


def _mark(axes: Axes, flat: FlatFilm, chart: str, units: System, marks: Marks, *, named: bool) -> None:
    for name, along, across in marks:
        place = _on_map(
            flat, chart, units, np.array(along % (2 * np.pi) if chart == "cylinder" else along), np.array(across)
        )
        axes.plot(*place, "o", color="white", markeredgecolor="black", markersize=6, clip_on=False)
        if named:
            box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
            where = float(place[0]), float(place[1])
            axes.annotate(
                literal(name), where, (0, -7), textcoords="offset points", ha="center", va="top", bbox=box, size=8.5
            )


def _along_axis(axes: Axes, along: Array, chart: str, units: System) -> Array:
    if chart == "cylinder":
        axes.set(xlim=(0, 360), xticks=range(0, 361, 45), xlabel="Angle from the top [deg]")
        return np.degrees(along)
    shown = quantity("length_m", units)
    axes.set(xlabel=f"From the leading edge [{'deg' if chart == 'sector' else shown.unit}]", xmargin=0)
    return np.degrees(along - np.nanmin(along)) if chart == "sector" else shown.convert(along)


def section_lines(flat: FlatFilm, chart: str, across: float, units: System, marks: Marks = ()) -> bytes:
    along, values = flat.section(across)
    groups = [
        ["pressure_Pa", "contact_pressure_Pa"],
        ["film_m"],
        ["temperature_degC", "wall_temperature_degC", "runner_temperature_degC"],
        ["fill_fraction"] * bool(np.nanmin(values.get("fill_fraction", 1)) < 0.999),
    ]
    groups = [present for group in groups if (present := [field for field in group if field in values])]
    with drawing(9, 0.5 + 1.65 * len(groups)) as figure:
        for axes, group in zip(figure.subplots(len(groups), sharex=True), groups, strict=True):
            x = _along_axis(axes, np.r_[along, [place for _, place, _ in marks]], chart, units)
            x, sensors = np.split(x, [len(along)])
            for place in sensors:
                axes.axvline(place, color=GREY, linestyle=":", linewidth=0.9)
            if "starved" in values:
                band = {"transform": axes.get_xaxis_transform(), "color": "#ff7f0e", "alpha": 0.15, "linewidth": 0}
                axes.fill_between(x, 0, 1, where=list(values["starved"] > 0.5), **band)
            for field in group:
                shown = field_quantity(field, units)
                label = {"temperature_degC": "Mean across the film", "pressure_Pa": "Film"}.get(field, shown.label)
                axes.plot(x, shown.convert(values[field]), label=label)
            axes.set_title(field_quantity(group[0], units).heading)
            if group[0] in ("film_m", "fill_fraction"):
                axes.set_ylim(0, 1.08 * axes.dataLim.y1)
            if len(group) > 1:
                axes.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, borderpad=0.2)
            axes.label_outer()
        return png(figure)


def journal_position(position: Sequence[float], clearance: float, operation: Operation, units: System) -> bytes:
    shown = quantity("position_m", units)
    (x, y), radius = shown.convert(np.array(position)), shown.convert(clearance)
    reach = 1.25 * max(radius, abs(x), abs(y))
    turning = (1.15, 0.45) if operation.reversed else (0.45, 1.15)
    with drawing(4.5, 4.0) as figure:
        axes = figure.subplots()
        axes.add_patch(Circle((0, 0), radius, facecolor="#f3f6f9", edgecolor="#1c2630", linewidth=1.4, zorder=0.4))
        axes.add_patch(Circle((0, 0), radius / 2, fill=False, edgecolor=GREY, linewidth=0.6, linestyle=":"))
        axes.plot([0, x], [0, y], marker="o", markevery=[1], markersize=8, color=COLOURS[1])
        axes.plot(0, 0, "+", color="#1c2630")
        tail, head = (1.13 * radius * np.array([np.cos(angle), np.sin(angle)]) for angle in turning)
        axes.annotate(
            "", head, tail, arrowprops={"arrowstyle": "-|>", "color": GREY, "connectionstyle": "arc3,rad=.18"}
        )
        axes.text(0.85 * radius, 0.9 * radius, "rotation", color=GREY, fontsize=8.5)
        if operation.eccentricity_ratio is None:
            angle = operation.load_direction
            tip = 0.95 * radius * np.array([-np.sin(angle), np.cos(angle)])
            axes.annotate("", tuple(tip), (0, 0), arrowprops={"arrowstyle": "-|>", "color": COLOURS[0]})
            axes.text(1.17 * tip[0], 1.17 * tip[1], "load", color=COLOURS[0], fontsize=8.5, ha="center", va="center")
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xlabel=f"x [{shown.unit}]", ylabel=f"y [{shown.unit}]")
        axes.set(aspect="equal", title="Journal position")
        return png(figure)


def temperature_profile(profile: Mapping[str, Any], units: System) -> bytes:
    """The curve is the polynomial through the points, as the solver has it."""
    shown, heights = quantity("temperature_degC", units), np.array(profile["height_fraction"])
    temperatures, fine = shown.convert(np.array(profile["temperature_degC"])), np.linspace(0, 1, 101)
    with drawing(4.5, 4.0) as figure:
        axes = figure.subplots()
        axes.plot(np.polynomial.Legendre.fit(heights, temperatures, len(heights) - 1)(fine), fine, color=COLOURS[1])
        axes.plot(temperatures, heights, "o", color=COLOURS[1], markersize=4, clip_on=False)
        axes.set(xlabel=shown.heading, ylabel="Share of the gap, from the moving face", ylim=(0, 1))
        axes.set_title("Temperature across the film")
        return png(figure)


def history(residuals: Sequence[float], tolerance: float) -> bytes:
    with drawing(4.5, 3.0) as figure:
        axes = figure.subplots()
        axes.semilogy(np.arange(len(residuals)) + 1, np.maximum(residuals, 1e-16), "o-", markersize=4, label="Residual")
        axes.axhline(tolerance, color=GREY, linestyle="--", linewidth=1, label="Tolerance")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.minorticks_off()
        axes.yaxis.set_major_formatter("{x:.0e}")  # typeset powers would take longer than all the rest of this plot
        axes.set(xlabel="Sweep", title="Convergence history")
        axes.legend()
        return png(figure)
