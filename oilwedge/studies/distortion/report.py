"""A distortion study's tables, files and report."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import thinnest_film
from oilwedge.postprocessing.fields.grids import Fields
from oilwedge.postprocessing.report.filing import add_inputs
from oilwedge.postprocessing.text.description import title_of
from oilwedge.postprocessing.text.page import COLOURS, Page, drawing, png
from oilwedge.postprocessing.text.quantities import Quantity, System, quantity
from oilwedge.postprocessing.text.verdicts import LABELS, add_verdicts, margin_text
from oilwedge.postprocessing.text.writing import csv_text, json_text
from oilwedge.result import fields_of
from oilwedge.studies.bars import change_unit, signed
from oilwedge.studies.distortion.findings import VARIANTS, Findings
from oilwedge.studies.output import Table, publish, shown

if TYPE_CHECKING:
    from matplotlib.tri import Triangulation

_PARTS = {
    "expansion_N": "Oil expansion",
    "viscosity_N": "Viscosity across the film",
    "distortion_N": "Distortion",
    "other_N": "Supply pressure and asperities",
    "interaction_N": "Interaction",
    "load_N": "All together",
}
_SPLIT = (
    "Each effect is solved alone at the same minimum film, with the others switched off: no expansion, a viscosity "
    "held at its mean, rigid faces. The interaction is what they carry together less what each carries alone."
    " The table also gives the load that is lost when one effect is switched off and the others stay."
)
# A dashed line may lie on top of the one before it.
_LINES = {
    "rigid": ("-", COLOURS[5]),
    "elastic": ("--", COLOURS[0]),
    "thermal": ("-", COLOURS[1]),
    "thermoelastic": ("--", COLOURS[2]),
}
# A second-order cell's nine nodes as eight triangles about its centre.
_FAN = [(first, second, 8) for first, second in zip((0, 4, 1, 6, 3, 7, 2, 5), (4, 1, 6, 3, 7, 2, 5, 0), strict=True)]
FLATTERED = "With all its distortion the bearing fails, although the case leaves some out and passes."
_IMPOSED = 1e-5  # a relative change within the solver's tolerance, as of a load or film that is given
_NO_PART = 1e-6  # of the load: round-off


def verdict(study: Findings) -> str:
    judged = f" The limits are judged on the {study.own} one, which is the case's own." * bool(study.judged)
    judged += f" Outside them: {', '.join(study.outside)}." * bool(study.outside)
    unsolved = f" No steady state was found for: {', '.join(study.unsolved)}." * bool(study.unsolved)
    return f"{len(study.results)} of {len(VARIANTS)} variants solved.{unsolved}{judged}"


def table(study: Findings, units: System) -> Table:
    rows, values = [], study.compared
    for limit in study.judged.get("verdicts", ()):
        found = {name: result.summary["verdicts"][limit] for name, result in study.results.items()}
        margins = (margin_text(found[name], study.case, units) if name in found else "-" for name in VARIANTS)
        rows.append([f"Margin on {LABELS[limit].lower()}", *margins])
    for key in study.keys:
        unit = shown(key, study.case, units)
        cells = (unit.text(values[name].get(key)) if name in values else "-" for name in VARIANTS)
        rows.append([unit.heading, *cells])
    return ["", *(name.capitalize() for name in VARIANTS)], rows


def other_tables(study: Findings, units: System) -> dict[str, Table]:
    """By title."""
    tables = {}
    if study.effects:
        tables[f"Change from the {study.baseline} bearing"] = _effects(study, units)
    if study.load_split is not None:
        film = shown("min_film_m", study.case, units)
        title = f"What carries the load at a minimum film of {film.text(study.load_split['min_film_m'])} {film.unit}"
        tables[title] = _split(study.load_split, shown("load_N", study.case, units))
    return tables


def _effects(study: Findings, units: System) -> Table:
    effects, base, rows = study.effects, study.compared[study.baseline], []
    for key in next(iter(effects.values())):
        changes = [effect[key] for effect in effects.values()]
        if key in base and max(map(abs, changes)) > _IMPOSED * abs(base[key]):  # not the imposed load or film
            unit = change_unit(shown(key, study.case, units))
            rows.append([unit.heading, *(signed(change / unit.size) for change in changes)])
    return ["", *(name.capitalize() for name in effects)], rows


def _shown_parts(split: dict[str, float]) -> list[str]:
    return [key for key in _PARTS if key != "other_N" or abs(split[key]) > _NO_PART * abs(split["load_N"])]


def _split(split: dict[str, float], unit: Quantity) -> Table:
    whole = split["load_N"]
    rows = []
    for key in _shown_parts(split):
        share = f"{100 * split[key] / whole:z.1f} %" if whole else ""
        rows.append([_PARTS[key], unit.text(split[key]), share, unit.text(split.get(f"lost_without_{key}"))])
    return ["", unit.heading, "Share", f"Lost without it [{unit.unit}]"], rows


def save(study: Findings, folder: Path, units: System, report: bool) -> None:
    files = {"distortion.json": json_text(study.to_dict()), "distortion.csv": csv_text(study.rows)}
    if study.load_split is not None:
        files["load_split.csv"] = csv_text([study.load_split])
    publish(folder, "distortion", files | ({"report.html": _page(study, units)} if report else {}), study.case)


def _page(study: Findings, units: System) -> str:
    page = Page(title_of(study.case), "Distortion study")
    if study.flatters:
        page.verdict(FLATTERED, tone="failed")
    add_verdicts(page, study.judged, study.case, units)
    page.verdict(verdict(study), study.warnings)
    page.table(*table(study, units))
    for title, (header, rows) in other_tables(study, units).items():
        page.table(header, rows, title=title)
    if study.load_split is not None:
        page.figure(_bars(study.load_split, shown("load_N", study.case, units)), _SPLIT)
    _add_shapes(page, study, units)
    add_inputs(page, study.case, units, ["model.distortion"])
    return page.html()


def _add_shapes(page: Page, study: Findings, units: System) -> None:
    """Of a collar's two sides, the one with the thinner film."""
    summary = next(iter(study.results.values())).summary
    slack = thinnest_film(summary) < summary["min_film_m"]
    side = f" This is the {'slack' if slack else 'loaded'} side." * ("slack_min_film_m" in summary)
    fields = {name: fields_of(result).side(slack) for name, result in study.results.items()}
    if distorted := {name: found for name, found in fields.items() if name != "rigid"}:
        page.heading("The shape of the face")
        removed = "shift and growth" if study.case.bearing.kind == "journal" else "plane"
        way = "left" if study.case.operation.reversed else "right"
        page.figure(
            _maps(distorted, units),
            f"How far the faces stand into the film, less the best-fit {removed}: a crown is positive in the middle. "
            f"Each map has its own scale. The runner moves to the {way}.{side}",
        )
    page.figure(_profiles(fields, units), f"Along the middle of the face, or beside a groove that runs there.{side}")


def _bars(split: dict[str, float], unit: Quantity) -> bytes:
    keys = _shown_parts(split)[::-1]
    with drawing(height=2.2) as figure:
        axes = figure.add_subplot()
        colours = [COLOURS[{"load_N": 1, "interaction_N": 5}.get(key, 0)] for key in keys]
        axes.barh([_PARTS[key] for key in keys], [unit.convert(split[key]) for key in keys], color=colours)
        axes.set_xlabel(unit.heading)
        return png(figure)


def _chart_units(fields: Fields, units: System) -> tuple[Quantity, Quantity]:
    length = quantity("length_m", units)
    along = Quantity("deg", np.pi / 180, label="Angle")
    if fields.chart == "plane":
        along = Quantity(length.unit, length.size, label="Along")
    return along, Quantity(length.unit, length.size, label="Radius" if fields.chart == "sector" else "Across")


def _triangles(fields: Fields, units: System) -> "Triangulation":
    """Every cell has its own nodes, so that seams, steps and grooves stay as they are."""
    from matplotlib.tri import Triangulation

    (along, across), chart = _chart_units(fields, units), fields.cell_chart.reshape(-1, 2)
    corners = 9 * np.arange(len(fields.cell_chart))[:, None, None] + np.array(_FAN)
    return Triangulation(along.convert(chart[:, 0]), across.convert(chart[:, 1]), corners.reshape(-1, 3))


def _at_cells(fields: Fields, name: str) -> Array:
    if name == "film_m":
        return fields.cell_gap
    values = fields.film.point_data.get(name, np.zeros(len(fields.film.points)))[fields.film.cells]
    return np.asarray(-values if name == "distortion_m" else values)  # which is the opening of the gap


def _maps(fields: dict[str, Fields], units: System) -> bytes:
    height = quantity("distortion_m", units)
    with drawing(height=3.2) as figure:
        for place, (name, found) in enumerate(fields.items(), 1):
            axes, values = figure.add_subplot(1, len(fields), place), height.convert(_at_cells(found, "distortion_m"))
            limit = float(np.abs(values).max()) or 1.0
            drawn = axes.tricontourf(
                _triangles(found, units), values.ravel(), 14, cmap="RdBu_r", vmin=-limit, vmax=limit
            )
            bar = figure.colorbar(drawn, ax=axes, location="bottom", label=height.unit, format="{x:zg}")
            bar.ax.locator_params(nbins=5 if limit > 0.1 else 3)  # small heights have long labels
            along, across = _chart_units(found, units)
            axes.set(title=name.capitalize(), xlabel=along.heading, ylabel=across.heading if place == 1 else "")
            axes.grid(False)
        return png(figure)


def _centre_line(fields: Fields) -> tuple[Array, Array]:
    """The cells and nodes of the full row of nodes nearest the middle, in order along the motion."""
    along, across = np.moveaxis(fields.cell_chart, -1, 0)
    offset = np.round((across - across.min()) / np.ptp(across) - 0.5, 6)
    rows, counts = np.unique(offset, return_counts=True)
    rows = rows[counts >= 0.4 * np.median(counts)]  # the rest lie on rings about holes
    cells, nodes = np.nonzero(offset == rows[np.abs(rows).argmin()])
    order = np.lexsort((along[cells, 8], np.round(along[cells, nodes], 12), fields.film.cell_data["land"][cells]))
    return cells[order], nodes[order]


def _profiles(fields: dict[str, Fields], units: System) -> bytes:
    titles = {
        "distortion_m": "Face height",
        "film_m": "Film",
        "pressure_Pa": "Pressure",
        "temperature_degC": "Film temperature",
    }
    if not any("temperature_degC" in found.film.point_data for found in fields.values()):
        del titles["temperature_degC"]
    with drawing(height=5.2 if len(titles) == 4 else 2.9) as figure:
        panels = figure.subplots(*((2, 2) if len(titles) == 4 else (1, 3)), squeeze=False).ravel()
        for name, found in fields.items():
            line, along = _centre_line(found), _chart_units(found, units)[0]
            dashes, colour = _LINES[name]
            breaks = np.flatnonzero(np.diff(found.film.cell_data["land"][line[0]])) + 1
            places = np.insert(along.convert(found.cell_chart[..., 0][line]), breaks, np.nan)
            for axes, (key, title) in zip(panels, titles.items(), strict=True):
                unit = quantity(key, units)
                values = np.insert(unit.convert(_at_cells(found, key)[line]), breaks, np.nan)
                axes.plot(places, values, dashes, color=colour, label=name)
                axes.set(title=f"{title} [{unit.unit}]", xlabel=along.heading)
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
        return png(figure)
