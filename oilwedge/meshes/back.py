"""What a support needs to know of a body's mesh."""

from dataclasses import dataclass

from oilwedge.arrays import Array


@dataclass(frozen=True)
class Back:
    """Facets that face away from the film, on which a support may bear."""

    nodes: Array
    places: Array  # of those nodes, as they would lie at the body's whole thickness
    reach: Array  # for each facet: the greatest depth of the smooth face that it is part of
    thickness: float

    def part(self, chosen: Array) -> "Back":
        return Back(self.nodes[chosen], self.places[chosen], self.reach[chosen], self.thickness)
