"""The coupled system: all layers and interfaces, as one problem for the stepper."""

import math
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation import accuracy, births, compartment, newton_system, span, table
from femthaw._discretisation.approach import fraction_to_dip, fraction_to_zero
from femthaw._discretisation.interfaces import end, front, gas_surface
from femthaw._discretisation.layout import ABSENT, Band, Border
from femthaw._discretisation.ledger import Ledger, balance
from femthaw._jit import Record, kernel
from femthaw._problem.equilibrium import GAS_CONSTANT
from femthaw._problem.geometry import FULL_ANGLE, area_term
from femthaw._result.stage import (
    DISSOLVED_GAS,
    FIRST_FACE,
    GAS_DENSITY,
    HEAT_FLOW_LEFT,
    HEAT_IN_LEFT,
    HEAT_IN_RIGHT,
    PRESSURE,
    STORED_HEAT,
    WATER_PRESSURE,
)

NO_EVENT, BIRTH, DEATH, SHRUNKEN_CORE = range(4)
# At this share of a core's radius a new stage begins, with a finer mesh around the core. Its volume
# then counts from there, before rounding can shake that mesh.
RECOUNT_CORE = 0.05


class Setting(Record):
    d: int
    border: int  # where z starts in y
    anchor: float  # the position of an end that stays put
    from_right: bool
    far_end: float  # the position of the other, if it does too; else NaN
    melting_point: float
    molar_mass: float
    nonlinear: bool  # even for given volumes
    birth_margin: float
    step: float  # that is being tried
    last_step: float
    piece: int  # of the table of boundary values
    catching_up: bool  # the next iteration leaves the volumes as they are
    started: bool  # a step has been accepted
    skins_are_set: bool  # by the predictor; a stage's first step has none, and keeps adjusting them
    event: int
    where: int  # the layer that vanished, or the nursery of a birth


class StackSystem(NamedTuple):
    """Implements the stepper's `System`."""

    setting: Setting
    spans: np.ndarray
    compartments: np.ndarray
    blocks: np.ndarray
    ends: np.ndarray
    fronts: np.ndarray
    gases: np.ndarray  # one or none
    multipliers: np.ndarray
    nurseries: np.ndarray
    links: np.ndarray
    integrals: np.ndarray
    law: front.MeltingLaw
    scales: accuracy.Accuracy
    ledger: Ledger
    matrices: np.ndarray
    weights: Array
    knots: Array
    coefficients: Array
    band: Band
    border: Border

    def move_to(self, time: float, offset: float, step: float) -> None:
        setting, knots = self.setting, self.knots
        setting.step = step
        setting.catching_up = setting.skins_are_set = False
        self.scales.age = (time - self.scales.start_time) + offset
        piece = setting.piece = table.find_piece(knots, setting.piece, time, offset)
        position = 2 * ((time - knots[piece]) + offset) / (knots[piece + 1] - knots[piece]) - 1
        values = self.coefficients[piece]
        for side in range(2):
            own = self.ends[side]
            end.read_values(own, values, position, self.blocks[own.block])
        if self.law.pressure_column != ABSENT:
            self.law.given_pressure = table.value_of(values, self.law.pressure_column, position)

    def content(self, y: Array, out: Array) -> None:
        setting, d = self.setting, self.setting.d
        z, z_out = y[setting.border :], out[setting.border :]
        span.place(d, self.spans, z, setting.anchor, setting.from_right)
        for row in range(setting.border):
            out[row] = 0.0
        for row in range(z.size):
            z_out[row] = z[row]
        for index in range(self.compartments.size):
            part = self.compartments[index]
            compartment.add_content(d, part, self.spans[part.layer], self.matrices, y, out)
        for index in range(self.spans.size):
            own = self.spans[index]
            for power in range(d):
                z_out[own.moments + power] = own.width * area_term(d, power, own.left, own.width)[0]
        for index in range(self.gases.size):
            gas = self.gases[index]
            z_out[gas.density] = z[gas.density] * self.spans[gas.layer].volume

    def correct(self, y: Array, alpha: float, base: Array) -> float:
        """One monolithic Newton iteration for all fields, fronts and multipliers."""
        newton_system.assemble_band(self, y, alpha, base)
        newton_system.solve_blocks(self.blocks, self.band)
        newton_system.assemble_border(self, y, alpha, base)
        return newton_system.apply_correction(self, y, alpha, base)

    def error_size(self, y: Array, error: Array) -> float:
        scales, border = self.scales, self.setting.border
        size = accuracy.layers_error(
            scales,
            self.spans,
            self.compartments,
            self.blocks,
            self.weights,
            y,
            error,
            error[border:],
        )
        for index in range(self.nurseries.size):  # these temperatures time the births
            nursery = self.nurseries[index]
            allowed = accuracy.allowed_at_nursery(scales, nursery, self.setting.step)
            size = max(
                size, abs(error[nursery.node]) / (allowed + births.NOISE * abs(y[nursery.node]))
            )
        for index in range(self.gases.size):
            own = gas_surface.density_change(self.gases[index], y[border:], error[border:])
            size = max(size, own / scales.field_tolerance)
        return size

    def crossing(self, before: Array, after: Array) -> float:
        setting, first = self.setting, math.inf
        growth = setting.step / setting.last_step
        z_before, z = before[setting.border :], after[setting.border :]
        span.place(setting.d, self.spans, z, setting.anchor, setting.from_right)
        for index in range(self.spans.size):
            own = self.spans[index]
            was = span.volume(own, z_before)
            first = min(first, fraction_to_zero(was, own.volume - span.LEAST_LEFT * was))
            first = min(first, fraction_to_dip(own.last_change * growth, was, own.volume, growth))
        if first > 1 and math.isnan(self.spans[0].left):  # the inner face has passed the centre
            return 0.5
        margin = setting.birth_margin * self.scales.temperature_scale
        for index in range(self.nurseries.size):
            nursery = self.nurseries[index]
            passed, possible = birth_excess(self, nursery, after)
            nursery.approach = passed - nursery.passed if possible else 0.0
            if possible:
                most = births.most_excess(nursery, margin, z[self.ends[1].heat])
                was, room = most - nursery.passed, most - passed
                first = min(first, fraction_to_zero(was, room))
                first = min(
                    first, fraction_to_dip(-nursery.last_change * growth, was, room, growth)
                )
        return first

    def accept(self, y: Array) -> bool:
        """`content` has just placed the layers and summed the compartments."""
        setting, scales = self.setting, self.scales
        margin, setting.event = setting.birth_margin * scales.temperature_scale, NO_EVENT
        for index in range(self.fronts.size):
            own = self.fronts[index]
            for block in range(own.block - 1, own.block + 1):
                self.blocks[block].coldest = min(self.blocks[block].coldest, y[own.node])
                self.blocks[block].hottest = max(self.blocks[block].hottest, y[own.node])
        furthest, wall_heat = margin, y[setting.border + self.ends[1].heat]
        for index in range(self.nurseries.size):
            nursery = self.nurseries[index]
            if wall_heat < nursery.least_wall_heat or not births.is_resting_wall(
                nursery, y, margin
            ):
                nursery.least_wall_heat = wall_heat
            passed, possible = birth_excess(self, nursery, y)
            nursery.last_change = (passed - nursery.passed) * setting.started
            nursery.passed = passed
            if nursery.passed <= 0:
                nursery.quiet_until = 0.0
            if possible and passed > furthest * nursery.share:
                furthest, setting.event, setting.where = passed / nursery.share, BIRTH, index
            width = self.spans[nursery.layer].width
            births.update_share(nursery, width, y, scales.temperature_scale)
        core = self.spans[0]
        if setting.d and core.left == 0 and core.width < RECOUNT_CORE * core.start_width:
            setting.event = SHRUNKEN_CORE
        kept_by = births.BIRTH_MARGIN * scales.temperature_scale / 2
        for index in range(self.spans.size):
            layer = self.spans[index]
            layer.last_change = (layer.volume - layer.last_volume) * setting.started
            layer.last_volume = layer.volume
            accuracy.update_scale(scales, layer, y[setting.border :])
            if span.has_vanished(layer, y, scales.temperature_scale, kept_by):
                setting.event, setting.where = DEATH, index
        for index in range(self.compartments.size):
            part = self.compartments[index]
            self.blocks[part.block].scale = max(self.blocks[part.block].scale, part.peak)
            if part.field == compartment.HEAT:
                scales.temperature_scale = max(scales.temperature_scale, part.peak)
        setting.started, setting.last_step = True, setting.step
        return setting.event != NO_EVENT

    def report(self, y: Array, row: Array) -> None:
        """Write a row of the stage's history, then a frame of its fields, and keep the books."""
        setting, ledger, spans = self.setting, self.ledger, self.spans
        z = y[setting.border :]
        ledger.melted = ledger.melted_before
        for index in range(self.fronts.size):
            ledger.melted += z[self.fronts[index].melted]
        ledger.left = ledger.left_before + z[self.ends[0].heat]
        ledger.right = ledger.right_before + z[self.ends[1].heat]
        for side in range(2):
            row[HEAT_FLOW_LEFT + side] = FULL_ANGLE[setting.d] * self.ends[side].inflow
        row[GAS_DENSITY] = row[PRESSURE] = math.nan
        row[WATER_PRESSURE], free_gas = self.law.given_pressure, 0.0
        for index in range(self.gases.size):
            gas = self.gases[index]
            own, heat = spans[gas.layer], self.compartments[gas.layer]
            kelvin = gas.melting_kelvin + heat.content / (heat.capacity * own.volume)
            row[GAS_DENSITY] = z[gas.density] * setting.molar_mass
            row[PRESSURE] = z[gas.density] * GAS_CONSTANT * kelvin
            if gas.law != gas.gained:
                laplace = gas_surface.laplace_pressure(setting.d, gas, own)
                row[WATER_PRESSURE] = row[PRESSURE] - laplace
            free_gas = z[gas.density] * own.volume
            ledger.swept = ledger.swept_before + z[gas.swept_heat]
        stored_heat, dissolved_gas = balance(ledger, self.compartments, free_gas)
        angle = FULL_ANGLE[setting.d]
        row[STORED_HEAT], row[DISSOLVED_GAS] = angle * stored_heat, angle * dissolved_gas
        row[HEAT_IN_LEFT], row[HEAT_IN_RIGHT] = angle * ledger.left, angle * ledger.right

        x = setting.anchor if setting.from_right else setting.far_end
        if math.isnan(x):
            x = spans[spans.size - 1].left + spans[spans.size - 1].width
        row[FIRST_FACE + spans.size] = x
        for index in range(spans.size - 1, -1, -1):
            x = row[FIRST_FACE + index] = min(x, spans[index].left)
        frame = row[FIRST_FACE + spans.size + 1 :]
        for index in range(self.compartments.size):
            part = self.compartments[index]
            u = y[part.first_node :]
            zero = setting.melting_point if part.field == compartment.HEAT else 0.0
            for node in range(part.nodes):
                frame[node] = u[node] + zero
            frame = frame[part.nodes :]


@kernel
def birth_excess(system: StackSystem, nursery: births.Nursery, y: Array) -> tuple[float, bool]:
    """By how much a face has passed the temperature of a birth, and whether it truly can have."""
    z, parent = y[system.setting.border :], system.spans[nursery.layer]
    x = parent.left + parent.width * (nursery.face - nursery.layer)
    solute = 0.0 if nursery.solute_node == ABSENT else y[nursery.solute_node] / parent.volume
    melting_point = front.melting_point(
        system.setting.d, system.law, z, x, nursery.outwards, solute
    )
    limit = births.threshold(nursery, melting_point, y)
    margin = system.setting.birth_margin * system.scales.temperature_scale * nursery.share
    passed = births.excess(nursery, limit, y, z[system.ends[1].heat], margin)
    possible = births.is_within_reach(nursery, system.blocks[nursery.block], limit + margin)
    return passed, possible and system.scales.age > nursery.quiet_until
