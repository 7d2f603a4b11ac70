"""`oilwedge view`."""

import os
import signal
import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from oilwedge.cli.options import Units
from oilwedge.cli.running import begin
from oilwedge.errors import CaseError

Folder = Annotated[Path, Parameter(name="DIR", help="A folder that `solve` wrote.")]
Only = Annotated[str, Parameter(help="One picture, named as its PNG file is, such as pressure.")]
Screenshot = Annotated[Path | None, Parameter(help="Write this PNG file instead of opening a window.")]

_NO_SCREEN = "there is no screen to open a window on; use --screenshot FILE.png, or open report.html"


def view(folder: Folder, /, *, show: Only = "all", screenshot: Screenshot = None, units: Units = "si") -> None:
    """Open a solved point's fields in a window."""
    run = begin()
    if screenshot is not None and screenshot.suffix.lower() != ".png":
        raise CaseError(f"'{screenshot}' must end in .png", "--screenshot")
    from oilwedge.postprocessing.pictures.rendering import OVERVIEW
    from oilwedge.postprocessing.pictures.scenes import load_scenes, plotter_of
    from oilwedge.postprocessing.report.studio import picture_of

    scenes = load_scenes(folder, units)
    if show not in (OVERVIEW, *scenes):
        raise CaseError(f"there is no picture '{show}'; choose from {', '.join(scenes)}", "--show")
    if screenshot is not None:
        run.on_root(lambda: screenshot.write_bytes(picture_of(folder, units, show)))
        run.show(f"Saved {screenshot}")
        return
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise CaseError(_NO_SCREEN)
    shown = [scene for name, scene in scenes.items() if show in (OVERVIEW, name)]
    plotter = plotter_of(shown, off_screen=False)
    if plotter.render_window.GetClassName() in ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow"):  # VTK's fallbacks
        raise CaseError(_NO_SCREEN)
    run.show(*(scene.caption for scene in shown), "Drag to turn, scroll to zoom, and press q to close.")
    for number in (signal.SIGINT, signal.SIGTERM):  # VTK's event loop would never let Python's handlers run
        signal.signal(number, signal.SIG_DFL)
    plotter.show(title="oilwedge")
