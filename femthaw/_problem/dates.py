"""Dates from Python, NumPy, pandas or ISO text, as seconds since an origin; and back."""

import re
import reprlib
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from femthaw._arrays import Array
from femthaw._errors import CaseError

EXAMPLE = "'2024-03-01 12:00'"
_DATE_TEXT = re.compile(r"\s*\d{4}-\d\d?-")


@dataclass(frozen=True)
class Dates:
    moments: NDArray[np.datetime64]  # in UTC, if they have a time zone
    first: datetime

    def seconds_since(self, origin: datetime) -> Array:
        if _is_aware(origin) != _is_aware(self.first):
            has, lacks = ("origin", "dates") if _is_aware(origin) else ("dates", "origin")
            raise CaseError(
                f"Of the origin, {origin}, and the dates, such as {self.first}, only the {has} "
                f"can be placed in a time zone. Give the {lacks} one too, with "
                ".replace(tzinfo=...) or pandas' .tz_localize(...)."
            )
        return np.asarray((self.moments - _moment(origin)) / np.timedelta64(1, "s"))


def as_dates(name: str, given: Any, zone: tzinfo | None = None) -> Dates | None:
    """One date or many, in the shape given; None if `given` holds something else."""
    if getattr(getattr(given, "dtype", None), "kind", "") == "M" and np.size(given):
        # NumPy has no time zones, but the first element of a pandas index does.
        moments = np.asarray(given, dtype="datetime64[us]")
        first = next(iter(given)) if np.ndim(given) == 1 else None
        items = [first if isinstance(first, datetime) else moments.flat[0]]
    elif is_date(given) or (np.iterable(given) and is_date(next(iter(given), None))):
        objects = np.array(given, dtype=object)
        items = [
            as_datetime(f"{name}[{index}]" if objects.ndim else name, item, zone)
            for index, item in enumerate(objects.flat)
        ]
        if len(set(map(_is_aware, items))) > 1:
            raise CaseError(f"Only some of the {name} have a time zone. Give all of them one.")
        moments = np.array([_moment(item) for item in items]).reshape(objects.shape)
    else:
        return None
    if np.isnat(moments).any():
        raise CaseError(f"{name}[{np.argmax(np.isnat(moments))}] is NaT. Leave that one out.")
    return Dates(moments, as_datetime(name, items[0]))


def as_datetime(name: str, given: Any, zone: tzinfo | None = None) -> datetime:
    """A plain datetime, with its time zone. Text that names none is read in `zone`."""
    if isinstance(given, str):
        return _from_text(name, str(given), zone)
    moment = given.astype("datetime64[us]").item() if isinstance(given, np.datetime64) else given
    if not isinstance(moment, date) or moment != moment:  # pandas' NaT passes for a datetime
        raise CaseError(f"{name}={reprlib.repr(given)} is not a date. Give a datetime.datetime.")
    if isinstance(moment, datetime):
        return datetime.combine(moment.date(), moment.timetz())
    return datetime.combine(moment, time())


def is_date(given: object) -> bool:
    if isinstance(given, str):
        return bool(_DATE_TEXT.match(given))
    return isinstance(given, date | np.datetime64)


def date_after(origin: datetime, seconds: float) -> datetime:
    """In the origin's time zone. Python would add on the wall clock, which jumps twice a year."""
    elapsed = timedelta(seconds=seconds)
    if _is_aware(origin):
        return (origin.astimezone(UTC) + elapsed).astimezone(origin.tzinfo)
    return origin + elapsed


def date_text(origin: datetime, seconds: float) -> str:
    """To the nearest second, in a form that is taken as a time."""
    return date_after(origin, seconds + 0.5).isoformat(" ", "seconds")


def _from_text(name: str, text: str, zone: tzinfo | None) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise CaseError(
            f"{name}={reprlib.repr(text)} is not a date. Write it like {EXAMPLE}."
        ) from None
    if zone is None or _is_aware(moment):
        return moment
    # Not by replace(tzinfo=zone): a zone of pytz would keep the offset of the origin's season.
    as_utc = moment.replace(tzinfo=UTC)
    offsets = {(as_utc + timedelta(days)).astimezone(zone).utcoffset() for days in (-1, 1)}
    candidates = [(as_utc - offset).astimezone(zone) for offset in offsets if offset is not None]
    found = [own for own in candidates if own.replace(tzinfo=None) == moment]
    if len(found) != 1:
        raise CaseError(
            f"{name}={text!r} comes {'twice' if found else 'never'} in {zone}, as the clocks "
            f"change. Add its offset from UTC, as in '{moment}{candidates[0]:%z}'."
        )
    return found[0]


def _is_aware(moment: datetime) -> bool:
    return moment.utcoffset() is not None


def _moment(moment: datetime) -> np.datetime64:
    in_utc = moment.astimezone(UTC) if _is_aware(moment) else moment
    return np.datetime64(in_utc.replace(tzinfo=None), "us")
