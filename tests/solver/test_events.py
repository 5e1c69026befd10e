import math

import numpy as np
import pytest
from support import (
    DAY,
    across_water,
    assert_budgets,
    daily_tube,
    names,
    supercools,
    symmetric,
)

import femthaw as ft
from postprocess.campaign.random_cases import random_tube

LATENT = 916 * 3.34e5


def test_the_state_between_events(cycle):
    dry, wet = cycle.at(40000.0), cycle.at(10000.0)
    assert (dry.phases, wet.phases) == (("gas", "ice"), ("gas", "water"))
    assert dry.s_gw == dry.s_wi == pytest.approx(1e-4 - 0.084 / 0.916 * 1e-5, rel=1e-12)
    assert dry.gas_density * dry.s_gw == pytest.approx(1.29e-4, rel=1e-12)
    assert math.isnan(dry.concentration(dry.s_gw))
    assert wet.s_wi == 1e-3
    newborn = cycle.at(cycle.events[3].time + 1)
    assert across_water(newborn) == pytest.approx(0.0274 * dry.gas_density / 0.029, rel=1e-5)


@supercools
def test_a_hundred_daily_cycles_close_their_budgets_and_repeat():
    solution = ft.solve(daily_tube(100 * DAY))
    assert_budgets(solution, 1e-8)
    assert names(solution)[1:] == ["ice_formed", "water_gone", "water_formed", "ice_gone"] * 100
    times = np.array([event.time for event in solution.events])
    assert times[-4:] - times[-8:-4] == pytest.approx(DAY, abs=1e-2)
    for t in np.linspace(99 * DAY, 100 * DAY, 25):
        last, before = solution.at(t), solution.at(t - DAY)
        assert (last.s_wi, last.pressure) == pytest.approx((before.s_wi, before.pressure), rel=1e-5)


def test_freezing_ends_when_the_gas_is_gone():
    case = ft.Case(
        gas_fraction=0.01, water_fraction=0.99, left=ft.HeatFlux(0), right=ft.HeatFlux(-0.01)
    )
    solution = ft.solve(case)
    assert (solution.stop, names(solution)) == ("gas_gone", ["ice_formed", "gas_gone"])
    assert solution.t[-1] == pytest.approx(LATENT * 1e-5 / 0.084 / 0.01, rel=1e-6)
    assert solution.gas_density[-1] == pytest.approx(
        1.29e-5 / (0.0274 * solution.s_wi[-1]), rel=1e-3
    )


def test_ice_forms_when_the_wall_has_cooled_to_the_melting_point():
    """A steady drain q cools the far wall as −q t/(ρcL) − qL/(3k), once the start has died away."""
    ends = {"left": ft.HeatFlux(0), "right": ft.HeatFlux(-100)}
    case = ft.Case(gas_fraction=0, water_fraction=1, initial=ft.Initial(water=5), t_end=300, **ends)
    expected = (5 - 100 * 1e-3 / (3 * 0.58)) * 4.18e6 * 1e-3 / 100
    assert ft.solve(case).events == [ft.Event("ice_formed", pytest.approx(expected, rel=1e-6))]


def test_water_forms_when_the_surface_has_warmed_to_the_melting_point():
    """On deep ice, a flux q warms the surface as 2q √(t/(πkρc))."""
    ends = {"left": ft.HeatFlux(1000), "right": ft.Temperature(-5)}
    case = ft.Case(length=0.1, gas_fraction=0, water_fraction=0, t_end=100, **ends)
    expected = math.pi * 2.22 * 916 * 2050 * (5 / 2000) ** 2
    solution = ft.solve(case, elements=64)
    assert solution.events == [ft.Event("water_formed", pytest.approx(expected, rel=1e-5))]


HOVERING = {
    "ice warms towards it": (
        {"water_fraction": 0, "initial": ft.Initial(ice=-5)},
        ft.Temperature(0),
    ),
    "water cools towards it": (
        {"water_fraction": 0.9, "initial": ft.Initial(water=5)},
        ft.Temperature(0),
    ),
    "water at it is heated": (
        {"water_fraction": 0.9, "initial": ft.Initial(water=0)},
        ft.Temperature(9),
    ),
    "ice at it is cooled": ({"water_fraction": 0}, ft.Temperature(-9)),
    "everything is at it": ({"water_fraction": 0}, ft.Temperature(0)),
    "rounding around it": (
        {"water_fraction": 0},
        ft.Temperature(lambda t: 1e-16 * math.sin(t / 500)),
    ),
    "touching it": ({"water_fraction": 0}, ft.Temperature(lambda t: min(0, math.sin(t / 500)))),
}


@pytest.mark.parametrize("name", HOVERING)
@pytest.mark.parametrize("rtol", [1e-3, 1e-5])
def test_hovering_at_the_melting_point_makes_no_event(name, rtol):
    changes, left = HOVERING[name]
    case = ft.Case(left=left, right=ft.HeatFlux(0), t_end=1e4, **changes)
    assert ft.solve(case, rtol=rtol).events == []


@pytest.mark.parametrize("amplitude", [1e-6, 1.0])
def test_a_wall_that_swings_through_the_melting_point_makes_one_pair_of_events_a_cycle(amplitude):
    right = ft.Temperature(lambda t: amplitude * math.cos(2 * math.pi * t / DAY))
    case = ft.Case(
        gas_fraction=0, water_fraction=1, left=ft.Temperature(5), right=right, t_end=2 * DAY
    )
    solution = ft.solve(case)
    assert names(solution) == ["ice_formed", "ice_gone"] * 2
    assert solution.events[2].time == pytest.approx(1.25 * DAY, rel=1e-2 if amplitude < 1 else 1e-8)
    assert_budgets(solution)


def test_supercooled_water_freezes_on_a_wall_at_the_melting_point():
    """In the end, the cold of the water has gone into ice or out through the wall."""
    case = ft.Case(
        water_fraction=0.9,
        left=ft.HeatFlux(0),
        right=ft.Temperature(0),
        initial=ft.Initial(water=-2),
    )
    solution = ft.solve(case)
    assert solution.events == [ft.Event("ice_formed", 0.0)]
    assert LATENT * (1e-3 - solution.s_wi[-1]) == pytest.approx(2 * 4.18e6 * 0.9e-3, rel=1e-4)


def test_a_tube_of_gas_alone_conducts():
    case = ft.Case(
        gas_fraction=1, water_fraction=0, left=ft.Temperature(1), right=ft.Temperature(-1)
    )
    assert ft.solve(case).final.temperature([2.5e-4, 5e-4]) == pytest.approx([0.5, 0], abs=1e-6)


@supercools
def test_fixed_steps_find_the_same_events(cycle):
    fixed = ft.solve(cycle.case, dt=5.0)
    assert names(fixed) == names(cycle)
    assert [e.time for e in fixed.events] == pytest.approx([e.time for e in cycle.events], abs=0.5)
    assert_budgets(fixed)


def test_overheated_ice_is_reported_with_its_time():
    right = ft.Temperature(ft.Series([0, 200], [-1, 1]))
    with pytest.warns(ft.ModelWarning, match="above its melting point from t=100 s"):
        solution = ft.solve(symmetric(1.0, right=right))
    assert solution.overheat_time == pytest.approx(100)
    assert "above its melting point" in str(solution)
    assert_budgets(solution)


@pytest.mark.parametrize(
    ("layer", "water_fraction", "water", "ice"), [("water", 1e-4, 0, -60), ("ice", 0.8999, 60, 0)]
)
def test_a_film_too_thin_for_the_mesh_vanishes_at_once_and_says_so(
    layer, water_fraction, water, ice
):
    ends = {"left": ft.HeatFlux(0), "right": ft.HeatFlux(0)}
    case = ft.Case(water_fraction=water_fraction, initial=ft.Initial(water=water, ice=ice), **ends)
    with pytest.warns(ft.ResolutionWarning) as caught:
        solution = ft.solve(case.replace(t_end=100.0), degree=1, elements=8)
    assert any("vanishes at once" in str(warning.message) for warning in caught)
    assert solution.events == [ft.Event(f"{layer}_gone", 0.0)]
    assert_budgets(solution)


def test_when_a_jump_outweighs_the_gas_it_is_the_gas_that_goes():
    case = ft.Case(gas_fraction=1e-4, water_fraction=0.6, right=ft.Temperature(-20))
    with pytest.warns(ft.ResolutionWarning, match="first gas is too thin"):
        assert names(ft.solve(case, elements=2)) == ["gas_gone"]


@pytest.mark.filterwarnings("ignore::femthaw.ResolutionWarning")
@pytest.mark.parametrize("elements", [2, 4, 32])
@supercools
def test_ice_comes_and_goes_on_a_wall_held_at_the_melting_point(elements):
    left = ft.Temperature(lambda t: 1 if t % 1200 < 300 else -1)
    case = ft.Case(
        length=0.01,
        gas_fraction=0,
        water_fraction=1,
        left=left,
        right=ft.Temperature(0),
        t_end=1200,
    )
    solution = ft.solve(case, elements=elements)
    assert_budgets(solution)
    assert names(solution)[-1] == "ice_formed"
    assert len(solution.events) <= 5
    expected = ft.solve(case, elements=64).s_wi[-1]
    assert 0.01 - solution.s_wi[-1] == pytest.approx(0.01 - expected, rel=0.05)


@pytest.mark.filterwarnings("ignore::femthaw.ResolutionWarning")
@pytest.mark.parametrize("period", [0.5, 2.0, 7.0, 30.0])
@supercools
def test_ice_as_thin_as_rounding_does_not_stall_the_run(period, monkeypatch):
    monkeypatch.setattr("femthaw._solver.run.MOST_STEPS", 100_000)
    left = ft.Temperature(lambda t: math.copysign(0.35, math.sin(2 * math.pi * t / period + 4)))
    case = ft.Case(
        gas_fraction=1e-3,
        water_fraction=0.999,
        left=left,
        right=ft.Temperature(0),
        t_end=3 * period,
    )
    assert_budgets(ft.solve(case, elements=2))


def test_a_jump_at_the_end_of_a_fixed_step_and_of_the_run():
    right = ft.Temperature(lambda t: 5 if t < 6000 else -1)
    case = ft.Case(water_fraction=0.9, left=ft.Temperature(1), right=right, t_end=1e4)
    assert ft.solve(case, dt=100).events[0] == ft.Event("ice_formed", pytest.approx(6000))
    assert ft.solve(case.replace(t_end=6000)).events == []


@pytest.mark.filterwarnings("ignore::femthaw.ModelWarning")  # the left end supercools the water
def test_ice_forms_on_a_wall_that_creeps_through_zero_after_much_heat_has_passed():
    wall = ft.Series([0, 1e9, 2e9], [0.03, 0.03, -0.01])
    case = ft.Case(
        length=0.03,
        gas_fraction=0.998,
        water_fraction=0.002,
        left=ft.Temperature(-0.02),
        right=ft.Temperature(wall),
        transport="conservative",
    )
    first = ft.solve(case, elements=32).events[0]
    assert (first.name, first.time) == ("ice_formed", pytest.approx(1.75e9, rel=1e-7))


@pytest.mark.filterwarnings("ignore::femthaw.ModelWarning")  # the right end overheats the ice
def test_a_film_that_vanishes_just_where_the_stepper_must_land_keeps_the_budgets():
    case = random_tube(351)[0]  # its left end passes zero at the end of a window of the schedule
    assert_budgets(ft.solve(case, elements=8))


@supercools
@pytest.mark.parametrize("order", [2, 5])
def test_a_film_that_goes_and_returns_within_one_step_is_seen(order):
    """The film holds the heat that has come in, so it is gone while ∫q dt outweighs it."""
    flux = ft.HeatFlux(ft.Series([0, 2.3], [-1.0, 1.3]))  # ∫q dt = ((t − 1)² − 1)/2
    film = (0.5 - 5e-5) / (1000 * 3.34e5)
    case = ft.Case(
        length=1e-6, gas_fraction=0, water_fraction=film / 1e-6, left=flux, right=ft.HeatFlux(0)
    )
    solution = ft.solve(case, elements=4, order=order, rtol=2e-6)
    assert names(solution) == ["water_gone", "water_formed"]
    assert [event.time for event in solution.events] == pytest.approx([0.99, 1.01], abs=1e-3)


@pytest.mark.parametrize("order", [2, 5])
def test_a_temperature_that_creeps_to_the_melting_point_times_its_birth(order):
    """Water on ice too heavy to move cools as one cosine, until a faint flux freezes its face."""
    width, faint, rate = 1e-2, 1e-6, 0.58 / 4.18e6 * (math.pi / 2e-2) ** 2
    water = ft.Layer(
        "water", width, lambda x: math.cos(math.pi * x / (2 * width)) - faint * (1 - x / width)
    )
    stack = ft.Stack(
        [water, ft.Layer("ice", width)],
        ice=ft.Ice(latent_heat=1e15),
        left=ft.HeatFlux(-0.58 * faint / width),
        t_end=5000.0,
        check_units=False,
    )
    solution = ft.solve(stack, elements=32, order=order)
    margin = 1e-9 / 3  # that a birth needs, behind a layer of this width
    exact = math.log(1 / (faint - margin)) / rate
    assert solution.events[0].time == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("order", [2, 5])
def test_a_film_breeds_a_layer_as_soon_as_its_heat_flow_turns(order):
    """The film follows the air at once, but its temperatures are 1e-7 of that of the far wall."""
    turn = 10.0
    wall = ft.Solid(density=1e3, specific_heat=1e3, conductivity=1e-3)
    stack = ft.Stack(
        [ft.Layer("ice", 2e-6), ft.Layer("water", 0.1), ft.Layer(wall, 0.01, temperature=0.1)],
        left=ft.Convection(1.0, ambient=lambda t: 1e-2 * (t / turn - 1)),
        right=ft.HeatFlux(0.0),
        t_end=2 * turn,
    )
    solution = ft.solve(stack, order=order)
    assert names(solution) == ["water_formed"]
    assert solution.events[0].time == pytest.approx(turn, rel=1e-5)
