"""Whether the mesh resolves the fields."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.accuracy import DILUTE
from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._discretisation.snapshot import initial_fields
from femthaw._problem.case import Case
from femthaw._result.grid import Grid

TOLERATED_ERROR = 1e-2  # of the field's scale
TOLERATED_NEGATIVE = 1e-2  # of the largest concentration
# After a jump in the data no mesh resolves the first instants, so a fault must last this long:
LASTING_SHARE_OF_STAGE = 0.02
LASTING_SHARE_OF_RUN = 1e-6  # too, unless a front moves: its event would be mistimed
SAMPLES_PER_BATCH = 24
INITIAL_SAMPLES = 2001
NEGATIVE = "negative"
_LABELS = {
    "gas": "the temperature of the gas",
    "water": "the temperature of the water",
    "ice": "the temperature of the ice",
    "concentration": "the dissolved gas",
}


@lru_cache(maxsize=32)
def _error_stencils(interval: ReferenceInterval) -> tuple[np.ndarray, Array]:
    """Nodes and weights that estimate the interpolation error, by divided differences."""
    degree, nodes = interval.degree, interval.nodes
    stencils = np.arange(nodes.size - degree - 1)[:, None] + np.arange(degree + 2)
    points = nodes[stencils]
    gaps = points[:, :, None] - points[:, None, :] + np.eye(degree + 2)
    element = degree * (points[:, -1] - points[:, 0]) / (degree + 1)
    peak = 1 / 4 if degree == 1 else 3**0.5 / 36  # of the product of (ξ − node) in a unit element
    return stencils, peak * element[:, None] ** (degree + 1) / gaps.prod(axis=2)


@dataclass
class _Fault:
    duration: float = 0.0
    size: float = 0.0
    time: float = 0.0


class ResolutionMonitor:
    def __init__(self, interval: ReferenceInterval) -> None:
        self._interval = interval
        self._in_stage: dict[str, _Fault] = {}
        self._lasting: dict[str, _Fault] = {}
        self._stage_start = self._latest = 0.0
        self._has_front = False
        self._lost: str | None = None

    def begin_stage(self, time: float) -> None:
        self._close_stage()
        self._stage_start = self._latest = time

    def add(self, times: Array, fields: dict[str, Array], scales: dict[str, float]) -> None:
        """Look at a few steps, spread evenly in time."""
        duration = times[-1] - self._latest
        wanted = self._latest + duration * (np.arange(SAMPLES_PER_BATCH) + 0.5) / SAMPLES_PER_BATCH
        rows = np.minimum(np.searchsorted(times, wanted), times.size - 1)
        samples = {name: values[rows] for name, values in fields.items()}
        self._note(self._in_stage, times[rows], samples, scales, duration / SAMPLES_PER_BATCH)
        self._latest, self._has_front = times[-1], {"water", "ice"} <= fields.keys()

    def add_saved(self, times: Array, fields: dict[str, Array], scales: dict[str, float]) -> None:
        """Look at frames that the user asked for, where a fault counts however short it lasts."""
        self._note(self._lasting, times, fields, scales, np.inf)

    def note_lost_layer(self, layer: str) -> None:
        self._lost = layer

    def messages(self, run_duration: float, overdrawn: bool) -> list[str]:
        """Where the gas was `overdrawn`, it is the model that goes negative, on any mesh."""
        self._close_stage()
        if overdrawn:
            self._lasting.pop(NEGATIVE, None)
        elements = (self._interval.nodes.size - 1) // self._interval.degree
        remedy = f"Solve again with elements={4 * elements}"
        remedy += " and degree=2." if self._interval.degree == 1 else "."
        lost = (
            f"The first {self._lost} is too thin for the mesh beside it: it vanishes at once, "
            f"where it might last a short time or survive. {remedy}"
        )
        return [lost] * bool(self._lost) + [
            f"The concentration goes negative, by {fault.size:.0%} of its largest value at "
            f"t={fault.time:.4g} s, because the mesh is too coarse. {remedy}"
            if name == NEGATIVE
            else f"The mesh does not resolve a boundary layer in {_LABELS[name]}: its error is "
            f"{fault.size:.0%} or more at t={fault.time:.4g} s. {remedy}"
            for name, fault in self._lasting.items()
            if fault.duration > LASTING_SHARE_OF_RUN * run_duration
        ]

    def _note(
        self,
        faults: dict[str, _Fault],
        times: Array,
        samples: dict[str, Array],
        scales: dict[str, float],
        duration_each: float,
    ) -> None:
        stencils, weights = _error_stencils(self._interval)
        values = np.array([samples[name] / scales[name] for name in samples])
        if "concentration" in samples:  # it can fall by decades as the gas expands
            values[-1] /= np.abs(values[-1]).max(axis=1, keepdims=True) + DILUTE
        errors = np.abs(np.einsum("fsnk,nk->fsn", values[:, :, stencils], weights)).max(axis=2)
        checks = [(name, row, TOLERATED_ERROR) for name, row in zip(samples, errors, strict=True)]
        if "concentration" in samples:
            checks.append((NEGATIVE, -values[-1].min(axis=1), TOLERATED_NEGATIVE))
        for name, sizes, tolerated in checks:
            worst = sizes.argmax()
            if sizes[worst] > tolerated:
                fault = faults.setdefault(name, _Fault())
                fault.duration += duration_each * np.count_nonzero(sizes > tolerated)
                if sizes[worst] > fault.size:
                    fault.size, fault.time = sizes[worst], times[worst]

    def _close_stage(self) -> None:
        for name, fault in self._in_stage.items():
            lasting = fault.duration > LASTING_SHARE_OF_STAGE * (self._latest - self._stage_start)
            if self._has_front:
                fault.duration = np.inf
            if lasting and fault.duration > self._lasting.get(name, _Fault()).duration:
                self._lasting[name] = fault
        self._in_stage = {}


def initial_data_messages(
    case: Case, interval: ReferenceInterval, on_mesh: dict[str, Array]
) -> list[str]:
    """Warn of initial functions with features that fall between the nodes."""
    functions = [name for name in on_mesh if callable(getattr(case.initial, name))]
    if not functions:
        return []
    xi = np.linspace(0, 1, INITIAL_SAMPLES)
    grid, fine = Grid(interval.nodes, interval.degree), initial_fields(case, xi)
    return [
        f"The mesh does not resolve initial.{name}: it misses {missed / size:.0%} of its size. "
        "Solve again with more elements, or smooth the function."
        for name in functions
        if (missed := np.abs(grid.evaluate(on_mesh[name], xi) - fine[name]).max())
        > TOLERATED_ERROR * (size := np.abs(fine[name]).max())
    ]
