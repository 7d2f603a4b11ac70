"""Spare BLAS threads spin on the other ranks' cores, which makes two ranks slower than one."""

import os
import subprocess
import sys

import pytest

THREADS = "import threadpoolctl; print(max(pool['num_threads'] for pool in threadpoolctl.threadpool_info()))"


@pytest.mark.parametrize("imports", ["numpy, oilwedge", "oilwedge, numpy"])
@pytest.mark.parametrize("asked", [None, 2])
def test_a_script_gets_one_thread_in_either_order_of_imports_unless_it_asks(imports, asked):
    environment = {key: value for key, value in os.environ.items() if not key.endswith("_NUM_THREADS")}
    environment |= {"OPENBLAS_NUM_THREADS": str(asked)} if asked else {}
    found = subprocess.check_output([sys.executable, "-c", f"import {imports}; {THREADS}"], env=environment)
    assert int(found) == min(asked or 1, len(os.sched_getaffinity(0)))
