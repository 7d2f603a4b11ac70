"""Conduction in the wall's solid and the cooling of its faces, as the energy system takes them."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import Body
from oilwedge.models.solid import conduction
from oilwedge.solvers.fem.compiling import compile_form
from oilwedge.solvers.fem.space import local_matrix
from oilwedge.solvers.solid.space import SolidSpace


@dataclass(frozen=True)
class WallConduction:
    """Matrices among this rank's nodes, and partial arrays."""

    inside: sparse.csr_array
    cooling: sparse.csr_array
    to_oil: Array  # W/K, to the oil in the housing
    to_room: Array  # W/K, to anything held at a given temperature
    gain: Array  # W from that, at the datum


def wall_conduction(solid: SolidSpace, body: Body, datum: float) -> WallConduction:
    conductivity = solid.cell_function(solid.property(body, "conductivity"))
    form = compile_form(conduction.conduction(solid.functions, conductivity), solid.comm)
    inside, areas, nodes = local_matrix(solid, form), solid.areas, np.arange(solid.size)
    outside = conduction.outer_convection(body, areas["back"], areas["edges"])
    faces = face_cooling(solid, body)
    to_oil, to_room, gain = conduction.groove_convection(body, areas["grooves"]), 0 * outside, 0 * outside
    for conductance, temperature in [(outside, body.ambient_temperature), *faces]:
        if temperature is None:
            to_oil = to_oil + conductance
        else:
            to_room, gain = to_room + conductance, gain + conductance * (temperature - datum)
    convection = {"back": body.convection or 0.0, "edges": body.edge_convection or 0.0}
    convection |= {f"face {index}": face.convection for index, face in enumerate(body.face or ())}
    rows, columns, entries = map(
        np.concatenate, zip((nodes, nodes, to_oil + to_room), solid.unlumping(convection), strict=True)
    )
    cooling = sparse.csr_array((entries, (rows, columns)), shape=inside.shape)
    return WallConduction(inside, cooling, to_oil, to_room, gain)


def face_cooling(solid: SolidSpace, body: Body) -> list[tuple[Array, float | None]]:
    """For each `solid.face`: a partial array of W/K, and the temperature beyond, unless that is the housing's oil."""
    return [
        (face.convection * solid.areas[f"face {index}"], face.temperature or body.ambient_temperature)
        for index, face in enumerate(body.face or ())
    ]
