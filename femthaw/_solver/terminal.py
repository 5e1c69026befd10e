"""The progress bar, and Ctrl-C."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

QUIET_SECONDS = 1.0  # a run shorter than this shows no bar unless asked


@contextmanager
def progress_bar(
    label: str, wanted: bool | None, delay: float = QUIET_SECONDS
) -> Iterator[Callable[[float], None]]:
    """Yield a function that reports the share done. None means: in a terminal, once it is slow."""
    enabled = (sys.stderr is not None and sys.stderr.isatty()) if wanted is None else wanted
    show_from = time.perf_counter() + (0.0 if wanted else delay)
    bar: Any = None

    def report(share: float) -> None:
        nonlocal bar
        if not enabled or time.perf_counter() < show_from:
            return
        if bar is None:
            from rich.console import Console
            from rich.progress import Progress

            # As plain terminal output: Rich's own display for notebooks needs ipywidgets.
            in_notebook = "ipykernel" in sys.modules
            console = Console(stderr=True, force_jupyter=False, force_terminal=in_notebook or None)
            bar = Progress(console=console, transient=not wanted)
            bar.add_task(label, total=1.0)
            bar.start()
        bar.update(bar.task_ids[0], completed=share)

    try:
        yield report
    finally:
        if bar is not None:
            bar.stop()


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C back until the yielded function is called, so that no record is half written.

    A second Ctrl-C acts at once, for a user's function that never returns.
    """
    pending = False

    def note(signal_number: int, frame: Any) -> None:
        nonlocal pending
        if pending:
            raise KeyboardInterrupt
        pending = True

    def raise_if_pending() -> None:
        if pending:
            raise KeyboardInterrupt

    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield raise_if_pending
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    raise_if_pending()
