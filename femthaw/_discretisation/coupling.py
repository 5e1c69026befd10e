"""The two rows that border the band: the Stefan condition and Henry's integral condition.

Each is reduced to  residual + by_front δs + by_multiplier δλ = 0  by eliminating the nodal
unknowns, which leaves a 2×2 Schur complement. Heat does not feel the dissolved gas, so that
complement is triangular.
"""

from femthaw._arrays import Array
from femthaw._discretisation.banded import reduced_entry
from femthaw._discretisation.compartment import Compartment, width
from femthaw._discretisation.layout import (
    BY_FRONT,
    BY_MULTIPLIER,
    MULTIPLIER,
    RESIDUAL,
    Linearisation,
)
from femthaw._jit import Record, kernel

NO_NODE = -1


class Stefan(Record):
    node: int  # the node that water and ice share, or NO_NODE
    latent_heat: float  # λρ_i


class Henry(Record):
    node: int  # the concentration at s_gw, or NO_NODE
    constant: float
    total_moles: float  # free and dissolved, per unit area


@kernel
def stefan_row(
    stefan: Stefan, linear: Linearisation, alpha: float, speed: float
) -> tuple[float, float]:
    """λρ_i ṡ_wi = k_i ∂T_i/∂x − k_w ∂T_w/∂x.

    The jump in flux is the sum of the weak equations of water and ice at the front. Pointwise
    gradients would lose an order, and energy.
    """
    band, columns, solved = linear.band, linear.columns, linear.solved
    residual = stefan.latent_heat * speed + reduced_entry(
        band, columns, solved, stefan.node, RESIDUAL
    )
    by_front = stefan.latent_heat * alpha + reduced_entry(
        band, columns, solved, stefan.node, BY_FRONT
    )
    return residual, by_front


@kernel
def add_multiplier(henry: Henry, y: Array, columns: Array) -> None:
    """The multiplier enters the weak form as the flux of gas into the water."""
    columns[henry.node, RESIDUAL] -= y[MULTIPLIER]
    columns[henry.node, BY_MULTIPLIER] = -1.0


@kernel
def henry_row(
    henry: Henry, gas: Compartment, dissolved: Compartment, weights: Array, y: Array, solved: Array
) -> tuple[float, float, float]:
    """s_gw C(s_gw) + H (∫C dx − total moles) = 0."""
    residual = -henry.constant * henry.total_moles
    by_front = by_multiplier = 0.0
    water_width = width(dissolved, y)
    for node in range(weights.size):
        row = henry.node + node
        by_value = henry.constant * weights[node] * water_width
        by_value_and_front = henry.constant * weights[node] * dissolved.stretch
        if node == 0:
            by_value += width(gas, y)
            by_value_and_front += gas.stretch
        residual += by_value * (y[row] - solved[row, RESIDUAL])
        by_front += by_value_and_front * y[row] - by_value * solved[row, BY_FRONT]
        by_multiplier -= by_value * solved[row, BY_MULTIPLIER]
    return residual, by_front, by_multiplier
