"""A run's state in the mesh's own numbering, so that any number of ranks can take it up."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import joined
from oilwedge.solvers.fem.space import Space
from oilwedge.solvers.film.pressure import FilmState
from oilwedge.solvers.stepping.integrator import State
from oilwedge.solvers.stepping.march import March

_ON_FILM = ("mass", "distortion", "film", "pressure", "slack")


def _space(march: March, key: str) -> Space | None:
    """The space whose nodes an entry of the state belongs to; None if every rank holds all of it."""
    energy = march.bearing.workspace.energy
    return march.space if key in _ON_FILM else energy.network.solid_space if key == "solid" and energy else None


def gathered(march: March) -> State:
    """Collective."""

    def whole(key: str, part: Array) -> Array:
        if (space := _space(march, key)) is None:
            return part
        return joined(space.comm, part[: space.owned])[np.argsort(joined(space.comm, space.node_ids[: space.owned]))]

    parts = march.state | vars(march.bearing.film.pressure.state)
    clock = np.array([march.time, march.length, march.steps])
    return {key: whole(key, part) for key, part in parts.items()} | {"clock": clock, "by_columns": np.zeros(0)}


def scatter(march: March, saved: State) -> bool:
    """Collective. Take up a gathered state, unless it belongs to another mesh."""
    if {key: part.shape for key, part in gathered(march).items()} != {key: part.shape for key, part in saved.items()}:
        return False

    def mine(key: str) -> Array:
        if (space := _space(march, key)) is None:
            return saved[key]
        ids = np.sort(joined(space.comm, space.node_ids[: space.owned]))
        return saved[key][np.searchsorted(ids, space.node_ids)]

    bearing = march.bearing
    march.state = {key: mine(key) for key in march.state}
    march.time, march.length, march.steps = float(saved["clock"][0]), float(saved["clock"][1]), int(saved["clock"][2])
    bearing.film.pressure.state = FilmState(**{key: mine(key) for key in vars(bearing.film.pressure.state)})
    bearing.operate(march.time)
    bearing.adopt(march.state)
    bearing.reflow()
    march.settle()
    return True
