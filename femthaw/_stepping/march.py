"""The loop that tries, judges and accepts steps."""

import math

from femthaw._arrays import Array
from femthaw._jit import kernel, spliced
from femthaw._stepping import bdf, control
from femthaw._stepping.newton import newton
from femthaw._stepping.state import (
    BASE,
    BASE_WEIGHTS,
    ERROR,
    GAPS,
    KEPT,
    LATEST,
    PREDICTED,
    PREDICTOR_WEIGHTS,
    TRIAL,
    Stepper,
)
from femthaw._stepping.system import System

# Why `march` returned. Plain integers compile faster than an enum.
FULL, ARRIVED, EVENT, STEADY, STUCK = range(5)
TIME, ORDER, REPORT = range(3)  # in a row that it writes

PATIENCE = 3  # rejections in a row; more mean a jump in the data, and call for bolder cuts
MOST_REJECTIONS_IN_A_ROW = 60
# Where the front moves at a constant speed, a change of step is all that shows as its error. Long
# and short steps would then fail and pass in turn at a low order, so after two such failures:
WARY_STEPS, WARY_GROWTH = 16, 1.1
ORDER_PATIENCE = 3  # steps between two looks at the neighbouring orders
SHORTEST_STEADY_STEP = 1e-8  # of the settle time; a shorter step can change nothing by rounding


@kernel
def predict(stepper: Stepper, degree: int, step: float) -> float:
    """Extrapolate the past. Returns the share of a step's gap to that which is its error."""
    numbers, vectors = stepper.numbers, stepper.vectors
    weights = numbers[PREDICTOR_WEIGHTS]
    share = bdf.predictor_weights(degree, step, numbers[GAPS], weights)
    bdf.combine(vectors, stepper.clock.newest, degree + 1, weights, vectors[PREDICTED])
    return share


@kernel
def size_of_gap(system: System, vectors: Array, row: int, share: float) -> float:
    """Of this share of the difference between the trial and another solution, in tolerances."""
    trial, other, error = vectors[TRIAL], vectors[row], vectors[ERROR]
    for i in range(error.size):
        error[i] = share * (trial[i] - other[i])
    return system.error_size(trial, error)


@spliced
def try_step(system: System, stepper: Stepper, step: float) -> tuple[bool, float, int]:
    """Solve one step into the trial, leaving the past as it is.

    Returns whether the step is good, and the factor on its length and the order to try next.
    """
    clock, limits, vectors, numbers = stepper
    order, trial, predicted = clock.order, vectors[TRIAL], vectors[PREDICTED]
    system.move_to(clock.time, clock.remainder + step, step)
    share = predict(stepper, max(min(order, clock.usable - 1), 0), step)
    crossing = system.crossing(vectors[LATEST], predicted)
    if crossing <= 1 and clock.steps:
        return False, control.EVENT_APPROACH * crossing, order

    for i in range(trial.size):
        trial[i] = predicted[i]
    alpha = bdf.difference_weights(order, step, numbers[GAPS], numbers[BASE_WEIGHTS])
    bdf.combine(vectors[KEPT:], clock.newest, order, numbers[BASE_WEIGHTS], vectors[BASE])
    if not newton(system, clock, trial, alpha, vectors[BASE]):
        return False, control.AFTER_NEWTON_FAILS, order

    # Inconsistent initial data can jump across an event, however short the step.
    jumped = clock.steps == 0 and step <= limits.first_step
    crossing = system.crossing(vectors[LATEST], trial)
    if crossing <= 1 and not jumped:
        return False, control.EVENT_APPROACH * crossing, order
    # Such data never enter a later formula, so backward Euler takes the first two steps.
    usual = min(clock.usable + 1, limits.highest_order)
    if limits.fixed_step:
        return True, control.MOST_GROWTH[2], usual
    if clock.usable <= order:  # too few points to tell the error
        return True, 1.0, min(usual, 2)
    error = size_of_gap(system, vectors, PREDICTED, share)
    factor = control.factor_for_error(error, order)
    if limits.highest_order > 2:
        if error > 1 and clock.steps == clock.last_failure + 1 and step > clock.last_step:
            clock.wary_until = clock.steps + WARY_STEPS
        if error > 1:
            clock.last_failure = clock.steps
        most = WARY_GROWTH if clock.steps < clock.wary_until else math.inf
        factor = min(factor, most)
        if error > 1 or clock.steps_at_order >= ORDER_PATIENCE:
            factor, order = best_order(system, stepper, step, factor, most, error <= 1)
    return error <= 1, factor, order


@spliced
def best_order(
    system: System, stepper: Stepper, step: float, factor: float, most: float, good: bool
) -> tuple[float, int]:
    """Of the present order and its neighbours, the one that allows the longest step."""
    clock = stepper.clock
    best, clock.steps_at_order = clock.order, 0
    highest = min(stepper.limits.highest_order, clock.usable - 1) if good else clock.order
    for order in range(clock.order - 1, min(clock.order + 1, highest) + 1, 2):
        if order:
            error = size_of_gap(system, stepper.vectors, PREDICTED, predict(stepper, order, step))
            own = min(control.factor_for_error(error, order), most)
            if own > factor or (own == factor and order > best):
                factor, best = own, order
    return factor if good else min(factor, control.SAFETY), best


@kernel
def remember(stepper: Stepper, step: float) -> None:
    """Make the trial the newest past solution. Its content is for the caller to write."""
    clock, vectors, gaps = stepper.clock, stepper.vectors, stepper.numbers[GAPS]
    clock.newest = (clock.newest + KEPT - 1) % KEPT
    trial, newest, latest = vectors[TRIAL], vectors[clock.newest], vectors[LATEST]
    for i in range(trial.size):
        newest[i] = latest[i] = trial[i]
    for past in range(KEPT - 1, 0, -1):
        gaps[past] = gaps[past - 1]
    gaps[0] = clock.last_step = step
    clock.usable = min(clock.usable + 1, KEPT)
    clock.steps += 1
    clock.steps_at_order += 1


@spliced
def is_steady(system: System, stepper: Stepper) -> bool:
    """Whether the last step's rate, kept up for the settle time, stays within one tolerance."""
    share = stepper.clock.last_step / stepper.limits.settle_time
    if share < SHORTEST_STEADY_STEP:
        return False
    return size_of_gap(system, stepper.vectors, (stepper.clock.newest + 1) % KEPT, 1.0) < share


def march(system: System, stepper: Stepper, stops: Array, rows: Array) -> tuple[int, int]:
    """Step towards the last of `stops`, landing on each.

    Each accepted step fills one of `rows` with its time, its order and the system's report.
    Returns why it paused, and how many rows it wrote. Calling again carries on.
    """
    clock, trial = stepper.clock, stepper.vectors[TRIAL]
    stop = written = rejections = 0
    while written < len(rows):
        while control.time_until(clock, stops[stop]) <= 0:
            stop += 1
            if stop == stops.size:
                return ARRIVED, written
        step = control.choose_step(clock, stepper.limits, control.time_until(clock, stops[stop]))
        used = clock.order
        good, factor, clock.order = try_step(system, stepper, step)
        clock.next_step = factor * step
        if not good:
            clock.rejected += 1
            rejections += 1
            if rejections > PATIENCE and factor > control.AFTER_NEWTON_FAILS:
                clock.next_step = control.AFTER_NEWTON_FAILS * step
            if rejections > MOST_REJECTIONS_IN_A_ROW:
                return STUCK, written
            continue

        rejections = 0
        control.tick(clock, step, stops[stop])
        remember(stepper, step)
        system.content(trial, stepper.vectors[KEPT + clock.newest])
        rows[written, TIME], rows[written, ORDER] = clock.time, used
        system.report(trial, rows[written, REPORT:])
        written += 1
        if system.accept(trial):
            return EVENT, written
        if stepper.limits.settle_time and is_steady(system, stepper):
            return STEADY, written
    return FULL, written
