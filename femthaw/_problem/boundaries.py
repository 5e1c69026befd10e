"""The three conditions that either end of the tube can take."""

from collections.abc import Callable
from dataclasses import dataclass

from femthaw._problem import checks
from femthaw._problem.series import Series

BoundaryValue = float | Series | Callable[[float], float]


def _boundary_value(name: str, value: BoundaryValue) -> BoundaryValue:
    remedy = "Give a number, a function, ft.Series(times, values) or ft.Series.from_csv(path)."
    return value if callable(value) else checks.number(name, value, remedy)


@dataclass(frozen=True)
class Temperature:
    """The end is held at `value` (°C): a number, a function of time (s), or a `Series`."""

    value: BoundaryValue

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", _boundary_value("Temperature.value", self.value))


@dataclass(frozen=True)
class HeatFlux:
    """`value` (W/m²) flows into the tube: a number, a function of time (s), or a `Series`."""

    value: BoundaryValue

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", _boundary_value("HeatFlux.value", self.value))


@dataclass(frozen=True)
class Convection:
    """The heat flux into the tube is `coefficient` × (`ambient` − T).

    The coefficient is in W/(m² K) and the ambient in °C. Each is a number, a function of
    time (s), or a `Series`.
    """

    coefficient: BoundaryValue
    ambient: BoundaryValue

    def __post_init__(self) -> None:
        name = "Convection.coefficient"
        coefficient = _boundary_value(name, self.coefficient)
        if isinstance(coefficient, Series):
            checks.non_negative(name, coefficient.values.min())
        elif not callable(coefficient):
            checks.non_negative(name, coefficient)
        object.__setattr__(self, "coefficient", coefficient)
        object.__setattr__(self, "ambient", _boundary_value("Convection.ambient", self.ambient))


Boundary = Temperature | HeatFlux | Convection


def outside_temperature(boundary: Boundary) -> tuple[str, BoundaryValue] | None:
    """The name and value of the temperature that this end pulls towards, if it has one."""
    if isinstance(boundary, Temperature):
        return "value", boundary.value
    if isinstance(boundary, Convection):
        return "ambient", boundary.ambient
    return None
