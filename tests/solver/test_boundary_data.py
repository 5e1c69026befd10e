import math

import numpy as np
import pytest
from support import DAY, assert_budgets, names, symmetric

import femthaw as ft

SPELL = 20 * DAY + 1234.5


def melted_tube(right, t_end=30 * DAY):
    return ft.Case(
        water_fraction=0.9, left=ft.Temperature(1.0), right=ft.Convection(100.0, right), t_end=t_end
    )


@pytest.mark.parametrize(
    "spell",
    [
        lambda t: -5.0 if SPELL < t < SPELL + 60 else 1.0,
        lambda t: 1 - 6 * math.exp(-(((t - SPELL) / 30) ** 2)),
        ft.Series([0, SPELL, SPELL + 1, SPELL + 60, SPELL + 61, 30 * DAY], [1, 1, -5, -5, 1, 1]),
    ],
    ids=["jump", "smooth", "series"],
)
def test_a_cold_minute_in_a_steady_month_is_not_missed(spell):
    with pytest.warns(ft.ModelWarning):  # the warm air returns to a wall of ice
        solution = ft.solve(melted_tube(spell))
    assert names(solution) == ["ice_formed", "ice_gone"]
    assert abs(solution.events[0].time - SPELL) < 60
    assert_budgets(solution)


def test_max_step_finds_a_still_shorter_pulse():
    pulse = ft.HeatFlux(lambda t: 1e3 if 5000.01 < t < 5000.11 else 0.0)
    solution = ft.solve(
        ft.Case(left=pulse, right=ft.HeatFlux(0), t_end=1e4), max_step=0.05, elements=4, save_at=[]
    )
    assert solution.s_wi[-1] - solution.s_wi[0] == pytest.approx(100 / (916 * 3.34e5), rel=1e-3)
    assert np.diff(solution.t).max() <= 0.05 * (1 + 1e-6)


def test_a_series_delivers_its_integral_and_ends_the_run():
    flux = ft.Series([0, 1e4, 3e4, 4e4, 5e4], [0, 3, 1, 0, 0])
    solution = ft.solve(ft.Case(left=ft.HeatFlux(flux), right=ft.HeatFlux(0)))
    assert (solution.stop, solution.t[-1]) == ("t_end", 5e4)
    assert solution.s_wi[-1] - 1.1e-4 == pytest.approx(6e4 / (916 * 3.34e5), rel=1e-5)


def fails_after_100(bad):
    return symmetric(1.0, left=ft.Temperature(lambda t: 1.0 if t < 100 else bad()), t_end=1000.0)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (lambda: math.nan, r"left.value\(t=100.*nan is not finite"),
        (lambda: 1 / 0, "left.value raised ZeroDivisionError at t=100"),
        (lambda: None, "None is not a number"),
        (lambda: 274.0, "looks like kelvin"),
    ],
)
def test_a_function_that_turns_bad_keeps_the_run_so_far(bad, message, warm):
    with pytest.raises(ft.SolverError, match=message) as raised:
        ft.solve(fails_after_100(bad))
    solution = raised.value.solution
    assert isinstance(raised.value, ft.CaseError)
    assert (solution.stop, solution.partial) == ("failed", True)
    assert 99.8 < solution.t[-1] < 100
    assert solution.at(90).s_wi == pytest.approx(warm.at(90).s_wi, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"left": ft.Temperature(lambda t: math.nan)}, "not finite"),
        ({"left": ft.Temperature(lambda: 1.0)}, "raised TypeError"),
        ({"left": ft.Temperature(ft.Series([5, 2000], [1, 1]))}, "starts at 5 s.*Shift"),
        ({"right": ft.Convection(lambda t: -1, 0)}, "coefficient.*negative"),
        (
            {"initial": ft.Initial(ice=lambda x: 1 / 0)},
            "initial.ice raised ZeroDivisionError at x=",
        ),
        ({"initial": ft.Initial(concentration=lambda x: -x)}, "initial.concentration.*negative"),
    ],
)
def test_data_that_are_bad_from_the_start(changes, message):
    with pytest.raises(ft.CaseError, match=message):
        ft.solve(ft.Case(t_end=1000.0, **changes))


def test_heating_for_ever_needs_an_end_time():
    with pytest.raises(ft.CaseError, match=r"for ever.*t_end"):
        ft.solve(ft.Case(water_fraction=0.9, left=ft.HeatFlux(1), right=ft.HeatFlux(0)))
