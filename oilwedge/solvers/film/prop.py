"""A prop under a tilting pad that would tip.

A flat pad on a centre pivot has no balance on a thick, cool film. In a machine it tips and the film thins, until heat
or the load has crowned it. The prop lets the sweeps go that way in small steps: on a film thinner than its top, the pad
balances as if its pivot lay further back. A state in which it bears is no solution.
"""

from dataclasses import dataclass, replace

STIFFNESS = 0.4  # pad lengths that the pivot moves, for each share of the top by which the film is thinner
MOST_SHIFT = 0.2  # of the pad's length: enough against friction, and more makes too steep a wedge for the load
LOWERING = 0.75  # of the room, in one sweep
HEADROOM = 1.3  # the most that its top lies over the room, where it is still stiff
UNREAL_FILM = 1e-6  # m: thinner than ground faces allow
LEAST_FALL = 10  # times, by which a film thins before its pad is given up


@dataclass(frozen=True)
class Prop:
    """Its lengths are of room: the film and the `overlap` by which rough faces can close beyond a film of zero."""

    top: float
    floor: float
    overlap: float

    @classmethod
    def under(cls, room: float, overlap: float) -> "Prop":
        return cls(HEADROOM * room, min(UNREAL_FILM, room / LEAST_FALL), overlap)

    def shift(self, film: float) -> float:
        """Of the pivot toward the trailing edge, as a share of the pad's length."""
        return min(max(STIFFNESS * (1 - (film + self.overlap) / self.top), 0.0), MOST_SHIFT)

    def lowered(self, room: float) -> "Prop":
        return replace(self, top=LOWERING * min(self.top, HEADROOM * room))
