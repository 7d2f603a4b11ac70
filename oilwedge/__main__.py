"""The process of the `oilwedge` command, or of `python -m oilwedge`."""

import contextlib
import os
import sys
from pathlib import Path

_HUGE_PAGES = Path("/sys/kernel/mm/transparent_hugepage/enabled")
_TUNABLE = "glibc.malloc.hugetlb"


def start() -> None:
    _restart_with_huge_pages()
    from oilwedge.cli import main

    main()


def _restart_with_huge_pages() -> None:
    """Linux may give them only on request, and glibc reads that only as it starts. They save up to a tenth."""
    tunables = os.environ.get("GLIBC_TUNABLES", "")
    with contextlib.suppress(OSError):
        if _TUNABLE not in tunables and _is_whole_command() and "[madvise]" in _HUGE_PAGES.read_text():
            environment = os.environ | {"GLIBC_TUNABLES": f"{tunables}:{_TUNABLE}=1".lstrip(":")}
            os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def _is_whole_command() -> bool:
    """Not if another program runs this one in its own process, as that would be started again too."""
    before = [word for word in sys.orig_argv[1 : len(sys.orig_argv) + 1 - len(sys.argv)] if word != "-P"]
    return before == ["-m", "oilwedge"] or (before == sys.argv[:1] and Path(sys.argv[0]).name == "oilwedge")


if __name__ == "__main__":
    start()
