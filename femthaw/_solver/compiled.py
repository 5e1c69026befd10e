"""The one compiled function, cached on disk."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event

from femthaw._arrays import Array
from femthaw._discretisation.system import StackSystem
from femthaw._jit import OPTIONS
from femthaw._solver.cache import cache_on_disk
from femthaw._stepping.march import march
from femthaw._stepping.state import Stepper

COMPILED_SOURCES = (
    *("_jit.py", "_stepping/*.py", "_discretisation/**/*.py", "_result/stage.py"),
    *("_problem/geometry.py", "_problem/equilibrium.py", "_problem/boundaries.py"),
)
Advance = Callable[[StackSystem, Stepper, Array, Array], tuple[int, int]]


def _source_digest() -> str:
    package = Path(__file__).parent.parent
    sources = [path for pattern in COMPILED_SOURCES for path in package.glob(pattern)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


def _compile_lazily() -> tuple[Advance, bool]:
    """The dispatcher, and whether it found a folder to cache in."""
    # Numba's cache misses changes in the files that `march` calls. It goes by the function's
    # name, though, so a copy named after all those sources is never stale.
    named = FunctionType(march.__code__, march.__globals__)
    named.__qualname__ = f"march_{_source_digest()[:16]}"
    options = {**OPTIONS, "nogil": True}
    dispatcher = numba.njit(**options)(named)
    return dispatcher, cache_on_disk(dispatcher)


_advance, _cached = _compile_lazily()


class _Announcer(event.Listener):
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is _advance:
            once = "This happens once."
            always = "No cache folder is writable: set NUMBA_CACHE_DIR to do this only once."
            message = f"femthaw: compiling the solver (20 to 30 s). {once if _cached else always}"
            print(message, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


def advance(system: StackSystem, stepper: Stepper, stops: Array, rows: Array) -> tuple[int, int]:
    """`march` for a stack, compiled."""
    if getattr(_advance, "overloads", True):
        return _advance(system, stepper, stops, rows)
    with event.install_listener("numba:compile", _Announcer()):
        return _advance(system, stepper, stops, rows)
