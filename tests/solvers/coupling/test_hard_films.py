"""Films that the plain staggered loop and plain Newton steps cannot solve."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from bearings import STEEL, journal, slider, solved, summary, thrust
from plausible import draw, draw_installed, draw_real
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import oilwedge
from oilwedge.solvers.coupling.continuation import Continuation
from oilwedge.solvers.coupling.staggered import RipplingError, WanderingError


def lined_slider(gap, compliance):
    """Reynolds' equation on a Winkler bed, shot from the trailing edge: x and p for the slider of `bearings`."""

    def shoot(peak_gap):
        def slope(x, pressure):
            film = gap(x) + compliance * np.maximum(pressure, 0)
            return 6 * 0.02 * 10 * (film - peak_gap) / film**3

        return solve_ivp(slope, (0.1, 0), [0.0], "LSODA", rtol=1e-9, atol=1e-2, dense_output=True).sol

    places = np.linspace(0, 0.1, 20001)
    return places, shoot(brentq(lambda peak_gap: shoot(peak_gap)(0)[0], gap(0.1), gap(0), xtol=1e-13))(places)[0]


@pytest.mark.parametrize(("thickness", "cavitation"), [(0.2e-3, "none"), (0.2e-3, "reynolds"), (2e-6, "jfo")])
def test_a_lining_that_yields_several_times_the_film(thickness, cavitation):
    lining = {"thickness": f"{thickness} m", "youngs_modulus": "20 MPa", "poisson_ratio": 0}
    solid = {"thickness": "2 mm", "youngs_modulus": "1e5 GPa", "poisson_ratio": 0, "lining": lining}
    case = slider(solid=solid, operation__min_film="2 um", model__cavitation=cavitation)
    result = oilwedge.solve(case.replace({"bearing.profile.0.depth": "10 um"}))
    places, pressure = lined_slider(lambda x: 12e-6 - 1e-4 * x, thickness / 20e6)
    assert result.summary["load_N"] == approx(np.trapezoid(pressure, places), rel=1e-3)
    along = result.film.points[:, 0]
    inside = along < 0.095  # the layer at the trailing edge can be thinner than the lining
    expected = np.interp(along[inside], places, pressure)
    assert result.film["pressure_Pa"][inside] == approx(expected, abs=2e-3 * pressure.max())


def test_oil_that_turns_back_in_a_deep_step_under_an_insulating_face():
    """Seven points across the gap are far too few there, so this leans on the upwinding between them."""
    tables = draw(280)[1] | {"mesh": {"film_points": 7}}
    case = oilwedge.Case(**tables).replace({"operation.min_film": "40 um"})
    few, many = summary(case), summary(case.replace({"mesh.film_points": 15}))
    assert few["max_solid_temperature_degC"] == approx(many["max_solid_temperature_degC"], abs=1)
    assert few["power_W"] == approx(many["power_W"], rel=5e-3)
    assert few["load_N"] == approx(many["load_N"], rel=0.01)


def test_a_wall_layer_thinner_than_the_points_across_the_gap_settles():
    case = oilwedge.Case(**draw(674)[1])
    few, many = summary(case), summary(case.replace({"mesh.film_points": 15}))
    assert (few["min_film_m"], few["power_W"]) == approx((many["min_film_m"], many["power_W"]), rel=5e-3)


def test_oil_that_circles_many_times_beside_a_hole_settles():
    """All the heat of an adiabatic film leaves with the oil."""
    found = summary(oilwedge.Case(**draw(743)[1]))
    assert found["mean_pressure_Pa"] == approx(56414.075, rel=1e-4)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4


def test_the_search_steps_back_from_a_film_too_thick_for_a_centre_pivot():
    case = oilwedge.Case(**draw(675)[1], mesh={"refine": -1})
    with oilwedge.Solver() as solver:
        *_, followed = (solver.solve(case.replace({"bearing.pivot.offset": offset})) for offset in (0.55, 0.52, 0.5))
    assert summary(case)["min_film_m"] == approx(followed.summary["min_film_m"], rel=1e-4)


def test_the_search_finds_the_branch_on_which_distortion_crowns_a_centre_pivot():
    case = oilwedge.Case(**draw(1413)[1])
    with oilwedge.Solver() as solver:
        offsets = (case.bearing.pivot.offset + 0.1 * (step / 8) ** 2 for step in range(8, -1, -1))
        *_, followed = (solver.solve(case.replace({"bearing.pivot.offset": offset})) for offset in offsets)
    assert summary(case)["min_film_m"] == approx(followed.summary["min_film_m"], rel=1e-3)


@pytest.mark.parametrize("seed", [172298, 175815, 192777])
def test_a_flat_rigid_centre_pivot_is_said_to_tip(seed):
    """Its centre of pressure lies behind its middle at every tilt (Michell, 1905)."""
    with pytest.raises(oilwedge.SolveError, match=r"^no load capacity: the pad tips"):
        summary(oilwedge.Case(**draw_installed(seed)[1], mesh={"refine": -1}))


def test_it_is_said_to_tip_although_the_pads_of_the_slack_side_are_not_yet_flat():
    with pytest.raises(oilwedge.SolveError, match=r"^no load capacity: the pad tips"):
        summary(oilwedge.Case(**draw_real(301575)[1], mesh={"refine": -1}))


def test_a_steel_pad_dented_by_many_times_its_film_carries_its_load():
    case = oilwedge.Case(**draw(559)[1], mesh={"refine": -1}).replace({"operation.load": "5 MPa"})
    found = summary(case)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-3


@pytest.mark.parametrize(
    "case",
    [
        thrust(solid={"thickness": "20 mm", "material": "steel", "lining": {"thickness": "2 mm", "material": "ptfe"}}),
        thrust(model__thermal="adiabatic", operation__min_film="6 um"),
        thrust(model__thermal="adiabatic", operation__load="300 N"),
        journal(model__thermal="adiabatic", operation__eccentricity_ratio=0.9),
        journal(operation__load="60 kN"),
    ],
    ids=["soft", "film given", "lighter than the start", "position given", "journal"],
)
def test_the_continuation_ends_where_one_step_does(case):
    with solved(case.replace({"mesh.refine": -1})) as loop:
        direct = loop.checkpoint()
        Continuation(loop, lambda *_: None).follow(None, 1e-6, lambda: False)
        followed = loop.checkpoint()
    assert (followed.film, followed.load) == approx((direct.film, direct.load), rel=1e-4)


def test_an_overload_names_the_peak_of_a_stepped_slider():
    """Rayleigh's step of depth d carries 3 mu U L^2 d / (h1^3 / a + h2^3 / b), which is 10.5 MN/m as it touches."""
    step = [{"kind": "step", "depth": "20 um", "fraction": 0.7}]
    with pytest.raises(oilwedge.SolveError, match=r"^overload") as refusal:
        summary(slider(bearing__profile=step, operation__load="12 MN/m"))
    carried, film = map(
        float, re.search(r"(?:carries|about) (\S+) N, on a film of (\S+) um", str(refusal.value)).groups()
    )
    closed_form = 3 * 0.02 * 10 * 0.1**2 * 20e-6 / ((20e-6 + film * 1e-6) ** 3 / 0.7 + (film * 1e-6) ** 3 / 0.3)
    assert carried == approx(closed_form, rel=0.02)


def test_a_thousand_times_the_load_is_refused_in_a_few_dozen_sweeps():
    sweeps = []
    with pytest.raises(oilwedge.SolveError, match=r"^overload"):
        oilwedge.solve(
            thrust(solid=STEEL, model__thermal="conjugate", operation__load="30 MN"),
            progress=lambda sweep, _: sweeps.append(sweep),
        )
    assert len(sweeps) < 60


def test_a_rough_soft_pad_that_bends_over_its_pivot_carries_its_load():
    case = oilwedge.Case(**draw(335)[1], mesh={"refine": -1})
    found = summary(case)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4


@pytest.mark.parametrize(
    ("seed", "cause"), [(131, "overload"), (297, "thermal runaway"), (274, "no load capacity: the pad tips")]
)
def test_the_search_for_the_load_ends_with_the_physical_cause(seed, cause):
    with pytest.raises(oilwedge.SolveError, match=f"^{cause}"):
        summary(oilwedge.Case(**draw(seed)[1]))


def test_a_smeared_front_that_moves_the_answer_is_warned_about():
    case = oilwedge.Case(**draw(491)[1])
    usual, finer = summary(case), summary(case.replace({"mesh.refine": 1}))
    assert abs(finer["power_W"] / usual["power_W"] - 1) > 0.02
    assert any("smears" in text for text in usual["warnings"])
    assert not any("smears" in text for text in summary(thrust(model__thermal="film"))["warnings"])


@pytest.mark.parametrize("roughness", [None, {"rms": "2 um", "yield_stress": "60 MPa", "shear_strength": "9 MPa"}])
def test_a_warm_start_takes_up_a_softer_lining(roughness):
    solid = {"thickness": "20 mm", "material": "steel", "lining": {"thickness": "2 mm", "material": "babbitt"}}
    stiff = thrust(solid=solid, bearing__roughness=roughness, mesh__refine=-1)
    soft = stiff.replace({"solid.lining": {"thickness": "2 mm", "material": "ptfe"}})
    with oilwedge.Solver() as solver:
        solver.solve(stiff)
        assert solver.solve(soft).summary["min_film_m"] == approx(summary(soft)["min_film_m"], rel=5e-5)


def concave_slider(**changes):
    """Rigid and rough, and hollow across, so that it rubs along both sides."""
    profile = [{"kind": "taper", "depth": "1 um"}, {"kind": "crown", "across": "-8 um"}]
    roughness = {"rms": "0.3 um", "yield_stress": "60 MPa", "shear_strength": "9 MPa"}
    shape = {"bearing__width": "0.05 m", "bearing__profile": profile, "bearing__roughness": roughness}
    return slider(**shape, operation__speed="0.1 m/s", operation__load="6 kN", **changes)


def test_both_sides_of_a_concave_pad_are_resolved():
    """The pad is symmetric, so its pressure must be."""
    film = oilwedge.solve(concave_slider()).film
    across, pressure = film.points[:, 1], film["pressure_Pa"]
    side = across - (across.min() + across.max()) / 2
    assert pressure[side < -0.02].max() == approx(pressure[side > 0.02].max(), rel=0.01)


def test_both_ends_of_a_lined_bush_are_resolved():
    """The film pinches at each end alike, and an end that is left coarse has a thinner film than it should."""
    case = oilwedge.Case(**draw_installed(35893)[1], mesh={"error_estimate": False, "refine": -1})
    film = oilwedge.solve(case.replace({"model.thermal": "isothermal", "operation.load": "8 MPa"})).film
    side = film.points[:, 2] - film.center[2]
    lines = np.unique(np.asarray(side).round(9))
    assert lines == approx(-lines[::-1], abs=1e-8)
    assert film["film_m"][side < 0].min() == approx(film["film_m"][side > 0].min(), rel=1e-3)


def test_rubbing_that_the_mesh_does_not_resolve_is_warned_about():
    coarse, fine = (summary(concave_slider(mesh__refine=refine)) for refine in (-1, 2))
    assert abs(coarse["friction_N"] / fine["friction_N"] - 1) > 0.02
    assert any("rub over only" in text for text in coarse["warnings"])
    assert not any("rub over only" in text for text in fine["warnings"])


def test_a_step_through_a_hole_is_not_taken_for_the_thinnest_film():
    hole = {"kind": "hole", "angle": "0 deg", "diameter": "20 mm"}
    cutaway = {"kind": "cutaway", "depth": "2 mm", "arc": "50 deg", "angle": "-30 deg"}
    case = journal(bearing__feed=[hole], bearing__profile=[cutaway], operation__supply_pressure="2 bar")
    assert summary(case)["min_film_m"] == approx(100e-6 * (1 - 0.6), rel=1e-4)


def test_the_lip_of_a_step_in_an_opening_gap_is_resolved():
    """Reynolds' equation integrated along the slider, with the rupture where pressure and gradient vanish."""
    profile = [{"kind": "step", "depth": "15 um", "fraction": 0.6}, {"kind": "crown", "along": "250 um"}]
    places = (np.arange(400_000) + 0.5) / 4e6
    gap = 250e-6 * (places / 0.05 - 1) ** 2 + 15e-6 * (places < 0.06) - 10e-6 + 0.5e-6

    def pressure(end):
        slope = 6 * 0.02 * 10 * (gap - np.interp(end, places, gap)) / gap**3
        return np.cumsum(slope[places < end]) / 4e6

    load = pressure(brentq(lambda end: pressure(end)[-1], 0.060001, 0.08)).sum() / 4e6
    assert summary(slider(bearing__profile=profile, operation__min_film="0.5 um"))["load_N"] == approx(load, rel=0.01)


def test_a_film_that_stalls_is_given_more_points_across_the_gap():
    case = oilwedge.Case(**draw(940)[1]).replace({"operation.min_film": "750 um"})
    found, many = summary(case), summary(case.replace({"mesh.film_points": 21}))
    assert any("so 13 were used" in text for text in found["warnings"])
    assert found["power_W"] == approx(many["power_W"], rel=0.01)
    with pytest.raises(oilwedge.SolveError, match="no convergence"):
        summary(case.replace({"mesh.film_points": 7}))


def test_a_load_that_grows_with_each_mesh_is_not_called_an_overload():
    """A smooth, misaligned stern tube. The default mesh carries several times what the coarsest does."""
    liner = {"thickness": "15 mm", "youngs_modulus": "600 MPa", "poisson_ratio": 0.45}
    case = oilwedge.Case(
        bearing={"kind": "journal", "diameter": "300 mm", "length": "600 mm", "diametral_clearance": "1 mm"},
        solid={"material": "bronze", "thickness": "35 mm", "support": "fixed", "lining": liner},
        lubricant={"name": "water"},
        operation={"speed": "250 rpm", "load": "0.4 MPa", "misalignment": "0.3 mrad", "supply_temperature": "20 degC"},
        model={"thermal": "isothermal", "cavitation": "reynolds", "distortion": "elastic"},
        mesh={"refine": -1},
    )
    with pytest.raises(oilwedge.SolveError, match=r"^no convergence: .* its neck is not resolved"):
        oilwedge.solve(case)


def test_a_polymer_pad_is_graded_once_and_settles_in_a_dozen_sweeps():
    case = oilwedge.load_case(Path(__file__).parents[3] / "benchmarks/released/polymer_lined_pad.toml")
    found = summary(case.replace({"solid.lining.material": "peek", "operation.load": "120 kN"}))
    assert found["iterations"] <= 12


def test_a_starved_journal_that_rests_on_one_tilting_pad_is_balanced_and_warned_about():
    """The pad can push only through its pivot, so it carries the whole load, and nothing resists a motion across."""
    found = summary(oilwedge.Case(**draw_installed(30723)[1], mesh={"error_estimate": False}))
    (across, _), (_, along) = found["stiffness_N_m"]
    assert found["pad_loads_N"] == approx([found["load_N"], 0, 0, 0, 0, 0], rel=1e-3, abs=1)
    assert abs(across) < 1e-2 * along
    assert any("one pad carries the whole load" in text for text in found["warnings"])


def test_oil_at_rest_on_the_wall_of_a_steep_inlet_settles_on_the_usual_points():
    case = oilwedge.Case(**draw_installed(34478)[1], mesh={"error_estimate": False, "film_points": 7})
    found, finer = summary(case), summary(case.replace({"mesh.refine": 1}))
    assert (found["min_film_m"], found["power_W"]) == approx((finer["min_film_m"], finer["power_W"]), rel=5e-3)
    assert found["heat_imbalance"] < 1e-4


def test_the_pressure_of_pumping_cold_oil_is_not_taken_for_a_seizure():
    tables = draw_installed(50050)[1]
    found = summary(oilwedge.Case(**tables, mesh={"error_estimate": False, "refine": -1}))
    assert found["side_flow_m3_s"] == approx(1.37203e-5, rel=0.05)  # all the oil that is fed, warmed


def test_a_drain_that_no_pump_can_cool_is_refused_at_the_pressure_that_makes_half_its_rise():
    case = oilwedge.Case(**draw_installed(52092)[1], mesh={"error_estimate": False, "refine": -1})
    oil, sweeps = case.lubricant, []
    with pytest.raises(oilwedge.SolveError, match="no flow holds the drain") as refusal:
        oilwedge.solve(case, progress=lambda sweep, _: sweeps.append(sweep))
    pressure = float(re.search(r"above ([\d.]+) MPa", str(refusal.value)).group(1)) * 1e6
    assert pressure == approx(oil.density * oil.specific_heat * case.housing.drain_rise / 2, rel=0.02)
    assert len(sweeps) < 60


@pytest.mark.parametrize("seed", [36412, 71211], ids=["by pressure", "by heat"])
def test_a_bush_that_its_first_sweep_would_shut_runs_as_it_does_when_brought_up_to_speed(seed):
    case = oilwedge.Case(**draw_installed(seed)[1], mesh={"error_estimate": False, "refine": -1})
    with oilwedge.Solver() as solver:
        for share in (0.1, 0.25, 0.5, 0.75, 1):
            reached = solver.solve(case.replace({"operation.speed": f"{share * case.operation.speed} rad/s"})).summary
    assert summary(case)["min_film_m"] == approx(reached["min_film_m"], rel=1e-3)


@pytest.mark.parametrize("seed", [36968, 71825])
def test_a_bush_that_bends_by_more_than_its_film_settles_without_a_search(monkeypatch, seed):
    monkeypatch.delattr(Continuation, "follow")
    case = oilwedge.Case(**draw_installed(seed)[1], mesh={"error_estimate": False, "refine": -1})
    found = summary(case)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-5)
    assert found["mass_imbalance"] < 1e-4


@pytest.mark.parametrize("seed", [70985, 71657])
def test_starved_pads_that_graze_their_oil_leave_the_load_to_the_two_below_without_a_search(monkeypatch, seed):
    """Each of those pushes through its pivot, half a pitch from the load."""
    monkeypatch.delattr(Continuation, "follow")
    case = oilwedge.Case(**draw_installed(seed)[1], mesh={"error_estimate": False, "refine": -1})
    found = summary(case)
    *idle, first, second = sorted(found["pad_loads_N"])
    assert [first, second] == approx([found["load_N"] / 2 / np.cos(np.pi / case.bearing.pads)] * 2, rel=0.02)
    assert max(idle) < 0.01 * first


@pytest.mark.parametrize("angle", [200, 204])
def test_a_lobe_that_is_dry_at_the_first_guess_fills_as_the_journal_moves_into_it(angle):
    """The mass-conserving film finds by itself which lobes fill."""
    case = oilwedge.Case(**draw_installed(38416)[1], mesh={"error_estimate": False, "refine": -1})
    case = case.replace({"operation.load_angle": f"{angle} deg", "model.thermal": "isothermal"})
    conserving = summary(case.replace({"model.cavitation": "jfo"}))
    assert summary(case)["min_film_m"] == approx(conserving["min_film_m"], rel=0.02)


def test_ridges_that_dam_the_oil_on_a_soft_face_settle_without_a_search(monkeypatch):
    monkeypatch.delattr(Continuation, "follow")
    found = summary(oilwedge.Case(**draw_installed(34793)[1], mesh={"error_estimate": False, "refine": -1}))
    assert found["mean_pressure_Pa"] == approx(4840514.616, rel=1e-5)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4


def test_a_load_just_over_the_peak_is_an_overload_and_no_stall():
    """Films that are given show the peak, since they converge on either side of it."""
    case = oilwedge.Case(**draw_installed(154842)[1], mesh={"error_estimate": False})
    films = ({"operation.load": None, "operation.min_film": f"{film} um"} for film in (80, 85, 90))
    most = max(summary(case.replace(film))["load_N"] for film in films)
    with pytest.raises(oilwedge.SolveError, match="overload") as failure:
        summary(case)
    assert float(re.search(r"about (\S+) N", str(failure.value))[1]) == approx(most, rel=2e-3)


@pytest.mark.parametrize(("nodes", "verdict"), [(slice(4), RipplingError), (slice(None), WanderingError)])
def test_only_a_ripple_in_a_few_cells_asks_for_more_points_across_the_gap(monkeypatch, nodes, verdict):
    with solved(thrust(model__thermal="film", mesh__refine=-1)) as loop:
        answer, signs = loop.iterate, np.random.default_rng(0)

        def respond(_):
            rise = answer.rise.copy()
            rise[nodes, -1] += signs.choice([-0.1, 0.1], len(rise))[nodes] * min(answer.rise.max(), 50)
            return replace(answer, rise=rise)

        monkeypatch.setattr(loop, "_respond", respond)
        with pytest.raises(oilwedge.SolveError) as failure:
            loop.run(loop.checkpoint(), lambda *_: None, loop.problem.target, 1e-5)
    assert failure.type is verdict
