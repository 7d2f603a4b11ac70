"""The numbers and warnings of what carries the load: the recesses and their pump, the springs and the pivots."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import recesses
from oilwedge.models.mechanisms import journals
from oilwedge.models.mechanisms.pads import ROLL, SEAT, PadStatics
from oilwedge.postprocessing.summary.body import body_cautions
from oilwedge.solvers.coupling.state import Coupling
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import recess_flows
from oilwedge.solvers.film.wedge import land_means

SMALL_CONTACT = 0.2  # half-width over crown radius or pad: beyond it they are not Hertz's parabola and half-space
NOSE, TIPPED = 0.05, 0.5  # of a pad's length, and of its mean gap: it sprags on a film within both
ASIDE = 0.02  # of its width: a load so near the middle of its springs hardly rolls a pad
ALIKE = 0.01  # of a load
HARD_STEEL = 1.5e9  # Pa: a round figure above which only hardened steel stands a lasting contact
SPRAGGING = (
    "the thinnest film is at the leading edge of a pad that has tipped backward (spragging), as friction tips one that "
    "rubs or has lost its load; a real pad's stops are left out, and so is its chamfer unless bearing.profile has a "
    "short taper"
)


def carrying(loop: Coupling) -> dict[str, Any]:
    """Collective."""
    return _recesses(loop.film) | _seats(loop)


def _recesses(film: PosedFilm) -> dict[str, Any]:
    """Where pads differ, each recess has its highest pressure and its greatest flow."""
    supply, surface = film.pressure.supply, film.problem.surface
    if not surface.recesses:
        return {}
    pressures, flows = supply.recess_pressures(film.pressure.state.levels), recess_flows(film)
    alike = [supply.recesses.numbers == number for number in range(len(recesses(film.problem.case.bearing)))]
    power = np.maximum(supply.recesses.pump_pressures(pressures), 0) @ np.maximum(flows, 0)
    return {
        "recess_pressures_Pa": [float(pressures[same].max()) for same in alike],
        "recess_flows_m3_s": [float(flows[same].max()) for same in alike],
        "recess_power_W": float(power) * (1 if surface.infinite else surface.copies),
    }


def _seat_loads(loop: Coupling) -> Array:
    """A row for each pad on the loaded side, and for the one that carries most, which may be on the other."""
    elastic, surface = loop.workspace.elastic, loop.problem.surface
    loads = loop.problem.statics.seats.loads(loop.film.pose)
    loads = loads + (elastic.bed.shifted_loads if elastic and elastic.bed else 0.0)
    pads = loads.reshape(len(surface.lands), -1)
    return np.asarray(pads[[*range(len(surface.pad_starts)), pads.sum(axis=1).argmax()]])


def _carry_most(loads: Array) -> Array:
    """Which pads do. Among levelled ones, round-off must not choose."""
    return np.asarray(loads >= loads.max() - ALIKE * abs(loads.max()))


def _seats(loop: Coupling) -> dict[str, Any]:
    """Of the pad that carries most, or of those the one with the worst spring."""
    seats = loop.problem.statics.seats
    if seats.contact is None and seats.pivot.positions is None:
        return {}
    pads = _seat_loads(loop)
    loads = max(pads[_carry_most(pads.sum(axis=1))], key=np.max)
    if seats.contact is None:
        return {"spring_loads_N": loads.tolist()}
    load = np.maximum(loads[0], 1e-30)
    return {
        "pivot_stiffness_N_m": float(1 / seats.contact.approach(load)[1]),
        "pivot_stress_Pa": float(seats.contact.peak_pressure(load)),
    }


def carrying_cautions(loop: Coupling, summary: dict[str, Any]) -> Iterator[str]:
    """Collective."""
    yield from _recess_cautions(loop.film)
    yield from _breakaway(loop.film, summary)
    yield from body_cautions(loop, summary)
    yield from _edge_loading(loop.film)
    yield from _beside_springs(loop.film)
    yield from _spragging(loop.film)
    seats = loop.problem.statics.seats
    if seats.pivot.positions is not None and (least := _seat_loads(loop).min()) < 0:
        yield (
            f"a spring pulls on its pad with {-least:.3g} N; one that is not fastened would lift off, and the pad "
            "would tilt and bend more than this"
        )
    if seats.contact is None:
        return
    half_width = float(seats.contact.half_width(_seat_loads(loop).max(initial=0)))
    crown, pad = seats.pivot.crown_radius or 1.0, min(loop.problem.case.bearing.pad_size)
    if (share := half_width / min(crown, pad)) > SMALL_CONTACT:
        body = "its crown radius" if crown < pad else "the pad"
        yield f"the half-width of the pivot's contact is {share:.0%} of {body}, too much for Hertz's theory"
    if (stress := summary["pivot_stress_Pa"] * _end_loading(loop.film)) > HARD_STEEL:
        yield (
            f"the pivot's contact stress of up to {stress / 1e9:.2g} GPa would dent all but hardened "
            "steel; give it a larger crown_radius or a closer seat_radius"
        )


def _end_loading(film: PosedFilm) -> float:
    """A cylinder's stress at the end that its load lies toward, over the even one. Further out it lifts. Collective."""
    length = film.statics.seats.pivot.contact_length
    if length is None or film.problem.surface.infinite:
        return 1.0
    return math.sqrt(1 + min(6 * abs(_load_aside(film)) / length, 1.0))


def _breakaway(film: PosedFilm, summary: dict[str, Any]) -> Iterator[str]:
    """Until the rotor has lifted, its recesses are sure to press only on their own area.

    A slack side pushes it down with no more than it does afloat.
    """
    if not film.problem.surface.recesses or film.problem.case.operation.speed or not summary["load_N"]:
        return
    areas, load = _lifting_areas(film), abs(summary["load_N"]) + summary.get("slack_load_N", 0.0)
    rings = [areas, *(load * share * (areas > 0) for share in _areas_for_own_loads(film))]
    if needs := [need for ring in rings for need in _to_lift(film, ring, load)]:
        yield max(needs)[1]


def _areas_for_own_loads(film: PosedFilm) -> Array:
    """A pad that can move must lift its own load. For each, the areas of its recesses over that load, m^2/N."""
    statics, count = film.statics, len(film.problem.surface.recesses)
    if film.problem.case.bearing.pivot is None and not (isinstance(statics, PadStatics) and statics.levelled):
        return np.zeros((0, count))
    seats = SEAT if isinstance(statics, PadStatics) else journals.SEAT
    loads, areas = film.forces.normal[seats], film.feed_areas[seats].sum(axis=2)[:, -count:]
    return np.asarray(areas[loads > 0] / loads[loads > 0, None])


def _to_lift(film: PosedFilm, areas: Array, load: float) -> Iterator[tuple[float, str]]:
    """The pressure and its warning, unless the recesses have it already."""
    feeds = film.pressure.supply.recesses
    pumped, fed = areas[feeds.pump_flows > 0].sum(), areas[~feeds.pumped].sum()
    if (lift := float(feeds.supply_pressures @ areas)) >= load:
        return
    afloat = "the journal is" if film.problem.surface.chart == "cylinder" else "the pads are"
    pressures = film.pressure.supply.recess_pressures(film.pressure.state.levels)
    if pumped and (needed := (load - lift) / pumped) > pressures[(feeds.pump_flows > 0) & (areas > 0)].min():
        warning = (
            f"the recesses' pressure is that once {afloat} afloat; a seated rotor may need up to "
            f"{needed / 1e6:.3g} MPa to break away, so size the pump and its relief valve for that"
        )
        yield needed, warning
    elif fed and not pumped:
        warning = (
            f"the supply pressure carries the load once {afloat} afloat, but on the recesses' own area it lifts only "
            f"{lift:.3g} N; a seated rotor may need up to {load / fed / 1e6:.3g} MPa to break away"
        )
        yield load / fed, warning


def _lifting_areas(film: PosedFilm) -> Array:
    """Of each recess, seen along the load. One on the far side is vented by the wide gap there, and counts for none."""
    surface, rotor = film.problem.surface, film.statics.suspension().rotor
    force, areas = film.forces.normal[rotor], film.feed_areas[rotor].sum(axis=2)[:, -len(surface.recesses) :]
    return np.asarray((force @ areas / np.linalg.norm(force)).clip(0) * surface.copies)


def _edge_loading(film: PosedFilm) -> Iterator[str]:
    """A rib holds a pad's roll only by pressing harder at one end. It cannot pull at the other."""
    bearing, pivot = film.problem.case.bearing, film.problem.case.bearing.pivot
    if not (pivot and pivot.is_rib) or film.problem.surface.infinite:
        return
    aside, length = _load_aside(film), pivot.contact_length or bearing.pad_size[1]
    way, remedy = "outward" if aside > 0 else "inward", "move the pivot that way"
    if not isinstance(film.statics, PadStatics):
        way, remedy = "to one side", "it needs less misalignment"
    remedy += ", or give it a longer contact" * (length < bearing.pad_size[1])
    if abs(aside) > length / 6:  # the middle third, as under any footing
        fate = "the pad would tip onto that end" if abs(aside) > length / 2 else "its other end would lift off"
        yield (
            f"the pad's load lies {1e3 * abs(aside):.2g} mm {way} of the middle of "
            f"its pivot's {1e3 * length:.3g} mm of contact, so {fate}, with more stress and a thinner film than is "
            f"given; {remedy}"
        )


def _beside_springs(film: PosedFilm) -> Iterator[str]:
    """A journal's pad never rolls, so its springs take no moment across it."""
    bearing, pivot = film.problem.case.bearing, film.problem.case.bearing.pivot
    if not (pivot and pivot.positions) or isinstance(film.statics, PadStatics):
        return
    across = (np.array(pivot.places)[:, 1] - 0.5) * bearing.pad_size[1]
    if abs(aside := _load_aside(film) - across.mean()) > max(np.ptp(across) / 6, ASIDE * bearing.pad_size[1]):
        yield (
            f"the pad's load lies {1e3 * abs(aside):.2g} mm to one side of its springs' middle, but a journal's pad is "
            "held from rolling; a real one would load the springs on that side more than is given, and might tip"
        )


def _load_aside(film: PosedFilm) -> float:
    """How far across from its pivot the load lies, m: the furthest among the pads that carry most."""
    statics, forces, stress = film.statics, film.forces, film.flow.normal_stress
    if isinstance(statics, PadStatics):
        loads, moments = forces.normal[SEAT], (forces.normal + forces.shear)[ROLL] * statics.length
    else:
        loads, moments = land_means(film, stress, stress * film.space.points.across)
    return float(max((moments / np.maximum(loads, 1e-30))[_carry_most(loads)], key=abs))


def _spragging(film: PosedFilm) -> Iterator[str]:
    """Friction acts on the face, and the pivot lies behind it. So it tips a pad that has lost its pressure."""
    space, surface = film.space, film.problem.surface
    if film.problem.case.bearing.pivot is None or not film.problem.case.operation.speed:
        return
    land = round(float(film.neck.value(space.node_land[space.dofs])))
    along = float(surface.nominal(film.neck.value(np.moveaxis(space.cell_chart, -1, 0)))[0])
    from_middle = (along - surface.lands[land].start) / surface.pad_span - 0.5
    leads = from_middle * np.sign(space.integral(film.flow.dragged[..., 0])) < NOSE - 0.5
    if leads and film.forces.thinnest < TIPPED * land_means(film, film.flow.texture.mean_gap)[0, land]:
        yield SPRAGGING


def _recess_cautions(film: PosedFilm) -> Iterator[str]:
    supply = film.pressure.supply
    if not len(supply.rims):
        return
    numbers, flows = supply.recesses.numbers, recess_flows(film)
    for number in np.unique(numbers[flows < 0]):
        yield f"the film drives oil back through the feed of bearing.recess.{number}; a check_valve would stop it"
    for number in np.unique(numbers[supply.short(film.pressure.state.levels)[-len(numbers) :]]):
        yield f"bearing.recess.{number} has no pressure: the runner drags more oil from it than it is fed"
