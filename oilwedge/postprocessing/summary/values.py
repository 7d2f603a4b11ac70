"""The numbers of one operating point: SI, for the whole bearing, with the unit in each key."""

import math
from typing import Any

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.bearing import Journal, holds_roll
from oilwedge.case.tables.solids import Body
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.meshes.layout import Edge
from oilwedge.models.film.roughness import CONTACT_RATIO, Smooth
from oilwedge.models.mechanisms.pads import SEAT
from oilwedge.postprocessing.summary.body import body_values
from oilwedge.postprocessing.summary.carrying import carrying
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import added, largest, smallest, total
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import edge_flow, fed_flow, fresh_draw, recess_flow, streams, unpooled_make_up
from oilwedge.solvers.heat.lumped import friction_work, heat_released, throttled_rise

LEAST_LOAD = 1e-7  # of the integrated stresses: less is what the solver leaves of a load of zero

type Summary = dict[str, Any]


def summarise(loop: Staggered) -> Summary:
    """Collective."""
    film = loop.film
    summary = _loads(film) | film.statics.describe(film.pose, film.forces) | _friction(film) | _contact(film)
    summary |= _flows(film) | _temperatures(loop) | _heat(loop) | _distortion(loop) | _groups(film)
    return summary | carrying(loop) | body_values(loop)


def main_values(loop: Staggered) -> Summary:
    """Those of which the mesh error is estimated, with their kin. Collective."""
    return _loads(loop.film) | _friction(loop.film) | _temperatures(loop)


def _loads(film: PosedFilm) -> Summary:
    problem, space, load = film.problem, film.space, film.statics.load(film.forces)
    summary: Summary = {
        "load_N": load,
        "mean_pressure_Pa": load / problem.case.bearing.area,
        "min_film_m": film.forces.thinnest,
        "max_pressure_Pa": space.maximum(film.pressure.state.pressure),
    }
    if problem.surface.sides > 1:
        sides = film.forces.normal[SEAT].reshape(2, -1).sum(axis=1) * problem.surface.copies
        summary["side_pressure_Pa"] = float(sides.max()) / problem.case.bearing.area
    if problem.case.model.cavitation == "none":
        summary["min_pressure_Pa"] = -space.maximum(-film.pressure.state.pressure)
    if problem.case.bearing.pivot is not None:
        loaded = film.statics.pivots()[: len(problem.surface.pad_starts)]
        summary["pivot_film_m"] = min(_film_at(film, pad, *place) for pad, place in enumerate(loaded))
    if problem.case.operation.misalignment:
        summary["misalignment_moment_Nm"] = float(np.hypot(*_tilting_moment(film)))
    return summary


def _film_at(film: PosedFilm, land: int, along: float, across: float) -> float:
    """Over a recess, it is the gap that the face would have there, with the distortion of the recess's rim."""
    surface, spot = film.problem.surface, film.space.spot(land, along, across)
    gap, place = float(spot.value(film.corner_gap())), np.array([along, across])
    if not any(surface.within(recess, surface.nominal(place)) for recess in surface.lands[land].recesses):
        return gap
    points = surface.locate(
        np.array([[place, spot.value(np.moveaxis(film.space.cell_chart, -1, 0))]]), np.array([land])
    )
    ((here, on_rim),) = film.problem.shape(points) + np.tensordot(film.pose, film.statics.modes(points).gap, 1)
    return gap + float(here - on_rim)


def _tilting_moment(film: PosedFilm) -> Array:
    """Of the film on a journal or a collar, about two axes."""
    space, openings = film.space, film.feed_points
    pushing, opened = film.modes.gap[:2], film.feed_areas[:2]
    if film.problem.surface.chart == "sector":
        pushing = pushing[0] * np.array([np.cos(space.points.along), np.sin(space.points.along)])
        opened = opened[0] * np.array([np.cos(openings.along), np.sin(openings.along)])
    moment = added(space.comm, np.tensordot(pushing, film.flow.normal_stress * space.area * space.points.across, 2))
    inside = film.pressure.supply.opening_pressures(film.pressure.state.levels)
    return np.asarray(moment + np.tensordot(opened, inside[:, None] * openings.across, 2))


def loaded_side(film: PosedFilm) -> Array:
    """Whether each cell is on the loaded side of the collar, as all are without end play."""
    return np.asarray(film.problem.surface.side(film.space.points.land) == 0)


def _loaded_mean(film: PosedFilm, values: Array) -> float:
    return film.space.integral(values * loaded_side(film)) / film.space.integral(loaded_side(film))


def _driven(film: PosedFilm) -> Array:
    """The cells that the shaft or runner itself shears: all but a floating bush's outer film."""
    return (film.space.points.land == 0) | (not film.statics.spinning)


def _friction(film: PosedFilm) -> Summary:
    space, surface = film.space, film.problem.surface
    shear = film.flow.runner_shear(film.fill)[..., 0] * _driven(film) * surface.copies * surface.sense
    summary: Summary = {
        "power_W": space.integral(friction_work(film)) * surface.copies,
        "friction_N": space.integral(shear),
    }
    if surface.chart != "plane":
        summary["torque_Nm"] = space.integral(shear * space.scale)
    if is_loaded(film):
        summary["friction_coefficient"] = summary["friction_N"] / film.statics.load(film.forces)
    return summary


def is_loaded(film: PosedFilm) -> bool:
    """Whether the load is more than round-off."""
    scale = film.space.integral(np.abs(film.flow.normal_stress) + np.abs(film.flow.sliding_shear[..., 0]))
    return film.statics.load(film.forces) > LEAST_LOAD * scale * film.problem.surface.copies


def _contact(film: PosedFilm) -> Summary:
    space, flow, copies = film.space, film.flow, film.problem.surface.copies
    if film.problem.case.bearing.roughness is None:
        return {}
    at_neck = film.forces.thinnest / float(film.neck.value(film.rms * np.ones(space.dofs.shape)))  # between the nodes
    summary: Summary = {"film_roughness_ratio": min(smallest(space.comm, film.corner_gap() / film.rms), at_neck)}
    if isinstance(film.model.faces, Smooth):
        return summary
    rotor, load = film.statics.suspension().rotor, film.statics.load(film.forces)
    pressing = added(space.comm, np.tensordot(film.modes.gap[rotor], flow.texture.contact_pressure * space.area, 2))
    contact = float(pressing @ film.forces.normal[rotor]) * copies**2 / load if load else 0.0
    rubbing = space.integral(np.abs(flow.rubbing_shear) * _driven(film)) * copies
    return summary | {
        "contact_load_N": contact,
        "film_load_N": load - contact,
        "contact_friction_N": rubbing,
        "film_friction_N": _friction(film)["friction_N"] - rubbing,
        "contact_region_fraction": space.integral(flow.gap < CONTACT_RATIO * film.rms) / space.integral(1.0),
    }


def _flows(film: PosedFilm) -> Summary:
    """Volumes are at the supply temperature and ambient pressure."""
    space, surface, fluid, crossing = film.space, film.problem.surface, film.model.fluid, streams(film)
    volume = surface.copies / float(fluid.density(fluid.supply_temperature))
    outflow, make_up = crossing.outflow, total(space.comm, crossing.make_up * space.is_owned)
    swept = _swept_flow(film)
    through = max(edge_flow(film, np.maximum(outflow, 0), *Edge), make_up, 1e-6 * swept, 1e-300)
    summary: Summary = {"mass_imbalance": abs(edge_flow(film, outflow, *Edge) - make_up) / through}
    fed = space.layout.pool_count > 0
    if not surface.infinite:  # a bush without a feed takes in by its ends what it loses there
        summary["side_flow_m3_s"] = volume * edge_flow(film, outflow if fed else np.maximum(outflow, 0), Edge.SIDE)
    if fed:
        summary["supply_flow_m3_s"] = fed_flow(film) + recess_flow(film)
        unpooled = unpooled_make_up(film, crossing)
        summary["fresh_flow_m3_s"] = volume * (float(fresh_draw(film, crossing).sum()) + unpooled)
    return summary | {"swept_flow_m3_s": volume * swept}


def _swept_flow(film: PosedFilm) -> float:
    """The mass that enters the films at their starts; in an unbroken film, what passes the widest gap."""
    space, land = film.space, film.problem.surface.lands[0]
    if not land.closed or any(feed.kind == "axial_groove" for feed in land.feeds):
        return edge_flow(film, np.maximum(-film.pressure.outflow, 0), film.inlet)
    on_first = space.points.land == 0
    gap = film.flow.gap * on_first
    widest = math.atan2(
        space.integral(gap * np.sin(space.points.along)), space.integral(gap * np.cos(space.points.along))
    )
    window = np.maximum(np.cos(space.points.along - widest), 0) ** 40 * on_first
    flux = film.flow.dragged[..., 0] * film.fill + film.flow.pressed[..., 0]
    return (
        abs(space.integral(flux * window))
        / space.integral(window)
        * space.integral(on_first / space.scale)
        / (2 * np.pi)
    )


def _temperatures(loop: Staggered) -> Summary:
    problem, space, rise = loop.problem, loop.space, loop.iterate.rise
    model, datum = problem.case.model, problem.fluid.supply_temperature - ZERO_CELSIUS
    if model.thermal == "isothermal":
        return {}
    mean = _loaded_mean(loop.film, space.at_points(rise @ loop.workspace.layers.weights))
    summary: Summary = {
        "max_film_temperature_degC": datum + max(space.maximum(layer) for layer in _finer_layers(loop).T),
        "mean_film_temperature_degC": datum + mean,
    }
    if model.thermal == "balance":
        inlet = loop.oil.fed + throttled_rise(loop.film)
        summary["outlet_temperature_degC"] = datum + inlet + (mean - inlet) * (model.outlet_ratio or 1.0)
    if model.layered:
        hottest = space.peak((rise @ loop.workspace.layers.weights)[space.dofs])
        summary["film_temperature_profile"] = {
            "height_fraction": loop.workspace.layers.heights.tolist(),
            "temperature_degC": (datum + hottest.value(np.moveaxis(rise[space.dofs], -1, 0))).tolist(),
        }
    names = ("solid", "runner") if problem.surface.inward else ("runner", "solid")
    inside = (loop.thermal.runner_rise, loop.thermal.wall_rise)
    for name, boundary, face, body in zip(names, problem.thermal_boundaries(), (0, -1), inside, strict=True):
        if isinstance(boundary, Body):
            summary[f"max_{name}_temperature_degC"] = datum + max(
                space.maximum(rise[:, face]), largest(space.comm, body)
            )
        elif model.layered and name == "runner" and (boundary == "averaged" or problem.surface.inward):
            summary[f"max_{name}_temperature_degC"] = datum + space.maximum(rise[:, face])
    return summary


def _finer_layers(loop: Staggered) -> Array:
    """The rise at the layers, and near the hottest of them, since the peak may lie between two."""
    rise, heights = loop.iterate.rise, loop.workspace.layers.heights
    if len(heights) == 1:
        return rise
    hottest = int(np.argmax([largest(loop.space.comm, layer) for layer in rise.T]))
    near = np.linspace(heights[max(hottest - 1, 0)], heights[min(hottest + 1, len(heights) - 1)], 9)
    basis = [
        np.polynomial.legendre.legvander(2 * points - 1, len(heights) - 1)
        for points in (np.r_[near, heights[hottest]], heights)
    ]
    return np.asarray(rise @ np.linalg.solve(basis[1].T, basis[0].T))


def _heat(loop: Staggered) -> Summary:
    flows, copies = loop.thermal.heat_flows, loop.problem.surface.copies
    if not flows:
        return {}
    released = loop.space.integral(heat_released(loop.film))
    scale = max(abs(released), *(abs(flow) for flow in flows.values()), 1e-9)
    names = {"oil": "oil", "wall": "solid", "runner": "runner"}
    if loop.problem.surface.inward and loop.problem.case.model.layered:
        names |= {"wall": "runner", "runner": "solid"}
    summary = {f"heat_to_{names[route]}_W": flow * copies for route, flow in flows.items()}
    return summary | {"heat_imbalance": abs(sum(flows.values()) - released) / scale}


def _distortion(loop: Staggered) -> Summary:
    distortion, problem = loop.distortion, loop.problem
    if distortion is None:
        return {}
    both = distortion.wall + distortion.runner
    summary = {"distortion_m": _peak_to_valley(loop, both)}
    if problem.distorts(problem.case.runner):
        summary["runner_distortion_m"] = _peak_to_valley(
            loop, distortion.wall if problem.surface.inward else distortion.runner
        )
    if holds_roll(problem.case.bearing):
        summary["coning_m"] = _coning(loop, both)
    if problem.surface.chart == "cylinder":
        summary["clearance_change_m"] = distortion.mean_opening()
    elif problem.surface.sides > 1:
        summary["end_play_change_m"] = 2 * distortion.mean_opening()
    return summary


def _coning(loop: Staggered, heights: Array) -> float:
    """The rise across the loaded pads of the straight line that best fits these heights along the radius."""
    film, radius = loop.film, loop.space.points.across
    outward = radius - _loaded_mean(film, radius)
    slope = _loaded_mean(film, outward * loop.space.at_points(heights)) / _loaded_mean(film, outward**2)
    return slope * loop.problem.surface.width


def without_plane(loop: Staggered, heights: Array) -> Array:
    """Nodal heights less each land's best-fit plane; on a journal pad, its shift; on a bush, also its growth."""
    space, surface = loop.space, loop.problem.surface
    places = surface.place(space.node_chart, space.node_land)[:, :2] / surface.width
    level = surface.chart != "cylinder" or surface.lands[0].closed
    basis, flattened = np.column_stack([np.full(space.size, float(level)), places]), heights.copy()
    for land in range(len(surface.lands)):
        on = space.node_land == land
        weighted = basis.T * (space.node_area * space.is_owned * on)
        products = added(space.comm, weighted @ np.column_stack([basis, heights]))
        flattened[on] -= basis[on] @ np.linalg.lstsq(products[:, :3], products[:, 3], rcond=1e-13)[0]
    return flattened


def _peak_to_valley(loop: Staggered, heights: Array) -> float:
    flattened = without_plane(loop, heights) * (loop.problem.surface.side(loop.space.node_land) == 0)
    return loop.space.maximum(flattened) + loop.space.maximum(-flattened)


def reynolds_number(film: PosedFilm, thinning: Values = 1.0) -> float:
    """The greatest, on the gap and the sliding speed, averaged so that a deep pocket's corner does not set it."""
    conditions, flow = film.conditions(film.pose), film.flow
    dragging = flow.density * np.abs(conditions.runner_speed - conditions.wall_speed) * flow.texture.mean_gap
    return largest(film.space.comm, (dragging / (flow.viscosity * thinning)).mean(axis=1))


def _groups(film: PosedFilm) -> Summary:
    """Dimensionless groups, on the mean viscosity in the film."""
    case, fluid = film.problem.case, film.model.fluid
    viscosity, speed, bearing = (
        _loaded_mean(film, film.flow.viscosity),
        abs(case.operation.speed),
        case.bearing,
    )
    summary: Summary = {"mean_viscosity_Pa_s": viscosity}
    if case.lubricant.density is not None:
        summary["reynolds_number"] = reynolds_number(film)
    pressure = film.statics.load(film.forces) / bearing.area
    if isinstance(bearing, Journal):
        viscous = viscosity * speed * (bearing.radius / bearing.clearance) ** 2
        if is_loaded(film):
            summary["sommerfeld_number"] = viscous / (2 * math.pi * pressure)
    else:
        sliding, length = speed * film.problem.surface.lands[0].radius, bearing.pad_size[0]
        viscous = viscosity * sliding * length / max(film.forces.thinnest, 1e-9) ** 2
        if is_loaded(film):
            summary["duty_parameter"] = viscosity * sliding / (pressure * length)
    return summary | ({"bearing_number": 6 * viscous / fluid.ambient_pressure} if fluid.is_gas else {})
