"""The Lagrange multiplier of each dissolved field: a flux into one node.

Where the water touches the gas, it enforces Henry's law (see `interfaces.gas_surface`). Where it is
sealed, it enforces the integral condition alone, and comes out as zero. Even so it is needed: with
no flux at either face, diffusion in a thin layer is singular to rounding.
"""

from femthaw._arrays import Array
from femthaw._discretisation.compartment import Compartment
from femthaw._discretisation.layout import RESIDUAL, Band
from femthaw._discretisation.reference_interval import REACH
from femthaw._discretisation.span import Span
from femthaw._jit import Record, kernel
from femthaw._problem.geometry import area

TRACE = 1e-3  # of the largest value in the layer


class Multiplier(Record):
    unknown: int
    block: int
    node: int
    column: int
    lift: float


@kernel
def add_multiplier(multiplier: Multiplier, z: Array, band: Band) -> None:
    """Solving for δλ + lift × δu in place of δλ gives the same correction from a regular band."""
    band.columns[multiplier.node, RESIDUAL] -= z[multiplier.unknown]
    band.columns[multiplier.node, multiplier.column] = -1.0
    multiplier.lift = 2 * abs(band.entries[multiplier.node, REACH])
    band.entries[multiplier.node, REACH] += multiplier.lift


@kernel
def presence(at_front: float, peak: float) -> float:
    """A front that meets next to nothing piles nothing up, and must not blur the rest."""
    return 1.0 if abs(at_front) >= TRACE * peak else abs(at_front) / (TRACE * peak)


@kernel
def widen_skin(
    d: int, part: Compartment, span: Span, y: Array, z: Array, alpha: float, z_base: Array
) -> None:
    """Let what piles up ahead of a freezing front be no thinner than the mesh there.

    A new front outruns any mesh at first. Galerkin's method would answer with waves that never
    decay, and that can move the melting point. Once the mesh resolves the skin, this does nothing.
    """
    left = -span.left_gain * (z[span.left_source] - z_base[span.left_source]) * part.left_spacing
    right = (
        -span.right_gain * (z[span.right_source] - z_base[span.right_source]) * part.right_spacing
    )
    left *= presence(y[part.first_node], part.peak)
    right *= presence(y[part.first_node + part.nodes - 1], part.peak)
    if left:
        left /= area(d, span.left)
    swept = max(left, right / area(d, span.left + span.width))
    part.conductivity = max(part.diffusivity, alpha * swept * span.width / 2)
