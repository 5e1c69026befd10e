"""The stack between two stages, with each layer's fields on their own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._problem import geometry
from femthaw._problem.materials import Material
from femthaw._problem.stack import Stack, dimension, first_anchored_right, gas_surface


class Stratum(NamedTuple):
    """One layer. Its temperatures count from the melting point, and may jump at its faces."""

    kind: str
    material: Material
    volume: float
    mesh: ReferenceInterval
    # "temperature", then "concentration" and "solute" unless they are zero:
    fields: dict[str, Array]
    largest: float = 0.0  # the greatest volume and width of its life before now
    widest: float = 0.0

    @property
    def dissolved(self) -> list[str]:
        return [name for name in ("concentration", "solute") if name in self.fields]

    def with_field(self, name: str, values: Array) -> Stratum:
        return self._replace(fields={**self.fields, name: values})


@dataclass(frozen=True, eq=False)
class Snapshot:
    stack: Stack
    layers: tuple[Stratum, ...]
    ends: tuple[float, float]  # their positions; only those that stay put are up to date
    free_moles: float  # in the layer of gas

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(layer.kind for layer in self.layers)

    @cached_property
    def rests_on_the_right(self) -> bool:
        return first_anchored_right(self.stack, self.kinds) == 0

    @property
    def is_enclosed(self) -> bool:
        return "gas" in self.kinds and self.stack.pressure is None

    @cached_property
    def extents(self) -> list[tuple[float, float]]:
        """The left face and the width of each layer."""
        d, sign = dimension(self.stack), -1 if self.rests_on_the_right else 1
        x, extents = self.ends[sign < 0], []
        for layer in self.layers[::sign]:
            reach = float(geometry.reach(d, x, sign * layer.volume)) if layer.volume else 0.0
            extents.append((min(x, x + reach), abs(reach)))
            x += reach
        return extents[::sign]

    @cached_property
    def faces(self) -> list[float]:
        stays = self.rests_on_the_right or self.is_enclosed
        last = self.ends[1] if stays else sum(self.extents[-1])
        return [*(min(left, last) for left, _ in self.extents), last]

    def moments(self, index: int) -> list[float]:
        """The coefficients m_j of a layer's dV/dξ."""
        d, (left, width) = dimension(self.stack), self.extents[index]
        return [width * geometry.area_term(d, power, left, width)[0] for power in range(d + 1)]

    def node_volumes(self, index: int) -> Array:
        """The integral of each basis function of a layer."""
        mesh = self.layers[index].mesh
        return np.dot(self.moments(index), mesh.weights.reshape(-1, mesh.nodes.size))

    def integral(self, index: int, name: str) -> float:
        layer = self.layers[index]
        values = layer.fields.get(name)
        if values is None:
            return 0.0
        if layer.mesh.weights.size == values.size:  # a slab
            return layer.volume * float(layer.mesh.weights.dot(values))
        return float(self.node_volumes(index).dot(values))

    def total(self, name: str) -> float:
        return sum(self.integral(i, name) for i, x in enumerate(self.layers) if name in x.fields)

    def sensible_heat(self) -> float:
        return sum(
            layer.material.heat_capacity * self.integral(index, "temperature")
            for index, layer in enumerate(self.layers)
        )

    def latent_heat(self) -> float:
        water = sum(layer.volume for layer in self.layers if layer.kind == "water")
        return self.stack.ice.latent_heat * self.stack.water.density * water

    @cached_property
    def wet_by_gas(self) -> int | None:
        """The water that touches the gas, if any does."""
        surface = gas_surface(self.kinds)
        if surface is None:
            return None
        beside = surface[1] if surface[1] > surface[0] else surface[0] - 1
        return beside if self.kinds[beside : beside + 1] == ("water",) else None

    def is_sealed(self, index: int, name: str) -> bool:
        return name == "solute" or (name == "concentration" and index != self.wet_by_gas)

    def with_layers(self, first: int, stop: int, *new: Stratum) -> Snapshot:
        """With `new` in place of the layers from `first` up to `stop`."""
        layers = (*self.layers[:first], *new, *self.layers[stop:])
        return Snapshot(self.stack, layers, self.ends, self.free_moles)

    def with_layer(self, index: int, new: Stratum) -> Snapshot:
        return self.with_layers(index, index + 1, new)
