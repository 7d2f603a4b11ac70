"""Writes the output folder of one operating point."""

import contextlib
import platform
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from oilwedge.case.checks.idle import without_idle_defaults
from oilwedge.case.schema import Tables
from oilwedge.case.text.holding import FILE_KEYS, contents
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
    from oilwedge.solvers.fem.parallel import ALONE, on_root, together

    comm = ALONE if comm is None else comm
    with contextlib.ExitStack() as stack:
        stage = on_root(comm, lambda: stack.enter_context(publishing(folder, "solve")))
        shown = None
        if fields:
            from oilwedge.postprocessing.fields.field_files import write_fields
            from oilwedge.postprocessing.fields.gathering import film_on_root

            together(comm, lambda: write_fields(result.fields, stage, comm.rank, comm.size))
            shown = film_on_root(result.fields, comm)

        def finish() -> list[str]:
            with stack:
                _write_whole(replace(result, kept=shown), stage, fields, units)
            return list(result.summary["warnings"])

        result.summary["warnings"] = on_root(comm, finish)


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
        if not key.endswith(FILE_KEYS):
            return node
        copy = folder / (key.removesuffix(".file") + Path(node).suffix)
        copy.write_bytes(contents(Path(node)))
        return copy.name

    header = ["The case as it was solved: in SI, with its defaults filled in."]
    header += ["Here they count as chosen, which silences the warnings about them; start new work from your own file."]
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
