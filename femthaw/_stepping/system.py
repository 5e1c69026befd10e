"""What the stepper asks of a problem."""

from typing import Protocol

from femthaw._arrays import Array
from femthaw._jit import dispatched


class System(Protocol):
    """The equations d/dt content(y) + f(t, y) = 0, held in a NamedTuple.

    An algebraic equation is a row whose content is zero. Differencing the content, and not y,
    is what makes the steps conserve it.
    """

    @dispatched
    def move_to(self, time: float, offset: float, step: float) -> None:
        """Set t = time + offset for the calls that follow. The offset may be far below one ulp.

        That is one `step` after the last accepted solution.
        """

    @dispatched
    def content(self, y: Array, out: Array) -> None:
        """Write the conserved quantities."""

    @dispatched
    def correct(self, y: Array, alpha: float, base: Array) -> float:
        """Make one Newton iteration on α (content(y) − base) + f(t, y) = 0, in place.

        Returns the error that remains, where at most 1 is converged and NaN is hopeless.
        """

    @dispatched
    def error_size(self, y: Array, error: Array) -> float:
        """The size of an error in y, where 1 is the tolerance of a step."""

    @dispatched
    def crossing(self, before: Array, after: Array) -> float:
        """The fraction of the way at which an event might be overshot; above 1 if none is."""

    @dispatched
    def accept(self, y: Array) -> bool:
        """Take note of an accepted step, and say whether it is close enough to an event."""

    @dispatched
    def report(self, y: Array, row: Array) -> None:
        """Write what is to be kept of an accepted step."""
