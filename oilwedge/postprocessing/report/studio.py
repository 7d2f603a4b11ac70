"""The process that draws a report. It loads VTK and Matplotlib on another core while the caller solves."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oilwedge.postprocessing.pictures.rendering import Picture, Renderer, RenderError
from oilwedge.postprocessing.text.quantities import System

if TYPE_CHECKING:  # the process should start before these are loaded
    from oilwedge.case.schema import Tables
    from oilwedge.postprocessing.report.record import Record

NO_PICTURES = "the 3-D pictures could not be drawn"
_CHILD = "import gc; gc.disable(); from oilwedge.postprocessing.report.studio import _serve; _serve()"

type Process = subprocess.Popen[bytes]
type Report = tuple[str, dict[str, Picture], list[str]]  # the page, its pictures, and the warnings that it shows

_waiting: list[Process] = []


@contextlib.contextmanager
def standing_by() -> Iterator[None]:
    """Start the process for a report that this block will ask for."""
    with _started() as process:
        _waiting.append(process)
        try:
            yield
        finally:
            _waiting.clear()


def announce(case: "Tables", units: System) -> None:
    """Tell the process that stands by, if one does, which resolved case the report will be of."""
    for process in _waiting:
        assert process.stdin is not None
        with contextlib.suppress(BrokenPipeError):  # it has crashed, as `_asked` will find
            process.stdin.write(_order(_Studio.get_ready, case, units))


def write_report(result: "Record", folder: Path, units: System, software: Mapping[str, str]) -> None:
    """The page and the pictures of the fields in `folder`. Without pictures, the summary gains a warning."""
    try:
        page, pictures, warnings = _asked(_Studio.report, result, folder.absolute(), units, software)
    except RenderError as error:
        from oilwedge.postprocessing.report.point import Draft

        page, pictures, warnings = _without_pictures(Draft(result, units, software), result, error)
    result.summary["warnings"] = warnings
    (folder / "report.html").write_text(page, encoding="utf-8")
    for name, picture in pictures.items():
        (folder / f"{name}.png").write_bytes(picture.image)


def picture_of(folder: Path, units: System, name: str) -> bytes:
    """One PNG of the fields in an output folder. Raises `RenderError` if it cannot be drawn."""
    image: bytes = _asked(_Studio.picture, folder.absolute(), units, name)
    return image


def _without_pictures(draft: Any, result: "Record", error: RenderError) -> Report:
    warnings = [*result.summary["warnings"], f"{NO_PICTURES} ({error})"]
    return draft.finished({}, warnings), {}, warnings


@contextlib.contextmanager
def _started() -> Iterator[Process]:
    """In a process group of its own, so that its renderer ends with it. Unbuffered, or a crash would fail the close."""
    pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _CHILD]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    process = subprocess.Popen(
        command, bufsize=0, env=environment, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0
    )
    try:
        yield process
    finally:
        with contextlib.suppress(BrokenPipeError), process:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)


def _order(method: Callable[..., Any], *arguments: object) -> bytes:
    """Pickled twice, so that the sender need not wait for the imports that unpickling makes."""
    return pickle.dumps(pickle.dumps((method, arguments)))


def _asked(method: Callable[..., Any], *arguments: object) -> Any:
    with contextlib.nullcontext(_waiting.pop()) if _waiting else _started() as process:
        answer, errors = process.communicate(_order(method, *arguments))
    if process.returncode:
        last_words = errors.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise RenderError(last_words.removeprefix(f"{RenderError.__module__}.RenderError: ") or "its process crashed")
    return pickle.loads(answer)


class _Studio:
    """What the process does. It ends with its first answer."""

    def __init__(self) -> None:
        self._renderer = Renderer()
        self._drawing: tuple[Tables, System, tuple[bytes, str]] | None = None

    def get_ready(self, case: "Tables", units: System) -> None:
        """Does all that needs no result. The inputs are only for the unit tables and serialisers that they load."""
        from oilwedge.postprocessing.report.filing import add_inputs
        from oilwedge.postprocessing.report.point import bearing_drawing
        from oilwedge.postprocessing.text.page import Page

        add_inputs(page := Page(""), case, units)
        page.html()
        self._drawing = case, units, bearing_drawing(case, units)

    def report(self, result: "Record", folder: Path, units: System, software: Mapping[str, str]) -> Report:
        self._renderer.begin(folder, units)
        from oilwedge.postprocessing.report.point import Draft

        drawing = self._drawing[2] if self._drawing and self._drawing[:2] == (result.case, units) else None
        draft = Draft(result, units, software, drawing)
        try:
            pictures = self._renderer.pictures()
        except RenderError as error:
            return _without_pictures(draft, result, error)
        return draft.finished(pictures, result.summary["warnings"]), pictures, result.summary["warnings"]

    def picture(self, folder: Path, units: System, name: str) -> bytes:
        self._renderer.begin(folder, units, name)
        return self._renderer.pictures()[name].image


def _serve() -> None:
    """It writes no file, so it may safely outlive its parent."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the libraries print
    studio, answer = _Studio(), None
    while answer is None:
        method, arguments = pickle.loads(pickle.load(sys.stdin.buffer))
        answer = method(studio, *arguments)
    with answers:
        pickle.dump(answer, answers)
    os._exit(0)  # the caller is waiting, and there is nothing to tidy
