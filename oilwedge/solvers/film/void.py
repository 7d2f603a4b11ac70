"""How the oil missing from a ruptured film is carried along, between finite volumes around the nodes.

The volumes split each cell at 1/6 and 5/6, which gives each node the weight that it has in the second-order
equations. Upwinding between them keeps the fill fraction monotone and leaves the full film's order untouched.
"""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.extrusion import QUAD_NODES
from oilwedge.solvers.film.space import FilmSpace, basis_at

_CUTS = np.array([0, 1 / 6, 5 / 6, 1])
_NODE_AT = np.argsort(3 * QUAD_NODES[:, 0] + QUAD_NODES[:, 1]).reshape(3, 3)
# A track that is starved all the way round has no unique fill; losing this share at each node gives it one.
_LEAK = 1e-9


class VoidRouting:
    def __init__(self, space: FilmSpace, sense: int) -> None:
        self.space, pattern = space, space.pattern
        donors, takers, swept = _swept_areas(space, sense)
        leaving = self.leaving = space.summed(np.bincount(donors, swept, space.size).astype(float))
        self._swept = leaving + space.summed(np.bincount(takers, swept, space.size).astype(float))
        shares = (1 - _LEAK) * swept / leaving[donors]
        self.entries = np.bincount(pattern.position(takers, donors), shares, len(pattern.rows)).astype(float)

    def arriving(self, missing: Array) -> Array:
        """What reaches each node of the flow `missing` from the others, as a partial array."""
        return self.space.pattern.times(self.entries, missing)

    def behind(self, values: Array) -> Array:
        """Summed over the nodes upstream, each by the share of its stream that comes here. Collective."""
        return self.space.summed(self.arriving(1.0 * values))

    def ahead(self, values: Array) -> Array:
        """The mean over the nodes to which each one's stream goes. Collective."""
        pattern = self.space.pattern
        return self.space.summed(1.0 * np.bincount(pattern.columns, self.entries * values[pattern.rows], len(values)))

    def missing_flux(self, missing: Array) -> Array:
        """The missing flux at the nodes, per unit of the chart's scale: the mean of what arrives and leaves."""
        return (missing + self.behind(missing)) / self._swept


def _swept_areas(space: FilmSpace, sense: int) -> tuple[Array, Array, Array]:
    """For each face between two volumes: the upstream node, the downstream one, and the rate at which it is swept."""
    places = np.stack(np.meshgrid(_CUTS, _CUTS, indexing="ij"), axis=-1).reshape(-1, 2)
    across = (space.cell_chart[..., 1] @ basis_at(places).T).reshape(-1, 4, 4)
    surface = space.layout.surface
    stream = across**2 / 2 if surface.chart == "sector" else across * space.scale[:, :1, None]
    stream = stream * sense * space.orientation[:, None, None]
    nodes = space.dofs[:, _NODE_AT]
    rates = np.concatenate([np.diff(stream[:, 1:3], axis=2).ravel(), -np.diff(stream[:, :, 1:3], axis=1).ravel()])
    first = np.concatenate([nodes[:, :2].ravel(), nodes[:, :, :2].ravel()])
    second = np.concatenate([nodes[:, 1:].ravel(), nodes[:, :, 1:].ravel()])
    crossed = np.abs(rates) > 1e-12 * np.abs(stream).max(initial=0)
    return (
        np.where(rates > 0, first, second)[crossed],
        np.where(rates > 0, second, first)[crossed],
        np.abs(rates)[crossed],
    )
