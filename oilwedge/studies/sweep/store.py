"""A sweep's finished points on disk: one file each, so that a kill at any moment loses none."""

import contextlib
import json
import os
from pathlib import Path
from typing import Any

from oilwedge.case.schema import Case
from oilwedge.case.text.holding import FILE_KEYS
from oilwedge.errors import CaseError
from oilwedge.postprocessing.report.publishing import locked
from oilwedge.studies.sweep.identity import Description, changes, digest, restated
from oilwedge.studies.sweep.points import Points
from oilwedge.version import __version__

FORMAT = 1
FOLDER = "points"
_FIRST_VERSION = "0.1.0"  # its points name no version, and its fingerprints cover every key of a point
_VERSION_KEY = "the version of oilwedge"  # which it listed among the case's keys
_REMEDY = "use another output folder, or delete this one to start again"

type Outcome = dict[str, Any]  # a summary, or {"converged": False, "cause": ...}; either with its "version"


class Store:
    """A point's file is named for its values, so neither their order nor the number of ranks matters.

    `case.json` stays as the first run wrote it. Each point has a fingerprint of that and of its own data files.
    """

    def __init__(self, folder: Path, points: Points, case: Case) -> None:
        self._folder, self._points, self._case = folder / FOLDER, points, case
        self._now = self.origin = Description.of(case)
        self._is_first = False  # whether the first release began this sweep

    def open(self, stack: contextlib.ExitStack) -> dict[int, Outcome]:
        """The points already solved. Raises `CaseError` if they, or a run that is going on, belong to another case.

        Until `stack` closes, only runs of this case can share the folder.
        """
        self._folder.mkdir(parents=True, exist_ok=True)
        with locked(self._folder.parent):
            self._claim()
            stack.enter_context(locked(self._folder, shared=True))
        return {index: found for index in range(len(self._points)) if (found := self._load(index)) is not None}

    def _is_in_use(self) -> bool:
        try:
            with locked(self._folder, wait=False):
                return any(self._folder.glob("point-*.json"))
        except BlockingIOError:
            return True

    def _claim(self) -> None:
        file = self._folder / "case.json"
        saved = self._read(file)
        if saved is not None and self._is_in_use():
            keys = {key: value for key, value in saved["case"].items() if key != _VERSION_KEY}
            self._is_first = "defaults" not in saved
            self.origin = Description.of_first_release(keys) if self._is_first else Description(keys, saved["defaults"])
            if changed := changes(self.origin, self._case):
                self._refuse(", ".join(changed[:5]))
        else:
            record = {"format": FORMAT, "case": self._now.keys, "defaults": self._now.defaults}
            _write_durably(file, json.dumps(record, indent=1))

    def _fingerprint(self, index: int) -> str:
        point = self._described(index)
        return digest(self.origin.keys | ({} if point is None else point.files))

    def save(self, index: int, outcome: Outcome) -> None:
        fingerprint = self._fingerprint(index)
        record = {"format": FORMAT, "values": self._points.changes(index), "case": fingerprint, "outcome": outcome}
        _write_durably(self._file(index), json.dumps(record | {"budgets": self._now.budgets}, default=str))

    def _described(self, index: int) -> Description | None:
        try:
            return Description.of(self._points.case(index))
        except CaseError:
            return None

    def _load(self, index: int) -> Outcome | None:
        record = self._read(self._file(index))
        if record is None:
            return None
        outcome = {"version": _FIRST_VERSION} | record["outcome"]
        tried_with = outcome["version"], record.get("budgets", self.origin.budgets)
        if not outcome["converged"] and tried_with != (__version__, self._now.budgets):
            return None  # it may be solved now, and the first release saved signals and lack of memory as failures
        if "version" in record["outcome"]:
            is_same = record["case"] == self._fingerprint(index)
        else:
            is_same = self._is_first_fingerprint(index, record["case"])
        if not is_same:
            self._refuse(f"the input for {record['values']}")
        return dict(outcome)

    def _is_first_fingerprint(self, index: int, fingerprint: str) -> bool:
        if (point := self._described(index)) is None:
            return False
        varies_file = any(key.endswith(FILE_KEYS) for key in self._points.keys)
        if self._is_first and not varies_file and point.files == self._now.files:
            return True  # case.json has been compared, and the file's name holds the point's values
        return fingerprint == digest(restated(point, self._now, self.origin) | {_VERSION_KEY: _FIRST_VERSION})

    def _file(self, index: int) -> Path:
        return self._folder / f"point-{digest(self._points.changes(index))}.json"

    def _read(self, file: Path) -> dict[str, Any] | None:
        """A damaged file counts as missing, so its point is solved again."""
        try:
            record = json.loads(file.read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise CaseError(f"is not in format {FORMAT}, which this release reads; {_REMEDY}", file=str(file))
        return record

    def _refuse(self, what: str) -> None:
        raise CaseError(
            f"holds the points of a different case: {what} changed; {_REMEDY}", file=str(self._folder.parent)
        )


def _write_durably(path: Path, text: str) -> None:
    """Afterwards the file is whole and on the disk; until then it is as it was."""
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # some cluster file systems cannot sync a folder
            os.fsync(folder)
    finally:
        os.close(folder)
