"""Hands out a sweep's points as groups of ranks fall free.

Each group walks its own stretch, so that every point starts from a neighbour. One that has finished takes points from
the far end of another's. A stretch's count of taken points lives on its own group and changes by one atomic
operation, so no rank is kept from solving to deal them out.
"""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

_FROM_THE_END = 1 << 32  # a count holds the points taken from the far end above those taken in all


def share(walk: list[int], group: int, groups: int) -> list[int]:
    """One group's own stretch of the walk."""
    first, last = (-(-len(walk) * end // groups) for end in (group, group + 1))
    return walk[first:last]


@contextlib.contextmanager
def handed_out(walk: list[int], world: "Comm", group: "Comm") -> Iterator[Iterator[int]]:
    """Yields this group's points. The block is collective over `world`, and taking a point over `group`."""
    number, groups = world.rank // group.size, world.size // group.size
    window = _counts(world) if groups > 1 else None
    if window is None:
        yield iter(share(walk, number, groups))
        return
    claims = _claims(window, walk, number, groups, group.size) if group.rank == 0 else iter(())
    yield iter(lambda: group.bcast(next(claims, None)), None)
    window.Unlock_all()  # not after an error, which may have struck this rank alone
    window.Free()


def _counts(world: "Comm") -> Any:
    """A window with a count on each rank; None if this MPI library offers no one-sided access between them."""
    from mpi4py import MPI

    try:
        window = MPI.Win.Allocate(8, 8, comm=world)
    except MPI.Exception:
        return None
    # One epoch that needs no answer: MPICH grants a lock only when its target next calls MPI, a whole point later.
    window.Lock_all(MPI.MODE_NOCHECK)
    window.Put(np.ones(1, dtype=np.int64), world.rank)  # each group's first point is its own for certain
    window.Flush(world.rank)
    world.Barrier()
    return window


def _claims(window: Any, walk: list[int], number: int, groups: int, size: int) -> Iterator[int]:
    own = share(walk, number, groups)
    yield from own[:1]
    for index in own[1:]:
        if _add(window, number * size, 1) % _FROM_THE_END >= len(own):
            break
        yield index
    for other in ((number - step) % groups for step in range(1, groups)):  # the nearest end lies just behind
        stretch = share(walk, other, groups)
        while len(stretch) > 1:
            from_the_end, taken = divmod(_add(window, other * size, 1 + _FROM_THE_END), _FROM_THE_END)
            if taken >= len(stretch):
                break
            yield stretch[-1 - from_the_end]


def _add(window: Any, rank: int, amount: int) -> int:
    """Add to a rank's count, and return what it was."""
    from mpi4py import MPI

    before = np.zeros(1, dtype=np.int64)
    window.Fetch_and_op(np.array([amount], dtype=np.int64), before, rank, op=MPI.SUM)
    window.Flush(rank)
    return int(before[0])
