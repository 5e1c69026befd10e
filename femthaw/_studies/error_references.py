"""Ever more accurate runs of the problem that a solution solved."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from femthaw._arrays import Array
from femthaw._errors import CaseError, SolverError
from femthaw._problem.case import Case
from femthaw._problem.notices import already_told
from femthaw._problem.problem import end_time
from femthaw._problem.sampling import MissingFunction
from femthaw._problem.stack import Stack
from femthaw._result.outcome import Stop
from femthaw._solution import Solution
from femthaw._solver.attempt import Task
from femthaw._solver.automatic import climbed
from femthaw._solver.numerics import AUTO, MOST_ELEMENTS, TIGHTEST_RTOL, Numerics
from femthaw._stepping.state import HIGHEST_ORDER
from femthaw._studies.parameters import leaves
from femthaw._studies.runs import quiet_run

MOST_REFERENCES = 5
GRADING_RTOL = 1e-4  # enough to find the thin skins
FIRST_RTOLS = 10 * TIGHTEST_RTOL, 1e-6  # the tightest and the loosest
TIGHTENING = 16  # doubling the elements gains as much
MOST_FIRST_ELEMENTS = 512
MOST_WORK = 3e8  # steps times nodes of a run, after which no finer one is needed at any price
BEYOND = 0.25  # of a run that stopped at an event: how much later that event may really be
ALL_BUT = 0.999  # of a run; near a singular end, runs fail at slightly different times


def references(
    solution: Solution, times: Array, report: Callable[[float], None]
) -> Iterator[tuple[Solution, Solution]]:
    """Pairs of runs with fields at `times`, of which the second is much the better.

    Any one run may take minutes, so `report` is told the share done all through each.
    """

    def report_run(index: int, share: float) -> None:
        report((index + share) / MOST_REFERENCES)

    max_step = solution.numerics.get("max_step")
    rough = Numerics(2, AUTO, GRADING_RTOL, None, max_step, HIGHEST_ORDER)
    first, last = solution.t[[0, -1]]
    task = Task.of(_case_of(solution), solution.at(first) if first else None, times, rough)
    rough_run = partial(quiet_run, report=lambda share: report(0.0))
    ladder = climbed(replace(task, save_at=solution._saved_times), rough, rough_run)
    numerics = _first_numerics(solution, replace(ladder.numerics, max_step=max_step))
    runs: list[Solution] = []
    cause = None
    for index in range(MOST_REFERENCES):
        outcome = quiet_run(task, numerics, partial(report_run, index))
        run = outcome.solution
        if outcome.failure and run.t[-1] < first + ALL_BUT * (last - first):
            cause = outcome.failure
        else:
            runs = [*runs[-1:], run]
            if len(runs) == 2:
                yield runs[0], runs[1]
        nodes = max(stage.frames.values.shape[1] for stage in run._stages)
        at_the_limit = numerics.rtol == TIGHTEST_RTOL or nodes * run.stats.steps > MOST_WORK
        if at_the_limit and len(runs) == 2:
            return
        rtol = max(numerics.rtol / TIGHTENING, TIGHTEST_RTOL)
        numerics = replace(numerics, elements=min(2 * numerics.elements, MOST_ELEMENTS), rtol=rtol)
    if len(runs) < 2:
        raise SolverError(
            f"The error cannot be estimated, as more accurate runs fail before t={last:.9g} s. Do "
            f"not rely on the solution that far; solve with an earlier t_end. They say: {cause}"
        ) from cause


def _first_numerics(solution: Solution, found: Numerics) -> Numerics:
    given = solution.numerics
    elements = given["elements"] if given.get("degree") == 2 else 0
    tightest, loosest = FIRST_RTOLS
    return replace(
        found,
        elements=int(min(max(elements, found.elements), MOST_FIRST_ELEMENTS)),
        rtol=min(max(given["rtol"] / 10, tightest), loosest),
    )


def stops_early(solution: Solution) -> bool:
    """Whether `solve` would go on from where it ended. Finite differences stop at any event."""
    if solution.partial:
        return True
    if solution.stop == Stop.ICE_GONE:
        return not isinstance(solution.case, Case) or end_time(solution.case) is not None
    return solution.stop not in (Stop.T_END, Stop.STEADY, Stop.GAS_GONE)


def _case_of(solution: Solution) -> Case | Stack:
    case, (first, last) = solution.case, solution.t[[0, -1]].tolist()
    for name, value in leaves(case).items():
        is_unused = first and name.startswith(("initial", "layers"))
        if isinstance(value, MissingFunction) and not is_unused:
            raise CaseError(
                f"The error is estimated by solving again, but {name} was the function "
                f"{value.name!r}, which a file cannot hold. Give the case from your script as "
                "well: ft.estimate_error(solution, case=case)."
            )
    if not stops_early(solution):
        return case
    if not solution.partial:
        last = min(last + BEYOND * (last - first), end_time(case) or float("inf"))
    with already_told():
        return case.replace(t_end=last)
