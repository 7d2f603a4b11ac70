"""Fills in what a case leaves open: the fullest physics that its tables allow."""

import math
from typing import Any

from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider, Thrust, end_play, feeds, has_floating_bush, is_full_bush
from oilwedge.case.tables.housing import Housing
from oilwedge.case.tables.lubricant import Lubricant
from oilwedge.case.tables.pad import Pivot
from oilwedge.case.tables.settings import Model
from oilwedge.case.tables.solids import Body
from oilwedge.case.tables.table import Table
from oilwedge.case.text.units import ZERO_CELSIUS, Measure

PAD_CARRY_OVER = 0.8  # between open pads; published estimates run from about 0.6 to 0.9
GAUGE_ROOM = Measure(ZERO_CELSIUS + 20, "K")  # at which parts are measured
PATCH_SHARE = 0.5  # of the pad's shorter side; a bed's springs together have the same area
RIB_SHARE = 0.1  # of the pad's length
PIVOT_STEEL = {"youngs_modulus": Measure(210e9, "Pa"), "poisson_ratio": 0.3}


def with_defaults(case: Tables) -> Tables:
    """The case with every choice made. Keys of `model` that the chosen models do not use are dropped."""
    model = _model(case)
    solid = case.solid and _body(case, case.solid, _assembly_temperature(case), _pad_support(case))
    gauged = solid.reference_temperature if solid and case.housing else _assembly_temperature(case)
    tables: dict[str, Any] = dict(case) | {
        "model": model,
        "bearing": _bearing(case),
        "lubricant": _lubricant(case),
        "solid": solid,
        "runner": case.runner and _body(case, case.runner, gauged, "bore" if case.bearing.kind == "thrust" else "free"),
        "housing": case.housing and _housing(case, case.housing),
    }
    return Tables.model_construct(**tables)


def _filled[T: Table](table: T, **defaults: Any) -> T:
    return table.model_copy(update={key: value for key, value in defaults.items() if getattr(table, key) is None})


def _model(case: Tables) -> Model:
    model = _filled(case.model, thermal=_thermal(case), cavitation=_cavitation(case))
    model = _filled(model, distortion=_distortion(case, model))
    carry_over = 0.0 if isinstance(case.bearing, Slider) else 1.0 if is_full_bush(case.bearing) else PAD_CARRY_OVER
    # Whichever face runs past the load evens out its temperature on the way.
    swapped = case.operation.load_rotates and model.runner != "averaged"
    runner, wall = ("insulated", "averaged") if swapped else ("averaged", "insulated")
    model = _filled(model, runner=runner, wall=wall, carry_over=carry_over, outlet_ratio=2.0)
    return model.model_copy(update=dict.fromkeys(unused_model_keys(case, model)))


def unused_model_keys(case: Tables, model: Model) -> list[str]:
    # A full bush has no open groove from which hot oil could escape if its whole supply is metered through it.
    sealed = is_full_bush(case.bearing) and (not feeds(case.bearing) or case.lubrication == "directed")
    sprayed = isinstance(case.bearing, Slider) and case.lubrication == "directed"  # no oil arrives at it
    in_vain = model.thermal == "isothermal" and case.housing is not None  # without one, it sets the fresh flow
    used = {
        "runner": model.layered and not (model.thermal == "conjugate" and case.runner is not None),
        "wall": model.thermal == "film" or (model.thermal == "conjugate" and case.solid is None),
        "carry_over": not (sealed or in_vain or sprayed),
        "outlet_ratio": model.thermal == "balance",
    }
    return [key for key, is_used in used.items() if not is_used]


def _thermal(case: Tables) -> str:
    oil = case.lubricant
    has_density = oil.density is not None or oil.gas_constant is not None
    unknown = case.operation.supply_temperature is None and case.lubrication != "bath"
    if unknown or not has_density or oil.specific_heat is None:
        return "isothermal"
    if has_floating_bush(case.bearing):
        return "balance"
    if oil.conductivity is None:
        return "adiabatic"
    bodies = [body for body in (case.solid, case.runner) if body is not None]
    if bodies and not any(body.lacks("conductivity") for body in bodies):
        return "conjugate"
    return "isothermal" if oil.kind == "gas" else "film"  # insulated walls would be far from true for a gas


def _cavitation(case: Tables) -> str:
    if case.lubricant.kind == "gas":
        return "none"
    return "jfo" if feeds(case.bearing) or case.lubrication == "directed" else "reynolds"


def _distortion(case: Tables, model: Model) -> str:
    bodies = [body for body in (case.solid, case.runner) if body and not body.lacks("youngs_modulus", "poisson_ratio")]
    if not bodies or has_floating_bush(case.bearing):
        return "none"
    warm = model.thermal in ("conjugate", "balance") and not any(body.lacks("expansion") for body in bodies)
    return "thermoelastic" if warm else "elastic"


def _bearing(case: Tables) -> Thrust | Journal | Slider:
    bearing = case.bearing
    if bearing.pivot is not None:
        bearing = bearing.model_copy(update={"pivot": _pivot(case, bearing.pivot)})
    if isinstance(bearing, Journal) and bearing.pad_arc is not None:
        return _filled(bearing, pads=1, preload=0.0)
    return bearing


def _pivot(case: Tables, pivot: Pivot) -> Pivot:
    bearing = case.bearing
    pivot = _filled(pivot, depth=case.solid.thickness if case.solid else Measure(0, "m"))
    width = bearing.pad_size[1]
    if case.solid is not None:
        pivot = _filled(pivot, patch_diameter=usual_patch(case, pivot))
    if pivot.crown_radius is not None:
        pivot = _filled(pivot, **PIVOT_STEEL)
    if pivot.kind == "cylinder":
        pivot = _filled(pivot, contact_length=Measure(1.0 if math.isinf(width) else width, "m"))
    if pivot.positions is not None:  # its tilts are reckoned about the middle of the bed
        along, across = (sum(shares) / len(shares) for shares in zip(*pivot.positions, strict=True))
        radius = Measure(bearing.inner_diameter / 2 + across * width, "m") if isinstance(bearing, Thrust) else None
        return pivot.model_copy(update={"offset": along, "radius": radius})
    if isinstance(bearing, Thrust):
        halving = math.sqrt((bearing.inner_diameter**2 + bearing.outer_diameter**2) / 8)  # the pad's area
        pivot = _filled(pivot, radius=Measure(halving, "m"))
    return pivot


def usual_patch(case: Tables, pivot: Pivot) -> Measure:
    length, width = case.bearing.pad_size
    disc = PATCH_SHARE * min(length, width) / math.sqrt(len(pivot.positions or [None]))
    return Measure(RIB_SHARE * length if pivot.is_rib else disc, "m")


def _lubricant(case: Tables) -> Lubricant:
    oil, operation = case.lubricant, case.operation
    if oil.gas_constant is not None:
        temperature = operation.supply_temperature or oil.reference_temperature or ZERO_CELSIUS + 20
        oil = _filled(oil, density=Measure(operation.ambient_pressure / (oil.gas_constant * temperature), "kg/m^3"))
    if oil.kind == "gas" and oil.oil_air_ratio is None:
        oil = _filled(oil, polytropic_exponent=1.0)
    return oil


def _assembly_temperature(case: Tables) -> float | None:
    """At which the given sizes hold, unless the case says."""
    return GAUGE_ROOM if case.lubrication == "bath" else case.operation.supply_temperature


def _body(case: Tables, body: Body, reference: float | None, support: str | None) -> Body:
    """In a housing, a body without an ambient temperature is cooled by the oil there, whose temperature is found."""
    in_oil = case.housing is not None and not (body.cooling_area and case.model.thermal == "balance")
    ambient = None if in_oil else _assembly_temperature(case)
    body = _filled(
        body, convection=Measure(0, "W/(m^2 K)"), ambient_temperature=ambient, reference_temperature=reference
    )
    return _filled(body, edge_convection=body.convection, groove_convection=body.convection, support=support)


def _pad_support(case: Tables) -> str | None:
    if case.bearing.pivot is not None:
        return None
    return "free" if isinstance(case.bearing, Journal) and not _partial_arc(case.bearing) else "fixed"


def _partial_arc(bearing: Journal) -> bool:
    return bearing.pad_arc is not None and (bearing.pads or 1) == 1


def _housing(case: Tables, housing: Housing) -> Housing:
    directed = housing.lubrication == "directed"
    housing = _filled(housing, churning=not directed and not isinstance(case.bearing, Slider))
    if directed and end_play(case.bearing):
        housing = _filled(housing, slack_share=0.5)
    if housing.churning is not True:
        return housing
    return _filled(housing, **{key: Measure(size, "m") for key, size in churning_sizes(case).items()})


def pad_thickness(case: Tables) -> float:
    """The solid's, or else a usual one."""
    return case.solid.thickness if case.solid else 0.3 * min(case.bearing.pad_size)


def collar_thickness(case: Tables) -> float:
    """The runner's, or the housing's, or else a usual one."""
    given = case.runner.thickness if case.runner else case.housing and case.housing.collar_thickness
    return given or 0.5 * case.bearing.pad_size[1]


def churning_sizes(case: Tables) -> dict[str, float]:
    """The sizes that the bearing's churning depends on, in the proportions of a usual housing."""
    bearing = case.bearing
    if isinstance(bearing, Slider):
        return {}
    depth = pad_thickness(case)  # of the oil between the pads
    if isinstance(bearing, Journal):
        return {"shaft_length": 0.25 * bearing.diameter, "shaft_gap": depth}
    return {
        "collar_diameter": 1.02 * bearing.outer_diameter,
        "collar_thickness": collar_thickness(case),
        "rim_gap": 0.05 * bearing.outer_diameter,
        "face_gap": depth,
        "shaft_length": 2 * depth,
        "shaft_gap": 0.05 * bearing.inner_diameter,
    }
