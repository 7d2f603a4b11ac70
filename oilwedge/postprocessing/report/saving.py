"""Writes the output folder of one operating point."""

import contextlib
import platform
import shutil
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from oilwedge.case.checks.idle import without_idle_defaults
from oilwedge.case.schema import Tables
from oilwedge.postprocessing.report.publishing import publishing
from oilwedge.postprocessing.report.record import Record
from oilwedge.postprocessing.report.studio import NO_PICTURES, write_report
from oilwedge.postprocessing.text.quantities import System
from oilwedge.postprocessing.text.writing import json_text
from oilwedge.version import __version__

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm


def save(result: Record, folder: Path, *, fields: bool, units: System, comm: "Comm | None") -> None:
    """Collective if `comm` is given. A failure on any rank is raised on all."""
    rank, ranks = (0, 1) if comm is None else (comm.rank, comm.size)
    with contextlib.ExitStack() as stack:
        stage = _together(comm, lambda: None if rank else stack.enter_context(publishing(folder, "solve")))

        def finish() -> list[str]:
            with stack:
                _write_whole(result, stage, fields, units)
            return result.summary["warnings"]

        if fields:
            from oilwedge.postprocessing.fields.field_files import write_fields

            _together(comm, lambda: write_fields(result.fields, stage, rank, ranks))
        result.summary["warnings"] = _together(comm, lambda: None if rank else finish())


def _together(comm: "Comm | None", work: Callable[[], Any]) -> Any:
    """Do `work` on every rank, and give all of them rank 0's result or the first exception."""
    if comm is None or comm.size == 1:
        return work()
    outcome: tuple[Any, Exception | None]
    try:
        outcome = (work(), None)
    except Exception as error:
        outcome = (None, error)
    outcomes = comm.allgather(outcome)
    for _, failure in outcomes:
        if failure is not None:
            raise failure
    return outcomes[0][0]


def _write_whole(result: Record, stage: Path, fields: bool, units: System) -> None:
    software, summary = versions(), result.summary
    write_case(result.case, stage, software)
    summary["warnings"] = [text for text in summary["warnings"] if not text.startswith(NO_PICTURES)]
    if fields:
        write_report(result, stage, units, software)
    (stage / "summary.json").write_text(json_text(summary))


def write_case(case: Tables, folder: Path, software: dict[str, str]) -> None:
    """resolved.toml, with a copy of each data file that it names, so that it solves again anywhere."""

    def with_copies(node: Any, key: str) -> Any:
        if isinstance(node, dict):
            return {name: with_copies(value, f"{key}.{name}") for name, value in node.items()}
        if isinstance(node, list):
            return [with_copies(value, f"{key}.{index}") for index, value in enumerate(node)]
        if not key.endswith((".file", ".history")):
            return node
        copy = folder / (key.removesuffix(".file") + Path(node).suffix)
        shutil.copyfile(node, copy)
        return copy.name

    header = ["The case as it was solved: in SI, with its defaults filled in."]
    header += [f"{name} {version}" for name, version in software.items()]
    tables = tomli_w.dumps(with_copies(without_idle_defaults(case).to_dict(), "resolved"))
    (folder / "resolved.toml").write_text("".join(f"# {line}\n" for line in header) + "\n" + tables, encoding="utf-8")


def versions() -> dict[str, str]:
    import oilwedge.solvers  # noqa: F401, I001  (loads the wheel's MPI first)
    import dolfinx
    from mpi4py import MPI
    from petsc4py import PETSc

    vendor, release = MPI.get_vendor()
    found = {
        "oilwedge": __version__,
        "Python": platform.python_version(),
        "DOLFINx": dolfinx.__version__,
        "PETSc": ".".join(map(str, PETSc.Sys.getVersion())),
        vendor: ".".join(map(str, release)),
    }
    for name in ("Gmsh", "NumPy", "SciPy", "PyVista"):
        with contextlib.suppress(metadata.PackageNotFoundError):  # a site's own build may have no metadata
            found[name] = metadata.version(name)
    return found
