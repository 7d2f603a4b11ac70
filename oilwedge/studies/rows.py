"""Nested results as flat rows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

SENSORS = "sensor_temperatures_degC"  # a dict by the user's names, which may hold dots
SURVIVAL = "survival_time_s"  # a run that reaches no limit has none
# What a housing, an end play and sensors add to a summary.
INSTALLED = (
    SENSORS,
    "drain_temperature_degC",
    "fresh_flow_m3_s",
    "total_power_W",
    "supply_pressure_Pa",
    "slack_min_film_m",
)
# The results that a design study shows first.
HEADLINES = (
    SURVIVAL,
    "load_N",
    "min_film_m",
    "slack_min_film_m",
    "max_pressure_Pa",
    "max_solid_temperature_degC",
    SENSORS,
    "max_film_temperature_degC",
    "drain_temperature_degC",
    "total_power_W",
    "power_W",
    "mean_power_W",
    "mean_pressure_Pa",
    "fresh_flow_m3_s",
    "eccentricity_ratio",
    "critical_mass_kg",
)
# In a summary, but no result of the bearing.
ABOUT_THE_SOLVE = {"format", "converged", "warnings", "iterations", "unknowns", "seconds", "steps", "cycles", "group"}
ABOUT_THE_SOLVE |= {"error", "error_estimate", "mass_imbalance", "heat_imbalance", "verdicts", "within_limits"}
_BULKY = {"unreduced", "film_temperature_profile"}


def flattened(tree: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """Every value under its dotted key, with list entries counted from 0: `stiffness_N_m.0.1`."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, Mapping | list | tuple):
            flat |= flattened(value if isinstance(value, Mapping) else dict(enumerate(value)), f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def as_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    """A summary with one value a column, and its warnings joined in the last."""
    flat = {key: value for key, value in flattened(summary).items() if not _is_bookkeeping(key)}
    return flat | {"warnings": "; ".join(summary.get("warnings", ()))}


def _is_bookkeeping(key: str) -> bool:
    return bool({"warnings", "format", "unreduced"} & set(key.partition(SENSORS)[0].split(".")))


def picked(summary: Mapping[str, Any], keys: Sequence[str]) -> dict[str, Any]:
    """Those of these results that a summary has, flattened."""
    return flattened({key: summary[key] for key in keys if summary.get(key) is not None})


def present(keys: Sequence[str], summaries: Iterable[Mapping[str, Any]]) -> list[str]:
    """The flattened keys of those results that any summary has, in the order of `keys`."""
    found = dict.fromkeys(key for summary in summaries for key in picked(summary, keys))
    return sorted(found, key=lambda key: keys.index(name_of(key)))


def name_of(key: str) -> str:
    """The summary's own key in a flattened one."""
    return key.partition(".")[0]


def numbers(summary: Mapping[str, Any]) -> dict[str, float]:
    """The results that are numbers, flattened."""
    left_out = ABOUT_THE_SOLVE | _BULKY
    return {
        key: value
        for key, value in flattened(summary).items()
        if isinstance(value, float) and not left_out & set(key.partition(SENSORS)[0].split("."))
    }


def survival(summary: Mapping[str, Any]) -> dict[str, float]:
    """That of a run, which is at least its length. Nothing for a steady state."""
    return {SURVIVAL: float(summary.get(SURVIVAL, summary["time_s"]))} if "time_s" in summary else {}


def headline_keys(keys: Iterable[str]) -> list[str]:
    """The main results among these flattened keys, in their order of display."""
    return sorted((key for key in keys if name_of(key) in HEADLINES), key=lambda key: HEADLINES.index(name_of(key)))


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Flattened results in the shape of a summary again."""
    tree: dict[str, Any] = {}
    for key, value in flat.items():
        above, sensors, name = key.partition(f"{SENSORS}.")
        *path, last = [*f"{above}{SENSORS}".split("."), name] if sensors else key.split(".")
        node = tree
        for part in path:
            node = node.setdefault(part, {})
        node[last] = value
    return {key: _with_lists(key, value) for key, value in tree.items()}


def _with_lists(key: str, node: Any) -> Any:
    if not isinstance(node, dict) or key == SENSORS:
        return node
    entries = {name: _with_lists(name, value) for name, value in node.items()}
    return list(entries.values()) if list(entries) == list(map(str, range(len(entries)))) else entries
