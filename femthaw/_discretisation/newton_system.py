"""One iteration of Newton's method on a `StackSystem`, with its analytic Jacobian."""

import math
from typing import Any

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation import accuracy, compartment, span
from femthaw._discretisation.banded import solve_band
from femthaw._discretisation.border import add_linear, nodal_change, solve_border
from femthaw._discretisation.dissolved import add_multiplier, widen_skin
from femthaw._discretisation.interfaces import end, front, gas_surface
from femthaw._discretisation.layout import (
    ABSENT,
    COLUMNS,
    COLUMNS_AT_ONCE,
    FIRST_NODE,
    RESIDUAL,
    Band,
)
from femthaw._discretisation.reference_interval import DIAGONALS
from femthaw._jit import kernel

NEWTON_TOLERANCE = 1e-12  # relative; it is what the budgets lose in a step
NEWTON_SHARE = 0.1  # of a step's tolerance, where that is tighter still
LINEAR_ENOUGH = 1e-2  # the largest relative change of a volume in a converged iteration
LARGE_STRAIN = 0.3
EPSILON = 1e-16


@kernel
def assemble_band(system: Any, y: Array, alpha: float, base: Array) -> None:
    """Impose the held temperatures on y, and linearise the nodal equations there."""
    setting, band, d = system.setting, system.band, system.setting.d
    z, z_base = y[setting.border :], base[setting.border :]
    span.place(d, system.spans, z, setting.anchor, setting.from_right)
    for row in range(FIRST_NODE, setting.border):
        for diagonal in range(DIAGONALS):
            band.entries[row, diagonal] = 0.0
        for column in range(COLUMNS):
            band.columns[row, column] = 0.0
        band.columns[row, RESIDUAL] = -alpha * base[row]
    for index in range(system.fronts.size):
        front.hold(system.fronts[index], y, z)
    for side in range(2):
        own = system.ends[side]
        if own.held:
            y[own.node] = own.temperature
        else:
            end.add_inflow(d, own, system.spans[own.layer], y, band)
    for index in range(system.compartments.size):
        part = system.compartments[index]
        layer = system.spans[part.layer]
        if not setting.skins_are_set and part.left_spacing + part.right_spacing:
            widen_skin(d, part, layer, y, z, alpha, z_base)
        compartment.add_equations(d, part, layer, system.matrices, y, z, alpha, z_base, band)
    setting.skins_are_set = setting.started
    for index in range(system.fronts.size):
        if system.fronts[index].temperature:
            front.add_by_temperature(system.fronts[index], band)
    for index in range(system.multipliers.size):
        add_multiplier(system.multipliers[index], z, band)


@kernel
def solve_blocks(blocks: np.ndarray, band: Band) -> None:
    for index in range(blocks.size):
        block = blocks[index]
        for column in range(0, block.columns, COLUMNS_AT_ONCE):
            block.stiffest = solve_band(band, block.first, block.stop, column)


@kernel
def assemble_border(system: Any, y: Array, alpha: float, base: Array) -> None:
    border, solved, spans, d = system.border, system.band.solved, system.spans, system.setting.d
    equations, z, z_base = (
        border.equations,
        y[system.setting.border :],
        base[system.setting.border :],
    )
    for row in range(len(equations)):
        for column in range(len(equations)):
            equations[row, column] = 0.0
    for index in range(system.links.size):
        link = system.links[index]
        add_linear(equations[link.equation], z, link.unknown, link.factor)

    for index in range(system.integrals.size):
        integral = system.integrals[index]
        part, equation = system.compartments[integral.compartment], equations[integral.equation]
        unknowns = border.unknowns[part.block]
        compartment.add_integral(
            d, equation, part, spans[part.layer], system.weights, unknowns, solved, y, integral
        )

    for index in range(system.fronts.size):
        own = system.fronts[index]
        front.stefan_row(own, system.band, border, z, alpha, z_base)
        if own.temperature:
            front.melting_row(d, own, system.law, spans, solved, border, y, z)

    for index in range(system.gases.size):
        gas = system.gases[index]
        gas_surface.add_free_gas(gas, spans[gas.layer], border, z, alpha, z_base)
        if gas.dissolved != ABSENT:
            gas_surface.henry_row(gas, system.multipliers[gas.multiplier], solved, border, y, z)
        if gas.law:
            pressure = system.law.given_pressure if gas.law == gas.gained else z[gas.law]
            mean = system.integrals[gas.integral].value
            gas_surface.gas_law_row(d, gas, spans[gas.layer], equations[gas.law], z, mean, pressure)


@kernel
def apply_correction(system: Any, y: Array, alpha: float, base: Array) -> float:
    """Solve the border and correct y. Return the error that remains, in tolerances."""
    setting, border, band, scales = system.setting, system.border, system.band, system.scales
    step, z, z_base = border.step, y[setting.border :], base[setting.border :]
    catching_up = setting.catching_up
    solve_border(border, catching_up)
    share, strain = span.limit_step(system.spans, z, step)
    for unknown in range(1, step.size):
        step[unknown] *= share
        z[unknown] += step[unknown]
    for index in range(system.multipliers.size):
        own = system.multipliers[index]
        z[own.unknown] -= own.lift * nodal_change(
            border.unknowns[own.block], band.solved[own.node], step
        )

    change = rounding = 0.0
    for index in range(system.blocks.size):
        block = system.blocks[index]
        size = update_block(block, border.unknowns[index], band.solved, step, y)
        size /= scales.temperature_scale if block.is_heat else block.scale
        if block.is_heat:  # the others are held to their integrals
            rounding = max(rounding, EPSILON * block.stiffest * size / alpha)
        if not size <= change:
            change = size
            if math.isnan(size):
                return size
    for index in range(system.spans.size):
        change = max(change, accuracy.volume_error(system.spans[index], step))
    for index in range(system.fronts.size):
        front.hold(system.fronts[index], y, z)
    # Integrating the heat that enters with the step's own weights closes the energy budget.
    for side in range(2):
        own = system.ends[side]
        own.inflow = end.corrected_inflow(own, band, border.unknowns[own.block], step)
        z[own.heat] = z_base[own.heat] + own.inflow / alpha
    for index in range(system.gases.size):
        gas = system.gases[index]
        capacity = system.compartments[gas.layer].capacity
        gas_surface.finish_iteration(gas, system.spans[gas.layer], capacity, y, z, z_base)
        change = max(change, gas_surface.density_change(gas, z, step))

    # After a large strain, one solve for the fields alone keeps the iteration from cycling.
    setting.catching_up = strain > LARGE_STRAIN
    if catching_up:
        return math.inf
    # For given volumes the equations are linear, so what remains is the change times the strain.
    tolerance = min(NEWTON_TOLERANCE, NEWTON_SHARE * scales.front_tolerance)
    # A long step in a good conductor also loses heat to rounding, which another iteration finds.
    rounding /= scales.heat_capacity + system.ledger.energy_term / scales.temperature_scale
    remaining = (strain * change + rounding) / tolerance + strain / LINEAR_ENOUGH
    if setting.nonlinear:  # that touches no budget, and need only be below the step's own error
        remaining += change * change / scales.front_tolerance
    return remaining


@kernel
def update_block(block: Any, unknowns: np.ndarray, solved: Array, step: Array, y: Array) -> float:
    """Apply Newton's correction, and return its largest entry (NaN if any is)."""
    u, solved = y[block.first : block.stop], solved[block.first :]
    size = total = 0.0
    first, second = step[unknowns[1]], step[unknowns[2]]
    third, fourth, fifth = step[unknowns[3]], step[unknowns[4]], step[unknowns[5]]
    for node in range(u.size):
        change = solved[node, 0] + first * solved[node, 1] + second * solved[node, 2]
        if block.columns > COLUMNS_AT_ONCE:
            change += third * solved[node, 3] + fourth * solved[node, 4] + fifth * solved[node, 5]
        u[node] -= change
        total += change
        size = max(size, abs(change))
    return size if math.isfinite(total) else math.nan
