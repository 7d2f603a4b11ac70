"""`oilwedge validate`: the quick subset against the measurements, and the bookkeeping around it."""

import csv
import dataclasses
import json
import math

import pytest
from cli_support import call, launch
from pytest import approx

from oilwedge.validation import NAMES, fillon, find_rig, report, young
from oilwedge.validation.bench import AS_STATED, run_rig
from oilwedge.validation.calibration import calibrated
from oilwedge.validation.rig import Outcome, Point, errors, read_rows

INCH = 0.0254


def test_quick_subset_agrees_with_the_rigs(tmp_path, capfd):
    status, out, err = call(
        capfd, "validate", "--quick", "--json", "--out", tmp_path, "--markdown", tmp_path / "a b.md"
    )
    assert status == 0, err
    rigs = json.loads(out)["rigs"]
    assert list(rigs) == list(NAMES)
    assert not any(rig["failed"] for rig in rigs.values())

    def found(name, key, measure="median_error"):
        return rigs[name]["quantities"][key][measure]

    # The aims that the model meets, and the accuracy of Ferron's measurements as read.
    assert found("young", "min_film_m") < 0.25
    assert found("young", "rise_K") < 0.25
    assert found("rylander", "friction_coefficient") < 0.25
    assert found("ferron", "max_pressure_Pa", "worst_difference") < 0.1e6
    # Where it misses, it must still come closer than the paper's own theory.
    for name, theory in (("young", "Young's formulas"), ("daugherty", "His model")):
        theirs = rigs[name]["theories"][theory]["friction_coefficient"]["median_error"]
        assert found(name, "friction_coefficient") < theirs
    # Fillon's pads run hotter than this model, as they do than his own. So does Ferron's bush.
    assert 0.75 < found("ferron", "rise_K", "median_ratio") < 1
    assert 0.6 < found("fillon", "rise_K", "median_ratio") < 1

    # An independent finite-volume solution of Christenson's bearing, in^3/s.
    rows = list(csv.DictReader((tmp_path / "points.csv").read_text(encoding="utf-8").splitlines()))
    flows = [float(row["predicted"]) / INCH**3 for row in rows if row["rig"] == "christenson"]
    assert flows == approx([0.0019, 0.0088, 0.0204, 0.0232], rel=0.02)

    assert json.loads((tmp_path / "validation.json").read_text(encoding="utf-8"))["rigs"] == rigs
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img") == 6
    assert "(a%20b/young.md)" in (tmp_path / "a b.md").read_text(encoding="utf-8")
    page = (tmp_path / "a b" / "young.md").read_text(encoding="utf-8")
    assert "(young.png)" in page and "(../a%20b.md)" in page
    assert (tmp_path / "a b" / "young.png").read_bytes().startswith(b"\x89PNG")


def test_one_oil_flow_fitted_at_two_of_fillons_speeds_predicts_the_other_two():
    def solve(points):
        rig = dataclasses.replace(fillon.RIG, points=lambda: points, quick=range(len(points)))
        return run_rig(rig, quick=True).outcomes

    points = fillon.RIG.points()
    flow = calibrated(points, "rise_K", fillon.housed, fillon.FLOWS, solve)
    assert errors(solve([fillon.housed(point, flow) for point in points[1::2]]), "rise_K").worst_difference < 4


def test_ferron_at_the_clearance_that_he_measured_cold():
    """The temperature is good to 1 K and is read to 1 K; the groove's length, which sets the flow, is a guess."""
    rig = find_rig("ferron")
    points = [point.changed(rig.variants["Their cold clearance, 145 µm"]) for point in rig.points()[rig.sample]]
    slow, fast = run_rig(dataclasses.replace(rig, points=lambda: points, quick=(0, 1)), quick=True).outcomes
    assert slow.predicted["rise_K"] == approx(9.0, abs=2)
    assert fast.predicted["max_pressure_Pa"] == approx(1.83e6, abs=0.1e6)
    assert fast.predicted["side_flow_m3_s"] == approx(7.84 / 6e4, rel=0.15)


def test_youngs_own_oil_flow_halves_the_error_in_his_friction():
    rig = find_rig("young")
    point = rig.points()[44]
    fed = point.changed({"housing": {"lubrication": "directed", "oil_flow": f"{young.SPECIMENS[44] / 2} cm^3/min"}})
    runs = run_rig(dataclasses.replace(rig, points=lambda: [point, fed], quick=(0, 1)), quick=True).outcomes
    unlimited, metered = (errors([each], "friction_coefficient").median_error for each in runs)
    assert metered < unlimited / 2


def test_every_published_point_is_there():
    counts = {"young": 87, "christenson": 11, "daugherty": 29, "rylander": 32}
    assert {name: len(read_rows(name)) for name in counts} == counts
    assert len(find_rig("Young").points()) == 87


@pytest.mark.parametrize("name", NAMES)
def test_every_variant_changes_a_valid_case(name):
    rig = find_rig(name)
    points = rig.points()[rig.sample][-2:]
    for change in rig.variants.values():
        varied = [change(point) if callable(change) else point.changed(change) for point in points]
        assert [case.to_dict() for case in varied[-1].cases] != [case.to_dict() for case in points[-1].cases]


def test_errors_leave_out_what_was_not_measured_or_solved():
    outcomes = [Outcome(Point("", (), {"x": 2.0}), {"x": value}) for value in (1.0, 2.2, 2.6)]
    outcomes += [Outcome(Point("", (), {}), {"x": 9.0}), Outcome(Point("", (), {"x": 2.0}), {}, "contact")]
    assert dataclasses.astuple(errors(outcomes, "x")) == approx((3, 0.3, 0.5, 1.1, 1.0))
    assert errors(outcomes, "y") is None


def test_housing_torque_is_below_the_journals_by_the_loads_moment():
    rig = find_rig("rylander")
    summary = {"friction_coefficient": 0.01, "min_film_m": 10e-6, "eccentricity_ratio": 0.6, "attitude_deg": 30}
    assert rig.read(None, [summary])["friction_coefficient"] == approx(0.01 - 15e-6 * 0.5 / (1.085 * INCH))


def test_a_failed_point_is_reported_and_the_rest_kept(tmp_path, capfd, monkeypatch):
    from oilwedge.validation import rylander

    good = rylander.RIG.points()[0]
    still = good.changed({"operation.speed": "0 rpm", "operation.load": "50 kN"})
    monkeypatch.setattr(rylander, "RIG", dataclasses.replace(rylander.RIG, points=lambda: [still, good], quick=(0, 1)))
    status, out, _ = call(capfd, "validate", "rylander", "--quick", "--json", "--out", tmp_path)
    rig = json.loads(out)["rigs"]["rylander"]
    assert (status, rig["points"], rig["failed"]) == (3, 2, 1)
    assert rig["quantities"]["friction_coefficient"]["points"] == 1
    assert rig["quantities"]["friction_coefficient"]["meets_aim"] is False
    assert "Failed points" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_full_run_has_sensitivities():
    """At rest the flow goes as one over the viscosity."""
    rig = find_rig("christenson")
    thinner = {"lubricant.viscosity.value": "3.235e-6 reyn"}
    run = run_rig(dataclasses.replace(rig, variants={"Half": thinner}, sample=slice(1)))
    stated, halved = (run.sensitivities[label][0].predicted["side_flow_m3_s"] for label in (AS_STATED, "Half"))
    assert halved == approx(2 * stated)
    assert all(map(math.isfinite, run.findings.figures.values())) and run.findings.figures
    assert "Sensitivity on 1 of the 11 points" in report.html([run])


def test_two_ranks_give_the_same_answer(tmp_path):
    found = []
    for ranks in (1, 2):
        status, out, err = launch("validate", "rylander", "--quick", "--json", "--ranks", ranks, "--out", tmp_path)
        assert status == 0, err
        found.append(json.loads(out)["rigs"]["rylander"]["quantities"]["friction_coefficient"])
    assert found[1] == approx(found[0], rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "remedy"), [(["yuong"], "did you mean 'young'"), (["--markdown", "notes.txt"], "ends in .md")]
)
def test_bad_input(arguments, remedy, capfd):
    status, _, err = call(capfd, "validate", *arguments)
    assert status == 2
    assert remedy in err


def test_markdown_does_not_replace_the_users_own_page(tmp_path, capfd):
    (tmp_path / "notes.md").write_text("# Mine")
    status, _, err = call(capfd, "validate", "--quick", "--out", tmp_path, "--markdown", tmp_path / "notes.md")
    assert (status, (tmp_path / "notes.md").read_text()) == (2, "# Mine")
    assert "would be replaced" in err
