"""The tube between two stages, with each compartment's field on its own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from femthaw._arrays import Array
from femthaw._problem.case import (
    Case,
    density_ratio,
    heat_of_fusion,
    initial_interfaces,
    initial_values,
)
from femthaw._problem.sampling import initial_profile

FIELDS = ("gas", "water", "ice", "concentration")
INSIDE = 1e-12  # functions are sampled just inside a layer, in case they jump at its ends


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Temperatures count from the melting point, and may jump at an interface."""

    s_gw: float
    s_wi: float
    length: float
    fields: dict[str, Array]
    total_moles: float  # of free and dissolved gas, per unit area

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name in FIELDS if name in self.fields)

    @property
    def layers(self) -> tuple[str, ...]:
        """The fields that carry heat, from left to right."""
        return tuple(name for name in self.names if name != "concentration")

    @property
    def has_front(self) -> bool:
        return "water" in self.fields and "ice" in self.fields

    def width(self, name: str) -> float:
        if name == "gas":
            return self.s_gw
        return self.length - self.s_wi if name == "ice" else self.s_wi - self.s_gw

    def moved(self, advance: float, delta: float) -> Snapshot:
        """The interfaces after the front has advanced. The water flows to make up the volume."""
        return replace(self, s_gw=self.s_gw + (1 - delta) * advance, s_wi=self.s_wi + advance)

    def dissolved_moles(self, weights: Array) -> float:
        if "concentration" not in self.fields:
            return 0.0
        return self.width("water") * float(weights @ self.fields["concentration"])

    def with_free_gas(self, molar_density: float, weights: Array) -> Snapshot:
        if "gas" not in self.fields:
            return self
        return replace(self, total_moles=molar_density * self.s_gw + self.dissolved_moles(weights))

    def without(self, layer: str, delta: float) -> Snapshot:
        """Drop the last sliver of the water or the ice. Dissolved gas goes back to the gas."""
        gone = ("water", "concentration") if layer == "water" else ("ice",)
        fields = {name: values for name, values in self.fields.items() if name not in gone}
        if layer == "ice":
            return replace(self.moved(self.width("ice"), delta), s_wi=self.length, fields=fields)
        closed = self.moved(-self.width("water") / delta, delta)
        return replace(closed, s_gw=closed.s_wi, fields=fields)

    def absorbing(self, layer: str, case: Case, weights: Array) -> Snapshot:
        """Melt the ice, or freeze the water, whole. The other's node at the front pays for it."""
        after = self.without(layer, density_ratio(case))
        other, node = ("ice", 0) if layer == "water" else ("water", -1)
        latent = heat_of_fusion(case) * (after.s_wi - self.s_wi)
        surplus = self._sensible_heat(case, weights) - after._sensible_heat(case, weights) - latent
        values = after.fields[other].copy()
        values[node] += surplus / (
            getattr(case, other).heat_capacity * after.width(other) * weights[node]
        )
        return replace(after, fields={**after.fields, other: values})

    def _sensible_heat(self, case: Case, weights: Array) -> float:
        return sum(
            getattr(case, name).heat_capacity * self.width(name) * float(weights @ values)
            for name, values in self.fields.items()
            if name != "concentration"
        )

    def with_new(self, layer: str, henry: float) -> Snapshot:
        """Add water or ice of no width at the melting point. New water is saturated with gas."""
        nodes = next(iter(self.fields.values())).size
        fields = {**self.fields, layer: np.zeros(nodes)}
        if layer == "water" and "gas" in fields:
            fields["concentration"] = np.full(nodes, henry * self.total_moles / self.s_gw)
        return replace(self, fields=fields)


def initial_fields(case: Case, xi: Array) -> dict[str, Array]:
    """The case's initial data at the reference points `xi` of each compartment that is present."""
    s_gw, s_wi = initial_interfaces(case)
    extents = {"gas": (0.0, s_gw), "water": (s_gw, s_wi), "ice": (s_wi, case.length)}
    if case.gas_fraction:
        extents["concentration"] = extents["water"]
    values, melting_point = initial_values(case), case.ice.melting_point
    inside = np.clip(xi, INSIDE, 1 - INSIDE)
    return {
        name: initial_profile(name, values[name], left + inside * (right - left), melting_point)
        - (0.0 if name == "concentration" else melting_point)
        for name, (left, right) in extents.items()
        if right > left
    }


def initial_snapshot(case: Case, nodes: Array, weights: Array) -> Snapshot:
    snapshot = Snapshot(*initial_interfaces(case), case.length, initial_fields(case, nodes), 0.0)
    return snapshot.with_free_gas(case.gas.density / case.gas.molar_mass, weights)
