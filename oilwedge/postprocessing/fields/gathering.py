"""Makes each rank's piece of the solved fields, and collects as much of them as is wanted."""

from dataclasses import replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import FIRST_VOLUME, LINING
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.film.roughness import Smooth
from oilwedge.postprocessing.fields.grids import Fields, Grid, Piece, joined_fields
from oilwedge.postprocessing.fields.keeping import WANTED, Keep
from oilwedge.postprocessing.summary.values import without_plane
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.fem.space import Space
from oilwedge.solvers.solid.stress import stress_at_nodes


def kept_fields(loop: Staggered) -> Fields | None:
    """As `keeping` has asked. Collective."""
    match WANTED.get():
        case Keep.WHOLE:
            return gather_fields(loop)
        case Keep.PIECES:
            return own_fields(loop)
        case Keep.FILM:
            return film_on_root(_own_film(loop), loop.space.comm)
    return None


def gather_fields(loop: Staggered) -> Fields:
    """The whole, on every rank. Collective."""
    comm, own = loop.space.comm, own_fields(loop)
    return own if comm.size == 1 else joined_fields(comm.allgather(own))


def film_on_root(fields: Fields, comm: Comm) -> Fields | None:
    """The whole film on rank 0. Collective if the fields are in pieces."""
    if not isinstance(fields.film, Piece):
        return None if comm.rank else fields.film_only()
    shares = comm.gather(fields.film_only())
    return joined_fields(shares) if shares else None


def own_fields(loop: Staggered) -> Fields:
    """This rank's pieces; the only rank's are whole. Collective."""
    wall, ring = _wall(loop, loop.problem.mirror), _ring(loop)
    solid, runner = (ring, wall) if loop.problem.surface.inward else (wall, ring)
    return replace(_own_film(loop), solid=solid, runner=runner)


def _own_film(loop: Staggered) -> Fields:
    space, surface, mirror = loop.space, loop.problem.surface, loop.problem.mirror
    cell_data = {"pad": space.points.pad[:, 0] + 1, "land": space.points.land[:, 0]}
    if surface.sides > 1:
        cell_data["slack"] = surface.side(space.points.land[:, 0])
    film = _piece(space, surface.place(space.node_chart, space.node_land) * mirror, _film_data(loop), cell_data)
    return Fields(surface.chart, film, space.cell_chart, loop.film.corner_gap(), None, None)


def _piece(space: Space, points: Array, point_data: dict[str, Array], cell_data: dict[str, Array]) -> Grid:
    """The values are copied, since the next solve may overwrite them."""
    comm, point_data = space.comm, {name: np.array(values) for name, values in point_data.items()}
    cell_data = cell_data | {"rank": np.full(len(space.dofs), comm.rank, dtype=np.int32)}
    if comm.size == 1:
        return Grid(points, space.dofs, point_data, cell_data)
    holders = tuple(rank for rank, count in enumerate(comm.allgather(len(space.dofs))) if count)
    return Piece(points, space.dofs, point_data, cell_data, space.global_numbers, holders)


def _film_data(loop: Staggered) -> dict[str, Array]:
    film, space, model = loop.film, loop.space, loop.problem.case.model
    data = {
        "pressure_Pa": film.pressure.state.pressure,
        "film_m": space.node_mean(film.corner_gap()),
        "shear_Pa": loop.problem.surface.sense * space.at_nodes(film.flow.runner_shear(film.fill)[..., 0]),
    }
    if model.cavitation != "none":
        data["ruptured"] = film.pressure.dry * 1.0
    if model.cavitation == "jfo":
        data["fill_fraction"] = np.where(film.pressure.full, 1.0, film.pressure.node_fill(film.flow))
    if film.pressure.supply.may_starve:
        data["starved"] = film.pressure.unfilled() * 1.0
    if model.thermal != "isothermal":
        layers = loop.problem.fluid.supply_temperature - ZERO_CELSIUS + loop.iterate.rise
        data["temperature_degC"] = layers @ loop.workspace.layers.weights
        if model.layered:
            data |= {
                "runner_temperature_degC": layers[:, 0],
                "wall_temperature_degC": layers[:, -1],
                "layer_temperature_degC": layers,
            }
    if not isinstance(film.model.faces, Smooth):
        data["contact_pressure_Pa"] = np.maximum(space.at_nodes(np.asarray(film.flow.texture.contact_pressure)), 0)
        data["film_roughness_ratio"] = data["film_m"] / space.at_nodes(film.rms + 0 * film.flow.gap)
    if loop.distortion is not None:
        opening = loop.distortion.wall + loop.distortion.runner
        data |= {"gap_change_m": opening, "distortion_m": without_plane(loop, opening)}
    return data


def _body_temperature(loop: Staggered, rise: Array | float, size: int) -> dict[str, Array]:
    if loop.problem.case.model.thermal not in ("conjugate", "balance"):
        return {}
    return {"temperature_degC": loop.problem.fluid.supply_temperature - ZERO_CELSIUS + rise + np.zeros(size)}


def _wall(loop: Staggered, mirror: Array) -> Grid | None:
    solid, elastic, body = loop.workspace.solid, loop.workspace.elastic, loop.problem.wall_body
    if solid is None or body is None:
        return None
    data = _body_temperature(loop, loop.thermal.wall_rise, solid.size) | {"depth_m": solid.depth}
    if elastic is not None:
        data["displacement_m"] = elastic.displacement * mirror
        stress = stress_at_nodes(elastic, loop.problem, body)
        data["von_mises_Pa"] = stress.von_mises
        if stress.bond_shear is not None:
            data["bond_shear_Pa"] = stress.bond_shear
    cell_data, surface = {"lining": (solid.cell_materials(body) == LINING).astype(np.int32)}, loop.problem.surface
    cell_data["land"] = solid.land[solid.dofs[:, 0]].astype(np.int32)
    if body.volume:
        cell_data["volume"] = np.maximum(solid.cell_materials(body) - FIRST_VOLUME, -1).astype(np.int32)
    if surface.sides > 1:
        cell_data["slack"] = surface.side(solid.land[solid.dofs[:, 0]])
    return _piece(solid, solid.points * mirror, data, cell_data)


def _ring(loop: Staggered) -> Grid | None:
    ring = loop.workspace.ring
    if ring is None:
        return None
    data = _body_temperature(loop, loop.thermal.runner_rise, len(ring.section))
    if loop.problem.distorts(ring.body):
        data["displacement_m"] = np.insert(ring.displacement, 1, 0.0, axis=1)
    return Grid(
        np.insert(ring.section, 1, 0.0, axis=1), ring.cells, data, {"rank": np.zeros(len(ring.cells), dtype=np.int32)}
    )
