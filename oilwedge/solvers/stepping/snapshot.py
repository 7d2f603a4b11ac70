"""A run's state in the mesh's own numbering, so that any number of ranks can take it up. Only rank 0 holds it."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import on_root, scattered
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
    """Collective. It is empty on all ranks but the first."""
    comm = march.space.comm

    def whole(key: str, part: Array) -> Array:
        if (space := _space(march, key)) is None:
            return part
        shares = comm.gather((space.node_ids[: space.owned], part[: space.owned]))
        ids, values = map(np.concatenate, zip(*shares or [(space.node_ids, part)], strict=True))
        return np.asarray(values[np.argsort(ids)])

    parts = march.state | vars(march.bearing.film.pressure.state)
    state = {key: whole(key, part) for key, part in parts.items()}
    # The last entry tells it from earlier kinds of checkpoint, which numbered the nodes otherwise.
    state |= {"clock": np.array([march.time, march.length, march.steps]), "by_lands": np.zeros(0)}
    return {} if comm.rank else state


def scatter(march: March, saved: State) -> bool:
    """Collective. Take up rank 0's gathered state, unless it belongs to another mesh."""
    comm, shapes = march.space.comm, {key: part.shape for key, part in gathered(march).items()}
    if on_root(comm, lambda: shapes != {key: part.shape for key, part in saved.items()}):
        return False

    def mine(key: str) -> Array:
        if (space := _space(march, key)) is None:
            return on_root(comm, lambda: saved[key])
        wanted = comm.gather(space.node_ids) or []
        ids = np.unique(np.concatenate(wanted or [space.node_ids]))
        return scattered(comm, lambda: [saved[key][np.searchsorted(ids, nodes)] for nodes in wanted])

    bearing = march.bearing
    march.state = {key: mine(key) for key in march.state}
    time, length, steps = mine("clock")
    march.time, march.length, march.steps = float(time), float(length), int(steps)
    bearing.film.pressure.state = FilmState(**{key: mine(key) for key in vars(bearing.film.pressure.state)})
    bearing.operate(march.time)
    bearing.adopt(march.state)
    bearing.reflow()
    march.settle()
    return True
