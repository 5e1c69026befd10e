"""How far into a step an event lies, given the room that is left to it before and after."""

import math

from femthaw._jit import kernel

DEEP = 0.5  # of the room at either end of the step
LEAST_FRACTION = 0.1


@kernel
def fraction_to_zero(before: float, after: float) -> float:
    return before / (before - after) if before > 0 >= after else math.inf


@kernel
def fraction_to_dip(trend: float, before: float, after: float, growth: float) -> float:
    """Where the room is least, if it may run out and come back within the step.

    The step is `growth` times the last one, at whose rate the room would change by `trend`. A dip
    of the parabola through both is approached in shorter steps, until it is shallow or an event.
    """
    bend = (after - before - trend) * growth / (1 + growth)
    if not (trend < 0 < bend and after > 0):
        return math.inf
    place = 0.5 - (after - before) / (2 * bend)
    is_deep = 0 < place < 1 and before - bend * place * place < DEEP * min(before, after)
    return max(place, LEAST_FRACTION) if is_deep else math.inf
