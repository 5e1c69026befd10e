"""Work on the stages that waits until somebody reads them.

A fit or a sweep often asks a run for one event time, and most runs that find a mesh are dropped.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from femthaw._result.stage import Stage


class DeferredStages(Sequence[Stage]):
    """`finish` completes the heat flows in place, once, before any stage is handed out."""

    def __init__(self, stages: list[Stage], finish: Callable[[list[Stage]], None]) -> None:
        self.unfinished, self._lock = stages, threading.Lock()
        self._finish: Callable[[list[Stage]], None] | None = finish

    def __len__(self) -> int:
        return len(self.unfinished)

    def __getitem__(self, index: Any) -> Any:
        return self._finished()[index]

    def __iter__(self) -> Iterator[Stage]:
        return iter(self._finished())

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._finished(),)

    def _finished(self) -> list[Stage]:
        with self._lock:
            if self._finish:
                self._finish(self.unfinished)
                self._finish = None
        return self.unfinished


def without_heat_flows(stages: Sequence[Stage]) -> Sequence[Stage]:
    """For those who read anything else, and need not wait for them."""
    return stages.unfinished if isinstance(stages, DeferredStages) else stages
