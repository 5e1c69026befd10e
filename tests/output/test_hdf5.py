import h5py
import numpy as np
import pytest
from scipy.integrate import trapezoid
from support import ROOT, symmetric

import femthaw as ft

X = np.linspace(0, 1e-3, 31)
AMOUNTS = ("heat_flow_left", "heat_flow_right", "stored_heat", "dissolved_gas")
WALL = ft.Solid(density=1400.0, specific_heat=1400.0, conductivity=0.4)
CAPSULE = ft.Stack(
    layers=[
        ft.Layer("water", 4e-4, 0.0, concentration=0.5),
        ft.Layer("ice", 2e-4, -0.1),
        ft.Layer("water", 2e-4, 0.0, concentration=0.2),
        ft.Layer(WALL, 2e-4, (0.0, 5.0)),
    ],
    geometry="sphere",
    right=ft.Temperature(5.0),
    solute=ft.Solute(50.0, 1e-8),
    t_end=2000.0,
    name="format 2",
)


def assert_same(loaded, original, times):
    for name in ("events", "stop", "budget", "stats", "numerics", "warnings", "overheat_time"):
        assert getattr(loaded, name) == getattr(original, name)
    for name in ("t", "s_gw", "s_wi", "gas_density", "pressure", "water_pressure", *AMOUNTS):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(original, name))
    for name in ("temperature", "concentration", "solute", "heat_flux"):
        np.testing.assert_array_equal(*(getattr(own, name)(X, times) for own in (loaded, original)))
    for t in times:
        assert loaded.at(t).layers == original.at(t).layers
        assert loaded.at(t).front_speeds == original.at(t).front_speeds


@pytest.mark.parametrize(
    "solve",
    [
        lambda: ft.solve(symmetric(5.0, t_end=500.0, name="å $x$")),
        lambda: ft.solve(symmetric(5.0, t_end=500.0), degree=1, save_at=[0.05, 100.0]),
        lambda: ft.solve(
            symmetric(0.1, gas_fraction=0, left=ft.HeatFlux(ft.Series([0, 200], [1, 9])))
        ),
        lambda: ft.reference.solve_fd(symmetric(1.0), cells=4),
    ],
    ids=["events", "save_at", "series without gas", "finite differences"],
)
def test_a_loaded_solution_answers_as_the_original(solve, tmp_path):
    original = solve()
    original.save(tmp_path / "run.h5")
    loaded = ft.load(tmp_path / "run.h5")
    assert loaded.case == original.case
    assert_same(loaded, original, [0.0, 0.05, 100.0, original.t[-1]])


@pytest.mark.parametrize(
    "stack",
    [
        CAPSULE.replace(t_end=100.0),
        ft.Stack(
            layers=[ft.Layer("gas", 3e-4), ft.Layer("water", 3e-4, 0.0, "saturated")],
            geometry="cylinder",
            inner_radius=1e-4,
            right=ft.Surface(10.0, ft.Series([0, 100], [1, 3]), emissivity=0.9, radiation=300.0),
            pressure=ft.Series([0, 100], [1e5, 2e5]),
            surface_tension=ft.SurfaceTension(),
            pressure_melting=True,
            supercooling=0.5,
            check_units=False,
        ),
        ft.Stack(
            layers=[ft.Layer(WALL, 5e-4, (3.0, 0.0)), ft.Layer("ice", 5e-4)],
            left=ft.HeatFlux(100.0),
            fixed_end="right",
            t_end=100.0,
        ),
    ],
    ids=["solute and merge", "open, with series", "pair and solid"],
)
def test_a_stack_comes_back_whole(stack, tmp_path):
    original = ft.solve(stack, elements=16, order=5, rtol=1e-3)
    original.save(tmp_path / "run.h5")
    loaded = ft.load(tmp_path / "run.h5")
    assert loaded.case == stack
    assert_same(loaded, original, [0.0, 0.05, 100.0])


def test_a_function_in_a_layer_is_stored_by_name(tmp_path):
    stack = ft.Stack(layers=[ft.Layer(WALL, 1e-3, lambda x: 1e3 * x)], t_end=1.0)
    original = ft.solve(stack, elements=8)
    with pytest.warns(ft.DataWarning, match=r"layers.0.temperature \(<lambda>\)"):
        original.save(tmp_path / "run.h5")
    assert_same(ft.load(tmp_path / "run.h5"), original, [0.0, 0.5])


def test_a_function_is_stored_by_name_and_says_so(cycle, tmp_path):
    with pytest.warns(ft.DataWarning, match=r"left.value \(<lambda>\)"):
        cycle.save(tmp_path / "run.h5")
    loaded = ft.load(tmp_path / "run.h5")
    assert_same(loaded, cycle, [5.0, 4e4])
    loaded.plot(tmp_path / "a.png")
    with pytest.raises(ft.CaseError, match=r"'<lambda>' could not be stored.*replace"):
        ft.solve(loaded.case)


def test_a_run_continues_from_a_file(warm, tmp_path):
    ft.solve(warm.case.replace(t_end=700.0), save_at=[]).save(tmp_path / "run.h5")
    continued = ft.solve(warm.case, start=ft.load(tmp_path / "run.h5"))
    assert continued.melt_time == pytest.approx(warm.melt_time, rel=1e-5)


def test_format_1_still_opens():
    """The file is ±5 K on two elements; the numbers are the spectral method's."""
    solution = ft.load(ROOT / "tests/data/format_1.h5")
    assert solution.case == symmetric(
        5.0, left=ft.Temperature(ft.Series([0, 500], [5, 5])), name="format 1"
    )
    assert [event.name for event in solution.events] == ["water_gone", "water_formed", "ice_gone"]
    assert solution.events[-1].position == pytest.approx(solution.case.length)
    assert solution.melt_time == pytest.approx(379.960934, rel=1e-2)
    state = solution.at(140.0)
    found = (state.s_wi, state.temperature(state.s_gw), state.concentration(state.s_wi))
    assert found == pytest.approx((5.11642737e-4, 0.528147128, 0.890806415), rel=1e-2)
    assert solution.numerics["elements"] == 2


def test_format_1_gets_its_heat_and_gas_from_its_frames():
    old = ft.load(ROOT / "tests/data/format_1.h5")
    new = ft.solve(old.case, elements=16, order=5)
    for name in AMOUNTS:
        assert getattr(old.at(140.0), name) == pytest.approx(getattr(new.at(140.0), name), rel=1e-2)
    assert old.at(140.0).front_speeds == pytest.approx(new.at(140.0).front_speeds, rel=1e-2)
    assert np.isfinite(old.stored_heat[[0, -1]]).all()


def test_format_2_still_opens():
    """The file is CAPSULE, molten and at rest in the end, so its numbers follow from its masses."""
    solution = ft.load(ROOT / "tests/data/format_2.h5")
    assert solution.case == CAPSULE
    assert [event.name for event in solution.events] == ["ice_gone"]
    assert solution.at(2.0).phases == ("water", "ice", "water", "solid")
    core, ice, shell, wall = np.diff(4 / 3 * np.pi * np.array([0, 4e-4, 6e-4, 8e-4, 1e-3]) ** 3)
    water, gas, last = core + shell + 0.916 * ice, 0.5 * core + 0.2 * shell, solution.final
    assert last.phases == ("water", "solid")
    assert 4 / 3 * np.pi * last.layers[0].right ** 3 == pytest.approx(water, rel=1e-6, abs=0)
    assert solution.dissolved_gas == pytest.approx(gas, rel=1e-8, abs=0)
    found = (last.temperature(3e-4), last.solute(3e-4), last.concentration(3e-4), last.stored_heat)
    heat = 1000 * water * (3.34e5 + 4180 * 5) + 1400 * 1400 * wall * 5
    assert found == pytest.approx((5, 50 * (core + shell) / water, gas / water, heat), rel=1e-3)
    came_in = trapezoid(solution.heat_flow_right, solution.t)
    assert came_in == pytest.approx(heat - solution.stored_heat[0], rel=1e-2)


def test_a_file_that_cannot_be_read_says_why(base, tmp_path):
    path = tmp_path / "run.h5"
    base.save(path)
    whole = path.read_bytes()
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(ft.FileFormatError, match=r"newer femthaw.*upgrade"):
        ft.load(path)
    for size in (0, 5, 3000, len(whole) - 1):
        path.write_bytes(whole[:size])
        with pytest.raises(ft.FileFormatError, match="truncated"):
            ft.load(path)
    h5py.File(path, "w").close()
    with pytest.raises(ft.FileFormatError, match="HDF5 file, but not a femthaw solution"):
        ft.load(path)
    path.write_text("t,s\n0,1\n")
    with pytest.raises(ft.FileFormatError, match="not an HDF5 file"):
        ft.load(path)
