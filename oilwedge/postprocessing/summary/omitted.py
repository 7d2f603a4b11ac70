"""Warnings: what the chosen models of the film leave out, where a rough estimate shows that it matters."""

from collections.abc import Iterator

import numpy as np

from oilwedge.case.tables.bearing import end_play, feeds, has_floating_bush, has_local_feed, is_full_bush
from oilwedge.meshes.layout import Edge
from oilwedge.models.film.turbulence import turbulence_factors
from oilwedge.models.lubricant.fluid import USUAL_DENSITY, USUAL_SPECIFIC_HEAT
from oilwedge.postprocessing.summary.rupture import ruptured_share
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest, smallest, total
from oilwedge.solvers.film.streams import edge_flow, recess_flow, recess_flows, streams, unpooled_make_up
from oilwedge.solvers.film.wedge import land_means
from oilwedge.solvers.heat.lumped import friction_work

NOTICEABLE_RISE = 3.0  # K, which takes about a tenth off an oil's viscosity
NOTICEABLE_THINNING = 0.1  # of the logarithm of the viscosity
LAYERED_RISE = 10.0  # K: below it, the 3-D model thinned the film of seeded bearings by 6 % at most
UNREAL_RISE = 300.0  # K: the walls of so slow a film take most of its heat
RECESS_DEPTH = 20  # times the gap around it, as is usual
RETURN_FLOW = 4  # times Couette's shear, if all that is dragged through a pocket flows back along its floor
NOTICEABLE_DRAG = 0.25  # of the power
UNREAL_SIDE_FLOW = 0.25  # below it, conserving the oil thinned theirs by 2 % at most
UNREAL_INFLOW = 0.01  # which is a tenth of a wide, dished pad's load


def one_temperature(loop: Staggered, _: Summary) -> Iterator[str]:
    """A heat balance takes the film as midway between fresh oil and the outlet, and every film as alike. Collective."""
    case, fluid = loop.problem.case, loop.problem.fluid
    if case.model.thermal not in ("isothermal", "balance") or fluid.is_gas:
        return
    fuller = '"adiabatic"' if has_floating_bush(case.bearing) else '"film" or "conjugate"'
    remedy = f"so the loaded film is hotter and thinner than is given; choose model.thermal = {fuller}"
    if lacking := [key for key in ("density", "specific_heat", "conductivity") if getattr(fluid.table, key) is None]:
        remedy += f", and give the lubricant's {' and '.join(lacking)}"
    rise, passing = largest(loop.space.comm, loop.iterate.rise), _passing(loop)
    balance = case.model.thermal == "balance"
    if balance and end_play(case.bearing):
        yield f"a heat balance gives the loaded side the mean temperature of both sides, {remedy}"
    elif balance and case.lubrication == "directed" and loop.iterate.sump.rise - rise > NOTICEABLE_RISE:
        yield f"a heat balance leaves the film cooler than its own drain, although hot oil goes round again, {remedy}"
    elif passing * float(fluid.thinning_rate(np.array(fluid.supply_temperature + rise))) > NOTICEABLE_THINNING:
        warming = f"{min(passing, UNREAL_RISE):.3g} K or more"
        yield f"the film has one temperature, but uncooled its oil would warm by {warming} in a pass, {remedy}"


def _passing(loop: Staggered) -> float:
    """K by which friction would warm the oil that is dragged once over the hottest land, if none were cooled.

    Or by which a recess's oil warms as its pressure falls, if that is more. A heat balance has the restrictor's part.
    """
    film, oil = loop.film, loop.problem.fluid.table
    # Without a density the flow is one of volume.
    capacity = (oil.specific_heat or USUAL_SPECIFIC_HEAT) * (1.0 if oil.density else USUAL_DENSITY)
    dragged = np.abs(film.flow.dragged[..., 0])
    per_length = np.divide(friction_work(film), dragged, out=np.zeros_like(dragged), where=dragged > 0)
    rubbed = float(land_means(film, per_length).max()) * loop.problem.case.bearing.pad_size[0] / capacity
    supply = film.pressure.supply
    fall = supply.recess_pressures(film.pressure.state.levels)
    fall = fall if loop.problem.case.model.thermal == "balance" else supply.recesses.pump_pressures(fall)
    pumped = fall[recess_flows(film) > 0].max(initial=0.0)
    return max(rubbed, pumped / ((oil.specific_heat or USUAL_SPECIFIC_HEAT) * (oil.density or USUAL_DENSITY)))


def omissions(loop: Staggered, summary: Summary) -> Iterator[str]:
    """All but `one_temperature`. Collective."""
    for check in (_even_gap, _insulating_bush, _unreal_oil, _unfed_bush, _recess_drag):
        yield from check(loop, summary)


def _even_gap(loop: Staggered, _: Summary) -> Iterator[str]:
    """A floating bush has no fuller model."""
    case = loop.problem.case
    if case.model.thermal != "adiabatic" or loop.problem.fluid.is_gas or has_floating_bush(case.bearing):
        return
    if (rise := largest(loop.space.comm, loop.iterate.rise) - loop.oil.fed) > LAYERED_RISE:
        yield (
            f"an adiabatic film has no hot layer on its wall, and with a rise of {rise:.3g} K the real one may be a "
            'quarter thinner, or more; choose model.thermal = "film" or "conjugate"'
        )


def _insulating_bush(loop: Staggered, _: Summary) -> Iterator[str]:
    case = loop.problem.case
    if case.model.thermal != "adiabatic" or not has_floating_bush(case.bearing):
        return
    ((inner, outer),) = land_means(loop.film, loop.space.at_points(loop.iterate.rise @ loop.workspace.layers.weights))
    if abs(inner - outer) > LAYERED_RISE:
        yield (
            f"no heat crosses the floating bush, so its two films differ by {abs(inner - outer):.3g} K; a metal one "
            "evens that out, which thins the cooler film and changes the bush's speed and the whirl; check those "
            'with model.thermal = "balance" too'
        )


def _recess_drag(loop: Staggered, summary: Summary) -> Iterator[str]:
    """The oil in a recess is taken to drag with no force."""
    film, surface, fluid = loop.film, loop.problem.surface, loop.problem.fluid
    if not surface.recesses:
        return
    points, areas = surface.over_feeds()
    arms = surface.scale(points.across, points.land)[-len(surface.recesses) :]
    speeds, temperature = abs(loop.problem.case.operation.speed) * arms, fluid.supply_temperature + loop.oil.fed
    depth = RECESS_DEPTH * loop.space.integral(film.flow.texture.mean_gap) / loop.space.integral(1.0)
    viscosity = float(fluid.viscosity(temperature))
    stirring = turbulence_factors((fluid.table.density or 0.0) * speeds * depth / viscosity)[2]
    power = RETURN_FLOW * viscosity / depth * np.sum(stirring * speeds**2 * areas[-len(arms) :]) * surface.copies
    if power > NOTICEABLE_DRAG * summary["power_W"] > 0:
        yield (
            "the recesses are taken to have no drag, but at this speed they may add up to "
            f"{100 * power / summary['power_W']:.0f} % to the loss, and make a journal less stable; for that give each "
            "as a pocket in bearing.profile, around a small recess"
        )


def _unreal_oil(loop: Staggered, _: Summary) -> Iterator[str]:
    """Swift and Stieber's condition makes up oil wherever a ruptured film forms again."""
    closed = loop.problem.surface.lands[0].closed
    if loop.film.pressure.cavitation == "reynolds" and (_bush_lacks_oil(loop) if closed else _pad_lacks_oil(loop)):
        yield (
            'with cavitation = "reynolds" the ruptured film fills again with oil that nothing delivers, so the real '
            'one may be far hotter and thinner; choose cavitation = "jfo"'
        )


def _unfed_bush(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Its middle is cooled as no real feed would: by oil made up in a rupture, or else by the mesh's diffusion."""
    case, pressure = loop.problem.case, loop.film.pressure
    if not is_full_bush(case.bearing) or _is_flushed(loop, summary):
        return
    if largest(loop.space.comm, loop.iterate.rise) - loop.oil.fed <= LAYERED_RISE:
        return
    if pressure.cavitation == "reynolds" and ruptured_share(loop):
        if not feeds(case.bearing):  # `_unreal_oil` speaks for one that has a feed
            yield (
                "a bush without a feed is taken to fill with fresh oil wherever its film ruptures, so a real one may "
                "be far hotter, and its film a quarter thinner; give its [[bearing.feed]]"
            )
    elif case.model.thermal in ("adiabatic", "film"):
        cooling = 'let a solid cool it, with thermal = "conjugate", or ' * (not has_floating_bush(case.bearing))
        yield (
            "the lubricant in the middle of the film goes round and is not renewed, so it may be far hotter on each "
            f"finer mesh; {cooling}feed it under pressure"
        )


def _is_flushed(loop: Staggered, summary: Summary) -> bool:
    """A ring groove or a fed end without pressure is only another open side."""
    bearing = loop.problem.case.bearing
    if has_local_feed(bearing) or (feeds(bearing) and loop.film.pressure.supply_pressure):
        return True
    return bool(bearing.recess and recess_flow(loop.film) > (1 - UNREAL_SIDE_FLOW) * summary["side_flow_m3_s"])


def _bush_lacks_oil(loop: Staggered) -> bool:
    """A groove across the film supplies that oil, and so does a bath; a hole or a ring cannot."""
    if not feeds(loop.problem.case.bearing):
        return False
    crossing = streams(loop.film)
    unreal = unpooled_make_up(loop.film, crossing)
    return unreal > UNREAL_SIDE_FLOW * edge_flow(loop.film, np.maximum(crossing.outflow, 0), Edge.SIDE) > 0


def _pad_lacks_oil(loop: Staggered) -> bool:
    """Whether the pad with the peak pressure ruptures ahead of it, as a dished or wavy one does."""
    space, solver, comm = loop.space, loop.film.pressure, loop.space.comm
    pressure, along = solver.state.pressure, space.node_chart[:, 0] * loop.problem.surface.sense
    peak = pressure >= largest(comm, pressure)
    pad = space.is_owned & (space.node_land == largest(comm, np.where(peak, space.node_land, -1.0)))
    unreal = total(comm, solver.missing * pad * (along < smallest(comm, np.where(peak & pad, along, np.inf))))
    return unreal > UNREAL_INFLOW * total(comm, np.maximum(-solver.outflow, 0) * pad) > 0
