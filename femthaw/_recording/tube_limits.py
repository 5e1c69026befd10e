"""Where the paper's rules for its tube part from nature."""

import numpy as np

from femthaw._arrays import Array, highest, lowest
from femthaw._errors import CaseError
from femthaw._problem.stack import Stack
from femthaw._problem.start import initial_field, initial_layers
from femthaw._recording.batch import Batch
from femthaw._result.stage import GAS_DENSITY, HEAT_FLOW_LEFT, HEAT_FLOW_RIGHT

NOTICEABLE = 1e-6  # of the largest temperature
SAMPLES = np.linspace(0, 1, 101)


class _Trespass:
    """When a face first passed the melting point, if it then went on noticeably."""

    def __init__(self) -> None:
        self.time: float | None = None
        self._last_lawful = (0.0, 0.0)  # a time, and the excess then

    def begin(self, time: float, excess: float) -> None:
        self._last_lawful = (time, min(excess, 0.0))

    def add(
        self, times: Array, excess: Array, driven: np.ndarray | bool, noticeable: float
    ) -> None:
        """Only the boundary data can drive it there: anything else is a wiggle of the mesh."""
        if highest(excess) <= 0:
            self._last_lawful = (float(times[-1]), float(excess[-1]))
            return
        beyond = (excess > noticeable) & driven
        first = int(np.argmax(beyond)) if beyond.any() else excess.size
        lawful = np.flatnonzero(excess[:first] <= 0)
        if lawful.size:
            self._last_lawful = (float(times[lawful[-1]]), float(excess[lawful[-1]]))
        if beyond.any():
            row, (time, before) = lawful[-1] + 1 if lawful.size else 0, self._last_lawful
            self.time = float(np.interp(0, [before, excess[row]], [time, times[row]]))


class TubeMonitor:
    """By the maximum principle, ice overheats at its right face and water cools at its left."""

    def __init__(self, stack: Stack) -> None:
        self._stack = stack
        self.overheat, self._supercooling = _Trespass(), _Trespass()
        self.overdrawn_time: float | None = None
        self._gas_is_cold = False

    def begin_stage(self, first: Batch) -> None:
        time, materials = float(first.times[0]), first.layout.materials
        if "ice" in materials:
            self.overheat.begin(time, float(self._wall_excess(first)[0]))
        if "water" in materials:
            self._supercooling.begin(time, float(self._surface_excess(first)[0]))
        coldest = lowest(first.field(0)[0]) - self._stack.ice.melting_point
        self._gas_is_cold = (
            materials[0] == "gas" and coldest < -NOTICEABLE * first.temperature_scale
        )

    def add(self, batch: Batch) -> None:
        materials, noticeable = batch.layout.materials, NOTICEABLE * batch.temperature_scale
        if "ice" in materials and self.overheat.time is None:
            heated = batch.history[:, HEAT_FLOW_RIGHT] > 0
            self.overheat.add(batch.times, self._wall_excess(batch), heated, noticeable)
        if "water" in materials and self._supercooling.time is None:
            cooled = self._gas_is_cold or batch.history[:, HEAT_FLOW_LEFT] < 0
            self._supercooling.add(batch.times, self._surface_excess(batch), cooled, noticeable)
        density = batch.history[:, GAS_DENSITY]
        papers_law = self._stack._rules.gas_at_rest_in_water
        if papers_law and self.overdrawn_time is None and lowest(density) < 0:
            self.overdrawn_time = float(batch.times[np.argmax(density < 0)])

    def messages(self) -> list[str]:
        messages = []
        if self.overheat.time is not None:
            messages.append(
                f"The ice is above its melting point from t={self.overheat.time:.6g} s. Real ice "
                "would melt there, but a Case melts it from the left only. Solve case.to_stack(), "
                "in which water forms at any face of the ice."
            )
        if self._supercooling.time is not None and not self._starts_supercooled():
            messages.append(
                f"The left end supercools the water from t={self._supercooling.time:.6g} s. Real "
                "water would freeze there, but a Case grows ice from the right only. Solve "
                "case.to_stack(), in which ice forms at any face of the water."
            )
        if self.overdrawn_time is not None:
            messages.append(
                f"The gas density goes negative at t={self.overdrawn_time:.6g} s. The paper's law "
                "loads new meltwater with gas, here faster than the gas can supply it. Use "
                "transport='conservative'."
            )
        return messages

    def _starts_supercooled(self) -> bool:
        """By the case's own initial data, also in a run that continues another."""
        water = [layer for layer in initial_layers(self._stack) if layer.kind == "water"]
        try:
            fields = [initial_field(self._stack, x, "temperature", SAMPLES) for x in water]
        except CaseError:  # a loaded case has lost its functions
            return False
        return any(values.min() < -NOTICEABLE * np.abs(values).max() for values in fields)

    def _wall_excess(self, batch: Batch) -> Array:
        ice = batch.layout.materials.index("ice")
        return batch.field(ice)[:, -1] - self._stack.ice.melting_point

    def _surface_excess(self, batch: Batch) -> Array:
        water = batch.layout.materials.index("water")
        return self._stack.ice.melting_point - batch.field(water)[:, 0]
