"""From the rows of a stage to its `State` at any time."""

from dataclasses import replace
from functools import cached_property
from math import isnan, nan
from typing import Any

import numpy as np

from femthaw._arrays import Array
from femthaw._problem.case import Case
from femthaw._problem.problem import date_origin, density_ratio
from femthaw._problem.stack import dimension
from femthaw._result import measures
from femthaw._result.from_frames import amounts_in
from femthaw._result.profiles import Contents, LazyProfiles, Profiles
from femthaw._result.stage import (
    DISSOLVED_GAS,
    FIRST_FACE,
    GAS_DENSITY,
    HEAT_FLOW_LEFT,
    HEAT_FLOW_RIGHT,
    PRESSURE,
    STORED_HEAT,
    WATER_PRESSURE,
    Piece,
    Stage,
)
from femthaw._result.state import Extent, State

TIME_ROUNDING = 1e-13  # relative: a time this near a saved one, or an end of the run, is that time
SPEED_ROUNDING = 1e-10  # of a time or a position: a step must change both by more to give a speed


class States:
    def __init__(self, case: Any, stage: Stage, only_saved: bool, has_gas: bool) -> None:
        self.stage, self._case, self._only_saved = stage, case, only_saved
        self._geometry, self._density_ratio = getattr(case, "geometry", "slab"), density_ratio(case)
        self._tube_length = case.length if isinstance(case, Case) else None
        self._origin = date_origin(case)
        self.contents = _contents(case, stage, has_gas)
        numbers = np.arange(len(stage.materials) + 1.0)
        found = (own(case, stage.materials, numbers) for own in (measures.s_gw, measures.s_wi))
        self._named_faces = [None if isnan(face) else int(face) for face in found]

    def at(self, t: float) -> State:
        """In plain Python, and leaving what it can for later: programs call this in loops."""
        materials, history, contents = self.stage.materials, self.stage.history, self.contents
        step = history.step_of(t)
        piece, frames = history.piece(step), self._frames(t)
        row = piece.at(t).tolist()
        faces = row[FIRST_FACE:]
        if faces != sorted(faces):
            faces = measures.in_order(np.array([faces]))[0].tolist()
        surface, front = self._named_faces
        state = State(
            t=t,
            layers=tuple(map(Extent, materials, faces, faces[1:])),
            s_gw=nan if surface is None else faces[surface],
            s_wi=nan if front is None else faces[front],
            gas_density=row[GAS_DENSITY],
            pressure=row[PRESSURE],
            water_pressure=row[WATER_PRESSURE],
            melt_fraction=measures.molten_share(contents.d, self._density_ratio, materials, faces),
            length=self._tube_length or faces[-1] - faces[0],
            heat_flow_left=row[HEAT_FLOW_LEFT],
            heat_flow_right=row[HEAT_FLOW_RIGHT],
            stored_heat=row[STORED_HEAT],
            dissolved_gas=row[DISSOLVED_GAS],
            _motion=(piece, t) if self._is_sound[step] else self._motion_near(step),
            _origin=self._origin,
            _geometry=self._geometry,
            _conductivities=contents.conductivities,
            _profiles=frames and LazyProfiles(contents, faces, frames, t),
        )
        if isnan(state.stored_heat) and frames and self._tube_length:  # a saved time in an old file
            found = amounts_in(self._case, materials, np.array([t]), *self.over(np.array([t])))
            amounts: dict[str, Any] = {name: float(own[0]) for name, own in found.items()}
            return replace(state, **amounts)
        return state

    def over(self, times: Array) -> tuple[Array, Profiles]:
        """The faces and the fields, each with a row for each time. All must have been kept."""
        faces = measures.in_order(self.stage.history.at_times(times)[:, FIRST_FACE:])
        frames = self.stage.frames
        rows = frames.values[self.saved_rows(times)] if self._only_saved else frames.at_times(times)
        return faces, self.contents.profiles(faces, rows)

    def saved_rows(self, times: Any) -> Any:
        """The frame of each time under `save_at`, or −1."""
        saved = self.stage.frames.times
        if not saved.size:
            return np.full(np.shape(times), -1)
        rows = saved.searchsorted(times * (1 + TIME_ROUNDING), "right") - 1
        is_kept = saved[rows] >= times * (1 - TIME_ROUNDING)
        return np.where(is_kept, np.minimum(rows, saved.searchsorted(times)), -1)

    def _frames(self, t: float) -> Piece | None:
        frames = self.stage.frames
        if not self._only_saved:
            return frames.piece(frames.step_of(t))
        row = int(self.saved_rows(t))
        return None if row < 0 else Piece([t], frames.values[[row]])

    def _motion_near(self, step: int) -> tuple[Piece, float] | None:
        """That of the next sound step, or else of the last."""
        history, sound = self.stage.history, self._sound_steps
        if not sound.size:
            return None
        piece = history.piece(int(sound[sound[:-1].searchsorted(step)]))
        return piece, piece.times[-1]

    @cached_property
    def _sound_steps(self) -> np.ndarray:
        return np.flatnonzero(self._is_sound)

    @cached_property
    def _is_sound(self) -> np.ndarray:
        """Whether each row ends a step long enough for its motion to stand clear of rounding."""
        times, faces = self.stage.history.times, self.stage.faces
        if times.size == 1:
            return np.array([False])
        fronts = faces[:, measures.front_faces(self.stage.materials)]
        steps, moves = np.diff(times), np.abs(np.diff(fronts, axis=0)).max(axis=1, initial=0.0)
        moves = np.maximum(moves, steps * moves.sum() / steps.sum())  # a front may rest for a while
        sound = moves > SPEED_ROUNDING * np.abs(faces[0]).max()
        sound &= steps > SPEED_ROUNDING * times[1:]
        sound[0] = False  # it takes up any jump at the start
        return np.append(False, sound | (steps >= steps.max() / 10))


def _contents(case: Any, stage: Stage, has_gas: bool) -> Contents:
    held = {(field.layer, field.name) for field in stage.fields}
    zeros = [
        (layer, name)
        for layer, material in enumerate(stage.materials)
        for name in ("concentration", "solute")[0 if has_gas else 1 :]
        if material == "water" and (layer, name) not in held
    ]
    conductivities = tuple(own.conductivity for own in measures.substances(case, stage.materials))
    fields = list(zip(stage.fields, stage.columns, strict=True))
    return Contents(dimension(case), fields, zeros, conductivities)
