"""The machined shape of the gap: clearance, lobes, misalignment and the profile's terms."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables import profile
from oilwedge.case.tables.bearing import TURN, Journal, Thrust
from oilwedge.errors import CaseError
from oilwedge.models.geometry.faces import Faces, MeasuredFace
from oilwedge.models.geometry.surface import Points, Surface

type Height = Callable[[Points], Array]


@dataclass(frozen=True)
class Shape:
    """A sum of heights, with the lines on which it has a step or kink."""

    terms: tuple[Height, ...]
    along_breaks: tuple[float, ...]
    across_breaks: tuple[float, ...]
    faces: tuple[MeasuredFace, ...] = ()
    notes: tuple[str, ...] = ()  # warnings about the measurements

    def __call__(self, points: Points) -> Array:
        return sum((term(points) for term in self.terms), np.zeros_like(points.along))

    def measured(self, points: Points) -> Array:
        """The measured faces' part of it."""
        parts = (face(points) * (face.pad is None or points.pad == face.pad - 1) for face in self.faces)
        return sum(parts, np.zeros_like(points.along))

    @property
    def spikes(self) -> list[str]:
        return list(dict.fromkeys(face.spike for face in self.faces if face.spike))


def make_shape(case: Tables, surface: Surface) -> Shape:
    faces, notes = _measured_faces(case, surface)
    terms = [_on_pad(term, _height(term, surface, faces)) for term in case.bearing.profile]
    if isinstance(case.bearing, Journal):
        terms.append(_bore(case, case.bearing, surface))
    if isinstance(case.bearing, Thrust) and case.bearing.end_play is not None:
        terms.append(_slack_side(case.bearing, surface, Shape(tuple(terms), (), ())))
    if isinstance(case.bearing, Thrust) and case.operation.misalignment:
        terms.append(_tilted_collar(case, surface))
    along = [angle for term in case.bearing.profile for angle in _along_breaks(term, surface, faces)]
    pockets = [term for term in case.bearing.profile if isinstance(term, profile.Pocket) and term.width < 1]
    middle = surface.lands[0].low + surface.width / 2
    across = [middle + side * pocket.width * surface.width / 2 for pocket in pockets for side in (-1, 1)]
    across += [surface.lands[0].low + share * surface.width for face in faces.values() for share in face.scores[1]]
    return Shape(tuple(terms), tuple(along), tuple(across), tuple(faces.values()), notes)


def designed_relief(case: Tables, surface: Surface) -> Shape:
    """The profile's terms that need no file."""
    terms = [term for term in case.bearing.profile if not isinstance(term, profile.Measured)]
    return Shape(tuple(_on_pad(term, _height(term, surface, {})) for term in terms), (), ())


def _measured_faces(case: Tables, surface: Surface) -> tuple[Faces, tuple[str, ...]]:
    terms = [term for term in case.bearing.profile if isinstance(term, profile.Measured)]
    if not terms:
        return {}, ()
    from oilwedge.models.geometry.measured import measured_gaps

    return measured_gaps(terms, surface)


def _on_pad(term: profile.Profile, height: Height) -> Height:
    if term.pad is None:
        return height
    index = term.pad - 1
    return lambda points: height(points) * (points.pad == index)


def _height(term: profile.Profile, surface: Surface, faces: Faces) -> Height:
    if isinstance(term, profile.Measured):
        return faces[term]
    if isinstance(term, profile.Cutaway):
        return lambda points: term.depth * (np.cos(points.along - term.angle) > np.cos(term.arc / 2) - 1e-14)
    return lambda points: _pad_height(term, *surface.fractions(points))


def _pad_height(
    term: profile.Taper | profile.Crown | profile.Step | profile.Pocket, along: Array, across: Array
) -> Array:
    match term:
        case profile.Taper():
            return term.depth * np.maximum(1 - along / term.fraction, 0)
        case profile.Crown():
            return term.along * (2 * along - 1) ** 2 + term.across * (2 * across - 1) ** 2
        case profile.Step():
            return term.depth * (along < term.fraction)
    return term.depth * ((along > term.start) & (along < term.end) & (np.abs(2 * across - 1) < term.width))


def _along_breaks(term: profile.Profile, surface: Surface, faces: Faces) -> list[float]:
    if isinstance(term, profile.Cutaway):
        return [term.angle - term.arc / 2, term.angle + term.arc / 2]
    fractions = [0.0, *(getattr(term, key) for key in ("fraction", "start", "end") if hasattr(term, key))]
    fractions += faces[term].scores[0] if isinstance(term, profile.Measured) else ()
    starts = surface.pad_starts if term.pad is None else surface.pad_starts[term.pad - 1 : term.pad]
    return [start + fraction * surface.pad_span for start in starts for fraction in fractions]


def _bore(case: Tables, bearing: Journal, surface: Surface) -> Height:
    """The gap around a centred journal."""
    assembled = bearing.clearance
    machined = assembled / (1 - (bearing.preload or 0))
    closest = bearing.pivot.offset if bearing.pivot else 0.5 if bearing.lobe_offset is None else bearing.lobe_offset
    outer = bearing.floating_bush.radial_clearance if bearing.floating_bush else None
    slope, direction = misalignment(case)

    def gap(points: Points) -> Array:
        angle = (surface.fractions(points)[0] - closest) * surface.pad_span
        inner = (
            machined - (machined - assembled) * np.cos(angle) - slope * points.across * np.cos(points.along - direction)
        )
        return inner if outer is None else np.where(points.land == 0, inner, outer)

    return gap


def misalignment(case: Tables) -> tuple[float, float]:
    """The slope of the shaft or collar, and its direction."""
    direction = case.operation.misalignment_direction
    return case.operation.misalignment or 0.0, TURN / 2 if direction is None else direction


def _tilted_collar(case: Tables, surface: Surface) -> Height:
    """Where it comes nearer to the pads on one side, it leaves those on the other."""
    slope, direction = misalignment(case)
    return lambda points: (2 * surface.side(points.land) - 1) * slope * points.across * np.cos(points.along - direction)


def _slack_side(bearing: Thrust, surface: Surface, faces: Shape) -> Height:
    """The two gaps add up to the end play: over the pivots, or where fixed pads are highest.

    On a rigid carrier that is at the highest pad. A levelling washer brings all to their mean.
    """
    if bearing.pivot is None:
        points = _samples(surface)
    else:
        along = np.array(surface.pad_starts) + bearing.pivot.offset * surface.pad_span
        chart = surface.true(np.column_stack([along, np.full_like(along, bearing.pivot.radius)]))[:, None]
        points = surface.locate(chart, np.arange(len(along)))
    each = faces(points).min(axis=1)
    height = float(each.min() if bearing.load_sharing == "runner" else each.mean())
    return lambda points: ((bearing.end_play or 0.0) - 2 * height) * surface.side(points.land) + 0 * points.along


def _samples(surface: Surface) -> Points:
    """A fine grid over each pad, a hair inside its edges."""
    along, across = (grid.ravel() for grid in np.meshgrid(*(np.linspace(1e-9, 1 - 1e-9, n) for n in (201, 41))))
    starts, land = np.array(surface.pad_starts)[:, None], surface.lands[0]
    chart = np.stack(np.broadcast_arrays(starts + along * surface.pad_span, land.low + across * surface.width), axis=-1)
    return surface.locate(surface.true(chart), np.arange(len(starts)) * (not land.closed))


def check_position(case: Tables, surface: Surface, shape: Shape) -> None:
    """Between pads or lobes a journal can pass its assembled clearance, until it meets a lobe or a pivot."""
    bearing, ratio, angle = case.bearing, case.operation.eccentricity_ratio, case.operation.position_angle
    if not isinstance(bearing, Journal) or ratio is None or ratio < 1:
        return
    if bearing.pivot is not None and (bearing.pivot.yields or case.model.distortion != "none"):
        return  # only the solve can tell how far the pads give way
    points = _samples(surface)
    if bearing.pivot is not None:
        over_pivots = np.array(surface.pad_starts)[:, None] + bearing.pivot.offset * surface.pad_span
        points = Points(over_pivots, 0 * over_pivots, points.land, points.pad)
    approach = bearing.clearance * np.cos(points.along - (TURN / 2 if angle is None else angle))
    most = (shape(points) / np.maximum(approach, 1e-300)).min()
    if ratio >= most:
        raise CaseError(
            f"must be below {most:.4g}, where the journal touches in this direction", "operation.eccentricity_ratio"
        )
