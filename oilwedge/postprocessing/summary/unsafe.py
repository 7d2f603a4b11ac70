"""Warnings: where the oil supply, the housing or a limit, as the case has them, may flatter the result."""

from collections.abc import Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.limits import bounds_of
from oilwedge.case.tables.bearing import Journal, Thrust, end_play, feeds
from oilwedge.case.unguarded import unguarded
from oilwedge.postprocessing.summary.omitted import NOTICEABLE_RISE, omissions, one_temperature
from oilwedge.postprocessing.summary.undistorted import missing_distortion
from oilwedge.postprocessing.summary.ungrown import missing_growth
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest
from oilwedge.solvers.film.streams import edge_flow, pool_flows, streams
from oilwedge.solvers.film.supply import groove_shares

NOTICEABLE_SHARE = 0.2  # of the heat, if it goes to surroundings that are only assumed to stay cold
CAUGHT = 0.8  # of the directed oil: a judgement of the most that a runner catches from jets
SCANT_JETS = "with real jets it may starve and run hotter, so try a smaller housing.oil_flow too"
SUCKING_PAD, IDLE_PAD, UNLOADED_PAD = 0.05, 0.01, 1e-3  # of the greatest pad's load
LARGE_CHURNING = 1 / 3  # of the total power: the estimate's own error then shows in the temperatures


def unsafe_assumptions(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Collective."""
    yield from _unlimited_oil(loop, summary)
    yield from [*_cold_film(loop, summary)] or one_temperature(loop, summary)  # both would say much the same
    checks = (_starvation, _scant_jets, _idle_pads, _one_pad, _churning, omissions, missing_distortion, missing_growth)
    for check in checks:
        yield from check(loop, summary)
    yield from unguarded(summary, loop.problem.case, bounds_of(loop.problem.case))


def _unlimited_oil(loop: Staggered, summary: Summary) -> Iterator[str]:
    """The plausible flow is the fresh oil that the films draw, or what they sweep if that is more."""
    case, fluid = loop.problem.case, loop.problem.fluid
    capacity = float(fluid.density(fluid.supply_temperature)) * (fluid.table.specific_heat or 0.0)
    if case.housing or fluid.is_gas or not (fluid.table.density and capacity and case.operation.supply_temperature):
        return
    flow = max(summary.get("fresh_flow_m3_s", 0.0), summary["swept_flow_m3_s"])
    if end_play(case.bearing):  # a slack side sweeps far more than it is fed
        flow = min(flow, 2 * _least_side_inflow(loop))
    if flow <= 0 or (rise := summary["power_W"] / (capacity * flow)) < NOTICEABLE_RISE:
        return
    if feeds(case.bearing) and case.operation.supply_pressure and case.model.thermal != "isothermal":
        # The pump's flow is then part of the solution, and only the solids' surroundings are assumed.
        bodies = [(name, body) for name, body in (("solid", case.solid), ("runner", case.runner)) if body]
        cold = [name for name, body in bodies if abs((body.ambient_temperature or 0.0) - fluid.supply_temperature) < 1]
        if sum(summary.get(f"heat_to_{name}_W", 0.0) for name in cold) < NOTICEABLE_SHARE * summary["power_W"]:
            return
    per_width = " a metre" * loop.problem.surface.infinite
    yield (
        f"the oil is taken as unlimited and at the supply temperature, but this power would warm {flow * 6e4:.3g} "
        f"L/min{per_width} by {rise:.2g} K, so the real bearing may run hotter; add a [housing] with its oil_flow"
    )


def _least_side_inflow(loop: Staggered) -> float:
    """m^3/s into the pads on one side of a collar: the side with the thinner films. Collective."""
    film, surface, fluid = loop.film, loop.problem.surface, loop.problem.fluid
    entering, side = np.maximum(-film.pressure.outflow, 0), surface.side(loop.space.node_land)
    least = min(edge_flow(film, entering * (side == each), film.inlet) for each in range(surface.sides))
    return least * surface.copies / float(fluid.density(fluid.supply_temperature))


def _cold_film(loop: Staggered, summary: Summary) -> Iterator[str]:
    case, rise = loop.problem.case, loop.iterate.sump.rise
    if case.lubrication == "directed" and case.model.thermal == "isothermal" and rise >= NOTICEABLE_RISE:
        yield (
            f"an isothermal film stays at the supply temperature, although its oil reaches the drain {rise:.3g} K "
            "warmer, so the real film is hotter and thinner; choose another model.thermal"
        )


def _starvation(loop: Staggered, summary: Summary) -> Iterator[str]:
    if share := summary.get("starved_region_fraction"):
        side = "film" if _starves_under_load(loop) else "slack side"
        if not summary["max_pressure_Pa"] > 0:
            yield "the film is starved: there is too little oil to fill even the thinnest gap, so it carries nothing"
            return
        yield (
            f"the {side} is starved: too little oil reaches the inlets, and it runs "
            f"in streamers over {100 * share:.2g} % of the face before a film forms; more oil flow would fill it"
        )


def _starves_under_load(loop: Staggered) -> bool:
    solver, loaded = loop.film.pressure, loop.problem.surface.side(loop.space.node_land) == 0
    return largest(loop.space.comm, 1.0 * (solver.dry & solver.supply.fed & loaded)) > 0


def _scant_jets(loop: Staggered, summary: Summary) -> Iterator[str]:
    supply = loop.film.pressure.supply
    if supply.flow is None or supply.pumped:
        return
    taken = _taken_up(loop, supply.flow)
    if summary.get("starved_region_fraction"):
        if loop.problem.surface.sides == 1 or _starves_under_load(loop):
            return
        taken = taken[: len(taken) // 2]  # on the loaded side
    if taken.max(initial=0.0) > CAUGHT:
        yield (
            f"the film takes up {100 * min(taken.max(), 1):.0f} % of its directed oil, and none is taken to be flung "
            f"off; {SCANT_JETS}"
        )


def _taken_up(loop: Staggered, flow: float) -> Array:
    """The share of each groove's directed oil. A film that may starve keeps count of what is left."""
    film = loop.film
    if not film.pressure.supply.may_starve:
        crossing = streams(film)
        arriving, drawn = pool_flows(film, crossing)
        returned = (arriving - crossing.pool_make_up) * crossing.returns
        return np.asarray((drawn - returned) / (crossing.on_offer + 1e-300))
    offers = flow * groove_shares(loop.problem, loop.space.layout.groove_count)
    return np.asarray(1 - film.pressure.state.levels[: len(offers)] / (offers + 1e-300))


def _idle_pads(loop: Staggered, summary: Summary) -> Iterator[str]:
    """A pad whose gap is a little wider than its layer of oil can stand clear of it, or tilt into it and carry."""
    bearing, loads = loop.problem.case.bearing, np.array(summary.get("pad_loads_N", [1.0]))
    tilts = isinstance(bearing, Thrust) and bearing.pivot is not None
    if tilts and summary.get("starved_region_fraction") and (idle := np.sum(loads < IDLE_PAD * loads.max())):
        yield (
            f"{idle} of the {len(loads)} pads stand clear of their oil; such a ring can balance on other pads too, "
            "and its film may then be thinner by several per cent; more oil or a levelling washer would load them all"
        )


def _one_pad(loop: Staggered, summary: Summary) -> Iterator[str]:
    bearing = loop.problem.case.bearing
    loads = sorted(summary.get("pad_loads_N", ())) if isinstance(bearing, Journal) and bearing.pivot else []
    idle = sum(load < UNLOADED_PAD * loads[-1] for load in loads)
    if loads and loads[0] < -SUCKING_PAD * loads[-1]:
        yield (
            f"a pad's film sucks it off its pivot with {-loads[0]:.3g} N, as when it locks up on its leading edge; "
            "the pads may also balance without that, on a film a third thinner; give more preload, or a pivot nearer "
            "the trailing edge"
        )
    elif len(loads) > 1 and loads[-2] < IDLE_PAD * loads[-1]:
        yield (
            "one pad carries the whole load, so the journal has next to no stiffness or damping across it, and the "
            "other pads may flutter; give more preload or oil, or put the load between pads"
        )
    elif idle and loop.problem.case.operation.speed:
        yield (
            f"{idle} of the {len(loads)} pads carry next to nothing, so they may flutter or sprag, which no verdict "
            "covers; more preload would load them"
        )


def _churning(loop: Staggered, summary: Summary) -> Iterator[str]:
    housing, density = loop.problem.case.housing, loop.problem.fluid.table.density
    if housing is None or housing.churning is not True:
        return
    if density is None:
        yield "the churning is an estimate for a mineral oil's density; give lubricant.density"
    if summary["churning_power_W"] > LARGE_CHURNING * summary["total_power_W"]:
        yield (
            f"churning is {summary['churning_power_W'] / summary['total_power_W']:.0%} of the power, and is only an "
            "estimate for smooth walls; check the housing's sizes, or give housing.churning as a power"
        )
