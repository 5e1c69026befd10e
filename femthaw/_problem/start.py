"""A stack at t = 0, with every default filled in."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array, lowest
from femthaw._errors import CaseError
from femthaw._problem import checks, geometry
from femthaw._problem.equilibrium import ATMOSPHERE, GAS_CONSTANT, laplace_pressure
from femthaw._problem.initial import InitialValue
from femthaw._problem.layer import SATURATED, Layer, kind_of
from femthaw._problem.materials import Material
from femthaw._problem.problem import kelvin_threshold, melting_kelvin
from femthaw._problem.sampling import boundary_value_at, initial_profile
from femthaw._problem.stack import Stack, dimension, gas_surface

INSIDE = 1e-12  # functions are sampled just inside a layer, in case they jump at its faces
MEAN_POINTS = 64


class InitialLayer(NamedTuple):
    kind: str
    material: Material
    left: float
    width: float
    values: dict[str, InitialValue]  # "temperature", and whatever is dissolved in the layer
    labels: dict[str, str]  # what the user calls each of those


def initial_layers(stack: Stack) -> list[InitialLayer]:
    """The layers that have a thickness. Touching water, or ice, is not yet joined."""
    layers, left, saturated = [], stack.inner_radius, []
    for index, layer in enumerate(stack.layers):
        if layer.thickness:
            saturated.append(layer.concentration == SATURATED)
            layers.append(_initial_layer(stack, index, layer, left))
        left += layer.thickness
    for index in compress(range(len(layers)), saturated):
        values = {**layers[index].values, "concentration": _saturation(stack, layers, index)}
        layers[index] = layers[index]._replace(values=values)
    return layers


def initial_field(stack: Stack, layer: InitialLayer, name: str, xi: Array) -> Array:
    """At the points `xi` of [0, 1]. Temperatures count from the melting point."""
    value, label = layer.values[name], layer.labels[name]
    x = layer.left + layer.width * np.clip(xi, INSIDE, 1 - INSIDE) if callable(value) else xi
    profile = initial_profile(label, value, x)
    if name != "temperature":
        checks.non_negative(label, lowest(profile))
        return profile
    if callable(value):
        for extreme in (profile.min(), profile.max()):
            checks.celsius(label, extreme, kelvin_threshold(stack))
    return profile - stack.ice.melting_point


def initial_molar_density(stack: Stack, layers: list[InitialLayer]) -> float:
    """Of the free gas, in mol/m³; NaN without any."""
    gas = next((layer for layer in layers if layer.kind == "gas"), None)
    if gas is None:
        return np.nan
    if stack.pressure is None:
        return stack.gas.density / stack.gas.molar_mass
    pressure = outside_pressure(stack, 0.0) + _laplace_pressure(stack, layers)
    if pressure <= 0:
        raise CaseError(
            f"Surface tension leaves the gas a pressure of {pressure:g} Pa. Give a higher pressure."
        )
    return pressure / (GAS_CONSTANT * _mean_kelvin(stack, gas))


def _initial_layer(stack: Stack, index: int, layer: Layer, left: float) -> InitialLayer:
    kind, given = kind_of(layer), layer.temperature
    values: dict = {"temperature": stack.ice.melting_point if given is None else given}
    if isinstance(given, tuple):
        slope = (given[1] - given[0]) / layer.thickness
        values["temperature"] = lambda x: given[0] + slope * (x - left)
    if layer.concentration != 0:
        values["concentration"] = layer.concentration
    if kind == "water" and stack.solute and stack.solute.concentration:
        values["solute"] = stack.solute.concentration
    labels = {name: f"layers[{index}].{name}" for name in values}
    if stack._rules.one_front:
        labels = {"temperature": f"initial.{kind}", "concentration": "initial.concentration"}
    material = getattr(stack, kind, layer.material)
    return InitialLayer(kind, material, left, layer.thickness, values, labels)  # type: ignore[arg-type]


def _saturation(stack: Stack, layers: list[InitialLayer], index: int) -> float:
    """H p_w/(R T), at the gas's temperature, or without gas at the water's own."""
    gas = next((layer for layer in layers if layer.kind == "gas"), None)
    thermal = GAS_CONSTANT * _mean_kelvin(stack, gas or layers[index])
    pressure = outside_pressure(stack, 0.0)
    if gas and stack.pressure is None:
        pressure = initial_molar_density(stack, layers) * thermal - _laplace_pressure(stack, layers)
    if pressure < 0:
        raise CaseError(
            f"Surface tension leaves the water a pressure of {pressure:g} Pa, so it cannot be "
            f"{SATURATED!r}. Give its concentration as a number, or a denser gas."
        )
    return stack.gas.henry * pressure / thermal


def outside_pressure(stack: Stack, t: float) -> float:
    """The water's, where no enclosed gas sets it."""
    if stack.pressure is None:
        return ATMOSPHERE
    return checks.positive(f"pressure(t={t:.9g})", boundary_value_at("pressure", stack.pressure, t))


def _laplace_pressure(stack: Stack, layers: list[InitialLayer]) -> float:
    gas, face = gas_surface([layer.kind for layer in layers]) or (0, 0)
    return laplace_pressure(stack, layers[gas].left + (face - gas) * layers[gas].width, face > gas)


def _mean_kelvin(stack: Stack, layer: InitialLayer) -> float:
    points, weights = np.polynomial.legendre.leggauss(MEAN_POINTS)
    xi = (points + 1) / 2
    weights = weights * geometry.area(dimension(stack), layer.left + xi * layer.width)
    temperature = initial_field(stack, layer, "temperature", xi)
    return melting_kelvin(stack) + float(np.average(temperature, weights=weights))
