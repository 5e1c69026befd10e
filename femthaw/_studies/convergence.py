"""Convergence studies: space and time, refined separately."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np

from femthaw._errors import CaseError, FemthawWarning, SolverError
from femthaw._problem import checks
from femthaw._problem.case import Case, as_stack
from femthaw._problem.stack import Stack
from femthaw._progress import progress_bar
from femthaw._result.result import TIME_ROUNDING
from femthaw._solution import Solution
from femthaw._solver.numerics import MOST_ELEMENTS, MOST_STEPS
from femthaw._solver.solve import solve
from femthaw._spelling import suggests_keywords
from femthaw._studies.convergence_reference import check_reference, reference_for
from femthaw._studies.convergence_times import Window, event_horizon, smooth_window, studied_events
from femthaw._studies.event_errors import counterparts, labels
from femthaw._studies.refinement import Convergence, Refinement
from femthaw._studies.samples import Sample, distances, sample_state
from femthaw.reference import ExactSolution

TIGHT: dict[str, Any] = {"rtol": 1e-8, "order": 5}
LOOSER: dict[str, Any] = {"rtol": 1e-7, "order": 5}
FINE_ELEMENTS = 128  # of degree 2, at least
ROUNDING = 1e-13
EVENT_RTOLS = (1e-3, 1e-4, 1e-5, 1e-6)

Run = Callable[..., Solution]


class Meshes(NamedTuple):
    degree: int
    elements: tuple[int, ...]

    @property
    def fine(self) -> int:
        return max(FINE_ELEMENTS, 4 * self.elements[-1])

    @property
    def nearly_as_fine(self) -> int:
        """A run on this mesh shows the error of the fine one."""
        return self.fine * 3 // 4


@suggests_keywords
def converge(
    case: Case | Stack,
    *,
    reference: str | ExactSolution = "auto",
    degree: int = 2,
    elements: Sequence[int] = (4, 8, 16, 32),
    steps: Sequence[int] = (20, 40, 80, 160, 320),
    t: float | None = None,
) -> Convergence:
    """Measure errors and observed orders, refining the mesh and the time step separately.

    The state is compared at one time, and the times of the first twenty events over the run.

    Args:
        case: A `Case` or a `Stack`.
        reference: An `ExactSolution`; "fd" for the Richardson-extrapolated finite differences;
            "finest" for a run on a much finer mesh; or "auto", which is "fd" where that can
            reach `t` and "finest" otherwise.
        degree: Of the elements in the refinement in space.
        elements, steps: The increasing counts to try.
        t: When to compare, in s. By default, midway through the first long stretch in
            which a front moves, with no event and no kink in the boundary data.
    """
    as_stack(case)
    degree = checks.whole_number("degree", degree, 1, 2)
    elements = _counts("elements", elements, MOST_ELEMENTS // 4)
    steps = _counts("steps", steps, MOST_STEPS)
    check_reference(case, reference)
    with warnings.catch_warnings(), progress_bar("converging", None, delay=0.0) as report:
        report(0.0)  # at once, since the next report waits for the longest run
        warnings.simplefilter("ignore", FemthawWarning)  # coarse meshes are the point here
        pilot = solve(case, save_at=[], progress=False)
        window, horizon = smooth_window(pilot, t), event_horizon(pilot)
        finished, runs = count(1), len(elements) + len(steps) + 3
        runs += len(elements) + len(EVENT_RTOLS) + 3 if horizon else 0

        def run(t_end: float, **numerics: Any) -> Solution:
            try:
                return solve(
                    case.replace(t_end=t_end), progress=False, **{"save_at": [], **numerics}
                )
            finally:
                report(next(finished) / runs)

        meshes = Meshes(degree, elements)
        states = _state_study(partial(run, window.end), window, reference, steps, meshes)
        events = _event_study(partial(run, horizon), meshes) if horizon else {}
    return Convergence(t_start=window.start, t=window.end, **states, **events)


def _state_study(
    run: Run, window: Window, reference: str | ExactSolution, steps: tuple[int, ...], meshes: Meshes
) -> dict[str, Any]:
    degree, elements = meshes
    fine = run(elements=meshes.fine, save_at=[window.start], **TIGHT)
    apart = partial(distances, like=fine.final, case=fine.case)
    nearly_as_fine = partial(run, elements=meshes.nearly_as_fine, **TIGHT)
    name, truth, rival = reference_for(fine, reference, nearly_as_fine)

    def sample(**numerics: Any) -> Sample | None:
        state = _as_far_as_it_gets(run, **numerics).final
        return sample_state(state) if state.t >= fine.final.t * (1 - TIME_ROUNDING) else None

    def errors(samples: list[Sample | None]) -> dict[str, np.ndarray]:
        rows = [apart(one, truth) for one in samples]
        return {quantity: np.array([row[quantity] for row in rows]) for quantity in rows[0]}

    in_space = [sample(degree=degree, elements=n, **TIGHT) for n in elements]
    looser = sample(degree=degree, elements=elements[-1], **LOOSER)
    start, duration = fine.at(window.start), window.end - window.start
    in_time = [sample(elements=meshes.fine, dt=duration / n, start=start) for n in steps]

    uncertainty, meshing = apart(rival, truth), apart(sample_state(fine.final), truth)
    stepping = apart(looser, in_space[-1] or truth)
    # The looser run's error is some four times the tight one's at least.
    space_floors = {q: uncertainty[q] + stepping.get(q, np.nan) / 3 + ROUNDING for q in uncertainty}
    time_floors = {q: space_floors[q] + meshing[q] for q in uncertainty}
    return {
        "space": Refinement(elements, errors(in_space), space_floors, degree + 1),
        "time": Refinement(steps, errors(in_time), time_floors, 2),
        "reference": name,
    }


def _event_study(run: Run, meshes: Meshes) -> dict[str, Any]:
    """Fixed steps from the first jumps would show no order, so time is refined through rtol."""
    degree, elements = meshes
    fine = run(elements=meshes.fine, **TIGHT)
    events = studied_events(fine)
    if not events:
        return {}
    names, truth = labels(events), np.array([event.time for event in events])

    def found(solution: Solution) -> np.ndarray:
        return counterparts(events, solution.events, fine.final.length)

    def named(differences: Any) -> dict[str, Any]:
        return dict(zip(names, (np.abs(differences) / truth).T, strict=True))

    attempt = partial(_as_far_as_it_gets, run, degree=degree, elements=elements[-1])
    in_space = np.array([found(attempt(elements=n, **TIGHT)) for n in elements])
    in_time = [attempt(rtol=rtol) for rtol in EVENT_RTOLS]
    stepping = np.abs(found(attempt(**LOOSER)) - in_space[-1]) / 3 + ROUNDING * truth
    meshing = np.abs(found(run(elements=meshes.nearly_as_fine, **TIGHT)) - truth)
    steps = tuple(solution.stats.steps for solution in in_time)
    late = np.array([found(solution) for solution in in_time]) - in_space[-1]
    return {
        "events": tuple(events),
        "event_rtols": EVENT_RTOLS,
        "event_space": Refinement(
            elements, named(in_space - truth), named(stepping + meshing), 2 * degree
        ),
        "event_time": Refinement(steps, named(late), named(stepping), 2),
    }


def _as_far_as_it_gets(run: Run, **numerics: Any) -> Solution:
    """A run that is too coarse to finish leaves a gap in the table, and spoils no other."""
    try:
        return run(**numerics)
    except SolverError as error:
        if error.solution is None:
            raise
        return error.solution


def _counts(name: str, given: Sequence[int], most: int) -> tuple[int, ...]:
    counts = tuple(checks.whole_number(name, n, 2, most) for n in np.atleast_1d(given).tolist())
    if len(counts) < 2 or any(later <= earlier for earlier, later in pairwise(counts)):
        raise CaseError(f"{name}={given!r} gives no order. Give two or more increasing counts.")
    return counts
