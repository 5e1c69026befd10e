"""The stepper alone, uncompiled, on small problems with known solutions."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from support import orders

from femthaw._stepping import bdf
from femthaw._stepping.march import ARRIVED, EVENT, STEADY, STUCK, march
from femthaw._stepping.state import new_stepper


@dataclass
class Toy:
    """d/dt (mass y) = f(t, y), with an event where y[0] falls to `floor`."""

    f: callable
    mass: list
    tolerance: float = 1e-8
    floor: float = -math.inf
    t: float = 0.0

    def move_to(self, time, offset, step):
        self.t = time + offset

    def content(self, y, out):
        out[:] = self.mass * y

    def correct(self, y, alpha, base):
        def residual(y):
            return alpha * (self.mass * y - base) - np.array(self.f(self.t, y))

        jacobian = np.array([residual(y + 1e-30j * unit).imag / 1e-30 for unit in np.eye(y.size)]).T
        change = np.linalg.solve(jacobian, -residual(y))
        y += change
        return np.abs(self.mass * change).max() / 1e-11

    def error_size(self, y, error):
        return np.abs(self.mass * error).max() / self.tolerance

    def crossing(self, before, after):
        above, below = before[0] - self.floor, after[0] - self.floor
        return above / (above - below) if below <= 0 else math.inf

    def report(self, y, row):
        row[:] = y

    def accept(self, y):
        return y[0] - self.floor < 1e-12


def run(toy, start, stops, **limits):
    y = np.array(start, dtype=float)
    stepper = new_stepper(y, toy.mass * y, **{"first_step": 1e-9, **limits})
    rows = np.empty((20_000, 2 + y.size))
    status, count = march(toy, stepper, np.array(stops, dtype=float), rows)
    return status, rows[:count, 0], rows[:count, 2:]


def prothero_robinson(t, y):
    return [-1e6 * (y[0] - math.cos(t)) - math.sin(t)]


def index_two(t, y):
    """y0 + y1 is prescribed, and the multiplier y2 pushes y0: y = (sin t, e⁻ᵗ, cos t + sin t)."""
    return [y[2] - y[0], -y[1] + y[0] - math.sin(t), y[0] + y[1] - math.sin(t) - math.exp(-t)]


def test_a_stiff_problem_takes_steps_far_beyond_its_fast_scale():
    status, t, y = run(Toy(prothero_robinson, [1], 1e-6), [2.0], [10.0])
    assert status == ARRIVED
    assert y[:, 0] == pytest.approx(np.cos(t) + np.exp(-1e6 * t), abs=1e-4)
    assert t.size < 1000
    assert np.max(np.diff(t)[1:] / np.diff(t)[:-1]) <= 2 + 1e-6


def test_fixed_steps_are_second_order_on_an_index_two_problem():
    errors = []
    for steps in (40, 80, 160):
        _, t, y = run(Toy(index_two, [1, 1, 0]), [0, 1, 99], [1.0], fixed_step=1 / steps)
        assert np.diff(t) == pytest.approx(np.full(steps - 1, 1 / steps))
        errors.append(np.abs(y[-1] - [math.sin(1), math.exp(-1), math.cos(1) + math.sin(1)]))
    assert orders(errors) == pytest.approx(2, abs=0.1)


def test_adaptive_steps_start_from_data_that_break_the_constraint():
    _, _, y = run(Toy(index_two, [1, 1, 0]), [5, 1, 0], [1.0])
    assert y[-1] == pytest.approx([math.sin(1), math.exp(-1), math.cos(1) + math.sin(1)], abs=2e-5)


def test_the_global_error_goes_as_the_tolerance_to_two_thirds():
    def logistic(t, y):
        return [y[0] * (1 - y[0])]

    ends = [
        run(Toy(logistic, [1], tolerance), [0.5], [1.0])[2][-1, 0] for tolerance in (1e-7, 1e-10)
    ]
    coarse, fine = np.abs(np.array(ends) - 1 / (1 + math.exp(-1)))
    assert coarse / fine == pytest.approx(100, rel=0.25)


def test_it_lands_on_every_stop():
    stops = [0.1, 0.1 + 1e-9, 7.0, 1e3]
    assert set(stops) <= set(run(Toy(lambda t, y: [1 + 0 * y[0]], [1]), [0.0], stops)[1])


def test_an_event_is_located_where_the_solution_ceases_to_exist():
    toy = Toy(lambda t, y: [-0.5 / y[0]], [1], 1e-9, floor=0.0)  # y = √(1 − t)
    status, t, _ = run(toy, [1.0], [2.0])
    assert (status, t[-1]) == (EVENT, pytest.approx(1, abs=1e-5))


def test_steps_below_the_resolution_of_the_clock_still_count():
    _, t, y = run(Toy(lambda t, y: [1 + 0 * y[0]], [1]), [0.0], [1e12 + 1], time=1e12)
    assert t[0] == 1e12
    assert y[-1, 0] == pytest.approx(1, abs=1e-12)


def test_a_steady_state_ends_the_run():
    status, _, y = run(Toy(lambda t, y: [3 - y[0]], [1], 1e-6), [0.0], [1e30], settle_time=10.0)
    assert (status, y[-1, 0]) == (STEADY, pytest.approx(3, abs=1e-6))


def test_a_problem_without_a_solution_is_reported():
    status, t, _ = run(Toy(lambda t, y: [y[0] * math.nan], [1]), [1.0], [1.0])
    assert (status, t.size) == (STUCK, 0)


@pytest.mark.parametrize("order", range(1, 6))
def test_the_formulas_are_exact_for_polynomials_of_their_order(order):
    gaps, step, weights = np.array([0.3, 0.5, 0.2, 0.7, 0.4, 0.6]), 0.45, np.zeros(6)
    polynomial = np.polynomial.Polynomial(np.arange(1.0, order + 2))
    past = polynomial(-np.cumsum([0, *gaps[:-1]]))
    alpha = bdf.difference_weights(order, step, gaps, weights)
    base = past[0] + weights[:order] @ (past[:order] - past[0])
    assert alpha * (polynomial(step) - base) == pytest.approx(polynomial.deriv()(step), rel=1e-12)
    bdf.predictor_weights(order, step, gaps, weights)
    assert past[0] + weights @ (past - past[0]) == pytest.approx(polynomial(step), rel=1e-12)


def test_higher_orders_take_far_fewer_steps_on_the_index_two_problem():
    exact = [math.sin(1), math.exp(-1)]
    (_, low, _), (_, high, y) = (
        run(Toy(index_two, [1, 1, 0], 1e-11), [0, 1, 0], [1.0], highest_order=k) for k in (2, 5)
    )
    assert y[-1, :2] == pytest.approx(exact, abs=1e-9)
    assert 10 * high.size < low.size
