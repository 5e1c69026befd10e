"""Measured boundary data."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._problem.dates import as_dates, as_datetime
from femthaw._problem.times import seconds_array
from femthaw._spelling import suggests_keywords


def _samples(name: str, given: Any) -> Array:
    if getattr(getattr(given, "dtype", None), "kind", "") in ("m", "M"):
        raise CaseError(f"Series {name} are times. Give the times first, and then the readings.")
    try:
        samples = np.array(given, dtype=float)
        if np.ma.is_masked(given):
            samples[given.mask] = np.nan
    except (TypeError, ValueError):
        raise CaseError(f"Series {name} are not all numbers. Give a list of numbers.") from None
    if samples.ndim != 1 or samples.size < 2:
        raise CaseError(f"Series {name} have shape {samples.shape}. Give a list of two or more.")
    if not np.isfinite(samples).all():
        index = np.flatnonzero(~np.isfinite(samples))[0]
        raise CaseError(
            f"Series {name}[{index}] is {samples[index]}. Leave that sample out, as pandas' "
            ".dropna() does."
        )
    samples.flags.writeable = False
    return samples


def _seconds(name: str, given: Any) -> Array:
    if np.ma.is_masked(given):
        raise CaseError(f"Some of the {name} are masked. Leave those out.")
    return seconds_array(name, given)


def _expanded(path: str | PathLike[str]) -> Path:
    if not isinstance(path, str | PathLike):
        raise CaseError(f"path={reprlib.repr(path)} is not a path. Give the name of a file.")
    with suppress(RuntimeError):  # no such user, as in a file named ~lock.csv
        return Path(path).expanduser()
    return Path(path)


@suggests_keywords
@dataclass(frozen=True, eq=False, init=False)
class Series:
    """A boundary value that is linear between samples.

    Attributes:
        times: In seconds, strictly increasing.
        values: In the units of the boundary value it stands for.
        origin: The date and time of t = 0, with its time zone if it has one; None without dates.
    """

    times: Array
    values: Array
    origin: datetime | None

    def __init__(
        self, times: Any, values: ArrayLike, *, origin: datetime | str | None = None
    ) -> None:
        """`times` may also be timedeltas, or dates, which count from `origin` or the first."""
        if origin is not None:
            origin = as_datetime("origin", origin)
        if dates := as_dates("Series times", times, origin.tzinfo if origin else None):
            origin = origin or dates.first
            times = dates.seconds_since(origin)
        object.__setattr__(self, "origin", origin)
        object.__setattr__(self, "times", _samples("times", _seconds("Series times", times)))
        object.__setattr__(self, "values", _samples("values", values))
        if self.times.size != self.values.size:
            raise CaseError(
                f"Series has {self.times.size} times and {self.values.size} values. "
                "Give one value for each time."
            )
        backwards = np.flatnonzero(np.diff(self.times) <= 0)
        if backwards.size:
            index = backwards[0] + 1
            raise CaseError(
                f"Series times[{index}]={self.times[index]:g} does not come after "
                f"{self.times[index - 1]:g}. Sort the samples and drop repeated times."
            )

    @classmethod
    @suggests_keywords
    def from_csv(
        cls,
        path: str | PathLike[str],
        time: str | int | Sequence[str | int] | None = None,
        value: str | int | None = None,
        *,
        time_format: str | None = None,
        header: int | None = None,
        scale: float | None = None,
        time_unit: str | None = None,
        unit: str | None = None,
        date_order: str | None = None,
        timezone: str | None = None,
        origin: datetime | str | None = None,
        repeats: str | None = None,
        sort: bool = False,
        missing: Sequence[str | float] = (),
        decimal: str | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
    ) -> Series:
        """Read a logger or spreadsheet export. Dates count from the first row.

        Only `path` is needed, unless the file is ambiguous: then a `CaseError` names the line and
        the argument that settles it. Missing readings are bridged, with a `DataWarning`.

        Args:
            path: The file.
            time, value: The columns, by name or by position from 0. `time` may be a list.
            time_format: A strptime pattern for the time's columns, joined by spaces.
            header: The line of the names, from 1.
            scale: Multiplies the readings, before their unit is converted.
            time_unit: "ms", "s", "min", "h" or "d". By default as the header says, or else "s".
            unit: "C", "K" or "F". By default as the header says; without one, nothing is converted.
            date_order: "dmy", "mdy" or "ymd".
            timezone: Of local times that change with daylight saving, such as "Europe/Berlin".
            origin: The date and time of t = 0, to line up files that start at different times.
            repeats: Of readings with the same time, keep the "first", the "last" or the "mean".
            sort: Put rows that go back in time in order. Dates then count from the earliest.
            missing: Further texts or numbers that mark a missing reading.
            decimal: ".", "," or " ".
            delimiter: One character.
            encoding: A codec's name, such as "cp1251".
        """
        # Imported here, because the reader is slow to import and most cases do not need it.
        from femthaw._logger.options import checked_options
        from femthaw._logger.read import read_series

        options = checked_options(
            time=time,
            value=value,
            time_format=time_format,
            header=header,
            scale=scale,
            time_unit=time_unit,
            unit=unit,
            date_order=date_order,
            timezone=timezone,
            origin=None if origin is None else as_datetime("origin", origin),
            repeats=repeats,
            sort=sort,
            missing=missing,
            decimal=decimal,
            delimiter=delimiter,
            encoding=encoding,
        )
        times, values, start = read_series(_expanded(path), options)
        return cls(times, values, origin=start)

    def __call__(self, t: Any) -> Any:
        """The value at one time or many: seconds, timedeltas, or dates if there is an origin."""
        if isinstance(t, float):
            earliest = latest = t
        else:
            t = self._in_seconds(t)
            earliest = np.fmin.reduce(t, axis=None, initial=self.times[-1])
            latest = np.fmax.reduce(t, axis=None, initial=self.times[0])
        if earliest < self.times[0] or latest > self.times[-1]:
            outside = earliest if earliest < self.times[0] else latest
            raise CaseError(
                f"t={outside:g} s is outside the series, which covers {self.times[0]:g} to "
                f"{self.times[-1]:g} s. Stay within it, or extend the series."
            )
        near = self._samples_around(t)  # np.interp copies the whole of a read-only array
        return np.interp(t, self.times[near], self.values[near])

    def _samples_around(self, t: float | Array) -> slice | NDArray[np.intp]:
        after = self.times.searchsorted(t)
        if after.ndim == 0:
            return slice(max(int(after) - 2, 0), int(after) + 2)
        if 0 < after.size < self.times.size:
            inner = after.clip(1, self.times.size - 1)
            return np.union1d(inner - 1, inner)
        return slice(None)

    def _in_seconds(self, t: Any) -> Array:
        dates = as_dates("t", t, self.origin.tzinfo if self.origin else None)
        if dates is None:
            return _seconds("t", t)
        if self.origin is None:
            raise CaseError(
                f"t={dates.first} is a date, but the series has no origin. Give seconds or a "
                "timedelta, or make the series with origin=, the date of t = 0."
            )
        return dates.seconds_since(self.origin)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Series)
            and np.array_equal(self.times, other.times)
            and np.array_equal(self.values, other.values)
        )

    def __hash__(self) -> int:
        return hash((self.times.size, self.times[-1], self.values[-1]))

    def __repr__(self) -> str:
        since = f" from {self.origin}" if self.origin else ""
        return (
            f"Series({self.times.size} samples of {self.values.min():.4g} to "
            f"{self.values.max():.4g}, over {self.times[0]:g} to {self.times[-1]:g} s{since})"
        )
