"""What the timing benchmarks share. Every figure is a ratio of times taken in one run."""

import json
import re
import resource
import statistics
import subprocess
import sys
from pathlib import Path

import oilwedge

HERE = Path(__file__).parent
CASES, EXAMPLES = HERE / "cases", HERE.parent / "examples"


def timed(path, changes=None, repeats=5):
    """The median `seconds` of cold solves in this process, and the last summary."""
    case = oilwedge.load_case(path, changes)
    summaries = [oilwedge.solve(case).summary for _ in range(repeats)]
    return statistics.median(summary["seconds"] for summary in summaries), summaries[-1]


def spread(values):
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def launcher(ranks):
    return [str(Path(sys.executable).with_name("mpiexec")), "-n", str(ranks)] * (ranks > 1)


def in_own_process(path, changes=None, ranks=1):
    """One solve's summary, with the greatest `peak_GB`, PETSc's `flops` and page `faults` of any rank."""
    command = [*launcher(ranks), sys.executable, __file__, str(path), json.dumps(changes or {})]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


class Scoreboard:
    def __init__(self):
        self.missed = False

    def at_most(self, name, value, limit, detail=""):
        self._add(name, value, f"at most {limit}", value <= limit, detail)

    def at_least(self, name, value, limit, detail=""):
        self._add(name, value, f"at least {limit}", value >= limit, detail)

    def _add(self, name, value, target, passed, detail):
        self.missed |= not passed
        print(f"{'pass' if passed else 'MISS'}  {name}: {value:.3g} ({target})  {detail}", flush=True)


def report_one_solve(path, changes):
    from oilwedge.solvers.fem.parallel import ALL  # noqa: I001  (loads the wheel's MPI first)
    from petsc4py import PETSc

    case = oilwedge.load_case(path, changes)
    with oilwedge.Solver() as solver:
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        summary = solver.solve(case).summary
    faults = resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before
    # Not getrusage, whose peak is inherited from the parent process.
    kilobytes = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    own = {"peak_GB": kilobytes * 1024 / 1e9, "flops": PETSc.Log.getFlops(), "faults": faults}
    greatest = {key: max(ALL.allgather(value)) for key, value in own.items()}
    if ALL.rank == 0:
        print(json.dumps(summary | greatest))


if __name__ == "__main__":
    report_one_solve(sys.argv[1], json.loads(sys.argv[2]))
