"""Warnings: what the chosen models leave out, where a rough estimate shows that it matters."""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.case.defaults import collar_thickness, pad_thickness
from oilwedge.case.limits import thinnest_film
from oilwedge.case.tables.bearing import Journal, end_play, feeds, has_floating_bush, holds_roll, is_full_bush
from oilwedge.case.tables.solids import Material
from oilwedge.meshes.layout import Edge
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest, smallest, total
from oilwedge.solvers.film.streams import edge_flow, streams, unpooled_make_up
from oilwedge.solvers.film.wedge import land_means
from oilwedge.solvers.heat.lumped import friction_work

NOTICEABLE_RISE = 3.0  # K, which takes about a tenth off an oil's viscosity
NOTICEABLE_THINNING = 0.1  # of the logarithm of the viscosity
NOTICEABLE_CLOSING = 0.05  # of the gap
LAYERED_RISE = 10.0  # K: below it, the 3-D model thinned the film of seeded bearings by 6 % at most
UNREAL_SIDE_FLOW = 0.25  # below it, conserving the oil thinned theirs by 2 % at most
UNREAL_INFLOW = 0.01  # which is a tenth of a wide, dished pad's load
GREAT_CROWN = 2.0  # times the film, since a beam bends more than a pad does
GREAT_CONING = 0.4  # of the film, which took a quarter of it from seeded fixed pads
GREAT_GROWTH = 0.15  # of the clearance: below it, seeded journals kept a steady state when their parts grew
STEEL = Material(material="steel")  # for a part of which the case says nothing


def one_temperature(loop: Staggered, _: Summary) -> Iterator[str]:
    """A heat balance takes the film as midway between fresh oil and the outlet, and every film as alike. Collective."""
    case, fluid = loop.problem.case, loop.problem.fluid
    if case.model.thermal not in ("isothermal", "balance") or fluid.is_gas:
        return
    fuller = '"adiabatic"' if has_floating_bush(case.bearing) else '"film" or "conjugate"'
    remedy = f"so the loaded film is hotter and thinner than is given; choose model.thermal = {fuller}"
    rise, passing = largest(loop.space.comm, loop.iterate.rise), _passing(loop)
    balance = case.model.thermal == "balance"
    if balance and end_play(case.bearing):
        yield f"a heat balance gives the loaded side the mean temperature of both sides, {remedy}"
    elif balance and case.lubrication == "directed" and loop.iterate.sump.rise - rise > NOTICEABLE_RISE:
        yield f"a heat balance leaves the film cooler than its own drain, although hot oil goes round again, {remedy}"
    elif passing * float(fluid.thinning_rate(np.array(fluid.supply_temperature + rise))) > NOTICEABLE_THINNING:
        yield f"the film has one temperature, but uncooled its oil would warm by {passing:.3g} K in a pass, {remedy}"


def _passing(loop: Staggered) -> float:
    """K by which friction would warm the oil that is dragged once over the hottest land, if none were cooled."""
    film, oil = loop.film, loop.problem.fluid.table
    if not (oil.density and oil.specific_heat):
        return 0.0
    dragged = np.abs(film.flow.dragged[..., 0])
    per_length = np.divide(friction_work(film), dragged, out=np.zeros_like(dragged), where=dragged > 0)
    return float(land_means(film, per_length).max()) * loop.problem.case.bearing.pad_size[0] / oil.specific_heat


def omissions(loop: Staggered, summary: Summary) -> Iterator[str]:
    """All but `one_temperature`. Collective."""
    growths = _warm_growth, _spinning_growth
    for check in (_even_gap, _unreal_oil, _unfed_bush, _gas_heat, _rigid_pads, _rigid_collar, *growths):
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


def _unreal_oil(loop: Staggered, _: Summary) -> Iterator[str]:
    """Swift and Stieber's condition makes up oil wherever a ruptured film forms again."""
    closed = loop.problem.surface.lands[0].closed
    if loop.film.pressure.cavitation == "reynolds" and (_bush_lacks_oil(loop) if closed else _pad_lacks_oil(loop)):
        yield (
            'with cavitation = "reynolds" the ruptured film fills again with oil that nothing delivers, so the real '
            'one may be far hotter and thinner; choose cavitation = "jfo"'
        )


def _unfed_bush(loop: Staggered, _: Summary) -> Iterator[str]:
    """Its ruptured film is made up with fresh oil, which cools it as no real feed would."""
    bearing = loop.problem.case.bearing
    if not (is_full_bush(bearing) and loop.film.pressure.cavitation == "reynolds") or feeds(bearing):
        return
    if largest(loop.space.comm, loop.iterate.rise) - loop.oil.fed > LAYERED_RISE:
        yield (
            "a bush without a feed is taken to fill with fresh oil wherever its film ruptures, so a real one may be "
            "far hotter, and its film a quarter thinner; give its [[bearing.feed]]"
        )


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


def _gas_heat(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A flux q through a wall of conductivity k warms a shaft by about q R / k, and bends a pad by alpha q / k."""
    case = loop.problem.case
    if not loop.problem.fluid.is_gas or case.model.distortion in ("thermal", "thermoelastic"):
        return
    bearing, area = case.bearing, loop.space.integral(1.0) * loop.problem.surface.copies
    strain = (STEEL.expansion or 0.0) * summary["power_W"] / area / (STEEL.conductivity or 1.0)  # per metre
    if isinstance(bearing, Journal):
        moved, gap, effect = strain * bearing.radius**2, bearing.clearance, "take {} from the radial clearance"
    else:
        moved, gap, effect = strain * bearing.pad_size[0] ** 2 / 8, thinnest_film(summary), "crown the pads by {}"
    if moved > NOTICEABLE_CLOSING * gap:
        yield (
            "a gas carries little of its heat away, and even through well cooled steel that heat would "
            f"{effect.format(f'about {moved * 1e6:.2g} um')}; give a [solid] and a [runner] that distort"
        )


def _rigid_pads(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a steel beam on its middle, along its longer side, with the film's mean rise across it. Collective."""
    case = loop.problem.case
    if isinstance(case.bearing, Journal) or case.model.distortion != "none":
        return
    span, thickness = max(side for side in case.bearing.pad_size if side < math.inf), pad_thickness(case)
    rise = loop.mean_rise(loop.iterate)
    thermal = (STEEL.expansion or 0.0) * (rise - loop.oil.fed) * span**2 / (8 * thickness)
    elastic = (
        1.5 * summary["load_N"] / case.bearing.area * (span / 2) ** 4 / (STEEL.youngs_modulus or 1.0) / thickness**3
    )
    if thermal + elastic > GREAT_CROWN * max(thinnest_film(summary), loop.film.overlap):
        yield (
            "the pads are taken as rigid, but real ones of this size may distort by more than the film, which can "
            "halve or double it; give a [solid] that distorts"
        )


def _rigid_collar(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a steel ring that is held at its bore, and twists under the load on its mean radius."""
    case = loop.problem.case
    if not holds_roll(case.bearing) or loop.problem.distorts(case.runner):
        return
    radius, width, thickness = loop.problem.surface.lands[0].radius, case.bearing.pad_size[1], collar_thickness(case)
    coning = 3 * abs(summary["load_N"]) * radius * width / (math.pi * (STEEL.youngs_modulus or 1.0) * thickness**3)
    if coning > GREAT_CONING * max(thinnest_film(summary), loop.film.overlap):
        yield (
            f"the collar is taken as rigid, but a steel one {thickness * 1e3:.3g} mm thick that is held at its bore "
            f"would cone by about {coning * 1e6:.2g} um across the pads; they cannot roll with it, so the real film "
            "may be a quarter thinner, or far more; give a [runner] that distorts"
        )


def _warm_growth(loop: Staggered, _: Summary) -> Iterator[str]:
    """A shaft is about as warm as its film, and a housing as its drain. A floating bush grows with its shaft."""
    case, bearing = loop.problem.case, loop.problem.case.bearing
    if not isinstance(bearing, Journal) or has_floating_bush(bearing) or loop.problem.fluid.is_gas:
        return
    if case.model.distortion in ("thermal", "thermoelastic"):
        return
    warmer = loop.mean_rise(loop.iterate) - loop.iterate.sump.rise
    growth = ((case.runner and case.runner.expansion) or STEEL.expansion or 0.0) * warmer * bearing.radius
    if growth > GREAT_GROWTH * bearing.clearance:
        yield (
            f"nothing grows with its temperature, but a shaft as warm as the film would take about {growth * 1e6:.2g} "
            f"um from the radial clearance of {bearing.clearance * 1e6:.3g} um, which heats and stiffens the film and "
            'may end in seizure; give a [solid] and a [runner], with model.distortion = "thermoelastic"'
        )


def _spinning_growth(loop: Staggered, _: Summary) -> Iterator[str]:
    """That of a disc in plane stress, with its bore if it is hollow."""
    case = loop.problem.case
    bearing, shaft = case.bearing, case.runner
    if not isinstance(bearing, Journal):
        return
    metal = shaft if shaft and shaft.density and shaft.youngs_modulus and shaft.poisson_ratio else STEEL
    bore, poisson = max(1 - shaft.thickness / bearing.radius, 0.0) if shaft else 0.0, metal.poisson_ratio or 0.0
    strain = (metal.density or 0.0) * (case.operation.speed * bearing.radius) ** 2 / (metal.youngs_modulus or 1.0)
    growth = strain * bearing.radius * (1 - poisson + (3 + poisson) * bore**2) / 4
    if growth > NOTICEABLE_CLOSING * bearing.clearance:
        yield (
            f"the spinning shaft grows by about {growth * 1e6:.2g} um, which is not taken from the radial clearance "
            f"of {bearing.clearance * 1e6:.3g} um; give the clearance that is left at this speed"
        )
