"""Whether the mesh resolves the fields."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from femthaw._arrays import Array, highest, lowest
from femthaw._problem.stack import Stack
from femthaw._problem.start import InitialLayer, initial_field
from femthaw._recording.batch import Batch, Layout
from femthaw._result.grid import Grid
from femthaw._result.measures import front_faces

TOLERATED_ERROR = 1e-2  # of the field's scale
TOLERATED_NEGATIVE = 1e-2  # of the largest concentration
DILUTE = 1e-4  # of the largest concentration so far; below it, errors count as absolute
# After a jump in the data no mesh resolves the first instants, so a fault must last this long:
LASTING_SHARE_OF_STAGE = 0.02
LASTING_SHARE_OF_RUN = 1e-6  # too, unless a front moves: its event would be mistimed
SAMPLES_PER_BATCH = 24
SAMPLE_SHARES = (np.arange(SAMPLES_PER_BATCH) + 0.5) / SAMPLES_PER_BATCH
NOTICEABLE_CORE = 3e-3  # of its radius; the time left to it goes as the square of that
INITIAL_SAMPLES = 2001
NEGATIVE = "negative"
_LABELS = {"concentration": "the dissolved gas", "solute": "the solute"}


def _error_stencils(grid: Grid) -> tuple[np.ndarray, Array]:
    """Nodes and weights that estimate the interpolation error, by divided differences."""
    degree, nodes = grid.degree, grid.nodes
    stencils = np.arange(nodes.size - degree - 1)[:, None] + np.arange(degree + 2)
    points = nodes[stencils]
    gaps = points[:, :, None] - points[:, None, :] + np.eye(degree + 2)
    element = degree * (points[:, -1] - points[:, 0]) / (degree + 1)
    peak = 1 / 4 if degree == 1 else 3**0.5 / 36  # of the product of (ξ − node) in a unit element
    return stencils, peak * element[:, None] ** (degree + 1) / gaps.prod(axis=2)


@lru_cache(maxsize=32)
def _frame_stencils(grids: tuple[Grid, ...]) -> tuple[np.ndarray, Array, np.ndarray, np.ndarray]:
    """Those of all fields of a frame, and where each field's stencils and nodes begin."""
    stencils, weights = zip(*map(_error_stencils, grids), strict=True)
    first_stencils = np.cumsum([0, *map(len, stencils[:-1])])
    first_nodes = np.cumsum([0, *(grid.nodes.size for grid in grids[:-1])])
    shifted = [own + first for own, first in zip(stencils, first_nodes, strict=True)]
    return np.concatenate(shifted), np.concatenate(weights), first_stencils, first_nodes


@dataclass
class _Fault:
    duration: float = 0.0
    size: float = 0.0
    time: float = 0.0


class ResolutionMonitor:
    def __init__(self) -> None:
        self._in_stage: dict[str, _Fault] = {}
        self._lasting: dict[str, _Fault] = {}
        self._stage_start = self._latest = 0.0
        self._has_front = False
        self._lost: list[str] = []
        self.watches = True

    def begin_stage(self, time: float) -> None:
        self._close_stage()
        self._stage_start = self._latest = time

    def add(self, batch: Batch) -> None:
        """Look at a few steps, spread evenly in time."""
        if not self.watches:
            return
        times, duration = batch.times, batch.times[-1] - self._latest
        rows = times[:-1].searchsorted(self._latest + duration * SAMPLE_SHARES)
        _note(self._in_stage, batch, rows, duration / SAMPLES_PER_BATCH)
        self._latest, self._has_front = times[-1], bool(front_faces(batch.layout.materials))

    def add_saved(self, batch: Batch) -> None:
        """Look at frames that the user asked for, where a fault counts however short it lasts."""
        if self.watches:
            _note(self._lasting, batch, np.arange(batch.times.size), np.inf)

    def note_lost_layer(self, layer: str) -> None:
        self._lost.append(
            f"The first {layer} is too thin for the mesh beside it: it vanishes at once, "
            "where it might last a short time or survive."
        )

    def note_lost_core(self, share: float) -> None:
        if share > NOTICEABLE_CORE:
            self._lost.append(
                f"The mesh cannot follow the core below {share:.1%} of its radius: it goes early."
            )

    def lost_messages(self, remedy: str) -> list[str]:
        return [f"{lost} {remedy}" for lost in dict.fromkeys(self._lost)]

    def messages(self, run_duration: float, overdrawn: bool, remedy: str) -> list[str]:
        """Where the gas was `overdrawn`, it is the model that goes negative, on any mesh."""
        self._close_stage()
        if overdrawn:
            self._lasting.pop(NEGATIVE, None)
        return [
            f"The concentration goes negative, by {fault.size:.0%} of its largest value at "
            f"t={fault.time:.4g} s, because the mesh is too coarse. {remedy}"
            if label == NEGATIVE
            else f"The mesh does not resolve a boundary layer in {label}: its error is "
            f"{fault.size:.0%} or more at t={fault.time:.4g} s. {remedy}"
            for label, fault in self._lasting.items()
            if fault.duration > LASTING_SHARE_OF_RUN * run_duration
        ]

    def _close_stage(self) -> None:
        for label, fault in self._in_stage.items():
            lasting = fault.duration > LASTING_SHARE_OF_STAGE * (self._latest - self._stage_start)
            if self._has_front:
                fault.duration = np.inf
            if lasting and fault.duration > self._lasting.get(label, _Fault()).duration:
                self._lasting[label] = fault
        self._in_stage = {}


def _note(faults: dict[str, _Fault], batch: Batch, rows: np.ndarray, duration_each: float) -> None:
    layout, frames, layers = batch.layout, batch.frames.take(rows, 0), len(batch.layout.materials)
    stencils, weights, first_stencils, first_nodes = _frame_stencils(
        tuple(field.grid for field in layout.fields)
    )
    errors = np.abs(np.einsum("snk,nk->sn", frames.take(stencils, 1), weights))
    errors = np.maximum.reduceat(errors, first_stencils, axis=1)
    errors[:, :layers] /= batch.temperature_scale
    if len(layout.fields) > layers:  # what is dissolved can fall by decades, as the gas expands
        least, most = (
            extreme.reduceat(frames, first_nodes[layers:], axis=1)
            for extreme in (np.minimum, np.maximum)
        )
        sizes = np.maximum(most, -least) + DILUTE * batch.scales[layers:]
        errors[:, layers:] /= sizes
        if lowest(least) < 0:
            negative = (-least / sizes).max(axis=1)
            _add(faults, NEGATIVE, batch.times[rows], negative, TOLERATED_NEGATIVE, duration_each)
    if highest(errors) > TOLERATED_ERROR:
        labels = _labels(layout)
        for label in dict.fromkeys(labels):
            worst = errors[:, np.equal(labels, label)].max(axis=1)
            _add(faults, label, batch.times[rows], worst, TOLERATED_ERROR, duration_each)


def _labels(layout: Layout) -> list[str]:
    return [
        _LABELS.get(field.name, f"the temperature of the {layout.materials[field.layer]}")
        for field in layout.fields
    ]


def _add(
    faults: dict[str, _Fault], label: str, times: Array, sizes: Array, limit: float, each: float
) -> None:
    worst = sizes.argmax()
    if sizes[worst] > limit:
        fault = faults.setdefault(label, _Fault())
        fault.duration += each * np.count_nonzero(sizes > limit)
        if sizes[worst] > fault.size:
            fault.size, fault.time = sizes[worst], times[worst]


def initial_data_messages(stack: Stack, layer: InitialLayer, grid: Grid) -> list[str]:
    """Warn of initial functions with features that fall between the nodes."""
    messages = []
    for name in (name for name, value in layer.values.items() if callable(value)):
        xi = np.linspace(0, 1, INITIAL_SAMPLES)
        on_mesh, fine = (initial_field(stack, layer, name, at) for at in (grid.nodes, xi))
        missed, size = np.abs(grid.evaluate(on_mesh, xi) - fine).max(), np.abs(fine).max()
        if missed > TOLERATED_ERROR * size:
            messages.append(
                f"The mesh does not resolve {layer.labels[name]}: it misses {missed / size:.0%} of "
                "its size. Solve again with more elements, or smooth the function."
            )
    return messages
