"""`oilwedge mesh`."""

from typing import Annotated, Literal

from cyclopts import Parameter

from oilwedge.cli.options import CaseFile, Json, Out, Settings, out_folder, read_case
from oilwedge.cli.running import begin
from oilwedge.errors import CaseError

Format = Annotated[
    Literal["msh", "vtu", "step"], Parameter(name="--format", help="Gmsh's format, VTK's, or the pad's shape as STEP.")
]


def mesh(
    file: CaseFile, /, *, settings: Settings = (), suffix: Format = "msh", out: Out = None, json: Json = False
) -> None:
    """Export the meshes with named groups, or the pad as STEP."""
    run = begin(json=json)
    from oilwedge import solving
    from oilwedge.cli.display import table
    from oilwedge.meshes.cad.exporting import pad_as_step
    from oilwedge.postprocessing.fields.mesh_files import make_meshes
    from oilwedge.postprocessing.report.publishing import publishing

    problem, plan = solving.check(read_case(file, settings))
    folder, drawn_from = out_folder(out, file, "mesh"), getattr(problem.case.solid, "file", None)
    owner = "mesh" if suffix == "msh" else f"mesh {suffix}"  # no format removes another's files, which a case may name

    def export() -> dict[str, dict[str, int]]:
        if suffix == "step":
            drawn = pad_as_step(problem)
            with publishing(folder, owner) as stage:
                (stage / "solid.step").write_bytes(drawn)
            return {"solid.step": {}}
        meshes = {f"{name}-mesh.{suffix}": made for name, made in make_meshes(problem, plan).items()}
        if drawn_from is not None and drawn_from.resolve() in {(folder / name).resolve() for name in meshes}:
            raise CaseError("would be replaced by its own export; choose another --out", "solid.file")
        with publishing(folder, owner) as stage:
            for name, made in meshes.items():
                made.write(stage / name)
        return {name: {group: len(cells) for group, cells in made.groups.items()} for name, made in meshes.items()}

    run.prepare(folder)
    files = run.on_root(export)
    rows = [(name, group, f"{count:,}") for name, groups in files.items() for group, count in groups.items()]
    hint = "solid.step is the pad without its lining; give it as solid.file, in place of solid.thickness."
    run.show(table(("File", "Group", "Cells"), rows, align="llr") if rows else hint, f"Saved in {folder}")
    run.emit({"format": 1, "folder": str(folder), "files": files})
