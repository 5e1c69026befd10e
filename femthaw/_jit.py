"""The few Numba conventions that the compiled code follows.

Every kernel is ordinary Python when called from Python, or under NUMBA_DISABLE_JIT=1.
"""

import inspect
from collections import namedtuple
from collections.abc import Callable, Sequence
from functools import wraps
from operator import itemgetter
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numba import types
from numba.extending import overload_method, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "_nrt": False,  # kernels allocate nothing, and reference counts would outweigh the arithmetic
    "error_model": "numpy",  # division by zero gives inf, which Newton's method rejects
    "fastmath": {"contract"},  # fused multiply-add, and nothing that reorders or assumes
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Let compiled code call `function`."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


def subroutine(function: Function) -> Function:
    """A kernel that is called from many places, and so is best compiled just once."""
    return register_jitable(**OPTIONS)(function)


def spliced(function: Function) -> Function:
    """A kernel that is written into its one caller before either is compiled.

    Every level of calls is optimised anew with all that is below it, so this shortens compiling.
    """
    # Numba splices in whatever has these two attributes of its dispatchers. Being no dispatcher,
    # the function still serves plain Python objects.
    vars(function).update(targetoptions={"inline": "always"}, py_func=function)
    return kernel(function)


def dispatched(declaration: Function) -> Function:
    """Let compiled code call the method of this name on any NamedTuple that has one.

    The method is chosen by the tuple's class when the caller is compiled. Passing compiled
    functions as arguments would do the same, but Numba cannot cache that.
    """
    name = declaration.__name__

    @wraps(declaration)  # Numba reads the parameters from here
    def choose(self: Any, *args: Any) -> Any:
        return getattr(self.instance_class, name, None)

    options = {**OPTIONS, "forceinline": True}
    overload_method(types.BaseNamedTuple, name, jit_options=options, strict=False)(choose)
    return declaration


class Record:
    """Declares named scalars that compiled code can read and change in place.

    A subclass lists them as annotations, with defaults of zero; `new` makes the NumPy record.
    """

    row: ClassVar[Callable[..., tuple[float, ...]]]  # its fields by name, for `array`
    _dtype: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        fields = inspect.get_annotations(cls)
        cls.row = namedtuple(cls.__name__, fields, defaults=[0] * len(fields))  # type: ignore[misc]
        # np.record would give the same attributes, at twenty times the cost for each use.
        scalar = type(cls.__name__, (np.void,), {name: _field(name) for name in fields})
        cls._dtype = np.dtype((scalar, np.dtype(list(fields.items()), align=True)))

    @classmethod
    def dtype(cls) -> np.dtype:
        return cls._dtype

    @classmethod
    def array(cls, rows: Sequence[tuple[float, ...]]) -> np.ndarray:
        return np.array(rows, cls._dtype)

    @classmethod
    def new(cls, **values: float) -> Self:
        return cls.array([cls.row(**values)])[0]


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))
