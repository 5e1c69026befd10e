"""The finite-difference ODEs under SciPy's stiff solvers, up to the first event."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import integrate, optimize, sparse

from femthaw._arrays import Array
from femthaw._errors import SolverError
from femthaw._problem.boundaries import HeatFlux, outside_temperature
from femthaw._problem.problem import SIDES, end_time
from femthaw._problem.sampling import boundary_value_at
from femthaw._problem.settling import settle_time
from femthaw._result.outcome import Stop
from femthaw._schedule import Schedule
from femthaw.reference._differences import Differences
from femthaw.reference._watch import Happening, Watch

METHODS = {"BDF": integrate.BDF, "Radau": integrate.Radau, "LSODA": integrate.LSODA}
ATOL_OVER_RTOL = 1e-2  # in scaled variables, as in the paper
LARGEST_DENSE_JACOBIAN = 130
FIELD_NUDGE, FRONT_NUDGE = 1e-4, 1e-7
SAMPLES_IN_A_STEP = 4  # keep a parabola between rows as accurate as the solver's own interpolant
MOST_STEPS = 1_000_000


class Integration:
    """Collects `times` and `states`; `save_at` replaces the samples inside each step."""

    def __init__(self, odes: Differences, rtol: float, method: str, save_at: Array | None) -> None:
        self._odes, self._rtol, self._method, self._save_at = odes, rtol, method, save_at
        self.times, self.states = [0.0], [odes.initial]
        self.steps = self.evaluations = 0
        self._scales = self._variable_scales()
        self._structure = odes.structure()
        self.watch = Watch(odes, rtol, self._scales[0])
        self._scales[odes.size :] *= self.watch.front_precision
        self.happened: list[Happening] = []  # at the end

    def complete(self) -> Stop:
        open_ended = end_time(self._odes.stack) is None
        for stop in self._stops():
            before = self.states[-1]
            if event := self._integrate_to(stop):
                return event
            if open_ended and (np.abs(self.states[-1] - before) <= self._rtol * self._scales).all():
                return Stop.STEADY
        return Stop.T_END

    def _stops(self) -> Iterator[float]:
        """Where to restart: at each joint of the boundary data, or to check for rest."""
        stack = self._odes.stack
        end = end_time(stack)
        if end is None:
            settling = settle_time(stack, self._scales[0])
            yield from (settling * 10.0**power for power in range(30))
            return
        for knots in Schedule(stack, 0.0, end).knots():
            yield from knots[1:].tolist()

    def _integrate_to(self, stop: float) -> Stop | None:
        origin = self.times[-1]  # a clock from zero resolves the transient after a jump
        solver = self._solver(origin, stop)
        while solver.status == "running":
            message = solver.step()
            self.steps += 1
            if solver.status == "failed" or self.steps > MOST_STEPS:
                raise SolverError(
                    f"The finite differences failed at t={origin + solver.t:.9g} s: "
                    f"{message or 'too many steps.'} Try another method, more cells or ft.solve."
                )
            time = stop if solver.status == "finished" else origin + solver.t
            if self.watch.leeway(time, solver.y) <= 0:
                return self._finish_at_event(origin, solver, stop)
            self._keep(origin, solver, time, solver.y)
        return None

    def _solver(self, origin: float, stop: float) -> Any:
        def rates(t: float, y: Array) -> Array:
            self.evaluations += 1
            return self._odes.rates(min(origin + t, stop), y)

        def jacobian(t: float, y: Array) -> Any:
            """By differences, in one vectorised call.

            The rates are nearly linear in the fields, so large nudges are accurate. SciPy's own
            small ones drown in rounding on fine grids, where Newton's method then stalls.
            """
            nudges, size = FIELD_NUDGE * self._scales, self._odes.size
            nudges[size:] = FRONT_NUDGE * self._thinnest(y) + 4 * np.spacing(np.abs(y[size:]))
            nudges = (y + nudges) - y
            rows, columns, groups = self._structure
            nudged = np.repeat(y[None], groups.max() + 2, axis=0)
            nudged[groups, np.arange(y.size)] += nudges
            changes = rates(t, nudged)
            entries = (changes[groups[columns], rows] - changes[-1, rows]) / nudges[columns]
            if self._method != "LSODA" and y.size > LARGEST_DENSE_JACOBIAN:
                return sparse.csc_matrix((entries, (rows, columns)))
            matrix = np.zeros((y.size, y.size))
            matrix[rows, columns] = entries
            return matrix

        atol = ATOL_OVER_RTOL * self._rtol * self._scales
        return METHODS[self._method](
            rates, 0.0, self.states[-1], stop - origin, rtol=self._rtol, atol=atol, jac=jacobian
        )

    def _thinnest(self, y: Array) -> Array:
        """For each front, the lesser of the volumes on its two sides."""
        layers = self._odes.layers
        volumes = np.abs(layers.volumes_at(y[self._odes.size :]))
        return np.minimum(volumes[:-1], volumes[1:])[[face - 1 for face in layers.fronts]]

    def _keep(self, origin: float, solver: Any, time: float, state: Array) -> None:
        last = self.times[-1]
        if time <= last:
            self.states[-1] = state
            return
        if self._save_at is None:
            inside = np.unique(np.linspace(last, time, SAMPLES_IN_A_STEP + 1))[1:-1]
        else:
            inside = self._save_at[(self._save_at > last) & (self._save_at < time)]
        if inside.size:
            self.times += inside.tolist()
            self.states += list(solver.dense_output()(inside - origin).T)
        self.times.append(time)
        self.states.append(state)

    def _finish_at_event(self, origin: float, solver: Any, stop: float) -> Stop:
        dense, size = solver.dense_output(), self._odes.size

        def leeway(t: float) -> float:
            return self.watch.leeway(min(origin + t, stop), dense(t))

        t = solver.t
        if leeway(solver.t_old) > 0 > leeway(t):  # unless rounding has put the root at an end
            t = optimize.brentq(leeway, solver.t_old, t, xtol=1e-300, disp=False)
        state, time = dense(t), min(origin + t, stop)
        self._keep(origin, solver, time, state)
        self.happened = self.watch.births(time, state)
        if not self.happened:
            lag = 1e-3 * (t - solver.t_old) or 1e-3 * solver.step_size
            speeds = (state - dense(t - lag))[size:] / lag
            delay, self.happened = self.watch.deaths(time, state[size:], speeds)
            self.times.append(max(time + delay, math.nextafter(self.times[-1], math.inf)))
            self.states.append(np.append(state[:size], state[size:] + delay * speeds))
        return self.happened[0].stop

    def _variable_scales(self) -> Array:
        odes, stack = self._odes, self._odes.stack
        kelvins = [np.abs(odes.initial[: odes.count * odes.cells]).max()]
        for side in SIDES:
            end = getattr(stack, side)
            if outside := outside_temperature(end):
                value = boundary_value_at(side, outside[1], 0.0)
                kelvins.append(abs(value - stack.ice.melting_point))
            elif isinstance(end, HeatFlux):
                flux = boundary_value_at(side, end.value, 0.0)
                kelvins.append(abs(flux) * stack.thickness / stack.ice.conductivity)
        saturated = max(stack.gas.henry, 1e-6) * stack.gas.density / stack.gas.molar_mass
        fields = [max(kelvins) or 1e-3] * odes.count
        for field in odes.dissolved:
            sealed = 0.0 if field == odes.henry_field else odes.first_values[field].max()
            fields.append(sealed or saturated)
        fronts = stack._rules.tube_length or self._thinnest(odes.initial)
        return np.append(np.repeat(fields, odes.cells), fronts)
