"""Estimates of a run's scales, and of whether it can end."""

from femthaw._arrays import peak
from femthaw._discretisation.snapshot import Snapshot
from femthaw._problem import geometry
from femthaw._problem.boundaries import HeatFlux, Temperature, outside_temperature
from femthaw._problem.stack import dimension

SMALLEST_TEMPERATURE_SCALE = 1e-6  # K


def shortest_diffusion_time(snapshot: Snapshot) -> float:
    return min(
        width**2 / layer.material.thermal_diffusivity
        for layer, (_, width) in zip(snapshot.layers, snapshot.extents, strict=True)
        if width
    )


def temperature_scale(snapshot: Snapshot) -> float:
    """The size of the temperatures that the snapshot and the constant boundary values give."""
    stack = snapshot.stack
    sizes = [peak(layer.fields["temperature"]) for layer in snapshot.layers]
    for boundary in (stack.left, stack.right):
        outside = outside_temperature(boundary)
        if outside and not callable(outside[1]):
            sizes.append(abs(outside[1] - stack.ice.melting_point))
    return max(SMALLEST_TEMPERATURE_SCALE, *map(float, sizes))


def endless_inflow(snapshot: Snapshot) -> float:
    """The net heat flow, if it is constant and neither an event nor a steady state can end it."""
    stack, d, flows = snapshot.stack, dimension(snapshot.stack), []
    for end, x in ((stack.left, snapshot.faces[0]), (stack.right, snapshot.faces[-1])):
        if isinstance(end, Temperature):
            return 0.0
        if not isinstance(end, HeatFlux) and (end.coefficient or getattr(end, "emissivity", 0)):
            return 0.0
        flux = end.value if isinstance(end, HeatFlux) else getattr(end, "radiation", 0.0)
        flows.append(geometry.FULL_ANGLE[d] * geometry.area(d, x) * flux)
    net = sum(flows) if abs(sum(flows)) > 1e-14 * abs(flows[0]) else 0.0
    if net > 0:
        return 0.0 if "ice" in snapshot.kinds else net
    stays_liquid = snapshot.total("solute") or (stack.pressure_melting and snapshot.is_enclosed)
    return 0.0 if "water" in snapshot.kinds and not stays_liquid else net
