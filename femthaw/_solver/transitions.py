"""From the end of one stage to the start of the next: a layer appears, or one vanishes."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femthaw._discretisation.births import BIRTH_MARGIN
from femthaw._discretisation.first_snapshot import normalised
from femthaw._discretisation.meshing import Mesher
from femthaw._discretisation.snapshot import Snapshot, Stratum
from femthaw._errors import SolverError
from femthaw._problem.problem import density_ratio, heat_of_fusion
from femthaw._problem.stack import gas_surface, has_centre
from femthaw._result.measures import front_faces
from femthaw._result.outcome import Event

LARGEST_BIRTH_MARGIN = 1e-4  # the margin is raised tenfold whenever a new layer cannot grow


class Start(NamedTuple):
    """How a stage begins."""

    snapshot: Snapshot
    time: float
    remainder: float = 0.0
    events: tuple[Event, ...] = ()
    melted: float = 0.0  # the volume of ice that the event itself took
    trapped_gas: float = 0.0  # moles that it left in the ice
    birth_margin: float = BIRTH_MARGIN
    tentative: bool = False  # it enters the record only once its first step stands
    retreat: Start | None = None  # the start without a new layer, in case that cannot grow


def birth(before: Start, parent: int, face: int, mesher: Mesher) -> Start:
    """Add a layer of no width at a face of the parent. Water that meets the gas is saturated."""
    old, stack = before.snapshot, before.snapshot.stack
    kind = "ice" if old.kinds[parent] == "water" else "water"
    if before.birth_margin > LARGEST_BIRTH_MARGIN:
        raise SolverError(
            f"The run failed at t={before.time:.9g} s: new {kind} cannot grow. Try more elements."
        )
    kinds = (*old.kinds[:face], kind, *old.kinds[face:])
    extents = [*old.extents[:face], (old.faces[face], 0.0), *old.extents[face:]]
    mesh = mesher.mesh(stack, getattr(stack, kind), kinds, extents, face)
    fields = {"temperature": np.zeros(mesh.nodes.size)}
    new = old.with_layers(face, face, Stratum(kind, getattr(stack, kind), 0.0, mesh, fields))
    if new.wet_by_gas == face:
        density = old.free_moles / old.layers[old.kinds.index("gas")].volume
        fields["concentration"] = np.full(mesh.nodes.size, stack.gas.henry * density)
    unrecorded = before.events if before.tentative else ()
    before = before._replace(events=unrecorded, melted=0.0, trapped_gas=0.0, tentative=True)
    return before._replace(
        snapshot=normalised(new),
        events=(*unrecorded, Event(f"{kind}_formed", before.time, old.faces[face])),
        retreat=before._replace(birth_margin=10 * before.birth_margin),
    )


def death(before: Start, index: int, whole: bool = False) -> Start:
    """Turn a layer's last sliver into its neighbour.

    Its latent heat is dropped, as paying for it could bring the layer back at once. That of a
    `whole` layer, or of a core, is too much to drop.
    """
    old, stack = before.snapshot, before.snapshot.stack
    layer = old.layers[index]
    unrecorded = before.events if before.tentative else ()
    before = before._replace(tentative=False, retreat=None, melted=0.0, trapped_gas=0.0)
    is_core = index == 0 and has_centre(stack)
    if layer.kind == "gas":
        far_face = 2 * index + 1 - (gas_surface(old.kinds) or (0, 0))[1]
        event = Event("gas_gone", before.time, old.faces[far_face])
        return before._replace(events=(event,))

    melted = layer.volume if layer.kind == "ice" else -layer.volume / density_ratio(stack)
    heir = index - 1 if index in front_faces(old.kinds) else index + 1
    new = _without(old, index, heir, melted)
    heir -= heir > index
    if is_core:
        new = _stretched_to_the_centre(old, new)
    new = _with_moles_of(old, new, index)
    if whole or is_core:
        surplus = old.sensible_heat() - new.sensible_heat() - heat_of_fusion(stack) * melted
        new = _heated(new, heir, surplus, None if is_core else 0 if heir == index else -1)
    released = old.integral(index, "concentration")
    if "gas" in new.kinds:
        new, released = replace(new, free_moles=new.free_moles + released), 0.0
    event = Event(f"{layer.kind}_gone", before.time, new.faces[index])
    return before._replace(
        snapshot=normalised(new),
        events=(*unrecorded, event),
        melted=melted,
        trapped_gas=released,
    )


def core_is_collapsing(snapshot: Snapshot) -> bool:
    """Whether the centre holds a shrunken bubble or grain, which its curvature makes unstable."""
    stack, core = snapshot.stack, snapshot.layers[0]
    if not (has_centre(stack) and stack.surface_tension):
        return False
    grain = set(snapshot.kinds[:2]) == {"ice", "water"} and stack.surface_tension.ice
    bubble = core.kind == "gas" and stack.surface_tension.gas
    return bool(grain or bubble) and core.volume < core.largest / 2


def outweighed_layer(snapshot: Snapshot) -> int | None:
    """The layer that the jumps at the fronts would wipe out, if any.

    The two nodes at a front give up their heat at once, however short the step.
    """
    stack, gains = snapshot.stack, np.zeros(len(snapshot.layers))
    for face in front_faces(snapshot.kinds):
        heat = 0.0
        for index, node in ((face - 1, -1), (face, 0)):
            layer = snapshot.layers[index]
            capacity = layer.material.heat_capacity * snapshot.node_volumes(index)[node]
            heat += capacity * layer.fields["temperature"][node]
        for index in (face - 1, face):
            gain = density_ratio(stack) if snapshot.kinds[index] == "water" else -1.0
            gains[index] += gain * heat / heat_of_fusion(stack)
    if snapshot.is_enclosed:
        gains[snapshot.kinds.index("gas")] = -gains.sum()
    elif (wet := snapshot.wet_by_gas) is not None:  # and the node at its surface takes in gas
        gas = snapshot.kinds.index("gas")
        node, density = 0 if gas < wet else -1, snapshot.free_moles / snapshot.layers[gas].volume
        held = snapshot.layers[wet].fields.get("concentration", [0.0])[node]
        gains[gas] = (held / density - stack.gas.henry) * snapshot.node_volumes(wet)[node]
    shares = [
        gain / layer.volume if layer.volume and "solute" not in layer.fields else 0.0
        for gain, layer in zip(gains, snapshot.layers, strict=True)
    ]
    return int(np.argmin(shares)) if min(shares) <= -1 else None


def _without(old: Snapshot, index: int, heir: int, melted: float) -> Snapshot:
    gained = density_ratio(old.stack) * melted if melted > 0 else -melted
    changes = {heir: gained}
    if old.is_enclosed:
        changes[old.kinds.index("gas")] = old.layers[index].volume - gained
    layers = (
        layer._replace(volume=layer.volume + changes[place]) if place in changes else layer
        for place, layer in enumerate(old.layers)
        if place != index
    )
    return old.with_layers(0, len(old.layers), *layers)


def _stretched_to_the_centre(old: Snapshot, new: Snapshot) -> Snapshot:
    """A core of no volume to speak of still has a radius, so the fields keep their places."""
    layer, (left, width) = new.layers[0], old.extents[1]
    xi = np.clip((layer.mesh.nodes * new.extents[0][1] - left) / width, 0, 1)
    fields = {name: layer.mesh.grid.evaluate(u, xi) for name, u in layer.fields.items()}
    return new.with_layer(0, layer._replace(fields=fields))


def _with_moles_of(old: Snapshot, new: Snapshot, removed: int) -> Snapshot:
    for index, layer in enumerate(new.layers):
        for name in layer.dissolved:
            had, has = old.integral(index + (index >= removed), name), new.integral(index, name)
            if had != has and has:
                scaled = layer.fields[name] * (had / has)
                new = new.with_layer(index, new.layers[index].with_field(name, scaled))
    return new


def _heated(snapshot: Snapshot, index: int, heat: float, node: int | None) -> Snapshot:
    """Put heat into one node of a layer, or spread it between the layer's faces."""
    layer = snapshot.layers[index]
    shape = layer.mesh.nodes * (1 - layer.mesh.nodes)
    if node is not None:
        shape = np.zeros(shape.size)
        shape[node] = 1.0
    rise = heat / (layer.material.heat_capacity * snapshot.node_volumes(index) @ shape)
    warmer = layer.fields["temperature"] + rise * shape
    return snapshot.with_layer(index, layer.with_field("temperature", warmer))
