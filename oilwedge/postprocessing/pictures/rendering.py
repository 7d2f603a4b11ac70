"""Draws the 3-D pictures in a process of their own, because VTK aborts its process if it finds no OpenGL.

That process is a fork, so use this only where neither MPI nor OpenGL has started: `report.studio` is such a place.
"""

import contextlib
import multiprocessing
import os
import sys
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from oilwedge.postprocessing.text.quantities import System

TIME_LIMIT = 300  # s for each attempt
OVERVIEW = "all"  # in place of a picture's name: all of them on one sheet
_WINDOW = "VTK_DEFAULT_OPENGL_WINDOW"
_NO_OPENGL = "VTK found no OpenGL; install EGL, which on Debian is libegl1 and libegl-mesa0"

type Job = tuple[Path, System, str]


class RenderError(OSError):
    """This machine cannot draw without a screen."""


@dataclass(frozen=True)
class Picture:
    caption: str
    image: bytes  # PNG


class Renderer:
    """Starts OpenGL at once, and draws one folder while its caller does something else."""

    def __init__(self) -> None:
        with contextlib.suppress(Exception):  # so that the fork shares the caller's Matplotlib; it reports any failure
            import pyvista.plotting  # noqa: F401

        # EGL first, since it needs no screen. VTK's own choice then tries the screen and OSMesa.
        self._attempts = [{_WINDOW: "vtkEGLRenderWindow"}] * (sys.platform == "linux" and _WINDOW not in os.environ)
        self._attempts.append({})
        self._start()

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._line, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, self._line, self._attempts.pop(0)), daemon=True)
        self._process.start()
        far_end.close()

    def begin(self, folder: Path, units: System, only: str = "") -> None:
        self._job: Job = (folder, units, only)
        with contextlib.suppress(OSError):  # it has crashed, as `pictures` will find
            self._line.send(self._job)

    def pictures(self) -> dict[str, Picture]:
        """By name. Waits for them, and raises `RenderError` if they cannot be drawn."""
        while isinstance(answer := self._answer(), str):
            if not self._attempts:
                raise RenderError(answer)
            self._start()
            self.begin(*self._job)
        return answer

    def _answer(self) -> dict[str, Picture] | str:
        try:
            if not self._line.poll(TIME_LIMIT):
                raise RenderError(f"VTK took over {TIME_LIMIT} s")
            answer: dict[str, Picture] | str = self._line.recv()
        except (EOFError, ConnectionError):
            return _NO_OPENGL
        finally:
            self._process.kill()
        return answer


def _serve(line: Connection, callers_end: Connection, environment: dict[str, str]) -> None:
    """It writes no file, so it may safely outlive its parent."""
    callers_end.close()
    os.environ.update(environment)
    try:
        line.send(_drawn(line))
    except Exception as error:
        line.send(f"{type(error).__name__}: {error}".splitlines()[0][:200])


def _drawn(line: Connection) -> dict[str, Picture]:
    from oilwedge.postprocessing.pictures.scenes import Window, load_scenes, overview

    window = Window()
    if not line.poll():
        window.warm_up()
    folder, units, only = line.recv()
    scenes = load_scenes(folder, units)
    if only == OVERVIEW:
        return {OVERVIEW: Picture("", overview(list(scenes.values())))}
    return {name: Picture(scene.caption, window.png(scene)) for name, scene in scenes.items() if only in ("", name)}
