"""What the stepper remembers between steps."""

import math
from typing import NamedTuple

import numpy as np

from femthaw._arrays import Array
from femthaw._jit import Record


class Clock(Record):
    time: float
    remainder: float  # what rounding took from `time`; with it, steps below one ulp still count
    next_step: float
    last_step: float
    step_before: float
    steps: int
    rejected: int
    newton_iterations: int


class Limits(Record):
    first_step: float
    fixed_step: float  # zero for adaptive steps
    max_step: float
    settle_time: float  # steady means no change worth a tolerance in this time; zero for never


class Stepper(NamedTuple):
    clock: Clock
    limits: Limits
    past: Array  # the last three solutions, newest first
    past_content: Array  # the contents of the last two
    trial: Array
    predicted: Array
    base: Array
    scratch: Array


def new_stepper(
    guess: Array,
    content: Array,
    *,
    first_step: float,
    time: float = 0.0,
    remainder: float = 0.0,
    fixed_step: float = 0.0,
    max_step: float = math.inf,
    settle_time: float = 0.0,
) -> Stepper:
    """A stepper that starts from `content`.

    `guess` only starts Newton's method, so initial data need not satisfy the algebraic rows.
    """
    vectors = np.zeros((9, guess.size))
    vectors[0], vectors[3] = guess, content
    return Stepper(
        Clock.new(time=time, remainder=remainder, next_step=fixed_step or first_step),
        Limits.new(
            first_step=first_step, fixed_step=fixed_step, max_step=max_step, settle_time=settle_time
        ),
        vectors[:3],
        vectors[3:5],
        *vectors[5:],
    )
