"""When a layer vanishes, and when one appears."""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.compartment import width
from femthaw._discretisation.ends import LEFT, RIGHT, pull
from femthaw._discretisation.layout import HEAT_RIGHT
from femthaw._jit import Record, kernel

NO_EVENT, BIRTH = -1, -2  # any other event is the index of the compartment that vanished
NO_COMPARTMENT = -1

# A layer is gone at this share of its greatest width, and what is left of it is dropped.
VANISHED = 1e-11
GAS_VANISHED = 1e-8  # nothing follows that event, so no budget needs more
# It is also gone if it shrinks while its latent heat is this share of the sensible heat: there,
# rounding moves the front.
ROUNDING = 1e-14
# A layer appears once the melting point is passed by this share of the largest temperature so far.
# That is far above rounding, so a temperature that hovers there makes no event.
BIRTH_MARGIN = 1e-9


class Watch(Record):
    event: int
    gas: int  # the index of the gas, or NO_COMPARTMENT
    birth_node: int
    birth_sign: float  # +1 if water can form there, −1 if ice can, 0 if neither
    birth_margin: float
    rounding_width: float  # per kelvin of the largest temperature
    # For water on a wall that is held at the melting point, and so can never pass it:
    least_wall_heat: float  # the running minimum of the heat that has come in there
    water_capacity: float  # per unit area
    # By the maximum principle, nothing passes the melting point unless the initial or boundary
    # data have. This is the furthest they have, times `birth_sign`.
    furthest_data: float


@kernel
def furthest_data(watch: Watch, ends: np.ndarray) -> float:
    furthest = watch.furthest_data
    for side in (LEFT, RIGHT):
        if watch.birth_sign * pull(ends[side]) > furthest:
            furthest = watch.birth_sign * pull(ends[side])
    return furthest


@kernel
def wall_at_melting_point(watch: Watch, ends: np.ndarray, margin: float) -> bool:
    return watch.birth_sign < 0 and ends[RIGHT].held and -margin <= ends[RIGHT].temperature <= 0


@kernel
def excess(watch: Watch, ends: np.ndarray, margin: float, y: Array) -> float:
    """By how much the melting point is passed where a layer can form."""
    passed = watch.birth_sign * y[watch.birth_node]
    if wall_at_melting_point(watch, ends, margin):
        # Heat that the wall gives to supercooled water would have made ice.
        passed += (y[HEAT_RIGHT] - watch.least_wall_heat) / watch.water_capacity
    return passed


@kernel
def fraction_to_zero(before: float, after: float) -> float:
    return before / (before - after) if before > 0 >= after else math.inf


@kernel
def first_crossing(
    watch: Watch, compartments: np.ndarray, ends: np.ndarray, scale: float, old: Array, new: Array
) -> float:
    """The fraction of the way from `old` to `new` at which an event is overshot."""
    first = math.inf
    margin = watch.birth_margin * scale
    if watch.birth_sign and furthest_data(watch, ends) > margin:
        first = fraction_to_zero(
            2 * margin - excess(watch, ends, margin, old),
            2 * margin - excess(watch, ends, margin, new),
        )
    for index in range(compartments.size):
        fraction = fraction_to_zero(
            width(compartments[index], old), width(compartments[index], new)
        )
        if fraction < first:
            first = fraction
    return first


@kernel
def reached_event(
    watch: Watch, compartments: np.ndarray, ends: np.ndarray, layers: int, scale: float, y: Array
) -> int:
    """Note an accepted step, and return the event that it has reached, if any."""
    if watch.birth_sign:
        watch.furthest_data = furthest_data(watch, ends)
        margin = watch.birth_margin * scale
        if y[HEAT_RIGHT] < watch.least_wall_heat or not wall_at_melting_point(watch, ends, margin):
            watch.least_wall_heat = y[HEAT_RIGHT]
        passed = excess(watch, ends, margin, y) > margin and watch.furthest_data > margin
        return BIRTH if passed else NO_EVENT

    # Water against a warm wall, or ice against a cold one, can be ever so thin but never vanishes.
    margin = BIRTH_MARGIN * scale / 2
    kept_left = watch.gas == NO_COMPARTMENT and ends[LEFT].held and ends[LEFT].temperature > margin
    kept_right = ends[RIGHT].held and ends[RIGHT].temperature < -margin
    for index in range(layers):
        compartment = compartments[index]
        h = width(compartment, y)
        if h > compartment.widest:
            compartment.widest = h
        kept = (index == 0 and kept_left) or (index == layers - 1 and kept_right)
        gone = h <= (GAS_VANISHED if index == watch.gas else VANISHED) * compartment.widest
        fading = h <= watch.rounding_width * scale and h <= compartment.widest / 2
        if (gone or fading) and not kept:
            return index
    return NO_EVENT
