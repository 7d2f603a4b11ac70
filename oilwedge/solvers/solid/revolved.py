"""The runner as a body of revolution: a collar or shaft that turns too fast to vary along the motion.

It meets the film on *tracks*, the nodes across its face. Rank 0 alone has its section's matrices and factors.
"""

from functools import cached_property
from typing import Any

import basix.ufl
import numpy as np
import scipy.sparse as sparse
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.meshes.extrusion import QUAD_NODES
from oilwedge.meshes.plan import Plan, depth_lines
from oilwedge.models.solid import conduction, thermoelasticity
from oilwedge.models.solid.body import layer_property
from oilwedge.models.solid.storage import heat_storage
from oilwedge.models.transient.capacities import capacity_at
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.parallel import added, on_root
from oilwedge.solvers.film.space import FilmSpace
from oilwedge.solvers.solid.space import cell_function

_AT_ONCE = 64  # tracks whose effect on the section is found together; all at once would grow as a 3-D mesh does


class Tracks:
    """A second-order basis across the motion, for fields that do not vary along it; one for each side of a collar."""

    def __init__(self, space: FilmSpace, plan: Plan) -> None:
        self.comm, self.places = space.comm, plan.lands[0].across.nodes(plan.splits_across)
        across, ends = space.node_chart[:, 1], self.places[::2]
        cell = np.clip(np.searchsorted(ends, across) - 1, 0, len(ends) - 2)
        t = (across - ends[cell]) / np.diff(ends)[cell]
        weights = np.column_stack([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)])
        weights[np.abs(weights) < 1e-9] = 0
        first = 2 * cell + len(self.places) * plan.surface.side(space.node_land)
        self.count = len(self.places) * plan.surface.sides
        columns, shape = (first[:, None] + np.arange(3)).ravel(), (space.size, self.count)
        self.to_nodes = sparse.csr_array((weights.ravel(), columns, 3 * np.arange(space.size + 1)), shape=shape)
        self.to_nodes.eliminate_zeros()
        self.film_area = added(space.comm, self.to_nodes.T @ (space.node_area * space.is_owned))


def _factorised(matrix: Any) -> Any:
    """It is symmetric and positive, so it needs no pivoting, and this ordering fills in least."""
    from scipy.sparse.linalg import splu  # slow to load, and most cases have no runner

    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


class _Condensed:
    """A section's heat balance as its face sees it. `gains` has a column for the ambient, and one for the oil."""

    def __init__(self, matrix: Any, gains: Array, face: Array) -> None:
        self._face, self._inner = face, np.setdiff1d(np.arange(len(gains)), face)
        inner, entering = matrix[self._inner], matrix[face][:, self._inner]
        self._factors = _factorised(inner[:, self._inner])
        self._drivers = sparse.hstack([-inner[:, face], sparse.csr_array(gains[self._inner])], format="csc")
        blocks = (self._drivers[:, first : first + _AT_ONCE] for first in range(0, len(face) + 2, _AT_ONCE))
        drawn = np.hstack([entering @ self._factors.solve(block.toarray()) for block in blocks])
        self.matrix, self.gains = matrix[face][:, face].toarray() + drawn[:, :-2], gains[face] - drawn[:, -2:]

    def rise(self, face_rise: Array, oil_rise: float) -> Array:
        rise = np.zeros(len(self._face) + len(self._inner))
        rise[self._face], rise[self._inner] = (
            face_rise,
            self._factors.solve(self._drivers @ np.r_[face_rise, 1, oil_rise]),
        )
        return rise


class RevolvedBody:
    """Arrays over its nodes run across the face first, then into the depth. Temperatures are rises over `datum`.

    `warm`, `stored`, `distort` and `response` are collective.
    """

    def __init__(self, body: Body, plan: Plan, tracks: Tracks, datum: float) -> None:
        self.body, self.tracks, self.datum, surface = body, tracks, datum, plan.surface
        self.depths = depth_lines(body, surface.width).nodes(plan.splits)
        across, depth = (grid.ravel() for grid in np.meshgrid(tracks.places, self.depths))
        self.collar, self.share = surface.chart == "sector", 2 * np.pi / surface.copies
        self._outward = 1 if surface.inward else -1  # of depth, in radius or height
        behind = self._outward * depth
        self.section = np.column_stack([across, behind] if self.collar else [surface.lands[0].radius + behind, across])
        self.section[:, 0] = np.maximum(self.section[:, 0], 0)
        self.grid = np.arange(len(across)).reshape(len(self.depths), -1)
        self._faces = self.grid[[0, -1][: surface.sides]]
        self._face = self._faces.ravel()  # the node of each track
        self._away = np.repeat([self._outward, -self._outward][: surface.sides], len(tracks.places))  # from the film
        first = self.grid[:-1:2, :-1:2].ravel()
        self.cells = first[:, None] + QUAD_NODES[:, 0] + QUAD_NODES[:, 1] * len(tracks.places)
        self.rise, self.displacement = np.zeros(len(across)), np.zeros((len(across), 2))
        self._step: tuple[float, Array] | None = None
        on_root(tracks.comm, lambda: self._make_spaces(depth))

    def _make_spaces(self, depth: Array) -> None:
        domain = ufl.Mesh(basix.ufl.element("Lagrange", "quadrilateral", 2, shape=(2,)))
        self._mesh = mesh.create_mesh(MPI.COMM_SELF, self.cells, domain, self.section)
        self._cell_depth = depth[self.cells[self._mesh.topology.original_cell_index, -1]]
        self._radius = ufl.SpatialCoordinate(self._mesh)[0]
        self._scalars, self._cellwise = (fem.functionspace(self._mesh, kind) for kind in (("Lagrange", 2), ("DG", 0)))
        self._vectors = fem.functionspace(self._mesh, ("Lagrange", 2, (2,)))

    def _in_grid_order(self, functions: Any) -> Array:
        geometry, size = self._mesh.geometry, functions.dofmap.bs
        order = np.zeros(len(self.section), dtype=int)
        order[geometry.input_global_indices[geometry.dofmaps[0]]] = functions.dofmap.list
        return (size * order[:, None] + np.arange(size)).ravel()

    def _matrix(self, form: Any) -> Any:
        order = self._in_grid_order(form.arguments()[0].ufl_function_space())
        matrix = fem.assemble_matrix(compile_form(form, MPI.COMM_SELF)).to_scipy()
        return self.share * sparse.csr_array(matrix)[order][:, order]

    def _ring_areas(self, nodes: Array) -> Array:
        """The areas of nodes along one side, by Simpson's rule, which is exact here."""
        lengths, areas = np.linalg.norm(np.diff(self.section[nodes[::2]], axis=0), axis=1), np.zeros(len(self.section))
        for part, weight in ((slice(0, -1, 2), 1 / 6), (slice(1, None, 2), 4 / 6), (slice(2, None, 2), 1 / 6)):
            areas[nodes[part]] += weight * lengths
        return areas * self.share * self.section[:, 0]

    def uncovered_areas(self) -> Array:
        """The part of each track that faces a groove or a feed instead of a film."""
        return np.maximum(
            np.sum([self._ring_areas(face) for face in self._faces], axis=0)[self._face] - self.tracks.film_area, 0
        )

    @cached_property
    def cooling(self) -> tuple[Array, Array, Array]:
        """Each node's conductance to the oil and to a given ambient, and what it gains from that at the datum."""
        body, grid = self.body, self.grid
        # A collar's bore sits on the shaft, so it is not cooled.
        edges = self._ring_areas(grid[:, -1]) + self._ring_areas(grid[:, 0]) * (not self.collar)
        outside = conduction.outer_convection(body, self._ring_areas(grid[-1]) * (len(self._faces) == 1), edges)
        to_oil = conduction.groove_convection(body, np.bincount(self._face, self.uncovered_areas(), grid.size))
        if body.ambient_temperature is None:
            return to_oil + outside, 0 * outside, 0 * outside
        return to_oil, outside, outside * (body.ambient_temperature - self.datum)

    @cached_property
    def _conduction(self) -> Any:
        conductivity = cell_function(self._cellwise, layer_property(self.body, "conductivity", self._cell_depth))
        return self._matrix(conduction.conduction(self._scalars, conductivity, self._radius))

    @cached_property
    def _capacity(self) -> Any:
        """J/K, as a matrix."""
        each_cell = cell_function(self._cellwise, capacity_at(self.body, self._cell_depth))
        return self._matrix(heat_storage(self._scalars, each_cell, self._radius))

    def stored(self, rates: Array) -> float:
        """The heat that it takes up, W, while its nodes warm at these rates."""
        return on_root(self.tracks.comm, lambda: float((self._capacity @ rates).sum()))

    def begin(self, shift: float, past: Array) -> None:
        """Store heat through a time step in which each node warms at `shift x its new rise + past`."""
        self._step = shift, past
        self.__dict__.pop("_condensed", None)

    @cached_property
    def _condensed(self) -> "_Condensed":
        (to_oil, to_room, gain), matrix = self.cooling, self._conduction
        if self._step is not None:
            matrix, gain = matrix + self._step[0] * self._capacity, gain - self._capacity @ self._step[1]
        return _Condensed(matrix + sparse.diags_array(to_oil + to_room), np.column_stack([gain, to_oil]), self._face)

    def face_balance(self) -> tuple[Array, Array, Array]:
        """The heat that enters the face is `matrix @ rises - gain - oil_gain * oil_rise`. For rank 0 only."""
        return self._condensed.matrix, self._condensed.gains[:, 0], self._condensed.gains[:, 1]

    def warm(self, face_rise: Array, oil_rise: float) -> None:
        self.rise = self.rise_for(face_rise, oil_rise)

    def rise_for(self, face_rise: Array, oil_rise: float) -> Array:
        return on_root(self.tracks.comm, lambda: self._condensed.rise(face_rise, oil_rise))

    @cached_property
    def _elastic(self) -> tuple[Any, Any, Array, Any]:
        vectors = self._vectors
        shear, lame, stress = (
            cell_function(self._cellwise, part)
            for part in thermoelasticity.elastic_constants(self.body, self._cell_depth)
        )
        ring = self._radius, 1 / self._radius
        stiffness = self._matrix(thermoelasticity.stiffness(vectors, shear, lame, *ring))
        self._straining = fem.Function(self._scalars)
        expansion = compile_form(thermoelasticity.thermal_load(vectors, stress, self._straining, *ring), MPI.COMM_SELF)
        held = np.zeros((len(self.section), 2), dtype=bool)
        held[self.section[:, 0] < 1e-9, 0] = True
        sliding = {"bore": self.grid[:, 0], "free": self.grid[0, :1]}.get(self.body.support or "", self.grid[-1])
        held[sliding, 1] = True
        held[self.grid[-1], 0] |= self.body.support == "fixed"
        free = np.flatnonzero(~held.ravel())
        return _factorised(stiffness[free][:, free]), expansion, free, stiffness

    def distort(self, face_forces: Array, rise: Array, support_strain: float = 0.0) -> Array:
        """How far each track draws back from the film, under forces that press on the tracks."""
        self.displacement = on_root(self.tracks.comm, lambda: self._displaced(face_forces, rise, support_strain))
        return self._away * self.displacement[self._face, int(self.collar)]

    def _displaced(self, face_forces: Array, rise: Array, support_strain: float) -> Array:
        factors, expansion, free, stiffness = self._elastic
        self._straining.x.array[self._in_grid_order(self._scalars)] = rise
        order = self._in_grid_order(self._vectors)
        load = self.share * fem.assemble_vector(np.zeros(len(order)), expansion)[order].reshape(-1, 2)
        load[self._face, int(self.collar)] += self._away * face_forces
        moved = self._held_at(rise, support_strain).ravel()
        moved[free] = factors.solve((load.ravel() - stiffness @ moved)[free])
        return np.reshape(moved, (-1, 2))

    def _held_at(self, rise: Array, support_strain: float) -> Array:
        """The displacement of the supports. A back grows with its housing, and a bore with a hub as warm as itself."""
        moved, bore, back = np.zeros_like(self.section), self.grid[:, 0], self.grid[-1]
        if self.body.support == "fixed":
            moved[back] = support_strain * self.section[back]
        elif self.body.support == "bore":
            middles = (self.depths[1:] + self.depths[:-1]) / 2
            strains = layer_property(self.body, "expansion", middles) * (rise[bore[1:]] + rise[bore[:-1]]) / 2
            moved[bore[1:], 1] = np.cumsum(strains * np.diff(self.section[bore, 1]))
        return moved

    def response(self, face_forces: Array) -> Array:
        """The same for these forces alone. It changes nothing."""
        return on_root(self.tracks.comm, lambda: self._yielded(face_forces))

    def _yielded(self, face_forces: Array) -> Array:
        factors, _, free, _ = self._elastic
        load, moved, axis = np.zeros_like(self.displacement), np.zeros_like(self.displacement), int(self.collar)
        load[self._face, axis] = self._away * face_forces
        moved.ravel()[free] = factors.solve(load.ravel()[free])
        return np.asarray(self._away * moved[self._face, axis])
