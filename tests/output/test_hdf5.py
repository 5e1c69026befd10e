import h5py
import numpy as np
import pytest
from support import ROOT, symmetric

import femthaw as ft

X = np.linspace(0, 1e-3, 31)


def assert_same(loaded, original, times):
    for name in ("events", "stop", "budget", "stats", "numerics", "warnings", "overheat_time"):
        assert getattr(loaded, name) == getattr(original, name)
    for name in ("t", "s_gw", "s_wi", "gas_density", "pressure"):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(original, name))
    for t in times:
        np.testing.assert_array_equal(loaded.at(t).temperature(X), original.at(t).temperature(X))
        np.testing.assert_array_equal(
            loaded.at(t).concentration(X), original.at(t).concentration(X)
        )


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
    assert solution.melt_time == pytest.approx(379.960934, rel=1e-2)
    state = solution.at(140.0)
    found = (state.s_wi, state.temperature(state.s_gw), state.concentration(state.s_wi))
    assert found == pytest.approx((5.11642737e-4, 0.528147128, 0.890806415), rel=1e-2)
    assert solution.numerics["elements"] == 2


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
