"""Reductions over ranks. A rank may hold no cells, so every one accepts empty arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
from mpi4py import MPI

from oilwedge.arrays import Array, Values

type Comm = MPI.Intracomm


def added(comm: Comm, values: Values) -> Any:
    """The elementwise sum over ranks."""
    return values if comm.size == 1 else comm.allreduce(values)


def total(comm: Comm, values: Values) -> float:
    return float(added(comm, float(np.sum(values))))


def largest(comm: Comm, values: Values) -> float:
    """The greatest value on any rank; NaN if there is one."""
    local = float(np.max(values, initial=-np.inf))
    return local if comm.size == 1 else float(np.max(comm.allgather(local)))


def smallest(comm: Comm, values: Values) -> float:
    return -largest(comm, -values)


def joined(comm: Comm, values: Array) -> Array:
    """Every rank's rows, one rank after another, on every rank."""
    return values if comm.size == 1 else np.concatenate(comm.allgather(values))


def scattered[T](comm: Comm, work: Callable[[], list[T]]) -> T:
    """Do `work` on rank 0, and give each rank its own item of the result, or the exception."""
    items: list[T] = []
    on_root(comm, lambda: items.extend(work()))
    return items[0] if comm.size == 1 else comm.scatter(items)


def on_root[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do `work` on rank 0, and give every rank its result or its exception."""
    if comm.size == 1:
        return work()
    outcome: tuple[Any, Exception | None] = (None, None)
    if comm.rank == 0:
        try:
            outcome = (work(), None)
        except Exception as error:
            outcome = (None, error)
    result, failure = comm.bcast(outcome)
    if failure is not None:
        raise failure
    return result
