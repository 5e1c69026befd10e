"""Sections 5.1 and 5.2: quasi-steady temperatures, and the front as a series in the Biot number."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._spelling import suggests_keywords
from femthaw.reference.asymptotics._constants import Constants


def _leading(c: Constants, t: Any) -> Any:
    # The paper's (√… − B1)/B2, as a correction to the start so that early times keep their digits.
    slope = c.B1 + c.B2 * c.front
    return c.front + 2 * t / (slope + np.sqrt(slope**2 + 2 * c.B2 * t))


def _correction(c: Constants, t: Any) -> Any:
    s = _leading(c, t)
    integral = c.B1 * (s**2 - c.front**2) / 2 + c.B2 * (s**3 - c.front**3) / 3  # of s0 over time
    return (c.B4 - c.cubic(s) + c.B5 * t + c.B6 * integral) / (c.B1 + c.B2 * s)


def scaled_front(c: Constants, t: Any, terms: int) -> Any:
    if checks.whole_number("terms", terms, 1, 2) == 1:
        return _leading(c, t)
    return _leading(c, t) + c.scales.biot * _correction(c, t)


@suggests_keywords
def s0(case: Case, t: ArrayLike) -> Any:
    """The leading term of the front, in m."""
    return s_wi(case, t, terms=1)


@suggests_keywords
def s1(case: Case, t: ArrayLike) -> Any:
    """The coefficient of Bi in the front, in m."""
    c = Constants(case)
    return case.length * _correction(c, c.scaled_time(t))


@suggests_keywords
def s_wi(case: Case, t: ArrayLike, *, terms: int = 2) -> Any:
    """The water–ice interface in m: s0, or with two terms s0 + Bi s1."""
    c = Constants(case)
    return case.length * scaled_front(c, c.scaled_time(t), terms)


@suggests_keywords
def s_gw(case: Case, t: ArrayLike, *, terms: int = 2) -> Any:
    """The gas–water interface that goes with `s_wi`, in m."""
    c = Constants(case)
    return case.length * c.A1 + c.A2 * s_wi(case, t, terms=terms)


@suggests_keywords
def s0_small_time(case: Case, t: ArrayLike) -> Any:
    """The tangent of s0 at t = 0, in m. The paper prints twice this slope."""
    c = Constants(case)
    return case.length * (c.front + c.scaled_time(t) / np.sqrt(c.B1**2 + 2 * c.B2 * c.B3))


@suggests_keywords
def s0_large_time(case: Case, t: ArrayLike) -> Any:
    """Three terms of s0 as t → ∞, in m."""
    c = Constants(case)
    root = np.sqrt(2 * c.scaled_time(t) / c.B2)
    return case.length * (root - c.B1 / c.B2 + (c.B1**2 + 2 * c.B2 * c.B3) / (2 * c.B2**2 * root))


@suggests_keywords
def melt_time(case: Case, *, terms: int = 2) -> float:
    """When `s_wi` reaches the end of the tube, in s."""
    c = Constants(case)
    grid = (c.B1 + c.B2 / 2 - c.B3) * np.linspace(0, 16, 257)
    beyond = np.flatnonzero(scaled_front(c, grid, terms) >= 1)
    if not beyond.size:
        raise CaseError(
            f"At Bi={c.scales.biot:.3g} the series never reaches the end of the tube. "
            "Use terms=1, or ft.solve."
        )
    bracket = grid[beyond[0] - 1], grid[min(beyond[0] + 1, grid.size - 1)]
    return c.scales.time * brentq(lambda t: scaled_front(c, t, terms) - 1, *bracket, xtol=1e-15)


@suggests_keywords
def temperature(case: Case, x: ArrayLike, t: ArrayLike, *, terms: int = 2) -> Any:
    """The quasi-steady temperature in °C: linear in each phase, between the series' interfaces."""
    c = Constants(case)
    scales, z = c.scales, np.divide(x, case.length)
    front = scaled_front(c, c.scaled_time(t), terms)
    surface = c.A1 + c.A2 * front
    resistance = c.B1 + c.B2 * front
    in_gas = (front - surface + scales.eta * (surface - z)) / resistance
    in_water = (front - z) / resistance
    in_ice = scales.biot * scales.ambient * (z - front) / (1 + scales.biot * (1 - front))
    scaled = np.where(z < surface, in_gas, np.where(z < front, in_water, in_ice))
    return case.ice.melting_point + scales.temperature * scaled[()]
