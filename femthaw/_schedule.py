"""Boundary values as piecewise polynomials in time.

Compiled code cannot call a Python function, and no stepper sees a cold spell that falls between
two of its steps. One table answers both: a function is scanned and fitted piece by piece, and the
stepper lands on every joint, as it does on every sample of a series.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.boundaries import BoundaryValue
from femthaw._problem.problem import Problem, boundary_values, check_boundary_value
from femthaw._problem.sampling import boundary_value_at
from femthaw._problem.series import Series

SCAN_SPACING = 10.0  # s, unless that gives fewer or more samples in the run than these:
FEWEST_SCANS, MOST_SCANS = 2**14, 2**19
SCANS_PER_WINDOW = 2**12
MOST_PIECES_PER_WINDOW = 200_000
DEGREE = 8
FIT_TOLERANCE = 1e-11  # of the largest value so far
CHORD_TOLERANCE = 1e-6  # for pieces shorter than the scan: kinks and single-precision noise
# A jump becomes a ramp between neighbouring floats, so that no time can show its middle.
SHORTEST_PIECE = 2.0**-70  # of the scan spacing; floats crowd without end towards t = 0

_POINTS = -np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, DEGREE))


class Table(NamedTuple):
    """Chebyshev coefficients [piece, column, order] on the pieces between `knots`.

    The columns are in the order of `boundary_values`.
    """

    knots: Array
    coefficients: Array


class _Unusable(Exception):
    def __init__(self, time: float, error: CaseError) -> None:
        self.time, self.error = time, error


def _chords(first: Array, last: Array, orders: int) -> Array:
    coefficients = np.zeros((*first.shape, orders))
    coefficients[..., 0], coefficients[..., 1] = (last + first) / 2, (last - first) / 2
    return coefficients


class Schedule:
    """Tabulates the boundary values of a run one window at a time, as the run reaches it."""

    def __init__(
        self, case: Problem, start: float, end: float, max_step: float = math.inf, dt: float = 0.0
    ) -> None:
        self._case, self._start, self._end = case, start, end
        self._values = boundary_values(case)
        self._has_function = any(
            callable(value) and not isinstance(value, Series) for value in self._values.values()
        )
        span = end - start
        natural = min(max(SCAN_SPACING, span / MOST_SCANS), span / FEWEST_SCANS)
        self.spacing = min(natural, max_step)
        self._window = self.spacing * SCANS_PER_WINDOW
        if dt and self._has_function:  # a window's end must not cut a fixed step short
            self._window = dt * math.ceil(self._window / dt)
        self._sizes = np.zeros(len(self._values))
        self._tables: dict[float, Table] = {}
        self._failure: CaseError | None = None
        for name, value in self._values.items():
            self._check_range(name, boundary_value_at(name, value, start), start)

    def table_from(self, time: float) -> Table:
        """The window that begins at `time`: the start of the run, or the end of the last window.

        A window ends just before a function turns bad; asking for the next raises its CaseError.
        """
        if time not in self._tables:  # one solve may make several runs
            self._tables[time] = self._new_table(time)
        return self._tables[time]

    def knots(self) -> Iterator[Array]:
        """Those of each window in turn, to the end of the run."""
        time = self._start
        while time < self._end:
            yield (knots := self.table_from(time).knots)
            time = knots[-1]

    def _new_table(self, time: float) -> Table:
        if self._failure:
            raise self._failure
        if not self._has_function:
            knots = self._joints(time, self._end)
            samples = self._sample(knots)
            return Table(knots, _chords(samples[:-1], samples[1:], orders=2))
        end = self._start + self._window * (round((time - self._start) / self._window) + 1)
        if end > self._end - self.spacing:
            end = self._end
        while end > time:
            try:
                return self._fit(time, end)
            except _Unusable as unusable:
                self._failure, end = unusable.error, unusable.time - self.spacing
        assert self._failure is not None
        raise self._failure

    def _joints(self, start: float, end: float) -> Array:
        knots = np.array([start, end])
        for value in self._values.values():
            if isinstance(value, Series):
                knots = np.union1d(knots, value.times[(value.times > start) & (value.times < end)])
        return knots

    def _fit(self, start: float, end: float) -> Table:
        scan_times = np.linspace(start, end, math.ceil((end - start) / self.spacing) + 1)
        scan = self._sample(scan_times)
        knots = self._joints(start, end)
        left, right = knots[:-1], knots[1:]
        starts, fits = [], []
        pieces_allowed = MOST_PIECES_PER_WINDOW + 2 * knots.size
        while left.size:
            pieces_allowed -= left.size
            if pieces_allowed < 0:
                raise CaseError(
                    f"A boundary function is too rough to follow between t={start:g} and {end:g} "
                    "s: it is noisy, or has very many cycles or jumps. Give its samples as a "
                    "Series, or shorten t_end or max_step."
                )
            coefficients, good = self._fit_pieces(left, right, scan_times, scan)
            starts.append(left[good])
            fits.append(coefficients[good])
            halves = np.column_stack([left, (left + right) / 2, right])[~good]
            left, right = halves[:, :2].ravel(), halves[:, 1:].ravel()
        all_starts = np.concatenate(starts)
        order = np.argsort(all_starts)
        return Table(np.append(all_starts[order], end), np.concatenate(fits)[order])

    def _fit_pieces(
        self, left: Array, right: Array, scan_times: Array, scan: Array
    ) -> tuple[Array, np.ndarray]:
        """Coefficients for each of the sorted pieces, and whether they represent the data."""
        width = right - left
        times = np.minimum(left[:, None] + width[:, None] * (_POINTS + 1) / 2, right[:, None])
        samples = self._sample(times.ravel()).reshape(*times.shape, -1).transpose(0, 2, 1)
        first, last = samples[..., 0], samples[..., -1]
        coefficients = (samples - first[..., None]) @ _TO_COEFFICIENTS.T
        coefficients[..., 0] += first
        tolerance = FIT_TOLERANCE * self._sizes
        good = (np.abs(coefficients[..., -2:]).max(axis=2) <= tolerance).all(axis=1)

        piece = np.searchsorted(left, scan_times, side="right") - 1
        inside = (piece >= 0) & good[piece] & (scan_times <= right[piece])
        piece = piece[inside]
        position = 2 * (scan_times[inside] - left[piece]) / width[piece] - 1
        fitted = np.einsum(
            "sco,so->sc", coefficients[piece], chebyshev.chebvander(position, DEGREE)
        )
        good[piece[(np.abs(fitted - scan[inside]) > 10 * tolerance).any(axis=1)]] = False

        # A chord cannot overshoot, so a kink at the melting point makes no false event.
        chords = _chords(first, last, DEGREE + 1)
        off_chord = np.abs(coefficients - chords).sum(axis=2)
        straight = (off_chord <= CHORD_TOLERANCE * self._sizes).all(axis=1)
        jump = width <= np.maximum(SHORTEST_PIECE * self.spacing, np.spacing(left))
        use_chord = ~good & (jump | (straight & (width <= self.spacing)))
        coefficients[use_chord] = chords[use_chord]
        return coefficients, good | use_chord

    def _sample(self, times: Array) -> Array:
        samples = np.empty((times.size, len(self._values)))
        if self._has_function:  # a jump at the very end belongs to whatever comes after the run
            times = np.minimum(times, math.nextafter(self._end, 0))
        for column, (name, value) in enumerate(self._values.items()):
            if isinstance(value, Series):
                samples[:, column] = value(times)
            else:
                samples[:, column] = self._call(name, value, times) if callable(value) else value
        self._sizes = np.maximum(self._sizes, np.abs(samples).max(axis=0))
        return samples

    def _call(self, name: str, function: BoundaryValue, times: Array) -> Array:
        assert callable(function)
        try:
            samples = np.array([function(t) for t in times.tolist()])
            if samples.dtype.kind in "fi" and samples.ndim == 1:
                for extreme in (samples.min(), samples.max()):
                    self._check_range(name, checks.number(name, extreme), times[0])
                return samples
        except Exception:
            pass  # the slow pass below finds the first bad time, and words the error
        samples = np.empty(times.size)
        for index, t in enumerate(times.tolist()):
            try:
                samples[index] = boundary_value_at(name, function, t)
                self._check_range(name, samples[index], t)
            except CaseError as error:
                raise _Unusable(t, error) from error
        return samples

    def _check_range(self, name: str, value: float, t: float) -> None:
        check_boundary_value(self._case, name, value, f"(t={t:.9g})")
