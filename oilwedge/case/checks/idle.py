"""Finds the choices in a case that the chosen models leave without effect.

Properties of a material or lubricant describe it and choose nothing, so an unused one is not reported.
"""

import math
from collections.abc import Iterator

from oilwedge.case.defaults import unused_model_keys, usual_patch, with_defaults
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Thrust, end_play, feeds, pads_differ, recesses
from oilwedge.case.tables.housing import CHURNING_KEYS
from oilwedge.case.tables.settings import Model

STEADY_ONLY = (
    "the transient table is not used: this is the steady state at the values in operation; "
    "run `transient` to follow it in time"
)


def idle_keys(case: Tables, resolved: Tables) -> list[str]:
    """A warning for each."""
    model = resolved.model
    idle = [f"model.{key}" for key in unused_model_keys(case, model) if getattr(case.model, key) is not None]
    idle += [*_in_bodies(case, model), *_in_housing(case, resolved), *_elsewhere(case, model), *_in_pivot(case, model)]
    models = f'thermal = "{model.thermal}", distortion = "{model.distortion}", cavitation = "{model.cavitation}"'
    notes = [f"{key} has no effect in this case ({models})" for key in idle]
    return notes + [STEADY_ONLY] * (case.transient is not None)


def without_idle_defaults(resolved: Tables) -> Tables:
    """Less the defaults that the models do not use, which would get warnings if the case were read back."""
    for name, _, key in [idle.partition(".") for idle in _in_bodies(resolved, resolved.model) if "." in idle]:
        body = getattr(resolved, name)
        bare = resolved.model_copy(update={name: body.model_copy(update={key: None})})
        if getattr(getattr(with_defaults(bare), name), key) == getattr(body, key):
            resolved = bare
    return resolved


def _in_bodies(case: Tables, model: Model) -> Iterator[str]:
    conducts = model.thermal == "conjugate"
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        if body is None:
            continue
        cools = name == "solid" and model.thermal == "balance"
        distorts = model.distortion != "none" and body.youngs_modulus is not None
        stores = model.thermal == "balance" and case.transient is not None
        if not (conducts or cools or distorts or stores or (name == "solid" and case.bearing.pivot is not None)):
            yield name
            continue
        sheds = bool(body.convection or body.edge_convection or body.face)
        used = {
            "convection": conducts or cools,
            "ambient_temperature": (conducts or cools) and sheds,
            "edge_convection": conducts or (cools and body.cooling_area is None),
            "groove_convection": conducts and (name == "runner" or _is_grooved(case)),
            "cooling_area": cools and sheds,
            "face": conducts,
            "volume": conducts or distorts,
            "support": distorts,
            "reference_temperature": distorts and model.distortion != "elastic",
        }
        yield from (f"{name}.{key}" for key, is_used in used.items() if not is_used and getattr(body, key) is not None)


def _is_grooved(case: Tables) -> bool:
    """Whether the solid's face may have a part without a film."""
    bearing = case.bearing
    is_lobed = isinstance(bearing, Journal) and bearing.pad_arc is not None and bearing.pivot is None
    return bool(is_lobed or feeds(bearing) or recesses(bearing))


def _in_housing(case: Tables, resolved: Tables) -> Iterator[str]:
    housing = case.housing
    if housing is None or resolved.housing is None:
        return
    if resolved.housing.churning is not True:
        yield from (f"housing.{key}" for key in CHURNING_KEYS if getattr(housing, key) is not None)
    if housing.expansion is not None and not housing_holds(resolved):
        yield "housing.material" if housing.material else "housing.expansion"
    if housing.lubrication == "bath" and case.operation.supply_temperature is not None:
        yield "operation.supply_temperature"


def housing_holds(resolved: Tables) -> bool:
    """Whether a housing that grows would change the gap: through pivots around a shaft or a collar, or a clamp."""
    bearing, solid = resolved.bearing, resolved.solid
    if not resolved.model.expands:
        return False
    encloses = isinstance(bearing, Journal) or end_play(bearing) is not None
    if solid is None or solid.youngs_modulus is None:
        return encloses
    return solid.support == "fixed" or (encloses and bearing.pivot is not None)


def _in_pivot(case: Tables, model: Model) -> Iterator[str]:
    if (pivot := case.bearing.pivot) is None:
        return
    is_rigid = case.solid is None or model.distortion == "none"
    is_static = case.bearing.kind == "slider" and not case.operation.whirl_frequency and case.transient is None
    # A resolved case states the usual patch of any solid.
    is_usual = case.solid is not None and math.isclose(pivot.patch_diameter or 0.0, usual_patch(case, pivot))
    idle = {
        "pad_mass": is_static or not pivot.yields,
        "pad_inertia": is_static,
        "patch_diameter": is_rigid and not is_usual,
        "patch_bore": is_rigid,
    }
    yield from (f"bearing.pivot.{key}" for key, is_idle in idle.items() if is_idle and getattr(pivot, key))


def _elsewhere(case: Tables, model: Model) -> Iterator[str]:
    bearing, operation, rough = case.bearing, case.operation, case.bearing.roughness
    is_isotropic = rough and (rough.anisotropy or 1) == 1 and rough.direction in (None, "isotropic")
    idle = {
        "mesh.film_points": case.mesh.film_points is not None and not model.layered,
        "operation.cavitation_pressure": model.cavitation == "none" and operation.cavitation_pressure,
        "operation.whirl_frequency": operation.load_rotates and operation.whirl_frequency is not None,
        "bearing.load_sharing": isinstance(bearing, Thrust)
        and bearing.load_sharing
        and not pads_differ(bearing, operation.misalignment),
        "bearing.lobe_offset": isinstance(bearing, Journal) and bearing.lobe_offset is not None and not bearing.preload,
        "bearing.roughness.lay_angle": rough and rough.lay_angle and is_isotropic,
    }
    return (key for key, is_idle in idle.items() if is_idle)
