"""Warnings: the distortion and growth that a case leaves out, where a rough estimate shows that they matter."""

import math
from collections.abc import Iterator

from oilwedge.case.defaults import collar_thickness, pad_thickness, usual_patch
from oilwedge.case.limits import greatest_pad_load, thinnest_film
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Thrust, holds_roll, pad_count
from oilwedge.case.tables.solids import Body, Material
from oilwedge.models.mechanisms.pads import ROLL
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered

NOTICEABLE_CLOSING = 0.05  # of the gap
GREAT_CROWN = 2.0  # times the film, since a beam bends more than a pad does
GREAT_CONING = 0.4  # of the film, which took a quarter of it from seeded fixed pads
GREAT_GROWTH = 0.15  # of the clearance: below it, seeded journals kept a steady state when their parts grew
CURVED = 0.01  # of the coning: about what the collar's curvature did to the film of seeded pads that roll
USUAL_CONVECTION = 500.0  # W/(m^2 K), to stirred oil
COOLED_CROWN = 1.5  # times the film; a lesser one took no film from seeded pads
COOLED_CONING = 1.0  # times the film; a lesser one took at most 8 % from seeded pads
SUPPLE = 20.0  # times the film: below it, a patch of 0.4 of the default took at most 7 % from seeded pads
GREAT_SAG = 0.25  # of the film, which loses over half as much
BRONZE_EXPANSION = 18e-6  # 1/K
STEEL = Material(material="steel")  # for a part of which the case says nothing


def missing_distortion(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    bending = (_rigid_pads, _rigid_collar, _insulated_pads, _insulated_collar, _wide_patch)
    for check in (_gas_heat, *bending, _straight_shaft, _warm_growth, _spinning_growth):
        yield from check(loop, summary)


def _film_scale(loop: Staggered, summary: Summary) -> float:
    """What a distortion is judged against: the film, or how far rough faces can close beyond it if that is more."""
    return max(thinnest_film(summary), loop.film.overlap)


def _gas_heat(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A flux q through a wall of conductivity k warms a shaft by about q R / k, and bends a pad by alpha q / k."""
    case = loop.problem.case
    if not loop.problem.fluid.is_gas or case.model.expands:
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
    if thermal + elastic > GREAT_CROWN * _film_scale(loop, summary):
        yield (
            "the pads are taken as rigid, but real ones of this size may distort by more than the film, which can "
            "halve or double it; give a [solid] that distorts"
        )


def _rigid_collar(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a steel ring that is held at its bore, and twists under the load on its mean radius."""
    case = loop.problem.case
    if not isinstance(case.bearing, Thrust) or loop.problem.distorts(case.runner):
        return
    radius, width, thickness = loop.problem.surface.lands[0].radius, case.bearing.pad_size[1], collar_thickness(case)
    coning = 3 * abs(summary["load_N"]) * radius * width / (math.pi * (STEEL.youngs_modulus or 1.0) * thickness**3)
    if _cones_gap(loop, summary, coning, GREAT_CONING):
        yield (
            f"the collar is taken as rigid, but a steel one {thickness * 1e3:.3g} mm thick that is held at its bore "
            f"would cone by about {coning * 1e6:.2g} um across the pads; they cannot wholly follow it, so the real "
            "film may be a quarter thinner, or far more; give a [runner] that distorts"
        )


def _cones_gap(loop: Staggered, summary: Summary, coning: float, share: float) -> bool:
    """Whether what the pads do not follow of a collar's coning is over this share of the film."""
    film = _film_scale(loop, summary)
    return coning * _unfollowed(loop, abs(summary["load_N"]), film) > share * film


def _unfollowed(loop: Staggered, load: float, film: float) -> float:
    """The share of a collar's coning that the gap keeps. A bed's springs resist the film's moment on a pad."""
    bearing, statics = loop.problem.case.bearing, loop.problem.statics
    if holds_roll(bearing):
        return 1.0
    length, width = bearing.pad_size
    # Both are stiffnesses in roll, times the gap. The film's is spread across the pad as a parabola.
    springs = float(statics.seats.stiffness(loop.film.pose)[ROLL, ROLL][0, 0]) * film
    in_film = 2 * load / pad_count(bearing) * (width / length) ** 2 / 20
    return CURVED + springs / (springs + in_film + 1e-30)


def _curvature_if_cooled(loop: Staggered, body: Body | None) -> float:
    """A flux q through a conductivity k curves a body by alpha q / k. Zero unless its back is insulated. Collective."""
    model = loop.problem.case.model
    if body is None or body.convection or body.face or model.thermal != "conjugate" or not model.expands:
        return 0.0
    layers = loop.problem.layers(body)
    resistance = 1 / USUAL_CONVECTION + sum(depth / (layer.conductivity or 1.0) for depth, layer in layers)
    flux = (loop.mean_rise(loop.iterate) - loop.iterate.sump.rise) / resistance
    return (body.expansion or 0.0) * flux / (body.conductivity or 1.0)


def _insulated_pads(loop: Staggered, summary: Summary) -> Iterator[str]:
    """They curve both ways."""
    case = loop.problem.case
    if isinstance(case.bearing, Journal) or not case.bearing.pivot:
        return
    diagonal = math.hypot(*(side for side in case.bearing.pad_size if side < math.inf))
    crown = _curvature_if_cooled(loop, case.solid) * diagonal**2 / 8
    if crown > COOLED_CROWN * _film_scale(loop, summary):
        yield (
            f"the pads' backs are insulated; cooled by the oil at a usual {USUAL_CONVECTION:g} W/(m^2 K) they would "
            f"crown by about {crown * 1e6:.2g} um more, which can halve or double the film; give solid.convection"
        )


def _insulated_collar(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A free ring twists by its curvature times its radius. A collar with two films has no back."""
    case = loop.problem.case
    if not isinstance(case.bearing, Thrust) or case.bearing.end_play or not loop.problem.distorts(case.runner):
        return
    coning = _curvature_if_cooled(loop, case.runner) * case.bearing.mean_radius * case.bearing.pad_size[1]
    if _cones_gap(loop, summary, coning, COOLED_CONING):
        yield (
            f"the collar's back is insulated; cooled by the oil at a usual {USUAL_CONVECTION:g} W/(m^2 K) it would "
            f"cone by up to {coning * 1e6:.2g} um more across the pads, which can take a third of the film; give "
            "runner.convection"
        )


def _wide_patch(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a beam, whose bending goes as W L^3 / (E b t^3). A ball has its warning whatever the load."""
    case, pivot, pad = loop.problem.case, loop.problem.case.bearing.pivot, loop.problem.case.solid
    if not (pivot and pad) or pivot.kind not in (None, "point") or loop.distortion is None:
        return
    if not (loop.distortion.pressed and pad.youngs_modulus) or pivot.patch_diameter != usual_patch(case, pivot):
        return
    length, width = case.bearing.pad_size
    span, breadth = (length, 1.0) if math.isinf(width) else (max(length, width), min(length, width))
    load = greatest_pad_load(summary, case)
    if load * (span / pad.thickness) ** 3 / (pad.youngs_modulus * breadth) > SUPPLE * _film_scale(loop, summary):
        yield (
            f"the pad bends under its load, and by default its pivot bears on {1e3 * pivot.patch_diameter:.3g} mm of "
            "its back; on a smaller button the film may be far thinner, and the stress twice as high; give "
            "bearing.pivot.patch_diameter"
        )


def _straight_shaft(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a beam that is loaded evenly along the bush, and has no moment at its ends. A real one may bend more."""
    bearing, shaft = loop.problem.case.bearing, loop.problem.case.runner
    if not isinstance(bearing, Journal) or any(getattr(term, "across", 0.0) < 0 for term in bearing.profile):
        return
    bore = max(bearing.radius - shaft.thickness, 0.0) if shaft else 0.0
    modulus = (shaft and shaft.youngs_modulus) or STEEL.youngs_modulus or 1.0
    sag = 5 * summary["load_N"] * bearing.length**3 / (96 * math.pi * modulus * (bearing.radius**4 - bore**4))
    if sag > GREAT_SAG * _film_scale(loop, summary):
        yield (
            f"the shaft is taken as straight, but this load would bend it by about {sag * 1e6:.2g} um within the bush, "
            "and thin the film at its ends; give that as a crown in bearing.profile, with a negative `across`"
        )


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
    if (growth := growth + _inward_growth(case) * warmer) > GREAT_GROWTH * bearing.clearance:
        yield (
            f"nothing grows with its temperature, but parts as warm as the film would take about {growth * 1e6:.2g} "
            f"um from the radial clearance of {bearing.clearance * 1e6:.3g} um, which heats and stiffens the film and "
            'may end in seizure; give a [solid] and a [runner], with model.distortion = "thermoelastic"'
        )


def _inward_growth(case: Tables) -> float:
    """Of a wall that is held at its back, m/K. A fitted bush is confined, and so can only thicken."""
    solid = case.solid
    if solid is None or not (case.bearing.pivot or solid.support == "fixed"):
        return 0.0
    poisson = 0.0 if case.bearing.pivot else solid.poisson_ratio or 0.0
    return (solid.expansion or 0.0) * solid.thickness * (1 + poisson) / (1 - poisson)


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
