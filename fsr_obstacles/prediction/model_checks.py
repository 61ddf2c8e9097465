"""Checks that the dataclasses of motion models share. Each error names the key."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from numbers import Real
from typing import Any

import numpy as np

from fsr_obstacles.errors import InvalidValueError, suggestion

FORMAT = "fsr_obstacles/model"
MAX_SPEEDS = 64


def build(kind: Any, data: object, prefix: str = "") -> Any:
    """An instance of the dataclass `kind`, from a mapping with its fields as keys."""
    if not isinstance(data, Mapping):
        raise InvalidValueError(prefix.rstrip("."), "must be a mapping of keys to values")
    required = {f.name: f.default is MISSING is f.default_factory for f in fields(kind) if f.init}
    for key in data:
        if key not in required:
            raise InvalidValueError(f"{prefix}{key}", f"unknown key; {suggestion(key, required)}")
    for key, needed in required.items():
        if needed and key not in data:
            raise InvalidValueError(prefix + key, "is missing")
    try:
        return kind(**data)
    except InvalidValueError as error:
        raise InvalidValueError(prefix + error.field, error.reason) from None


def within(key: str, value: Any, low: float, high: float) -> float:
    number: Any = value if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not low <= number <= high:
        text = ", but text" if isinstance(value, str) else ""
        raise InvalidValueError(key, f"{value!r} is not a number from {low:g} to {high:g}{text}")
    return float(number)


def check_number(owner: object, key: str, low: float, high: float) -> None:
    object.__setattr__(owner, key, within(key, getattr(owner, key), low, high))


def check_list(owner: object, key: str, low: float, high: float, least: int = 1) -> None:
    values = getattr(owner, key)
    if not isinstance(values, list | tuple | np.ndarray) or not least <= len(values) <= MAX_SPEEDS:
        raise InvalidValueError(key, f"must be a list of 1 to {MAX_SPEEDS} numbers, one per speed")
    object.__setattr__(owner, key, tuple(within(key, value, low, high) for value in values))


def check_text(owner: object, key: str) -> None:
    value = getattr(owner, key)
    if not isinstance(value, str | Real):
        raise InvalidValueError(key, f"must be text, not {value!r}")
    object.__setattr__(owner, key, str(value))
