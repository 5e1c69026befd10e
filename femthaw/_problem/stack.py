"""The general problem: any layers, in a slab, a cylinder or a sphere."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.boundaries import INSULATED, Boundary, BoundaryValue, checked_value
from femthaw._problem.effects import Solute, SurfaceTension
from femthaw._problem.geometry import GEOMETRIES
from femthaw._problem.layer import Layer, kind_of
from femthaw._problem.materials import Gas, Ice, Water
from femthaw._problem.problem import SIDES, Problem
from femthaw._spelling import suggests_keywords

MOST_LAYERS = 200


@dataclass(frozen=True)
class Rules:
    """Where the paper's tube departs from a stack."""

    one_front: bool = False  # water forms only left of the ice, and ice only at the right end
    gas_at_rest_in_water: bool = False  # the paper's transport law
    ends_with_the_ice: bool = False  # if the run has no end time
    tube_length: float | None = None  # where the right end stays, free of rounding


@suggests_keywords
@dataclass(frozen=True)
class Stack(Problem):
    """Layers of gas, water, ice and solids. Ice and water form, vanish and merge as they must.

    Attributes:
        layers: Each a `Layer`, from left to right, or from the inside out. There is at most one of
            gas, with all the water and ice on one side of it.
        geometry: "slab", "cylinder" or "sphere". In the last two, x is the radius.
        inner_radius: Where the first layer starts, in m.
        left, right: A `Temperature`, `Convection`, `Surface` or `HeatFlux`; insulated by default.
            The centre of a cylinder or sphere takes none.
        gas, water, ice: The materials.
        fixed_end: The end that stays put if no gas takes up a change of volume, or if the stack is
            open. The other end moves, with its boundary condition.
        supercooling: How far below its melting point water must be for ice to form in it, in K.
            None is 0, or 0.1 with `pressure_melting`.
        surface_tension: It acts on curved surfaces: in a cylinder, a sphere or a pore.
        pore_radius: In a slab, the radius of the tube in m. Menisci have the curvature 2/radius.
        pressure_melting: Let the water's pressure move the melting point.
        pressure: In Pa: a number, a function of time or a `Series`. The stack is then open: its
            water is under this pressure, and its gas takes the volume that it needs.
        solute: What the water holds at the start.
        t_end: In s. None runs to the end of the shortest `Series`, or, with constant boundary
            values, until the gas is gone or nothing changes any more.
        name: A label for plots and tables.
        check_units: Refuse temperatures that look like kelvin, and warn of other slips of units.
    """

    layers: Sequence[Layer]
    _: KW_ONLY
    geometry: Literal["slab", "cylinder", "sphere"] = "slab"
    inner_radius: float = 0.0
    left: Boundary = field(default_factory=lambda: INSULATED)
    right: Boundary = field(default_factory=lambda: INSULATED)
    gas: Gas = field(default_factory=Gas)
    water: Water = field(default_factory=Water)
    ice: Ice = field(default_factory=Ice)
    fixed_end: Literal["left", "right"] = "left"
    supercooling: float | None = None
    surface_tension: SurfaceTension | None = None
    pore_radius: float | None = None
    pressure_melting: bool = False
    pressure: BoundaryValue | None = None
    solute: Solute | None = None
    t_end: float | None = None
    name: str = ""
    check_units: bool = field(default=True, repr=False)

    _rules = Rules()

    def __post_init__(self) -> None:
        for side in SIDES:
            if getattr(self, side) is None:
                self._set(side, INSULATED)
        self._check_geometry()
        self._check_layers()
        self._check_gas()
        self._check_effects()
        self._check()
        if has_centre(self) and self.left != INSULATED:
            raise CaseError(
                f"left={self.left!r} is given, but the centre of a {self.geometry} has no surface "
                "for it. Leave it out, or give an inner_radius above zero."
            )

    @property
    def thickness(self) -> float:
        """Of all the layers at t = 0, in m."""
        return sum(layer.thickness for layer in self.layers)

    def _initial_temperatures(self) -> dict[str, Any]:
        temperatures: dict[str, Any] = {}
        for index, layer in enumerate(self.layers):
            name, given = f"layers[{index}].temperature", layer.temperature
            if isinstance(given, tuple):
                temperatures |= {f"{name}[{face}]": value for face, value in enumerate(given)}
            else:
                temperatures[name] = given
        return temperatures

    def _starts_molten(self) -> bool:
        return any(own.material == "water" and own.temperature is None for own in self.layers)

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _check_geometry(self) -> None:
        checks.choice("geometry", self.geometry, GEOMETRIES)
        checks.choice("fixed_end", self.fixed_end, SIDES)
        check = checks.non_negative if dimension(self) else checks.number
        self._set("inner_radius", check("inner_radius", self.inner_radius))

    def _check_layers(self) -> None:
        example = "a list such as [ft.Layer('water', 0.01), ft.Layer('ice', 0.02)]"
        checks.instance("layers", self.layers, (Iterable,), example)
        self._set("layers", tuple(self.layers))
        if len(self.layers) > MOST_LAYERS:
            raise CaseError(
                f"There are {len(self.layers)} layers, and the limit is {MOST_LAYERS}. Join those "
                "of like materials; a layer's temperature may be a function of x."
            )
        left = self.inner_radius
        for index, layer in enumerate(self.layers):
            checks.instance(f"layers[{index}]", layer, (Layer,), "ft.Layer(material, thickness)")
            if left + layer.thickness == left and layer.thickness:
                raise CaseError(
                    f"layers[{index}].thickness={layer.thickness:g} is lost in rounding at "
                    f"x={left:g}. Make it thicker, or leave it out."
                )
            left += layer.thickness
        if not self.thickness:
            raise CaseError(f"The stack has no layer of any thickness. Give {example}.")

    def _check_gas(self) -> None:
        kinds = [kind_of(layer) for layer in self.layers if layer.thickness]
        if kinds.count("gas") > 1:
            raise CaseError(
                f"There are {kinds.count('gas')} layers of gas, and at most one can be followed. "
                "Keep one. If another only insulates, make it an ft.Solid with its properties."
            )
        if "gas" in kinds:
            place = kinds.index("gas")
            if all({"water", "ice"} & set(side) for side in (kinds[:place], kinds[place:])):
                raise CaseError(
                    "There is water or ice on both sides of the gas. Put it all on one side. For "
                    "a symmetric stack, solve one half with an insulated end."
                )

    def _check_effects(self) -> None:
        self._set("pressure_melting", checks.flag("pressure_melting", self.pressure_melting))
        optional = {
            "supercooling": checks.non_negative,
            "pore_radius": checks.positive,
            "pressure": checked_value,
        }
        for name, check in optional.items():
            if getattr(self, name) is not None:
                self._set(name, check(name, getattr(self, name)))
        examples = {
            "surface_tension": (SurfaceTension, "ft.SurfaceTension(gas=0.0756, ice=0.033)"),
            "solute": (Solute, "ft.Solute(concentration, diffusivity)"),
        }
        for name, (kind, example) in examples.items():
            checks.instance(name, getattr(self, name), (kind, type(None)), example)
        if self.pore_radius and dimension(self):
            raise CaseError(
                f"pore_radius is for a slab: the surfaces in a {self.geometry} are curved by their "
                "own radius. Leave it out."
            )


def dimension(problem: Problem) -> int:
    """d: 0 for a slab, 1 for a cylinder, 2 for a sphere."""
    return GEOMETRIES.index(getattr(problem, "geometry", "slab"))


def has_centre(stack: Stack) -> bool:
    return dimension(stack) > 0 and stack.inner_radius == 0


def gas_surface(kinds: Sequence[str]) -> tuple[int, int] | None:
    """The gas's layer and the face of it that moves. Face i is the left one of layer i."""
    if "gas" not in kinds:
        return None
    layer = kinds.index("gas")
    return layer, layer if {"water", "ice"} & set(kinds[:layer]) else layer + 1


def first_anchored_right(stack: Stack, kinds: Sequence[str]) -> int:
    """The layers before this one rest on the left end, and the others on the right."""
    gas = gas_surface(kinds)
    if gas and stack.pressure is None:
        return gas[1]
    return len(kinds) if stack.fixed_end == "left" or has_centre(stack) else 0
