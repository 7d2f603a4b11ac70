"""Warnings: the distortion that a case leaves out, where a rough estimate shows that they matter."""

import math
from collections.abc import Iterator

from oilwedge.case.defaults import GAUGE_ROOM, collar_thickness, pad_thickness, usual_patch
from oilwedge.case.limits import thinnest_film
from oilwedge.case.tables.bearing import Journal, Thrust, end_play, holds_roll, pad_count
from oilwedge.case.tables.solids import Body, Material
from oilwedge.models.mechanisms.pads import ROLL
from oilwedge.models.problem import body_layers
from oilwedge.postprocessing.summary.body import greatest_pad_load
from oilwedge.postprocessing.summary.values import Summary, loaded_side
from oilwedge.solvers.coupling.staggered import Staggered

NOTICEABLE_CLOSING = 0.05  # of the gap
GREAT_CROWN = 2.0  # times the film, since a beam bends more than a pad does
GREAT_CONING = 0.4  # of the film, which took a quarter of it from seeded fixed pads
CURVED = 0.01  # of the coning: about what the collar's curvature did to the film of seeded pads that roll
USUAL_CONVECTION = 500.0  # W/(m^2 K), to stirred oil
INSULATED = 25.0  # W/(m^2 K), as to air; still oil takes more
COOLED_CROWN = 1.5  # times the film; a lesser one took no film from seeded pads
COOLED_CONING = 1.0  # times the film; a lesser one took at most 8 % from seeded pads
SUPPLE = 20.0  # times the film: below it, a patch of 0.4 of the default took at most 7 % from seeded pads
GREAT_SAG = 0.25  # of the film, which loses over half as much
BIMETAL_CROWN = 0.5  # times the film; 0.6 took 9 % from one
THIN_SHAFT = 1 / 3  # its wall over its radius
THERMOELASTIC = 'choose model.distortion = "thermoelastic"'
STEEL = Material(material="steel")  # for a part of which the case says nothing


def missing_distortion(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    pads = (_gas_heat, _rigid_pads, _rigid_collar, _insulated_pads, _insulated_collar, _wide_patch, _flat_when_warm)
    for check in (*pads, _round_runner, _straight_shaft):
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
        effects = [(strain * bearing.radius**2, bearing.clearance, "take {} from the radial clearance")]
    else:
        effects = [(strain * bearing.pad_size[0] ** 2 / 8, thinnest_film(summary), "crown the pads by {}")]
    if play := end_play(bearing):  # the heat leaves by the pads' backs, as if through this much more steel
        depth = pad_thickness(case) + (STEEL.conductivity or 1.0) / USUAL_CONVECTION
        stack = 2 * pad_thickness(case) + collar_thickness(case)
        effects.append((strain * depth * stack, play, "take {} from the end play"))
    moved, gap, effect = max(effects, key=lambda each: each[0] / max(each[1], 1e-12))
    if moved > NOTICEABLE_CLOSING * gap:
        yield (
            "a gas carries little of its heat away, and even through well cooled steel that heat would "
            f"{effect.format(f'about {moved * 1e6:.2g} um')}; give a [solid] and a [runner] that distort, with "
            "their convection"
        )


def _rigid_pads(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a steel beam on its middle, along its longer side, with the film's mean rise across it. Collective."""
    case, distorts = loop.problem.case, loop.problem.distorts(loop.problem.case.solid)
    grows, bends = distorts and case.model.expands, distorts and loop.pressed
    if isinstance(case.bearing, Journal) or (grows and bends):
        return
    span, thickness = max(side for side in case.bearing.pad_size if side < math.inf), pad_thickness(case)
    thermal = (STEEL.expansion or 0.0) * (_loaded_rise(loop) - loop.oil.fed) * span**2 / (8 * thickness)
    pressure = greatest_pad_load(loop.film) * pad_count(case.bearing) / case.bearing.area
    elastic = 1.5 * pressure * (span / 2) ** 4 / (STEEL.youngs_modulus or 1.0) / thickness**3
    film, left_out = _film_scale(loop, summary), thermal * (not grows) + elastic * (not bends)
    if thermal + elastic > GREAT_CROWN * film and left_out > film:
        against = " against their load" * grows + " against their heat" * bends
        yield (
            f"the pads are taken as rigid{against}, but real ones of this size may distort by more than the film, "
            f"which can halve or double it; {THERMOELASTIC if distorts else 'give a [solid] that distorts'}"
        )


def _loaded_rise(loop: Staggered) -> float:
    """The film's mean, on the side of a collar that the thrust is toward. Collective."""
    main, film = loaded_side(loop.film), loop.film
    is_reversed = loop.problem.surface.sides > 1 and film.statics.load(film.forces) < 0
    return loop.mean_rise(loop.iterate, ~main if is_reversed else main)


def _rigid_collar(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a steel ring that is held at its bore, and twists under the load on its mean radius."""
    case, distorts = loop.problem.case, loop.problem.distorts(loop.problem.case.runner)
    if not isinstance(case.bearing, Thrust) or (distorts and loop.pressed):
        return
    if distorts and case.runner and case.runner.support != "bore":
        return
    radius, width, thickness = loop.problem.surface.lands[0].radius, case.bearing.pad_size[1], collar_thickness(case)
    coning = 3 * abs(summary["load_N"]) * radius * width / (math.pi * (STEEL.youngs_modulus or 1.0) * thickness**3)
    if _cones_gap(loop, summary, coning, GREAT_CONING):
        remedy = THERMOELASTIC if distorts else "give a [runner] that distorts"
        yield (
            f"the collar is taken as rigid, but a steel one {thickness * 1e3:.3g} mm thick that is held at its bore "
            f"would cone by about {coning * 1e6:.2g} um across the pads; they cannot wholly follow it, so the real "
            f"film may be a quarter thinner, or far more; {remedy}"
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
    least = 0.0 if loop.problem.fluid.is_gas else INSULATED
    if body is None or (body.convection or 0.0) > least or body.face:
        return 0.0
    if model.thermal != "conjugate" or not model.expands:
        return 0.0
    layers = loop.problem.layers(body)
    resistance = 1 / USUAL_CONVECTION + sum(depth / (layer.conductivity or 1.0) for depth, layer in layers)
    flux = (_loaded_rise(loop) - loop.iterate.sump.rise) / resistance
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
    load = greatest_pad_load(loop.film)
    if load * (span / pad.thickness) ** 3 / (pad.youngs_modulus * breadth) > SUPPLE * _film_scale(loop, summary):
        yield (
            f"the pad bends under its load, and by default its pivot bears on {1e3 * pivot.patch_diameter:.3g} mm of "
            "its back; on a smaller button the film may be far thinner, and the stress twice as high; give "
            "bearing.pivot.patch_diameter"
        )


def _flat_when_warm(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A thin layer on a plate curves it by 6 E1 t1 (alpha1 - alpha2) / (E2 t2^2) a kelvin (Stoney, 1909)."""
    case, pad = loop.problem.case, loop.problem.case.solid
    if isinstance(case.bearing, Journal) or not (case.bearing.pivot and pad and case.model.expands):
        return
    flat = pad.reference_temperature or 0.0
    if not pad.youngs_modulus or not math.isclose(flat, case.operation.supply_temperature or 0.0):
        return
    diagonal = math.hypot(*(side for side in case.bearing.pad_size if side < math.inf))
    pull = sum(
        (layer.youngs_modulus or 0.0) * thickness * ((layer.expansion or 0.0) - (pad.expansion or 0.0))
        for thickness, layer in body_layers(pad, loop.problem.imported)[:-1]
    )
    crown = 6 * pull * (flat - GAUGE_ROOM) / (pad.youngs_modulus * pad.thickness**2) * diagonal**2 / 8
    if crown > BIMETAL_CROWN * _film_scale(loop, summary):
        yield (
            "the lined pad is taken to have its shape at the supply temperature; if it is machined at 20 degC, its "
            f"lining crowns it by about {crown * 1e6:.2g} um more, with more stress; give solid.reference_temperature"
        )


def _round_runner(loop: Staggered, _: Summary) -> Iterator[str]:
    problem, bearing, body = loop.problem, loop.problem.case.bearing, loop.problem.runner_body
    if not (isinstance(bearing, Journal) and loop.pressed and body and problem.distorts(body)):
        return
    if problem.surface.inward or body.thickness < THIN_SHAFT * bearing.radius:
        yield (
            f"the {'bush' if problem.surface.inward else 'hollow shaft'} runs past the load, so it is taken to stay "
            "round; its bending is left out of the film, and its stress, which cycles, is in no result"
        )


def _straight_shaft(loop: Staggered, summary: Summary) -> Iterator[str]:
    """As a beam that is loaded evenly along the bush, and has no moment at its ends. A real one may bend more."""
    bearing, shaft = loop.problem.case.bearing, loop.problem.case.runner
    if not isinstance(bearing, Journal):
        return
    bore = max(bearing.radius - shaft.thickness, 0.0) if shaft else 0.0
    modulus = (shaft and shaft.youngs_modulus) or STEEL.youngs_modulus or 1.0
    sag = 5 * summary["load_N"] * bearing.length**3 / (96 * math.pi * modulus * (bearing.radius**4 - bore**4))
    given = -sum(min(getattr(term, "across", 0.0), 0.0) for term in bearing.profile if term.pad is None)
    if sag > GREAT_SAG * _film_scale(loop, summary) and given < sag / 2:
        yield (
            f"the shaft is taken as straight, but this load would bend it by about {sag * 1e6:.2g} um within the bush, "
            "and thin the film at its ends; give that as a crown in bearing.profile, with a negative `across`"
        )
