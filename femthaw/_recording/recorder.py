"""Keeps the steps of a run, and passes each batch to the checks."""

import math
from functools import partial

import numpy as np

from femthaw._arrays import Array
from femthaw._problem.stack import Stack
from femthaw._recording.batch import Batch, Layout
from femthaw._recording.held_ends import mend_heat_flows
from femthaw._recording.history_scales import HistoryScales
from femthaw._recording.resolution import ResolutionMonitor
from femthaw._recording.store import Store, first_of_each
from femthaw._recording.validity import ValidityMonitor
from femthaw._result.deferred import DeferredStages
from femthaw._result.stage import HEAT_FLOW_LEFT, HEAT_FLOWS, HEAT_IN, Stage, Track
from femthaw._stepping.state import HIGHEST_ORDER

HISTORY_BYTES = 96e6
FRAME_BYTES = 96e6
FEWEST_FRAMES = 2500  # that the budget must hold, however fine the mesh
FIRST_THINNING = 0.1  # times rtol: the error at which thinning starts
STENCIL_ROWS = HIGHEST_ORDER + 1  # what `Track.at` needs from before a batch
SAVED_VALUES_AT_ONCE = 2**15


class Recorder:
    def __init__(
        self,
        stack: Stack,
        validity: ValidityMonitor,
        save_at: Array | None,
        rtol: float,
        frame_size: int,
    ) -> None:
        self._stack, self._save_at = stack, save_at
        self._history = Store(HISTORY_BYTES, FIRST_THINNING * rtol)
        frame_bytes = max(FRAME_BYTES, FEWEST_FRAMES * 8 * frame_size)
        self._frames = Store(frame_bytes if save_at is None else math.inf, FIRST_THINNING * rtol)
        self._scales = HistoryScales(stack.thickness)
        self._layouts: list[Layout] = []
        self._recent = Track(np.empty(0), np.empty(0))
        self.resolution = ResolutionMonitor()
        self.validity = validity

    @property
    def thinning_error(self) -> float:
        return max(self._history.tolerance, self._frames.tolerance)

    @property
    def history_is_whole(self) -> bool:
        return not self._history.tolerance

    def begin_stage(self, first: Batch) -> None:
        """`first` is one row, whose heat flows are not known yet."""
        time = float(first.times[0])
        if self._layouts:
            for columns in (HEAT_FLOWS, HEAT_IN):
                first.history[0, columns] = self._history.latest_rows[-1, columns]
        is_wanted = self._save_at is None or not self._layouts or time in self._save_at
        self._frames.begin_stage(first.frames, time if is_wanted else None)
        self._history.begin_stage(first.history, time)
        if not self._layouts or first.layout.materials != self._layouts[-1].materials:
            self.resolution.begin_stage(time)
        self.validity.begin_stage(first)
        self._recent = Track(first.times, first.frames)
        self._layouts.append(first.layout)

    def add(self, batch: Batch) -> None:
        """The history comes last. If memory runs out, it then names no time without its frame."""
        self.validity.add(batch)
        self.resolution.add(batch)
        recent = self._recent
        if self._save_at is None:
            sizes = [field.grid.nodes.size for field in batch.layout.fields]
            self._frames.append(
                batch.times, batch.frames, batch.orders, np.repeat(batch.scales, sizes)
            )
        else:
            recent = self._keep_saved(batch, self._save_at)
        if math.isnan(self._history.latest_rows[0, HEAT_FLOW_LEFT]):  # no step came before
            self._history.latest_rows[0, HEAT_FLOWS] = batch.history[0, HEAT_FLOWS]
        self._history.append(batch.times, batch.history, batch.orders, self._scales.after(batch))
        self._recent = recent

    def stages(self) -> DeferredStages:
        if self._save_at is not None:  # the last state lets the run be continued
            self._frames.append(self._recent.times[-1:], self._recent.values[-1:], np.ones(1))
        parts = zip(self._layouts, self._history.tracks(), self._frames.tracks(), strict=False)
        stages = [
            Stage(x.materials, x.fields, history, frames, x.widest) for x, history, frames in parts
        ]
        return DeferredStages(stages, partial(mend_heat_flows, self._stack))

    def _keep_saved(self, batch: Batch, save_at: Array) -> Track:
        """Store the frames that were asked for, and return the steps that the next batch needs."""
        first, last = save_at.searchsorted((self._recent.times[-1], batch.times[-1]), "right")
        steps = self._steps_around(save_at[first:last], batch)
        at_once = SAVED_VALUES_AT_ONCE // batch.frames.shape[1] + 1
        for start in range(first, last, at_once):
            wanted = save_at[start : min(start + at_once, last)]
            saved = steps.at_times(wanted)
            self._frames.append(wanted, saved, np.ones(wanted.size))
            self.resolution.add_saved(batch._replace(times=wanted, frames=saved))
        return Track(steps.times[-STENCIL_ROWS:], steps.values[-STENCIL_ROWS:].copy())

    def _steps_around(self, wanted: Array, batch: Batch) -> Track:
        """Only those that interpolation reads: the steps up to each wanted time, and the last."""
        recent, end = self._recent, int(batch.times.searchsorted(batch.times[-1]))
        rows: np.ndarray | slice = slice(max(end - STENCIL_ROWS, 0), end + 1)
        if wanted.size:
            ends = np.append(np.unique(batch.times.searchsorted(wanted)), end)
            rows = np.unique(np.maximum(ends[:, None] - np.arange(STENCIL_ROWS + 1), 0))
        times = np.concatenate([recent.times, batch.times[rows]])
        frames = np.concatenate([recent.values, batch.frames[rows]])
        orders = np.concatenate([np.ones(recent.times.size), batch.orders[rows]]).astype(int)
        distinct = first_of_each(times)
        return Track(times[distinct], frames[distinct], orders[distinct])
