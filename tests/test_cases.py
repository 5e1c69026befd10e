"""Each script in cases/, against numbers that do not come from the finite elements."""

import math

import numpy as np
import pytest
from support import DAY, PAPER_CASES, ROOT, assert_budgets, names, python, script

import femthaw as ft
from femthaw.reference import asymptotics, solve_fd

# From the spectral method of tests/data/spectral_reference.json.
MELT_TIMES = dict(
    zip(PAPER_CASES, (371797.636, 474535.615, 1867.91054, 371797.636, 117976124), strict=True)
)
OTHERS = (
    "carbon_dioxide",
    "curved",
    "daily_cycle",
    "fit_coefficient",
    "lake_ice",
    "logger_week",
    "neumann",
    "parameter_map",
)


def test_no_script_is_left_out():
    assert {path.stem for path in (ROOT / "cases").glob("*.py")} == {*MELT_TIMES, *OTHERS}


@pytest.mark.parametrize("name", MELT_TIMES)
def test_the_papers_cases(name):
    assert ft.solve(script(name)["case"]).melt_time == pytest.approx(MELT_TIMES[name], rel=1e-5)


def test_a_script_runs_by_itself():
    assert "103.28 h" in python(ROOT / "cases/base.py").stdout


@pytest.mark.parametrize("name", ["carbon_dioxide", "curved"])
def test_against_finite_differences(name):
    case = script(name)["case"]
    found, expected = ft.solve(case), solve_fd(case, cells=128, save_at=[])
    assert found.melt_time == pytest.approx(expected.melt_time, rel=1e-5)
    assert found.pressure[-1] == pytest.approx(expected.pressure[-1], rel=1e-3)


def test_daily_cycle():
    times = [event.time for event in ft.solve(script("daily_cycle")["case"]).events]
    one_day = np.array([20439.2112, 27579.1024, 65365.1862, 72665.3542])
    assert times[1:] == pytest.approx(
        np.concatenate([one_day + day * DAY for day in range(3)]), rel=1e-5
    )


def test_logger_week():
    """The tube follows the hours closely: water forms when the steady profile reaches 0 °C."""
    defined = script("logger_week")
    solution, bark = ft.solve(defined["case"]), defined["bark"]
    assert (solution.t[-1], names(solution).count("ice_gone")) == (7 * DAY, 7)
    threshold = (1e-4 / 0.0243) / (0.9e-3 / 2.22 + 1 / 10)
    for event in solution.events:
        if event.name == "water_formed":
            assert bark(event.time - 15) < threshold < bark(event.time)
    assert_budgets(solution)


def test_lake_ice():
    """Stefan's estimate leaves out the heat capacity of the ice, and so is 1 % too thick."""
    thickness = 1 - ft.solve(script("lake_ice")["case"]).s_wi[-1]
    air = 2.22 / 20
    estimate = math.sqrt(air**2 + 2 * 2.22 * 10 * 30 * DAY / (916 * 3.34e5)) - air
    assert 0.985 * estimate < thickness < estimate


def test_neumann():
    assert ft.solve(script("neumann")["case"]).s_wi[-1] == pytest.approx(
        2 * 9.0280430e-5 * 60, rel=1e-5
    )


def test_parameter_map():
    defined = script("parameter_map")
    hours, kilopascals = defined["melt_times_and_pressures"]()
    corner = defined["cases"][19]
    assert hours[0, -1] * 3600 == pytest.approx(solve_fd(corner).melt_time, rel=1e-4)
    melted = asymptotics.g0(defined["cases"][0], hours[0, 0] * 3600) / 0.0274 * 8.314 * 273.2e-3
    assert kilopascals[0, 0] == pytest.approx(melted, rel=1e-2)
    assert (np.diff(hours, axis=1) < 0).all()


def test_fit_coefficient():
    coefficient, error = script("fit_coefficient")["fit"]()
    assert abs(coefficient - 25) < 3 * error < 1
