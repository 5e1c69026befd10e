"""Opening and writing the file, and what every format holds besides the course of the run."""

import errno
import warnings
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from femthaw._atomic import replacing
from femthaw._errors import DataWarning, FileFormatError
from femthaw._result.outcome import Budget, Stats, Stop
from femthaw._result.result import Result
from femthaw._storage import format_1, format_2
from femthaw._storage.stored_case import read_part, write_part
from femthaw._storage.tables import attributes, read_texts, write_texts
from femthaw._version import __version__

FORMAT = "femthaw solution"
FORMAT_VERSION = 2
SIGNATURE = b"\x89HDF\r\n\x1a\n"
NO_LOCKS_HERE = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP)  # as on some network drives
SIGNS_OF_A_LOCK = ("unable to lock file", "already open for write")
SIGNS_OF_DAMAGE = (OSError, LookupError, ValueError, TypeError, RuntimeError, StopIteration)


def write_result(result: Result, path: Path) -> None:
    # Through a Python file, a full disk is an ordinary OSError.
    with replacing(path) as scratch, scratch.open("w+b") as raw, h5py.File(raw, "w") as file:
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION, femthaw_version=__version__)
        file.attrs.update(stop=str(result.stop), partial=result.partial)
        file.attrs["thinning_error"] = result.thinning_error
        if result.overheat_time is not None:
            file.attrs["overheat_time"] = result.overheat_time
        functions = write_part(file.create_group("case"), result.case)
        records = {
            "numerics": result.numerics,
            "budget": vars(result.budget),
            "stats": vars(result.stats),
        }
        for name, record in records.items():
            group = file.create_group(name, track_order=True)
            group.attrs.update({key: np.nan if v is None else v for key, v in record.items()})
        write_texts(file, "warnings", list(result.warnings))
        if result._saved_times is not None:
            file["save_at"] = result._saved_times
        format_2.write_course(file, result)
    if functions:
        message = (
            f"A function cannot be stored, so only its name was: {', '.join(functions)}. "
            "The results are whole; to solve the loaded case again, put the function back."
        )
        warnings.warn(message, DataWarning, stacklevel=3)


def read_result(path: Path) -> dict[str, Any]:
    """The arguments of a `Solution`."""
    with path.open("rb") as raw:
        head = raw.read(len(SIGNATURE))
    if not SIGNATURE.startswith(head):
        raise FileFormatError(
            f"{path} is not a femthaw solution: it is not an HDF5 file. "
            "Give a file written by save(), such as solution.h5."
        )
    try:
        with _opened(path) as file:
            _check_format(path, file)
            return _read(file)
    except FileFormatError:
        raise
    except SIGNS_OF_DAMAGE as error:
        raise FileFormatError(
            f"{path} is truncated or damaged ({error}). Copy it again, or solve the case again."
        ) from error


def _opened(path: Path) -> h5py.File:
    try:
        return h5py.File(path, "r")
    except OSError as error:
        if error.errno in NO_LOCKS_HERE:
            return h5py.File(path, "r", locking=False)
        if any(sign in str(error).lower() for sign in SIGNS_OF_A_LOCK):
            raise FileFormatError(
                f"{path} is locked: another program has it open for writing. Close it there, "
                "or load a copy."
            ) from error
        raise


def _check_format(path: Path, file: h5py.File) -> None:
    if str(file.attrs.get("format")) != FORMAT:
        raise FileFormatError(
            f"{path} is an HDF5 file, but not a femthaw solution. Give a file written by save(), "
            "such as solution.h5; the data file beside an .xdmf is for ParaView only."
        )
    version = int(file.attrs["format_version"])
    if version > FORMAT_VERSION:
        raise FileFormatError(
            f"{path} is from a newer femthaw ({file.attrs.get('femthaw_version')}, format "
            f"{version}). This one ({__version__}) reads up to format {FORMAT_VERSION}: upgrade it."
        )


def _read(file: h5py.File) -> dict[str, Any]:
    top, case = attributes(file), read_part(file["case"])
    if top["format_version"] == 1:
        stages, events = format_1.read_course(file, case)
    else:
        stages, events = format_2.read_course(file)
    return {
        "case": case,
        "numerics": attributes(file["numerics"]),
        "events": events,
        "stop": Stop(top["stop"]),
        "budget": Budget(**attributes(file["budget"])),
        "stats": Stats(**attributes(file["stats"])),
        "warnings": tuple(read_texts(file, "warnings")),
        "overheat_time": top.get("overheat_time"),
        "thinning_error": top["thinning_error"],
        "_stages": stages,
        "_saved_times": file["save_at"][()] if "save_at" in file else None,
    }
