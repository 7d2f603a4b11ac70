"""The safe envelope: where a sweep over two keys keeps its limits."""

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import FLOORS, TEMPERATURE_SCALE, Verdict, stopped_by
from oilwedge.postprocessing.text.page import COLOURS, FAILED, drawing, literal, log_scale, png
from oilwedge.postprocessing.text.verdicts import LABELS
from oilwedge.studies.sweep.findings import Findings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LEAST_RATIO = 1e-3  # of a result to its limit; the film between rough faces may be negative
CAPTION = (
    "Each mark is a solve, or the worst of several if other keys vary too. The lines and the green region are "
    "interpolated between the marks, so solve again near a line before relying on it. Neither is drawn beside a "
    "failed solve or a stopped run. Whirl counts only if the critical mass has a limit."
)
_MARKS = {"within the limits": ("o", COLOURS[2]), "outside": ("X", FAILED), "no solution": ("x", "black")}
_LINES = (COLOURS[0], COLOURS[1], COLOURS[3], COLOURS[4], COLOURS[5], "#b08900", "#00838f", "#6d4c41")


def envelope(found: Findings, places: list[list[float]], titles: list[str], logarithmic: list[bool]) -> bytes:
    """`places` has each point's position along the two axes."""
    (xs, columns), (ys, rows) = (np.unique(along, return_inverse=True) for along in places)
    worst = np.full((len(ys), len(xs)), -1)  # an index into the marks
    for index, outcome in found.outcomes.items():
        mark = 0 if outcome.get("within_limits") else 1 if outcome["converged"] else 2
        worst[rows[index], columns[index]] = max(worst[rows[index], columns[index]], mark)
    with drawing(height=4.6) as figure:
        axes = figure.add_subplot(xlabel=literal(titles[0]), ylabel=literal(titles[1]))
        for mark, (label, (marker, colour)) in enumerate(_MARKS.items()):
            if (where := np.nonzero(worst == mark))[0].size:
                axes.plot(xs[where[1]], ys[where[0]], marker, color=colour, label=label, markersize=6, clip_on=False)
        if worst.min() >= 0:  # a table's rows may fill no grid
            margins = {name: _margins(found, name, rows, columns, worst) for name in found.verdicts}
            _boundaries(axes, xs, ys, margins)
        for side in itertools.compress("xy", logarithmic):
            log_scale(axes, side)
        figure.legend(loc="outside right upper")
        return png(figure)


def _margins(found: Findings, name: str, rows: Array, columns: Array, worst: Array) -> Array:
    """The least at each place, as a share; NaN without a solution, or for a run that has stopped short of its end."""
    least = np.where(worst == 2, math.nan, math.inf)
    for index, outcome in found.outcomes.items():
        if outcome["converged"]:
            verdict, place = outcome["verdicts"][name], (rows[index], columns[index])
            least[place] = np.minimum(least[place], math.nan if stopped_by(outcome) else _spare(name, verdict))
    return least


def _spare(name: str, verdict: Verdict) -> float:
    """Films, pressures and powers go much as powers of load and speed, so their logarithms are interpolated.

    Straight lines between the films themselves would lie above them, on the unsafe side.
    """
    if name.endswith("temperature"):
        return float(verdict["margin"] / TEMPERATURE_SCALE)
    ratio = math.log(max(verdict["value"] / verdict["limit"], LEAST_RATIO))
    return ratio if name in FLOORS else -ratio


def _boundaries(axes: "Axes", xs: Array, ys: Array, margins: dict[str, Array]) -> None:
    from scipy.interpolate import RegularGridInterpolator

    # Finer than the solves, so that the region's corners fall where two lines cross.
    x, y = (np.interp(np.linspace(0, len(at) - 1, 240), np.arange(len(at)), at) for at in (xs, ys))
    known, wanted = ([np.log(at) if at[0] > 0 else at for at in pair] for pair in ((ys, xs), (y, x)))
    grid = tuple(np.meshgrid(*wanted, indexing="ij"))
    fine = {name: RegularGridInterpolator(known, margin)(grid) for name, margin in margins.items()}
    safe = np.nan_to_num(np.min(list(fine.values()), axis=0), nan=-1.0)
    if safe.max() > 0:
        axes.contourf(x, y, safe, levels=[0, safe.max()], colors=[COLOURS[2]], alpha=0.16)
    for colour, (name, margin) in zip(_LINES, fine.items(), strict=False):
        if np.any(margin < 0) and np.any(margin > 0):
            axes.contour(x, y, margin, levels=[0], colors=[colour])
            axes.plot([], [], color=colour, label=f"limit on {LABELS[name].lower()}")
