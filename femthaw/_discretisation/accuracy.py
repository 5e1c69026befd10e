"""How errors are measured.

Errors in the layers' volumes add up over the run, while errors in the fields decay, so each has its
own tolerance. The multipliers, of index 2, and the tallies are not tested.
"""

import math

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.births import BIRTH_MARGIN, Nursery, share_of_rounding
from femthaw._discretisation.compartment import HEAT, Compartment
from femthaw._discretisation.span import VOLUME_NOISE, Span
from femthaw._jit import Record, kernel, subroutine

# Below this share of the largest temperature so far, errors cannot make a false event.
NEGLIGIBLE_TEMPERATURE = BIRTH_MARGIN / 10
DILUTE = 1e-4  # of the largest concentration so far; below it, errors count as absolute
# A layer is accurate relative to the greatest width of its life. Following a new one like that from
# nothing would take steps without end, and needlessly: its early errors stay as small as they were.
# So it counts as this share of the width that it is heading for,
OUTLOOK = 0.1
THIN = 1e-3  # but of no more than this share of the stack.
SHORT_JOURNEY = 0.05  # of the width
SMALL_CORE = 1e-2  # of its greatest mean area; there a core's radius races, and its volume does not
FINEST_AT_NURSERY = 1e-13  # of the largest temperature; its rounding is not far below


class Accuracy(Record):
    front_tolerance: float
    field_tolerance: float
    temperature_scale: float  # the largest so far
    thin_width: float
    start_time: float  # of the stage
    age: float  # of the stage, at the step being tried
    horizon: float  # the age at which the run ends
    latent_heat: float  # λρ_i
    heat_capacity: float  # of all the layers, at the start of the stage


@kernel
def update_scale(accuracy: Accuracy, span: Span, z: Array) -> None:
    span.widest, span.largest = max(span.widest, span.width), max(span.largest, span.volume)
    heading_for = abs(span.width - span.start_width) * math.sqrt(accuracy.horizon / accuracy.age)
    width = max(span.widest, min(OUTLOOK * heading_for, accuracy.thin_width))
    # Errors add up over the distance travelled, so a short journey can afford larger ones.
    left, right = span.left_gain * z[span.left_source], span.right_gain * z[span.right_source]
    swept, before = abs(left) + abs(right), span.swept
    span.swept, span.travel = swept, max(span.travel, swept * span.width / span.volume)
    width /= min(SHORT_JOURNEY + span.travel / width, 1.0)
    width += span.rounding_width * accuracy.temperature_scale / accuracy.front_tolerance
    span.scale = width * max(span.volume / span.width, SMALL_CORE * span.largest / span.widest)
    # A film that travels far is a small difference, whose rounding is in the speed of its faces.
    noise = VOLUME_NOISE * swept / span.volume * abs(swept - before)
    span.scale += noise / accuracy.front_tolerance


@kernel
def volume_error(span: Span, z_error: Array) -> float:
    """Relative to the layer's scale. Each face counts, so that a layer that travels is timed."""
    left = span.left_gain * z_error[span.left_source]
    return (abs(left) + abs(span.right_gain * z_error[span.right_source])) / span.scale


@kernel
def allowed_at_nursery(accuracy: Accuracy, nursery: Nursery, step: float) -> float:
    """The error in K. A temperature that creeps up to a birth must be good relative to its rate."""
    allowed = accuracy.front_tolerance * accuracy.temperature_scale
    sweep = nursery.approach / step * (accuracy.start_time + accuracy.age)
    if not sweep > 0:
        return allowed
    # The second term lets go of one that is too slow to get there, and does so without a jump.
    own = accuracy.front_tolerance * (sweep + nursery.passed * nursery.passed / sweep)
    finest = FINEST_AT_NURSERY * share_of_rounding(nursery) * accuracy.temperature_scale
    return min(allowed, own + finest)


@kernel
def field_sizes(
    part: Compartment, weights: Array, y: Array, error: Array
) -> tuple[float, float, float]:
    """The largest value, and the root mean square and the mean of the error."""
    u, error, weights = y[part.first_node :], error[part.first_node :], weights[part.first_entry :]
    peak = squares = mean = 0.0
    for node in range(part.nodes):
        peak = max(peak, abs(u[node]))
        squares += error[node] * error[node]
        mean += weights[node] * error[node]
    return peak, math.sqrt(squares / part.nodes), mean


@subroutine
def layers_error(
    accuracy: Accuracy,
    spans: np.ndarray,
    compartments: np.ndarray,
    blocks: np.ndarray,
    weights: Array,
    y: Array,
    error: Array,
    z_error: Array,
) -> float:
    """The worst of the volumes, the stored heat that will move them, and the fields."""
    volumes, meltable = 0.0, math.inf
    for index in range(spans.size):
        span = spans[index]
        if span.left_source or span.right_source:
            volumes = max(volumes, volume_error(span, z_error))
        if span.front_node > 0:
            meltable = min(meltable, span.scale)

    warmest = temperatures = dissolved = heat = 0.0
    for index in range(compartments.size):
        part = compartments[index]
        peak, size, mean = field_sizes(part, weights, y, error)
        if part.field == HEAT:
            warmest, temperatures = max(warmest, peak), max(temperatures, size)
            heat += part.capacity * spans[part.layer].volume * mean
        else:
            dissolved = max(dissolved, size / (peak + DILUTE * blocks[part.block].scale))

    scale = accuracy.temperature_scale
    by_heat = abs(heat) / (accuracy.latent_heat * meltable + accuracy.heat_capacity * scale)
    temperatures /= accuracy.field_tolerance * warmest + NEGLIGIBLE_TEMPERATURE * scale
    fields = max(temperatures, dissolved / accuracy.field_tolerance)
    return max(fields, max(volumes, by_heat) / accuracy.front_tolerance)
