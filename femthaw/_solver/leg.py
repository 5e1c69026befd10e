"""One stage as it is being stepped through, a batch at a time."""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.setup import Discretisation
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.system import BIRTH, DEATH
from femthaw._recording.batch import Batch
from femthaw._schedule import Table
from femthaw._solver.batches import batch_of_steps, layout_of
from femthaw._solver.compiled import advance
from femthaw._solver.numerics import Numerics
from femthaw._solver.start_up import StartUp
from femthaw._solver.transitions import Start
from femthaw._stepping.march import ARRIVED, EVENT, FULL, REPORT
from femthaw._stepping.state import Stepper, latest

BATCH_VALUES, MOST_BATCH_STEPS, FEWEST_BATCH_STEPS = 2**17, 4096, 128


class Leg:
    """`status` and `written` are those of the latest batch."""

    def __init__(
        self, start: Start, discretisation: Discretisation, stepper: Stepper, numerics: Numerics
    ) -> None:
        self.start, self.stepper, self.system = start, stepper, discretisation.system
        self.status, self.written = FULL, 0
        self._discretisation, self._dt = discretisation, numerics.dt
        self._layout = layout_of(start.snapshot)
        width = REPORT + self._layout.history_size + self._layout.columns[-1].stop
        count = min(max(BATCH_VALUES // width, FEWEST_BATCH_STEPS), MOST_BATCH_STEPS)
        self._rows = np.empty((count, width))
        self._start_up = StartUp(stepper, numerics.dt or 0.0) if numerics.starts_up else None

    @property
    def stops(self) -> Array:
        """The times to land on. Fixed steps pass over the joints of the boundary data."""
        if not self._dt:
            return self.system.knots[self.system.setting.piece :]
        first_values = self._start_up.stop if self._start_up else math.inf
        return np.array([min(self.system.knots[-1], first_values)])

    def take_steps(self) -> None:
        self.status, self.written = advance(self.system, self.stepper, self.stops, self._rows)

    def batch(self) -> Batch:
        return batch_of_steps(self.system, self._layout, self._rows[: self.written])

    def snapshot(self) -> Snapshot:
        return self._discretisation.snapshot(latest(self.stepper)[0])

    @property
    def is_first_batch(self) -> bool:
        return self.stepper.clock.steps == self.written

    @property
    def birth_is_due_at_once(self) -> bool:
        system, clock = self.system, self.stepper.clock
        if self.status != EVENT or system.setting.event != BIRTH or clock.steps > 1:
            return False
        parent = self.start.snapshot.layers[system.nurseries[system.setting.where].layer]
        return clock.last_step <= self.stepper.limits.first_step and parent.volume > 0

    @property
    def is_stillborn(self) -> bool:
        """Whether a layer has gone without ever rising above rounding."""
        system = self.system
        if self.status != EVENT or system.setting.event != DEATH:
            return False
        span = system.spans[system.setting.where]
        return span.widest <= span.rounding_width * system.scales.temperature_scale

    @property
    def needs_next_table(self) -> bool:
        return self.status == ARRIVED and self.stepper.clock.time >= self.system.knots[-1]

    def use_table(self, table: Table) -> None:
        self.system.setting.piece = 0
        self.system = self.system._replace(knots=table.knots, coefficients=table.coefficients)

    def note_first_values(self) -> None:
        start_up = self._start_up
        if self.status == ARRIVED and start_up and self.stepper.clock.time >= start_up.stop:
            start_up.note_arrival()
