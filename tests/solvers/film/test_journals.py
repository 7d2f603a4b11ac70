"""Journal bearings against closed forms and published tables."""

import math

import numpy as np
import pytest
from bearings import GROOVE, LINE_FEED, STEEL, journal, summary, tilting_journal
from pytest import approx
from timed_cases import history

import oilwedge

PETROFF = 2 * math.pi * 0.02 * 300 * 0.05**3 * 0.1 / 1e-4  # N m
HOLE = {"kind": "hole", "angle": "0 deg", "diameter": "10 mm"}
RING = [{"kind": "ring_groove", "width": "10 mm"}]


def test_petroffs_limit():
    found = summary(journal(operation__eccentricity_ratio=0))
    assert found["torque_Nm"] == approx(PETROFF, rel=1e-9)
    assert "friction_coefficient" not in found


def test_short_bearing():
    found, e = summary(journal(bearing__length="2 mm")), 0.6
    load = (
        0.02
        * 300
        * 0.05
        * 0.002**3
        / (4 * 1e-4**2)
        * e
        * math.hypot(math.pi * math.sqrt(1 - e**2), 4 * e)
        / (1 - e**2) ** 2
    )
    assert found["load_N"] == approx(load, rel=5e-3)
    assert found["attitude_deg"] == approx(math.degrees(math.atan(math.pi * math.sqrt(1 - e**2) / (4 * e))), abs=0.3)


def test_long_bearing():
    """The difference between two long bearings is free of end effects, and is Sommerfeld's."""
    short, long = (summary(journal(bearing__length=f"{length} m", model__cavitation="none")) for length in (1, 2))
    load = 12 * math.pi * 0.02 * 300 * 0.05**3 / 1e-4**2 * 0.6 / (2.36 * 0.8)
    assert long["load_N"] - short["load_N"] == approx(load, rel=2e-3)
    assert long["attitude_deg"] == approx(90, abs=1e-3)


# Raimondi and Boyd, ASLE Transactions 1 (1958): L/D, eccentricity ratio, S, attitude, (R/C) f, Q/(RCNL), Qs/Q.
RAIMONDI_BOYD = [
    (1, 0.2, 0.631, 74.02, 12.8, 3.59, 0.280),
    (1, 0.6, 0.121, 50.58, 3.22, 4.33, 0.680),
    (1, 0.9, 0.0188, 26.45, 1.05, 4.74, 0.919),
    (0.5, 0.4, 0.779, 61.45, 17.0, 4.29, 0.552),
    (0.5, 0.9, 0.0313, 23.66, 1.60, 5.69, 0.939),
    (0.25, 0.1, 16.2, 82.31, 322, 3.45, 0.180),
    (0.25, 0.8, 0.261, 31.04, 8.80, 5.60, 0.884),
]


@pytest.mark.parametrize("row", RAIMONDI_BOYD)
def test_raimondi_and_boyd(row):
    aspect, ratio, *printed = row
    case = journal(bearing__length=f"{aspect * 0.1} m", bearing__feed=LINE_FEED, operation__eccentricity_ratio=ratio)
    found = summary(case.replace({"model.cavitation": "reynolds"}))
    flow = found["swept_flow_m3_s"]
    computed = [found["sommerfeld_number"], found["attitude_deg"], 500 * found["friction_coefficient"]]
    computed += [flow / (0.05 * 1e-4 * 300 / (2 * math.pi) * aspect * 0.1), found["side_flow_m3_s"] / flow]
    assert computed == approx(printed, rel=0.02)


@pytest.mark.parametrize("cavitation", ["reynolds", "jfo"])
def test_the_default_mesh_holds_at_an_eccentricity_of_97_percent(cavitation):
    case = journal(bearing__feed=LINE_FEED, operation__eccentricity_ratio=0.97, model__cavitation=cavitation)
    default, fine = summary(case), summary(case.replace({"mesh.refine": 2}))
    for key in ("load_N", "attitude_deg", "max_pressure_Pa", "torque_Nm", "side_flow_m3_s"):
        assert default[key] == approx(fine[key], rel=0.01)


@pytest.mark.parametrize("target", ["operation.load", "operation.min_film"])
def test_load_film_and_position_agree(target):
    imposed = summary(journal())
    found = summary(journal().replace({target: f"{imposed['load_N']} N" if "load" in target else "40 um"}))
    for key in ("eccentricity_ratio", "attitude_deg", "load_N"):
        assert found[key] == approx(imposed[key], rel=1e-3)
    x, y = found["journal_position_m"]
    assert math.degrees(math.atan2(x, -y)) == approx(found["attitude_deg"], abs=1e-3)


@pytest.mark.parametrize(
    "feeds", [[HOLE], [HOLE, HOLE | {"angle": "90 deg", "position": "20 mm"}], GROOVE, RING, [{"kind": "end"}]]
)
def test_supply_equals_leakage(feeds):
    found = summary(journal(bearing__feed=feeds, operation__supply_pressure="2 bar", mesh__refine=-1))
    assert found["supply_flow_m3_s"] == approx(found["side_flow_m3_s"], rel=1e-3)
    assert found["side_flow_m3_s"] > 1e-6


def test_leakage_rises_with_both_speed_and_supply_pressure():
    def leakage(speed, supply):
        return summary(
            journal(bearing__feed=[HOLE], operation__speed=speed, operation__supply_pressure=supply, mesh__refine=-1)
        )["side_flow_m3_s"]

    slow, fast, pressed = leakage("50 rad/s", "1 bar"), leakage("300 rad/s", "1 bar"), leakage("50 rad/s", "5 bar")
    assert min(fast, pressed) > 1.5 * slow


@pytest.mark.parametrize(("feeds", "path"), [(RING, 0.045 / 2), ([{"kind": "end"}], 0.1)])
def test_axial_flow_at_rest(feeds, path):
    found = summary(journal(bearing__feed=feeds, operation__speed="0 rpm", operation__supply_pressure="3 bar"))
    assert found["side_flow_m3_s"] == approx(math.pi * 0.1 * 1e-12 * 3e5 * (1 + 1.5 * 0.36) / (0.24 * path), rel=1e-4)


def test_a_hole_has_its_true_outline():
    """A small source midway along a strip of width L passes 2 pi k p / ln(2 L / (pi r))."""
    hole = [HOLE | {"diameter": "4 mm"}]
    case = journal(
        bearing__feed=hole, bearing__length="50 mm", operation__speed="0 rpm", operation__eccentricity_ratio=0
    )
    found = summary(case.replace({"operation.supply_pressure": "3 bar"}))
    assert found["supply_flow_m3_s"] == approx(
        2 * math.pi * 1e-12 / 0.24 * 3e5 / math.log(0.1 / (math.pi * 0.002)), rel=2e-3
    )


def test_a_partial_arc_against_raimondi_and_boyd():
    """Their centrally loaded 120 deg bearing at L/D = 1: S = 0.162 at an eccentricity ratio of 0.6, attitude 35.65."""
    load = 0.02 * 300 / (2 * math.pi) * 500**2 / 0.162 * 0.01
    found = summary(journal(bearing__pad_arc="120 deg", operation__load=f"{load} N"))
    assert (found["eccentricity_ratio"], found["attitude_deg"]) == approx((0.6, 35.65), rel=0.02)


def test_misalignment_thins_the_film_at_one_end():
    found = summary(journal(operation__misalignment="0.4 mrad"))
    assert found["min_film_m"] == approx(40e-6 - 0.4e-3 * 0.05, rel=1e-4)
    assert found["misalignment_moment_Nm"] > 0.002 * found["load_N"]


@pytest.mark.parametrize("cavitation", ["reynolds", "jfo"])
def test_a_rotating_load_mirrors_a_steady_one(cavitation):
    steady = journal(
        bearing__feed=RING, operation__supply_pressure="1 bar", operation__load="5 kN", model__cavitation=cavitation
    )
    still, turning = summary(steady), summary(steady.replace({"operation.load_rotates": True}))
    assert turning["attitude_deg"] == approx(-still["attitude_deg"], rel=1e-3)
    for key in ("min_film_m", "power_W", "side_flow_m3_s"):
        assert turning[key] == approx(still[key], rel=1e-3)


def test_under_a_rotating_load_the_shaft_has_the_hot_spot():
    shaft = {"thickness": "50 mm", "material": "steel"}
    case = journal(
        bearing__feed=RING, operation__supply_pressure="3 bar", operation__load="8 kN", solid=STEEL, runner=shaft
    )
    result = oilwedge.solve(
        case.replace({"operation.load_rotates": True, "model.thermal": "conjugate", "mesh.refine": -1})
    )
    middle = np.isclose(result.film.points[:, 2], result.film.points[:, 2].max())
    assert np.ptp(result.film["runner_temperature_degC"][middle]) < 1e-9  # the bush, which runs past the load
    assert np.ptp(result.film["wall_temperature_degC"][middle]) > 1
    assert np.hypot(*result.runner.points[:, :2].T).max() == approx(0.05)


def test_a_cutaway_takes_off_the_friction_of_its_arc():
    cutaway = [{"kind": "cutaway", "depth": "0.4 mm", "arc": "180 deg"}]
    case = journal(bearing__profile=cutaway, bearing__length="1 mm", operation__eccentricity_ratio=0)
    assert summary(case)["torque_Nm"] == approx(PETROFF / 100 * (0.5 + 0.5 / 5), rel=0.01)


def test_a_lightly_loaded_floating_bush_turns_at_petroffs_speed():
    bush = {"outer_diameter": "120 mm", "radial_clearance": "150 um"}
    found = summary(journal(bearing__floating_bush=bush, operation__load="20 N"))
    inner, outer = 0.05**3 / 100, 0.06**3 / 150
    assert found["bush_speed_ratio"] == approx(inner / (inner + outer), rel=1e-3)
    assert found["torque_Nm"] == approx(PETROFF * outer / (inner + outer), rel=1e-3)


def test_each_film_of_a_floating_bush_is_a_plain_bearing():
    """The inner film is driven by the sum of the speeds, and the outer by the bush's."""
    bush = {"outer_diameter": "120 mm", "radial_clearance": "150 um"}
    found = summary(journal(bearing__floating_bush=bush, operation__load="15 kN"))
    speed = 300 * found["bush_speed_ratio"]
    inner = summary(journal(operation__load="15 kN", operation__speed=f"{300 + speed} rad/s"))
    wider = {"bearing__diameter": "120 mm", "bearing__radial_clearance": "150 um"}
    outer = summary(journal(**wider, operation__load="15 kN", operation__speed=f"{speed} rad/s"))
    assert found["eccentricity_ratio"] == approx(inner["eccentricity_ratio"], rel=1e-3)
    assert found["bush_eccentricity_ratio"] == approx(outer["eccentricity_ratio"], rel=1e-3)


def test_safety_factor_is_the_ratio_of_sommerfeld_numbers():
    """From Raimondi and Boyd's S = 0.264 at an eccentricity ratio of 0.4 to 0.0446 at 0.8."""
    case = journal(bearing__feed=LINE_FEED, model__cavitation="reynolds", operation__eccentricity_ratio=0.4)
    assert summary(case.replace({"bearing.feed": [], "operation.critical_film": "20 um"}))["safety_factor"] == approx(
        0.264 / 0.0446, rel=0.02
    )


def test_both_ends_of_a_clearance_tolerance():
    limits = summary(journal(bearing__clearance_tolerance="20 um", operation__eccentricity_ratio=0))["clearance_limits"]
    assert (limits["tight"]["torque_Nm"], limits["loose"]["torque_Nm"]) == approx(
        (PETROFF / 0.8, PETROFF / 1.2), rel=1e-9
    )


def test_a_pressure_dam_pushes_the_journal_down():
    grooves = [{"kind": "axial_groove", "angle": f"{angle} deg", "arc": "20 deg"} for angle in (90, 270)]
    plain = journal(bearing__pads=2, bearing__pad_arc="160 deg", operation__load="500 N")
    dam = [{"kind": "pocket", "pad": 2, "depth": "0.25 mm", "end": 0.75, "width": 0.75}]
    assert summary(plain)["eccentricity_ratio"] == approx(
        summary(journal(bearing__feed=grooves, operation__load="500 N", model__cavitation="reynolds"))[
            "eccentricity_ratio"
        ],
        rel=2e-3,
    )
    assert (
        summary(plain.replace({"bearing.profile": dam}))["eccentricity_ratio"]
        > 3 * summary(plain)["eccentricity_ratio"]
    )


def test_an_offset_half_bearing_is_thinnest_at_its_trailing_edges():
    halves = journal(
        bearing__pads=2,
        bearing__pad_arc="160 deg",
        bearing__preload=0.5,
        bearing__lobe_offset=1,
        operation__eccentricity_ratio=0,
    )
    result = oilwedge.solve(halves)
    assert result.summary["min_film_m"] == approx(1e-4)
    assert result.film["film_m"].max() == approx(2e-4 - 1e-4 * math.cos(math.radians(160)))
    assert result.summary["load_N"] < 1e-3 * result.summary["max_pressure_Pa"] * 0.01


@pytest.mark.parametrize("position", ["on_pad", "between_pads"])
@pytest.mark.parametrize("preload", [0, 0.6])
def test_tilting_pads_push_straight_back(position, preload):
    """Without preload the upper pads carry nothing, and must not stall the solve."""
    found = summary(tilting_journal(bearing__load_position=position, bearing__preload=preload))
    first = 180 if position == "on_pad" else 216
    angles = np.radians(first + 72 * np.arange(5))
    assert abs(found["attitude_deg"]) < 0.1
    assert -np.cos(angles) @ found["pad_loads_N"] == approx(5e3, rel=1e-3)
    assert (min(found["pad_loads_N"]) < 5) == (preload == 0)


def test_a_flexible_pivot_yields_by_its_load():
    pad = tilting_journal(bearing__pads=1)
    load = summary(pad.replace({"operation.eccentricity_ratio": 0.5}))["load_N"]
    sunk = {"bearing.pivot.stiffness": "0.5 GN/m", "operation.eccentricity_ratio": 0.5 + load / 5e8 / 1e-4}
    assert summary(pad.replace(sunk))["load_N"] == approx(load, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearing__feed": [HOLE, HOLE | {"angle": "5 deg"}]}, "overlaps"),
        ({"bearing__feed": [HOLE, *RING]}, "overlaps"),
        ({"bearing__feed": [HOLE | {"position": "48 mm"}]}, "runs off the end"),
        ({"bearing__feed": [HOLE], "bearing__pad_arc": "120 deg"}, "off the bearing's arc"),
        ({"operation__eccentricity_ratio": 1}, "touches the bush"),
        ({"model__cavitation": "jfo"}, "runs dry"),
    ],
)
def test_impossible_journals_are_refused(changes, message):
    with pytest.raises(oilwedge.CaseError, match=message):
        oilwedge.solve(journal(**changes))


def test_overload():
    with pytest.raises(oilwedge.SolveError, match=r"overload|contact"):
        oilwedge.solve(journal(operation__load="1000 MN", mesh__refine=-1))


def test_a_trace_of_load_moves_a_preloaded_journal_by_its_stiffness():
    """The pads' own forces nearly cancel there, so their sum passes through zero within a hair of the centre."""
    found = summary(tilting_journal(operation__load="0.5 N", operation__load_angle="150 deg", mesh__refine=-1))
    heavier = summary(tilting_journal(operation__load="50 N", operation__load_angle="150 deg", mesh__refine=-1))
    assert 100 * found["eccentricity_ratio"] == approx(heavier["eccentricity_ratio"], rel=2e-3)


def test_a_rotating_load_swaps_the_thermal_roles_of_shaft_and_bush():
    """The bearing is a body of revolution, so seen from the load it is the same one."""
    fed = {"bearing__feed": RING, "operation__supply_pressure": "2 bar", "operation__load": "15 kN"}
    case = journal(**fed, model__thermal="film", mesh__refine=-1)
    still, turning = summary(case), summary(case.replace({"operation.load_rotates": True}))
    for key in ("min_film_m", "max_film_temperature_degC"):
        assert turning[key] == approx(still[key], rel=2e-3)
    with pytest.raises(oilwedge.CaseError, match=r"only with operation\.load_rotates"):
        summary(case.replace({"model.wall": "averaged"}))


@pytest.mark.parametrize(
    "rough",
    [
        {"model": "patir_cheng", "contact_modulus": "50 GPa", "friction_coefficient": 0.1},
        {"direction": "transverse", "yield_stress": "60 MPa", "shear_strength": "9 MPa"},
    ],
)
def test_a_rough_bush_under_a_rotating_load_agrees_with_a_run_in_fixed_axes(tmp_path, rough):
    case = journal(bearing__roughness=rough | {"rms": "5 um"}, operation__load="6 kN", operation__speed="60 rpm")
    turn = history(tmp_path, {"time [s]": [0, 1], "load_angle [deg]": [180, 540]})
    timed = case.replace({"transient": {"duration": "0.5 s", "history": turn, "tolerance": 2e-3}})
    run = oilwedge.transient(timed, fields=False).summary["final"]
    still, turning = summary(case), summary(case.replace({"operation.load_rotates": True}))
    assert turning["min_film_m"] == approx(run["min_film_m"], rel=0.03)
    assert still["min_film_m"] != approx(turning["min_film_m"], rel=0.1)


def test_a_sensor_in_a_bush_that_runs_past_the_load_reads_the_same_at_any_angle():
    sensors = [{"name": str(along), "along": along, "across": 0.2} for along in (0.1, 0.4, 0.6)]
    fed = {"bearing__feed": RING, "operation__supply_pressure": "2 bar", "operation__load": "15 kN"}
    case = journal(**fed, sensor=sensors, model__thermal="adiabatic", mesh__refine=-1)
    still, turning = (
        list(summary(case.replace({"operation.load_rotates": turns}))["sensor_temperatures_degC"].values())
        for turns in (False, True)
    )
    assert max(turning) - min(turning) < 0.01 * (max(still) - min(still))
    assert min(still) < turning[0] < max(still)
