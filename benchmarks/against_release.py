"""Whole commands of today's code against release 0.1.0, side by side, on the cases of that release.

    git worktree add ../release 2b8ed65
    ./run python benchmarks/against_release.py ../release [ROW ...]

Both run in this environment, with default settings and a warm form cache. The machine should be idle.
Each time is the least of three runs, taken in turn. The rows of against_ross.py are timed solve against solve,
as the median ratio of several rounds.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from against_ross import WORK
from timing import HERE, Scoreboard, spread

PLAIN, REPEATS = ["--no-fields"], 3
SHORT, SHORT_REPEATS = ("hydro_generator", "two_groove"), 11  # a tenth of a second is mostly noise
# The case, its options, how many times faster it should be, and in what share of the memory.
ROWS = {
    "report": ("tilting_pad", [], 1.7, None),
    "ptfe": ("polymer_lined_pad", [*PLAIN, "--set=solid.lining.material=ptfe", "--set=operation.load=120 kN"], 3, None),
    "fine": ("tilting_pad", [*PLAIN, "--set=solid.thickness=60 mm", "--set=mesh.refine=2"], 2.5, 0.55),
    "journal": ("tilting_pad_journal", [*PLAIN, "--set=mesh.refine=1"], 2, None),
}


def command(checkout, case, options):
    """Seconds, peak gigabytes and the thinnest film."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["solve", HERE.resolve() / "released" / f"{case}.toml", "--out", f"{folder}/out", *options]
        quiet, environment = subprocess.DEVNULL, os.environ | {"PYTHONPATH": str(checkout.resolve())}
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "oilwedge", *arguments], env=environment, stdout=quiet, stderr=quiet
        )
        usage = os.wait4(process.pid, 0)[2]
        seconds, summary = time.perf_counter() - began, json.loads(Path(folder, "out", "summary.json").read_text())
    return seconds, usage.ru_maxrss * 1024 / 1e9, summary["min_film_m"]


def whole_commands(board, checkouts, name):
    case, options, faster, leaner = ROWS[name]
    for checkout in checkouts:  # compiles the forms
        command(checkout, case, ["--no-fields", "--set=mesh.refine=-1", "--set=solver.preset=iterative"])
    runs = [[command(checkout, case, options) for checkout in checkouts] for _ in range(REPEATS)]
    old, new = map(min, zip(*runs, strict=True))
    detail = " to ".join(f"{seconds:.1f} s, {gb:.2f} GB, {film * 1e6:.4g} um" for seconds, gb, film in (old, new))
    board.at_least(f"{name}, times faster", old[0] / new[0], faster, detail)
    if leaner:
        board.at_most(f"{name}, share of the memory", new[1] / old[1], leaner)


def solve_seconds(checkout, name, changes):
    path, usual, _ = WORK[name]
    program = f"from timing import timed; print(timed({str(path)!r}, {usual | changes!r})[0])"
    environment = os.environ | {"PYTHONPATH": f"{checkout.resolve()}{os.pathsep}{HERE.resolve()}"}
    return float(subprocess.check_output([sys.executable, "-P", "-c", program], env=environment))


def solves(board, checkouts, name):
    ways = (checkouts[0], {}), (checkouts[1], {}), (checkouts[1], {"mesh.error_estimate": False})
    rounds = SHORT_REPEATS if name in SHORT else REPEATS
    runs = [[solve_seconds(checkout, name, changes) for checkout, changes in ways] for _ in range(rounds)]
    gains, bare = ([run[0] / run[way] for run in runs] for way in (1, 2))
    board.at_least(f"{name}, times faster", statistics.median(gains), 1, f"{spread(gains)}; no estimate {spread(bare)}")


if __name__ == "__main__":
    board, checkouts = Scoreboard(), (Path(sys.argv[1]), HERE.parent)
    for checkout in checkouts:  # as an install does
        compileall.compile_dir(checkout / "oilwedge", quiet=1)
    for name in sys.argv[2:] or [*ROWS, *WORK]:
        (whole_commands if name in ROWS else solves)(board, checkouts, name)
    sys.exit(board.missed)
