"""Telling the caller of whatever was bridged."""

from collections.abc import Iterator

import numpy as np

from femthaw._logger.column_cells import Integers
from femthaw._logger.order import Samples
from femthaw._logger.stamps import DAY, HOUR
from femthaw._logger.zones import may_be_clock_change

REGULAR_SHARE = 0.9  # of the steps between rows
JITTER, LONG_HOLE = 0.1, 10  # in usual steps
SLIPPED_DATE = 300 * 86400.0  # s; a mistyped year, or a clock that was not yet set


def gap_notes(rows: Samples) -> Iterator[str]:
    """`rows` includes those without a reading."""
    gaps = rows.lines[np.isnan(rows.values)]
    if gaps.size:
        shown = ", ".join(map(str, gaps[:5])) + (", ..." if gaps.size > 5 else "")
        yield (
            f"{gaps.size} missing reading(s), at line {shown}. Gaps are bridged by straight lines, "
            "the first reading is held back to the start, and the series ends at the last."
        )
    rows = rows[np.argsort(rows.times, kind="stable")]
    steps = np.diff(rows.times)
    usual, longest = np.median(steps), steps.max()
    is_regular = (np.abs(steps - usual) <= JITTER * usual).mean() > REGULAR_SHARE
    has_slipped = longest > max(SLIPPED_DATE, 300 * usual) and rows.wall is not None
    if (is_regular or has_slipped) and longest > LONG_HOLE * usual > 0:
        yield (
            f"there are no rows for {longest:g} s before line {rows.lines[steps.argmax() + 1]}, "
            f"in a file with one every {usual:g} s. The hole is bridged by a straight line."
        )
    if rows.wall is not None and (row := _lost_hour(rows.wall)) is not None:
        yield (
            f"an hour is missing before line {rows.lines[row]}, as when the clocks are put "
            "forward. If they were, give timezone=, such as 'Europe/Berlin'; if not, 'UTC'."
        )


def _lost_hour(wall: Integers) -> int | None:
    """The row after an hour that regular rows skip just when clocks are put forward."""
    steps = np.diff(wall)
    usual = np.median(steps)
    for row in np.flatnonzero((steps == usual + HOUR) & (0 < usual <= HOUR)):
        if may_be_clock_change(wall[row + 1]) and wall[row + 1] % DAY >= HOUR:
            return int(row) + 1
    return None
