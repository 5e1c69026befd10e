"""One run with given numerics, from a checked task to a solution, however it ends."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array, lowest
from femthaw._discretisation.first_snapshot import initial_snapshot, normalised
from femthaw._discretisation.meshing import Mesher
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.system import StackSystem
from femthaw._errors import CaseError, Interrupted, SolverError
from femthaw._problem.case import Case, as_stack
from femthaw._problem.problem import date_origin, end_time
from femthaw._problem.stack import Stack
from femthaw._problem.start import initial_layers
from femthaw._problem.times import Calendar, Times
from femthaw._recording.recorder import Recorder
from femthaw._recording.resolution import initial_data_messages
from femthaw._recording.validity import ValidityMonitor
from femthaw._result.crossing import Condition
from femthaw._result.outcome import Budget, Stats, Stop
from femthaw._result.saved_times import check_size, sorted_times
from femthaw._result.state import State
from femthaw._schedule import Schedule
from femthaw._solution import Solution
from femthaw._solver.numerics import AUTO, Numerics
from femthaw._solver.restart import snapshot_of, start_state
from femthaw._solver.run import OPEN_END, Run
from femthaw._solver.until import Reached, Until

NOTICEABLE_THINNING = 1e-3
NOTICEABLE_IMBALANCE = 1e-6
RESERVE_BYTES = 2**24  # held back, so that a run that exhausts the memory can still be handed over


@dataclass(frozen=True, eq=False)
class Task:
    """What is to be solved, whatever the numerics."""

    case: Case | Stack
    stack: Stack
    start: State | None
    first: float
    last: float | None
    save_at: Array | None
    schedule: Schedule
    is_automatic: bool
    until: Condition | None = None

    @classmethod
    def of(
        cls,
        case: Case | Stack,
        start: State | Solution | None,
        save_at: Times | None,
        numerics: Numerics,
        until: Condition | None = None,
    ) -> Task:
        stack = as_stack(case)
        state = None if start is None else start_state(stack, start)
        first, last = state.t if state else 0.0, end_time(stack)
        if last is not None and last <= first:
            raise CaseError(
                f"The run would end at {last:.12g} s, which is not after its start at "
                f"{first:.12g} s. Give the case a later t_end, or a longer series."
            )
        if save_at is not None:
            calendar = Calendar(date_origin(stack), np.array([first, last or math.inf]))
            save_at = sorted_times("save_at", save_at, first, last or math.inf, calendar)
        if last is not None:
            numerics.check_step_count(last - first)
        scan = (numerics.max_step or math.inf, numerics.dt or 0.0)
        schedule = Schedule(stack, first, OPEN_END if last is None else last, *scan)
        return cls(
            case, stack, state, first, last, save_at, schedule, numerics.elements == AUTO, until
        )

    def snapshot(self, mesher: Mesher) -> tuple[Snapshot, list[str]]:
        """The first one, and warnings of what its mesh misses."""
        if self.start:
            return normalised(snapshot_of(self.start, self.stack, mesher)), []
        layers = initial_layers(self.stack)
        snapshot = initial_snapshot(self.stack, layers, mesher)
        missed = [
            message
            for layer, meshed in zip(layers, snapshot.layers, strict=True)
            for message in initial_data_messages(self.stack, layer, meshed.mesh.grid)
        ]
        return normalised(snapshot), missed


class Attempt(NamedTuple):
    solution: Solution  # as yet without its warnings
    numerics: Numerics
    failure: SolverError | Interrupted | None
    invalid: list[str]  # warnings about the model
    coarse: list[str]  # about fields that the mesh does not resolve
    unseen: list[str]  # about what it misses altogether, which a finer one may miss alike
    other: list[str]


def attempt(
    task: Task,
    numerics: Numerics,
    report: Callable[[float], None],
    check_interrupt: Callable[[], None],
) -> Attempt:
    began = time.perf_counter()
    snapshot, unseen = task.snapshot(numerics.mesher)
    frame_size = sum(u.size for layer in snapshot.layers for u in layer.fields.values())
    if task.save_at is not None:
        check_size("save_at", task.save_at, frame_size)
    validity = ValidityMonitor(task.stack)
    recorder = Recorder(task.stack, validity, task.save_at, numerics.rtol, frame_size)
    recorder.resolution.watches = not task.is_automatic  # two runs tell more than one

    def after_batch(t: float, system: StackSystem) -> None:
        report((t - task.first) / (task.last - task.first) if task.last else _share_gone(system))
        check_interrupt()

    until = None if task.until is None else Until(task.case, task.until)
    run = Run(
        snapshot, numerics, recorder, task.schedule, (task.first, task.last), after_batch, until
    )
    stop, failure = _complete(run)
    if not failure:
        report(1.0)
    choices = "" if task.is_automatic else "elements='auto' or "
    remedy = f"Solve again with {choices}elements={4 * numerics.elements}"
    remedy += ", and degree=2." if numerics.degree == 1 else "."
    coarse = recorder.resolution.messages(run.time - task.first, validity.overdrawn, remedy)
    budget = run.books.budget
    unseen += recorder.resolution.lost_messages(remedy)
    other = _thinning_messages(recorder) + _budget_messages(budget)
    solution = Solution(
        case=task.case,
        numerics=numerics.record,
        events=run.events,
        stop=stop,
        budget=budget,
        overheat_time=validity.overheat_time,
        thinning_error=recorder.thinning_error,
        _stages=recorder.stages(),
        _saved_times=task.save_at,
        _history_is_whole=recorder.history_is_whole,
        stats=Stats(
            steps=run.steps,
            rejected=run.rejected,
            newton_iterations=run.newton_iterations,
            seconds=time.perf_counter() - began,
        ),
    )
    invalid = validity.messages()
    if until:
        until.finish(solution._stages[-1])
        invalid += [] if failure else until.doubts
    return Attempt(solution, numerics, failure, invalid, coarse, unseen, other)


def _complete(run: Run) -> tuple[Stop, SolverError | Interrupted | None]:
    reserve = np.empty(RESERVE_BYTES, dtype=np.uint8)  # untouched, it costs only addresses
    try:
        return run.complete(), None
    except Reached:
        return Stop.UNTIL, None
    except SolverError as error:
        return Stop.FAILED, error
    except KeyboardInterrupt:
        return Stop.INTERRUPTED, Interrupted(f"Interrupted at t={run.time:.9g} s.")
    except MemoryError:
        del reserve
        failure = SolverError(
            f"The memory ran out at t={run.time:.9g} s. Keep fewer frames with save_at, use fewer "
            "elements, or save this part and go on from it with start=."
        )
        failure.__cause__ = MemoryError()
        return Stop.FAILED, failure


def _share_gone(system: StackSystem) -> float:
    """How far a run without an end time has come, judged by the layer that has shrunk the most."""
    return 1 - lowest(system.spans["volume"] / np.maximum(system.spans["largest"], 1e-300))


def _thinning_messages(recorder: Recorder) -> list[str]:
    if recorder.thinning_error <= NOTICEABLE_THINNING:
        return []
    return [
        "The run was too long to keep every step, so at(t) has errors of up to "
        f"{recorder.thinning_error:.0e} of a field's size. Events and budgets are not affected. "
        "Give save_at for exact fields at chosen times."
    ]


def _budget_messages(budget: Budget) -> list[str]:
    return [
        f"The {name} budget is off by {imbalance:.0e}, so rounding has spoilt this run. Try "
        "degree=2, or another mesh."
        for name, imbalance in vars(budget).items()
        if imbalance > NOTICEABLE_IMBALANCE
    ]
