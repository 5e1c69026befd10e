"""How errors are measured.

Errors in the front add up over the run, while errors in the fields decay, so each has its own
tolerance. The multiplier, of index 2, and the accumulated heats are not tested.
"""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.compartment import width
from femthaw._discretisation.events import BIRTH_MARGIN
from femthaw._discretisation.layout import FIRST_NODE, FRONT, PADDING
from femthaw._jit import Record, kernel

# Below this share of the largest temperature so far, errors cannot make a false event.
NEGLIGIBLE_TEMPERATURE = BIRTH_MARGIN / 10
DILUTE = 1e-4  # of the largest concentration so far; below it, errors count as absolute
SHORT_JOURNEY = 0.1  # of the front's scale
WATER_WIDTHS = 12.0  # the front's scale is at most this many, so that a film freezes out on time


class Accuracy(Record):
    front_tolerance: float
    field_tolerance: float
    first_concentration: int  # the node at which the temperatures end
    # The largest values so far. Lengths are those of the stage's layers, from a floor upwards.
    length_scale: float
    travel: float
    temperature_scale: float
    concentration_scale: float


@kernel
def largest(y: Array, start: int, stop: int) -> float:
    size = 0.0
    for row in range(start, stop):
        if abs(y[row]) > size:
            size = abs(y[row])
    return size


@kernel
def update_scales(accuracy: Accuracy, compartments: np.ndarray, layers: int, y: Array) -> None:
    split = accuracy.first_concentration
    temperature, concentration = largest(y, FIRST_NODE, split), largest(y, split, y.size - PADDING)
    if temperature > accuracy.temperature_scale:
        accuracy.temperature_scale = temperature
    if concentration > accuracy.concentration_scale:
        accuracy.concentration_scale = concentration
    if abs(y[FRONT]) > accuracy.travel:
        accuracy.travel = abs(y[FRONT])
    # The front's distance from the nearer end, so that a thin layer of ice on a deep lake is
    # as accurate, relative to itself, as a thick one.
    before_front = 0.0
    for index in range(layers - 1):
        before_front += compartments[index].widest
    behind_front = compartments[layers - 1].widest
    distance = before_front if before_front < behind_front else behind_front
    if layers > 1 and WATER_WIDTHS * compartments[layers - 2].widest < distance:
        distance = WATER_WIDTHS * compartments[layers - 2].widest
    if distance > accuracy.length_scale:
        accuracy.length_scale = distance


@kernel
def field_error(
    accuracy: Accuracy, compartments: np.ndarray, nodes: int, y: Array, error: Array
) -> float:
    """The largest root-mean-square error of a field, in tolerances."""
    split = accuracy.first_concentration
    heat_tolerance = accuracy.field_tolerance * largest(y, FIRST_NODE, split)
    heat_tolerance += NEGLIGIBLE_TEMPERATURE * accuracy.temperature_scale
    concentration = largest(y, split, y.size - PADDING) + DILUTE * accuracy.concentration_scale
    gas_tolerance = accuracy.field_tolerance * concentration
    worst = 0.0
    for index in range(compartments.size):
        first = compartments[index].first_node
        own, squares = error[first:], 0.0
        for node in range(nodes):
            squares += own[node] * own[node]
        size = math.sqrt(squares / nodes) / (heat_tolerance if first < split else gas_tolerance)
        if size > worst:
            worst = size
    return worst


@kernel
def front_error(
    accuracy: Accuracy,
    layers: np.ndarray,
    weights: Array,
    latent_heat: float,
    y: Array,
    error: Array,
) -> float:
    """The error in the front, or in the stored heat that will move it later, in tolerances."""
    heat = capacity = 0.0
    for index in range(layers.size):
        own, mean = error[layers[index].first_node :], 0.0
        for node in range(weights.size):
            mean += weights[node] * own[node]
        storage = layers[index].capacity * width(layers[index], y)
        heat += storage * mean
        capacity += storage
    by_heat = abs(heat) / (
        latent_heat * accuracy.length_scale + capacity * accuracy.temperature_scale
    )
    by_position = abs(error[FRONT]) / accuracy.length_scale
    # Errors add up over the distance travelled, so a short journey can afford larger ones.
    journey = SHORT_JOURNEY + accuracy.travel / accuracy.length_scale
    weight = math.sqrt(journey) if journey < 1 else 1.0
    return weight * (by_heat if by_heat > by_position else by_position) / accuracy.front_tolerance
