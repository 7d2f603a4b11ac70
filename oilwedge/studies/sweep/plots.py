"""A sweep's plots: results against the varied keys, the Stribeck curve, and a journal's design charts."""

import math
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from oilwedge.case.limits import FLOORS
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.postprocessing.text.page import COLOURS, drawing, literal, log_scale, mark_limit, png
from oilwedge.postprocessing.text.quantities import System, quantity
from oilwedge.postprocessing.text.verdicts import LABELS, unit_of
from oilwedge.studies.output import shown
from oilwedge.studies.rows import INSTALLED, name_of, picked
from oilwedge.studies.sweep.envelope import CAPTION, envelope
from oilwedge.studies.sweep.findings import Findings
from oilwedge.studies.sweep.rotor import SPEED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

type Plot = tuple[str, Callable[[], bytes], str]  # its heading, what draws it, and its caption

MAX_CURVES = 12
MAX_PANELS = 9  # of the film's results, and as many again of the installed bearing's
_RESULTS = (
    "load_N",
    "min_film_m",
    "max_pressure_Pa",
    "power_W",
    "mean_power_W",
    "max_film_temperature_degC",
    "side_flow_m3_s",
    "eccentricity_ratio",
    "attitude_deg",
    "max_solid_temperature_degC",
    "distortion_m",
    "friction_coefficient",
    "contact_load_N",
)
_COEFFICIENTS = ("stiffness_N_m", "damping_Ns_m")
_STABILITY = ("whirl_ratio", "critical_mass_kg", "stability_threshold")
_LIMITS = "The dashed line is the limit, and the red side breaks it. A gap in a curve is a point without a solution."
_DYNAMICS = (
    "Normal to the film, with temperature and distortion held at their steady values.",
    "Entry ij is the force along i against a motion along j. A rigid rotor heavier than the critical mass on this "
    "bearing whirls; where there is no such mass, the whirl ratio is 0 and the bearing is stable at any.",
)
_IMPOSED_BY = {"load_N": "load", "min_film_m": "min_film", "eccentricity_ratio": "eccentricity_ratio"}
_DUTY_KEYS = ("operation.speed", "operation.load", "operation.min_film", "operation.eccentricity_ratio")
_LEAST_SPREAD = 1.05  # greatest over least: a narrower range of a similarity number makes no chart
_LOG_SPREAD = 30  # greatest over least, from which a linear axis would crowd the small values


@dataclass(frozen=True)
class Column:
    """One number for each point, NaN where it has none."""

    title: str
    values: list[float]
    logarithmic: bool = False
    limit: float | None = None
    is_floor: bool = False


def is_imposed(found: Findings, key: str) -> bool:
    return (
        key in _IMPOSED_BY
        and found.case.transient is None
        and getattr(found.case.operation, _IMPOSED_BY[key]) is not None
    )


def figures(found: Findings, units: System) -> Iterator[Plot]:
    keys = [key for key in found.points.keys if "." in key]
    keys.sort(key=lambda key: (found.points.positions(key) is None, -_distinct(found, key)))
    results = [_result(found, key, units) for key in _RESULTS if not is_imposed(found, key)]
    if not (results := [column for column in results if _has_values(column)][:MAX_PANELS]):
        return
    installed = found.present(INSTALLED[::-1])  # the sensors last, as there may be many
    results += [_result(found, key, units) for key in installed[:MAX_PANELS]]
    limited = [_limited(found, name, units) for name in found.verdicts]
    yield from _envelope(found, keys)
    varying = [key for key in keys if _distinct(found, key) > 1][:3]
    plotted = [
        k for k in varying if k == keys[0] or (found.points.positions(k) is not None and _distinct(found, k) > 2)
    ]
    for key in plotted * bool(limited):
        image = partial(_draw, _setting(found, key), limited, _curves(found, key), _names(found, key))
        yield f"Limits against {key}", image, _LIMITS
    for key in plotted:
        curves = _curves(found, key)
        yield (
            f"Against {key}",
            partial(_draw, _setting(found, key), results, curves, _names(found, key)),
            _caption(curves),
        )
    if dynamics := _dynamics(found, units):
        along = SPEED if SPEED in keys else keys[0]
        image = partial(_draw, _setting(found, along), dynamics, _curves(found, along), _names(found, along))
        yield "Stiffness, damping and stability", image, _DYNAMICS[isinstance(found.case.bearing, Journal)]
    yield from _similarity_charts(found, next((key for key in keys if key in _DUTY_KEYS), keys[0]), units)


def _limited(found: Findings, name: str, units: System) -> Column:
    """What a limit judges, at its worst over sensors, sides and the ends of a clearance."""
    unit = unit_of(found.verdicts[name], found.case, units)
    values = _derived(found, f"{LABELS[name]} [{unit.unit}]", lambda at: unit.convert(at["verdicts"][name]["value"]))
    limit = None if f"limits.{name}" in found.points.keys else unit.convert(found.verdicts[name]["limit"])
    return replace(values, limit=limit, is_floor=name in FLOORS)


def _envelope(found: Findings, keys: list[str]) -> Iterator[Plot]:
    """Over speed and load if both vary, and otherwise over the two keys with the most values."""
    keys = [key for key in keys if found.points.positions(key) is not None and _distinct(found, key) > 1]
    if found.verdicts and len(keys) > 1:
        pair = [_setting(found, key) for key in sorted(keys, key=lambda key: (key != SPEED, key not in _DUTY_KEYS))[:2]]
        places, titles = [axis.values for axis in pair], [axis.title for axis in pair]
        yield "Safe envelope", partial(envelope, found, places, titles, [axis.logarithmic for axis in pair]), CAPTION


def _dynamics(found: Findings, units: System) -> list[Column]:
    columns = [_result(found, key, units) for key in found.present(_COEFFICIENTS)]
    return columns + [_result(found, key, units, logarithmic=True) for key in found.present(_STABILITY)]


def _similarity_charts(found: Findings, along: str, units: System) -> Iterator[Plot]:
    is_journal, curves = isinstance(found.case.bearing, Journal), _curves(found, along)
    duty = _result(found, "sommerfeld_number" if is_journal else "duty_parameter", units, logarithmic=True)
    known = [value for value in duty.values if value > 0]
    if not known or max(known) < _LEAST_SPREAD * min(known):
        return
    if any("contact_load_N" in outcome for outcome in found.outcomes.values()):
        friction = _result(found, "friction_coefficient", units, logarithmic=True)
        contact = _derived(found, "Load on the asperities [%]", lambda at: 100 * at["contact_load_N"] / at["load_N"])
        columns = [friction, contact, _result(found, "film_roughness_ratio", units, logarithmic=True)]
        definition = "μ N (R/c)² / P" if is_journal else "μ U / (P L), with L the pad's length"
        yield "Stribeck curve", partial(_draw, duty, columns, curves), f"The {duty.title.lower()} is {definition}."
    if is_journal:
        caption = (
            "In the manner of Rylander (1964). S = μ N (R/c)² / P with the film's mean viscosity, N in revolutions a "
            "second, c the radial clearance and P the load over L D. Q is the swept flow and Qs the side flow."
        )
        yield "Design charts", partial(_draw, duty, _design_columns(found, units), curves), caption


def _design_columns(found: Findings, units: System) -> list[Column]:
    solved = {index: found.points.case(index) for index, at in found.outcomes.items() if at["converged"]}
    sizes = {}
    for index, case in solved.items():
        assert isinstance(case.bearing, Journal)
        radius, clearance, turns = case.bearing.radius, case.bearing.clearance, abs(case.operation.speed) / math.tau
        supply = (case.operation.supply_temperature or math.nan) - ZERO_CELSIUS
        sizes[index] = {
            "R/c": radius / clearance,
            "RcNL": radius * clearance * turns * case.bearing.length,
            "T": supply,
        }
    rise = quantity("rise_K", units)
    formulas: dict[str, Callable[[dict[str, float]], float]] = {
        "Friction, (R/c) f": lambda at: at["R/c"] * at["friction_coefficient"],
        "Swept flow, Q / (R c N L)": lambda at: at["swept_flow_m3_s"] / at["RcNL"],
        "Side flow, Qs / (R c N L)": lambda at: at["side_flow_m3_s"] / at["RcNL"],
        f"Peak temperature rise [{rise.unit}]": lambda at: rise.convert(at["max_film_temperature_degC"] - at["T"]),
    }
    columns = [_result(found, key, units) for key in ("eccentricity_ratio", "attitude_deg")]
    columns += [_derived(found, title, formula, sizes, "Friction" in title) for title, formula in formulas.items()]
    return [column for column in columns if _has_values(column)]


def _derived(
    found: Findings,
    title: str,
    formula: Callable[[dict[str, Any]], float],
    extra: dict[int, dict[str, float]] | None = None,
    logarithmic: bool = False,
) -> Column:
    def value(index: int) -> float:
        try:
            return float(formula(found.outcomes[index] | (extra or {}).get(index, {})))
        except (KeyError, ZeroDivisionError):
            return math.nan

    return Column(title, [value(index) for index in range(len(found.points))], logarithmic)


def _result(found: Findings, key: str, units: System, *, logarithmic: bool = False) -> Column:
    unit = shown(key, found.case, units)
    return _derived(
        found, unit.heading, lambda at: unit.convert(picked(at, [name_of(key)])[key]), logarithmic=logarithmic
    )


def _has_values(column: Column) -> bool:
    return not all(map(math.isnan, column.values))


def _distinct(found: Findings, key: str) -> int:
    return len(set(found.points.places(key)))


def _setting(found: Findings, key: str) -> Column:
    numbers, unit = found.points.positions(key), found.points.values(0)[key].unit
    if numbers is None:
        return Column(key, found.points.places(key))
    return Column(f"{key} [{unit}]" if unit else key, numbers, 0 < _LOG_SPREAD * min(numbers) <= max(numbers))


def _names(found: Findings, key: str) -> dict[float, str] | None:
    """The ticks of a key that is not a number."""
    if found.points.positions(key) is not None:
        return None
    return {place: found.points.values(index)[key].label for index, place in enumerate(found.points.places(key))}


def _curves(found: Findings, along: str) -> dict[str, list[int]]:
    """The points that differ in this key alone, by label. A table's rows that form no such curves are left unjoined."""
    others, places = [key for key in found.points.keys if key != along and "." in key], found.points.places(along)
    curves: dict[str, list[int]] = {}
    for index in range(len(found.points)):
        curves.setdefault(found.points.label(index, others), []).append(index)
    return {label: sorted(indices, key=places.__getitem__) for label, indices in curves.items()}


def _are_joined(curves: dict[str, list[int]]) -> bool:
    return len(curves) <= 100 and 2 * len(curves) <= sum(map(len, curves.values()))


def _caption(curves: dict[str, list[int]]) -> str:
    if not _are_joined(curves):
        return "The other keys vary from point to point."
    return f"Each of the {len(curves)} curves holds the other keys fixed." if len(curves) > 1 else "A dot is a solve."


def _draw(
    across: Column, columns: list[Column], curves: dict[str, list[int]], names: dict[float, str] | None = None
) -> bytes:
    import matplotlib

    joined, rows = _are_joined(curves), math.ceil(len(columns) / 3)
    curves = curves if joined else {"": list(range(len(across.values)))}
    shades = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(curves)))
    has_legend = 1 < len(curves) <= MAX_CURVES
    with drawing(height=0.3 + 2.4 * rows + has_legend * 0.12 * len(curves)) as figure:
        for place, column in enumerate(columns, 1):
            axes = figure.add_subplot(rows, 3, place, title=literal(textwrap.fill(column.title, 34, max_lines=3)))
            for number, (label, indices) in enumerate(curves.items()):
                x, y = ([source.values[index] for index in indices] for source in (across, column))
                colour = COLOURS[number] if len(curves) <= len(COLOURS) else shades[number]
                axes.plot(
                    x, y, "o-" if joined and not names else "o", color=colour, markersize=3.5, label=literal(label)
                )
            _scale(axes, "x", across)
            _scale(axes, "y", column)
            lines = axes.get_lines()[:]
            if column.limit is not None:
                mark_limit(axes, column.limit, is_floor=column.is_floor)
            if names and len(names) <= 2 * MAX_CURVES:
                axes.set_xticks(list(names), [literal(name[:24]) for name in names.values()], rotation=25, ha="right")
        figure.supxlabel(literal(across.title), fontsize="medium")
        if has_legend:
            longest = max(map(len, curves))
            figure.legend(handles=lines, loc="outside upper center", ncols=max(1, 110 // (longest + 8)))
        return png(figure)


def _scale(axes: "Axes", side: str, column: Column) -> None:
    """Logarithmic only over more than a decade, where it has ticks to show."""
    known = [value for value in column.values if not math.isnan(value)]
    if column.logarithmic and known and 0 < 10 * min(known) < max(known):
        log_scale(axes, side)
    elif side == "x":
        axes.locator_params(axis="x", nbins=5)
