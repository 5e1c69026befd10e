"""A run on one page: which panels there are, and which of them a run deserves."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femthaw._errors import CaseError
from femthaw._output.field_panels import draw_map, draw_profiles
from femthaw._output.figures import figure_for, save_figure
from femthaw._output.layer_panel import draw_layers
from femthaw._output.time_panels import (
    draw_amounts,
    draw_dissolved,
    draw_driving,
    draw_heat_flows,
    draw_pressure,
    draw_thickness,
    faint_materials,
    pressure_matters,
    pressures,
)
from femthaw._output.view import View, varies
from femthaw._problem import checks
from femthaw._result.result import Result
from femthaw._result.summary import ENDINGS, format_time

FEWEST_MAP_TIMES = 8
FAINTEST_WARMTH = 1e-8  # K


class Panel(NamedTuple):
    draw: Callable[[Axes, View], None]
    field: str | None = None  # which it needs
    is_map: bool = False


PANELS = {
    "layers": Panel(draw_layers),
    "thickness": Panel(draw_thickness),
    "driving": Panel(draw_driving),
    "temperature": Panel(partial(draw_map, name="temperature"), is_map=True),
    "profiles": Panel(draw_profiles),
    "concentration": Panel(partial(draw_dissolved, name="concentration"), "concentration"),
    "concentration_map": Panel(partial(draw_map, name="concentration"), "concentration", True),
    "solute": Panel(partial(draw_dissolved, name="solute"), "solute"),
    "solute_map": Panel(partial(draw_map, name="solute"), "solute", True),
    "pressure": Panel(draw_pressure),
    "heat_flow": Panel(draw_heat_flows),
    "stored_heat": Panel(partial(draw_amounts, label="stored heat", curves={"stored_heat": ""})),
    "melt_fraction": Panel(partial(draw_amounts, label="molten", curves={"melt_fraction": ""})),
}


def plot_overview(
    result: Result, path: Path | None, panel: str | Sequence[str] | None, axes: Axes | None
) -> Figure:
    view = View(result)
    if axes is not None:
        return _draw_into(axes, view, _checked(view, "layers" if panel is None else panel), path)
    names = _telling_panels(view) if panel is None else _checked(view, panel)
    rows, columns = (len(names) + 1) // 2, min(len(names), 2)
    width, height = 11.0 if columns == 2 else 7.0, 0.5 + 3.1 * rows + 0.6 * (rows == 1)  # inches
    with figure_for(path, (width, height)) as figure:
        # Fixed margins: a layout engine would draw everything twice.
        sides = {"left": 0.95 / width, "right": 1 - 0.25 / width, "wspace": 0.23, "hspace": 0.42}
        grid = figure.add_gridspec(
            rows, columns, bottom=0.55 / height, top=1 - 0.85 / height, **sides
        )
        places = [grid[index] for index in range(rows * columns)]
        if len(places) > len(names):
            places[:2] = [grid[0, :]]
        for name, place in zip(names, places, strict=True):
            PANELS[name].draw(figure.add_subplot(place), view)
        title = f"{view.title}: {ENDINGS[result.stop]}, at {format_time(result.t[-1])}"
        size = 12 if columns == 2 else 9
        figure.suptitle(title, y=1 - 0.12 / height, size=size, parse_math=False, usetex=False)
    return figure


def _draw_into(axes: Axes, view: View, names: list[str], path: Path | None) -> Figure:
    checks.instance("ax", axes, (Axes,), "one matplotlib Axes, as from pyplot.subplots()")
    if len(names) > 1:
        raise CaseError(f"ax holds one panel, and {len(names)} are asked for. Plot each in turn.")
    PANELS[names[0]].draw(axes, view)
    figure = axes.figure.figure  # the whole one, if the axes are in a subfigure
    if path is not None:
        save_figure(figure, path)
    return figure


def _checked(view: View, panel: str | Sequence[str]) -> list[str]:
    names = list(panel) if isinstance(panel, list | tuple) and panel else [panel]
    for name in names:
        checks.choice("panel", name, tuple(PANELS))
        if reason := _obstacle(view, str(name)):
            raise CaseError(f"panel={name!r} has nothing to show: {reason}")
    return list(map(str, names))


def _obstacle(view: View, name: str) -> str | None:
    """Why a panel cannot be drawn, and the remedy."""
    panel = PANELS[name]
    if name == "pressure" and not pressures(view):
        return "the run has neither gas nor water. Choose another panel."
    if panel.is_map and view.times.size < FEWEST_MAP_TIMES:
        return (
            f"the run kept its fields at {view.times.size} time(s), and a map needs "
            f"{FEWEST_MAP_TIMES}. Add times to save_at, or solve without it."
        )
    if panel.field and not (view.extremes(panel.field) > 0).any():
        return f"no water holds any {panel.field} at the times kept. Choose another panel."
    return None


def _telling_panels(view: View) -> list[str]:
    names = ["layers", "thickness"] if faint_materials(view) else ["layers"]
    if varies(view.extremes("temperature"), FAINTEST_WARMTH):
        names += ["driving", "temperature", "profiles"]
    for field in ("concentration", "solute"):
        extremes = view.extremes(field)
        # Around a bubble the extremes stand still, and the map shows what happens between them.
        changes = 0.01 * np.nanmax(extremes, initial=0.0)
        if any(varies(own[1:] if own.size > 2 else own, changes) for own in extremes):
            names.append(field)
        elif varies(extremes):
            names.append(f"{field}_map")
    names += ["pressure"] if pressure_matters(view) else []
    return [name for name in names if not _obstacle(view, name)]
