"""What the sensors read: the solid where it conducts, and otherwise the face above them."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import TURN
from oilwedge.case.tables.housing import Sensor
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import CaseError
from oilwedge.meshes.grading import parabolas
from oilwedge.meshes.layout import CENTRE, Layout
from oilwedge.models.geometry.sensors import sensor_places
from oilwedge.models.geometry.surface import Surface
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.film.space import basis_at
from oilwedge.solvers.solid.imported import ImportedSolid
from oilwedge.solvers.solid.space import ExtrudedSolid

TRACK = np.linspace(0, TURN, 72, endpoint=False)


def sensor_temperatures(loop: Staggered) -> Summary:
    """Collective."""
    problem, datum = loop.problem, loop.problem.fluid.supply_temperature - ZERO_CELSIUS
    readings = {
        sensor.name: datum + max(_rise(loop, sensor, *place) for place in _places(sensor, problem.surface))
        for sensor in problem.case.sensor or ()
    }
    if not readings:
        return {}
    face = datum + loop.space.maximum(_face(loop))
    return {"sensor_temperatures_degC": readings, "max_face_temperature_degC": face}


def _places(sensor: Sensor, surface: Surface) -> list[tuple[int, float, float]]:
    """Without a pad of its own, a sensor reads the slack side too, whose pads lie opposite the loaded ones."""
    sides, count = range(surface.sides if sensor.pad is None else 1), len(surface.pad_starts)
    places = sensor_places(sensor, surface)
    return [(land + side * count, along, across) for side in sides for land, along, across in places]


def _rise(loop: Staggered, sensor: Sensor, land: int, along: float, across: float) -> float:
    case, layout, ring, solid = loop.problem.case, loop.space.layout, loop.workspace.ring, loop.workspace.solid
    conducts, inward = case.model.thermal == "conjugate" and case.solid is not None, layout.surface.inward
    if conducts and inward and ring is not None:  # the bush is then the body of revolution
        (rows, deep), (columns, wide) = parabolas(ring.depths, sensor.depth), parabolas(ring.tracks.places, across)
        return float(deep @ ring.rise[ring.grid[np.ix_(rows, columns)]] @ wide)
    if conducts and isinstance(solid, ImportedSolid):
        point = layout.surface.place(np.array([along, across]), np.array(land), sensor.depth)
        if (rise := solid.sample(np.asarray(loop.thermal.wall_rise), point)) is None:
            key = f"sensor.{(case.sensor or ()).index(sensor)}"
            remedy = "change along, across or depth; for one in a drilled hole, give the metal beside the hole"
            raise CaseError(f"is outside the body in solid.file; {remedy}", key)
        return rise
    if conducts and isinstance(solid, ExtrudedSolid):
        levels, deep = parabolas(solid.extrusion.depths, sensor.depth)
        at_depth = np.reshape(loop.thermal.wall_rise, (-1, len(solid.extrusion.depths)))[:, levels] @ deep
        return _sampled(solid.comm, at_depth[layout.cells], _hits(layout, layout.cell_land == land, along, across))
    # A bush that runs past the load takes its sensor round with it.
    return _face_rise(loop, land, along + (TRACK if inward else np.zeros(1)), across)


def _face(loop: Staggered) -> Array:
    """The rise of the face that the sensors lie behind, at the film's nodes."""
    return loop.iterate.rise[:, 0 if loop.problem.surface.inward else -1]


def _face_rise(loop: Staggered, land: int, alongs: Array, across: float) -> float:
    """The mean of these places."""
    comm, layout = loop.space.comm, loop.space.layout
    on_face, allowed = np.zeros(layout.cells.shape), (layout.cell_land == land) & layout.wetted
    on_face[layout.wetted] = _face(loop)[layout.film_cells]
    return float(np.mean([_sampled(comm, on_face, _hits(layout, allowed, along, across)) for along in alongs]))


def _hits(layout: Layout, allowed: Array, along: float, across: float) -> list[tuple[float, int, Array]]:
    """For the allowed cells nearest to a place: the miss, the cell and its nodes' weights. Some cells are curved."""
    offsets = layout.cell_nodes - (along, across)
    if layout.surface.lands[0].closed:
        offsets[..., 0] -= TURN * np.round(offsets[:, CENTRE, :1] / TURN)
    sizes = np.ptp(offsets, axis=1)
    outside = (np.maximum(offsets.min(axis=1), -offsets.max(axis=1)) / sizes).max(axis=1)
    found = []
    for cell in np.argsort(np.where(allowed, outside, np.inf), kind="stable")[: min(4, allowed.sum())]:
        chart, local = offsets[cell] / sizes[cell], np.full(2, 0.5)
        for _ in range(8):  # Newton's method, held inside the cell
            here, *nudged = basis_at(local + 1e-6 * np.eye(3, 2, -1)) @ chart
            local = np.clip(local - 1e-6 * np.linalg.solve((np.array(nudged) - here).T, here), 0, 1)
        weights = basis_at(local[None])[0]
        found.append((float(np.abs(weights @ chart).max()), int(cell), weights))
    return found


def _sampled(comm: Comm, cell_values: Array, hits: list[tuple[float, int, Array]]) -> float:
    """In the cell that misses by least, on whichever rank."""
    own = [(miss, float(cell_values[cell] @ weights)) for miss, cell, weights in hits]
    return float(min(found for part in comm.allgather(own) for found in part)[1])
