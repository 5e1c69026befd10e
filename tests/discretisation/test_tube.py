import numpy as np
import pytest
from numpy.polynomial import Polynomial

import femthaw as ft
from femthaw._discretisation import compartment
from femthaw._discretisation.layout import FIRST_NODE, FRONT, MULTIPLIER, PADDING, RESIDUAL
from femthaw._discretisation.reference_interval import REACH, reference_interval
from femthaw._discretisation.setup import Demands, discretise
from femthaw._discretisation.snapshot import initial_snapshot
from femthaw._discretisation.tube import assemble
from femthaw._problem.schedule import Schedule

ALPHA = 7.0


def system_for(degree, transport):
    """Every property is near 1, so that no term is too small to be seen."""
    case = ft.Case(
        length=1.0,
        gas_fraction=0.3,
        water_fraction=0.3,
        gas=ft.Gas(1.1, 1.2, 0.7, 0.9, henry=0.8, diffusivity=0.3),
        water=ft.Water(1.0, 1.5, 0.9),
        ice=ft.Ice(0.6, 1.3, 1.4, 2.0),
        left=ft.Convection(2.0, 1.0),
        right=ft.Convection(3.0, -1.0),
        transport=transport,
    )
    interval = reference_interval(degree, 3)
    start = initial_snapshot(case, interval.nodes, interval.weights)
    table = Schedule(case, 0.0, 1.0).table_from(0.0)
    system = discretise(case, interval, start, table, Demands(1e-8, 1e-5, 1.0, 1e-9))
    system.tube.move_to(0.0, 0.5)
    return system


def residual(system, y, base):
    """The nodal rows, with Stefan's condition in the front node's, and then Henry's row."""
    tube, speed = system.tube, ALPHA * (y[FRONT] - base[FRONT])
    assemble(tube, y, ALPHA, speed, base)
    rows = tube.linear.columns[:, RESIDUAL].copy()
    rows[tube.stefan.node] += tube.stefan.latent_heat * speed
    gas, water = (compartment.width(tube.compartments[i], y) for i in (0, 1))
    dissolved = y[system.rows["concentration"]]
    henry = gas * dissolved[0] + 0.8 * (water * tube.weights @ dissolved - system.start.total_moles)
    return np.append(rows[FIRST_NODE:-PADDING], henry)


@pytest.mark.parametrize("transport", ["paper", "conservative"])
@pytest.mark.parametrize("degree", [1, 2])
def test_the_analytic_jacobian_against_differences(degree, transport):
    system, rng = system_for(degree, transport), np.random.default_rng(0)
    y, base = rng.uniform(0.1, 1, system.size), rng.uniform(-0.1, 0.1, system.size)
    y[FRONT], y[system.tube.stefan.node], y[-PADDING:] = 0.05, 0.0, 0.0
    nodes = [
        row for row in range(FIRST_NODE, system.size - PADDING) if row != system.tube.stefan.node
    ]
    unknowns = [FRONT, MULTIPLIER, *nodes]
    nudges = 1e-6 * np.eye(system.size)[unknowns]
    jacobian = (
        np.array([residual(system, y + d, base) - residual(system, y - d, base) for d in nudges]).T
        / 2e-6
    )
    expected = np.linalg.solve(jacobian, -residual(system, y, base))

    band = system.tube.linear.band
    for column, node in enumerate(nodes, 2):
        for row in range(
            max(node - REACH, FIRST_NODE), min(node + REACH + 1, system.size - PADDING)
        ):
            assert band[row, node - row + REACH] == pytest.approx(
                jacobian[row - FIRST_NODE, column], abs=1e-7
            )
    corrected = y.copy()
    system.tube.correct(corrected, ALPHA, base)
    assert (corrected - y)[unknowns] == pytest.approx(expected, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("index", range(4), ids=["gas", "water", "ice", "concentration"])
def test_a_uniform_field_solves_a_step_on_a_moving_mesh(degree, index):
    system = system_for(degree, "paper")
    part, matrices, linear = (
        system.tube.compartments[index],
        system.tube.matrices,
        system.tube.linear,
    )
    before, after, base = np.ones(system.size), np.ones(system.size), np.zeros(system.size)
    before[FRONT], after[FRONT] = 0.0, 0.1
    compartment.add_content(part, matrices, before, base)
    compartment.add_equations(
        part, matrices, after, ALPHA, ALPHA * 0.1, linear.band, linear.columns
    )
    rows = (linear.columns[:, RESIDUAL] - ALPHA * base)[part.first_node :][: len(matrices)]
    assert rows[1:-1] == pytest.approx(0, abs=1e-13)  # the end rows hold boundary fluxes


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
def test_reference_matrices_integrate_polynomials(degree):
    interval, xi = reference_interval(degree, 5), Polynomial([0, 1])
    u, v = 1 + xi**degree, 2 - 3 * xi**degree + xi
    forms = {"mass": u * v, "stiffness": u.deriv() * v.deriv()}
    forms |= {"translation": u * v.deriv(), "dilation": xi * u * v.deriv()}
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(u(interval.nodes), REACH), 5)
    for name, integrand in forms.items():
        value = v(interval.nodes) @ (interval.matrices[name] * windows).sum(axis=1)
        assert value == pytest.approx(integrand.integ()(1), abs=1e-12)
