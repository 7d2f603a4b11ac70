"""What is kept of one solved operating point."""

from dataclasses import dataclass
from typing import Any

from oilwedge.case.schema import Tables
from oilwedge.postprocessing.fields.grids import Fields


@dataclass(frozen=True)
class Record:
    summary: dict[str, Any]
    case: Tables  # with its defaults filled in
    residuals: list[float]  # of each sweep
    kept: Fields | None  # as `keeping` asked

    @property
    def fields(self) -> Fields:
        assert self.kept is not None, "this solve kept no fields on this rank"
        return self.kept
