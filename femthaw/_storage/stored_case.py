"""A case in an HDF5 group: dataclasses as groups, numbers and text as attributes."""

import dataclasses
from contextlib import suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import h5py

from femthaw._problem.boundaries import Boundary
from femthaw._problem.case import Case
from femthaw._problem.effects import Solute, SurfaceTension
from femthaw._problem.initial import Initial
from femthaw._problem.layer import Layer
from femthaw._problem.materials import Gas, Ice, Solid, Water
from femthaw._problem.notices import already_told
from femthaw._problem.sampling import MissingFunction, function_name
from femthaw._problem.series import Series
from femthaw._problem.stack import Stack
from femthaw._storage.tables import storable

_PARTS = (Case, Stack, Layer, Gas, Water, Ice, Solid, Initial, SurfaceTension, Solute)
_KINDS = {kind.__name__: kind for kind in (*_PARTS, *Boundary.__args__)}


def write_part(group: h5py.Group, part: Any) -> list[str]:
    """Store a case or a part of one, and return where it holds functions."""
    if isinstance(part, Series):
        group.attrs["kind"] = "Series"
        group["times"], group["values"] = part.times, part.values
        if part.origin:
            group.attrs["origin"] = part.origin.isoformat()
            if part.origin.tzinfo:
                group.attrs["time_zone"] = str(part.origin.tzinfo)
        return []
    if callable(part):
        group.attrs.update(kind="function", name=storable(function_name(part)))
        return [f"{group.name.removeprefix('/case/').replace('/', '.')} ({function_name(part)})"]
    if isinstance(part, tuple):
        group.attrs["kind"] = "tuple"
        entries = {str(index): value for index, value in enumerate(part)}
    else:
        kind = next(kind for kind in _KINDS.values() if isinstance(part, kind))
        group.attrs["kind"] = kind.__name__
        entries = {field.name: getattr(part, field.name) for field in dataclasses.fields(kind)}
    functions = []
    for name, value in entries.items():
        if isinstance(value, str | float | bool):
            group.attrs[name] = storable(value) if isinstance(value, str) else value
        elif value is not None:
            functions += write_part(group.create_group(name), value)
    return functions


def _origin(origin: str, time_zone: str = "") -> datetime:
    """The text holds one offset from UTC. Only a named zone knows when the clocks change."""
    moment = datetime.fromisoformat(origin)
    with suppress(KeyError, ValueError, OSError):  # no name, or one that this machine lacks
        local = moment.astimezone(ZoneInfo(time_zone))
        if local.utcoffset() == moment.utcoffset():
            return local
    return moment


def read_part(group: h5py.Group) -> Any:
    arguments = dict(group.attrs)
    kind = arguments.pop("kind")
    if kind == "Series":
        origin = _origin(**arguments) if arguments else None
        return Series(group["times"][()], group["values"][()], origin=origin)
    if kind == "function":
        return MissingFunction(arguments["name"])
    arguments |= {name: read_part(part) for name, part in group.items()}
    if kind == "tuple":
        return tuple(arguments[str(index)] for index in range(len(arguments)))
    with already_told():
        return _KINDS[kind](**arguments)
