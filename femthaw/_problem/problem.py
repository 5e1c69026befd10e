"""What a `Case` and a `Stack` share: materials, two ends and a duration."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple, Self

from femthaw import _html
from femthaw._errors import CaseError, DataWarning
from femthaw._problem import checks, notices, times, units
from femthaw._problem.boundaries import (
    Boundary,
    BoundaryValue,
    HeatFlux,
    check_range,
    extremes,
    outside_temperature,
)
from femthaw._problem.dates import is_date
from femthaw._problem.materials import Gas, Ice, Water
from femthaw._problem.part import Part
from femthaw._problem.series import Series

SIDES = ("left", "right")
_ENDS = (
    "ft.Temperature(°C), ft.Convection(coefficient, ambient=°C), "
    "ft.Surface(...) or ft.HeatFlux(W/m²)"
)
_DEFAULTS = {Water: Water(), Ice: Ice()}
UNLIKE = 0.25  # more than temperature or brine makes water and ice differ


class _DatedEnd(NamedTuple):
    """A `t_end` on its way to a copy, whose series may count from another date, or from none."""

    date: times.Time
    seconds: float | None


class Problem(Part):
    gas: Gas
    water: Water
    ice: Ice
    left: Boundary
    right: Boundary
    t_end: float | None
    name: str
    check_units: bool
    _end_date: times.Time | None = None  # if `t_end` was given as one

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed, checked like a new one. A dated end stays put."""
        return super().replace(**{"t_end": self._end_as_given(), **changes})

    def _end_as_given(self) -> Any:
        return self.t_end if self._end_date is None else _DatedEnd(self._end_date, self.t_end)

    def _doubts(self) -> Iterator[str]:
        pressures = extremes(getattr(self, "pressure", None))
        if pressures and units.is_real(self.water.specific_heat):
            yield from units.outside_pressure(max(pressures))
        for kind, other in ((Water, self.ice), (Ice, self.water)):
            name = kind.__name__.lower()
            if getattr(self, name) == _DEFAULTS[kind] and _is_not_h2o(other):
                yield (
                    f"{type(other).__name__.lower()}= is another substance, but {name}= is still "
                    f"real {name}. Give both the liquid and its solid."
                )
        if self.ice.melting_point >= checks.COLDEST_KELVIN and self.ice.check_units:
            yield from self._doubt_of_melting_point()

    def _doubt_of_melting_point(self) -> Iterator[str]:
        ice, ends = self.ice, (self.left, self.right)
        if not units.is_real(ice.specific_heat):
            return
        temperatures = [outside[1] for outside in map(outside_temperature, ends) if outside]
        temperatures += self._initial_temperatures().values()
        fluxes = [e.value if isinstance(e, HeatFlux) else getattr(e, "radiation", 0) for e in ends]
        may_melt = self._starts_molten() or any(callable(own) or own > 0 for own in fluxes)
        may_melt |= any(callable(own) and not extremes(own) for own in temperatures)
        known = [extreme for own in temperatures for extreme in extremes(own)]
        like_wax = units.is_like_wax_in_kelvin(ice.density, ice.conductivity, ice.melting_point)
        yield from units.melting_point(ice.melting_point, known, like_wax, may_melt)

    def _initial_temperatures(self) -> dict[str, Any]:
        """As given, under the names that the user knows them by."""
        raise NotImplementedError

    def _starts_molten(self) -> bool:
        """Whether some water is left to start at the melting point."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return _html.problem(self)

    def _check(self) -> None:
        for side in SIDES:
            checks.instance(side, getattr(self, side), Boundary.__args__, _ENDS)
        for kind in (Gas, Water, Ice):
            name = kind.__name__.lower()
            checks.instance(name, getattr(self, name), (kind,), f"ft.{kind.__name__}(...)")
        checks.instance("name", self.name, (str,), "a string")
        object.__setattr__(self, "check_units", checks.flag("check_units", self.check_units))
        for name, value in self._initial_temperatures().items():
            for extreme in extremes(value):
                checks.celsius(name, extreme, kelvin_threshold(self))
        values = boundary_values(self)
        for name, value in values.items():
            for extreme in extremes(value):
                check_boundary_value(self, name, extreme)
        self._check_duration(values)
        _check_origins(values)
        self._warn_of_units()

    def _check_duration(self, values: dict[str, BoundaryValue]) -> None:
        if self.t_end is not None:
            calendar = times.Calendar(date_origin(self))
            end: Any = self.t_end
            if isinstance(end, _DatedEnd):
                end = end.date if calendar.origin else end.seconds
            object.__setattr__(self, "t_end", times.duration("t_end", end, calendar))
            if is_date(end):
                object.__setattr__(self, "_end_date", end)
        for name, value in values.items():
            if isinstance(value, Series) and (self.t_end or 0) > value.times[-1]:
                raise CaseError(
                    f"t_end={self.t_end or 0:.12g} s is past the end of the series in {name}, at "
                    f"{value.times[-1]:.12g} s. Lower t_end, leave it out, or extend the series."
                )
            if callable(value) and end_time(self) is None:
                raise CaseError(
                    f"{name} is a function of time, so the run has no natural end. "
                    "Give the case a t_end in seconds."
                )


def _is_not_h2o(phase: Water | Ice) -> bool:
    """Whether it is a real material with two properties far from those of water or ice."""
    usual = _DEFAULTS[Ice if isinstance(phase, Ice) else Water]
    names = ("specific_heat", "conductivity", "latent_heat")
    unlike = [abs(getattr(phase, n, 1) / getattr(usual, n, 1) - 1) > UNLIKE for n in names]
    shifted = abs(getattr(phase, "melting_point", 0.0)) > checks.WATER_LIKE_WITHIN
    return units.is_real(phase.specific_heat) and sum(unlike) + shifted >= 2


def _origins(values: dict[str, BoundaryValue]) -> set[datetime]:
    return {v.origin for v in values.values() if isinstance(v, Series) and v.origin}


def _check_origins(values: dict[str, BoundaryValue]) -> None:
    origins = _origins(values)
    if len(origins) > 1:
        message = (
            f"Series count from different dates, {' and '.join(sorted(map(str, origins)))}, "
            "yet both are t = 0. To line them up, read each with the later one as origin=, "
            "or cut pandas Series to the same start."
        )
        notices.warn(DataWarning, message)


def boundary_values(problem: Problem) -> dict[str, BoundaryValue]:
    """Everything that may vary in time, under a name such as "right.ambient"."""
    values = {
        f"{side}.{name}": value
        for side in SIDES
        for name, value in vars(getattr(problem, side)).items()
    }
    pressure = getattr(problem, "pressure", None)
    return values if pressure is None else {**values, "pressure": pressure}


def check_boundary_value(problem: Problem, name: str, value: float, when: str = "") -> None:
    """Refuse one value of an entry of `boundary_values` that is out of its range."""
    side, _, entry = name.rpartition(".")
    outside = outside_temperature(getattr(problem, side)) if side else None
    if outside and outside[0] == entry:
        checks.celsius(name + when, value, kelvin_threshold(problem))
    else:
        check_range(name + when, entry, value)


def kelvin_threshold(problem: Problem) -> float:
    return checks.kelvin_threshold(problem.ice.melting_point) if problem.check_units else math.inf


def end_time(problem: Problem) -> float | None:
    """`t_end`, or else the end of the shortest series; None for a run that ends by itself."""
    if problem.t_end is not None:
        return problem.t_end
    values = boundary_values(problem).values()
    return min((float(v.times[-1]) for v in values if isinstance(v, Series)), default=None)


def date_origin(problem: Problem) -> datetime | None:
    """The date of t = 0, if the series have dates and agree on it."""
    origins = _origins(boundary_values(problem))
    return origins.pop() if len(origins) == 1 else None


def density_ratio(problem: Problem) -> float:
    """δ = ρ_i/ρ_w."""
    return problem.ice.density / problem.water.density


def heat_of_fusion(problem: Problem) -> float:
    """λρ_i, in J per m³ of ice."""
    return problem.ice.latent_heat * problem.ice.density


def melting_kelvin(problem: Problem) -> float:
    """T_c, from which the solvers count temperatures."""
    return problem.ice.melting_point + checks.ZERO_CELSIUS
