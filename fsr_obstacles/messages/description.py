"""Descriptions of trackers' messages: read from YAML, and applied to a message to give reports."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from fsr_obstacles.errors import UnsupportedError, suggestion
from fsr_obstacles.files.yaml_entry import Entry
from fsr_obstacles.files.yaml_file import read_document
from fsr_obstacles.messages.fields import (
    Getter,
    as_covariance,
    as_name,
    as_vector,
    explain,
    getter,
)
from fsr_obstacles.messages.habits import HABITS
from fsr_obstacles.messages.markers import MARKER_TYPES
from fsr_obstacles.messages.report import BAD_QUATERNION, Report, origin
from fsr_obstacles.messages.settings import VELOCITY_FRAMES
from fsr_obstacles.messages.transform import rotation, yaw_rotation

# Each key that is a path within one obstacle: the field of `Report` that it fills, and how.
_PATHS: dict[str, tuple[str, Getter]] = {
    "frame": ("frame", lambda name: name.lstrip("/")),
    "id": ("id", as_name),
    "position": ("position", as_vector),
    "orientation": ("orientation", rotation),
    "yaw": ("orientation", yaw_rotation),
    "velocity": ("velocity", as_vector),
    "speed": ("velocity", lambda speed: (float(speed), 0.0, 0.0)),
    "size": ("extent", as_vector),
    "radius": ("extent", lambda radius: (2 * float(radius), 2 * float(radius), 0.0)),
    "class": ("kind", as_name),
    "confidence": ("confidence", float),
    "position_covariance": ("position_covariance", as_covariance),
    "velocity_covariance": ("velocity_covariance", as_covariance),
}
_OTHER_KEYS = (
    *("list", "header", "velocity_frame", "class_names", "default_class", "full_confidence"),
    *("default_frame", "unit", "habits", "advice"),
)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_MISREAD = (AttributeError, TypeError, ValueError, OverflowError)
_NOWHERE = (math.nan, math.nan, math.nan)


class Description:
    """A description of where a message keeps one list of obstacles, and each obstacle's fields.

    Attributes:
        advice: What a user of this tracker should know, or nothing.
    """

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._keys = keys = entry.mapping(["position"], [*_PATHS, *_OTHER_KEYS])
        for one, other in (("size", "radius"), ("orientation", "yaw"), ("velocity", "speed")):
            if one in keys and other in keys:
                raise keys[other].error(f"can't be given together with {one}")
        self._list = _lister(keys["list"]) if "list" in keys else lambda message: [message]
        self._header = _getter(keys["header"]) if "header" in keys else getter("header")
        self._paths = [(key, _getter(keys[key]), *_PATHS[key]) for key in _PATHS if key in keys]
        self._oriented = "orientation" in keys or "yaw" in keys
        usual = "body" if "speed" in keys else "header"
        self._constants: dict[str, Any] = {
            "velocity_frame": _choice(keys.get("velocity_frame"), VELOCITY_FRAMES) or usual,
            "round": "radius" in keys,
            "position": _NOWHERE,
        }
        if self._constants["velocity_frame"] == "body" and not self._oriented:
            blamed = keys.get("velocity_frame") or keys["speed"]
            raise blamed.error("a velocity along the body needs the key orientation or yaw")
        self._default_frame = keys["default_frame"].name() if "default_frame" in keys else ""
        self._metres = _METRES[_choice(keys.get("unit"), tuple(_METRES)) or "m"]
        self._class_names = _class_names(keys["class_names"]) if "class_names" in keys else {}
        self._default_class = keys["default_class"].name() if "default_class" in keys else None
        self._full = keys["full_confidence"].number() if "full_confidence" in keys else 1.0
        if self._full <= 0:
            raise keys["full_confidence"].error("must be above 0")
        self._habit = HABITS.get(_choice(keys.get("habits"), tuple(HABITS)))
        self.advice = keys["advice"].name() if "advice" in keys else ""

    def reports(self, message: Any) -> Iterator[Report]:
        """Raises `FileError`, naming the key, if the message is not as described."""
        key = "list"
        try:
            items = list(self._list(message))
            key = "header"
            bare = "header" not in self._keys and not hasattr(message, "header")
            shared = {"frame": "", "stamp": 0.0} if bare else origin(self._header(message))
            for item in items:
                fields = shared | self._constants
                if not shared["frame"] and hasattr(item, "header"):
                    fields |= origin(item.header)
                for key, get, name, convert in self._paths:  # noqa: B007
                    if (value := get(item)) is not None and (value := convert(value)) is not None:
                        fields[name] = value
                key = "habits"
                yield self._finished(Report(**fields), item)
        except _MISREAD as error:
            entry = self._keys.get(key, self._entry)
            raise entry.error(f"does not fit the message: {explain(error)}") from None

    def _finished(self, report: Report, item: Any) -> Report:
        kind = report.kind or ""
        report.kind = self._class_names.get(kind, kind).strip().lower() or self._default_class
        report.confidence /= self._full
        report.frame = report.frame or self._default_frame
        if self._metres != 1:
            report.scale(self._metres)
        if self._oriented and report.orientation is None and (report.extent or report.velocity):
            report.flaw = BAD_QUATERNION
        report.body_axes = report.orientation
        if self._habit:
            self._habit(item, report)
        return report


Descriptions = dict[str, tuple[Description, ...]]


def load_descriptions(path: str = "") -> Descriptions:
    """The shipped descriptions by type, joined or replaced by those in the file at `path`."""
    return _shipped() | (_read(Path(path).expanduser()) if path else {})


def readable_types(descriptions: Descriptions) -> tuple[str, ...]:
    return (*descriptions, *(name for name in MARKER_TYPES if name not in descriptions))


def full_type_name(name: str) -> str:
    """`nav_msgs/msg/Odometry`, from that or from `nav_msgs/Odometry`."""
    return name.replace("/", "/msg/") if name.count("/") == 1 else name


def undescribed(type_name: str, setting: str = "the parameter descriptions") -> UnsupportedError:
    """The error for a type that can't be read, which shows how to describe it."""
    return UnsupportedError(
        f"{type_name} has no description. Put one in a YAML file, with your message's own field "
        f"names after the colons, and name the file in {setting}: "
        f"{type_name}: {{list: objects, id: id, position: pose.position, velocity: twist.linear, "
        "velocity_frame: header, size: dimensions, class: label}. Only position is required; "
        "docs/trackers.md has all the keys"
    )


@cache
def _shipped() -> Descriptions:
    return _read(Path(__file__).with_name("descriptions.yaml"))


def _read(path: Path) -> Descriptions:
    document = read_document(path)
    if not isinstance(document.data, dict) or not document.data:
        raise document.error("", "must hold message types, each with its description under it")
    found = {}
    for name, value in document.data.items():
        entry, parts = Entry(document, str(name), value), full_type_name(str(name)).split("/")
        if len(parts) != 3 or not all(map(str.isidentifier, parts)):
            raise entry.error("must be a message type, such as my_msgs/People, with its keys below")
        entries = entry.sequence() if isinstance(value, list) and value else [entry]
        found["/".join(parts)] = tuple(map(Description, entries))
    return found


def _lister(entry: Entry) -> Callable[[Any], Any]:
    """Of lists side by side, each obstacle has its entries under the lists' own names."""
    if not isinstance(entry.value, list):
        return _getter(entry)
    lists = {part.name().rpartition(".")[2]: _getter(part) for part in entry.sequence()}
    if not lists or len(lists) < len(entry.value):
        raise entry.error("must name one list, or several whose last names differ")

    def items(message: Any) -> list[SimpleNamespace]:
        columns = [get(message) for get in lists.values()]
        if len(set(map(len, columns))) > 1:
            raise ValueError(f"the lists differ in length: {[len(each) for each in columns]}")
        rows = zip(*columns, strict=True)
        return [SimpleNamespace(**dict(zip(lists, row, strict=True))) for row in rows]

    return items


def _getter(entry: Entry) -> Callable[[Any], Any]:
    if isinstance(entry.value, list):
        parts = [_getter(part) for part in entry.sequence()]
        return lambda item: [get(item) for get in parts]
    try:
        return getter(entry.name())
    except ValueError as error:
        raise entry.error(str(error)) from None


def _choice(entry: Entry | None, choices: tuple[str, ...]) -> str:
    if entry is not None and entry.name() not in choices:
        raise entry.error(f"'{entry.name()}' is unknown; {suggestion(entry.name(), choices)}")
    return entry.name() if entry else ""


def _class_names(entry: Entry) -> dict[str, str]:
    if not isinstance(entry.value, dict):
        raise entry.error("must give a name for each class, as in {1: person, 2: car}")
    return {str(number): str(name or "") for number, name in entry.value.items()}
