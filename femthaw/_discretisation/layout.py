"""Where each unknown sits in the vector y.

Five scalars come first. The temperatures (from the melting point) follow in order of position,
with one node shared at each interface, then the concentrations, then two zeros. The scalars and
the zeros let every row read five diagonals without a test for the ends.
"""

from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.reference_interval import DIAGONALS, REACH

FRONT = 0  # how far s_wi has moved in this stage; from zero, so a new layer has full precision
MULTIPLIER = 1  # Henry's Lagrange multiplier: the flux of gas into the water
HEAT_LEFT, HEAT_RIGHT = 2, 3  # the heat that has come in at each end
HEAT_SWEPT = 4  # the heat of the gas that appears as s_gw moves through gas at rest
FIRST_NODE = 5
PADDING = REACH

# The columns of `Linearisation.columns`.
RESIDUAL, BY_FRONT, BY_MULTIPLIER = range(3)


class Linearisation(NamedTuple):
    """The nodal rows of Newton's system, and room to solve them."""

    band: Array  # derivatives by the nodal values, [row, diagonal]
    columns: Array  # the residual, and its derivatives by the front and the multiplier
    held: np.ndarray  # rows whose value is given; their equations yield a heat flux instead
    upper: Array
    solved: Array  # band⁻¹ columns


def new_linearisation(size: int, held_rows: list[int]) -> Linearisation:
    held = np.zeros(size, dtype=bool)
    held[held_rows] = True
    band, columns, upper, solved = (np.zeros((size, n)) for n in (DIAGONALS, 3, REACH, 3))
    return Linearisation(band, columns, held, upper, solved)
