"""Rows over time, kept within a budget of memory."""

from dataclasses import dataclass

import numpy as np

from femthaw._arrays import Array
from femthaw._result.stage import Track

LOOSEST_TOLERANCE = 1e-2  # beyond this, memory gives way and not accuracy
TOLERANCE_GROWTH = 2.5
THINNED_SHARE = 0.8  # of the budget, after thinning
UNSCALED = np.ones(1)


def first_of_each(times: Array, after: float = -np.inf) -> np.ndarray | slice:
    """An index that leaves out repeated times."""
    later = np.empty(times.size, dtype=bool)
    later[0] = times[0] > after
    np.greater(times[1:], times[:-1], out=later[1:])
    return slice(None) if np.count_nonzero(later) == later.size else later


@dataclass(eq=False)
class _Block:
    times: Array
    values: Array
    orders: np.ndarray
    scales: Array  # of the values in a row
    errors: Array  # of the chord that ends at each row, over the rows that were dropped

    @property
    def bytes(self) -> int:
        return self.values.nbytes + 2 * self.times.nbytes

    def extend(self, other: "_Block") -> None:
        """Grow in place, which for large arrays moves no data and so needs no second copy."""
        # If memory runs out, `times` tells what is whole.
        for name in ("values", "errors", "orders", "times"):
            own, more = getattr(self, name), getattr(other, name)
            own.resize((len(own) + len(more), *more.shape[1:]), refcheck=False)
            own[len(own) - len(more) :] = more
        self.scales = other.scales

    def thin(self, tolerance: float) -> None:
        """Drop rows for as long as chords between the others stay within the tolerance."""
        first, idle_passes = 1, 0
        while idle_passes < 2 and self.times.size > 2:
            size = self.times.size
            before, middle, after = (slice(first + k, size - 1 + k, 2) for k in (-1, 0, 1))
            times, values = self.times, self.values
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
            self.times, self.errors, self.orders = times[keep], self.errors[keep], self.orders[keep]
            self.values = np.compress(keep, self.values, axis=0)
            idle_passes = idle_passes + 1 if drop.sum() <= size // 20 else 0
            first = 3 - first

    def track(self) -> Track:
        size = self.times.size
        degrees = self.orders[:size]
        if np.count_nonzero(self.errors):
            # Thinning bounds the error of a chord only, so no higher degree reaches across one.
            rows, is_chord = np.arange(size), self.errors[:size] > 0
            since_chord = rows - np.maximum.accumulate(rows * is_chord)
            degrees = np.where(is_chord, 1, np.minimum(degrees, since_chord + 1)).astype(np.int8)
        return Track(self.times, self.values[:size], degrees)


class Store:
    """Collects one track for each stage. Over budget, it drops the rows that matter least."""

    def __init__(self, budget: float, first_tolerance: float) -> None:
        self._budget, self._first_tolerance = budget, first_tolerance
        self._stages: list[_Block] = []
        self._bytes = 0
        self.tolerance = 0.0

    def begin_stage(self, first: Array, time: float | None) -> None:
        """With this one row, unless it has no time."""
        count = 0 if time is None else 1
        times, values, errors = (
            np.array([time][:count], float),
            first[:count].copy(),
            np.zeros(count),
        )
        self._stages.append(_Block(times, values, np.array([1][:count], np.int8), UNSCALED, errors))
        self._bytes += self._stages[-1].bytes

    def append(
        self, times: Array, values: Array, orders: np.ndarray, scales: Array | None = None
    ) -> None:
        """Add rows. Steps too short to change the time in floating point are left out."""
        stage = self._stages[-1]
        later = first_of_each(times, stage.times[-1] if stage.times.size else -np.inf)
        times, values, orders = times[later], values[later], orders[later]
        block = _Block(
            times, values, orders, stage.scales if scales is None else scales, np.zeros(times.size)
        )
        if self.tolerance:
            block.thin(self.tolerance)
        stage.extend(block)
        self._bytes += block.bytes
        if self._bytes > self._budget:
            self._make_room()

    @property
    def latest_rows(self) -> Array:
        return self._stages[-1].values

    def tracks(self) -> list[Track]:
        return [stage.track() for stage in self._stages]

    def _make_room(self) -> None:
        while self._bytes > THINNED_SHARE * self._budget and self.tolerance < LOOSEST_TOLERANCE:
            self.tolerance = max(TOLERANCE_GROWTH * self.tolerance, self._first_tolerance)
            for stage in self._stages:
                stage.thin(self.tolerance)
            self._bytes = sum(stage.bytes for stage in self._stages)
