"""Histories as people save them, and the ones that must be refused."""

import math

import pytest
from bearings import STEEL, journal, thrust
from pytest import approx

import oilwedge
from oilwedge.case.first_row import replaced_keys
from oilwedge.studies.transient.study import prepared

RUN, CYCLE = {"duration": "2 s"}, {"period": "2 s"}


def scheduled(tmp_path, text, table=RUN, make=journal, encoding="utf-8", **changes):
    (tmp_path / "given.csv").write_text(text, encoding=encoding)
    transient = table | {"history": str(tmp_path / "given.csv")}
    return prepared(make(transient=transient, **{"operation__eccentricity_ratio": None} | changes))[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("time [s],load [kN]\n0,1.5\n2,2.5\n", "utf-8"),
        ("Test 7\r\n\r\nTime (ms);Load (kN)\r\n0;1,5\r\n2000;2,5\r\n", "utf-16"),
        ("# a comment\nload\tt\nN\ts\n1500\t0\n2500\t2", "utf-8-sig"),
        ("time [s],remarks,load [kN]\n0,idle,1.5\n2,,2.5", "utf-8"),
        ("remark,time [s],load [kN]\nidle,0,1.5\n#2 pump trips,2,2.5", "utf-8"),
        ("remark,time [s],load [kN]\n#1,0,1.5\n#2,2,2.5", "utf-8"),
        ("time [s],load [MPa]\n-2,0.05\n4,0.35", "utf-8"),
        (f"Crank angle [°CA],Load [N]\n-90,1500\n{math.degrees(600) - 90},2500", "cp1252"),
    ],
)
def test_spellings_of_one_history(tmp_path, text, encoding):
    assert scheduled(tmp_path, text, encoding=encoding).at(1.0).force == approx([0, -2000], abs=1e-6)


def test_a_crank_angle_keeps_time_by_the_speed(tmp_path):
    schedule = scheduled(
        tmp_path, "crank_angle [deg],speed [Hz],load_x [N]\n0,1,5\n360,3,9\n720,1,5", {"period": "720 deg"}
    )
    assert (schedule.span, schedule.turned(0.5)) == approx((1, math.tau))
    assert schedule.at(0.5).force == approx([9, 0], abs=1e-12)


def test_a_load_angle_that_starts_again_at_a_full_turn_keeps_turning(tmp_path):
    rows = "time [s],load_angle [deg]\n0,180\n0.5,270\n1,0\n1.5,90\n2,180"
    assert math.degrees(scheduled(tmp_path, rows, CYCLE, operation__load="1 kN").at(0.75).load_angle) == approx(315)


@pytest.mark.parametrize(
    ("rows", "table", "message"),
    [
        ("0,1\n1.5,1\n1,1\n2,1", RUN, "line 4: time is out of order: 1 follows 1.5"),
        ("0,1\n1,1\n1,2\n2,1", RUN, "line 4: .*let it take a short time"),
        ("0,1\n1,\n2,1", RUN, "line 3: has a gap in load"),
        ("0,1\n,1\n2,1", RUN, "line 3: has a gap in time"),
        ("s,kN\n0,1\n2,1", RUN, "line 2: 's' is not a number"),
        ("0,1\n1,#N/A\n2,1", RUN, "line 3"),
        ("0,1\n1,2\n2,1.1", CYCLE, "line 4: the cycle does not close"),
        ("0,1\n1.9,1", RUN, "line 3: the history ends after 1.9 s, shorter than transient.duration"),
        ("0,1\n1.9,1", CYCLE, "line 3: .*shorter than transient.period"),
        ("0.5,1\n3,1", RUN, "line 2: the history starts at 0.5 s"),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, table, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        scheduled(tmp_path, f"time [s],load [kN]\n{rows}", table)


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("laod [N]", "no column of a history"),
        ("load", "needs a unit"),
        ("load_x [N]", "journal bearings only"),
        ("speed [m/s]", "rpm"),
        ("oil_flow [L/min]", "needs a .housing."),
        ("recess_flow [L/min]", "needs a ..bearing.recess"),
    ],
)
def test_a_column_that_the_case_cannot_take_is_named(tmp_path, heading, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        scheduled(tmp_path, f"time [s],{heading}\n0,1\n2,1", make=thrust)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"transient": None}, "transient"),
        ({"transient.period": "1 s", "transient.duration": "1 s"}, "transient"),
        ({"transient.unbalance": "1 g m"}, "transient.unbalance"),
        ({"transient.start_temperature": "20 degC"}, "transient.start_temperature"),
        ({"housing": {"lubrication": "flooded", "drain_rise": "10 K"}}, "housing.drain_rise"),
        ({"model": {}, "solid": STEEL | {"material": None, "conductivity": "50 W/(m K)"}}, "solid.density"),
        ({"operation.speed": "0 rpm"}, "transient.start_film"),
    ],
)
def test_what_cannot_be_followed_is_refused_by_name(changes, key):
    with pytest.raises(oilwedge.CaseError) as refusal:
        oilwedge.transient(thrust(transient=RUN).replace(changes))
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("time [s],load [N]\n0,1500\n#1,9000\n2,2500", "line 3: this row starts with #"),
        ("remark,time [s],load [N]\na,0,1500\n# trip,1,9000\nb,2,2500", "line 3: this row starts with #"),
        ("time [s];load [kN]\n0;1.500\n2;2.500", "the dot in '1.500' is read as a decimal point"),
        ("time [s];load [kN]\n0;1.500\n2;2.5", None),
        ("stage,time [s],load [N]\na,0,1500\n#2nd try,1,9000\nb,2,2500", "skipped as a comment"),
        ("stage,time [s],load [N]\na,0,1500\n#2 pump,2,2500", "read as a label"),
        ("time [s],load [N],Radial load [kN]\n0,1500,3 kN\n2,2500,25 kN", "'radial_load' is no column"),
        ("time [s],load [N],gear,oil,throttle\n0,1500,1st,5W30,50%\n2,2500,2nd,5W30,100%", None),
        ("time [s],load [N],angle [deg]\n0,1500,180\n2,2500,90", "the load's is load_angle"),
        ("time [s]\tload [N]\n0\t1500\n2\t2500", None),
        ("# rig,7\ntime [s],load [N]\n0,1500\n# warm now, and steady\n2,2500", None),
    ],
)
def test_a_file_that_may_be_meant_otherwise_is_read_with_a_warning(tmp_path, text, doubt):
    timeline = scheduled(tmp_path, text).timeline
    assert timeline.columns["load"] == approx([1500, 2500])
    assert [doubt in note for note in timeline.notes] == [True] * bool(doubt)


def test_a_side_load_leaves_the_cases_own_load_in_force(tmp_path):
    (tmp_path / "given.csv").write_text("time [s],load_x [kN]\n0,0.2\n0.01,0.3")
    case = journal(transient={"duration": "0.01 s", "history": str(tmp_path / "given.csv")}, operation__load="4 kN")
    found = oilwedge.sweep(case.replace({"mesh.refine": -1}), {"operation.load": "4,5 kN"})
    assert "takes its place" not in " ".join(found.warnings)
    assert found.rows[1]["mean_pressure_Pa"] == approx(math.hypot(5e3, 300) / 0.01, rel=0.01)


def test_a_load_that_the_history_replaces_is_warned_of_if_it_is_varied_or_greater(tmp_path):
    (tmp_path / "given.csv").write_text("time [s],load [kN]\n0,3\n0.01,5")
    case = journal(transient={"duration": "0.01 s", "history": str(tmp_path / "given.csv")}, operation__load="4 kN")
    found = oilwedge.sweep(case.replace({"mesh.refine": -1}), {"operation.load": "4,30 kN"})
    assert any(text.startswith("operation.load is varied, but the history takes") for text in found.warnings)
    assert ["reaches only 5000 N" in row["warnings"] for row in found.rows] == [False, True]


@pytest.mark.parametrize(
    ("angles", "halfway", "warned"),
    [("179,-179,179", 180, True), ("359,1,359", 0, True), ("179,181,179", 180, False), ("0,280,360", 140, True)],
)
def test_a_load_angle_that_wavers_across_its_line_does_not_swing_round(tmp_path, angles, halfway, warned):
    rows = "time [s],load_angle [deg]\n" + "\n".join(f"{time},{angle}" for time, angle in enumerate(angles.split(",")))
    schedule = scheduled(tmp_path, rows, CYCLE, operation__load="1 kN")
    assert math.remainder(math.degrees(schedule.at(0.5).load_angle) - halfway, 360) == approx(0, abs=1e-6)
    assert any("the other way round" in note for note in schedule.timeline.notes) is warned


@pytest.mark.parametrize(
    ("rows", "peak"), [("load_y [kN]\n0,-1\n0.01,-3", 3000), ("load_x [kN],load_y [kN]\n0,4,0\n0.01,0,-4", 4000)]
)
def test_components_that_replace_a_greater_load_are_warned_of(tmp_path, rows, peak):
    run = scheduled(tmp_path, f"time [s],{rows}", {"duration": "0.01 s"}, operation__load="5 kN")
    assert any(f"reaches only {peak} N" in note for note in run.problem.notes)
    assert replaced_keys(run.table, run.problem.case.operation, ["operation.load"])


def test_a_negative_speed_is_said_to_mirror_a_load_that_turns(tmp_path):
    rows = "time [s],load_x [kN],load_y [kN]\n0,0,-4\n2,4,0"
    run = scheduled(tmp_path, rows, operation__speed="-300 rad/s", operation__load_angle="180 deg")
    assert any("mirrors the whole bearing and its load" in note for note in run.problem.notes)


@pytest.mark.parametrize(("turns_a_second", "warned"), [(1, False), (3, True)])
def test_a_crank_angle_beside_the_time_is_checked_against_the_speed(tmp_path, turns_a_second, warned):
    rows = "time [s],crank_angle [deg],load [kN]\n0,0,1\n0.5,180,2\n1,360,1\n1.5,540,1\n2,0,1"
    run = scheduled(tmp_path, rows, operation__speed=f"{turns_a_second} Hz")
    assert any("times as fast as the shaft" in note for note in run.timeline.notes) is warned


def test_a_duration_in_turns_ends_on_a_ramp_where_the_shaft_has_made_them(tmp_path):
    """The angle is 5 t + 50 t^2 turns."""
    run = scheduled(tmp_path, "time [s],speed [Hz]\n0,5\n0.4,45", {"duration": "1800 deg"}, operation__load="1 kN")
    assert run.span == approx((math.sqrt(25 + 1000) - 5) / 100)
