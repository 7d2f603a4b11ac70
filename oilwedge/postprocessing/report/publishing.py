"""Puts files into an output folder without harming what is there.

Files are built in a hidden folder inside it. One rename then marks them as ready, and they are moved into place;
if a kill cuts that short, the next run finishes the move. A manifest of checksums tells oilwedge's files from the
user's, which are never deleted.
"""

import contextlib
import fcntl
import hashlib
import itertools
import json
import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path

from oilwedge.errors import CaseError

MANIFEST = ".oilwedge.json"
_BUILDING, _READY = ".oilwedge-building-", ".oilwedge-ready"

type Manifest = dict[str, dict[str, str]]  # by file name: the command that wrote it, and its checksum


def prepare(folder: Path) -> None:
    """Clean up after any killed run. Raises `CaseError` if the folder cannot be written; creates nothing."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if _exists(path))
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"oilwedge")
        if folder.is_dir():
            with locked(folder):
                _recover(folder)
    except OSError as error:
        raise CaseError(f"cannot be written ({error.strerror}); choose another --out", file=str(folder)) from None


def last_published(folder: Path) -> int | None:
    """A time that changes whenever results are saved in the folder; None if it has none, which are in JSON."""
    try:
        has_results = any(name.endswith(".json") for name in _manifest(folder))
        return (folder / MANIFEST).stat().st_mtime_ns if has_results else None
    except OSError:
        return None


@contextlib.contextmanager
def publishing(folder: Path, command: str) -> Iterator[Path]:
    """Yields an empty folder to write in. If the block succeeds, its files replace those of the last `command`."""
    prepare(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as stack:
            with locked(folder):
                stage = Path(tempfile.mkdtemp(prefix=_BUILDING, dir=folder))
                stack.callback(shutil.rmtree, stage, ignore_errors=True)
                stack.enter_context(locked(stage))  # tells other runs that this one is alive
            yield stage
            files = [path for path in stage.rglob("*") if path.is_file()]
            made = {str(path.relative_to(stage)): {"by": command, "sha256": checksum(path)} for path in files}
            with locked(folder):
                _recover(folder)
                kept = {name: entry for name, entry in _manifest(folder).items() if entry["by"] != command}
                (stage / MANIFEST).write_text(json.dumps({"format": 1, "files": kept | made}, indent=1))
                for path in (*files, stage / MANIFEST):
                    _flush(path)
                with _uninterrupted():
                    stage.rename(folder / _READY)
                    _move_in(folder)
    except OSError as error:
        cause = error.strerror or error
        raise OSError(f"{folder}: could not be written ({cause}); make room, or choose another --out") from error


def withdraw(folder: Path, command: str) -> None:
    """If only this command has published in a folder, remove its files and the folders that this leaves empty."""
    files = _manifest(folder) if folder.is_dir() else {}
    if {entry["by"] for entry in files.values()} != {command}:
        return
    for name in (name for name in files if _is_ours(folder / name, files[name])):
        (folder / name).unlink()
    (folder / MANIFEST).unlink()
    for path, _, _ in folder.walk(top_down=False):
        with contextlib.suppress(OSError):
            path.rmdir()


def _recover(folder: Path) -> None:
    _move_in(folder)
    for stage in folder.glob(f"{_BUILDING}*"):
        with contextlib.suppress(BlockingIOError, FileNotFoundError), locked(stage, wait=False):
            shutil.rmtree(stage, ignore_errors=True)


def _move_in(folder: Path) -> None:
    """Safe to repeat after a kill at any point, because the manifest moves last."""
    ready = folder / _READY
    if (ready / MANIFEST).exists():
        old, new = _manifest(folder), _manifest(ready)
        for name in (name for name in new if (ready / name).exists()):
            target = folder / name
            target.parent.mkdir(parents=True, exist_ok=True)
            if _exists(target) and not (_is_ours(target, old.get(name)) and _supersedes(new[name], old[name])):
                _set_aside(target)
            (ready / name).replace(target)
        for name in old.keys() - new.keys():
            if _is_ours(folder / name, old[name]):
                (folder / name).unlink()
        (ready / MANIFEST).replace(folder / MANIFEST)
    shutil.rmtree(ready, ignore_errors=True)


def _manifest(folder: Path) -> Manifest:
    """Empty if it is missing or damaged. Names that lead out of the folder are dropped."""
    try:
        files = json.loads((folder / MANIFEST).read_text())["files"]
        inside = [name for name in files if not Path(name).is_absolute() and ".." not in Path(name).parts]
        return {name: {"by": files[name]["by"], "sha256": files[name]["sha256"]} for name in inside}
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return {}


def _is_ours(path: Path, entry: dict[str, str] | None) -> bool:
    """A file that the user has edited is theirs."""
    return entry is not None and is_unchanged(path, entry["sha256"])


def is_unchanged(path: Path, sha256: str) -> bool:
    return path.is_file() and checksum(path) == sha256


def _supersedes(new: dict[str, str], old: dict[str, str]) -> bool:
    """Another command's file describes that command's other results."""
    return new["by"] == old["by"] or new["sha256"] == old["sha256"]


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in itertools.count(1))
    path.rename(next(name for name in names if not _exists(name)))


def _exists(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _flush(path: Path) -> None:
    """Some file systems report a full disk only now."""
    with path.open("rb") as file:
        os.fsync(file.fileno())


@contextlib.contextmanager
def locked(folder: Path, *, wait: bool = True, shared: bool = False) -> Iterator[None]:
    """Without `wait`, raises `BlockingIOError` if another run has the lock."""
    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise
        except OSError:  # some cluster file systems have no locks
            pass
        yield
    finally:
        os.close(handle)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM until the block ends."""
    caught: list[int] = []
    before = {}
    with contextlib.suppress(ValueError):  # only the main thread has handlers, and only it is interrupted
        for number in (signal.SIGINT, signal.SIGTERM):
            before[number] = signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
