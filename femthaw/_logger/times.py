"""The columns of times, as seconds: each form goes to the code that reads it."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from femthaw._errors import CaseError
from femthaw._logger import formats, names, units
from femthaw._logger.calendar_columns import Columns, calendar_stamps, time_of_day
from femthaw._logger.cells import COMPACT_DATE, Kind
from femthaw._logger.column_cells import Cells, joined
from femthaw._logger.dates import Times, dated_times, yearless_times
from femthaw._logger.days import day_numbers, in_settled_order
from femthaw._logger.durations import across_midnights, clock_times, numeric_times
from femthaw._logger.options import Options
from femthaw._logger.stamps import ABSENT, Stamps, formatted_stamps, known_stamps
from femthaw._logger.table import Column, Table
from femthaw._logger.time_columns import calendar_columns

_USUAL_FORMATS = (
    *("%Y %m %d", "%Y %m %d %H", "%Y %m %d %H%M", "%Y %m %d %H %M", "%Y %j"),
    *("%Y %m %d %H %M %S", "%Y %j %H", "%Y %j %H%M", "%Y %j %H %M", "%Y %j %H%M %S"),
)


def read_times(table: Table, cells: Columns, options: Options, notes: list[str]) -> Times:
    columns = list(cells)
    if options.time_format:
        stamps = formatted_stamps(joined(list(cells.values())), options.time_format)
        _check_order_agrees(options.time_format, options.date_order)
        options = replace(options, date_order=None)
    elif (found := _stamps(table, cells, options)) is not None:
        stamps = found
    else:
        _refuse_origin(options, columns[0])
        if columns[0].kind is Kind.CLOCK:
            return Times(clock_times(joined(list(cells.values())), columns[0], options))
        return Times(numeric_times(table, cells[columns[0]], columns[0], options))

    if stamps.year[0] == ABSENT:
        _refuse_origin(options, columns[0])
        if stamps.day[0] == ABSENT:
            return Times(across_midnights(stamps.clock, stamps.cells, options.sort))
        return Times(yearless_times(stamps, options.sort))
    label = " ".join(column.label for column in columns)
    stamps = in_settled_order(stamps, options.date_order, label, notes)
    return dated_times(stamps, label, options, notes, is_typical=table.format == formats.EPW)


def _refuse_origin(options: Options, column: Column) -> None:
    if options.origin:
        raise CaseError(f"column {column} holds no whole dates. Leave out origin=, or give time=.")


def _stamps(table: Table, cells: Columns, options: Options) -> Stamps | None:
    """None if the times are no dates."""
    columns = sorted(cells, key=lambda column: column.kind is not Kind.DATE)
    first = columns[0]
    if first.kind is Kind.CLOCK and not any(c.kind is Kind.NUMBER for c in columns):
        return None
    if first.kind is Kind.NUMBER and (pattern := _digits_as_date(cells[first], first, options)):
        stamps = formatted_stamps(_without_decimals(cells[first]), pattern)
        clock = columns[1:]
    elif first.kind is Kind.NUMBER and len(columns) == 1:
        return None
    elif first.kind in (Kind.NUMBER, Kind.CLOCK) or calendar_columns(columns):
        parts = calendar_columns(columns) or _by_date_order(columns, cells, options.date_order)
        date = {p: c for p, c in parts.items() if p not in ("hour", "minute", "second")}
        stamps = calendar_stamps(date, cells, joined([cells[c] for c in date.values()]))
        clock = [column for column in columns if column not in date.values()]
    elif len(columns) > 1 and columns[1].kind is Kind.NUMBER and not _is_offset(columns[1]):
        stamps, clock = known_stamps(cells[first]), columns[1:]
    elif len(columns) > 1 and re.search(r"\d:\d", first.sample[0]) and _is_clock(columns[1]):
        stamps, clock = known_stamps(cells[first]), columns[1:]  # a date padded with 00:00
    else:
        return known_stamps(joined([cells[column] for column in columns]))
    return _with_time_of_day(stamps, table, clock, cells, options) if clock else stamps


def _is_offset(column: Column) -> bool:
    return names.is_half_or_zone(column.sample[0])


def _is_clock(column: Column) -> bool:
    return column.kind is Kind.CLOCK


def _with_time_of_day(
    stamps: Stamps, table: Table, clock: list[Column], cells: Columns, options: Options
) -> Stamps:
    if all(column.kind is Kind.NUMBER for column in clock):
        return replace(stamps, clock=time_of_day(table, clock, cells, options.time_unit))
    written = joined([cells[column] for column in clock])
    # Any date will do to read the clock by, as only its time of day and zone are kept.
    on_a_day = known_stamps(Cells(np.char.add(b"2000-01-01 ", written.texts), written.lines))
    return replace(stamps, clock=on_a_day.clock, offset=on_a_day.offset, zone=on_a_day.zone)


def _digits_as_date(cells: Cells, column: Column, options: Options) -> str | None:
    """The pattern of dates such as 2024031100.0, or of 110324 if its order is given."""
    if options.time_unit or units.time_unit(column.label):
        return None
    if "hhmm" in names.calendar_parts(column.name):
        return "%H%M"
    digits = [re.sub(r"\.0+$", "", cell) for cell in column.sample]
    if all(map(COMPACT_DATE.fullmatch, digits)):
        return "%Y%m%d%H%M%S"[: len(digits[0]) - 2]
    if (
        all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", cell) for cell in digits)
        and not options.date_order
    ):
        return "%Y%m"
    widths = set(map(len, cells.rows_by_shape))
    if options.date_order and all(map(str.isdigit, cells.rows_by_shape)):
        for year, fitting in (("%y", {5, 6}), ("%Y", {7, 8})):
            if widths <= fitting:
                return "".join(year if part == "y" else f"%{part}" for part in options.date_order)
    return None


def _without_decimals(cells: Cells) -> Cells:
    whole, _, decimals = np.char.partition(cells.texts, b".").T
    return Cells(np.where(np.char.strip(decimals, b"0") == b"", whole, cells.texts), cells.lines)


def _by_date_order(columns: list[Column], cells: Columns, order: str | None) -> dict[str, Column]:
    """Columns whose names do not tell which part each is."""
    if order and len(columns) >= 3:
        parts = {"d": "day", "m": "month", "y": "year"}
        return {parts[letter]: column for letter, column in zip(order, columns, strict=False)}
    written = joined([cells[column] for column in columns])
    fitting = [f"time_format={f!r}" for f in _USUAL_FORMATS if _reads(written, f)]
    remedy = " or ".join(fitting) or (
        "a strptime pattern as time_format=, or name the columns Year, Month, Day or DOY, and Hour"
    )
    raise written.refusal(0, f"is a time whose parts are not named. Give {remedy}.")


def _reads(cells: Cells, time_format: str) -> bool:
    with suppress(CaseError):
        stamps = formatted_stamps(cells, time_format)
        return bool(day_numbers(stamps.year, stamps.month, stamps.day)[1].all())
    return False


def _check_order_agrees(time_format: str, order: str | None) -> None:
    written = "".join(re.findall("%([dmy])", time_format.replace("%Y", "%y")))
    if order and len(written) == 3 and written != order:
        raise CaseError(
            f"date_order={order!r} contradicts time_format={time_format!r}. Leave out date_order=."
        )
