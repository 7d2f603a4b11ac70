"""Decides where the grid lines go, and how large the problem will be, before anything is meshed."""

import math
from dataclasses import dataclass, field, replace

from oilwedge.case.tables.bearing import TURN
from oilwedge.case.tables.solids import Body
from oilwedge.errors import CaseError
from oilwedge.meshes.brief import Brief
from oilwedge.meshes.cad.sizes import TetrahedraPlan
from oilwedge.meshes.grading import Attractor, Lines, graded_lines
from oilwedge.meshes.lining import narrowed, stretched, with_shear_layer
from oilwedge.models.geometry.recesses import shorter_side, sill
from oilwedge.models.geometry.surface import Land, Outline, Surface, separation

EDGE_SHARE = 0.4  # a block at an edge or a step, as a share of the usual size
CORNER_SHARE = 0.3  # of a recess's shorter side or its sill: the flow is singular at its corners
FAR_SIDE = 0.75  # of the width, from a neck
GAS_EDGE_SHARE = 0.004  # a fast gas film has a thin boundary layer at its trailing edge
GAS_SIDE_SHARE = 0.09  # and a far thicker one at its sides
THIN_LINING = 0.2  # of the body: so thin a lining needs only half as many cells as a block of the backing
GB_PER_UNKNOWN = 3e-6  # as measured on a thermoelastic journal
SHAFT_BORE = 0.1  # of its radius: a solid shaft in 3-D is meshed with this insulated bore


@dataclass(frozen=True)
class Focus:
    """A narrow neck in the gap, which the mesh must resolve."""

    land: int
    axis: int  # 0 along the motion, 1 across it
    place: float
    width: float  # the distance over which the gap doubles
    is_lip: bool = False  # of a deep step, where it is the temperatures that change so fast

    @property
    def attractor(self) -> Attractor:
        return Attractor(self.place, 0.7 * self.width, self.width)


@dataclass(frozen=True)
class LandPlan:
    land: Land  # a closed one starts at its seam
    along: Lines
    across: Lines
    holes: tuple[tuple[Outline, Outline], ...]  # each with the box of blocks that is meshed as a ring around it


@dataclass(frozen=True)
class Plan:
    """Everything that determines the meshes. Equal plans share them."""

    surface: Surface
    lands: tuple[LandPlan, ...]
    splits: int  # cells along a block's side
    depths: Lines | None  # through the solid, if it is extruded
    film_points: int
    brief: Brief = field(compare=False)
    tetrahedra: TetrahedraPlan | None = None  # of the solid, if it comes from a file
    foci: tuple[Focus, ...] = field(default=(), compare=False)

    @property
    def splits_across(self) -> int:
        return 1 if self.surface.infinite else self.splits

    @property
    def film_nodes(self) -> int:
        """An estimate that ignores feeds."""
        blocks = [(land.along.blocks, land.across.blocks) for land in self.lands]
        return sum((2 * self.splits * along + 1) * (2 * self.splits_across * across + 1) for along, across in blocks)

    @property
    def unknowns(self) -> int:
        """An estimate, in all the equations together."""
        per_node = 1 + self.film_points * self.brief.heated
        if self.depths is not None:
            per_node += self.brief.solid_fields * (self.splits * (2 * self.depths.blocks - self.depths.thin) + 1)
        imported = self.tetrahedra.nodes * len(self.lands) if self.tetrahedra else 0
        return self.film_nodes * per_node + self.brief.solid_fields * imported

    def focused(self, foci: tuple[Focus, ...]) -> "Plan":
        """The plan for the same brief, graded toward these necks."""
        return make_plan(self.brief, foci) if foci else self

    def refined(self, refine: int, film_points: int | None = None) -> "Plan":
        """The plan at another level of refinement. The points across a 3-D film follow it, unless they are given."""
        return make_plan(replace(self.brief, refine=refine, film_points=film_points if self.film_points > 1 else 1))


def make_plan(brief: Brief, foci: tuple[Focus, ...] = ()) -> Plan:
    """Raises `CaseError` if the mesh would pass the limit on unknowns."""
    surface, depths = brief.surface, None
    lands = tuple(_land_plan(brief, index, foci) for index in range(len(surface.lands)))
    if brief.body is not None and brief.imported is None:
        thickest = (1 - SHAFT_BORE) * surface.lands[0].radius if surface.inward else math.inf
        depths = depth_lines(brief.body, brief.pad_size, thickest)
        depths = with_shear_layer(depths, brief.body) if _edge_layer(brief) else depths
    plan = Plan(surface, lands, 2 ** (brief.refine + 1), depths, brief.film_points or 7 + 2 * brief.refine, brief)
    plan = replace(plan, tetrahedra=_tetrahedra_plan(brief), foci=foci)
    if plan.unknowns > brief.max_unknowns:
        raise CaseError(
            f"gives about {plan.unknowns:,} unknowns, which need roughly {plan.unknowns * GB_PER_UNKNOWN:,.0f} GB; "
            f"the limit is {brief.max_unknowns:,}. Refine less, or raise solver.max_unknowns if there is the memory",
            "mesh.refine",
        )
    return plan


def _tetrahedra_plan(brief: Brief) -> TetrahedraPlan | None:
    if brief.body is None or brief.imported is None:
        return None
    lining = brief.body.lining.thickness if brief.body.lining else 0.0
    most = brief.max_unknowns // (brief.solid_fields * len(brief.surface.lands))
    return TetrahedraPlan(brief.imported, brief.refine, lining, brief.face_area, most)


def depth_lines(body: Body, face_size: float, thickest: float = math.inf) -> Lines:
    """Blocks through a body, finer toward its face, with a line under the lining."""
    thickness = min(body.thickness, thickest)
    lining = [body.lining.thickness] if body.lining and body.lining.thickness < thickness else []
    lines = graded_lines([0, *lining, thickness], thickness, [Attractor(0, max(0.45 * face_size, 0.1 * thickness))])
    return replace(lines, thin=sum(depth < THIN_LINING * thickness for depth in lining))


def _edge_layer(brief: Brief) -> float:
    """The thickness of a lining that distorts, or 0."""
    lining = brief.body.lining if brief.body is not None and brief.solid_fields >= 3 else None
    return lining.thickness if lining else 0.0


def _land_plan(brief: Brief, index: int, foci: tuple[Focus, ...]) -> LandPlan:
    land = brief.surface.lands[index]
    boxes = [(feed, _hole_box(feed, land)) for feed in land.feeds if feed.kind == "hole"]
    boxes += [(disc, _disc_box(disc, land, brief.surface)) for disc in land.recesses if disc.kind == "disc"]
    grooves = [feed for feed in (*land.feeds, *land.recesses) if feed.kind in ("axial_groove", "box")]
    edges = [edge for feed in grooves + [box for _, box in boxes] for edge in (feed.start, feed.end)]
    edges += brief.along_breaks
    if land.closed:
        seam = _seam(edges, [box for _, box in boxes])
        land = replace(land, start=seam, end=seam + TURN)
    if brief.surface.chart == "cylinder":
        boxes = [(_wrapped(hole, land), _wrapped(box, land)) for hole, box in boxes]
    holes = tuple(boxes)
    along = _along_lines(brief, land, edges, holes, [focus for focus in foci if (focus.land, focus.axis) == (index, 0)])
    return LandPlan(land, along, _across_lines(brief, land, foci), holes)


def _along_lines(
    brief: Brief, land: Land, edges: list[float], holes: tuple[tuple[Outline, Outline], ...], foci: list[Focus]
) -> Lines:
    surface = brief.surface
    size = min(surface.pad_span / 3.5, TURN / 12 if surface.chart != "plane" else math.inf) / brief.fineness
    if surface.infinite:
        size = surface.pad_span / 24
    marks = [land.start + (edge - land.start) % TURN for edge in edges] if surface.chart == "cylinder" else edges
    marks = [mark for mark in marks if land.start <= mark <= land.end]
    edge_size = (GAS_EDGE_SHARE if brief.gas else EDGE_SHARE) * min(size, surface.width / land.radius)
    sharp = [
        mark for mark in marks if not any(abs(box.arc_from(mark)) <= (box.end - box.start) * 0.51 for _, box in holes)
    ]
    attractors = [Attractor(mark, edge_size) for mark in sharp + [land.start, land.end] * (not land.closed)]
    attractors += [Attractor(hole.centre[0], 0.8 * (hole.end - hole.start), hole.end - hole.start) for hole, _ in holes]
    attractors += [focus.attractor for focus in foci]
    for recess in (recess for recess in land.recesses if recess.kind == "box" and not surface.infinite):
        at_corner = _corner_size(recess, land, surface) / land.radius
        attractors += [Attractor(edge, at_corner) for edge in (recess.start, recess.end)]
    attractors += [replace(zone, place=land.start + (zone.place - land.start) % TURN) for zone in brief.ruptures]
    breaks = [land.start, land.end, *marks, *(hole.centre[0] for hole, _ in holes)]
    lines = graded_lines(breaks, size, attractors, TURN if land.closed else None)
    if (lining := _edge_layer(brief)) and not land.closed:  # not narrowed, as the next block holds the peak pressure
        lines = stretched(lines, -1 if surface.sense > 0 else 0, lining / land.radius)
    return lines


def _across_lines(brief: Brief, land: Land, foci: tuple[Focus, ...]) -> Lines:
    surface = brief.surface
    if surface.infinite:
        return Lines((land.low, land.high), (1.0,))
    size = surface.width / 2.5 / brief.fineness
    share = GAS_SIDE_SHARE if brief.gas else EDGE_SHARE
    marks = [land.low, land.high, *brief.across_breaks]
    attractors = [Attractor(mark, share * min(size, _loaded_length(surface, land, foci, mark) / 2)) for mark in marks]
    attractors += [focus.attractor for focus in foci if focus.axis == 1]
    for recess in land.recesses:
        middle, width = recess.centre[1], recess.high - recess.low
        if recess.kind == "disc":
            box = _disc_box(recess, land, surface)
            marks += [box.low, middle, box.high]
            attractors.append(Attractor(middle, 0.8 * width, width))
        else:
            marks += [recess.low, recess.high]
            attractors += [Attractor(edge, _corner_size(recess, land, surface)) for edge in marks[-2:]]
    for feed in land.feeds:
        middle, width = feed.centre[1], feed.high - feed.low
        if feed.kind == "hole":
            box = _hole_box(feed, land)
            marks += [box.low, middle, box.high]
            attractors.append(Attractor(middle, 0.45 * width, width))
        else:
            marks += [feed.low, feed.high]
            if feed.kind == "axial_groove" and width < surface.width * (1 - 1e-9):
                marks.append(middle)  # so that a slit has a node between its tips
                attractors += [Attractor(tip, share * size) for tip in (feed.low, feed.high)]
    lines = graded_lines([min(max(mark, land.low), land.high) for mark in marks], size, attractors)
    if lining := _edge_layer(brief):
        for end in (0, -1):
            lines = stretched(narrowed(lines, end, lining, marks), end, lining)
    return lines


def _loaded_length(surface: Surface, land: Land, foci: tuple[Focus, ...], across: float) -> float:
    """Pressure falls to a side over about this length. A neck at one side does not shorten it at the other."""
    distances = [abs(focus.place - across) for focus in foci if focus.axis == 1]
    necked = min(distances, default=0.0) < FAR_SIDE * surface.width
    lengths = [4 * focus.width for focus in foci if focus.axis == 0 and necked and not focus.is_lip]
    return min([surface.pad_span, *lengths]) * land.radius


def _hole_box(hole: Outline, land: Land) -> Outline:
    """A box that keeps clear of edges and other feeds. It is tight, as cells askew to the motion smear a cavity."""
    room = [0.15 * (hole.high - hole.low), 0.6 * (hole.low - land.low), 0.6 * (land.high - hole.high)]
    room += [0.4 * separation(hole, other, land.radius) for other in (*land.feeds, *land.recesses) if other is not hole]
    behind = (hole.start - land.start) % TURN
    ahead = land.end - land.start - behind - (hole.end - hole.start)
    room += (
        [0.3 * (TURN - hole.end + hole.start) * land.radius]
        if land.closed
        else [0.6 * land.radius * min(behind, ahead)]
    )
    margin = min(room)
    arc = margin / land.radius
    return Outline("box", hole.start - arc, hole.end + arc, hole.low - margin, hole.high + margin)


def _disc_box(disc: Outline, land: Land, surface: Surface) -> Outline:
    """The box of blocks around a round recess, which stays clear of its neighbours' boxes."""
    diameter = disc.high - disc.low
    margin = min(0.25, 0.45 * sill(disc, land, surface) / diameter)
    arc, width = margin * (disc.end - disc.start), margin * diameter
    return Outline("box", disc.start - arc, disc.end + arc, disc.low - width, disc.high + width)


def _corner_size(recess: Outline, land: Land, surface: Surface) -> float:
    return CORNER_SHARE * min(shorter_side(recess, surface), sill(recess, land, surface))


def _seam(edges: list[float], boxes: list[Outline]) -> float:
    """An angle at which to cut the bush open: a line that the mesh needs anyway, clear of every hole."""
    for edge in edges or [0.0]:
        if all(abs(box.arc_from(edge)) >= (box.end - box.start) / 2 - 1e-9 for box in boxes):
            return (edge + math.pi) % TURN - math.pi
    raise CaseError("staggered holes cover the whole circumference; line them up, or use a ring groove", "bearing.feed")


def _wrapped(outline: Outline, land: Land) -> Outline:
    shift = TURN * math.floor((outline.centre[0] - land.start) / TURN)
    return replace(outline, start=outline.start - shift, end=outline.end - shift)
