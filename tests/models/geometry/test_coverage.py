"""A measured face that overshoots its pad, misses part of it, or contradicts itself."""

import numpy as np
import pytest
from bearings import slider

from oilwedge.solving import check

GRID = [(x, y, -0.2 * x) for x in range(0, 101, 5) for y in range(0, 81, 20)]
SCATTER = [*np.random.default_rng(1).random((400, 3)) * (100, 80, 1), *((x, y, 0) for x in (0, 100) for y in (0, 80))]


@pytest.mark.parametrize(
    ("points", "doubt"),
    [
        (GRID, None),
        (GRID + GRID, None),
        (SCATTER, None),
        ([(x + 1e-4 * y, y + 1e-4 * x, height) for x, y, height in GRID], None),
        ([(x, y, 0) for x in (0, 80, 100) for y in (0, 80)], None),
        ([(1.1 * x - 5, y, height) for x, y, height in GRID], None),
        ([(6 * x, y, height) for x, y, height in GRID], "spans 0 to 6 pad lengths"),
        ([point for point in GRID if not 25 < point[0] < 75], "no points around 50% of the length"),
        ([*GRID, (50, 40, 14)], "up to 12 um from their mean"),
    ],
)
def test_it_is_warned_of(tmp_path, points, doubt):
    np.savetxt(tmp_path / "face.csv", points, delimiter=",", header="x [mm],y [mm],height [um]", comments="")
    case = slider(bearing__width="80 mm", bearing__profile=[{"kind": "measured", "file": str(tmp_path / "face.csv")}])
    notes = [note for note in check(case)[0].notes if "spike" not in note]
    assert [doubt in note for note in notes] == [True] * bool(doubt)
