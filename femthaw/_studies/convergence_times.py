"""When a convergence study compares its runs, as a first run shows."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from femthaw._problem import times
from femthaw._problem.case import Case
from femthaw._problem.problem import boundary_values, end_time
from femthaw._problem.series import Series
from femthaw._problem.stack import Stack
from femthaw._result.outcome import Event
from femthaw._schedule import Schedule
from femthaw._solution import Solution

SETTLING_SHARE = 0.2  # of a stage; fixed steps start after it, when its first jumps have smoothed
MOST_EVENTS = 20
EVENT_OVERRUN = 1.25  # a coarse run may reach the last event this much later


class Window(NamedTuple):
    start: float  # of the fixed steps
    end: float  # when the runs are compared


def smooth_window(pilot: Solution, t: float | None) -> Window:
    """A stretch without events or kinks in the data, which ends at `t` if that is given."""
    events = [event.time for event in pilot.events]
    bounds = np.unique([0.0, *events, *_kinks(pilot.case, pilot.t[-1]), pilot.t[-1]])
    if t is None:
        stretches = list(pairwise(bounds.tolist()))
        moving = [s for s in stretches if pilot.at(sum(s) / 2).fronts]
        longest = max(last - first for first, last in moving or stretches)
        first, last = next(s for s in moving or stretches if s[1] - s[0] >= longest / 2)
        if pilot.stop == "steady" and last == bounds[-1]:  # most of that stage is at rest
            last = first + (last - first) / 20
        t = (first + last) / 2
    t = pilot.at(times.duration("t", t, pilot._calendar)).t
    first = float(bounds[bounds < t][-1])
    return Window(first + SETTLING_SHARE * (t - first), t)


def studied_events(solution: Solution) -> list[Event]:
    return [event for event in solution.events if event.time > 0][:MOST_EVENTS]


def event_horizon(pilot: Solution) -> float | None:
    """How long a run must be to show the events; None if there are none after the start."""
    events = studied_events(pilot)
    return min(EVENT_OVERRUN * events[-1].time, end_time(pilot.case) or np.inf) if events else None


def _kinks(case: Case | Stack, end: float) -> list[float]:
    """The samples of each series, and where a function needs very short pieces."""
    values = boundary_values(case).values()
    kinks = [t for v in values if isinstance(v, Series) for t in v.times.tolist() if 0 < t < end]
    schedule = Schedule(case, 0.0, end)
    for knots in schedule.knots():
        kinks += knots[1:][np.diff(knots) < schedule.spacing].tolist()
    return kinks
