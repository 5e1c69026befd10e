"""The stages and events of format 1, which held the paper's tube only."""

from dataclasses import replace

import h5py
import numpy as np

from femthaw._problem.case import Case
from femthaw._problem.equilibrium import ATMOSPHERE
from femthaw._result.from_frames import amounts_in
from femthaw._result.grid import Grid
from femthaw._result.outcome import Event
from femthaw._result.result import VALUES_AT_ONCE
from femthaw._result.stage import SCALARS, Field, Stage, Track
from femthaw._result.states import States
from femthaw._storage.tables import read_texts, read_tracks

HISTORY_COLUMNS = ("s_gw", "s_wi", "gas_density", "pressure")


def read_course(file: h5py.File, case: Case) -> tuple[list[Stage], list[Event]]:
    grid = Grid(file["grid"][()], int(file["grid"].attrs["degree"]))
    names = [text.split() for text in read_texts(file, "fields")]
    histories = read_tracks(file["history"], [len(HISTORY_COLUMNS)] * len(names))
    frames = read_tracks(file["frames"], [len(own) * grid.nodes.size for own in names])
    stages = [_stage(case, grid, *parts) for parts in zip(names, histories, frames, strict=True)]
    for stage in stages:
        _fill_from_frames(case, stage, only_saved="save_at" in file)
    return stages, _events(file)


def _events(file: h5py.File) -> list[Event]:
    """The format had no positions. The gas goes at the left end, and all else at the front."""
    times = file["events/time"][()]
    rows = file["history/time"][()].searchsorted(times, "right") - 1
    fronts = file["history/values"][()][rows, HISTORY_COLUMNS.index("s_wi")]
    listed = zip(read_texts(file, "events/name"), times.tolist(), fronts.tolist(), strict=True)
    return [Event(name, time, 0.0 if name == "gas_gone" else front) for name, time, front in listed]


def _fill_from_frames(case: Case, stage: Stage, only_saved: bool) -> None:
    """The format had no heat flows, stored heat or dissolved gas. Without a frame they stay NaN."""
    states, history = States(case, stage, only_saved, has_gas=False), stage.history
    rows = np.arange(history.times.size)
    if only_saved:
        rows = rows[states.saved_rows(history.times) >= 0]
    count = VALUES_AT_ONCE // stage.frames.values.shape[1] + 1
    for first in range(0, rows.size, count):
        part = rows[first : first + count]
        times = history.times[part]
        for name, values in amounts_in(case, stage.materials, times, *states.over(times)).items():
            history.values[part, SCALARS.index(name)] = values


def _stage(case: Case, grid: Grid, names: list[str], history: Track, frames: Track) -> Stage:
    materials = tuple(name for name in names if name != "concentration")
    fields = [Field("temperature", index, grid) for index in range(len(materials))]
    if "concentration" in names:
        fields.append(Field("concentration", materials.index("water"), grid))
    old = dict(zip(HISTORY_COLUMNS, history.values.T, strict=True))
    ones = np.ones(history.times.size)
    old["water_pressure"] = old["pressure"] if "gas" in materials else ATMOSPHERE * ones
    lefts = {"gas": 0 * ones, "water": old["s_gw"], "ice": old["s_wi"]}
    columns = [old.get(name, np.nan * ones) for name in SCALARS]
    columns += [*(lefts[name] for name in materials), case.length * ones]
    return Stage(
        materials, tuple(fields), replace(history, values=np.column_stack(columns)), frames
    )
