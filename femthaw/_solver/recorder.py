"""Keeps the steps of a run, and passes each batch to the checks."""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._discretisation.snapshot import FIELDS, Snapshot
from femthaw._problem.case import Case
from femthaw._result.stage import Stage, Track
from femthaw._solver.batch import Batch, batch_of_snapshot
from femthaw._solver.budgets import Ledger
from femthaw._solver.resolution import ResolutionMonitor
from femthaw._solver.store import Store
from femthaw._solver.validity import ValidityMonitor

HISTORY_BYTES = 48e6
FRAME_BYTES = 96e6
FEWEST_FRAMES = 2500  # that the budget must hold, however fine the mesh
FIRST_THINNING = 0.1  # times rtol: the error at which thinning starts
STENCIL_ROWS = 3  # what `Track.at` needs from before a batch


class Recorder:
    def __init__(
        self, case: Case, interval: ReferenceInterval, save_at: Array | None, rtol: float
    ) -> None:
        self._case, self._interval, self._save_at = case, interval, save_at
        self._history = Store(HISTORY_BYTES, FIRST_THINNING * rtol)
        frame_bytes = max(FRAME_BYTES, FEWEST_FRAMES * len(FIELDS) * interval.nodes.nbytes)
        self._frames = Store(frame_bytes if save_at is None else math.inf, FIRST_THINNING * rtol)
        self._fields: list[tuple[str, ...]] = []
        self._recent = Track(np.empty(0), np.empty(0))
        self.ledger = Ledger(case)
        self.resolution = ResolutionMonitor(interval)
        self.validity = ValidityMonitor(case)

    @property
    def thinning_error(self) -> float:
        return max(self._history.tolerance, self._frames.tolerance)

    def begin_stage(self, snapshot: Snapshot, time: float, front_jump: float) -> None:
        self._fields.append(snapshot.names)
        self._history.begin_stage()
        self._frames.begin_stage()
        self.ledger.begin_stage(front_jump)
        self.resolution.begin_stage(time)
        batch = batch_of_snapshot(snapshot, time, self._interval.weights)
        self._recent = Track(batch.times, batch.frames(self._case.ice.melting_point))
        self.ledger.add(batch)
        self.validity.begin_stage(batch)
        self._history.append(batch.times, batch.history(self._case))
        if self._save_at is None or len(self._fields) == 1 or time in self._save_at:
            self._frames.append(batch.times, self._recent.values)

    def add(self, batch: Batch, temperature_scale: float, concentration_scale: float) -> None:
        scales = {
            name: concentration_scale if name == "concentration" else temperature_scale
            for name in batch.fields
        }
        self.ledger.add(batch)
        self.validity.add(batch, temperature_scale)
        self.resolution.add(batch.times, batch.fields, scales)
        history = batch.history(self._case)
        length = self._case.length
        self._history.append(batch.times, history, np.array([length, length, *history[-1, 2:]]))
        if self._save_at is None:
            frames = batch.frames(self._case.ice.melting_point)
            self._frames.append(batch.times, frames, np.repeat([*scales.values()], frames.shape[2]))
        else:
            self._keep_saved(batch, self._save_at, scales)

    def stages(self) -> list[Stage]:
        if self._save_at is not None:  # the last state lets the run be continued
            self._frames.append(self._recent.times[-1:], self._recent.values[-1:])
        parts = zip(self._fields, self._history.tracks(), self._frames.tracks(), strict=True)
        return [Stage(*part) for part in parts]

    def _keep_saved(self, batch: Batch, save_at: Array, scales: dict[str, float]) -> None:
        first, last = np.searchsorted(save_at, [self._recent.times[-1], batch.times[-1]], "right")
        # Only the steps that interpolation reads: those up to each saved time, and the last.
        ends = np.append(np.searchsorted(batch.times, save_at[first:last]), batch.times.size - 1)
        rows = np.unique(np.maximum(ends[:, None] - np.arange(STENCIL_ROWS + 1), 0))
        times = np.concatenate([self._recent.times, batch.times[rows]])
        frames = np.concatenate(
            [self._recent.values, batch.frames(self._case.ice.melting_point, rows)]
        )
        distinct = np.diff(times, prepend=-np.inf) > 0
        steps = Track(times[distinct], frames[distinct])
        self._recent = Track(steps.times[-STENCIL_ROWS:], steps.values[-STENCIL_ROWS:].copy())
        if last > first:
            saved = np.array([steps.at(t) for t in save_at[first:last]])
            self._frames.append(save_at[first:last], saved)
            fields = dict(zip(batch.fields, saved.transpose(1, 0, 2), strict=True))
            self.resolution.add_saved(save_at[first:last], fields, scales)
