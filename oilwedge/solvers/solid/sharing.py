"""Each rank's share of a body from a file, and of the mortar that joins it to the film."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.meshes.back import Back
from oilwedge.meshes.cad.tetrahedra import Tetrahedra
from oilwedge.solvers.fem.sharing import Share, Sharing, bisect
from oilwedge.solvers.solid.mortar import Mortar


@dataclass(frozen=True)
class MortarShare:
    """The nodes of the body's face that a rank's film lies over are its own *copies*, whoever holds their cells."""

    own: Array  # the local numbers of the first copies, which are of this rank's own nodes
    ghosts: Array  # the global numbers of the others
    owners: Array
    to_film: sparse.csr_array  # from the copies to this rank's film
    ripple: sparse.coo_array  # among the copies: the rows of this rank's own
    floors: sparse.csr_array  # at this rank's own nodes


@dataclass(frozen=True)
class BodyShare:
    """In local numbers."""

    mesh: Share
    points: Array
    depth: Array
    land: Array
    is_sharp: Array
    materials: Array
    parts: dict[str, Array]  # the outer facets of each
    back: Back
    mortar: MortarShare


def share_body(body: Tetrahedra, mortar: Mortar, films: list[Array]) -> list[BodyShare]:
    """`films` has the ids of each rank's film nodes. The cells are shared without regard to them."""
    cells, ids, lands = body.on_all_lands(body.cells), np.arange(body.node_count), len(body.surface.lands)
    points, order = body.points(ids), body.on_all_lands(_banded_order(body.cells, len(body.chart)))
    cell_ranks = bisect(cells, points[cells[:, :4]].mean(axis=1), np.ones(len(cells)), len(films))
    in_order = np.argsort(np.argsort(order)[cells].min(axis=1), kind="stable")
    sharing, materials = Sharing(cells[in_order], cell_ranks[in_order], order), np.tile(body.materials, lands)[in_order]
    facets, facet_ranks = body.on_all_lands(body.facets), cell_ranks.reshape(lands, -1)[:, body.holders].ravel()
    parts, (on_back, back) = body.parts(), body.back()

    def share(rank: int) -> BodyShare:
        mesh, mine = sharing.share(rank), facet_ranks == rank
        nodes, own_back = mesh.node_ids, back.part(mine[on_back])
        return BodyShare(
            mesh,
            points[nodes],
            body.depth(nodes),
            body.land(nodes),
            np.isin(nodes % len(body.chart), body.notches),
            materials[sharing.cell_ranks == rank],
            {name: sharing.local(mesh, facets[chosen & mine]) for name, chosen in parts.items()},
            replace(own_back, nodes=sharing.local(mesh, own_back.nodes)),
            _share_mortar(mortar, sharing, mesh, films[rank]),
        )

    return [share(rank) for rank in range(len(films))]


def _banded_order(cells: Array, count: int) -> Array:
    """Gmsh numbers the corners before the edges; smoothers and caches do better if neighbours follow each other."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    starts = np.arange(len(cells) + 1) * cells.shape[1]
    nodes_of = sparse.csr_array((np.ones(cells.size, dtype=bool), cells.ravel(), starts), (len(cells), count))
    return np.asarray(reverse_cuthill_mckee((nodes_of.T @ nodes_of).tocsr(), symmetric_mode=True), dtype=np.int64)


def _share_mortar(mortar: Mortar, sharing: Sharing, mesh: Share, film: Array) -> MortarShare:
    own_ids = mesh.node_ids[: mesh.owned]
    to_film, ripple = mortar.to_film[film], mortar.ripple[own_ids]
    needed = np.unique(np.r_[to_film.indices, ripple.indices, own_ids[np.diff(ripple.indptr) > 0]])
    own, others = np.flatnonzero(np.isin(own_ids, needed)), np.setdiff1d(needed, own_ids)
    copies = np.r_[own_ids[own], others]
    among_copies = ripple[own][:, copies].tocoo()
    among_copies.resize(len(copies), len(copies))
    ghosts, owners = sharing.numbers[others], sharing.owners[others]
    return MortarShare(own, ghosts, owners, to_film[:, copies], among_copies, mortar.floors[:, own_ids])
