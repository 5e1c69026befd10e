"""The pentadiagonal solver."""

from femthaw._arrays import Array
from femthaw._discretisation.layout import FIRST_NODE, PADDING, Linearisation
from femthaw._discretisation.reference_interval import DIAGONALS, REACH
from femthaw._jit import kernel

Triple = tuple[float, float, float]


@kernel
def eliminate(
    row: Array, far: float, older: Triple, near: float, newer: Triple, scale: float
) -> Triple:
    return (
        scale * (row[0] - far * older[0] - near * newer[0]),
        scale * (row[1] - far * older[1] - near * newer[1]),
        scale * (row[2] - far * older[2] - near * newer[2]),
    )


@kernel
def solve_band(linear: Linearisation) -> None:
    """Write band⁻¹ columns into `solved`, with zeros in the held rows, and keep the inputs.

    Mass and stiffness are positive definite, so there is no pivoting. LAPACK would cost more in
    its call than this does in all for the usual few hundred rows.
    """
    band, columns, held, upper, solved = linear
    end = band.shape[0] - PADDING
    # The last two rows stay in local variables: each row waits for them, and memory is slower.
    newer = older = (0.0, 0.0, 0.0)
    newer_upper = older_upper = (0.0, 0.0)
    for row in range(FIRST_NODE, end):
        far = band[row, 0]
        near = band[row, 1] - far * older_upper[0]
        pivot = band[row, 2] - far * older_upper[1] - near * newer_upper[0]
        scale = 0.0 if held[row] else 1 / pivot
        own_upper = (scale * (band[row, 3] - near * newer_upper[1]), scale * band[row, 4])
        own = eliminate(columns[row], far, older, near, newer, scale)
        upper[row, 0], upper[row, 1] = own_upper
        solved[row, 0], solved[row, 1], solved[row, 2] = own
        older, newer, older_upper, newer_upper = newer, own, newer_upper, own_upper
    newer = older = (0.0, 0.0, 0.0)
    for row in range(end - 1, FIRST_NODE - 1, -1):
        older, newer = (
            newer,
            eliminate(solved[row], upper[row, 1], older, upper[row, 0], newer, 1.0),
        )
        solved[row, 0], solved[row, 1], solved[row, 2] = newer


@kernel
def reduced_entry(band: Array, columns: Array, solved: Array, row: int, column: int) -> float:
    """An entry of a held row, once the nodal unknowns have been eliminated from it."""
    entry = columns[row, column]
    for diagonal in range(DIAGONALS):
        entry -= band[row, diagonal] * solved[row + diagonal - REACH, column]
    return entry
