"""What all formats store alike: attributes, texts, and the rows of all stages end to end."""

from typing import Any

import h5py
import numpy as np

from femthaw._result.stage import Track


def attributes(group: h5py.Group) -> dict[str, Any]:
    """As Python values, with None for NaN."""
    values = {key: np.asarray(value).item() for key, value in group.attrs.items()}
    return {key: value if value == value else None for key, value in values.items()}


def storable(text: str) -> str:
    """HDF5 strings end at a NUL, and hold no lone surrogates."""
    return text.replace("\0", " ").encode("utf-8", "replace").decode()


def write_texts(file: h5py.File, name: str, texts: list[str]) -> None:
    data = np.array([storable(text) for text in texts], dtype=object)
    file.create_dataset(name, data=data, dtype=h5py.string_dtype())


def read_texts(file: h5py.File, name: str) -> list[str]:
    return list(file[name].asstr()[()])


def write_tracks(file: h5py.File, name: str, tracks: list[Track]) -> None:
    """A year has thousands of stages, and a group for each would be slow."""
    group = file.create_group(name)
    group["rows"] = [track.times.size for track in tracks]
    group["time"] = np.concatenate([track.times for track in tracks])
    group["degree"] = np.concatenate(
        [np.full(t.times.size, 2) if t.degrees is None else t.degrees for t in tracks]
    ).astype(np.int8)
    size = sum(track.values.size for track in tracks)
    values, first = group.create_dataset("values", (size,), dtype=float), 0
    for track in tracks:
        values[first : first + track.values.size] = track.values.ravel()
        first += track.values.size


def read_tracks(group: h5py.Group, widths: list[int]) -> list[Track]:
    rows = group["rows"][()]
    every = group["degree"][()] if "degree" in group else 2 - group["thinned"][()]  # in format 1
    times, degrees = (np.split(own, rows.cumsum()[:-1]) for own in (group["time"][()], every))
    values = np.split(group["values"][()].ravel(), (rows * widths).cumsum()[:-1])
    return [
        Track(times[i], values[i].reshape(rows[i], width), degrees[i])
        for i, width in enumerate(widths)
    ]
