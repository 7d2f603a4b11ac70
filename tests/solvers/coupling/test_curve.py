"""What a curve of film against load proves, on curves whose ends are known."""

import functools
from dataclasses import replace

import pytest
from bearings import STEEL, slider, solved, summary, thrust
from plausible import draw_installed
from pytest import approx

import oilwedge
from oilwedge.solvers.coupling.compliance import LinearFilm
from oilwedge.solvers.coupling.curve import Curve, DeadEndError, OverloadError
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.film.causes import backward_wedge
from oilwedge.solvers.film.equilibrium import UnbalancedError
from oilwedge.solving import check

LOAD = 30e3
RUBBING = {"model": "christensen", "direction": "longitudinal", "yield_stress": "60 MPa", "shear_strength": "9 MPa"}


def curve_of(*points, overlap=0.0):
    """From pairs of a film in um and a share of the load."""
    curve = Curve(check(thrust())[0], overlap)
    for film, share in points:
        curve.add(Checkpoint(None, None, None, 0.0, film * 1e-6, share * LOAD))
    return curve


def test_a_rising_curve_goes_on_and_a_fallen_one_ends_at_its_peak():
    assert not curve_of((40, 0.1), (20, 0.4), (15, 0.7)).has_ended()
    fallen = curve_of((40, 0.1), (20, 0.4), (10, 0.3))
    assert fallen.has_ended()
    assert "the most is about 1.2e+04 N, on a film of 20 um" in str(fallen.verdict(None))


def test_a_curve_that_climbs_out_of_a_dip_goes_on_until_it_falls_again():
    dip = (70, 0.5), (45, 0.48), (20, 0.4), (10, 0.43)
    assert not curve_of(*dip).has_ended()
    assert curve_of(*dip, (5, 0.41)).has_ended()


def test_a_curve_that_only_falls_may_have_begun_past_a_peak_that_would_do():
    assert not curve_of((20, 0.9), (10, 0.7)).has_ended()


def test_a_centre_pivot_is_followed_through_the_dip_before_its_heat_gives_it_a_wedge():
    case = oilwedge.Case(**draw_installed(41076)[1], mesh={"error_estimate": False})
    found = summary(case)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-5)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4


@pytest.mark.parametrize(("peak", "kind"), [(0.6, OverloadError), (0.7, DeadEndError)])
def test_only_a_peak_well_short_of_the_load_holds_for_every_mesh(peak, kind):
    assert type(curve_of((40, 0.1), (20, peak), (10, 0.3)).verdict(None)) is kind


def test_a_curve_that_is_lost_in_contact_has_a_cause_only_past_a_peak_or_at_a_hot_spot():
    lost, rising = oilwedge.SolveError("no convergence"), curve_of((40, 0.1), (20, 0.4), overlap=2e-6)
    assert str(rising.verdict(lost)).startswith("no convergence")
    rising.swelling = 1.5
    assert "the most is about 1.2e+04 N, on a film of 20 um; beyond that the faces rub" in str(rising.verdict(None))
    fallen = curve_of((40, 0.1), (20, 0.4), (10, 0.3), overlap=2e-6).verdict(lost)
    assert isinstance(fallen, DeadEndError) and "no steady state was found in contact" in str(fallen)


@pytest.mark.parametrize(("evidence", "value"), [("fatal_rubbing", 5e4), ("burns", True), ("swelling", 1.5)])
def test_asperities_may_recover_a_fallen_load_unless_they_would_burn_the_oil(evidence, value):
    curve = curve_of((40, 0.1), (20, 0.4), (10, 0.3), overlap=2e-6)
    assert not curve.has_ended()
    setattr(curve, evidence, value)
    assert curve.has_ended()


@pytest.mark.parametrize(
    ("peak", "point", "confirmed"),
    [(0.5, (20, 0.52), True), (0.5, (20, 0.6), False), (0.5, (12, 0.5), False), (0.8, (20, 0.8), False)],
    ids=["same", "heavier", "elsewhere", "near the load"],
)
def test_another_mesh_confirms_a_peak_only_if_it_agrees_and_is_well_short(peak, point, confirmed):
    start = curve_of((40, 0.1), (20, peak), (10, 0.3)).best
    assert curve_of(point).confirms(start) is confirmed
    assert not curve_of(point).confirms(replace(start, peak=None))


@pytest.mark.parametrize(("before", "settled"), [(0.0, False), (0.49, True), (0.55, True), (0.4, False)])
def test_a_load_has_settled_if_three_more_such_gains_would_still_fall_short(before, settled):
    assert curve_of((20, 0.5)).has_settled(before * LOAD) is settled


def test_a_load_that_cannot_be_held_is_reached_along_the_curve(monkeypatch):
    """The plane slider's closed form: 6 mu U L^2 / h^2 (ln 2 - 2/3) for an inlet twice the outlet."""

    run = Staggered.run

    def never_holds_a_load(loop, start, progress, target, *rest):
        if target.load is not None:
            raise UnbalancedError("no equilibrium")
        run(loop, start, progress, target, *rest)

    monkeypatch.setattr(Staggered, "run", never_holds_a_load)
    load = 6 * 0.02 * 10 * (0.1 / 20e-6) ** 2 * (0.6931471806 - 2 / 3)
    found = summary(slider(operation__load=f"{load} N/m"))
    assert found["load_N"] == approx(load, rel=1e-5)
    assert found["min_film_m"] == approx(20e-6, rel=1e-4)


def test_a_fast_rough_bearing_past_its_peak_is_told_the_heat_of_rubbing():
    """Coulomb's law at the inner radius, with the friction of shear strength over yield stress."""
    tables = draw_installed(34194)[1]
    case = oilwedge.Case(**tables)
    with pytest.raises(oilwedge.SolveError, match=r"^overload") as caught:
        oilwedge.solve(case)
    load, most, _, heat = (float(word) for word in str(caught.value).split() if word[0].isdigit())
    speed = case.operation.speed * case.bearing.inner_diameter / 2
    assert heat == approx(9 / 60 * (load - most) * speed, rel=0.06)


def test_a_slow_rough_bearing_rests_on_its_asperities():
    """Parallel faces build no pressure, so plastic asperities touch on the share of the area that yields."""
    flat = {"bearing__profile": [], "bearing__roughness": RUBBING | {"rms": "1 um"}, "model__thermal": "isothermal"}
    found = summary(slider(**flat, operation__speed="0.01 mm/s", operation__load="3 MPa"))
    assert found["friction_N"] == approx(9 / 60 * found["load_N"], rel=1e-3)


def test_rough_faces_with_no_way_out_for_their_heat_run_away():
    flat = {"bearing__profile": [], "bearing__roughness": RUBBING | {"rms": "1 um"}, "model__thermal": "balance"}
    with pytest.raises(oilwedge.SolveError, match=r"^thermal runaway"):
        summary(slider(**flat, operation__speed="0.01 mm/s", operation__load="3 MPa"))


def test_a_pad_that_friction_tips_over_is_said_to():
    """The film is a seventieth of the pad's length, and the pivot lies half that length under the face."""
    case = oilwedge.Case(**draw_installed(32202)[1], mesh={"refine": -1})
    with pytest.raises(oilwedge.SolveError, match=r"^no load capacity: the pad tips"):
        oilwedge.solve(case)
    assert summary(case.replace({"bearing.pivot.offset": 0.7}))["pitch_rad"] > 0


@pytest.mark.parametrize("seed", [100347, 101812, 105018, 105273, 112662])
def test_a_flat_pad_that_tips_on_a_thick_film_sinks_until_it_balances(seed):
    """The film's pressure and shear must leave no moment about the real pivot, whatever propped the pad on the way."""
    case = oilwedge.Case(**draw_installed(seed)[1], mesh={"refine": -1, "error_estimate": False})
    with solved(case) as loop:
        film = loop.film
        assert film.statics.residual(film.target, film.pose, film.forces) == approx(0, abs=1e-4)


def test_a_prop_that_still_bears_is_never_a_solution():
    """A flat pad that is warm through and through stays flat, and its centre of pressure lies behind its middle."""
    flat = {"bearing__profile": [], "bearing__pivot": {"offset": 0.5, "depth": "1 mm"}, "model__thermal": "balance"}
    with pytest.raises(oilwedge.SolveError, match=r"^no load capacity: the pad tips"):
        summary(slider(**flat))


def test_a_film_that_has_lost_its_load_is_not_linearised():
    """Its misses are not numbers, and would raise from inside PETSc's GMRES."""
    with solved(thrust()) as loop:
        loop.film.solve(loop.film.pose * [1, 1, -0.5, 0])
        with pytest.raises(oilwedge.SolveError, match="no load capacity"):
            LinearFilm(loop.film, functools.partial(loop.film.miss, loop.film.target))


@pytest.mark.parametrize("pivot", [0.5, 0.6])
def test_a_collar_without_load_floats_midway(pivot):
    """The net load is then the small difference of two large forces, and passes through zero in the search."""
    pads = {"bearing__pivot": {"offset": pivot}, "solid": STEEL, "model__thermal": "conjugate", "mesh__refine": -1}
    found = summary(thrust(**pads, bearing__end_play="300 um", operation__load="1 N"))
    assert found["slack_min_film_m"] == approx(found["min_film_m"], rel=0.02)


def test_lobes_that_open_against_the_rotation_are_named():
    with pytest.raises(oilwedge.SolveError, match="the lobes open in the direction of rotation"):
        oilwedge.solve(oilwedge.Case(**draw_installed(34383)[1]))


@pytest.mark.parametrize(("kind", "thermal"), [("taper", "isothermal"), ("taper", "film"), ("step", "adiabatic")])
def test_fixed_pads_that_run_backward_are_named(kind, thermal):
    pads = {"bearing__pivot": None, "bearing__profile": [{"kind": kind, "depth": "60 um", "fraction": 0.8}]}
    case = thrust(**pads, model__thermal=thermal, mesh__refine=-1)
    assert not backward_wedge(check(case)[0])
    with pytest.raises(oilwedge.SolveError, match="the pads' gap opens in the direction of motion"):
        oilwedge.solve(case.replace({"operation.reversed": True}))


def test_a_recess_without_a_restrictor_that_lifts_more_than_the_load_is_named():
    """On parallel plates 1 MPa acts on the recess, and half of it on the lands: 75 kN on each metre."""
    recess = {"along": 0.5, "length": "50 mm", "pressure": "1 MPa"}
    case = slider(bearing__profile=[], bearing__recess=[recess], operation__load="30 kN/m")
    with pytest.raises(oilwedge.SolveError, match=r"lifts about 7.5e\+04 N however thick"):
        oilwedge.solve(case)
    assert summary(case.replace({"bearing.recess.0.orifice_diameter": "1 mm"}))["load_N"] == pytest.approx(30e3)
