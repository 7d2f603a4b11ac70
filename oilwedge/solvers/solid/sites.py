"""Where the film's and the solid's nodes lie among the plan's grid lines, from which multigrid takes its lattices."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import TURN
from oilwedge.meshes.plan import Plan
from oilwedge.solvers.fem.multigrid import Lattice, Sites
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.solid.space import SolidSpace

_SEAM = 1e-9  # rad: round-off must not put a node of the seam a whole turn on


def solid_sites(solid: SolidSpace, plan: Plan) -> Sites:
    """Of all this rank's nodes. A body from a file has no lines in depth, so they are as far apart as those across."""
    if plan.depths is None:
        deepest, across = largest(solid.comm, solid.depth), plan.lands[0].across.blocks * plan.splits
        depths = np.linspace(0, deepest, 2 + int(across * deepest / plan.surface.width))
    else:
        depths = plan.depths.nodes(plan.splits)[::2]
    flat = _flat(plan, solid.surface.charted(solid.points, solid.land)[0], solid.land)
    return Sites(_lattices(plan, depths, 3), solid.land, np.column_stack([flat, solid.depth]))


def film_sites(space: FilmSpace, plan: Plan, layers: int) -> Sites:
    """Of each layer of each node. No level thins the layers, since they are collocation points and not cells."""
    flat, across = _flat(plan, space.node_chart, space.node_land), np.arange(layers)
    places = np.column_stack([flat.repeat(layers, axis=0), np.tile(across, space.size)])
    return Sites(_lattices(plan, across, 2), space.node_land.repeat(layers), places)


def _lattices(plan: Plan, depths: Array, thinned: int) -> list[Lattice]:
    return [
        Lattice((land.along.nodes(plan.splits)[::2], land.across.nodes(plan.splits_across)[::2], depths), thinned)
        for land in plan.lands
    ]


def _flat(plan: Plan, chart: Array, land: Array) -> Array:
    flat = np.array(plan.surface.nominal(chart))
    if plan.lands[0].land.closed:
        start = np.array([each.land.start for each in plan.lands])[land] - _SEAM
        flat[:, 0] = start + (flat[:, 0] - start) % TURN
    return flat
