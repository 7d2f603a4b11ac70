"""Warnings that a journal's clearance is taken to hold in warm oil, although a drawing gives it at 20 degC."""

import math
from collections.abc import Collection, Iterator, Sequence

from oilwedge.case.defaults import GAUGE_ROOM
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import FloatingBush, Journal, end_play
from oilwedge.case.tables.solids import Material
from oilwedge.case.text.units import ZERO_CELSIUS

STEEL_EXPANSION, BRONZE_EXPANSION = 12e-6, 18e-6  # 1/K, for parts of which the case says nothing
TIGHTENING, OPENING = 0.1, 0.2  # of the clearance; a fifth more passes over half as much oil again
SEASON = 50.0  # K, from a cold supply to a hot one

type Layers = Sequence[tuple[float, Material]]  # of the solid, with their thicknesses


def warm_clearance(case: Tables, resolved: Tables, layers: Layers) -> Iterator[str]:
    """In a bath the sizes hold at 20 degC if the parts grow, and otherwise at a temperature that is yet to be found."""
    is_given = any(body and body.reference_temperature is not None for body in (case.solid, case.runner))
    warm = resolved.operation.supply_temperature
    if warm is not None and case.lubrication != "bath" and not (is_given and resolved.model.expands):
        yield from clearance_held_at(warm, resolved, layers)


def clearance_held_at(warm: float, resolved: Tables, layers: Layers) -> Iterator[str]:
    bearing, expands = resolved.bearing, resolved.model.expands
    if not isinstance(bearing, Journal):
        return
    if bearing.floating_bush is not None:
        yield from _floating(resolved, bearing, bearing.floating_bush, warm)
        return
    lost = (warm - GAUGE_ROOM) * _tightening(resolved, bearing, layers)
    if lost > TIGHTENING * bearing.clearance:
        change = f"about {lost * 1e6:.3g} um of it is gone before the bearing turns"
    elif expands and -lost > OPENING * bearing.clearance:
        change = f"it is then about {-lost * 1e6:.3g} um wider, needs more oil and whirls sooner"
    else:
        return
    remedy = "solid.reference_temperature and any runner's" if expands else "the clearance that is left when warm"
    yield f"{_held('radial', bearing.clearance, warm)}, {change}; give {remedy}"


def _floating(case: Tables, bearing: Journal, bush: FloatingBush, warm: float) -> Iterator[str]:
    """In a steel housing."""
    ring, shaft = (body and body.expansion for body in (case.solid, case.runner))
    outer, inner = ((ring or BRONZE_EXPANSION) - (other or STEEL_EXPANSION) for other in (None, shaft))
    lost, gained = outer * (warm - GAUGE_ROOM) * bush.outer_diameter / 2, inner * (warm - GAUGE_ROOM) * bearing.radius
    if lost > TIGHTENING * bush.radial_clearance or abs(gained) > OPENING * bearing.clearance:
        yield (
            f"{_held('outer', bush.radial_clearance, warm)}, {'the' if ring else 'a bronze'} bush changes it "
            f"by about {-lost * 1e6:+.2g} um and the inner one by {gained * 1e6:+.2g} um; give both as they are hot"
        )


def _held(which: str, clearance: float, warm: float) -> str:
    return (
        f"the {which} clearance of {clearance * 1e6:.3g} um is taken to hold at {warm - ZERO_CELSIUS:.0f} degC; "
        "if it is a drawing's, at 20 degC"
    )


def resized(case: Tables, resolved: Tables, varied: Collection[str]) -> Iterator[str]:
    """For a study that varies these keys."""
    bearing = resolved.bearing
    room = bearing.clearance if isinstance(bearing, Journal) else end_play(bearing)
    if not (room and resolved.solid and resolved.model.expands) or case.lubrication == "bath":
        return
    given = (case.solid and case.solid.reference_temperature) or "solid.reference_temperature" in varied
    layers = resolved.solid.layers()
    change = abs(_tightening(resolved, bearing, layers) if isinstance(bearing, Journal) else _closing(resolved, layers))
    if "operation.supply_temperature" in varied and not given and SEASON * change > TIGHTENING * room:
        yield (
            "the given clearance is taken to hold at each supply temperature, but a real one changes by about "
            f"{change * 1e6:.2g} um a kelvin; give solid.reference_temperature and any runner's"
        )


def _tightening(case: Tables, bearing: Journal, layers: Layers) -> float:
    """The radial clearance that is lost as all the parts warm together, m/K."""
    solid, shaft, housing = (part and part.expansion for part in (case.solid, case.runner, case.housing))
    is_loose = case.solid is not None and case.solid.support != "fixed" and bearing.pivot is None
    holder = solid if solid and is_loose else housing or (shaft if case.model.expands else None) or STEEL_EXPANSION
    lost = ((shaft or STEEL_EXPANSION) - holder) * bearing.radius
    for thickness, layer in layers:  # a bonded layer can swell only inward
        if math.isfinite(thickness) and layer.expansion is not None:
            lost += (layer.expansion - holder) * thickness * confinement(layer)
    return lost


def _closing(case: Tables, layers: Layers) -> float:
    """The same of the end play, between two such pads."""
    holder, (*linings, (thickness, pad)) = (case.housing and case.housing.expansion) or STEEL_EXPANSION, layers
    growths = [(2 * depth * confinement(lining), lining) for depth, lining in linings] + [(2 * thickness, pad)]
    growths += [(case.runner.thickness, case.runner)] if case.runner else []
    return sum(depth * ((layer.expansion or holder) - holder) for depth, layer in growths)


def confinement(layer: Material) -> float:
    """How many times its free growth a layer thickens if it cannot grow along its face."""
    poisson = layer.poisson_ratio or 0.0
    return (1 + poisson) / (1 - poisson)
