"""The check on a list of times at which fields are wanted."""

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._problem.times import Calendar, Times, seconds_array
from femthaw._result.states import TIME_ROUNDING

MOST_SAVED_VALUES = 500_000_000  # 4 GB


def sorted_times(name: str, given: Times, first: float, last: float, calendar: Calendar) -> Array:
    """The distinct times in `given`, which must lie from `first` to `last`."""
    times = seconds_array(name, given, calendar).ravel()
    if not times.size:
        return times
    inside = (times >= first * (1 - TIME_ROUNDING)) & (times <= last * (1 + TIME_ROUNDING))
    outside = times[~(inside & np.isfinite(times))]
    if outside.size:
        raise CaseError(
            f"{name} holds t={outside[0]:.12g}, outside the run from {first:.12g} to {last:.12g} "
            "s. Give times within it."
        )
    return np.unique(np.clip(times, first, last))


def check_size(name: str, times: Array, values_each: int) -> None:
    if times.size * values_each > MOST_SAVED_VALUES:
        raise CaseError(
            f"{name} asks for {times.size:,} frames of {values_each:,} values, and the limit is "
            f"{MOST_SAVED_VALUES:,} values in all. Give fewer times, or fewer elements."
        )
