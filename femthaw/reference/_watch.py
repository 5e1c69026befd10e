"""The events at which the finite differences stop: a layer vanishes, or one is born."""

from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError, SolverError
from femthaw._problem.equilibrium import supercooling
from femthaw._problem.stack import has_centre
from femthaw._result.outcome import Stop
from femthaw.reference._differences import Differences
from femthaw.reference._layers import LEFT, RIGHT

# The grid is singular as a layer vanishes. The last stretch, this share of it, is extrapolated.
LAST_SLIVER = 1e-5
LAST_CORE = 1e-3  # of its radius; the time left goes as the square of that
TOGETHER = 1e-2  # of its sliver: a layer with no more than this left vanishes with the first
LEAST_BIRTH_MARGIN = 1e-9  # of the temperature scale, so that a face at rest breeds nothing
# Where two temperatures first touch, the cells show a wrong one for this many diffusion times.
BLIND_TIMES = 2.0


class Happening(NamedTuple):
    stop: Stop
    face: int  # of a layer that is gone, the left one


class Watch:
    def __init__(self, odes: Differences, rtol: float, kelvins: float) -> None:
        self._odes, layers, stack = odes, odes.layers, odes.stack
        shares = np.full(odes.count, LAST_SLIVER)
        if has_centre(stack):
            shares[0] = LAST_CORE ** (layers.d + 1)
        self._slivers = shares * layers.volumes
        self.front_precision = shares[[face - 1 for face in layers.fronts]] / LAST_SLIVER
        self._margin = max(rtol, LEAST_BIRTH_MARGIN) * kelvins
        # In slivers: what each layer has left, and then a hole whose wall moves.
        self._room_gained = layers.growth / self._slivers
        self._first_room = 1 / shares - 1
        if layers.d and layers.shifts[:, 0].any():
            sliver = LAST_SLIVER * layers.within_faces(layers.unknowns)[0]
            self._room_gained = np.hstack([self._room_gained, layers.shifts[:, :1] / sliver])
            self._first_room = np.append(self._first_room, 1 / LAST_SLIVER - 1)
        self._nurseries = [
            (layer, side)
            for layer, kind in enumerate(layers.kinds)
            for side in (LEFT, RIGHT)
            if kind in ("water", "ice") and not stack._rules.one_front
            if layer + side not in layers.fronts and (layer + side or not has_centre(stack))
        ]
        touches = [self._first_touch(*nursery) for nursery in self._nurseries]
        contacts, self._jumps, self._blind_times = np.reshape(touches, (-1, 3)).T
        self._warmth = np.array([1 if layers.kinds[i] == "ice" else -1 for i, _ in self._nurseries])
        self._barriers = supercooling(stack) * (self._warmth < 0)
        if self._nurseries:
            self._refuse_birth_at_once(contacts)

    def leeway(self, t: float, y: Array) -> float:
        """Positive until the first event."""
        least = min(self._room(y[self._odes.size :]).tolist())
        return float(min(least, self._shortfalls(t, y).min()) if self._nurseries else least)

    def births(self, t: float, y: Array) -> list[Happening]:
        """At a root of `leeway`: the births, unless a death is what is due."""
        shortfalls = self._shortfalls(t, y)
        if shortfalls.min(initial=np.inf) > self._room(y[self._odes.size :]).min():
            return []
        due = np.flatnonzero(shortfalls <= max(shortfalls.min(), 0) + 0.5).tolist()
        return [self._birth(*self._nurseries[index]) for index in due]

    def deaths(self, t: float, unknowns: Array, speeds: Array) -> tuple[float, list[Happening]]:
        """How long the last sliver lasts, and each layer that is gone by then."""
        layers = self._odes.layers
        first = int(self._room(unknowns).argmin())
        if first == self._odes.count:
            raise SolverError(
                f"The inner end reaches the centre at t={t:.9g} s, and can give way no further. "
                "Give fixed_end='left', or a greater inner_radius."
            )
        volumes, rates = layers.volumes_at(unknowns), speeds @ layers.growth
        delay = float(-volumes[first] / rates[first])
        gone = np.flatnonzero(volumes + delay * rates <= TOGETHER * self._slivers).tolist()
        return delay, [Happening(Stop(f"{layers.kinds[layer]}_gone"), layer) for layer in gone]

    def _room(self, unknowns: Array) -> Array:
        return self._first_room + (unknowns - self._odes.layers.unknowns).dot(self._room_gained)

    def _shortfalls(self, t: float, y: Array) -> Array:
        """How many margins each face is from breeding a layer."""
        values = self._odes.close(t, y).values
        faces = np.array([values[layer, -side] for layer, side in self._nurseries])
        doubt = self._jumps * np.maximum(1 - t / self._blind_times, 0.0)
        return 1 - (self._warmth * faces - self._barriers - doubt) / self._margin

    def _first_touch(self, layer: int, side: int) -> tuple[float, float, float]:
        """At an inner face: the temperature just after t = 0, the jump, and the time it blinds."""
        odes, face = self._odes, layer + side
        if face in (0, odes.count):
            return np.nan, 0.0, np.inf
        materials = odes.layers.materials[face - 1 : face + 1]
        sides = odes.first_values[face - 1, -1], odes.first_values[face, 0]
        effusivities = np.sqrt([one.conductivity * one.heat_capacity for one in materials])
        spacings = np.diff(odes.layers.faces[face - 1 : face + 2]) / odes.cells
        times = spacings**2 / [one.thermal_diffusivity for one in materials]
        return np.average(sides, weights=effusivities), np.ptp(sides), BLIND_TIMES * times.max()

    def _birth(self, layer: int, side: int) -> Happening:
        melts = self._odes.layers.kinds[layer] == "ice"
        return Happening(Stop.WATER_FORMED if melts else Stop.ICE_FORMED, layer + side)

    def _refuse_birth_at_once(self, contacts: Array) -> None:
        odes = self._odes
        due = self._warmth * contacts - self._barriers > self._margin
        due |= self._shortfalls(0.0, odes.initial) <= 0
        if due.any():
            stop, face = self._birth(*self._nurseries[due.argmax()])
            material = stop.removesuffix("_formed")
            raise CaseError(
                f"{material.capitalize()} forms at x={odes.layers.faces[face]:g} m at once, or "
                f"sooner than {odes.cells} cells can tell, and the grids of solve_fd cannot grow "
                f"from nothing. Put a thin layer of {material} there, or use ft.solve."
            )
