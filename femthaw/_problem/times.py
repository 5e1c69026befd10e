"""Times as users give them: numbers in seconds, timedeltas in any unit, or dates."""

import reprlib
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.dates import EXAMPLE, as_dates, is_date

Time = float | timedelta | date | str | np.timedelta64 | np.datetime64
Times = ArrayLike | Time | Sequence[Time]

DATE_ROUNDING = 1e-6  # s
_REMEDY = "Give a number of seconds, or a timedelta."
_REMEDY_WITH_DATES = f"Give seconds, a timedelta, or a date such as {EXAMPLE}."


class Calendar(NamedTuple):
    """What turns dates into seconds. A date within its rounding of a mark is that mark."""

    origin: datetime | None = None
    marks: Array | None = None  # sorted


NO_DATES = Calendar()


def seconds(name: str, value: object, calendar: Calendar = NO_DATES) -> float:
    """One finite time."""
    if isinstance(value, timedelta) or is_date(value) or _kind(value) in ("m", "M"):
        value = seconds_array(name, value, calendar)
    return checks.number(name, value, _REMEDY_WITH_DATES if calendar.origin else _REMEDY)


def duration(name: str, value: object, calendar: Calendar = NO_DATES) -> float:
    """One time above zero."""
    return checks.positive(name, seconds(name, value, calendar))


def seconds_array(name: str, values: Any, calendar: Calendar = NO_DATES) -> Array:
    """Any number of times, in the shape given."""
    try:
        if _kind(values) == "M":  # before NumPy can drop the time zone of a pandas index
            return _from_dates(name, values, calendar)
        # NumPy would give the numbers in a list the unit of a timedelta among them.
        mixed = isinstance(values, list | tuple) and np.asarray(values).dtype.kind == "m"
        given = np.array(values, dtype=object) if mixed and np.ndim(values) == 1 else values
        given = np.asarray(given)
        if given.dtype.kind in "OU":
            items = [_item(name, item, calendar) for item in given.flat]
            return np.array(items).reshape(given.shape)
        if given.dtype.kind == "m":
            return _from_numpy(name, given)
        if given.dtype.kind == "M":
            return _from_dates(name, given, calendar)
        return given.astype(float, copy=False)
    except CaseError:
        raise
    except (TypeError, ValueError):
        raise CaseError(
            f"{name}={reprlib.repr(values)} is not a list of numbers. "
            f"Give times in seconds, timedeltas, or dates such as {EXAMPLE}."
        ) from None


def _kind(value: object) -> str:
    return getattr(getattr(value, "dtype", None), "kind", "")


def _item(name: str, item: Any, calendar: Calendar) -> float:
    if is_date(item):
        return float(_from_dates(name, item, calendar))
    if hasattr(item, "to_timedelta64"):  # pandas has nanoseconds, which total_seconds drops
        item = item.to_timedelta64()
    if isinstance(item, np.timedelta64):
        return float(_from_numpy(name, np.asarray(item)))
    return item.total_seconds() if isinstance(item, timedelta) else float(item)


def _from_numpy(name: str, given: np.ndarray) -> Array:
    unit, _ = np.datetime_data(given.dtype)
    if unit in ("generic", "M", "Y"):
        raise CaseError(
            f"{name} is a {given.dtype}, whose unit has no fixed length. Give it in days or less."
        )
    return np.asarray(given / np.timedelta64(1, "s"))


def _from_dates(name: str, given: Any, calendar: Calendar) -> Array:
    origin, marks = calendar
    if origin is None:
        raise CaseError(
            f"{name} holds dates, but no one date is t = 0: that takes series with dates, all "
            "from the same origin. Subtract the date of t = 0, which gives timedeltas."
        )
    dates = as_dates(name, given, origin.tzinfo)
    found = np.empty(np.shape(given)) if dates is None else dates.seconds_since(origin)
    if marks is None:
        return found
    nearest = marks[((marks[:-1] + marks[1:]) / 2).searchsorted(found)]
    return np.where(np.abs(found - nearest) <= DATE_ROUNDING, nearest, found)
