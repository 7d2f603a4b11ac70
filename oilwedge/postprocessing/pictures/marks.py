"""What a drawing shows on one pad, in chart coordinates, and how each kind of thing looks."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import TURN
from oilwedge.case.tables.pad import Pivot
from oilwedge.models.geometry.shapes import designed_relief
from oilwedge.models.geometry.surface import Outline, Surface

INK, RED = "#1c2630", "#c0392b"
_DOT = {"linestyle": "none", "markeredgecolor": INK, "markeredgewidth": 0.7, "zorder": 5}
STYLES: dict[str, dict[str, Any]] = {
    "pad": {"facecolor": "#e6ebf0", "edgecolor": INK, "linewidth": 0.9},
    "runner": {"facecolor": "#f7f8fa", "edgecolor": "#8b96a1", "linewidth": 0.9},
    "relief": {"facecolor": "#a79bc9", "linewidth": 0},
    "feed": {"facecolor": "#f2c14e", "edgecolor": "#a87b00", "linewidth": 1.2, "zorder": 2},
    "recess": {"facecolor": "#7db7e0", "edgecolor": "#1f6399", "linewidth": 0.9, "zorder": 2},
    "support's patch": {"fill": False, "edgecolor": "#55616d", "linestyle": "--", "linewidth": 0.7, "zorder": 3},
    "pivot": _DOT | {"marker": "^", "markersize": 7, "color": INK},
    "rib": {"color": INK, "linewidth": 2, "markersize": 7, "zorder": 4},
    "spring": _DOT | {"marker": "o", "markersize": 4, "color": "#2e8b57"},
    "sensor": _DOT | {"marker": "D", "markersize": 5, "color": "white"},
}


@dataclass
class Marks:
    shapes: list[tuple[str, Array]] = field(default_factory=list)
    points: list[tuple[str, Array]] = field(default_factory=list)
    names: list[tuple[str, Array]] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.shapes) + len(self.points)


def circle() -> Array:
    turn = np.linspace(0, TURN, 73)
    return np.column_stack([np.cos(turn), np.sin(turn)])


def outline_of(outline: Outline, surface: Surface) -> Array:
    if outline.kind in ("hole", "disc"):
        return surface.true(surface.beside(outline.centre, (outline.high - outline.low) / 2 * circle()))
    corners = [
        (outline.start, outline.low),
        (outline.end, outline.low),
        (outline.end, outline.high),
        (outline.start, outline.high),
    ]
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return surface.true(np.concatenate([np.linspace(first, last, 40) for first, last in sides]))


def pad_marks(case: Tables, surface: Surface, pad: int) -> Marks:
    """A bush is drawn as one pad. If a thrust bearing's pads are alike, every one lies where the first does."""
    closed, modelled = surface.lands[0].closed, pad % len(surface.pad_starts)
    land, marks = surface.lands[0 if closed else modelled], Marks()
    marks.shapes.append(("pad", outline_of(Outline("box", land.start, land.end, land.low, land.high), surface)))
    marks.shapes += [("feed", outline_of(feed, surface)) for feed in land.feeds]
    marks.shapes += [("recess", outline_of(recess, surface)) for recess in land.recesses]
    if case.bearing.pivot is not None:
        _add_support(marks, case.bearing.pivot, surface, modelled)
    for sensor in case.sensor or ():
        for each in range(len(surface.pad_starts)) if closed else [pad]:
            if sensor.pad in (None, each + 1):
                place = surface.at_shares(each % len(surface.pad_starts), sensor.along, sensor.across)
                marks.points.append(("sensor", place[None]))
                marks.names += [(sensor.name, place)] * (
                    surface.chart != "cylinder" or sensor.pad is not None or not each
                )
    return marks


def pad_reliefs(case: Tables, surface: Surface) -> tuple[Array, Array]:
    """For each modelled pad, a grid of places and their depths below the highest face; its middle row is mid-width."""
    shares = np.meshgrid(*(np.linspace(1e-9, 1 - 1e-9, count) for count in (121, 41)))
    places = np.array([surface.at_shares(pad, *shares) for pad in range(len(surface.pad_starts))])
    points = surface.locate(places.reshape(len(places), -1, 2), np.arange(len(places)) * (not surface.lands[0].closed))
    heights = designed_relief(case, surface)(points).reshape(places.shape[:-1])
    return places, heights - heights.min()


def _add_support(marks: Marks, pivot: Pivot, surface: Surface, pad: int) -> None:
    land = surface.lands[0]
    across = 0.5 if pivot.radius is None else (pivot.radius - land.low) / surface.width
    shares = np.array(pivot.places or [(pivot.offset, across)])
    places = surface.at_shares(pad, shares[:, 0], shares[:, 1])
    if pivot.is_rib or surface.infinite:
        marks.points += [("rib", np.array([[along, land.low], [along, land.high]])) for along in places[:, 0]]
        return
    marks.points.append(("spring" if pivot.positions else "pivot", places))
    for centre in surface.nominal(places):
        for diameter in filter(None, (pivot.patch_diameter, pivot.patch_bore)):
            marks.shapes.append(
                ("support's patch", surface.true(surface.beside(tuple(centre), diameter / 2 * circle())))
            )


def arrow(axes: Axes, path: Array, kind: str = "motion") -> None:
    colour = RED if kind == "load" else INK
    axes.plot(*path[:-1].T, color=colour, linewidth=1.4)
    head = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.4, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}
    axes.annotate("", tuple(path[-1]), tuple(path[-2]), arrowprops=head, annotation_clip=False)


def legend(figure: Figure, panels: list[Axes], remarks: dict[str, str]) -> None:
    found = {label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    if kinds := [kind for kind in STYLES if kind in found and kind != "pad"]:
        labels = [kind.capitalize() + remarks.get(kind, "") for kind in kinds]
        figure.legend([found[kind] for kind in kinds], labels, loc="outside lower center", ncols=len(kinds))
