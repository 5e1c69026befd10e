"""A whole run, and the questions that can be asked of it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femthaw._arrays import Array
from femthaw._errors import CaseError, ModelWarning
from femthaw._problem import notices, times
from femthaw._problem.dates import date_after, date_text
from femthaw._problem.problem import date_origin
from femthaw._problem.times import Time, Times
from femthaw._result import measures
from femthaw._result.crossing import Condition, Crossing, check_condition
from femthaw._result.deferred import without_heat_flows
from femthaw._result.outcome import Budget, Event, Stats, Stop
from femthaw._result.profiles import positions, sample
from femthaw._result.stage import SCALARS, Stage
from femthaw._result.state import State, not_kept
from femthaw._result.states import TIME_ROUNDING, States
from femthaw._spelling import SuggestsAttributes, suggests_keywords

VALUES_AT_ONCE = 2**17  # of a field: more would leave the processor's cache


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(SuggestsAttributes):
    case: Any  # a Case or a Stack; whoever solved it knows which
    numerics: dict[str, Any]
    events: list[Event]
    stop: Stop
    budget: Budget
    stats: Stats
    warnings: tuple[str, ...] = ()
    overheat_time: float | None = None
    thinning_error: float = 0.0
    _stages: Sequence[Stage]
    _saved_times: Array | None = None
    _history_is_whole: bool = False  # then `thinning_error` is about the fields alone

    @property
    def melt_time(self) -> float | None:
        """When the last ice first goes, in s; or None."""
        return self._last_goes("ice")

    @property
    def freeze_time(self) -> float | None:
        """When the last water first goes, in s; or None."""
        return self._last_goes("water")

    @property
    def partial(self) -> bool:
        """Whether the run was cut short by Ctrl-C or a failure."""
        return self.stop in (Stop.INTERRUPTED, Stop.FAILED)

    @cached_property
    def t(self) -> Array:
        """The times of the steps in s, strictly increasing."""
        return self._joined([stage.history.times for stage in self._stages])

    @cached_property
    def s_gw(self) -> Array:
        """The surface of the gas in m, at the times `t`; see `State`."""
        return self._measure(partial(measures.s_gw, self.case))

    @cached_property
    def s_wi(self) -> Array:
        """The leftmost front in m, at the times `t`; see `State`."""
        return self._measure(partial(measures.s_wi, self.case))

    @cached_property
    def melt_fraction(self) -> Array:
        """The mass of the water over that of water and ice, at the times `t`."""
        return self._measure(partial(measures.melt_fraction, self.case))

    def thickness(self, material: str) -> Array:
        """Of all the "gas", "water", "ice" or "solid" in m, at the times `t`."""
        return self._measure(partial(measures.thickness, material))

    @cached_property
    def gas_density(self) -> Array:
        """In kg/m³, at the times `t`."""
        return self._column("gas_density")

    @cached_property
    def pressure(self) -> Array:
        """Of the gas in Pa, at the times `t`."""
        return self._column("pressure")

    @cached_property
    def water_pressure(self) -> Array:
        """In Pa, at the times `t`."""
        return self._column("water_pressure")

    @cached_property
    def heat_flow_left(self) -> Array:
        """Into the stack in W, at the times `t`; see `State`."""
        return self._column("heat_flow_left")

    @cached_property
    def heat_flow_right(self) -> Array:
        """Into the stack in W, at the times `t`; see `State`."""
        return self._column("heat_flow_right")

    @cached_property
    def stored_heat(self) -> Array:
        """Sensible and latent in J, at the times `t`; see `State`."""
        return self._column("stored_heat")

    @cached_property
    def dissolved_gas(self) -> Array:
        """In all the water in mol, at the times `t`; see `State`."""
        return self._column("dissolved_gas")

    @property
    def final(self) -> State:
        """The state in which the run ended."""
        return self.at(self._stages[-1].history.times[-1])

    def at(self, t: Time) -> State:
        """The state at any time of the run; at the time of an event, the state just after it."""
        first, last = self._span
        if isinstance(t, (float, int)) and first <= t <= last and not isinstance(t, bool):
            t = float(t)
        else:
            t = self._within_run(times.seconds("t", t, self._calendar))
        return self._states(bisect_right(self._stage_starts, t) - 1).at(t)

    @suggests_keywords
    def date(self, t: Times | None) -> Any:
        """A time as a datetime in the time zone of the case's series, or times as an array of them.

        None stays None, so that ``solution.date(solution.melt_time)`` always does.
        """
        origin = self._calendar.origin
        if origin is None:
            raise CaseError(
                "This run has no dates: that takes series with dates, all from the same origin. "
                "Give the case one, such as ft.Series(times, values, origin='2024-03-01')."
            )
        if t is None:
            return None
        as_dates = np.frompyfunc(partial(date_after, origin), 1, 1)
        return as_dates(self._times("t", t))

    @suggests_keywords
    def temperature(self, x: ArrayLike, t: Times) -> Any:
        """°C at positions (m) and times, as [time, position]; NaN outside the layers."""
        return self._field("temperature", x, t)

    @suggests_keywords
    def concentration(self, x: ArrayLike, t: Times) -> Any:
        """Dissolved gas in mol/m³, as [time, position]; NaN outside the water."""
        return self._field("concentration", x, t)

    @suggests_keywords
    def solute(self, x: ArrayLike, t: Times) -> Any:
        """The solute in mol/m³, as [time, position]; NaN outside the water."""
        return self._field("solute", x, t)

    @suggests_keywords
    def heat_flux(self, x: ArrayLike, t: Times) -> Any:
        """The heat conducted towards larger x in W/m², as [time, position]."""
        return self._field("heat_flux", x, t)

    @suggests_keywords
    def when(self, f: Condition) -> float | None:
        """The first time in s at which ``f(state)`` reaches or crosses zero; or None.

        A zero that `f` starts from does not count. Where it has no value, it may return NaN.
        """
        check_condition("f", f)
        crossing = Crossing("f", f)
        found = (crossing.first_in(self._states(index)) for index in range(len(self._stages)))
        time = next((t for t in found if t is not None), None)
        notices.warn(ModelWarning, *crossing.doubts)
        return time

    def _hint(self, name: str) -> str:
        if name in {*dir(State), *State.__annotations__}:
            return f" A State has it: solution.at(t).{name}, or solution.final.{name}."
        return super()._hint(name)

    def _field(self, name: str, x: ArrayLike, t: Times) -> Any:
        places, moments = positions("x", x), self._times("t", t)
        result = np.empty((moments.size, places.size))
        for index, rows in self._by_stage(moments.ravel(), places.size):
            states, own = self._states(index), moments.ravel()[rows]
            if self._saved_times is not None and (missing := own[states.saved_rows(own) < 0]).size:
                raise not_kept(missing[0])
            result[rows] = sample(
                name, *states.over(own), states.contents.conductivities, places.ravel()
            )
        shape = moments.shape + places.shape
        return result.reshape(shape) if shape else result.item()

    def _by_stage(self, moments: Array, values_each: int = 0) -> Iterator[tuple[int, np.ndarray]]:
        """Stages, each with the places of some of the times that it holds."""
        owners = np.searchsorted(self._stage_starts, moments, "right") - 1
        order = np.argsort(owners, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
            index = int(owners[rows[0]]) if rows.size else 0
            count = VALUES_AT_ONCE // (values_each + self._stages[index].frames.values.shape[1]) + 1
            for first in range(0, rows.size, count):
                yield index, rows[first : first + count]

    def _times(self, name: str, given: Times) -> Array:
        """In seconds and in the shape given, checked to lie within the run."""
        moments = times.seconds_array(name, given, self._calendar)
        if moments.size:
            for extreme in (moments.min(), moments.max()):
                self._within_run(extreme)
        return np.asarray(moments.clip(*self._span))

    def _states(self, index: int) -> States:
        if index not in self._known_states:
            only_saved, stages = self._saved_times is not None, self._stages
            states = States(self.case, stages[index], only_saved, stages[0].has_gas)
            self._known_states[index] = states
        return self._known_states[index]

    @cached_property
    def _known_states(self) -> dict[int, States]:
        return {}

    @cached_property
    def _calendar(self) -> times.Calendar:
        saved = () if self._saved_times is None else self._saved_times
        marks = np.unique([*self._stage_starts, self._span[1], *saved])
        return times.Calendar(date_origin(self.case), marks)

    @cached_property
    def _span(self) -> tuple[float, float]:
        return self._stage_starts[0], float(self._outline[-1].history.times[-1])

    @cached_property
    def _stage_starts(self) -> list[float]:
        return [float(stage.history.times[0]) for stage in self._outline]

    @property
    def _outline(self) -> Sequence[Stage]:
        return without_heat_flows(self._stages)

    def _last_goes(self, material: str) -> float | None:
        layers = 0
        for stage in self._outline:
            before, layers = layers, stage.materials.count(material)
            if before and not layers:
                return float(stage.history.times[0])
        # A run that ends at its event may have no stage after it.
        gone = [e.time for e in self.events if e.name == self.stop == f"{material}_gone"]
        return gone[-1] if len(gone) == layers > 0 else None

    def _within_run(self, t: float) -> float:
        first, last = self._span
        if not first * (1 - TIME_ROUNDING) <= t <= last * (1 + TIME_ROUNDING):
            span = f"{first:.12g} to {last:.12g} s"
            if origin := self._calendar.origin:
                span += f" ({date_text(origin, first)} to {date_text(origin, last)})"
            raise CaseError(
                f"t={t:.12g} s is outside the run, which covers {span} and ended with "
                f"'{self.stop}'. Ask for a time within it, or give the case a later t_end."
            )
        return min(max(t, first), last)

    def _measure(self, measure: Callable[[tuple[str, ...], Array], Array]) -> Array:
        return self._joined([measure(stage.materials, stage.faces) for stage in self._stages])

    def _column(self, name: str) -> Array:
        column = SCALARS.index(name)
        return self._joined([stage.history.values[:, column] for stage in self._stages])

    def _joined(self, parts: list[Array]) -> Array:
        # A stage begins at the time at which the one before it ends, and speaks for that time.
        joined = np.concatenate([part[:-1] for part in parts[:-1]] + parts[-1:])
        joined.flags.writeable = False
        return joined
