"""Warnings: where a model is used outside its range."""

import math
from collections.abc import Iterator

import numpy as np

from oilwedge.case.limits import thinnest_film
from oilwedge.case.tables.solids import Body
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import SolveError
from oilwedge.meshes.layout import Edge
from oilwedge.models.film.roughness import CONTACT_RATIO, FITTED_FROM
from oilwedge.models.lubricant.fluid import dense_gas_notes, heat_notes, pressure_notes
from oilwedge.postprocessing.summary.carrying import carrying_cautions
from oilwedge.postprocessing.summary.mesh_error import mesh_warnings
from oilwedge.postprocessing.summary.regime import flow_regime
from oilwedge.postprocessing.summary.relief import hidden_relief
from oilwedge.postprocessing.summary.rupture import rupture_cautions
from oilwedge.postprocessing.summary.unsafe import unsafe_assumptions
from oilwedge.postprocessing.summary.values import Summary
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.heat.smoothing import Smoothing

BALANCE_LIMITS = {"mass_imbalance": 0.005, "heat_imbalance": 0.01}
SMEARING_LIMIT = 0.1  # above it, halving the cells moved the film or power of random bearings by 1 to 5 %
RUBBING_LIMIT = 0.15  # above it, finer meshes moved the friction of concave pads by 2 % or far more
OUTER_CONTACT = 0.01  # of the load
USUAL_RMS = 0.5e-6  # m, both faces together, where the case gives no roughness
SMOOTH_RATIO = 4  # film over rms: one more than where asperities touch, since the roughness is a guess
SLIP_FROM = 0.01  # the Knudsen number that ends continuum flow
# Of a mist: the peak pressure over the ambient, and a pad's bearing number, from which its exponent adds 5 % of film.
NOTABLE_SQUEEZE, TRAPPED = 0.5, 15.0
UNDERSHOOT, UNDERSHOOT_SHARE = 2.0, 0.1  # K, and of the range: less is the ripple at any cold inlet on a hot wall


def check_balances(summary: Summary) -> None:
    for key, limit in BALANCE_LIMITS.items():
        if not summary.get(key, 0.0) <= limit:
            raise SolveError(
                f"no convergence: {key} is {summary[key]:.2%}, over the limit of {limit:.1%}; raise mesh.refine"
            )


def cautions(loop: Staggered, summary: Summary) -> list[str]:
    """Collective."""
    return [*case_cautions(loop), *thin_film(loop, summary), *state_cautions(loop, summary)]


def case_cautions(loop: Staggered) -> list[str]:
    """Those that hold whatever the state, or hardly follow it. Collective."""
    unread = [
        f"solver.petsc.{key} was not read by PETSc, so it had no effect" for key in loop.workspace.unread_options()
    ]
    return [*loop.problem.notes, *unread, *hidden_relief(loop)]


def state_cautions(loop: Staggered, summary: Summary) -> list[str]:
    """Collective. As a rule, each is the graver the greater its figures are."""
    checks = (
        flow_regime,
        _rubbing,
        _outer_contact,
        _oil_range,
        _face_temperature,
        _sharp_fronts,
        mesh_warnings,
        rupture_cautions,
        _pressures,
        _rarefaction,
        _mist,
        unsafe_assumptions,
        carrying_cautions,
    )
    return [text for check in checks for text in check(loop, summary)]


def thin_film(loop: Staggered, summary: Summary) -> Iterator[str]:
    roughness, film = loop.problem.case.bearing.roughness, thinnest_film(summary)
    if roughness is None:
        if film < SMOOTH_RATIO * USUAL_RMS:
            yield f"the film of {film * 1e6:.2g} um is near the roughness of ground faces; add [bearing.roughness]"
        return
    ratio = summary["film_roughness_ratio"]
    if ratio < CONTACT_RATIO and roughness.model == "none":
        yield f"the film is only {ratio:.2g} times the rms roughness, too little for smooth faces; choose a model"
    elif ratio < CONTACT_RATIO:
        yield f"the film is {ratio:.2g} times the rms roughness: asperities touch, and the faces will wear"
    if ratio < SMOOTH_RATIO and roughness.model == "christensen" and roughness.direction == "transverse":
        yield (
            "near contact Christensen's transverse ridges dam the film, by as much as bearing.roughness.cutoff lets "
            'them; real ones leak, and the film may be half as thick; check it with model = "patir_cheng"'
        )
    if ratio < FITTED_FROM and roughness.model == "patir_cheng":
        yield "Patir and Cheng's flow factors are extrapolated where the film is below half the rms roughness"


def _rubbing(loop: Staggered, summary: Summary) -> Iterator[str]:
    """Compares the variation of the asperities' shear within the cells with all the friction."""
    space, flow = loop.space, loop.film.flow
    if not summary.get("contact_friction_N"):
        return
    rubbing = np.abs(flow.rubbing_shear)
    uneven = np.abs(rubbing - np.average(rubbing, axis=1, weights=space.area, keepdims=True))
    if space.integral(uneven) > RUBBING_LIMIT * space.integral(np.abs(flow.runner_shear(loop.film.fill)[..., 0])):
        yield "the faces rub over only a few cells, so the friction may be far out; raise mesh.refine to check it"


def _outer_contact(loop: Staggered, summary: Summary) -> Iterator[str]:
    if not (loop.film.statics.spinning and "contact_load_N" in summary):
        return
    force = loop.space.integral(loop.film.flow.texture.contact_pressure * (loop.space.points.land == 1))
    if force > OUTER_CONTACT * summary["load_N"] > 0:
        yield (
            f"the floating bush rubs on its housing with about {force:.3g} N, which contact_load_N and "
            "contact_friction_N leave out, since they are the inner film's"
        )


def _oil_range(loop: Staggered, summary: Summary) -> Iterator[str]:
    fluid = loop.problem.fluid
    supply = fluid.supply_temperature - ZERO_CELSIUS + loop.oil.fed
    hottest: float = summary.get("max_film_temperature_degC", supply)
    if fluid.data_range is not None:
        low, high = (limit - ZERO_CELSIUS for limit in fluid.data_range)
        if (beyond := max(low - min(supply, hottest), max(supply, hottest) - high)) > 1:
            yield (
                f"the viscosity law is extrapolated by {beyond:.0f} K: the film runs from {supply:.0f} to "
                f"{hottest:.0f} degC, and the law holds from {low:.0f} to {high:.0f} degC"
            )
    leaving = max(hottest, *(summary.get(f"{place}_temperature_degC", supply) for place in ("outlet", "drain")))
    yield from heat_notes(fluid, leaving)
    yield from pressure_notes(fluid, summary["max_pressure_Pa"])
    yield from dense_gas_notes(fluid, summary["max_pressure_Pa"])


def hottest_film(loop: Staggered, summary: Summary) -> float | None:
    """Collective. In degC, also of an isothermal film; None if the case gives no temperature."""
    case = loop.problem.case
    if case.operation.supply_temperature is None and case.lubrication != "bath":
        return None
    if "max_film_temperature_degC" in summary:
        return float(summary["max_film_temperature_degC"])
    return loop.problem.fluid.supply_temperature + largest(loop.space.comm, loop.iterate.rise) - ZERO_CELSIUS


def _face_temperature(loop: Staggered, summary: Summary) -> Iterator[str]:
    case, film = loop.problem.case, hottest_film(loop, summary)
    for name, body in (("solid", case.solid), ("runner", case.runner)):
        hottest = summary.get(f"max_{name}_temperature_degC", film)
        if isinstance(body, Body) and hottest is not None:
            limit = (body.face_limit or math.inf) - ZERO_CELSIUS
            if hottest > limit:
                what = f"the {name}'s {'lining' if body.lining else 'face'}"
                yield f"{what} is too hot: {hottest:.0f} degC against its limit of {limit:.0f} degC"


def _sharp_fronts(loop: Staggered, summary: Summary) -> Iterator[str]:
    comm, rise = loop.space.comm, loop.iterate.rise
    if loop.problem.fluid.is_gas or loop.workspace.energy is None:
        return
    below = loop.coldest_rise - smallest(comm, rise)
    if below > max(UNDERSHOOT, UNDERSHOOT_SHARE * (largest(comm, rise) - loop.coldest_rise)):
        yield f"the temperature undershoots by {below:.2g} K where cold oil meets hot; raise mesh.refine to check it"
    if Smoothing(loop.film, loop.workspace.layers, rise).smeared_share() > SMEARING_LIMIT:
        yield (
            "the mesh smears a front between cold oil and hot, which may move the results by several percent, and "
            "the peak temperature by far more; raise mesh.refine to check them"
        )


def _pressures(loop: Staggered, summary: Summary) -> Iterator[str]:
    space, surface = loop.space, loop.problem.surface
    if summary["load_N"] < 0:
        yield "the film pulls the faces together: the load is negative"
    across, land = space.node_chart[:, 1], surface.lands[0]
    at_side = (space.edges == Edge.FEED) & (np.isclose(across, land.low) | np.isclose(across, land.high))
    end_fed = any(feed.kind == "end" for feed in land.feeds)
    if (
        largest(space.comm, at_side * 1.0) > 0
        and loop.film.pressure.supply_pressure
        and not (end_fed or surface.infinite)
    ):
        yield "the supply pressure reaches an open side, where the flow is singular and grows as the mesh is refined"


def _rarefaction(loop: Staggered, summary: Summary) -> Iterator[str]:
    fluid, flow = loop.problem.fluid, loop.film.flow
    if not fluid.is_gas:
        return
    absolute = np.maximum(flow.pressure + fluid.ambient_pressure, 1.0)
    if fluid.table.density is None:
        return
    free_path = flow.viscosity * np.sqrt(np.pi / (2 * absolute * flow.density))
    knudsen = 1 / smallest(loop.space.comm, flow.texture.mean_gap / free_path)
    if knudsen > SLIP_FROM:
        yield f"the Knudsen number reaches {knudsen:.2g}; above {SLIP_FROM} the gas slips at the faces and carries less"


def _mist(loop: Staggered, summary: Summary) -> Iterator[str]:
    fluid, case = loop.problem.fluid, loop.problem.case
    if fluid.table.oil_air_ratio is None:
        return
    speed = abs(case.operation.speed) * loop.problem.surface.lands[0].radius
    dragging = 6 * float(fluid.viscosity(fluid.supply_temperature)) * speed * case.bearing.pad_size[0]
    leaking = fluid.ambient_pressure * thinnest_film(summary) ** 2
    is_trapped = case.bearing.kind != "journal" and dragging > TRAPPED * leaking
    if is_trapped or summary["max_pressure_Pa"] > NOTABLE_SQUEEZE * fluid.ambient_pressure:
        yield (
            "the mist's polytropic exponent was measured in a piston compressor; between metal walls it stays nearer "
            "1, and the film may be a quarter thinner; check it without lubricant.oil_air_ratio"
        )
