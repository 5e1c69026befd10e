"""`femthaw.solve`."""

import math
import time
import warnings

from numpy.typing import ArrayLike

from femthaw._defaults import DEFAULT_DEGREE, DEFAULT_ELEMENTS, DEFAULT_RTOL
from femthaw._discretisation.reference_interval import reference_interval
from femthaw._discretisation.snapshot import FIELDS, Snapshot, initial_snapshot
from femthaw._errors import CaseError, Interrupted, ModelWarning, ResolutionWarning, SolverError
from femthaw._problem import checks
from femthaw._problem.case import Case, end_time
from femthaw._result.grid import Grid
from femthaw._result.outcome import Stats, Stop
from femthaw._result.saved_times import sorted_times
from femthaw._result.state import State
from femthaw._solution import Solution
from femthaw._solver.numerics import Numerics
from femthaw._solver.recorder import Recorder
from femthaw._solver.resolution import initial_data_messages
from femthaw._solver.restart import snapshot_of, start_state
from femthaw._solver.run import Run
from femthaw._solver.terminal import deferred_interrupt, progress_bar
from femthaw._solver.time_scales import rough_duration
from femthaw._version import __version__

NOTICEABLE_THINNING = 1e-3


def solve(
    case: Case,
    *,
    degree: int = DEFAULT_DEGREE,
    elements: int = DEFAULT_ELEMENTS,
    rtol: float = DEFAULT_RTOL,
    dt: float | None = None,
    max_step: float | None = None,
    save_at: ArrayLike | None = None,
    start: State | Solution | None = None,
    progress: bool | None = None,
) -> Solution:
    """Solve a case with moving finite elements and BDF2.

    Args:
        case: The problem.
        degree: Of the elements, 1 or 2.
        elements: In each compartment, from 2 up.
        rtol: The accuracy asked of the time stepping in interface positions and event times.
        dt: A fixed step in s, for order studies. Steps are still cut short at events.
        max_step: The longest adaptive step in s. Boundary functions are also scanned at least
            this finely: give it for spells shorter than 10 s.
        save_at: Keep the fields at these times (s) only, and at the two ends of the run.
        start: Continue from this state, or from the end of this solution, in place of the case's
            initial data. The clock carries on from there.
        progress: Show a progress bar. By default one appears in a terminal after a second.

    Raises:
        CaseError: Bad input.
        SolverError: The run could not go on; ``.solution`` holds it so far.
        Interrupted: A KeyboardInterrupt, with ``.solution`` likewise.
    """
    began = time.perf_counter()
    checks.instance("case", case, (Case,), "ft.Case(...)")
    numerics = Numerics(degree, elements, rtol, dt, max_step)
    interval = reference_interval(numerics.degree, numerics.elements)
    if start is None:
        first, snapshot = 0.0, initial_snapshot(case, interval.nodes, interval.weights)
        coarse = initial_data_messages(case, interval, snapshot.fields)
    else:
        state = start_state(case, start)
        first, snapshot, coarse = state.t, snapshot_of(state, case, interval), []
    last = _checked_end(case, first, snapshot, numerics)
    saved_times = None
    if save_at is not None:
        values_each = len(FIELDS) * interval.nodes.size
        saved_times = sorted_times("save_at", save_at, first, last or math.inf, values_each)

    recorder = Recorder(case, interval, saved_times, numerics.rtol)
    failure: SolverError | Interrupted | None = None
    with progress_bar("solving", progress) as report, deferred_interrupt() as check_interrupt:

        def after_batch(t: float, now: Snapshot) -> None:
            report((t - first) / (last - first) if last else _share_of_travel(snapshot, now))
            check_interrupt()

        run = Run(case, numerics, interval, recorder, (first, last), after_batch)
        try:
            stop = run.complete(snapshot)
            report(1.0)
        except SolverError as error:
            stop, failure = Stop.FAILED, error
        except KeyboardInterrupt:
            stop, failure = Stop.INTERRUPTED, Interrupted(f"Interrupted at t={run.time:.9g} s.")

        overdrawn = recorder.validity.overdrawn_time is not None
        coarse += recorder.resolution.messages(run.time - first, overdrawn)
        coarse += _thinning_messages(recorder)
        invalid = recorder.validity.messages()
        solution = Solution(
            case=case,
            numerics={"method": "finite elements", **vars(numerics), "femthaw": __version__},
            events=run.events,
            stop=stop,
            budget=recorder.ledger.budget,
            warnings=(*invalid, *coarse),
            overheat_time=recorder.validity.overheat_time,
            thinning_error=recorder.thinning_error,
            _grid=Grid(interval.nodes, interval.degree),
            _stages=recorder.stages(),
            _saved_times=saved_times,
            stats=Stats(
                steps=run.steps,
                rejected=run.rejected,
                newton_iterations=run.newton_iterations,
                seconds=time.perf_counter() - began,
            ),
        )
        try:
            check_interrupt()
        except KeyboardInterrupt:  # it came too late to shorten the run, which must not be lost
            failure = failure or Interrupted("Interrupted as the run ended.")
        if failure is not None:
            failure.solution = solution
            raise failure
    for message in solution.warnings:
        warnings.warn(message, ModelWarning if message in invalid else ResolutionWarning, 2)
    return solution


def _checked_end(case: Case, first: float, snapshot: Snapshot, numerics: Numerics) -> float | None:
    last = end_time(case)
    if last is not None and last <= first:
        raise CaseError(
            f"The run would end at {last:.12g} s, which is not after its start at {first:.12g} s. "
            "Give the case a later t_end, or a longer series."
        )
    if numerics.dt or numerics.max_step:
        numerics.check_step_count(last - first if last else rough_duration(case, snapshot))
    return last


def _share_of_travel(start: Snapshot, now: Snapshot) -> float:
    """How far a run without an end time has come, judged by the layer that is shrinking."""
    shrinking = "ice" if now.s_wi > start.s_wi else "water"
    return 1 - now.width(shrinking) / start.width(shrinking) if start.width(shrinking) else 0.0


def _thinning_messages(recorder: Recorder) -> list[str]:
    if recorder.thinning_error <= NOTICEABLE_THINNING:
        return []
    return [
        "The run was too long to keep every step, so at(t) has errors of up to "
        f"{recorder.thinning_error:.0e} of a field's size. Events and budgets are not affected. "
        "Give save_at for exact fields at chosen times."
    ]
