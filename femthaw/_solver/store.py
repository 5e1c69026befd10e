"""Rows over time, kept within a budget of memory."""

from dataclasses import dataclass, field

import numpy as np

from femthaw._arrays import Array
from femthaw._result.stage import Track

FIRST_TOLERANCE = 1e-8
TOLERANCE_GROWTH = 2.5
THINNED_SHARE = 0.8  # of the budget, after thinning


@dataclass(eq=False)
class _Block:
    times: Array
    values: Array
    scales: Array  # of the values in a row
    errors: Array = field(init=False)  # of the chord that ends at each row, over the dropped rows

    def __post_init__(self) -> None:
        self.errors = np.zeros(self.times.size)

    @property
    def bytes(self) -> int:
        return self.values.nbytes + 2 * self.times.nbytes

    def thin(self, tolerance: float) -> None:
        """Drop rows for as long as chords between the others stay within the tolerance."""
        first, idle_passes = 1, 0
        while idle_passes < 2 and self.times.size > 2:
            size = self.times.size
            before, middle, after = (slice(first + k, size - 1 + k, 2) for k in (-1, 0, 1))
            times, values = self.times, self.values.reshape(size, -1)
            share = (times[middle] - times[before]) / (times[after] - times[before])
            gaps = values[after] - values[before]
            gaps *= share[:, None]
            gaps += values[before]
            gaps -= values[middle]
            gaps /= self.scales
            errors = np.fmax.reduce(np.abs(gaps, out=gaps), axis=1)  # NaN is a case without gas
            errors += np.maximum(self.errors[middle], self.errors[after])
            drop = errors <= tolerance
            self.errors[after][drop] = np.maximum(errors[drop], np.finfo(float).tiny)
            keep = np.ones(size, dtype=bool)
            keep[middle] = ~drop
            self.times, self.values, self.errors = times[keep], self.values[keep], self.errors[keep]
            idle_passes = idle_passes + 1 if drop.sum() <= size // 20 else 0
            first = 3 - first


class Store:
    """Collects one track for each stage. Over budget, it drops the rows that matter least."""

    def __init__(self, budget: float) -> None:
        self._budget = budget
        self._stages: list[list[_Block]] = []
        self._bytes = 0
        self.tolerance = 0.0

    def begin_stage(self) -> None:
        self._stages.append([])

    def append(self, times: Array, values: Array, scales: Array) -> None:
        """Take over `values`. Steps too short to change the time in floating point are left out."""
        blocks = self._stages[-1]
        later = np.empty(times.size, dtype=bool)
        later[0] = not blocks or times[0] > blocks[-1].times[-1]
        np.greater(times[1:], times[:-1], out=later[1:])
        if not later.any():
            return
        block = _Block(times[later], values if later.all() else values[later], scales)
        if self.tolerance:
            block.thin(self.tolerance)
        blocks.append(block)
        self._bytes += block.bytes
        if self._bytes > self._budget:
            self._make_room()

    def tracks(self) -> list[Track]:
        """Hand over all that was stored, a stage at a time so that it is never held twice."""
        tracks = []
        for blocks in self._stages:
            times, values, errors = (
                np.concatenate([getattr(block, name) for block in blocks] or [np.empty(0)])
                for name in ("times", "values", "errors")
            )
            blocks.clear()
            tracks.append(Track(times, values, errors > 0 if errors.any() else None))
        return tracks

    def _make_room(self) -> None:
        blocks = [block for stage in self._stages for block in stage]
        while self._bytes > THINNED_SHARE * self._budget and self.tolerance < 1:
            self.tolerance = max(TOLERANCE_GROWTH * self.tolerance, FIRST_TOLERANCE)
            for block in blocks:
                block.thin(self.tolerance)
            self._bytes = sum(block.bytes for block in blocks)
