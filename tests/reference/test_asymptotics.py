"""The series against the solver, and the paper's observations."""

import math

import numpy as np
import pytest
from support import across_water, orders, script

import femthaw as ft
from femthaw.reference import asymptotics as series

POSITIONS = np.linspace(0, 1, 41)
QUASI_STEADY = ft.Case(ice=ft.Ice(latent_heat=3.34e9))  # St = 6e-9, so heat capacity plays no part


def test_the_front_and_the_temperatures_improve_with_the_biot_number():
    t, x, errors = 2 * QUASI_STEADY.scales.time, np.linspace(0, 1e-3), []
    for coefficient in (8.0, 4.0, 2.0):
        case = QUASI_STEADY.replace(right=ft.Convection(coefficient, -0.005), t_end=t)
        state = ft.solve(case, elements=4, rtol=1e-8, order=5).final
        errors.append(
            [
                abs(series.s0(case, t) - state.s_wi),
                abs(series.s0(case, t) + case.scales.biot * series.s1(case, t) - state.s_wi),
                abs(series.s_gw(case, t) - state.s_gw),
                np.abs(series.temperature(case, x, t) - state.temperature(x)).max(),
            ]
        )
    assert orders(errors)[-1] == pytest.approx([1, 2, 2, 2], abs=0.1)


@pytest.mark.parametrize("transport", ["paper", "conservative"])
@pytest.mark.parametrize("henry", [0.0274, 1.7])
def test_the_concentration_improves_with_epsilon(transport, henry):
    late, errors = 2 * QUASI_STEADY.scales.time, []
    for diffusivity in (2e-14, 4e-14, 8e-14):
        gas = ft.Gas(henry=henry, diffusivity=diffusivity)
        case = QUASI_STEADY.replace(
            gas=gas, right=ft.Convection(0, 0), transport=transport, t_end=late
        )
        early = 0.3 * series.epsilon(case) * case.scales.time
        solution = ft.solve(case, elements=96, rtol=1e-9, order=5, save_at=[early])
        predictions = [
            (late, series.g0(case, late)),
            (late, series.outer(case, POSITIONS, late)),
            (late, series.composite(case, POSITIONS, late)),
            (early, series.composite(case, POSITIONS, early)),
        ]
        errors.append(
            [np.abs(across_water(solution.at(t)) - value).max() for t, value in predictions]
        )
    assert orders(errors)[-1] == pytest.approx([1, 2, 2, 1], abs=0.15)


def test_the_limits_of_s0():
    case, unit = ft.Case(), ft.Case().scales.time
    early, late = unit * np.array([2e-3, 1e-3]), unit * np.array([1e3, 2e3])
    assert orders(abs(series.s0_small_time(case, early) - series.s0(case, early))) == pytest.approx(
        2, abs=0.01
    )
    assert orders(abs(series.s0_large_time(case, late) - series.s0(case, late))) == pytest.approx(
        1.5, abs=0.01
    )
    assert series.melt_time(case, terms=1) / 3600 == pytest.approx(96.4, abs=0.05)
    assert series.melt_time(case) == pytest.approx(371797.636, rel=1e-3)


def test_eigenvalues_and_their_approximation():
    errors = []
    for henry in (0.4, 0.2, 0.1):
        case = ft.Case(gas=ft.Gas(henry=henry))
        mu = series.eigenvalues(case, 5)
        assert 10 * mu * np.cos(mu) + henry * np.sin(mu) == pytest.approx(0, abs=1e-12)
        assert np.floor(mu / math.pi).tolist() == [0, 1, 2, 3, 4]
        errors.append(abs(series.eigenvalues(case, 5, approximate=True) - mu))
    assert orders(errors)[-1] == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize(
    "initial", [0.0, lambda x: 40 + 30 * math.sin(3e4 * x)], ids=["empty", "wavy"]
)
def test_the_exact_inner_series_matches_the_solver_for_a_soluble_gas(initial):
    case = ft.Case(
        water_fraction=0.1,
        gas=ft.Gas(henry=1.7),
        ice=ft.Ice(latent_heat=1e15),  # the fronts are at rest
        initial=ft.Initial(concentration=initial),
        t_end=5.0,
    )
    times = np.array([0.05, 0.3, 1.0]) * 1e-8 / 2.22e-9
    solution = ft.solve(case, elements=128, rtol=1e-10, order=5, save_at=times)
    limit = series.g0(case, 0.0)
    found = np.array([across_water(solution.at(t)) for t in times])
    assert series.inner(case, POSITIONS, times[:, None]) == pytest.approx(found, abs=1e-6 * limit)
    if initial == 0:
        approximate = series.inner(case, 1.0, times[0], exact=False)
        assert abs(approximate - found[0, -1]) / limit == pytest.approx(0.53, abs=0.01)


def test_the_series_refuse_other_kinds_of_case():
    with pytest.raises(ft.CaseError, match="left=Temperature"):
        series.s0(ft.Case(left=ft.HeatFlux(1)), 1.0)


def at_ice(solution, scaled_times):
    scales = solution.case.scales
    return (
        np.array([across_water(solution.at(t * scales.time))[-1] for t in scaled_times])
        / scales.concentration
    )


def test_three_regimes_in_time(base):
    filling, plateau, melting = (
        at_ice(base, np.geomspace(*span, 9)) for span in ((3e-8, 2e-6), (2e-6, 1e-2), (1e-2, 3.5))
    )
    assert (np.diff(filling) > 0).all()
    assert filling[0] < 0.05 * filling[-1]
    assert plateau == pytest.approx(0.0274 * 10 / 10.0274, rel=1e-2)
    assert (np.diff(melting) < 0).all()
    assert melting[-1] < 0.55 * melting[0]


def test_the_maximum_is_at_the_ice_and_grows_with_the_temperature(base, warm):
    gentle, steep = (across_water(solution.at(solution.melt_time / 2)) for solution in (base, warm))
    assert (np.diff(gentle) > 0).all()
    assert (np.diff(steep) > 0).all()
    assert np.ptp(steep) > 100 * np.ptp(gentle)
    conservative = ft.solve(warm.case.replace(transport="conservative"))
    assert (np.diff(across_water(conservative.at(930.0))) < 0).all()


def test_the_transient_is_reversed_when_supersaturated():
    values = at_ice(ft.solve(script("supersaturated")["case"]), np.geomspace(3e-8, 2e-6, 9))
    assert (np.diff(values) < 0).all()
    assert (values[0], values[-1]) == pytest.approx((0.055, 0.0275), rel=2e-2)


def test_the_series_hold_at_a_millimetre_and_fail_at_a_centimetre(base):
    def errors(solution):
        case, end = solution.case, solution.final
        front = series.s_wi(case, end.t) / end.s_wi
        return np.abs(np.array([front, series.outer(case, 1, end.t) / across_water(end)[-1]]) - 1)

    assert (errors(base) < 1e-3).all()
    assert (errors(ft.solve(script("one_centimetre")["case"])) > 0.1).all()
