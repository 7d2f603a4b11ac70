"""Warnings about what a case assumes, perhaps unawares, that can be given before it is solved."""

import math
from collections.abc import Iterable, Iterator, Sequence

from oilwedge.case.checks.varying import in_one_machine
from oilwedge.case.history import read_history
from oilwedge.case.schema import Tables
from oilwedge.case.tables import profile
from oilwedge.case.tables.bearing import TURN, Journal, Thrust, end_play, feeds, has_floating_bush, pad_count, recesses
from oilwedge.case.tables.housing import is_metered
from oilwedge.case.tables.solids import Material
from oilwedge.case.text.units import ZERO_CELSIUS

INSULATING = 5.0  # W/(m K): filled polymers conduct less, and every bearing metal more


def assumptions(case: Tables, resolved: Tables) -> list[str]:
    """`case` is as it was typed, and `resolved` has its defaults."""
    checks = (_partial_properties, _reference_temperatures, _grooves_or_lobes, _negative_speed, _levelled, _patch)
    others = (_ball_patch, held_preload, _clearance_ends, _turning_feeds, _untilted_bush, _measured_heights)
    return [
        text
        for check in (*checks, *others, _stiff_recesses, _bare_face, _sensor_models, _pumped_gas)
        for text in check(case, resolved)
    ]


def _partial_properties(case: Tables, resolved: Tables) -> Iterator[str]:
    """A default model needs its properties of every material, so one that is forgotten switches it off for all."""
    if has_floating_bush(case.bearing):
        return  # it neither conducts nor distorts
    bodies = {name: body for name, body in (("solid", case.solid), ("runner", case.runner)) if body}
    materials = [material for body in bodies.values() for material in body.materials()]
    thermal, distortion = resolved.model.thermal, resolved.model.distortion
    dropped: list[tuple[str, str, tuple[str, ...]]] = []
    if case.model.thermal is None and thermal == "film":
        dropped.append(("conduction in the solids", "thermal", ("conductivity",)))
    if case.model.distortion is None and distortion == "none":
        dropped.append(("all distortion", "distortion", ("youngs_modulus", "poisson_ratio")))
    if case.model.distortion is None and distortion == "elastic" and thermal in ("conjugate", "balance"):
        dropped.append(("all thermal distortion", "distortion", ("expansion",)))
    for effect, model, keys in dropped:
        lacking = [f"{name}.{key}" for name, body in bodies.items() if (key := body.lacks(*keys))]
        if lacking and any(getattr(material, keys[0]) is not None for material in materials):
            yield (
                f"{effect} is left out only because {lacking[0]} is not given, so the film may be thinner than is "
                f"found; give it, or set model.{model} to confirm the choice"
            )


def _stiff_recesses(_: Tables, resolved: Tables) -> Iterator[str]:
    pocketed = any(term.kind == "pocket" for term in resolved.bearing.profile)
    if recesses(resolved.bearing) and resolved.lubricant.bulk_modulus is not None and not pocketed:
        yield (
            "lubricant.bulk_modulus leaves out the oil in the recesses and their lines, whose yield can make the "
            "damping negative and the critical mass many times less; for that give each as a pocket in "
            "bearing.profile, as deep as holds that oil, around a small recess"
        )


def _pumped_gas(case: Tables, _: Tables) -> Iterator[str]:
    gas, is_pumped = case.lubricant.dissolved_gas, is_metered(case.housing) and feeds(case.bearing)
    if gas and is_pumped and gas.concentration is None and gas.saturation_pressure is None:
        yield (
            "the supply pressure is found from the flow, so the oil is taken as saturated with its gas at the ambient "
            "pressure; saturated under more, it is thinner; give lubricant.dissolved_gas.saturation_pressure"
        )


def _bare_face(case: Tables, _: Tables) -> Iterator[str]:
    if case.runner and case.runner.lining and end_play(case.bearing):
        yield (
            "runner.lining covers only the collar's loaded face; lined on both, it would leave less of the end play "
            "and run hotter on its slack side"
        )


def _reference_temperatures(case: Tables, resolved: Tables) -> Iterator[str]:
    if not (case.solid and case.runner and resolved.solid and resolved.runner):
        return
    if not resolved.model.expands:
        return
    solid, runner = resolved.solid.reference_temperature or 0.0, resolved.runner.reference_temperature or 0.0
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        if body.reference_temperature is None and not math.isclose(solid, runner):
            yield (
                f"the solid's sizes hold at {solid - ZERO_CELSIUS:.0f} degC and the runner's at "
                f"{runner - ZERO_CELSIUS:.0f} degC, only because {name}.reference_temperature is left to its default; "
                "give both the temperature at which they were measured"
            )


def held_preload(case: Tables, resolved: Tables, tolerance: float | None = None) -> Iterator[str]:
    """`tolerance` is one on the clearance from `[tolerances]`."""
    bearing = resolved.bearing
    if not (isinstance(bearing, Journal) and bearing.preload):
        return
    if (tolerance := tolerance or bearing.clearance_tolerance) and "bearing.preload" not in (case.tolerances or {}):
        given = bearing.radial_clearance or bearing.diametral_clearance or math.inf
        change = (1 - bearing.preload) * tolerance / given
        yield (
            "both ends of the clearance tolerance keep the preload, as if the machined bore changed too; a shim or a "
            f"pivot's height would move it from {bearing.preload + change:.2f} (tight) to "
            f"{bearing.preload - change:.2f} (loose), and the stiffness and the critical mass further than is found; "
            'for that give "bearing.preload" under [tolerances], for the command corners'
        )


def _clearance_ends(case: Tables, _: Tables) -> Iterator[str]:
    if isinstance(case.bearing, Journal) and case.bearing.clearance_tolerance and case.limits is not None:
        yield from in_one_machine(case, ())


def _turning_feeds(case: Tables, resolved: Tables) -> Iterator[str]:
    local = any(isinstance(feed, profile.Hole | profile.AxialGroove) for feed in feeds(case.bearing))
    if case.operation.load_rotates and local:
        yield (
            "with operation.load_rotates the holes and axial grooves are in the shaft, and turn with the load; in the "
            "bush the load would cross them, on a far thinner film; for that follow the turning load in a transient"
        )
    if case.operation.load_rotates and case.operation.misalignment:
        yield (
            "with operation.load_rotates the misalignment turns with the load, as a bent shaft's does; one that stands "
            "still meets the load in every direction, on a thinner film; for that follow the load in a transient"
        )


def _untilted_bush(case: Tables, resolved: Tables) -> Iterator[str]:
    if has_floating_bush(case.bearing) and case.operation.misalignment:
        yield (
            "the floating bush is held parallel to its housing, but a real one tilts with the misaligned shaft, so "
            "its outer film may be a third thinner than is found"
        )


def _grooves_or_lobes(case: Tables, resolved: Tables) -> Iterator[str]:
    """One bush can be written either way, and the two spellings have different defaults."""
    bearing, model = case.bearing, resolved.model
    if not isinstance(bearing, Journal) or bearing.pivot is not None:
        return
    grooved = sum(feed.kind == "axial_groove" for feed in bearing.feed) > 1 and bearing.pad_arc is None
    if not (grooved or (pad_count(bearing) > 1 and not bearing.feed)):
        return
    left = [f'cavitation = "{model.cavitation}"'] * (case.model.cavitation is None and case.lubricant.kind != "gas")
    if case.model.carry_over is None and model.carry_over is not None and model.thermal != "isothermal":
        left.append(f"carry_over = {model.carry_over:g}")
    if left and case.lubrication != "directed":
        this, other = ("grooves", "lobes") if grooved else ("lobes", "grooves")
        others = 'cavitation = "reynolds" and carry_over = 0.8' if grooved else 'cavitation = "jfo" and carry_over = 1'
        yield (
            f"a bush written with {this} takes the default {' and '.join(left)}; written with {other} it would take "
            f"{others}, which can change the power by a quarter; set these keys under [model] to choose"
        )


def _negative_speed(case: Tables, resolved: Tables) -> Iterator[str]:
    if case.operation.speed < 0 and not _is_symmetric(resolved):
        yield (
            "a negative speed mirrors the whole bearing and its load, so its pads, lobes and feeds still suit the "
            "direction of running; to run this bearing backward, give a positive speed and operation.reversed = true"
        )


def _is_symmetric(case: Tables) -> bool:
    """Whether the bearing and its load are their own mirror image along the motion."""
    bearing, operation = case.bearing, case.operation
    if (bearing.pivot is not None and bearing.pivot.offset != 0.5) or not all(map(_is_even, bearing.profile)):
        return False
    lay = (bearing.roughness and bearing.roughness.lay_angle) or 0.0
    if (case.solid and case.solid.file) or abs(math.remainder(lay, TURN / 4)) > 1e-6:
        return False
    springs = bearing.pivot.positions or () if bearing.pivot else ()
    pockets = [(recess.along, recess.across) for recess in recesses(bearing)]
    if not (_mirrored_places(springs) and _mirrored_places(pockets)):
        return False
    if not isinstance(bearing, Journal):
        return True
    history = read_history(case.transient.history).columns if case.transient and case.transient.history else {}
    if any(history.get("load_x", ())) or "load_angle" in history:
        return False
    if bearing.lobe_offset not in (None, 0.5) or any(term.pad for term in bearing.profile):
        return False
    single = (operation.load_angle, operation.position_angle, operation.misalignment_direction)
    sets = [[angle] for angle in single if angle is not None]
    sets += [[term.angle for term in bearing.profile if isinstance(term, profile.Cutaway)]]
    sets += [[feed.angle for feed in feeds(bearing) if isinstance(feed, profile.Hole | profile.AxialGroove)]]
    if bearing.pad_angle is not None:
        sets += [[bearing.pad_angle + TURN * pad / pad_count(bearing) for pad in range(pad_count(bearing))]]
    return all(map(_mirror_each_other, sets))


def _mirrored_places(places: Sequence[tuple[float, float]]) -> bool:
    """Each place is shares along and across."""
    return all(any(math.dist((1 - along, across), other) < 1e-6 for other in places) for along, across in places)


def _is_even(term: profile.Profile) -> bool:
    if isinstance(term, profile.Pocket):
        return math.isclose(term.start + term.end, 1)
    return isinstance(term, profile.Crown | profile.Cutaway)


def _mirror_each_other(angles: Iterable[float]) -> bool:
    angles = list(angles)
    return all(any(abs(math.remainder(one + other, TURN)) < 1e-6 for other in angles) for one in angles)


def _levelled(case: Tables, resolved: Tables) -> Iterator[str]:
    bearing = case.bearing
    if isinstance(bearing, Thrust) and case.operation.misalignment and bearing.load_sharing != "runner":
        yield (
            'load_sharing = "equal" levels the misalignment out, as only a washer without friction would; '
            'for pads on a rigid carrier give bearing.load_sharing = "runner"'
        )
    elif isinstance(bearing, Thrust) and bearing.load_sharing is None and any(term.pad for term in bearing.profile):
        yield (
            "by default the pads share the load equally, as on a washer without friction, whatever their heights; "
            'for a rigid carrier give bearing.load_sharing = "runner", or "equal" to confirm the choice'
        )


def _measured_heights(case: Tables, resolved: Tables) -> Iterator[str]:
    measured = {term.pad for term in case.bearing.profile if isinstance(term, profile.Measured)}
    if measured and None not in measured and len(measured) < pad_count(resolved.bearing):
        yield (
            "the pads without a measured face lie level with the highest measured point, so no measured pad can stand "
            "proud of them; for a pad's error in height give every pad a file, or add a step to that pad"
        )


def _patch(case: Tables, resolved: Tables) -> Iterator[str]:
    """A default patch is not checked: it stands for a support of the usual size, wherever the pivot is."""
    bearing, pivot = resolved.bearing, resolved.bearing.pivot
    if pivot is None or case.solid is None or not (case.bearing.pivot and case.bearing.pivot.patch_diameter):
        return
    if pivot.positions or pivot.is_rib:  # neither is a disc about the pivot
        return
    (length, width), arc = bearing.pad_size, min(pivot.offset, 1 - pivot.offset)
    room = min(arc * length, width / 2)
    if isinstance(bearing, Thrust) and pivot.radius is not None:
        to_edge = pivot.radius * math.sin(min(arc * bearing.pad_arc, math.pi / 2))
        room = min(to_edge, pivot.radius - bearing.inner_diameter / 2, bearing.outer_diameter / 2 - pivot.radius)
    elif isinstance(bearing, Journal):
        room = min(arc * length * (1 + case.solid.thickness / bearing.radius), width / 2)
    if (pivot.patch_diameter or 0.0) > 2 * room * (1 + 1e-9):
        yield (
            f"bearing.pivot.patch_diameter overhangs the pad, which has room for {2e3 * room:.3g} mm about its pivot; "
            "only the part under the pad carries it, and so wide a support understates the distortion"
        )


def _ball_patch(case: Tables, resolved: Tables) -> Iterator[str]:
    typed, pivot = case.bearing.pivot, resolved.bearing.pivot
    if not (typed and pivot and pivot.patch_diameter and resolved.model.distortion in ("elastic", "thermoelastic")):
        return
    if typed.kind == "ball" and typed.patch_diameter is None:
        yield (
            f"the ball's force is spread over {1e3 * pivot.patch_diameter:.3g} mm of the pad's back, as by a stiff "
            "button; on the bare contact the pad would bend more, and its film be thinner; give "
            "bearing.pivot.patch_diameter, as the width of the button or of the contact"
        )


def _sensor_models(case: Tables, resolved: Tables) -> Iterator[str]:
    thermal = resolved.model.thermal
    if not case.sensor or (thermal == "conjugate" and case.solid is not None):
        return
    if isinstance(resolved.model.wall, float) and resolved.model.layered:
        yield "model.wall holds the face at one temperature, so a sensor reads that whatever the film does"
    elif thermal in ("isothermal", "balance"):
        yield f'with thermal = "{thermal}" a sensor reads the one film temperature, and real metal runs hotter'
    elif any(sensor.depth for sensor in case.sensor):
        yield 'the solid does not conduct, so a sensor reads the face above it; use thermal = "conjugate" for its depth'


def insulated_sensors(resolved: Tables, layers: list[tuple[float, Material]]) -> Iterator[str]:
    """`layers` are the solid's from the face to the back, and may include a volume of its file."""
    if resolved.model.thermal != "conjugate" or len(layers) < 2:
        return
    thickness, lining = layers[0]
    if (lining.conductivity or 0.0) > INSULATING:
        return
    if buried := [f'"{sensor.name}"' for sensor in resolved.sensor or () if sensor.depth > thickness / 2]:
        yield (
            f"the lining insulates sensor {', '.join(buried)}, which reads far below the face and hardly follows it; "
            "judge the face by limits.metal_temperature, or by a sensor at the surface"
        )
