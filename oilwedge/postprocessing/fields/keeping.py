"""How much of the fields a solve keeps. A Python caller gets all of them; a command, only what it will write."""

import contextlib
import enum
from collections.abc import Iterator
from contextvars import ContextVar


class Keep(enum.Enum):
    WHOLE = "everything, on every rank"
    PIECES = "each rank's own piece of everything"
    FILM = "the film alone, on rank 0"
    NOTHING = "nothing"


WANTED = ContextVar("wanted", default=Keep.WHOLE)


@contextlib.contextmanager
def keeping(wanted: Keep) -> Iterator[None]:
    """Holds for every solve in the block, however deep in a study. All ranks must ask for the same."""
    token = WANTED.set(wanted)
    try:
        yield
    finally:
        WANTED.reset(token)
