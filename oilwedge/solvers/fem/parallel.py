"""Reductions over ranks. A rank may hold no cells, so every one accepts empty arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
from mpi4py import MPI

from oilwedge.arrays import Values

type Comm = MPI.Intracomm

ALONE, ALL = MPI.COMM_SELF, MPI.COMM_WORLD


def added(comm: Comm, values: Values) -> Any:
    """The elementwise sum over ranks."""
    return values if comm.size == 1 else comm.allreduce(values)


def total(comm: Comm, values: Values) -> float:
    local = np.array([np.add.reduce(values, axis=None)], dtype=float)
    if comm.size > 1:
        comm.Allreduce(MPI.IN_PLACE, local)
    return float(local[0])


def largest(comm: Comm, values: Values) -> float:
    """The greatest value on any rank; NaN if there is one."""
    local = float(np.maximum.reduce(values, axis=None, initial=-np.inf))
    if comm.size == 1:
        return local
    found = np.array([local, np.isnan(local)])  # MPI does not say what its maximum makes of a NaN
    comm.Allreduce(MPI.IN_PLACE, found, MPI.MAX)
    return np.nan if found[1] else float(found[0])


def smallest(comm: Comm, values: Values) -> float:
    return -largest(comm, -values)


def together[T](comm: Comm, work: Callable[[], T]) -> T:
    """Do `work`, which must not communicate, on every rank. If it fails on any, all raise the first exception."""
    if comm.size == 1:
        return work()
    failure = None
    try:
        result = work()
    except Exception as error:
        failure = error
    for raised in filter(None, comm.allgather(failure)):
        raise raised
    return result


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
