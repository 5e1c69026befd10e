"""A batch of steps, unpacked from vectors of unknowns into physical quantities."""

from dataclasses import dataclass, replace

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.layout import FRONT, HEAT_LEFT, HEAT_SWEPT
from femthaw._discretisation.setup import Discretisation
from femthaw._discretisation.snapshot import Snapshot
from femthaw._problem.case import Case, density_ratio
from femthaw._problem.checks import ZERO_CELSIUS
from femthaw._result.stage import GAS_CONSTANT


@dataclass(frozen=True, eq=False)
class Batch:
    """Arrays with one row for each step. Temperatures count from the melting point."""

    start: Snapshot
    times: Array
    advance: Array  # of the front, since the start of the stage
    heat_in: Array  # since the start of the stage: at the left, at the right, and with swept gas
    fields: dict[str, Array]
    widths: dict[str, Array]
    means: dict[str, Array]
    molar_density: Array  # of the free gas

    def history(self, case: Case) -> Array:
        """The columns of a stage's history."""
        rows = np.empty((4, self.times.size))
        delta = density_ratio(case)
        np.minimum(self.start.s_wi + self.advance, case.length, out=rows[1])
        np.minimum(self.start.s_gw + (1 - delta) * self.advance, rows[1], out=rows[0])
        rows[2] = self.molar_density * case.gas.molar_mass
        kelvin = self.means.get("gas", 0.0) + (case.ice.melting_point + ZERO_CELSIUS)
        rows[3] = self.molar_density * GAS_CONSTANT * kelvin
        return rows.T

    def frames(self, melting_point: float, rows: slice | np.ndarray = slice(None)) -> Array:
        """The fields as [step, field, node], in °C."""
        frames = np.stack([values[rows] for values in self.fields.values()], axis=1)
        if melting_point:
            frames[:, : len(self.fields) - ("concentration" in self.fields)] += melting_point
        return frames

    def last_snapshot(self, case: Case) -> Snapshot:
        moved = self.start.moved(float(self.advance[-1]), density_ratio(case))
        return replace(moved, fields={name: rows[-1].copy() for name, rows in self.fields.items()})


def batch_of_steps(system: Discretisation, times: Array, ys: Array) -> Batch:
    start, advance = system.start, ys[:, FRONT].copy()
    fields = {name: ys[:, rows] for name, rows in system.rows.items()}
    widths = {name: start.width(name) + system.stretches[name] * advance for name in fields}
    means = {name: values @ system.tube.weights for name, values in fields.items()}
    henry = system.tube.henry.constant
    if "concentration" in fields and henry:
        # From Henry's law and not from the total, so that the gas budget is a real check.
        molar_density = fields["concentration"][:, 0] / henry
    else:
        molar_density = _free_gas(start, widths, means)
    heat_in = ys[:, HEAT_LEFT : HEAT_SWEPT + 1]
    return Batch(start, times, advance, heat_in, fields, widths, means, molar_density)


def batch_of_snapshot(snapshot: Snapshot, time: float, weights: Array) -> Batch:
    fields = {name: snapshot.fields[name][None] for name in snapshot.names}
    widths = {name: np.array([snapshot.width(name)]) for name in fields}
    means = {name: values @ weights for name, values in fields.items()}
    molar_density = _free_gas(snapshot, widths, means)
    return Batch(
        snapshot,
        np.array([time]),
        np.zeros(1),
        np.zeros((1, 3)),
        fields,
        widths,
        means,
        molar_density,
    )


def _free_gas(start: Snapshot, widths: dict[str, Array], means: dict[str, Array]) -> Array:
    if "gas" not in widths:
        return np.full_like(next(iter(widths.values())), np.nan)
    dissolved = widths.get("concentration", 0.0) * means.get("concentration", 0.0)
    return (start.total_moles - dissolved) / widths["gas"]
