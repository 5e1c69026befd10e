"""Section 5.3 and appendix B: the dissolved gas on its two time scales."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from femthaw._arrays import Array
from femthaw._problem import checks
from femthaw._problem.case import Case, initial_interfaces
from femthaw._problem.sampling import initial_profile
from femthaw._spelling import suggests_keywords
from femthaw.reference.asymptotics._constants import Constants
from femthaw.reference.asymptotics._melting import scaled_front

MOST_MODES = 2000
GAUSS_POINTS, FEWEST_PANELS = 8, 64


@suggests_keywords
def epsilon(case: Case) -> float:
    """ε = Le St (Δs)²/δ: the diffusion time of the initial water, over the melting time."""
    return Constants(case).epsilon


def _initial_data(case: Case, modes: int = 0) -> tuple[Array, Array, Array]:
    """Gauss points y and weights fine enough for this many modes, and C_0/C̄ there."""
    panels = max(modes, FEWEST_PANELS)
    points, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    y = ((np.arange(panels)[:, None] + (points + 1) / 2) / panels).ravel()
    s_gw, s_wi = initial_interfaces(case)
    x = s_gw + y * (s_wi - s_gw)
    values = initial_profile("initial.concentration", case.initial.concentration, x)
    return y, np.tile(weights, panels) / (2 * panels), values / case.scales.concentration


def _outer_terms(case: Case, position: ArrayLike, t: ArrayLike) -> tuple[Any, Any]:
    """G0 and G1, in mol/m³, between the interfaces of the two-term front."""
    c, henry = Constants(case), case.gas.henry
    front = scaled_front(c, c.scaled_time(t), 2)
    gas = (c.A1 + c.A2 * front) / c.water  # ζ + σ_gw, which is 1/ξ
    width = front / c.water - gas  # σ_wi − σ_gw
    front_speed = c.speed(front) / c.water
    _, weights, initial = _initial_data(case)
    room = gas + henry * width
    leading = c.scales.concentration * henry * (c.zeta + weights @ initial) / room

    # G1 solves ∂²G1/∂y² = dG0/dt with G1(σ_gw) = −Hξ ∫G1 dy, and has the law's slope at the ice.
    curvature = -leading * (c.A2 + henry * c.scales.delta) * front_speed / room
    slope = -c.scales.delta * front_speed * leading if case.transport == "conservative" else 0.0
    at_gas = curvature * width**2 / 2 - slope * width
    integral = curvature * width**3 / 6 - slope * width**2 / 2
    at_ice = -(gas * at_gas + henry * integral) / room
    from_ice = np.subtract(position, 1) * width
    return leading + 0 * from_ice, at_ice + slope * from_ice + curvature * from_ice**2 / 2


@suggests_keywords
def g0(case: Case, t: ArrayLike) -> Any:
    """The leading outer term in mol/m³: the water in equilibrium with the gas."""
    return _outer_terms(case, 0.0, t)[0]


@suggests_keywords
def g1(case: Case, position: ArrayLike, t: ArrayLike) -> Any:
    """The coefficient of ε in the outer series, in mol/m³, under the case's transport law."""
    return _outer_terms(case, position, t)[1]


@suggests_keywords
def outer(case: Case, position: ArrayLike, t: ArrayLike, *, terms: int = 2) -> Any:
    """The concentration in mol/m³ while the ice melts: G0, or with two terms G0 + ε G1."""
    leading, correction = _outer_terms(case, position, t)
    if checks.whole_number("terms", terms, 1, 2) == 1:
        return leading
    return leading + epsilon(case) * correction


@suggests_keywords
def eigenvalues(case: Case, modes: int = 10, *, approximate: bool = False) -> Array:
    """The first roots of μζ + H tan μ = 0, or appendix B's approximation for small H/ζ."""
    ratio = case.gas.henry / Constants(case).zeta
    dirichlet = (np.arange(checks.whole_number("modes", modes, 1, MOST_MODES)) + 0.5) * math.pi
    if approximate:
        return dirichlet + ratio / dirichlet

    def shift(mu: float) -> float:  # the same equation, as tan(shift) = H/(ζμ), which has no poles
        return brentq(lambda x: x - math.atan(ratio / (mu + x)), 0, math.pi / 2, xtol=1e-16)

    return dirichlet + np.array([shift(mu) for mu in dirichlet])


@suggests_keywords
def inner_coefficients(case: Case, modes: int = 10, *, exact: bool = True) -> Array:
    """The a_n in mol/m³. With ``exact=False``, the paper's, which treat the modes as orthogonal.

    The modes φ_n = cos μ_n(y − 1) are orthogonal under ∫ f g dy + (ζ/H) f(0) g(0), because the gas
    is a well-stirred reservoir. Projecting with that product gives the exact coefficients.
    """
    c, mu = Constants(case), eigenvalues(case, modes)
    y, weights, initial = _initial_data(case, modes)
    steady = g0(case, 0.0) / c.scales.concentration
    projections = np.array([weights @ ((initial - steady) * np.cos(m * (y - 1))) for m in mu])
    if not exact:
        return 2 * c.scales.concentration * projections
    reservoir = -np.sin(mu) / mu  # (ζ/H) cos μ_n by the eigenvalue equation, and finite at H = 0
    projections += reservoir * (case.gas.henry - steady)
    return c.scales.concentration * projections / (0.5 + reservoir * np.cos(mu) / 2)


@suggests_keywords
def inner(
    case: Case, position: ArrayLike, t: ArrayLike, *, modes: int = 100, exact: bool = True
) -> Any:
    """The concentration in mol/m³ while the water fills with gas and the fronts are at rest."""
    c, mu = Constants(case), eigenvalues(case, modes)
    tau = np.asarray(c.scaled_time(t) / c.epsilon)[..., None]
    shapes = np.cos(mu * (np.asarray(position)[..., None] - 1)) * np.exp(-(mu**2) * tau)
    return g0(case, 0.0) + shapes @ inner_coefficients(case, modes, exact=exact)


@suggests_keywords
def composite(
    case: Case,
    position: ArrayLike,
    t: ArrayLike,
    *,
    terms: int = 2,
    modes: int = 100,
    exact: bool = True,
) -> Any:
    """The concentration at all times, in mol/m³: inner plus outer, less their common limit.

    The inner series has one term, so while it matters the error is of order ε.
    """
    transient = inner(case, position, t, modes=modes, exact=exact) - g0(case, 0.0)
    return outer(case, position, t, terms=terms) + transient
