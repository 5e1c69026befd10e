"""One state as a mesh that ParaView can draw."""

import math
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._problem.layer import KINDS
from femthaw._result.profiles import Profile
from femthaw._result.state import Extent, State, profiles_of

SHAPES = ("strip", "line", "round")
SPOKES = 48  # lines of points from the centre of a round section
MOST_RINGS = 16  # of cells in each of its layers, which keeps the files small
# The nodes of a cell in VTK's order, as (along x, across).
CORNERS = {
    "line": [(0, 0), (1, 0)],
    "quad": [(0, 0), (1, 0), (1, 1), (0, 1)],
    "quad9": [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)],
}


class Frame(NamedTuple):
    points: Array
    cell_type: str
    cells: np.ndarray
    fields: dict[str, Array]
    phase: np.ndarray


def frame_of(state: State, shape: str, names: list[str], height: float) -> Frame:
    """Each layer has points of its own, so that what is dissolved stops sharply with the water."""
    layers = zip(state.layers, profiles_of(state), strict=True)
    shown = [(layer, profiles) for layer, profiles in layers if layer.thickness]
    order = 2 if any(p.grid.degree == 2 for _, own in shown for p in own.values()) else 1
    nodes = [_nodes(own, order, MOST_RINGS if shape == "round" else math.inf) for _, own in shown]
    sampled = [_sampled(state, *pair, xi, names) for pair, xi in zip(shown, nodes, strict=True)]
    x, *values = np.concatenate(sampled, axis=1)

    step = 1 if shape == "line" else order
    starts = np.cumsum([0, *(xi.size for xi in nodes)])
    firsts = [
        start + np.arange(0, xi.size - 1, step) for start, xi in zip(starts, nodes, strict=False)
    ]
    points = _points(x, shape, order, height)
    rows = points.shape[1]
    cell_type = "line" if shape == "line" else "quad" if order == 1 else "quad9"
    along, across = np.transpose(CORNERS[cell_type])
    sectors = np.arange(0, rows if shape == "round" else 1, step)
    cells = (np.concatenate(firsts)[:, None, None] + along) * rows + (
        sectors[:, None] + across
    ) % rows
    kinds = [KINDS.index(layer.material) for layer, _ in shown]
    return Frame(
        points.reshape(-1, 3),
        cell_type,
        cells.reshape(-1, along.size).astype(np.int32),
        {name: np.repeat(own, rows) for name, own in zip(names, values, strict=True)},
        np.repeat(kinds, [own.size * sectors.size for own in firsts]).astype(np.int32),
    )


def _nodes(profiles: dict[str, Profile], order: int, most_cells: float) -> Array:
    """The ξ of cells that hold each of a layer's fields exactly, whatever their grids."""
    grids = {profile.grid for profile in profiles.values()}
    vertices = np.unique(np.concatenate([g.nodes[:: 2 if g.degree == 2 else 1] for g in grids]))
    if vertices.size - 1 > most_cells:
        vertices = vertices[np.linspace(0, vertices.size - 1, int(most_cells) + 1).astype(int)]
    places = np.arange(order * (vertices.size - 1) + 1) / order
    return np.interp(places, np.arange(vertices.size), vertices)


def _sampled(
    state: State, layer: Extent, profiles: dict[str, Profile], xi: Array, names: list[str]
) -> Array:
    """A row of x, and one for each field."""
    rows = {name: profile.at(xi) for name, profile in profiles.items()}
    if layer.material == "water":
        rows["water_pressure"] = np.full(xi.size, state.water_pressure)
    x = np.interp(xi, [0, 1], [layer.left, layer.right])
    return np.array([x, *(rows.get(name, xi * np.nan) for name in names)])


def _points(x: Array, shape: str, order: int, height: float) -> Array:
    """[along x, across, coordinate]."""
    if shape == "round":
        angles = np.linspace(0, 2 * np.pi, SPOKES, endpoint=False)
        # Rounded, so that mirrored points have the same digits, and compress.
        return x[:, None, None] * np.c_[np.cos(angles), np.sin(angles), 0 * angles].round(14)
    heights = np.linspace(0, height, 1 if shape == "line" else order + 1)
    return np.stack(np.broadcast_arrays(x[:, None], heights, 0.0), axis=-1)
