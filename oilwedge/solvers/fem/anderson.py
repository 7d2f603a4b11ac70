"""Anderson mixing of a fixed-point iteration whose vector is spread over ranks."""

from collections import deque

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import Comm, added


class Anderson:
    def __init__(self, comm: Comm, depth: int = 24) -> None:
        self.comm = comm
        self._inputs: deque[Array] = deque(maxlen=depth)
        self._residuals: deque[Array] = deque(maxlen=depth)

    @property
    def length(self) -> int:
        return len(self._inputs)

    def forget(self) -> None:
        self._inputs.clear()
        self._residuals.clear()

    def remembered(self) -> list[list[list[float]]]:
        """Its inputs and residuals as plain lists, for `recall`."""
        return [[each.tolist() for each in past] for past in (self._inputs, self._residuals)]

    def recall(self, remembered: list[list[list[float]]]) -> None:
        for past, lists in zip((self._inputs, self._residuals), remembered, strict=True):
            past.extend(map(np.array, lists))

    def mix(self, given: Array, returned: Array, weights: Array, relaxation: float) -> Array:
        """The next input. `weights` scale the entries in the least-squares fit, and are zero on ghosts."""
        self._inputs.append(given)
        self._residuals.append(returned - given)
        residuals, relaxed = np.array(self._residuals), given + relaxation * (returned - given)
        if len(residuals) == 1:
            return relaxed
        changes = np.diff(residuals, axis=0)
        rows = np.vstack([changes, residuals[-1]]) * weights
        products = added(self.comm, rows @ rows.T)
        sizes = np.sqrt(np.diag(products)[:-1]) + 1e-150
        normal = products[:-1, :-1] / np.outer(sizes, sizes) + 1e-9 * np.eye(len(sizes))
        shares = np.linalg.solve(normal, products[:-1, -1] / sizes) / sizes
        return np.asarray(relaxed - shares @ (np.diff(np.array(self._inputs), axis=0) + relaxation * changes))
