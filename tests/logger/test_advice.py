"""Each refusal or doubt names a remedy. The remedy works, and loses no data."""

import ast
import os
from datetime import UTC, datetime, timedelta

import pytest

import femthaw as ft

DAY = 86400


def hourly(row, count, start=datetime(2024, 1, 13)):
    return "\n".join(row.format(d=start + timedelta(hours=n), n=n % 23) for n in range(count))


# The file, the arguments given, the remedy as the message spells it, the times and the readings.
REMEDIES = [
    ("Date,RH\n2024-01-01,80\n2024-01-02,81", {}, "value='RH'", [0, DAY], [80, 81]),
    ("t,Bark,T_air\n0,1,3\n9,2,4", {}, "value='Bark'", [0, 9], [1, 2]),
    ("t,Bark,RH\n0,1,80\n9,2,81", {}, "value='Bark'", [0, 9], [1, 2]),
    ("t,T_air,RH\n0,,80\n9,,81", {}, "value='RH'", [0, 9], [80, 81]),
    ("Depth,Temp\n0,1\n9,2", {}, "time='Depth'", [0, 9], [1, 2]),
    ("Date,0,1\n2024-01-01,5,7\n2024-01-02,6,8", {"value": 1}, "value='1'", [0, DAY], [7, 8]),
    ("t,T\n0,270\n9,280", {}, "unit='K'", [0, 9], [-3.15, 6.85]),
    ("t,T (°C)\n0,270\n9,280", {}, "unit='K'", [0, 9], [-3.15, 6.85]),
    ("t,Unit,Value\n0,%RH,80\n9,%RH,81", {}, "value='Value'", [0, 9], [80, 81]),
    ("Time;T\n00.00;1\n00.15;2", {}, "time_format='%H.%M'", [0, 900], [1, 2]),
    ("t,Temp raw,RH\n0,1,80\n9,2,81", {}, "value='Temp raw'", [0, 9], [1, 2]),
    ("t,T\n0,210\n9,220", {}, "unit='C'", [0, 9], [210, 220]),
    ("t,Air (°C)\n0,270\n9,280", {}, "unit='K'", [0, 9], [-3.15, 6.85]),
    ("t,T (K)\n0,-3\n9,2", {}, "unit='C'", [0, 9], [-3, 2]),
    ("t,T (K)\n0,3\n9,4", {}, "unit='K'", [0, 9], [-270.15, -269.15]),
    ("t,T_air\n0,95\n9,86", {}, "unit='F'", [0, 9], [35, 30]),
    ("t,T\n0,-350\n9,-420", {}, "scale=0.01", [0, 9], [-3.5, -4.2]),
    ("t,T (0.1 °C)\n0,-99\n9,12", {}, "scale=0.1", [0, 9], [-9.9, 1.2]),
    ("24-28 TG : in 0.1 &#176;C\nt,TG\n0,5\n9,12", {}, "scale=0.1", [0, 9], [0.5, 1.2]),
    ("STATION,DATE,TMAX\nA,2024-01-01,32\nA,2024-01-02,50", {}, "unit='F'", [0, DAY], [0, 10]),
    (
        "SMET 1.1\nfields = timestamp QS\nunits_multiplier = 1 0.1\n[DATA]\n"
        "2024-01-01 10\n2024-01-02 20",
        {"scale": -1},
        "scale=-0.1",
        [0, DAY],
        [-1, -2],
    ),
    ("t,T\n0,1\n5,85\n9,2", {}, "missing=[85]", [0, 9], [1, 2]),
    ("t,T\n0,1\n5,-500\n9,2", {}, "missing=[-500]", [0, 9], [1, 2]),
    ("t,T\n0,1\n4,ERR\n5,Öff\n9,2", {}, "missing=['ERR', 'Öff']", [0, 9], [1, 2]),
    ("t,T\n0,25 700\n9,24 350", {}, "decimal=' '", [0, 9], [25.7, 24.35]),
    ("t,T\n0,1,5\n9,2", {}, "decimal=','", [0, 9], [1.5, 2]),
    ("t,T\n9,2\n0,1", {}, "sort=True", [0, 9], [1, 2]),
    (
        "t,T\n00:30,3\n00:00,2\n23:30,1\n23:00,0",
        {},
        "sort=True",
        [0, 1800, 3600, 5400],
        [0, 1, 2, 3],
    ),
    ("unix,T\n1700000009,2\n1700000000,1", {}, "sort=True", [0, 9], [1, 2]),
    ("t,T\n0,1\n9,2\n0,1\n9,2", {"sort": True}, "repeats='mean'", [0, 9], [1, 2]),
    ("time (s),T\n1700000000000,1\n1700000009000,2", {}, "time_unit='ms'", [0, 9], [1, 2]),
    (
        "Time,T\n940,1\n950,2\n1000,3\n1010,4",
        {},
        "time_format='%H%M'",
        [0, 600, 1200, 1800],
        [1, 2, 3, 4],
    ),
    ("2024,60,1\n2024,61,2", {"time": [0, 1]}, "time_format='%Y %j'", [0, DAY], [1, 2]),
    ("Date,Time,T\n2024-01-01,0,1\n2024-01-01,10,2", {}, "time_unit='s'", [0, 10], [1, 2]),
    ("d,T\n03.14.2024,1\n03.15.2024,2", {}, "date_order='mdy'", [0, DAY], [1, 2]),
    (
        "d,T\n13/03/2024,1\n14/03/2024,2",
        {"date_order": "ymd"},
        "date_order='dmy'",
        [0, DAY],
        [1, 2],
    ),
    ("d,T\n24-Mar-11,1\n24-Mar-12,2", {}, "date_order='ymd'", [0, DAY], [1, 2]),
    ("52,13,7\nu,A,B\n0,1,3\n9,2,4", {"time": 0, "value": 2}, "header=2", [0, 9], [3, 4]),
    ("Date,A\n,0.5\n2024-01-01,1\n2024-01-02,2", {}, "header=1", [0, DAY], [1, 2]),
    (
        "d,T\n2024-03-31 00:00,1\n2024-03-31 01:00,2\n2024-03-31 03:00,3\n2024-03-31 04:00,4",
        {},
        "timezone='Europe/Berlin'",
        [0, 3600, 7200, 10800],
        [1, 2, 3, 4],
    ),
    (
        "d,T\n2024-03-31 01:00,1\n2024-03-31 02:00,2\n2024-03-31 03:00,3",
        {"timezone": "Europe/Berlin"},
        "timezone='Etc/GMT-1'",
        [0, 3600, 7200],
        [1, 2, 3],
    ),
    (
        "d,T\n2024-03-09 12:00 EST,1\n2024-03-12 12:00 EST,2",
        {"timezone": "America/New_York"},
        "timezone='Etc/GMT+5'",
        [0, 3 * DAY],
        [1, 2],
    ),
    (
        "d,T\n2024-10-27 03:00,4\n2024-10-27 02:00,3\n2024-10-27 02:00,2\n2024-10-27 01:00,1",
        {"sort": True},
        "timezone='Europe/Berlin'",
        [0, 3600, 7200, 10800],
        [1, 2, 3, 4],
    ),
    (
        "d,T\n2024-01-01 01:00,1\n2024-01-01 02:00,2",
        {"origin": datetime(2024, 1, 1, tzinfo=UTC)},
        "timezone='Europe/Berlin'",
        [0, 3600],
        [1, 2],
    ),
]


@pytest.mark.filterwarnings("ignore:.*missing reading\\(s\\)")
@pytest.mark.parametrize(("text", "given", "remedy", "times", "values"), REMEDIES)
def test_the_remedy_is_named_and_works(read, text, given, remedy, times, values):
    with pytest.raises((ft.CaseError, ft.DataWarning)) as complaint:
        read(text, **given)
    argument, setting = remedy.split("=")
    message = str(complaint.value)
    assert f"{argument}=" in message
    assert setting in message or argument == "unit"
    series = read(text, **given | {argument: ast.literal_eval(setting)})
    assert series.times.tolist() == times
    assert series.values == pytest.approx(values, abs=1e-10)


HARMFUL = {
    "hours in a column of unknown name": "Date,Slot,T\n" + hourly("{d:%Y-%m-%d},{d:%H}00,{n}", 96),
    "no AM or PM": "Date,T\n" + hourly("{d:%Y-%m-%d %I:%M},{n}", 96),
    "two sensors in turn": "Date,T\n" + hourly("{d},{n}\n{d},30", 48),
    "two sensors in blocks": "Date,T\n" + hourly("{d},{n}\n", 48) + hourly("{d},30", 48),
    "a clock reset": "Date,T\n" + hourly("{d},{n}\n", 48) + hourly("{d:%Y-%m-%d %H}:20,30", 48),
    "clocks put back": "d,T\n2024-10-27 01:00,1\n2024-10-27 02:00,2\n2024-10-27 02:00,3\n"
    + hourly("{d},{n}", 48, datetime(2024, 10, 27, 3)),
    "one afternoon without PM": "d,T\n2024-01-01 11:00,1\n2024-01-01 12:00,2\n2024-01-01 01:00,3\n"
    "2024-01-01 02:00,4",
    "a mistyped year": "d,T\n2024-01-01,1\n2024-01-02,2\n2014-01-03,3\n2024-01-04,4",
    "flagged readings": "t,T\n0,1\n1,2.5*\n2,3\n3,4",
    "°C under a header in K": "t,T (K)\n0,-1\n1,2\n2,3",
}


@pytest.mark.parametrize("name", HARMFUL)
def test_no_argument_is_advised_that_would_lose_readings(read, name):
    with pytest.raises(ft.CaseError) as refusal:
        read(HARMFUL[name], value="T")
    assert not any(word in str(refusal.value) for word in ("sort=", "repeats=", "missing="))


def test_day_and_month_given_the_wrong_way_round_are_not_cured_by_sorting(read):
    text = "d,T\n11/01/2024,1\n12/01/2024,2\n01/02/2024,3"
    with pytest.raises(ft.CaseError, match=r"exchanged\. Give the other date_order="):
        read(text, date_order="mdy")
    with pytest.warns(ft.DataWarning, match="exchanged"):
        read(text, date_order="mdy", sort=True)
    assert read(text, date_order="dmy").values.tolist() == [1, 2, 3]


def test_listing_the_columns_of_the_time_keeps_every_reading(read):
    text = HARMFUL["hours in a column of unknown name"]
    with pytest.warns(ft.DataWarning, match="leaves 4 of 96 readings"):
        read(text, value="T", repeats="mean")
    for time_format in (None, "%Y-%m-%d %H%M"):
        series = read(text, time=["Date", "Slot"], time_format=time_format)
        assert series.times.tolist() == [3600 * n for n in range(96)]


@pytest.mark.parametrize("name", ["T", "q (W/m2)", "Bark"])
def test_minus_999_is_a_gap_in_any_column(read, name):
    with pytest.warns(ft.DataWarning, match="1 missing reading"):
        assert read(f"t,{name}\n0,1\n1,-999\n2,3", scale=2).values.tolist() == [2, 6]


def test_a_change_of_sign_does_not_make_a_reading_of_a_gap(read):
    with pytest.warns(ft.DataWarning, match="1 missing reading"):
        assert read("t,T\n0,1\n1,-99\n2,3", scale=-1).values.tolist() == [-1, -3]


def test_after_sorting_the_origin_is_the_earliest_row(read):
    series = read("d,T\n2024-01-03,3\n2024-01-01,1\n2024-01-02,2", sort=True)
    assert (series.times.tolist(), series.origin) == ([0, DAY, 2 * DAY], datetime(2024, 1, 1))


@pytest.mark.parametrize(
    ("written", "order", "date"),
    [
        ("01.02.03", "dmy", (2003, 2, 1)),
        ("01.02.03", "mdy", (2003, 1, 2)),
        ("01.02.03", "ymd", (2001, 2, 3)),
        ("01-Feb-03", "ymd", (2001, 2, 3)),
        ("010203", "mdy", (2003, 1, 2)),
        ("1022003", "dmy", (2003, 2, 1)),
    ],
)
def test_the_order_given_is_obeyed(read, written, order, date):
    series = read(f"Date,Time,T\n{written},00:00,1\n{written},01:00,2", date_order=order)
    assert (series.origin, series.times[-1]) == (datetime(*date), 3600)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,T\n-999,1\n0,2\n1,3", "line 2: '-999' is no time"),
        ("d,T\n2024-01-01 23:00,1\n2024-01-01 25:00,2", "line 3.*no time of day"),
        ("d,T\n2024-01-01 01:00 xy,1\n2024-01-01 02:00 xy,2", "line 2.*time_format="),
        ("Year,DOY,T\n2023,365,1\n2023,366,2", "line 3.*no date"),
        ("t,T (°C)\n0,1\n1,2\nt,T (°F)\n2,33\n3,34", "line 4.*file of their own"),
        ("Date,Time,T\n1 foo 24,10:00,1\n3 foo 24,11:00,2", "line 2.*time_format="),
        (b"\x1f\x8b\x08", "Unpack"),
    ],
)
def test_what_cannot_be_is_refused(read, text, message):
    with pytest.raises(ft.CaseError, match=message):
        read(text)


def test_readings_in_two_units_that_are_not_converted_are_refused(read):
    with pytest.raises(ft.CaseError, match="mixes the units"):
        read("t,P\n0,1000 hPa\n1,100 kPa", value="P")


def test_a_row_of_data_is_not_taken_for_the_header(read):
    with pytest.raises(ft.CaseError, match="header=1 is not a line of names"):
        read("2024-01-01,1\n2024-01-02,2\n2024-01-03,3", header=1)


def test_a_cell_absent_between_spaces_is_reported(read):
    with pytest.warns(ft.DataWarning, match="line 3.*slipped"):
        read("t T RH\n0 1 80\n1   81\n2 3 82")


@pytest.mark.parametrize(
    "given",
    [
        {"header": 0},
        {"header": 9},
        {"scale": 0},
        {"scale": "0.1"},
        {"time": []},
        {"time": [0, 0]},
        {"value": ["T"]},
        {"time_format": "yyyy"},
        {"time_format": "%Q"},
        {"timezone": "Nowhere"},
        {"origin": "2024"},
        {"encoding": "nothing"},
        {"delimiter": ",,"},
    ],
    ids=str,
)
def test_a_bad_argument_is_named(read, given):
    with pytest.raises(ft.CaseError, match=f"{next(iter(given))}="):
        read("t,T\n0,1\n1,2", **given)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    (tmp_path / "x.csv").write_text("t,T\n0,1\n1,2")
    assert ft.Series.from_csv("~/x.csv").values.tolist() == [1, 2]
