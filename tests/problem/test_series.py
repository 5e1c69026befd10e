"""The kinds of time that a series is made from and called with."""

import tracemalloc
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import femthaw as ft

BERLIN = ZoneInfo("Europe/Berlin")
NAIVE = pd.date_range("2024-03-31 00:00", periods=3, freq="2h")
AWARE = pd.date_range("2024-03-31 00:00", periods=3, freq="2h", tz=BERLIN)  # the clocks change
TIMEDELTAS = {
    **{unit: np.array([0, 2, 4], "m8[h]").astype(f"m8[{unit}]") for unit in ("h", "m", "ms", "ns")},
    "python": [timedelta(hours=h) for h in (0, 2, 4)],
    "mixed": [0, np.timedelta64(120, "m"), pd.Timedelta(hours=4)],
    "pandas index": NAIVE - NAIVE[0],
    "pandas series": pd.Series(NAIVE - NAIVE[0]),
}
DATES = {
    "numpy": NAIVE.to_numpy(),
    "list of numpy": list(NAIVE.to_numpy()),
    "naive index": NAIVE,
    "naive python": list(NAIVE.to_pydatetime()),
    "aware index": AWARE,
    "aware series": pd.Series(AWARE, index=[7, 8, 9]),
    "aware python": list(AWARE.to_pydatetime()),
}


@pytest.mark.parametrize("name", TIMEDELTAS)
def test_timedeltas_keep_their_unit(name):
    series = ft.Series(TIMEDELTAS[name], [1, 2, 4])
    assert (series.times.tolist(), series.origin) == ([0, 7200, 14400], None)
    assert series(TIMEDELTAS[name]).tolist() == [1, 2, 4]
    assert series(list(TIMEDELTAS[name])[1]) == 2


@pytest.mark.parametrize("name", DATES)
def test_dates_count_from_the_first_and_keep_its_zone(name):
    series = ft.Series(DATES[name], [1, 2, 4])
    assert series.times.tolist() == [0, 7200, 14400]
    assert type(series.origin) is datetime
    assert series.origin.isoformat() == "2024-03-31T00:00:00" + "+01:00" * ("aware" in name)
    assert series(DATES[name]).tolist() == [1, 2, 4]
    assert series(list(DATES[name])[1]) == 2


def test_dates_in_other_zones_are_the_same_moments():
    series = ft.Series(AWARE, [1, 2, 4], origin=datetime(2024, 3, 31, tzinfo=UTC))
    assert series.times.tolist() == [-3600, 3600, 10800]
    assert series(AWARE.tz_convert("Asia/Tokyo")).tolist() == [1, 2, 4]


def test_a_day_stands_for_its_midnight():
    series = ft.Series([date(2024, 1, 1), date(2024, 1, 3)], [0, 2])
    assert series(date(2024, 1, 2)) == series(np.datetime64("2024-01-02")) == 1


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: ft.Series(AWARE, [1, 2, 4], origin=NAIVE[0]), "Give the origin one"),
        (lambda: ft.Series(NAIVE, [1, 2, 4], origin=AWARE[0]), "Give the dates one"),
        (lambda: ft.Series(AWARE, [1, 2, 4])(NAIVE[1]), "Give the dates one"),
        (lambda: ft.Series(NAIVE, [1, 2, 4])(AWARE), "Give the origin one"),
        (lambda: ft.Series([NAIVE[0], AWARE[2]], [1, 2]), "Only some"),
        (lambda: ft.Series([0, 1], [1, 2])(NAIVE[0]), "no origin"),
        (lambda: ft.Series(pd.to_datetime([None, "2024-01-01"]), [1, 2]), "NaT"),
        (lambda: ft.Series([NAIVE[0], pd.NaT], [1, 2]), "NaT"),
        (lambda: ft.Series(np.array([0, 1], "m8[M]"), [1, 2]), "no fixed length"),
        (lambda: ft.Series([1, 2, 4], NAIVE), "values are times"),
        (lambda: ft.Series([0, 1], np.ma.masked_equal([1, -9], -9)), r"values\[1\] is nan"),
    ],
)
def test_what_could_be_misaligned_is_refused(attempt, message):
    with pytest.raises(ft.CaseError, match=message):
        attempt()


def test_a_call_is_linear_interpolation_in_any_shape():
    rng = np.random.default_rng(0)
    times, values = np.cumsum(rng.uniform(0.1, 1, 50)), rng.normal(size=50)
    series = ft.Series(times, values)
    between = rng.uniform(times[0], times[-1], (2, 3))
    for t in (*times, times, times[[0, -1]], between, between[0, 0], [], np.nan, [np.nan, 9]):
        np.testing.assert_array_equal(series(t), np.interp(t, times, values), strict=True)


@pytest.mark.parametrize("t", [5.5, 5, [1, 900_000]])
def test_a_call_does_not_copy_the_samples(t):
    series = ft.Series(np.arange(1e6), np.arange(1e6))
    series(t)  # NumPy imports some of itself on first use
    tracemalloc.start()
    value = series(t)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(value, t)
    assert peak < series.times.nbytes / 100


def test_a_misspelt_keyword():
    with pytest.raises(TypeError, match="Did you mean 'origin'"):
        ft.Series([0, 1], [1, 2], orign=NAIVE[0])
    with pytest.raises(TypeError, match="Did you mean 'value'"):
        ft.Series.from_csv("logger.csv", valeu=1)


def test_a_warning_about_a_file_points_to_the_users_line(tmp_path):
    (tmp_path / "gap.csv").write_text("time,temperature\n0,1\n1,\n2,3\n")
    with pytest.warns(ft.DataWarning) as caught:
        ft.Series.from_csv(tmp_path / "gap.csv")
    assert [warning.filename for warning in caught] == [__file__]
