"""What a convergence study compares its runs with."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from femthaw._errors import CaseError, SolverError
from femthaw._problem.case import Case
from femthaw._problem.problem import end_time
from femthaw._problem.stack import Stack
from femthaw._solution import Solution
from femthaw._studies.samples import Sample, distances, sample_exact, sample_state
from femthaw.reference import ExactSolution, solve_fd

FD_CELLS, FD_RTOL = (64, 128, 256), 1e-10
# Unless asked for, the differences give way where they would be very slow, or tell little:
FD_MOST_LAYERS, FD_MOST_UNCERTAINTY = 8, 1e-4


class Reference(NamedTuple):
    name: str
    truth: Sample
    rival: Sample  # its distance from the truth bounds the error of that


def check_reference(case: Case | Stack, reference: str | ExactSolution) -> None:
    if not isinstance(reference, ExactSolution):
        if reference not in ("auto", "fd", "finest"):
            raise CaseError(
                f"reference={reference!r} is unknown. Give 'auto', 'fd', 'finest' or an "
                "ExactSolution."
            )
    elif reference.case != case.replace(t_end=reference.case.t_end, name=reference.case.name):
        raise CaseError("The exact solution belongs to another case. Give exact.case as the case.")


def reference_for(
    fine: Solution, reference: str | ExactSolution, nearly_as_fine: Callable[[], Solution]
) -> Reference:
    """At the end of the `fine` run."""
    like = fine.final
    if isinstance(reference, ExactSolution):
        if isinstance(fine.case, Stack) and like.t > (end_time(reference.case) or np.inf):
            raise CaseError(
                f"The exact solution holds up to its own t_end, and t={like.t:g} s is later. "
                "Build it with a later t_end."
            )
        truth = sample_exact(reference, like)
        return Reference("the exact solution", truth, truth)
    if reference == "fd":
        return _extrapolated(fine)
    if reference == "auto" and len(like.layers) <= FD_MOST_LAYERS:
        with suppress(CaseError, SolverError):
            found = _extrapolated(fine)
            uncertainties = distances(found.rival, found.truth, like, fine.case)
            if max(uncertainties.values()) <= FD_MOST_UNCERTAINTY:
                return found
    name = f"the finest run ({fine.numerics['elements']} P2 elements)"
    return Reference(name, sample_state(like), sample_state(nearly_as_fine().final))


def _extrapolated(fine: Solution) -> Reference:
    samples = []
    for cells in FD_CELLS:
        solution = fine if fine.events else solve_fd(fine.case, cells, FD_RTOL, save_at=[])
        if solution.events:
            event = solution.events[0]
            raise CaseError(
                f"The finite differences stop at the first event, {event.name} at t={event.time:g} "
                f"s, and do not reach t={fine.final.t:g} s. Give a t before it, or the reference "
                "'finest'."
            )
        samples.append(sample_state(solution.final))
    coarse, middle, finest = samples
    name = f"finite differences extrapolated from {FD_CELLS[1]} and {FD_CELLS[2]} cells"
    best = finest.extrapolated(middle)
    # Extrapolating once more moves it by more than its error, which is of third order.
    return Reference(name, best, best.extrapolated(middle.extrapolated(coarse)))
