"""A run's table and report."""

from collections.abc import Mapping
from typing import Any

from oilwedge.arrays import Array
from oilwedge.case.limits import stopped_by
from oilwedge.case.schema import Tables
from oilwedge.postprocessing.report.filing import add_clearance_ends, add_inputs
from oilwedge.postprocessing.text import description
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.verdicts import add_verdicts
from oilwedge.studies.transient import plots
from oilwedge.studies.transient.watching import meaning

type Summary = Mapping[str, Any]

CARDS = (
    "min_film_m",
    "slack_min_film_m",
    "max_pressure_Pa",
    "mean_power_W",
    "max_solid_temperature_degC",
    "survival_time_s",
)


def headline(summary: Summary) -> str:
    if not summary["converged"]:
        return f"Unfinished: {summary['error']}."
    ends = summary.get("clearance_limits", {})
    stops = [
        f"At the {end} clearance it stops at {_stop(found)}." for end, found in ends.items() if "stopped_by" in found
    ]
    return " ".join([_outcome(summary), *["They are for the nominal clearance."] * bool(ends), *stops])


def _stop(summary: Summary) -> str:
    name = summary["stopped_by"]
    time = next(limit["time_s"] for limit in summary["limits_reached"] if limit["limit"] == name)
    return f"{time:.4g} s: {meaning(name)}"


def _outcome(summary: Summary) -> str:
    if "stopped_by" in summary:
        return f"Stopped at {_stop(summary)}. The results are the worst until then."
    if "cycles" in summary:
        return f"The motion repeats after {summary['cycles']} cycles. The results are the worst of the last one."
    return f"Followed for {summary['time_s']:.6g} s. The results are the worst of the run."


def rows(summary: Summary, case: Tables, units: System) -> list[description.Row]:
    return [row for group in description.summary_rows(summary, case, units).values() for row in group]


def page(summary: Summary, case: Tables, history: Mapping[str, Array], units: System) -> str:
    made = Page(description.title_of(case), "Followed in time")
    failed = "error" in summary or stopped_by(summary) is not None
    add_verdicts(made, summary, case, units)
    made.verdict(headline(summary), summary["warnings"], tone="failed" * failed)
    made.cards(description.value_row(key, summary, case, units) for key in CARDS if key in summary)
    made.heading("The last cycle" if summary.get("cycles") else "In time")
    for figure, caption, half in plots.figures(history, summary, case, units):
        made.figure(figure, caption, half=half)
    if summary["converged"]:
        made.heading("Results")
        over = "the last cycle" if "cycles" in summary else "the run"
        made.table(["", "", ""], rows(summary, case, units), title=f"Over {over}", align="lrl", half=True)
        made.table(
            ["", "", ""], rows(summary["final"], case, units), title="At the last instant", align="lrl", half=True
        )
    add_clearance_ends(made, summary, case, units)
    add_inputs(made, case, units)
    return made.html()
