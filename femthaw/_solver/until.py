"""`solve(until=...)`: watching each batch of steps, and cutting the run at the crossing."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.system import StackSystem
from femthaw._errors import RunInputError
from femthaw._problem.case import Case, as_stack
from femthaw._problem.stack import Stack
from femthaw._recording.batch import Batch
from femthaw._recording.held_ends import mend_heat_flows
from femthaw._result.crossing import Condition, Crossing, check_condition
from femthaw._result.stage import HEAT_FLOWS, HEAT_IN, Stage, Track
from femthaw._result.state import State
from femthaw._result.states import States
from femthaw._solver.compiled import advance
from femthaw._stepping.march import REPORT
from femthaw._stepping.state import Stepper

ROWS_KEPT = 16  # from one batch to the next, for the polynomials and the heat flows


class Reached(Exception):
    """The recorder holds the run up to the crossing."""


class Until:
    def __init__(self, case: Case | Stack, condition: Condition) -> None:
        check_condition("until", condition)
        self._case, self._stack = case, as_stack(case)
        self._crossing = Crossing("until", partial(_guarded, condition), RunInputError)
        self._recent: Stage | None = None
        self._has_gas = False
        self._ending: Exception | None = None
        self._last_row: Array | None = None

    @property
    def doubts(self) -> list[str]:
        return self._crossing.doubts

    def before_steps(self, system: StackSystem, stepper: Stepper, stops: Array) -> None:
        """Keep what it takes to go back, as the books must not hold steps past the crossing."""
        self._replay = partial(advance, system, stepper, stops)
        self._kept = [(part, part.copy()) for part in _changing_parts((system, stepper))]

    def begin_stage(self, first: Batch, has_steps: bool) -> None:
        """An event can take the function across zero."""
        history = first.history.copy()
        if self._recent:
            for columns in (HEAT_FLOWS, HEAT_IN):
                history[0, columns] = self._recent.history.values[-1, columns]
        layout, orders = first.layout, np.ones(1, int)
        past, frames = (Track(first.times, rows, orders) for rows in (history, first.frames))
        self._recent = Stage(layout.materials, layout.fields, past, frames)
        self._has_gas |= self._recent.has_gas
        if self._crossing.first_in(self._states(self._recent)) is not None:
            if has_steps:
                self._go_back()
            raise Reached

    def cut(self, batch: Batch) -> Batch:
        """The steps up to the crossing. Record them, and then call `end_if_due`."""
        assert self._recent
        recent, known = self._recent, self._recent.history.times.size
        later = np.diff(batch.times, prepend=recent.history.times[-1]) > 0
        times = np.append(recent.history.times, batch.times[later])
        orders = np.append(np.ones(known), batch.orders[later]).astype(int)
        history = Track(times, np.vstack([recent.history.values, batch.history[later]]), orders)
        frames = Track(times, np.vstack([recent.frames.values, batch.frames[later]]), orders)
        stage = replace(recent, history=history, frames=frames)
        mend_heat_flows(self._stack, [stage])
        self._recent = replace(recent, history=_tail(history), frames=_tail(frames))
        try:
            time = self._crossing.first_in(self._states(stage), known - 1)
        except RunInputError as error:
            time, self._ending = self._crossing.reached, error
        if time is None:
            return batch
        self._ending, self._last_row = self._ending or Reached(), history.at(time)
        count = int(batch.times.searchsorted(time)) + 1
        self._go_back()
        self._replay(np.empty((count, REPORT + batch.history.shape[1] + batch.frames.shape[1])))
        return batch._replace(
            times=np.append(batch.times[: count - 1], time),
            orders=batch.orders[:count],
            history=np.vstack([batch.history[: count - 1], self._last_row]),
            frames=np.vstack([batch.frames[: count - 1], frames.at(time)]),
        )

    def end_if_due(self) -> None:
        if self._ending:
            raise self._ending

    def finish(self, last: Stage) -> None:
        """Keep the flows that the function saw, which may rest on steps past the crossing."""
        if self._last_row is not None:
            last.history.values[-1, HEAT_FLOWS] = self._last_row[HEAT_FLOWS]

    def _states(self, stage: Stage) -> States:
        return States(self._case, stage, False, self._has_gas)

    def _go_back(self) -> None:
        for part, kept in self._kept:
            if isinstance(part, np.ndarray):
                part[...] = kept
            else:
                for name in part.dtype.names:
                    part[name] = kept[name]


def _guarded(condition: Condition, state: State) -> float:
    try:
        return condition(state)
    except MemoryError:
        raise
    except Exception as error:
        raise RunInputError(
            f"until raised {type(error).__name__} at t={state.t:.9g} s: {error}. Make it return "
            "a number for every state, or NaN where it has none."
        ) from error


def _changing_parts(whole: Any) -> Iterator[Any]:
    """The arrays and records in nested tuples."""
    if isinstance(whole, tuple):
        for part in whole:
            yield from _changing_parts(part)
    elif isinstance(whole, np.ndarray | np.void) and whole.flags.writeable:
        yield whole


def _tail(track: Track) -> Track:
    return Track(track.times[-ROWS_KEPT:], track.values[-ROWS_KEPT:])
