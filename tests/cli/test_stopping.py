import importlib
import signal
import sys
import time

import pytest

from oilwedge.cli.stopping import TerminatedError, stoppable


def then_waits(work):
    with stoppable():
        work()
        time.sleep(20)


def test_a_signal_waits_for_a_library_to_load(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("import signal; signal.raise_signal(signal.SIGTERM); is_whole = True")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(TerminatedError):
        then_waits(lambda: importlib.import_module("slow_library"))
    assert sys.modules.pop("slow_library").is_whole


def test_a_signal_in_a_finaliser_is_not_lost():
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    with pytest.raises(TerminatedError):
        then_waits(Doomed)


def test_a_signal_that_a_library_calls_its_own_error_is_still_a_signal():
    def library():
        try:
            signal.raise_signal(signal.SIGTERM)
        except BaseException:
            raise RuntimeError("error code 101") from None

    with pytest.raises(TerminatedError):
        then_waits(library)
