"""The rows of a finite-difference run, as a stage, a budget and warnings."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from femthaw._arrays import Array
from femthaw._problem import geometry
from femthaw._problem.equilibrium import ATMOSPHERE, GAS_CONSTANT
from femthaw._problem.problem import SIDES, heat_of_fusion, melting_kelvin
from femthaw._recording.batch import Batch, Layout
from femthaw._recording.validity import ValidityMonitor
from femthaw._result.grid import SPLINE, Grid
from femthaw._result.outcome import Budget, Event
from femthaw._result.stage import SCALARS, Field, Stage, Track
from femthaw.reference._differences import Differences
from femthaw.reference._integrate import Integration
from femthaw.reference._layers import LEFT, RIGHT

RESOLVED = 0.5  # the Péclet number of half a cell, at a front


class Report:
    def __init__(self, odes: Differences, run: Integration) -> None:
        self._odes, self._happened, self._times = odes, run.happened, np.array(run.times)
        states = np.array(run.states)
        self._gone = [layer for stop, layer in run.happened if stop.endswith("_gone")]
        self._faces = self._positions(states[:, odes.size :])
        self._unknowns = states[:, odes.size :].copy()
        if self._gone:  # a grid of no width has no values at its faces: the row before stands in
            states[-1, odes.size :] = states[-2, odes.size :]
        self._closure = closure = odes.close(self._times, states)
        self._volumes = odes.layers.volumes_at(states[:, odes.size :])
        self._contents = (closure.metric.volumes * closure.values[..., 1:-1]).sum(axis=-1)
        self._density = closure.molar_density + 0 * self._times
        self._density[0] = odes.first_density
        self._inflows = self._inflow(0, LEFT), self._inflow(odes.count - 1, RIGHT)
        grid = Grid(odes.grid.nodes, SPLINE)
        self._fields = tuple(
            Field(name, layer, grid, index in odes.dissolved and index != odes.henry_field)
            for index, (name, layer) in enumerate(zip(odes.names, odes.owners, strict=True))
        )
        self._history, self._frames = self._history_rows(), self._frame_rows()

    def events(self) -> list[Event]:
        time, faces = float(self._times[-1]), self._faces[-1].tolist()
        return [Event(str(stop), time, faces[face]) for stop, face in self._happened]

    def stage(self, saved_times: Array | None) -> Stage:
        times = self._times
        kept = np.full(times.size, True) if saved_times is None else np.isin(times, saved_times)
        kept[[0, -1]] = True
        frames = Track(times[kept], self._frames[kept])
        return Stage(self._odes.layers.kinds, self._fields, Track(times, self._history), frames)

    def validity(self) -> ValidityMonitor:
        odes, kinds = self._odes, self._odes.layers.kinds
        scales = np.abs(self._closure.values).max(axis=(0, 2))
        scales[: odes.count] = scales[: odes.count].max()
        layout, largest = Layout(kinds, self._fields), self._volumes.max(axis=0)

        def batch(rows: slice) -> Batch:
            times, history, frames = self._times[rows], self._history[rows], self._frames[rows]
            return Batch(layout, times, np.full(times.size, 2), history, frames, scales, largest)

        monitor = ValidityMonitor(odes.stack)
        monitor.begin_stage(batch(slice(1)))
        if self._times.size > 1:
            monitor.add(batch(slice(1, None)))
        for layer in self._gone:
            monitor.note_gone(kinds[layer])
        return monitor

    def resolution_messages(self) -> list[str]:
        odes, metric, speeds = self._odes, self._closure.metric, self._closure.speeds
        peclet = 0 * self._times
        for rejection in odes.rejections:
            peclet = np.maximum(peclet, rejection.peclet(metric, speeds[:, rejection.front]))
        # A start from a jump is always that fast for an instant, in which little freezes.
        travel = np.abs(np.diff(self._unknowns, axis=0)).sum(axis=1)
        if travel[peclet[1:] > RESOLVED].sum() <= travel.sum() / odes.cells:
            return []
        return [
            f"{odes.cells} cells cannot resolve the dissolved gas that a freezing front pushes "
            "ahead of it, so the concentration and the pressure may be far off. Give more cells, "
            "or use ft.solve."
        ]

    def budget(self) -> Budget:
        """From the cell contents, with the heat flows integrated by the trapezoidal rule."""
        odes, layers = self._odes, self._odes.layers
        capacities = [material.heat_capacity for material in layers.materials]
        sensible, flows = self._contents[:, : odes.count] * capacities, list(self._inflows)
        moles = self._contents[:, odes.count :].sum(axis=1)
        if odes.gas is not None:
            swept = self._closure.speeds @ layers.growth[:, odes.gas]
            at_surface = self._closure.values[:, odes.gas, -odes.gas_side]
            flows.append(capacities[odes.gas] * at_surface * swept)
            moles += self._density * self._volumes[:, odes.gas]
        frozen = (self._unknowns - layers.unknowns) @ layers.growth @ np.equal(layers.kinds, "ice")
        heat = cumulative_trapezoid(flows, self._times, initial=0)
        terms = np.vstack([heat_of_fusion(odes.stack) * frozen, heat])
        imbalance = sensible.sum(axis=1) - sensible[0].sum() - terms.sum(axis=0)
        largest = max(np.abs(terms).max(), np.abs(sensible).max()) or 1.0
        gas = np.abs(moles - moles[0]).max() / (moles[0] or 1.0)
        return Budget(float(gas), float(np.abs(imbalance).max() / largest))

    def _positions(self, unknowns: Array) -> Array:
        layers = self._odes.layers
        within = layers.within_faces(unknowns)
        faces = geometry.position(layers.d, np.maximum(within, 0.0) if layers.d else within)
        still = np.abs(layers.shifts).max(axis=0, initial=0.0) < 1e-14
        faces[:, still], faces[0] = layers.faces[still], layers.faces
        for layer in self._gone:
            faces[-1, layer : layer + 2] = faces[-1, layer if still[layer] else layer + 1]
        return faces

    def _inflow(self, layer: int, side: int) -> Array:
        values, links = self._closure.values[:, layer], self._closure.metric.links
        drop = values[:, -1] - values[:, -2] if side == RIGHT else values[:, 0] - values[:, 1]
        return self._odes.conductivity[layer] * links[side][layer] * drop

    def _history_rows(self) -> Array:
        odes, stack = self._odes, self._odes.stack
        pressure, in_water = self._density, np.full(self._times.size, ATMOSPHERE)
        if odes.gas is not None:
            kelvin = (
                melting_kelvin(stack) + self._contents[:, odes.gas] / self._volumes[:, odes.gas]
            )
            pressure = in_water = self._density * GAS_CONSTANT * kelvin
        scalars = {
            "gas_density": self._density * stack.gas.molar_mass,
            "pressure": pressure,
            "water_pressure": in_water,
            **{name: geometry.FULL_ANGLE[odes.layers.d] * v for name, v in self._amounts().items()},
        }
        return np.column_stack([*(scalars[name] for name in SCALARS), self._faces])

    def _amounts(self) -> dict[str, Array]:
        """Per unit of angle."""
        odes, layers, stack = self._odes, self._odes.layers, self._odes.stack
        capacities = [material.heat_capacity for material in layers.materials]
        water = layers.volumes_at(self._unknowns) @ np.equal(layers.kinds, "water")
        latent = stack.ice.latent_heat * stack.water.density * water
        sensible, moles = np.split(self._contents, [odes.count], axis=1)
        amounts = {
            "stored_heat": sensible @ capacities + latent,
            "dissolved_gas": moles.sum(axis=1),
        }
        for side, inflow in zip(SIDES, self._inflows, strict=True):
            amounts[f"heat_flow_{side}"] = inflow
            amounts[f"heat_in_{side}"] = cumulative_trapezoid(inflow, self._times, initial=0)
        return amounts

    def _frame_rows(self) -> Array:
        odes, frames = self._odes, self._closure.values.copy()
        frames[0] = odes.first_values
        frames[:, : odes.count] += odes.stack.ice.melting_point
        for index, field in enumerate(self._fields):
            if field.times_volume:
                frames[:, index] *= self._volumes[:, field.layer, None]
        return frames.reshape(len(frames), -1)
