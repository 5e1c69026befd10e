"""Continuing from the state of an earlier run."""

from femthaw._discretisation.reference_interval import ReferenceInterval
from femthaw._discretisation.snapshot import Snapshot
from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._result.result import Result
from femthaw._result.state import State, extent, profiles_of

NO_ROOM_FOR_GAS = 1e-7  # of the initial gas


def start_state(case: Case, start: State | Result) -> State:
    checks.instance("start", start, (State, Result), "a solution, solution.at(t) or ft.load(path)")
    state = start.final if isinstance(start, Result) else start
    if abs(state.length / case.length - 1) > 1e-12:
        raise CaseError(
            f"start is a tube of {state.length:g} m, but the case has length={case.length:g}. "
            "Continue with the same length."
        )
    if ("gas" in state.phases) != (case.gas_fraction > 0):
        raise CaseError(
            f"start has the phases {state.phases}, but the case has "
            f"gas_fraction={case.gas_fraction:g}. Both must have gas, or neither."
        )
    if "gas" in state.phases and state.s_gw < NO_ROOM_FOR_GAS * case.gas_fraction * case.length:
        raise CaseError("In start the gas is gone. Continue from an earlier state: solution.at(t).")
    return state


def snapshot_of(state: State, case: Case, interval: ReferenceInterval) -> Snapshot:
    """The state on this run's mesh. A layer of no width is left to form again if it should."""
    profiles = profiles_of(state)
    fields = {
        name: profiles.evaluate(name, interval.nodes)
        - (0.0 if name == "concentration" else case.ice.melting_point)
        for name in profiles.values
        if extent(state, name)[1] > extent(state, name)[0]
    }
    snapshot = Snapshot(state.s_gw, state.s_wi, case.length, fields, 0.0)
    return snapshot.with_free_gas(state.gas_density / case.gas.molar_mass, interval.weights)
