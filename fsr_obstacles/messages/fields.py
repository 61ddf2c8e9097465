"""Paths to the fields of a message, such as `pose.position` or `results[max score].label`."""

import re
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

from fsr_obstacles.errors import suggestion
from fsr_obstacles.messages.transform import Vector

Getter = Callable[[Any], Any]

_NAMES = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
_PATH = re.compile(rf"({_NAMES})?(?:\[(?:(\d+)|max ({_NAMES}))\](?:\.(.+))?)?")


def getter(path: str) -> Getter:
    """A function that follows the path, and gives None where a list is too short.

    The path `.` is the item itself. One that ends in `?` gives None where the message lacks the
    field. Raises `ValueError` if `path` is not a path.
    """
    if path.endswith("?"):
        return partial(_if_present, getter(path[:-1]))
    if path == ".":
        return lambda item: item
    if not (match := _PATH.fullmatch(path)) or not match[1]:
        raise ValueError(f"'{path}' is not a path such as pose.position, size[0] or a[max score].b")
    names, index, score, rest = match.groups()
    first = attrgetter(names)
    if index is None and score is None:
        return first
    then, rank, place = getter(rest or "."), getter(score or "."), int(index or 0)

    def get(item: Any) -> Any:
        entries = first(item)
        if len(entries) <= place:
            return None
        return then(max(entries, key=rank) if score else entries[place])

    return get


def _if_present(get: Getter, item: Any) -> Any:
    try:
        return get(item)
    except AttributeError:
        return None


def explain(error: Exception) -> str:
    """Why a field could not be read, with the likely field if it is missing."""
    owner, name = getattr(error, "obj", None), getattr(error, "name", None)
    if not isinstance(error, AttributeError) or name is None:
        return str(error)
    if hasattr(owner, "get_fields_and_field_types"):
        fields = list(owner.get_fields_and_field_types())  # type: ignore[union-attr]
    else:
        fields = [field for field in getattr(owner, "__dict__", ()) if field.islower()]
    fields = [field for field in fields if not field.startswith("_")]
    return f"there is no field '{name}'" + (f"; {suggestion(name, fields)}" if fields else "")


def as_vector(value: Any) -> Vector | None:
    """From fields x, y and perhaps z, or from two or three numbers."""
    if hasattr(value, "x"):
        return (value.x, value.y, getattr(value, "z", 0.0))
    if not hasattr(value, "__len__") or isinstance(value, str) or len(value) not in (0, 2, 3):
        raise ValueError("it holds neither x, y and z nor two or three numbers")
    if not len(value) or any(number is None for number in value):
        return None
    return (float(value[0]), float(value[1]), float(value[2]) if len(value) == 3 else 0.0)


def as_covariance(value: Any) -> list[float]:
    """3 x 3, row by row, from a flat 6 x 6, 3 x 3 or 2 x 2 matrix, or a 3 x 3 upper triangle."""
    entries: list[float] = value.tolist() if hasattr(value, "tolist") else list(value)
    if len(entries) == 36:
        return entries[0:3] + entries[6:9] + entries[12:15]
    if len(entries) == 9:
        return entries
    if len(entries) == 6:
        return [entries[i] for i in (0, 1, 2, 1, 3, 4, 2, 4, 5)]
    if len(entries) == 4:
        return [*entries[:2], 0.0, *entries[2:], 0.0, 0.0, 0.0, 0.0]
    raise ValueError(f"it holds {len(entries)} numbers, where a covariance has 4, 6, 9 or 36")


def as_name(value: Any) -> str:
    """From text, a number or a UUID. A UUID of zeros is no name."""
    if isinstance(value, str):
        return value
    octets = getattr(value, "uuid", value)
    if not hasattr(octets, "__len__"):
        return str(int(value))
    digits = bytes(octets).hex()
    parts = (digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:])
    return "-".join(filter(None, parts)) if digits.strip("0") else ""
