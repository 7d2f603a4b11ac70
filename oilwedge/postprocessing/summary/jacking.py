"""The numbers and warnings of the recesses and their pump."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.bearing import recesses
from oilwedge.models.mechanisms import journals
from oilwedge.models.mechanisms.pads import SEAT, PadStatics
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.film.streams import recess_flows


def recess_values(film: PosedFilm) -> dict[str, Any]:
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


def recess_cautions(film: PosedFilm, summary: dict[str, Any]) -> Iterator[str]:
    supply = film.pressure.supply
    if not len(supply.rims):
        return
    numbers, flows = supply.recesses.numbers, recess_flows(film)
    for number in np.unique(numbers[flows < 0]):
        yield f"the film drives oil back through the feed of bearing.recess.{number}; a check_valve would stop it"
    for number in np.unique(numbers[supply.short(film.pressure.state.levels)[-len(numbers) :]]):
        yield f"bearing.recess.{number} has no pressure: the runner drags more oil from it than it is fed"
    yield from _breakaway(film, summary)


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
