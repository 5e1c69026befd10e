"""P1 and P2 elements on the reference interval, assembled once by scikit-fem.

Every layer is x = a(t) + ξ h(t) with ξ in [0, 1]. Its area and the volume that its mesh sweeps are
polynomials in ξ, so four constant matrices for each power of ξ describe it at all times.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from skfem import Basis, BilinearForm, ElementLineP1, ElementLineP2, MeshLine

from femthaw._arrays import Array
from femthaw._discretisation.grading import EVEN, Grading, graded_vertices
from femthaw._jit import Record
from femthaw._result.grid import Grid

REACH = 2  # with nodes sorted by position, a P2 node couples to two on each side
DIAGONALS = 2 * REACH + 1


class Entry(Record):
    """One entry of each of the four matrices."""

    mass: float
    stiffness: float
    translation: float
    dilation: float


def mass(u: Any, v: Any, w: Any) -> Any:
    return w.x[0] ** w.power * u * v


def stiffness(u: Any, v: Any, w: Any) -> Any:
    return w.x[0] ** w.power * u.grad[0] * v.grad[0]


def translation(u: Any, v: Any, w: Any) -> Any:
    return w.x[0] ** w.power * u * v.grad[0]


def dilation(u: Any, v: Any, w: Any) -> Any:
    return w.x[0] ** (w.power + 1) * u * v.grad[0]


@dataclass(frozen=True, eq=False)
class ReferenceInterval:
    grid: Grid
    matrices: np.ndarray  # an Entry for each [power × nodes + row, diagonal]
    weights: Array  # ∫ ξ^power v, in the same rows

    @property
    def nodes(self) -> Array:
        return self.grid.nodes

    @property
    def vertices(self) -> Array:
        return self.grid.nodes[:: self.grid.degree]

    def stored(self, moments: list[float], values: Array) -> Array:
        """Σ m_j M_j u."""
        rows, columns, masses = self._mass_entries
        return np.asarray(np.bincount(rows, np.dot(moments, masses) * values[columns]), float)

    @cached_property
    def _mass_entries(self) -> tuple[np.ndarray, np.ndarray, Array]:
        """Rows, columns, and the entries of each M_j."""
        masses = self.matrices["mass"].reshape(-1, self.nodes.size, DIAGONALS)
        rows, diagonals = np.nonzero(masses.any(axis=0))
        return rows, rows + diagonals - REACH, masses[:, rows, diagonals]


@lru_cache(maxsize=256)
def reference_interval(
    degree: int, elements: int, d: int = 0, grading: Grading = EVEN
) -> ReferenceInterval:
    return assemble(degree, graded_vertices(elements, grading), d)


def assemble(degree: int, vertices: Array, d: int) -> ReferenceInterval:
    """The matrices for the powers up to d, which are all that this geometry needs."""
    element = ElementLineP1() if degree == 1 else ElementLineP2()
    basis = Basis(MeshLine(vertices), element, intorder=2 * degree + d)
    by_position = np.argsort(basis.doflocs[0])  # scikit-fem numbers the midpoints last
    place = np.argsort(by_position)
    matrices = np.zeros((d + 1, place.size, DIAGONALS), dtype=Entry.dtype())
    for power in range(d + 1):
        for form in (mass, stiffness, translation, dilation):
            matrix = BilinearForm(form).assemble(basis, power=power).tocoo()
            rows, columns = place[matrix.row], place[matrix.col]
            matrices[form.__name__][power, rows, columns - rows + REACH] = matrix.data
    nodes = basis.doflocs[0][by_position]
    nodes[0], nodes[-1] = 0.0, 1.0
    matrices = matrices.reshape(-1, DIAGONALS)
    return ReferenceInterval(Grid(nodes, degree), matrices, matrices["mass"].sum(axis=1))
