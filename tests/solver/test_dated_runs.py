"""Runs whose series count from different dates."""

from datetime import datetime

import numpy as np
import pytest

import femthaw as ft


def air(first, last, values=(-5.0, -5.0), **keywords):
    return ft.Temperature(ft.Series([first, last], values, **keywords))


def pond(left, **keywords):
    return ft.Stack([ft.Layer("water", 0.5)], left=left, **keywords)


def test_the_next_file_must_count_from_the_first_one():
    first = ft.solve(pond(air("2024-03-01", "2024-03-02")))
    later = ("2024-03-02", "2024-03-05", (-5.0, -20.0))
    with pytest.warns(ft.DataWarning, match="is 2024-03-03 00:00:00 in the case's") as caught:
        ft.solve(pond(air(*later)), start=first)
    advised = str(caught[0].message).split("origin='")[1].split("'")[0]
    rest = ft.solve(pond(air(*later, origin=advised)), start=first)
    joined = ft.Series(["2024-03-01", "2024-03-02", "2024-03-05"], [-5.0, -5.0, -20.0])
    whole = ft.solve(pond(ft.Temperature(joined)))
    assert rest.final.date == datetime(2024, 3, 5)
    assert rest.final.thickness("ice") == pytest.approx(whole.final.thickness("ice"), rel=2e-5)


def test_a_dated_end_keeps_its_date_in_a_copy():
    march, earlier = air("2024-03-01", "2024-03-05"), air("2024-02-28", "2024-03-05")
    day = 86400.0
    for dated in (
        pond(march, t_end="2024-03-02").replace(name="copied once"),
        ft.Case(right=march, t_end=np.datetime64("2024-03-02")).to_stack(),
    ):
        assert dated.replace(left=earlier, right=earlier).t_end == 3 * day
        assert dated.replace(left=ft.HeatFlux(0.0), right=ft.HeatFlux(0.0)).t_end == day
        assert dated.replace(t_end=day).replace(left=earlier, right=earlier).t_end == day
