"""One pass over the rows of data, which keeps only the columns that are wanted."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from femthaw._errors import CaseError
from femthaw._logger.cells import LONGEST_CELL, plain
from femthaw._logger.column_cells import Cells, Integers, packed
from femthaw._logger.rows import COMMENT_SIGNS, Row, reader, trimmed
from femthaw._logger.screen import START, Screen, open_quote
from femthaw._logger.source import Source
from femthaw._logger.table import Column, Table

MOST_ROWS = 10_000_000
LINES_AT_ONCE = 4000


@dataclass(frozen=True)
class Body:
    cells: dict[Column, Cells]
    closing: list[Row]


class _Block(NamedTuple):
    columns: list[NDArray[np.bytes_]]
    lines: Integers
    last_line: int


def read_body(
    source: Source,
    table: Table,
    times: list[Column],
    readings: list[Column],
    decimal: str | None,
    notes: list[str],
) -> Body:
    """`readings` are the column of values, then any that go with it."""
    wanted = [*times, *readings]
    places = [column.index for column in wanted]
    screen = Screen(table, times, readings[0], decimal)
    done = table.first_line - 1
    rest = islice(source.lines(), done, None)
    blocks: list[_Block] = []
    while lines := list(islice(rest, LINES_AT_ONCE)):
        # A short file is always looked at closely. A long one mostly repeats itself.
        block = _all_at_once(lines, done, places, screen) if blocks else None
        blocks.append(block or _row_by_row(lines, rest, done, places, screen))
        done = blocks[-1].last_line
        if done > MOST_ROWS:
            raise CaseError(f"more than the limit of {MOST_ROWS:,} lines. Export a shorter period.")
    notes += screen.notes()
    line_numbers = np.concatenate([block.lines for block in blocks])
    parts = zip(*(block.columns for block in blocks), strict=True)
    columns = (Cells(np.concatenate(part), line_numbers) for part in parts)
    return Body(dict(zip(wanted, columns, strict=True)), screen.closing)


def _all_at_once(lines: list[str], done: int, places: list[int], screen: Screen) -> _Block | None:
    """Several times faster, but None unless every line is an ordinary row of data."""
    lead = screen.lead.index
    fields = _split_by_numpy(lines, screen.table.delimiter, {*places, lead})
    if (
        screen.closing
        or screen.array_id
        or len(fields) < max(screen.fewest, lead + 1, max(places) + 1)
    ):
        return None
    if _may_hold_a_comment(lines, fields[0].astype("S1")):
        return None
    if any((beyond != b"").any() for beyond in fields[screen.width :]):
        return None
    times = Cells(fields[lead], np.arange(len(lines)) + done + 1)
    if not all(screen.is_time(times.text(rows[0])) for rows in times.rows_by_shape.values()):
        return None
    return _Block([fields[place] for place in places], times.lines, done + len(lines))


def _may_hold_a_comment(lines: list[str], initials: NDArray[np.bytes_]) -> bool:
    if np.isin(initials, [sign[0].encode() for sign in COMMENT_SIGNS]).any():
        return True
    return b" " in initials and any(line.lstrip().startswith(COMMENT_SIGNS) for line in lines)


def _split_by_numpy(lines: list[str], delimiter: str, kept: set[int]) -> list[NDArray[np.bytes_]]:
    """The columns, cut to one character unless `kept`; none if the lines are not all alike."""
    if not all(map(str.isascii, lines)):  # NumPy stores Latin-1, so this gives it UTF-8
        lines = [plain(line).encode().decode("latin-1") for line in lines]
    try:
        count = len(next(reader(lines[:1], delimiter)))
        if count < 2 or lines[-1].count('"') % 2:
            return []
        widths = [LONGEST_CELL if place in kept else 1 for place in range(count)]
        rows = np.loadtxt(
            lines,
            dtype=[("", f"S{width}") for width in widths],
            delimiter=None if delimiter == " " else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except (ValueError, csv.Error):
        return []
    fields = [rows[f"f{place}"] for place in range(count)]
    for place in kept & set(range(count)):
        characters = np.ascontiguousarray(fields[place]).view(np.uint8).reshape(rows.size, -1)
        longest = int(np.flatnonzero(characters.max(axis=0)).max(initial=0)) + 1
        if longest == LONGEST_CELL or (characters[:, :longest] == ord('"')).any():
            return []
        fields[place] = np.char.strip(fields[place].astype(f"S{longest}"))
    return fields if rows.size == len(lines) else []


def _row_by_row(
    lines: list[str], rest: Iterator[str], done: int, places: list[int], screen: Screen
) -> _Block:
    """A quoted cell may run on from `lines` into the `rest`."""
    rows = reader(chain(lines, rest), screen.table.delimiter)
    lead, needed = screen.lead.index, max(places) + 1
    fewest, line = max(needed, screen.fewest, lead + 1), done
    kept, numbers = [], []
    try:
        for cells in islice(rows, len(lines)):
            first, line = line + 1, done + rows.line_num
            is_usual = (
                len(cells) >= fewest
                and cells[lead][:START] in screen.starts
                and first == line
                and not cells[0].startswith(COMMENT_SIGNS)
                and not any(cells[screen.width :])
            )
            if is_usual or (cells := screen.inspected(trimmed(first, cells), line - first + 1)):
                kept.append(cells if is_usual else cells + [""] * needed)
                numbers.append(first)
    except csv.Error:
        raise open_quote(line + 1) from None
    columns = [packed([cells[place] for cells in kept]) for place in places]
    return _Block(columns, np.array(numbers, np.int64), line)
