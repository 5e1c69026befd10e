"""Estimates of the shortest and the longest times of a case."""

from femthaw._discretisation.snapshot import Snapshot
from femthaw._problem.boundaries import HeatFlux, Temperature, outside_temperature
from femthaw._problem.case import Case, heat_of_fusion

SMALLEST_TEMPERATURE_SCALE = 1e-6  # K


def shortest_diffusion_time(case: Case, snapshot: Snapshot) -> float:
    return min(
        snapshot.width(name) ** 2 / getattr(case, name).thermal_diffusivity
        for name in snapshot.layers
        if snapshot.width(name)
    )


def temperature_scale(case: Case, snapshot: Snapshot) -> float:
    """The size of the temperatures that the snapshot and the constant boundary values give."""
    sizes = [abs(snapshot.fields[name]).max() for name in snapshot.layers]
    for boundary in (case.left, case.right):
        outside = outside_temperature(boundary)
        if outside and not callable(outside[1]):
            sizes.append(abs(outside[1] - case.ice.melting_point))
    return max(SMALLEST_TEMPERATURE_SCALE, *map(float, sizes))


def rough_duration(case: Case, snapshot: Snapshot) -> float:
    """A low estimate of an open-ended run: the time for a front to cross the ice, or the water."""
    if any(isinstance(end, HeatFlux) and end.value for end in (case.left, case.right)):
        return 0.0
    layer = snapshot.width("ice") or snapshot.width("water")
    conductivity = max(case.water.conductivity, case.ice.conductivity)
    latent = heat_of_fusion(case)
    return latent * layer**2 / (2 * conductivity * temperature_scale(case, snapshot))


def endless_inflow(case: Case, snapshot: Snapshot) -> float:
    """The net heat flux, if it is constant and neither an event nor a steady state can end it."""
    net = 0.0
    for boundary in (case.left, case.right):
        if isinstance(boundary, HeatFlux) and not callable(boundary.value):
            net += boundary.value
        elif isinstance(boundary, Temperature | HeatFlux) or boundary.coefficient:
            return 0.0
    consumed = "ice" if net > 0 else "water"
    return 0.0 if consumed in snapshot.fields else net
