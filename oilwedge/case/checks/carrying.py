"""Checks of the supports, the recesses and a body from a file against the other tables, with defaults filled in."""

from oilwedge.case.checks.installation import Faults
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, Thrust, pad_count, recesses
from oilwedge.case.tables.solids import Material

LARGEST_PATCH = 1.5  # times the pad's shorter side: about the diagonal of a square pad


def _pivot(case: Tables) -> Faults:
    bearing, pivot = case.bearing, case.bearing.pivot
    if pivot is None:
        return
    if (pivot.patch_diameter or 0) > LARGEST_PATCH * min(bearing.pad_size):
        yield "bearing.pivot.patch_diameter", "is larger than the pad; reduce it"
    if pivot.patch_bore is not None and pivot.patch_diameter is not None and pivot.patch_bore >= pivot.patch_diameter:
        yield "bearing.pivot.patch_bore", f"must be less than patch_diameter, {1e3 * pivot.patch_diameter:.4g} mm"
    if pivot.radius is not None and not isinstance(bearing, Thrust):
        yield "bearing.pivot.radius", "applies to thrust pads only; remove it"
    if isinstance(bearing, Thrust) and not bearing.inner_diameter < 2 * (pivot.radius or 0) < bearing.outer_diameter:
        key = "positions" if pivot.positions else "radius"
        yield f"bearing.pivot.{key}", "is off the pad; put it between the inner and outer radius"
    if isinstance(bearing, Slider) and bearing.infinite:
        if pivot.kind == "ball":
            yield "bearing.pivot.kind", 'an infinite slider cannot stand on a ball; use "cylinder"'
        if pivot.contact_length is not None and pivot.contact_length > 1:
            yield "bearing.pivot.contact_length", "is for each metre of an infinite slider, so at most 1 m"
    elif (pivot.contact_length or 0) > (width := bearing.pad_size[1]) * (1 + 1e-9):
        yield "bearing.pivot.contact_length", f"is longer than the pad's width of {1e3 * width:.4g} mm; reduce it"


def _recesses(case: Tables) -> Faults:
    bearing, operation = case.bearing, case.operation
    if not recesses(bearing):
        return
    if case.lubricant.kind == "gas":
        yield "bearing.recess", "is fed with a liquid; an aerostatic bearing's choked feed is not modelled"
    if isinstance(bearing, Journal) and (bearing.floating_bush is not None or operation.load_rotates):
        yield "bearing.recess", "needs a wall that stands still under the load: no floating_bush and no load_rotates"
    held = all(recess.pressure and not recess.restricted for recess in recesses(bearing))
    if held and operation.load and not (operation.speed or isinstance(bearing, Journal) or bearing.roughness):
        yield (
            "bearing.recess.0.resistance",
            "is missing; at rest a recess held at one pressure lifts the same load on any film, so the film is "
            "not fixed. Add a resistance or an orifice_diameter, or give a flow, or give operation.min_film",
        )


def _each_recess(case: Tables) -> Faults:
    bearing = case.bearing
    infinite = isinstance(bearing, Slider) and bearing.infinite
    for index, recess in enumerate(recesses(bearing)):
        key = f"bearing.recess.{index}"
        if (recess.pad or 1) > pad_count(bearing):
            yield f"{key}.pad", f"must be from 1 to {pad_count(bearing)}"
        if infinite and (recess.diameter or recess.width):
            yield key, "runs right across an infinite slider; give only its length"
        if not infinite and recess.length and recess.width is None:
            yield f"{key}.width", "is missing; a recess with a length needs it"
        if not infinite and recess.flow is not None and recess.flow.unit != "m^3/s":
            yield f"{key}.flow", 'a flow per width is for an infinite slider; give a flow such as "1.5 L/min"'
        if recess.orifice_diameter is not None and case.lubricant.density is None:
            yield "lubricant.density", f"is missing; {key}.orifice_diameter needs it"


def _body_file(case: Tables) -> Faults:
    bearing, solid = case.bearing, case.solid
    if case.runner is not None and case.runner.file is not None:
        yield "runner.file", "the runner is a body of revolution; give its thickness"
    if solid is None or solid.file is None:
        return
    if isinstance(bearing, Slider) and bearing.infinite:
        yield "solid.file", "needs a slider of finite width; give bearing.width, or a thickness in place of the file"
    if isinstance(bearing, Journal) and bearing.pivot is None and (bearing.pad_arc is None or pad_count(bearing) > 1):
        yield "solid.file", "is for pads; a bush, with or without lobes, takes a thickness"
    for prefix, material in solid.named_materials()[1:]:
        if prefix.startswith("volume") and not any(getattr(material, key) for key in Material.model_fields):
            yield f"solid.{prefix}material", "is missing; give it, or the volume's properties"


CARRYING_RULES = (_pivot, _recesses, _each_recess, _body_file)
