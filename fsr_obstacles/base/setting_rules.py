"""Dataclasses of settings that carry their own descriptions and limits, and check them."""

from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from fsr_obstacles.errors import InvalidValueError, suggestion


def setting(default: Any, description: str, **limits: Any) -> Any:
    """A field whose metadata holds `description`, and `range` (inclusive) or `choices`.

    A name may be empty if its default is, or if `empty` is set.
    """
    return field(default=default, metadata={"description": description, **limits})


@dataclass(frozen=True)
class Checked:
    """A base for settings. Each field gets the type of its default, and must meet its limits."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            like = "" if entry.metadata.get("empty") else entry.default
            value = _convert(entry.name, getattr(self, entry.name), like)
            if "range" in entry.metadata:
                low, high = entry.metadata["range"]
                if not low <= value <= high:
                    raise InvalidValueError(
                        entry.name, f"must be from {low:g} to {high:g}, not {value:g}"
                    )
            choices = entry.metadata.get("choices")
            if choices and value not in choices:
                raise InvalidValueError(
                    entry.name, f"'{value}' is unknown; {suggestion(value, choices)}"
                )
            object.__setattr__(self, entry.name, value)


def _convert(name: str, value: Any, default: Any) -> Any:
    kind = type(default)
    if kind is str and hasattr(value, "__fspath__"):
        return value.__fspath__()
    if kind is str and isinstance(value, str) and (value or not default):
        return value
    if kind is bool and isinstance(value, bool | np.bool_):
        return bool(value)
    number = isinstance(value, Real) and not isinstance(value, bool)
    if number and (kind is float or (kind is int and float(value).is_integer())):
        return kind(value)
    wanted = {str: "a name", bool: "true or false", int: "a whole number", float: "a number"}
    raise InvalidValueError(name, f"must be {wanted[kind]}, not {value!r}")
