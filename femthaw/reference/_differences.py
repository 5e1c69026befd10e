"""The paper's section 4, for any layers: cell-centred differences on moving grids.

The value at a face is the mean of the nearest centre and the paper's fictitious point.
"""

from typing import Any, NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._problem.problem import heat_of_fusion
from femthaw._problem.stack import Stack, gas_surface, has_centre
from femthaw._problem.start import initial_molar_density
from femthaw.reference._cells import Metric, Shells, Slabs, by_field
from femthaw.reference._ends import end_temperature
from femthaw.reference._layers import LEFT, RIGHT, Layers

# The paper's condition for dissolved gas at a freezing front has a pole where the Péclet number of
# the half cell is 1, as at a start from a jump. Beyond this, the gas goes straight into the cell.
STEEPEST = 0.9

Pair = tuple[Any, Any]  # for the left and the right side of each field


class Closure(NamedTuple):
    """The fields with the values at their faces, and what follows from them."""

    values: Array  # [..., field, node]
    metric: Metric
    speeds: Array  # [..., front]: the rates of the unknowns
    molar_density: Any  # of the free gas
    spills: list[tuple[int, Any]]  # a cell, and what a steep front adds to its rate


class Rejection(NamedTuple):
    """Where dissolved gas meets a front."""

    field: int
    side: int
    front: int
    gain: float  # of the water's volume there, per unit of the front's unknown, over D

    def peclet(self, metric: Metric, speed: Any) -> Any:
        """Of the half cell; positive as the water freezes."""
        return -self.gain * speed / metric.links[self.side][self.field]


class Differences:
    """The ODEs: N cells of each temperature, N of each concentration, and then the fronts.

    Field i is the temperature of layer i, counted from the melting point. Every method takes y as
    one vector, or as many rows.
    """

    def __init__(self, stack: Stack, cells: int) -> None:
        self.stack, self.cells = stack, cells
        self.layers = layers = Layers(stack)
        self.count = len(layers.kinds)
        surface = gas_surface(layers.kinds)
        self.gas = surface[0] if surface else None
        self.gas_side = surface[1] - surface[0] if surface else LEFT  # the one that moves
        wet = surface[1] + self.gas_side - 1 if surface else None
        waters = [i for i, kind in enumerate(layers.kinds) if kind == "water"]
        self.owners = [*range(self.count), *(i for i in waters if i == wet or layers.holds_gas(i))]
        self.dissolved = range(self.count, len(self.owners))
        self.henry_field = next((i for i in self.dissolved if self.owners[i] == wet), None)
        self.size = len(self.owners) * cells  # without the fronts
        nearest = np.clip(np.arange(-1, cells + 1), 0, cells - 1)
        self._nearest_cell = cells * np.arange(len(self.owners))[:, None] + nearest

        self.conductivity = [material.conductivity for material in layers.materials]
        self._latent = heat_of_fusion(stack)
        self._contacts = [face for face in range(1, self.count) if face not in layers.fronts]
        self._ends = [("right", self.count - 1, RIGHT)]
        if not has_centre(stack):
            self._ends.append(("left", 0, LEFT))
        flow, self.rejections = layers.flow[:, self.owners], self._rejections()
        if stack._rules.gas_at_rest_in_water:
            flow[:, self.count :], self.rejections = 0.0, []
        diffusivity = [material.thermal_diffusivity for material in layers.materials]
        diffusivity += [stack.gas.diffusivity] * len(self.dissolved)
        kind = Shells if layers.d else Slabs
        self.grid: Slabs | Shells = kind(layers, self.owners, flow, np.array(diffusivity), cells)

        self.names = ["temperature"] * self.count + ["concentration"] * len(self.dissolved)
        fields = zip(self.names, self.owners, strict=True)
        self.first_values = np.array(
            [layers.first_values(*f, self.grid.nodes[1:-1]) for f in fields]
        )
        self.initial = np.append(self.first_values[:, 1:-1], layers.unknowns)
        self.first_density = initial_molar_density(stack, layers.given)
        self._moles = self._first_moles()

    def rates(self, t: float, y: Array) -> Array:
        values, metric, speeds, _, spills = self.close(t, y)
        rates = np.concatenate((self.grid.change(values, metric, speeds), speeds), -1)
        for cell, spill in spills:
            rates.T[cell] += spill
        return rates

    def close(self, t: Any, y: Array) -> Closure:
        """Find the values at the faces. `t` is one time, or one for each row of y."""
        values, k = y.take(self._nearest_cell, -1), self.conductivity
        metric = self.grid.metric(y[..., self.size :])
        links, areas = metric.links, metric.areas
        inner = first, last = by_field(values[..., 1]), by_field(values[..., -2])
        faces = left, right = list(first), list(last)  # no flux, unless what follows says so
        for name, layer, side in self._ends:
            conductance = k[layer] * links[side][layer] / areas[side][layer]
            faces[side][layer] = end_temperature(
                self.stack, name, t, inner[side][layer], conductance
            )
        for face in self._contacts:
            before, after = k[face - 1] * links[RIGHT][face - 1], k[face] * links[LEFT][face]
            contact = (before * last[face - 1] + after * first[face]) / (before + after)
            right[face - 1] = left[face] = contact
        speeds = []
        for face in self.layers.fronts:
            right[face - 1] = left[face] = 0 * first[face]
            heat = k[face - 1] * links[RIGHT][face - 1] * last[face - 1]
            heat = heat + k[face] * links[LEFT][face] * first[face]
            speeds.append((heat if self.layers.kinds[face] == "ice" else -heat) / self._latent)
        spills = self._reject_gas(metric, speeds, inner, faces) if self.rejections else []
        density = self._apply_henrys_law(values, metric, inner, faces)
        values.T[:: self.cells + 1] = faces
        return Closure(
            values, metric, np.array(speeds).T if speeds else y[..., :0], density, spills
        )

    def structure(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The Jacobian's rows and columns, and groups of columns that share no row.

        It is tridiagonal, with full columns for what moves the grids and a row for Henry's law.
        """
        size, cells = self.initial.size, self.cells
        alone = [face * cells - back for face in self.layers.fronts for back in (1, 0)]
        alone += range(self.size, size)
        index = np.arange(self.size - 1)
        rows = [index, index + 1, index, index + 1, np.tile(np.arange(size), len(alone))]
        columns = [index, index, index + 1, index + 1, np.repeat(np.array(alone, int), size)]
        if self.henry_field is not None:
            own = self.henry_field * cells + np.arange(cells)
            rows.append(np.full(cells, own[-1 if self.gas_side == LEFT else 0]))
            columns.append(own)
            alone += own.tolist()
        groups = np.arange(size) % 3
        groups[alone] = 3 + np.arange(len(alone))
        entries = np.unique(np.concatenate(rows) * size + np.concatenate(columns))
        return entries // size, entries % size, groups

    def _rejections(self) -> list[Rejection]:
        gains = self.layers.gains / self.stack.gas.diffusivity
        return [
            Rejection(field, side, front, float(gains[front, self.owners[field], side]))
            for field in self.dissolved
            for front, side in np.argwhere(gains[:, self.owners[field]]).tolist()
        ]

    def _first_moles(self) -> float:
        """Free, and dissolved in the water that the gas touches."""
        if self.gas is None:
            return np.nan
        moles = self.first_density * self.layers.volumes[self.gas]
        if (field := self.henry_field) is not None:
            volumes = self.grid.metric(self.layers.unknowns).volumes
            moles += (volumes[field] * self.first_values[field, 1:-1]).sum()
        return float(moles)

    def _reject_gas(
        self, metric: Metric, speeds: list[Any], inner: Pair, faces: Pair
    ) -> list[tuple[int, Any]]:
        """Set the concentrations at fronts, so that none enters the ice."""
        spills = []
        for rejection in self.rejections:
            field, side = rejection.field, rejection.side
            link = metric.links[side][field]
            peclet = rejection.peclet(metric, speeds[rejection.front])
            capped = np.minimum(peclet, STEEPEST)
            faces[side][field] = inner[side][field] / (1 - capped)
            flow = self.stack.gas.diffusivity * link * (peclet - capped) * faces[side][field]
            cell = (field + side) * self.cells - side
            spills.append((cell, flow / metric.volumes.T[-side, field]))
        return spills

    def _apply_henrys_law(self, values: Array, metric: Metric, inner: Pair, faces: Pair) -> Any:
        """Set the concentration at the gas, and return the free gas's molar density."""
        if self.gas is None:
            return np.nan
        field, far, near = self.henry_field, self.gas_side, 1 - self.gas_side
        room = self.grid.volume(metric, self.gas)
        if field is None:
            return self._moles / room
        # The trapezoidal rule, less the term of the unknown value at the gas.
        quarter, henry = metric.spacing[field] / 4, self.stack.gas.henry
        at_gas, beyond = quarter * metric.areas[near][field], quarter * metric.areas[far][field]
        dissolved = self.grid.content(metric, field, values) - at_gas * inner[near][field]
        dissolved += beyond * (faces[far][field] - inner[far][field])
        density = (self._moles - dissolved) / (room + henry * at_gas)
        faces[near][field] = henry * density
        return density
