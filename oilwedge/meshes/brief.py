"""All that the meshes need to know of a bearing. It is drawn up once, so that remeshing never goes back to the case."""

import math
from dataclasses import dataclass

from oilwedge.case.tables.bearing import TURN
from oilwedge.case.tables.solids import Body
from oilwedge.meshes.cad.placing import face_area
from oilwedge.meshes.grading import Attractor
from oilwedge.models.geometry.imported import ImportedBody
from oilwedge.models.geometry.surface import Surface
from oilwedge.models.problem import Problem

TEXTURED_FINENESS = 1.6  # contact and measured waviness vary within the usual blocks


@dataclass(frozen=True)
class Brief:
    surface: Surface
    along_breaks: tuple[float, ...]  # where the gap has a step or kink
    across_breaks: tuple[float, ...]
    ruptures: tuple[Attractor, ...]
    fineness: float  # how much finer than usual the face needs its blocks
    gas: bool
    body: Body | None  # behind the wall's face, if it is meshed
    pad_size: float  # the shorter side, m
    refine: int
    film_points: int | None  # across the gap, unless they follow `refine`
    heated: bool  # whether the film's temperature is a field
    solid_fields: int  # unknowns at each of the body's nodes
    max_unknowns: int
    imported: ImportedBody | None = None  # that body's shape, unless it is extruded
    face_area: float = 0.0  # of one pad


def make_brief(problem: Problem) -> Brief:
    case, shape, roughness = problem.case, problem.shape, problem.case.bearing.roughness
    textured = bool(shape.faces) or (roughness is not None and roughness.model != "none")
    return Brief(
        surface=problem.surface,
        along_breaks=shape.along_breaks,
        across_breaks=shape.across_breaks,
        ruptures=tuple(_rupture_zone(problem)),
        fineness=TEXTURED_FINENESS if textured else 1.0,
        gas=problem.fluid.is_gas,
        body=problem.wall_body if problem.needs_solid else None,
        pad_size=min(case.bearing.pad_size),
        refine=case.mesh.refine,
        film_points=case.mesh.film_points if case.model.layered else 1,
        heated=case.model.layered or case.model.thermal == "adiabatic",
        solid_fields=(case.model.thermal == "conjugate") + 3 * problem.distorts(problem.wall_body),
        max_unknowns=case.solver.max_unknowns,
        imported=problem.imported,
        face_area=face_area(case),
    )


def _rupture_zone(problem: Problem) -> list[Attractor]:
    """A journal's film ruptures soon after its thinnest gap, and the dynamic coefficients depend on just where."""
    case, sense = problem.case, problem.surface.sense
    if problem.surface.chart != "cylinder" or case.model.cavitation == "none" or case.bearing.pivot is not None:
        return []
    if getattr(case.bearing, "preload", 0):  # every lobe has a rupture of its own, in its second half
        span = problem.surface.pad_span
        return [
            Attractor((start + (0.5 + 0.2 * sense) * span) % TURN, math.radians(9), 0.25 * span)
            for start in problem.surface.pad_starts
        ]
    given = (case.operation.position_angle, case.operation.load_angle, math.pi)
    position = next(angle for angle in given if angle is not None)
    beyond = math.radians(50 if case.operation.eccentricity_ratio is None else 25)
    return [Attractor((position + sense * beyond) % TURN, math.radians(11), math.radians(30))]
