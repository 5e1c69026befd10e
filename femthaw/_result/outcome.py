"""The small records that say how a run went."""

from dataclasses import dataclass
from enum import StrEnum

NOTICEABLE_OVERHEAT = 1e-6  # of the largest temperature


class Stop(StrEnum):
    """Why a run ended. Each member equals its lower-case name as a string."""

    ICE_GONE = "ice_gone"
    GAS_GONE = "gas_gone"
    STEADY = "steady"
    T_END = "t_end"
    WATER_GONE = "water_gone"  # only for the finite differences, which stop at any event
    INTERRUPTED = "interrupted"
    FAILED = "failed"


@dataclass(frozen=True)
class Event:
    """A compartment vanished or appeared.

    Attributes:
        name: "ice_gone", "ice_formed", "water_gone", "water_formed" or "gas_gone".
        time: In s.
    """

    name: str
    time: float


@dataclass(frozen=True)
class Budget:
    """The largest imbalances of the run.

    Attributes:
        gas: In the free plus dissolved gas, relative to their initial sum.
        energy: Between the stored heat and the heat that came in, relative to the largest term
            of that balance.
    """

    gas: float
    energy: float


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The work of a run: accepted steps, rejected steps, Newton iterations and wall time."""

    steps: int
    rejected: int
    newton_iterations: int
    seconds: float


def overheat_message(time: float) -> str:
    return (
        f"The ice is above its melting point from t={time:.6g} s. Real ice would melt there, but "
        "the model melts it from the left only. Keep the right end and the initial ice at or "
        "below the melting point while there is ice."
    )
