"""Second-order function spaces on a mesh that is already shared out, in the numbering of its shares."""

import functools
from typing import Any

import basix
import basix.ufl
import numpy as np
import scipy.sparse as sparse
import ufl
from dolfinx import common, cpp, fem, graph, la, mesh

from oilwedge.arrays import Array
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.fem.sharing import Share

_TAG = 1202  # of the messages by which an index map finds its neighbours; DOLFINx's own


class Nodes:
    """Nodal arrays hold this rank's nodes and then its ghosts, and may have further axes.

    A *partial* array holds only this rank's cells' part of an integral, and `summed` completes it.
    """

    def __init__(self, comm: Comm, owned: int, ghosts: Array, owners: Array) -> None:
        self.comm, self.owned, self.size = comm, owned, owned + len(ghosts)
        self.index_map = common.IndexMap(comm, owned, ghosts.astype(np.int64), owners.astype(np.int32), _TAG)
        self._vectors: dict[int, Any] = {}

    @property
    def global_numbers(self) -> Array:
        return np.r_[np.arange(*self.index_map.local_range), self.index_map.ghosts]

    def _vector(self, values: Array) -> tuple[Any, Array]:
        """One that exchanges values of this shape, and its entries."""
        block = int(np.prod(values.shape[1:]))
        if block not in self._vectors:
            self._vectors[block] = la.vector(self.index_map, block)
        return self._vectors[block], self._vectors[block].array.reshape(self.size, *values.shape[1:])

    def summed(self, partial: Array) -> Array:
        if self.comm.size == 1:
            return partial
        vector, entries = self._vector(partial)
        entries[:] = partial
        vector.scatter_reverse(la.InsertMode.add)
        vector.scatter_forward()
        return entries.copy()

    def with_ghosts(self, owned: Array) -> Array:
        """A nodal array from its values at this rank's own nodes."""
        if self.comm.size == 1:
            return owned.astype(float)
        vector, entries = self._vector(owned)
        entries[: self.owned] = owned
        vector.scatter_forward()
        return entries.copy()


class Space(Nodes):
    """A scalar space whose unknowns are the mesh's nodes. Its cells and nodes are those of the share, in their order.

    DOLFINx's `create_mesh` and `functionspace` would number the edges and faces, which no form here needs, and deal
    the nodes between two ranks at random, which would cut through the columns of an extruded solid.
    """

    def __init__(self, comm: Comm, shape: str, share: Share, points: Array) -> None:
        super().__init__(comm, share.owned, share.ghosts, share.owners)
        self.dofs, self.node_ids = share.cells, share.node_ids
        self.cell_ids, self.is_owned = np.arange(len(self.dofs)), np.arange(self.size) < self.owned
        cell_type = mesh.CellType[shape]
        placing = fem.coordinate_element(cell_type, 2)._cpp_object
        geometry = cpp.mesh.Geometry_float64(self.index_map, self.dofs, placing, points, self.node_ids)
        built = cpp.mesh.Mesh_float64(comm, self._topology(cell_type, share.owners), geometry)
        self.mesh = mesh.Mesh(built, ufl.Mesh(_quadratic(shape, (3,))))
        self.functions = self.function_space()

    def _topology(self, cell_type: Any, owners: Array) -> Any:
        corners, is_corner = self.dofs[:, : cpp.mesh.cell_num_vertices(cell_type)], np.zeros(self.size, dtype=bool)
        is_corner[corners] = True
        local, count = np.cumsum(is_corner, dtype=np.int32) - 1, int(is_corner[: self.owned].sum())
        numbers = self.with_ghosts((self.comm.exscan(count) or 0) + local[: self.owned].astype(np.int64))
        ghosts = is_corner[self.owned :]
        vertices = Nodes(self.comm, count, numbers[self.owned :][ghosts], owners[ghosts]).index_map
        cells = common.IndexMap(self.comm, len(corners))
        original = cells.local_range[0] + self.cell_ids
        return cpp.mesh.Topology(cell_type, vertices, cells, _adjacency(local[corners]), original)

    def function_space(self, components: int = 0) -> Any:
        """Of scalars, or of vectors with this many components at each node."""
        described = _quadratic(self.mesh.topology.cell_type.name, (components,) if components else None)
        return self._numbered(described, self.index_map, self.dofs)

    def point_functions(self, elements: list[Any], points: int) -> list[Any]:
        """Of quadrature elements with so many points. Their values lie in the order of the cells and their points."""
        numbers = np.arange(len(self.dofs) * points, dtype=np.int32).reshape(-1, points)
        index_map = common.IndexMap(self.comm, numbers.size)
        return [fem.Function(self._numbered(element, index_map, numbers)) for element in elements]

    def _numbered(self, described: Any, index_map: Any, dofs: Array) -> Any:
        element, block = _compiled(self.mesh.topology.cell_type, described), described.block_size
        layout = cpp.fem.create_element_dof_layout(element, [])
        dofmap = cpp.fem.DofMap(layout, index_map, block, _adjacency(dofs), block)
        built = cpp.fem.FunctionSpace_float64(self.mesh._cpp_object, element, dofmap)
        return fem.FunctionSpace(self.mesh, described, built)

    def corner_weights(self) -> tuple[Array, Array, Array]:
        """First-order interpolation to this rank's own nodes, as (node, corner, weight) triples."""
        shape = self.mesh.basix_cell()
        first, second = (basix.create_element(basix.ElementFamily.P, shape, degree) for degree in (1, 2))
        table, places = first.tabulate(0, second.points)[0, ..., 0], np.zeros(self.size, dtype=np.int64)
        places[self.dofs.ravel()] = np.arange(self.dofs.size)  # any cell at a node will do
        cell, local = np.divmod(places[: self.owned], self.dofs.shape[1])
        node, corner = np.nonzero((table > 1e-9)[local])
        return node, self.dofs[cell[node], corner], table[local[node], corner]


@functools.cache
def _quadratic(cell: str, shape: tuple[int] | None) -> Any:
    return basix.ufl.element("Lagrange", cell, 2, shape=shape)


@functools.cache
def _compiled(cell_type: Any, described: Any) -> Any:
    return fem.finiteelement(cell_type, described, np.float64)._cpp_object


def _adjacency(cells: Array) -> Any:
    return graph.adjacencylist(np.ascontiguousarray(cells))._cpp_object


class Pattern:
    """The entries of a matrix among this rank's nodes, assembled over this rank's cells only."""

    def __init__(self, space: Space, form: Any) -> None:
        self._matrix, self.size = fem.create_matrix(form), space.size
        self.columns, self.starts = self._matrix.indices, self._matrix.indptr.astype(np.int32)
        self._local = None
        if (foreign := np.flatnonzero(self.columns >= space.size)).size:  # places for other ranks' entries
            self._local = self.columns < space.size
            self.columns = self.columns[self._local]
            self.starts -= np.searchsorted(foreign, self.starts).astype(np.int32)

    @functools.cached_property
    def rows(self) -> Array:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.starts))

    def assemble(self, form: Any) -> Array:
        return self._assembled(form).copy()

    def _assembled(self, form: Any) -> Array:
        self._matrix.data[:] = 0
        fem.assemble_matrix(self._matrix, form)
        return np.asarray(self._matrix.data if self._local is None else self._matrix.data[self._local])

    def times(self, entries: Array, vector: Array) -> Array:
        """A partial array."""
        self._product.data = entries  # SciPy takes longer to check a new small matrix than to apply it
        return np.asarray(self._product @ vector)

    @functools.cached_property
    def _product(self) -> sparse.csr_array:
        return sparse.csr_array((np.zeros(len(self.columns)), self.columns, self.starts), (self.size, self.size))

    def position(self, rows: Array, columns: Array) -> Array:
        keys = self.rows.astype(np.int64) * self.size + self.columns
        order = np.argsort(keys, kind="stable")  # they are nearly in order
        return order[np.searchsorted(keys, rows.astype(np.int64) * self.size + columns, sorter=order)]


def local_matrix(space: Space, form: Any) -> sparse.csr_array:
    """Of a form that is assembled only once."""
    pattern = Pattern(space, form)
    return sparse.csr_array((pattern._assembled(form), pattern.columns, pattern.starts), (space.size,) * 2)
