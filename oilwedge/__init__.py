"""Finite-element solver for fluid-film thrust and journal bearings."""

import importlib
import os
import sys
from typing import TYPE_CHECKING, Any

from oilwedge.version import __version__ as __version__

# One BLAS thread a rank: the matrices are small, and MPI supplies the parallelism.
_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
if "numpy" in sys.modules and os.environ.keys().isdisjoint(_THREADS):  # its BLAS has read them already
    importlib.import_module("threadpoolctl").threadpool_limits(1, "blas")
for _variable in _THREADS:
    os.environ.setdefault(_variable, "1")

if TYPE_CHECKING:
    from oilwedge.case.reading import load_case
    from oilwedge.case.schema import Case
    from oilwedge.errors import CaseError, SolveError
    from oilwedge.result import Result
    from oilwedge.solving import Solver, solve
    from oilwedge.studies.convergence.study import converge, solve_to_tolerance
    from oilwedge.studies.corners.study import corners
    from oilwedge.studies.distortion.study import compare_distortion
    from oilwedge.studies.optimisation.study import optimise
    from oilwedge.studies.optimisation.study import optimise as optimize
    from oilwedge.studies.sensitivity.study import sensitivities
    from oilwedge.studies.sweep.study import sweep
    from oilwedge.studies.transient.study import transient

__all__ = [
    "Case",
    "CaseError",
    "Result",
    "SolveError",
    "Solver",
    "compare_distortion",
    "converge",
    "corners",
    "load_case",
    "optimise",
    "optimize",
    "sensitivities",
    "solve",
    "solve_to_tolerance",
    "sweep",
    "transient",
]

# Imported on first use, so that `oilwedge --help` starts at once.
_HOMES = {
    "Case": "case.schema",
    "CaseError": "errors",
    "Result": "result",
    "SolveError": "errors",
    "Solver": "solving",
    "compare_distortion": "studies.distortion.study",
    "converge": "studies.convergence.study",
    "corners": "studies.corners.study",
    "load_case": "case.reading",
    "optimise": "studies.optimisation.study",
    "sensitivities": "studies.sensitivity.study",
    "solve": "solving",
    "solve_to_tolerance": "studies.convergence.study",
    "sweep": "studies.sweep.study",
    "transient": "studies.transient.study",
}


def __getattr__(name: str) -> Any:
    name = "optimise" if name == "optimize" else name
    if name not in _HOMES:
        raise AttributeError(f"module 'oilwedge' has no attribute '{name}'")
    return getattr(importlib.import_module(f"oilwedge.{_HOMES[name]}"), name)
