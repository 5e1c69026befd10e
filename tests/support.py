"""What several test files need."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np

import femthaw as ft

ROOT = Path(__file__).parent.parent
DAY = 86400.0
PAPER_CASES = ("base", "cold_ambient", "one_kelvin", "supersaturated", "one_centimetre")


def script(name):
    return runpy.run_path(str(ROOT / "cases" / f"{name}.py"))


def symmetric(kelvin, **changes):
    """The paper's tube, this far above the melting point on the left and below on the right."""
    return ft.Case(left=ft.Temperature(kelvin), right=ft.Convection(10.0, -kelvin)).replace(
        **changes
    )


def names(solution):
    return [event.name for event in solution.events]


def across_water(state, points=41):
    return state.concentration(np.linspace(state.s_gw, state.s_wi, points))


def orders(errors):
    """Observed orders, for sizes that halve."""
    return -np.diff(np.log2(errors), axis=0)


def assert_budgets(solution, limit=1e-9):
    assert solution.budget.gas <= limit
    assert solution.budget.energy <= limit


def python(*arguments, cwd=None, **environment):
    command = [sys.executable, *map(str, arguments)]
    variables = {**os.environ, **environment}
    return subprocess.run(
        command, cwd=cwd, env=variables, capture_output=True, text=True, timeout=300
    )
