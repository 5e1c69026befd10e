"""One moving compartment, which serves for gas, water, ice and the dissolved gas alike.

For a field u with capacity c and conductivity k, in material that moves at v on a mesh that moves
at m = ȧ + ξḣ, the conservative ALE form of c (∂u/∂t + v ∂u/∂x) = k ∂²u/∂x² is

    d/dt (c h M u) + (k/h) K u + c ((ȧ − v) A + ḣ B) u + boundary fluxes = 0,

where M, K, A and B are the mass, stiffness, translation and dilation matrices. Both ȧ − v and ḣ
are fixed multiples of the front's speed.
"""

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.layout import BY_FRONT, FRONT, RESIDUAL
from femthaw._discretisation.reference_interval import DIAGONALS, REACH
from femthaw._jit import Record, kernel


class Compartment(Record):
    first_node: int
    capacity: float
    conductivity: float
    start_width: float
    stretch: float  # ḣ, per unit speed of the front
    drift: float  # ȧ − v, likewise
    sweep: float  # m − v at the right end, likewise, if u is carried across that end; else zero
    widest: float  # so far in this stage


@kernel
def width(compartment: Compartment, y: Array) -> float:
    return compartment.start_width + compartment.stretch * y[FRONT]


@kernel
def add_content(compartment: Compartment, matrices: np.ndarray, y: Array, content: Array) -> None:
    """Add c h M u: the heat or the moles that each node stands for."""
    storage = compartment.capacity * width(compartment, y)
    u, own_content = y[compartment.first_node - REACH :], content[compartment.first_node :]
    for node in range(matrices.shape[0]):
        stored = 0.0
        for diagonal in range(DIAGONALS):
            stored += matrices[node, diagonal].mass * u[node + diagonal]
        own_content[node] += storage * stored


@kernel
def add_equations(
    compartment: Compartment,
    matrices: np.ndarray,
    y: Array,
    alpha: float,
    speed: float,
    band: Array,
    columns: Array,
) -> None:
    """Add the weak form and its derivatives. The front's `speed` has the derivative α."""
    capacity, stretch, drift = compartment.capacity, compartment.stretch, compartment.drift
    h = width(compartment, y)
    storage = alpha * capacity * h
    conductance = compartment.conductivity / h
    convection = capacity * speed
    # Indices that count up from zero spare the compiled loop its tests for negative ones.
    first = compartment.first_node
    u, band, columns = y[first - REACH :], band[first:], columns[first:]
    for node in range(matrices.shape[0]):
        here = u[node + REACH]
        stored = diffused = convected = 0.0
        for diagonal in range(DIAGONALS):
            entry, there = matrices[node, diagonal], u[node + diagonal]
            ale = drift * entry.translation + stretch * entry.dilation
            stored += entry.mass * there
            convected += ale * there
            # In differences, so that the huge k/h of a thin layer does not amplify rounding.
            diffused += entry.stiffness * (there - here)
            band[node, diagonal] += (
                storage * entry.mass + conductance * entry.stiffness + convection * ale
            )
        columns[node, RESIDUAL] += (
            storage * stored + conductance * diffused + convection * convected
        )
        columns[node, BY_FRONT] += (
            alpha * capacity * (stretch * stored + convected) - conductance * stretch / h * diffused
        )

    last = matrices.shape[0] - 1
    band[last, REACH] -= convection * compartment.sweep
    columns[last, RESIDUAL] -= convection * compartment.sweep * u[last + REACH]
    columns[last, BY_FRONT] -= alpha * capacity * compartment.sweep * u[last + REACH]
