"""From the end of one stage to the start of the next."""

from __future__ import annotations

from dataclasses import dataclass, replace

from femthaw._arrays import Array
from femthaw._discretisation.events import BIRTH_MARGIN, VANISHED
from femthaw._discretisation.snapshot import Snapshot
from femthaw._errors import SolverError
from femthaw._problem.case import Case, density_ratio, heat_of_fusion

LARGEST_BIRTH_MARGIN = 1e-4  # the margin is raised tenfold whenever a new layer cannot grow


@dataclass(frozen=True, eq=False)
class Start:
    """How a stage begins."""

    snapshot: Snapshot
    time: float
    remainder: float = 0.0
    event: str | None = None
    front_jump: float = 0.0
    birth_margin: float = BIRTH_MARGIN
    tentative: bool = False  # it enters the record only once its first step stands
    retreat: Start | None = None  # the start without a new layer, in case that cannot grow


def birth(case: Case, before: Start) -> Start:
    layer = "ice" if "water" in before.snapshot.fields else "water"
    if before.birth_margin > LARGEST_BIRTH_MARGIN:
        raise SolverError(
            f"The run failed at t={before.time:.9g} s: new {layer} cannot grow. Try more elements."
        )
    before = replace(before, event=None, front_jump=0.0, tentative=True)
    return replace(
        before,
        snapshot=before.snapshot.with_new(layer, case.gas.henry),
        event=f"{layer}_formed",
        retreat=replace(before, birth_margin=10 * before.birth_margin),
    )


def death(case: Case, before: Start, layer: str, weights: Array | None = None) -> Start:
    """Drop the layer's last sliver. With `weights`, its neighbour pays for the heat of it."""
    snapshot = before.snapshot
    if layer == "gas":
        return replace(before, event="gas_gone")
    if weights is None:
        snapshot = snapshot.without(layer, density_ratio(case))
    else:
        snapshot = snapshot.absorbing(layer, case, weights)
    jump = snapshot.s_wi - before.snapshot.s_wi
    return replace(before, snapshot=snapshot, event=f"{layer}_gone", front_jump=jump)


def outweighed_layer(case: Case, snapshot: Snapshot, weights: Array) -> str | None:
    """The layer that a jump at the front would wipe out, if any.

    The two nodes at the front give up their heat at once, however short the step.
    """
    if not snapshot.has_front:
        return None
    heat = sum(
        getattr(case, name).heat_capacity
        * snapshot.width(name)
        * (weights[node] * snapshot.fields[name][node])
        for name, node in (("water", -1), ("ice", 0))
    )
    advance = heat / heat_of_fusion(case)
    moved = snapshot.moved(advance, density_ratio(case))
    layer = min(snapshot.layers, key=lambda name: moved.width(name) / snapshot.width(name))
    return layer if moved.width(layer) <= 0 else None


def negligible_layer(case: Case, snapshot: Snapshot, temperature: float) -> str | None:
    """Water or ice so thin that its latent heat is lost in the rounding of the sensible heat."""
    if not snapshot.has_front:
        return None
    layer = min("water", "ice", key=snapshot.width)
    latent = heat_of_fusion(case) * snapshot.width(layer)
    sensible = case.water.heat_capacity * case.length * temperature
    return layer if latent <= VANISHED * sensible else None
