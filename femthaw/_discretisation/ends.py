"""The boundary conditions at the two ends of the tube."""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.layout import RESIDUAL
from femthaw._discretisation.reference_interval import REACH
from femthaw._jit import Record, kernel

LEFT, RIGHT = 0, 1
NO_COLUMN = -1


class End(Record):
    """Held at `temperature`, or else letting in coefficient × (temperature − T) + flux."""

    node: int
    held: bool
    temperature: float  # from the melting point
    coefficient: float
    flux: float
    temperature_column: int  # where the table of boundary values has each of the three
    coefficient_column: int
    flux_column: int


@kernel
def find_piece(knots: Array, piece: int, time: float, offset: float) -> int:
    """The piece of the table that holds time + offset, searching from the last one used."""
    while piece > 0 and (time - knots[piece]) + offset <= 0:
        piece -= 1
    while piece < knots.size - 2 and (time - knots[piece + 1]) + offset > 0:
        piece += 1
    return piece


@kernel
def chebyshev_sum(coefficients: Array, position: float) -> float:
    """Clenshaw's recurrence."""
    newer = older = 0.0
    for order in range(coefficients.size - 1, 0, -1):
        newer, older = 2 * position * newer - older + coefficients[order], newer
    return position * newer - older + coefficients[0]


@kernel
def read_values(end: End, coefficients: np.ndarray, position: float, melting_point: float) -> None:
    if end.temperature_column != NO_COLUMN:
        celsius = chebyshev_sum(coefficients[end.temperature_column], position)
        end.temperature = celsius - melting_point
    if end.coefficient_column != NO_COLUMN:
        end.coefficient = chebyshev_sum(coefficients[end.coefficient_column], position)
    if end.flux_column != NO_COLUMN:
        end.flux = chebyshev_sum(coefficients[end.flux_column], position)


@kernel
def heat_inflow(end: End, y: Array) -> float:
    return end.coefficient * (end.temperature - y[end.node]) + end.flux


@kernel
def add_inflow(end: End, y: Array, band: Array, columns: Array) -> None:
    columns[end.node, RESIDUAL] -= heat_inflow(end, y)
    band[end.node, REACH] += end.coefficient


@kernel
def pull(end: End) -> float:
    """The temperature towards which this end drives the tube; a heat flux knows no bound."""
    if end.flux:
        return math.inf * end.flux
    return end.temperature if end.held or end.coefficient > 0 else 0.0
