"""Checks that span tables. Each takes a case with its defaults filled in."""

import math

from oilwedge.case.checks.carrying import CARRYING_RULES
from oilwedge.case.checks.installation import INSTALLED_RULES, Faults
from oilwedge.case.defaults import with_defaults
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, Thrust, has_local_feed, pad_count
from oilwedge.case.tables.lubricant import Constant, Exponential
from oilwedge.case.tables.solids import Body
from oilwedge.errors import CaseError


def resolve(case: Tables) -> Tables:
    """The case with its defaults filled in, once its tables are known to agree."""
    resolved = with_defaults(case)
    rules = (_operation, _pressures, _journal, _floating_bush, _pads, _lubricant, _thermal, _bodies, _distortion)
    for rule in (*INSTALLED_RULES, *rules, *CARRYING_RULES):
        for key, remedy in rule(resolved):
            raise CaseError(remedy, key)
    return resolved


def _operation(case: Tables) -> Faults:
    bearing, operation = case.bearing, case.operation
    slider = isinstance(bearing, Slider)
    if operation.speed.unit != ("m/s" if slider else "rad/s"):
        yield "operation.speed", f'a {bearing.kind} needs a speed such as "{"5 m/s" if slider else "3000 rpm"}"'
    infinite = isinstance(bearing, Slider) and bearing.infinite
    if operation.load is not None and operation.load.unit == "N/m" and not infinite:
        yield "operation.load", 'a load per width is for an infinite slider; give a force such as "5 kN"'
    if not isinstance(bearing, Journal):
        for key in ("eccentricity_ratio", "load_angle", "load_rotates"):
            if getattr(operation, key) is not None and getattr(operation, key) is not False:
                yield f"operation.{key}", "applies to journal bearings only; remove it"
    if slider and operation.misalignment is not None:
        yield "operation.misalignment", "applies to journal and thrust bearings only; give a slider a profile"
    if operation.load_rotates and operation.load_angle is not None:
        yield "operation.load_angle", "a load that turns with the shaft has no fixed angle; turn the feeds instead"


def _pressures(case: Tables) -> Faults:
    operation = case.operation
    for key in ("supply_pressure", "cavitation_pressure"):
        if getattr(operation, key) < -operation.ambient_pressure * (1 + 1e-9):
            yield f"operation.{key}", "is gauge, and this is a negative absolute pressure; raise it"
    if case.model.cavitation != "none" and operation.cavitation_pressure > min(0, operation.supply_pressure):
        if operation.cavitation_pressure:
            yield "operation.cavitation_pressure", "is gauge, and must not be above zero or the supply pressure"
        else:
            yield "operation.supply_pressure", "is gauge, and must not be negative without a lower cavitation_pressure"
    if case.lubricant.kind == "gas" and case.model.cavitation != "none":
        yield "model.cavitation", 'a gas film does not rupture; use "none"'


def _journal(case: Tables) -> Faults:
    bearing, operation = case.bearing, case.operation
    if not isinstance(bearing, Journal):
        return
    if bearing.pad_arc is None and not bearing.feed:
        if operation.supply_pressure:
            yield "operation.supply_pressure", "needs a [[bearing.feed]] to act through; add one"
        if case.model.cavitation == "jfo" and not (operation.cavitation_pressure or bearing.recess):
            yield "model.cavitation", 'with "jfo" a bearing without a feed runs dry; add a [[bearing.feed]]'
    tolerance = (bearing.clearance_tolerance or 0) / (1 if bearing.radial_clearance else 2)
    tightest, clearance = bearing.clearance - tolerance, "the radial clearance" + " at its tightest" * bool(tolerance)
    if bearing.pivot is not None and bearing.lobe_offset is not None:
        yield "bearing.lobe_offset", "is for fixed lobes; a tilting pad has bearing.pivot.offset"
    if bearing.pivot is not None and bearing.feed:
        yield "bearing.feed", "tilting pads are fed at their leading edges; remove the feeds"
    if operation.load_rotates and bearing.pad_arc is not None:
        yield "operation.load_rotates", "a load that turns past fixed pads is not steady; use a full bush"
    for key in ("min_film", "critical_film"):
        if (getattr(operation, key) or 0) >= tightest:
            yield f"operation.{key}", f"must be less than {clearance}"
    if bearing.pad_arc is None and (operation.eccentricity_ratio or 0) >= 1:
        yield "operation.eccentricity_ratio", "must be from 0 to below 1: at 1 the journal touches the bush"
    is_open = pad_count(bearing) == 1 and (bearing.pad_arc or math.inf) < math.pi  # with no wall across from the arc
    if not is_open and abs(operation.misalignment or 0) * bearing.length / 2 >= tightest:
        yield "operation.misalignment", f"closes {clearance} at the ends; reduce it"


def _floating_bush(case: Tables) -> Faults:
    bearing = case.bearing
    if not isinstance(bearing, Journal) or bearing.floating_bush is None:
        return
    if bearing.floating_bush.outer_diameter <= bearing.diameter:
        yield "bearing.floating_bush.outer_diameter", "must be greater than the journal's diameter"
    if bearing.pad_arc or bearing.profile or has_local_feed(bearing):
        yield "bearing.floating_bush", "turns, so its films must be round; use only ring grooves or end feed"
    if case.model.layered or case.model.distortion != "none":
        yield "model", 'a floating bush is rigid, with thermal = "isothermal", "balance" or "adiabatic"'
    if case.operation.load is None or case.operation.load_rotates or not case.operation.speed:
        yield "operation", "a floating bush needs a turning shaft and a steady load"


def _pads(case: Tables) -> Faults:
    bearing, pads = case.bearing, pad_count(case.bearing)
    for index, term in enumerate(bearing.profile):
        if (term.pad or 1) > pads:
            yield f"bearing.profile.{index}.pad", f"must be from 1 to {pads}"
        if term.kind == "cutaway" and not isinstance(bearing, Journal):
            yield f"bearing.profile.{index}.kind", 'a cutaway is for journal bearings; use "pocket"'
        across = getattr(term, "across", 0) or getattr(term, "width", 1) < 1
        if isinstance(bearing, Slider) and bearing.infinite and across:
            yield f"bearing.profile.{index}", "cannot vary across an infinite slider; give the slider a width"
    if bearing.roughness is not None and len(bearing.roughness.heights(pads)) != pads:
        yield "bearing.roughness", f"give one height, or a list of {pads}, one for each pad"


def _lubricant(case: Tables) -> Faults:
    oil, law = case.lubricant, case.lubricant.viscosity
    if (isinstance(law, Exponential) or oil.expansion) and oil.reference_temperature is None:
        yield "lubricant.reference_temperature", "is missing; add the temperature at which the properties hold"
    needs_temperature = not isinstance(law, Constant) or law.value.unit == "SUS" or case.model.thermal != "isothermal"
    if needs_temperature and case.operation.supply_temperature is None and case.lubrication != "bath":
        yield "operation.supply_temperature", 'is missing; add it, such as "40 degC"'
    values = [law.value] if isinstance(law, Constant | Exponential) else [value for _, value in law.data()]
    kinematic = law.law == "walther" or any(value.unit != "Pa s" for value in values)
    if oil.density is None and (kinematic or case.model.turbulence):
        yield "lubricant.density", "is missing; kinematic viscosities, Walther's law and turbulence need it"


def _thermal(case: Tables) -> Faults:
    model = case.model
    needed = [] if model.thermal == "isothermal" else ["density", "specific_heat"] + ["conductivity"] * model.layered
    for key in needed:
        if getattr(case.lubricant, key) is None:
            yield f"lubricant.{key}", f'is missing; thermal = "{model.thermal}" needs it, or a lubricant name'
    if model.wall == "averaged" and not case.operation.load_rotates:
        yield "model.wall", 'is "averaged" only with operation.load_rotates, where the bush runs past the load'
    if model.thermal != "conjugate":
        return
    if case.solid is None and case.runner is None:
        yield "solid", 'is missing; thermal = "conjugate" needs a [solid] table'
    for name, body in _named_bodies(case):
        if lacking := body.lacks("conductivity"):
            yield f"{name}.{lacking}", 'is missing; thermal = "conjugate" needs it, or a material'


def _named_bodies(case: Tables) -> list[tuple[str, Body]]:
    return [(name, body) for name, body in (("solid", case.solid), ("runner", case.runner)) if body is not None]


def _bodies(case: Tables) -> Faults:
    bearing = case.bearing
    if isinstance(bearing, Slider) and case.runner is not None:
        yield "runner", "a slider's runner is endless and never warms; remove it and set model.runner to a temperature"
    supports = {
        "solid": [None] if bearing.pivot else ["fixed", "free"],
        "runner": ["bore", "back"] if isinstance(bearing, Thrust) else ["free"],
    }
    for name, body in _named_bodies(case):
        if body.lining is not None and body.lining.thickness >= body.thickness:
            yield f"{name}.lining.thickness", f"must be less than {name}.thickness, which includes it"
        if body.support not in supports[name]:
            choices = " or ".join(f'"{word}"' for word in supports[name] if word)
            yield f"{name}.support", f"must be {choices} here" if choices else "the pivot supports this pad; remove it"
    if case.runner is not None and case.runner.cooling_area is not None:
        yield "runner.cooling_area", "belongs to the solid; move it there"
    if isinstance(bearing, Journal) and case.runner is not None and case.runner.thickness > bearing.radius * (1 + 1e-9):
        yield "runner.thickness", "is the shaft's wall; it equals the radius for a solid shaft and cannot exceed it"


def _distortion(case: Tables) -> Faults:
    model = case.model
    if model.distortion == "none":
        return
    warm = model.expands
    if warm and model.thermal not in ("conjugate", "balance"):
        yield "model.distortion", f'"{model.distortion}" needs the solid\'s temperature; set thermal = "conjugate"'
    bodies = _named_bodies(case)
    if not bodies:
        yield "solid", f'is missing; distortion = "{model.distortion}" needs a [solid] table'
    # A body with no modulus at all stays rigid, provided that the other one distorts.
    for name, body in [(name, body) for name, body in bodies if body.youngs_modulus is not None] or bodies:
        if lacking := body.lacks("youngs_modulus", "poisson_ratio", *["expansion"] * warm):
            yield f"{name}.{lacking}", f'is missing; distortion = "{model.distortion}" needs it, or a material'
