"""The results that have no trustworthy slope on one mesh."""

from collections.abc import Mapping
from typing import Any

from oilwedge.case.schema import Tables

RAGGED = ("stiffness_N_m", "damping_Ns_m", "critical_mass_kg", "stability_threshold", "whirl_ratio")


def ragged_slopes(case: Tables, summary: Mapping[str, Any]) -> list[str]:
    """A warning, for a run that was stopped or a journal whose film may rupture. `case` has its defaults filled in."""
    if "stopped_by" in summary:
        return [
            "the run ends with the step that passes a limit, so the slopes of its extremes follow that step's length, "
            "even in sign; only that of survival_time_s holds"
        ]
    if case.bearing.kind != "journal" or case.model.cavitation == "none" or RAGGED[0] not in summary:
        return []
    return [
        "stiffness, damping and stability move in steps as the cavity passes nodes, so their slopes may be far out, "
        "even in sign; sweep the key over a few percent instead"
    ]
