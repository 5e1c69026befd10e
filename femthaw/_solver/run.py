"""The driver: one stage after another, where an event only changes the list of compartments."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.events import BIRTH
from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._discretisation.setup import Demands, Discretisation, discretise
from femthaw._discretisation.snapshot import Snapshot
from femthaw._errors import CaseError, RunInputError, SolverError
from femthaw._problem.case import Case
from femthaw._problem.schedule import Schedule
from femthaw._problem.settling import settle_time
from femthaw._result.outcome import Event, Stop
from femthaw._solver import time_scales, transitions
from femthaw._solver.batch import batch_of_steps
from femthaw._solver.compiled import advance
from femthaw._solver.numerics import FIRST_STEP_FACTOR, MOST_STEPS, Numerics
from femthaw._solver.recorder import Recorder
from femthaw._solver.transitions import Start
from femthaw._stepping.march import ARRIVED, EVENT, STEADY, STUCK
from femthaw._stepping.state import Stepper, new_stepper

BATCH_VALUES, MOST_BATCH_STEPS, FEWEST_BATCH_STEPS = 2**17, 4096, 128
OPEN_END = 1e30  # s; the last stop of a run that ends by itself
MOST_INSTANT_EVENTS = 200  # in a row, with no time passing


class Run:
    """A run in progress. Between two batches of steps, the recorder holds a whole result."""

    def __init__(
        self,
        case: Case,
        numerics: Numerics,
        interval: ReferenceInterval,
        recorder: Recorder,
        span: tuple[float, float | None],
        after_batch: Callable[[float, Snapshot], None],
    ) -> None:
        self._case, self._numerics, self._interval = case, numerics, interval
        self._recorder, self._after_batch = recorder, after_batch
        self.time, self._open_ended = span[0], span[1] is None
        self._end = OPEN_END if span[1] is None else span[1]
        self._duration = self._end - self.time
        self._schedule = Schedule(
            case, self.time, self._end, numerics.max_step or math.inf, numerics.dt or 0.0
        )
        self._table = self._schedule.table_from(self.time)
        self._temperature_scale = 0.0
        self._instant_events = 0
        self.events: list[Event] = []
        self.steps = self.rejected = self.newton_iterations = 0

    def complete(self, snapshot: Snapshot) -> Stop:
        self._temperature_scale = time_scales.temperature_scale(self._case, snapshot)
        first = Start(snapshot, self.time)
        outcome: Start | Stop = first
        self._record(first)
        while isinstance(outcome, Start):
            outcome = self._run_stage(outcome)
        return outcome

    def _run_stage(self, start: Start) -> Start | Stop:
        """Step to the next event or the end, and return what follows."""
        self._refuse_endless(start.snapshot)
        system, stepper = self._prepare(start)
        rows = min(max(BATCH_VALUES // system.size, FEWEST_BATCH_STEPS), MOST_BATCH_STEPS)
        times, ys = np.empty(rows), np.empty((rows, system.size))
        tube, clock, snapshot = system.tube, stepper.clock, start.snapshot
        while True:
            stops = tube.knots[-1:] if self._numerics.dt else tube.knots[tube.setting.piece :]
            status, written = advance(tube, stepper, stops, times, ys)
            steps = self._count_work(stepper, written)
            born = status == EVENT and tube.watch.event == BIRTH
            if born and steps == 1 and clock.last_step <= stepper.limits.first_step:
                return transitions.birth(self._case, start)  # due at once: that step is taken back
            if written:
                if steps == written and start.tentative:
                    self._record(start)
                snapshot = self._record_steps(system, times[:written], ys[:written])
            if status in (EVENT, STUCK):
                here = Start(snapshot, float(clock.time), float(clock.remainder))
                if status == STUCK:
                    return self._rescue(start, here if steps else None, float(clock.next_step))
                if born:
                    return transitions.birth(
                        self._case, replace(here, birth_margin=start.birth_margin)
                    )
                return self._death(here, start.snapshot.names[tube.watch.event])
            if status == STEADY:
                return Stop.STEADY
            if status == ARRIVED and self.time >= self._end:
                return Stop.T_END
            self._check_step_limit()
            if status == ARRIVED:
                self._next_table()
                tube = tube._replace(knots=self._table.knots, coefficients=self._table.coefficients)
                tube.setting.piece = 0

    def _prepare(self, start: Start) -> tuple[Discretisation, Stepper]:
        case, numerics, scale = self._case, self._numerics, self._temperature_scale
        demands = Demands(
            numerics.front_tolerance, numerics.field_tolerance, scale, start.birth_margin
        )
        system = discretise(case, self._interval, start.snapshot, self._table, demands)
        shortest = min(time_scales.shortest_diffusion_time(case, start.snapshot), self._duration)
        stepper = new_stepper(
            system.first_guess(),
            system.start_content(),
            time=start.time,
            remainder=start.remainder,
            first_step=FIRST_STEP_FACTOR * numerics.rtol * shortest,
            fixed_step=numerics.dt or 0.0,
            max_step=numerics.longest_step,
            settle_time=settle_time(case, scale) if self._open_ended else 0.0,
        )
        return system, stepper

    def _death(self, before: Start, layer: str, weights: Array | None = None) -> Start | Stop:
        after = transitions.death(self._case, before, layer, weights)
        self._record(after)
        if layer == "gas":
            return Stop.GAS_GONE
        return Stop.ICE_GONE if layer == "ice" and self._open_ended else after

    def _rescue(self, start: Start, reached: Start | None, step: float) -> Start | Stop:
        """No step succeeds. That has a way out if a layer is too thin to follow."""
        case, weights = self._case, self._interval.weights
        if reached is None and start.retreat:
            return start.retreat
        if reached is None and (
            layer := transitions.outweighed_layer(case, start.snapshot, weights)
        ):
            self._recorder.resolution.note_lost_layer(layer)
            return self._death(start, layer, weights)
        if reached and (
            layer := transitions.negligible_layer(case, reached.snapshot, self._temperature_scale)
        ):
            return self._death(replace(reached, birth_margin=10 * start.birth_margin), layer)
        raise SolverError(
            f"The run failed at t={self.time:.9g} s: no step succeeds, down to {step:.1e} s. Try "
            "more elements, and check that no water is supercooled by more than λ/c_w, which "
            "makes the front run away."
        )

    def _record(self, start: Start) -> None:
        if start.event != "gas_gone":  # the run ends there, with the last state as it is
            self._recorder.begin_stage(start.snapshot, start.time, start.front_jump)
        if start.event:
            instant = self.events and start.time - self.events[-1].time <= 1e-12 * start.time
            self._instant_events = self._instant_events + 1 if instant else 0
            self.events.append(Event(start.event, start.time))
        if self._instant_events > MOST_INSTANT_EVENTS:
            raise SolverError(f"The run failed at t={self.time:.9g} s: a layer keeps reappearing.")

    def _record_steps(self, system: Discretisation, times: Array, ys: Array) -> Snapshot:
        scales = system.tube.scales
        self._temperature_scale = float(scales.temperature_scale)
        batch = batch_of_steps(system, times, ys)
        self._recorder.add(batch, self._temperature_scale, float(scales.concentration_scale))
        self.time = float(times[-1])
        snapshot = batch.last_snapshot(self._case)
        self._after_batch(self.time, snapshot)
        return snapshot

    def _count_work(self, stepper: Stepper, written: int) -> int:
        """Move the stepper's counts into the run's, and return the steps of this stage."""
        clock = stepper.clock
        self.steps += written
        self.rejected += int(clock.rejected)
        self.newton_iterations += int(clock.newton_iterations)
        clock.rejected = clock.newton_iterations = 0
        return int(clock.steps)

    def _check_step_limit(self) -> None:
        if self.steps > MOST_STEPS:
            raise SolverError(
                f"The run stopped at t={self.time:.9g} s, at the limit of {MOST_STEPS:,} steps. "
                "Loosen rtol or lengthen dt, or go on from here with start=."
            )

    def _next_table(self) -> None:
        try:
            self._table = self._schedule.table_from(self.time)
        except CaseError as error:
            raise RunInputError(f"{error} The run stopped at t={self.time:.9g} s.") from error

    def _refuse_endless(self, snapshot: Snapshot) -> None:
        inflow = time_scales.endless_inflow(self._case, snapshot) if self._open_ended else 0.0
        if inflow:
            raise RunInputError(
                f"From t={self.time:.9g} s a net {inflow:g} W/m² flows in for ever, with nothing "
                f"left to {'melt' if inflow > 0 else 'freeze'}. Give the case a t_end."
            )
