"""Reading a column of numbers, with either decimal mark."""

import re
from dataclasses import dataclass

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._logger.cells import NUMBER, is_missing, plain
from femthaw._logger.column_cells import Cells, Group
from femthaw._logger.table import Column, Table

GAP_CODES = (
    *(-999.0, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99, -9999.999, -99999.0),
    *(-999999.0, -7999.0, -6999.0),
)
MOST_MARKS_ADVISED = 8
EXACT_DIGITS = 15  # of a whole number in a float
_COULD_BE_THOUSANDS = re.compile(r"\d{1,3}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Numbers:
    values: Array  # NaN where there is none
    units: set[str]  # as written in the cells


def read_numbers(
    cells: Cells, column: Column, decimal: str | None = None, assumed: str | None = None
) -> Numbers:
    """`assumed` is the mark to take as decimal if, as in 1,234, the column does not tell."""
    groups = [group for group in cells.groups() if not is_missing(group.shape)]
    matches = [NUMBER.fullmatch(group.shape) for group in groups]
    if unread := [group for group, match in zip(groups, matches, strict=True) if not match]:
        raise _not_numbers(cells, column, unread)
    found = list(zip(groups, filter(None, matches), strict=True))
    mark = decimal or _decimal_mark(cells, column, found, assumed)
    values = np.full(len(cells), np.nan)
    for group, match in found:
        if _mark_of_group(group, match) not in (None, mark) or match["digits"].count(mark) > 1:
            raise cells.refusal(
                group.rows[0],
                f"in column {column} does not fit the decimal mark {mark!r}. "
                "Use one mark throughout; decimal= names it.",
            )
        values[group.rows] = _floats(group, match, mark)
    return Numbers(values, {match["unit"] for _, match in found if match["unit"]})


def mixed_units(column: Column, units: set[str]) -> CaseError:
    return CaseError(f"column {column} mixes the units {sorted(units)}. Convert it to one.")


def mark_of_file(table: Table) -> str | None:
    """The decimal mark, if the numbers in the first rows show one and only one."""
    cells = {plain(cell) for column in table.columns for cell in column.sample}
    marks = {_evident_mark(match["digits"]) for match in map(NUMBER.fullmatch, cells) if match}
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


def usual_mark(table: Table) -> str:
    return "," if table.delimiter == ";" else "."


def _floats(group: Group, match: re.Match[str], mark: str) -> Array:
    places = range(*match.span("digits"))
    digits = [place for place in places if group.shape[place] == "0"]
    decimals = match["digits"].partition(mark)[2].count("0")
    if match["exponent"] or len(digits) > EXACT_DIGITS:
        kept = [place for place in places if group.shape[place] in ("0", mark)]
        characters = group.characters[:, [*kept, *range(*match.span("exponent"))]].copy(order="C")
        characters[characters == ord(mark)] = ord(".")
        with np.errstate(over="ignore"):
            values = characters.view(f"S{characters.shape[1]}").ravel().astype(float)
    else:  # as exact as parsing the text, and many times faster
        values = group.digits_at(digits) / 10.0**decimals
    return -values if "-" in (match["sign"], match["minus"]) else values


def _evident_mark(digits: str) -> str | None:
    """The decimal mark, if this one number shows it."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or (_COULD_BE_THOUSANDS.fullmatch(digits) and digits[0] != "0"):
        return None
    return _OTHER_MARK[digits[last]] if digits.count(digits[last]) > 1 else digits[last]


def _mark_of_group(group: Group, match: re.Match[str]) -> str | None:
    """Thousands never begin with a zero, so the smallest first digit tells most."""
    smallest = chr(group.characters[:, match.start("digits")].min())
    return _evident_mark(smallest + match["digits"][1:])


def _decimal_mark(
    cells: Cells, column: Column, found: list[tuple[Group, re.Match[str]]], assumed: str | None
) -> str:
    if evident := next(filter(None, (_mark_of_group(*pair) for pair in found)), None):
        return evident
    for group, match in found:
        if _COULD_BE_THOUSANDS.fullmatch(match["digits"]):
            mark = match["digits"][-4]
            if assumed in (None, mark):
                return mark
            raise cells.refusal(
                group.rows[0],
                f"in column {column} has a {mark!r} that could mark decimals or thousands. Give "
                f"decimal={mark!r} for decimals, or decimal={_OTHER_MARK[mark]!r} for thousands.",
            )
    return "."


def _not_numbers(cells: Cells, column: Column, unread: list[Group]) -> CaseError:
    rows = np.concatenate([group.rows for group in unread])
    texts = [text.decode() for text in np.unique(cells.texts[rows])[: MOST_MARKS_ADVISED + 1]]
    # Marking "3.5 *" as missing would throw a reading away.
    hold_readings = any(re.match(r"\W{0,2}\d|.*\d[.,]\d", text) for text in texts)
    if re.fullmatch(r"\([\d.,]+\)", cells.text(rows[0])):
        remedy = "Brackets may mean a negative or a doubtful reading. Write it without them."
    elif rows.size > len(cells) - 2:
        remedy = "Give another value=, or leave only the number in each cell."
    elif hold_readings or len(texts) > MOST_MARKS_ADVISED:
        remedy = f"Leave only a number, or nothing, in the {rows.size} cell(s) like it."
    else:
        remedy = f"Mend it, or if it marks a missing reading, give missing={texts}."
    return cells.refusal(rows[0], f"in column {column} is not a number. {remedy}")
