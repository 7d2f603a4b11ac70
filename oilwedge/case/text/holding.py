"""Reads each of a user's files once in a run, so that an edit meanwhile cannot mix two inputs in its results."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

FILE_KEYS = (".file", ".history")  # the ends of the dotted keys that name one
MOST_BYTES = 100_000_000  # of any kind of file
_held: ContextVar[dict[Path, bytes] | None] = ContextVar("held", default=None)


@contextlib.contextmanager
def holding_files() -> Iterator[None]:
    """Until the outermost such block ends, `contents` gives each file as it first found it."""
    outer = _held.get()
    token = _held.set({} if outer is None else outer)
    try:
        yield
    finally:
        _held.reset(token)


def contents(path: Path, most: int = MOST_BYTES) -> bytes:
    """Of a file with more than `most` bytes, only that many and one more. Raises `OSError`."""
    held, key = _held.get(), path.absolute()
    if held is not None and key in held:
        return held[key]
    with path.open("rb") as file:
        saved = file.read(most + 1)
    if held is not None and len(saved) <= most:
        held[key] = saved
    return saved
