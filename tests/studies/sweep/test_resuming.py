"""What a resumed sweep keeps and what it solves again in another release."""

import pytest
from study_cases import slider

import oilwedge
from oilwedge.studies.sweep import report, store, study
from oilwedge.studies.sweep.identity import Description, changes


def test_the_next_release_keeps_the_solutions_and_retries_the_failures(tmp_path, monkeypatch):
    case, vary = slider().replace({"operation.load": "2 MPa"}), {"operation.speed": "0,5 m/s"}
    oilwedge.sweep(case, vary, folder=tmp_path)
    assert oilwedge.sweep(case, vary, folder=tmp_path).resumed == 2
    for module in (study, report, store):
        monkeypatch.setattr(module, "__version__", "9.0.0")
    found = oilwedge.sweep(case, vary, folder=tmp_path)
    assert [row["version"] for row in found.rows] == ["9.0.0", oilwedge.__version__]
    assert f"1 by {oilwedge.__version__}" in report.remarks(found)[0]


def test_a_greater_budget_keeps_the_solutions_and_retries_the_failures(tmp_path):
    oil = {"lubricant": {"name": "ISO VG 46"}, "operation.supply_temperature": "40 degC"}
    case, vary = slider().replace(oil), {"model.thermal": "isothermal,adiabatic"}
    tight = oilwedge.sweep(case.replace({"solver.max_sweeps": 1}), vary, folder=tmp_path)
    assert [row["converged"] for row in tight.rows] == [True, False]
    found = oilwedge.sweep(case, vary, folder=tmp_path)
    assert (found.resumed, [row["converged"] for row in found.rows]) == (1, [True, True])


def as_if(case, keys, defaults=()):
    """The case as another release described it. None is a key that it lacked."""
    now = Description.of(case)
    return Description({k: v for k, v in (now.keys | keys).items() if v is not None}, [*now.defaults, *defaults])


def test_defaults_may_come_go_and_change():
    before = {"model.turbulence": None, "solver.max_sweeps": 77, "operation.critical_film": "0.0 m"}
    assert changes(as_if(slider(), before, ["operation.critical_film"]), slider()) == []


def test_a_named_oil_may_gain_a_property_but_not_change_one():
    case = slider().replace({"lubricant": {"name": "ISO VG 46"}, "operation.supply_temperature": "40 degC"})
    assert changes(as_if(case, {"lubricant.conductivity": None}), case) == []
    assert changes(as_if(case, {"lubricant.density": "900.0 kg/m^3"}), case) == ["lubricant.density"]


@pytest.mark.parametrize("change", [{"bearing.pivot": {}}, {"model.turbulence": True}, {"solver.tolerance": 1e-4}])
def test_what_the_user_adds_or_removes_is_a_change(change):
    plain, other = slider(), slider().replace(change)
    assert changes(Description.of(plain), other)
    assert changes(Description.of(other), plain)


def test_a_new_key_that_the_user_sets_is_a_change():
    case = slider().replace({"model.turbulence": True})
    assert changes(as_if(case, {"model.turbulence": None}), case) == ["model.turbulence"]


@pytest.mark.parametrize("other", [{"operation.min_film": "10 um"}, {}])
def test_only_runs_of_one_case_share_a_folder(tmp_path, other):
    """The second starts before the first has saved a point."""
    refusals = []

    def intrude(line):
        if "to solve" in line:
            try:
                oilwedge.sweep(slider().replace(other), {"operation.speed": "3 m/s"}, folder=tmp_path)
            except oilwedge.CaseError as error:
                refusals.append(str(error))

    oilwedge.sweep(slider(), {"operation.speed": "1,2 m/s"}, folder=tmp_path, progress=intrude)
    assert ["operation.min_film changed" in text for text in refusals] == [True] * len(other)
    assert oilwedge.sweep(slider(), {"operation.speed": "1,2,3 m/s"}, folder=tmp_path).resumed == 3 - len(other)
