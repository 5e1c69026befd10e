"""The face of the gas that moves: its volume, Henry's law, the integral condition, the gas law.

The gas is at rest, so its moving face sweeps up or lays down gas, and heat with it.
"""

from femthaw._arrays import Array
from femthaw._discretisation.border import add_linear, add_nodal
from femthaw._discretisation.dissolved import Multiplier
from femthaw._discretisation.layout import ABSENT, NONE, RESIDUAL, Border
from femthaw._discretisation.plan import RIGHT, Plan
from femthaw._discretisation.span import Span, add_by_face, volume
from femthaw._jit import Record, kernel
from femthaw._problem.equilibrium import GAS_CONSTANT, gas_tension, pore_curvature
from femthaw._problem.geometry import area, curvature
from femthaw._problem.problem import density_ratio, melting_kelvin
from femthaw._problem.stack import gas_surface

# If the water holds this many times the free gas, the rounding of its integral would shake the
# volume of an open bubble. The integral condition is then imposed in its differenced form.
SMALL_BUBBLE = 10.0
RAREFIED = 1e-4  # of its first density; below that, errors count as absolute


class GasRecord(Record):
    layer: int
    side: int
    node: int  # of the temperature there
    gained: int  # volume, in this stage
    density: int  # in mol/m³
    law: int  # the equation that holds the gas law, or NONE if pressure acts on nothing
    integral: int  # in it, of the temperature
    swept_heat: int  # a tally
    moles: float  # free, and dissolved in the water that it touches
    dissolved: int  # that water's compartment, or ABSENT
    first_density: float
    multiplier: int  # its index among the multipliers
    henry: float
    differenced: bool
    tension: float
    pore_curvature: float
    melting_kelvin: float


class GasSurface:
    RECORD = GasRecord

    @staticmethod
    def applies(plan: Plan, face: int) -> bool:
        surface = gas_surface(plan.kinds)
        return surface is not None and surface[1] == face

    def __init__(self, plan: Plan, face: int) -> None:
        stack, self._layer = plan.stack, plan.kinds.index("gas")
        self._side = face - self._layer
        water = self._layer + (1 if self._side == RIGHT else -1)
        self._dissolved = plan.compartment("concentration", water)
        if self._dissolved != ABSENT:
            node = plan.parts[self._dissolved].node(1 - self._side)
            plan.multipliers[self._dissolved] = (plan.new_unknown(), node)
        self._density = plan.new_unknown()
        self._closed = stack.pressure is None
        if self._closed and stack.pressure_melting:
            plan.pressure = plan.new_unknown()
        self._gained = plan.new_unknown(is_volume=True)
        plan.feed(face, self._gained, {self._layer: 1.0})
        plan.sweeps[self._layer, self._side] = 1.0
        if stack._rules.gas_at_rest_in_water and self._dissolved != ABSENT and "ice" in plan.kinds:
            # The water flows past it, and ∂C/∂x = 0 lets the front carry it in and out.
            plan.slips[self._dissolved] = 1 - density_ratio(stack)
            plan.sweeps[self._dissolved, RIGHT] = 1.0

    def record(self, plan: Plan) -> tuple[float, ...]:
        if self._closed:  # the volumes add up to a constant
            for source in (source for pair in plan.sources for source in pair if source.unknown):
                plan.link(self._gained, source.unknown, source.gain)
        start, wet = plan.start, self._dissolved != ABSENT
        part = plan.parts[self._dissolved]
        dissolved = start.integral(part.layer, "concentration") if wet else 0.0
        capacity = plan.stack.gas.henry * start.layers[part.layer].volume if wet else 0.0
        small = capacity / start.layers[self._layer].volume + dissolved / start.free_moles
        differenced = not self._closed and small > SMALL_BUBBLE
        law = plan.pressure if self._closed else self._gained
        if wet and not differenced:
            plan.add_integral(self._density, self._dissolved, as_mean=False)
        if law:
            plan.add_integral(law, self._layer, as_mean=True)
        return GasRecord.row(
            layer=self._layer,
            side=self._side,
            node=plan.parts[self._layer].node(self._side),
            gained=self._gained,
            density=self._density,
            law=law,
            integral=len(plan.integrals) - 1,
            swept_heat=plan.new_tally(),
            moles=start.free_moles + dissolved,
            dissolved=self._dissolved,
            first_density=start.free_moles / start.layers[self._layer].volume,
            multiplier=list(plan.multipliers).index(self._dissolved) if wet else NONE,
            henry=plan.stack.gas.henry,
            differenced=differenced,
            tension=gas_tension(plan.stack),
            pore_curvature=pore_curvature(plan.stack),
            melting_kelvin=melting_kelvin(plan.stack),
        )


@kernel
def henry_row(
    gas: GasRecord, multiplier: Multiplier, solved: Array, border: Border, y: Array, z: Array
) -> None:
    """C = H ρ_g/M_g at the surface. Its Lagrange multiplier is the flux into the water."""
    node, unknowns = multiplier.node, border.unknowns[multiplier.block]
    equation = border.equations[multiplier.unknown]
    add_nodal(equation, unknowns, solved[node], y[node], 1.0)
    add_linear(equation, z, gas.density, -gas.henry)
    if gas.differenced:  # the free gas loses what the multiplier lets in
        equation = border.equations[gas.density]
        add_linear(equation, z, multiplier.unknown, 1.0)
        add_nodal(equation, unknowns, solved[node], 0.0, -multiplier.lift)


@kernel
def add_free_gas(
    gas: GasRecord, span: Span, border: Border, z: Array, alpha: float, z_base: Array
) -> None:
    """The integral condition is free gas + ∫C dV = constant. An `Integral` adds the second term."""
    factor, moles = (alpha, z_base[gas.density]) if gas.differenced else (1.0, gas.moles)
    equation = border.equations[gas.density]
    equation[RESIDUAL] += factor * (z[gas.density] * span.volume - moles)
    equation[gas.density] += factor * span.volume
    equation[gas.gained] += factor * z[gas.density]


@kernel
def laplace_pressure(d: int, gas: GasRecord, span: Span) -> float:
    """p_gas − p_w."""
    if not gas.tension:
        return 0.0
    x = span.left + span.width * gas.side
    return gas.tension * curvature(d, x, 2.0 * gas.side - 1, gas.pore_curvature)


@kernel
def gas_law_row(
    d: int, gas: GasRecord, span: Span, equation: Array, z: Array, mean: float, pressure: float
) -> None:
    """Finish ρRT − σκ − p_w = 0, from an equation that holds the `mean` of T − T_c."""
    kelvin = gas.melting_kelvin + mean
    for column in range(equation.size):
        equation[column] *= GAS_CONSTANT * z[gas.density]
    laplace = laplace_pressure(d, gas, span)
    equation[RESIDUAL] += GAS_CONSTANT * z[gas.density] * gas.melting_kelvin - laplace - pressure
    equation[gas.density] += GAS_CONSTANT * kelvin
    if gas.law != gas.gained:
        equation[gas.law] -= 1.0
    if d:
        x = span.left + span.width * gas.side
        add_by_face(
            equation, span.shift, gas.gained, 2.0 * gas.side - 1, laplace / (x * area(d, x))
        )


@kernel
def finish_iteration(
    gas: GasRecord, span: Span, capacity: float, y: Array, z: Array, z_base: Array
) -> None:
    swept = z[gas.gained] - z_base[gas.gained]
    z[gas.swept_heat] = z_base[gas.swept_heat] + capacity * swept * y[gas.node]
    if gas.dissolved == ABSENT:  # exactly, also for the rounded volume of its last instants
        z[gas.density] = gas.moles / volume(span, z)


@kernel
def density_change(gas: GasRecord, z: Array, change: Array) -> float:
    return abs(change[gas.density]) / (abs(z[gas.density]) + RAREFIED * gas.first_density)
