"""A run as a film: its cross-section, its profiles, and where it is in time."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from femthaw._arrays import Array
from femthaw._atomic import replacing
from femthaw._errors import CaseError
from femthaw._output.field_panels import LABELS, value_range
from femthaw._output.film import Pictures, encoder_for
from femthaw._output.frames import frame_times
from femthaw._output.layer_panel import COLOURS, OUTLINE, draw_layers
from femthaw._output.view import View, curve, extremes, spread, varies
from femthaw._problem import checks
from femthaw._problem.stack import dimension
from femthaw._problem.times import Times
from femthaw._progress import progress_bar
from femthaw._result.result import Result
from femthaw._result.state import State

USUAL_FRAMES, MOST_FRAMES = 400, 2000  # a GIF is made in memory, at half a megabyte for each
SIZE, DPI = (9.0, 6.0), 90  # even numbers of pixels, as MP4 needs
LARGEST_HOLE = 0.6  # of the radius drawn; a thin shell would be a mere line
CURSOR = "#c0392b"
Mover = Callable[[State], Artist]  # sets an artist to a state


def write_animation(
    result: Result, path: Path, times: Times | None, fps: float, progress: bool | None
) -> None:
    encode, fps = encoder_for(path), checks.number("fps", fps)
    if not 1 <= fps <= 50:
        raise CaseError(f"fps={fps:g} is more or less than players keep to. Give 1 to 50.")
    frames = frame_times(result, times, USUAL_FRAMES)
    if times is None:
        frames = spread(frames, MOST_FRAMES)
    if not 1 <= frames.size <= MOST_FRAMES:
        raise CaseError(f"{frames.size:,} frames are asked for. Give 1 to {MOST_FRAMES:,} times.")
    states = [result.at(t) for t in frames.tolist()]
    with replacing(path) as scratch, progress_bar("animating", progress) as report:
        encode(_pictures(View(result), states, report), scratch, fps)


def _pictures(view: View, states: list[State], report: Callable[[float], None]) -> Pictures:
    """All that stands still is drawn once."""
    figure = Figure(figsize=SIZE, dpi=DPI, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    movers = _lay_out(figure, view, states)
    for move in movers:
        move(states[0]).set_animated(True)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    for done, state in enumerate(states, 1):
        canvas.restore_region(background)
        for move in movers:
            figure.draw_artist(move(state))
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        report(done / len(states))


def _lay_out(figure: Figure, view: View, states: list[State]) -> list[Mover]:
    ranges = {name: extremes([curve(state, name) for state in states]) for name in LABELS}
    names = [name for name in LABELS if varies(ranges[name], 1e-8)] or ["temperature"]
    grid = figure.add_gridspec(len(names), 1, left=0.5, right=0.97, bottom=0.47, top=0.92)
    movers = [_section(figure.add_axes((0.04, 0.44, 0.34, 0.48)), view)]
    for name, axes in zip(names, grid.subplots(sharex=True, squeeze=False).flat, strict=True):
        view.position.put_on(axes, "x")
        axes.set_ylabel(LABELS[name].replace(" (", "\n(" if names[1:] else " ("), size=9)
        axes.label_outer()
        movers += [_shading(axes, view), _profile(axes, view, name, ranges[name])]
    timeline = figure.add_axes((0.1, 0.085, 0.87, 0.24))
    draw_layers(timeline, view)
    name = view.title + " (partial result)" * view.result.partial
    figure.text(0.04, 0.95, name, size=12, parse_math=False, usetex=False)
    return [*movers, _cursor(timeline, view), _clock(figure, view)]


def _faces(state: State) -> Array:
    return np.array([state.layers[0].left, *(layer.right for layer in state.layers)])


def _layer_shapes(shapes: PolyCollection, outline: Callable[[Array], list[Array]]) -> Mover:
    """`outline` gives a line for each face, and a layer is filled between two of them."""

    def move(state: State) -> Artist:
        lines = outline(_faces(state))
        shapes.set_verts([np.concatenate([a, b[::-1]]) for a, b in pairwise(lines)])
        shapes.set_facecolor([COLOURS[material] for material in state.phases])
        return shapes

    return move


def _section(axes: Axes, view: View) -> Mover:
    stretch, is_round = view.position.stretch, dimension(view.result.case) > 0
    hole = stretch.low / stretch.high if is_round else 0.0
    angles = np.linspace(0, 2 * np.pi, 121)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])

    def outline(faces: Array) -> list[Array]:
        if is_round:
            radii = np.interp(stretch.share(faces), [0, 1], [min(hole, LARGEST_HOLE), 1])
            return [radius * circle for radius in radii]
        return [np.array([[x, -0.5], [x, 0.5]]) for x in 2 * stretch.share(faces) - 1]

    axes.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect="equal")
    axes.set_axis_off()
    if not stretch.even or hole > LARGEST_HOLE:
        axes.text(-1.02, -1.1, "not to scale", size=8, color="0.4")
    shapes = PolyCollection([], linewidths=0)
    axes.add_collection(shapes, autolim=False)
    return _layer_shapes(shapes, outline)


def _shading(axes: Axes, view: View) -> Mover:
    """The layers behind a profile."""
    shapes = PolyCollection([], linewidths=0.8, edgecolors=OUTLINE)
    shapes.set_transform(axes.get_xaxis_transform())
    axes.add_collection(shapes, autolim=False)
    return _layer_shapes(
        shapes, lambda x: [np.array([[at, 0], [at, 1]]) for at in view.position(x)]
    )


def _profile(axes: Axes, view: View, name: str, ranges: Array) -> Mover:
    (line,) = axes.plot([], [], color="black", linewidth=1.8)
    low, high = value_range(ranges, name)
    margin = 0.06 * (high - low) if varies(ranges, 1e-8) else 1.0
    axes.set_ylim(low - margin, high + margin)

    def move(state: State) -> Artist:
        line.set_data(*view.profile(state, name))
        return line

    return move


def _cursor(axes: Axes, view: View) -> Mover:
    line = axes.axvline(view.time(view.time.ends[0]), color=CURSOR, linewidth=1.5)

    def move(state: State) -> Artist:
        line.set_xdata([view.time(state.t)] * 2)
        return line

    return move


def _clock(figure: Figure, view: View) -> Mover:
    text = figure.text(0.97, 0.95, "", size=12, ha="right", color=CURSOR)

    def move(state: State) -> Artist:
        text.set_text(view.time.text(state.t))
        return text

    return move
