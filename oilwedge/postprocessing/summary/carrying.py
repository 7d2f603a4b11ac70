"""The numbers and warnings of what carries the load: the springs and the pivots, with `jacking` for the recesses."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.models.mechanisms.pads import ROLL, SEAT, PadStatics
from oilwedge.postprocessing.summary.body import body_cautions
from oilwedge.postprocessing.summary.jacking import recess_cautions, recess_values
from oilwedge.solvers.coupling.state import Coupling
from oilwedge.solvers.film.gap import PosedFilm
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
    return recess_values(loop.film) | _seats(loop)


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
    yield from recess_cautions(loop.film, summary)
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
