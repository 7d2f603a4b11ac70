"""Time and memory of a tilting-pad journal up to two million unknowns, and a thrust pad of a million on two ranks.

Two ranks cannot gain more than the machine gives two processes, so two copies of the whole solve are timed as well.
The work that the busier rank does is counted too, which no other load on the machine changes.
"""

import math
import statistics
import subprocess
import sys

from timing import HERE, Scoreboard, in_own_process, launcher, spread

import oilwedge

JOURNAL, PAD = (HERE / "released" / f"{name}.toml" for name in ("tilting_pad_journal", "tilting_pad"))
LARGE = {"solid.thickness": "60 mm", "mesh.refine": 2}
WARM_UP = {"mesh.refine": -1, "solver.preset": "iterative"}  # fills the form cache
ROUNDS = 5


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


def copies_in_step():
    """On each of two ranks: the whole solve, waiting for the other at every Krylov step as a shared solve must."""
    from oilwedge.solvers.fem.parallel import ALL, ALONE
    from oilwedge.solvers.heat.equations import Equations
    from oilwedge.solvers.solid.stiffness import Unassembled

    def waiting(multiply):
        return lambda *arguments: (ALL.barrier(), multiply(*arguments))[1]

    Equations.mult, Unassembled.mult = waiting(Equations.mult), waiting(Unassembled.mult)
    seconds = max(ALL.allgather(oilwedge.solve(oilwedge.load_case(PAD, LARGE), comm=ALONE).summary["seconds"]))
    if ALL.rank == 0:
        print(seconds)


def two_ranks(board):
    """Each figure is the median of its ratios in five rounds."""
    in_own_process(PAD, WARM_UP)
    control = [*launcher(2), sys.executable, __file__, "--copies"]
    rounds = [
        (in_own_process(PAD, LARGE, 1), in_own_process(PAD, LARGE, 2), float(subprocess.check_output(control)))
        for _ in range(ROUNDS)
    ]
    gains = [alone["seconds"] / shared["seconds"] for alone, shared, _ in rounds]
    board.at_least("two ranks, times faster", statistics.median(gains), 1.8, spread(gains))
    print(f"the machine allows {spread([2 * alone['seconds'] / copies for alone, _, copies in rounds])}")
    print(f"against two copies in step {spread([copies / shared['seconds'] for _, shared, copies in rounds])}")
    alone, shared, _ = rounds[0]
    for key, name in (("flops", "PETSc's arithmetic"), ("faults", "memory first touched")):
        print(f"{name} on the busier rank allows {alone[key] / shared[key]:.2f}")
    board.at_most("two ranks, change in the film", abs(shared["min_film_m"] / alone["min_film_m"] - 1), 1e-4)


def coarser_meshes(_):
    """The large solve starts from these, which are too small to share well."""
    start = LARGE | {"mesh.refine": 1, "mesh.error_estimate": False}
    rounds = [[in_own_process(PAD, start, ranks)["seconds"] for ranks in (1, 2)] for _ in range(ROUNDS)]
    print(f"the coarser meshes take {spread([one for one, _ in rounds])} s on one rank")
    print(f"and on two gain {spread([one / two for one, two in rounds])}")


if __name__ == "__main__":
    board, parts = Scoreboard(), {part.__name__: part for part in (growth, two_ranks, coarser_meshes)}
    if sys.argv[1:] == ["--copies"]:
        sys.exit(copies_in_step())
    for name in sys.argv[1:] or parts:
        parts[name](board)
    sys.exit(board.missed)
