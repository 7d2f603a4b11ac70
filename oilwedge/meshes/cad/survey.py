"""Reads a case's body on its coarsest mesh, to measure it, or to refuse it before anything is solved."""

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.solids import Body, Choice
from oilwedge.errors import CaseError
from oilwedge.meshes.cad.cells import FACETS, Cells, facet_keys
from oilwedge.meshes.cad.features import unseen_features
from oilwedge.meshes.cad.files import load, meshed, refusal
from oilwedge.meshes.cad.placing import charted, face_area, on_face, place
from oilwedge.meshes.cad.sizes import first_look
from oilwedge.meshes.cad.wanted import Names, UnfitBodyError
from oilwedge.models.geometry.imported import ImportedBody, Part
from oilwedge.models.geometry.surface import Surface

_SLACK = 1e-4  # of the body's size, by which a part may pass the box that chooses it


def survey_body(case: Tables, body: Body, surface: Surface) -> ImportedBody:
    """Raises `CaseError`."""
    assert body.file is not None
    file = load(body.file, body.scale or 1.0)
    read = meshed(file, first_look(surface, face_area(case), case.solver.max_unknowns))
    cells = read.cells
    try:
        _check_cells(cells)
        placement = place(cells, case, surface)
    except UnfitBodyError as error:
        raise refusal(file.name, str(error)) from None
    (facets, owners, numbers), (chart, depth) = cells.outside, charted(cells.points, placement, surface)
    bearing, areas, sizes = on_face(cells, depth, placement), cells.areas(facets), np.abs(cells.sizes())
    volumes = _parts(cells.points, cells.cells, cells.volumes, sizes, read.volume_names)
    faces = _parts(cells.points, facets[~bearing], numbers[~bearing], areas[~bearing], read.face_names)
    slack = _SLACK * np.ptp(cells.points, axis=0).max()
    chosen = _chosen("volume", body.volume or (), volumes, slack)
    covers = [areas[bearing & np.isin(cells.volumes[owners], numbers)].sum() for numbers in chosen]
    facing = None
    if max(covers, default=0) > areas[bearing].sum() / 2:
        first = int(np.argmax(covers))
        facing = first, float(sizes[np.isin(cells.volumes, chosen[first])].sum() / covers[first])
    return ImportedBody(
        file=file,
        placement=placement,
        thickness=round(float(depth.max()), 9),
        volumes=volumes,
        faces=faces,
        chosen_volumes=chosen,
        chosen_faces=_chosen("face", body.face or (), faces, slack),
        facing=facing,
        notches=tuple(
            map(tuple, np.unique(np.sort(numbers[cells.joints.facets[cells.joints.notched]]), axis=0).tolist())
        ),
        nodes=len(cells.points),
        facets=len(facets),
        notes=tuple(unseen_features(case, surface, facets[bearing], chart, depth)),
    )


def _check_cells(cells: Cells) -> None:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if cells.sharing.max() > 2:
        raise UnfitBodyError("is damaged: some of its cells overlap, or are given twice")
    corners = cells.points[cells.cells[:, :4]]
    sides = corners[:, 1:] - corners[:, :1]
    if flat := int((np.abs(np.linalg.det(sides)) <= 1e-12 * np.abs(sides).max(axis=(1, 2)) ** 3).sum()):
        raise UnfitBodyError(f"is damaged: {flat:,} of its cells have no volume")
    same = np.unique(facet_keys(cells.cells[:, FACETS]), return_inverse=True)[1].ravel()
    touches = coo_array((np.ones(len(same)), (np.arange(len(same)) // 4, same))).tocsr()
    if (pieces := connected_components(touches @ touches.T, directed=False)[0]) > 1:
        raise UnfitBodyError(f"holds {pieces} pieces that share no face; give one pad, whose volumes touch")


def _parts(points: Array, nodes: Array, numbers: Array, sizes: Array, names: Names) -> tuple[Part, ...]:
    parts = []
    for number in map(int, np.unique(numbers[numbers > 0])):
        places, size = points[nodes[numbers == number].ravel()], float(sizes[numbers == number].sum())
        low, high = (
            tuple(map(float, np.round(corner, 9) + 0.0)) for corner in (places.min(axis=0), places.max(axis=0))
        )
        parts.append(Part(number, names.get(number, ()), size, low, high))
    return tuple(parts)


def _chosen(
    kind: str, choices: tuple[Choice, ...], parts: tuple[Part, ...], slack: float
) -> tuple[tuple[int, ...], ...]:
    chosen: list[tuple[int, ...]] = []
    for index, choice in enumerate(choices):
        key, numbers = f"solid.{kind}.{index}", tuple(part.number for part in parts if _picks(choice, part, slack))
        if not numbers or set(choice.numbers or ()) - set(numbers):
            listed = ", ".join(" ".join([str(part.number), *map(ascii, part.names)]) for part in parts[:30]) or "none"
            away = " away from the film" * (kind == "face")
            raise CaseError(f"matches no {kind}{away}; the file has {listed}. `check` lists where each one is", key)
        for other, taken in enumerate(chosen):
            if both := set(numbers) & set(taken):
                raise CaseError(f"takes {kind} {min(both)}, which solid.{kind}.{other} has already", key)
        chosen.append(numbers)
    return tuple(chosen)


def _picks(choice: Choice, part: Part, slack: float) -> bool:
    if choice.within is not None:
        low, high = np.min(choice.within, axis=0), np.max(choice.within, axis=0)
        return bool((part.low >= low - slack).all() and (part.high <= high + slack).all())
    if choice.name is not None:
        return choice.name.strip().casefold() in [name.strip().casefold() for name in part.names]
    return part.number in (choice.numbers or ())
