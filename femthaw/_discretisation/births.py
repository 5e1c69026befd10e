"""When a layer appears: ice at a face of water, or water at a face of ice."""

from femthaw._arrays import Array
from femthaw._discretisation.layout import ABSENT, Block
from femthaw._jit import Record, kernel

# The melting point must be passed by this share of the largest temperature so far. That is far
# above rounding, so a temperature that hovers there makes no event.
BIRTH_MARGIN = 1e-9
# Across a film that ends at a front, temperatures and their errors are smaller, and so is the
# margin: else the film would wait long after the heat flow through it has turned.
LEAST_SHARE, LEAST_NOISY_SHARE = 1e-4, 1e-2
SHARE_FOR_ROUNDING = 1e-2  # of the face's own temperature
OVERSHOOT = 3e-4  # margins; a step that goes further beyond the margin is tried again
HEAT_ROUNDING = 1e-14
NOISE = 5e-14  # of a temperature, in an estimate of its error


class Nursery(Record):
    """A face of water or ice, the parent, that does not touch the other of the two."""

    face: int
    layer: int
    block: int
    node: int
    warmth: float  # +1 if water can form there, −1 if ice can
    barrier: float  # the supercooling that ice needs
    outwards: float  # +1 if the ice would be on the inside of the new front, else −1
    front_node: int  # of the front that the parent already has, or ABSENT
    solute_node: int  # or ABSENT
    shield: float  # if it has a front: the thickness of it that insulates like what lies beyond
    share: float  # of the largest temperature, that the margin here is relative to
    is_noisy: bool  # the melting point moves, so its rounding does not shrink with a film
    # Only the paper's tube grows ice on a wall that is held at the melting point, and so can never
    # pass it. It does so once the wall has given this heat for each kelvin of the margin:
    wall_capacity: float
    least_wall_heat: float  # the running minimum of what has come in there
    # After a jump at a contact, the mesh and not the materials set its temperature. If the true one
    # breeds nothing, there is no birth until the mesh agrees, or until the stage is this old:
    quiet_until: float
    passed: float  # the excess at the last accepted step
    last_change: float  # of the excess, in that step
    approach: float  # and in the one being tried; zero if there can be no birth


@kernel
def threshold(nursery: Nursery, melting_point: float, y: Array) -> float:
    """What warmth × T must pass, given the melting point of a new front.

    Without the second test, a curved or salty front would breed films without end.
    """
    limit = nursery.warmth * melting_point
    if nursery.front_node != ABSENT:
        limit = max(limit, nursery.warmth * y[nursery.front_node])
    return limit + nursery.barrier


@kernel
def update_share(nursery: Nursery, width: float, y: Array, temperature_scale: float) -> None:
    for_rounding = SHARE_FOR_ROUNDING * abs(y[nursery.node]) / temperature_scale
    least = LEAST_NOISY_SHARE if nursery.is_noisy else LEAST_SHARE
    nursery.share = max(width / (width + nursery.shield), for_rounding, least)


@kernel
def share_of_rounding(nursery: Nursery) -> float:
    """The share of the largest temperature whose rounding shows at this face."""
    return 1.0 if nursery.is_noisy else nursery.share


@kernel
def is_within_reach(nursery: Nursery, block: Block, limit: float) -> bool:
    """Whether the data have passed the limit. If only the solution has, that is numerical."""
    return (block.hottest if nursery.warmth > 0 else -block.coldest) > limit


@kernel
def is_resting_wall(nursery: Nursery, y: Array, margin: float) -> bool:
    return nursery.wall_capacity > 0 and -margin <= y[nursery.node] <= 0


@kernel
def most_excess(nursery: Nursery, margin: float, wall_heat: float) -> float:
    """That a step may end with, given the margin of the whole stack."""
    most = margin * (nursery.share + OVERSHOOT * share_of_rounding(nursery))
    if nursery.wall_capacity:  # after a long stage, its rounding can be wider than the overshoot
        most += HEAT_ROUNDING * abs(wall_heat) / nursery.wall_capacity
    return most


@kernel
def excess(nursery: Nursery, limit: float, y: Array, wall_heat: float, margin: float) -> float:
    passed = nursery.warmth * y[nursery.node] - limit
    if is_resting_wall(nursery, y, margin):
        passed += (wall_heat - nursery.least_wall_heat) / nursery.wall_capacity
    return passed
