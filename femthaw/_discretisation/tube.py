"""The coupled system: whichever compartments are present, as one problem for the stepper."""

import math
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation import accuracy, compartment, coupling, ends, events
from femthaw._discretisation.banded import reduced_entry, solve_band
from femthaw._discretisation.coupling import NO_NODE
from femthaw._discretisation.layout import (
    BY_FRONT,
    BY_MULTIPLIER,
    FIRST_NODE,
    FRONT,
    HEAT_LEFT,
    HEAT_SWEPT,
    MULTIPLIER,
    PADDING,
    RESIDUAL,
    Linearisation,
)
from femthaw._discretisation.reference_interval import DIAGONALS, REACH
from femthaw._jit import Record, kernel

NEWTON_TOLERANCE = 1e-12  # relative; it is what the budgets lose in a step
LINEAR_ENOUGH = 1e-2  # the largest relative change of a width in a converged iteration
LARGE_STRAIN = 0.3
MOST_NARROWING = 0.9  # of a width in one iteration, which keeps every width positive


class Setting(Record):
    layers: int  # the compartments that carry heat; the dissolved gas, if any, follows them
    melting_point: float
    piece: int  # of the table of boundary values
    catching_up: bool  # the next iteration leaves the front where it is


class Tube(NamedTuple):
    """Implements the stepper's `System`."""

    setting: Setting
    compartments: np.ndarray
    sides: np.ndarray
    stefan: coupling.Stefan
    henry: coupling.Henry
    watch: events.Watch
    scales: accuracy.Accuracy
    matrices: np.ndarray
    weights: Array
    knots: Array
    coefficients: Array
    linear: Linearisation

    def move_to(self, time: float, offset: float) -> None:
        knots, self.setting.catching_up = self.knots, False
        piece = self.setting.piece = ends.find_piece(knots, self.setting.piece, time, offset)
        position = 2 * ((time - knots[piece]) + offset) / (knots[piece + 1] - knots[piece]) - 1
        for side in range(2):
            values = self.coefficients[piece]
            ends.read_values(self.sides[side], values, position, self.setting.melting_point)

    def content(self, y: Array, out: Array) -> None:
        for row in range(y.size):
            out[row] = y[row] if row < FIRST_NODE and row != MULTIPLIER else 0.0
        for index in range(self.compartments.size):
            compartment.add_content(self.compartments[index], self.matrices, y, out)

    def correct(self, y: Array, alpha: float, base: Array) -> float:
        """One monolithic Newton iteration for temperatures, concentration, front and multiplier."""
        linear, henry = self.linear, self.henry
        speed = alpha * (y[FRONT] - base[FRONT])
        assemble(self, y, alpha, speed, base)

        # Without Henry's row, the dissolved gas in a thin layer is singular to rounding. Solving
        # for δλ + shift δC(s_gw) in place of δλ gives the same correction from a regular band.
        shift = 0.0
        if henry.node != NO_NODE:
            shift = 2 * abs(linear.band[henry.node, REACH])
            linear.band[henry.node, REACH] += shift
        solve_band(linear)

        advance = strain = shifted = 0.0
        catching_up = self.setting.catching_up
        if self.stefan.node != NO_NODE and not catching_up:
            residual, by_front = coupling.stefan_row(self.stefan, linear, alpha, speed)
            advance, strain = limit_advance(self.compartments, y, -residual / by_front)
        if henry.node != NO_NODE:
            gas, dissolved = self.compartments[0], self.compartments[self.setting.layers]
            residual, by_front, by_multiplier = coupling.henry_row(
                henry, gas, dissolved, self.weights, y, linear.solved
            )
            shifted = -(residual + by_front * advance) / by_multiplier
            y[MULTIPLIER] += shifted - shift * nodal_change(
                linear.solved, henry.node, advance, shifted
            )

        change = update(self.scales, linear.solved, y, advance, shifted)
        accumulate_heat(self, y, alpha, base, advance)
        # Given the front the system is linear, so what remains is the change times the strain.
        # After a large strain, one exact solve for the fields keeps the iteration from cycling.
        self.setting.catching_up = strain > LARGE_STRAIN
        if catching_up:
            return math.inf
        return strain * change / NEWTON_TOLERANCE + strain / LINEAR_ENOUGH

    def error_size(self, y: Array, error: Array) -> float:
        scales, watch, weights = self.scales, self.watch, self.weights
        if watch.birth_sign:  # with no front, it is this temperature that times the next event
            timing = abs(error[watch.birth_node]) / (
                scales.front_tolerance * scales.temperature_scale
            )
        else:
            layers = self.compartments[: self.setting.layers]
            timing = accuracy.front_error(
                scales, layers, weights, self.stefan.latent_heat, y, error
            )
        fields = accuracy.field_error(scales, self.compartments, weights.size, y, error)
        return timing if timing > fields else fields

    def crossing(self, before: Array, after: Array) -> float:
        scale = self.scales.temperature_scale
        return events.first_crossing(
            self.watch, self.compartments, self.sides, scale, before, after
        )

    def accept(self, y: Array) -> bool:
        layers, scale = self.setting.layers, self.scales.temperature_scale
        event = events.reached_event(self.watch, self.compartments, self.sides, layers, scale, y)
        self.watch.event = event
        accuracy.update_scales(self.scales, self.compartments, layers, y)
        return event != events.NO_EVENT


@kernel
def assemble(tube: Tube, y: Array, alpha: float, speed: float, base: Array) -> None:
    """Impose the held temperatures on y, and linearise the nodal equations there."""
    band, columns = tube.linear.band, tube.linear.columns
    for row in range(FIRST_NODE, y.size - PADDING):
        for diagonal in range(DIAGONALS):
            band[row, diagonal] = 0.0
        columns[row, RESIDUAL] = -alpha * base[row]
        columns[row, BY_FRONT] = 0.0
    for side in range(2):
        end = tube.sides[side]
        if end.held:
            y[end.node] = end.temperature
        else:
            ends.add_inflow(end, y, band, columns)
    for index in range(tube.compartments.size):
        part = tube.compartments[index]
        compartment.add_equations(part, tube.matrices, y, alpha, speed, band, columns)
    if tube.henry.node != NO_NODE:
        coupling.add_multiplier(tube.henry, y, columns)


@kernel
def limit_advance(compartments: np.ndarray, y: Array, advance: float) -> tuple[float, float]:
    """The front's correction, cut to leave every width positive, and the largest strain in it."""
    strain = 0.0
    for index in range(compartments.size):
        growth = compartments[index].stretch * advance / compartment.width(compartments[index], y)
        if growth < -MOST_NARROWING:
            advance *= -MOST_NARROWING / growth
        if not abs(growth) <= strain:
            strain = abs(growth)
    return advance, strain


@kernel
def nodal_change(solved: Array, row: int, advance: float, multiplier: float) -> float:
    by_border = advance * solved[row, BY_FRONT] + multiplier * solved[row, BY_MULTIPLIER]
    return -(solved[row, RESIDUAL] + by_border)


@kernel
def update(
    scales: accuracy.Accuracy, solved: Array, y: Array, advance: float, multiplier: float
) -> float:
    """Apply Newton's correction, and return its largest relative entry (NaN if any is)."""
    y[FRONT] += advance
    size = abs(advance) / scales.length_scale
    per_kelvin, per_mole = 1 / scales.temperature_scale, 1 / scales.concentration_scale
    total = 0.0
    for row in range(FIRST_NODE, y.size - PADDING):
        change = nodal_change(solved, row, advance, multiplier)
        y[row] += change
        total += change
        relative = abs(change) * (per_kelvin if row < scales.first_concentration else per_mole)
        if relative > size:
            size = relative
    return size if math.isfinite(total) else math.nan


@kernel
def accumulate_heat(tube: Tube, y: Array, alpha: float, base: Array, advance: float) -> None:
    """Integrate the heat that enters with the step's own weights, so the energy budget closes."""
    band, columns, solved = tube.linear.band, tube.linear.columns, tube.linear.solved
    for side in range(2):
        end = tube.sides[side]
        if end.held:
            inflow = reduced_entry(band, columns, solved, end.node, RESIDUAL)
            inflow += advance * reduced_entry(band, columns, solved, end.node, BY_FRONT)
        else:
            inflow = ends.heat_inflow(end, y)
        y[HEAT_LEFT + side] = base[HEAT_LEFT + side] + inflow / alpha
    first = tube.compartments[0]
    swept = first.sweep * (y[FRONT] - base[FRONT]) * y[FIRST_NODE + tube.weights.size - 1]
    y[HEAT_SWEPT] = base[HEAT_SWEPT] + first.capacity * swept
