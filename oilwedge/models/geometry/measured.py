"""A measured face, interpolated from points or a grid."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator, NearestNDInterpolator, PchipInterpolator, RectBivariateSpline
from scipy.spatial import ConvexHull, Delaunay, KDTree, QhullError

from oilwedge.arrays import Array
from oilwedge.case.tables.profile import Measured
from oilwedge.case.text.face import read_face
from oilwedge.errors import CaseError
from oilwedge.models.geometry.coverage import coverage_notes, repeat_notes
from oilwedge.models.geometry.faces import Depths, Faces, MeasuredFace
from oilwedge.models.geometry.scores import score_lines, tamed_on_grid, tamed_on_triangles
from oilwedge.models.geometry.surface import Surface

MARGIN = 0.03  # of the pad: a probe cannot reach the very edge
ON_EDGE = 1e-4  # of the pad: a place that is typed with few digits may lie so far outside
MOST_DROPOUTS = 0.1  # of the points; with more, the face is as much guessed as measured
PLANE_POINTS = 6  # a corner's neighbours, two deep
FARTHEST = 100  # pad lengths or widths, and
HIGHEST = 10  # m: beyond these a unit is wrong
PATCHES = 64  # along each side of the pad; only the highest point in each is a summit
AROUND, BROAD = 8, 3  # a summit's neighbours, and how many of them are as high on anything broader than a ridge
SPIKE_SHARE = 0.5  # of a face's range of heights


def measured_gaps(terms: list[Measured], surface: Surface) -> tuple[Faces, tuple[str, ...]]:
    """The gap that each face adds, and the warnings about the files.

    All share one datum, the highest point of any pad, so that pads may differ in height.
    """
    notes = list[str]()
    read = {term: _in_fractions(term, surface, notes.extend) for term in terms}
    notes += [note for term, (*_, heights) in read.items() for note in _dropout_notes(term.file, heights)]
    faces = {term: _filled(term.file, *face, surface.infinite) for term, face in read.items()}

    def gap(term: Measured, along: Array, across: Array, depths: Array) -> MeasuredFace:
        file = term.file
        interpolate = _trace(file, along, depths) if surface.infinite else _map(file, along, across, depths)
        points = np.column_stack([along, across, depths])
        summits, scores = _summits(points), (score_lines(interpolate, points, 0), score_lines(interpolate, points, 1))
        return MeasuredFace(surface, term.pad, interpolate, summits, _spike(file, summits, surface.infinite), scores)

    gaps = {term: gap(term, along, across, heights.max() - heights) for term, (along, across, heights) in faces.items()}
    tops = {term: float(heights.max()) for term, (*_, heights) in faces.items()}
    gaps = _on_one_datum(terms, gaps, tops)
    notes += [
        f"the heights of {term.file.name}, up to {tops[term] * 1e6:.3g} um, add to those of the file for every pad, "
        f"and so shift pad {term.pad}; if both are of the whole face, give each pad one file"
        for term in terms
        if term.pad and tops[term] and any(other.pad is None for other in terms)
    ]
    for term, (along, across, _) in read.items():
        notes += coverage_notes(term.file, along, across, surface.infinite)
    return gaps, tuple(dict.fromkeys(notes))


def _on_one_datum(terms: list[Measured], faces: Faces, tops: dict[Measured, float]) -> Faces:
    """Each face comes with its depths below its own top. The heights of a pad's files add, so one takes the datum."""
    by_pad = {term.pad: [other for other in terms if other.pad in (None, term.pad)] for term in terms}
    shared_alone = len(by_pad.keys() - {None}) < len(faces[terms[0]].surface.pad_starts)  # on any pad
    stacks = [files for pad, files in by_pad.items() if pad is not None or shared_alone]
    datum = max(_highest([(faces[term], tops[term]) for term in files]) for files in stacks)
    takers = {(by_pad.get(None) or files)[0] for files in by_pad.values()}
    return {
        term: face.deepened(datum * (term in takers) / terms.count(term) - tops[term]) for term, face in faces.items()
    }


def _highest(layers: list[tuple[MeasuredFace, float]]) -> float:
    """Of the sum of these faces, each with its top. A shoulder beyond the pad's edge is no part of it."""
    places = np.concatenate([face.summits[:, :2] for face, _ in layers])
    on_pad = _is_on_pad(places)
    along, across = places[on_pad].T if on_pad.any() else np.clip(places, 0, 1).T
    return float(np.max(np.sum([top - face.depths(along, across) for face, top in layers], axis=0)))


def _summits(points: Array) -> Array:
    """Each row is shares along and across, and a depth."""
    points = points[np.argsort(points[:, 2], kind="stable")]
    along, across = np.floor(np.clip(points[:, :2], -1, 2) * PATCHES).T
    patches = 2 * (4 * PATCHES * along + across) + _is_on_pad(points[:, :2])
    return points[np.unique(patches, return_index=True)[1]]


def _is_on_pad(places: Array) -> Array:
    return np.asarray((np.abs(places - 0.5) <= 0.5 + ON_EDGE).all(axis=1))


def _spike(file: Path, summits: Array, infinite: bool) -> str:
    """A remark if one narrow peak makes up most of a face's relief."""
    around, broad = (2, 1) if infinite else (AROUND, BROAD)
    if len(summits) < 3 * around:
        return ""
    places, depths = summits[:, :2] / (np.ptp(summits[:, :2], axis=0) + 1e-30), summits[:, 2]
    heights = np.sort(depths[KDTree(places).query(places, k=around + 1)[1][:, 1:]])[:, broad - 1] - depths
    (along, across, _), height = summits[heights.argmax()], heights.max()
    if height <= SPIKE_SHARE * np.ptp(depths):
        return ""
    place = f"{along:.0%} of the length" + f" and {across:.0%} of the width" * (not infinite)
    return (
        f"{file.name} has a spike of {height * 1e6:.3g} um at {place}, and the film is measured over it; "
        "if it is dust or a dropout's mark, leave its height empty"
    )


def _dropout_notes(file: Path, heights: Array) -> Iterator[str]:
    lost = int(np.isnan(heights).sum())
    count = f"no height at {lost} of its {len(heights)} points"
    if lost > MOST_DROPOUTS * len(heights):
        problem = f"has {count}; at most {MOST_DROPOUTS:.0%} are filled in, so measure it again"
        raise CaseError(problem, "bearing.profile", str(file))
    if lost:
        yield f"{file.name} has {count}; these dropouts are interpolated, which may hide a high spot"


def _filled(file: Path, along: Array, across: Array, heights: Array, infinite: bool) -> tuple[Array, Array, Array]:
    """With the dropouts interpolated, which keeps a grid a grid. A trace needs only to leave them out."""
    known = ~np.isnan(heights)
    if infinite or known.all():
        return along[known], across[known], heights[known]
    places = np.column_stack([along, across])
    # A corner may drop out, but not a whole edge.
    if places[known].min(axis=0).max() > MARGIN or places[known].max(axis=0).min() < 1 - MARGIN:
        raise _refuse(file, along[known], across[known])
    heights = heights.copy()
    try:
        heights[~known] = CloughTocher2DInterpolator(places[known], heights[known])(places[~known])
    except QhullError:
        raise _refuse(file, along[known], across[known]) from None
    tree, measured = KDTree(places[known]), heights[known]
    for index in np.flatnonzero(np.isnan(heights)):  # outside the measured points: on the plane through the nearest
        _, near = tree.query(places[index], k=min(PLANE_POINTS, len(measured)))
        middle, level = tree.data[near].mean(axis=0), measured[near].mean()
        slope = np.linalg.lstsq(tree.data[near] - middle, measured[near] - level, rcond=1e-6)[0]
        heights[index] = level + (places[index] - middle) @ slope
    return along, across, heights


def _in_fractions(
    term: Measured, surface: Surface, warn: Callable[[Iterator[str]], None]
) -> tuple[Array, Array, Array]:
    face, land = read_face(term.file, surface.chart, surface.infinite, term.columns), surface.lands[0]
    along, across = np.array(face.along), np.array(face.across)
    if face.cartesian:  # from the bearing's axis, with the leading edge on the x axis
        along, across = np.arctan2(across, along), np.hypot(along, across)
        along = (along - surface.pad_span / 2 + np.pi) % (2 * np.pi) - np.pi + surface.pad_span / 2
    along = surface.nominal(np.column_stack([along, across]))[:, 0]
    low = land.low if surface.chart == "sector" else 0.0
    places, same = np.unique(
        np.column_stack([along / surface.pad_span, (across - low) / surface.width]), axis=0, return_inverse=True
    )
    if not np.abs(places).max() < FARTHEST:
        raise CaseError("has points far off the pad; check the units", "bearing.profile", str(term.file))
    if (np.abs(face.heights) > HIGHEST).any():
        raise CaseError(f"has heights above {HIGHEST:g} m; check the units", "bearing.profile", str(term.file))
    readings = np.bincount(same, ~np.isnan(face.heights))
    means = np.bincount(same, np.nan_to_num(face.heights)) / np.where(readings, readings, np.nan)
    warn(repeat_notes(term.file, np.array(face.heights), means[same]))
    return places[:, 0], places[:, 1], means


def _refuse(file: Path, along: Array, across: Array) -> CaseError:
    spans = f"{along.min():.0%} to {along.max():.0%} of its length "
    spans += f"and {across.min():.0%} to {across.max():.0%} of its width"
    remedy = f"measure to within {MARGIN:.0%} of every edge and corner, and check the units"
    return CaseError(f"does not cover the pad: its points span {spans}; {remedy}", "bearing.profile", str(file))


def _trace(file: Path, along: Array, depths: Array) -> Depths:
    if along.min() > MARGIN or along.max() < 1 - MARGIN:
        raise _refuse(file, along, np.array([0.0, 1.0]))
    curve = PchipInterpolator(along, depths)
    return lambda first, _: curve(np.clip(first, along.min(), along.max()))


def _map(file: Path, along: Array, across: Array, depths: Array) -> Depths:
    places = np.column_stack([along, across])
    corners = np.array([[first, second, 1] for first in (MARGIN, 1 - MARGIN) for second in (MARGIN, 1 - MARGIN)])
    try:
        covered = (ConvexHull(places).equations @ corners.T).max() <= 1e-9
    except QhullError:
        covered = False
    if not covered:
        raise _refuse(file, along, across)
    columns, rows = np.unique(along), np.unique(across)
    if len(columns) * len(rows) == len(depths):
        degrees = {"kx": min(3, len(columns) - 1), "ky": min(3, len(rows) - 1)}
        grid = columns, rows, depths.reshape(len(columns), -1)
        return tamed_on_grid(RectBivariateSpline(*grid, **degrees).ev, *grid)
    triangles, nearest = Delaunay(places), NearestNDInterpolator(places, depths)
    smooth = tamed_on_triangles(CloughTocher2DInterpolator(triangles, depths), triangles, depths)

    def heights(first: Array, second: Array) -> Array:
        inside = smooth(first, second)
        return np.where(np.isnan(inside), nearest(first, second), inside)

    return heights
