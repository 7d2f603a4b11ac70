"""What lets a report be filed: the case that it is about, its assumptions, and what made it."""

from collections.abc import Collection, Mapping
from typing import Any

from oilwedge.case.schema import Tables
from oilwedge.postprocessing.text import description
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import System


def add_clearance_ends(page: Page, summary: Mapping[str, Any], case: Tables, units: System) -> None:
    if rows := description.limit_rows(summary, case, units):
        header = ["", "Tight", "Nominal", "Loose", ""]
        page.table(header, rows, title="At the ends of the clearance tolerance", align="lrrrl")


def add_inputs(page: Page, case: Tables, units: System, varied: Collection[str] = ()) -> None:
    """The models and every value of a resolved case. The dotted keys that a study has `varied` are marked so."""
    page.heading("Models and inputs")
    page.text("The models, and the defaults among the values below, are the assumptions on which the results rest.")
    models = [
        (key, "varied", "") if f"model.{key}" in varied else (key, *rest)
        for key, *rest in description.model_rows(case, units)
    ]
    page.table(["Model", "Choice", "Meaning"], models, align="lll")
    tables = description.input_rows(case, units)
    for name in sorted(tables, key=lambda name: (name not in ("bearing", "operation"), -len(tables[name]))):
        rows = [(key, "varied" if f"{name}.{key}" in varied else value) for key, value in tables[name]]
        if rows:
            page.table(["", ""], rows, title=name.capitalize(), half=True)
