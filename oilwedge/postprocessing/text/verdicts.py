"""The verdicts on a case's limits as text, for the top of every table and report."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from oilwedge.case.limits import FLOORS
from oilwedge.case.schema import Tables
from oilwedge.postprocessing.text.description import Row, is_per_width
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import Quantity, System, number_text, quantity

HEADER = ("", "Value", "Limit", "Margin", "Verdict")
ALIGN = "lrrrl"
LABELS = {
    "min_film": "Minimum film",
    "max_pressure": "Peak pressure",
    "mean_pressure": "Mean pressure",
    "metal_temperature": "Metal temperature",
    "sensor_temperature": "Sensor temperature",
    "drain_temperature": "Drain temperature",
    "power": "Power loss",
    "critical_mass": "Critical rotor mass",
}


def headline(judged: Mapping[str, Any]) -> str:
    """One sentence on a summary or a study that has `verdicts` and `within_limits`."""
    verdicts = judged["verdicts"]
    if judged["within_limits"]:
        close = [LABELS[name].lower() for name, verdict in verdicts.items() if is_close(verdict)]
        return "Within the limits" + f", but by less than the mesh's error for {', '.join(close)}" * bool(close) + "."
    broken = [LABELS[name].lower() for name, verdict in verdicts.items() if not verdict["holds"]]
    return f"Outside the limits: {', '.join(broken) or 'the run did not reach its end'}."


def is_close(verdict: Mapping[str, Any]) -> bool:
    """Whether a finer mesh might turn the verdict."""
    return verdict["margin"] is not None and abs(verdict["margin"]) < verdict.get("mesh_error", 0.0)


def unit_of(verdict: Mapping[str, Any], case: Tables, units: System) -> Quantity:
    return quantity(verdict["result"], units, per_width=is_per_width(case))


def margin_text(verdict: Mapping[str, Any], case: Tables, units: System) -> str:
    """A temperature's in degrees, and any other as a share of the limit."""
    if verdict["margin"] is None:
        return "-"
    digits = "+z.1f" if verdict["holds"] else "+.1f"  # a near miss keeps its minus sign
    if verdict["result"].endswith("_degC"):
        rise = quantity("rise_K", units)
        return f"{rise.convert(verdict['margin']):{digits}} {rise.unit}"
    return f"{100 * verdict['margin'] / verdict['limit']:{digits}} %"


def verdict_rows(judged: Mapping[str, Any], case: Tables, units: System) -> list[Row]:
    """Under `HEADER`. None for a case without limits."""
    rows: list[Row] = []
    for name, verdict in judged.get("verdicts", {}).items():
        unit = replace(unit_of(verdict, case, units), label=LABELS[name])
        limit = f"{'≥' if name in FLOORS else '≤'} {number_text(unit.convert(verdict['limit']))}"
        value = "-" if verdict["value"] is None else unit.text(verdict["value"])
        rows.append((unit.heading, value, limit, margin_text(verdict, case, units), _words(name, verdict, case)))
    return rows


def _words(name: str, verdict: Mapping[str, Any], case: Tables) -> str:
    remarks = [" ".join(verdict.get("at", "").split()), "within the mesh's error" * is_close(verdict)]
    if name == "sensor_temperature" and case.model.thermal != "conjugate":
        remarks.append(f'by the "{case.model.thermal}" model, with no conduction')
    remark = "; ".join(filter(None, remarks))
    return ("holds" if verdict["holds"] else "FAILS") + f" ({remark})" * bool(remark)


def add_verdicts(page: Page, judged: Mapping[str, Any], case: Tables, units: System) -> None:
    """A green, amber or red box over the table of limits; nothing for a case without limits."""
    if rows := verdict_rows(judged, case, units):
        is_doubtful = any(map(is_close, judged["verdicts"].values()))
        page.verdict(headline(judged), tone="failed" if not judged["within_limits"] else "warned" * is_doubtful)
        page.table(HEADER, rows, align=ALIGN)
