"""How much of the film has ruptured, and warnings where a real liquid would do so at another pressure."""

from collections.abc import Iterator

from oilwedge.case.tables.bearing import Journal
from oilwedge.case.tables.settings import ATMOSPHERE
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import total

NOTICEABLE_SUCTION = 0.1  # of the peak pressure, or of the suction that is given


def ruptured_share(loop: Staggered) -> float:
    """Of the film's nodes. Collective."""
    space = loop.space
    if loop.problem.case.model.cavitation == "none":
        return 0.0
    return total(space.comm, loop.film.pressure.dry[: space.owned]) / float(space.index_map.size_global)


def rupture_cautions(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    if summary.get("min_pressure_Pa", 0.0) < -loop.problem.case.operation.ambient_pressure:
        yield 'the absolute pressure falls below zero, where a real film ruptures; use cavitation = "reynolds" or "jfo"'
    elif not loop.problem.fluid.is_gas:
        if ruptured_share(loop):
            yield from _boiling(loop, loop.film.pressure.floor)
            yield from _submerged(loop, summary)
        else:
            yield from _boiling(loop, summary.get("min_pressure_Pa", 0.0))


def _boiling(loop: Staggered, least: float) -> Iterator[str]:
    """`least` is the lowest gauge pressure. A film that boils even at the ambient has a warning of its own."""
    fluid, ambient = loop.problem.fluid, loop.problem.fluid.ambient_pressure
    if not fluid.is_water:
        return
    vapour = fluid.vapour_pressure(fluid.supply_temperature + loop.mean_rise(loop.iterate))
    lowest = ambient + least
    if lowest - NOTICEABLE_SUCTION * least < vapour < ambient:
        yield (
            f"the absolute pressure falls to {lowest / 1e5:.2g} bar, but this water turns to steam at "
            f"{vapour / 1e5:.2g} bar, so the real film is thinner; let it rupture, by a model.cavitation other than "
            f'"none" and operation.cavitation_pressure = "{(vapour - ambient) / 1e5:.3g} bar"'
        )


def _submerged(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A film ruptures at the ambient pressure only if gas can reach it: from the sides, or out of solution."""
    case = loop.problem.case
    ambient, peak = case.operation.ambient_pressure, summary["max_pressure_Pa"]
    ruptures_at = ambient + case.operation.cavitation_pressure
    fluid, slight = loop.problem.fluid, ambient - NOTICEABLE_SUCTION * peak
    gassy = fluid.solution is not None and fluid.solution.releases_gas(
        min(slight, ruptures_at), fluid.supply_temperature + loop.oil.fed
    )
    if gassy or case.lubrication == "directed":
        return
    steady = loop.film.pressure.storage is None  # a changing load may pass through zero, and do no harm
    faint = steady and isinstance(case.bearing, Journal) and case.bearing.pivot is None and peak < ambient
    if (faint and ruptures_at > slight) or ruptures_at - ATMOSPHERE > NOTICEABLE_SUCTION * peak:
        suction = max(ambient - ATMOSPHERE, ambient / 2)
        yield (
            f"the film ruptures at an absolute pressure of {ruptures_at / 1e5:.3g} bar, as if gas "
            "surrounded it; submerged, it would hold far lower pressures, and a whole film can lose its stiffness and "
            f'whirl under any rotor; for that give operation.cavitation_pressure = "{-suction / 1e5:.3g} bar"'
        )
