import json
import os
import signal
import time
from pathlib import Path

from cli_support import SLIDER, contents, finish, launch, started, wait_for, write


def descendants(process):
    children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    return [each for child in children for each in (child, *descendants(child))]


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_a_library_that_crashes_as_it_loads_costs_only_the_pictures(tmp_path):
    write(tmp_path, "import os; os._exit(9)", "pyvista.py")
    broken = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert launch("solve", write(tmp_path, SLIDER), "--out", tmp_path / "out", env=broken)[0] == 0
    files = contents(tmp_path / "out")
    (warning,) = json.loads(files["summary.json"])["warnings"]
    assert "could not be drawn" in warning
    assert warning in files["report.html"].decode()


def test_ctrl_c_ends_the_processes_that_draw(tmp_path):
    line = "solve", write(tmp_path, SLIDER), "--out", tmp_path / "out"
    with started(*line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_for(lambda: len(descendants(process.pid)) == 2, process)
        drawing = descendants(process.pid)
        process.send_signal(signal.SIGINT)
        assert finish(process)[0] == 128 + signal.SIGINT
    deadline = time.monotonic() + 5
    while any(map(is_running, drawing)) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(map(is_running, drawing))
