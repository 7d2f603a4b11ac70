"""Warnings about where a face was measured: off the pad, twice over, or not at all. Places are shares of the pad."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from oilwedge.arrays import Array
from oilwedge.models.geometry.faces import spread_evenly

OVERSHOOT = 0.25  # of the pad; a scan may well cover its surroundings by less
JITTER = 2e-3  # of the pad: points that differ by less lie on one line of a grid
SAMPLES = 1000
HOLE = 3.5  # times the points' usual spacing; no place is over about 3 times that from a random scatter
SMALLEST_HOLE = 0.05  # of the pad, from its middle to its rim
DISAGREEING, LEAST_DISAGREEMENT = 0.2, 1e-6  # of the face's relief, and m


def coverage_notes(file: Path, along: Array, across: Array, infinite: bool) -> Iterator[str]:
    places = along[:, None] if infinite else np.column_stack([along, across])
    if (beyond := np.abs(places - 0.5).max(axis=1) > 0.5 + OVERSHOOT).any():
        yield (
            f"{file.name} has {beyond.mean():.0%} of its points far off the pad, and they are left out; it spans "
            f"{along.min():.2g} to {along.max():.3g} pad lengths from the leading edge, so check its origin and units"
        )
    elif (hole := _hole(places)) is not None:
        place = f"{hole[0]:.0%} of the length" + ("" if infinite else f" and {hole[1]:.0%} of the width")
        yield f"{file.name} has no points around {place}; the face there is interpolated, which may hide wear or a burr"


def _hole(places: Array) -> Array | None:
    """The place that is farthest from any point, if it stands out. Distances count in each axis's usual step."""
    gaps = [np.diff(np.unique(axis)) for axis in places.T]
    steps = np.array([np.median(gap[gap > JITTER]) if gap.max() > JITTER else JITTER for gap in gaps])
    samples = spread_evenly(SAMPLES)[:, : places.shape[1]]
    tree = KDTree(places / steps)
    distances, nearest = tree.query(samples / steps)
    worst, spacing = int(distances.argmax()), np.median(tree.query(tree.data[:: len(places) // SAMPLES + 1], k=[2])[0])
    is_wide = np.abs(samples[worst] - places[nearest[worst]]).max() > SMALLEST_HOLE
    return samples[worst] if is_wide and distances[worst] > HOLE * spacing else None


def repeat_notes(file: Path, readings: Array, means: Array) -> Iterator[str]:
    """`means` has, for each reading, the mean of all at its place."""
    known = ~np.isnan(readings)
    off = np.abs(readings - means)[known].max(initial=0.0)
    if off > LEAST_DISAGREEMENT and 2 * off > DISAGREEING * np.ptp(readings[known]):
        yield (
            f"{file.name} gives some places more than once, with heights up to {off * 1e6:.3g} um from their mean; "
            "the mean is used, which may hide a high spot"
        )
