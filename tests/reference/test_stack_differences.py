import math

import numpy as np
import pytest
from support import orders, symmetric

import femthaw as ft
from femthaw import Layer
from femthaw.reference import schwarz, scriven, solve_fd

WALL = ft.Solid(1.5, 1.0, 0.6)
UNIT = {
    "water": ft.Water(1.0, 1.0, 0.7),
    "ice": ft.Ice(0.8, 0.8, 1.5, 1.5),
    "gas": ft.Gas(0.1, 1.0, 0.2, henry=0.5, diffusivity=0.5),
    "t_end": 0.1,
}
STACKS = {
    "sealed water, a moving wall and gas outside": ft.Stack(
        [
            Layer("water", 0.6, (0.8, 0), 2.0),
            Layer("ice", 0.5, (0, -1)),
            Layer(WALL, 0.3, -1),
            Layer("gas", 0.4, -1),
        ],
        geometry="sphere",
        right=ft.Surface(1.0, -2.0, emissivity=0.01, radiation=1.0),
        **UNIT,
    ),
    "two fronts and a moving hole": ft.Stack(
        [Layer("ice", 0.5, (-1, 0)), Layer("water", 0.6), Layer("ice", 0.4, (0, -0.5))],
        geometry="cylinder",
        inner_radius=0.5,
        fixed_end="right",
        left=ft.HeatFlux(-3.0),
        right=ft.Convection(2.0, lambda t: -1 - t),
        **UNIT,
    ),
    "water in two layers, with gas on the right": ft.Stack(
        [
            Layer("ice", 0.5, (-1, 0)),
            Layer("water", 0.37, (0, 0.2), 1.0),
            Layer("water", 0.5, 1.0),
            Layer("gas", 0.3, 1.0),
        ],
        left=ft.Temperature(-1.0),
        **UNIT,
    ),
}


def quick(stack, cells, **options):
    return solve_fd(stack, cells, 1e-7, method="LSODA", save_at=[], **options)


def observed(state):
    middles = [(layer.left + layer.right) / 2 for layer in state.layers]
    faces = [state.layers[0].left, *(layer.right for layer in state.layers)]
    fields = [*state.temperature(middles), *state.concentration(middles)]
    return np.nan_to_num([*faces, *fields, state.pressure / 1e4])


@pytest.mark.parametrize("name", STACKS)
def test_second_order_and_extrapolation_to_the_finite_elements(name):
    truth = ft.solve(STACKS[name], elements=64, rtol=1e-8, order=5, save_at=[])
    runs = [quick(STACKS[name], cells) for cells in (24, 48)]
    coarse, fine = (observed(run.final) - observed(truth.final) for run in runs)
    assert orders([np.abs(coarse).max(), np.abs(fine).max()]) == pytest.approx(2, abs=0.15)
    assert np.abs(4 * fine - coarse).max() / 3 < np.abs(fine).max() / 8
    flows = [(run.heat_flow_left[-1], run.heat_flow_right[-1]) for run in (runs[1], truth)]
    assert flows[0] == pytest.approx(flows[1], rel=1e-3, abs=1e-9)
    assert runs[1].budget.energy < 1e-3


@pytest.mark.parametrize(
    "exact", [scriven(), schwarz(superheat=50.0, start=5.0)], ids=["Scriven", "Schwarz"]
)
def test_second_order_against_exact_solutions(exact):
    runs = [solve_fd(exact.case, cells, save_at=[]) for cells in (128, 256)]
    errors = [abs(run.s_wi[-1] - exact.s_wi(run.t[-1])) for run in runs]
    assert orders(errors) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("layers", "options", "stop"),
    [
        (
            [Layer("ice", 1, -1), Layer(WALL, 0.2, -1)],
            {"right": ft.Convection(2, 1)},
            "water_formed",
        ),
        ([Layer("water", 1, 1)], {"right": ft.HeatFlux(-2), "supercooling": 0.3}, "ice_formed"),
        (
            [Layer("ice", 0.5), Layer("water", 0.5, (0, 1))],
            {"right": ft.Temperature(1)},
            "ice_gone",
        ),
        (
            [Layer("gas", 0.2), Layer("water", 0.8), Layer("ice", 0.1)],
            {"right": ft.HeatFlux(-1)},
            "gas_gone",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:The dissolved gas")
def test_it_stops_at_the_first_event_of_any_kind(layers, options, stop):
    stack = ft.Stack(layers, geometry="cylinder", **UNIT | options | {"t_end": 5.0})
    (event,), expected = (run := quick(stack, 32)).events, ft.solve(stack, elements=32).events[0]
    assert run.stop == event.name == expected.name == stop
    assert event.time == pytest.approx(expected.time, rel=2e-3)
    assert event.position == pytest.approx(expected.position, abs=1e-4)
    assert f"{stop} at" in str(run)


def test_layers_that_vanish_together_give_a_melt_time():
    layers = [Layer("ice", 0.1), Layer("water", 1.0, 1.0), Layer("ice", 0.1)]
    stack = ft.Stack(layers, **UNIT | {"t_end": 5.0})
    coarse, run = quick(stack, 24), quick(stack, 48)
    assert [event.position for event in run.events] == pytest.approx([0.0, 1.16])
    extrapolated = (4 * run.melt_time - coarse.melt_time) / 3
    assert extrapolated == pytest.approx(ft.solve(stack, elements=32).melt_time, rel=3e-3)


def test_a_face_that_only_nears_the_melting_point_breeds_nothing():
    stack = ft.Stack([Layer("ice", 1.0), Layer("water", 0.2, 1.0)], **UNIT | {"t_end": None})
    run = quick(stack, 16)
    assert run.stop == "steady"
    assert run.s_wi[-1] == pytest.approx(1 - 0.2 / (0.8 * 1.5), abs=1e-3)


def test_a_thin_warm_wall_melts_cold_ice_only_if_it_really_would():
    def stack(warmth):
        return ft.Stack([Layer(WALL, 0.02, warmth), Layer("ice", 1.0, -1.0)], **UNIT)

    assert quick(stack(0.8), 8).stop == "t_end"
    with pytest.raises(ft.CaseError, match=r"Water forms at x=0\.02 m at once"):
        quick(stack(1.2), 8)


def test_gas_that_piles_up_within_a_cell_gets_a_warning():
    layers = [Layer("ice", 1e-3, -5.0), Layer("water", 1e-2, concentration=0.01)]
    with pytest.warns(ft.ResolutionWarning, match="more cells"):
        quick(ft.Stack(layers, left=ft.Temperature(-5.0), t_end=5.0), 8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"left": ft.Temperature(-1.0)}, "Ice forms at x=0 m at once"),
        ({"solute": ft.Solute(1.0, 1.0)}, "has solute.*ft.solve"),
        ({"pressure": 1e5, "pressure_melting": True}, "pressure_melting and pressure"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ft.CaseError, match=message):
        solve_fd(ft.Stack([Layer("water", 1.0, 1.0)], **options))


def test_too_many_saved_frames_are_refused():
    with pytest.raises(ft.CaseError, match="save_at asks for"):
        solve_fd(ft.Case(), 2048, save_at=np.arange(1e5))


def test_a_case_warns_of_supercooled_water_as_the_finite_elements_do():
    case = symmetric(1.0, left=ft.Temperature(lambda t: math.cos(t / 20)), t_end=50.0)
    with pytest.warns(ft.ModelWarning, match=r"supercools the water from t=31\.4.*to_stack"):
        quick(case, 4)
