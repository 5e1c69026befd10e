"""One layer of a stack, as the user gives it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.materials import Solid
from femthaw._problem.part import Part
from femthaw._spelling import suggests_keywords

KINDS = ("gas", "water", "ice", "solid")
SATURATED = "saturated"


@suggests_keywords
@dataclass(frozen=True)
class Layer(Part):
    """A layer of a `Stack` at t = 0.

    Attributes:
        material: "gas", "water", "ice" or a `Solid`.
        thickness: In m. A layer of no thickness is left out.
        temperature: In °C: a number, a function of x (m), or a pair for a straight line from the
            left face to the right. By default the melting point.
        concentration: Of the dissolved gas in mol/m³, for water only: a number, a function of x,
            or "saturated".
    """

    material: str | Solid
    thickness: float
    temperature: float | Sequence[float] | Callable[[Any], Any] | None = None
    concentration: float | str | Callable[[Any], Any] = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.material, Solid) and not _is_one_of(self.material, KINDS[:3]):
            raise CaseError(
                f"Layer.material={self.material!r} is unknown. Give 'gas', 'water', 'ice', "
                "ft.Solid(density, specific_heat, conductivity), or a solid such as "
                "ft.materials.steel. The properties of the first three are the stack's gas=, "
                "water= and ice=."
            )
        thickness = checks.non_negative("Layer.thickness", self.thickness)
        object.__setattr__(self, "thickness", thickness)
        object.__setattr__(self, "temperature", _checked_temperature(self.temperature))
        object.__setattr__(self, "concentration", _checked_concentration(self.concentration))
        if self.concentration != 0 and self.material != "water":
            raise CaseError(
                f"A layer of {kind_of(self)} has a concentration, but gas dissolves in water only. "
                "Leave it out."
            )


def kind_of(layer: Layer) -> str:
    """One of `KINDS`."""
    return layer.material if isinstance(layer.material, str) else "solid"


def _is_one_of(value: object, words: tuple[str, ...]) -> bool:
    return isinstance(value, str) and value in words


def _checked_temperature(value: Any) -> Any:
    if value is None or callable(value):
        return value
    name, remedy = "Layer.temperature", "Give a number, a pair of numbers, or a function of x."
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, tuple | list) and len(value) == 2:
        return tuple(checks.number(name, entry, remedy) for entry in value)
    return checks.number(name, value, remedy)


def _checked_concentration(value: Any) -> Any:
    if callable(value) or _is_one_of(value, (SATURATED,)):
        return value
    name = "Layer.concentration"
    remedy = f"Give a number, a function of x, or {SATURATED!r}."
    return checks.non_negative(name, checks.number(name, value, remedy))
