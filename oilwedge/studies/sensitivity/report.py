"""The sensitivities' table, files and report."""

from pathlib import Path

from oilwedge.case.variables import Variable
from oilwedge.postprocessing.report.filing import add_inputs
from oilwedge.postprocessing.text.description import input_text, title_of
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.verdicts import add_verdicts
from oilwedge.postprocessing.text.writing import csv_text, json_text
from oilwedge.studies.bars import change_unit, effect_bars, signed
from oilwedge.studies.output import Table, publish, shown
from oilwedge.studies.rows import numbers
from oilwedge.studies.sensitivity.findings import NO_EFFECT, Findings, usual_change

MAX_RESULTS = 8  # side by side in the report
_METHOD = (
    "The change in each result, to first order, when one key grows by 1 % of its value, or a temperature by 1 K. "
    "Defaults that depend on the key follow it."
)


def verdict(found: Findings) -> str:
    return f"Derivatives by {len(found.variables)} key{'s' * (len(found.variables) > 1)}."


def _change(variable: Variable, units: System) -> str:
    if variable.is_temperature:
        return "+1 K"
    return "+1 %" if variable.value else "+" + input_text(variable.key, variable.setting(usual_change(variable)), units)


def table(found: Findings, units: System) -> Table:
    keys, effects, values = found.main_keys, found.effects, numbers(found.summary)
    plain = {key: shown(key, found.case, units) for key in keys}
    rows = [["Value", "", *(plain[key].text(values[key]) for key in keys)]]
    for variable in found.variables:
        changes = {key: effects[variable.key].get(key, 0.0) for key in keys}
        cells = [
            signed(change_unit(plain[key]).convert(change)) if found.share(key, change) > NO_EFFECT / 10 else "0"
            for key, change in changes.items()
        ]
        rows.append([variable.key, _change(variable, units), *cells])
    return ["Key", "Change", *(unit.heading for unit in plain.values())], rows


def add_sensitivities(page: Page, found: Findings, units: System) -> None:
    header, rows = table(found, units)
    page.heading("Sensitivities")
    page.text(_METHOD)
    page.table(header[: 2 + MAX_RESULTS], [row[: 2 + MAX_RESULTS] for row in rows], align="ll")
    effects, keys = found.effects, found.main_keys
    if keys and len(effects) > 1:
        ranked = sorted(effects, key=lambda by: -max(found.share(key, effects[by].get(key, 0.0)) for key in keys))
        bars = effect_bars({key: effects[key] for key in ranked}, keys, found.case, units)
        page.figure(bars, "The same changes, with the weightiest key first.")


def save(found: Findings, folder: Path, units: System, report: bool) -> None:
    files = {"sensitivities.json": json_text(found.to_dict()), "sensitivities.csv": csv_text(found.rows)}
    publish(folder, "sensitivities", files | ({"report.html": _page(found, units)} if report else {}), found.case)


def _page(found: Findings, units: System) -> str:
    page = Page(title_of(found.case), "Sensitivities")
    add_verdicts(page, found.judged, found.case, units)
    page.verdict(verdict(found), found.warnings)
    add_sensitivities(page, found, units)
    page.text("sensitivities.csv has the derivative of every result, in SI units.")
    add_inputs(page, found.case, units)
    return page.html()
