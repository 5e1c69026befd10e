"""The stored course of a run between two events."""

from dataclasses import dataclass

import numpy as np

from femthaw._arrays import Array
from femthaw._result.grid import lagrange_weights

HISTORY_COLUMNS = ("s_gw", "s_wi", "gas_density", "pressure")
PHASES = ("gas", "water", "ice")
GAS_CONSTANT = 8.31446261815324  # J/(mol K), exact in the SI


@dataclass(frozen=True, eq=False)
class Track:
    """Rows of values at strictly increasing times.

    `thinned` marks the rows before which others were dropped to save memory.
    """

    times: Array
    values: Array
    thinned: np.ndarray | None = None

    def at(self, t: float) -> Array:
        """The parabola of BDF2: through the ends of the step that holds t, and the row before."""
        last = min(int(np.searchsorted(self.times, t)), self.times.size - 1)
        if last == 0 or t >= self.times[last]:
            return self.values[last]
        # Row 0 may hold initial data that jump in the first step, and thinning bounds the error
        # of a chord only.
        chord = last <= 2 or (self.thinned is not None and self.thinned[last])
        stencil = slice(last - 1 if chord else last - 2, last + 1)
        changes = self.values[stencil] - self.values[last]
        weights = lagrange_weights(self.times[stencil], t)
        return self.values[last] + np.einsum("i,i...->...", weights, changes)


@dataclass(frozen=True, eq=False)
class Stage:
    """A stretch of the run with one list of compartments.

    Attributes:
        fields: Which of "gas", "water", "ice" (°C) and "concentration" (mol/m³) exist, in that
            order.
        history: The `HISTORY_COLUMNS` at every step.
        frames: Values [time, field, node]. Under `save_at`, at the times asked for and at the
            two ends of the run only.
    """

    fields: tuple[str, ...]
    history: Track
    frames: Track
