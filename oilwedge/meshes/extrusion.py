"""The solid: the layout extruded behind the wall's face into second-order hexahedra."""

from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.meshes.back import Back
from oilwedge.meshes.layout import Layout

# The nodes of second-order cells in Basix's order, in half steps along each axis.
QUAD_NODES = np.array([[0, 0], [2, 0], [0, 2], [2, 2], [1, 0], [0, 1], [2, 1], [1, 2], [1, 1]])
_HEX = "000 200 020 220 002 202 022 222 100 010 001 210 201 120 021 221 102 012 212 122 110 101 011 211 121 112 111"
HEX_NODES = np.array([[int(digit) for digit in node] for node in _HEX.split()])
_ON_FACE = [int(np.flatnonzero((node[:2] == QUAD_NODES).all(axis=1))[0]) for node in HEX_NODES]
# The nodes of a hexahedron's four upright facets, and then of its front and back.
HEX_FACETS = [
    [int(np.flatnonzero((np.insert(node, axis, end) == HEX_NODES).all(axis=1))[0]) for node in QUAD_NODES]
    for axis in range(3)
    for end in (0, 2)
]


@dataclass(frozen=True)
class Extrusion:
    """Node `i * len(depths) + level` lies at `depths[level]` behind node i of a layout, or of a rank's share."""

    layout: Layout
    depths: Array

    @property
    def layers(self) -> int:
        return len(self.depths) // 2

    def split(self, nodes: Array) -> tuple[Array, Array]:
        """The level and the face node of each node."""
        face, level = np.divmod(nodes, len(self.depths))
        return level, face

    def at_level(self, face_nodes: Array, level: Array | int) -> Array:
        return np.asarray(face_nodes * len(self.depths) + level)

    def columns(self, face_nodes: Array) -> Array:
        """All the nodes behind the first, then behind the next."""
        return self.at_level(face_nodes[:, None], np.arange(len(self.depths))).ravel()

    def points(self) -> Array:
        layout, shape = self.layout, (len(self.layout.nodes), len(self.depths))
        chart, land = np.repeat(layout.nodes, shape[1], axis=0), np.repeat(layout.node_land, shape[1])
        return layout.surface.place(chart, land, np.tile(self.depths, shape[0]))

    def back(self) -> Back:
        layout, thickness = self.layout, float(self.depths[-1])
        places = layout.surface.place(layout.cell_nodes, layout.cell_land[:, None], thickness)
        nodes = self.at_level(layout.cells, len(self.depths) - 1)
        return Back(nodes, places, np.full(len(nodes), thickness), thickness)

    def cells(self) -> Array:
        """All the layers behind the layout's first cell, then behind the next."""
        levels = (2 * np.arange(self.layers)[:, None] + HEX_NODES[:, 2]).astype(np.int32)
        return self.at_level(self.layout.cells[:, None, _ON_FACE], levels).reshape(-1, 27)
