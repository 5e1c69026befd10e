"""Any physical case finishes, and conserves what it should."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_budgets

import femthaw as ft
from postprocess.campaign.random_cases import FAMILIES, random_tube

pytestmark = pytest.mark.filterwarnings("ignore::femthaw.FemthawWarning")


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


kelvins = st.one_of(between(1e-3, 60), between(1e-3, 60).map(lambda value: -value), st.just(0.0))
ends = st.one_of(
    st.builds(ft.Temperature, kelvins), st.builds(ft.Convection, between(0.1, 1e3), kelvins)
)
layers = st.lists(st.one_of(between(1e-4, 1), st.just(0.0)), min_size=3, max_size=3).filter(any)


def check(case, solution):
    assert not solution.partial
    assert_budgets(solution, 1e-8)
    assert (np.diff(solution.t) > 0).all()
    assert (solution.s_gw <= solution.s_wi).all()
    assert (solution.s_wi <= case.length).all()
    mass = 1000 * (solution.s_wi - solution.s_gw) + 916 * (case.length - solution.s_wi)
    assert mass == pytest.approx(mass[0], abs=1e-9 * case.length)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    between(1e-5, 1),
    layers,
    ends,
    ends,
    between(1e-3, 2),
    st.sampled_from(["paper", "conservative"]),
    st.integers(1, 2),
)
def test_constant_conditions(length, shares, left, right, henry, transport, degree):
    case = ft.Case(
        length=length,
        gas_fraction=shares[0] / sum(shares),
        water_fraction=shares[1] / sum(shares),
        gas=ft.Gas(henry=henry),
        left=left,
        right=right,
        transport=transport,
    )
    solution = ft.solve(case, degree=degree, elements=16)
    assert solution.stop in ("ice_gone", "gas_gone", "steady")
    check(case, solution)


HARD_SEEDS = {
    "supercooled water at a wall that passes the melting point": (91, 382, 593, 795, 1048, 2322),
    "a film beside a jump that outweighs it": (960, 1289, 1445),
}


@pytest.mark.parametrize("seed", [*range(15), *itertools.chain(*HARD_SEEDS.values())])
def test_cases_of_the_campaign(seed):
    case, numerics = random_tube(seed)
    check(case, ft.solve(case, elements=32, **numerics))


@st.composite
def stacks(draw):
    kinds = draw(
        st.lists(st.sampled_from(["water", "ice", ft.Solid(2e3, 1e3, 1)]), min_size=1, max_size=4)
    )
    kinds = (["gas"] * draw(st.booleans()) + kinds)[:: draw(st.sampled_from([1, -1]))]
    length, geometry = draw(between(1e-5, 1)), draw(st.sampled_from(["slab", "cylinder", "sphere"]))
    radius = length * draw(st.sampled_from([0, 0.1, 10]))
    return ft.Stack(
        [ft.Layer(kind, length * draw(between(1e-3, 1))) for kind in kinds],
        geometry=geometry,
        inner_radius=radius,
        left=draw(ends) if radius or geometry == "slab" else None,
        right=draw(ends),
        supercooling=draw(st.sampled_from([None, 1.0])),
    )


def check_stack(stack, solution):
    assert not solution.partial
    assert_budgets(solution)
    masses, power = [], ("slab", "cylinder", "sphere").index(stack.geometry) + 1
    for state in (solution.at(0), solution.final):
        assert all(layer.thickness >= 0 for layer in state.layers)
        weights = [{"water": 1000, "ice": 916}.get(phase, 0) for phase in state.phases]
        masses.append(np.dot(weights, [x.right**power - x.left**power for x in state.layers]))
    assert masses[1] == pytest.approx(masses[0], rel=1e-8)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(stacks(), st.integers(1, 2), st.sampled_from([2, 5]))
def test_stacks_under_constant_conditions(stack, degree, order):
    solution = ft.solve(stack, degree=degree, order=order, elements=12, rtol=1e-4)
    assert solution.stop in ("gas_gone", "steady")
    check_stack(stack, solution)


HARD_STACKS = {
    "sealed gas beside a core that vanishes": [("stacks", 82), ("effects", 33)],
    "good conductors between poor ones": [("stacks", 276)],
    "a thin layer that travels": [("effects", 17), ("effects", 29)],
    "a solute ahead of a front that outruns P1": [
        ("effects", 238),
        ("effects", 265),
        ("effects", 1294),
    ],
    "gas that the first node takes whole": [("effects", 6)],
    "a birth on a film, at a melting point that moves": [("effects", 952), ("effects", 1623)],
}


@pytest.mark.parametrize(("family", "seed"), [*itertools.chain(*HARD_STACKS.values())])
def test_stacks_of_the_campaign(family, seed):
    stack, numerics = FAMILIES[family](seed)
    check_stack(stack, ft.solve(stack, elements=32, **numerics))
