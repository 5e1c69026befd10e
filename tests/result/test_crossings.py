"""`Solution.when` and `solve(until=...)`."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support import assert_budgets, names, symmetric

import femthaw as ft

BRICK = ft.Solid(density=2000.0, specific_heat=900.0, conductivity=1.0)
NEUMANN = ft.reference.neumann(1.0, 0.0, t_end=1.0, start=0.1)


def front_at(t):
    return lambda state: state.s_wi - NEUMANN.s_wi(t)


def test_when_finds_fronts_fields_and_events(warm):
    solution = ft.solve(NEUMANN.case, elements=16)
    assert solution.when(front_at(0.6)) == pytest.approx(0.6, rel=1e-4)
    wanted = NEUMANN.temperature(0.5, 0.7)
    assert solution.when(lambda s: wanted - s.temperature(0.5)) == pytest.approx(0.7, rel=1e-4)
    assert solution.when(front_at(2.0)) is None
    assert warm.when(lambda state: state.thickness("ice")) == warm.melt_time
    assert warm.when(lambda state: math.nan if state.t < 50 else state.t - 60) == 60


def test_when_sees_a_crossing_within_one_step_and_skips_most_steps(cycle):
    calls = []
    assert cycle.when(lambda state: calls.append(state.t) or 1.0) is None
    assert len(calls) < cycle.t.size / 4
    for middle in (3e4, 77777.0, cycle.t[-1] - 0.5):
        found = cycle.when(lambda state, middle=middle: (state.t - middle) ** 2 - 1e-4)
        assert found == pytest.approx(middle - 0.01, abs=1e-6)


@pytest.mark.parametrize(
    "numerics",
    [{}, {"order": 5}, {"elements": 16, "dt": 1e-3}, {"elements": 16, "save_at": [0.2, 0.9]}],
    ids=str,
)
def test_until_ends_at_the_crossing(numerics):
    wanted = NEUMANN.temperature(0.5, 0.7)
    solution = ft.solve(NEUMANN.case, until=lambda s: s.temperature(0.5) - wanted, **numerics)
    assert (solution.stop, solution.partial) == ("until", False)
    assert solution.t[-1] == pytest.approx(0.7, rel=1e-4)
    assert solution.final.temperature(0.5) == pytest.approx(wanted, rel=1e-12)
    assert solution.at(0.2).temperature(0.1) == pytest.approx(NEUMANN.temperature(0.1, 0.2), 1e-4)
    assert_budgets(solution)
    further = ft.solve(NEUMANN.case, start=solution, until=front_at(0.8), elements=16)
    assert further.t[[0, -1]] == pytest.approx([0.7, 0.8], rel=1e-4)


def test_until_keeps_only_what_came_before(tmp_path):
    case = symmetric(5.0, t_end=500.0)
    whole = ft.solve(case, elements=16)
    cut = ft.solve(case, elements=16, until=lambda state: state.t - 100.0)
    assert (names(whole)[-1], cut.events, cut.melt_time) == ("ice_gone", whole.events[:-1], None)
    np.testing.assert_array_equal(cut.t, [*whole.t[whole.t < 100], 100])
    assert replace(cut.budget, gas=0) != replace(whole.budget, gas=0)
    at_event = ft.solve(case, elements=16, until=lambda state: state.thickness("ice"))
    assert (at_event.t[-1], at_event.events) == (whole.melt_time, whole.events)
    born = ft.solve(case, elements=16, until=lambda s: len(s.layers) - 2.5 if s.t > 0.1 else np.nan)
    assert born.events == whole.events[: len(born.events)]
    assert ft.solve(case, elements=16, until=lambda state: 1.0).stop == "t_end"
    cut.save(tmp_path / "run.h5")
    assert ft.load(tmp_path / "run.h5").stop is ft.Stop.UNTIL


def test_until_meets_a_flow_that_jumps_at_an_event():
    left = ft.Temperature(ft.Series([0, 7200], [2, -2]))
    stack = ft.Stack(layers=[ft.Layer("water", 0.1, 2.0)], left=left)
    solution = ft.solve(stack, elements=16, until=lambda state: state.heat_flow_left + 300)
    assert (names(solution), solution.t[-1]) == (["ice_formed"], pytest.approx(3600))
    assert solution.final.heat_flow_left < -300 < solution.at(3599).heat_flow_left


def test_until_can_end_heating_that_would_go_on_for_ever():
    stack = ft.Stack(layers=[ft.Layer(BRICK, 0.01, 0.0)], left=ft.HeatFlux(100.0))
    solution = ft.solve(stack, until=lambda state: state.stored_heat - 1e6)
    assert solution.t[-1] == pytest.approx(1e4)
    with pytest.raises(ft.CaseError, match="flows in for ever"):
        ft.solve(stack, until=lambda state: 1.0, elements=4)


def test_a_bad_function_is_named_and_the_run_so_far_is_kept(warm):
    with pytest.raises(ft.SolverError, match=r"until raised IndexError at t=.*NaN") as caught:
        ft.solve(warm.case, elements=16, until=lambda state: [1.0][int(state.t > 100)])
    assert 100 < caught.value.solution.t[-1] < 200
    assert caught.value.solution.partial
    with pytest.raises(ft.SolverError, match="until raised ZeroDivisionError at t=0 s") as caught:
        ft.solve(warm.case, until=lambda state: 1 / state.t)
    assert caught.value.solution.t.tolist() == [0]
    with pytest.raises(ft.CaseError, match="until=100 is not a function"):
        ft.solve(warm.case, until=100)
    with pytest.raises(ft.CaseError, match=r"returned False.*passes through zero"):
        warm.when(lambda state: state.melt_fraction > 0.5)


def test_a_function_that_never_has_a_value_is_pointed_out():
    pond = ft.Stack([ft.Layer("water", 0.1)], left=ft.Temperature(-10.0), t_end=600.0)
    with pytest.warns(ft.ModelWarning, match="until was NaN throughout"):
        solution = ft.solve(pond, until=lambda state: state.pressure - 8e4)
    with pytest.warns(ft.ModelWarning, match="positions are in m"):
        assert solution.when(lambda state: state.temperature(20.0) + 1) is None
