"""A run, sampled once for all the panels that draw it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from femthaw._arrays import Array
from femthaw._output.frames import early_times, kept_times, net_heat_flow
from femthaw._output.rulers import PositionRuler, TimeRuler
from femthaw._result.result import Result
from femthaw._result.state import State, profiles_of
from femthaw._text import printable

FEWEST_COLUMNS, MOST_COLUMNS, COLUMNS_PER_SWING = 160, 2400, 12
ROWS = 240  # of a picture over time and position
FEWEST_NODES = 17  # of a profile, for straight lines between them to look like its curve
LONGEST_TITLE = 50  # characters
_ACROSS = np.linspace(0, 1, 2 * FEWEST_NODES)


class View:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.time, self.position = TimeRuler(result), PositionRuler(result)
        self.kept = kept_times(result)
        self.materials = {material for stage in result._stages for material in stage.materials}
        self.rows = self.position.stretch.position((np.arange(ROWS) + 0.5) / ROWS)
        self._curves: dict[str, list[Array]] = {}

    @property
    def title(self) -> str:
        """The name of the case, or else what it starts as."""
        case, materials = self.result.case, self.result.at(self.result.t[0]).phases
        if case.name:
            return printable(case.name)[:LONGEST_TITLE]
        shape = getattr(case, "geometry", "tube")
        title = f"{shape} of {' | '.join(materials)}"
        return title if len(title) <= LONGEST_TITLE else f"{shape} of {len(materials)} layers"

    @cached_property
    def columns(self) -> Array:
        """Even times, enough to follow each swing between heating and cooling."""
        flow = np.concatenate([net_heat_flow(stage) for stage in self.result._stages])
        swings = max(int(np.diff(flow > flow.mean()).sum()), len(self.result.events))
        count = min(max(COLUMNS_PER_SWING * swings, FEWEST_COLUMNS), MOST_COLUMNS)
        return np.linspace(self.time.ends[0], self.time.ends[1], count)

    @cached_property
    def times(self) -> Array:
        """Those at which the fields are sampled."""
        if self.kept is not None:
            return np.union1d(spread(self.kept, MOST_COLUMNS), self.time.ends)
        return np.union1d(self.columns, early_times(self.result, self.columns[1] - self.columns[0]))

    def curves(self, name: str) -> list[Array]:
        """A field at each of the `times`, as from `curve`."""
        if name not in self._curves:
            self._curves[name] = [curve(state, name) for state in self._states]
        return self._curves[name]

    def extremes(self, name: str) -> Array:
        """Rows of a field's least and greatest at the `times`; NaN while there is none of it."""
        return extremes(self.curves(name))

    def profile(self, state: State, name: str) -> tuple[Array, Array]:
        """A `curve` in the units of the axis, with enough points to bend if that is uneven."""
        x, values = curve(state, name)
        more = self.rows[(self.rows > x[0]) & (self.rows < x[-1])]
        places = np.searchsorted(x, more)
        values = np.insert(values, places, np.interp(more, x, values))
        return self.position(np.insert(x, places, more)), values

    def show(self, axes: Axes, picture: Array, **style: Any) -> AxesImage:
        """A picture over the `rows`, and over even times from the first to the last."""
        stretch, half = self.position.stretch, np.ptp(self.time.ends) / (picture.shape[1] - 1) / 2
        ends = self.position(np.array([stretch.low, stretch.high])) if stretch.even else (0, 1)
        first, last = self.time(self.time.ends + np.array([-half, half]))
        return axes.imshow(
            picture,
            origin="lower",
            aspect="auto",
            extent=(first, last, ends[0], ends[1]),
            transform=axes.transLimits + axes.transAxes,  # the rows already follow the scale
            **style,
        )

    @cached_property
    def _states(self) -> list[State]:
        return [self.result.at(t) for t in self.times.tolist()]


def curve(state: State, name: str) -> Array:
    """A row of x and a row of a field's values, which are NaN in the layers that lack it."""
    xs, values = [], []
    for layer, profiles in zip(state.layers, profiles_of(state), strict=True):
        if name not in profiles:
            xi, own = np.arange(2.0), np.full(2, np.nan)
        elif (xi := profiles[name].grid.nodes).size >= FEWEST_NODES:
            own = profiles[name].values
        else:
            xi = np.union1d(xi, _ACROSS)
            own = profiles[name].at(xi)
        xs.append(layer.left + xi * layer.thickness)
        values.append(own)
    return np.array([np.concatenate(xs), np.concatenate(values)])


def extremes(curves: Sequence[Array]) -> Array:
    return np.array([(np.fmin.reduce(y), np.fmax.reduce(y)) for _, y in curves]).T


def spread(times: Array, most: int) -> Array:
    """At most this many of them, with the first and the last."""
    return times[np.unique(np.linspace(0, times.size - 1, most).round().astype(int))]


def varies(values: Array, least: float = 0.0) -> bool:
    """By more than `least`, and by more than the solver's noise."""
    finite = values[np.isfinite(values)]
    return bool(finite.size and np.ptp(finite) > max(least, 1e-7 * np.abs(finite).max()))
