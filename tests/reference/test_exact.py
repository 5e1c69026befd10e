import math
from datetime import timedelta

import numpy as np
import pytest

import femthaw as ft
from femthaw.reference import (
    frank,
    neumann,
    neumann_whole_line,
    schwarz,
    scriven,
    solute_build_up,
    worster,
)

OTHER_ICE = ft.Ice(0.7, 0.6, 2.0, 1.5, melting_point=-3.0)


def test_the_defaults_give_the_known_constants():
    assert 2 * frank(geometry="cylinder").mu == pytest.approx(1.5621239283, abs=1e-10)
    assert 2 * frank().mu == pytest.approx(2.0760338481, abs=1e-10)
    assert scriven().mu == pytest.approx(0.5, abs=1e-8)
    casting = schwarz()
    zeta = casting.mu / math.sqrt(casting.case.ice.thermal_diffusivity)
    assert zeta == pytest.approx(0.8162482, abs=1e-7)
    assert casting.temperature(0.0, [1.0, 9.0]) == pytest.approx(680.48, abs=0.005)


def test_the_brine_meets_worsters_two_conditions():
    exact = worster()
    diffusivity, front = exact.case.solute.diffusivity, exact.s_wi(1.0)
    mu, t_f = exact.mu / math.sqrt(diffusivity), exact.temperature(front, 1.0)

    def scaled(error_function, x):
        return math.sqrt(math.pi) * x * math.exp(x * x) * error_function(x)

    assert exact.solute(front, 1.0) == pytest.approx(1 / (1 - scaled(math.erfc, mu)))
    heat = (t_f + 1) / scaled(math.erf, exact.mu) - (1 - t_f) / scaled(math.erfc, exact.mu)
    assert heat == pytest.approx(1.0)


def test_ice_that_hardly_conducts_is_warmed_only_just_ahead_of_the_front():
    """Heat then runs ahead of the front as it does of one at a steady speed."""
    exact = neumann(1.0, -0.1, ice=ft.Ice(1.0, 1.0, 1e-5, 1.0))
    depths = np.array([0.0, 1.0, 1e3]) * 1e-5 / exact.mu
    found = exact.temperature(exact.s_wi(1.0) + depths, 1.0)
    assert found == pytest.approx([0.0, 0.1 * math.expm1(-1), -0.1], abs=1e-5)


@pytest.mark.parametrize("x", [0.0, 0.1, 1.0])
def test_the_build_up_at_the_front(x):
    known = (1 + x / 2) * (1 + math.erf(x**0.5 / 2)) + (x / math.pi) ** 0.5 * math.exp(-x / 4)
    assert solute_build_up().solute(x, x) == pytest.approx(known)


@pytest.mark.parametrize(
    "build",
    [
        frank,
        lambda: frank(0.3, geometry="cylinder", ice=OTHER_ICE),
        scriven,
        schwarz,
        lambda: schwarz(superheat=100.0, water=ft.Water(7000.0, 800.0, 35.0), start=1.0),
        worster,
        lambda: worster(-5.0, -2.0, ice=OTHER_ICE),
        lambda: solute_build_up(2.0, diffusivity=0.5, ice=OTHER_ICE),
    ],
)
def test_the_solver_meets_each(build):
    exact = build()
    state = ft.solve(exact.case, elements=96, rtol=1e-7, order=5, save_at=[]).final
    faces = [state.layers[0].left, *(layer.right for layer in state.layers)]
    assert faces == pytest.approx(exact.faces(state.t), rel=1e-6)
    x = np.linspace(faces[0], faces[-1], 500)
    expected = exact.temperature(x, state.t)
    assert state.temperature(x) == pytest.approx(expected, abs=2e-5 * np.ptp(expected))
    if exact.solute:
        x = x[x > faces[1]]
        assert state.solute(x) == pytest.approx(exact.solute(x, state.t), rel=1e-4)


@pytest.mark.parametrize("build", [neumann, frank, schwarz])
def test_times_may_be_timedeltas(build):
    half, plain = timedelta(milliseconds=500), build(t_end=0.5, start=0.5)
    exact = build(t_end=half, start=np.timedelta64(500, "ms"))
    assert exact.s_wi([half, half / 2]).tolist() == plain.s_wi([0.5, 0.25]).tolist()
    assert exact.temperature(1e-3, half) == plain.temperature(1e-3, 0.5)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: neumann(ice="ice"), "wrong kind"),
        (lambda: neumann(t_end=None), "t_end"),
        (lambda: neumann_whole_line(math.nan), "far_water"),
        (lambda: frank(1.0), "freezes at once"),
        (lambda: frank(geometry="slab"), "cylinder"),
        (lambda: scriven(start=0.0), "start"),
        (lambda: schwarz(1500.0, 200.0), "freezes nothing"),
        (lambda: worster(-0.1), "melts at -0.25"),
        (lambda: solute_build_up(t_end=10.0), "absolute zero"),
    ],
)
def test_problems_without_such_a_solution_are_refused(build, message):
    with pytest.raises(ft.CaseError, match=message):
        build()
