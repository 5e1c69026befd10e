"""Arguments that several commands share."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from femthaw._cli.scripts import defined, read_script
from femthaw._errors import CaseError
from femthaw._problem.case import Case
from femthaw._problem.dates import is_date
from femthaw._problem.stack import Stack


def case_of(script: Path | None) -> tuple[Case | Stack, dict[str, Any]]:
    """The script's case, or the paper's base case, and whatever else the script defines."""
    if script is None:
        return Case(), {}
    names = read_script(script)
    return defined(names, "case", (Case, Stack), script, "ft.Case(...)"), names


def number_list(flag: str, text: str, kind: Callable[[str], Any]) -> list[Any]:
    try:
        return [kind(item) for item in text.replace(",", " ").split()]
    except ValueError:
        raise CaseError(
            f"{flag} {text!r} is not a list like 4,8,16. Leave out units: times are in s."
        ) from None


def time_list(flag: str, text: str) -> list[Any]:
    """Seconds or dates. Spaces part numbers, but a date may have one before its hour."""
    times: list[Any] = []
    for item in text.split(","):
        times += [item] if is_date(item) else number_list(flag, item, float)
    return times


def one_time(flag: str, text: str) -> float | str:
    """Seconds or a date."""
    try:
        return text if is_date(text) else float(text)
    except ValueError:
        raise CaseError(
            f"{flag} {text!r} is not a time. Give seconds, or a date like 2024-03-01T12:00."
        ) from None


def check_writable(folder: Path, names: tuple[str, ...]) -> None:
    """Find out before solving, and not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"femthaw")
    except OSError as error:
        raise CaseError(
            f"Cannot write to the folder {folder}: {error.strerror}. Choose another with -o."
        ) from None
    for name in names:
        if (folder / name).is_dir():
            raise CaseError(f"{folder / name} is a folder. Move it, or choose another -o.")
