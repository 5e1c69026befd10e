"""How far two runs of one problem are apart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

import numpy as np

from femthaw._arrays import Array
from femthaw._result.grid import Grid
from femthaw._result.outcome import Stop
from femthaw._result.result import Result
from femthaw._result.stage import FIRST_FACE, Stage

# Of the way through a stage. No mesh resolves the first instants after a jump.
SHARES = np.array([0.1, 0.3, 0.55, 0.8, 0.97])
FIRST_STAGES, LONGEST_STAGES, OPENING_STAGES = 2, 4, 3
INSTANT = 1e-4  # of the run; an earlier event counts as this late
BRIEF = 1e-2  # of the run; of a shorter stage, only the events and the saved fields count
YOUNG = 0.1  # of its greatest width; a thinner layer counts as this wide


@dataclass
class Sample:
    """A stage of a run at some times."""

    stage: Stage
    times: Array
    counts: np.ndarray  # which of those are compared; the others only show its skins
    is_saved: bool = False  # then only the fields are, however early


@dataclass
class Distance:
    """Relative, and the largest of its kind."""

    events: float = 0.0
    widths: float = 0.0
    fields: float = 0.0
    unmatched_events: int = 0
    worst_field: str = ""

    @property
    def in_rtol(self) -> float:
        """Of what `rtol` is about."""
        return max(self.events, self.widths)

    def shrunk(self, factor: float) -> "Distance":
        return replace(self, events=self.events / factor, widths=self.widths / factor)


def samples(run: Result, saved: Array | None = None) -> Iterator[Sample]:
    """Its first and its longest stages, and some of the `saved` times."""
    spans = np.array([(s.history.times[0], s.history.times[-1]) for s in run._outline])
    lengths, duration = spans[:, 1] - spans[:, 0], spans[-1, 1] - spans[0, 0]
    lasting = np.flatnonzero(lengths > INSTANT * duration).tolist()
    longest = sorted(lasting, key=lengths.__getitem__)[-LONGEST_STAGES:]
    chosen = dict.fromkeys({*lasting[:FIRST_STAGES], *longest}, SHARES)
    if run.stop in (Stop.T_END, Stop.STEADY, Stop.FAILED) and lengths[-1]:
        chosen[len(lengths) - 1] = np.append(SHARES, 1.0)
    for index, shares in chosen.items():
        times = np.minimum(spans[index, 0] + lengths[index] * shares, spans[index, 1])
        counts = (lengths[index] > BRIEF * duration) | (shares == 1)
        yield Sample(run._outline[index], times, counts)
    if saved is not None and saved.size:
        owners = np.searchsorted(spans[:, 0], saved, "right") - 1
        for index in np.unique(owners)[: FIRST_STAGES + LONGEST_STAGES]:
            own = saved[(owners == index) & (saved > spans[index, 0]) & (saved < spans[index, 1])]
            if own.size:
                times = own[np.unique(np.geomspace(1, own.size, SHARES.size).astype(int) - 1)]
                yield Sample(
                    run._outline[index], times, np.ones(times.size, dtype=bool), is_saved=True
                )


def opening_samples(run: Result) -> Iterator[Sample]:
    """Its first stages, however brief. They are not for comparing."""
    stages = (stage for stage in run._outline if stage.history.times.size > 1)
    for stage in islice(stages, OPENING_STAGES):
        first, last = stage.history.times[[0, -1]]
        yield Sample(stage, first + (last - first) * SHARES, np.zeros(SHARES.size, dtype=bool))


def distance(run: Result, other: Result, taken: list[Sample], with_fields: bool) -> Distance:
    """From the run that the samples were `taken` of."""
    found = Distance()
    start, end = run._stage_starts[0], float(run._outline[-1].history.times[-1])
    errors, found.unmatched_events = event_errors(run, other)
    if errors.size:
        elapsed = np.maximum([event.time - start for event in run.events], INSTANT * (end - start))
        relative = np.sort(errors / np.maximum(elapsed, np.finfo(float).tiny))
        found.events = float(
            relative[: max(relative.size - found.unmatched_events, 0)].max(initial=0)
        )
    if run.stop == other.stop == Stop.UNTIL:
        found.events = max(found.events, abs(other._span[1] - end) / (end - start or np.inf))
    elif Stop.UNTIL in (run.stop, other.stop):
        found.unmatched_events += 1
    thinning = sum(one.thinning_error for one in (run, other) if not one._history_is_whole)
    for sample in taken:
        twin = other._outline[max(np.searchsorted(other._stage_starts, sample.times.mean()) - 1, 0)]
        times, stage = sample.times, sample.stage
        first, last = twin.history.times[[0, -1]]
        shared = (times >= first) & (
            (times <= last) | (other.stop == Stop.STEADY and twin is other._outline[-1])
        )
        shared &= sample.counts
        if twin.materials != stage.materials or not shared.any():
            continue
        if not sample.is_saved:
            slack = thinning * (stage.faces[0, -1] - stage.faces[0, 0])
            found.widths = max(found.widths, _widths(stage, twin, times[shared], start, slack))
        if with_fields:
            size, name = _fields(run, stage, twin, times[shared])
            if size > found.fields:
                found.fields, found.worst_field = size, name
    return found


def event_errors(run: Result, other: Result) -> tuple[Array, int]:
    """For each event, the time to its counterpart; and how many events have none."""
    errors, unmatched = np.full(len(run.events), np.inf), 0
    for name in {event.name for event in (*run.events, *other.events)}:
        places = [index for index, event in enumerate(run.events) if event.name == name]
        own = np.array([run.events[index].time for index in places])
        theirs = np.array([event.time for event in other.events if event.name == name])
        unmatched += abs(own.size - theirs.size)
        if own.size == theirs.size:
            errors[places] = np.abs(own - theirs)
        elif theirs.size:
            after = np.minimum(np.searchsorted(theirs, own), theirs.size - 1)
            errors[places] = np.minimum(abs(own - theirs[after]), abs(own - theirs[after - 1]))
    return errors, unmatched


def _widths(stage: Stage, twin: Stage, times: Array, start: float, slack: float) -> float:
    own, theirs = (np.diff(s.history.at_times(times)[:, FIRST_FACE:]) for s in (stage, twin))
    every = np.vstack([np.diff(stage.faces[0]), own])
    sizes = np.maximum(
        np.maximum.accumulate(every)[1:], YOUNG * np.maximum(every.max(axis=0), stage.widest or 0.0)
    )
    # Late in a run, a layer is no more certain than the time of its birth.
    speeds = np.ptp(every, axis=0) / (times[-1] - stage.history.times[0] or np.inf)
    sizes = np.maximum(sizes, (stage.history.times[0] - start) * speeds)
    slack += 4 * np.spacing(np.abs(stage.faces[0]).max())
    return float(((np.abs(own - theirs) - slack) / np.maximum(sizes, slack)).max())


def _fields(run: Result, stage: Stage, twin: Stage, times: Array) -> tuple[float, str]:
    own, theirs = stage.frames.at_times(times), twin.frames.at_times(times)
    heat = stage.columns[len(stage.materials) - 1].stop
    zero = run.case.ice.melting_point
    warmest = max(np.abs(rows[..., :heat] - zero).max() for rows in (own, stage.frames.values[0]))
    twins = {f[:2]: (f, columns) for f, columns in zip(twin.fields, twin.columns, strict=True)}
    worst = (0.0, "")
    for one, columns in zip(stage.fields, stage.columns, strict=True):
        if one[:2] in twins:
            their_field, their_columns = twins[one[:2]]
            gaps = own[:, columns] - theirs[:, their_columns] @ transfer(their_field.grid, one.grid)
            size = warmest if one.name == "temperature" else np.abs(own[:, columns]).max()
            if size > 1e-9 * abs(zero):
                worst = max(worst, (float(np.abs(gaps).max() / size), one.name))
    return worst


@lru_cache(maxsize=64)
def transfer(source: Grid, target: Grid) -> Array:
    """The matrix that takes nodal values from one grid to the nodes of another."""
    return source.evaluate(np.eye(source.nodes.size), target.nodes)
