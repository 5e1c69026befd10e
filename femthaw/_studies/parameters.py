"""The numbers of a case, under names such as "layers[1].thickness"."""

import dataclasses
import re
from collections.abc import Iterable
from typing import Any

from femthaw._errors import CaseError
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._problem.notices import already_told
from femthaw._problem.part import Part
from femthaw._problem.stack import Stack, has_centre
from femthaw._spelling import suggestion


def leaves(part: Any, name: str = "") -> dict[str, Any]:
    """Every value that has no parts of its own."""
    if isinstance(part, tuple):
        inner = {f"{name}[{index}]": value for index, value in enumerate(part)}
    elif isinstance(part, Part):
        fields = dataclasses.fields(part)  # type: ignore[arg-type]
        inner = {f"{name}.{f.name}".lstrip("."): getattr(part, f.name) for f in fields}
    else:
        return {name: part}
    return {key: leaf for own, value in inner.items() for key, leaf in leaves(value, own).items()}


def chosen_numbers(case: Case | Stack, names: str | Iterable[str] | None) -> dict[str, float]:
    every = leaves(case)
    numbers = {name: value for name, value in every.items() if isinstance(value, float)}
    fixed = _fixed_by_the_layout(case)
    free = {name: value for name, value in numbers.items() if name not in fixed}
    if names is None:
        return free
    example = "a list of names such as 'ice.latent_heat'"
    checks.instance("parameters", names, (Iterable,), example)
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise CaseError(f"parameters is empty. Give {example}, or None for all.")
    for name in names:
        checks.instance("parameters", name, (str,), example)
        if name in every and name not in numbers:
            found = "a function or a series" if callable(every[name]) else repr(every[name])
            raise CaseError(
                f"{name} is {found}, and only a number has a derivative. Give it a number in the "
                "case, or leave it out of parameters."
            )
        if name not in numbers:
            parts = [own for own in free if own.startswith((f"{name}.", f"{name}["))]
            raise CaseError(
                f"The case has no parameter {name!r}.{suggestion(name, parts or free)} "
                f"Use one of: {', '.join(parts or free)}."
            )
    return {name: numbers[name] for name in names}


def _fixed_by_the_layout(case: Case | Stack) -> set[str]:
    if not isinstance(case, Stack):
        return set()
    dry = [index for index, layer in enumerate(case.layers) if layer.material != "water"]
    centre = {"inner_radius", "left.value"} if has_centre(case) else set()  # a hole is no variant
    return centre | {f"layers[{index}].concentration" for index in dry}


def with_number(case: Case | Stack, name: str, value: float) -> Case | Stack:
    """Raises a CaseError if the value is out of its range."""
    with already_told():
        return _replaced(case, re.findall(r"\w+", name), value)


def _replaced(part: Any, path: list[str], value: float) -> Any:
    if not path:
        return value
    key, *rest = path
    if isinstance(part, tuple):
        index = int(key)
        return (*part[:index], _replaced(part[index], rest, value), *part[index + 1 :])
    return dataclasses.replace(part, **{key: _replaced(getattr(part, key), rest, value)})
