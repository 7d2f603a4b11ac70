"""The film and the motion in time, against closed forms, published tables and the steady solver."""

import math
import re

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, slider, summary, thrust, tilting_journal
from housings import TAPERED, directed, warns
from pytest import approx
from timed_cases import at, coarse, followed, history

import oilwedge

VISCOSITY, LENGTH = 0.02, 0.1
ROUGH = {"model": "patir_cheng", "rms": "1 um", "contact_modulus": "50 GPa", "friction_coefficient": 0.1}


def strip(**changes):
    """Parallel, infinitely wide and at rest."""
    return slider(bearing__profile=[], operation__speed="0 m/s", **changes)


def sunk(time, load, cubed_length=LENGTH**3, start=100e-6):
    """Reynolds' squeeze of a strip: 1/h^2 - 1/h0^2 = 2 W t / (mu L^3)."""
    return (start**-2 + 2 * load * time / (VISCOSITY * cubed_length)) ** -0.5


def test_the_steps_have_second_order():
    runs = [
        followed(strip(operation__load="100 kN/m"), duration="0.2 s", start_film="100 um", tolerance=tolerance)
        for tolerance in (1e-3, 1e-3 / 27)
    ]
    errors = [abs(run.summary["min_film_m"] / sunk(0.2, 1e5) - 1) for run in runs]
    steps = [np.interp(0.02, run.history["time_s"][1:], np.diff(run.history["time_s"])) for run in runs]
    assert errors[1] < 1e-3
    assert math.log(errors[0] / errors[1]) / math.log(steps[0] / steps[1]) == approx(2, abs=0.35)


def test_a_mass_falls_on_the_film():
    from scipy.integrate import solve_ivp

    def rates(_, state):
        return state[1], (-1e4 - VISCOSITY * LENGTH**3 * state[1] / state[0] ** 3) / 1e5

    run = followed(strip(operation__load="10 kN/m"), duration="0.1 s", start_film="200 um", mass="1e5 kg")
    exact = solve_ivp(rates, (0, 0.1), (200e-6, 0), "Radau", rtol=1e-9, atol=1e-14, dense_output=True).sol
    film, speed = exact(np.linspace(0, 0.1, 2000))
    assert run.summary["min_film_m"] == approx(film[-1], rel=3e-3)
    assert run.summary["max_pressure_Pa"] == approx(max(-1.5 * VISCOSITY * LENGTH**2 * speed / film**3), rel=0.01)


def test_a_recess_without_a_feed_squeezes_out_its_own_oil_too():
    """Its pressure is even, so the load falls short of a plain strip's by the recess's length cubed."""
    case = strip(operation__load="100 kN/m", bearing__recess=[{"length": "60 mm", "flow": "0 L/(min m)"}])
    found = followed(case, duration="0.1 s", start_film="100 um").summary
    assert found["min_film_m"] == approx(sunk(0.1, 1e5, LENGTH**3 - 0.06**3), rel=3e-3)


def test_a_pump_lifts_a_pad_to_its_steady_film(tmp_path):
    """Each land carries half the flow: Q = 2 h^3 p / (12 mu l), and the load is p (L - l)."""
    flows = history(tmp_path, {"time [s]": [0, 0.01, 1], "recess_flow [m^2/s]": [1e-5, 1e-4, 1e-4]})
    case = strip(operation__load="100 kN/m", bearing__recess=[{"length": "60 mm", "flow": "1e-5 m^2/s"}])
    films = at(followed(case, duration="1 s", history=flows, tolerance=2e-3), "min_film_m", [0, 1])
    assert films == approx(np.cbrt(6 * VISCOSITY * 0.02 * np.array([1e-5, 1e-4]) * 0.08 / 1e5), rel=2e-3)


def test_ausas_oscillating_squeeze_keeps_the_history_of_its_cavity(tmp_path):
    """Ausas, Jai and Buscaglia (2009). The front's places follow from its mass balance, integrated separately."""
    times = np.linspace(0, 0.745, 400)
    gaps = history(tmp_path, {"time [s]": times, "min_film [um]": 37.5 + 12.5 * np.cos(4 * np.pi * times)})
    edges = 0.025 * 6 * VISCOSITY * LENGTH**2 / 100e-6**2
    case = strip(model__cavitation="jfo", operation__cavitation_pressure=f"{-edges} Pa")
    run = oilwedge.transient(case.replace({"transient": {"duration": "0.745 s", "history": gaps}}), fields=False)
    found = run.history
    fronts = 0.5 + at(run, "ruptured_region_fraction", [0.3, 0.5, 0.65, 0.7]) / 2
    assert fronts == approx([0.9764, 0.9609, 0.9092, 0.8231], abs=0.012)
    ruptured = np.flatnonzero(found["ruptured_region_fraction"])
    assert found["time_s"][ruptured[-1] : ruptured[-1] + 2].mean() == approx(0.7324, abs=0.002)
    # Mass is conserved: what flowed in at the edges is what the film has gained.
    gained = np.trapezoid(found["net_inflow_m3_s"], found["time_s"])
    assert gained == approx(found["film_oil_m3"][-1] - found["film_oil_m3"][0], rel=5e-3)


def test_butenschoen_squeeze_of_a_journal(tmp_path):
    """Butenschoen (1976), B/D = 1: So = F psi^2 / (B D mu d(eps)/dt) at eccentricity ratios of 0.4 and 0.7."""
    gaps = history(tmp_path, {"time [s]": [0, 0.3], "min_film [um]": [60, 30]})
    run = followed(journal(operation__speed="0 rpm"), duration="0.3 s", history=gaps, tolerance=0.01)
    sommerfeld = run.history["load_N"][[1, -1]] * 2e-3**2 / (0.1 * 0.1 * VISCOSITY)
    assert sommerfeld == approx([6.8503, 24.842], rel=0.01)


def test_a_slow_ramp_follows_the_steady_stribeck_curve(tmp_path):
    case = coarse(slider(operation__load="200 kN/m", bearing__roughness=ROUGH))
    speeds = history(tmp_path, {"time [s]": [0, 2e5, 4e5, 6e5], "speed [m/s]": [2, 0.2, 0.05, 0.01]})
    run = followed(case, duration="6e5 s", history=speeds, tolerance=3e-3)
    steady = [summary(case.replace({"operation.speed": f"{speed} m/s"})) for speed in (0.2, 0.05, 0.01)]
    for key in ("friction_N", "min_film_m", "contact_load_N"):
        assert at(run, key, [2e5, 4e5, 6e5]) == approx([point[key] for point in steady], rel=0.01)
    assert steady[0]["contact_load_N"] < 0.3 * steady[-1]["contact_load_N"]


def test_rough_and_elastic_faces_stay_in_their_steady_state():
    case = slider(operation__load="200 kN/m", operation__speed="0.02 m/s", bearing__roughness=ROUGH, solid=STEEL)
    found, steady = followed(case, duration="1000 s", tolerance=1e-3).summary, summary(coarse(case))
    for key in ("min_film_m", "contact_load_N"):
        assert found[key] == approx(steady[key], rel=0.01)


def test_tilting_pads_return_to_their_steady_pose_after_a_shock_that_no_step_may_miss(tmp_path):
    shock = history(tmp_path, {"time [s]": [0, 5, 5.001, 5.002, 10], "load [kN]": [30, 30, 200, 30, 30]})
    found = followed(thrust(), duration="10 s", history=shock, tolerance=3e-3).summary
    steady = summary(coarse(thrust()))
    assert found["mean_pressure_Pa"] == approx(steady["mean_pressure_Pa"] * 200 / 30, rel=1e-3)
    assert found["final"]["pitch_rad"] == approx(steady["pitch_rad"], rel=1e-3)


def test_a_thrust_that_reverses_lands_on_the_other_pads_as_it_left_the_first(tmp_path):
    """On the way, the films that the collar leaves rupture all over, and their pads must not drift into it."""
    thrusts = history(tmp_path, {"time [s]": [0, 0.02, 0.1], "load [kN]": [30, -30, -30]})
    run = followed(thrust(bearing__end_play="300 um"), duration="0.1 s", history=thrusts, mass="100 kg", tolerance=5e-3)
    assert run.summary["limits_reached"] == []
    assert run.summary["final"]["slack_min_film_m"] == approx(run.history["min_film_m"][0], rel=2e-3)


def test_a_gas_that_has_no_time_to_escape_is_a_spring(tmp_path):
    """Boyle's law holds in the middle of the strip."""
    gaps = history(tmp_path, {"time [us]": [0, 100], "min_film [um]": [20, 10]})
    case = strip(lubricant={"name": "air"})
    found = followed(case, duration="100 us", history=gaps, tolerance=3e-3).summary
    assert found["max_pressure_Pa"] == approx(101325, rel=0.02)


@pytest.fixture(scope="module")
def loaded():
    case = journal(operation__load="4 kN", bearing__length="50 mm")
    return case, summary(case)


def test_a_small_orbit_agrees_with_the_stiffness_and_damping(loaded):
    case, steady = loaded
    run = followed(case, period="360 deg", mass="20 kg", unbalance="5e-4 kg m", tolerance=2e-3)
    impedance = np.array(steady["stiffness_N_m"]) + 300j * np.array(steady["damping_Ns_m"]) - 20 * 300**2 * np.eye(2)
    expected = np.linalg.solve(impedance, 5e-4 * 300**2 * np.array([1j, 1]))
    times = run.history["time_s"][-1] - np.arange(32) / 32 * math.tau / 300
    orbit = [2 * np.mean(at(run, f"journal_{axis}_m", times) * np.exp(-300j * times)) for axis in "xy"]
    assert np.abs(orbit - expected).max() < 0.04 * np.abs(expected).max()


@pytest.mark.parametrize(("share", "grows"), [(0.7, False), (1.4, True)])
def test_whirl_grows_above_the_critical_mass_and_decays_below_it(loaded, tmp_path, share, grows):
    case, steady = loaded
    nudge = history(tmp_path, {"time [s]": [0, 0.005, 1], "load [N]": [3900, 4000, 4000]})
    mass, whirl = share * steady["critical_mass_kg"], math.tau / (300 * steady["whirl_ratio"])
    run = followed(case, duration=f"{3.5 * whirl} s", history=nudge, mass=f"{mass} kg", tolerance=0.01)
    first, last = (np.ptp(at(run, "journal_x_m", whirl * np.linspace(start, start + 1.3))) for start in (0.7, 2.2))
    assert last > 1.05 * first if grows else last < 0.95 * first
    assert any("critical mass" in text for text in run.summary["warnings"]) == grows


@pytest.mark.parametrize("thermal", ["isothermal", "balance"])
def test_a_history_that_begins_backward_starts_from_the_reversed_steady_state(tmp_path, thermal):
    case = thrust(bearing__profile=[{"kind": "crown", "along": "15 um"}], model__thermal=thermal)
    case = case.replace({"bearing.pivot.offset": 0.55})
    speeds = history(tmp_path, {"time [us]": [0, 1], "speed [rad/s]": [-300, 1]})
    run = followed(case, duration="1 us", history=speeds, tolerance=0.05)
    steady = summary(coarse(case.replace({"operation.reversed": True})))
    for key in ("min_film_m", "power_W"):
        assert run.history[key][0] == approx(steady[key], rel=2e-3)


def test_a_journal_that_rests_on_one_starved_pad_stays_in_its_steady_state():
    pads = {"bearing__pads": 3, "bearing__pad_arc": "100 deg", "bearing__load_position": "on_pad"}
    case = tilting_journal(**pads, operation__load="15 kN", model__cavitation="jfo", housing=directed(0.3))
    steady, run = summary(coarse(case)), followed(case, duration="0.1 s", tolerance=0.01)
    assert warns(steady, "no stiffness")
    assert run.history["min_film_m"] == approx(steady["min_film_m"], rel=2e-3)


def test_a_starved_journal_follows_a_slow_rise_of_its_load_without_wobbling(tmp_path):
    """The upper lobe holds a thin layer of oil in a wide gap, whose widest place moves across the nodes."""
    lobes = {"bearing__pads": 2, "bearing__pad_arc": "150 deg", "bearing__preload": 0.5}
    ramp = {"duration": "0.1 s", "history": history(tmp_path, {"time [s]": [0, 0.1], "load [kN]": [10, 14]})}
    case = journal(**lobes, operation__load="10 kN", housing=directed(0.3), transient=ramp)
    aside = oilwedge.transient(case, fields=False).history["journal_x_m"]
    assert np.abs(np.diff(aside)).sum() < 1.2 * np.ptp(aside)


def test_a_starved_pad_that_lifts_draws_no_oil_that_is_not_there(tmp_path):
    lift = history(tmp_path, {"time [us]": [0, 20], "min_film [um]": [20, 60]})
    case = thrust(**TAPERED, operation__min_film="20 um", model__cavitation="jfo", housing=directed(0.5))
    held = followed(case, duration="20 us", history=lift, tolerance=0.01).history["film_oil_m3"]
    assert held[-1] - held[0] <= 1.01 * 0.5e-3 / 60 * 20e-6


def test_rough_elastic_pads_break_away_with_coulombs_friction_in_few_steps(tmp_path):
    """Their friction tips them at once, and the oil that it traps has no time to escape."""
    rough = ROUGH | {"rms": "0.5 um", "friction_coefficient": 0.15}
    case = thrust(solid=STEEL, bearing__roughness=rough, model__distortion="elastic", operation__load="60 kN")
    ramp = history(tmp_path, {"time [s]": [0, 60], "speed [rad/s]": [0, 0.01]})
    run = followed(case, duration="60 s", history=ramp, tolerance=1e-3, max_steps=150)
    assert run.history["friction_N"][-1] == approx(0.15 * run.history["contact_load_N"][-1], rel=0.01)


def test_an_elastic_pad_that_starts_at_a_given_temperature_already_carries_its_load():
    case = thrust(solid=STEEL, model__distortion="elastic", model__thermal="balance")
    run = followed(case, duration="1 ms", mass="500 kg", start_temperature="40 degC", tolerance=0.01)
    cold = summary(coarse(case.replace({"model.thermal": "isothermal"})))
    assert run.history["load_N"] == approx(30e3, rel=0.01)
    assert run.summary["max_pressure_Pa"] == approx(cold["max_pressure_Pa"], rel=0.01)


def test_a_journal_in_a_thin_elastic_bush_starts_from_rest_and_rises_to_its_steady_film(tmp_path):
    ramp = history(tmp_path, {"time [s]": [0, 0.2, 0.6], "speed [rad/s]": [0, 300, 300]})
    bush = {"solid": STEEL | {"thickness": "14 mm"}, "model__distortion": "elastic", "bearing__feed": GROOVE}
    case = journal(**bush, operation__load="1 kN")
    run = followed(case, duration="0.6 s", history=ramp, start_film="30 um", tolerance=0.01, max_steps=200)
    assert run.history["load_N"][1:] == approx(1e3, rel=0.01)
    assert run.summary["final"]["min_film_m"] == approx(summary(coarse(case))["min_film_m"], rel=0.01)


def test_a_journal_without_mass_crosses_its_cavity_once_when_the_load_reverses(tmp_path):
    hole = [{"kind": "hole", "angle": "90 deg", "diameter": "5 mm"}]
    size = {"bearing__diameter": "53 mm", "bearing__length": "22 mm", "bearing__radial_clearance": "25 um"}
    duty = {"operation__speed": "4000 rpm", "operation__supply_pressure": "4 bar", "operation__load": "20 kN"}
    case = journal(**size, **duty, bearing__feed=hole, lubricant__viscosity__value="0.01 Pa s")
    loads = history(tmp_path, {"time [ms]": [0, 1, 1.5, 4], "load_y [kN]": [-20, -20, 4, 4]})
    run = followed(case, duration="4 ms", history=loads, tolerance=3e-3, max_steps=150)
    assert run.history["load_N"].max() == approx(20e3, rel=0.01)
    assert run.history["load_N"][-1] == approx(4e3, rel=0.01)


def test_a_large_rough_pad_in_cold_oil_starts_in_steps_that_grow(tmp_path):
    """Its pose trades against its bending on a gap that the trapped oil holds still."""
    size = {"bearing__inner_diameter": "0.9 m", "bearing__outer_diameter": "1.7 m", "bearing__pads": 8}
    rough = {"rms": "1 um", "model": "patir_cheng", "contact_modulus": "45 GPa", "friction_coefficient": 0.15}
    parts = {"bearing__pad_arc": "38 deg", "solid": STEEL | {"thickness": "120 mm"}, "bearing__roughness": rough}
    case = thrust(**size, **parts, operation__load="3.5 MPa", lubricant__viscosity__value="0.25 Pa s")
    ramp = history(tmp_path, {"time [s]": [0, 20, 300], "speed [rpm]": [0, 300, 300]})
    case = coarse(case, duration="300 s", history=ramp, tolerance=1e-3, max_steps=25)
    with pytest.raises(oilwedge.SolveError, match="steps are used up") as stop:
        oilwedge.transient(case, fields=False)
    assert float(re.search(r"at (\S+) s", str(stop.value))[1]) > 0.05


def test_a_heavy_rotor_on_soft_pivots_passes_its_first_short_steps():
    """Until the film answers, an unbalance that turns moves it as it would a free mass."""
    pads = {"bearing__pads": 4, "bearing__pad_arc": "72 deg", "bearing__load_position": "between_pads"}
    case = tilting_journal(**pads, bearing__pivot={"stiffness": "50 MN/m"})
    run = followed(case, duration="0.2 ms", mass="500 kg", unbalance="0.01 kg m", max_steps=100)
    moved = run.history["journal_x_m"][-1] - run.history["journal_x_m"][0]
    assert moved == approx(-0.01 * (300 * 0.2e-3) ** 3 / (6 * 500), rel=0.02)


def test_a_slow_cycle_with_a_mass_repeats_on_its_steady_film(tmp_path):
    case = thrust(housing=directed(2), operation__load="10 kN")
    load = history(tmp_path, {"time [s]": [0, 5, 10], "load [kN]": [10, 12, 10]})
    run = followed(case, period="10 s", history=load, mass="300 kg", max_cycles=4)
    steady = summary(coarse(case).replace({"operation.load": "12 kN"}))
    assert run.summary["min_film_m"] == approx(steady["min_film_m"], rel=0.005)


def test_after_the_speed_changes_sign_the_flows_are_those_of_the_reversed_bearing(tmp_path):
    crowned = {"bearing__pivot__offset": 0.45, "bearing__profile": [{"kind": "crown", "along": "8 um"}]}
    rows = history(tmp_path, {"time [s]": [0, 0.02, 0.3], "speed [rad/s]": [100, -300, -300]})
    final = followed(thrust(**crowned), duration="0.3 s", history=rows).summary["final"]
    steady = summary(coarse(thrust(**crowned, operation__reversed=True)))
    for key in ("supply_flow_m3_s", "swept_flow_m3_s"):
        assert final[key] == approx(steady[key], rel=0.03)


@pytest.mark.parametrize(("loads", "start"), [((20, 40, 20), {}), ((40, 20, 40), {"start_film": "1.25 um"})])
def test_a_cycle_too_quick_for_the_squeeze_settles_on_the_film_of_its_mean_load(tmp_path, loads, start):
    """The film's speed is linear in the load, so only the mean moves it."""
    case = thrust(operation__speed="0.5 rad/s")
    rows = history(tmp_path, {"time [ms]": [0, 0.5, 1], "load [kN]": loads})
    found = followed(case, period="1 ms", history=rows, **start).summary
    assert found["min_film_m"] == approx(summary(coarse(case))["min_film_m"], rel=3e-3)


def test_smooth_faces_that_sink_at_rest_under_a_quick_cycle_do_not_repeat(tmp_path):
    rows = history(tmp_path, {"time [ms]": [0, 0.5, 1], "load [kN/m]": [1, 3, 1]})
    with pytest.raises(oilwedge.SolveError, match="does not repeat"):
        followed(strip(operation__load="2 kN/m"), period="1 ms", history=rows, max_cycles=4)


def test_the_asperities_of_the_slack_side_count_as_those_of_the_loaded_one(tmp_path):
    case = thrust(bearing__roughness=ROUGH, bearing__end_play="0.1 mm", operation__speed="2 rad/s")

    def ramped(load):
        rows = history(tmp_path, {"time [s]": [0, 50, 100], "load [kN]": [0.1, load, load]})
        return followed(case, duration="100 s", history=rows, tolerance=3e-3).summary

    pressed, pulled = ramped(50), ramped(-50)
    assert pressed["contact_load_N"] > 100
    for key in ("contact_load_N", "mean_pressure_Pa"):
        assert pulled[key] == approx(pressed[key], rel=0.03)
    assert pulled["slack_min_film_time_s"] > 45


@pytest.mark.parametrize("speed", [0.1, 1.5])
def test_parallel_rough_faces_that_slide_to_and_fro_end_on_their_asperities(tmp_path, speed):
    """They have no wedge, however little they sink in one cycle."""
    rows = history(tmp_path, {"time [s]": [0, 0.025, 0.05], "speed [m/s]": [speed, -speed, speed]})
    case = strip(bearing__roughness=ROUGH, bearing__length="300 mm", operation__load="20 kN/m")
    found = followed(case, period="0.05 s", history=rows, start_film="5 um", tolerance=3e-3).summary
    assert found["min_film_m"] == approx(summary(coarse(case))["min_film_m"], rel=0.02)


def test_a_pump_lifts_a_seated_pad_in_a_run_of_milliseconds():
    """In so short a time no oil escapes, so it raises an area between the recess's and the whole pad's."""
    recess = [{"length": "50 mm", "width": "50 mm", "flow": "0.02 L/min"}]
    case = strip(bearing__width="100 mm", bearing__recess=recess, operation__load="10 kN")
    final = followed(case, duration="2 ms", start_film="3 um").summary["final"]
    assert 0.25 < (final["min_film_m"] - 3e-6) / (0.02 / 6e4 * 2e-3 / 0.05**2) <= 1


@pytest.mark.parametrize(("start", "duration"), [(1800, 3600), (1e-3, 30_000)])
def test_a_shock_overshoots_as_far_in_a_long_run_as_in_a_short_one(tmp_path, start, duration):
    case = slider(
        bearing__profile=None, bearing__pivot={"offset": 0.6, "stiffness": "5 GN/m"}, operation__load="200 kN/m"
    )

    def shocked(case, start, duration, **table):
        rows = history(tmp_path, {"time [s]": [0, start, start + 5e-4, duration], "load [kN/m]": [200, 200, 1e3, 1e3]})
        return followed(case, duration=f"{duration} s", history=rows, mass="2000 kg", tolerance=2e-3, **table)

    short = shocked(case, 1e-3, 0.006)
    assert short.history["load_N"].max() > 1.5e6
    limited = case.replace({"limits.max_pressure": f"{0.98 * short.summary['max_pressure_Pa']} Pa"})
    assert shocked(limited, start, duration, stop_at_limit=True).summary["stopped_by"] == "max_pressure"


def test_a_reversal_between_two_rows_is_the_same_as_one_with_a_row_at_rest(tmp_path):
    """A crowned strip runs alike either way, so the two ends of the ramp have one state."""
    case = slider(bearing__profile=[{"kind": "crown", "along": "20 um"}], operation__load="200 kN/m")

    def least(times, speeds):
        rows = history(tmp_path, {"time [s]": times, "speed [m/s]": speeds})
        return followed(case, duration="3600 s", history=rows, tolerance=3e-3).summary["min_film_m"]

    with_row = least([0, 3000, 3010, 3020, 3600], [10, 10, 0, -10, -10])
    assert with_row < 0.2 * summary(case)["min_film_m"]
    assert least([0, 3000, 3020, 3600], [10, 10, -10, -10]) == approx(with_row, rel=0.01)


def test_a_whole_turn_of_the_load_late_in_a_run_is_the_same_as_an_early_one(tmp_path):
    """At half the shaft's speed the wedge carries nothing."""
    case, lasting = journal(operation__load="10 kN"), math.tau / 150

    def least(start, duration):
        turn = {"time [s]": [0, start, start + lasting, duration], "load_angle [deg]": [180, 180, 540, 540]}
        run = followed(case, duration=f"{duration} s", history=history(tmp_path, turn), tolerance=3e-3)
        return run.summary["min_film_m"]

    early = least(0.01, 0.1)
    assert early < 0.6 * summary(coarse(case))["min_film_m"]
    assert least(50, 60) == approx(early, rel=0.03)
