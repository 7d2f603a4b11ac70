"""Scores and ridges in a measured face: the cubic surface must not ring beside them, and the mesh must follow them."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.ndimage import median_filter
from scipy.spatial import Delaunay

from oilwedge.arrays import Array
from oilwedge.models.geometry.faces import Depths, spread_evenly

BULGE = 4  # times the cubic's usual distance from the flat facets: a smooth crest passes its points by no more
NARROW = 0.1  # of the pad: the usual cells feel anything wider
LEAST_DEPTH = 2e-6  # m: less is waviness on any film that a score could drain
MOST_SCORES = 4  # in each direction, since each costs several rows of cells
MOST_LINES, SECTIONS = 2048, 31  # of a face's section, and the sections whose median is taken


def tamed_on_grid(cubic: Depths, columns: Array, rows: Array, depths: Array) -> Depths:
    def corners(along: Array, across: Array) -> Array:
        column, row = (np.searchsorted(lines[1:-1], at) for lines, at in ((columns, along), (rows, across)))
        return np.stack([depths[column + ahead, row + aside] for ahead in (0, 1) for aside in (0, 1)], axis=-1)

    facets = RegularGridInterpolator((columns, rows), depths, bounds_error=False)
    return _tamed(cubic, lambda along, across: facets((along, across)), corners)


def tamed_on_triangles(cubic: Depths, triangles: Delaunay, depths: Array) -> Depths:
    def corners(along: Array, across: Array) -> Array:
        return np.asarray(depths[triangles.simplices[triangles.find_simplex(np.stack([along, across], axis=-1))]])

    return _tamed(cubic, LinearNDInterpolator(triangles, depths), corners)


def _tamed(cubic: Depths, facets: Depths, corners: Depths) -> Depths:
    """The cubic, kept near the range of the points around each place. Beside a wall it would invent a ridge."""
    samples = spread_evenly(1024).T
    bulge = BULGE * np.nanmedian(np.abs(cubic(*samples) - facets(*samples)))

    def depths(along: Array, across: Array) -> Array:
        around = corners(along, across)
        return np.clip(cubic(along, across), around.min(axis=-1) - bulge, around.max(axis=-1) + bulge)

    return depths


def score_lines(depths: Depths, places: Array, axis: int) -> tuple[float, ...]:
    """The rims and middles of the deepest narrow features that cross this axis and run over most of the pad.

    `places` are the measured points. All are shares of the pad.
    """
    lines = np.unique(places[:, axis])
    if len(lines) > len(places) / 2 and np.ptp(places[:, 1 - axis]):  # scattered points
        lines = np.linspace(0, 1, round(np.sqrt(len(places))))
    lines = lines[(lines >= 0) & (lines <= 1)][:: 1 + len(lines) // MOST_LINES]
    if (reach := int(NARROW * len(lines))) < 1:
        return ()
    grid = np.meshgrid(lines, np.linspace(0, 1, SECTIONS))
    section = np.median(depths(*grid[:: 1 - 2 * axis]), axis=0)
    relief = np.abs(section - median_filter(section, 2 * reach + 1, mode="nearest"))
    runs = np.flatnonzero(np.diff(np.r_[False, relief > max(LEAST_DEPTH, 0.05 * relief.max()), False])).reshape(-1, 2)
    deepest = sorted(runs.tolist(), key=lambda run: -relief[slice(*run)].max())[:MOST_SCORES]
    rims = [lines[np.clip([first - 1, last], 0, len(lines) - 1)] for first, last in deepest]
    return tuple(float(share) for low, high in rims for share in (low, (low + high) / 2, high))
