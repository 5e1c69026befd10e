"""The paper's tube, and the stack that it stands for."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.boundaries import Boundary, Convection, Temperature, outside_temperature
from femthaw._problem.initial import Initial
from femthaw._problem.layer import Layer
from femthaw._problem.materials import Gas, Ice, Water
from femthaw._problem.problem import Problem, kelvin_threshold
from femthaw._problem.sampling import boundary_value_at
from femthaw._problem.scales import Scales, paper_scales
from femthaw._problem.stack import Rules, Stack
from femthaw._spelling import suggests_keywords

PHASES = ("gas", "water", "ice")
FRACTION_ROUNDING = 1e-14  # 0.7 + 0.3 leaves no ice, though 1 − 0.7 − 0.3 is not zero


@suggests_keywords
@dataclass(frozen=True, kw_only=True)
class Case(Problem):
    """A closed tube that holds gas | water | ice. ``Case()`` is the paper's base case.

    It keeps the paper's rules: ice grows only from the right, and melts only from the left.

    Attributes:
        length: Of the tube, in m.
        gas_fraction, water_fraction: Initial shares of the length; the rest is ice. Each of the
            three may be zero.
        gas, water, ice: The materials.
        left, right: A `Temperature`, `Convection`, `Surface` or `HeatFlux` at each end.
        initial: Temperatures and concentration at t = 0.
        transport: The law for the dissolved gas: "paper" or "conservative".
        t_end: In s. None runs to the end of the shortest `Series`, or, with constant boundary
            values, until the ice or the gas is gone or nothing changes any more.
        name: A label for plots and tables.
        check_units: Refuse temperatures that look like kelvin, and warn of other slips of units.
    """

    length: float = 1e-3
    gas_fraction: float = 0.1
    water_fraction: float = 0.01
    gas: Gas = field(default_factory=Gas)
    water: Water = field(default_factory=Water)
    ice: Ice = field(default_factory=Ice)
    left: Boundary = field(default_factory=lambda: Temperature(0.005))
    right: Boundary = field(default_factory=lambda: Convection(10.0, ambient=-0.005))
    initial: Initial = field(default_factory=Initial)
    transport: Literal["paper", "conservative"] = "paper"
    t_end: float | None = None
    name: str = ""
    check_units: bool = field(default=True, repr=False)

    def __post_init__(self) -> None:
        checks.instance("initial", self.initial, (Initial,), "ft.Initial(...)")
        checks.choice("transport", self.transport, ("paper", "conservative"))
        self._check_geometry()
        self._check()

    def to_stack(self) -> Stack:
        """The same tube under the rules of a `Stack`.

        Layers then form at any face, and the dissolved gas follows the conservative law.
        """
        return Stack(**_stack_arguments(self) | {"t_end": self._end_as_given()})

    @property
    def ice_fraction(self) -> float:
        """The initial share of the length that is ice."""
        rest = 1 - self.gas_fraction - self.water_fraction
        return rest if rest > FRACTION_ROUNDING else 0.0

    @property
    def scales(self) -> Scales:
        """The paper's Table 2 for this case, from the boundary values at t = 0."""
        return paper_scales(self.length, self.gas, self.water, self.ice, self.left, self.right)

    def _initial_temperatures(self) -> dict[str, Any]:
        return {f"initial.{name}": getattr(self.initial, name) for name in PHASES}

    def _starts_molten(self) -> bool:
        return self.water_fraction > 0 and self.initial.water is None

    def _check_geometry(self) -> None:
        object.__setattr__(self, "length", checks.positive("length", self.length))
        for name in ("gas_fraction", "water_fraction"):
            object.__setattr__(self, name, checks.non_negative(name, getattr(self, name)))
        total = self.gas_fraction + self.water_fraction
        if total > 1 + FRACTION_ROUNDING:
            raise CaseError(
                f"gas_fraction={self.gas_fraction:g} and water_fraction={self.water_fraction:g} "
                f"add up to {total:.12g}. They are shares of the length: make the sum at most 1."
            )
        if self.gas_fraction == 0 and self.initial.concentration != 0:
            raise CaseError(
                "initial.concentration is given, but gas_fraction=0 means no gas at all. "
                "Give a gas_fraction above zero, or leave the concentration out."
            )


def initial_interfaces(case: Case) -> tuple[float, float]:
    """s_gw and s_wi at t = 0, in m."""
    s_wi = case.gas_fraction + case.water_fraction if case.ice_fraction else 1.0
    s_gw = case.gas_fraction if case.water_fraction else s_wi
    return s_gw * case.length, s_wi * case.length


def _initial_values(case: Case) -> dict[str, Any]:
    """The number or function of x that each field starts from, with the defaults filled in."""
    melting_point = case.ice.melting_point

    def temperature_at(side: str) -> float:
        outside = outside_temperature(getattr(case, side))
        if outside is None:
            return melting_point
        name = f"{side}.{outside[0]}"
        temperature = boundary_value_at(name, outside[1], 0.0)
        checks.celsius(f"{name}(0)", temperature, kelvin_threshold(case))
        return temperature

    left, right = temperature_at("left"), temperature_at("right")
    given = case.initial
    return {
        "gas": left if given.gas is None else given.gas,
        "water": max(left, melting_point) if given.water is None else given.water,
        "ice": min(right, melting_point) if given.ice is None else given.ice,
        "concentration": given.concentration,
    }


def _stack_arguments(case: Case) -> dict[str, Any]:
    s_gw, s_wi = initial_interfaces(case)
    widths = zip(PHASES, (s_gw, s_wi - s_gw, case.length - s_wi), strict=True)
    values = _initial_values(case)
    layers = tuple(
        Layer(name, width, values[name], values["concentration"] if name == "water" else 0.0)
        for name, width in widths
        if width > 0
    )
    shared = ("left", "right", "gas", "water", "ice", "t_end", "name", "check_units")
    return {"layers": layers, "fixed_end": "right", **{key: getattr(case, key) for key in shared}}


@dataclass(frozen=True, kw_only=True)
class _Tube(Stack):
    _rules: Rules

    def __post_init__(self) -> None:
        """The case has been checked."""


def as_stack(problem: Case | Stack) -> Stack:
    """What the solvers work on."""
    checks.instance("case", problem, (Case, Stack), "ft.Case(...) or ft.Stack(...)")
    if isinstance(problem, Stack):
        return problem
    rules = Rules(
        one_front=True,
        gas_at_rest_in_water=problem.transport == "paper",
        ends_with_the_ice=True,
        tube_length=problem.length,
    )
    return _Tube(**_stack_arguments(problem), _rules=rules)
