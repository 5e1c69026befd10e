"""The tube at one moment."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._result.grid import Grid
from femthaw._result.stage import PHASES

EDGE_ROUNDING = 1e-14  # of the length: a position this near an interface or wall is on it


@dataclass(frozen=True, eq=False)
class Profiles:
    """The nodal values of each field that exists."""

    grid: Grid
    values: dict[str, Array]

    def evaluate(self, name: str, xi: Array) -> Array:
        return self.grid.evaluate(self.values[name], xi)


@dataclass(frozen=True, eq=False)
class State:
    """The tube at one moment, as returned by `Solution.at`.

    Attributes:
        t: In s.
        s_gw, s_wi: The gas–water and water–ice interfaces, in m. They coincide when there is no
            water, and s_wi is the length when there is no ice.
        gas_density, pressure: In kg/m³ and Pa; NaN in a case without gas.
        length: Of the tube, in m.
        phases: Those of "gas", "water" and "ice" that are present.
    """

    t: float
    s_gw: float
    s_wi: float
    gas_density: float
    pressure: float
    length: float
    phases: tuple[str, ...]
    _profiles: Profiles | None = field(repr=False)

    def temperature(self, x: ArrayLike) -> Any:
        """°C at a position or an array of positions (m); NaN outside the tube's contents."""
        return self._evaluate(PHASES, x)

    def concentration(self, x: ArrayLike) -> Any:
        """Dissolved gas in mol/m³ at a position or an array of positions; NaN outside the water."""
        return self._evaluate(("concentration",), x)

    def _evaluate(self, names: tuple[str, ...], x: ArrayLike) -> Any:
        profiles = profiles_of(self)
        positions = np.asarray(x, dtype=float)
        result = np.full(positions.shape, np.nan)
        slack = EDGE_ROUNDING * self.length
        for name in (name for name in names if name in profiles.values):
            left, right = extent(self, name)
            inside = (positions >= left - slack) & (positions <= right + slack)
            xi = (positions[inside] - left) / (right - left or 1.0)
            result[inside] = profiles.evaluate(name, np.clip(xi, 0, 1))
        return result if result.ndim else float(result)


def extent(state: State, name: str) -> tuple[float, float]:
    """The interval on which a field lives."""
    if name == "gas":
        return 0.0, state.s_gw
    if name == "ice":
        return state.s_wi, state.length
    return state.s_gw, state.s_wi


def profiles_of(state: State) -> Profiles:
    if state._profiles is None:
        raise CaseError(
            f"The fields at t={state.t:.9g} s were not kept, because the run had save_at. "
            "Add this time to save_at, or solve without it."
        )
    return state._profiles
