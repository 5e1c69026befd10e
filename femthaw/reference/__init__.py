"""Answers to compare the solver with. They share none of its numerics.

- `solve_fd`: the paper's finite-difference method.
- `neumann`, `neumann_whole_line`, `furzeland`: exact solutions, each with its case.
- `asymptotics`: the paper's series.
"""

from femthaw.reference import asymptotics
from femthaw.reference._exact import ExactSolution, furzeland, neumann, neumann_whole_line
from femthaw.reference._solve_fd import solve_fd

__all__ = ["ExactSolution", "asymptotics", "furzeland", "neumann", "neumann_whole_line", "solve_fd"]
