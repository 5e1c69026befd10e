"""Which mesh a layer gets, and how its fields move to another without loss."""

import math
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.grading import EVEN, Grading
from femthaw._discretisation.reference_interval import (
    ReferenceInterval,
    assemble,
    reference_interval,
)
from femthaw._discretisation.snapshot import Snapshot, Stratum
from femthaw._problem.materials import Material
from femthaw._problem.stack import Stack, dimension, has_centre

GRADED_CORE = 0.5  # of its radius: the mesh around a core is graded for this
MOST_JOINED_MESHES = 4  # so that meshes do not pile up in a long run
NEGLIGIBLE_PART = 1e-6  # of a joined layer's width; a part this thin gets no elements
SHORTEST_ELEMENT = 1e-11


class Mesher(NamedTuple):
    degree: int
    elements: int
    tolerance: float  # of a field's size: what going back to the usual mesh may cost
    gradings: dict[Material, Grading]

    def mesh(
        self,
        stack: Stack,
        material: Material,
        kinds: tuple[str, ...],
        extents: list[tuple[float, float]],
        index: int,
    ) -> ReferenceInterval:
        left, right = self.gradings.get(material, EVEN)
        grading = Grading(max(left, _grading_around_the_axis(stack, kinds, extents, index)), right)
        return reference_interval(self.degree, self.elements, dimension(stack), grading)

    def tidied(self, snapshot: Snapshot, forced: int | None = None) -> Snapshot:
        """Each layer on its usual mesh, as soon as that can hold its fields or it is `forced`."""
        for index, layer in enumerate(snapshot.layers):
            usual = self.mesh(
                snapshot.stack, layer.material, snapshot.kinds, snapshot.extents, index
            )
            if layer.mesh is not usual:
                moved = remeshed(snapshot, index, usual)
                crowded = layer.mesh.vertices.size > MOST_JOINED_MESHES * usual.vertices.size
                tolerance = max(self.tolerance, self.elements ** -(self.degree + 1.0))
                if (
                    crowded
                    or index == forced
                    or _loss(snapshot, layer, moved.layers[index]) <= tolerance
                ):
                    snapshot = moved
        return snapshot


def _grading_around_the_axis(
    stack: Stack, kinds: tuple[str, ...], extents: list[tuple[float, float]], index: int
) -> int:
    """Near a thin wire or a small core, fields vary on the scale of its radius."""
    radius, width = extents[index]
    if not dimension(stack) or radius <= 0:
        return 0
    if set(kinds[index : index + 2]) == {"water", "ice"}:  # it may grow into its neighbour
        width += extents[index + 1][1]
    bubble = kinds[0] == "gas" and stack.pressure is not None
    if index == 1 and has_centre(stack) and (bubble or set(kinds[:2]) == {"water", "ice"}):
        radius, width = GRADED_CORE * radius, max(width, radius)
    return round(math.log(width / radius)) if width > 4 * radius else 0


def remeshed(snapshot: Snapshot, index: int, mesh: ReferenceInterval) -> Snapshot:
    """Interpolate a layer's fields, and restore their integrals without touching its faces."""
    old = snapshot.layers[index]
    fields = {name: old.mesh.grid.evaluate(u, mesh.nodes) for name, u in old.fields.items()}
    moved = snapshot.with_layer(index, old._replace(mesh=mesh, fields=fields))
    if old.volume:
        volumes, bubble = moved.node_volumes(index), mesh.nodes * (1 - mesh.nodes)
        for name, values in fields.items():
            values += (
                bubble * (snapshot.integral(index, name) - volumes @ values) / (volumes @ bubble)
            )
    return moved


def _loss(snapshot: Snapshot, old: Stratum, new: Stratum) -> float:
    warmest = max(np.abs(layer.fields["temperature"]).max() for layer in snapshot.layers)
    return max(
        np.abs(new.mesh.grid.evaluate(new.fields[name], old.mesh.nodes) - values).max()
        / ((warmest if name == "temperature" else np.abs(values).max()) or 1.0)
        for name, values in old.fields.items()
    )


def joined(snapshot: Snapshot, index: int) -> Snapshot:
    """Make one layer of this one and the next, with their heat and moles.

    There is a kink or a jump where they meet, so the new layer keeps both meshes for now.
    """
    pair = snapshot.layers[index : index + 2]
    widths = [width for _, width in snapshot.extents[index : index + 2]]
    mesh, (before, after) = _joint_mesh(pair, widths, dimension(snapshot.stack))
    both = pair[0]._replace(
        volume=pair[0].volume + pair[1].volume,
        mesh=mesh,
        fields={},
        largest=max(layer.largest for layer in pair),
        widest=max(layer.widest for layer in pair),
    )
    result = snapshot.with_layers(index, index + 2, both)
    volumes = result.node_volumes(index)
    for name in {**pair[0].fields, **pair[1].fields}:
        own = [layer.fields.get(name, np.zeros(layer.mesh.nodes.size)) for layer in pair]
        amounts = [snapshot.integral(index + side, name) for side in range(2)]
        if before and after:
            values, joint = np.concatenate([own[0], own[1][1:]]), before - 1
            if own[0][-1] != own[1][0]:
                values[joint] += (own[1][0] - own[0][-1]) * _share_after(snapshot, index)
        else:  # the thick part stretches over the thin one, whose content goes to the last node
            thick = 0 if before else 1
            values = own[thick] * (pair[thick].volume / both.volume)
            values += _at_end(volumes, amounts[1 - thick], right=thick == 0)
        if name != "temperature" and any(amounts):  # the widths of thin layers are rounded
            values *= (amounts[0] + amounts[1]) / (volumes @ values)
        both.fields[name] = values
    return result


def _share_after(snapshot: Snapshot, index: int) -> float:
    before, after = snapshot.node_volumes(index)[-1], snapshot.node_volumes(index + 1)[0]
    return after / (before + after)


def _at_end(volumes: Array, amount: float, right: bool) -> Array:
    """A field that holds this amount in the two nodes at one end. One at a centre has no volume."""
    values, end = np.zeros(volumes.size), slice(-2, None) if right else slice(2)
    values[end] = amount / volumes[end].sum()
    return values


def _joint_mesh(
    pair: tuple[Stratum, ...], widths: list[float], d: int
) -> tuple[ReferenceInterval, tuple[int, int]]:
    """The mesh, and how many nodes each part brings to it."""
    shares = [width / sum(widths) for width in widths]
    shortest = [
        s * np.diff(layer.mesh.vertices).min() for s, layer in zip(shares, pair, strict=True)
    ]
    left, right = (layer.mesh for layer in pair)
    thin = int(shares[1] < shares[0])
    if shares[thin] < NEGLIGIBLE_PART or shortest[thin] < SHORTEST_ELEMENT:
        return (left, (left.nodes.size, 0)) if thin else (right, (0, right.nodes.size))
    vertices = np.append(shares[0] * left.vertices, shares[0] + shares[1] * right.vertices[1:])
    vertices[-1] = 1.0
    return assemble(left.grid.degree, vertices, d), (left.nodes.size, right.nodes.size)
