"""The course of a run as CSV."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from femthaw._output.atomic import replacing
from femthaw._result.result import Result

HEADER = ("t_s", "s_gw_m", "s_wi_m", "gas_density_kg_per_m3", "pressure_Pa", "event")
ROWS_AT_ONCE = 10_000


def write_history(result: Result, path: Path) -> None:
    notes = defaultdict(list)
    for event in result.events:
        notes[int(np.searchsorted(result.t, event.time))].append(event.name)
    if result.partial:
        notes[result.t.size - 1].append(f"partial: {result.stop}")
    columns = (result.t, result.s_gw, result.s_wi, result.gas_density, result.pressure)
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(HEADER)
        for first in range(0, result.t.size, ROWS_AT_ONCE):
            rows = zip(
                *(column[first : first + ROWS_AT_ONCE].tolist() for column in columns), strict=True
            )
            writer.writerows(
                (*row, " ".join(notes.get(index, ()))) for index, row in enumerate(rows, first)
            )
