"""Checks on single arguments, each with a message that says what to change."""

import math
import reprlib
from numbers import Integral, Real

import numpy as np

from femthaw._errors import CaseError

ZERO_CELSIUS = 273.15  # K
KELVIN_SUSPECTED_ABOVE = 173.15  # °C; that is −100 °C written in kelvin
WATER_LIKE_MELTING_BELOW = 50.0  # °C; metals and salts may really be that hot


def number(
    name: str, value: object, remedy: str = "Give one plain number, in SI units or °C."
) -> float:
    """Return `value` as a finite float."""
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


def celsius_range(melting_point: float) -> tuple[float, float]:
    """The open interval of values that are believable as °C for this substance."""
    water_like = melting_point < WATER_LIKE_MELTING_BELOW
    return -ZERO_CELSIUS, KELVIN_SUSPECTED_ABOVE if water_like else math.inf


def celsius(name: str, value: float, melting_point: float) -> None:
    lowest, highest = celsius_range(melting_point)
    if value <= lowest:
        raise CaseError(f"{name}={value:g} is below absolute zero. Give temperatures in °C.")
    if value >= highest:
        raise CaseError(
            f"{name}={value:g} looks like kelvin. Temperatures are in °C: "
            f"subtract 273.15, which gives {value - ZERO_CELSIUS:.6g}."
        )


def instance(name: str, value: object, kinds: tuple[type, ...], example: str) -> None:
    if not isinstance(value, kinds):
        raise CaseError(f"{name}={reprlib.repr(value)} is of the wrong kind. Give {example}.")
