"""Whether a sweep's saved points belong to a case, even if another release described it with other defaults."""

import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from oilwedge.case.schema import Case
from oilwedge.case.text.holding import FILE_KEYS, contents
from oilwedge.errors import CaseError
from oilwedge.studies.rows import flattened

type Keys = dict[str, Any]  # values by dotted key

# Release 0.1.0 did not record which of its values were defaults. These were, by the end of their keys.
_FIRST_DEFAULTS = {
    "bearing.pivot.offset": 0.5,
    "bearing.roughness.model": "christensen",
    ".position": "0.0 m",
    "lubricant.kind": "liquid",
    "lubricant.viscosity.pressure_coefficient": "0.0 1/Pa",
    "lubricant.shear_thinning.limit_ratio": 0.0,
    "operation.load_rotates": False,
    "operation.supply_pressure": "0.0 Pa",
    "operation.ambient_pressure": "101325.0 Pa",
    "operation.cavitation_pressure": "0.0 Pa",
    "model.turbulence": False,
    "mesh.refine": 0,
    "solver.tolerance": 2e-5,
    "solver.max_sweeps": 120,
    "solver.preset": "auto",
    "solver.max_unknowns": 3_000_000,
}
_JUDGING = ("title", "limits.", "tolerances.")  # they change no steady solution
# They decide whether a solve ends, not its answer.
_BUDGETS = ("solver.max_sweeps", "solver.max_unknowns", "mat_mumps_icntl_14", "mat_mumps_icntl_23")


@dataclass(frozen=True)
class Description:
    """A case by dotted key. A data file stands for its contents, so that the folder may move."""

    keys: Keys
    defaults: Collection[str]  # the keys that the case left open

    @classmethod
    def of(cls, case: Case) -> Self:
        ignored = _JUDGING if case.transient is None else ("title", "tolerances.")  # a transient watches its limits
        keys = {key: value for key, value in flattened(case.to_dict()).items() if not key.startswith(ignored)}
        chosen = flattened(case.model_dump(mode="json", exclude_none=True, exclude_unset=True))
        checksums = {key: _checksum(path) for key, path in keys.items() if key.endswith(FILE_KEYS)}
        return cls(keys | checksums, [key for key in keys if key not in chosen])

    @classmethod
    def of_first_release(cls, keys: Keys) -> Self:
        ends = _FIRST_DEFAULTS.items()
        return cls(keys, [key for key in keys if any(key.endswith(end) and keys[key] == usual for end, usual in ends)])

    @property
    def files(self) -> Keys:
        return {key: checksum for key, checksum in self.keys.items() if key.endswith(FILE_KEYS)}

    @property
    def budgets(self) -> Keys:
        return {key: value for key, value in self.keys.items() if key.endswith(_BUDGETS)}

    def leaves_open(self, key: str) -> bool:
        return key in self.defaults or key not in self.keys


def changes(before: Description, case: Case) -> list[str]:
    """The keys in which `case` is really another case than the one described."""
    now = Description.of(case)
    implied = _implied(case, before)

    def is_same(key: str) -> bool:
        if now.keys.get(key) == before.keys.get(key) or key.endswith(_BUDGETS):
            return True
        if key not in before.keys:
            return implied.get(key) == now.keys[key]
        table = key.rpartition(".")[0]  # a table of defaults alone still says something, as a pivot does
        return key in before.defaults and now.leaves_open(key) and any(other.startswith(table) for other in now.keys)

    return sorted(key for key in now.keys | before.keys if not is_same(key))


def _implied(case: Case, before: Description) -> Keys:
    """What this release's defaults and named materials make of the keys that were there before."""
    try:
        return Description.of(Case(**_pruned(case.to_dict(), before.keys))).keys
    except CaseError:
        return {}


def _pruned(tree: Any, kept: Collection[str], prefix: str = "") -> Any:
    """The part of a tree that lies under these dotted keys, or None."""
    if not isinstance(tree, dict | list):
        return tree if prefix.removesuffix(".") in kept else None
    entries = tree.items() if isinstance(tree, dict) else enumerate(tree)
    left = {name: part for name, entry in entries if (part := _pruned(entry, kept, f"{prefix}{name}.")) is not None}
    return (left if isinstance(tree, dict) else list(left.values())) or None


def restated(point: Description, now: Description, before: Description) -> Keys:
    """A point's keys as an earlier release gave them, if the case that it described as `before` is `now` today."""
    outdated = [key for key in now.keys | before.keys if point.keys.get(key) == now.keys.get(key)]
    keys = point.keys | {key: before.keys.get(key) for key in outdated}
    return {key: value for key, value in keys.items() if value is not None}


def digest(keys: Keys) -> str:
    return hashlib.sha256(json.dumps(keys, sort_keys=True, default=str).encode()).hexdigest()[:24]


def _checksum(path: str) -> str:
    try:
        return hashlib.sha256(contents(Path(path))).hexdigest()
    except OSError:
        return "missing"
