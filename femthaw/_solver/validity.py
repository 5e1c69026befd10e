"""Whether the run stays where the model holds."""

import numpy as np

from femthaw._problem.case import Case
from femthaw._problem.checks import ZERO_CELSIUS
from femthaw._result.outcome import NOTICEABLE_OVERHEAT, overheat_message
from femthaw._solver.batch import Batch


class ValidityMonitor:
    def __init__(self, case: Case) -> None:
        self._absolute_zero = -ZERO_CELSIUS - case.ice.melting_point
        self._started = False
        self._heat_right = 0.0
        self._last_cold: tuple[float, float] = (0.0, 0.0)  # time and temperature of the right wall
        self.overheat_time: float | None = None
        self._too_cold_time: float | None = None
        self._paper_law = case.transport == "paper"
        self.overdrawn_time: float | None = None

    def begin_stage(self, start: Batch) -> None:
        self._heat_right = 0.0
        if "ice" in start.fields:
            ice = start.fields["ice"][0]
            self._last_cold = (float(start.times[0]), min(float(ice[-1]), 0.0))
            largest = max(np.abs(values).max() for values in start.fields.values())
            if not self._started and ice.max() > NOTICEABLE_OVERHEAT * largest:
                self.overheat_time = float(start.times[0])
        self._started = True

    def add(self, batch: Batch, temperature_scale: float) -> None:
        if "ice" in batch.fields and self.overheat_time is None:
            self._watch_ice(batch, temperature_scale)
        if self._paper_law and self.overdrawn_time is None and batch.molar_density.min() < 0:
            self.overdrawn_time = float(batch.times[np.argmax(batch.molar_density < 0)])
        if self._too_cold_time is None and temperature_scale > -self._absolute_zero:
            layers = [batch.fields[name] for name in batch.start.layers]
            coldest = np.minimum(layers[0][:, 0], layers[-1][:, -1])
            if (coldest < self._absolute_zero).any():
                self._too_cold_time = float(batch.times[np.argmax(coldest < self._absolute_zero)])

    def messages(self) -> list[str]:
        messages = []
        if self.overheat_time is not None:
            messages.append(overheat_message(self.overheat_time))
        if self._too_cold_time is not None:
            messages.append(
                f"A temperature is below absolute zero from t={self._too_cold_time:.6g} s. "
                "Draw less heat, or end the run sooner."
            )
        if self.overdrawn_time is not None:
            messages.append(
                f"The gas density goes negative at t={self.overdrawn_time:.6g} s. The paper's law "
                "loads new meltwater with gas, here faster than the gas can supply it. Use "
                "transport='conservative'."
            )
        return messages

    def _watch_ice(self, batch: Batch, temperature_scale: float) -> None:
        """By the maximum principle, ice that starts cold can overheat only from the right wall."""
        wall, heat = batch.fields["ice"][:, -1], batch.heat_in[:, 1]
        heat_before, self._heat_right = self._heat_right, float(heat[-1])
        if wall.max() <= 0:
            self._last_cold = (float(batch.times[-1]), float(wall[-1]))
            return
        hot = (wall > NOTICEABLE_OVERHEAT * temperature_scale) & (
            np.diff(heat, prepend=heat_before) > 0
        )
        first_hot = int(np.argmax(hot)) if hot.any() else wall.size
        cold = np.flatnonzero(wall[:first_hot] <= 0)
        if cold.size:
            self._last_cold = (float(batch.times[cold[-1]]), float(wall[cold[-1]]))
        if hot.any():
            warm = cold[-1] + 1 if cold.size else 0
            time, temperature = self._last_cold
            self.overheat_time = float(
                np.interp(0, [temperature, wall[warm]], [time, batch.times[warm]])
            )
