"""One state as a mesh that ParaView can draw."""

from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._result.stage import PHASES
from femthaw._result.state import State, extent, profiles_of

THICKNESS = 0.1  # of the strip, as a share of the length


class Frame(NamedTuple):
    points: Array
    cell_type: str
    cells: np.ndarray
    temperature: Array
    concentration: Array
    phase: np.ndarray


def frame_of(state: State, shape: str) -> Frame:
    """Each layer has points of its own, so the concentration stops sharply at the water's ends."""
    profiles = profiles_of(state)
    xi = profiles.grid.nodes
    order = 2 if profiles.grid.degree == 2 else 1
    layers = [name for name in state.phases if extent(state, name)[1] > extent(state, name)[0]]
    dry = np.full(xi.size, np.nan)
    x = np.concatenate([np.interp(xi, [0, 1], extent(state, name)) for name in layers])
    temperature = np.concatenate([profiles.values[name] for name in layers])
    concentration = np.concatenate(
        [profiles.values.get("concentration", dry) if name == "water" else dry for name in layers]
    )
    in_layer = np.arange(0, xi.size - 1, order)
    firsts = (xi.size * np.arange(len(layers))[:, None] + in_layer).ravel()
    phase = np.repeat([PHASES.index(name) for name in layers], in_layer.size).astype(np.int32)

    # The nodes of a cell in VTK's order, as (along, across).
    if shape == "line":
        cell_type, heights, corners = "line", np.zeros(1), [(0, 0), (1, 0)]
        firsts, phase = (firsts[:, None] + np.arange(order)).ravel(), np.repeat(phase, order)
    elif order == 1:
        cell_type, heights, corners = "quad", np.array([0, 1]), [(0, 0), (1, 0), (1, 1), (0, 1)]
    else:
        cell_type, heights = "quad9", np.array([0, 0.5, 1])
        corners = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    cells = firsts[:, None] + [along + across * x.size for along, across in corners]
    y = np.repeat(heights * THICKNESS * state.length, x.size)
    points = np.column_stack([np.tile(x, heights.size), y, np.zeros(y.size)])
    temperature, concentration = np.tile([temperature, concentration], heights.size)
    return Frame(points, cell_type, cells.astype(np.int32), temperature, concentration, phase)
