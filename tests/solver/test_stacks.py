"""Any layers in any geometry, against known answers and against symmetries."""

import math

import layered
import numpy as np
import pytest
from support import DAY, assert_budgets, names, symmetric

import femthaw as ft

UNIT = {"water": ft.Water(1, 1, 1), "ice": ft.Ice(1, 1, 1, 1)}
STEEL, SOIL = ft.Solid(7900, 480, 15), ft.Solid(1800, 1400, 1.5)
FIXED = {"elements": 16, "order": 5, "rtol": 1e-8}


def times(solution):
    return [event.time for event in solution.events]


def faces(state):
    return np.array([state.layers[0].left, *(layer.right for layer in state.layers)])


@pytest.mark.parametrize("name", layered.TABLE)
@pytest.mark.parametrize("order", [2, 5])
def test_the_defaults_against_an_independent_method(name, order):
    solution = ft.solve(layered.stack_of(name), order=order)
    errors, floors = layered.errors(name, solution), layered.TABLE[name]["uncertainty"]
    for quantity, error in errors.items():
        allowed = 1e-5 if quantity in ("events", "positions") else 1e-3
        assert error < allowed + floors[quantity], quantity
    assert_budgets(solution)


@pytest.mark.parametrize(("geometry", "frozen"), [("cylinder", 0.38052), ("sphere", 0.27507)])
def test_a_front_reaches_the_centre(geometry, frozen):
    stack = ft.Stack([ft.Layer("water", 1.0)], geometry=geometry, right=ft.Temperature(-1), **UNIT)
    solution = ft.solve(stack, order=5)
    assert solution.freeze_time == pytest.approx(frozen, abs=1e-5)
    assert [event.position for event in solution.events] == [1.0, 0.0]
    assert (solution.stop, solution.melt_time, solution.final.phases) == ("steady", None, ("ice",))
    assert_budgets(solution)


def tube_with_a_wall(sign):
    layers = [
        ft.Layer("gas", 2e-4, 1.0),
        ft.Layer("water", 4e-4, (1.0, 0.0)[::sign], "saturated"),
        ft.Layer("ice", 3e-4),
        ft.Layer(STEEL, 1e-4),
    ]
    ends = [ft.Temperature(lambda t: math.cos(t / 400)), ft.Convection(10, -0.5)][::sign]
    return ft.Stack(layers[::sign], left=ends[0], right=ends[1], t_end=3000)


def test_a_mirrored_slab_gives_the_mirrored_answer():
    one, other = (ft.solve(tube_with_a_wall(sign), **FIXED) for sign in (1, -1))
    assert names(one) == names(other)
    assert len(one.events) >= 2
    assert times(one) == pytest.approx(times(other), rel=1e-7)
    x = np.linspace(0, 1e-3, 37)[1:-1]
    for a, b in ((one.at(t), other.at(t)) for t in (300, 1400, 3000)):
        assert faces(a) == pytest.approx(1e-3 - faces(b)[::-1], abs=1e-11)
        assert (a.pressure, a.s_gw) == pytest.approx((b.pressure, 1e-3 - b.s_gw), rel=1e-7)
        assert a.concentration(x) == pytest.approx(b.concentration(1e-3 - x), rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("geometry", ["cylinder", "sphere"])
def test_a_thin_shell_of_huge_radius_is_a_slab(geometry):
    slab = tube_with_a_wall(1)
    flat, shell = (
        ft.solve(s, **FIXED) for s in (slab, slab.replace(geometry=geometry, inner_radius=1e5))
    )
    assert times(shell) == pytest.approx(times(flat), rel=2e-7)
    assert faces(shell.final) - 1e5 == pytest.approx(faces(flat.final), abs=1e-10)
    assert_budgets(shell)


def test_cutting_a_solid_in_two_changes_nothing():
    def solved(*thicknesses):
        layers = [ft.Layer("water", 0.01, 2.0), *(ft.Layer(SOIL, h, 2.0) for h in thicknesses)]
        stack = ft.Stack(layers, geometry="sphere", right=ft.Temperature(-8), t_end=4000)
        return ft.solve(stack, order=5, rtol=1e-7)

    whole, cut = solved(0.02), solved(0.007, 0.013)
    assert names(whole) == ["ice_formed", "water_gone"]
    assert times(cut) == pytest.approx(times(whole), rel=2e-7)
    assert cut.final.phases == ("ice", "solid", "solid")


@pytest.mark.parametrize("fixed_end", ["left", "right"])
def test_a_solid_is_carried_along(fixed_end):
    layers = [ft.Layer("water", 0.01), ft.Layer(STEEL, 0.002), ft.Layer("water", 0.01)]
    stack = ft.Stack(layers, geometry="cylinder", inner_radius=0.05, fixed_end=fixed_end)
    solution = ft.solve(stack.replace(right=ft.Temperature(-5)), **FIXED)
    areas = np.diff(np.array([0.05, 0.06, 0.062, 0.072]) ** 2) / [0.916, 1, 0.916]
    squares = np.cumsum([0, *areas])
    squares += 0.05**2 if fixed_end == "left" else 0.072**2 - squares[-1]
    assert faces(solution.final) == pytest.approx(np.sqrt(squares), rel=1e-10)
    assert solution.freeze_time == times(solution)[-1] > times(solution)[-2]
    assert_budgets(solution)


def test_supercooled_water_nucleates_and_freezes_its_share_at_once():
    """It is so thin that it cools as one, and its cold then pays for c_w ΔT/λ of it."""
    stack = ft.Stack(
        [ft.Layer("water", 1e-4, 1.0)], left=ft.HeatFlux(-0.01), supercooling=5, t_end=3e5
    )
    solution = ft.solve(stack, order=5)
    assert solution.events[0].time == pytest.approx(6 * 418 / 0.01, rel=1e-5)
    later = solution.at(solution.events[0].time + 2.0)
    assert 1 - later.melt_fraction == pytest.approx(4180 * 5 / 3.34e5, rel=1e-4)


def test_touching_water_is_one_layer_and_keeps_its_heat_and_gas():
    layers = [
        ft.Layer("gas", 1e-3),
        ft.Layer("water", 1e-3, 9.0, 3.0),
        ft.Layer("water", 2e-3, 3.0),
    ]
    solution = ft.solve(ft.Stack(layers, gas=ft.Gas(henry=1.0)), **FIXED)
    assert solution.at(0).phases == ("gas", "water")
    assert solution.final.temperature(2e-3) == pytest.approx(15 * 4.18e6 / (3 * 4.18e6 + 1296.45))
    assert solution.final.concentration(2e-3) == pytest.approx((3 + 1.29 / 0.029) / 4)


def test_sealed_water_returns_its_gas_as_it_freezes_out():
    layers = [ft.Layer("gas", 1e-3), ft.Layer("ice", 1e-3), ft.Layer("water", 1e-4, 0.0, 1.0)]
    solution = ft.solve(ft.Stack(layers, left=ft.Temperature(-0.1)), **FIXED)
    nearly = solution.at(0.98 * solution.freeze_time)
    water = nearly.layers[2]
    assert nearly.concentration(water.right) * water.thickness == pytest.approx(1e-4, rel=1e-3)
    assert solution.gas_density[-1] * solution.s_gw[-1] == pytest.approx(1.29e-3 + 0.029e-4)


def test_two_fronts_that_meet_symmetrically():
    ends = dict.fromkeys(("left", "right"), ft.Temperature(1.0))
    both = ft.solve(ft.Stack([ft.Layer("ice", 2.0)], t_end=1.0, **ends, **UNIT))
    assert names(both) == ["water_formed", "water_formed", "ice_gone"]
    assert both.melt_time == pytest.approx(1 / (4 * 0.620062633313595**2), rel=1e-5)
    assert both.at(0.25).fronts == pytest.approx((0.6200626, 2 - 0.6200626), rel=1e-5)
    assert math.isnan(both.s_wi[-1] + both.s_gw[0])
    assert both.thickness("water") + both.thickness("ice") == pytest.approx(2.0)


def test_a_contact_that_starts_just_below_the_melting_point_breeds_nothing():
    """By their effusivities, the two meet at −0.06 °C. By their first nodes, far above."""
    layers = [ft.Layer("ice", 1e-3, -0.84), ft.Layer(ft.Solid(2000, 1000, 3), 0.01, 0.58)]
    assert ft.solve(ft.Stack(layers, t_end=0.1), elements=32).events == []


@pytest.mark.filterwarnings("ignore:The mesh does not resolve")
def test_years_of_seasons_neither_pile_up_layers_nor_meshes():
    hours = np.arange(0, 6 * 365 * 24 + 1, 73.0)
    air = 2 - 12 * np.cos(2 * np.pi * hours / 8760) + 5 * np.sin(hours / 50)  # synthetic
    layers = [ft.Layer("water", 2.0, 2.0), ft.Layer(SOIL, 5.0, 2.0)]
    pond = ft.Stack(layers, left=ft.Convection(15, ft.Series(3600 * hours, air)), fixed_end="right")
    solution = ft.solve(pond, elements=16, order=5, rtol=1e-4, save_at=[])
    assert len(solution.events) > 40
    assert max(len(stage.materials) for stage in solution._stages) <= 7
    assert max(f.grid.nodes.size for stage in solution._stages for f in stage.fields) < 9 * 33
    mass = 1000 * solution.thickness("water") + 916 * solution.thickness("ice")
    assert mass == pytest.approx(2000, rel=1e-10)
    assert solution.t[-1] > 2100 * DAY
    assert_budgets(solution)


def test_a_tube_as_a_stack_gives_the_tubes_answer():
    case = symmetric(1.0, transport="conservative")
    tube, stack = ft.solve(case, **FIXED), ft.solve(case.to_stack().replace(t_end=1900), **FIXED)
    assert stack.melt_time == pytest.approx(tube.melt_time, rel=1e-7)
    assert stack.at(900).concentration(5e-4) == pytest.approx(tube.at(900).concentration(5e-4))


@pytest.mark.parametrize("t", [1000.0, 1400.0, 2500.0])
def test_a_stack_goes_on_from_any_state(t):
    whole = ft.solve(layered.stack_of("sealed_water"), **FIXED)
    rest = ft.solve(whole.case, start=whole.at(t), **FIXED)
    assert times(rest) == pytest.approx([time for time in times(whole) if time > t], rel=1e-7)
    assert rest.pressure[-1] == pytest.approx(whole.pressure[-1], rel=1e-6)


def test_a_start_must_fit_the_stack():
    start = ft.solve(tube_with_a_wall(1), elements=4, rtol=1e-3)
    with pytest.raises(ft.CaseError, match="same geometry"):
        ft.solve(start.case.replace(geometry="sphere", left=None), start=start)
    with pytest.raises(ft.CaseError, match="same solids"):
        ft.solve(start.case.replace(layers=start.case.layers[:3]), start=start)
    with pytest.raises(ft.CaseError, match="to_stack"):
        ft.solve(ft.Case(), start=start)


def test_an_inner_face_that_is_pushed_to_the_centre_ends_the_run():
    stack = ft.Stack([ft.Layer("water", 0.01)], geometry="cylinder", inner_radius=1e-3)
    with pytest.raises(ft.SolverError, match="fixed_end='left'") as raised:
        ft.solve(stack.replace(fixed_end="right", right=ft.Temperature(-5)), elements=8)
    assert raised.value.solution.final.layers[0].left < 1e-6


def test_a_drop_freezes_onto_a_tiny_core_at_the_tightest_rtol():
    """Its last water is a small difference of volumes, whose rounding shakes the mesh."""
    drop = layered.stack_of("freezing_drop")
    cored = ft.solve(drop.replace(inner_radius=1e-6), elements=64, order=5, rtol=1e-10)
    assert cored.freeze_time == pytest.approx(ft.solve(drop, order=5).freeze_time, rel=5e-3)
    assert_budgets(cored)
