"""A run says so if it ends too soon, or if its peak pressure is not to be trusted."""

import pytest
from bearings import journal, slider
from timed_cases import followed, history


@pytest.mark.parametrize(
    ("duration", "unmet", "closing"), [("1 ms", True, False), ("3 ms", False, True), ("0.5 s", False, False)]
)
def test_a_run_that_ends_before_or_within_a_shock(tmp_path, duration, unmet, closing):
    shock = history(tmp_path, {"time [s]": [0, 2e-3, 2.5e-3, 4e-3, 5e-3, 0.5], "load [kN]": [5, 5, 50, 50, 5, 5]})
    run = followed(journal(operation__load="5 kN"), duration=duration, history=shock, tolerance=3e-3)
    said = " ".join(run.summary["warnings"])
    assert ("extreme load is never met" in said, "still closing" in said) == (unmet, closing)


@pytest.mark.parametrize(("closed_at", "spike"), [(0.012, True), (1.0, False)])
def test_a_cavity_that_closes_under_load(tmp_path, closed_at, spike):
    """The runner takes 0.1 s to fill a gap that has doubled, so only a quick return traps a void."""
    gaps = {"time [s]": [0, 0.002, 0.004, closed_at, 2 * closed_at], "min_film [um]": [20, 20, 40, 20, 20]}
    case = slider(model__cavitation="jfo", operation__speed="2 m/s", operation__cavitation_pressure="-0.9 bar")
    run = followed(case, duration=f"{2 * closed_at} s", history=history(tmp_path, gaps), tolerance=3e-3)
    assert run.history["ruptured_region_fraction"].max() > 0.5
    assert ("a cavity closes under load" in " ".join(run.summary["warnings"])) == spike
