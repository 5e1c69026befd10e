"""A run as a pandas table or an xarray dataset."""

from datetime import UTC, datetime
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._output.frames import kept_times
from femthaw._output.history import FIELD_UNITS, quantities, units
from femthaw._problem.problem import date_origin
from femthaw._result.profiles import positions
from femthaw._result.result import Result
from femthaw._result.saved_times import check_size
from femthaw._version import __version__

USUAL_POSITIONS, MOST_USUAL_TIMES = 201, 10_000


def to_dataframe(result: Result, times: Any, probes: ArrayLike) -> Any:
    pandas, x = _library("pandas"), positions("probes", probes).ravel()
    _check_probes(result, x)
    if times is None:
        kept = kept_times(result) if x.size else None
        t = result.t if kept is None else kept
    else:
        t = result._times("times", times).ravel()
    columns = {"t": t, **quantities(result, t)}
    column_units = {name: units(result)[name] for name in columns}
    for name in _probed_fields(result) if x.size else ():
        for place, values in zip(x.tolist(), result._field(name, x, t).T, strict=True):
            label = f"{name}({place:.12g})"
            columns[label], column_units[label] = values, FIELD_UNITS[name]
    origin = date_origin(result.case)
    labels = t if origin is None else _dates(origin, t)
    index = pandas.Index(_distinct(labels) if origin and times is None else labels, name="time")
    if origin and origin.utcoffset() is not None:
        index = index.tz_localize(UTC).tz_convert(origin.tzinfo)
    table = pandas.DataFrame(columns, index=index)
    table.attrs.update(_attributes(result), units=column_units)
    return table


def to_xarray(result: Result, times: Any, x: ArrayLike | None) -> Any:
    xarray, origin = _library("xarray"), date_origin(result.case)
    t = _usual_times(result, origin) if times is None else result._times("times", times).ravel()
    places = np.linspace(*_reach(result), USUAL_POSITIONS) if x is None else positions("x", x)
    places, unit = places.ravel(), units(result) | FIELD_UNITS
    check_size("to_xarray", t, len(FIELD_UNITS) * places.size)
    variables = {
        name: (("time", "x"), result._field(name, places, t), {"units": unit[name]})
        for name in FIELD_UNITS
    } | {name: ("time", own, {"units": unit[name]}) for name, own in quantities(result, t).items()}
    seconds = ("time", t, {"units": "s"})
    coordinates = {
        "time": seconds if origin is None else _dates(origin, t),
        "t": seconds,
        "x": ("x", places, {"units": "m"}),
    }
    dataset = xarray.Dataset(variables, coordinates, _attributes(result))
    if origin:
        # Whole microseconds in a float are exact, and netCDF 3 has no integers that long.
        zero = _dates(origin, np.zeros(1))[0]
        dataset["time"].encoding.update(units=f"microseconds since {zero}", dtype="float64")
        if origin.utcoffset() is not None:
            dataset["time"].attrs["time_zone"] = "UTC"
    return dataset


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(
            f"This needs {name}, which is optional: pip install 'femthaw[tables]'. "
            "write_csv and temperature(x, t) work without it."
        ) from error


def _attributes(result: Result) -> dict[str, str]:
    geometry = getattr(result.case, "geometry", "slab")
    facts = {"name": result.case.name, "geometry": geometry, "stop": str(result.stop)}
    return {**facts, "femthaw_version": __version__}


def _dates(origin: datetime, t: Array) -> np.ndarray:
    """In UTC, if the origin has a time zone."""
    plain = origin if origin.utcoffset() is None else origin.astimezone(UTC).replace(tzinfo=None)
    return np.datetime64(plain, "us") + np.round(t * 1e6).astype("timedelta64[us]")


def _distinct(dates: np.ndarray) -> np.ndarray:
    """Steps within one microsecond get a nanosecond each, as pandas cannot reindex on repeats."""
    fine = dates.astype("datetime64[ns]")
    is_in_range = (fine.astype(dates.dtype) == dates).all()  # the years 1678 to 2261
    if not is_in_range or np.diff(dates).all():
        return dates
    ranks = np.arange(dates.size)
    return (np.maximum.accumulate(fine.view(np.int64) - ranks) + ranks).view(fine.dtype)


def _usual_times(result: Result, origin: datetime | None) -> Array:
    t = kept_times(result)
    if t is None:
        rows = np.linspace(0, result.t.size - 1, min(result.t.size, MOST_USUAL_TIMES))
        t = np.union1d(result.t[rows.round().astype(int)], result._stage_starts)
    return t if origin is None else t[np.unique(_dates(origin, t), return_index=True)[1]]


def _reach(result: Result) -> tuple[float, float]:
    """The least and the greatest position that the layers ever hold."""
    stages = result._stages
    return min(s.faces[:, 0].min() for s in stages), max(s.faces[:, -1].max() for s in stages)


def _check_probes(result: Result, x: Array) -> None:
    left, right = _reach(result)
    outside = x[~(np.abs(x - x.clip(left, right)) <= 1e-14 * max(abs(left), abs(right)))]
    if outside.size:
        raise CaseError(
            f"probes holds x={outside[0]:.9g}, but the layers lie from {left:.9g} to {right:.9g} "
            "m. Give positions within them, in m."
        )


def _probed_fields(result: Result) -> list[str]:
    held = {field.name for stage in result._stages for field in stage.fields}
    return [name for name in FIELD_UNITS if name in held]
