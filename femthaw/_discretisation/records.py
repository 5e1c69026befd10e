"""The layers, compartments and blocks of a `Plan`, as records for the compiled code."""

import math

import numpy as np

from femthaw._arrays import highest, lowest, peak
from femthaw._discretisation import compartment, span
from femthaw._discretisation.accuracy import THIN
from femthaw._discretisation.dissolved import Multiplier
from femthaw._discretisation.interfaces.front import MeltingLaw
from femthaw._discretisation.layout import ABSENT, Block
from femthaw._discretisation.plan import LEFT, RIGHT, Plan
from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._problem import equilibrium, geometry
from femthaw._problem.problem import heat_of_fusion
from femthaw._problem.stack import has_centre

FIELDS = {"temperature": compartment.HEAT, "concentration": compartment.GAS}
WARMTH = {"water": 1.0, "ice": -1.0}
LEAST_SOLUBILITY = 1e-9  # for the scale of a gas that does not dissolve
# A core runs away once its curvature has moved its melting point by about λ/c_w. It ends
# at this share of that, when a millionth of the life of a 1 µm grain is left.
RUNAWAY_STEFAN_NUMBER = 0.1


def spans(plan: Plan, temperature_scale: float) -> np.ndarray:
    stack, start, rows = plan.stack, plan.start, []
    rounding = span.ROUNDING * stack.thickness * stack.water.heat_capacity / heat_of_fusion(stack)
    for index, (layer, (left, width)) in enumerate(zip(start.layers, start.extents, strict=True)):
        sources, front = plan.sources[index], _front_side(plan, index)
        melts = front is not None and "solute" not in layer.fields
        vanished = span.SQUEEZED_OUT if start.is_enclosed else span.VANISHED
        wall = ABSENT if front is None else plan.parts[index].node(1 - front)
        at_an_end = front is not None and index + 1 - front in (0, len(plan.kinds))
        widest = max(layer.widest, width)
        area = geometry.mean_area(plan.d, left, left + width)
        # A new layer starts just above the noise, so that rounding cannot take it below nothing.
        volume = layer.volume or area * rounding * temperature_scale / 2
        rows.append(
            span.Span.row(
                start_volume=volume,
                left_source=sources[LEFT].unknown,
                left_gain=sources[LEFT].gain,
                right_source=sources[RIGHT].unknown,
                right_gain=sources[RIGHT].gain,
                shift=plan.shifts[index],
                moments=plan.new_tally(plan.d),
                volume=volume,
                largest=max(layer.largest, volume),
                vanished=vanished if layer.kind == "gas" else span.VANISHED * melts,
                rounding_width=rounding * melts,
                runaway_radius=_runaway_radius(plan) if melts and index == 0 else 0.0,
                wall_node=wall if at_an_end and wall in plan.held else ABSENT,
                front_node=ABSENT if front is None else plan.parts[index].node(front),
                warmth=WARMTH.get(layer.kind, 0.0),
                start_width=width,
                widest=widest,
                scale=area * (widest or THIN * stack.thickness),
            )
        )
    return span.Span.array(rows)


def compartments(plan: Plan, first_entries: dict[ReferenceInterval, int]) -> np.ndarray:
    stack, rows = plan.stack, []
    for index, part in enumerate(plan.parts):
        layer, sources = plan.start.layers[part.layer], plan.sources[part.layer]
        if part.name == "temperature":
            capacity, conductivity = layer.material.heat_capacity, layer.material.conductivity
        else:
            substance = stack.solute if part.name == "solute" and stack.solute else stack.gas
            capacity, conductivity = 1.0, substance.diffusivity
        nodes, piles_up = layer.mesh.nodes, part.name != "temperature" and index not in plan.slips
        rows.append(
            compartment.Compartment.row(
                field=FIELDS.get(part.name, compartment.SOLUTE),
                layer=part.layer,
                block=part.block,
                first_node=part.first,
                nodes=part.stop - part.first,
                first_entry=first_entries[layer.mesh],
                capacity=capacity,
                conductivity=conductivity,
                diffusivity=conductivity,
                left_spacing=nodes[1] if piles_up and plan.is_front(part.layer) else 0.0,
                right_spacing=1 - nodes[-2] if piles_up and plan.is_front(part.layer + 1) else 0.0,
                left_column=plan.column(part.block, sources[LEFT].unknown),
                right_column=plan.column(part.block, sources[RIGHT].unknown),
                shift_column=plan.column(part.block, plan.shifts[part.layer]),
                left_sweep=plan.sweeps.get((index, LEFT), 0.0),
                right_sweep=plan.sweeps.get((index, RIGHT), 0.0),
                slip=plan.slips.get(index, 0.0),
                sealed=plan.start.is_sealed(part.layer, part.name),
            )
        )
    return compartment.Compartment.array(rows)


def multipliers(plan: Plan) -> np.ndarray:
    rows = []
    for index, (unknown, node) in plan.multipliers.items():
        part = plan.parts[index]
        column = plan.column(part.block, unknown)
        rows.append(Multiplier.row(unknown=unknown, block=part.block, node=node, column=column))
    return Multiplier.array(rows)


def blocks(plan: Plan, noise: float) -> np.ndarray:
    """These come last, when all their columns are known."""
    start, count = plan.start, len(plan.blocks)
    coldest, hottest, scales = [math.inf] * count, [-math.inf] * count, [0.0] * count
    for part in plan.parts:
        layer = start.layers[part.layer]
        values = layer.fields[part.name]
        if part.name == "temperature":
            coldest[part.block] = min(coldest[part.block], lowest(values) + noise)
            hottest[part.block] = max(hottest[part.block], highest(values) - noise)
        elif start.is_sealed(part.layer, part.name):
            scales[part.block] = peak(values) * layer.volume
        else:
            solubility = min(max(plan.stack.gas.henry, LEAST_SOLUBILITY), 1.0)
            diluted = start.free_moles / sum(each.volume for each in start.layers)
            scales[part.block] = max(peak(values), solubility * diluted)
    last_of_heat = plan.parts[len(start.layers) - 1].block
    rows = [
        Block.row(
            first=block.first,
            stop=block.stop,
            columns=len(block.unknowns),
            is_heat=index <= last_of_heat,
            scale=scales[index],
            coldest=coldest[index],
            hottest=hottest[index],
        )
        for index, block in enumerate(plan.blocks)
    ]
    return Block.array(rows)


def melting_law(plan: Plan) -> MeltingLaw:
    return MeltingLaw.new(
        **equilibrium.depression(plan.stack)._asdict(),
        pore_curvature=equilibrium.pore_curvature(plan.stack),
        pressure=plan.pressure,
        given_pressure=equilibrium.ATMOSPHERE,
        pressure_column=plan.table_columns.get("pressure", ABSENT),
    )


def _front_side(plan: Plan, layer: int) -> int | None:
    return next((side for side in (LEFT, RIGHT) if plan.is_front(layer + side)), None)


def _runaway_radius(plan: Plan) -> float:
    stack = plan.stack
    if not has_centre(stack):
        return 0.0
    lowered = RUNAWAY_STEFAN_NUMBER * stack.ice.latent_heat / stack.water.specific_heat
    return plan.d * equilibrium.depression(stack).per_curvature / lowered
