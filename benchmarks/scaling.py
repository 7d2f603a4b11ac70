"""Time and memory of a tilting-pad journal up to two million unknowns, and a thrust pad of a million on two ranks.

Two ranks cannot gain more than the machine gives two processes, so two separate solves are timed side by side as well.
"""

import math
import operator
import sys
from concurrent.futures import ThreadPoolExecutor

from timing import HERE, Scoreboard, in_own_process

JOURNAL, PAD = (HERE / "released" / f"{name}.toml" for name in ("tilting_pad_journal", "tilting_pad"))
LARGE = {"solid.thickness": "60 mm", "mesh.refine": 2}
WARM_UP = {"mesh.refine": -1, "solver.preset": "iterative"}  # fills the form cache
SECONDS = operator.itemgetter("seconds")


def growth(board):
    in_own_process(JOURNAL, WARM_UP)
    runs = [in_own_process(JOURNAL, {"mesh.refine": level}) for level in range(3)]
    for run in runs:
        print(f"{run['unknowns']:>9,} unknowns  {run['seconds']:6.1f} s  {run['peak_GB']:.2f} GB")
    last = runs[-1]
    board.at_least("unknowns", last["unknowns"], 2_000_000)
    for run in runs[:-1]:
        power = math.log(last["seconds"] / run["seconds"]) / math.log(last["unknowns"] / run["unknowns"])
        board.at_most(f"from {run['unknowns']:,}, time grows as unknowns to the power", power, 1.15)
    board.at_most("kB an unknown", last["peak_GB"] * 1e6 / last["unknowns"], 4)


def slower_of_two():
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(in_own_process, [PAD] * 2, [LARGE] * 2), key=SECONDS)


def two_ranks(board):
    """Each time is the least of three runs, taken in turn."""
    in_own_process(PAD, WARM_UP)
    runs = [[in_own_process(PAD, LARGE, 1), in_own_process(PAD, LARGE, 2), slower_of_two()] for _ in range(3)]
    alone, shared, separate = (min(each, key=SECONDS) for each in zip(*runs, strict=True))
    side_by_side = separate["seconds"]
    detail = f"{alone['seconds']:.1f} s to {shared['seconds']:.1f} s; two separate solves take {side_by_side:.1f} s"
    detail += f", so the machine allows {2 * alone['seconds'] / side_by_side:.2f}"
    board.at_least("two ranks, times faster", alone["seconds"] / shared["seconds"], 1.8, detail)
    board.at_most("two ranks, change in the film", abs(shared["min_film_m"] / alone["min_film_m"] - 1), 1e-4)


if __name__ == "__main__":
    board, parts = Scoreboard(), {"growth": growth, "two_ranks": two_ranks}
    for name in sys.argv[1:] or parts:
        parts[name](board)
    sys.exit(board.missed)
