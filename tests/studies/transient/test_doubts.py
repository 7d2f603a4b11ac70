"""A run says so if it ends too soon, or if anything along it is not to be trusted."""

import json
import math
import re
from dataclasses import asdict

import pytest
from bearings import STEEL, journal, slider, summary, thrust
from housings import figure, warns
from pytest import approx
from timed_cases import at, coarse, followed, history

import oilwedge
from oilwedge.case.first_row import is_replaced
from oilwedge.solving import check
from oilwedge.studies.transient.following import Log
from oilwedge.studies.transient.study import prepared


def said(run, words):
    return [text for text in run.summary["warnings"] if words in text]


@pytest.mark.parametrize(
    ("duration", "unmet", "closing"), [("1 ms", True, False), ("3 ms", False, True), ("0.5 s", False, False)]
)
def test_a_run_that_ends_before_or_within_a_shock(tmp_path, duration, unmet, closing):
    shock = history(tmp_path, {"time [s]": [0, 2e-3, 2.5e-3, 4e-3, 5e-3, 0.5], "load [kN]": [5, 5, 50, 50, 5, 5]})
    run = followed(journal(operation__load="5 kN"), duration=duration, history=shock, tolerance=3e-3)
    assert (bool(said(run, "extreme load is never met")), bool(said(run, "still closing"))) == (unmet, closing)


@pytest.mark.parametrize(("closed_at", "spike"), [(0.012, True), (1.0, False)])
def test_a_cavity_that_closes_under_load(tmp_path, closed_at, spike):
    """The runner takes 0.1 s to fill a gap that has doubled, so only a quick return traps a void."""
    gaps = {"time [s]": [0, 0.002, 0.004, closed_at, 2 * closed_at], "min_film [um]": [20, 20, 40, 20, 20]}
    case = slider(model__cavitation="jfo", operation__speed="2 m/s", operation__cavitation_pressure="-0.9 bar")
    run = followed(case, duration=f"{2 * closed_at} s", history=history(tmp_path, gaps), tolerance=3e-3)
    assert run.history["ruptured_region_fraction"].max() > 0.5
    assert ("a cavity closes under load" in " ".join(run.summary["warnings"])) == spike


def test_a_limit_that_holds_in_a_stopped_run_says_how_far(tmp_path):
    shock = history(tmp_path, {"time [s]": [0, 0.01, 0.1], "load [kN]": [5, 50, 50]})
    case = journal(operation__load="5 kN", limits={"min_film": "60 um", "max_pressure": "100 MPa"})
    verdicts = followed(case, duration="0.1 s", history=shock, stop_at_limit=True, tolerance=3e-3).summary["verdicts"]
    assert (verdicts["min_film"]["holds"], verdicts["max_pressure"]["at"]) == (False, "only until the run stopped")


@pytest.mark.parametrize(("depth", "sprags"), [("25 mm", True), ("0 mm", False)])
def test_friction_tips_a_pad_that_a_reversal_unloads_if_its_pivot_lies_behind_its_face(tmp_path, depth, sprags):
    reversal = history(tmp_path, {"time [s]": [0, 1e-3, 0.01], "load [kN]": [30, -30, -30]})
    case = thrust(bearing__end_play="0.4 mm", bearing__pivot__depth=depth, operation__speed="700 rad/s")
    run = followed(case, duration="10 ms", history=reversal, mass="100 kg", tolerance=0.01)
    assert bool(run.history["pitch_rad"].min() < 0) is bool(said(run, "spragging")) is sprags


def test_a_reversed_load_is_watched_on_the_side_that_takes_it(tmp_path):
    """That side ends on the film that the steady solver finds for the load."""
    case = thrust(bearing__end_play="0.2 mm")
    steady = summary(coarse(case.replace({"operation.load": "60 kN"})))["min_film_m"]
    reversal = history(tmp_path, {"time [s]": [0, 0.2], "load [kN]": [30, -60]})
    run = followed(case.replace({"operation.critical_film": f"{1.1 * steady} m"}), duration="0.2 s", history=reversal)
    assert run.summary["slack_min_film_m"] == approx(steady, rel=0.03)
    assert run.summary["min_film_m"] > 1.1 * steady
    assert said(run, "below operation.critical_film") and said(run, "still closing")


@pytest.mark.parametrize("mass", [{}, {"mass": "10 kg"}])
def test_a_journal_without_mass_is_told_that_it_cannot_whirl(mass):
    run = followed(journal(operation__load="5 kN"), duration="1 ms", tolerance=0.01, **mass)
    assert bool(said(run, "neither whirl nor resonate")) is (not mass)


def test_a_start_on_jacks_keeps_its_warning_once_the_runner_moves(tmp_path):
    """The load over the recess's own area is 2.5 MPa."""
    jack = {"length": "40 mm", "pressure": "2.2 MPa", "resistance": "1e10 Pa s/m^3"}
    case = slider(bearing__recess=[jack], operation__load="100 kN/m")
    speeds = history(tmp_path, {"time [s]": [0, 1], "speed [m/s]": [0, 1]})
    (text,) = said(followed(case, duration="1 s", history=speeds, tolerance=0.05), "break away")
    assert text.startswith("at 0 s, ") and "up to 2.5 MPa" in text


def test_a_passing_starvation_is_told_as_a_steady_solve_of_its_worst_instant_tells_it(tmp_path):
    case = thrust(housing={"lubrication": "directed", "oil_flow": "2 L/min"}, model__cavitation="jfo")
    flows = history(tmp_path, {"time [s]": [0, 100, 200], "oil_flow [L/min]": [40, 2, 40]})
    run = followed(case, duration="200 s", history=flows, tolerance=0.05)
    (steady,) = [text for text in summary(coarse(case))["warnings"] if "starved" in text]
    assert [re.sub(r"^at [\d.]+ s, ", "", text) for text in said(run, "starved")] == [steady]
    assert said(run, "oil flow down to 5 %") and not said(run, "without fresh oil")


def test_a_checkpoint_keeps_the_warnings_so_far_and_may_lack_them():
    log = Log()
    log.passing.add(1.0, ["bearing.recess.0 draws 9 L", "bearing.recess.1 draws 2 L"])
    notes = json.loads(json.dumps(asdict(log)))
    resumed = Log.of({"log": notes}).passing
    resumed.add(2.0, ["bearing.recess.0 draws 3 L", "bearing.recess.1 draws 1e+03 L"])
    assert resumed.warnings() == ["at 1 s, bearing.recess.0 draws 9 L", "bearing.recess.1 draws 1e+03 L"]
    assert Log.of({"log": {key: notes[key] for key in ("level", "cycle", "tally", "watch")}}) == Log()


def light_journal(load):
    return journal(operation__load=f"{load} kN", bearing__length="50 mm")


def critical_mass(load):
    return summary(coarse(light_journal(load)))["critical_mass_kg"]


@pytest.mark.parametrize(("share", "warns"), [(0.8, False), (1.2, True)])
def test_a_cycle_in_exact_balance_warns_above_the_critical_mass(share, warns):
    run = followed(light_journal(4), period="360 deg", mass=f"{share * critical_mass(4)} kg", tolerance=0.05)
    assert bool(said(run, "heavier than the critical mass")) == warns


def test_a_spell_of_light_load_is_told_from_one_crossing_of_the_whirl_threshold_to_the_next(tmp_path):
    loads = history(tmp_path, {"time [s]": [0, 40, 80], "load [kN]": [4, 2, 4]})
    run = followed(light_journal(4), duration="80 s", history=loads, mass=f"{critical_mass(3)} kg", tolerance=0.01)
    began, ended, least, time = map(float, re.findall(r"[\d.]+", *said(run, "heavier than the critical mass")))
    assert began < time < ended
    assert at(run, "load_N", [began, time, ended]) == approx([3e3, 2e3, 3e3], rel=0.03)
    assert least == approx(critical_mass(2), rel=0.03)


@pytest.mark.parametrize(("duration", "warns"), [("20 s", True), ("600 s", False)])
def test_a_warm_up_that_is_cut_short_says_so(duration, warns):
    """The housing's time constant is its oil over the flow, 100 s, and the film thins as that oil warms."""
    housing = {"lubrication": "flooded", "oil_flow": "12 L/min", "oil_volume": "20 L"}
    run = followed(thrust(housing=housing), duration=duration, start_temperature="40 degC", tolerance=3e-3)
    assert (bool(said(run, "still climbing")), bool(said(run, "still closing"))) == (warns, warns)


def test_a_film_that_has_barely_begun_to_sink_is_still_closing():
    """By Reynolds' squeeze of a strip it loses 1 % in this time, and all of itself in the end."""
    case = slider(bearing__profile=[], operation__speed="0 m/s", operation__load="100 kN/m")
    run = followed(case, duration="0.2 ms", start_film="100 um", tolerance=3e-3)
    assert run.summary["min_film_m"] == approx(99e-6, rel=1e-3)
    assert said(run, "still closing")


@pytest.mark.parametrize(("limit", "warned"), [("60 degC", True), ("80 degC", False)])
def test_a_run_warns_of_a_limit_that_its_last_supply_would_break(tmp_path, limit, warned):
    """The drain would settle 10 K over the last supply, since the flow is that of the power and the heat capacity."""
    case = slider(model__thermal="balance", lubricant__viscosity={"law": "constant", "value": "0.02 Pa s"})
    flow = summary(case)["power_W"] / (860 * 2000 * 10)
    housing = {"lubrication": "flooded", "oil_flow": f"{flow} m^2/s", "oil_volume": "1000 L"}
    warming = history(tmp_path, {"time [s]": [0, 1], "supply_temperature [degC]": [40, 60]})
    case = coarse(
        case.replace({"housing": housing, "limits.drain_temperature": limit}), duration="1 s", history=warming
    )
    run = oilwedge.transient(case.replace({"mesh.error_estimate": True}), fields=False)
    assert run.summary["within_limits"]
    assert bool(said(run, "limits.drain_temperature would be broken")) is warned


@pytest.mark.parametrize("share", [0.5, 2])
def test_a_slow_cycle_warns_of_the_bounce_that_its_steps_pass_over(tmp_path, share):
    pocket = [{"kind": "pocket", "depth": "20 um", "end": 0.7, "width": 0.8}]
    faces = {"bearing__pivot": None, "bearing__profile": pocket, "lubricant": {"name": "air"}}
    case = coarse(thrust(**faces, operation__speed="500 rad/s", operation__load="1.5 kN"))
    steady = figure(summary(case), "over about")
    load = history(tmp_path, {"time [s]": [0, 5, 10], "load [kN]": [1.5, 1.55, 1.5]})
    run = followed(case, period="10 s", history=load, mass=f"{share * steady} kg", tolerance=3e-3)
    assert bool(said(run, "transient.mass is over that")) is (share > 1)


@pytest.mark.parametrize(("peak", "matters"), [(1100, False), (4000, True)])
def test_mean_heating_is_warned_of_where_the_followed_film_is_hotter(tmp_path, peak, matters):
    times = [0, 0.35, 0.4, 0.6, 0.65, 1]
    load = history(tmp_path, {"time [s]": times, "load [kN/m]": [1000, 1000, peak, peak, 1000, 1000]})
    case = slider(operation__load="1000 kN/m", model__thermal="adiabatic")
    mean, swung = (
        followed(case, period="1 s", history=load, heating=heating, tolerance=3e-3) for heating in ("mean", "followed")
    )
    hotter = swung.summary["max_film_temperature_degC"] - mean.summary["max_film_temperature_degC"]
    assert (hotter > 5) is bool(said(mean, "swing about the means")) is matters


@pytest.mark.parametrize(("peak", "matters"), [(13, False), (80, True)])
def test_mean_heating_is_warned_of_where_a_thin_film_chokes_the_flow_of_a_heat_balance(tmp_path, peak, matters):
    load = history(tmp_path, {"time [s]": [0, 0.35, 0.4, 0.6, 0.65, 1], "load [kN]": [10, 10, peak, peak, 10, 10]})
    case = thrust(operation__load="10 kN", model__thermal="balance")
    mean, swung = (
        followed(case, period="1 s", history=load, heating=heating, tolerance=1e-2) for heating in ("mean", "followed")
    )
    thinner = 1 - swung.summary["min_film_m"] / mean.summary["min_film_m"]
    assert (thinner > 0.05) is bool(said(mean, "swing about the means")) is matters


def warming(thickness, **table):
    """A strip on a constant film, whose heat balance passes 45 degC as it warms from 40."""
    solid = STEEL | {"thickness": thickness, "temperature_limit": "45 degC"}
    case = slider(solid=solid, model__thermal="balance", model__distortion="none")
    return coarse(case, start_temperature="40 degC", stop_at_limit=True, tolerance=3e-3, **table)


@pytest.mark.parametrize(("thickness", "warned"), [("1 mm", False), ("100 mm", True)])
def test_a_heat_balance_says_if_it_stores_heat_deeper_than_heat_can_get(thickness, warned):
    run = oilwedge.transient(warming(thickness, duration="100 s"), fields=False)
    assert bool(said(run, "warms the whole of the solids")) is warned
    depth = math.sqrt(45 / (7850 * 470) * run.summary["survival_time_s"])
    assert (depth < float(thickness.split()[0]) / 2e3) is warned


def test_studies_count_a_run_that_outlasts_its_duration():
    first = oilwedge.transient(warming("1 mm", duration="100 s"), fields=False).summary["survival_time_s"]
    case = warming("1 mm", duration=f"{2 * first} s")
    ends = oilwedge.corners(case.replace({"tolerances": {"solid.thickness": ["1 mm", "9 mm"]}}))
    assert ends.ranges["survival_time_s"] == approx([first, 2 * first], rel=0.02)
    best = oilwedge.optimise(case, {"solid.thickness": "1:9 mm"}, maximise="survival_time_s")
    assert best.values[0] > 3e-3 and any("reaches no limit" in text for text in best.warnings)
    assert any("step's length" in text for text in oilwedge.sensitivities(case, "solid.thickness").warnings)


def test_a_runner_that_stores_a_heat_balances_heat_is_not_called_idle():
    case = thrust(runner=STEEL, model__thermal="balance", model__distortion="none")
    notes = [check(one)[0].notes for one in (case, coarse(case, duration="1 s"))]
    assert [any("runner has no effect" in note for note in some) for some in notes] == [True, False]


def test_a_run_that_ends_early_warns_of_the_face_that_would_pass_its_limit():
    case = warming("100 mm", duration="0.01 s").replace({"mesh.error_estimate": True})
    run = oilwedge.transient(case, fields=False)
    assert "survival_time_s" not in run.summary and summary(case)["max_film_temperature_degC"] > 45
    assert said(run, "held for good, the solid passes its temperature limit")
    with pytest.raises(oilwedge.CaseError, match="stop_at_limit"):
        limited = case.replace({"limits.max_pressure": "1 GPa"})
        oilwedge.optimise(limited, {"solid.thickness": "1:9 mm"}, maximise="survival_time_s")


@pytest.mark.parametrize("given", [{}, {"operation__load": "100 kN/m"}])
def test_a_film_that_is_prescribed_between_yielding_faces_is_warned_of(given):
    found = followed(slider(solid=STEEL, **given), duration="1 s", tolerance=1e-2).summary
    assert warns(found, "which no real drive can do") is not bool(given)


@pytest.mark.parametrize(("supply", "unmet"), [([20, 25], True), ([20, 45], False)])
def test_a_supply_temperature_that_the_history_never_reaches_is_warned_of(tmp_path, supply, unmet):
    rows = history(tmp_path, {"time [s]": [0, 1], "supply_temperature [degC]": supply})
    found = followed(slider(), duration="1 s", history=rows, tolerance=1e-2).summary
    assert warns(found, "operation.supply_temperature lies outside the range") is unmet


def test_an_isothermal_face_passes_its_limit_when_the_supply_does(tmp_path):
    rows = history(tmp_path, {"time [s]": [0, 1], "supply_temperature [degC]": [40, 80]})
    case = slider(solid=STEEL | {"temperature_limit": "50 degC"}, model__thermal="isothermal", model__distortion="none")
    found = followed(case, duration="1 s", history=rows, tolerance=1e-2, stop_at_limit=True).summary
    assert found["stopped_by"] == "solid_temperature_limit"
    assert found["survival_time_s"] == pytest.approx(0.25)


@pytest.mark.parametrize(("hottest", "matters"), [(44, False), (70, True)])
def test_mean_heating_is_warned_of_where_the_supply_swings(tmp_path, hottest, matters):
    rows = history(tmp_path, {"time [s]": [0, 1, 2], "supply_temperature [degC]": [40, hottest, 40]})
    run = followed(slider(model__thermal="adiabatic"), period="2 s", history=rows, tolerance=1e-2)
    assert bool(said(run, "swing about the means")) is matters


def ramped_slider(folder):
    rows = history(folder, {"time [s]": [0, 1], "load [kN/m]": [500, 1000]})
    return coarse(slider(operation__load="500 kN/m"), duration="1 s", history=rows, tolerance=1e-2)


def test_no_optimum_passes_whose_run_is_stopped_at_a_corner(tmp_path):
    case = ramped_slider(tmp_path)
    film = oilwedge.transient(case, fields=False).summary["min_film_m"]
    guarded = {"operation.critical_film": f"{0.9 * film} m", "transient.stop_at_limit": True}
    case = case.replace(guarded | {"limits.min_film": f"{film / 4} m", "tolerances": {"operation.speed": "50%"}})
    length = case.bearing.length
    with pytest.raises(oilwedge.SolveError, match="stopped by critical_film at corner 1"):
        vary = {"bearing.length": [f"{length} m", f"{1.01 * length} m"]}
        oilwedge.optimise(case, vary, minimise="mean_power_W", at_corners=True)


def test_every_study_names_a_key_that_the_history_replaces(tmp_path):
    case = ramped_slider(tmp_path)
    derived = oilwedge.sensitivities(case, "operation.load")
    best = oilwedge.optimise(case, {"operation.load": "400:500 kN/m"}, minimise="mean_power_W")
    for found in (derived, best):
        assert "operation.load is varied, but the history takes its place" in " ".join(found.warnings)
    assert is_replaced("bearing.recess.1.flow", ["recess_flow"])


def test_the_default_sensitivities_of_a_cycle_leave_out_what_its_history_fixes(tmp_path):
    rows = history(tmp_path, {"time [s]": [0, 1, 2], "load [kN/m]": [500, 600, 500]})
    found = oilwedge.sensitivities(
        coarse(slider(operation__load="500 kN/m"), period="2 s", history=rows, tolerance=1e-2)
    )
    assert "bearing.length" in found.derivatives
    assert not {"transient.period", "operation.load"} & set(found.derivatives)


def test_mean_heating_is_warned_of_in_a_cool_bath(tmp_path):
    load = history(tmp_path, {"time [s]": [0, 0.7, 0.8, 0.9, 1], "load [kN]": [5, 5, 60, 5, 5]})
    bath = {"lubrication": "bath", "cooler_conductance": "2 kW/K", "coolant_temperature": "20 degC", "churning": False}
    case = thrust(
        housing=bath, operation__supply_temperature=None, model__thermal="adiabatic", lubricant={"name": "ISO VG 46"}
    )
    assert said(followed(case, period="1 s", history=load, tolerance=2e-2), "swing about the means")


def test_a_thrust_toward_the_slack_side_settles_as_one_toward_the_main_side(tmp_path):
    case = thrust(bearing__end_play="0.3 mm", limits={"min_film": "1 mm"}, mesh={"refine": -1})
    film = summary(case)["min_film_m"]
    rows = history(tmp_path, {"time [s]": [0, 1], "load [kN]": [-30, -30]})
    timed = {"duration": "0.1 ms", "history": rows, "start_film": "100 um", "tolerance": 2e-2}
    for share in (0.97, 1.03):
        run = oilwedge.transient(
            case.replace({"transient": timed, "limits.min_film": f"{share * film} m"}), fields=False
        )
        assert bool(said(run, "limits.min_film would be broken")) is (share > 1)


def test_a_rotor_that_would_whirl_once_it_has_settled_is_warned_of():
    case = journal(operation__load="3 kN", mesh={"refine": -1})
    critical = summary(case)["critical_mass_kg"]
    for share in (0.9, 1.1):
        timed = {"duration": "1 ms", "mass": f"{share * critical} kg", "tolerance": 2e-2}
        run = oilwedge.transient(case.replace({"transient": timed}), fields=False)
        assert bool(said(run, "held for good, the rotor would whirl")) is (share > 1)


def test_heat_soaks_into_a_lining_at_the_linings_own_pace():
    lining = {"thickness": "3 mm", "conductivity": "0.25 W/(m K)", "density": "2000 kg/m^3"}
    solid = STEEL | {"lining": lining | {"specific_heat": "1000 J/(kg K)"}}
    case = slider(solid=solid, model__thermal="balance", model__distortion="none")
    run = followed(case, duration="0.5 s", start_temperature="40 degC", tolerance=1e-2)
    assert figure(run.summary, "enters only about") == approx(1e3 * math.sqrt(0.25 / 2e6 * 0.5), rel=0.03)


def test_a_light_load_at_low_speed_is_met_beside_a_great_one_at_full_speed(tmp_path):
    duty = {"speed [m/s]": [0.1] * 6 + [10, 10], "load [kN/m]": [2, 2, 6, 6, 2, 2, 2, 500]}
    rows = history(tmp_path, {"time [s]": [0, 300, 301, 310, 311, 700, 750, 1000]} | duty)
    case = slider(operation__load="6 kN/m", operation__speed="0.1 m/s")
    run = followed(case, duration="1000 s", history=rows, tolerance=3e-3)
    assert at(run, "min_film_m", 310) == approx(summary(coarse(case))["min_film_m"], rel=0.02)


def test_a_cycle_says_so_if_closing_it_changes_a_low_speed(tmp_path):
    rows = history(tmp_path, {"time [s]": [0, 1, 2], "speed [m/s]": [0.02, 10, 0.005]})
    schedule, _ = prepared(coarse(slider(operation__load="1 kN/m"), period="2 s", history=rows))
    assert ["to close the cycle" in note for note in schedule.timeline.notes] == [True]


def test_heat_soaks_only_from_the_end_of_a_quiet_spell(tmp_path):
    rows = history(tmp_path, {"time [s]": [0, 1000, 1000.1, 1001], "speed [m/s]": [5, 5, 20, 20]})
    case = slider(solid=STEEL, model__thermal="balance", model__distortion="none")
    assert said(followed(case, duration="1001 s", history=rows, tolerance=1e-2), "heat enters only about")


@pytest.mark.parametrize("first", [0, -180])
def test_an_unbalance_is_said_to_count_from_a_first_row_that_is_not_at_zero(tmp_path, first):
    rows = history(tmp_path, {"crank_angle [deg]": [first, first + 90], "load [kN]": [5, 6]})
    run = followed(journal(operation__load="5 kN"), duration="90 deg", history=rows, unbalance="1 g m", tolerance=1e-2)
    assert bool(said(run, "the unbalance has its angle there")) is bool(first)


@pytest.mark.parametrize(("top_speed", "lifts"), [(0.005, False), (0.05, True)])
def test_a_start_that_has_not_lifted_off_says_so(tmp_path, top_speed, lifts):
    rough = {"model": "patir_cheng", "rms": "0.5 um", "contact_modulus": "70 GPa", "friction_coefficient": 0.12}
    case = slider(operation__load="20 kN/m", bearing__roughness=rough)
    ramp = history(tmp_path, {"time [s]": [0, 1000], "speed [m/s]": [0, top_speed]})
    run = followed(coarse(case), duration="1000 s", history=ramp, tolerance=0.01)
    assert (run.summary["final"]["film_roughness_ratio"] > 3) is lifts
    assert ("lift_off_time_s" in run.summary, not said(run, "no lift_off_time_s")) == (lifts, lifts)
