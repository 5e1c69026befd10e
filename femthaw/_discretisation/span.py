"""Where a layer is, how it moves, and when it is gone.

Volumes are linear in the unknowns of the border: at each face, a layer gains a fixed multiple of
one of them. Positions follow from the volumes, starting at an end that stays put.
"""

import numpy as np

from femthaw._arrays import Array
from femthaw._discretisation.layout import ABSENT
from femthaw._jit import Record, kernel, subroutine
from femthaw._problem import geometry

for _function in geometry.COMPILED:
    kernel(_function)

VANISHED = 1e-12  # a layer is gone at this share of its greatest volume
SQUEEZED_OUT = 1e-8  # for enclosed gas, whose density would be lost in rounding beyond that
# A shrinking layer is also gone once its latent heat is this share of the stack's sensible heat:
# there, rounding moves its front.
ROUNDING = 1e-14
MOST_NARROWING = 0.9  # of a volume in one iteration, which keeps every volume positive
LEAST_LEFT = 1e-6  # of a volume after one step; one that lands on zero leaves only rounding
VOLUME_NOISE = 1e-15  # of the terms that a volume is the sum of


class Span(Record):
    start_volume: float
    left_source: int
    left_gain: float
    right_source: int
    right_gain: float
    shift: int  # the volume by which its material has been pushed to the right
    moments: int  # where the tallies hold the coefficients of its dV/dξ, but for the last
    # As last placed:
    volume: float
    left: float
    width: float
    # For its end:
    last_volume: float  # at the last accepted step
    last_change: float  # in that step
    largest: float  # the greatest volume of its life
    vanished: float  # the share of that at which it is gone; zero if it never is
    rounding_width: float  # per kelvin of the largest temperature
    runaway_radius: float  # of a core that vanishes because it is curved
    wall_node: int  # if its outer face is held at a temperature; else ABSENT
    front_node: int
    warmth: float  # +1 for water, −1 for ice
    # For its accuracy:
    start_width: float
    widest: float
    swept: float  # the volume that its faces have, in this stage
    travel: float  # the furthest that they have been
    scale: float  # the volume against which errors count


@kernel
def volume(span: Span, z: Array) -> float:
    gained = span.left_gain * z[span.left_source] + span.right_gain * z[span.right_source]
    return span.start_volume + gained


@subroutine
def place(d: int, spans: np.ndarray, z: Array, anchor: float, from_right: bool) -> None:
    x = anchor
    for count in range(spans.size):
        span = spans[spans.size - 1 - count if from_right else count]
        span.volume = volume(span, z)
        reach = geometry.reach(d, x, -span.volume if from_right else span.volume)
        span.left, span.width = x + reach if from_right else x, abs(reach)
        x += reach


@kernel
def motion(d: int, span: Span, pushed: float, grown: float) -> tuple[float, float]:
    """How `left` and `width` change if the left face sweeps `pushed` and the volume grows."""
    if d == 0:
        return pushed, grown
    moved = pushed / geometry.area(d, span.left) if pushed else 0.0
    widening = span.width * (1.0 if d == 1 else 2 * span.left + span.width)  # of the area
    return moved, (grown - widening * moved) / geometry.area(d, span.left + span.width)


@kernel
def add_by_face(target: Array, shift: int, source: int, sweep: float, by_volume: float) -> None:
    """Add the derivatives of a term that depends on the volume within a face.

    That volume moves with the material's `shift`, and by `sweep` for each unit of `source`.
    """
    if shift:
        target[shift] += by_volume
    target[source] += sweep * by_volume


@kernel
def limit_step(spans: np.ndarray, z: Array, step: Array) -> tuple[float, float]:
    """The share of a correction that leaves every volume positive, and the largest strain in it."""
    share, strain = 1.0, 0.0
    for index in range(spans.size):
        span = spans[index]
        grown = span.left_gain * step[span.left_source] + span.right_gain * step[span.right_source]
        if -share * grown > MOST_NARROWING * span.volume:
            share = -MOST_NARROWING * span.volume / grown
        noise = VOLUME_NOISE * (span.start_volume + abs(z[span.left_source]))
        own = (abs(grown) - noise) / span.volume
        if not own <= strain:
            strain = own
    return share, strain


@kernel
def has_vanished(span: Span, y: Array, temperature: float, margin: float) -> bool:
    """For a layer as last placed. `temperature` is the largest so far."""
    # Water against a warm wall, or ice against a cold one, can be ever so thin but never vanishes.
    if span.wall_node != ABSENT and span.warmth * (y[span.wall_node] - y[span.front_node]) > margin:
        return False
    if span.volume <= span.vanished * span.largest:
        return True
    too_thin = span.width <= span.rounding_width * temperature + span.runaway_radius
    return too_thin and span.volume <= span.largest / 2
