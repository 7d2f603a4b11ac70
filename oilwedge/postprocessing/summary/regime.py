"""Whether the film flows as its laws assume: laminar, without inertia, and sheared mainly by the sliding."""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.arrays import Values
from oilwedge.case.tables.bearing import Journal
from oilwedge.models.film.reynolds import net_outflow
from oilwedge.models.film.tensors import dot
from oilwedge.models.film.turbulence import CHANNEL_LAMINAR_UP_TO, LAMINAR_UP_TO
from oilwedge.models.lubricant.fluid import USUAL_DENSITY, shear_thinning
from oilwedge.postprocessing.summary.values import Summary, reynolds_number
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest, total
from oilwedge.solvers.film.gap import PosedFilm

TAYLOR_NUMBER = 41.2  # Re sqrt(c / R) at which vortices form between concentric cylinders
NOTICEABLE_HEAD = 0.2  # of the pressure that drives the flow
NOTICEABLE_LEAK = 1.1  # times the pressure flow
TYPICAL_SHEAR = 0.75  # of that on the wall: a power law of index 1/2 flows as if it had the viscosity there


def pressure_reynolds_number(film: PosedFilm) -> Summary:
    """The greatest in any cell, on the gap and the mean speed of the pressure flow. Collective."""
    if film.problem.case.lubricant.density is None:
        return {}
    return {"pressure_reynolds_number": _driven_reynolds_number(film)}


def _driven_reynolds_number(film: PosedFilm) -> float:
    local = np.sqrt(dot(film.flow.pressed, film.flow.pressed)) / film.flow.viscosity
    return largest(film.space.comm, local.mean(axis=1))


def flow_regime(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    film, oil = loop.film, loop.problem.case.lubricant
    if oil.density is not None:
        yield from (*_turbulence(film, summary, 1.0), *_inertia(film, 1.0))
    elif oil.kind != "gas":  # its flows are of volume
        found = (*_turbulence(film, summary, USUAL_DENSITY), *_inertia(film, USUAL_DENSITY))
        yield from (f"{text}; that is for a mineral oil's density, so give lubricant.density" for text in found)
    yield from _thinned_leak(loop.film)


def _thinning(film: PosedFilm, rate: Values) -> Values:
    """The secant viscosity at a shear rate, over the low-shear one."""
    law = film.model.fluid.table.shear_thinning
    return 1.0 if law is None else shear_thinning(law, film.flow.viscosity, np.asarray(rate))[0]


def _sliding_rate(film: PosedFilm) -> Values:
    conditions = film.conditions(film.pose)
    return np.abs(conditions.runner_speed - conditions.wall_speed) / film.flow.texture.mean_gap


def _turbulence(film: PosedFilm, summary: Summary, heavier: float) -> Iterator[str]:
    """For a lubricant so many times heavier than the film's."""
    case, thins = film.problem.case, film.problem.case.lubricant.shear_thinning is not None
    known = None if thins else summary.get("reynolds_number")
    reynolds = heavier * (known or reynolds_number(film, _thinning(film, _sliding_rate(film))))
    driven = heavier * (summary.get("pressure_reynolds_number") or _driven_reynolds_number(film))
    if case.model.turbulence and (reynolds > LAMINAR_UP_TO or driven > CHANNEL_LAMINAR_UP_TO):
        return  # the model covers it
    if reynolds > LAMINAR_UP_TO:
        yield (
            f"the Reynolds number reaches {reynolds:.0f}{' in the thinned oil' * thins}, so the film may be "
            "turbulent; set model.turbulence = true"
        )
    elif driven > CHANNEL_LAMINAR_UP_TO:
        yield (
            f"the pressure flow reaches a Reynolds number of {driven:.0f}, so it is likely to be turbulent and far "
            "smaller than is given; set model.turbulence = true"
        )
    elif isinstance(case.bearing, Journal) and reynolds > TAYLOR_NUMBER * math.sqrt(_slenderness(case.bearing)):
        yield f"Taylor vortices are likely at a Reynolds number of {reynolds:.0f}; the friction will be higher"


def _slenderness(bearing: Journal) -> float:
    """Radius over clearance: the lesser of a floating bush's two films."""
    inner, bush = bearing.radius / bearing.clearance, bearing.floating_bush
    return inner if bush is None else min(inner, bush.outer_diameter / 2 / bush.radial_clearance)


def _entry_head(film: PosedFilm) -> float:
    """rho V^2 / 2 of the flow that feeds and recesses press into the film, over their pressure. Collective."""
    space, flow, solver = film.space, film.flow, film.pressure
    pressure = solver.state.pressure * ~solver.free
    if not largest(space.comm, pressure) > 0:
        return 0.0
    entering = np.maximum(space.summed(net_outflow(space, flow.pressed)), 0) * (pressure > 0) * space.is_owned
    head = space.at_nodes(dot(flow.pressed, flow.pressed) / (2 * flow.density * flow.texture.mean_gap**2))
    return total(space.comm, entering * head) / max(total(space.comm, entering * pressure), 1e-300)


def _inertia(film: PosedFilm, heavier: float) -> Iterator[str]:
    if (share := heavier * _entry_head(film)) > NOTICEABLE_HEAD:
        choking = ", and a gas may choke there" * film.model.fluid.is_gas
        yield (
            f"the lubricant's inertia is left out, but its speed into the film would take {100 * min(share, 1):.0f} % "
            f"of the pressure that feeds it{choking}; so the flow, and any lift or stiffness from it, are overstated"
        )


def _thinned_leak(film: PosedFilm) -> Iterator[str]:
    """The law sees only the sliding's shear. Each place counts as the work of its pressure flow."""
    if film.model.fluid.table.shear_thinning is None:
        return
    flow, slid = film.flow, _thinning(film, _sliding_rate(film))
    flux, work = np.sqrt(dot(flow.pressed, flow.pressed)), np.abs(dot(flow.pressed, flow.gradient))
    pressed = _thinning(film, TYPICAL_SHEAR * 6 * flux / (flow.density * flow.texture.mean_gap**2))
    if (more := film.space.integral(work * slid / pressed)) > NOTICEABLE_LEAK * (now := film.space.integral(work)) > 0:
        yield (
            "lubricant.shear_thinning follows only the sliding, but the pressure flow shears the oil more, and would "
            f"be at least {100 * (more / now - 1):.0f} % greater; so the film may be thinner, or need more oil"
        )
