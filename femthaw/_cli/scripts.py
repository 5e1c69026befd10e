"""Running the user's case script, and taking what it defines."""

import runpy
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from femthaw._errors import CaseError


def read_script(path: Path) -> dict[str, Any]:
    """Run the script as Python would, but not its main guard, and return what it defines."""
    if not path.is_file():
        if Path(f"{path}.py").is_file():
            raise CaseError(f"There is no file {path}. Did you mean {path}.py?")
        raise CaseError(f"There is no file {path}. Check the name, or write one with femthaw new.")
    if path.suffix.lower() in (".csv", ".h5", ".xdmf", ".ipynb"):
        raise CaseError(f"{path} is not a Python script. Write one with: femthaw new thaw.py")
    _put_neighbours_first(path.resolve())
    with _running(path):
        return runpy.run_path(str(path), run_name="__case__")


def _put_neighbours_first(script: Path) -> None:
    """For good, as functions may import later; and even before what this command has loaded."""
    sys.path.insert(0, str(script.parent))
    for name in [name for name in sys.modules if name.isidentifier() and name != "femthaw"]:
        loaded = getattr(sys.modules[name], "__spec__", None)
        if loaded and loaded.has_location and name != "__main__":  # built-in modules always win
            beside = PathFinder.find_spec(name, [str(script.parent)])
            if beside and beside.origin not in (None, loaded.origin, str(script)):
                del sys.modules[name]


def cases_of(path: Path) -> list[Any]:
    given = defined(read_script(path), "cases", Iterable, path, "[ft.Case(...), ...]")
    with _running(path):  # a generator runs only now
        cases = list(given)
    if not cases:
        raise CaseError(f"`cases` in {path} is empty. Give it one ft.Case or more.")
    return cases


@contextmanager
def _running(path: Path) -> Iterator[None]:
    arguments, sys.argv = sys.argv, [str(path)]
    try:
        yield
    except (CaseError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise CaseError(f"The script raised {type(error).__name__}: {error}") from error
    finally:
        sys.argv = arguments


def defined(names: dict[str, Any], name: str, kind: Any, path: Path, example: str) -> Any:
    if not isinstance(names.get(name), kind):
        found = (
            f"has `{name}` as a {type(names[name]).__name__}"
            if name in names
            else f"defines no `{name}`"
        )
        raise CaseError(f"{path} {found}. Write `{name} = {example}` outside the main guard.")
    return names[name]
