"""What is known of a body from a file once it has been read, checked against the pad, and put in its place."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class BodyFile:
    """The contents are kept, so that every mesh is of the body that was checked."""

    kind: Literal["step", "msh"]
    sha256: str
    scale: float
    contents: bytes = field(compare=False, repr=False)
    name: str = field(compare=False)


@dataclass(frozen=True)
class Placement:
    """From the file's coordinates to the first land's: `z` is multiplied by `flip`, then the chart is shifted."""

    flip: float
    along: float
    across: float
    depth: float
    flatness: float  # m: what lies nearer than this to the film is the face


@dataclass(frozen=True)
class Part:
    """A volume or a face, with the box around it in the file's coordinates, in metres."""

    number: int
    names: tuple[str, ...]
    size: float  # m^3 or m^2
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class ImportedBody:
    file: BodyFile
    placement: Placement
    thickness: float  # without any lining that the case adds
    volumes: tuple[Part, ...]
    faces: tuple[Part, ...]  # the outer ones
    chosen_volumes: tuple[tuple[int, ...], ...]  # by each `solid.volume`
    chosen_faces: tuple[tuple[int, ...], ...]  # by each `solid.face`
    facing: tuple[int, float] | None  # the `solid.volume` that bears most of the film, if any, and its mean thickness
    notches: tuple[tuple[int, int], ...]  # pairs of faces that meet in a sharp inner corner
    nodes: int  # of the coarsest mesh
    facets: int  # on its outside
    notes: tuple[str, ...] = field(default=(), compare=False)  # warnings about its face
