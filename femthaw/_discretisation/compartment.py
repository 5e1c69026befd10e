"""One field in one moving layer: heat, the dissolved gas or the solute.

For a field u with capacity c and conductivity k, the conservative ALE form is

    d/dt (c Σ m_j M_j u) + k Σ (m_j/h²) K_j u + c (w A + Σ ṁ_j/(j + 1) B_j) u + fluxes = 0.

Here dV/dξ = Σ m_j ξ^j; M_j, K_j, A and B_j are the mass, stiffness, translation and dilation
matrices; and w is the volume flux of the left face through the material. The rates ṁ_j come from
the stepper's own weights, which keeps a uniform field uniform.
"""

from typing import Any, NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.layout import RESIDUAL, Band
from femthaw._discretisation.reference_interval import DIAGONALS, REACH
from femthaw._discretisation.span import Span, motion
from femthaw._jit import Record, kernel
from femthaw._problem.geometry import area_term

HEAT, GAS, SOLUTE = range(3)


class Terms(NamedTuple):
    """The factors of the four matrices."""

    mass: float
    stiffness: float
    translation: float
    dilation: float


class Compartment(Record):
    field: int
    layer: int
    block: int
    first_node: int
    nodes: int
    first_entry: int  # of its mesh, in the matrices and the weights
    capacity: float
    conductivity: float  # as it is in this step; see `dissolved.widen_skin`
    diffusivity: float
    # Of the nodes in ξ, at a face where a front can pile the field up; else zero:
    left_spacing: float
    right_spacing: float
    # The block's columns for the layer's sources and shift:
    left_column: int
    right_column: int
    shift_column: int
    # Where u is carried across a face, the volume that crosses for each unit of its source:
    left_sweep: float
    right_sweep: float
    slip: float  # of the layer's material past the field's, for each unit of the right source
    # What is sealed in grows without bound as its layer vanishes, so the unknown is u × volume.
    sealed: bool
    content: float  # the heat or the moles, at the last accepted step
    peak: float  # and the largest |unknown|


class Integral(Record):
    """A term of an equation of the border: the integral of an unknown field, less a target."""

    equation: int
    compartment: int
    as_mean: bool  # divided by the layer's volume
    target: float
    value: float  # as last assembled


@kernel
def add_content(
    d: int, part: Compartment, span: Span, matrices: np.ndarray, y: Array, content: Array
) -> None:
    """Add c Σ m_j M_j u: the heat or the moles that each node stands for."""
    u, content = y[part.first_node - REACH :], content[part.first_node :]
    capacity = part.capacity / span.volume if part.sealed else part.capacity
    total = peak = 0.0
    for power in range(d + 1):
        storage = capacity * span.width * area_term(d, power, span.left, span.width)[0]
        entries = matrices[part.first_entry + power * part.nodes :]
        for node in range(part.nodes):
            stored = 0.0
            for diagonal in range(DIAGONALS):
                stored += entries[node, diagonal].mass * u[node + diagonal]
            content[node] += storage * stored
            total += storage * stored
            peak = max(peak, abs(u[node + REACH]))
    part.content, part.peak = total, peak


@kernel
def variation(d: int, power: int, span: Span, pushed: float, grown: float) -> tuple[float, float]:
    """The changes of m_j and m_j/h² when the left face sweeps `pushed` and the volume grows."""
    area, by_left, by_width = area_term(d, power, span.left, span.width)
    moved, widened = motion(d, span, pushed, grown)
    change = by_left * moved + by_width * widened
    return change * span.width + area * widened, (change - area * widened / span.width) / span.width


@kernel
def varied_terms(
    d: int,
    power: int,
    part: Compartment,
    span: Span,
    alpha: float,
    terms: Terms,
    change: tuple[float, float, float],
) -> Terms:
    """The derivatives of `terms` by an unknown that changes (volume within, volume, w/α)."""
    pushed, grown, crossed = change
    storage, conductance = variation(d, power, span, pushed, grown)
    share, thinning = (1 / span.volume, grown / span.volume) if part.sealed else (1.0, 0.0)
    capacity = alpha * part.capacity * share
    return Terms(
        capacity * storage - thinning * terms.mass,
        part.conductivity * share * conductance - thinning * terms.stiffness,
        (0.0 if power else capacity * crossed) - thinning * terms.translation,
        capacity * storage / (power + 1) - thinning * terms.dilation,
    )


@kernel
def dot(terms: Terms, products: Any) -> float:
    """With four numbers in the same order."""
    first = terms.mass * products[0] + terms.stiffness * products[1]
    return first + (terms.translation * products[2] + terms.dilation * products[3])


@kernel
def add_matrices(
    terms: Terms, entries: np.ndarray, u: Array, band: Array, columns: Array, products: Array
) -> None:
    """Add the four matrices to the band, and their products with u to the residual. Keep those."""
    for node in range(len(products)):
        here = u[node + REACH]
        stored = diffused = translated = dilated = 0.0
        for diagonal in range(DIAGONALS):
            entry, there = entries[node, diagonal], u[node + diagonal]
            stored += entry.mass * there
            # In differences, so that the huge k/h of a thin layer does not amplify rounding.
            diffused += entry.stiffness * (there - here)
            translated += entry.translation * there
            dilated += entry.dilation * there
            band[node, diagonal] += dot(
                terms, (entry.mass, entry.stiffness, entry.translation, entry.dilation)
            )
        own = products[node]
        own[0], own[1], own[2], own[3] = stored, diffused, translated, dilated
        columns[node, RESIDUAL] += dot(terms, (stored, diffused, translated, dilated))


@kernel
def add_equations(
    d: int,
    part: Compartment,
    span: Span,
    matrices: np.ndarray,
    y: Array,
    z: Array,
    alpha: float,
    z_base: Array,
    system: Band,
) -> None:
    """Add the weak form, but for the past's part of d/dt, and its derivatives."""
    first, last = part.first_node, part.nodes - 1
    u, products = y[first - REACH :], system.products[: part.nodes]
    band, columns = system.entries[first:], system.columns[first:]
    left_rate = alpha * (z[span.left_source] - z_base[span.left_source])
    right_rate = alpha * (z[span.right_source] - z_base[span.right_source])
    drift = part.slip * right_rate - span.left_gain * left_rate
    growth = span.left_gain * left_rate + span.right_gain * right_rate
    share = 1 / span.volume if part.sealed else 1.0
    capacity, conductivity = share * part.capacity, share * part.conductivity
    left, right = part.left_column, part.right_column

    for power in range(d + 1):
        area = area_term(d, power, span.left, span.width)[0]
        dilation = growth  # the last power takes what is left, so both faces move exactly
        if power < d:
            dilation = alpha * (area * span.width - z_base[span.moments + power]) / (power + 1)
            growth -= dilation
        terms = Terms(
            alpha * capacity * area * span.width,
            conductivity * area / span.width,
            0.0 if power else capacity * drift,
            capacity * dilation,
        )
        entries = matrices[part.first_entry + power * part.nodes :]
        add_matrices(terms, entries, u, band, columns, products)
        for column, change in (
            (left, (-span.left_gain, span.left_gain, -span.left_gain)),
            (right, (0.0, span.right_gain, part.slip)),
            (part.shift_column, (1.0, 0.0, 0.0)),
        ):
            if column:
                varied = varied_terms(d, power, part, span, alpha, terms, change)
                for node in range(part.nodes):
                    columns[node, column] += dot(varied, products[node])

    for side in range(2):
        node, column, rate = (last, right, right_rate) if side else (0, left, left_rate)
        swept = capacity * (part.right_sweep if side else part.left_sweep)
        band[node, REACH] -= swept * rate
        columns[node, RESIDUAL] -= swept * rate * u[node + REACH]
        columns[node, column] -= swept * alpha * u[node + REACH]


@kernel
def add_integral(
    d: int,
    equation: Array,
    part: Compartment,
    span: Span,
    weights: Array,
    unknowns: np.ndarray,
    solved: Array,
    y: Array,
    integral: Integral,
) -> None:
    u, solved = y[part.first_node :], solved[part.first_node :]
    as_mean = integral.as_mean
    factor = 1 / span.volume if as_mean else 1.0
    equation[RESIDUAL] -= integral.target
    integral.value = 0.0
    for power in range(d + 1):
        own = weights[part.first_entry + power * part.nodes :]
        storage = span.width * area_term(d, power, span.left, span.width)[0]
        moment = 0.0
        for node in range(part.nodes):
            moment += own[node] * u[node]
        equation[RESIDUAL] += factor * storage * moment
        integral.value += factor * storage * moment
        for column in range(unknowns.size):
            if column == RESIDUAL or unknowns[column]:
                change = 0.0
                for node in range(part.nodes):
                    change += own[node] * solved[node, column]
                equation[unknowns[column]] -= factor * storage * change
        for unknown, pushed, grown in (
            (span.left_source, -span.left_gain, span.left_gain),
            (span.right_source, 0.0, span.right_gain),
            (span.shift, 1.0, 0.0),
        ):
            if unknown:
                change = variation(d, power, span, pushed, grown)[0]
                thinning = storage * grown / span.volume if as_mean else 0.0
                equation[unknown] += factor * moment * (change - thinning)
