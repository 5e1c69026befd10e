"""The driver: one stage after another, where an event only changes the list of layers."""

from collections.abc import Callable

from femthaw._discretisation.setup import Demands, discretise
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.system import BIRTH, DEATH, SHRUNKEN_CORE, StackSystem
from femthaw._errors import CaseError, RunInputError, SolverError
from femthaw._problem.settling import settle_time
from femthaw._recording.batch import Batch
from femthaw._recording.recorder import Recorder
from femthaw._result.outcome import Event, Stop
from femthaw._schedule import Schedule, Table
from femthaw._solver import time_scales, transitions
from femthaw._solver.batches import batch_of_snapshot
from femthaw._solver.budgets import Books
from femthaw._solver.headway import Headway, Progress, is_shaken_by_rounding, likely_cause
from femthaw._solver.leg import Leg
from femthaw._solver.numerics import FIRST_STEP_FACTOR, MOST_STEPS, Numerics
from femthaw._solver.repetition import Repetition
from femthaw._solver.transitions import Start
from femthaw._solver.until import Until
from femthaw._stepping.march import ARRIVED, EVENT, FULL, STEADY, STUCK
from femthaw._stepping.state import new_stepper

OPEN_END = 1e30  # s; the last stop of a run that ends by itself


class Run:
    """A run in progress. Between two batches of steps, the recorder holds a whole result."""

    def __init__(
        self,
        first: Snapshot,
        numerics: Numerics,
        recorder: Recorder,
        schedule: Schedule,
        span: tuple[float, float | None],
        after_batch: Callable[[float, StackSystem], None],
        until: Until | None = None,
    ) -> None:
        self._until = until
        self._first, self._stack, self._numerics = first, first.stack, numerics
        self._recorder, self._after_batch = recorder, after_batch
        self.time, self._open_ended = span[0], span[1] is None
        self._end = OPEN_END if span[1] is None else span[1]
        self._duration = self._end - self.time
        self._schedule = schedule
        self._table = self._schedule.table_from(self.time)
        self._temperature_scale = time_scales.temperature_scale(first)
        self._settle_time = 0.0
        if self._open_ended:
            self._settle_time = settle_time(self._stack, self._temperature_scale)
        horizon = min(self._settle_time or self._duration, MOST_STEPS * numerics.longest_step)
        self._headway = Headway(numerics.front_tolerance, horizon, self.time)
        self._repetition, self._knot = Repetition(first, self._open_ended), self.time
        self.books = Books(first)
        self.events: list[Event] = []
        self.steps = self.rejected = self.newton_iterations = 0

    def complete(self) -> Stop:
        first = Start(self._first, self.time)
        outcome: Start | Stop = first
        self._record(first)
        while isinstance(outcome, Start):
            outcome = self._run_stage(outcome)
        return outcome

    def _run_stage(self, start: Start) -> Start | Stop:
        """Step to the next event or the end, and return what follows."""
        if not self._until:
            self._refuse_endless(start.snapshot)
        leg = self._prepare(start)
        while True:
            if self._until:
                self._until.before_steps(leg.system, leg.stepper, leg.stops)
            leg.take_steps()
            progress = self._count_work(leg)
            if (instead := self._in_place_of_the_batch(leg)) is not None:
                return instead
            if leg.written:
                self._keep_the_batch(leg)
            if (after := self._after_the_batch(leg, progress)) is not None:
                return after
            self._check_step_limit()
            leg.note_first_values()
            if leg.needs_next_table:
                leg.use_table(self._next_table())

    def _in_place_of_the_batch(self, leg: Leg) -> Start | None:
        """The start to go back to, if the first steps show that the layers were the wrong ones."""
        if leg.birth_is_due_at_once:
            return self._birth(leg.start, leg.system)
        return leg.start.retreat if leg.is_first_batch and leg.is_stillborn else None

    def _keep_the_batch(self, leg: Leg) -> None:
        if leg.is_first_batch and leg.start.tentative:
            self._record(leg.start)
        self._add(leg.batch())
        self._temperature_scale = float(leg.system.scales.temperature_scale)
        self.time = float(leg.stepper.clock.time)
        self._after_batch(self.time, leg.system)

    def _after_the_batch(self, leg: Leg, progress: Progress) -> Start | Stop | None:
        """None if the stage goes on."""
        status, clock = leg.status, leg.stepper.clock
        if status == STEADY:
            self._refuse_endless(leg.start.snapshot)  # `until` has not ended it
            return Stop.STEADY
        if status == ARRIVED and self.time >= self._end:
            return Stop.T_END
        if status == STUCK and not clock.steps:
            return self._rescue(leg.start, float(clock.next_step))
        if status == STUCK or progress is Progress.STALLED:
            return self._end_of_the_road(leg)
        return self._after_event(leg) if status == EVENT or progress is Progress.SHAKEN else None

    def _prepare(self, start: Start) -> Leg:
        numerics, scale = self._numerics, self._temperature_scale
        demands = Demands(
            numerics.front_tolerance,
            numerics.field_tolerance,
            scale,
            start.birth_margin,
            noise=numerics.field_tolerance * scale if self.time else 0.0,
            start_time=start.time,
            end_time=self._end,
        )
        stage = discretise(start.snapshot, self._table, demands, self.books.ledger)
        shortest = min(time_scales.shortest_diffusion_time(start.snapshot), self._duration)
        stepper = new_stepper(
            stage.first_guess(),
            stage.start_content(),
            time=start.time,
            remainder=start.remainder,
            first_step=FIRST_STEP_FACTOR * numerics.rtol * shortest,
            fixed_step=0.0 if numerics.starts_up else numerics.dt or 0.0,
            highest_order=numerics.order,
            max_step=numerics.longest_step,
            settle_time=self._settle_time,
        )
        return Leg(start, stage, stepper, numerics)

    def _after_event(self, leg: Leg) -> Start | Stop:
        self.books.close_stage()
        self._headway.note_event()
        start, clock, setting = leg.start, leg.stepper.clock, leg.system.setting
        regraded = 1 if setting.event == SHRUNKEN_CORE else None
        snapshot = self._numerics.mesher.tidied(leg.snapshot(), regraded)
        here = Start(snapshot, float(clock.time), float(clock.remainder))
        if setting.event == BIRTH:
            return self._birth(here._replace(birth_margin=start.birth_margin), leg.system)
        if leg.is_stillborn:
            here = here._replace(birth_margin=10 * start.birth_margin)
        if setting.event == DEATH:
            return self._death(here, int(setting.where))
        self._record(here)
        return here

    def _birth(self, before: Start, system: StackSystem) -> Start:
        nursery = system.nurseries[system.setting.where]
        return transitions.birth(before, nursery.layer, nursery.face, self._numerics.mesher)

    def _death(self, before: Start, index: int, whole: bool = False) -> Start | Stop:
        kind, after = before.snapshot.kinds[index], transitions.death(before, index, whole)
        self._recorder.validity.note_gone(kind)
        self.books.note_removal(after.melted, after.trapped_gas)
        if kind == "gas":  # the run ends there, with the last state as it is
            self.events += after.events
            return Stop.GAS_GONE
        self._record(after)
        ends = kind == "ice" and self._open_ended and self._stack._rules.ends_with_the_ice
        return Stop.ICE_GONE if ends else after

    def _end_of_the_road(self, leg: Leg) -> Start | Stop:
        """A core under surface tension can outrun a coarse mesh. Anything else is a failure."""
        clock, snapshot = leg.stepper.clock, leg.snapshot()
        if not transitions.core_is_collapsing(snapshot):
            raise self._failure(snapshot, "it makes no more progress")
        self.books.close_stage()
        self._recorder.resolution.note_lost_core(snapshot.extents[0][1] / snapshot.layers[0].widest)
        return self._death(Start(snapshot, float(clock.time), float(clock.remainder)), 0)

    def _rescue(self, start: Start, step: float) -> Start | Stop:
        """No first step succeeds: a jump outweighs a whole layer, or a new one cannot grow."""
        lost = transitions.outweighed_layer(start.snapshot)
        if lost is not None:
            self._recorder.resolution.note_lost_layer(start.snapshot.kinds[lost])
            return self._death(start, lost, whole=True)
        if start.retreat:
            return start.retreat
        raise self._failure(start.snapshot, f"no step succeeds, down to {step:.1e} s")

    def _failure(self, snapshot: Snapshot, symptom: str) -> SolverError:
        cause = likely_cause(snapshot)
        return SolverError(f"The run failed at t={self.time:.9g} s: {symptom}. {cause}")

    def _record(self, start: Start) -> None:
        first = batch_of_snapshot(start.snapshot, start.time, self._temperature_scale)
        self._recorder.begin_stage(first)
        self.events += start.events
        if self._until:
            self._until.begin_stage(first, has_steps=start.tentative)
        self._repetition.check(self.events, len(start.events), self._knot)

    def _add(self, batch: Batch) -> None:
        batch = self._until.cut(batch) if self._until else batch
        self._recorder.add(batch)
        self.time = float(batch.times[-1])
        if self._until:
            self._until.end_if_due()

    def _count_work(self, leg: Leg) -> Progress:
        """Move the stepper's counts into the run's, and judge them."""
        system, clock, steps = leg.system, leg.stepper.clock, leg.written
        rejected = int(clock.rejected)
        self.steps += steps
        self.rejected += rejected
        self.newton_iterations += int(clock.newton_iterations)
        clock.rejected = clock.newton_iterations = 0
        self._knot, volumes = system.knots[system.setting.piece], system.spans["volume"]
        stalled = self._headway.is_stalled(steps, rejected, float(clock.time), self._knot, volumes)
        if leg.status == FULL and is_shaken_by_rounding(system, steps, rejected):
            return Progress.SHAKEN
        return Progress.STALLED if stalled else Progress.FINE

    def _check_step_limit(self) -> None:
        if self.steps > MOST_STEPS:
            raise SolverError(
                f"The run stopped at t={self.time:.9g} s, at the limit of {MOST_STEPS:,} steps. "
                "Loosen rtol or lengthen dt, or go on from here with start=."
            )

    def _next_table(self) -> Table:
        try:
            self._table = self._schedule.table_from(self.time)
        except CaseError as error:
            raise RunInputError(f"{error} The run stopped at t={self.time:.9g} s.") from error
        return self._table

    def _refuse_endless(self, snapshot: Snapshot) -> None:
        inflow = time_scales.endless_inflow(snapshot) if self._open_ended else 0.0
        if inflow:
            unit = {"slab": "W/m²", "cylinder": "W/m", "sphere": "W"}[self._stack.geometry]
            raise RunInputError(
                f"From t={self.time:.9g} s a net {inflow:g} {unit} flows in for ever, and no "
                f"{'melting' if inflow > 0 else 'freezing'} can end that. Give the case a t_end."
            )
