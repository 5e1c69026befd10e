"""Times that are no dates: plain numbers, clock times and durations."""

from contextlib import suppress

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._logger import names, units
from femthaw._logger.column_cells import Cells, Integers
from femthaw._logger.date_patterns import DURATION, parts_by
from femthaw._logger.days import day_numbers
from femthaw._logger.numbers import GAP_CODES, mark_of_file, mixed_units, read_numbers, usual_mark
from femthaw._logger.options import Options
from femthaw._logger.stamps import ABSENT, DAY, SECOND, Written, formatted_stamps
from femthaw._logger.table import Column, Table

UNIX_TIMES_FROM = 1e8  # s; no run starts three years late
LATEST_DATE = 5e11  # s; even Julian days count from less long ago
SPREADSHEET_DAYS = (2e4, 8e4)
SAMPLE_ROWS = 200
_LIKE_NUMBERS = (
    *("%H%M", "%H%M%S", "%H.%M", "%y%m%d", "%y%m%d%H", "%y%m%d%H%M", "%y%m%d%H%M%S"),
    *("%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y", "%Y%j", "%Y%j%H%M"),
)


def clock_times(cells: Cells, column: Column, options: Options) -> Array:
    """Times of day, or durations. `time_unit` is that of the first field, if there are only two."""
    label = column.label.lower()
    unit = options.time_unit or (60.0 if "mm:ss" in label and "h:" not in label else None)
    clock = np.zeros(len(cells), np.int64)
    for group in cells.groups():
        parts = parts_by(DURATION, group.shape)
        if parts is None:
            raise cells.refusal(group.rows[0], "is not a time such as 13:05:00. Mend it.")
        written = Written(cells, group, parts)
        as_hours = written.clock() + 60 * written.millionths("minute_fraction")
        # A spreadsheet shows 12:34.5 for minutes and seconds.
        first_field = unit or (60.0 if "minute_fraction" in parts else 3600.0)
        factor = 1 if "second" in parts else first_field / 3600
        clock[group.rows] = np.round(as_hours * factor) + written.number("days") * DAY
    return across_midnights(clock, cells, options.sort)


def across_midnights(clock: Integers, cells: Cells, sort: bool) -> Array:
    steps = np.diff(clock)
    direction = -1 if ((steps < 0) & (steps > -DAY / 2)).sum() > (steps > 0).sum() else 1
    midnights = (direction * steps < -DAY / 2) & (clock.max() <= DAY)
    clock = clock + direction * DAY * np.cumsum(np.append(0, midnights))
    backwards = direction * np.diff(clock) < 0
    if midnights.any() and backwards.any():
        raise cells.refusal(
            np.argmax(backwards) + 1,
            "is out of order, and without dates nothing tells its day. Add a column of dates, or "
            "put the rows in order.",
        )
    return (clock - (clock.min() if sort else clock[0])) / SECOND


def numeric_times(table: Table, cells: Cells, column: Column, options: Options) -> Array:
    mark = options.decimal or _mark_that_keeps_order(cells, column) or mark_of_file(table)
    found = read_numbers(cells, column, mark, usual_mark(table))
    numbers = found.values
    is_gap = np.isin(numbers, GAP_CODES)
    unfit = ~np.isfinite(numbers) | (is_gap & (numbers[~is_gap] >= 0).all())
    if unfit.any():
        raise cells.refusal(np.argmax(unfit), "is no time. Mend or delete that row.")
    if len(found.units) > 1:
        raise mixed_units(column, found.units)
    unit = options.time_unit or _unit(table, cells, column, numbers, " ".join(found.units))
    start = numbers.min() if options.sort else numbers[0]
    is_date = start * unit >= UNIX_TIMES_FROM or "doy" in units.words(column.label)
    return (numbers - start) * unit if is_date else numbers * unit


def _mark_that_keeps_order(cells: Cells, column: Column) -> str | None:
    """In 0; 900; 1,800 only thousands make the times increase."""
    if not any(shape.endswith((",000", ".000")) for shape in cells.rows_by_shape):
        return None
    marks = []
    for mark in ".,":
        with suppress(CaseError):
            if (np.diff(read_numbers(cells, column, mark).values) > 0).all():
                marks.append(mark)
    return marks[0] if len(marks) == 1 else None


def _unit(table: Table, cells: Cells, column: Column, numbers: Array, in_cells: str) -> float:
    """As stated, or else seconds, as everywhere in femthaw, unless something hints otherwise."""
    stated = units.time_unit(in_cells or column.label)
    pattern = None if stated else _padded_clock(cells, numbers)
    if stated != 1 and (pattern := pattern or _date_in_disguise(cells[:SAMPLE_ROWS], numbers)):
        raise cells.refusal(
            1,
            f"in column {column} looks like a date or a clock time. Give time_format={pattern!r}, "
            "or if it counts time, its time_unit=.",
        )
    if stated and numbers[0] * stated < LATEST_DATE:
        return stated
    in_titles = {word for title in table.titles for word in units.words(title.text)}
    if (
        stated
        or units.bracketed(column.label)
        or set(units.words(column.label)) & units.UNSUPPORTED_TIME_UNITS
        or names.mentions_date(column.label)
        or _unit_in_unmatched_names(table) not in (None, 1)
        or in_titles & {"minutes", "hours", "days"}
        or (SPREADSHEET_DAYS[0] < numbers.min() and numbers.max() < SPREADSHEET_DAYS[1])
        or numbers[0] > 1e11
    ):
        raise CaseError(
            f"line {table.header_line}: the unit of the times in column {column} is not clear. "
            "Give time_unit= as 'ms', 's', 'min', 'h' or 'd'; or if they are dates, a "
            "time_format= such as '%Y%m'."
        )
    return 1.0


def _unit_in_unmatched_names(table: Table) -> float | None:
    return units.time_unit(table.titles[-1].text) if table.titles and not table.width else None


def _padded_clock(cells: Cells, numbers: Array) -> str | None:
    """Nobody pads a count of seconds to 0100 or 00.15."""
    shape, *others = cells.rows_by_shape
    pattern = {"0000": "%H%M", "00.00": "%H.%M"}.get(shape)
    hhmm = np.round(numbers * (100 if "." in shape else 1))
    is_clock = (hhmm <= 2400).all() and (hhmm % 100 < 60).all()
    return pattern if is_clock and not others and hhmm.min() < 1000 else None


def _date_in_disguise(cells: Cells, numbers: Array) -> str | None:
    """950, 1000, 1010 jump as numbers, but are evenly spaced as a clock."""
    if len(cells) < 4 or np.unique(np.round(np.diff(numbers[: len(cells)]), 9)).size == 1:
        return None
    for pattern in _LIKE_NUMBERS:
        with suppress(CaseError):
            stamps = formatted_stamps(cells, pattern)
            steps = np.diff(stamps.clock) % DAY
            if stamps.year[0] != ABSENT:
                year = stamps.year + 2000 * stamps.short_year
                days, exists = day_numbers(year, stamps.month, stamps.day)
                steps = np.diff(days * DAY + stamps.clock) * exists.all()
            if (steps == steps[0]).all() and steps[0] > 0:
                return pattern
    return None
