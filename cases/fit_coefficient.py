"""Fit the heat transfer coefficient to front positions. The data are synthetic.

They come from the finite-difference reference plus noise, so the fit does not merely find its own
numerics again.
"""

import numpy as np
from scipy.optimize import least_squares

import femthaw as ft

TRUE_COEFFICIENT = 25.0  # W/(m² K)
NOISE = 2e-6  # m
times = np.linspace(100.0, 1500.0, 15)  # s


def case_with(coefficient: float) -> ft.Case:
    right = ft.Convection(coefficient, ambient=-1.0)
    return ft.Case(left=ft.Temperature(1.0), right=right, t_end=times[-1], name="synthetic fit")


def fronts(solution: ft.Solution) -> np.ndarray:
    return np.array([solution.at(t).s_wi for t in times])


case = case_with(TRUE_COEFFICIENT)


def fit() -> tuple[float, float]:
    """The coefficient and its standard error."""
    noise = np.random.default_rng(0).normal(0, NOISE, times.size)
    synthetic = fronts(ft.reference.solve_fd(case)) + noise

    def misfit(parameters: np.ndarray) -> np.ndarray:
        return (fronts(ft.solve(case_with(parameters[0]), elements=8)) - synthetic) / NOISE

    # The difference step must be well above the solver's rtol.
    found = least_squares(misfit, [10.0], bounds=(0, np.inf), diff_step=1e-3)
    return found.x[0], 1 / float(np.linalg.norm(found.jac))


if __name__ == "__main__":
    coefficient, error = fit()
    print(f"fitted to synthetic data: {coefficient:.2f} ± {error:.2f} W/(m² K)")
    print(f"the data were made with:  {TRUE_COEFFICIENT:.2f}")
