"""A manufactured solution of the whole coupled system, run through the compiled solver.

The sources come from the strong equations in fixed coordinates, so they know nothing of the ALE
terms. They enter through the stepper's history, and the solver needs no hook for them.
"""

from functools import cache

import numpy as np
import pytest
from support import orders

import femthaw as ft
from femthaw._discretisation.layout import FRONT
from femthaw._discretisation.reference_interval import reference_interval
from femthaw._discretisation.setup import Demands, discretise
from femthaw._discretisation.snapshot import initial_snapshot
from femthaw._problem.schedule import Schedule
from femthaw._result.grid import Grid
from femthaw._solver.compiled import advance
from femthaw._stepping.state import new_stepper

GAS = ft.Gas(1.1, 1.2, 0.2, 0.9, henry=0.8, diffusivity=0.1)
WATER, ICE = ft.Water(1.0, 1.5, 0.3), ft.Ice(0.6, 1.3, 0.25, 2.0)
DELTA, END = 0.6, 1.0


def s_wi(t):
    return 0.5 + 0.2 * np.sin(1.2 * t)


def speed(t):
    return 0.24 * np.cos(1.2 * t)


def s_gw(t):
    return 0.25 + (1 - DELTA) * (s_wi(t) - 0.5)


def water(x, t):
    return np.sin(5 * (s_wi(t) - x)) * (1 + t)


EXACT = {
    "gas": lambda x, t: water(s_gw(t), t) + np.sin(6 * (s_gw(t) - x)) * np.exp(-t),
    "water": water,
    "ice": lambda x, t: (np.exp(4 * (s_wi(t) - x)) - 1) * (2 - np.cos(t)),
    "concentration": lambda x, t: 2 + np.sin(7 * x - t),
}


def extent(name, t):
    return {"gas": (0 * t, s_gw(t)), "ice": (s_wi(t), 1 + 0 * t)}.get(name, (s_gw(t), s_wi(t)))


def d_dx(u, x, t):
    return u(x + 1e-30j, t).imag / 1e-30


def source(name, x, t, transport):
    u, material = EXACT[name], {"gas": GAS, "water": WATER, "ice": ICE}.get(name)
    capacity, k = (
        (material.heat_capacity, material.conductivity) if material else (1, GAS.diffusivity)
    )
    carried = name == "water" or (name == "concentration" and transport == "conservative")
    rate = u(x, t + 1e-30j).imag / 1e-30 + carried * (1 - DELTA) * speed(t) * d_dx(u, x, t)
    return capacity * rate - k * (d_dx(u, x + 1e-5, t) - d_dx(u, x - 1e-5, t)) / 2e-5


def quadrature(interval):
    """Gauss points and weights on [0, 1], and every basis function at those points."""
    points, weights = np.polynomial.legendre.leggauss(5)
    vertices = interval.nodes[:: interval.degree]
    half = np.diff(vertices)[:, None] / 2
    xi, grid = (
        (vertices[:-1, None] + half * (points + 1)).ravel(),
        Grid(interval.nodes, interval.degree),
    )
    basis = np.array([grid.evaluate(unit, xi) for unit in np.eye(interval.nodes.size)])
    return xi, (half * weights).ravel(), basis


def loads(system, interval, t, transport):
    """The sources tested with each basis function, and the total gas, for each of the times t."""
    (xi, weights, basis), rows = quadrature(interval), system.rows
    load = np.zeros((t.size, system.size))
    for name in EXACT:
        left, right = extent(name, t[:, None])
        x = left + xi * (right - left)
        load[:, rows[name]] += (
            (right - left) * (source(name, x, t[:, None], transport) * weights) @ basis.T
        )
    dissolved = (right - left)[:, 0] * (EXACT["concentration"](x, t[:, None]) @ weights)

    def flux(name, material, x):
        return material.conductivity * d_dx(EXACT[name], x, t)

    load[:, rows["water"].start] += flux("gas", GAS, s_gw(t)) - flux("water", WATER, s_gw(t))
    load[:, rows["ice"].start] += flux("water", WATER, s_wi(t)) - flux("ice", ICE, s_wi(t))
    load[:, rows["ice"].start] += ICE.latent_heat * ICE.density * speed(t)
    at_ice = GAS.diffusivity * d_dx(EXACT["concentration"], s_wi(t), t)
    if transport == "conservative":
        at_ice += DELTA * speed(t) * EXACT["concentration"](s_wi(t), t)
    load[:, rows["concentration"].stop - 1] += at_ice
    return load, s_gw(t) * EXACT["concentration"](s_gw(t), t) / GAS.henry + dissolved


@cache
def setting(transport):
    def ambient(t):
        return EXACT["ice"](1.0, t) + ICE.conductivity * d_dx(EXACT["ice"], 1.0, t) / 3

    case = ft.Case(
        length=1.0,
        gas_fraction=0.25,
        water_fraction=0.25,
        gas=GAS,
        water=WATER,
        ice=ICE,
        left=ft.Temperature(lambda t: EXACT["gas"](0.0, t)),
        right=ft.Convection(3.0, ambient),
        initial=ft.Initial(**{name: lambda x, u=u: u(x, 0.0) for name, u in EXACT.items()}),
        transport=transport,
        t_end=END,
    )
    return case, Schedule(case, 0.0, END, dt=END).table_from(0.0)


def errors(degree, elements, steps, transport, sabotage=None):
    """The L2 errors of temperature and concentration at the end, and the error of the front."""
    (case, table), interval, dt = (
        setting(transport),
        reference_interval(degree, elements),
        END / steps,
    )
    start = initial_snapshot(case, interval.nodes, interval.weights)
    system = discretise(case, interval, start, table, Demands(1.0, 1.0, 1.0, 1e-9))
    tube = system.tube._replace(matrices=interval.matrices.copy())
    if sabotage:
        sabotage(tube)
    stepper = new_stepper(
        system.first_guess(), system.start_content(), first_step=dt, fixed_step=dt
    )
    times, y = np.empty(1), np.empty((1, system.size))
    every_load, totals = loads(system, interval, dt * np.arange(1, steps + 1), transport)
    for step, (load, total) in enumerate(zip(every_load, totals, strict=True)):
        tube.henry.total_moles = total
        push = (
            load * dt * (1 if step < 2 else 0.5)
        )  # in α (content − base), this subtracts the load
        stepper.past_content[0] += push
        advance(tube, stepper, table.knots[-1:], times, y)
        stepper.past_content[1] -= push
    assert times[0] == pytest.approx(END)

    (xi, weights, basis), squares = quadrature(interval), {}
    for name, u in EXACT.items():
        left, right = extent(name, END)
        error = y[0, system.rows[name]] @ basis - u(left + xi * (right - left), END)
        squares[name] = (right - left) * weights @ error**2
    concentration = squares.pop("concentration") ** 0.5
    return np.array(
        [sum(squares.values()) ** 0.5, concentration, abs(0.5 + y[0, FRONT] - s_wi(END))]
    )


@pytest.mark.parametrize("transport", ["paper", "conservative"])
@pytest.mark.parametrize("degree", [1, 2])
def test_order_in_space(degree, transport):
    found = np.array([errors(degree, elements, 2000, transport) for elements in (4, 8, 16)])
    assert orders(found[:, :2])[-1] == pytest.approx(degree + 1, abs=0.15)
    assert found[-1].max() < (1e-2 if degree == 1 else 1e-4)


@pytest.mark.parametrize("transport", ["paper", "conservative"])
def test_order_in_time(transport):
    found = np.array([errors(2, 128, steps, transport) for steps in (20, 40, 80)])
    assert orders(found)[-1] == pytest.approx(2, abs=0.15)
    assert found[-1].max() < 1e-3


def flip(part, name, index=slice(None)):
    def sabotage(tube):
        getattr(tube, part)[name][index] *= -1

    return pytest.param(sabotage, id=f"{name}-{index}")


@pytest.mark.parametrize(
    "sabotage",
    [
        flip("matrices", "translation"),
        flip("matrices", "dilation"),
        flip("compartments", "sweep", 0),
        flip("compartments", "drift", 2),
        flip("compartments", "drift", 3),
        flip("compartments", "sweep", 3),
    ],
)
def test_a_wrong_sign_in_any_ale_term_would_show(sabotage):
    assert errors(2, 16, 200, "paper", sabotage).max() > 30 * errors(2, 16, 200, "paper").max()
