"""A sweep's table, files and report."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from oilwedge.case.checks.rules import resolve
from oilwedge.postprocessing.report.filing import add_inputs
from oilwedge.postprocessing.text.alike import gathered
from oilwedge.postprocessing.text.description import title_of
from oilwedge.postprocessing.text.page import Page
from oilwedge.postprocessing.text.quantities import Quantity, System
from oilwedge.postprocessing.text.verdicts import add_verdicts, is_close
from oilwedge.postprocessing.text.writing import csv_text, json_text
from oilwedge.studies.output import Table, publish, shown
from oilwedge.studies.rows import INSTALLED, flattened, picked
from oilwedge.studies.sweep import plots as sweep_plots
from oilwedge.studies.sweep.findings import Findings
from oilwedge.studies.sweep.rotor import rotor_files
from oilwedge.studies.sweep.store import Outcome
from oilwedge.version import __version__

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

type Figures = list[tuple[str, bytes, str]]  # each with its heading and caption

MAX_ROWS = 500  # in the report; results.csv has them all
MAX_FAILURES = 8
SAMPLES = 20  # points that are compared to see which defaults follow the varied keys
_COLUMNS: tuple[str, ...] = (
    "load_N",
    "min_film_m",
    "max_pressure_Pa",
    "power_W",
    "mean_power_W",
    "max_film_temperature_degC",
    "survival_time_s",
)
_COLUMNS += INSTALLED


def table(found: Findings, units: System) -> Table:
    """It has a column for the version if the points are not all from one."""
    wanted = tuple(dict.fromkeys(("load_N", *(verdict["result"] for verdict in found.verdicts.values()), *_COLUMNS)))
    keys = [key for key in found.present(wanted) if not sweep_plots.is_imposed(found, key)]
    columns = {key: shown(key, found.case, units) for key in keys}
    if len(found.versions) > 1:
        columns["version"] = Quantity(label="Version")
    if found.verdicts:
        columns = {"limits": Quantity(label="Limits")} | columns
    rows = []
    for index, outcome in sorted(found.outcomes.items()):
        values, labels = picked(outcome, (*wanted, "version")), found.points.values(index).values()
        values["limits"] = ("narrowly" if _is_narrow(outcome) else "hold") if outcome.get("within_limits") else "FAIL"
        rows.append([value.label for value in labels] + [unit.text(values.get(k, "-")) for k, unit in columns.items()])
    return [*found.points.keys, *(unit.heading for unit in columns.values())], rows


def _is_narrow(outcome: Outcome) -> bool:
    """Whether it is within the limits by less than the mesh's error."""
    return bool(outcome.get("within_limits")) and any(map(is_close, outcome["verdicts"].values()))


def remarks(found: Findings) -> list[str]:
    """The first failures with their causes, and every kind of warning, since the last may be the gravest."""
    failures = [f"{found.place(index)} failed: {found.outcomes[index]['cause']}" for index in found.failed]
    rest = len(failures) - MAX_FAILURES
    failures = failures[:MAX_FAILURES] + [f"results.csv has {rest:,} more failures"] * (rest > 0)
    return [*found.points.doubts, *_age(found), *failures, *gathered(found.placed_warnings())]


def _age(found: Findings) -> list[str]:
    others = [f"{count:,} by {version}" for version, count in found.versions.items() if version != __version__]
    remark = (
        f"this is oilwedge {__version__}, and some points were solved by another version ({', '.join(others)}); "
        "they lack any later corrections and results, so use another output folder to solve them afresh"
    )
    return [remark] if others else []


def verdict(found: Findings) -> str:
    within = sum(bool(outcome.get("within_limits")) for outcome in found.outcomes.values())
    narrow = sum(map(_is_narrow, found.outcomes.values()))
    limits = f", {within:,} within the limits" * bool(found.verdicts)
    limits += f" ({narrow:,} narrowly, by less than the mesh's error)" * bool(narrow)
    toleranced = found.verdicts and any("clearance_limits" in outcome for outcome in found.outcomes.values())
    ends = " The rows give the nominal clearance, but the limits are judged at its ends too." * bool(toleranced)
    return f"{len(found.outcomes) - len(found.failed):,} of {len(found.points):,} points solved{limits}.{ends}"


def provenance(found: Findings) -> str:
    versions, count = " and ".join(found.versions), len(found.outcomes)
    return f"Solved by oilwedge {versions}. results.csv has every result of all {count:,} points, in SI units."


def _varied_keys(found: Findings) -> set[str]:
    """Those that the sweep sets, and the defaults that follow them, as a pivot's depth follows the thickness."""
    first, varied = flattened(found.case.to_dict()), set(found.points.keys)
    solved = [index for index, outcome in sorted(found.outcomes.items()) if outcome["converged"]]
    for index in {*solved[:2], *solved[:: len(solved) // SAMPLES + 1], *solved[-1:]}:
        other = flattened(resolve(found.points.case(index)).to_dict())
        varied |= {key for key in first if other.get(key) != first[key]}
    return varied | {re.sub(r"(\.\d+)+$", "", key) for key in varied}  # a list of values is one row


def figures(found: Findings, units: System, comm: "Comm | None" = None) -> Figures:
    """With `comm` it is collective: the ranks draw one each in turn, and only rank 0 gets them."""
    rank, ranks = (0, 1) if comm is None else (comm.rank, comm.size)
    plots = list(sweep_plots.figures(found, units))
    own = {number: plots[number][1]() for number in range(rank, len(plots), ranks)}
    shares = [own] if comm is None else comm.gather(own) or []
    images = dict(sorted(image for share in shares for image in share.items()))
    return [(plots[number][0], image, plots[number][2]) for number, image in images.items()]


def save(found: Findings, folder: Path, units: System, drawn: Figures | None) -> None:
    """Without figures there is no report."""
    files = {"results.csv": csv_text(found.rows), "results.json": json_text(found.to_dict())} | rotor_files(found)
    publish(folder, "sweep", files | ({} if drawn is None else {"report.html": _page(found, units, drawn)}), found.case)


def _page(found: Findings, units: System, drawn: Figures) -> str:
    page = Page(title_of(found.case), f"Sweep of {', '.join(found.points.keys)}")
    add_verdicts(page, found.judged, found.case, units)
    page.verdict(verdict(found), remarks(found))
    for heading, image, caption in drawn:
        page.heading(heading)
        page.figure(image, caption)
    header, rows = table(found, units)
    page.heading("Points")
    page.table(header, rows[:MAX_ROWS], align="l" * len(found.points.keys))
    page.text(provenance(found))
    add_inputs(page, found.case, units, _varied_keys(found))
    return page.html()
