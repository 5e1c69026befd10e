"""From lines to rows of cells."""

import csv
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from femthaw._logger.cells import DATA_KINDS, Kind, kind_of
from femthaw._logger.source import Source

DELIMITERS = ("\t", ";", "|", ",", " ")  # on a tie, a comma is more likely a decimal mark
COMMENT_SIGNS = ("#", "//", "```")
MOST_LINES_IN_A_ROW = 3  # more, and a quotation mark was left open
SCORED_LINES = 150
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_CUT_AT_A_DECIMAL_COMMA = re.compile(r"\d -\d\d?$")  # "10:00 -3" would pass for a time with offset


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(self.cells)

    @property
    def is_comment(self) -> bool:
        first = self.cell(0)
        return first.startswith(COMMENT_SIGNS) and kind_of(first) is not Kind.MISSING


def reader(lines: Iterable[str], delimiter: str) -> Any:
    """A `csv.reader`. A space stands for any run of spaces and tabs."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def trimmed(line: int, cells: list[str]) -> Row:
    stripped = [cell.strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return Row(line, stripped)


def split(lines: list[str], delimiter: str) -> list[Row]:
    """The rows that are not empty. A stray quotation mark in a title spoils only that line."""
    rows, start = [], 0
    while start < len(lines):
        cells, taken = _first_row(lines[start : start + MOST_LINES_IN_A_ROW + 1], delimiter)
        if taken > MOST_LINES_IN_A_ROW:
            cells, taken = _first_row(lines[start : start + 1], delimiter)
        rows.append(trimmed(start + 1, cells))
        start += taken
    return [row for row in rows if row.cells]


def _first_row(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    rows = reader(lines, delimiter)
    try:
        return next(rows), rows.line_num
    except csv.Error:
        return [], 1


def find_delimiter(source: Source, time_format: str | None) -> str:
    if source.head and (hint := _EXCEL_HINT.fullmatch(source.head[0])):
        return hint[1]
    lines = source.head[-SCORED_LINES:] + source.spread[:SCORED_LINES]
    options = [d for d in DELIMITERS if d in ", " or d not in (time_format or "")]
    rows = {delimiter: split(lines, delimiter) for delimiter in options}
    scores = {d: sum(_could_be_data(row, lines[row.line - 1], d) for row in rows[d]) for d in rows}
    best = next(delimiter for delimiter in rows if 2 * scores[delimiter] >= max(scores.values()))
    # Spaces may stand beside decimal commas, or among tabs.
    clean, clean_by_spaces = (sum(map(_is_all_data, rows[d])) for d in (best, " "))
    return " " if clean_by_spaces > max(clean, scores[best] / 2) else best


def _could_be_data(row: Row, line: str, delimiter: str) -> bool:
    kinds = list(map(kind_of, row.cells))
    ends_empty = delimiter != " " and line.rstrip("\n ").endswith(delimiter)
    readable = sum(kind is not Kind.TEXT for kind in kinds) + ends_empty
    return readable >= 2 and any(kind in DATA_KINDS for kind in kinds)


def _is_all_data(row: Row) -> bool:
    is_cut = any(_CUT_AT_A_DECIMAL_COMMA.search(cell) for cell in row.cells)
    return len(row.cells) >= 2 and not is_cut and all(kind_of(c) in DATA_KINDS for c in row.cells)
