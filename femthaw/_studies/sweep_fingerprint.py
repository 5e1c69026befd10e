"""A digest of all that decides a case's result, by which a later sweep knows it again.

A pickle will not do: it names an imported function without its code, and differs between runs.
Any doubt gives another digest or none, and so costs only a second solve.
"""

import copyreg
import dis
import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

PACKAGE = Path(__file__).resolve().parent.parent
PLAIN = frozenset({type(None), type(...), bool, int, float, complex, str, bytes})

# Code that uses one of these names takes values from where no digest can follow.
OUTSIDE_READS = frozenset(
    {"read", "readline", "readlines", "read_text", "read_bytes", "reader", "DictReader", "load"}
    | {"loadtxt", "genfromtxt", "fromfile", "memmap", "from_csv", "read_csv", "read_table"}
    | {"read_excel", "read_parquet", "read_hdf", "read_json", "read_pickle", "loadmat", "File"}
    | {"open_dataset", "Dataset", "connect", "urlopen", "check_output", "environ", "getenv"}
    | {"input", "random", "default_rng", "eval", "exec", "globals", "import_module", "__import__"}
)
LOG_MODES = ("a", "ab", "at", "a+", "w", "wb", "wt", "x")
ATTRIBUTE_STEPS = ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")
BOOKKEEPING = frozenset(
    {"__builtins__", "__cached__", "__doc__", "__file__", "__loader__", "__path__", "__spec__"}
    | {"__annotations__", "__dict__", "__firstlineno__", "__slotnames__", "__weakref__"}
    | {"__dataclass_fields__", "__dataclass_params__", "__warningregistry__", "_abc_impl"}
)


def fingerprints(cases: Iterable[Any], numerics: dict[str, Any]) -> list[str | None]:
    """For each case solved with these numerics; None where a change could go unseen."""
    bulky: dict[int, tuple[Any, bytes]] = {}
    settings = _digest_or_none((_own_digest(), sorted(numerics.items())), bulky)
    return [settings and _digest_or_none((settings, case), bulky) for case in cases]


def _digest_or_none(value: Any, bulky: dict[int, tuple[Any, bytes]]) -> str | None:
    try:
        return _Walk(bulky).digest(value).hex()[:32]
    except Exception:  # an object that will not give up its state, or code that reads outside
        return None


class _Walk:
    """Through one case. `bulky` holds digests of data, which many cases may share."""

    def __init__(self, bulky: dict[int, tuple[Any, bytes]]) -> None:
        self._bulky = bulky
        self._seen: dict[int, tuple[Any, int]] = {}  # holding each object keeps its id its own

    def digest(self, value: Any) -> bytes:
        if type(value) in PLAIN:
            return _hashed(repr(value).encode())
        if id(value) not in self._bulky and (data := _as_bytes(value)) is not None:
            self._bulky[id(value)] = value, _hashed(data)
        if id(value) in self._bulky:
            return self._bulky[id(value)][1]
        if type(value) is not tuple:  # Python shares equal tuples as it sees fit
            if id(value) in self._seen:
                return _hashed(b"again %d" % self._seen[id(value)][1])
            self._seen[id(value)] = value, len(self._seen)
        kind = type(value).__qualname__.encode()
        return _hashed(kind + b"".join(self.digest(part) for part in _parts(value)))


def _hashed(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def _as_bytes(value: Any) -> bytes | None:
    """Data that refer to nothing else."""
    kind = type(value)
    if kind is np.ndarray and not value.dtype.hasobject:
        return f"array {value.dtype!r} {value.shape}".encode() + value.tobytes()
    if kind in (list, tuple, set, frozenset) and PLAIN.issuperset(map(type, value)):
        return repr(value if kind in (list, tuple) else {"set": sorted(map(repr, value))}).encode()
    return None


def _parts(value: Any) -> Iterable[Any]:
    if type(value) in (list, tuple, set, frozenset):
        return value
    if type(value) is dict:
        return value.items()
    if isinstance(value, ModuleType):
        return _library(value.__name__) or _members(vars(value))
    if isinstance(value, type):
        library = _library(value.__module__)
        return (value.__qualname__, library or (value.__bases__, _members(vars(value))))
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, CodeType):
        return _code_parts(value)
    if isinstance(value, property):
        return (value.fget,)
    if inspect.ismethod(value):
        return (value.__func__, value.__self__)
    if inspect.ismemberdescriptor(value):
        return (value.__name__,)
    return _state(value)


def _members(namespace: Mapping[str, Any]) -> list[tuple[str, Any]]:
    return [(name, value) for name, value in namespace.items() if name not in BOOKKEEPING]


def _state(value: Any) -> Iterable[Any]:
    """What pickling would store, or for a decorator such as `cache` what it wraps."""
    if isinstance(value, staticmethod | classmethod):
        return (value.__func__,)
    if hasattr(value, "py_func"):  # compiled by Numba
        return (value.py_func,)
    reduce = copyreg.dispatch_table.get(type(value))
    state = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(state, str):  # by name alone
        module = getattr(value, "__module__", None) or type(value).__module__
        wrapped = getattr(value, "__wrapped__", None)
        if wrapped is None and not _library(module):
            raise LookupError(f"{state} cannot be looked into")
        return (module, state, wrapped)
    return [list(part) if isinstance(part, Iterator) else part for part in state]


def _function_parts(function: FunctionType) -> Iterable[Any]:
    held = [cell.cell_contents for cell in function.__closure__ or ()]
    bound = (held, function.__defaults__, function.__kwdefaults__, vars(function))
    # Not __module__, which a decorator copies from the function that it wraps.
    if library := _library(function.__globals__.get("__name__", "")):
        name = function.__code__.co_qualname
        return (library, name, bound if "<locals>" in name else None)
    steps = list(_instructions(function.__code__))
    named = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    used = {name: function.__globals__[name] for name in sorted(named & set(function.__globals__))}
    if _reads_outside(steps, named - used.keys(), [*used.values(), *held]):
        raise LookupError(f"{function.__name__} reads from outside")
    return (function.__name__, function.__code__, bound, used)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _reads_outside(steps: list[dis.Instruction], builtins: set[str], values: list[Any]) -> bool:
    """Judged by the names of what the code calls. The user's own variables may have any name."""
    names = builtins | {step.argval for step in steps if step.opname in ATTRIBUTE_STEPS}
    names |= {
        value.__name__
        for value in values
        if inspect.isroutine(value) and _library(getattr(value, "__module__", None) or "")
    }
    imports = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
    opens_to_read = "open" in names and not _keeps_a_log(steps, names)
    return bool(names & OUTSIDE_READS) or opens_to_read or not all(map(_library, imports))


def _keeps_a_log(steps: list[dis.Instruction], names: set[str]) -> bool:
    """Code that reads a file may print and close as well, so those two need a mode to show it."""
    has_mode = any(step.opname == "LOAD_CONST" and step.argval in LOG_MODES for step in steps)
    return "write" in names or (has_mode and bool(names & {"print", "close"}))


def _code_parts(code: CodeType) -> Iterable[Any]:
    """Without the file and the lines, so that moving a function changes nothing."""
    arguments = (code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_flags)
    return (code.co_code, code.co_consts, code.co_names, code.co_exceptiontable, arguments)


@cache
def _library(module: str) -> tuple[str, str] | None:
    """The name and version of an installed module; None for the user's own."""
    top = module.partition(".")[0]
    try:
        spec = find_spec(top) if top != "__main__" else None
    except (ImportError, ValueError):
        return None
    if spec is None or spec.origin is None:
        return None
    if spec.has_location and not _installed_folders() & set(Path(spec.origin).resolve().parents):
        return None
    return module, str(getattr(sys.modules.get(top), "__version__", ""))


@cache
def _installed_folders() -> set[Path]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return {PACKAGE, *(Path(folder).resolve() for folder in folders)}


@cache
def _own_digest() -> bytes:
    """The solver itself, which may change without a new version number."""
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    return _hashed(sys.version.encode() + sources)
