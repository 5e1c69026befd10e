"""From dates taken apart to seconds since an origin."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

import numpy as np

from femthaw._arrays import Array
from femthaw._logger import zones
from femthaw._logger.column_cells import Integers
from femthaw._logger.days import day_numbers
from femthaw._logger.options import Options
from femthaw._logger.stamps import ABSENT, DAY, SECOND, Stamps

COMMON_YEAR, LEAP_YEAR = 2001, 2004


@dataclass(frozen=True)
class Times:
    seconds: Array
    origin: datetime | None = None
    wall: Integers | None = None  # the clock times, if they are local and their zone is unknown


def dated_times(
    stamps: Stamps, label: str, options: Options, notes: list[str], *, is_typical: bool
) -> Times:
    """`is_typical` says that the file's format is one for typical years."""
    wall = _wall_times(stamps, stamps.year)
    if (spliced := _as_typical_year(stamps, wall, is_typical)) is not None:
        wall = spliced
        if not is_typical:
            notes.append("the months come from different years, and were read as one typical year.")
    notes += _doubt_about_day_and_month(stamps, wall, options.sort)
    in_header = zones.zone_in_header(label)
    offsets = zones.offsets_from_utc(wall, stamps, options.timezone)
    is_local = bool(np.isnan(stamps.offset).any())
    if in_header and options.timezone and is_local:
        notes += _doubt_about_zone(offsets, in_header, options.timezone)
    if options.timezone:
        notes += _doubt_about_season(stamps, wall, options.timezone)
    utc = wall - offsets
    first = int(np.argmin(utc)) if options.sort else 0
    zone = options.timezone or zones.written_zone(stamps, first)
    if options.origin is None:
        zero, origin = utc[first], zones.as_datetime(utc[first])
        origin = origin.replace(tzinfo=UTC).astimezone(zone) if zone else origin
    else:
        origin = options.origin
        zero = _zero(origin, zone, in_header, options, notes)
    return Times((utc - zero) / SECOND, origin, None if zone or in_header else wall)


def yearless_times(stamps: Stamps, sort: bool) -> Array:
    """Days and months alone, which may run over New Year."""
    by_month = stamps.month != ABSENT
    is_leap = np.where(by_month, (stamps.month == 2) & (stamps.day == 29), stamps.day == 366).any()
    wall = _wall_times(stamps, np.full_like(stamps.year, LEAP_YEAR if is_leap else COMMON_YEAR))
    year = (365 + int(is_leap)) * DAY
    wall = wall + year * np.cumsum(np.diff(wall, prepend=wall[0]) < -300 * DAY)
    return (wall - (wall.min() if sort else wall[0])) / SECOND


def _wall_times(stamps: Stamps, year: Integers) -> Integers:
    days, exists = day_numbers(year, stamps.month, stamps.day)
    exists &= (year > 1) & (year < 9999)  # which stand for "never", and leave no room for offsets
    if not exists.all():
        raise stamps.cells.refusal(
            np.argmin(exists), "is no date. Mend it, or give the right time_format=."
        )
    return days * DAY + stamps.clock


def _as_typical_year(stamps: Stamps, wall: Integers, is_typical: bool) -> Integers | None:
    """A typical year takes each month from another year, so sorting would shuffle its seasons."""
    jumps = np.abs(np.diff(wall)) > 300 * DAY
    is_spliced = is_typical or jumps.sum() > 1 or (np.diff(wall)[jumps] < 0).any()
    if not (jumps.any() and is_spliced) or (stamps.month == ABSENT).any():
        return None
    is_leap = ((stamps.month == 2) & (stamps.day == 29)).any()
    year = np.full_like(stamps.year, LEAP_YEAR if is_leap else COMMON_YEAR)
    within_year = _wall_times(stamps, year)
    steps = np.diff(within_year)
    runs_on = (steps[jumps] <= DAY).all() and (np.diff(stamps.month)[jumps] == 1).all()
    if (steps > 0).all() and (runs_on or is_typical):
        return within_year - within_year[0] + wall[0]
    return None


def _doubt_about_day_and_month(stamps: Stamps, wall: Integers, sort: bool) -> list[str]:
    """Sorting rows whose day and month were exchanged would scatter them over the year."""
    steps = np.diff(wall // DAY)
    if not ((steps < 0).any() and (steps > 0).any()):
        return []
    exchanged, exists = day_numbers(stamps.year, stamps.day, stamps.month)
    is_in_order = (np.diff(exchanged) >= 0).all() or (np.diff(exchanged) <= 0).all()
    if not (exists.all() and is_in_order and np.ptp(exchanged) < np.ptp(wall // DAY)):
        return []
    refusal = stamps.cells.refusal(
        np.argmax(steps < 0) + 1,
        "is out of order, but no row would be with day and month exchanged. Give the other "
        "date_order= or time_format=.",
    )
    if not sort:
        raise refusal
    return [str(refusal)]


def _doubt_about_zone(offsets: Integers, in_header: tzinfo, given: tzinfo) -> list[str]:
    if (offsets == -zones.in_utc(zones.EPOCH, in_header)).all():
        return []
    return [
        f"the header says that the times are in {in_header}, but they were read as "
        f"timezone='{given}'. If the header is right, leave timezone= out."
    ]


def _doubt_about_season(stamps: Stamps, wall: Integers, given: tzinfo) -> list[str]:
    """A row marked EST in July may be in standard time, or just loosely labelled."""
    named = np.flatnonzero(stamps.zone != b"")
    for row in named[np.unique(wall[named] // DAY, return_index=True)[1]]:
        written = stamps.zone[row].decode()
        if zones.is_out_of_season(written, wall[row], given):
            return [
                f"line {stamps.cells.lines[row]} is marked {written}, which {given} does not keep "
                "on that day, but was read as local time there. If the logger keeps one time all "
                "year, leave timezone= out, or give a fixed one, such as 'Etc/GMT+5' for UTC-5."
            ]
    return []


def _zero(
    origin: datetime,
    zone: tzinfo | None,
    in_header: tzinfo | None,
    options: Options,
    notes: list[str],
) -> int:
    """The origin, on the scale of the file's times."""
    if zone and not origin.tzinfo and not options.timezone:
        notes.append(
            f"origin={origin} has no time zone, and was taken to be in the file's, {zone}. Give "
            "it a tzinfo, or read the file that it comes from with timezone=."
        )
    if zone or not origin.tzinfo:
        return zones.in_utc(origin, zone or UTC)
    if in_header:
        return zones.in_utc(origin.astimezone(in_header).replace(tzinfo=None), UTC)
    notes.append(
        f"origin={origin} has a time zone, but the file's times have none, and were taken as UTC. "
        "Give their zone, such as timezone='Europe/Berlin' or timezone='UTC'."
    )
    return zones.in_utc(origin, UTC)
