"""Each rank's share of the layout: a compact patch of the wall's face, with the film over it."""

from dataclasses import dataclass, replace

import numpy as np

from oilwedge.meshes.layout import CENTRE, Layout
from oilwedge.solvers.fem.sharing import Share, Sharing, bisect

_COLUMN_WORK = 4  # of the extruded solid behind a cell, over that of its film
_CUTTING_THE_FLOW = 1.5  # times the cost of a cut along it, since the heat's smoother works downstream


@dataclass(frozen=True)
class LayoutShare:
    layout: Layout  # of this rank's cells alone, in local numbers
    face: Share
    film: Share


def share_layout(layout: Layout, ranks: int, *, extruded: bool) -> list[LayoutShare]:
    """Nodes and cells run across the motion, then along it, then from land to land."""
    along, across = layout.nodes.round(12).T
    places = np.column_stack([along + 2 * np.ptp(along) * layout.node_land, across])
    cells = np.lexsort(places[layout.cells[:, CENTRE]].T[::-1])
    film_cells, wetted = np.cumsum(layout.wetted) - 1, layout.wetted[cells]
    work = wetted + _COLUMN_WORK * extruded
    cell_ranks = bisect(layout.cells[cells], places[layout.cells[cells, CENTRE]], work, ranks, _CUTTING_THE_FLOW)
    faces = Sharing(layout.cells[cells], cell_ranks, np.lexsort(places.T[::-1]))
    films = Sharing(
        layout.film_cells[film_cells[cells[wetted]]], cell_ranks[wetted], np.lexsort(places[layout.parents].T[::-1])
    )

    def share(rank: int) -> LayoutShare:
        face, film, mine = faces.share(rank), films.share(rank), cells[cell_ranks == rank]
        local = replace(
            layout,
            nodes=layout.nodes[face.node_ids],
            node_land=layout.node_land[face.node_ids],
            cells=face.cells,
            cell_nodes=layout.cell_nodes[mine],
            cell_land=layout.cell_land[mine],
            wetted=layout.wetted[mine],
            cell_recess=layout.cell_recess[mine],
            film_cells=film.cells,
            parents=faces.local(face, layout.parents[film.node_ids]),
            edges=layout.edges[film.node_ids],
            pools=layout.pools[film.node_ids],
        )
        return LayoutShare(local, face, film)

    return [share(rank) for rank in range(ranks)]
