"""The corners of tolerances, against a pivoted slider whose film goes as the root of viscosity over load."""

import json
import math

import bearings
import pytest
from cli_support import call, launch
from pytest import approx
from study_cases import VISCOSITY, case_file, journal, pivoted_film, pivoted_slider, read_rows

import oilwedge
from oilwedge.case.limits import Limit
from oilwedge.case.schema import typed_tables
from oilwedge.studies.corners.between import ROUNDS, next_places
from oilwedge.studies.corners.tolerances import spans_of

TOLERANCES = {"lubricant.viscosity.factor": "10%", "operation.load": ["1 MPa", "3 MPa"]}
ANGLES = ("operation.load_angle", "operation.misalignment_direction")
THINNEST, THICKEST = pivoted_film(0.9 * VISCOSITY, 3e6), pivoted_film(1.1 * VISCOSITY, 1e6)


def test_ranges_worst_corners_and_ranking(tmp_path):
    case = pivoted_slider(tolerances=TOLERANCES, limits={"min_film": "18 um"})
    study = oilwedge.corners(case, folder=tmp_path)
    found = study.to_dict()
    assert found["ranges"]["min_film_m"] == approx([THINNEST, THICKEST], rel=1e-3)
    assert (found["extremes"]["min_film_m"], found["ranking"][0]) == (["2", "3"], "operation.load")
    change = (
        sum(pivoted_film(share * VISCOSITY, 3e6) - pivoted_film(share * VISCOSITY, 1e6) for share in (0.9, 1.1)) / 2
    )
    assert found["effects"]["operation.load"]["min_film_m"] == approx(change, rel=1e-3)
    assert (found["within_limits"], found["verdicts"]["min_film"]["at"]) == (False, "corner 2")
    assert pivoted_film() > 18e-6  # the nominal case alone would have passed
    study.save(tmp_path)
    report = (tmp_path / "report.html").read_text()
    assert report.index("Outside the limits") < report.index("Ranges") < report.index("Models and inputs")
    assert oilwedge.load_case(tmp_path / "resolved.toml").tolerances == TOLERANCES

    eased = oilwedge.corners(case.replace({"limits.min_film": "15 um"}), folder=tmp_path)
    assert (eased.resumed, eased.within_limits) == (5, True)


def test_a_corner_without_a_solution_fails_every_verdict(capfd, tmp_path):
    case = pivoted_slider(tolerances={"bearing.pivot.offset": [0.4, 0.6]}, limits={"min_film": "1 um"})
    status, out, _ = call(
        capfd, "corners", case_file(tmp_path, typed_tables(case)), "--json", "--out", tmp_path / "out"
    )
    found = json.loads(out)
    assert (status, found["failed"], found["within_limits"], found["verdicts"]["min_film"]["holds"]) == (
        0,
        1,
        False,
        False,
    )


def test_ends_that_clash_are_a_failed_corner():
    """Over half of its length, the shaft's slope takes up 90 um of the clearance."""
    tolerances = {"bearing.radial_clearance": "15 um", "operation.misalignment": ["0 rad", "1.8 mrad"]}
    case = journal().replace({"tolerances": tolerances, "operation.eccentricity_ratio": 0.05, "mesh.refine": -1})
    study = oilwedge.corners(case.replace({"mesh.error_estimate": False}))
    assert [study.corner(index) for index in study.failed] == ["2"] and not study.within_limits


def test_a_peak_between_the_corners_is_warned_of():
    study = oilwedge.corners(pivoted_slider(tolerances={"bearing.pivot.offset": 0.04}))
    assert study.ranges["min_film_m"][1] == approx(pivoted_film(), rel=1e-3)
    assert any("min_film_m" in warning and "between the corners" in warning for warning in study.warnings)


def test_two_ranks_cross_the_corners_with_a_duty(tmp_path):
    case = case_file(tmp_path, typed_tables(pivoted_slider(tolerances=TOLERANCES)))
    vary = ("--vary", "operation.speed=5,20 m/s")
    status, out, err = launch("corners", case, *vary, "--ranks", 2, "--json", "--no-fields", "--out", tmp_path / "out")
    assert status == 0, err
    assert json.loads(out)["ranges"]["min_film_m"] == approx([THINNEST, 2 * THICKEST], rel=1e-3)
    assert len(read_rows(tmp_path / "out/results.csv")) == 10


@pytest.mark.parametrize(
    ("key", "tolerance", "ends"),
    [
        ("operation.supply_temperature", "5 degC", (308.15, 318.15)),
        ("operation.supply_temperature", "± 9 °F", (308.15, 318.15)),
        ("operation.supply_temperature", ["30 degC", "122 degF"], (303.15, 323.15)),
        ("bearing.radial_clearance", "+/-0.001 in", (74.6e-6, 125.4e-6)),
        ("operation.eccentricity_ratio", 0.1, (0.5, 0.7)),
        ("operation.eccentricity_ratio", "10 %", (0.54, 0.66)),
        ("lubricant.viscosity.pressure_coefficient", ["0 1/Pa", "20 1/GPa"], (0, 2e-8)),
        ("operation.misalignment", "0.1 mrad", (-1e-4, 1e-4)),
    ],
)
def test_the_ways_to_write_a_tolerance(key, tolerance, ends):
    case = journal().replace({"operation.supply_temperature": "40 degC", f"tolerances.{key}": tolerance})
    (span,) = spans_of(case)
    assert (span.low.number, span.high.number) == approx(ends)


@pytest.mark.parametrize(
    ("tolerances", "message"),
    [
        ({}, "tolerances: is missing"),
        ({"operation.lod": "5%"}, "did you mean 'load'"),
        ({"operation.min_film": "5%"}, "it gives operation.load"),
        ({"operation.load": "5 um"}, "wrong kind of unit"),
        ({"operation.load": "0%"}, "greater than zero"),
        ({"operation.load": "120%"}, r"greater than zero \(at -400 kPa\)"),
        ({"operation.load": ["3 MPa", "1 MPa"]}, "is empty"),
        ({"operation.load": ["1 MPa"]}, "the two ends as"),
        ({"operation.supply_temperature": "5%"}, "give a difference"),
        ({"mesh.refine": [0, 1]}, "setting of the study"),
        ({f"bearing.profile.{index}.depth": "1%" for index in range(11)}, "2,048 corners; the limit is 1,024"),
    ],
)
def test_bad_tolerances_are_refused_before_any_solve(monkeypatch, tolerances, message):
    monkeypatch.delattr(oilwedge.Solver, "solve")
    with pytest.raises(oilwedge.CaseError, match=message):
        oilwedge.corners(pivoted_slider(tolerances=tolerances).replace({"operation.supply_temperature": "40 degC"}))


def test_an_effect_that_reverses_with_the_rotation_does_not_cancel(capfd, tmp_path):
    """By symmetry a pivot moved forward is one moved back in the other direction, so its mean effect is zero."""
    tolerances = {"operation.reversed": [False, True], "bearing.pivot.offset": 0.05, "operation.load": "1%"}
    crowned = {"bearing.pivot.offset": 0.5, "bearing.profile": [{"kind": "crown", "along": "5 um"}]}
    case = pivoted_slider(tolerances=tolerances).replace(crowned)
    found = oilwedge.corners(case).to_dict()
    assert found["effects"]["bearing.pivot.offset"]["min_film_m"] == approx(0, abs=1e-8)
    assert (found["ranking"][-1], found["warnings"]) == ("operation.load", [])
    assert "+/-" in call(capfd, "corners", case_file(tmp_path, typed_tables(case)), "--out", tmp_path / "out")[1]


def on_pad(**changes):
    pads = {"bearing__pads": 4, "bearing__pad_arc": "72 deg", "bearing__load_position": "on_pad", "mesh__refine": -1}
    return bearings.tilting_journal(**pads, operation__load="10 kN", **changes)


def test_a_limit_is_judged_with_the_load_on_the_pad_although_no_corner_has_it_there():
    """By symmetry the film has an extreme there."""
    thinnest = bearings.summary(on_pad().replace({"operation.load": "12 kN"}))["min_film_m"]
    tolerances = {"operation.load_angle": "25 deg", "operation.load": "20%"}
    case = on_pad(tolerances=tolerances, limits={"min_film": f"{1.02 * thinnest} m"})
    study = oilwedge.corners(case)
    assert study.ranges["min_film_m"][0] > 1.02 * thinnest and not study.within_limits
    assert study.verdicts["min_film"]["value"] == approx(thinnest, rel=2e-3)
    assert any("worse between the corners" in text for text in study.warnings)

    found = oilwedge.optimise(case, {"bearing.length": "40:70 mm"}, minimise="power_W", at_corners=True)
    assert bearings.summary(found.best.replace({"operation.load": "12 kN"}))["within_limits"]
    assert any("worse between the corners" in text for text in found.warnings)


def test_a_misalignment_in_any_direction_is_judged_in_its_worst():
    """At both ends of the range it eases the peak, so the worst corner has none."""
    case = bearings.journal(operation__load="25 kN", operation__misalignment="0 mm/m", mesh__refine=-1)
    tilted = {"operation.misalignment": "0.5 mm/m", "operation.misalignment_direction": "225 deg"}
    peak = bearings.summary(case.replace(tilted))["max_pressure_Pa"]
    tolerances = dict(zip(tilted, (["0 mm/m", "0.5 mm/m"], ["135 deg", "315 deg"]), strict=True))
    study = oilwedge.corners(case.replace({"tolerances": tolerances, "limits.max_pressure": f"{0.99 * peak} Pa"}))
    assert study.ranges["max_pressure_Pa"][1] == approx(bearings.summary(case)["max_pressure_Pa"], rel=1e-3)
    assert not study.within_limits


def test_two_wide_angles_are_crossed_and_a_worse_place_is_searched_from():
    """The margin dips only where both lie near 75 and 120 deg, and is least between the crossed steps."""
    spans = spans_of(
        on_pad(operation__misalignment="0.1 mm/m", tolerances={key: ["0 deg", "180 deg"] for key in ANGLES})
    )

    def judged(place):
        off = math.dist([math.degrees(place[key].number) for key in ANGLES], (75, 120))
        return place, {"verdicts": {"min_film": {"margin": min(off / 20, 1) * 1e-5}}}

    tried = [judged(dict.fromkeys(ANGLES, spans[0].low))]
    for done in range(ROUNDS):
        tried += map(judged, next_places(spans, [Limit("min_film", 1e-5)], tried, first=not done))
    assert min(summary["verdicts"]["min_film"]["margin"] for _, summary in tried) == approx(0, abs=1e-12)


def test_a_warning_that_only_a_point_between_the_corners_has_is_given():
    """With the load on a pad, its two neighbours carry next to nothing."""
    case = on_pad(bearing__preload=0.0, limits={"min_film": "1 um"})
    study = oilwedge.corners(case.replace({"tolerances": {"operation.load_angle": ["225 deg", "315 deg"]}}))
    assert not any("one pad carries" in text for _, text in study.placed_warnings())
    assert any("one pad carries" in text for text in study.warnings)


@pytest.mark.parametrize(("bush", "warned"), [("steel", False), ("aluminium", True)])
def test_a_clearance_that_would_follow_the_supply_is_warned_of(bush, warned):
    bodies = {"solid": bearings.STEEL | {"material": bush, "support": "free"}, "runner": bearings.STEEL}
    case = bearings.journal(**bodies, model__thermal="balance", operation__speed="50 rad/s", mesh__refine=-1)
    study = oilwedge.corners(case.replace({"tolerances": {"operation.supply_temperature": "10 K"}}))
    assert any("hold at each supply temperature" in text for text in study.warnings) is warned


def test_the_rotor_files_of_a_symmetric_bearing_depend_only_on_which_way_it_turns(tmp_path):
    tolerances = {"operation.speed": ["-300 rad/s", "300 rad/s"], "operation.reversed": [False, True]}
    case = bearings.journal(mesh__refine=-1).replace({"operation.load": "5 kN", "tolerances": tolerances})
    study = oilwedge.corners(case.replace({"limits.critical_mass": "1 kg"}))
    assert study.within_limits
    study.save(tmp_path, report=False)
    rows = [row for row in read_rows(tmp_path / "coefficients.csv") if float(row["frequency_rad_s"]) == 150]
    forward = [float(row["kyx_N_m"]) * math.copysign(1, float(row["speed_rad_s"])) for row in rows]
    assert len(forward) == 4 and forward == approx([forward[0]] * 4, rel=0.02)


def test_a_wide_angle_is_followed_however_much_its_corners_have_to_spare():
    """Three lobes are alike at both ends of a third of a turn, and have a groove in its middle."""
    lobes = {"bearing__pads": 3, "bearing__pad_arc": "100 deg", "bearing__preload": 0.3, "mesh__refine": -1}
    case = bearings.journal(**lobes, operation__load="30 kN", mesh__error_estimate=False)
    at_end, at_groove = (
        bearings.summary(case.replace({"operation.load_angle": f"{angle} deg"})) for angle in (180, 240)
    )
    limits = {"min_film": f"{1.02 * at_groove['min_film_m']} m"}
    assert at_end["min_film_m"] > 1.3 * at_groove["min_film_m"]
    study = oilwedge.corners(
        case.replace({"tolerances": {"operation.load_angle": ["180 deg", "300 deg"]}, "limits": limits})
    )
    assert not study.within_limits
    turned = oilwedge.corners(study.points.case(0), {"bearing.pad_angle": "180,200 deg"})
    assert turned.verdicts["min_film"]["value"] == approx(at_groove["min_film_m"], rel=0.01)


def test_plus_and_minus_about_a_default_that_the_duty_changes_is_refused():
    case = bearings.thrust(mesh__refine=-1, tolerances={"bearing.pivot.radius": "0.2 mm"})
    with pytest.raises(oilwedge.CaseError, match="is about a default, which is another at"):
        oilwedge.corners(case, {"bearing.outer_diameter": "200,210 mm"})
    assert not oilwedge.corners(case, {"operation.speed": "300 rad/s"}).failed


def test_the_other_kind_of_clearance_may_not_halve_its_tolerance_in_silence():
    case = bearings.journal(mesh__refine=-1, bearing__clearance_tolerance="10 um")
    with pytest.raises(oilwedge.CaseError, match="half as wide"):
        oilwedge.optimise(case, {"bearing.diametral_clearance": "150:250 um"}, minimise="power_W")
    case = case.replace({"bearing.clearance_tolerance": None, "limits.min_film": "1 um"})
    ends = case.replace({"tolerances": {"bearing.radial_clearance": ["90 um", "110 um"]}})
    with pytest.raises(oilwedge.CaseError, match="must move with the design"):
        oilwedge.optimise(ends, {"bearing.diametral_clearance": "150:250 um"}, minimise="power_W", at_corners=True)


def test_a_design_that_sheds_its_load_with_its_size_says_so():
    case = bearings.journal(mesh__refine=-1, operation__load="0.5 MPa")
    found = oilwedge.optimise(case, {"bearing.length": "50:100 mm"}, minimise="power_W")
    assert any("carries only 50% of the force" in text for text in found.warnings)


@pytest.mark.parametrize("tolerance", ["1%", ["49 deg", "51 deg"]])
def test_a_tolerance_that_would_make_another_bearing_is_refused(tolerance):
    case = bearings.thrust(bearing__pad_arc=None, bearing__groove_width="10 mm", mesh__refine=-1)
    with pytest.raises(oilwedge.CaseError, match="replaces the parallel-sided grooves"):
        oilwedge.corners(case.replace({"tolerances": {"bearing.pad_arc": tolerance}}))
    with pytest.raises(oilwedge.CaseError, match="replaces the parallel-sided grooves"):
        oilwedge.sensitivities(case, "bearing.pad_arc")
    assert any("by radial ones" in text for text in oilwedge.sweep(case, {"bearing.pad_arc": "50 deg"}).warnings)
