"""Exact solutions of classical Stefan problems, each with the case that it solves.

The far ends of each case follow the exact temperature, so a tube of any length is exact. A
`start` above zero begins the case that long after the problem does, when its data are smooth.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf, erfc, erfcx

from femthaw._errors import CaseError
from femthaw._problem import checks, times
from femthaw._problem.boundaries import HeatFlux, Temperature
from femthaw._problem.case import Case
from femthaw._problem.initial import Initial
from femthaw._problem.materials import Ice, Water
from femthaw._spelling import suggests_keywords
from femthaw.reference._exact import (
    AN_INSTANT,
    UNIT_ICE,
    UNIT_WATER,
    ExactSolution,
    check_materials,
    checked_start,
    erfc_ratio,
    exact_solution,
    root,
)


@suggests_keywords
def neumann(
    wall: float = 1.0,
    deep_ice: float = 0.0,
    *,
    water: Water = UNIT_WATER,
    ice: Ice = UNIT_ICE,
    length: float = 2.0,
    t_end: float = 1.0,
    start: float = 0.0,
) -> ExactSolution:
    """Ice at `deep_ice` (°C) melts from a surface held at `wall`, with no water at first.

    The defaults are the one-phase problem with Stefan number 1. If the two densities differ, the
    water and its surface move.
    """
    check_materials(water, ice)
    if checks.number("wall", wall) <= ice.melting_point:
        raise CaseError(f"wall={wall:g} melts nothing. Give a temperature above the melting point.")
    return _similarity(wall, deep_ice, water, ice, length, None, t_end, start)


@suggests_keywords
def neumann_whole_line(
    far_water: float = 1.0,
    deep_ice: float = -0.25,
    *,
    water: Water = UNIT_WATER,
    ice: Ice = UNIT_ICE,
    length: float = 4.0,
    water_fraction: float = 0.5,
    t_end: float = 1.0,
    start: float = 0.0,
) -> ExactSolution:
    """Deep water at `far_water` (°C) meets deep ice at `deep_ice`.

    With `far_water` below the melting point, ice grows into a supercooled melt; it does so from
    no thickness if `water_fraction` is 1 and `deep_ice` is the melting point.
    """
    check_materials(water, ice)
    far_water = checks.number("far_water", far_water)
    contact = checks.positive("water_fraction", water_fraction) * checks.positive("length", length)
    return _similarity(far_water, deep_ice, water, ice, length, contact, t_end, start)


@suggests_keywords
def furzeland(*, length: float = 2.0, t_end: float = 1.0, start: float = 0.0) -> ExactSolution:
    """A heat flux eᵗ melts ice at its melting point: T = e^(t−x) − 1 and s = t.

    Every property is 1. From Furzeland, J. Inst. Math. Appl. 26 (1980), 411–429.
    """
    start = checked_start(start)

    def temperature(x: ArrayLike, t: ArrayLike) -> Any:
        return np.maximum(np.expm1(start + np.subtract(t, x)), 0.0)

    case = Case(
        length=length,
        gas_fraction=0.0,
        water_fraction=start / checks.positive("length", length),
        water=UNIT_WATER,
        ice=UNIT_ICE,
        left=HeatFlux(lambda t: math.exp(start + t)),
        right=Temperature(0.0),
        initial=Initial(water=lambda x: temperature(x, 0.0)),
        t_end=t_end,
        name="Furzeland",
    )
    return _checked(exact_solution(case, s_wi=lambda t: np.add(start, t), temperature=temperature))


def _similarity(
    hot: float,
    cold: float,
    water: Water,
    ice: Ice,
    length: float,
    contact: float | None,
    t_end: float,
    start: float,
) -> ExactSolution:
    """Water that reaches from a wall (no `contact`), or from far away, to a front at 2μ√t."""
    t_end, start, t_c = times.duration("t_end", t_end), checked_start(start), ice.melting_point
    if checks.number("deep_ice", cold) > t_c:
        raise CaseError(f"deep_ice={cold:g} is above the melting point. Give {t_c:g} or less.")
    delta = ice.density / water.density
    root_w, root_i = math.sqrt(water.thermal_diffusivity), math.sqrt(ice.thermal_diffusivity)
    mu = _similarity_constant(hot - t_c, cold - t_c, water, ice, from_wall=contact is None)
    rise = erf if contact is None else lambda z: erfc(-z)
    # Where the front was at the problem's own t = 0; the case has the water's surface at x = 0.
    origin = (contact or 0.0) - (1 - delta) * 2 * mu * math.sqrt(start)

    def travel(t: ArrayLike) -> Any:
        return 2 * mu * np.sqrt(np.add(start, t))

    def in_water(depth: Any, t: ArrayLike) -> Any:
        """`depth` is measured with the moving water, from where the front began."""
        z = depth / (2 * root_w * np.sqrt(np.add(start, t) + AN_INSTANT))
        return hot - (hot - t_c) * rise(z) / rise(delta * mu / root_w)

    def in_ice(x: Any, t: ArrayLike) -> Any:
        z = (x - origin) / (2 * root_i * np.sqrt(np.add(start, t) + AN_INSTANT))
        return cold - (cold - t_c) * erfc_ratio(z, mu / root_i)

    def temperature(x: ArrayLike, t: ArrayLike) -> Any:
        depth = np.subtract(x, origin) - (1 - delta) * travel(t)
        wet = np.less_equal(x, origin + travel(t))
        return np.where(wet, in_water(depth, t), in_ice(np.asarray(x), t))[()]

    case = Case(
        length=length,
        gas_fraction=0.0,
        water_fraction=(origin + travel(0.0)) / checks.positive("length", length),
        water=water,
        ice=ice,
        left=Temperature(hot if contact is None else lambda t: in_water(-contact, t)),
        right=Temperature(cold if cold == t_c else lambda t: in_ice(length, t)),
        initial=Initial(
            water=(lambda x: temperature(x, 0.0)) if start else hot,
            ice=(lambda x: in_ice(x, 0.0)) if start else cold,
        ),
        t_end=t_end,
        name="Neumann" if contact is None else "Neumann on the whole line",
    )
    return _checked(
        exact_solution(case, mu, s_wi=lambda t: origin + travel(t), temperature=temperature)
    )


def _similarity_constant(hot: float, cold: float, water: Water, ice: Ice, from_wall: bool) -> float:
    """The root of the Stefan condition. Temperatures count from the melting point."""
    root_w, root_i = math.sqrt(water.thermal_diffusivity), math.sqrt(ice.thermal_diffusivity)

    def surplus(mu: float) -> float:
        z = ice.density / water.density * mu / root_w
        steepness = math.exp(-z * z) / erf(z) if from_wall else 1 / erfcx(-z)
        supplied = water.conductivity * hot * steepness / root_w
        drawn = -ice.conductivity * cold / (root_i * erfcx(mu / root_i))
        return (supplied - drawn) / math.sqrt(math.pi) - ice.density * ice.latent_heat * mu

    reach = 20 * max(root_w, root_i)
    lowest = 1e-100 * root_w if from_wall else -reach
    if surplus(lowest) < 0:
        raise CaseError(
            f"Water {-hot:g} K below its melting point freezes at once, and has no such solution. "
            f"Supercool it by less than λ/c_w = {ice.latent_heat / water.specific_heat:g} K."
        )
    return root(surplus, lowest, reach)


def _checked(exact: ExactSolution) -> ExactSolution:
    case = exact.case
    travel = exact.s_wi(case.t_end) - exact.s_wi(0.0)
    water_left = exact.s_wi(0.0) + case.ice.density / case.water.density * travel
    if exact.s_wi(case.t_end) >= case.length or water_left <= 0:
        raise CaseError(
            f"The front leaves the tube before t_end={case.t_end:g}. "
            "Give a greater length or an earlier t_end."
        )
    return exact
