"""From a snapshot to the system of one stage."""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation import records
from femthaw._discretisation.accuracy import THIN, Accuracy
from femthaw._discretisation.border import Link
from femthaw._discretisation.compartment import Integral
from femthaw._discretisation.interfaces import KINDS, End, Front, GasSurface
from femthaw._discretisation.layout import COLUMNS, Border, new_band
from femthaw._discretisation.ledger import Ledger
from femthaw._discretisation.nurseries import nurseries
from femthaw._discretisation.plan import LEFT, Plan
from femthaw._discretisation.reference_interval import REACH
from femthaw._discretisation.snapshot import Snapshot
from femthaw._discretisation.span import volume
from femthaw._discretisation.system import Setting, StackSystem
from femthaw._problem import geometry
from femthaw._problem.boundaries import Surface
from femthaw._problem.problem import heat_of_fusion
from femthaw._schedule import Table

FIRST_GUESS_OF_WIDTH = 1e-6  # for a new layer, as a share of the thinnest other one


class Demands(NamedTuple):
    """The tolerances of a stage, and what it needs to know of the run."""

    front_tolerance: float
    field_tolerance: float
    temperature_scale: float
    birth_margin: float
    noise: float = 0.0  # K; temperatures this near a threshold may be beyond it by error alone
    start_time: float = 0.0
    end_time: float = 1e30


class Discretisation(NamedTuple):
    """The system of one stage, and the way between its unknowns and snapshots."""

    system: StackSystem
    plan: Plan

    @property
    def size(self) -> int:
        return self.system.band.held.size

    def start_content(self) -> Array:
        """The heat and moles of the snapshot as it is, jumps and all.

        Imposing the interface conditions first would lose heat of first order in the mesh size.
        """
        start, system, content = self.plan.start, self.system, np.zeros(self.size)
        z = content[system.setting.border :]
        for part in self.plan.parts:
            layer, moments = start.layers[part.layer], start.moments(part.layer)
            capacity = layer.material.heat_capacity if part.name == "temperature" else 1.0
            content[part.first : part.stop] += capacity * layer.mesh.stored(
                moments, layer.fields[part.name]
            )
        if self.plan.d:
            for index, first in enumerate(system.spans["moments"]):
                z[first : first + self.plan.d] = start.moments(index)[:-1]
        z[system.gases["density"]] = start.free_moles
        return content

    def first_guess(self) -> Array:
        plan, start, y = self.plan, self.plan.start, np.zeros(self.size)
        z = y[self.system.setting.border :]
        # At a contact, the thinner layer gives way: it holds the less heat.
        for part in sorted(plan.parts, key=lambda part: start.layers[part.layer].volume):
            layer = start.layers[part.layer]
            sealed = start.is_sealed(part.layer, part.name)
            y[part.first : part.stop] = layer.fields[part.name] * (layer.volume if sealed else 1.0)
        thinnest = min(width for _, width in start.extents if width)
        for (left, width), sources in zip(start.extents, plan.sources, strict=True):
            if not width:
                source = sources[LEFT] if sources[LEFT].unknown else sources[1 - LEFT]
                guess = FIRST_GUESS_OF_WIDTH * thinnest * geometry.area(plan.d, left)
                z[source.unknown] = guess / source.gain
        z[self.system.gases["density"]] = self.system.gases["first_density"]
        return y

    def snapshot(self, y: Array) -> Snapshot:
        """At the last accepted step."""
        start, z = self.plan.start, y[self.system.setting.border :]
        layers = [
            layer._replace(
                volume=float(volume(span, z)),
                fields={},
                largest=float(span.largest),
                widest=float(span.widest),
            )
            for layer, span in zip(start.layers, self.system.spans, strict=True)
        ]
        for part in self.plan.parts:
            layer = layers[part.layer]
            share = 1 / layer.volume if start.is_sealed(part.layer, part.name) else 1.0
            layer.fields[part.name] = share * y[part.first : part.stop]
        free = sum(z.item(gas.density) * layers[gas.layer].volume for gas in self.system.gases)
        return Snapshot(start.stack, tuple(layers), start.ends, free)


def discretise(start: Snapshot, table: Table, demands: Demands, ledger: Ledger) -> Discretisation:
    plan, stack = Plan(start), start.stack
    faces = range(len(start.layers) + 1)
    interfaces = [kind(plan, face) for face in faces for kind in KINDS if kind.applies(plan, face)]
    plan.seal_water()
    plan.link_shifts()
    rows = {
        kind: kind.RECORD.array([one.record(plan) for one in interfaces if type(one) is kind])
        for kind in (End, Front, GasSurface)
    }
    meshes = list(dict.fromkeys(layer.mesh for layer in start.layers))
    first_entries = accumulate((mesh.weights.size for mesh in meshes), initial=0)
    spans = records.spans(plan, demands.temperature_scale)
    compartments = records.compartments(plan, dict(zip(meshes, first_entries, strict=False)))
    multipliers = records.multipliers(plan)

    border, unknowns = plan.blocks[-1].stop, len(plan.is_volume)
    radiating = any(
        isinstance(end, Surface) and end.emissivity for end in (stack.left, stack.right)
    )
    system = StackSystem(
        setting=Setting.new(
            d=plan.d,
            border=border,
            anchor=start.ends[start.rests_on_the_right],
            from_right=start.rests_on_the_right,
            far_end=start.ends[1] if start.is_enclosed else math.nan,
            melting_point=stack.ice.melting_point,
            molar_mass=stack.gas.molar_mass,
            nonlinear=radiating or any(gas.law for gas in rows[GasSurface]),
            birth_margin=demands.birth_margin,
            last_step=math.inf,
        ),
        spans=spans,
        compartments=compartments,
        blocks=records.blocks(plan, demands.noise),
        ends=rows[End],
        fronts=rows[Front],
        gases=rows[GasSurface],
        multipliers=multipliers,
        nurseries=nurseries(plan, table),
        links=Link.array(plan.links),
        integrals=Integral.array(plan.integrals),
        law=records.melting_law(plan),
        scales=Accuracy.new(
            front_tolerance=demands.front_tolerance,
            field_tolerance=demands.field_tolerance,
            temperature_scale=demands.temperature_scale,
            thin_width=THIN * stack.thickness,
            start_time=demands.start_time,
            horizon=demands.end_time - demands.start_time,
            latent_heat=heat_of_fusion(stack),
            heat_capacity=sum(x.material.heat_capacity * x.volume for x in start.layers),
        ),
        ledger=ledger,
        matrices=_end_to_end([mesh.matrices for mesh in meshes]),
        weights=_end_to_end([mesh.weights for mesh in meshes]),
        knots=table.knots,
        coefficients=table.coefficients,
        band=new_band(border + max(unknowns + plan.tallies, REACH), plan.held),
        border=Border(
            equations=np.zeros((unknowns, unknowns)),
            step=np.ones(unknowns),
            unknowns=np.array([(b.unknowns + [0] * COLUMNS)[:COLUMNS] for b in plan.blocks]),
            is_volume=np.array(plan.is_volume),
        ),
    )
    return Discretisation(system, plan)


def _end_to_end(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays, dtype=arrays[0].dtype)
