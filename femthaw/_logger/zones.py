"""From the time on the wall to the time that has passed."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np

from femthaw._errors import CaseError
from femthaw._logger.column_cells import Integers
from femthaw._logger.stamps import DAY, HOUR, SECOND, Stamps

EPOCH = datetime(1970, 1, 1)
MICROSECOND = timedelta(microseconds=1)
_IN_HEADER = re.compile(r"(?<![a-z])(?:UTC|GMT)(?![a-z]) ?(?:([-+]) ?(\d\d?):?(\d\d)?)?", re.I)


def as_datetime(microseconds: int | np.integer) -> datetime:
    return EPOCH + int(microseconds) * MICROSECOND


def zone_in_header(label: str) -> timezone | None:
    """As in "Date Time, GMT-05:00" or "time(UTC)"."""
    match = _IN_HEADER.search(label)
    if match is None or int(match[2] or 0) > 23:
        return None
    east = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
    return timezone(-east if match[1] == "-" else east)


def written_zone(stamps: Stamps, row: int) -> tzinfo | None:
    offset = float(stamps.offset[row])
    return None if np.isnan(offset) else timezone(timedelta(seconds=offset))


def offsets_from_utc(wall: Integers, stamps: Stamps, zone: tzinfo | None) -> Integers:
    """As written in each row, or else those of `zone`, or else zero."""
    is_local = np.isnan(stamps.offset)
    offsets = np.nan_to_num(stamps.offset).astype(np.int64) * SECOND
    if zone is None:
        differs = (is_local != is_local[0]) | (stamps.zone != stamps.zone[0])
        if differs.any():
            raise stamps.cells.refusal(
                np.argmax(differs),
                "names its time zone differently from the rows before. Give the zone of the local "
                "times, such as timezone='Europe/Berlin'.",
            )
        return offsets
    # Asking the zone once for each day leaves only the days on which the clocks change.
    days, day_of_row = np.unique(wall // DAY, return_inverse=True)
    at_start = np.array([_offset(day * DAY, zone, 0) for day in days])[day_of_row]
    at_end = np.array([_offset((day + 1) * DAY - 1, zone, 1) for day in days])[day_of_row]
    offsets = np.where(is_local, at_start, offsets)
    direction = -1 if np.sign(np.diff(wall)).sum() < 0 else 1
    for row in np.flatnonzero(is_local & (at_start != at_end))[::direction]:
        before = row - direction
        previous = wall[before] - offsets[before] if 0 <= before < wall.size else None
        offsets[row] = _offset_on_day_of_change(wall[row], stamps, row, zone, previous)
    return offsets


def _offset(wall: int, zone: tzinfo, fold: int) -> int:
    return (zone.utcoffset(as_datetime(wall).replace(fold=fold)) or timedelta()) // MICROSECOND


def _offset_on_day_of_change(
    wall: int, stamps: Stamps, row: int, zone: tzinfo, previous: int | None
) -> int:
    """When clocks go back an hour comes twice; it is the second if the first is already past."""
    offsets = [_offset(wall, zone, fold) for fold in (0, 1)]
    if offsets[0] == offsets[1]:
        return offsets[0]
    if offsets[0] < offsets[1]:
        # A logger may stamp the end of an interval with the very time at which the clocks jump.
        follows = stamps.cells.lines.size > row + 1 and _is_not_next(stamps, row, offsets)
        if _offset(wall - 1, zone, 0) == _offset(wall - 1, zone, 1) and follows:
            return offsets[0]
        raise _skipped_hour(stamps, row, zone)
    for fold in (0, 1):
        if zone.tzname(as_datetime(wall).replace(fold=fold)) == stamps.zone[row].decode():
            return offsets[fold]
    first, second = offsets
    return second if previous is not None and wall - first <= previous else first


def _is_not_next(stamps: Stamps, row: int, offsets: list[int]) -> bool:
    """Whether the next row lies beyond the hour that is skipped."""
    return bool((stamps.clock[row + 1] - stamps.clock[row]) % DAY > offsets[1] - offsets[0])


def _skipped_hour(stamps: Stamps, row: int, zone: tzinfo) -> CaseError:
    return stamps.cells.refusal(
        row,
        f"never was in {zone}, where the clocks skipped that hour. The logger keeps one time all "
        "year: leave out timezone=, or give a fixed one, such as 'Etc/GMT-1' for UTC+1.",
    )


def is_out_of_season(name: str, wall: int, zone: tzinfo) -> bool:
    """Whether `zone` goes by this abbreviation in another season, but not around this time."""

    def names(*days: int) -> set[str | None]:
        return {zone.tzname(as_datetime(wall + day * DAY)) for day in days}

    return name not in names(-1, 0, 1) and name in names(-270, -180, -90, 90, 180, 270)


def in_utc(moment: datetime, zone_if_naive: tzinfo) -> int:
    aware = moment if moment.tzinfo else moment.replace(tzinfo=zone_if_naive)
    return (aware - EPOCH.replace(tzinfo=UTC)) // MICROSECOND


def may_be_clock_change(wall: int) -> bool:
    """Nearly everywhere, clocks change early on a Sunday in spring or autumn."""
    moment = as_datetime(wall)
    return moment.weekday() == 6 and moment.month in (3, 4, 9, 10, 11) and wall % DAY <= 4 * HOUR
