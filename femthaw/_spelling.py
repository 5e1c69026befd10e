"""Suggestions for misspelt names. Nothing here imports a heavy library."""

import inspect
from collections.abc import Callable, Collection, Iterable
from functools import cache, wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

Callee = TypeVar("Callee", bound=Callable[..., Any])


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, with a space before it; or nothing."""
    from difflib import get_close_matches

    by_lower_case = {entry.lower(): entry for entry in known}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def refuse_unknown(
    owner: str, given: Iterable[str], known: Collection[str], kind: type[Exception]
) -> None:
    """Raise `kind` for the first of the `given` keywords that `owner` does not take."""
    for name in given:
        if name not in known:
            choices = f" Use one of: {', '.join(known)}." if known else ""
            raise kind(f"{owner} has no argument {name!r}.{suggestion(name, known)}{choices}")


def no_such_name(module: str, name: str, known: Iterable[str]) -> AttributeError:
    """What a module's ``__getattr__`` raises."""
    message = f"module {module!r} has no attribute {name!r}.{suggestion(name, known)}"
    return AttributeError(message, name=name)  # without obj=, or Python would suggest again


class SuggestsAttributes:
    """A base whose AttributeError names the nearest attribute, also in a notebook."""

    def _hint(self, name: str) -> str:
        return suggestion(name, (own for own in dir(self) if not own.startswith("_")))

    if not TYPE_CHECKING:  # or type checkers would pass any name

        def __getattr__(self, name: str) -> Any:
            # Python's own error will do for a private name, and is the true one for a property.
            if name.startswith("_") or hasattr(type(self), name):
                return object.__getattribute__(self, name)
            message = f"{type(self).__name__!r} object has no attribute {name!r}.{self._hint(name)}"
            raise AttributeError(message, name=name)


def suggests_keywords(callee: Callee) -> Callee:
    """Make the TypeError for an unknown keyword of a function or a class name the nearest one.

    On a dataclass it goes above ``@dataclass``. A function gains a frame, so its warnings need a
    `stacklevel` that is one higher; a class does not.
    """
    if isinstance(callee, type):
        _check_on_creation(callee)
        return callee

    @wraps(callee)
    def checked(*args: Any, **keywords: Any) -> Any:
        _check(callee.__qualname__, callee, keywords)
        return callee(*args, **keywords)

    return cast(Callee, checked)


def _check_on_creation(kind: Any) -> None:
    def create(cls: Any, /, *args: Any, **keywords: Any) -> Any:
        _check(cls.__name__, cls.__init__, keywords)  # a subclass may take more
        return object.__new__(cls)

    # `inspect.signature` and `help` prefer __new__ to __init__.
    kind.__new__ = staticmethod(wraps(kind.__init__, assigned=())(create))


def _check(owner: str, function: Callable[..., Any], keywords: dict[str, Any]) -> None:
    if keywords and (known := _keywords_of(function)) is not None:
        refuse_unknown(owner, keywords, known, TypeError)


@cache
def _keywords_of(function: Callable[..., Any]) -> Collection[str] | None:
    """In the order of the signature; None if it takes any keyword."""
    parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    return dict.fromkeys(
        parameter.name
        for parameter in parameters
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        and parameter.name not in ("self", "cls")
    )
