import math

import numpy as np
import pytest
from support import PAPER_CASES, across_water, orders, script, supercools, symmetric

import femthaw as ft
from femthaw.reference import furzeland, neumann, neumann_whole_line, solve_fd


def observed(solution, times):
    """Scaled positions, temperatures and concentrations, away from the ends of the cells."""
    case, values = solution.case, []
    for t in times:
        state = solution.at(t)
        middles = [state.s_gw / 2, (state.s_gw + state.s_wi) / 2, (state.s_wi + case.length) / 2]
        values += [state.s_wi / case.length, state.gas_density / case.gas.density]
        values += [
            *state.temperature(middles) / case.scales.temperature,
            *across_water(state, 3) / 1.2,
        ]
    return np.array([*values, math.log(solution.melt_time or 1)])


def extrapolated(case, times, cells=64):
    coarse, fine = (
        observed(solve_fd(case, n, 1e-10, save_at=times), times) for n in (cells, 2 * cells)
    )
    return (4 * fine - coarse) / 3


@pytest.mark.parametrize("name", PAPER_CASES)
def test_the_two_methods_agree_on_the_papers_cases(name):
    case = script(name)["case"]
    times = [2e4 * case.length**2, *ft.solve(case).melt_time * np.array([0.01, 0.5, 0.95])]
    elements = observed(ft.solve(case, elements=96, rtol=1e-8, save_at=times), times)
    differences = extrapolated(case, times)
    assert elements == pytest.approx(differences, abs=1e-6)
    assert elements[-1] == pytest.approx(differences[-1], abs=1e-8)  # the melt time's logarithm


@supercools
def test_they_agree_with_the_other_law_and_data_that_vary():
    case = ft.Case(
        water_fraction=0.3,
        gas=ft.Gas(henry=1.7),
        left=ft.Convection(lambda t: 200 + t, ft.Series([0, 100, 300], [1, 4, -2])),
        right=ft.HeatFlux(lambda t: -100 - 50 * math.sin(t / 40)),
        transport="conservative",
    )
    elements = observed(ft.solve(case, elements=64, rtol=1e-8, save_at=[150]), [150, 300])
    assert elements == pytest.approx(extrapolated(case, [150, 300], 32), rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("transport", ["paper", "conservative"])
def test_second_order_on_curved_profiles(transport):
    case = script("curved")["case"].replace(t_end=200.0, transport=transport)
    truth = ft.solve(case, elements=128, rtol=1e-8, order=5, save_at=[]).final
    x = np.linspace(0, 0.01, 2000)
    states = [solve_fd(case, cells, 1e-10, save_at=[]).final for cells in (32, 64, 128)]
    errors = [
        [np.linalg.norm(state.temperature(x) - truth.temperature(x)),
         np.linalg.norm(across_water(state, 2000) - across_water(truth, 2000))]
        for state in states
    ]  # fmt: skip
    assert orders(errors)[-1] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    "exact",
    [
        furzeland(start=0.3),
        neumann(2.0, -1.0, ice=ft.Ice(0.7, 1.0, 2.0, 1.0), length=3.0, start=0.2),
        neumann_whole_line(ice=ft.Ice(0.7, 1.0, 2.0, 1.0), start=0.2),
    ],
    ids=["Furzeland", "Neumann", "whole line"],
)
def test_second_order_against_exact_solutions(exact):
    errors = [
        abs(solve_fd(exact.case, n, save_at=[]).s_wi[-1] - exact.s_wi(1.0)) for n in (16, 32, 64)
    ]
    assert orders(errors)[-1] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("method", ["BDF", "Radau", "LSODA"])
def test_each_solver_gives_the_melt_time_and_dense_output(method):
    solution = solve_fd(symmetric(1.0), cells=16, method=method)
    assert (solution.stop, solution.melt_time) == ("ice_gone", pytest.approx(1867.91054, rel=1e-6))
    assert solution.at(930.0).s_wi == pytest.approx(6.32598552e-4, rel=1e-6)
    assert solution.budget.energy < 1e-4


def test_it_stops_at_the_first_event_or_at_rest():
    frozen = solve_fd(symmetric(5.0, t_end=500.0), cells=64)
    assert frozen.events == [ft.Event("water_gone", pytest.approx(0.105509, rel=1e-3))]
    stalled = ft.Case(right=ft.Convection(10.0, -0.08))
    solution = solve_fd(stalled, cells=4)
    assert (solution.stop, solution.s_wi[-1]) == (
        "steady",
        pytest.approx(ft.solve(stalled).s_wi[-1]),
    )
    squeezed = ft.Case(
        gas_fraction=0.01, water_fraction=0.9, left=ft.HeatFlux(0), right=ft.HeatFlux(-1)
    )
    assert solve_fd(squeezed, cells=8).events == [
        ft.Event("gas_gone", pytest.approx(36422, rel=1e-4))
    ]


@pytest.mark.parametrize("water_fraction", [0.0, 0.9])
def test_it_refuses_a_layer_of_no_width(water_fraction):
    with pytest.raises(ft.CaseError, match=r"both water and ice.*ft.solve"):
        solve_fd(ft.Case(water_fraction=water_fraction))


def test_it_warns_of_overheated_ice_and_keeps_a_run_that_turns_bad():
    with pytest.warns(ft.ModelWarning):
        solution = solve_fd(
            symmetric(1.0, right=ft.Temperature(ft.Series([0, 100, 200], [-0.01, 0, 0.01])))
        )
    assert solution.overheat_time == pytest.approx(100, abs=1)
    left = ft.Temperature(lambda t: 1 if t < 100 else math.nan)
    with pytest.raises(ft.SolverError, match="not finite") as raised:
        solve_fd(symmetric(1.0, left=left, t_end=1e3), cells=4)
    assert raised.value.solution.t[-1] == pytest.approx(100, abs=0.2)
