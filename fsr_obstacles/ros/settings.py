"""The node's parameters as checked values. It imports no ROS."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import Field, dataclass, fields, replace
from typing import Any

from fsr_obstacles.base.setting_rules import Checked, setting
from fsr_obstacles.errors import InvalidValueError, suggestion
from fsr_obstacles.messages.description import (
    full_type_name,
    load_descriptions,
    readable_types,
    undescribed,
)
from fsr_obstacles.messages.settings import InputSettings, listed
from fsr_obstacles.planning.settings import Nav2Settings
from fsr_obstacles.prediction.settings import Settings


@dataclass(frozen=True, kw_only=True)
class NodeSettings(Checked):
    """The node's own settings, beyond the predictor's `Settings`."""

    frame_id: str = setting("odom", "World-fixed frame of all output")
    rate: float = setting(10.0, "Cycles per second", range=(0.01, 1000.0))
    footprint: str = setting(
        "[]",
        'The robot\'s outline as Nav2 writes it, "[[x, y], ...]". Unless empty, the circle that '
        "it sweeps when turning replaces robot_radius",
    )
    input_type: str = setting(
        "auto",
        "Message type on the topic tracks; auto takes it from the graph",
    )
    extra_topics: str = setting("", "Topics of further trackers, of any type, with commas between")
    input_timeout: float = setting(
        2.0,
        "Seconds without a message, or track_timeout if less, after which the tracker counts as "
        "silent; 0 for a tracker that says nothing in an empty room",
        range=(0.0, 3600.0),
    )
    transform_timeout: float = setting(
        0.5, "Seconds for which a track waits for its transform", range=(0.0, 10.0)
    )
    publish_polygon_msgs: bool = setting(
        False, "Publish ~/polygon_collection; needs the package polygon_msgs"
    )
    publish_costmap_converter: bool = setting(
        False, "Publish ~/obstacles for TEB; needs the package costmap_converter_msgs"
    )
    export_lookahead: float = setting(
        1.0, "Seconds ahead that ~/polygon_collection and ~/obstacles cover", range=(0.0, 3600.0)
    )
    autostart: bool = setting(
        True, "Configure and activate at start; false leaves that to a lifecycle manager"
    )

    def __post_init__(self) -> None:
        if isinstance(self.input_type, str):
            object.__setattr__(self, "input_type", full_type_name(self.input_type))
        if isinstance(self.frame_id, str):
            object.__setattr__(self, "frame_id", self.frame_id.lstrip("/"))
        if not isinstance(self.footprint, str):
            raise InvalidValueError("footprint", 'must be in quotes, as "[[x, y], [x, y], ...]"')
        if self.footprint == "":
            object.__setattr__(self, "footprint", "[]")
        super().__post_init__()
        for topic in listed(self.extra_topics):
            if not re.fullmatch(r"(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", topic, re.ASCII):
                raise InvalidValueError("extra_topics", f"'{topic}' is not a topic's name")


_LISTS = ("class_models", "extra_topics", "ignore_classes", "ignore_ids")
_GROUPS = (Settings, NodeSettings, Nav2Settings, InputSettings)
FIELDS: dict[str, Field[Any]] = {field.name: field for group in _GROUPS for field in fields(group)}
# A cycle has a deadline, which a script has not.
DEFAULTS: dict[str, Any] = {name: field.default for name, field in FIELDS.items()} | {
    "max_tracks": 300
}


@dataclass(frozen=True)
class Config:
    """All of the node's parameters, valid together."""

    predictor: Settings
    node: NodeSettings
    nav2: Nav2Settings
    inputs: InputSettings

    @classmethod
    def of(cls, changes: Mapping[str, Any]) -> "Config":
        """The defaults, with these changes."""
        for name in changes.keys() - FIELDS.keys():
            raise InvalidValueError(name, f"is not a parameter; {suggestion(name, FIELDS)}")
        values = DEFAULTS | {name: coerced(name, value) for name, value in changes.items()}
        groups: list[Any] = [
            group(**{field.name: values[field.name] for field in fields(group)})
            for group in _GROUPS
        ]
        predictor, node, nav2, inputs = groups
        known = readable_types(load_descriptions(inputs.descriptions))
        if node.input_type not in ("auto", *known):
            hint = suggestion(node.input_type, known)
            raise InvalidValueError("input_type", f"{undescribed(node.input_type)}. Or {hint}")
        radius = footprint_radius(node.footprint)
        if radius is not None:
            try:
                predictor = replace(predictor, robot_radius=radius)
            except InvalidValueError as error:
                raise InvalidValueError("footprint", f"its radius {error.reason}") from None
        return cls(predictor, node, nav2, inputs)


def coerced(name: str, value: Any, defaults: Mapping[str, Any] = DEFAULTS) -> Any:
    """The value in its parameter's own type where it plainly means one, else as it came.

    YAML makes an integer of `10` and, in a launch file, a string of `1e-3`.
    """
    kind = type(defaults.get(name))
    if name in _LISTS and isinstance(value, Sequence | int) and not isinstance(value, str):
        return ", ".join(map(str, value if isinstance(value, Sequence) else [value]))
    if kind is bool and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    if kind in (int, float) and type(value) in (int, float, str):
        with suppress(ValueError):
            number = float(value)
            if kind is float or (number.is_integer() and abs(number) < 2**63):
                return kind(number)
    return value


def footprint_radius(footprint: str) -> float | None:
    """How far the outline reaches from the robot's origin, or None for an empty outline."""
    text = "".join(footprint.split())
    if text == "[]":
        return None
    with suppress(ValueError):
        corners = (
            pair.split(",") for pair in text.removeprefix("[[").removesuffix("]]").split("],[")
        )
        reaches = [math.hypot(float(x), float(y)) for x, y in corners]
        if len(reaches) >= 3 and math.isfinite(sum(reaches)):
            return max(reaches)
    raise InvalidValueError(
        "footprint", f'must be three or more corners, "[[x, y], [x, y], [x, y]]", not {footprint!r}'
    )
