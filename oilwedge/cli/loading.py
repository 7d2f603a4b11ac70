"""Keeps the garbage collector off while the libraries load, which it would make a quarter slower.

What they leave lasts as long as the process, so it is set aside, and neither later collections nor the exit walk it.
"""

import gc
import importlib

_is_own_process = False  # a program that calls `main` keeps its collector as it is


def take_over() -> None:
    global _is_own_process
    _is_own_process = True
    gc.disable()


def settle() -> None:
    """Call it before any long work, and never while something large is alive that should be collected later."""
    if _is_own_process:
        gc.freeze()
        gc.enable()


def load_solvers() -> None:
    if _is_own_process:
        gc.disable()
        importlib.import_module("oilwedge.solvers.coupling.sequence")
        importlib.import_module("oilwedge.postprocessing.summary.values")
        settle()
