"""How the solid is held: clamped at its back, carried on a patch that does not restrain it, or bedded on springs."""

import functools
from collections.abc import Callable

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.defaults import usual_patch
from oilwedge.case.tables.pad import Pivot
from oilwedge.models.problem import Problem
from oilwedge.solvers.fem.parallel import added, largest, total
from oilwedge.solvers.solid.patches import LEVEL, Patches
from oilwedge.solvers.solid.space import SolidSpace


class Support:
    """`held` marks the components of displacement that are zero. A carried solid is held just enough not to drift.

    `growth` is how far the nodes go with a housing that grows by a unit strain: a clamped solid grows with it, a pad
    shifts with its pivot's patch, and a free solid stays. `patches` has a matrix for each land, whose rows are partial
    arrays of the nodes' shares of each patch. Creating it is collective.
    """

    def __init__(self, solid: SolidSpace, problem: Problem) -> None:
        body, pivot, back = problem.wall_body, problem.case.bearing.pivot, solid.back
        self.solid, self.comm, self._plane = solid, solid.comm, problem.surface.infinite
        self.held = np.zeros((solid.size, 3), dtype=bool)
        self.held[:, 1] = self._plane  # plane strain
        self._carriers: list[tuple[Array, Array, Array]] = []
        self.clamped = body is not None and body.support == "fixed"
        self.springs = len(pivot.positions or ()) if pivot else 0
        self.growth = solid.points * self.clamped
        self.patches: list[sparse.csr_array] = []
        self.spacing = 0.0  # the usual size of a facet on the back
        if self.clamped:
            self.held[solid.among(back.nodes[back.reach >= (1 - LEVEL) * back.thickness])] = True
            return
        corners = solid.among(back.nodes[:, : 4 if back.nodes.shape[1] == 9 else 3]) & solid.is_owned
        for land in range(len(problem.surface.lands)):
            patches = Patches(solid, problem, land)
            weights, self.spacing = patches.weights(pivot), patches.spacing
            self.patches.append(weights)
            if pivot is not None:
                self.growth[solid.land == land] = added(self.comm, (weights @ solid.points).mean(axis=0))
            turning = patches.weights(wider) if (wider := _widened(problem)) else weights
            self._carry(land, np.flatnonzero(corners & (solid.land == land)), turning.sum(axis=0))

    @functools.cached_property
    def free(self) -> Array:
        """The components that nothing restrains. The pins of a carried solid do not count, as they bear no force."""
        return ~self.held if self.clamped else np.broadcast_to([True, not self._plane, True], self.held.shape)

    def _carry(self, land: int, corners: Array, turning: Array) -> None:
        """The patch takes the force, and the nodes with a share in `turning` take the couple."""
        solid, nodes = self.solid, np.flatnonzero(self.solid.land == land)
        centre = added(self.comm, solid.points[corners].sum(axis=0)) / total(self.comm, len(corners))
        for node, component in _pins(solid, corners, centre, self._plane):
            self.held[solid.node_ids == node, component] = True
        middle = added(self.comm, turning @ solid.points) / total(self.comm, turning)
        motions, shifts = rigid_motions(solid.points[nodes] - middle, self._plane), 2 if self._plane else 3
        spread = motions * turning[nodes, None]
        spread[:shifts] = motions[:shifts] * self.patches[land].sum(axis=0)[nodes, None]
        overlap = added(self.comm, np.tensordot(motions, spread, ((1, 2), (1, 2))))
        self._carriers.append((nodes, motions, np.tensordot(np.linalg.inv(overlap).T, spread, 1)))

    def with_reaction(self, forces: Array) -> Array:
        """Add the reaction, spread linearly over the patch, that balances a partial array of forces."""
        for nodes, motions, reactions in self._carriers:
            forces[nodes] -= np.tensordot(added(self.comm, np.tensordot(motions, forces[nodes], 2)), reactions, 1)
        return forces

    def seated(self, displacement: Array) -> Array:
        """Remove the rigid motion, so that the patch stays where it is on average."""
        for nodes, motions, reactions in self._carriers:
            displacement[nodes] -= np.tensordot(
                added(self.comm, np.tensordot(reactions, displacement[nodes], 2)), motions, 1
            )
        return displacement


class SpringBed:
    """The springs' answer to a pad's bending.

    Under a rigid pad their loads vary linearly, and the statics have those. A spring that bending compresses further
    pushes back the harder. These shifts of load balance each other, and are found from the pad's displacement under a
    unit force at each spring (Woodbury's identity), so the elastic matrix needs no change.
    """

    def __init__(self, support: Support, problem: Problem, carried: Callable[[Array], Array]) -> None:
        self._solid, self._patches, seats = support.solid, sparse.vstack(support.patches, "csr"), problem.statics.seats
        count, self._share = support.springs, seats.share
        # The lands do not touch, so one solve serves the same spring of all.
        pressed = (self._patches[spring::count].sum(axis=0)[:, None] * self._solid.normals for spring in range(count))
        self._influence = np.array([carried(forces) for forces in pressed])
        flexibility = np.stack([self._compression(displacement) for displacement in self._influence], axis=-1)
        self._rates = np.linalg.inv(flexibility + np.eye(count) / (seats.share * (seats.pivot.stiffness or 0.0)))
        self.shifted_loads = np.zeros(self._patches.shape[0])  # at the last solve, as `Seats.loads` counts them

    def _compression(self, displacement: Array) -> Array:
        """Of each land's springs."""
        squeezed = added(self._solid.comm, self._patches @ (displacement * self._solid.normals).sum(axis=1))
        return np.asarray(squeezed.reshape(-1, len(self._influence)))

    def restrained(self, displacement: Array) -> tuple[Array, Array]:
        """The displacement that the springs leave of this one, and the shift in each one's load."""
        shifts = (self._rates @ self._compression(displacement)[..., None])[..., 0]
        relief = np.einsum("ns,snx->nx", shifts[self._solid.land], self._influence)
        return displacement - relief, (shifts - shifts.mean(axis=1, keepdims=True)).ravel() / self._share


def _widened(problem: Problem) -> Pivot | None:
    """The usual patch, if the pivot's is smaller.

    The solid bears no friction, so its support must take friction's couple. On a small patch that would twist the metal
    there, and the pad's pitch and roll are measured from it.
    """
    pivot = problem.case.bearing.pivot
    if pivot is None or pivot.positions or (pivot.patch_diameter or 0) >= (usual := usual_patch(problem.case, pivot)):
        return None
    return pivot.model_copy(update={"patch_diameter": usual, "patch_bore": None})


def rigid_motions(places: Array, plane: bool) -> Array:
    size = np.eye(3)[:, None] + 0 * places
    motions = np.concatenate([size, np.cross(size, places)])
    return motions[[0, 2, 4]] if plane else motions


def _pins(solid: SolidSpace, corners: Array, centre: Array, plane: bool) -> list[tuple[int, int]]:
    """As few components at the back's cell corners as stop rigid motion, so that they carry no force.

    Each is the one that best resists what the last ones leave free, as in a QR factorisation with pivoting. Of equals
    the first is taken, so that any number of ranks finds the same. Every rank gives its own corners.
    """
    corners = corners[np.argsort(solid.node_ids[corners])]
    offsets, pins = solid.points[corners] - centre, []
    motions = rigid_motions(offsets / largest(solid.comm, np.abs(offsets)), plane)
    free = motions.reshape(len(motions), 3 * len(corners))
    for _ in motions:
        resistance = np.linalg.norm(free, axis=0)
        best = np.flatnonzero(resistance > (1 - 1e-9) * largest(solid.comm, resistance))[:1]
        own = [(int(solid.node_ids[corners[at // 3]]), int(at % 3), free[:, at] / resistance[at]) for at in best]
        node, component, stopped = min(found for part in solid.comm.allgather(own) for found in part)
        pins.append((node, component))
        free = free - np.outer(stopped, stopped @ free)
    return pins
