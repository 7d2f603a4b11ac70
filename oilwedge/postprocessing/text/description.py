"""A case and its summary as rows of text, for the terminal and the report."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, end_play, pad_count
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.postprocessing.text.quantities import GROUPS, INCH, LABELS, PSI, Quantity, System, quantity

type Row = tuple[str, ...]

_MEANINGS = {
    "thermal": {
        "isothermal": "the film stays at the temperature of the oil that it is fed",
        "balance": "one film temperature from a heat balance",
        "adiabatic": "2-D heat flow in the film, none through its faces",
        "film": "3-D heat flow in the film",
        "conjugate": "3-D heat flow in the film and the solids",
    },
    "distortion": {
        "none": "rigid faces",
        "elastic": "distortion by pressure",
        "thermal": "distortion by temperature",
        "thermoelastic": "distortion by pressure and temperature",
    },
    "cavitation": {
        "none": "the film never ruptures",
        "reynolds": "Swift-Stieber rupture",
        "jfo": "mass-conserving rupture and reformation",
    },
    "runner": {"averaged": "uniform along the motion; takes no net heat", "insulated": "no heat enters the runner"},
    "wall": {"insulated": "no heat enters the pad or bush", "averaged": "uniform round the bush; takes no net heat"},
    "turbulence": {"false": "laminar film", "true": "turbulent where the Reynolds number calls for it"},
}
_LUBRICATIONS = {
    None: "unlimited oil at the supply temperature",
    "flooded": "the films draw on oil at the drain temperature",
    "directed": "a limited flow of fresh oil goes to the grooves",
    "bath": "a closed sump, without fresh oil",
}
_NUMBERS = {
    "runner": "the runner's temperature",
    "wall": "the temperature of the pad or bush",
    "carry_over": "share of the hot oil that enters the next film",
    "outlet_ratio": "the outlet's temperature rise over the film's",
}
_LIMIT_KEYS = (
    "min_film_m eccentricity_ratio load_N max_pressure_Pa safety_factor power_W supply_flow_m3_s side_flow_m3_s "
    "total_power_W drain_temperature_degC max_film_temperature_degC outlet_temperature_degC max_solid_temperature_degC "
    "mean_power_W survival_time_s"
)
# The key ending that shows each SI unit of a case file, and US units for those that have no ending.
_ENDINGS = {"N": "_N", "N/m": "_N_m", "Pa": "_Pa", "K": "_degC", "rad/s": "_rad_s", "m/s": "_m_s", "kg": "_kg"}
_ENDINGS |= {"Pa s": "_Pa_s", "m^2/s": "_m2_s", "kg/m^3": "_kg_m3"}
_ENDINGS |= {"W/(m K)": "_W_mK", "J/(kg K)": "_J_kgK", "1/Pa": "_1_Pa", "W": "_W"}
_US_ONLY = {
    "W/(m^2 K)": Quantity("Btu/(h·ft²·°F)", 5.678263),
    "1/K": Quantity("1/°F", 1.8),
    "W/K": Quantity("Btu/(h·°F)", 0.5275279),
    "m^2": Quantity("in²", INCH**2),
}
PAD_COLUMNS = {
    "pad_loads_N": "Load",
    "pad_min_films_m": "Minimum film",
    "pad_temperatures_degC": "Peak face temperature",
    "pad_pitches_rad": "Pitch",
}
LONGEST_LIST = 6  # values in one row of a table
_SMALLER = {"kN": "N", "kW": "W", "MPa": "kPa", "L": "mL"}


def is_per_width(case: Tables) -> bool:
    return isinstance(case.bearing, Slider) and case.bearing.infinite


def bearing_name(case: Tables) -> str:
    bearing, pads = case.bearing, pad_count(case.bearing)
    held = "tilting" if bearing.pivot else "fixed"
    if isinstance(bearing, Slider):
        return f"{held.capitalize()} slider{', infinitely wide' * bearing.infinite}"
    if not isinstance(bearing, Journal) or bearing.pivot:
        sides = " on each side" * (end_play(bearing) is not None)
        return f"{bearing.kind.capitalize()} bearing with {pads} {held} pad{'s' * (pads > 1)}{sides}"
    if bearing.floating_bush:
        return "Journal bearing with a floating bush"
    if bearing.pad_arc is None:
        return "Plain journal bearing"
    return "Partial-arc journal bearing" if pads == 1 else f"Journal bearing with {pads} lobes"


def title_of(case: Tables) -> str:
    return " ".join(case.title.split()) or bearing_name(case)


def model_rows(case: Tables, units: System) -> list[Row]:
    """Key, choice and meaning."""
    rows: list[Row] = []
    for key, value in case.to_dict()["model"].items():
        choice = input_text(key, value, units)
        rows.append((key, choice, _MEANINGS.get(key, {}).get(choice, _NUMBERS.get(key, ""))))
    rows.append(("lubrication", case.lubrication or "no housing", _LUBRICATIONS[case.lubrication]))
    oil = case.lubricant
    rows.append(("viscosity", oil.viscosity.law, f"{oil.kind}, as given" if oil.has_own_viscosity else oil.name or ""))
    if case.bearing.roughness is not None:
        rows.append(("roughness", case.bearing.roughness.model, case.bearing.roughness.direction or ""))
    return rows


def input_rows(case: Tables, units: System) -> dict[str, list[Row]]:
    """Every value of the case but its models, by table."""
    tables = {
        name: table for name, table in case.to_dict().items() if isinstance(table, dict | list) and name != "model"
    }
    return {
        name: [
            (key, _tolerance_text(value) if name == "tolerances" else input_text(key, value, units))
            for key, value in _flattened(table, "")
        ]
        for name, table in tables.items()
    }


def _tolerance_text(tolerance: Any) -> str:
    """As it was typed, since "5 K" is a difference here."""
    return " to ".join(map(str, tolerance)) if isinstance(tolerance, list) else f"± {str(tolerance).lstrip('±+/- ')}"


def _flattened(node: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, list) and all(isinstance(item, dict) for item in node):
        node = dict(enumerate(node))
    if not isinstance(node, dict):
        yield key, node
        return
    for name, value in sorted(node.items(), key=lambda item: isinstance(item[1], dict | list)):  # sub-tables last
        yield from _flattened(value, f"{key}.{name}" if key else name)


def input_text(key: str, value: Any, units: System) -> str:
    """A value of the resolved case, in the units that an engineer would have typed."""
    if isinstance(value, list):
        return ("\n" if value and isinstance(value[0], list) else ", ").join(input_text(key, v, units) for v in value)
    key = key.rpartition(".")[2]
    if not isinstance(value, str):
        return f"{value:g}" if isinstance(value, float) else str(value).lower()
    if key.endswith("name"):
        return value
    if key.endswith(("file", "history")):
        return value.rpartition("/")[2]
    match = re.fullmatch(r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?) (.+)", value)
    if match is None:
        return value
    number, unit = float(match[1]) - ZERO_CELSIUS * (match[2] == "K" and key != "drain_rise"), match[2]
    shown = _input_quantity(key, unit, abs(number), units)
    return f"{round(shown.convert(number), 15) + 0.0:.6g} {shown.unit}"


def _input_quantity(key: str, unit: str, size: float, units: System) -> Quantity:
    if unit == "m":
        return quantity("film_m" if 0 < size < 1e-3 else "length_m", units)
    if key == "drain_rise":
        return quantity("rise_K", units)
    if key in ("oil_flow", "flow") or unit == "m^3/s":
        return _fitted(quantity("flow_m3_s", units, per_width=unit == "m^2/s"), size)
    if unit == "rad":
        return Quantity("deg", math.pi / 180)
    if unit == "Pa" and size >= 1e9 and units == "si":
        return Quantity("GPa", 1e9)
    if unit == "N/m" and key == "load":
        return quantity("load_N", units, per_width=True)
    if unit == "Pa s/m^3":
        return Quantity("psi/gpm", PSI * 60 / (231 * INCH**3)) if units == "us" else Quantity("bar/(L/min)", 6e9)
    if unit == "W/m":
        return quantity("power_W", units, per_width=True)
    if unit in _ENDINGS:
        return _fitted(quantity(key + _ENDINGS[unit], units), size)
    return _US_ONLY.get(unit, Quantity(unit)) if units == "us" else Quantity(unit.replace("^2", "²").replace(" ", "·"))


def _fitted(shown: Quantity, value: Any) -> Quantity:
    """A smaller unit for a small value: 140 N, not 0.14 kN."""
    first, slash, rest = shown.unit.partition("/")
    if first in _SMALLER and isinstance(value, float) and abs(value) < shown.size:
        return replace(shown, unit=_SMALLER[first] + slash + rest, size=shown.size / 1e3)
    return shown


def value_row(key: str, summary: Mapping[str, Any], case: Tables, units: System) -> Row:
    """Label, value and unit; then the bound on the mesh error or its estimate, if the summary has either."""
    shown = _fitted(quantity(key, units, per_width=is_per_width(case)), summary[key])
    estimated = key == "churning_power_W" and case.housing is not None and case.housing.churning is True
    row = (shown.label + ", estimate" * estimated, shown.text(summary[key]), shown.unit)
    if "error" not in summary and "error_estimate" not in summary:
        return row
    sign, errors = ("±", summary["error"]) if "error" in summary else ("≈", summary["error_estimate"])
    share = errors.get(key)
    if share is None:
        return (*row, "")
    return (*row, f"{sign} {max(100 * share, 0.01 * (sign == '≈')):.2g} %" + " of rise" * key.endswith("_degC"))


def result_header(summary: Mapping[str, Any]) -> Row:
    """The headings over `value_row`."""
    error = ["Error bound"] if "error" in summary else ["Error estimate"] * ("error_estimate" in summary)
    return ("Result", "Value", "Unit", *error)


def error_note(summary: Mapping[str, Any]) -> str:
    """What the figures beside the results are."""
    if "error" in summary:
        return "The figures after ± are bounds on the mesh error, from solutions on successive meshes."
    if "error_estimate" in summary:
        return (
            "The figures after ≈ estimate the mesh error from one other mesh. They are not bounds: "
            "the command's --tolerance option gives those."
        )
    return "This is the solution on one mesh. The command's --tolerance option bounds the mesh error."


def summary_rows(summary: Mapping[str, Any], case: Tables, units: System) -> dict[str, list[Row]]:
    """Every value that a table can show, by subject. `pad_table` has those of each pad."""
    unlisted = [key for key, value in summary.items() if key not in LABELS and isinstance(value, float)]
    shown = summary.keys() - PAD_COLUMNS.keys()
    groups = {name: [key for key in keys if key in shown] for name, keys in GROUPS.items()} | {"Other": unlisted}
    return {
        name: [row for key in keys for row in _rows(key, summary, case, units)] for name, keys in groups.items() if keys
    }


def _rows(key: str, summary: Mapping[str, Any], case: Tables, units: System) -> list[Row]:
    """One row; or one for each name, if the values have names."""
    if isinstance(summary[key], str):  # words would widen the column of numbers
        label, words, *rest = value_row(key, summary, case, units)
        return [(f"{label}: {words}", "", *rest)]
    if isinstance(summary[key], list) and len(summary[key]) > LONGEST_LIST:
        label, *rest = value_row(key, {**summary, key: [min(summary[key]), max(summary[key])]}, case, units)
        return [(f"{label}, least and greatest", *rest)]
    if not isinstance(summary[key], Mapping):
        return [value_row(key, summary, case, units)]
    rows = {name: value_row(key, _one_of(summary, key, name), case, units) for name in summary[key]}
    return [(f"{label} {' '.join(name.split())}", *rest) for name, (label, *rest) in rows.items()]


def _one_of(summary: Mapping[str, Any], key: str, name: str) -> dict[str, Any]:
    """The summary with one named value, and that value's bound, in place of them all."""
    bound = {"error": {key: summary["error"].get(f"{key}.{name}")}} if "error" in summary else {}
    return {**summary, key: summary[key][name]} | bound


def pad_table(summary: Mapping[str, Any], case: Tables, units: System) -> tuple[Row, list[Row]]:
    """Headings, and a row for each pad. There are no rows unless the pads differ."""
    columns = {key: replace(quantity(key, units), label=label) for key, label in PAD_COLUMNS.items() if key in summary}
    cells = [shown.text(summary[key]).split(", ") for key, shown in columns.items()]
    rows = [(str(pad), *row) for pad, row in enumerate(itertools.zip_longest(*cells, fillvalue=""), 1)]
    return ("Pad", *(shown.heading for shown in columns.values())), rows


def limit_rows(summary: Mapping[str, Any], case: Tables, units: System) -> list[Row]:
    """Label; the values at the tight, nominal and loose clearance; and unit."""
    if "clearance_limits" not in summary:
        return []
    tight, loose = (summary["clearance_limits"][end] for end in ("tight", "loose"))
    clearance = next(key for key in tight if key.endswith("_clearance_m"))
    columns = (tight, {clearance: getattr(case.bearing, clearance.removesuffix("_m"))} | dict(summary), loose)
    keys = [key for key in (clearance, *_LIMIT_KEYS.split()) if any(key in column for column in columns)]
    return [
        (shown.label, *(shown.text(column.get(key)) for column in columns), shown.unit)
        for key, shown in ((key, quantity(key, units)) for key in keys)
    ]
