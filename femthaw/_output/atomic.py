"""Writing files so that a kill or a full disk leaves the earlier ones whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder. Its files replace those in `folder` once all have been written."""
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".femthaw-", dir=folder))
    try:
        yield scratch
        # An XDMF index goes last, so that it never names a data file that is not there yet.
        files = sorted(scratch.iterdir(), key=lambda file: file.suffix != ".h5")
        for file in files:
            with file.open("rb+") as handle:
                os.fsync(handle.fileno())
        for file in files:
            file.replace(folder / file.name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which becomes `path` once it has been written."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Give the name of a file.")
    with staged(path.parent) as scratch:
        yield scratch / path.name
