"""What is drawn in a body's face, and so is lost on the film, which takes its shape from the case."""

from collections.abc import Iterator

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.profile import Pocket
from oilwedge.models.geometry.surface import Surface

MARGIN = 0.05  # of the pad: so near to its outline or to an opening that the case gives, an edge belongs to that
RELIEF = 2e-6  # m: less may be the rounding of a file's numbers


def unseen_features(case: Tables, surface: Surface, facets: Array, chart: Array, depth: Array) -> Iterator[str]:
    """Warnings. `facets` are those of the face, and `chart` and `depth` are of all the body's nodes."""
    middles, counts = np.unique(facets[:, 3:], return_counts=True)
    edges = _shares(surface, surface.nominal(chart[middles[counts == 1]]))
    unknown = (np.abs(edges - 0.5) < 0.5 - MARGIN).all(axis=1)
    for low, high in _given_openings(case, surface):
        unknown &= ((edges < low - MARGIN) | (edges > high + MARGIN)).any(axis=1)
    if unknown.any():
        along, across = min(edges[unknown], key=lambda place: np.abs(place - 0.5).sum())
        yield (
            f"the face in solid.file is open near along {along:.2f}, across {across:.2f}, but the film lies unbroken "
            "there; a real groove or hole may vent it and halve its thickness; give that as a bearing.recess or as a "
            "pocket in bearing.profile, or fill it"
        )
    if surface.chart != "cylinder" and not case.bearing.profile and (relief := np.ptp(depth[facets])) > RELIEF:
        yield (
            f"the face in solid.file is {relief * 1e6:.2g} um out of flat, but the film takes no shape from the file; "
            "give that in bearing.profile"
        )


def _given_openings(case: Tables, surface: Surface) -> Iterator[Array]:
    """The corners of the box around each feed, recess and pocket, in shares of the first pad."""
    for box in (*surface.lands[0].feeds, *surface.lands[0].recesses):
        yield _shares(surface, np.array([[box.start, box.low], [box.end, box.high]]))
    for term in case.bearing.profile:
        if isinstance(term, Pocket):
            yield np.array([[term.start, 0.5 - term.width / 2], [term.end, 0.5 + term.width / 2]])


def _shares(surface: Surface, nominal: Array) -> Array:
    along, across = surface.fractions(surface.locate(surface.true(nominal)[None], np.zeros(1, dtype=int)))
    return np.column_stack([along[0], across[0]])
