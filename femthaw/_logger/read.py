"""From a file to times in seconds and readings in SI units and °C."""

import warnings
from datetime import datetime
from pathlib import Path

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError, DataWarning
from femthaw._logger.body import read_body
from femthaw._logger.column_cells import Cells, Mask
from femthaw._logger.gaps import gap_notes
from femthaw._logger.layout import find_table
from femthaw._logger.options import Options
from femthaw._logger.order import Samples, in_order
from femthaw._logger.readings import read_readings
from femthaw._logger.source import opened
from femthaw._logger.time_columns import choose_time
from femthaw._logger.times import read_times
from femthaw._logger.value_column import choose_value, unit_columns


def read_series(path: Path, options: Options) -> tuple[Array, Array, datetime | None]:
    notes: list[str] = []
    try:
        rows, origin = _read_rows(path, options, notes)
        times, values = in_order(rows[~np.isnan(rows.values)], options, notes)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    start = rows.times.min() if options.sort else rows.times[0]
    if start < times[0]:  # a run starts at the first row, with or without its reading
        times, values = np.append(start, times), np.append(values[0], values)
    for note in (*notes, *gap_notes(rows)):
        warnings.warn(f"{path}: {note}", DataWarning, stacklevel=4)
    return times, values, origin


def _read_rows(path: Path, options: Options, notes: list[str]) -> tuple[Samples, datetime | None]:
    with opened(path, options.encoding) as source:
        table = find_table(source, options)
        time = choose_time(table, options)
        value = choose_value(table, options.value, time, notes)
        body = read_body(source, table, time, [value, *unit_columns(table)], options.decimal, notes)
    values = read_readings(table, body, value, options, notes)
    cells = {column: body.cells[column] for column in time}
    timed = _rows_with_a_time(cells[time[0]], values)
    if not timed.all():
        cells, values = {column: cells[column][timed] for column in time}, values[timed]
    times = read_times(table, cells, options, notes)
    return Samples(times.seconds, values, cells[time[0]].lines, times.wall), times.origin


def _rows_with_a_time(time: Cells, values: Array) -> Mask:
    """A row with neither a time nor a reading, but perhaps a counter, says nothing."""
    untimed = time.blanks() | np.isin(time.texts, [b"-999", b"-9999"]) & np.isnan(values)
    if (lost := untimed & ~np.isnan(values)).any():
        row = np.argmax(lost)
        hint = f" If it is part of the header, give header={time.lines[0] - 1}." if row == 0 else ""
        raise CaseError(
            f"line {time.lines[row]} has a reading but no time. Mend or delete that row.{hint}"
        )
    return ~untimed
