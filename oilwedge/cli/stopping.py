"""Turns Ctrl-C and SIGTERM into exceptions that reach the command, wherever the signal finds the process."""

import contextlib
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from types import FrameType

_LATER = 0.02  # s until a signal that could not be acted on is sent again
_MOST_DELAYS = 250  # so that an import that hangs can still be stopped


class TerminatedError(KeyboardInterrupt):
    """SIGTERM unwinds as Ctrl-C does."""


class _InterruptedError(KeyboardInterrupt):
    """If a plain KeyboardInterrupt passes through `exec`, CPython dies by SIGINT at exit, even once it is caught."""


class _Stopper:
    def __init__(self) -> None:
        self.raised: KeyboardInterrupt | None = None
        self.timers: list[threading.Timer] = []
        self.other_hook = sys.unraisablehook

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        """Waits for an import to end: a compiled library aborts the process on an exception as it loads."""
        if len(self.timers) < _MOST_DELAYS and _is_importing(frame):
            self._send_later(number)
        else:
            self.raised = TerminatedError() if number == signal.SIGTERM else _InterruptedError()
            raise self.raised

    def on_dropped(self, dropped: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception that is raised in a finaliser."""
        if isinstance(dropped.exc_value, TerminatedError | _InterruptedError):
            self._send_later(signal.SIGTERM if isinstance(dropped.exc_value, TerminatedError) else signal.SIGINT)
        else:
            self.other_hook(dropped)

    def _send_later(self, number: int) -> None:
        self.timers.append(timer := threading.Timer(_LATER, os.kill, (os.getpid(), number)))
        timer.start()


def _is_importing(frame: FrameType | None) -> bool:
    return any(each.f_code.co_filename == "<frozen importlib._bootstrap>" for each, _ in traceback.walk_stack(frame))


@contextlib.contextmanager
def stoppable() -> Iterator[None]:
    stopper = _Stopper()
    before = signal.signal(signal.SIGTERM, stopper.on_signal)
    if interruptible := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, stopper.on_signal)
    sys.unraisablehook = stopper.on_dropped
    try:
        yield
    except Exception:  # PETSc and Pydantic put errors of their own in the place of one from a callback
        if stopper.raised is None:
            raise
        raise stopper.raised from None
    finally:
        for timer in stopper.timers:
            timer.cancel()
        sys.unraisablehook = stopper.other_hook
        signal.signal(signal.SIGTERM, before or signal.SIG_DFL)
        if interruptible:
            signal.signal(signal.SIGINT, signal.default_int_handler)
