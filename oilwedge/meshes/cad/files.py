"""Takes in a body's file as data, and has it meshed where a crash or a hang cannot reach the caller."""

import codecs
import functools
import hashlib
import re
import subprocess
from pathlib import Path
from typing import Literal

from oilwedge.case.text import holding
from oilwedge.errors import CaseError
from oilwedge.meshes.cad.wanted import Read, UnfitBodyError, Wanted
from oilwedge.models.geometry.imported import BodyFile

MOST_MEGABYTES = {"step": 20, "msh": holding.MOST_BYTES // 10**6}
LEAST_PATIENCE, SECONDS_A_NODE = 120, 2e-3  # s for reading and meshing: ten times and more what they usually take
_STARTS = {"step": rb"ISO-10303-21\s*;", "msh": rb"\$MeshFormat[ \t]*\r?\n"}
_BINARY = rb"\$MeshFormat\s+\S+ 1 "
_ENDS = {"step": b"END-ISO-10303-21", "msh": b"$EndElements"}


def refusal(name: str, reason: str) -> CaseError:
    return CaseError(f"{name} {reason}", "solid.file")


def load(path: Path, scale: float) -> BodyFile:
    """The kind of file is told by how it starts, whatever its name."""
    try:
        if path.exists() and not path.is_file():
            raise refusal(str(path), "is not a file")
        saved = holding.contents(path)
        kind = _kind(path.name, _plain(saved[:4096]))
        if len(saved) > MOST_MEGABYTES[kind] * 1e6:
            megabytes = path.stat().st_size / 1e6
            raise refusal(path.name, f"has {megabytes:,.0f} MB, and the limit is {MOST_MEGABYTES[kind]} MB")
    except (FileNotFoundError, ValueError):
        raise refusal(str(path), "does not exist") from None
    except OSError as error:
        raise refusal(str(path), f"cannot be read ({error.strerror})") from None
    contents = _plain(saved)
    if not re.match(_STARTS[kind], contents) or _ENDS[kind] not in contents:
        raise refusal(path.name, f"is damaged: it ends before its {_ENDS[kind].decode()}; export it again")
    return BodyFile(kind, hashlib.sha256(saved).hexdigest(), scale, contents, path.name)


def _plain(saved: bytes) -> bytes:
    """Without what an editor may have changed: the encoding, blanks at the start, and a text's line ends."""
    if saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        saved = saved.decode("utf-16", "replace").encode()
    saved = saved.removeprefix(codecs.BOM_UTF8).lstrip()
    return saved if re.match(_BINARY, saved) else saved.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _kind(name: str, start: bytes) -> Literal["step", "msh"]:
    if re.match(_STARTS["step"], start):
        return "step"
    if re.match(_STARTS["msh"], start):
        return "msh"
    found = f"starts with {start[:24].decode('ascii', 'replace')!a}" if start else "is empty"
    raise refusal(name, f"{found}; a STEP file starts with ISO-10303-21, and a Gmsh mesh with $MeshFormat")


@functools.lru_cache(maxsize=4)
def meshed(file: BodyFile, wanted: Wanted) -> Read:
    from oilwedge.meshes.cad.reading import read
    from oilwedge.meshes.session import GmshCrashError, in_own_process

    seconds = LEAST_PATIENCE + SECONDS_A_NODE * wanted.expected_nodes
    try:
        return in_own_process(functools.partial(read, file, wanted), seconds)
    except UnfitBodyError as error:
        raise refusal(file.name, str(error)) from None
    except subprocess.TimeoutExpired:
        raise refusal(file.name, f"was not meshed within {seconds:.0f} s; leave out its small details") from None
    except GmshCrashError as error:
        raise refusal(file.name, f"is damaged, or too large for the memory ({error})") from None
