"""The faces of a `Plan` at which a layer can appear, as records for the compiled code."""

import math

import numpy as np

from femthaw._arrays import highest
from femthaw._discretisation.births import Nursery
from femthaw._discretisation.layout import ABSENT
from femthaw._discretisation.plan import RIGHT, Plan
from femthaw._discretisation.records import WARMTH
from femthaw._problem import equilibrium
from femthaw._problem.boundaries import Temperature
from femthaw._problem.problem import SIDES
from femthaw._schedule import Table

SETTLING_OF_A_JUMP = 10.0  # diffusion times of the elements beside it


def nurseries(plan: Plan, table: Table) -> np.ndarray:
    rows: list[tuple[float, ...]] = []
    one_front = plan.stack._rules.one_front
    if one_front and {"water", "ice"} <= set(plan.kinds):
        return Nursery.array(rows)
    is_noisy = any(equilibrium.depression(plan.stack))
    for index, side in plan.nurseries:
        layer, part = plan.start.layers[index], plan.parts[index]
        if layer.kind not in WARMTH:
            continue
        warmth, solute = -WARMTH[layer.kind], plan.compartment("solute", index)
        barrier = equilibrium.supercooling(plan.stack) if warmth < 0 else 0.0
        true_contact, quiet = _jump_at_contact(plan, index, side)
        resting = one_front and warmth < 0 and part.node(side) in plan.held
        has_front = plan.is_front(index + 1 - side)
        rows.append(
            Nursery.row(
                face=index + side,
                layer=index,
                block=part.block,
                node=part.node(side),
                warmth=warmth,
                barrier=barrier,
                outwards=warmth if side == RIGHT else -warmth,
                front_node=part.node(1 - side) if has_front else ABSENT,
                solute_node=ABSENT if solute == ABSENT else plan.parts[solute].node(side),
                shield=_shield(plan, table, index, side) if has_front else 0.0,
                share=1.0,
                is_noisy=is_noisy,
                wall_capacity=layer.material.heat_capacity * layer.volume * resting,
                quiet_until=quiet if warmth * true_contact <= barrier else 0.0,
                passed=warmth * layer.fields["temperature"][-side] - barrier,
            )
        )
    return Nursery.array(rows)


def _shield(plan: Plan, table: Table, index: int, side: int) -> float:
    """From a face of a layer to the next front or the outside temperature, as if all were flat."""
    layers, outwards = plan.start.layers, 2 * side - 1
    conductivity, place, thickness = layers[index].material.conductivity, index + outwards, 0.0
    while 0 <= place < len(layers):
        thickness += (
            plan.start.extents[place][1] * conductivity / layers[place].material.conductivity
        )
        if plan.is_front(place + side):
            return thickness
        place += outwards
    if isinstance(getattr(plan.stack, SIDES[side]), Temperature):
        return thickness
    column = plan.table_columns.get(f"{SIDES[side]}.coefficient")
    coefficient = 0.0 if column is None else highest(table.coefficients[:, column, 0])
    return thickness + (conductivity / coefficient if coefficient > 0 else plan.stack.thickness)


def _jump_at_contact(plan: Plan, index: int, side: int) -> tuple[float, float]:
    """The temperature that a contact takes at once, and how long the mesh needs to find that."""
    start, beyond = plan.start, index + 2 * side - 1
    if not 0 <= beyond < len(start.layers):
        return 0.0, 0.0
    temperatures, effusivities, times = [], [], []
    for place, node in ((index, -side), (beyond, side - 1)):
        layer, vertices = start.layers[place], start.layers[place].mesh.vertices
        temperatures.append(layer.fields["temperature"][node])
        effusivities.append(math.sqrt(layer.material.conductivity * layer.material.heat_capacity))
        element = start.extents[place][1] * (1 - vertices[-2] if node else vertices[1])
        times.append(element**2 / layer.material.thermal_diffusivity)
    if temperatures[0] == temperatures[1] or not all(times):
        return 0.0, 0.0
    return np.dot(temperatures, effusivities) / sum(effusivities), SETTLING_OF_A_JUMP * max(times)
