"""Runs on a mesh that a study chooses, gradings and all, which give no warnings."""

from collections.abc import Callable

from femthaw._errors import Interrupted
from femthaw._solver.attempt import Attempt, Task, attempt
from femthaw._solver.numerics import Numerics
from femthaw._solver.terminal import deferred_interrupt


def quiet_run(
    task: Task, numerics: Numerics, report: Callable[[float], None] = lambda share: None
) -> Attempt:
    with deferred_interrupt() as check_interrupt:
        outcome = attempt(task, numerics, report, check_interrupt)
    if isinstance(outcome.failure, Interrupted):  # its time and its solution are not the user's
        raise KeyboardInterrupt
    return outcome
