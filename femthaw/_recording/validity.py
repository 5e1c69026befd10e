"""Whether the run stays where the model holds."""

import numpy as np

from femthaw._arrays import highest
from femthaw._problem.checks import ZERO_CELSIUS
from femthaw._problem.equilibrium import depression
from femthaw._problem.problem import melting_kelvin
from femthaw._problem.stack import Stack
from femthaw._recording.batch import Batch
from femthaw._recording.stack_limits import StackMonitor
from femthaw._recording.tube_limits import NOTICEABLE, TubeMonitor


class ValidityMonitor:
    def __init__(self, stack: Stack) -> None:
        self._stack, self._started = stack, False
        self._tube = TubeMonitor(stack) if stack._rules.one_front else None
        self._layers = None if self._tube else StackMonitor(stack)
        self._warm_ice_time: float | None = None
        self._too_cold_time: float | None = None

    @property
    def overheat_time(self) -> float | None:
        return self._tube.overheat.time if self._tube else self._warm_ice_time

    @property
    def overdrawn(self) -> bool:
        return self._tube is not None and self._tube.overdrawn_time is not None

    def begin_stage(self, first: Batch) -> None:
        if self._tube:
            self._tube.begin_stage(first)
        if not self._started and self._has_warm_ice(first):
            self._warm_ice_time = float(first.times[0])
            if self._tube:
                self._tube.overheat.time = self._warm_ice_time
        self._started = True

    def add(self, batch: Batch) -> None:
        for monitor in (self._tube, self._layers):
            if monitor:
                monitor.add(batch)
        if self._too_cold_time is None and batch.temperature_scale > melting_kelvin(self._stack):
            last = len(batch.layout.materials) - 1
            too_cold = np.minimum(batch.field(0)[:, 0], batch.field(last)[:, -1]) < -ZERO_CELSIUS
            if too_cold.any():
                self._too_cold_time = float(batch.times[np.argmax(too_cold)])

    def note_gone(self, material: str) -> None:
        if self._layers:
            self._layers.note_gone(material)

    def messages(self) -> list[str]:
        messages = [text for one in (self._tube, self._layers) if one for text in one.messages()]
        if self._layers and self._warm_ice_time is not None:
            messages.append(
                "Ice starts above its melting point. Real ice would melt throughout, but the model "
                "melts it at its faces only. Give that layer a temperature of at most "
                f"{self._stack.ice.melting_point:g} °C, or make it water."
            )
        if self._stack.pore_radius and not self._stack.surface_tension:
            messages.append(
                "pore_radius has no effect without surface tension. Give "
                "surface_tension=ft.SurfaceTension() as well."
            )
        if self._too_cold_time is not None:
            messages.append(
                f"A temperature is below absolute zero from t={self._too_cold_time:.6g} s. "
                "Draw less heat, or end the run sooner."
            )
        return messages

    def _has_warm_ice(self, first: Batch) -> bool:
        if first.times[0] and any(depression(self._stack)):  # an earlier run may have raised T_f
            return False
        limit = self._stack.ice.melting_point + NOTICEABLE * first.temperature_scale
        materials = enumerate(first.layout.materials)
        return any(kind == "ice" and highest(first.field(i)[0]) > limit for i, kind in materials)
