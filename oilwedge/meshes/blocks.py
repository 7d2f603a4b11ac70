"""Gmsh meshes one land, laid out flat, as transfinite blocks of second-order quadrilaterals."""

import itertools
import math
from dataclasses import replace

import gmsh
import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.grading import Lines
from oilwedge.meshes.plan import LandPlan
from oilwedge.meshes.session import in_fresh_gmsh
from oilwedge.models.geometry.surface import Outline, Surface

_BASIX_ORDER = [0, 1, 3, 2, 4, 7, 5, 6, 8]  # of the nodes of Gmsh's nine-node quadrilateral
_RING_STRETCH = 1.3
_CORE = 0.5  # of a recess's radius: the half-width of the square of cells in its middle
_OPTIONS = {"Mesh.LcIntegrationPrecision": 1e-4, "Mesh.Smoothing": 0, "Geometry.AutoCoherence": 0}

type Corner = tuple[int, int]


def mesh_land(surface: Surface, plan: LandPlan, splits: int, splits_across: int) -> tuple[Array, Array]:
    """The nodes in nominal coordinates, and the cells in Basix's order."""
    if plan.holes:
        return in_fresh_gmsh(_mesh_land, surface, plan, splits, splits_across)
    # Gmsh spends more on a block than on its cells, so a plain grid is meshed as one block and graded afterward.
    lines = plan.along.nodes(splits), plan.across.nodes(splits_across)
    along, across = (Lines((line[0], line[-1]), (1.0,)) for line in lines)
    even, cells = in_fresh_gmsh(
        _mesh_land, surface, replace(plan, along=along, across=across), *(len(line) // 2 for line in lines)
    )
    steps = np.rint((even - even.min(axis=0)) / np.ptp(even, axis=0) * [len(line) - 1 for line in lines]).astype(int)
    return np.column_stack([line[step] for line, step in zip(lines, steps.T, strict=True)]), cells


def _mesh_land(surface: Surface, plan: LandPlan, splits: int, splits_across: int) -> tuple[Array, Array]:
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    blocks = _Blocks(surface, plan, splits, splits_across)
    blocks.build()
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    tags, places, _ = gmsh.model.mesh.getNodes()
    _, connectivity = gmsh.model.mesh.getElementsByType(gmsh.model.mesh.getElementType("Quadrangle", 2))
    used, cells = np.unique(connectivity, return_inverse=True)
    by_tag = np.zeros((int(tags.max()) + 1, 2))
    by_tag[tags] = places.reshape(-1, 3)[:, :2] / blocks.stretch
    blocks.round_rims(by_tag)
    return blocks.snapped(by_tag[used]), cells.reshape(-1, 9)[:, _BASIX_ORDER]


class _Blocks:
    def __init__(self, surface: Surface, plan: LandPlan, splits: int, splits_across: int) -> None:
        self.surface, self.plan, self.splits = surface, plan, (splits, splits_across)
        self.rims: list[tuple[Outline, int]] = []  # each curve around a round recess
        land = plan.land
        self.stretch = np.array([land.radius, 1.0]) / (land.high - land.low)  # to true shape, at unit width
        self.points: dict[Corner, int] = {}
        self.lines: dict[tuple[Corner, Corner], int] = {}

    def build(self) -> None:
        spans = [self._span(box) for _, box in self.plan.holes]
        for i, j in itertools.product(range(self.plan.along.blocks), range(self.plan.across.blocks)):
            if not any(left <= i < right and low <= j < high for left, right, low, high in spans):
                corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]
                self._patch([self._line(first, last) for first, last in itertools.pairwise(corners)])
        for (hole, _), span in zip(self.plan.holes, spans, strict=True):
            (self._disc if hole.kind == "disc" else self._ring)(hole, _around(*span))

    def round_rims(self, by_tag: Array) -> None:
        """Move the nodes of the splines around the recesses onto their exact circles."""
        for disc, curve in self.rims:
            tags = gmsh.model.mesh.getNodes(1, curve, includeBoundary=True)[0]
            by_tag[tags] = self._on_rim(disc, self.surface.from_centre(disc.centre, by_tag[tags]))

    def _on_rim(self, disc: Outline, directions: Array) -> Array:
        radius = (disc.high - disc.low) / 2
        return self.surface.beside(disc.centre, radius * directions / np.linalg.norm(directions, axis=-1)[..., None])

    def snapped(self, nodes: Array) -> Array:
        """Gmsh places graded nodes by numerical integration; move them onto the exact grid lines."""
        outside = np.ones(len(nodes), dtype=bool)
        for _, box in self.plan.holes:
            margin = 1e-6 * (box.high - box.low)
            inside = (nodes > np.array([box.start, box.low]) + margin / self.stretch * self.stretch[1]).all(axis=1)
            inside &= (nodes < np.array([box.end, box.high]) - margin / self.stretch * self.stretch[1]).all(axis=1)
            outside &= ~inside
        for axis, lines in enumerate((self.plan.along, self.plan.across)):
            exact = lines.nodes(self.splits[axis])
            nearest = np.rint(np.interp(nodes[outside, axis], exact, np.arange(len(exact)))).astype(int)
            nodes[outside, axis] = exact[nearest]
        return nodes

    def _span(self, box: Outline) -> tuple[int, int, int, int]:
        along, across = np.array(self.plan.along.edges), np.array(self.plan.across.edges)
        left, right = (int(np.abs(along - edge).argmin()) for edge in (box.start, box.end))
        low, high = (int(np.abs(across - edge).argmin()) for edge in (box.low, box.high))
        return left, right, low, high

    def _place(self, corner: Corner) -> Array:
        return np.array([self.plan.along.edges[corner[0]], self.plan.across.edges[corner[1]]]) * self.stretch

    def _point(self, corner: Corner) -> int:
        if corner not in self.points:
            self.points[corner] = gmsh.model.geo.addPoint(*self._place(corner), 0)
        return self.points[corner]

    def _line(self, first: Corner, last: Corner) -> int:
        """The signed tag of the grid line between neighbouring corners."""
        if last < first:
            return -self._line(last, first)
        if (first, last) not in self.lines:
            axis = int(first[0] == last[0])
            ratio = (self.plan.along, self.plan.across)[axis].ratio(first[axis], self.splits[axis])
            tag = self.lines[first, last] = gmsh.model.geo.addLine(self._point(first), self._point(last))
            gmsh.model.geo.mesh.setTransfiniteCurve(tag, self.splits[axis] + 1, "Progression", ratio)
        return self.lines[first, last]

    def _patch(self, curves: list[int], corners: tuple[int, ...] = ()) -> None:
        geo = gmsh.model.geo
        surface = geo.addPlaneSurface([geo.addCurveLoop(curves)])
        geo.mesh.setTransfiniteSurface(surface, cornerTags=corners)
        geo.mesh.setRecombine(2, surface)

    def _ring(self, hole: Outline, around: list[Corner]) -> None:
        """Blocks that join each side of the box's blocks to an arc of the hole."""
        geo, cells = gmsh.model.geo, self.splits[0]
        centre, radius = np.array(hole.centre) * self.stretch, (hole.high - hole.low) / 2 * self.stretch[1]
        middle, rim, spokes = geo.addPoint(*centre, 0), [], []
        for corner in around:
            outward = self._place(corner) - centre
            rim.append(geo.addPoint(*(centre + radius * outward / math.hypot(*outward)), 0))
            spokes.append(geo.addLine(rim[-1], self._point(corner)))
            geo.mesh.setTransfiniteCurve(spokes[-1], cells + 1, "Progression", _RING_STRETCH ** (2 / cells))
        for this in range(len(around)):
            following = (this + 1) % len(around)
            arc = geo.addCircleArc(rim[this], middle, rim[following])
            geo.mesh.setTransfiniteCurve(arc, self.splits[0] + 1)
            self._patch([spokes[this], self._line(around[this], around[following]), -spokes[following], -arc])

    def _disc(self, disc: Outline, around: list[Corner]) -> None:
        """A ring of blocks outside a recess's rim, another inside it, and a square core: the solid has no hole."""
        geo, cells, radius = gmsh.model.geo, self.splits[0], (disc.high - disc.low) / 2
        box = np.array([self._place(corner) for corner in around]) / self.stretch
        square = 2 * (box - disc.centre) / np.ptp(box, axis=0)
        rim = self._points(self._on_rim(disc, square))
        core = self._points(self.surface.beside(disc.centre, _CORE * radius * square))
        outer = [geo.addLine(point, self._point(corner)) for point, corner in zip(rim, around, strict=True)]
        inner, sides = [geo.addLine(*ends) for ends in zip(core, rim, strict=True)], []
        for this, following in itertools.pairwise([*range(len(around)), 0]):
            between = self._points(self._on_rim(disc, _turning(square[this], square[following])))
            arc = geo.addSpline([rim[this], *between, rim[following]])
            sides.append(geo.addLine(core[this], core[following]))
            for curve, count in ((arc, cells), (sides[-1], cells), (inner[this], max(cells // 2, 1))):
                geo.mesh.setTransfiniteCurve(curve, count + 1)
            geo.mesh.setTransfiniteCurve(outer[this], cells + 1, "Progression", _RING_STRETCH ** (2 / cells))
            self._patch([outer[this], self._line(around[this], around[following]), -outer[following], -arc])
            self._patch([inner[this], arc, -inner[following], -sides[-1]])
            self.rims.append((disc, arc))
        self._patch(sides, tuple(core[index] for index in np.flatnonzero(np.abs(square).min(axis=1) > 1 - 1e-6)))

    def _points(self, places: Array) -> list[int]:
        return [gmsh.model.geo.addPoint(*place, 0) for place in places * self.stretch]


def _around(left: int, right: int, low: int, high: int) -> list[Corner]:
    """The corners of the blocks on the outline of a box."""
    around = [(i, low) for i in range(left, right)] + [(right, j) for j in range(low, high)]
    return around + [(i, high) for i in range(right, left, -1)] + [(left, j) for j in range(high, low, -1)]


def _turning(first: Array, last: Array) -> Array:
    """Directions at even steps between two others."""
    start, end = complex(*first), complex(*last)
    turned = start * np.exp(1j * np.angle(end / start) * np.linspace(0, 1, 9)[1:-1])
    return np.column_stack([turned.real, turned.imag])
