"""A case in an HDF5 group: dataclasses as groups, numbers and text as attributes."""

import dataclasses
from datetime import datetime
from typing import Any

import h5py

from femthaw._problem.boundaries import Convection, HeatFlux, Temperature
from femthaw._problem.case import Case
from femthaw._problem.initial import Initial
from femthaw._problem.materials import Gas, Ice, Water
from femthaw._problem.sampling import MissingFunction, function_name
from femthaw._problem.series import Series

_KINDS = {
    k.__name__: k for k in (Case, Gas, Water, Ice, Initial, Temperature, Convection, HeatFlux)
}


def storable(text: str) -> str:
    """HDF5 strings end at a NUL, and hold no lone surrogates."""
    return text.replace("\0", " ").encode("utf-8", "replace").decode()


def write_part(group: h5py.Group, part: Any) -> list[str]:
    """Store a case or a part of one, and return where it holds functions."""
    if isinstance(part, Series):
        group.attrs["kind"] = "Series"
        group["times"], group["values"] = part.times, part.values
        if part.origin:
            group.attrs["origin"] = part.origin.isoformat()
        return []
    if callable(part):
        group.attrs.update(kind="function", name=storable(function_name(part)))
        return [f"{group.name.removeprefix('/case/').replace('/', '.')} ({function_name(part)})"]
    kind = next(kind for kind in _KINDS.values() if isinstance(part, kind))
    group.attrs["kind"] = kind.__name__
    functions = []
    for field in dataclasses.fields(kind):
        value = getattr(part, field.name)
        if isinstance(value, str | float):
            group.attrs[field.name] = storable(value) if isinstance(value, str) else value
        elif value is not None:
            functions += write_part(group.create_group(field.name), value)
    return functions


def read_part(group: h5py.Group) -> Any:
    arguments = dict(group.attrs)
    kind = arguments.pop("kind")
    if kind == "Series":
        origin = datetime.fromisoformat(arguments["origin"]) if arguments else None
        return Series(group["times"][()], group["values"][()], origin=origin)
    if kind == "function":
        return MissingFunction(arguments["name"])
    return _KINDS[kind](**arguments, **{name: read_part(part) for name, part in group.items()})
