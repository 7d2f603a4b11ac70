"""What a solve returns."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from oilwedge.case.schema import Tables
from oilwedge.case.text.notebook import html_table
from oilwedge.postprocessing.fields.grids import Fields
from oilwedge.postprocessing.report.record import Record
from oilwedge.postprocessing.text import description, verdicts
from oilwedge.postprocessing.text.quantities import require_system

if TYPE_CHECKING:
    import pyvista

    from oilwedge.solvers.fem.parallel import Comm

_HEADLINES = ("load_N", "min_film_m", "power_W")


class Result:
    """One solved operating point. Every rank holds the whole of it.

    `summary` is a dict of SI values with the unit in each key. `case` is the case with its defaults filled in, and
    `residuals` has each sweep's residual. The meshes are made when first asked for.
    """

    def __init__(
        self,
        summary: dict[str, Any],
        case: Tables,
        residuals: list[float],
        fields: Fields | None,
        ruptured: float = 0.0,
    ) -> None:
        self.summary, self.case, self.residuals = summary, case, residuals
        self._kept, self._ruptured = fields, ruptured

    @property
    def _fields(self) -> Fields:
        return record_of(self).fields

    def __repr__(self) -> str:
        headlines = [" ".join(description.value_row(key, self.summary, self.case, "si")[:3]) for key in _HEADLINES]
        verdict = {True: ["within limits"], False: ["OUTSIDE LIMITS"], None: []}[self.summary.get("within_limits")]
        warned = [f"warnings: {len(self.summary['warnings'])}"] * bool(self.summary["warnings"])
        return f"<Result: {', '.join([text[0].lower() + text[1:] for text in headlines] + verdict + warned)}>"

    def _repr_html_(self) -> str:
        summary, case = self.summary, self.case
        limits = verdicts.verdict_rows(summary, case, "si")
        top = html_table(verdicts.headline(summary), verdicts.HEADER, limits) if limits else ""
        rows = [row for group in description.summary_rows(summary, case, "si").values() for row in group]
        whole = html_table(description.title_of(case), description.result_header(summary), rows, summary["warnings"])
        header, pads = description.pad_table(summary, case, "si")
        return top + whole + (html_table("Pads", header, pads) if pads else "")

    @cached_property
    def film(self) -> "pyvista.UnstructuredGrid":
        """The film with its pressure, thickness and temperature; one pad if all are alike."""
        return self._fields.film.to_pyvista()

    @cached_property
    def solid(self) -> "pyvista.UnstructuredGrid | None":
        """The pad or bush with its temperature and displacement, if it was modelled."""
        return self._fields.solid and self._fields.solid.to_pyvista()

    @cached_property
    def runner(self) -> "pyvista.UnstructuredGrid | None":
        """The section of the collar or shaft, if it was modelled."""
        return self._fields.runner and self._fields.runner.to_pyvista()

    def save(
        self,
        folder: str | PathLike[str],
        *,
        fields: bool = True,
        units: Literal["si", "us"] = "si",
        comm: "Comm | None" = None,
    ) -> None:
        """Write the folder that `oilwedge solve` writes; without `fields`, only the summary and the resolved case.

        Under MPI, call it on one rank, or on all with the solve's `comm` so that each writes its own piece of the
        fields. If pictures cannot be drawn, the summary gains a warning. Raises `CaseError` if the folder cannot be
        written, and `OSError` if writing fails; earlier results are then untouched.
        """
        from oilwedge.postprocessing.report.saving import save

        require_system(units)
        save(
            record_of(self),
            Path(folder),
            fields=fields,
            units=units,
            comm=comm,
        )


def fields_of(result: Result) -> Fields:
    """The fields as arrays, for the package's own writers."""
    return result._fields


def ruptured_share(result: Result) -> float:
    """Of the film's nodes. It is known even if no fields were kept."""
    return result._ruptured


def record_of(result: Result) -> Record:
    return Record(result.summary, result.case, result.residuals, result._kept)
