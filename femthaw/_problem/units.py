"""Figures that no real material has, but that a common slip of units gives.

A figure is doubted only if the others beside it are those of a real material in SI units, so that
problems without dimensions pass.
"""

import math
from collections.abc import Iterator

from femthaw._problem.checks import ZERO_CELSIUS

SPECIFIC_HEATS = (100.0, 15e3)  # J/(kg K), from the heavy metals to hydrogen
LIGHTEST_LIQUID = 25.0  # kg/m³; in g/cm³, even osmium is below it
LEAST_LATENT_HEAT = 5e3  # J/kg; mercury has twice as much, and in kJ/kg all have less
GAS_CONDUCTIVITY = 0.2  # W/(m K); above that of hydrogen
FOAM_CONDUCTIVITY = 0.06  # W/(m K); above that of air and of the lightest insulation
LIGHT_GAS_HEAT = 5e3  # J/(kg K); helium and hydrogen, which conduct better than foam, have more
PRESSURES = (1500.0, 5e7)  # Pa; an atmosphere is below it in hPa, and no gas is ideal above
TENSIONS_IN_MILLI = (5.0, 3e3)  # molten metals stay below it in N/m
DIFFUSIVITIES_IN_CM = (1e-6, 1e-4)
DEPRESSION_PER_MOLAL = 0.1  # fifty times that of water in K per mol/m³
WAX_IN_KELVIN = (250.0, 450.0)  # in °C, what melts there is heavier than a wax or conducts better
WAX_DENSITY, WAX_CONDUCTIVITY = 1100.0, 5.0  # below the salts and nylon; below the metals
FAR_BELOW = 100.0  # K under the melting point
NEAR = 40.0  # K


def is_made_up(specific_heat: float, conductivity: float) -> bool:
    """Small round numbers, such as 1 and 2.5, belong to a test problem."""

    def is_round(value: float) -> bool:
        return value <= 10 and ((2 * value).is_integer() or math.log10(value).is_integer())

    return is_round(specific_heat) and is_round(conductivity)


def is_real(specific_heat: float) -> bool:
    return SPECIFIC_HEATS[0] <= specific_heat <= SPECIFIC_HEATS[1]


def _looks_like(name: str, value: float, wrong: str, right: str, factor: float) -> str:
    return f"{name}={value:g} looks like {wrong}. Give it in {right}: {value * factor:g}."


def specific_heat(owner: str, value: float) -> Iterator[str]:
    if is_real(1000 * value):
        yield _looks_like(f"{owner}.specific_heat", value, "kJ/(kg K)", "J/(kg K)", 1000)


def density(owner: str, value: float) -> Iterator[str]:
    if value < LIGHTEST_LIQUID:
        yield _looks_like(f"{owner}.density", value, "g/cm³", "kg/m³", 1000)


def latent_heat(value: float) -> Iterator[str]:
    if value < LEAST_LATENT_HEAT:
        wrong, factor = ("kJ/kg", 1e3) if 1000 * value >= LEAST_LATENT_HEAT else ("MJ/kg", 1e6)
        yield _looks_like("Ice.latent_heat", value, wrong, "J/kg", factor)


def is_like_wax_in_kelvin(density: float, conductivity: float, melting_point: float) -> bool:
    is_like_wax = density < WAX_DENSITY and conductivity < WAX_CONDUCTIVITY
    return is_like_wax and WAX_IN_KELVIN[0] <= melting_point <= WAX_IN_KELVIN[1]


def melting_point(
    value: float, others: list[float], is_like_wax: bool, may_melt: bool
) -> Iterator[str]:
    """`others` are the known temperatures. With `may_melt`, there can be liquid despite them."""
    if any(other > value - FAR_BELOW for other in others):
        return
    celsius = value - ZERO_CELSIUS
    fits = bool(others) and min(others) - NEAR <= celsius <= max(others) + NEAR
    if is_like_wax or (fits and not may_melt):
        yield f"Ice.melting_point={value:g} looks like kelvin. Give it in °C: {celsius:g}."


def tension(name: str, value: float) -> Iterator[str]:
    if TENSIONS_IN_MILLI[0] < value < TENSIONS_IN_MILLI[1]:
        yield _looks_like(name, value, "mN/m", "N/m", 1e-3)


def diffusivity(owner: str, value: float) -> Iterator[str]:
    if DIFFUSIVITIES_IN_CM[0] < value < DIFFUSIVITIES_IN_CM[1]:
        wrong = "cm²/s, for diffusion in a liquid"
        yield _looks_like(f"{owner}.diffusivity", value, wrong, "m²/s", 1e-4)


def depression(value: float) -> Iterator[str]:
    if value > DEPRESSION_PER_MOLAL:
        yield _looks_like("Solute.depression", value, "K per mol/l", "K per mol/m³", 1e-3)


def gas_pressure(gas_density: float, molar_mass: float, pressure: float) -> Iterator[str]:
    if not PRESSURES[0] <= pressure <= PRESSURES[1]:
        prefix, size = ("G", 1e9) if pressure >= 1e9 else ("M", 1e6) if pressure >= 1e6 else ("", 1)
        yield (
            f"Gas.density={gas_density:g} kg/m³ with molar_mass={molar_mass:g} kg/mol is a gas at "
            f"{pressure / size:.4g} {prefix}Pa at 0 °C. To set its pressure, in Pa, use "
            "ft.Gas().at(pressure=101325)."
        )


def outside_pressure(value: float) -> Iterator[str]:
    if value < PRESSURES[0]:
        yield f"pressure={value:g} looks like bar, kPa or hPa. Give it in Pa: 1 bar is 1e5."
