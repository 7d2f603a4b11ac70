"""The whole flat mesh: lands joined, seams welded, grooves cut out and boundaries named."""

import enum
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.plan import LandPlan, Plan
from oilwedge.models.geometry.surface import Land, Surface

CENTRE = 8  # the local number of a cell's middle node
_ON = 1e-6  # how near counts as on an outline, as a share of its size


class Edge(enum.IntEnum):
    """What a film node lies on."""

    NONE = 0
    SIDE = 1
    FEED = 2  # a hole, a groove, a fed end, or the edge at which the oil enters a pad
    TRAILING = 3
    RECESS = 4


@dataclass(frozen=True)
class Layout:
    """The wall's face, or one rank's share of it. The film covers all but the grooves and the recesses.

    The film has nodes of its own, because a groove of no width cuts it but not the wall.
    """

    surface: Surface
    nodes: Array  # chart coordinates
    node_land: Array
    cells: Array
    cell_nodes: Array  # each cell's chart coordinates, continuous across the seam
    cell_land: Array
    wetted: Array  # whether each cell has film
    film_cells: Array  # one for each wetted cell
    parents: Array  # the wall's node under each film node
    edges: Array  # of each film node
    pools: Array  # the groove or recess whose oil each film node on an edge meets, or -1
    cell_recess: Array  # the one of the surface's recesses that each cell is the floor of, or -1
    pool_count: int  # on all ranks

    @property
    def groove_count(self) -> int:
        """The grooves' and feeds' pools come before those of the recesses."""
        return self.pool_count - len(self.surface.recesses)

    @property
    def grooved(self) -> Array:
        """Whether each cell is the floor of a groove."""
        return np.asarray(~self.wetted & (self.cell_recess < 0))


def make_layout(plan: Plan) -> Layout:
    from oilwedge.meshes.blocks import mesh_land

    nodes, cells, cell_nodes, node_land, cell_land = (list[Array]() for _ in range(5))
    for index, land in enumerate(plan.lands):
        places, connectivity = mesh_land(plan.surface, land, plan.splits, plan.splits_across)
        cell_nodes.append(places[connectivity])
        places, connectivity = _welded(land, places, connectivity)
        cells.append(connectivity + sum(map(len, nodes)))
        nodes.append(places)
        node_land.append(np.full(len(places), index))
        cell_land.append(np.full(len(connectivity), index))
    return _with_film(plan, *map(np.concatenate, (nodes, node_land, cells, cell_nodes, cell_land)))


def _welded(plan: LandPlan, nodes: Array, cells: Array) -> tuple[Array, Array]:
    if not plan.land.closed:
        return nodes, cells
    first, last = (np.flatnonzero(np.abs(nodes[:, 0] - edge) < 1e-9) for edge in (plan.land.start, plan.land.end))
    same = np.arange(len(nodes))
    same[last[np.argsort(nodes[last, 1])]] = first[np.argsort(nodes[first, 1])]
    used, cells = np.unique(same[cells], return_inverse=True)
    return nodes[used], cells.reshape(-1, 9)


def _with_film(plan: Plan, nodes: Array, node_land: Array, cells: Array, cell_nodes: Array, cell_land: Array) -> Layout:
    surface, wetted, cut = plan.surface, np.ones(len(cells), dtype=bool), cells.copy()
    centres = cell_nodes[:, CENTRE]
    for index, land in enumerate(surface.lands):
        for feed in land.feeds:
            if feed.kind in ("axial_groove", "ring_groove"):
                wetted &= ~((cell_land == index) & feed.covers(centres, 0.0))
            if feed.kind == "axial_groove" and feed.end - feed.start < 1e-9:
                across = cell_nodes[..., 1]
                tips = [tip for tip in (feed.low, feed.high) if land.low + 1e-9 < tip < land.high - 1e-9]
                on_slit = feed.covers(cell_nodes, _ON) & (cell_land == index)[:, None]
                for tip in tips:
                    on_slit &= np.abs(across - tip) > 1e-9
                cut[on_slit & (feed.arc_from(centres[:, 0]) > 0)[:, None]] += len(nodes)
    cell_recess = np.full(len(cells), -1)
    for number, (index, recess) in enumerate(surface.recesses):
        cell_recess[(cell_land == index) & surface.within(recess, centres)] = number
    wetted &= cell_recess < 0
    used, film_cells = np.unique(cut[wetted], return_inverse=True)
    parents = used % len(nodes)
    edges, pools = _boundaries(surface, nodes[parents], node_land[parents])
    first = pools.max(initial=-1) + 1
    for number in range(len(surface.recesses)):
        rim = np.isin(parents, cells[cell_recess == number])
        edges[rim], pools[rim] = Edge.RECESS, first + number
    return Layout(
        surface,
        surface.true(nodes),
        node_land,
        cells,
        surface.true(cell_nodes),
        cell_land,
        wetted,
        film_cells.reshape(-1, 9),
        parents,
        edges,
        pools,
        cell_recess,
        int(pools.max(initial=-1)) + 1,
    )


def _boundaries(surface: Surface, nodes: Array, lands: Array) -> tuple[Array, Array]:
    """Pool i lies before open land i; the pools of the feeds follow."""
    edges, pools = np.zeros(len(nodes), dtype=np.int8), np.full(len(nodes), -1)
    along, across = nodes.T
    open_lands = 0 if surface.lands[0].closed else len(surface.lands)
    next_pool = open_lands
    for index, land in enumerate(surface.lands):
        here = lands == index
        if not surface.infinite:
            edges[here & (_near(across, land.low, land) | _near(across, land.high, land))] = Edge.SIDE
        if not land.closed:
            span = land.end - land.start
            ends = (land.start, land.end)[:: surface.sense]
            leading, trailing = (here & (np.abs(along - edge) < 1e-9 * span) for edge in ends)
            edges[leading], pools[leading] = Edge.FEED, index
            edges[trailing], pools[trailing] = Edge.TRAILING, surface.downstream(index)
        for feed in land.feeds:
            fed = here & feed.covers(nodes, _ON)
            edges[fed], pools[fed] = Edge.FEED, next_pool
            next_pool += 1
    return edges, pools


def _near(across: Array, edge: float, land: Land) -> Array:
    return np.abs(across - edge) < 1e-9 * (land.high - land.low)
