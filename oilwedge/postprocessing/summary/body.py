"""The numbers and warnings of the solid itself: its stress, its cooled faces and its file."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.tables.solids import FIRST_VOLUME
from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.models.mechanisms import journals
from oilwedge.models.mechanisms.pads import SEAT
from oilwedge.solvers.coupling.state import Coupling
from oilwedge.solvers.fem.parallel import largest, total
from oilwedge.solvers.film.gap import PosedFilm
from oilwedge.solvers.heat.wall import face_cooling
from oilwedge.solvers.solid.space import SolidSpace
from oilwedge.solvers.solid.stress import singular_places, stress_at_nodes

_NOTCH = "a sharp inner corner"
# Von Mises' peak in a half-space, over an even pressure (Timoshenko and Goodier). A ring counts as a strip.
UNDER_A_DISC, UNDER_A_STRIP = 2 / 3, math.sqrt(3) / math.pi
MISSED_STRESS = 1.15  # times the peak that was found


def body_values(loop: Coupling) -> dict[str, Any]:
    """Collective."""
    imported = loop.problem.imported
    return _stresses(loop) | _cooled_faces(loop) | ({"solid_file_sha256": imported.file.sha256} if imported else {})


def _stresses(loop: Coupling) -> dict[str, Any]:
    elastic, problem, body = loop.workspace.elastic, loop.problem, loop.problem.wall_body
    if elastic is None or body is None:
        return {}
    stress, singular = stress_at_nodes(elastic, problem, body), singular_places(elastic, problem, body)
    parts = ["the runner" if problem.surface.inward else "the body", "the lining"]
    parts += [f"solid.volume.{index}" for index in range(len(body.volume or ()))]
    found = _peak("max_stress", elastic.solid, stress.von_mises, np.array(parts)[stress.material], singular)
    if stress.bond_shear is None:
        return found
    bond = np.full(elastic.solid.size, "the bond")
    return found | _peak("max_bond_stress", elastic.solid, stress.bond_shear, bond, singular)


def _peak(key: str, solid: SolidSpace, values: Array, parts: Array, singular: dict[str, Array]) -> dict[str, Any]:
    own: list[tuple[float, str, bool]] = []
    if solid.owned:
        node = int(values[: solid.owned].argmax())
        cause = next((name for name, nodes in singular.items() if nodes[node]), None)
        caution = f"; singular at {cause}, so it depends on the mesh" if cause else ""
        own.append((float(values[node]), f"in {parts[node]}, {_place(solid, node)}{caution}", cause is not None))
    value, place, is_singular = max(found for part in solid.comm.allgather(own) for found in part)
    return {f"{key}_Pa": value, f"{key}_place": place, f"{key}_singular": is_singular}


def _place(solid: SolidSpace, node: int) -> str:
    surface, land = solid.surface, solid.land[node : node + 1]
    point = surface.locate(surface.charted(solid.points[node : node + 1], land)[0][None], land)
    along, across = (round(float(share[0, 0]), 2) + 0.0 for share in surface.fractions(point))
    pad = f"pad {point.pad[0, 0] + 1}, " * (len(surface.pad_starts) > 1) + "slack side, " * bool(surface.side(land)[0])
    across_text = f"across {across:.2f}, " * (not surface.infinite)
    return f"{pad}along {along:.2f}, {across_text}{round(1e3 * solid.depth[node], 3) + 0.0:.3g} mm deep"


def _cooled_faces(loop: Coupling) -> dict[str, Any]:
    solid, body, problem = loop.workspace.solid, loop.problem.case.solid, loop.problem
    if solid is None or body is None or not body.face or problem.case.model.thermal != "conjugate":
        return {}
    datum, heats = problem.fluid.supply_temperature, []
    for conductance, temperature in face_cooling(solid, body):
        beyond = loop.oil.around if temperature is None else temperature - datum
        heats.append(total(solid.comm, conductance * (loop.thermal.wall_rise - beyond)) * problem.surface.copies)
    return {"heat_to_faces_W": heats}


def body_cautions(loop: Coupling, summary: dict[str, Any]) -> Iterator[str]:
    """Collective."""
    yield from _under_patch(loop, summary)
    yield from _from_file(loop, summary)


def greatest_pad_load(film: PosedFilm) -> float:
    """Of a thrust bearing or a slider, on either side of a collar; or of a journal's tilting pads."""
    surface = film.problem.surface
    seats = journals.SEAT if surface.chart == "cylinder" else SEAT
    return float(film.forces.normal[seats].max() * surface.copies**surface.infinite)


def _under_patch(loop: Coupling, summary: dict[str, Any]) -> Iterator[str]:
    pivot = loop.problem.case.bearing.pivot
    if not (pivot and pivot.patch_diameter and loop.pressed and "max_stress_Pa" in summary):
        return
    load = max(summary["spring_loads_N"]) if pivot.positions else greatest_pad_load(loop.film)
    width, bore = loop.problem.case.bearing.pad_size[1], pivot.patch_bore or 0.0
    if pivot.is_rib or math.isinf(width):
        stress = UNDER_A_STRIP * load / ((pivot.patch_diameter - bore) * (1.0 if math.isinf(width) else width))
    else:
        stress = (UNDER_A_STRIP if bore else UNDER_A_DISC) * load / (math.pi * (pivot.patch_diameter**2 - bore**2) / 4)
    if stress > MISSED_STRESS * summary["max_stress_Pa"]:
        yield (
            f"the stress under the pivot's patch is about {stress / 1e6:.3g} MPa, but the mesh is too coarse for it, "
            "so max_stress_Pa is too low"
        )


def _from_file(loop: Coupling, summary: dict[str, Any]) -> Iterator[str]:
    if _NOTCH in summary.get("max_stress_place", ""):
        yield (
            f"the peak stress is at {_NOTCH}, where it is singular and grows as the mesh is refined; "
            "draw the corner with its fillet to get the real one"
        )
    for index, hottest, limit in limited_volumes(loop):
        if hottest > limit:
            yield f"solid.volume.{index} is too hot: {hottest:.0f} degC against its limit of {limit:.0f} degC"


def limited_volumes(loop: Coupling) -> Iterator[tuple[int, float, float]]:
    """The number, highest temperature and limit, in degC, of each of a file's volumes that has a limit. Collective."""
    solid, body, comm = loop.workspace.solid, loop.problem.case.solid, loop.space.comm
    for index, volume in enumerate(body.volume or () if body else ()):
        if volume.temperature_limit is None:
            continue
        if solid is not None and body is not None and loop.problem.case.model.thermal == "conjugate":
            rises = np.asarray(loop.thermal.wall_rise)[solid.dofs][solid.cell_materials(body) == FIRST_VOLUME + index]
        else:  # the film's temperature is all that is known
            rises = loop.iterate.rise
        hottest = loop.problem.fluid.supply_temperature + largest(comm, rises)
        yield index, hottest - ZERO_CELSIUS, volume.temperature_limit - ZERO_CELSIUS
