"""From a case and a snapshot to the system of one stage."""

from dataclasses import dataclass

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation import layout
from femthaw._discretisation.accuracy import Accuracy
from femthaw._discretisation.compartment import Compartment
from femthaw._discretisation.coupling import NO_NODE, Henry, Stefan
from femthaw._discretisation.ends import NO_COLUMN, End
from femthaw._discretisation.events import NO_COMPARTMENT, NO_EVENT, ROUNDING, Watch
from femthaw._discretisation.reference_interval import REACH, ReferenceInterval
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.tube import Setting, Tube
from femthaw._problem.boundaries import HeatFlux, Temperature
from femthaw._problem.case import Case, boundary_values, density_ratio, heat_of_fusion
from femthaw._problem.schedule import Table

FIRST_GUESS_OF_WIDTH = 1e-6  # for a new layer, as a share of the thinnest other one
SMALLEST_LENGTH_SCALE = 1e-3  # of the tube
SMALLEST_CONCENTRATION_SCALE = 1e-9  # of the gas's molar density; for a gas that does not dissolve


@dataclass(frozen=True)
class Demands:
    """The tolerances of a stage, and the scale of the temperatures before it."""

    front_tolerance: float
    field_tolerance: float
    temperature_scale: float
    birth_margin: float


@dataclass(frozen=True, eq=False)
class Discretisation:
    """The system of one stage, and where its fields are in the vector of unknowns."""

    tube: Tube
    start: Snapshot
    rows: dict[str, slice]
    stretches: dict[str, float]

    @property
    def size(self) -> int:
        return self.tube.linear.held.size

    def start_content(self) -> Array:
        """The heat and gas of the snapshot as it is, jumps and all.

        Imposing the interface conditions first would lose heat of first order in the mesh size.
        """
        content = np.zeros(self.size)
        mass = self.tube.matrices["mass"]
        capacities = self.tube.compartments["capacity"]
        for (name, rows), capacity in zip(self.rows.items(), capacities, strict=True):
            padded = np.zeros(len(mass) + 2 * REACH)
            padded[REACH:-REACH] = capacity * self.start.width(name) * self.start.fields[name]
            for diagonal, entries in enumerate(mass.T):
                content[rows] += entries * padded[diagonal : diagonal + len(mass)]
        return content

    def first_guess(self) -> Array:
        y = np.zeros(self.size)
        widths = {name: self.start.width(name) for name in self.rows}
        for name in sorted(widths, key=widths.__getitem__, reverse=True):  # a new layer goes last
            y[self.rows[name]] = self.start.fields[name]
            if not widths[name]:
                thinnest = min(width for width in widths.values() if width)
                y[layout.FRONT] = FIRST_GUESS_OF_WIDTH * thinnest / self.stretches[name]
        if self.tube.stefan.node != NO_NODE:
            y[self.tube.stefan.node] = 0.0
        return y


def discretise(
    case: Case, interval: ReferenceInterval, start: Snapshot, table: Table, demands: Demands
) -> Discretisation:
    nodes = interval.nodes.size
    layers = start.layers
    firsts = {name: layout.FIRST_NODE + index * (nodes - 1) for index, name in enumerate(layers)}
    heat_end = firsts[layers[-1]] + nodes
    if "concentration" in start.fields:
        firsts["concentration"] = heat_end
    rows = {name: slice(first, first + nodes) for name, first in firsts.items()}

    compartments = Compartment.array([_compartment(case, start, *item) for item in firsts.items()])
    end_nodes = {"left": layout.FIRST_NODE, "right": heat_end - 1}
    front_node = firsts["ice"] if start.has_front else NO_NODE
    held = [
        node for side, node in end_nodes.items() if isinstance(getattr(case, side), Temperature)
    ]
    held += [] if front_node == NO_NODE else [front_node]
    size = max(firsts.values()) + nodes + layout.PADDING
    tube = Tube(
        setting=Setting.new(layers=len(layers), melting_point=case.ice.melting_point),
        compartments=compartments,
        sides=End.array([_end(case, *item) for item in end_nodes.items()]),
        stefan=Stefan.new(node=front_node, latent_heat=heat_of_fusion(case)),
        henry=Henry.new(
            node=firsts.get("concentration", NO_NODE),
            constant=case.gas.henry,
            total_moles=start.total_moles,
        ),
        watch=_watch(case, start, rows, demands),
        scales=_accuracy(case, start, heat_end, demands),
        matrices=interval.matrices,
        weights=interval.weights,
        knots=table.knots,
        coefficients=table.coefficients,
        linear=layout.new_linearisation(size, held),
    )
    return Discretisation(
        tube, start, rows, dict(zip(rows, compartments["stretch"].tolist(), strict=True))
    )


def _compartment(case: Case, start: Snapshot, name: str, first_node: int) -> tuple[float, ...]:
    delta = density_ratio(case)
    flow = 1 - delta  # of the water, and so of s_gw, per unit speed of the front
    if name == "gas":  # at rest
        motion = {"stretch": flow, "sweep": flow}
    elif name == "ice":  # at rest
        motion = {"stretch": -1.0, "drift": 1.0}
    elif name == "concentration" and case.transport == "paper":  # at rest, with ∂C/∂x = 0 at s_wi
        motion = {"stretch": delta, "drift": flow, "sweep": 1.0}
    else:  # moving with the water, and nothing is carried across the front
        motion = {"stretch": delta}
    if name == "concentration":
        capacity, conductivity = 1.0, case.gas.diffusivity
    else:
        material = getattr(case, name)
        capacity, conductivity = material.heat_capacity, material.conductivity
    return Compartment.row(
        first_node=first_node,
        capacity=capacity,
        conductivity=conductivity,
        start_width=start.width(name),
        widest=start.width(name),
        **motion,
    )


def _end(case: Case, side: str, node: int) -> tuple[float, ...]:
    boundary = getattr(case, side)
    columns = {name: column for column, name in enumerate(boundary_values(case))}
    value = columns.get(f"{side}.value", columns.get(f"{side}.ambient", NO_COLUMN))
    is_flux = isinstance(boundary, HeatFlux)
    return End.row(
        node=node,
        held=isinstance(boundary, Temperature),
        temperature_column=NO_COLUMN if is_flux else value,
        flux_column=value if is_flux else NO_COLUMN,
        coefficient_column=columns.get(f"{side}.coefficient", NO_COLUMN),
    )


def _watch(case: Case, start: Snapshot, rows: dict[str, slice], demands: Demands) -> Watch:
    sign, node, layers = 0.0, layout.FIRST_NODE, start.layers
    if "ice" in layers and "water" not in layers:
        sign, node = 1.0, rows["ice"].start
    elif "water" in layers and "ice" not in layers:
        sign, node = -1.0, rows["water"].stop - 1
    return Watch.new(
        event=NO_EVENT,
        gas=0 if "gas" in layers else NO_COMPARTMENT,
        birth_node=node,
        birth_sign=sign,
        birth_margin=demands.birth_margin,
        rounding_width=ROUNDING * case.length * case.water.heat_capacity / heat_of_fusion(case),
        water_capacity=case.water.heat_capacity * start.width("water"),
        furthest_data=max((sign * start.fields[name]).max() for name in layers) if sign else 0.0,
    )


def _accuracy(case: Case, start: Snapshot, heat_end: int, demands: Demands) -> Accuracy:
    solubility = max(case.gas.henry, SMALLEST_CONCENTRATION_SCALE)
    molar_density = start.total_moles / case.length or 1.0
    return Accuracy.new(
        front_tolerance=demands.front_tolerance,
        field_tolerance=demands.field_tolerance,
        first_concentration=heat_end,
        length_scale=SMALLEST_LENGTH_SCALE * case.length,
        temperature_scale=demands.temperature_scale,
        concentration_scale=min(solubility, 1.0) * molar_density,
    )
