"""A lubricant's description, as `properties.describe` gives it, in tables, plots and a page."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from oilwedge.postprocessing.report.properties import Curve
from oilwedge.postprocessing.text.page import COLOURS, Page, drawing, literal, log_scale, png
from oilwedge.postprocessing.text.quantities import Quantity, System, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

type Rows = list[list[str]]

_LABELS = {
    "gas_free_viscosity_Pa_s": "Without gas",
    "pressure_Pa": "Gauge pressure",
}
_PLOTTED = ("viscosity_Pa_s", "density_kg_m3", "gas_concentration")


def _quantity(key: str, units: System) -> Quantity:
    shown = quantity(key, units)
    if key.endswith("concentration"):
        return Quantity("%", 0.01, label=shown.label)
    return replace(shown, label=_LABELS.get(key, shown.label))


def subtitle(description: dict[str, Any]) -> str:
    source = f" Source: {description['source']}." if "source" in description else ""
    return f"A {description['kind']} with the {description['viscosity_law']} viscosity law.{source}"


def property_rows(description: dict[str, Any], units: System) -> Rows:
    shown = [(_quantity(key, units), value) for key, value in description["properties"].items()]
    return [[each.label, each.text(value).replace(", ", " to "), each.unit] for each, value in shown]


def curve_tables(description: dict[str, Any], units: System) -> list[tuple[str, list[str], Rows]]:
    """The title, header and rows of each curve."""
    tables = []
    for name, curve in description["curves"].items():
        shown = [_quantity(key, units) for key in curve]
        rows = [
            [each.text(float(value)) for each, value in zip(shown, row, strict=True)]
            for row in zip(*curve.values(), strict=True)
        ]
        tables.append((f"Against {name.replace('_', ' ')}", [each.heading for each in shown], rows))
    return tables


def plot(description: dict[str, Any], title: str, units: System) -> bytes:
    """A PNG with a panel for each property that varies along a curve."""
    panels = [
        (curve, key)
        for curve in description["curves"].values()
        for key in list(curve)[1:]
        if key in _PLOTTED and curve[key].max() > curve[key].min() * (1 + 1e-9)
    ] or [(description["curves"]["temperature"], "viscosity_Pa_s")]
    rows, columns = math.ceil(len(panels) / 2), min(len(panels), 2)
    with drawing(9.0, 0.4 + 3.0 * rows) as figure:
        figure.suptitle(literal(title), x=0.01, horizontalalignment="left", fontweight="bold")
        for place, (curve, key) in enumerate(panels, 1):
            _panel(figure.add_subplot(rows, columns, place), curve, key, description["properties"], units)
        return png(figure)


def _panel(axes: "Axes", curve: Curve, key: str, supplied: dict[str, Any], units: System) -> None:
    variable = next(iter(curve))
    x, y = _quantity(variable, units), _quantity(key, units)
    axes.plot(x.convert(curve[variable]), y.convert(curve[key]))
    axes.set(xlabel=x.heading, ylabel=y.heading, xscale="log" if variable == "shear_rate_1_s" else "linear")
    if curve[key].max() > 5 * curve[key].min() > 0 and key == "viscosity_Pa_s":
        log_scale(axes, "y")
    if key == "viscosity_Pa_s" and "gas_free_viscosity_Pa_s" in curve:
        clean = y.convert(curve["gas_free_viscosity_Pa_s"])
        axes.plot(x.convert(curve[variable]), clean, "--", color=COLOURS[-1], label="without gas")
    if variable in supplied:
        axes.plot(x.convert(supplied[variable]), y.convert(supplied[key]), "o", color=COLOURS[1], label="as supplied")
    if variable == "temperature_degC" and "data_range_degC" in supplied:
        low, high = map(x.convert, supplied["data_range_degC"])
        axes.axvspan(low, high, color=COLOURS[0], alpha=0.07, linewidth=0, label="range of the data")
    if axes.get_legend_handles_labels()[0]:
        axes.legend()


def report(description: dict[str, Any], title: str, image: bytes, units: System) -> str:
    page = Page(title, subtitle(description))
    if description["warnings"]:
        page.verdict("Use with care", description["warnings"])
    page.table(["", "", ""], property_rows(description, units), title="As supplied", align="lrl", half=True)
    page.figure(image, "Each curve varies one thing from the supply temperature, ambient pressure and low shear.")
    for name, header, rows in curve_tables(description, units):
        page.table(header, rows, title=name, align="r", half=len(header) < 4)
    return page.html()
