"""One synthetic series, in the layouts of loggers and weather services."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import femthaw as ft

CELSIUS = [-3.5, -4.2, -1.5, 0.7, 2.5, 1.2]
START = datetime(2023, 12, 31, 21)
HOUR, DAY = 3600, 86400


def layout(top, row, closing="", step=HOUR, **options):
    """The text, the seconds between its rows, and the arguments that it needs."""
    lines = []
    for n, c in enumerate(CELSIUS):
        d = START + timedelta(seconds=n * step)
        before = d - timedelta(seconds=1)  # for files in which midnight ends the day
        fields = {
            "n": n + 1,
            "elapsed": n * step / HOUR,
            "d": d,
            "end": d + timedelta(seconds=step),
            "before": before,
            "h24": before.hour + 1,
            "hhmm": 100 * d.hour + d.minute,
            "hhmm24": 100 * d.hour + d.minute or 2400,
            "hours": d.hour + d.minute / 60,
            "doy": int(f"{d:%j}"),
            "c": c,
            "comma": str(c).replace(".", ","),
            "tenths": round(10 * c),
            "f": round(1.8 * c + 32, 2),
            "k": round(c + 273.15, 2),
            "dew": c - 4,
            "rh": 80 + n,
        }
        lines.append(row.format(**fields))
    return "\n".join([*filter(None, [top]), *lines, closing]), step, options


TOA5 = '"TOA5","Stem","CR1000","1234","CR1000.Std.32","CPU:a.CR1","5678","Hourly"\n'
EPW = (
    "LOCATION,Nowhere,-,XXX,Synthetic,000000,60.0,10.0,1.0,100.0\nDESIGN CONDITIONS,0\n"
    "GROUND TEMPERATURES,1,.5,,,,1.1,2.2,3.3\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
    'COMMENTS 1,"synthetic; in °F nowhere"\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31'
)
SMET = "SMET 1.1 ASCII\n[HEADER]\nlatitude = 46.5\nnodata = -999\nfields = timestamp RH TA\n"
LAYOUTS = {
    **{
        f"{name} beside humidity": layout(f"Date,RH,{name}", "{d},{rh},{c}")
        for name in ("T_air", "t_air", "T2M", "Ta", "Tsoil", "T1", "AirTC", "Air T", "Lufttemp.")
    },
    "weather station": layout(
        "No,Date,Batt_V,Pressure,Dew point,T_air,T_air_flag,WS,Rn,Foo",
        "{n},{d},12.6,1001,{dew},{c},0,{n},{n},{rh}",
    ),
    "hobo": layout(
        '"Plot Title: 1"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1)","RH, % (LGR S/N: 1)",'
        '"DewPt, °F (LGR S/N: 1)","Coupler Attached (LGR S/N: 1)"',
        "{n},{d:%m/%d/%y %I:%M:%S %p},{f},{rh},20.5,",
    ),
    "hobo with a space for decimals": (
        "#,Date Time,Temp (°C)\n"
        + "".join(f"{n},2024-01-01 0{n}:00,{c:.3f}\n" for n, c in enumerate(CELSIUS)).replace(
            ".", " "
        ),
        HOUR,
        {"decimal": " "},
    ),
    "toa5 without units": layout(
        TOA5 + '"TIMESTAMP","RECORD","BattV","PTemp_C","T107_C"\n"TS","RN","","",""\n'
        '"","","Smp","Smp","Smp"',
        '"{d}",{n},12.6,{dew},{c}',
    ),
    "toa5 with nothing below the names": layout(
        TOA5 + '"TIMESTAMP","RECORD","T(1)","T(2)"\n"","","",""\n"","","Avg","Avg"',
        '"{d}",{n},{dew},{c}',
        value="T(2)",
    ),
    "toa5 with the time of a maximum": layout(
        TOA5 + '"TIMESTAMP","RECORD","T_Max","T_TMx"\n"TS","RN","Deg F",""\n"","","Max","TMx"',
        '"{d}",{n},{f},"{before}"',
    ),
    "one hhmm a day": layout("Year,Day,Time,T", "{d:%Y},{doy},{hhmm},{c}", step=DAY + 600),
    "cr10x over midnight": layout(
        "",
        "101,{before:%Y,%j},{hhmm24},{c},12.6",
        step=5400,
        time=[1, 2, 3],
        time_format="%Y %j %H%M",
        value=4,
    ),
    "cr10x, its time found by format": layout(
        "", "101,{d:%Y},{doy},{hhmm},{c},12.6", step=4200, time_format="%Y %j %H%M", value=4
    ),
    "cr10x with names": layout(
        "ID,Year_RTM,Day_RTM,Hour_Minute_RTM,AirTC", "101,{d:%Y},{doy},{hhmm},{c}", step=3660
    ),
    "dwd hourly": layout(
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", "  44;{d:%Y%m%d%H};  3; {c}; {rh}.0;eor"
    ),
    "dwd wet bulb": layout(
        "STATIONS_ID;MESS_DATUM;TF_STD;TT_STD;eor", "44;{d:%Y%m%d%H};{c};1;eor", value="TF_STD"
    ),
    "dwd with a colon": layout("MESS_DATUM;TT_10", "{d:%Y%m%d%H:%M};{c}"),
    "knmi hourly": layout(
        "# T : Temperatuur (in 0.1 graden Celsius), op 1.50 m\n# STN,YYYYMMDD,   HH,    T,   TD\n#",
        "  260,{before:%Y%m%d},{h24:5},{tenths:5},  -99",
        scale=0.1,
    ),
    "meteoswiss": layout("stn;time;tre200h0", "ABC;{d:%Y%m%d%H};{c}"),
    "noaa isd": layout(
        '"STATION","DATE","REPORT_TYPE","WND","TMP","DEW"',
        '"01001099999","{d:%Y-%m-%dT%H:%M:%S}","FM-12","190,1,N,0050,1","{tenths:+05},1","-0090,1"',
    ),
    "noaa isd lite": layout(
        "",
        "{d:%Y %m %d %H} {tenths:5} -9999 10132",
        time=[0, 1, 2, 3],
        time_format="%Y %m %d %H",
        value=4,
        scale=0.1,
    ),
    "noaa gsod": layout(
        '"STATION","DATE","TEMP","DEWP","FRSHTT"',
        '"01001099999","{d:%Y-%m-%d}","  {f}","  20.1","000000"',
        step=DAY,
    ),
    "noaa buoy": layout(
        "#YY  MM DD hh mm WDIR WSPD   PRES  ATMP  DEWP\n"
        "#yr  mo dy hr mn degT m/s     hPa  degC  degC",
        "{d:%Y %m %d %H %M} 120  5.0 1013.2 {c} MM",
    ),
    "noaa crn": layout("", "53131 {d:%Y%m%d %H%M} 2.6 {c} 0.0", step=3900, time=[1, 2], value=4),
    "asos": layout("station,valid,tmpf,dwpf,relh", "AMW,{d:%Y-%m-%d %H:%M},{f},M,{rh}"),
    "usgs": layout(
        "# synthetic\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00010\t1_00010_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s",
        "USGS\t01646500\t{d:%Y-%m-%d %H:%M}\tEST\t{c}\tP",
        value="1_00010",
    ),
    "canada": layout(
        '"Longitude (x)","Date/Time (LST)","Year","Month","Day","Time (LST)","Temp (°C)",'
        '"Temp Flag","Dew Point Temp (°C)","Rel Hum (%)","Wind Chill"',
        '"-75.7","{d:%Y-%m-%d %H:%M}",{d:"%Y","%m","%d","%H:%M"},"{c}","","{dew}","{rh}","-9"',
    ),
    "smhi": layout(
        "Stationsnamn;Klimatnummer\nNowhere;1\n\nDatum;Tid (UTC);Lufttemperatur;Kvalitet;;Utsnitt:",
        "{d:%Y-%m-%d;%H:%M:%S};{c};G",
    ),
    "fmi": layout(
        "Vuosi,Kk,Pv,Klo,Aikavyöhyke,Ilman lämpötila (degC)", "{d:%Y,%m,%d,%H:%M},UTC,{c}"
    ),
    "open-meteo": layout(
        "latitude,longitude,elevation\n52.5,13.4,38.0\n\ntime,temperature_2m (°C)",
        "{d:%Y-%m-%dT%H:%M},{c}",
    ),
    "nasa power hourly": layout(
        "-BEGIN HEADER-\nT2M     Temperature at 2 Meters (C)\nT2MDEW  Dew Point (C)\n-END HEADER-\n"
        "YEAR,MO,DY,HR,T2M,T2MDEW,RH2M",
        "{d:%Y,%m,%d,%H},{c},{dew},{rh}",
    ),
    "nasa power daily": layout("YEAR,DOY,T2M", "{d:%Y},{doy},{c}", step=DAY),
    "daily extremes": layout("Year,Month,Day,Min,Max", "{d:%Y,%m,%d},{c},9", step=DAY, value="Min"),
    "pvgis": layout(
        "Latitude (decimal degrees):\t45.000\nElevation (m):\t250\n\ntime,G(i),H_sun,T2m,WS10m,Int",
        "{d:%Y%m%d:%H%M},0.0,0.0,{c},1.5,0.0",
        "\nG(i): Irradiance (W/m2)\nT2m: 2-m air temperature (degree Celsius)\n"
        "\nPVGIS (c) 2001-2024",
    ),
    "epw": layout(EPW, "{before:%Y,%m,%d},{h24},0,?9?9?9,{c},{dew},{rh},100100"),
    "tmy3": layout(
        '690150,"NOWHERE",CA,-8.0,34.3,-116.1,626\n'
        "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Dry-bulb source,Dew-point (C)",
        "{before:%m/%d/%Y},{h24:02}:00,0,{c},A,{dew}",
    ),
    "smet": layout(SMET + "[DATA]", "{d:%Y-%m-%dT%H:%M:%S}  0.8\t{k}"),
    **{
        f"smet with an offset, as {unit}": layout(
            SMET + "units_offset = 0 0 273.15\nunits_multiplier = 1 0.01 1\n[DATA]",
            "{d:%Y-%m-%dT%H:%M} {rh} {c}",
            unit=unit,
        )
        for unit in (None, "K", "C")
    },
    "fluxnet": layout(
        "TIMESTAMP_START,TIMESTAMP_END,TA_F,TA_F_QC,SW_IN_F,VPD_F,PA_F",
        "{d:%Y%m%d%H%M},{end:%Y%m%d%H%M},{c},0,{n},{n},99.1",
    ),
    "decimal hours": layout(
        "Year\tDoY\tHour\tTair\n-\t-\t-\tdegC", "{d:%Y}\t{doy}\t{hours}\t{c}", step=5400
    ),
    "tinytag": layout(
        ",Time,1,2\nS/N,,11,11\nType,,TGU,TGU\nProperty,,Temperature,Humidity",
        "{n},{d:%d %b %Y %H:%M:%S},{c} °C,{rh} %RH",
    ),
    "lascar": layout(
        "12,Time,Celsius(°C),High Alarm,Humidity(%rh),Dew Point(°C),Serial Number",
        "{n},{d:%d/%m/%Y %H:%M:%S},{c},30,{rh},{dew}",
    ),
    "ibutton": layout(
        "Part Number: DS1922L\nMission Start:  Sun Dec 31 21:00:00 CET 2023\n"
        "\nDate/Time,Unit,Value",
        "{d:%m/%d/%y %I:%M:%S %p},F,{f}",
    ),
    "ibutton with decimal commas": layout(
        "Date/Time,Unit,Value", "{d:%d.%m.%y %H:%M:%S},C,{comma}", decimal=","
    ),
    "tomst": layout("", "{n};{d:%Y.%m.%d %H:%M};4;{comma};1,5;1,25;900;202;0", value=3),
    "borehole": layout("Date/Depth,0,0.50,1", "{d},-7,{c},-1", value="0.5"),
    "borehole with no name for the time": layout(",0.2,0.5", "{d},-7,{c}", value=0.5),
    "borehole with depths below the names": layout(
        "time,T1,T2\ndepth,0.2,0.5", "{d},-7,{c}", value="0.5"
    ),
    "borehole in metres": layout("Site,Alps\ntime,0.2 m,0.5 m", "{d},-7,{c}", value="0.5 m"),
    "calibration rows": layout(
        "Model,DT\nTIMESTAMP,BATTERY,Therm 1,,Therm 1 raw\n,,,Offset,0.5\n"
        "UNITS->,Volts,deg F,,Ohms",
        "{d},3.5,{f},,9100.5",
        header=2,
        value="Therm 1",
    ),
    "closing line": layout(
        "<LOGGER: $A1>\nNO,TIME,#1(oC),HK-BAT:V",
        "{n},{d:%d.%m.%Y %H:%M:%S},{c},3.5",
        "<INFO: 6 Lines>",
    ),
    "closing count": layout("Date,T", "{d},{c}", "6 records\nExported 2024-01-02 10:00\n"),
    "spaces, one name for date and time": layout("time T RH", "{d} {c} {rh}", value="T"),
    "spaces, no name for the time": layout("      RH  Temp", "{d} {rh} {c}"),
    "spaces in names": layout("Date  Time  Air temp (F)  RH (%)", "{d:%Y-%m-%d %I:%M %p} {f} {rh}"),
    "spaces in both names": layout("Elapsed time (h) Air temp", "{elapsed} {c}"),
    "spaces and decimal commas": layout("Datum Zeit Temp", "{d:%d.%m.%Y %H:%M} {comma}"),
    "row names from R": layout('"date","temp"', '"{n}",{d},{c}'),
    "clock before date": layout("Time,Date,T", "{d:%H:%M,%Y-%m-%d},{c}"),
    "date padded with midnight": layout("Date,Time,T", "{d:%Y-%m-%d 00:00:00,%H:%M},{c}"),
    "hhmm beside a date": layout("Date,Time,T", "{d:%Y-%m-%d},{hhmm},{c}", step=3900),
    "dotted clock apart": layout("Pvm;Aika;T", "{d:%d.%m.%Y;%H.%M};{comma}", step=4500),
    "dotted seconds apart": layout("Dato;Tid;T", "{d:%d.%m.%Y;%H.%M.%S};{comma}", step=4501),
    "day, month and year": layout("Tag;Monat;Jahr;Stunde;T", "{d:%d;%m;%Y;%H};{comma}"),
    "named months": layout("Year,Month,Day,Hr,T", "{d:%Y,%b,%d,%H},{c}"),
    "no year": layout("Date/Time,T", " {d:%m/%d  %H:%M:%S},{c}", time_format="%m/%d %H:%M:%S"),
    "listed columns": layout("T,b,a", "{c},{d:%H:%M,%Y-%m-%d}", time=["a", "b"]),
    "a form of its own": layout("when,T", "{d:%Y|%j|%Hh},{c}", time_format="%Y|%j|%Hh"),
    "week numbers": layout("when,T", "{d:%G-W%V-%u %H},{c}", time_format="%G-W%V-%u %H"),
    "digits in a given order": layout("Date,T", "{d:%d%m%y},{c}", step=DAY, date_order="dmy"),
    "compact dates as floats": layout("time,T", "{d:%Y%m%d%H}.0,{c}"),
    **{
        pattern: layout("time;T", f"{{d:{pattern}}};{{c}}")
        for pattern in (
            "%d.%m.%Y %H.%M",
            "%d/%m/%Y %Hh%M",
            "%d-%b-%y %H:%M",
            "%d%b%Y:%H:%M:%S",
            "%a %b %d %H:%M:%S UTC %Y",
            "%a, %d %b %Y %H:%M:%S +0100",
            "%A, %B %d, %Y at %I %p",
            "%Y%m%dT%H%M%SZ",
            "%Y-%m-%d_%H-%M-%S",
            "%Y-%m-%d %H:%M:%S.%f",
            "%Y年%m月%d日 %H時%M分",
        )
    },
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_series(read, name):
    text, step, options = LAYOUTS[name]
    series = read(text, **options)
    assert series.times.tolist() == [n * step for n in range(6)]
    assert series.values == pytest.approx(CELSIUS, abs=1e-10)


@pytest.mark.parametrize("name", [name for name in LAYOUTS if LAYOUTS[name][2]])
def test_without_its_arguments_no_layout_is_misread_in_silence(read, name):
    text, step, _ = LAYOUTS[name]
    try:
        series = read(text)
    except (ft.CaseError, ft.DataWarning) as complaint:
        assert "=" in str(complaint)
    else:
        assert series.times.tolist() == [n * step for n in range(6)]
        assert series.values == pytest.approx(CELSIUS, abs=1e-10)


def typical_year(row):
    hours = np.arange("2001-01-01T00", "2002-01-01T00", dtype="M8[h]").tolist()
    return [row.format(d=d, year=2015 - 3 * (d.month % 5), h24=d.hour + 1) for d in hours]


def test_the_months_of_an_epw_file_make_one_year(read):
    series = read("\n".join([EPW, *typical_year("{year},{d:%m,%d},{h24},60,?,{d.month},0,80")]))
    assert series.times.tolist() == [HOUR * n for n in range(8760)]
    assert (np.diff(series.values) >= 0).all()


@pytest.mark.parametrize("sort", [False, True])
def test_a_typical_year_is_not_shuffled(read, sort):
    with pytest.warns(ft.DataWarning, match="typical year"):
        series = read(
            "\n".join(["time,T2m", *typical_year("{year}{d:%m%d:%H%M},{d.month}")]), sort=sort
        )
    assert series.times.tolist() == [HOUR * n for n in range(8760)]
    assert (np.diff(series.values) >= 0).all()


def test_one_array_of_a_mixed_cr10x_file_is_read(read):
    text = "101,2024,5,2300,1\n101,2024,5,2400,2\n124,2024,5,2400,9,8\n101,2024,6,100,3\n"
    with pytest.warns(ft.DataWarning, match="array 101"):
        series = read(text, time=[1, 2, 3], time_format="%Y %j %H%M", value=4)
    assert (series.times.tolist(), series.values.tolist()) == ([0, HOUR, 2 * HOUR], [1, 2, 3])


@pytest.mark.parametrize(
    ("morning", "afternoon"), [("dop.", "odp."), ("a. m.", "p. m."), ("vorm.", "nachm.")]
)
def test_morning_and_afternoon_in_other_languages(read, morning, afternoon):
    text = f"Date,Time,T\n14.01.2024,11:00:00 {afternoon},1\n15.01.2024,12:30:00 {morning},2"
    assert read(text).times.tolist() == [0, 5400]


def test_months_may_be_six_digits(read):
    assert read("TIMESTAMP,TA_F\n202312,1\n202401,2").times.tolist() == [0, 31 * DAY]


def test_a_minus_sign_may_come_last(read):
    assert read("t\tT\n0\t1,250\n1\t4,250-").values.tolist() == [1.25, -4.25]
