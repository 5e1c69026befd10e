"""The stored course of a run between two events."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._result.grid import Grid

# A row of a stage's history holds these, and then the position of each face.
SCALARS = (
    *("gas_density", "pressure", "water_pressure", "heat_flow_left", "heat_flow_right"),
    *("stored_heat", "dissolved_gas", "heat_in_left", "heat_in_right"),
)
GAS_DENSITY, PRESSURE, WATER_PRESSURE, HEAT_FLOW_LEFT, HEAT_FLOW_RIGHT = range(5)
STORED_HEAT, DISSOLVED_GAS, HEAT_IN_LEFT, HEAT_IN_RIGHT = range(5, len(SCALARS))
HEAT_FLOWS = slice(HEAT_FLOW_LEFT, HEAT_FLOW_RIGHT + 1)
HEAT_IN = slice(HEAT_IN_LEFT, HEAT_IN_RIGHT + 1)  # their integrals since the start of the run
SHOWN_SCALARS = SCALARS[:HEAT_IN_LEFT]  # as attributes of a state and of a solution
FIRST_FACE = len(SCALARS)


class Piece(NamedTuple):
    """The polynomial through a few rows."""

    times: list[float]
    rows: Array

    def at(self, t: float) -> Array:
        times, rows = self
        if t >= times[-1] or len(times) == 1:
            return rows[-1]
        weights = []
        for own in times[:-1]:
            weight = 1.0
            for other in times:
                if other != own:
                    weight *= (t - other) / (own - other)
            weights.append(weight)
        return rows[-1] + np.dot(weights, rows[:-1] - rows[-1])

    def slope(self, t: float) -> Array:
        times, rows = self
        weights = []
        for own in times[:-1]:
            value, slope = 1.0, 0.0
            for other in times:
                if other != own:
                    slope = (slope * (t - other) + value) / (own - other)
                    value *= (t - other) / (own - other)
            weights.append(slope)
        return np.dot(weights, rows[:-1] - rows[-1])


@dataclass(frozen=True, eq=False)
class Track:
    """Rows of values at strictly increasing times.

    `degrees` holds, for each row, that of the polynomial from the row before: the order of its
    step, or 1 where rows were dropped to save memory. None means 2 throughout.
    """

    times: Array
    values: Array
    degrees: np.ndarray | None = None

    def at(self, t: float) -> Array:
        """As `at_times`, but much quicker for one time."""
        return self.piece(self.step_of(t)).at(t)

    def step_of(self, t: float) -> int:
        """The row that ends the step which holds t."""
        return min(int(self.times.searchsorted(t)), self.times.size - 1)

    def piece(self, last: int) -> Piece:
        """The polynomial of the step that ends at this row."""
        degree = min(2 if self.degrees is None else self.degrees.item(last), last - (last > 1))
        rows = slice(last - degree, last + 1)
        return Piece(self.times[rows].tolist(), self.values[rows].copy())

    def at_times(self, times: Array) -> Array:
        """By the polynomial of the step that holds each time; beyond the ends, their rows."""
        times = np.minimum(np.maximum(times, self.times[0]), self.times[-1])
        last = np.searchsorted(self.times, times)
        # Row 0 may hold initial data that jump in the first step, so only a chord reaches it.
        degrees = np.minimum(2 if self.degrees is None else self.degrees[last], last - (last > 1))
        back = np.arange(degrees.max(initial=0) + 1)
        used = back <= degrees[:, None]
        rows = last[:, None] - back * used
        points = self.times[rows]
        gaps = points[:, 1:, None] - points[:, None, :]
        is_factor = (gaps != 0) & used[:, None, :]
        factors = np.ones(gaps.shape)
        np.divide((times[:, None] - points)[:, None, :], gaps, out=factors, where=is_factor)
        newest = self.values[last]
        changes = self.values[rows[:, 1:]] - newest[:, None]
        between = newest + np.einsum("tk,tkv->tv", factors.prod(axis=2), changes)
        return np.where((times == points[:, 0])[:, None], newest, between)  # beside NaN, too


class Field(NamedTuple):
    """One field of one layer. Where a layer has none for what is dissolved, that is zero."""

    name: str  # "temperature" (°C), "concentration" or "solute" (mol/m³)
    layer: int
    grid: Grid
    # Sealed in, it grows without bound as its layer vanishes. Times the volume, it stays smooth.
    times_volume: bool = False


@dataclass(frozen=True, eq=False)
class Stage:
    """A stretch of the run with one list of layers.

    Attributes:
        materials: "gas", "water", "ice" or "solid" for each layer.
        fields: What a frame holds, end to end.
        history: The `SCALARS` and the faces, at every step.
        frames: Under `save_at`, at the times asked for and at the two ends of the run only.
        widest: The greatest width of each layer before this stage. It is not stored in files.
    """

    materials: tuple[str, ...]
    fields: tuple[Field, ...]
    history: Track
    frames: Track
    widest: tuple[float, ...] = ()

    @cached_property
    def columns(self) -> list[slice]:
        return field_columns(self.fields)

    @property
    def has_gas(self) -> bool:
        """Free or dissolved."""
        return "gas" in self.materials or any(f.name == "concentration" for f in self.fields)

    @property
    def faces(self) -> Array:
        """[step, face]."""
        return self.history.values[:, FIRST_FACE:]


def field_columns(fields: tuple[Field, ...]) -> list[slice]:
    """Where each field is in a frame."""
    columns, first = [], 0
    for field in fields:
        columns.append(slice(first, first + field.grid.nodes.size))
        first += field.grid.nodes.size
    return columns
