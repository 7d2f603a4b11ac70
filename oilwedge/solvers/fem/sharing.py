"""Cuts a mesh into one share for each rank. One rank does this, and sends each of the others only its own."""

from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array


@dataclass(frozen=True)
class Share:
    """One rank's cells, in local numbers: its own nodes come first, and then its ghosts."""

    cells: Array
    node_ids: Array  # as the whole mesh numbers them, whatever the number of ranks
    ghosts: Array  # their global numbers, which count the own nodes of one rank after another
    owners: Array  # of the ghosts

    @property
    def owned(self) -> int:
        return len(self.node_ids) - len(self.ghosts)


class Sharing:
    """The owner and the global number of every node. A rank's nodes keep the `order` that is given for all.

    A node belongs to the last rank with a cell at it, so that the ranks' nodes meet along straight lines.
    """

    def __init__(self, cells: Array, cell_ranks: Array, order: Array) -> None:
        self.cells, self.cell_ranks, self.owners = cells, cell_ranks, np.full(len(order), -1, dtype=np.int32)
        np.maximum.at(self.owners, cells.ravel(), np.repeat(cell_ranks, cells.shape[1]))
        order = order[self.owners[order] >= 0]
        self.ids = order[np.argsort(self.owners[order], kind="stable")]  # by global number
        self.numbers = np.full(len(self.owners), -1)
        self.numbers[self.ids] = np.arange(len(self.ids))

    def share(self, rank: int) -> Share:
        numbers, cells = np.unique(self.numbers[self.cells[self.cell_ranks == rank]], return_inverse=True)
        owners = self.owners[self.ids[numbers]]
        cells = cells.reshape(-1, self.cells.shape[1]).astype(np.int32)
        return Share(cells, self.ids[numbers], numbers[owners != rank], owners[owners != rank])

    def local(self, share: Share, node_ids: Array) -> Array:
        """The local numbers of nodes that are in a share."""
        return np.searchsorted(self.numbers[share.node_ids], self.numbers[node_ids]).astype(np.int32)


def bisect(cells: Array, places: Array, work: Array, ranks: int, first_cost: float = 1.0) -> Array:
    """The rank of each cell, from halving the work again and again across the axis that cuts the fewest nodes.

    Those of a cut across the first axis count `first_cost` times.
    """
    cell_ranks = np.zeros(len(cells), dtype=np.int32)

    def halves(chosen: Array, axis: int, share: float) -> list[Array]:
        ordered = chosen[np.lexsort(np.roll(places[chosen], -axis, axis=1).T[::-1])]
        done = np.cumsum(work[ordered])
        return np.split(ordered, [np.searchsorted(done - work[ordered] / 2, share * done[-1])])

    def split(chosen: Array, first: int, count: int) -> None:
        if count == 1 or not len(chosen):
            cell_ranks[chosen] = first
            return
        cuts = [halves(chosen, axis, count // 2 / count) for axis in range(places.shape[1])]
        nodes, *others = (len(np.intersect1d(cells[before], cells[after])) for before, after in cuts)
        before, after = cuts[np.argmin([first_cost * nodes, *others])]
        split(before, first, count // 2)
        split(after, first + count // 2, count - count // 2)

    split(np.arange(len(cells)), 0, ranks)
    return cell_ranks
