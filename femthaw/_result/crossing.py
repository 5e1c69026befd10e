"""The first time at which a function of the state crosses zero."""

import reprlib
from collections.abc import Callable
from functools import partial
from math import copysign, isnan
from numbers import Real
from typing import Any

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._result.stage import Track
from femthaw._result.state import State
from femthaw._result.states import States

Condition = Callable[[State], float]
Curve = Callable[[float], float]

STRIDE = 8  # steps between two looks, at most
NOTICEABLE = 0.1  # of its range: once a column of the history has moved this far, look again
ROUNDING = 1e-9  # of its size: a smaller range is none
BESIDE_AN_END = 1e-3  # of a step: a look there shows which way the function is heading
DIP_SAFETY = 3.0  # on how deep a convex function could dip between three looks
EXAMPLE = "such as lambda state: state.melt_fraction - 0.5"


def check_condition(name: str, given: object) -> None:
    if not callable(given):
        raise CaseError(f"{name}={reprlib.repr(given)} is not a function. Give one, {EXAMPLE}.")


class Crossing:
    """Follows the function through one stretch of a run after another.

    It has crossed once it is zero or has the other sign. It takes its side from its first value
    that is not zero, and takes it anew after NaN.
    """

    def __init__(self, name: str, condition: Condition, error: type[CaseError] = CaseError) -> None:
        self._error, self.reached = error, 0.0  # the last time at which it was called
        self._name, self._condition, self._side = name, condition, 0.0
        self._has_had_a_value = False

    @property
    def doubts(self) -> list[str]:
        """Once it has been through a whole run."""
        message = (
            f"{self._name} was NaN throughout the run, so it could not cross zero. Check that its "
            "positions are in m and within the layers, and that this case has the quantity."
        )
        return [] if self._has_had_a_value else [message]

    def first_in(self, states: States, first_row: int = 0) -> float | None:
        history, curve = states.stage.history, partial(self._value, states)
        seen: list[tuple[float, float]] = []
        for t in _looks(history, first_row).tolist():
            value = curve(t)
            self._has_had_a_value |= not isnan(value)
            if isnan(value) or not self._side:
                self._side, seen = (0.0 if isnan(value) or not value else copysign(1, value)), []
            elif self._side * value <= 0:
                return self._root(curve, history.times, seen[-1][0], t) if seen else t
            seen = [*seen[-2:], (t, abs(value))]
            if len(seen) == 3 and (bottom := self._dip(curve, seen)) is not None:
                return self._root(curve, history.times, seen[0][0], bottom)
        return None

    def _value(self, states: States, t: float) -> float:
        self.reached = t
        value: Any = self._condition(states.at(t))
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise self._error(
                f"{self._name} returned {reprlib.repr(value)} at t={t:.9g} s. It must return one "
                f"number that passes through zero, {EXAMPLE}."
            )
        return float(value)

    def _dip(self, curve: Curve, seen: list[tuple[float, float]]) -> float | None:
        """A time past zero, if the function gets there and back between three looks."""
        (first, before), (middle, least), (last, after) = seen
        if least > min(before, after):
            return None
        ratio = (last - middle) / (middle - first)
        if least > DIP_SAFETY * max((before - least) * ratio, (after - least) / ratio):
            return None
        from scipy.optimize import minimize_scalar  # slow to import, and seldom needed

        found = minimize_scalar(
            lambda share: self._side * curve(first + share * (last - first)),
            bounds=(0, 1),
            method="bounded",
            options={"xatol": 1e-10},
        )
        return float(first + found.x * (last - first)) if found.fun <= 0 else None

    def _root(self, curve: Curve, steps: Array, before: float, after: float) -> float:
        """By bisection, which also finds where a function comes to rest at zero."""
        between = steps[steps.searchsorted(before, "right") : steps.searchsorted(after)]
        for t in between.tolist():
            if self._side * curve(t) <= 0:
                after = t
                break
            before = t
        for _ in range(np.finfo(float).nmant + 8):
            middle = (before + after) / 2
            if middle in (before, after):
                break
            before, after = (before, middle) if self._side * curve(middle) <= 0 else (middle, after)
        return after


def _looks(history: Track, first_row: int) -> Array:
    """Steps are short where something happens, so a share of them will do."""
    times, values = history.times[first_row:], history.values[first_row:]
    if times.size == 1:
        return times
    motion = np.zeros(times.size - 1)
    for column in values.T:
        if (size := np.ptp(column)) > ROUNDING * np.abs(column).max():
            motion = np.maximum(motion, np.abs(np.diff(column)) / size)
    progress = np.cumsum(np.maximum(motion / NOTICEABLE, 1 / STRIDE)).astype(int)
    beside = times[[0, -1]] + BESIDE_AN_END * (times[[1, -2]] - times[[0, -1]])
    chosen = times[1:][np.diff(progress, prepend=0) > 0]
    return np.unique(np.concatenate([times[[0, -1]], beside, chosen]))
