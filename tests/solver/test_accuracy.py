"""The solver against an independent spectral method, and against exact solutions."""

import json

import numpy as np
import pytest
from support import (
    PAPER_CASES,
    ROOT,
    assert_budgets,
    daily_tube,
    names,
    script,
    supercools,
    symmetric,
)

import femthaw as ft
from femthaw.reference import furzeland, neumann, neumann_whole_line

SPECTRAL = json.loads((ROOT / "tests/data/spectral_reference.json").read_text())["cases"]
CASES = {name: script(name)["case"] for name in PAPER_CASES} | {
    "warm_conservative": symmetric(1.0, transport="conservative"),
    "freeze_out": symmetric(5.0, t_end=500.0),
    "daily_cycle": daily_tube(),
}


@pytest.mark.parametrize("name", CASES)
@supercools
def test_default_settings_against_the_spectral_method(name):
    case, expected = CASES[name], SPECTRAL[name]
    solution = ft.solve(case)
    assert_budgets(solution)
    assert names(solution) == [event for event, _ in expected["events"]]
    for event, (_, time) in zip(solution.events, expected["events"], strict=True):
        # Events of the first seconds follow the initial jump, which limits the mesh.
        assert event.time == pytest.approx(time, rel=1e-3 if time < 10 else 1e-5)
    for t, s_wi, density, temperature, at_gas, at_ice in expected["states"]:
        state = solution.at(t)
        assert state.s_wi == pytest.approx(s_wi, abs=1e-5 * case.length)
        assert state.gas_density == pytest.approx(density, rel=1e-4)
        assert state.temperature(state.s_gw) == pytest.approx(
            temperature, abs=1e-4 * case.scales.temperature
        )
        found = state.concentration([state.s_gw, state.s_wi])
        assert found == pytest.approx(
            np.array([at_gas, at_ice], float), abs=1e-3 * (at_gas or 1), nan_ok=True
        )


@pytest.mark.parametrize("name", PAPER_CASES)
@pytest.mark.parametrize("rtol", [1e-3, 1e-4, 1e-5, 1e-6, 1e-7])
def test_rtol_means_what_it_says(name, rtol):
    error = abs(ft.solve(CASES[name], rtol=rtol).melt_time / SPECTRAL[name]["events"][0][1] - 1)
    assert rtol / 100 < error < rtol


@pytest.mark.parametrize(
    ("exact", "mu"),
    [
        (neumann(), 0.620062633313595),
        (neumann_whole_line(), 0.239694222804215),
        (neumann_whole_line(-0.1, 0.0, water_fraction=1.0), -0.060314),
        (script("neumann")["exact"], 9.0280430e-5),
        (furzeland(), None),
    ],
    ids=["one phase", "whole line", "supercooled", "density jump", "Furzeland"],
)
def test_classical_problems(exact, mu):
    assert mu is None or exact.mu == pytest.approx(mu, rel=2e-6)
    solution, end = ft.solve(exact.case), exact.case.t_end
    assert_budgets(solution)
    for t in (end / 4, end):
        travel = 2 * mu * t**0.5 if mu else t
        assert solution.at(t).s_wi - solution.s_wi[0] == pytest.approx(travel, rel=1e-5)
    state = ft.solve(exact.case, elements=64, rtol=1e-6).final
    x = np.linspace(state.s_gw, exact.case.length, 200)
    expected = exact.temperature(x, end)
    assert state.temperature(x) == pytest.approx(expected, abs=1e-5 * np.abs(expected).max())


def test_a_stalled_front_is_where_the_heat_fluxes_balance():
    solution = ft.solve(ft.Case(right=ft.Convection(10.0, -0.08)))
    end = solution.final
    assert (solution.stop, solution.melt_time) == ("steady", None)
    heat_in = 0.005 / (end.s_gw / 0.0243 + (end.s_wi - end.s_gw) / 0.58)
    assert heat_in == pytest.approx(0.08 / (0.1 + (1e-3 - end.s_wi) / 2.22), rel=1e-7)


def test_a_heat_flux_melts_what_its_energy_pays_for():
    case = ft.Case(left=ft.HeatFlux(0.01), right=ft.HeatFlux(0.0))
    assert ft.solve(case).melt_time == pytest.approx(916 * 3.34e5 * 0.89e-3 / 0.01, rel=1e-6)


def test_only_the_distance_from_the_melting_point_matters(warm):
    shifted = ft.Case(
        ice=ft.Ice(melting_point=-2), left=ft.Temperature(-1), right=ft.Convection(10, -3)
    )
    solution, x = ft.solve(shifted), np.linspace(0, 1e-3)
    assert solution.melt_time == pytest.approx(warm.melt_time, rel=1e-9)
    assert solution.at(900).temperature(x) == pytest.approx(warm.at(900).temperature(x) - 2)
    assert solution.pressure[0] == pytest.approx(1.29 / 0.029 * 8.314462618 * 272.15)


def test_a_gas_that_does_not_dissolve_obeys_boyle():
    solution = ft.solve(ft.Case(gas=ft.Gas(henry=0.0)))
    assert solution.gas_density * solution.s_gw == pytest.approx(1.29e-4, rel=1e-12)


def test_fixed_steps_are_fixed_and_second_order():
    case = ft.Case(t_end=2e5)
    exact = ft.solve(case, rtol=1e-8).s_wi[-1]
    runs = [ft.solve(case, dt=dt) for dt in (4000.0, 2000.0)]
    assert np.diff(runs[0].t) == pytest.approx(np.full(50, 4000.0))
    assert np.log2((runs[0].s_wi[-1] - exact) / (runs[1].s_wi[-1] - exact)) == pytest.approx(
        2, abs=0.15
    )
    assert_budgets(runs[0])


def test_the_budgets_notice_a_leak(monkeypatch):
    from femthaw._solver import leg

    def leaky(system, stepper, *arrays):
        system.fronts["latent_heat"] *= 1.001
        system.gases["moles"] *= 1.001
        return compiled(system, stepper, *arrays)

    compiled = leg.advance
    monkeypatch.setattr(leg, "advance", leaky)
    with pytest.warns(ft.ResolutionWarning, match="budget is off"):
        budget = ft.solve(ft.Case(), elements=2).budget
    assert (budget.gas, budget.energy) == pytest.approx((1e-3, 1e-3), rel=0.1)
