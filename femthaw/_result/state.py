"""The layers at one moment."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.dates import date_after
from femthaw._problem.layer import KINDS
from femthaw._result.measures import front_faces
from femthaw._result.profiles import Profile as Profile
from femthaw._result.profiles import Profiles, positions, sample
from femthaw._result.stage import FIRST_FACE, Piece
from femthaw._spelling import SuggestsAttributes


@dataclass(frozen=True)
class Extent:
    """A layer at one moment.

    Attributes:
        material: "gas", "water", "ice" or "solid".
        left, right: The positions of its faces, in m.
    """

    material: str
    left: float
    right: float

    @property
    def thickness(self) -> float:
        """In m."""
        return self.right - self.left


@dataclass(frozen=True, eq=False, kw_only=True)
class State(SuggestsAttributes):
    """The layers at one moment, as returned by `Solution.at`.

    Attributes:
        t: In s.
        layers: An `Extent` for each, from left to right.
        s_gw, s_wi: In m. For a `Stack`, the gas's surface and the leftmost front, or NaN. For a
            `Case`, they coincide when there is no water, and s_wi is the length when there is
            no ice.
        gas_density, pressure: Of the gas, in kg/m³ and Pa; NaN without gas.
        water_pressure: In Pa.
        melt_fraction: The mass of the water, over that of water and ice.
        heat_flow_left, heat_flow_right: Into the stack, in W. Heat and moles are for each m² of a
            slab, for each m of a cylinder, and for the whole of a sphere.
        stored_heat: Sensible and latent, in J; zero for ice at its melting point.
        dissolved_gas: In all the water, in mol.
        length: Of a `Case`, or the present thickness of a `Stack`, in m.
    """

    t: float
    layers: tuple[Extent, ...]
    s_gw: float
    s_wi: float
    gas_density: float
    pressure: float
    water_pressure: float
    melt_fraction: float
    length: float
    heat_flow_left: float
    heat_flow_right: float
    stored_heat: float
    dissolved_gas: float
    _motion: tuple[Piece, float] | None = field(repr=False)  # a step, and where its slope holds
    _origin: datetime | None = field(repr=False)
    _geometry: str = field(repr=False)
    _conductivities: tuple[float, ...] = field(repr=False)
    _profiles: Iterable[dict[str, Profile]] | None = field(repr=False)

    @property
    def date(self) -> datetime | None:
        """That of `t`, if the case's series have dates; or None."""
        return self._origin and date_after(self._origin, self.t)

    @property
    def phases(self) -> tuple[str, ...]:
        """The material of each layer."""
        return tuple(layer.material for layer in self.layers)

    @property
    def fronts(self) -> tuple[float, ...]:
        """The positions at which water meets ice, in m."""
        return tuple(self.layers[face].left for face in front_faces(self.phases))

    @property
    def front_speeds(self) -> tuple[float, ...]:
        """Of each of the `fronts` in m/s, positive towards larger x."""
        faces = front_faces(self.phases)
        if self._motion is None:  # no step was taken with these layers
            return (np.nan,) * len(faces)
        history, t = self._motion
        return tuple(history.slope(t)[FIRST_FACE:][faces].tolist())

    def thickness(self, material: str) -> float:
        """Of all the "gas", "water", "ice" or "solid", in m."""
        checks.choice("material", material, KINDS)
        return float(sum(layer.thickness for layer in self.layers if layer.material == material))

    def temperature(self, x: ArrayLike) -> Any:
        """°C at a position or an array of positions (m); NaN outside the layers."""
        return self._evaluate("temperature", x)

    def concentration(self, x: ArrayLike) -> Any:
        """Dissolved gas in mol/m³ at a position or an array of positions; NaN outside the water."""
        return self._evaluate("concentration", x)

    def solute(self, x: ArrayLike) -> Any:
        """The solute in mol/m³ at a position or an array of positions; NaN outside the water."""
        return self._evaluate("solute", x)

    def heat_flux(self, x: ArrayLike) -> Any:
        """The heat conducted towards larger x, in W/m²; at a face, that in the layer after it."""
        return self._evaluate("heat_flux", x)

    def _evaluate(self, name: str, x: ArrayLike) -> Any:
        places = positions("x", x)
        faces = np.array([[*(layer.left for layer in self.layers), self.layers[-1].right]])
        values = sample(name, faces, profiles_of(self), self._conductivities, places.ravel())
        return values.reshape(places.shape) if places.ndim else values.item()


def profiles_of(state: State) -> Profiles:
    """The fields of each layer, by name."""
    if state._profiles is None:
        raise not_kept(state.t)
    return tuple(state._profiles)


def not_kept(t: float) -> CaseError:
    return CaseError(
        f"The fields at t={t:.9g} s were not kept, because the run had save_at. "
        "Add this time to save_at, or solve without it."
    )
