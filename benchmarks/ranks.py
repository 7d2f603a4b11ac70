"""The thick thermoelastic pad on 1, 2, 4, 8 and 16 ranks, and from that an estimate for a cluster.

    ./run python benchmarks/ranks.py [REFINE [RANKS ...]]

Each run is `oilwedge solve --no-fields` at `mesh.refine = REFINE` (default 2). Only what holds with more ranks than
cores is measured: the answer, the iterations, the memory and the bytes. docs/clusters.md explains the columns.
"""

import collections
import contextlib
import importlib
import io
import itertools
import json
import math
import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import HERE, Scoreboard

from oilwedge.cli.launching import SLEEPING

FILE, THICK = HERE / "released" / "tilting_pad.toml", {"solid.thickness": "60 mm", "solver.max_unknowns": 10**9}
CASE = [str(FILE), *(f"--set={key}={value}" for key, value in THICK.items()), "--no-fields", "--json"]
ANSWERS = ("min_film_m", "max_solid_temperature_degC", "distortion_m")
_TRAFFIC = ("Msg Count", r"Msg Len \(bytes\)")  # lines of PETSc's log
SYSTEMS = ("distortion", "temperature")
UNKNOWNS, RANKS = 50e6, 256  # of the estimate
BANDWIDTH, LATENCY = 0.2e9, 5e-6  # bytes a second for each rank, as 32 share 50 Gbit/s; seconds a message
# What a solve would import as it goes.
IMPORTS = ("gmsh", "scipy.spatial", "oilwedge.solvers.coupling.sequence", "oilwedge.postprocessing.fields.gathering")


def resident(which):
    """Bytes now (VmRSS) or at the peak (VmHWM). Not getrusage, whose peak is inherited from the parent process."""
    return 1024 * int(re.search(rf"{which}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def counting_iterations():
    """Krylov steps by system and size. Call it before the solvers import `solve_checked`."""
    from oilwedge.solvers.fem import checking

    steps, solve_checked = collections.defaultdict(collections.Counter), checking.solve_checked

    def counted(solver, right, solution, name):
        solve_checked(solver, right, solution, name)
        steps[name][right.size] += solver.getIterationNumber()

    checking.solve_checked = counted
    return steps


def petsc_traffic(file):
    """The busiest rank's messages and bytes, and all ranks' bytes, on rank 0. Collective."""
    from petsc4py import PETSc

    viewer = PETSc.Viewer().createASCII(str(file))
    PETSc.Log.view(viewer)
    viewer.destroy()
    if PETSc.COMM_WORLD.rank:
        return {}
    lines = (re.search(rf"^MPI {name}:(.*)", file.read_text(), re.M)[1].split() for name in _TRAFFIC)
    counts, lengths = ([float(word) for word in line] for line in lines)
    return {"messages": counts[0], "bytes": lengths[0], "all_bytes": lengths[-1]}


def measure(folder, options):
    """On every rank of one run."""
    steps, received = counting_iterations(), []
    for module in IMPORTS:
        importlib.import_module(module)
    from mpi4py import MPI
    from petsc4py import PETSc

    from oilwedge.cli import make_app, running

    PETSc.Log.begin()
    MPI.pickle.__init__(pickle.dumps, lambda data: received.append(len(data)) or pickle.loads(data))
    app, imports, began = make_app(), resident("VmRSS"), time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        if status := running.execute(app, ["solve", *CASE, f"--out={folder}", *options]):
            sys.exit(status)
    own = {"memory": resident("VmHWM") - imports, "imports": imports, "objects": sum(received)}
    everyone = MPI.COMM_WORLD.gather(own | {"cpu": time.process_time() - began})
    found = petsc_traffic(folder / "petsc.log")
    if everyone:
        found |= {key: max(rank[key] for rank in everyone) for key in everyone[0]}
        found |= {name: steps[name][max(steps[name])] for name in SYSTEMS}
        (folder / "measured.json").write_text(json.dumps(found | {"ranks": len(everyone)}))


def run(ranks, *options):
    launcher = [Path(sys.executable).with_name("mpiexec"), "-n", str(ranks), sys.executable, "-m", "mpi4py"]
    with tempfile.TemporaryDirectory() as folder:
        command = [*launcher, __file__, "--measure", folder, *options]
        ended = subprocess.run(command, env=SLEEPING | os.environ, capture_output=True, text=True)
        if ended.returncode:
            sys.exit(f"the run on {ranks} ranks failed:\n{ended.stderr}")
        summary, measured = (json.loads(Path(folder, f"{name}.json").read_text()) for name in ("summary", "measured"))
    return summary | measured


HEADER = """\
| Ranks | Film, µm | Sweeps | Elastic steps | Heat steps | Greatest rank, MB | PETSc sends, MB: busiest rank | All ranks | Other data in, MB |
|---|---|---|---|---|---|---|---|---|"""  # noqa: E501


def row(run):
    counts = [run[key] for key in ("iterations", *SYSTEMS)]
    sizes = [f"{run['memory'] / 1e6:.0f}", *(f"{run[key] / 1e6:.1f}" for key in ("bytes", "all_bytes", "objects"))]
    return "| " + " | ".join(map(str, [run["ranks"], f"{run['min_film_m'] * 1e6:.4f}", *counts, *sizes])) + " |"


def cut_on_rank_0():
    """The unknowns of the first mesh that is as large as the estimate's, and the seconds and bytes to share it out."""
    for module in IMPORTS:
        importlib.import_module(module)
    from oilwedge import load_case, solving
    from oilwedge.meshes.layout import make_layout
    from oilwedge.solvers.film.sharing import share_layout

    cases = (load_case(FILE, THICK | {"mesh.refine": refine}) for refine in itertools.count())
    plan = next(plan for _, plan in map(solving.check, cases) if plan.unknowns >= UNKNOWNS)
    before, began = resident("VmRSS"), time.process_time()
    pickle.dumps(share_layout(make_layout(plan), RANKS, extruded=True))
    return plan.unknowns, time.process_time() - began, resident("VmHWM") - before


def estimate(runs):
    """Lines of text. It needs one rank and at least two other counts."""
    one, before, last = runs[0], runs[-2], runs[-1]
    each, unknowns = UNKNOWNS / RANKS, one["unknowns"]
    larger = each / (unknowns / last["ranks"])  # a rank's share, over the smallest that was measured
    slope, fixed = np.polyfit([unknowns / run["ranks"] for run in runs[1:]], [run["memory"] for run in runs[1:]], 1)
    low, high = sorted(last["imports"] + beyond for beyond in (fixed + slope * each, last["memory"] * larger))
    steps = [sum(run[name] for name in SYSTEMS) for run in (one, before, last)]
    power = max(math.log(steps[2] / steps[1]) / math.log(last["ranks"] / before["ranks"]), 0)
    more = (RANKS / last["ranks"]) ** power
    sent = last["bytes"] * larger ** (2 / 3) * more
    work = one["cpu"] / unknowns * each * steps[2] / steps[0] * more
    network = sent / BANDWIDTH + LATENCY * more * last["messages"]
    cut, seconds, size = cut_on_rank_0()
    return [
        f"One rank took {one['cpu']:.0f} s of CPU. On {last['ranks']}, the busiest sent {last['messages']:,.0f} "
        f"messages. A line through the runs on several ranks gives "
        f"{fixed / 1e6:.0f} MB and {slope / 1e3:.1f} kB for each of a rank's unknowns.",
        f"Rank 0 took {seconds:.1f} s and {size / 1e6:.0f} MB to lay out {cut / 1e6:.0f} million unknowns and cut "
        f"them into {RANKS} shares.",
        "",
        f"| {UNKNOWNS / 1e6:.0f} million unknowns on {RANKS} ranks | Estimate |",
        "|---|---|",
        f"| Memory of a rank, with its imports | {low / 1e9:.1f} to {high / 1e9:.1f} GB |",
        f"| Krylov steps, over one rank's | {steps[2] * more / steps[0]:.1f} |",
        f"| Sent by a rank | {sent / 1e6:,.0f} MB |",
        f"| Time, at least | {work + network + seconds:.0f} s, of which {work:.0f} are work |",
    ]


def main(refine=2, *counts):
    run(1, "--set=mesh.refine=-1", "--set=solver.preset=iterative")  # fills the form cache
    options, runs, board = [f"--set=mesh.refine={refine}"], [], Scoreboard()
    print(HEADER)
    for ranks in sorted({1, *(counts or (2, 4, 8, 16))}):
        runs.append(run(ranks, *options))
        print(row(runs[-1]), flush=True)
    one, last = runs[0], runs[-1]
    print(f"\n{one['unknowns']:,} unknowns. The imports take another {last['imports'] / 1e6:.0f} MB on each rank.\n")
    changes = [abs(run[key] / one[key] - 1) for run in runs for key in ANSWERS]
    board.at_most("greatest change in the film, the pad's temperature or its distortion", max(changes), 1e-4)
    if last["ranks"] == 16:
        board.at_most("greatest memory of 16 ranks over one rank's", last["memory"] / one["memory"], 0.2)
    if len(runs) > 2:
        print("", *estimate(runs), sep="\n")
    return int(board.missed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]), sys.argv[3:])
    else:
        sys.exit(main(*map(int, sys.argv[1:])))
