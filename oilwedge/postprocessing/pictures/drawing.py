"""A drawing of the bearing as its case describes it, from which a misplaced part shows before anything is solved."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import TURN, Journal, end_play, pad_count
from oilwedge.models.geometry.recesses import with_recesses
from oilwedge.models.geometry.surface import Outline, Surface, make_surface
from oilwedge.postprocessing.pictures.marks import INK, STYLES, Marks, arrow, circle, legend, pad_marks, pad_reliefs
from oilwedge.postprocessing.text.description import input_text
from oilwedge.postprocessing.text.page import drawing, literal, png
from oilwedge.postprocessing.text.quantities import System, quantity

type Projection = Callable[[Array], Array]

_STEPS = np.linspace(0, 1, 60)
_DEEPER = LinearSegmentedColormap.from_list("deeper", [STYLES[kind]["facecolor"] for kind in ("pad", "relief")])
_CAPTIONS = {
    "sector": "The bearing as the collar sees it, and the face of one pad.",
    "plane": "The slider from the side, with its film far too thick, and its face.",
    "cylinder": "The bearing from its end, with the clearance far too wide, and its face unwrapped.",
}


def bearing_drawing(case: Tables, units: System) -> tuple[bytes, str]:
    """A PNG of a resolved case, and its caption."""
    surface = with_recesses(case, make_surface(case))
    with drawing(9, 3.7) as figure:
        whole, face = figure.subplots(1, 2, width_ratios=[1, 1.7 if surface.chart == "cylinder" else 1.2])
        sketch = _Sketch(case, surface, units)
        {"sector": sketch.thrust, "plane": sketch.slider, "cylinder": sketch.journal}[surface.chart](whole, face)
        whole.set_aspect("equal")
        whole.set_axis_off()
        face.grid(False)
        deepest = input_text("depth", f"{sketch.depths.max():.3g} m", units)
        legend(figure, [whole, face], {"relief": f", up to {deepest} deep"})
        slack = " The same pads face the collar's other side." * (end_play(case.bearing) is not None)
        return png(figure), _CAPTIONS[surface.chart] + slack


class _Sketch:
    def __init__(self, case: Tables, surface: Surface, units: System) -> None:
        self.case, self.surface, self.units, self.length = case, surface, units, quantity("length_m", units)
        self.mirror = -1 if case.operation.speed < 0 else 1
        self.sense = -1 if case.operation.reversed else 1
        self.places, self.depths = pad_reliefs(case, surface)
        self.motion = (
            input_text("speed", case.operation.speed.text(), units).lstrip("-") if case.operation.speed else ""
        )

    @property
    def duty(self) -> str:
        operation = self.case.operation
        if operation.load is not None:
            return "Load " + input_text("load", operation.load.text(), self.units)
        if operation.min_film is not None:
            return "Film " + input_text("min_film", f"{float(operation.min_film)!r} m", self.units)
        return f"Eccentricity ratio {operation.eccentricity_ratio:g}"

    def _pad(self, axes: Axes, pad: int, project: Projection, *, named: bool) -> None:
        """One pad's face, with all that is on it and under it."""
        marks = pad_marks(self.case, self.surface, pad)
        for kind, shape in marks.shapes:
            axes.fill(*project(shape).T, label=kind, **STYLES[kind])
            if kind == "pad":
                axes.fill(*project(shape).T, fill=False, zorder=1.6, **STYLES[kind])  # its edge, above the relief
        self._relief(axes, pad, project)
        self._points(axes, marks, project, named=named)

    def _relief(self, axes: Axes, pad: int, project: Projection) -> None:
        if not (deepest := self.depths.max()):
            return
        axes.use_sticky_edges, levels = False, deepest * np.linspace(1e-3, 1 + 1e-9, 9)
        for each in range(len(self.depths)) if self.surface.lands[0].closed else [pad % len(self.depths)]:
            x, y = np.moveaxis(project(self.places[each]), -1, 0)
            axes.contourf(x, y, self.depths[each], levels, cmap=_DEEPER, vmin=-deepest / 4, zorder=1.5)
        axes.fill([], [], label="relief", **STYLES["relief"])

    def _points(self, axes: Axes, marks: Marks, project: Projection, *, named: bool) -> None:
        for kind, places in marks.points:
            style = STYLES[kind] | ({} if named else {"markersize": STYLES[kind]["markersize"] / 2})
            axes.plot(*project(places).T, label=kind, **style)
        for name, place in marks.names * named:
            beside: dict[str, Any] = {"xytext": (5, 4), "textcoords": "offset points", "fontsize": 8, "zorder": 6}
            axes.annotate(literal(name[:24]), tuple(project(place)), **beside)

    def _turning(self, axes: Axes, path: Array, text: tuple[float, float]) -> None:
        if self.motion:
            arrow(axes, path[:: self.sense])
        axes.text(*text, self.motion or "At rest", ha="center", va="center", fontsize=9)

    def _in_true_shape(self, face: Axes, title: str) -> None:
        face.set(title=title, xlabel=self.length.unit, ylabel=self.length.unit, aspect="equal")
        face.margins(0.06)

    def thrust(self, whole: Axes, face: Axes) -> None:
        surface, count, land = self.surface, pad_count(self.case.bearing), self.surface.lands[0]

        def turned(angle: float) -> Projection:
            def project(chart: Array) -> Array:
                turn = chart[..., 0] - surface.pad_span / 2 + angle
                flat = np.stack([self.mirror * np.sin(turn), np.cos(turn)], axis=-1) * chart[..., 1:]
                return np.asarray(self.length.convert(flat))

            return project

        for pad in range(count):
            project = turned(TURN * pad / count - surface.pad_starts[pad % len(surface.pad_starts)])
            self._pad(whole, pad, project, named=False)
            number = turned(TURN * pad / count)(np.array([surface.pad_span / 2, 1.09 * land.high]))
            whole.text(
                number[0], number[1], f"{pad + 1}", ha="center", va="center", fontsize=8, visible=count < 40 or not pad
            )
        path = np.column_stack([surface.pad_span / 2 + 1.8 * (_STEPS - 0.5), np.full(len(_STEPS), 0.82 * land.low)])
        self._turning(whole, turned(0.0)(path), (0, self.length.convert(0.25 * land.low)))
        whole.set_title(f"{self.duty}, into the page")
        whole.margins(0.08)
        shown = max(range(count), key=lambda pad: pad_marks(self.case, surface, pad).count)
        self._pad(face, shown, turned(-surface.pad_starts[shown % len(surface.pad_starts)]), named=True)
        self._in_true_shape(
            face, f"Pad {shown + 1}; the collar moves to the {'right' if self.sense * self.mirror > 0 else 'left'}"
        )

    def slider(self, side: Axes, face: Axes) -> None:
        surface, pivot, span = self.surface, self.case.bearing.pivot, self.surface.pad_span
        self._pad(face, 0, lambda chart: self.length.convert(chart * [self.mirror, 1]), named=True)
        self._in_true_shape(face, "A strip of the face" if surface.infinite else "The face")
        thickness = min(self.case.solid.thickness / span, 1.0) if self.case.solid else 0.2
        x = self.mirror * np.array([0, 1, 1, 0])
        relief = self.depths[0, self.depths.shape[1] // 2] / (self.depths.max() or 1.0) * thickness / 3
        along = self.mirror * np.r_[np.linspace(0, 1, len(relief)), 1, 0]
        side.fill(along, 0.03 + np.r_[relief, thickness, thickness], **STYLES["pad"])
        side.fill(1.3 * x - 0.15 * self.mirror, [0, 0, -0.1, -0.1], **STYLES["runner"])
        for _, recess in surface.recesses:
            ends = self.mirror * np.array([recess.start, recess.end, recess.end, recess.start]) / span
            side.fill(ends, [0.03, 0.03, 0.03 + thickness / 4, 0.03 + thickness / 4], **STYLES["recess"])
        if pivot is not None:
            places = np.array([along for along, _ in pivot.places] if pivot.positions else [pivot.offset])
            side.plot(
                self.mirror * places, 0 * places + thickness + 0.05, **STYLES["spring" if pivot.positions else "pivot"]
            )
        self._turning(side, np.array([[0.25, -0.17], [0.75, -0.17]]) * [self.mirror, 1], (self.mirror / 2, -0.25))
        loaded = self.mirror * (pivot.offset if pivot else 0.5)
        arrow(side, np.array([[loaded, thickness + 0.36], [loaded, thickness + 0.12]]), "load")
        side.set(title=self.duty, ylim=(-0.3, thickness + 0.42))

    def journal(self, end: Axes, face: Axes) -> None:
        bearing, surface = self.case.bearing, self.surface
        assert isinstance(bearing, Journal)
        outside = 1.06 + (min(self.case.solid.thickness / bearing.radius, 0.8) if self.case.solid else 0.25)
        self._end_view(end, bearing, outside)
        pads = 1 if surface.lands[0].closed else pad_count(bearing)
        for turns in (-1, 0, 1):  # whatever straddles the top appears at both ends

            def project(chart: Array, turns: int = turns) -> Array:
                return np.stack([np.degrees(chart[..., 0]) + 360 * turns, self.length.convert(chart[..., 1])], axis=-1)

            for pad in range(pads):
                self._pad(face, pad, project, named=True)
        face.set(xlim=(0, 360), xticks=range(0, 361, 45), xlabel="Angle from the top [deg]", ylabel=self.length.unit)
        face.set_box_aspect(min(max(1.1 * bearing.length / (TURN * bearing.radius), 0.25), 0.7))
        face.set_title(f"The face; the shaft moves to the {'right' if self.sense > 0 else 'left'}")

    def _around(self, angle: Array | float, radius: Array | float) -> Array:
        return np.stack(np.broadcast_arrays(-self.mirror * radius * np.sin(angle), radius * np.cos(angle)), axis=-1)

    def _band(self, axes: Axes, kind: str, start: float, end: float, radii: tuple[float, float]) -> None:
        angles = start + (end - start) * _STEPS
        axes.fill(*np.r_[self._around(angles, radii[0]), self._around(angles[::-1], radii[1])].T, **STYLES[kind])

    def _end_view(self, end: Axes, bearing: Journal, outside: float) -> None:
        surface, operation, wall = self.surface, self.case.operation, (1.06, outside)
        if bearing.floating_bush is not None:
            ring = bearing.floating_bush.outer_diameter / bearing.diameter
            self._band(end, "runner", 0, TURN, (1.06, ring + 0.06))
            wall = (ring + 0.12, ring + 0.37)
        end.fill(*circle().T, **STYLES["runner"])
        for pad, start in enumerate(surface.pad_starts):
            self._band(end, "pad", start, start + surface.pad_span, wall)
            if bearing.pad_arc is not None:
                x, y = self._around(start + 0.2 * surface.pad_span, sum(wall) / 2)
                end.text(x, y, f"{pad + 1}", ha="center", va="center", fontsize=8)
            for kind, places in pad_marks(self.case, surface, pad).points if bearing.pad_arc or not pad else ():
                radius = wall[0] + 0.08 if kind == "sensor" else wall[1] + 0.05
                end.plot(*self._around(places[:, 0], radius).T, **STYLES["pivot" if kind == "rib" else kind])
        openings: list[tuple[str, Outline]] = [
            ("feed", feed) for feed in surface.lands[0].feeds if feed.end - feed.start < TURN - 1e-9
        ]
        for kind, opening in openings + [("recess", recess) for _, recess in surface.recesses]:
            depth = (wall[1] - wall[0]) * (1 if opening.kind == "hole" else 0.45)
            radii = (0.85, 1.0) if operation.load_rotates else (wall[0], wall[0] + depth)
            self._band(end, kind, opening.start, opening.end, radii)
        angle = next(given for given in (operation.load_angle, operation.position_angle, np.pi) if given is not None)
        arrow(end, self._around(angle, np.array([0.0, 0.9])), "load")
        x, y = self._around(angle + np.pi, 0.35)
        self._turning(end, self._around(angle + np.pi + 1.8 * (_STEPS - 0.5), 0.75), (x, y))
        end.plot(0, 0, "+", color=INK)
        end.set_title(self.duty + ", turning with the shaft" * operation.load_rotates)
