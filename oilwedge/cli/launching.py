"""Starting under MPI, and ending every rank when one fails."""

import contextlib
import ctypes
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from oilwedge.errors import CaseError

if TYPE_CHECKING:
    from oilwedge.solvers.fem.parallel import Comm

# The first that is set counts. Under `mpiexec -pmi-port` MPICH gives only the number of ranks on this node.
_SIZE_VARIABLES = ("OILWEDGE_RANKS", "PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_NUM_TASKS")
_COPIES = "they would overwrite each other's results"
_SEPARATE = "If they are meant to be separate runs, give each its own --out and set OILWEDGE_RANKS=1"
_PR_SET_PDEATHSIG = 1
# With these a rank of MPICH sleeps while it waits, and leaves its core to the others.
SLEEPING = {"MPIR_CVAR_ENABLE_HEAVY_YIELD": "1", "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1"}
SLEEPING |= {"MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "0"}


def _number(name: str) -> int | None:
    text = os.environ.get(name, "")
    return int(text) if text.isdecimal() else None


def _announcement() -> tuple[str, int]:
    """The variable in which a launcher says how many ranks it started, and that number. This needs no MPI."""
    names = _SIZE_VARIABLES if _is_job_script() else (*_SIZE_VARIABLES, "SLURM_NTASKS")
    return next(((name, size) for name in names if (size := _number(name)) is not None), ("", 1))


def _is_job_script() -> bool:
    """The script of `sbatch` and the shell of `salloc` see the job's SLURM_NTASKS too, but run only once."""
    return "SLURM_JOB_ID" in os.environ and "SLURM_STEP_ID" not in os.environ and not _number("SLURM_PROCID")


def idle_tasks() -> str | None:
    """A warning, if SLURM has allotted several tasks and no launcher has started them."""
    if (tasks := _number("SLURM_NTASKS") or 1) == 1 or _announcement()[0] or is_launched():
        return None
    return f"SLURM_NTASKS is {tasks}, but this runs on one rank; start it with srun or mpiexec to use them all"


def is_launched() -> bool:
    """Raises `CaseError` if there may be other copies of this process, and no way to tell whether MPI joins them."""
    name, size = _announcement()
    if "PMI_PORT" in os.environ and not name:
        remedy = "start it without -pmi-port, or set OILWEDGE_RANKS to the number of ranks"
        raise CaseError(
            f"PMI_PORT is set, but not the number of ranks; if mpiexec's copies are not joined, {_COPIES}; {remedy}"
        )
    return size > 1 or "PMIX_RANK" in os.environ or ("PMI_PORT" in os.environ and name != "OILWEDGE_RANKS")


def world() -> "Comm":
    import oilwedge.solvers  # noqa: F401, I001  (loads the wheel's MPI first)
    from mpi4py import MPI
    from petsc4py import PETSc  # noqa: F401

    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGPIPE):  # PETSc takes these as it starts, and would abort
        signal.signal(number, signal.getsignal(number) or signal.SIG_DFL)
    name, size = _announcement()
    if MPI.COMM_WORLD.size < size:
        raise CaseError(_unjoined(name, size))
    return MPI.COMM_WORLD


def _unjoined(name: str, size: int) -> str:
    if not name.startswith("SLURM"):
        return "this mpiexec is not the one that DOLFINx was built for; use the one beside Python, or --ranks"
    return (
        f"srun started {size} copies ({name}) that MPI has not joined, so {_COPIES}; use srun --mpi=pmi2 or "
        f"--mpi=pmix, as your MPI was built, or mpiexec, or srun --ntasks=1. {_SEPARATE}"
    )


def relaunch(ranks: int, arguments: list[str], *, capture: bool) -> tuple[int, str]:
    """Run the same command under mpiexec. Returns its exit status, and its standard output if that is captured."""
    launcher = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
    if launcher is None:
        raise CaseError("needs mpiexec, which is neither beside Python nor on PATH; install MPI", "--ranks")
    crowded = SLEEPING if ranks > (os.cpu_count() or 1) else {}
    with subprocess.Popen(
        [launcher, "-n", str(ranks), sys.executable, "-P", "-m", "oilwedge", *arguments],
        env=crowded | os.environ | {"OILWEDGE_RANKS": str(ranks), "COLUMNS": str(shutil.get_terminal_size().columns)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE if capture else None,
        text=True,
        process_group=0,  # so that Ctrl-C comes here alone and is reported once
        preexec_fn=_die_with_parent,
    ) as child:
        try:
            output = child.communicate()[0] or ""
        except KeyboardInterrupt:
            child.kill()  # its proxies then end the ranks
            raise
    return (child.returncode if child.returncode >= 0 else 128 - child.returncode), output


def _die_with_parent() -> None:
    """Otherwise a SIGKILL would leave the ranks running. Only Linux has this call."""
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # a process group of its own may still write to the terminal
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def all_arrive(comm: "Comm", seconds: float) -> bool:
    """Whether every rank makes this call within the time."""
    request, deadline = comm.Ibarrier(), time.monotonic() + seconds
    while not request.Test():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True
