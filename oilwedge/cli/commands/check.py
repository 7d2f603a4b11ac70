"""`oilwedge check`."""

from pathlib import Path
from typing import TYPE_CHECKING

from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Settings, Units, out_folder, read_case
from oilwedge.cli.running import begin
from oilwedge.errors import CaseError

if TYPE_CHECKING:
    from oilwedge.case.schema import Tables


def check(
    file: CaseFile,
    /,
    *,
    settings: Settings = (),
    out: Out = None,
    no_fields: NoFields = False,
    json: Json = False,
    units: Units = "si",
) -> None:
    """Validate a case, draw the bearing, and show what it would solve."""
    run = begin(json=json)
    from oilwedge import solving
    from oilwedge.cli.display import show_models, show_warnings, table
    from oilwedge.postprocessing.fields.parts import part_entries, part_table
    from oilwedge.postprocessing.text.description import input_rows
    from oilwedge.studies.corners.tolerances import spans_of

    case = read_case(file, settings)
    problem, plan = solving.check(case)
    spans_of(case)
    if case.transient is not None:
        from oilwedge.studies.transient.study import prepared

        prepared(case)
    resolved, warnings, unknowns = problem.case, list(problem.notes), plan.unknowns
    found = {"format": 1, "valid": True, "unknowns": unknowns, "warnings": warnings, "case": resolved.to_dict()}
    if no_fields and out is not None:
        warnings.append("--out has no effect, since --no-fields leaves nothing to write")
    if not no_fields and (out is not None or not json):
        try:
            found["drawing"] = str(run.on_root(lambda: _draw(resolved, units, out_folder(out, file, "check"))))
        except (OSError, CaseError) as error:
            if out is not None:
                raise
            warnings.append(f"the drawing could not be saved ({error}); choose a folder with --out")
    run.emit(found | ({"solid_file": part_entries(problem.imported)} if problem.imported else {}))
    show_models(run, resolved, units)
    rows = [(f"{name}.{key}", value) for name, rows in input_rows(resolved, units).items() for key, value in rows]
    run.show(table(("Key", "Value"), rows, align="ll"))
    if problem.imported is not None:
        run.show(table(*part_table(problem.imported, units), align="llllll"))
    show_warnings(run, warnings)
    if "drawing" in found:
        run.show(f"The bearing is drawn in {found['drawing']}")
    run.show(f"{file} is valid. It has about {unknowns:,} unknowns.")


def _draw(resolved: "Tables", units: Units, folder: Path) -> Path:
    from oilwedge.postprocessing.pictures.drawing import bearing_drawing
    from oilwedge.postprocessing.report.publishing import publishing

    with publishing(folder, "check") as stage:
        (stage / "bearing.png").write_bytes(bearing_drawing(resolved, units)[0])
    return folder / "bearing.png"
