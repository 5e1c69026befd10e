"""The variable-step BDF2 formulas.

With ω the ratio of this step h to the last,

    h q′ ≈ (1 + 2ω)/(1 + ω) qₙ₊₁ − (1 + ω) qₙ + ω²/(1 + ω) qₙ₋₁,

written here as q′ ≈ α (qₙ₊₁ − base). Initial data may jump in the first step, so no later formula
reaches back to them: two backward Euler steps come first.
"""

from femthaw._arrays import Array
from femthaw._jit import kernel
from femthaw._stepping.state import Clock

EULER_STEPS = 2
UNCHECKED_STEPS = 3  # the error estimate needs three points after the initial data


@kernel
def difference_weights(clock: Clock, step: float, past_content: Array, base: Array) -> float:
    """Write `base` and return α."""
    ratio = step / clock.last_step if clock.steps >= EULER_STEPS else 0.0
    lag = ratio * ratio / (1 + 2 * ratio)
    for i in range(base.size):
        base[i] = past_content[0, i] + lag * (past_content[0, i] - past_content[1, i])
    return (1 + 2 * ratio) / ((1 + ratio) * step)


@kernel
def predict(clock: Clock, step: float, past: Array, predicted: Array) -> None:
    """Extrapolate the polynomial through the past solutions: a parabola once there are three."""
    newer = step / clock.last_step if clock.steps >= EULER_STEPS else 0.0
    older = 0.0
    if clock.steps >= UNCHECKED_STEPS:
        bend = step * (step + clock.last_step) / (clock.last_step + clock.step_before)
        newer += bend / clock.last_step
        older = bend / clock.step_before
    for i in range(predicted.size):
        latest, middle = past[0, i], past[1, i]
        predicted[i] = latest + newer * (latest - middle) - older * (middle - past[2, i])


@kernel
def local_error(clock: Clock, step: float, trial: Array, predicted: Array, error: Array) -> None:
    """Estimate the error of the trial step from the gap between corrector and predictor."""
    share = step / (step + clock.last_step + clock.step_before)
    for i in range(error.size):
        error[i] = share * (trial[i] - predicted[i])


@kernel
def remember(clock: Clock, step: float, y: Array, past: Array, past_content: Array) -> None:
    """Make `y` the newest past solution. Its content is for the caller to write."""
    for i in range(y.size):
        past[2, i] = past[1, i]
        past[1, i] = past[0, i]
        past[0, i] = y[i]
        past_content[1, i] = past_content[0, i]
    clock.step_before = clock.last_step
    clock.last_step = step
    clock.steps += 1
