"""One figure for a rig, with a panel for each quantity."""

import io
import itertools
from typing import TYPE_CHECKING, Any

from oilwedge.postprocessing.text.page import COLOURS, drawing, log_scale
from oilwedge.validation.rig import Compared, Outcome, Validation
from oilwedge.validation.tables import MODEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAND, DOTS_PER_INCH = 0.25, 100


def figure(run: Validation) -> tuple[bytes, str]:
    """A PNG and its caption."""
    rig, count = run.rig, len(run.rig.compared)
    with drawing(9.0 if count > 1 else 7.5, 3.3 if count > 3 else 3.7) as made:
        panels = made.subplots(1, count, squeeze=False)[0]
        for axes, compared in zip(panels, rig.compared, strict=True):
            (_along_axis if rig.axis else _against_reference)(axes, run, compared)
        handles, labels = panels[-1].get_legend_handles_labels()
        if count > 1:
            made.legend(handles, labels, loc="outside lower center", ncols=len(labels))
        else:
            made.legend(handles, labels, loc="outside right center")
        image = io.BytesIO()
        made.savefig(image, format="png", dpi=DOTS_PER_INCH)
        caption = f"Predicted against {rig.reference.lower()}. The band is ±{100 * BAND:.0f} %."
        return image.getvalue(), f"{rig.reference} and predicted." if rig.axis else caption


def _series(run: Validation) -> list[tuple[list[Outcome], str | None, dict[str, Any]]]:
    """The points, the theory (None for the model) and the style of each series."""
    series: list[tuple[list[Outcome], str | None, dict[str, Any]]] = []
    groups = dict.fromkeys(outcome.point.group for outcome in run.outcomes)
    for group, colour in zip(groups, COLOURS, strict=False):
        style = {"label": f"{MODEL}, {group}" if group else MODEL, "marker": "o", "color": colour, "zorder": 3}
        series.append(([outcome for outcome in run.outcomes if outcome.point.group == group], None, style))
    for (name, outcomes), colour in zip(run.findings.drawn.items(), COLOURS[len(groups) :], strict=False):
        series.append((outcomes, None, {"label": f"{MODEL}, {name}", "marker": "s", "color": colour, "mfc": "none"}))
    for theory, marker in zip(run.theories, itertools.cycle("x+^sv")):
        series.append((run.outcomes, theory, {"label": theory, "marker": marker, "color": "#8a949e", "mfc": "none"}))
    return series


def _scatter(axes: "Axes", run: Validation, compared: Compared) -> None:
    key = compared.key
    for outcomes, theory, style in _series(run):
        pairs = [
            (each.point.place if run.rig.axis else each.point.measured[key] / compared.size, value / compared.size)
            for each in outcomes
            if (value := each.values(theory).get(key)) and key in each.point.measured
        ]
        axes.plot([x for x, _ in pairs], [y for _, y in pairs], linestyle="", markersize=4.5, **style)


def _logarithmic(axes: "Axes") -> None:
    log_scale(axes, "x")
    log_scale(axes, "y")


def _against_reference(axes: "Axes", run: Validation, compared: Compared) -> None:
    _scatter(axes, run, compared)
    values = [
        each.point.measured[compared.key] / compared.size
        for each in run.outcomes
        if compared.key in each.point.measured
    ]
    ends = [min(values) / 1.4, max(values) * 1.4]
    axes.plot(ends, ends, color="#1c2630", linewidth=0.8)
    low, high = ([end * factor for end in ends] for factor in (1 - BAND, 1 + BAND))
    axes.fill_between(ends, low, high, color="#1c2630", alpha=0.08, linewidth=0)
    _logarithmic(axes)
    axes.set(title=compared.heading, xlabel=run.rig.reference, xlim=ends)
    if compared is run.rig.compared[0]:
        axes.set_ylabel("Predicted")


def _along_axis(axes: "Axes", run: Validation, compared: Compared) -> None:
    places = [outcome.point.place for outcome in run.outcomes]
    measured = [outcome.point.measured[compared.key] / compared.size for outcome in run.outcomes]
    axes.plot(places, measured, "D", color="#1c2630", markersize=4.5, label=run.rig.reference)
    _scatter(axes, run, compared)
    if max(places) > 10 * min(places):
        _logarithmic(axes)
    axes.set(title=compared.heading, xlabel=run.rig.axis)
