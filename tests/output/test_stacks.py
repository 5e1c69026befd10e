"""The overview of a stack: what is drawn where."""

import math
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from commands import contents, femthaw
from matplotlib import dates
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import femthaw as ft
from femthaw._output import layer_panel
from femthaw._output.overview import _telling_panels
from femthaw._output.view import View

ROCK = ft.Solid(2600.0, 800.0, 2.5)


def drawn(solution, panel):
    axes = Figure(figsize=(5, 4), dpi=100).subplots()
    assert solution.plot(panel=panel, ax=axes) is axes.figure
    return axes


def pixels(axes):
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255


def colour_at(axes, picture, *place):
    column, row = axes.transData.transform(place).astype(int)
    return picture[row, column]


@pytest.fixture(scope="module")
def skin():
    """3 mm of water freeze on 10 m of rock."""
    layers = [ft.Layer("water", 0.003, 2.0), ft.Layer(ROCK, 10.0, 2.0)]
    case = ft.Stack(layers, left=ft.Convection(50.0, -10.0), fixed_end="right", t_end=7000.0)
    return ft.solve(case, elements=32, rtol=1e-4)


def test_a_run_of_the_stack_template_writes_all_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert femthaw("new", "--stack", "mine.py").exit_code == 0
    assert femthaw("run", "mine.py").exit_code == 0
    assert {"fields.xdmf", "history.csv", "overview.png", "solution.h5"} < contents().keys()


@pytest.mark.parametrize("most_events", [150, 0], ids=["as shapes", "as a picture"])
def test_every_layer_is_shaded_where_it_is(pipe, most_events, monkeypatch):
    monkeypatch.setattr(layer_panel, "MOST_MARKED_EVENTS", most_events)
    axes, state = drawn(pipe, "layers"), pipe.at(3000.0)
    picture = pixels(axes)
    assert state.phases == ("solid", "water", "ice", "water")
    for layer in state.layers:
        found = colour_at(axes, picture, 3000 / 3600, (layer.left + layer.right) / 2e-3)
        assert found == pytest.approx(to_rgb(layer_panel.COLOURS[layer.material]), abs=0.03)


def test_a_skin_on_deep_rock_can_be_seen(skin):
    axes = drawn(skin, "layers")
    column = pixels(axes)[:, int(axes.bbox.x1) - 5]
    ice = np.abs(column - to_rgb(layer_panel.COLOURS["ice"])).max(axis=1) < 0.01
    assert ice.sum() > 0.1 * axes.bbox.height
    assert "uneven" in axes.get_ylabel()
    assert {0.0, 10.0} < set(axes.get_yticks())


@pytest.mark.parametrize(("name", "seconds", "metres"), [("pipe", 3600, 1e-3), ("skin", 60, 1)])
def test_the_map_has_the_colour_of_the_temperature(name, seconds, metres, request):
    solution = request.getfixturevalue(name)
    axes = drawn(solution, "temperature")
    picture, (image,) = pixels(axes), axes.images
    for t, x in ((1200.0, 0.013), (3500.0, 0.025), (6500.0, 0.038)):
        expected = image.to_rgba(solution.at(t).temperature(x))[:3]
        found = colour_at(axes, picture, t / seconds, x / metres)
        assert found == pytest.approx(expected, abs=0.03)


def test_only_panels_with_something_to_show(pipe, sap):
    heat = ["layers", "driving", "temperature", "profiles"]
    assert _telling_panels(View(pipe)) == heat
    assert _telling_panels(View(sap)) == [*heat, "concentration", "solute", "pressure"]
    layers = [ft.Layer("gas", 1e-5, 20.0), ft.Layer("water", 1e-3, 20.0)]
    bubble = ft.solve(ft.Stack(layers, geometry="sphere", pressure=1e5), rtol=1e-4)
    assert _telling_panels(View(bubble)) == ["layers", "concentration_map"]


def test_a_pocket_that_travels_gets_a_panel_of_its_thickness():
    """Its salt stays in it, so it widens as it moves to where less is needed to keep it liquid."""
    layers = [
        ft.Layer("ice", 0.02, (-3, -2)),
        ft.Layer("water", 1e-4, -2.0),
        ft.Layer("ice", 0.02, (-2, -1)),
    ]
    ends = {"left": ft.Temperature(-3.0), "right": ft.Temperature(-1.0)}
    case = ft.Stack(layers, solute=ft.Solute(1000.0, 1e-9, 0.002), t_end=1e5, **ends)
    pocket = ft.solve(case, elements=8, rtol=1e-4)
    assert "thickness" in _telling_panels(View(pocket))
    (line,) = drawn(pocket, "thickness").lines
    cold = -pocket.final.temperature(pocket.s_wi[-1])
    assert line.get_ydata()[-1] == pytest.approx(100 * 2 / cold, rel=0.01)


def test_the_water_is_under_less_pressure_than_the_gas_by_laplace(sap):
    gas, water = (line.get_ydata() for line in drawn(sap, "pressure").lines)
    assert gas[-1] - water[-1] == pytest.approx(0.0756 / sap.s_gw[-1] / 1e3)


def test_dates_keep_their_time_zone():
    origin = datetime(2024, 3, 10, 6, tzinfo=timezone(timedelta(hours=-5)))
    air = ft.Series([0, 3600, 14400], [1.0, 9.0, 3.0], origin=origin)
    case = ft.Stack([ft.Layer(ROCK, 0.05, 1.0)], left=ft.Convection(10.0, air))
    axes = drawn(ft.solve(case, rtol=1e-4), "driving")
    t, values = next(line for line in axes.lines if line.get_label() == "left ambient").get_data()
    assert dates.num2date(t[values.argmax()]) == origin + timedelta(hours=1)
    assert axes.get_xticklabels()[0].get_text() == "06:00"


def test_a_loaded_run_says_that_its_function_is_missing(pipe, tmp_path):
    t, ambient = drawn(pipe, "driving").lines[0].get_data()
    assert ambient == pytest.approx(-1 - 7 * np.cos(math.pi * t))
    with pytest.warns(ft.FemthawWarning, match="function"):
        pipe.save(tmp_path / "a.h5")
    legend = drawn(ft.load(tmp_path / "a.h5"), "driving").get_legend()
    assert [text.get_text() for text in legend.texts][:2] == [
        "inner ambient: not stored",
        "inner end",
    ]


def test_a_map_is_blank_where_no_fields_were_kept(pipe):
    axes = drawn(ft.solve(pipe.case, rtol=1e-4, save_at=np.arange(0, 2001, 100)), "temperature")
    picture = pixels(axes)
    assert colour_at(axes, picture, 0.3, 35).min() < 0.8
    assert colour_at(axes, picture, 1.5, 35).min() == 1


def test_a_partial_run_is_drawn_and_says_so(pipe, tmp_path):
    case = pipe.case.replace(left=ft.Temperature(lambda t: np.nan if t > 500 else -5.0))
    with pytest.raises(ft.SolverError) as failure:
        ft.solve(case, rtol=1e-4)
    assert "PARTIAL" in failure.value.solution.plot(tmp_path / "a.png").get_suptitle()


def test_bad_requests(pipe):
    with pytest.raises(ft.CaseError, match="'layers'"):
        pipe.plot(panel="layer")
    with pytest.raises(ft.CaseError, match="no water holds any solute"):
        pipe.plot(panel="solute")
    with pytest.raises(ft.CaseError, match="one panel"):
        drawn(pipe, ["layers", "profiles"])
    with pytest.raises(ft.CaseError, match="Axes"):
        pipe.plot(ax=Figure().subplots(2))
    with pytest.raises(ft.CaseError, match="save_at"):
        ft.solve(ft.Case(), save_at=[]).plot(panel="temperature")


def test_panels_of_heat_flow_stored_heat_and_melt_fraction(tmp_path):
    slab = ft.Stack([ft.Layer("ice", 0.01)], left=ft.HeatFlux(1000.0), t_end=600.0)
    panels = ["heat_flow", "stored_heat", "melt_fraction"]
    solution = ft.solve(slab)
    figure = solution.plot(tmp_path / "amounts.png", panel=panels)
    flow, stored, molten = (axes.lines[0].get_ydata() for axes in figure.axes)
    assert flow[-1] == pytest.approx(1000.0)
    assert stored[-1] - stored[0] == pytest.approx(6e5)
    assert molten[-1] == solution.final.melt_fraction
    assert figure.axes[1].get_ylabel() == "stored heat (J/m²)"


def test_a_case_without_a_name_is_titled_by_its_layers(tmp_path):
    ball = ft.Stack([ft.Layer("ice", 0.01), ft.Layer("water", 0.01)], geometry="sphere")
    figure = ft.solve(ball.replace(t_end=1.0), elements=4).plot(tmp_path / "a.png", panel="layers")
    assert figure.get_suptitle() == "sphere of ice | water: the end time is reached, at 1 s"
