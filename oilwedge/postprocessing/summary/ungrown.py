"""Warnings: the growth that a case leaves out of a clearance, where a rough estimate shows that it matters."""

from collections.abc import Iterator

import numpy as np

from oilwedge.case.checks.warm_clearance import BRONZE_EXPANSION, clearance_held_at, confinement
from oilwedge.case.defaults import collar_thickness, pad_thickness
from oilwedge.case.tables.bearing import Journal, end_play
from oilwedge.case.tables.solids import Body, Material
from oilwedge.models.problem import Problem
from oilwedge.postprocessing.summary.undistorted import NOTICEABLE_CLOSING, STEEL
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest

GREAT_GROWTH = 0.15  # of the clearance: below it, seeded journals kept a steady state when their parts grew
NOTICEABLE_GROWTH = 0.02  # of the clearance, which moves the stiffness by about 5 %
LOOSENING, UNHELD = 1 / 3, 0.1  # of the clearance: in all, and beyond what the housing would allow


def missing_growth(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    for check in (_warm_bath, _warm_growth, _warm_collar, _spinning_growth, _uneven_growth, _loose_bush):
        yield from check(loop, summary)


def _warm_bath(loop: Staggered, _: Summary) -> Iterator[str]:
    problem, case = loop.problem, loop.problem.case
    if case.lubrication == "bath" and not case.model.expands:
        layers = problem.layers(case.solid) if case.solid else []
        yield from clearance_held_at(problem.fluid.supply_temperature + loop.iterate.sump.rise, case, layers)


def _warm_growth(loop: Staggered, _: Summary) -> Iterator[str]:
    """A shaft is about as warm as its film, and a housing as its drain. A floating bush grows with its shaft."""
    case, bearing = loop.problem.case, loop.problem.case.bearing
    if not isinstance(bearing, Journal) or loop.problem.fluid.is_gas or case.model.expands:
        return
    warmer = loop.mean_rise(loop.iterate) - loop.iterate.sump.rise
    if (bush := bearing.floating_bush) is not None:
        if (growth := BRONZE_EXPANSION * warmer * bush.outer_diameter / 2) > GREAT_GROWTH * bush.radial_clearance:
            yield (
                f"nothing grows with its temperature, but a bronze bush as warm as its films would take about "
                f"{growth * 1e6:.2g} um from the outer radial clearance of {bush.radial_clearance * 1e6:.3g} um; give "
                "both clearances as they are when hot"
            )
        return
    growth = ((case.runner and case.runner.expansion) or STEEL.expansion or 0.0) * warmer * bearing.radius
    if (growth := growth + _inward_growth(loop.problem) * warmer) > GREAT_GROWTH * bearing.clearance:
        fitted = ', and for a fitted bush solid.support = "fixed"' * (bearing.pivot is None)
        yield _ungrown(growth, f"radial clearance of {bearing.clearance * 1e6:.3g} um") + fitted


def _warm_collar(loop: Staggered, _: Summary) -> Iterator[str]:
    """A collar and the pads on both its sides, in a housing as warm as its drain."""
    case, play = loop.problem.case, end_play(loop.problem.case.bearing)
    if play is None or loop.problem.fluid.is_gas or case.model.expands:
        return
    pad = loop.problem.layers(case.solid) if case.solid else [(pad_thickness(case), STEEL)]
    stack = [*pad, *pad, (collar_thickness(case), case.runner or STEEL)]
    warmer = loop.mean_rise(loop.iterate) - loop.iterate.sump.rise
    growth = warmer * sum(depth * (layer.expansion or STEEL.expansion or 0.0) for depth, layer in stack)
    if growth > GREAT_GROWTH * play:
        yield _ungrown(growth, f"end play of {play * 1e6:.3g} um")


def _ungrown(growth: float, room: str) -> str:
    return (
        f"nothing grows with its temperature, but parts as warm as the film would take about {growth * 1e6:.2g} um "
        f"from the {room}, which heats and stiffens the film and may end in seizure; it needs a [solid], a [runner] "
        'and model.distortion = "thermoelastic"'
    )


def _inward_growth(problem: Problem) -> float:
    """Of a lining, and of a wall that is held at its back, m/K. What is bonded or fitted can only thicken."""
    case = problem.case
    if case.solid is None:
        return 0.0
    *linings, (thickness, wall) = problem.layers(case.solid)
    growth = sum(_thickening(lining) * depth for depth, lining in linings)
    if case.bearing.pivot:
        return growth + (wall.expansion or 0.0) * thickness
    return growth + _thickening(wall) * thickness * (case.solid.support == "fixed")


def _thickening(layer: Material) -> float:
    return (layer.expansion or 0.0) * confinement(layer)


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


def _uneven_growth(loop: Staggered, summary: Summary) -> Iterator[str]:
    """The parts on the two sides of a clearance must all grow, or none."""
    problem, case, bearing = loop.problem, loop.problem.case, loop.problem.case.bearing
    clearance = bearing.clearance if isinstance(bearing, Journal) else end_play(bearing)
    if clearance is None or not case.model.expands:
        return
    rises = [loop.thermal.wall_rise, loop.thermal.runner_rise][:: -1 if problem.surface.inward else 1]
    solid, runner = (_strain(loop, *pair) for pair in zip((case.solid, case.runner), rises, strict=True))
    size = bearing.radius if isinstance(bearing, Journal) else 2 * pad_thickness(case) + collar_thickness(case)
    if (growth := max(solid, runner) * size) < NOTICEABLE_GROWTH * clearance:
        return
    is_journal = isinstance(bearing, Journal)
    held = case.solid is not None and (bearing.pivot is not None or case.solid.support == "fixed")
    held |= not is_journal and problem.distorts(case.runner)
    housing_grows = case.housing is not None and case.housing.expansion is not None
    still = {
        "the shaft, which needs a [runner]": is_journal and not problem.distorts(case.runner),
        "the collar, which needs a [runner] with a material": not is_journal and not problem.distorts(case.runner),
        "the bush or pads, which need a [solid]": not problem.distorts(case.solid),
        "the housing, which needs a [housing] with a material": held and not housing_grows,
    }
    if lacking := [part for part, is_still in still.items() if is_still]:
        what = "radial clearance" if is_journal else "end play"
        yield (
            f"some parts grow with their temperature, but not {', nor '.join(lacking)}; the {what} of "
            f"{clearance * 1e6:.3g} um may be out by up to {growth * 1e6:.3g} um, and film and stiffness with it"
        )


def _strain(loop: Staggered, body: Body | None, rise: np.ndarray | float) -> float:
    """The greatest, of the backing."""
    if body is None or not loop.problem.distorts(body):
        return 0.0
    warming = rise + loop.problem.fluid.supply_temperature - (body.reference_temperature or 0.0)
    return abs(body.expansion or 0.0) * largest(loop.space.comm, np.abs(warming))


def _loose_bush(loop: Staggered, _: Summary) -> Iterator[str]:
    problem, bearing, solid, space = loop.problem, loop.problem.case.bearing, loop.problem.case.solid, loop.space
    if not (isinstance(bearing, Journal) and solid and solid.support == "free" and loop.distortion):
        return
    moved = loop.distortion.runner if problem.surface.inward else loop.distortion.wall
    growth = space.integral(space.at_points(moved)) / space.integral(1.0)
    with_drain = (solid.expansion or 0.0) * loop.iterate.sump.rise * bearing.radius  # as a housing would grow
    is_unheld = problem.drain is not None and growth - with_drain > UNHELD * bearing.clearance
    if is_unheld or growth > LOOSENING * bearing.clearance:
        yield (
            f'with support = "free" the bush is a loose ring, whose bore grows by {growth * 1e6:.3g} um on a radial '
            f"clearance of {bearing.clearance * 1e6:.3g} um; fitted in a cooler housing it would be tighter, and might "
            'seize; for that give solid.support = "fixed" and a housing.material'
        )
