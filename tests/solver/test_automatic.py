"""The mesh that chooses itself, and widths that are accurate relative to themselves."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from support import symmetric

import femthaw as ft
from femthaw._solver import automatic, solve
from femthaw.reference import neumann
from postprocess.campaign.random_cases import random_tube


@pytest.mark.parametrize("elements", ["auto", 32])
def test_a_vapour_film_meets_rtol(elements):
    case = ft.Case(length=1, gas_fraction=0, water_fraction=0, left=ft.Temperature(1), t_end=1)
    case = case.replace(water=ft.Water(1, 1, 1), ice=ft.Ice(1000, 1, 1, 10), right=ft.HeatFlux(0))
    assert ft.solve(case, elements=elements).final.thickness("water") == pytest.approx(
        0.4400325, rel=1e-5
    )


@pytest.mark.parametrize("t_end", [1e-4, 1.0, 1e4])
@pytest.mark.parametrize(("order", "rtol"), [(2, 1e-5), (5, 1e-7)])
def test_a_thin_skin_on_a_deep_layer(t_end, order, rtol):
    exact = neumann(10.0, -5.0, water=ft.Water(), ice=ft.Ice(), length=10.0, t_end=t_end)
    solution = ft.solve(exact.case.replace(right=ft.Temperature(-5.0)), order=order, rtol=rtol)
    width = 0.916 * 2 * exact.mu * math.sqrt(t_end)
    assert solution.final.thickness("water") == pytest.approx(width, rel=rtol)


def test_a_sill_in_fifty_kilometres_of_rock():
    """Magma at its melting point, with the rock's properties: μ(1 + erf μ) e^(μ²) = St/√π."""
    rock, alpha = (2700.0, 1000.0, 2.5), 2.5 / 2.7e6
    layers = [ft.Layer("water", 10.0), ft.Layer(ft.Solid(*rock), 5e4, 100.0)]
    sill = ft.Stack(layers, water=ft.Water(*rock), ice=ft.Ice(*rock, 4e5, 1100.0), t_end=2e8)
    mu = brentq(lambda m: m * (1 + math.erf(m)) * math.exp(m * m) - 2.5 / math.sqrt(math.pi), 0, 2)
    assert ft.solve(sill).freeze_time == pytest.approx(25 / (mu**2 * alpha), rel=1e-5)


def test_an_easy_case_gets_few_elements_and_a_number_is_taken_as_given(base):
    assert base.numerics["elements"] <= 8
    assert ft.solve(ft.Case(), elements=5).numerics["elements"] == 5
    with pytest.raises(ft.CaseError, match="an int, or 'auto'"):
        ft.solve(ft.Case(), elements="many")


def test_saved_times_are_resolved_however_early():
    x = 1e-4 + np.linspace(0, 2e-7, 9)
    found = ft.solve(ft.Case(), save_at=[1e-6]).at(1e-6).concentration(x)
    expected = [1.21883 * math.erfc((own - 1e-4) / (2 * math.sqrt(2.22e-15))) for own in x]
    assert found == pytest.approx(expected, abs=3e-3)


def test_what_the_ladder_cannot_reach_is_said(monkeypatch):
    monkeypatch.setitem(automatic.MOST_ELEMENTS, 2, 8)
    case = symmetric(5.0, t_end=1.0)
    with pytest.warns(ft.ResolutionWarning, match="may be off by") as caught:
        rough = ft.solve(case, rtol=1e-7)
    claimed = float(str(caught[0].message).split("off by ")[1].split()[0])
    error = abs(rough.events[0].time / ft.solve(case, elements=128, order=5).events[0].time - 1)
    assert 1e-7 < claimed / 30 < error < 3 * claimed


def test_an_event_that_the_run_barely_reaches_gets_tighter_steps():
    """Near a stall the melt time is so sensitive that the usual steps miss rtol."""
    case = ft.Case(right=ft.Convection(10.0, -0.0578))
    exact = ft.solve(case, elements=8, order=5, rtol=1e-10).melt_time
    assert abs(ft.solve(case, elements=8).melt_time / exact - 1) > 1e-5
    assert ft.solve(case).melt_time == pytest.approx(exact, rel=1e-5)


@pytest.mark.filterwarnings("ignore::femthaw.ModelWarning")
def test_events_that_only_tighter_steps_find_meet_rtol_too():
    """The ice is gone for a moment in each cycle, which the usual steps miss altogether."""
    case = random_tube(951)[0]
    fine = ft.solve(case, elements=16, order=5, rtol=1e-10)
    times = [event.time for event in ft.solve(case).events]
    assert times == pytest.approx([event.time for event in fine.events], rel=1e-5)


@pytest.mark.filterwarnings("ignore::femthaw.ResolutionWarning")  # of the first instants
def test_a_fast_front_in_clean_water_does_not_blur_the_gas_at_the_other_face():
    """Until the pressure rises, the gas enters as erfc. The front has nothing to pile up."""
    layers = [ft.Layer("gas", 1e-2), ft.Layer("water", 1e-3), ft.Layer("ice", 1e-6, -30.0)]
    stack = ft.Stack(layers, right=ft.Temperature(-30.0), t_end=1e-5)
    state = ft.solve(stack, elements=128).final
    depths = np.linspace(0, 6e-7, 7)
    expected = [1.21883 * math.erfc(own / (2 * math.sqrt(2.22e-14))) for own in depths]
    assert state.concentration(state.s_gw + depths) == pytest.approx(expected, abs=0.03)


def test_a_tighter_run_that_fails_leaves_the_answer_with_a_warning(monkeypatch):
    def attempt(task, numerics, real=solve.attempt, **hooks):
        is_tighter = numerics.order == 2 and numerics.rtol < 1e-5
        failure = ft.SolverError("stuck") if is_tighter else None
        return real(task, numerics, **hooks)._replace(failure=failure)

    monkeypatch.setattr(solve, "attempt", attempt)
    case = ft.Case(right=ft.Convection(10.0, -0.0578))
    with pytest.warns(ft.ResolutionWarning, match="may be off by"):
        assert ft.solve(case).stop == "ice_gone"
