"""What a run in time returns."""

import csv
import shutil
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.errors import CaseError
from oilwedge.postprocessing.report.publishing import checksum, is_unchanged, publishing
from oilwedge.postprocessing.report.saving import versions, write_case
from oilwedge.postprocessing.text.quantities import System, require_system
from oilwedge.postprocessing.text.writing import json_text
from oilwedge.studies.transient.store import FRAMES, HISTORY, copy_series


@dataclass
class Transient:
    """`summary` has the extremes and means in SI, and `case` the case with its defaults filled in.

    Every rank holds those. Under MPI, use `history` and `save` on rank 0.
    """

    summary: dict[str, Any]
    case: Tables
    frames: list[float]  # the times at which the fields were kept
    _source: Path | None
    _keeper: object = None  # of a temporary folder
    _saved: list[tuple[Path, str]] = field(default_factory=list)  # output folders, with the history's checksum in each

    def _folder(self, *, with_frames: bool = False) -> Path:
        """Once it is published, the run's files are those in an output folder, where a later run may save its own."""
        if self._source is None:
            raise CaseError("only rank 0 holds the history; use it there")
        if self._keeper or not self._saved:
            return self._source
        for folder, sha256 in self._saved:
            if is_unchanged(folder / HISTORY, sha256) and (not with_frames or (folder / FRAMES).is_dir()):
                return folder
        raise CaseError("no longer holds this run's history; give each run its own folder", file=str(self._saved[0][0]))

    @cached_property
    def history(self) -> dict[str, Array]:
        """The columns of history.csv, by name."""
        with (self._folder() / HISTORY).open(encoding="utf-8", newline="") as file:
            names = next(csv.reader(file))
            return dict(zip(names, np.genfromtxt(file, delimiter=",", ndmin=2).T, strict=True))

    def save(self, folder: str | PathLike[str], *, units: System = "si", report: bool = True) -> None:
        """Write history.csv, summary.json and resolved.toml; with `report`, also report.html and any frames."""
        require_system(units)
        with publishing(Path(folder), "transient") as stage:
            shutil.copyfile(self._folder() / HISTORY, stage / HISTORY)
            (stage / "summary.json").write_text(json_text(self.summary))
            write_case(self.case, stage, versions())
            if report:
                from oilwedge.studies.transient.report import page

                (stage / "report.html").write_text(page(self.summary, self.case, self.history, units), encoding="utf-8")
                copy_series(self._folder(with_frames=bool(self.frames)), stage, self.frames)
        self._saved.append((Path(folder).absolute(), checksum(Path(folder) / HISTORY)))
