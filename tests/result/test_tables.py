"""Fields over time, dates as times, and tables."""

import csv
import sys
from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import symmetric

import femthaw as ft
from femthaw._cli.arguments import time_list

FIELDS = ("temperature", "concentration", "solute", "heat_flux")
X = np.linspace(-1e-4, 1e-3, 23)
EAST = timezone(timedelta(hours=2))


def dated_case(zone=None):
    index = pd.date_range("2024-03-01", periods=3, freq="h", tz=zone)
    return symmetric(0.1, left=ft.Temperature(pd.Series([0.1, 0.3, 0.2], index)))


@pytest.fixture(scope="module")
def naive():
    return ft.solve(dated_case(), elements=16, order=5)


@pytest.fixture(scope="module")
def aware():
    return ft.solve(dated_case(EAST), elements=16, order=5)


@pytest.mark.parametrize("solve", [ft.solve, ft.reference.solve_fd])
def test_fields_over_time_are_the_exact_ones(solve):
    exact = ft.reference.neumann(1.0, -0.5, t_end=1.0, start=0.25)
    solution, x, t = solve(exact.case), np.linspace(0, 1, 5), np.array([0.9, 0.1, 0.5])
    wanted = np.array([exact.temperature(x, own) for own in t])
    assert solution.temperature(x, t) == pytest.approx(wanted, abs=3e-3)
    assert solution.temperature(x[1], t).shape == (3,)
    assert solution.temperature(x, 0.5).shape == (5,)
    assert solution.temperature(x, []).shape == (0, 5)
    assert isinstance(solution.temperature(0.1, 0.5), float)


def test_fields_over_time_are_those_of_the_states(cycle):
    times = [*np.linspace(cycle.t[-1], 0, 25), *(event.time for event in cycle.events)]
    for name in FIELDS:
        one_by_one = [getattr(cycle.at(t), name)(X) for t in times]
        np.testing.assert_allclose(getattr(cycle, name)(X, times), one_by_one, 1e-7, 1e-7)
    with pytest.raises(ft.CaseError, match="outside the run"):
        cycle.temperature(X, [0, 1e9])


def test_dates_of_every_kind(naive, aware):
    hour = datetime(2024, 3, 1, 1)
    for given in (hour, np.datetime64(hour), pd.Timestamp(hour)):
        assert naive.at(given).t == 3600
    assert naive.at(date(2024, 3, 1)).t == 0
    assert aware.at(datetime(2024, 2, 29, 23, tzinfo=UTC)).t == 3600
    index = pd.DatetimeIndex([hour])
    for given in ([hour], index, index.to_numpy(), pd.Series(index)):
        assert naive.temperature(0.0, given) == pytest.approx([0.3])
    in_tokyo = index.tz_localize(EAST).tz_convert("Asia/Tokyo")
    for given in (in_tokyo, pd.Series(in_tokyo), list(in_tokyo), in_tokyo.array):
        assert aware.temperature(0.0, given) == pytest.approx([0.3])
        with pytest.raises(ft.CaseError, match="time zone"):
            naive.temperature(0.0, given)
    for given in (hour, index, np.datetime64(hour)):
        with pytest.raises(ft.CaseError, match="time zone"):
            aware.temperature(0.0, given)


def test_dates_as_text(naive, aware):
    for solution in (naive, aware):  # without a zone, it is that of the series
        assert solution.at("2024-03-01 01:00").t == 3600
        mixed = ["2024-03-01", 3600.0, timedelta(hours=2)]
        for given in (mixed, ["2024-03-01", 3600, "2024-03-01T02:00:00"]):
            assert solution.temperature(0.0, given) == pytest.approx([0.1, 0.3, 0.2])
        assert solution.case.left.value("2024-03-01 00:30") == pytest.approx(0.2)
    assert aware.at("2024-02-29T23:00Z").t == 3600
    assert ft.Series(["2024-03-02", "2024-03-03"], [0, 1], origin="2024-03-01").times[0] == 86400


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2024-13-01", "is not a date. Write it like '2024-03-01 12:00'"),
        ("1 March 2024", "a date such as '2024-03-01 12:00'"),
        ("2024-03-01T01:00Z", "time zone"),
        ("2024-03-02", r"\(2024-03-01 00:00:00 to 2024-03-01 02:00:00\)"),
    ],
)
def test_text_that_will_not_do(naive, text, message):
    with pytest.raises(ft.CaseError, match=message):
        naive.at(text)


def test_times_as_dates(naive, aware, warm):
    assert naive.date(5400) == naive.at(5400).date == datetime(2024, 3, 1, 1, 30)
    assert str(aware.date(5400.0)) == "2024-03-01 01:30:00+02:00"
    assert aware.date([[0, 60]]).tolist() == [
        [datetime(2024, 3, 1, 0, minute, tzinfo=EAST) for minute in (0, 1)]
    ]
    assert aware.to_dataframe(aware.date([0.25, 7200]))["t"].tolist() == [0.25, 7200]
    assert naive.date(naive.melt_time) is warm.final.date is None
    with pytest.raises(ft.CaseError, match="has no dates"):
        warm.date(1.0)


def test_dates_while_the_clocks_change(tmp_path):
    origin = datetime(2024, 3, 31, tzinfo=ZoneInfo("Europe/Berlin"))  # 02:00 becomes 03:00
    wall = ft.Series([0, 3e7], [-1.0, 1.0], origin=origin)
    pond = ft.Stack([ft.Layer("water", 1e-3)], left=ft.Temperature(wall), t_end="2024-03-31 04:00")
    solution = ft.solve(pond, elements=4)
    assert solution.t[-1] == 3 * 3600
    assert str(solution.final.date) == "2024-03-31 04:00:00+02:00"
    solution.save(tmp_path / "run.h5")
    assert ft.load(tmp_path / "run.h5").at("2024-03-31 03:30").t == 2.5 * 3600
    for shown in (str(solution), solution._repr_html_()):
        assert "(10800 s) on 2024-03-31 04:00:00+02:00" in shown
        assert "ice_formed at 0 s on 2024-03-31 00:00:00+01:00" in shown
    for text, message in (("2024-03-31 02:30", "never"), ("2024-10-27 02:30", "twice")):
        with pytest.raises(ft.CaseError, match=f"comes {message} in Europe/Berlin"):
            wall(text)


def test_every_argument_that_is_a_time_takes_a_date(tmp_path):
    case = dated_case().replace(t_end=datetime(2024, 3, 1, 1, 30))
    save_at = time_list("--save-at", "60 120, 2024-03-01 01:00")
    for solution in (
        ft.solve(case, elements=16, save_at=save_at),
        ft.reference.solve_fd(case, 4, save_at=save_at),
    ):
        assert solution.t[-1] == 5400
        assert solution.to_dataframe(probes=0.0)["t"].tolist() == [60, 120, 3600]
        with pytest.raises(ft.CaseError, match="t=61 s were not kept"):
            solution.temperature(0.0, [60, 61])
    solution.write_xdmf(tmp_path / "a.xdmf", times=save_at[2:])
    assert 'Value="3600.0"' in (tmp_path / "a.xdmf").read_text()


def test_the_dataframe(warm, aware):
    table = warm.to_dataframe()
    for name in ("t", "s_wi", "pressure", "melt_fraction", "heat_flow_left", "stored_heat"):
        np.testing.assert_array_equal(table[name], getattr(warm, name))
    np.testing.assert_array_equal(table["ice_thickness"], warm.thickness("ice"))
    table = aware.to_dataframe([0, 3600], probes=[0.0])
    assert table.index[1] == datetime(2024, 3, 1, 1, tzinfo=EAST)
    assert table["temperature(0)"].tolist() == pytest.approx([0.1, 0.3])
    assert aware.at(aware.to_dataframe().index[-1]).t == aware.t[-1]
    with pytest.raises(ft.CaseError, match="probes holds x=5"):
        warm.to_dataframe(probes=[5])


def test_the_dataset_goes_through_netcdf(warm, naive, aware, tmp_path):
    for solution in (warm, naive, aware):
        dataset = solution.to_xarray(x=X)
        assert all("units" in own.attrs for own in dataset.data_vars.values())
        assert {dataset[name].dims for name in FIELDS} == {("time", "x")}
        assert dataset.indexes["time"].is_unique
        dataset.to_netcdf(tmp_path / "run.nc")
        xr.testing.assert_equal(xr.load_dataset(tmp_path / "run.nc"), dataset)
    at_wall = aware.to_xarray([3600]).temperature.sel(time="2024-02-29T23:00", x=0)
    assert (at_wall.item(), at_wall.units) == (pytest.approx(0.3), "degC")


def test_a_missing_library_is_named(warm, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"needs xarray.*femthaw\[tables\]"):
        warm.to_xarray()


def test_the_csv_files_keep_their_columns_and_gain_more(cycle, tmp_path):
    cycle.write_csv(tmp_path / "history.csv")
    table = pd.read_csv(tmp_path / "history.csv")
    first = ["t_s", "s_gw_m", "s_wi_m", "gas_density_kg_per_m3", "pressure_Pa", "event"]
    assert list(table)[:6] == first
    np.testing.assert_allclose(table["stored_heat_J_per_m2"], cycle.stored_heat, 1e-12)
    ft.write_sweep_csv(tmp_path / "sweep.csv", [cycle.case], [cycle])
    (row,) = csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines())
    assert float(row["max_pressure_Pa"]) == cycle.pressure.max() > cycle.pressure[-1]
    assert float(row["final_dissolved_gas"]) == cycle.dissolved_gas[-1]


def test_pandas_can_reindex_a_dated_table():
    thaw = ft.Temperature(ft.Series(["2024-03-01", "2024-03-02"], [-5.0, 5.0]))
    solution = ft.solve(ft.Stack([ft.Layer("ice", 0.01, -2.0)], left=thaw))
    table = solution.to_dataframe()
    assert np.diff(solution.t).min() < 1e-6
    assert table.index.is_unique and table.index.is_monotonic_increasing
    assert (table.index - table.index[0]).total_seconds().to_numpy() == pytest.approx(
        solution.t, abs=2e-6
    )
    assert table.asfreq("D")["t"].tolist() == [0.0, 86400.0]
