"""Continuing from the state of an earlier run."""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.first_snapshot import assembled, layer_volume
from femthaw._discretisation.meshing import Mesher
from femthaw._discretisation.reference_interval import assemble
from femthaw._discretisation.snapshot import Snapshot, Stratum
from femthaw._errors import CaseError, DataWarning
from femthaw._problem import checks, notices
from femthaw._problem.dates import date_text
from femthaw._problem.layer import kind_of
from femthaw._problem.materials import Solid
from femthaw._problem.problem import date_origin
from femthaw._problem.stack import Stack, dimension, first_anchored_right, gas_surface
from femthaw._result.grid import SPLINE, Grid
from femthaw._result.result import Result
from femthaw._result.state import State, profiles_of

NO_ROOM_FOR_GAS = 1e-7  # of the initial gas's volume
SAME_PLACE = 1e-9  # of the thickness
TUBE_ORDER = ("gas", "water", "ice")


def start_state(stack: Stack, start: State | Result) -> State:
    checks.instance("start", start, (State, Result), "a solution, solution.at(t) or ft.load(path)")
    state = start.final if isinstance(start, Result) else start
    if state._geometry != stack.geometry:
        raise CaseError(
            f"start is a {state._geometry}, but the case is a {stack.geometry}. "
            "Continue in the same geometry."
        )
    _check_layers(stack, state)
    _check_ends(stack, state)
    _check_dates(stack, state)
    return state


def _check_dates(stack: Stack, state: State) -> None:
    """The clock carries on in seconds, so the next logger file must count from the first one's."""
    old, new = state._origin, date_origin(stack)
    if old and new and old != new:
        notices.warn(
            DataWarning,
            f"start is at {date_text(old, state.t)}, but its t={state.t:.12g} s is "
            f"{date_text(new, state.t)} in the case's series, which count from another date. To go "
            f"on from the same date, make or read them with origin='{old}'.",
        )


def _check_layers(stack: Stack, state: State) -> None:
    if stack._rules.one_front and state.phases != tuple(p for p in TUBE_ORDER if p in state.phases):
        raise CaseError(
            f"start has the layers {state.phases}, but a Case holds gas, water and ice in that "
            "order. Continue with a Stack, such as case.to_stack()."
        )
    kinds = [kind_of(layer) for layer in stack.layers if layer.thickness]
    lasting, wanted = ([k for k in own if k in ("gas", "solid")] for own in (state.phases, kinds))
    if lasting != wanted:
        raise CaseError(
            f"start has the layers {state.phases}, but the case has {tuple(kinds)}. Both must "
            "have gas, or neither, and the same solids in the same order."
        )
    if "gas" in kinds:
        gas = state.layers[state.phases.index("gas")]
        first = next(layer for layer in stack.layers if layer.material == "gas" and layer.thickness)
        had = layer_volume(stack, gas.left, first.thickness)
        if layer_volume(stack, gas.left, gas.thickness) < NO_ROOM_FOR_GAS * had:
            raise CaseError(
                "In start the gas is gone. Continue from an earlier state: solution.at(t)."
            )
    if not stack.solute and any(_has_solute(own) for own in profiles_of(state)):
        raise CaseError("The water of start holds a solute. Give the case its solute= as well.")


def _has_solute(profiles: dict) -> bool:
    return "solute" in profiles and bool(profiles["solute"].values.any())


def _check_ends(stack: Stack, state: State) -> None:
    """The ends that stay put must be where the case has them."""
    split = first_anchored_right(stack, state.phases)
    enclosed = gas_surface(state.phases) is not None and stack.pressure is None
    ends = {
        "left": (split > 0, state.layers[0].left, stack.inner_radius),
        "right": (
            enclosed or not split,
            state.layers[-1].right,
            stack.inner_radius + stack.thickness,
        ),
    }
    for side, (stays, found, wanted) in ends.items():
        if stays and not math.isclose(
            found, wanted, rel_tol=1e-14, abs_tol=SAME_PLACE * stack.thickness
        ):
            raise CaseError(
                f"The {side} end of start is at x={found:.9g} m, but the case holds it at "
                f"{wanted:.9g} m. Continue with the same length and the same fixed end."
            )


def snapshot_of(state: State, stack: Stack, mesher: Mesher) -> Snapshot:
    """The state on this run's mesh. A layer of no width is left to form again if it should."""
    solids = (x.material for x in stack.layers if isinstance(x.material, Solid) and x.thickness)
    kept = [
        pair for pair in zip(state.layers, profiles_of(state), strict=True) if pair[0].thickness
    ]
    kinds = tuple(layer.material for layer, _ in kept)
    extents = [(layer.left, layer.thickness) for layer, _ in kept]
    strata = []
    for index, (layer, profiles) in enumerate(kept):
        material = next(solids) if layer.material == "solid" else getattr(stack, layer.material)
        mesh = mesher.mesh(stack, material, kinds, extents, index)
        if (vertices := _joined_vertices(profiles["temperature"].grid, mesher)) is not None:
            mesh = assemble(mesher.degree, vertices, dimension(stack))
        fields = {name: profile.at(mesh.nodes) for name, profile in profiles.items()}
        fields["temperature"] -= stack.ice.melting_point
        volume = layer_volume(stack, layer.left, layer.thickness)
        strata.append(Stratum(layer.material, material, volume, mesh, fields))
    ends = (state.layers[0].left, stack._rules.tube_length or state.layers[-1].right)
    return assembled(stack, strata, ends, state.gas_density / stack.gas.molar_mass)


def _joined_vertices(grid: Grid, mesher: Mesher) -> Array | None:
    """If two layers have become one, and its mesh is still fine where they met, one like it."""
    vertices = grid.nodes[:: grid.degree]
    sizes = np.diff(vertices)
    joints = np.count_nonzero((sizes[1:-1] < 0.9 * sizes[:-2]) & (sizes[1:-1] <= sizes[2:]))
    if grid.degree == SPLINE or not joints:
        return None
    places = np.linspace(0, sizes.size, (joints + 1) * mesher.elements + 1)
    return np.interp(places, np.arange(vertices.size), vertices)
