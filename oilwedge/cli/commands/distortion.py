"""`oilwedge distortion`."""

from oilwedge.cli import display
from oilwedge.cli.options import CaseFile, Json, NoFields, Out, Ranks, Settings, Units, out_folder, read_case
from oilwedge.cli.running import begin


def distortion(
    file: CaseFile,
    /,
    *,
    settings: Settings = (),
    out: Out = None,
    json: Json = False,
    no_fields: NoFields = False,
    ranks: Ranks = None,
    units: Units = "si",
) -> None:
    """Solve one point rigid, elastic, thermal and thermoelastic. For parallel faces, also split the load."""
    from oilwedge.case.overrides import parse_setting
    from oilwedge.case.tables.table import dotted
    from oilwedge.errors import CaseError
    from oilwedge.postprocessing.fields.keeping import Keep, keeping
    from oilwedge.studies.distortion.report import FLATTERED, other_tables
    from oilwedge.studies.distortion.study import compare_distortion

    run = begin(json=json, ranks=ranks)
    if "model.distortion" in (dotted(parse_setting(setting)[0]) for setting in settings):
        raise CaseError("is what this study varies; leave it out of --set", "model.distortion")
    case, folder = read_case(file, settings), out_folder(out, file, "distortion")
    run.prepare(folder)
    with keeping(Keep.NOTHING if no_fields else Keep.FILM):
        study = compare_distortion(case, progress=run.note)
    run.emit(study.to_dict())
    display.show_warnings(run, [FLATTERED] * study.flatters)
    display.show_verdicts(run, study.judged, study.case, units)
    run.show(display.table(*study.table(units)))
    run.show(*(display.table(*table, title=title) for title, table in other_tables(study, units).items()))
    display.show_warnings(run, study.warnings)
    run.on_root(lambda: study.save(folder, units=units, report=not no_fields))
    run.show(f"Saved in {folder}")
