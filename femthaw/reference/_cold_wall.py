"""Exact solutions in which ice grows from a wall at x = 0: on a mould, and from brine.

The water and the mould are so deep that their far ends feel nothing until `t_end`. If the two
densities differ, the water moves.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import erf, erfc, erfcx

from femthaw._errors import CaseError
from femthaw._problem import checks, times
from femthaw._problem.boundaries import HeatFlux, Temperature
from femthaw._problem.effects import Solute
from femthaw._problem.equilibrium import depression
from femthaw._problem.layer import Layer
from femthaw._problem.materials import Ice, Material, Solid, Water
from femthaw._problem.stack import Stack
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

COPPER = Solid(density=8960.0, specific_heat=376.0, conductivity=398.0)
MOLTEN_IRON = Water(density=7850.0, specific_heat=670.0, conductivity=83.0)
IRON = Ice(7850.0, 670.0, 83.0, latent_heat=272e3, melting_point=1540.0)
UNIT_SOLUTE = Solute(concentration=1.0, diffusivity=0.25, depression=0.25)
DEEP = 11.0  # times √(Dt); erfc of half this is 7e-15


@dataclass(frozen=True)
class _Front:
    """At 2μ√(start + t), with the fields that diffuse on either side of it."""

    mu: float
    water: Water
    ice: Ice
    start: float = 0.0

    @property
    def delta(self) -> float:
        return self.ice.density / self.water.density

    def position(self, t: Any) -> Any:
        return 2 * self.mu * np.sqrt(self.start + t)

    def similar(self, x: Any, t: Any, diffusivity: float) -> Any:
        return x / (2 * math.sqrt(diffusivity) * np.sqrt(self.start + t + AN_INSTANT))

    def behind(self, x: Any, t: Any) -> Any:
        """From 0 at the wall to 1 at the front."""
        alpha = self.ice.thermal_diffusivity
        return erf(self.similar(x, t, alpha)) / erf(self.mu / math.sqrt(alpha))

    def ahead(self, x: Any, t: Any, diffusivity: float) -> Any:
        """From 1 at the front to 0 far away."""
        front = self.delta * self.mu / math.sqrt(diffusivity)
        return erfc_ratio(front + self.similar(x - self.position(t), t, diffusivity), front)

    def far_end(self, t: Any, t_end: float, diffusivity: float) -> Any:
        last = self.position(t_end)
        depth = DEEP * math.sqrt(diffusivity * (self.start + t_end))
        return last + depth + (1 - self.delta) * (self.position(t) - last)

    def surplus(self, across_ice: float, superheat: float, latent_heat: float) -> float:
        """The Stefan condition, for these differences of temperature in ice and water."""
        zeta = self.mu / math.sqrt(self.ice.thermal_diffusivity)
        z = self.delta * self.mu / math.sqrt(self.water.thermal_diffusivity)
        drawn = _effusivity(self.ice) * across_ice * math.exp(-(zeta**2)) / erf(zeta)
        supplied = _effusivity(self.water) * superheat / erfcx(z)
        return (drawn - supplied) / math.sqrt(math.pi) - self.ice.density * latent_heat * self.mu


@suggests_keywords
def schwarz(
    deep_mould: float = 28.0,
    superheat: float = 0.0,
    *,
    mould: Solid = COPPER,
    water: Water = MOLTEN_IRON,
    ice: Ice = IRON,
    t_end: float = 10.0,
    start: float = 0.0,
) -> ExactSolution:
    """A melt, `superheat` K above its melting point, freezes on a thick mould at `deep_mould` (°C).

    The defaults are iron on copper. The mould lies below x = 0, where the temperature is constant.
    A `start` above zero begins the stack that long after the problem does.
    """
    check_materials(water, ice)
    checks.instance("mould", mould, (Solid,), "ft.Solid(density, specific_heat, conductivity)")
    t_end, start, t_c = times.duration("t_end", t_end), checked_start(start), ice.melting_point
    chill = t_c - checks.number("deep_mould", deep_mould)
    superheat = checks.non_negative("superheat", superheat)
    root_alpha, alpha = math.sqrt(ice.thermal_diffusivity), water.thermal_diffusivity
    if chill * _effusivity(mould) <= superheat * _effusivity(water):
        warmest = t_c - superheat * _effusivity(water) / _effusivity(mould)
        raise CaseError(f"deep_mould={deep_mould:g} freezes nothing. Give less than {warmest:g}.")

    def across_ice(mu: float) -> float:
        return chill / (1 + _effusivity(ice) / (_effusivity(mould) * erf(mu / root_alpha)))

    def surplus(mu: float) -> float:
        return _Front(mu, water, ice).surplus(across_ice(mu), superheat, ice.latent_heat)

    front = _Front(root(surplus, 1e-100 * root_alpha, 20 * root_alpha), water, ice, start)
    contact = t_c - across_ice(front.mu)
    back = -DEEP * math.sqrt(mould.thermal_diffusivity * (start + t_end))

    def temperature(x: Any, t: Any) -> Any:
        warmed = erfc(-front.similar(x, t, mould.thermal_diffusivity))
        in_mould = deep_mould + (contact - deep_mould) * warmed
        in_ice = contact + (t_c - contact) * front.behind(x, t)
        in_melt = t_c + superheat * (1 - front.ahead(x, t, alpha))
        return np.where(x <= 0, in_mould, np.where(x <= front.position(t), in_ice, in_melt))

    def faces(t: Any) -> Any:
        return [back + 0 * t, 0 * t, front.position(t), front.far_end(t, t_end, alpha)]

    materials: list[Any] = [mould, "ice", "water"]
    firsts: list[Any] = (
        [lambda x: float(temperature(x, 0.0))] * 3 if start else [deep_mould, t_c, t_c + superheat]
    )
    stack = Stack(
        [Layer(*given) for given in zip(materials, np.diff(faces(0.0)), firsts, strict=True)],
        inner_radius=back,
        left=Temperature(deep_mould),
        water=water,
        ice=ice,
        t_end=t_end,
        name="Schwarz",
    )
    return exact_solution(
        stack, front.mu, s_wi=front.position, faces=faces, temperature=temperature
    )


@suggests_keywords
def worster(
    wall: float = -1.0,
    far_brine: float = 1.0,
    *,
    solute: Solute = UNIT_SOLUTE,
    water: Water = UNIT_WATER,
    ice: Ice = UNIT_ICE,
    t_end: float = 1.0,
) -> ExactSolution:
    """Deep brine at `far_brine` (°C) freezes with a flat front on a wall held at `wall`.

    The solute that the ice rejects stays at one concentration at the front, and so does the
    melting point there.
    """
    check_materials(water, ice)
    checks.instance("solute", solute, (Solute,), "ft.Solute(concentration, diffusivity)")
    wall, far_brine = checks.number("wall", wall), checks.number("far_brine", far_brine)
    t_end, t_c, alpha = times.duration("t_end", t_end), ice.melting_point, water.thermal_diffusivity
    given = Stack([Layer("water", 1.0)], water=water, ice=ice, solute=solute, t_end=t_end)
    lowered = depression(given).per_solute * solute.concentration
    if not wall < t_c - lowered <= far_brine:
        raise CaseError(
            f"This brine melts at {t_c - lowered:g} °C. Give a wall below that and a far_brine "
            f"that is not, in place of wall={wall:g} and far_brine={far_brine:g}."
        )

    def enrichment(mu: float) -> float:
        z = ice.density / water.density * mu / math.sqrt(solute.diffusivity)
        return 1 / max(1 - math.sqrt(math.pi) * z * erfcx(z), 1e-16)

    def surplus(mu: float) -> float:
        t_f = max(t_c - lowered * enrichment(mu), wall)  # the root lies before the wall's
        latent_heat = ice.latent_heat + (water.specific_heat - ice.specific_heat) * (t_f - t_c)
        return _Front(mu, water, ice).surplus(t_f - wall, far_brine - t_f, max(latent_heat, 0.0))

    root_alpha = math.sqrt(ice.thermal_diffusivity)
    front = _Front(root(surplus, 1e-100 * root_alpha, 20 * root_alpha), water, ice)
    excess, t_f = enrichment(front.mu) - 1, t_c - lowered * enrichment(front.mu)

    def temperature(x: Any, t: Any) -> Any:
        in_brine = far_brine + (t_f - far_brine) * front.ahead(x, t, alpha)
        return np.where(x <= front.position(t), wall + (t_f - wall) * front.behind(x, t), in_brine)

    def dissolved(x: Any, t: Any) -> Any:
        return solute.concentration * (1 + excess * front.ahead(x, t, solute.diffusivity))

    def faces(t: Any) -> Any:
        return [0 * t, front.position(t), front.far_end(t, t_end, max(alpha, solute.diffusivity))]

    layers = [Layer("water", faces(0.0)[-1], far_brine)]
    stack = given.replace(layers=layers, left=Temperature(wall), name="Worster")
    return exact_solution(
        stack, front.mu, s_wi=front.position, faces=faces, temperature=temperature, solute=dissolved
    )


@suggests_keywords
def solute_build_up(
    speed: float = 1.0,
    *,
    concentration: float = 1.0,
    diffusivity: float = 1.0,
    water: Water = UNIT_WATER,
    ice: Ice = UNIT_ICE,
    t_end: float = 1.0,
) -> ExactSolution:
    """A front at a constant `speed` (m/s) piles up a solute, which leaves the melting point alone.

    The wall draws the growing flux of heat that keeps the speed constant.
    """
    check_materials(water, ice)
    speed, t_end = checks.positive("speed", speed), times.duration("t_end", t_end)
    solute, alpha = Solute(concentration, diffusivity, depression=0.0), ice.thermal_diffusivity
    inflow = speed * ice.density / water.density  # of the water, towards the front
    kelvins = ice.latent_heat / ice.specific_heat
    longest = math.log1p((ice.melting_point + checks.ZERO_CELSIUS) / kelvins) * alpha / speed**2
    if t_end >= longest:
        raise CaseError(
            f"At speed={speed:g} the wall reaches absolute zero at t={longest:g} s. Give an "
            "earlier t_end, or a lower speed."
        )

    def temperature(x: Any, t: Any) -> Any:
        return ice.melting_point - kelvins * np.expm1(speed * np.maximum(speed * t - x, 0) / alpha)

    def dissolved(x: Any, t: Any) -> Any:
        depth = inflow * np.maximum(x - speed * t, 0.0) / diffusivity
        age = inflow**2 * t / diffusivity + AN_INSTANT
        far, near = (np.minimum((depth + way * age) / (2 * np.sqrt(age)), 100) for way in (1, -1))
        pile = np.exp(-depth) * (1 - depth + age) * erfc(near) - erfc(far)
        return concentration * (1 + pile / 2 + np.sqrt(age / np.pi) * np.exp(-(far**2)))

    def faces(t: Any) -> Any:
        depth = min(DEEP * math.sqrt(diffusivity * t_end), DEEP**2 / 3 * diffusivity / inflow)
        return [0 * t, speed * t, speed * t + inflow * (t_end - t) + depth]

    flux = ice.density * ice.latent_heat * speed
    stack = Stack(
        [Layer("water", faces(0.0)[-1])],
        left=HeatFlux(lambda t: -flux * math.exp(speed**2 * t / alpha)),
        water=water,
        ice=ice,
        solute=solute,
        t_end=t_end,
        name="build-up of a solute",
    )
    return exact_solution(
        stack, s_wi=lambda t: speed * t, faces=faces, temperature=temperature, solute=dissolved
    )


def _effusivity(material: Material) -> float:
    return math.sqrt(material.conductivity * material.heat_capacity)
