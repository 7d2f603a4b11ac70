"""Compiles forms into a private cache that survives kills and simultaneous runs."""

import atexit
import contextlib
import fcntl
import functools
import os
import shutil
import tempfile
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any

import dolfinx
import platformdirs
import ufl
from dolfinx import fem

from oilwedge.solvers.fem.parallel import Comm, on_root

_FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fassociative-math", "-fno-signed-zeros", "-fno-trapping-math"]
_COMPILED: dict[Hashable, tuple[list[Any], Any]] = {}  # each with its stand-ins for the coefficients


def _flags(comm: Comm) -> list[str]:
    """Not -march=native, as unlike processors may share the cache. Named flags are part of each file's name."""
    return _FLAGS + ["-mavx2", "-mfma"] * all(comm.allgather(_has_avx2()))


@functools.cache
def _has_avx2() -> bool:
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open() as info:
        return any({"avx2", "fma"} <= set(line.split()) for line in info if line.startswith("flags"))
    return False


def cache_folder() -> Path:
    root = os.environ.get("OILWEDGE_CACHE") or platformdirs.user_cache_dir("oilwedge")
    return Path(root).expanduser().absolute() / f"forms-{dolfinx.__version__}"


def compile_form(form: Any, comm: Comm) -> Any:
    """Collective. Raises `OSError` if the form cannot be compiled."""
    with _compiling(comm) as options:
        return fem.form(form, jit_options=options)


def reused_form(terms: Callable[..., Any], space: Any, *coefficients: Any) -> Any:
    """As `compile_form` of `terms(space, *coefficients)`, but UFL's work is done once for all meshes of a kind."""
    comm, elements = space.mesh.comm, [part.ufl_element() for part in (space, *coefficients)]
    geometry = space.mesh.ufl_domain().ufl_coordinate_element()
    key = terms, geometry, *elements
    if not all(comm.allgather(key in _COMPILED)):
        domain = ufl.Mesh(geometry)
        tests, *others = (ufl.FunctionSpace(domain, element) for element in elements)
        unknown = [ufl.Coefficient(other) for other in others]
        with _compiling(comm) as options:
            _COMPILED[key] = unknown, fem.compile_form(comm, terms(tests, *unknown), jit_options=options)
    unknown, compiled = _COMPILED[key]
    spaces = [space] * len(compiled.ufl_form.arguments())
    return fem.create_form(compiled, spaces, space.mesh, {}, dict(zip(unknown, coefficients, strict=True)), {})


@contextlib.contextmanager
def _compiling(comm: Comm) -> Iterator[dict[str, Any]]:
    flags = _flags(comm)
    with contextlib.ExitStack() as stack:
        folder = on_root(comm, lambda: stack.enter_context(_locked_cache()))
        try:
            yield {"cache_dir": folder, "cffi_extra_compile_args": flags, "timeout": 60}
        except Exception as error:  # cffi and DOLFINx wrap the compiler's failure in several types
            remedy = "check that a C compiler is installed and that the disk has room"
            raise OSError(f"could not compile into {folder} ({str(error)[:200]}); {remedy}") from error


@contextlib.contextmanager
def _locked_cache() -> Iterator[Path]:
    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / "lock").open("a")
    except OSError:
        folder = _scratch_copy(folder)
        lock = (folder / "lock").open("a")
    with lock:
        with contextlib.suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(lock, fcntl.LOCK_EX)
            _clear_unfinished(folder)
        yield folder


def _clear_unfinished(folder: Path) -> None:
    """A killed compiler leaves a C file without its mark, for which later runs would wait in vain."""
    for source in folder.glob("*.c"):
        if not source.with_suffix(".c.cached").exists():
            for leftover in folder.glob(f"{source.stem}.*"):
                leftover.unlink(missing_ok=True)


@functools.cache
def _scratch_copy(folder: Path) -> Path:
    """A cache for this process alone, when the usual one cannot be written."""
    scratch = Path(tempfile.mkdtemp(prefix="oilwedge-forms-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    with contextlib.suppress(OSError):
        shutil.copytree(folder, scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)
    scratch.chmod(0o700)
    return scratch
