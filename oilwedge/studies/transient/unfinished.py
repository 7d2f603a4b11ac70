"""Warnings that a run has ended while its film was still closing, its faces rubbing or its temperatures climbing."""

from collections.abc import Iterator

from oilwedge.case.limits import thinnest_film
from oilwedge.models.film.roughness import CONTACT_RATIO
from oilwedge.solvers.stepping.heating import LEAST_HEAT
from oilwedge.studies.transient.following import Following

MARKED = 0.05  # of the film, or of the heat: a store that takes this share has about as much of its rise to come
UNSLOWED = 0.5  # of the mean rate of closing: an exponential approach has then over a quarter of its way to go


def unfinished(run: Following) -> Iterator[str]:
    if run.stopped_by or run.schedule.periodic:
        return
    warming = list(_warming(run))
    if run.schedule.gives_load and _is_closing(run, warms=bool(warming)):
        yield "the film is thinnest at the end of the run and still closing, so a longer run would find less"
    if _has_yet_to_lift(run):
        yield (
            "the run ends with the asperities touching, so it has no lift_off_time_s, and a study's range of that "
            "leaves it out"
        )
    yield from warming


def _has_yet_to_lift(run: Following) -> bool:
    """A run that ends on its thinnest film has landed instead."""
    last = run.log.tally.last
    return last["ratio"] < CONTACT_RATIO and last["film"] > thinnest_film(run.log.tally.worst)


def _warming(run: Following) -> Iterator[str]:
    """The heat that is stored tells, and not the rate of rise, which is slight in a large bath however cold it is."""
    bearing, heat = run.march.bearing, run.log.tally.last.get("heat_W", 0.0)
    in_housing = bearing.heating.housing_stores(bearing.iterate.sump)
    stores = {"housing": in_housing, "bearing": run.latest.get("heat_stored_W", in_housing) - in_housing}
    store, stored = max(stores.items(), key=lambda item: item[1])
    if stored > max(MARKED * heat, LEAST_HEAT):
        yield (
            f"the temperature is still climbing at the end of the run, as the {store} stores {stored:.3g} W, so a "
            "longer run would be hotter; `solve` finds whether and where it settles"
        )


def _is_closing(run: Following, *, warms: bool) -> bool:
    """Judged by what the film would lose in another run as long, at the rate of the last step."""
    last, film = run.log.tally.last, thinnest_film(run.latest)
    if thinnest_film(run.log.tally.worst) < film:
        return False
    loss, lost = last["closing"] * run.time, last.get("thickest", film) - film
    is_real = loss > run.schedule.table.tolerance * abs(film)
    return bool(loss > MARKED * abs(film) or (is_real and (warms or loss > UNSLOWED * lost)))
