"""The rows that the compiled code reports, and the one that starts a stage, for the recorder."""

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.system import StackSystem
from femthaw._problem.equilibrium import GAS_CONSTANT, laplace_pressure
from femthaw._problem.geometry import FULL_ANGLE
from femthaw._problem.problem import melting_kelvin
from femthaw._problem.stack import dimension, gas_surface
from femthaw._problem.start import outside_pressure
from femthaw._recording.batch import Batch, Layout
from femthaw._result.stage import Field
from femthaw._stepping.march import ORDER, REPORT, TIME


def layout_of(snapshot: Snapshot) -> Layout:
    """The fields are in the order of the system's compartments."""
    layers = list(enumerate(snapshot.layers))
    heat = [Field("temperature", index, layer.mesh.grid) for index, layer in layers]
    dissolved = [
        Field(name, index, layer.mesh.grid, snapshot.is_sealed(index, name))
        for index, layer in layers
        for name in layer.dissolved
    ]
    return Layout(snapshot.kinds, (*heat, *dissolved), tuple(x.widest for x in snapshot.layers))


def batch_of_steps(system: StackSystem, layout: Layout, rows: Array) -> Batch:
    scales = system.blocks["scale"][system.compartments["block"]]
    scales[: len(layout.materials)] = system.scales.temperature_scale
    times, orders, split = rows[:, TIME], rows[:, ORDER], REPORT + layout.history_size
    history, frames = rows[:, REPORT:split], rows[:, split:]
    return Batch(layout, times, orders, history, frames, scales, system.spans["largest"])


def batch_of_snapshot(snapshot: Snapshot, time: float, temperature_scale: float) -> Batch:
    layout, parts = layout_of(snapshot), []
    for field in layout.fields:
        layer = snapshot.layers[field.layer]
        values = layer.fields[field.name]
        if field.name == "temperature":
            parts.append(values + snapshot.stack.ice.melting_point)
        else:
            parts.append(values * layer.volume if field.times_volume else values)
    angle, unknown = FULL_ANGLE[dimension(snapshot.stack)], (np.nan, np.nan)
    heat = angle * (snapshot.sensible_heat() + snapshot.latent_heat())
    scalars = (*_pressures(snapshot, time), *unknown, heat, angle * snapshot.total("concentration"))
    history = np.array([[*scalars, 0.0, 0.0, *snapshot.faces]])
    scales, frames = np.array([temperature_scale]), np.concatenate(parts)[None]
    return Batch(layout, np.array([time]), np.ones(1), history, frames, scales, np.empty(0))


def _pressures(snapshot: Snapshot, time: float) -> tuple[float, float, float]:
    """The gas's density and pressure, and the water's pressure."""
    stack, surface = snapshot.stack, gas_surface(snapshot.kinds)
    if surface is None:
        return np.nan, np.nan, outside_pressure(stack, time)
    (gas, face), volume = surface, snapshot.layers[surface[0]].volume
    molar_density = snapshot.free_moles / volume
    kelvin = melting_kelvin(stack) + snapshot.integral(gas, "temperature") / volume
    pressure = molar_density * GAS_CONSTANT * kelvin
    if snapshot.is_enclosed:
        in_water = pressure - laplace_pressure(stack, snapshot.faces[face], face > gas)
    else:
        in_water = outside_pressure(stack, time)
    return molar_density * stack.gas.molar_mass, pressure, in_water
