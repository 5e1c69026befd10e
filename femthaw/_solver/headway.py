"""Whether a run is still getting anywhere."""

from enum import Enum, auto

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.system import StackSystem
from femthaw._problem.stack import dimension

FEWEST_STEPS = 10_000  # in a window
STEPS_PER_DOUBLING = 10.0  # times tolerance^(−1/3): ample for a transient to double its age
TROUBLED_STEPS, TROUBLED_SHARE = 500, 0.05  # with that many rejected, a window may close early
STEPS_PER_EVENT = 100  # about as costly
LEAST_SHARE_OF_RUN = 1e-6  # in a window; the run would need over a hundred times the limit on steps
FASTER = 1.5
CHANGED_VOLUME = 0.01
REMNANT = 1e-4  # of a layer's volume at the start of the stage
LONGEST_BURST = 200  # events that count as movement, while the clock all but stands
PATIENCE = 2  # windows in a row


class Progress(Enum):
    FINE = auto()
    SHAKEN = auto()  # by rounding, which a new stage will mend
    STALLED = auto()


class Headway:
    """A run has stalled if its clock all but stands, is not gaining pace, and nothing moves.

    Very short steps alone prove nothing: they follow every jump, and precede every event.
    """

    def __init__(self, tolerance: float, horizon: float, time: float) -> None:
        self._window = max(FEWEST_STEPS, STEPS_PER_DOUBLING * tolerance ** (-1 / 3))
        self._horizon, self._time = horizon, time
        self._steps = self._rejected = self._idle_windows = 0
        self._pace = 0.0
        self._volumes: Array = np.empty(0)
        self._knot = time
        self._burst, self._is_bursting = 0, False

    def note_event(self) -> None:
        self._steps += STEPS_PER_EVENT
        self._burst += 1
        self._is_bursting = self._burst <= LONGEST_BURST

    def is_stalled(
        self, steps: int, rejected: int, time: float, knot: float, volumes: Array
    ) -> bool:
        """`knot` is the last joint of the boundary data that has been passed."""
        self._steps += steps
        self._rejected += rejected
        troubled = self._rejected > max(TROUBLED_STEPS, TROUBLED_SHARE * self._steps)
        if self._steps < self._window and not troubled:
            return False
        pace = (time - self._time) / max(self._steps, 1)
        moved = self._is_bursting or (
            volumes.size == self._volumes.size
            and (np.abs(volumes - self._volumes) > CHANGED_VOLUME * volumes).any()
        )
        onwards = pace * FEWEST_STEPS > LEAST_SHARE_OF_RUN * self._horizon
        if onwards or moved or pace > FASTER * self._pace or knot > self._knot:
            self._idle_windows = 0
        else:
            self._idle_windows += 1
        # Against the best pace since the last real advance, so that noise cannot pass for a gain.
        self._pace = 0.0 if onwards or knot > self._knot else max(pace, self._pace * (not moved))
        self._time, self._knot, self._volumes = time, knot, volumes.copy()
        self._steps = self._rejected = 0
        self._burst, self._is_bursting = 0 if onwards else self._burst, False
        return self._idle_windows >= PATIENCE


def is_shaken_by_rounding(system: StackSystem, steps: int, rejected: int) -> bool:
    """Whether steps fail while a volume is a small difference. A new stage would count it anew."""
    spans = system.spans
    is_remnant = spans["volume"] < REMNANT * spans["start_volume"]
    return rejected > TROUBLED_SHARE * steps and bool(is_remnant.any())


def likely_cause(snapshot: Snapshot) -> str:
    """Why no step can be found, and what to do."""
    stack = snapshot.stack
    if any(
        layer.fields["solute"].min() < 0 for layer in snapshot.layers if "solute" in layer.fields
    ):
        return "The mesh is too coarse for the solute at a front. Give elements='auto', or more."
    limit = stack.ice.latent_heat / stack.water.specific_heat
    water = [
        layer.fields["temperature"].min() for layer in snapshot.layers if layer.kind == "water"
    ]
    if water and -min(water) > 0.5 * limit and "ice" in snapshot.kinds:
        remedy = "Lower the supercooling, or start with warmer water."
        if stack._rules.one_front:
            remedy = "Solve case.to_stack(), in which the water freezes where it is cooled."
        return (
            f"The water is {-min(water):.3g} K below its melting point. Near or beyond λ/c_w = "
            f"{limit:.3g} K it freezes at once, and the front runs away. {remedy}"
        )
    if dimension(stack) and snapshot.faces[0] < 1e-3 * stack.inner_radius:
        return "The inner face has been pushed to the centre. Give fixed_end='left'."
    return "Try more elements or another rtol, and check the properties for wrong units."
