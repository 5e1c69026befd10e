import math
import pickle

import numpy as np
import pytest

import femthaw as ft


def test_positions_may_be_numbers_or_arrays_and_edges_are_inside(warm):
    state = warm.at(600.0)
    assert isinstance(state.temperature(0.0), float)
    assert state.temperature(np.full((2, 3), state.s_wi)) == pytest.approx(np.zeros((2, 3)))
    assert state.temperature(0.0) == pytest.approx(1.0)
    assert np.isfinite(state.temperature(np.nextafter(1e-3, 1)))
    assert np.isnan(state.temperature([-1e-6, 1.1e-3])).all()
    assert np.isnan(state.concentration([0, 0.999 * state.s_gw, 1.001 * state.s_wi])).all()
    assert state.concentration(state.s_gw) == pytest.approx(0.0274 * state.gas_density / 0.029)


def test_pressure_is_that_of_an_ideal_gas_at_its_mean_temperature(warm):
    state = warm.at(600.0)
    kelvin = 273.15 + state.temperature(np.linspace(0, state.s_gw, 1001)).mean()
    assert state.pressure == pytest.approx(
        state.gas_density / 0.029 * 8.314462618 * kelvin, rel=1e-8
    )


def test_the_first_state_is_the_initial_data_jumps_and_all(warm):
    first = warm.at(0)
    assert first.temperature([1.099e-4, 1.101e-4]) == pytest.approx([1, -1])
    assert (first.concentration(1e-4), first.gas_density) == (0, pytest.approx(1.29))


def test_the_arrays_are_the_states_and_end_at_the_event(cycle, base):
    for row in (0, 1, 700, -1):
        state = cycle.at(cycle.t[row])
        assert (state.s_wi, state.pressure) == (cycle.s_wi[row], cycle.pressure[row])
    assert (base.t[-1], base.s_wi[-1], base.stop) == (base.melt_time, 1e-3, "ice_gone")


@pytest.mark.parametrize("t", [-1, 1e9, math.nan])
def test_a_time_outside_the_run_is_refused(base, t):
    with pytest.raises(ft.CaseError, match=r"outside the run|not finite"):
        base.at(t)


def test_the_summary(base):
    for part in ("103.28 h", "ice_gone", "101.03 to 51.18 kPa", "budgets", "steps"):
        assert part in str(base)


def test_a_solution_can_be_sent_to_another_process(base):
    assert pickle.loads(pickle.dumps(base)).at(1e5).s_wi == base.at(1e5).s_wi


def test_the_summary_shows_what_sets_the_melting_point(base):
    """A molal solution freezes 1.86 K lower; here its figure is given as if it were in mol/m³."""
    sap = ft.Stack([ft.Layer("water", 1e-3)], solute=ft.materials.sucrose(1.0), t_end=1.0)
    shown = str(ft.solve(sap, elements=2))
    assert "(0.001 mol/l) at the start, which lowers the melting point by 0.00186 K" in shown
    sea = sap.replace(ice=ft.Ice(melting_point=-1.9), solute=None)
    assert "melts at   -1.9 °C" in str(ft.solve(sea, elements=2))
    assert "melts at" not in str(base)


def test_the_summary_tells_a_crushed_gas_from_a_dissolved_one():
    layers = [ft.Layer("gas", 1e-5), ft.Layer("water", 1e-3)]
    crushed = ft.solve(ft.Stack(layers, right=ft.Temperature(-5.0), gas=ft.Gas(henry=0.0)))
    dissolved = ft.solve(ft.Stack(layers, pressure=1e5))
    assert crushed.stop == dissolved.stop == "gas_gone"
    assert "squeezed to nothing" in str(crushed)
    assert "squeezed" not in str(dissolved)
