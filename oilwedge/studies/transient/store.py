"""What a run keeps on disk as it goes: its history, the frames of its fields, and a checkpoint. For one rank only."""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Case
from oilwedge.case.text.holding import FILE_KEYS, contents
from oilwedge.errors import CaseError
from oilwedge.postprocessing.report.publishing import locked, prepare
from oilwedge.postprocessing.text.writing import csv_text
from oilwedge.studies.rows import flattened
from oilwedge.version import __version__

WORK, HISTORY, CHECKPOINT, FRAMES = ".oilwedge-transient", "history.csv", "checkpoint.npz", "frames"
UNFINISHED = "unfinished"  # the folder of a run that fails where an earlier one has ended
_FREE = ("title", "transient.max_steps", "transient.max_cycles")  # they may change between a run and its resumption


def identity(case: Case, fields: bool) -> str:
    """What a checkpoint belongs to. A data file stands for its contents, so that the folder may move."""
    keys = {key: value for key, value in flattened(case.to_dict()).items() if key not in _FREE}
    for key in [key for key in keys if key.endswith(FILE_KEYS)]:
        keys[key] = hashlib.sha256(contents(Path(keys[key]))).hexdigest()
    return hashlib.sha256(json.dumps([__version__, fields, keys], sort_keys=True).encode()).hexdigest()


def has_whole_run(folder: Path) -> bool:
    try:
        return (folder / HISTORY).exists() and json.loads((folder / "summary.json").read_bytes())["converged"] is True
    except (OSError, ValueError, LookupError, TypeError):
        return False


class Store:
    """In a hidden folder inside the output folder; without one, in a temporary one that lasts as long as this."""

    def __init__(self, folder: Path | None, owner: str) -> None:
        self.owner, self.resumable = owner, folder is not None
        if folder is None:
            self.path = Path(tempfile.mkdtemp(prefix="oilwedge-transient-"))
            weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)
        else:
            prepare(folder)
            self.path = folder / WORK
            self.path.mkdir(parents=True, exist_ok=True)
        self._columns: list[str] = []

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(locked(self.path, wait=False))
            except BlockingIOError:
                remedy = "another run is writing here; choose another --out"
                raise CaseError(remedy, file=str(self.path.parent)) from None
            yield

    def clear(self) -> None:
        for name in (CHECKPOINT, HISTORY):
            (self.path / name).unlink(missing_ok=True)
        shutil.rmtree(self.path / FRAMES, ignore_errors=True)
        self._columns = []

    def append(self, row: Mapping[str, Any]) -> None:
        """The first row sets the columns."""
        first, self._columns = not self._columns, self._columns or list(row)
        text = csv_text([{key: row.get(key) for key in self._columns}])
        with (self.path / HISTORY).open("a", encoding="utf-8") as file:
            file.write(text if first else text[text.rindex("\n", 0, -1) + 1 :])

    def new_frame(self, number: int) -> Path:
        """Its folder, without what an earlier cycle or another number of ranks left there."""
        folder = self.path / FRAMES / f"{number:04d}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def keep(self, arrays: Mapping[str, Array], notes: Mapping[str, Any]) -> None:
        """Write a checkpoint. A kill at any moment leaves either this one or the last."""
        with (self.path / HISTORY).open("rb") as history:
            os.fsync(history.fileno())
            mark = {"owner": self.owner, "columns": self._columns, "bytes": os.fstat(history.fileno()).st_size}
        with (self.path / f"{CHECKPOINT}.new").open("wb") as file:
            np.savez(file, allow_pickle=False, notes=json.dumps(mark | dict(notes)), **arrays)
            file.flush()
            os.fsync(file.fileno())
        (self.path / f"{CHECKPOINT}.new").replace(self.path / CHECKPOINT)

    def resume(self) -> tuple[dict[str, Array], dict[str, Any]] | None:
        """The last checkpoint, with the history cut back to it; None if there is no sound one for this case."""
        try:
            with np.load(self.path / CHECKPOINT, allow_pickle=False) as saved:
                arrays = {key: saved[key] for key in saved.files}
            notes = json.loads(str(arrays.pop("notes")))
            if notes["owner"] != self.owner or (self.path / HISTORY).stat().st_size < notes["bytes"]:
                return None
        except (OSError, ValueError, LookupError, EOFError, zipfile.BadZipFile):
            return None
        os.truncate(self.path / HISTORY, notes["bytes"])
        self._columns = notes["columns"]
        return arrays, notes


def copy_series(source: Path, stage: Path, times: list[float]) -> None:
    """The frames, and for the film and each body a collection that ParaView plays."""
    names = [f"{FRAMES}/{number:04d}" for number in range(len(times))]
    for name in names:
        shutil.copytree(source / name, stage / name)
    for part in ("film", "solid", "runner"):
        files = [file for name in names for file in (stage / name).glob(f"{part}.*vtu")]
        if not files:
            continue
        root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
        collection = ElementTree.SubElement(root, "Collection")
        for file, time in zip(files, times, strict=True):
            ElementTree.SubElement(collection, "DataSet", timestep=repr(time), file=file.relative_to(stage).as_posix())
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(stage / f"{part}.pvd", xml_declaration=True)
