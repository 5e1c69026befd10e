"""The pentadiagonal solver."""

from femthaw._arrays import Array
from femthaw._discretisation.layout import FIRST_NODE, PADDING, Linearisation
from femthaw._discretisation.reference_interval import DIAGONALS, REACH
from femthaw._jit import kernel


@kernel
def solve_band(linear: Linearisation) -> None:
    """Write band⁻¹ columns into `solved`, with zeros in the held rows, and keep the inputs.

    Mass and stiffness are positive definite, so there is no pivoting. LAPACK would cost more in
    its call than this does in all for the usual few hundred rows.
    """
    band, columns, held, upper, solved = linear
    end = band.shape[0] - PADDING
    for row in range(FIRST_NODE, end):
        far = band[row, 0]
        near = band[row, 1] - far * upper[row - 2, 0]
        pivot = band[row, 2] - far * upper[row - 2, 1] - near * upper[row - 1, 0]
        scale = 0.0 if held[row] else 1 / pivot
        upper[row, 0] = scale * (band[row, 3] - near * upper[row - 1, 1])
        upper[row, 1] = scale * band[row, 4]
        for k in range(3):
            eliminated = columns[row, k] - far * solved[row - 2, k] - near * solved[row - 1, k]
            solved[row, k] = scale * eliminated
    for row in range(end - 1, FIRST_NODE - 1, -1):
        for k in range(3):
            solved[row, k] -= upper[row, 1] * solved[row + 2, k] + upper[row, 0] * solved[row + 1, k]


@kernel
def reduced_entry(band: Array, columns: Array, solved: Array, row: int, column: int) -> float:
    """An entry of a held row, once the nodal unknowns have been eliminated from it."""
    entry = columns[row, column]
    for diagonal in range(DIAGONALS):
        entry -= band[row, diagonal] * solved[row + diagonal - REACH, column]
    return entry
