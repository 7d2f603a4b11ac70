"""The mass that the film stores, as one implicit time step sees it.

A step writes the rate of any quantity as `shift x its new value + past`. The quantity here is the mass around each
node: that of a full film, less the void where it has ruptured. The slack of a ruptured node is then all the oil that
it lacks in a second: the part that it keeps as void, and the part that the runner carries on.
"""

from dataclasses import dataclass
from functools import cached_property

import basix
import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.models.film import reynolds
from oilwedge.models.film.model import Flow
from oilwedge.solvers.fem import forms
from oilwedge.solvers.fem.parallel import total
from oilwedge.solvers.film.space import FilmSpace, basis_at

_TO_NODES = np.linalg.inv(basis_at(basix.make_quadrature(basix.CellType.quadrilateral, forms.DEGREE)[0]))  # from points
_CANCELLING = 1e-4  # of the two terms of the rate, which nearly cancel in a short step: round-off over the tolerance


def renewal(space: FilmSpace, flow: Flow, leaving: Array) -> Array:
    """How often a second the runner sweeps out the void around each node."""
    speed = np.abs(flow.dragged[..., 0]) / (flow.density * flow.texture.mean_gap * space.scale)
    return space.at_nodes(speed) * leaving / space.node_area


@dataclass(frozen=True)
class Storage:
    space: FilmSpace
    shift: float  # 1/s
    past: Array  # kg/s at the nodes
    reach: Array  # the area that each node stores for, over its own: above 1 on the rim of a recess
    lean: Values = 1.0  # the void's depth where it leaves each node's volume, over its mean there
    give: float = 0.0  # kg/(m^2 Pa): roughly what a liquid film takes in as it and its faces yield to pressure

    def full(self, flow: Flow) -> Array:
        """The mass of a full film, as a partial array."""
        space, depth = self.space, flow.texture.mean_gap
        if not self.give:
            return self.reach * reynolds.squeeze(space, flow.density, depth)
        # What pressure adds is lumped at the nodes. Spread over their neighbours, it would ripple ahead of a sudden
        # rise, and rupture the film there.
        nodal = np.zeros(space.size)
        nodal[space.dofs] = flow.pressure @ _TO_NODES.T
        spread = reynolds.squeeze(space, flow.density, depth - self.give * flow.pressure / flow.density)
        return self.reach * (spread + self._lumped * nodal)

    @cached_property
    def _lumped(self) -> Array:
        return self.space.load(source=self.give)

    @property
    def stiffness(self) -> Array:
        """What a node stores for a pascal of its own, in kg/(s Pa), as a partial array."""
        return self.shift * self.reach * self._lumped

    def rate(self, flow: Flow) -> Array:
        """What it adds to Reynolds' residual, as a partial array."""
        return self.shift * self.full(flow) + self.past * self.space.is_owned

    def by_pressure(self, flow: Flow, shifted: Flow, step: Values) -> Array:
        """What it adds to the Jacobian, from the laws at a pressure that is higher by `step`."""
        change = shifted.density * shifted.texture.mean_gap - flow.density * flow.texture.mean_gap
        rows, columns = self.space.pattern.rows, self.space.pattern.columns
        spread = self.space.storage(source=change / step - self.give)
        return self.shift * self.reach[rows] * spread + self.stiffness[rows] * (rows == columns)

    def size(self, flow: Flow) -> float:
        """The flow against which a residual is judged where nothing else flows, kg/s."""
        space = self.space
        rate = np.abs(space.summed(self.rate(flow))) + _CANCELLING * np.abs(self.past)
        return float(np.sqrt(total(space.comm, rate[: space.owned] ** 2)))

    def renewal(self, flow: Flow, leaving: Array) -> Array:
        return self.lean * renewal(self.space, flow, leaving)

    def passed(self, flow: Flow, leaving: Array) -> Array:
        """The share of a ruptured node's lack that the runner carries on."""
        rate = self.renewal(flow, leaving)
        return rate / (rate + self.shift)
