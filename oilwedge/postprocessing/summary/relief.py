"""Relief of a measured face that lies between the points at which the film is computed.

A coarser mesh misses it too, so the error estimate cannot show it.
"""

from collections.abc import Iterator

import numpy as np

from oilwedge.models.geometry.faces import spread_evenly
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.film.space import basis_at, from_points

SAMPLES, MOST_IN_CELL, LEAST_IN_CELL = 200_000, 256, 16
NOTICEABLE = 0.1  # of the film's conductance


def hidden_relief(loop: Staggered) -> Iterator[str]:
    """Compares each cell's cube of the gap with what a fine sampling of the face gives. Collective."""
    space, shape = loop.space, loop.problem.shape
    if not shape.faces:
        return
    places = spread_evenly(int(np.clip(4 * SAMPLES / space.index_map.size_global, LEAST_IN_CELL, MOST_IN_CELL)))
    samples = loop.problem.surface.locate(basis_at(places) @ space.cell_chart, space.points.land[:, 0])
    hidden = shape.measured(samples) - shape.measured(space.points) @ from_points(places).T
    gap = np.average(loop.film.flow.texture.mean_gap, axis=1, weights=space.area, keepdims=True)
    missed = np.abs((np.maximum(1 + hidden / gap, 0) ** 3).mean(axis=1, keepdims=True) - 1)
    if (share := space.integral(missed) / space.integral(1.0)) > NOTICEABLE:
        yield (
            f"the measured face has scores or pits that are finer than the mesh, and would change the flow under "
            f"pressure by about {share:.0%}; the film may be much thinner than this, which error_estimate does not "
            "show; raise mesh.refine until this warning goes"
        )
