"""`femthaw.estimate_error`."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._problem.sampling import MissingFunction
from femthaw._problem.series import Series
from femthaw._problem.stack import Stack
from femthaw._problem.times import Times
from femthaw._progress import progress_bar
from femthaw._result.saved_times import sorted_times
from femthaw._solution import Solution
from femthaw._solver.numerics import TIGHTEST_RTOL
from femthaw._spelling import suggests_keywords
from femthaw._studies import error_gaps, error_times
from femthaw._studies.error_bars import ErrorBars
from femthaw._studies.error_references import references, stops_early
from femthaw._studies.parameters import leaves

SAFETY = 1.5  # the largest gap may lie between two samples, and references may converge slowly
DOUBT_SHARE = 0.5  # of the error: above this, a finer run is made
NEGLIGIBLE = 1e-9  # of a quantity's size: no finer run is made for a smaller doubt
HISTORY_TIMES = 2000, 200_000  # the fewest and the most
ENDINGS = ("melt_time", "freeze_time")


class Gap(NamedTuple):
    error: float  # from the solution to the best reference
    doubt: float  # from the reference before it to the best, which is far more than its error
    size: float

    @property
    def bar(self) -> float:
        return float(SAFETY * self.error + self.doubt + TIGHTEST_RTOL * self.size)

    @property
    def is_settled(self) -> bool:
        return math.isfinite(self.doubt) and (
            self.doubt <= DOUBT_SHARE * self.error + NEGLIGIBLE * self.size
        )


@suggests_keywords
def estimate_error(
    solution: Solution,
    *,
    times: Times | None = None,
    case: Case | Stack | None = None,
    progress: bool | None = None,
) -> ErrorBars:
    """Bound the numerical errors of a solution, by solving its case again more accurately.

    Args:
        solution: From `solve`, `reference.solve_fd` or `load`, with any numerics.
        times: Cover the pressure and the fields at these times (s) as well.
        case: For a loaded solution whose case had functions: that case, from your script.
        progress: Show a progress bar. By default one appears in a terminal after a second.

    Raises:
        CaseError: Bad input, such as a loaded case that lacks a function.
        SolverError: More accurate runs fail before they get as far as the solution.
    """
    checks.instance("solution", solution, (Solution,), "what ft.solve or ft.load returns")
    if solution.t.size < 2:
        raise CaseError("This run took no step, so it has no error to estimate. Solve it again.")
    if case is not None:
        solution = _with_case(solution, case)
    windows = error_times.windows(solution)
    sampled = np.union1d(error_times.field_times(solution, windows), _asked(solution, times))
    with progress_bar("estimating the error", progress) as report:
        for coarser, best in references(solution, sampled, report):
            events = _event_gaps(solution, coarser, best)
            gaps = _other_gaps(solution, coarser, best, windows, sampled)
            # Among many events, a few are always right by chance.
            unsettled = sum(not gap.is_settled for gap in events) > len(events) // 4
            if not unsettled and all(gap.is_settled for gap in gaps.values()):
                break
        report(1.0)
    bars = {name: gap.bar for name, gap in gaps.items()}
    return ErrorBars(
        events=np.array([gap.bar for gap in events]),
        positions=bars["positions"],
        temperature=bars["temperature"],
        **{name: bars.get(name) for name in (*ENDINGS, "pressure", "concentration", "solute")},
        windows=windows,
        times=sampled,
        notes=_notes(solution, best, events, times is not None),
        _solution=solution,
    )


def _with_case(solution: Solution, case: Case | Stack) -> Solution:
    checks.instance("case", case, (Case, Stack), "the ft.Case or ft.Stack that was solved")
    stored, given = leaves(solution.case), leaves(case)
    for name in {**stored, **given}:
        old, new = stored.get(name), given.get(name)
        are_functions = all(callable(one) and not isinstance(one, Series) for one in (old, new))
        if name != "name" and not are_functions and old != new:
            was = "a function" if isinstance(old, MissingFunction) else repr(old)
            raise CaseError(
                f"case has {name}={new!r}, but the solution had {was}. Give the case that was "
                "solved."
            )
    return replace(solution, case=case)


def _asked(solution: Solution, times: Times | None) -> Array:
    if times is None:
        return np.empty(0)
    return sorted_times("times", times, solution.t[0], solution.t[-1], solution._calendar)


def _event_gaps(solution: Solution, coarser: Solution, best: Solution) -> list[Gap]:
    errors = error_gaps.event_gaps(solution, best)
    doubts = error_gaps.at_nearest_events(solution, best, error_gaps.event_gaps(best, coarser))
    return list(map(Gap, errors, doubts, (event.time for event in solution.events)))


def _other_gaps(
    solution: Solution, coarser: Solution, best: Solution, windows: Array, sampled: Array
) -> dict[str, Gap]:
    runs = solution, coarser, best
    largest = error_gaps.state_gaps(runs, sampled)
    between = error_times.among_the_steps(solution, int(np.clip(solution.t.size, *HISTORY_TIMES)))
    times = np.unique(np.concatenate([solution.t, between, sampled, best._stage_starts]))
    times = times[times <= solution.t[-1]]
    positions, pressures = zip(
        *(error_gaps.history_gaps(run, best, times) for run in runs[:2]), strict=True
    )
    covered = error_times.within(windows, times)
    for index, gaps in enumerate(pressures):
        largest["pressure"][index] = np.fmax.reduce(
            gaps[covered], initial=largest["pressure"][index]
        )
    moved = max(np.ptp(stage.faces, axis=0).max() for stage in best._stages)
    rounding = 4 * np.spacing(np.abs(best._stages[0].faces).max()) / TIGHTEST_RTOL
    largest["positions"] = np.array([positions[0].max(), positions[1].max(), moved + rounding])
    found = {name: Gap(*np.nan_to_num(row)) for name, row in largest.items() if row[0] >= 0}
    return found | {name: gap for name in ENDINGS if (gap := _ending_gap(name, *runs))}


def _ending_gap(name: str, solution: Solution, coarser: Solution, best: Solution) -> Gap | None:
    own, second, last = (getattr(run, name) for run in (solution, coarser, best))
    if own is None and stops_early(solution):
        second, last = (t if t is not None and t < solution.t[-1] else None for t in (second, last))
    if own is None and last is None:
        return None
    error, doubt = (0.0 if t == last else _apart(t, last) for t in (own, second))
    return Gap(error, doubt, own or 0.0)


def _apart(one: float | None, other: float | None) -> float:
    return math.inf if one is None or other is None else abs(one - other)


def _notes(solution: Solution, best: Solution, events: list[Gap], asked: bool) -> tuple[str, ...]:
    notes = ["The times that you gave are covered too."] * asked
    if fickle := sum(math.isinf(gap.bar) for gap in events):
        notes.append(f"{fickle} event(s) come or go with the numerics: their bars are infinite.")
    end = solution.t[-1] if stops_early(solution) else math.inf
    pairs = zip(best.events, error_gaps.event_gaps(best, solution), strict=True)
    if missed := [event for event, gap in pairs if math.isinf(gap) and event.time < end]:
        notes.append(
            f"More accurate runs have {len(missed)} event(s) that this one lacks, the first "
            f"{missed[0].name} at {missed[0].time:.7g} s. Solve again with finer numerics."
        )
    if solution.t[0]:
        notes.append(
            f"The run continues another. Its state at {solution.t[0]:.7g} s counts as exact."
        )
    if solution.partial:
        notes.append(f"The run is partial, and the bars end with it at {solution.t[-1]:.7g} s.")
    return tuple(notes)
