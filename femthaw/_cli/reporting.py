"""Turning exceptions and warnings into one message each, and an exit status."""

import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from femthaw._errors import CaseError, FemthawWarning, FileFormatError, SolverError

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


@contextmanager
def reported(script: Path | None) -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console without ° or µ must not lose the run
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FemthawWarning)
            warnings.showwarning = _show_warning
            yield
    except KeyboardInterrupt as interrupt:
        print(str(interrupt) or "Interrupted.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    except (CaseError, FileFormatError, SolverError, OSError) as error:
        print(f"error: {error}{_script_line(error, script)}", file=sys.stderr)
        bad_input = isinstance(error, ValueError | FileNotFoundError | IsADirectoryError)
        raise typer.Exit(BAD_INPUT if bad_input else FAILED) from None


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _script_line(error: BaseException | None, script: Path | None) -> str:
    """The innermost line of the user's script on the way to the error or to its causes."""
    place = ""
    while error is not None and script is not None:
        frames = [
            (frame.filename, frame.lineno, frame.line)
            for frame in traceback.extract_tb(error.__traceback__)
        ]
        if isinstance(error, SyntaxError):
            frames.append((error.filename or "", error.lineno, error.text))
        for filename, number, line in frames:
            if Path(filename).resolve() == script.resolve():
                place = f"\n  {script}, line {number}:\n    {(line or '').strip()}"
        error = error.__cause__
    return place
