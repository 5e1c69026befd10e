"""P1 and P2 elements on the reference interval, assembled once by scikit-fem.

Every compartment is x = a(t) + ξ h(t) with ξ in [0, 1]. The mesh velocity is linear in ξ, so four
constant matrices describe all of them at all times.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from skfem import Basis, BilinearForm, ElementLineP1, ElementLineP2, MeshLine

from femthaw._arrays import Array
from femthaw._jit import Record

REACH = 2  # with nodes sorted by position, a P2 node couples to two on each side
DIAGONALS = 2 * REACH + 1


class Entry(Record):
    """One entry of each of the four matrices."""

    mass: float
    stiffness: float
    translation: float
    dilation: float


def mass(u: Any, v: Any, w: Any) -> Any:
    return u * v


def stiffness(u: Any, v: Any, w: Any) -> Any:
    return u.grad[0] * v.grad[0]


def translation(u: Any, v: Any, w: Any) -> Any:
    return u * v.grad[0]


def dilation(u: Any, v: Any, w: Any) -> Any:
    return w.x[0] * u * v.grad[0]


@dataclass(frozen=True, eq=False)
class ReferenceInterval:
    degree: int
    nodes: Array
    weights: Array  # the integral of each basis function
    matrices: np.ndarray  # an Entry for each [row, diagonal]


def graded_vertices(elements: int) -> Array:
    """Chebyshev points: fine at both ends, where jumps and fronts make thin layers.

    They sample one smooth map whatever their number, so refinement shows clean orders.
    """
    return np.sin(np.linspace(0, np.pi / 2, elements + 1)) ** 2


@lru_cache(maxsize=32)
def reference_interval(degree: int, elements: int) -> ReferenceInterval:
    element = ElementLineP1() if degree == 1 else ElementLineP2()
    basis = Basis(MeshLine(graded_vertices(elements)), element, intorder=2 * degree)
    by_position = np.argsort(basis.doflocs[0])  # scikit-fem numbers the midpoints last
    matrices = np.zeros((by_position.size, DIAGONALS), dtype=Entry.dtype())
    for form in (mass, stiffness, translation, dilation):
        matrix = BilinearForm(form).assemble(basis)[by_position][:, by_position].tocoo()
        matrices[form.__name__][matrix.row, matrix.col - matrix.row + REACH] = matrix.data
    nodes = basis.doflocs[0][by_position]
    nodes[0], nodes[-1] = 0.0, 1.0
    return ReferenceInterval(degree, nodes, matrices["mass"].sum(axis=1), matrices)
