"""What every exact solution is, and shares."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfc, erfcx

from femthaw._problem import checks, times
from femthaw._problem.materials import Ice, Water
from femthaw._spelling import suggests_keywords

UNIT_WATER = Water(density=1.0, specific_heat=1.0, conductivity=1.0)
UNIT_ICE = Ice(density=1.0, specific_heat=1.0, conductivity=1.0, latent_heat=1.0)
AN_INSTANT = 1e-300  # s; stands for t = 0 in x/√t


def _no_front(t: Any) -> float:
    return math.nan


@suggests_keywords
@dataclass(frozen=True, kw_only=True)
class ExactSolution:
    """A case with its exact solution, as `converge` takes it. You can build your own.

    Attributes:
        case: The problem, a `Case` or a `Stack`.
        s_wi: The leftmost front in m, as a function of t.
        temperature: In °C, as a function of (x, t).
        concentration, solute: In mol/m³, as functions of (x, t), where the case has them.
        faces: Those of all layers in m, from left to right, as a function of t. Without it,
            `converge` takes all but `s_wi` from its finest run.
        mu: In a similarity solution, the front moves by 2μ√t.
    """

    case: Any
    s_wi: Callable[[Any], Any] = _no_front
    temperature: Callable[[Any, Any], Any]
    concentration: Callable[[Any, Any], Any] | None = None
    solute: Callable[[Any, Any], Any] | None = None
    faces: Callable[[Any], Any] | None = None
    mu: float | None = None


def exact_solution(case: Any, mu: float | None = None, **functions: Any) -> ExactSolution:
    """From functions of arrays, in which the last argument is the time in seconds."""

    def for_users(function: Callable[..., Any]) -> Callable[..., Any]:
        def of_time(t: Any) -> Any:
            return np.asarray(function(times.seconds_array("t", t)))[()]

        def field(x: Any, t: Any) -> Any:
            return np.asarray(function(np.asarray(x, float), times.seconds_array("t", t)))[()]

        return of_time if function in (functions["s_wi"], functions.get("faces")) else field

    return ExactSolution(case=case, mu=mu, **{k: for_users(f) for k, f in functions.items()})


def checked_start(start: object) -> float:
    return checks.non_negative("start", times.seconds("start", start))


def check_materials(water: Water, ice: Ice) -> None:
    checks.instance("water", water, (Water,), "ft.Water(...)")
    checks.instance("ice", ice, (Ice,), "ft.Ice(...)")


def erfc_ratio(z: Any, front: float) -> Any:
    """erfc(z)/erfc(front) for z beyond the front, also where both are too small for a float."""
    if front < 0:  # where erfcx overflows instead
        return erfc(z) / erfc(front)
    z = np.clip(z, front, front + 100.0)
    return erfcx(z) / erfcx(front) * np.exp((front - z) * (front + z))


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """To rounding."""
    return brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500)
