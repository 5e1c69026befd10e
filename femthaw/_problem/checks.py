"""Checks on single arguments, each with a message that says what to change."""

import math
import reprlib
from numbers import Integral, Real

import numpy as np

from femthaw._errors import CaseError

ZERO_CELSIUS = 273.15  # K
GAS_CONSTANT = 8.31446261815324  # J/(mol K), exact in the SI
ATMOSPHERE = 101325.0  # Pa: p₀
COLDEST_KELVIN = 173.15  # −100 °C; no colder temperature is suspected of being in kelvin
WATER_LIKE_WITHIN = 5.0  # K of 0 °C
SOLID_RANGE = 40.0  # K below another melting point, down to which users are likely to go
HOT_MELTING_POINT = 50.0  # °C; metals and salts may really be at any temperature
INSIST = "If it is what you mean, give {} check_units=False."


def number(
    name: str, value: object, remedy: str = "Give one plain number, in SI units or °C."
) -> float:
    """Return `value` as a finite float."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype.kind != "m":
        value = value.item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real):
        raise CaseError(f"{name}={reprlib.repr(value)} is not a number. {remedy}")
    if not math.isfinite(value):
        raise CaseError(f"{name}={value} is not finite. Give a finite number.")
    return float(value)


def positive(name: str, value: object) -> float:
    checked = number(name, value)
    if checked <= 0:
        raise CaseError(f"{name}={checked:g} is not positive. Give a value above zero.")
    return checked


def non_negative(name: str, value: object) -> float:
    checked = number(name, value)
    if checked < 0:
        raise CaseError(f"{name}={checked:g} is negative. Give zero or a positive value.")
    return checked


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise CaseError(f"{name}={reprlib.repr(value)} is not a whole number. Give an int.")
    if not lowest <= int(value) <= highest:
        raise CaseError(f"{name}={value} is out of range. Give {lowest} to {highest:,}.")
    return int(value)


def kelvin_threshold(melting_point: float) -> float:
    """From this number up, a temperature is more likely in kelvin than in °C."""
    if melting_point >= HOT_MELTING_POINT:
        return math.inf
    if abs(melting_point) < WATER_LIKE_WITHIN:
        return COLDEST_KELVIN
    return max(COLDEST_KELVIN, ZERO_CELSIUS + melting_point - SOLID_RANGE)


def celsius(name: str, value: float, threshold: float = math.inf, owner: str = "the case") -> None:
    if value <= -ZERO_CELSIUS:
        raise CaseError(f"{name}={value:g} is below absolute zero. Give temperatures in °C.")
    if value >= threshold:
        raise CaseError(
            f"{name}={value:g} looks like kelvin. Temperatures are in °C: subtract 273.15, which "
            f"gives {value - ZERO_CELSIUS:.6g}. {INSIST.format(owner)}"
        )


def choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        *others, last = map(repr, choices)
        raise CaseError(
            f"{name}={reprlib.repr(value)} is unknown. Give {', '.join(others)} or {last}."
        )


def flag(name: str, value: object) -> bool:
    instance(name, value, (bool, np.bool_), "True or False")
    return bool(value)


def instance(name: str, value: object, kinds: tuple[type, ...], example: str) -> None:
    if not isinstance(value, kinds):
        raise CaseError(f"{name}={reprlib.repr(value)} is of the wrong kind. Give {example}.")
