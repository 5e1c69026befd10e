"""`elements="auto"`: finding a mesh, and checking that the answer meets rtol.

Cheap runs of order 5 climb a ladder of meshes until two agree. The run that was asked for then
takes that mesh, and is held against the last of them, which shows its error in time as well.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femthaw._discretisation.grading import Grading
from femthaw._errors import Interrupted
from femthaw._problem.materials import Material
from femthaw._result.comparison import Distance, distance, opening_samples, samples
from femthaw._result.stage import Track
from femthaw._solver.attempt import Attempt, Task
from femthaw._solver.numerics import TIGHTEST_RTOL, Numerics
from femthaw._solver.skins import gradings_for
from femthaw._stepping.state import HIGHEST_ORDER

Solver = Callable[[Task, Numerics], Attempt]

FIRST_ELEMENTS = {1: 16, 2: 4}  # by degree; the answer has twice as many, at least
MOST_ELEMENTS = {1: 4096, 2: 512}
SAFE_ELEMENTS = 32  # a run that fails on this mesh, well graded, would on any
MOST_WORK = 3e8  # steps times nodes, of one run of the ladder: some twenty seconds
MOST_WORK_OF_ANSWER = 1e9  # of a repeat with tighter steps
FIELDS_ALONE = 1 / 4  # of the most elements: no further for a field, or a fleeting event
FAR_OFF = 30.0  # times rtol
SPACE_SHARE = 0.4  # of rtol
FIELD_POWER = 2 / 3  # fields are held to this power of rtol, as BDF2 holds them in a transient
USUAL_GAIN = {1: 3.0, 2: 4.0}  # from doubling the elements, while there is no evidence
GAIN_OF_STEPS = 3.0  # a smaller one may come from halving rtol alone
MOST_BY_STEPS = 300.0  # times rtol
TIGHTENING = 4.0
BEST_GAIN = {1: 4.0, 2: 10.0}
MOST_TIGHTENINGS, MOST_GAIN = 2, 30.0
GAIN_FOR_EVENTS = 10.0  # that come or go with the steps
NOTICEABLE_FIELD = 1e-2


class Ladder:
    """Ever finer runs, and the error of the last one as the one before it shows."""

    def __init__(self, task: Task, asked: Numerics, solver: Solver) -> None:
        self._task, self._asked, self._solver = task, asked, solver
        elements = FIRST_ELEMENTS[asked.degree]
        self.numerics = Numerics(asked.degree, elements, asked.rtol, None, None, HIGHEST_ORDER)
        self.top = self._attempt()
        self.taken = list(samples(self.top.solution, task.save_at))
        self.error = self._gap = Distance(events=float("inf"))
        self._tries_without_gain = 0
        self._looks_at_the_opening = self._blames_the_steps = self._has_tightened = False

    @property
    def is_resolved(self) -> bool:
        return self.error.in_rtol <= SPACE_SHARE * self._asked.rtol

    @property
    def has_its_fields(self) -> bool:
        return self.error.fields <= self._asked.rtol**FIELD_POWER + self.top.solution.thinning_error

    @property
    def can_go_on(self) -> bool:
        elements, most = int(self.numerics.elements), MOST_ELEMENTS[self._asked.degree]
        if self.top.failure:
            regraded = elements < most and self._next_gradings() != self.numerics.gradings
            return not ends_the_solve(self.top) and (elements < SAFE_ELEMENTS or regraded)
        if self.top.unseen:
            most //= 2
        elif self.is_resolved:
            doubtful = self.error.unmatched_events or not self.has_its_fields
            most = int(FIELDS_ALONE * most) if doubtful else 0
        elif self._tries_without_gain > 1 and elements > SAFE_ELEMENTS:
            return False
        first = elements == FIRST_ELEMENTS[self._asked.degree]
        return first or (elements < most and 2 * work_of(self.top) < MOST_WORK)

    def climb(self) -> None:
        if self._blames_the_steps:
            self._step_down_and_tighten()
        below, old = self.top, self.numerics
        gradings = self._next_gradings()
        # At first there is no evidence for the gain, so the steps are made to have the usual one.
        rtol = max(old.rtol / (4 if self._gap.in_rtol == float("inf") else 2), TIGHTEST_RTOL)
        self.numerics = replace(old, elements=2 * old.elements, rtol=rtol, gradings=gradings)
        self.top = self._attempt()
        self.taken = list(samples(self.top.solution, self._task.save_at))
        if self.top.failure or below.failure:
            self.error = self._gap = Distance(events=float("inf"))
            return
        before, gap = self._gap, distance(self.top.solution, below.solution, self.taken, True)
        degree, regular = old.degree, gradings == old.gradings
        gain, rtol_asked = USUAL_GAIN[degree] if regular else 2.0, self._asked.rtol
        if regular and before.in_rtol < float("inf") and gap.in_rtol:
            gain = min(max(before.in_rtol / gap.in_rtol, 1.5), BEST_GAIN[degree])
            could_be_steps = gain < GAIN_OF_STEPS and gap.in_rtol < MOST_BY_STEPS * rtol_asked
            self._blames_the_steps = could_be_steps and not self._has_tightened
        self._tries_without_gain = (self._tries_without_gain + 1) * (gain <= 1.5)
        self._gap = gap
        # A skin of the first instants can leave a lasting error, which more elements mend slowly.
        self._looks_at_the_opening |= (
            old.elements > FIRST_ELEMENTS[degree] and gap.in_rtol > FAR_OFF * rtol_asked
        )
        self.error = replace(
            gap.shrunk(gain - 1), fields=gap.fields / (2**degree if regular else 1)
        )

    def drop_fields(self) -> None:
        """In a long run they take as much memory as the answer, which is held to its history."""
        solution, none = self.top.solution, Track(np.empty(0), np.empty((0, 0)))
        stages = {id(stage): replace(stage, frames=none) for stage in solution._outline}
        self.top = self.top._replace(solution=replace(solution, _stages=[*stages.values()]))
        self.taken = [replace(one, stage=stages[id(one.stage)]) for one in self.taken]

    def _step_down_and_tighten(self) -> None:
        """Two runs that differ by their steps say nothing about their meshes."""
        old, self._gap = self.numerics, Distance(events=float("inf"))
        self._blames_the_steps, self._has_tightened = False, True
        if not self.is_resolved:
            rtol = max(old.rtol / TIGHTENING, 4 * TIGHTEST_RTOL)
            self.numerics = replace(old, elements=old.elements // 2, rtol=rtol)
            self.top = self._attempt()

    def _next_gradings(self) -> dict[Material, Grading]:
        taken = self.taken
        if self._looks_at_the_opening:
            taken = [*taken, *opening_samples(self.top.solution)]
        return gradings_for(self._task.stack, taken, self.numerics.gradings)

    def _attempt(self) -> Attempt:
        return self._solver(replace(self._task, save_at=None), self.numerics)


def work_of(attempt: Attempt) -> float:
    nodes = max(stage.columns[-1].stop for stage in attempt.solution._outline)
    return nodes * max(attempt.solution.stats.steps, 1)


def ends_the_solve(attempt: Attempt) -> bool:
    failure = attempt.failure
    return isinstance(failure, Interrupted) or isinstance(
        getattr(failure, "__cause__", None), MemoryError
    )


def climbed(task: Task, asked: Numerics, solver: Solver) -> Ladder:
    ladder = Ladder(task, asked, solver)
    while ladder.can_go_on:
        ladder.climb()
    return ladder


def solve_on(ladder: Ladder, task: Task, asked: Numerics, solver: Solver) -> Attempt:
    """The run that was asked for, with warnings of what could not be met."""
    fewest = SAFE_ELEMENTS if asked.dt else 0  # for order studies
    elements = max(int(ladder.numerics.elements), fewest)
    numerics = replace(asked, elements=elements, gradings=ladder.numerics.gradings)
    is_the_answer = asked.order == HIGHEST_ORDER and task.save_at is None
    if ends_the_solve(ladder.top) or (is_the_answer and asked.longest_step == float("inf")):
        answer, in_time = ladder.top, Distance()
    else:
        answer, in_time = _with_its_error_in_time(ladder, task, numerics, solver)
    if answer.failure:  # say on which mesh the run so far was made
        return answer._replace(numerics=replace(asked, elements=answer.numerics.elements))
    if ladder.top.failure:
        unchecked = "The runs that check the mesh failed, so this answer may not meet rtol."
        return answer._replace(numerics=numerics, coarse=[unchecked])
    return answer._replace(numerics=numerics, coarse=_shortfalls(ladder, asked.rtol, in_time))


def _with_its_error_in_time(
    ladder: Ladder, task: Task, numerics: Numerics, solver: Solver
) -> tuple[Attempt, Distance]:
    if ladder.top.solution.thinning_error:
        ladder.drop_fields()
    answer, rtol = solver(task, numerics), numerics.rtol
    if answer.failure or ladder.top.failure or numerics.dt:
        return answer, Distance()
    allowed, top = max((1 - SPACE_SHARE) * rtol, ladder.error.in_rtol), ladder.top.solution
    error = distance(top, answer.solution, ladder.taken, False)
    for _ in range(MOST_TIGHTENINGS if numerics.order > 1 else 0):
        if error.in_rtol <= allowed and not error.unmatched_events:
            break
        gain = max(2 * error.in_rtol / allowed, GAIN_FOR_EVENTS * bool(error.unmatched_events))
        affordable = (MOST_WORK_OF_ANSWER / work_of(answer)) ** numerics.order
        gain = min(gain, MOST_GAIN, affordable, numerics.rtol / TIGHTEST_RTOL)
        if gain < 2:
            break
        numerics = replace(numerics, rtol=numerics.rtol / gain)
        tighter = solver(task, numerics)
        if tighter.failure:
            return tighter if ends_the_solve(tighter) else answer, error
        # The ladder's runs may no longer be the better ones. Errors fall as √rtol at the least.
        gap = distance(tighter.solution, answer.solution, list(samples(tighter.solution)), False)
        answer, error = tighter, distance(top, tighter.solution, ladder.taken, False)
        own = gap.shrunk(gain**0.5 - 1)
        if own.in_rtol < error.in_rtol and not gap.unmatched_events:
            error = replace(own, unmatched_events=error.unmatched_events)
    return answer, error


def _shortfalls(ladder: Ladder, rtol: float, in_time: Distance) -> list[str]:
    error, elements, messages = ladder.error, int(ladder.numerics.elements), []
    if error.in_rtol + in_time.in_rtol > rtol:
        worst = max(error, in_time, key=lambda one: one.in_rtol)
        what = "event times" if worst.events >= worst.widths else "widths of the layers"
        messages.append(
            f"The {what} may be off by {error.in_rtol + in_time.in_rtol:.0e} of their size, and "
            f"not rtol={rtol:g}: they still change with the mesh ({elements} elements) or the "
            "steps. An event that the run barely reaches is that sensitive. See what is affected "
            "with ft.estimate_error(solution), or give a looser rtol."
        )
    if unmatched := max(error.unmatched_events, in_time.unmatched_events):
        messages.append(
            f"{unmatched} event(s) come or go with the mesh and the steps, so do not "
            "rely on their number. ft.estimate_error(solution) shows which."
        )
    if error.fields > NOTICEABLE_FIELD:
        messages.append(
            f"The mesh does not resolve a boundary layer in the {error.worst_field}: with "
            f"{elements} elements, it may be off by {error.fields:.0%} of its size."
        )
    return messages
