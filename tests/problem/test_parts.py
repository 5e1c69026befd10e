"""`replace`, `Gas.at` and pandas Series."""

import datetime

import numpy as np
import pandas as pd
import pytest
from support import python

import femthaw as ft

VARIANTS = [
    (ft.Gas(), "henry", ft.Gas(henry=0.5)),
    (ft.Water(), "conductivity", ft.Water(conductivity=0.5)),
    (ft.Ice(), "melting_point", ft.Ice(melting_point=0.5)),
    (ft.Solid(900, 800, 1), "conductivity", ft.Solid(900, 800, 0.5)),
    (ft.Layer("ice", 1, (-1, 0)), "thickness", ft.Layer("ice", 0.5, (-1, 0))),
    (ft.Temperature(1), "value", ft.Temperature(0.5)),
    (ft.HeatFlux(1), "value", ft.HeatFlux(0.5)),
    (ft.Convection(10, 1), "ambient", ft.Convection(10, 0.5)),
    (ft.Surface(10, 1), "emissivity", ft.Surface(10, 1, 0.5)),
    (ft.Initial(gas=1), "water", ft.Initial(1, 0.5)),
    (ft.SurfaceTension(), "ice", ft.SurfaceTension(ice=0.5)),
    (ft.Solute(1, 1e-9), "concentration", ft.Solute(0.5, 1e-9)),
]
HOURS = pd.date_range("2024-03-31", periods=4, freq="h")


@pytest.mark.parametrize(("part", "name", "variant"), VARIANTS)
def test_replace_is_checked_like_a_new_one(part, name, variant):
    assert part.replace(**{name: 0.5}) == variant != part
    with pytest.raises(ft.CaseError, match=f"{name}=nan is not finite"):
        part.replace(**{name: np.nan})
    with pytest.raises(ft.CaseError, match=f"Did you mean '{name}'"):
        part.replace(**{name[:-1]: 0.5})


def test_a_run_starts_at_the_pressure_given_to_its_gas():
    layers = [ft.Layer("gas", 1e-3, 20), ft.Layer("water", 1e-3, 20, "saturated")]
    stack = ft.Stack(layers, gas=ft.Gas().at(pressure=3e5, temperature=20), t_end=1)
    assert ft.solve(stack, elements=16).pressure[0] == pytest.approx(3e5, rel=1e-12)
    assert ft.Gas().at().density == pytest.approx(0.029 / 22.41397e-3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"pressure": 0}, "pressure=0 is not positive"),
        ({"temperature": 273.15}, "looks like kelvin.*give Gas check_units"),
        ({"temperature": -300}, "below absolute zero"),
    ],
)
def test_a_gas_at_a_bad_state(given, message):
    with pytest.raises(ft.CaseError, match=message):
        ft.Gas().at(**given)


def test_a_gas_may_insist_on_being_hot():
    hot = ft.Gas(check_units=False).at(temperature=273.15)
    assert hot.density == pytest.approx(ft.Gas().at().density / 2)


@pytest.mark.parametrize(
    ("index", "origin"),
    [
        (HOURS, "2024-03-31 00:00:00"),
        (HOURS.as_unit("s"), "2024-03-31 00:00:00"),
        (pd.Index(list(HOURS.to_pydatetime()), dtype=object), "2024-03-31 00:00:00"),
        # The clocks go forward within these hours.
        (HOURS.tz_localize("UTC").tz_convert("Europe/Berlin"), "2024-03-31 01:00:00+01:00"),
        (HOURS - HOURS[0], "None"),
    ],
)
@pytest.mark.parametrize("dtype", [float, int, "Float64", object])
def test_a_pandas_series_is_a_boundary_value(index, origin, dtype):
    value = ft.Convection(10, pd.Series([1, 2, 4, 3], index, dtype)).ambient
    assert value == ft.Series([0, 3600, 7200, 10800], [1, 2, 4, 3])
    assert str(value.origin) == origin


def test_a_pandas_series_is_a_pressure():
    days = [datetime.date(2024, 1, 1), datetime.date(2024, 1, 2)]
    stack = ft.Stack([ft.Layer("water", 1e-3)], pressure=pd.Series([1e5, 2e5], days))
    assert ft.solve(stack, elements=4).at(43200).water_pressure == pytest.approx(1.5e5)


@pytest.mark.parametrize("dtype", [float, "Float64"])
def test_missing_readings_are_bridged_as_in_a_file(tmp_path, dtype):
    given = pd.Series([None, 1, None, 3, None], pd.date_range("2024-01-01", periods=5), dtype)
    given.rename("air").to_csv(tmp_path / "air.csv", index_label="time")
    with pytest.warns(ft.DataWarning):
        read = ft.Series.from_csv(tmp_path / "air.csv")
    with pytest.warns(ft.DataWarning, match="Temperature.value has 3 missing") as caught:
        value = ft.Temperature(0).replace(value=given).value
    assert (value, value.origin) == (read, read.origin)
    assert [warning.filename for warning in caught] == [__file__]
    assert given.isna().sum() == 3


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (pd.Series([1.0, 2.0]), "index of int64, not of dates"),
        (pd.Series([1.0, 2.0], ["1/1/2024", "2/1/2024"]), "to_datetime"),
        (pd.Series(1.0, HOURS.to_period()), "to_timestamp"),
        (pd.Series(1.0, HOURS[::-1]), "out of order or repeated"),
        (pd.Series(1.0, HOURS[[0, 1, 1]]), "out of order or repeated"),
        (pd.Series(1.0, pd.DatetimeIndex(["2024-01-01", None])), "is NaT"),
        (pd.Series(np.nan, HOURS), "has 0 reading"),
        (pd.Series(np.inf, HOURS), "Temperature.value: .* is inf"),
        (pd.Series("cold", HOURS), "not all real numbers"),
        (pd.Series(HOURS, HOURS), "not all real numbers"),
        (pd.DataFrame({"air": 1.0}, HOURS), "one of its columns"),
    ],
)
def test_a_bad_pandas_series_is_named(given, message):
    with pytest.raises(ft.CaseError, match=message):
        ft.Temperature(given)


def test_pandas_is_not_imported():
    program = "import sys, femthaw as ft; ft.Case(gas=ft.materials.air); print(*sys.modules)"
    modules = python("-c", program).stdout.split()
    assert "femthaw.materials" in modules
    assert "pandas" not in modules
