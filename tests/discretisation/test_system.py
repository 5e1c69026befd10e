import numpy as np
import pytest
from manufactured import GAS, ICE, PROBLEMS, RIGHT, SOLUTE, TENSION, UNIT, WALL, WATER
from numpy.polynomial import Polynomial

import femthaw as ft
from femthaw._discretisation import compartment, newton_system
from femthaw._discretisation.grading import Grading
from femthaw._discretisation.layout import FIRST_NODE, RESIDUAL
from femthaw._discretisation.reference_interval import REACH, reference_interval
from femthaw._discretisation.setup import Demands, discretise
from femthaw._schedule import Schedule
from femthaw._solver.attempt import Task
from femthaw._solver.budgets import Books
from femthaw._solver.numerics import Numerics
from femthaw._solver.solve import ROUGH

ALPHA = 30.0


def stack(kinds, **options):
    """No property is so small that its term could not be seen."""
    layers = [
        ft.Layer(WALL if kind == "solid" else kind, 0.3, 0.0, 30.0 * (kind == "water"))
        for kind in kinds.split()
    ]
    options = {"surface_tension": TENSION, "solute": SOLUTE, "pressure_melting": True, **options}
    left = ft.Convection(2 * UNIT, 1.0) if options.get("inner_radius") else None
    return ft.Stack(layers, left=left, right=RIGHT, gas=GAS, water=WATER, ice=ICE, **options)


SHELL = {"geometry": "sphere", "inner_radius": 0.4}
CASES = {name: manufactured.problem for name, manufactured in PROBLEMS.items()} | {
    "gas outside": stack("ice water solid ice water gas solid", **SHELL),
    "open, resting outside": stack("solid gas water ice", **SHELL, pressure=1e5, fixed_end="right"),
    "open, gas outside": stack("water ice water gas", **SHELL, pressure=1e5),
    "no gas, resting outside": stack("ice water ice", **SHELL, fixed_end="right"),
    "a small bubble": stack("gas water", geometry="sphere", pressure=1e5).replace(
        layers=[ft.Layer("gas", 0.2), ft.Layer("water", 1.0, concentration=30.0)]
    ),
}


def stage_of(case, degree):
    task = Task.of(case, None, None, ROUGH)
    start, _ = task.snapshot(Numerics(degree, 2, 1e-5, None, None).mesher)
    table = Schedule(task.stack, 0.0, 1.0).table_from(0.0)
    stage = discretise(start, table, Demands(1e-8, 1e-5, 1.0, 1e-9), Books(start).ledger)
    stage.system.move_to(0.0, 1e-3, 1e-3)
    for side in ("left", "right"):  # a widened skin is held fixed within a step
        stage.system.compartments[f"{side}_spacing"] = 0.0
    return stage


def moved(stage, y, rng):
    """With random volumes that obey the linear equations between them."""
    system = stage.system
    links = np.zeros(system.border.equations.shape)
    np.add.at(links, (system.links["equation"], system.links["unknown"]), system.links["factor"])
    free = ~links.any(axis=1)
    values = 0.01 * system.spans["start_volume"].min() * rng.uniform(0.5, 1, free.size)
    y = y.copy()
    y[system.setting.border :][: free.size] += np.linalg.solve(
        links + np.diag(free), values * free * system.border.is_volume
    )
    return y


def residual(system, y, base):
    """Of the free nodes and of the border. With nothing solved, nothing is eliminated."""
    newton_system.assemble_band(system, y, ALPHA, base)
    system.band.solved[:] = 0.0
    newton_system.assemble_border(system, y, ALPHA, base)
    nodes = system.band.columns[: system.setting.border, RESIDUAL]
    return np.append(nodes, system.border.equations[:, RESIDUAL])


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("degree", [1, 2])
def test_the_analytic_jacobian_against_differences(degree, name):
    stage, rng = stage_of(CASES[name], degree), np.random.default_rng(0)
    system, base, border = stage.system, stage.start_content(), stage.system.setting.border
    y = stage.first_guess()
    for _ in range(4):  # near the solution, no correction is damped
        system.correct(y, ALPHA, base)
    y = moved(stage, y, rng)
    y[FIRST_NODE:border] *= rng.uniform(0.9, 1.1, border - FIRST_NODE)
    system.move_to(0.0, 1e-3, 1e-3)
    at_y = residual(system, y, base)
    unknowns = np.setdiff1d(np.arange(FIRST_NODE, at_y.size), [*stage.plan.held, border])
    sizes = np.maximum(abs(y), 1.0)
    sizes[border + np.flatnonzero(system.border.is_volume)] = 2e-3

    def difference(nudge):
        return (residual(system, y + nudge, base) - residual(system, y - nudge, base))[unknowns]

    nudges = np.diag(2e-4 * sizes)[unknowns]
    jacobian = np.array(
        [(8 * difference(d) - difference(2 * d)) / (12 * d.sum()) for d in nudges]
    ).T
    rows = 1 / abs(jacobian).max(axis=1)
    expected = np.linalg.solve(rows[:, None] * jacobian, -rows * at_y[unknowns])

    corrected = y.copy()
    system.correct(corrected, ALPHA, base)
    sizes = sizes[unknowns]
    assert (corrected - y)[unknowns] / sizes == pytest.approx(expected / sizes, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("degree", [1, 2])
def test_a_uniform_field_solves_a_step_on_a_moving_mesh(degree, name):
    stage, rng = stage_of(CASES[name], degree), np.random.default_rng(0)
    system, border = stage.system, stage.system.setting.border
    system.compartments["sealed"] = False
    before, base = np.zeros(stage.size), np.zeros(stage.size)
    before[FIRST_NODE:border] = 1.0
    system.content(before, base)
    after = moved(stage, before, rng)
    system.content(after, before)  # places the layers
    for part in system.compartments:
        columns, span = system.band.columns, system.spans[part.layer]
        columns[:] = 0.0
        arguments = (system.matrices, after, after[border:], ALPHA, base[border:])
        compartment.add_equations(stage.plan.d, part, span, *arguments, system.band)
        inner = slice(part.first_node + 1, part.first_node + part.nodes - 1)  # faces hold fluxes
        assert columns[inner, RESIDUAL] == pytest.approx(ALPHA * base[inner], rel=1e-13, abs=1e-15)


def test_uniform_gas_stays_uniform_while_the_front_moves():
    """With H = 1 the gas sees one volume, which only the ice changes; fast diffusion keeps up."""
    case = ft.Case(
        gas=ft.Gas(henry=1.0, diffusivity=1.0), initial=ft.Initial(concentration=1.29 / 0.029)
    )
    state = ft.solve(case).at(2e5)
    expected = 1.29 / 0.029 * 1.1e-4 / state.s_wi
    assert state.concentration(np.linspace(state.s_gw, state.s_wi)) == pytest.approx(
        expected, rel=1e-7
    )


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("power", range(3))
def test_reference_matrices_integrate_polynomials(degree, power):
    interval, xi = reference_interval(degree, 5, 2, Grading(2, 1)), Polynomial([0, 1])
    u, v = 1 + xi**degree, 2 - 3 * xi**degree + xi
    forms = {"mass": u * v, "stiffness": u.deriv() * v.deriv()}
    forms |= {"translation": u * v.deriv(), "dilation": xi * u * v.deriv()}
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(u(interval.nodes), REACH), 5)
    matrices = interval.matrices.reshape(3, -1, 5)[power]
    for name, integrand in forms.items():
        value = v(interval.nodes) @ (matrices[name] * windows).sum(axis=1)
        assert value == pytest.approx((xi**power * integrand).integ()(1), abs=1e-12)
